//! The reachable blocks in reverse postorder, with their distinct predecessors and successors.

use super::Lists;
use crate::{Block, Function, IndexVec};

const UNREACHED: u32 = u32::MAX;

pub struct FlowGraph {
    /// Reverse postorder: a block comes after its predecessors, except along the back edges of loops.
    /// Where there is a choice, a branch's true side comes first, which is the order of the source.
    pub order: Vec<Block>,
    /// In reverse postorder.
    pub predecessors: Lists<Block, Block>,
    successors: Vec<Block>,
    successor_ranges: IndexVec<Block, std::ops::Range<u32>>,
    positions: IndexVec<Block, u32>,
}

impl FlowGraph {
    pub fn new(function: &Function) -> FlowGraph {
        let count = function.blocks.len();
        let mut successors = Vec::with_capacity(count * 2);
        let mut successor_ranges = IndexVec::filled(0..0, count);
        let mut positions: IndexVec<Block, u32> = IndexVec::filled(UNREACHED, count);
        let mut last_source: IndexVec<Block, u32> = IndexVec::filled(UNREACHED, count);
        let mut order = Vec::with_capacity(count);

        // Each entry holds the successors that are still to be visited, last first.
        let mut stack: Vec<(Block, std::ops::Range<u32>)> = Vec::with_capacity(count.min(64));
        let mut entering = Some(Block::ENTRY);
        loop {
            if let Some(block) = entering.take() {
                positions[block] = 0;
                let start = successors.len() as u32;
                function.blocks[block].terminator.for_each_target(|target| {
                    if std::mem::replace(&mut last_source[target], block.0) != block.0 {
                        successors.push(target);
                    }
                });
                successor_ranges[block] = start..successors.len() as u32;
                stack.push((block, start..successors.len() as u32));
            }
            let Some((block, remaining)) = stack.last_mut() else { break };
            match remaining.next_back() {
                Some(edge) => entering = Some(successors[edge as usize]).filter(|&next| positions[next] == UNREACHED),
                None => {
                    order.push(*block);
                    stack.pop();
                }
            }
        }
        order.reverse();

        let mut edges = Vec::with_capacity(successors.len());
        for (position, &block) in (0..).zip(&order) {
            positions[block] = position;
            edges.extend(successor_ranges[block].clone().map(|edge| (successors[edge as usize], block)));
        }
        FlowGraph { order, predecessors: Lists::group(count, &edges), successors, successor_ranges, positions }
    }

    #[inline]
    pub fn successors(&self, block: Block) -> &[Block] {
        let range = &self.successor_ranges[block];
        &self.successors[range.start as usize..range.end as usize]
    }

    #[inline]
    pub(crate) fn is_reachable(&self, block: Block) -> bool {
        self.positions[block] != UNREACHED
    }

    /// Where `block` stands in [`FlowGraph::order`].
    #[inline]
    pub fn position(&self, block: Block) -> u32 {
        self.positions[block]
    }

    /// Whether the edge goes against the order, as one edge of every cycle does.
    #[inline]
    pub fn is_retreating(&self, from: Block, to: Block) -> bool {
        self.positions[to] <= self.positions[from]
    }

    /// The number of blocks in the function, reachable or not.
    pub fn block_count(&self) -> usize {
        self.positions.len()
    }
}
