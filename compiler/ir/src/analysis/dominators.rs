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
        let (mut changed, mut climbed, mut round) = (true, IndexVec::filled(0, graph.block_count()), 0);
        while std::mem::take(&mut changed) {
            for &block in &graph.order[1..] {
                round += 1;
                let known = graph.predecessors[block].iter().filter(|&&from| tree.parents[from] != UNKNOWN);
                let ancestor = known.copied().reduce(|mut so_far, mut next| {
                    // What has been climbed for this block lies below the answer, and is not climbed again.
                    while next != so_far && climbed[next] != round {
                        let lower = if graph.position(next) > graph.position(so_far) { &mut next } else { &mut so_far };
                        (climbed[*lower], *lower) = (round, tree.parents[*lower]);
                    }
                    so_far
                });
                let parent = ancestor.unwrap_or(UNKNOWN);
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
    pub fn common(&self, graph: &FlowGraph, one: Block, other: Block) -> Block {
        // Only the earlier one climbs. It is often the answer, however far below it the other is.
        let (mut earlier, later) =
            if graph.position(one) < graph.position(other) { (one, other) } else { (other, one) };
        while !self.dominates(earlier, later) {
            earlier = self.parents[earlier];
        }
        earlier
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
