//! The dominator tree, by the iterative algorithm of Cooper, Harvey and Kennedy.
//!
//! A block's immediate dominator is the nearest common ancestor of its predecessors. The tree is then
//! numbered in preorder, so that a dominance test is two comparisons.

use super::{FlowGraph, Lists};
use crate::{Block, IndexVec};

const UNKNOWN: Block = Block(u32::MAX);

pub struct Dominators {
    parents: IndexVec<Block, Block>,
    /// A block's subtree is `preorder[start..end]`.
    subtrees: IndexVec<Block, std::ops::Range<u32>>,
    /// The tree in preorder, siblings in reverse postorder of the flow graph.
    pub preorder: Vec<Block>,
}

impl Dominators {
    pub fn new(graph: &FlowGraph) -> Dominators {
        let mut tree = Dominators {
            parents: IndexVec::filled(UNKNOWN, graph.block_count()),
            subtrees: IndexVec::filled(0..1, graph.block_count()),
            preorder: graph.order.clone(),
        };
        tree.parents[Block::ENTRY] = Block::ENTRY;
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in &graph.order[1..] {
                // Deepest first, so that a long chain of predecessors is climbed once.
                let known = graph.predecessors[block].iter().rev().filter(|&&from| tree.parents[from] != UNKNOWN);
                let parent = known.copied().reduce(|one, other| tree.common(graph, one, other)).unwrap_or(UNKNOWN);
                changed |= std::mem::replace(&mut tree.parents[block], parent) != parent;
            }
        }
        tree.number(graph);
        tree
    }

    fn number(&mut self, graph: &FlowGraph) {
        for &block in graph.order[1..].iter().rev() {
            self.subtrees[self.parents[block]].end += self.subtrees[block].end;
        }
        let mut next_free: IndexVec<Block, u32> = IndexVec::filled(1, graph.block_count());
        for &block in &graph.order[1..] {
            let (start, size) = (next_free[self.parents[block]], self.subtrees[block].end);
            next_free[self.parents[block]] += size;
            next_free[block] = start + 1;
            self.subtrees[block] = start..start + size;
            self.preorder[start as usize] = block;
        }
    }

    /// The nearest block that dominates both.
    pub fn common(&self, graph: &FlowGraph, mut one: Block, mut other: Block) -> Block {
        while one != other {
            if graph.position(one) > graph.position(other) {
                one = self.parents[one];
            } else {
                other = self.parents[other];
            }
        }
        one
    }

    /// The immediate dominator. The entry block is its own.
    #[inline]
    pub fn parent(&self, block: Block) -> Block {
        self.parents[block]
    }

    /// Whether every path to `block` passes `dominator`. Both must be reachable; a block dominates itself.
    #[inline]
    pub fn dominates(&self, dominator: Block, block: Block) -> bool {
        self.subtrees[dominator].contains(&self.subtrees[block].start)
    }

    /// For each block, the joins where its dominance ends.
    pub fn frontiers(&self, graph: &FlowGraph) -> Lists<Block, Block> {
        let mut pairs = Vec::new();
        let mut last_join = IndexVec::filled(UNKNOWN, graph.block_count());
        for &join in &graph.order {
            for &predecessor in &graph.predecessors[join] {
                let mut block = predecessor;
                while block != self.parents[join] && std::mem::replace(&mut last_join[block], join) != join {
                    pairs.push((block, join));
                    block = self.parents[block];
                }
            }
        }
        Lists::group(graph.block_count(), &pairs)
    }
}
