//! Natural loops and their nesting.
//!
//! An edge to a block that dominates its source is a back edge. The loop is the header, and all that can
//! reach a back edge without passing the header. A cycle with two entries is not a loop.

use super::{Dominators, FlowGraph};
use crate::{Block, IndexVec, index_type};

index_type!(
    /// Inner loops have lower numbers than the loops around them.
    pub LoopId, "loop"
);

/// The work on loops grows with their depth, so the search ends at a nest this high.
const HIGHEST_NEST: u32 = 24;

pub struct Loop {
    pub header: Block,
    pub parent: Option<LoopId>,
    /// One for an outermost loop.
    pub depth: u32,
    /// In reverse postorder, those of inner loops included.
    pub blocks: Vec<Block>,
    /// Zero for an innermost loop.
    pub height: u32,
}

pub struct Loops {
    pub loops: IndexVec<LoopId, Loop>,
    innermost: IndexVec<Block, Option<LoopId>>,
}

impl Loops {
    pub fn new(graph: &FlowGraph, dominators: &Dominators) -> Loops {
        let mut nest = Loops { loops: IndexVec::default(), innermost: IndexVec::filled(None, graph.block_count()) };
        let mut pending = Vec::new();
        for &header in graph.order.iter().rev() {
            pending.extend(graph.predecessors[header].iter().filter(|&&from| dominators.dominates(header, from)));
            if !pending.is_empty() && nest.discover(graph, header, &mut pending) == HIGHEST_NEST {
                break;
            }
        }
        for id in nest.loops.indices().rev() {
            nest.loops[id].depth = nest.loops[id].parent.map_or(1, |parent| nest.loops[parent].depth + 1);
        }
        for &block in &graph.order {
            let mut around = nest.innermost[block];
            while let Some(id) = around {
                nest.loops[id].blocks.push(block);
                around = nest.loops[id].parent;
            }
        }
        nest
    }

    /// Walks backwards from the sources of the back edges, stepping over the inner loops already found.
    /// Returns the new loop's height.
    fn discover(&mut self, graph: &FlowGraph, header: Block, pending: &mut Vec<Block>) -> u32 {
        let id = self.loops.add(Loop { header, parent: None, depth: 0, blocks: Vec::new(), height: 0 });
        self.innermost[header] = Some(id);
        while let Some(block) = pending.pop() {
            let Some(mut inner) = self.innermost[block] else {
                self.innermost[block] = Some(id);
                pending.extend(&graph.predecessors[block]);
                continue;
            };
            while let Some(parent) = self.loops[inner].parent {
                inner = parent;
            }
            if inner != id {
                self.loops[inner].parent = Some(id);
                self.loops[id].height = self.loops[id].height.max(self.loops[inner].height + 1);
                pending.extend(&graph.predecessors[self.loops[inner].header]);
            }
        }
        self.loops[id].height
    }

    /// The innermost loop around `block`. Blocks newer than the analysis are in none.
    #[inline]
    pub fn around(&self, block: Block) -> Option<LoopId> {
        self.innermost.lookup(block).copied().flatten()
    }

    #[inline]
    pub fn depth(&self, block: Block) -> u32 {
        self.around(block).map_or(0, |id| self.loops[id].depth)
    }

    #[inline]
    pub fn contains(&self, id: LoopId, block: Block) -> bool {
        let mut around = self.around(block);
        while let Some(inner) = around.filter(|&inner| inner < id) {
            around = self.loops[inner].parent;
        }
        around == Some(id)
    }

    pub fn is_header(&self, block: Block) -> bool {
        self.around(block).is_some_and(|id| self.loops[id].header == block)
    }

    /// Whether the edge leaves the innermost loop around its source.
    pub(crate) fn is_exit(&self, from: Block, to: Block) -> bool {
        self.around(from).is_some_and(|id| !self.contains(id, to))
    }

    /// The one block outside the loop that leads to its header, if there is just one.
    pub fn entry(&self, graph: &FlowGraph, id: LoopId) -> Option<Block> {
        let header = self.loops[id].header;
        let mut outside = graph.predecessors[header].iter().filter(|&&from| !graph.is_retreating(from, header));
        outside.next().copied().filter(|_| outside.next().is_none())
    }
}
