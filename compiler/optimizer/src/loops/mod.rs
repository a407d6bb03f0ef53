//! The passes on loops, and the view of a loop nest that they share.

pub(crate) mod hoist;
pub(crate) mod hold;
mod induction;
pub(crate) mod reduce;
pub(crate) mod rotate;
pub(crate) mod unroll;
pub(crate) mod vectorize;
pub(crate) mod widen;

use lathe_ir::analysis::{Dominators, FlowGraph, Frequencies, LoopId, Loops};
use lathe_ir::{Block, Function, Incoming, Inst, Terminator, Value};
use smallvec::SmallVec;

use crate::analysis::alias::is_volatile;

/// A function's loops, each with a preheader: one block before it, which only jumps to the header.
struct Nest {
    graph: FlowGraph,
    dominators: Dominators,
    loops: Loops,
}

pub(crate) fn has_cycle(graph: &FlowGraph) -> bool {
    graph
        .order
        .iter()
        .any(|&block| graph.predecessors[block].last().is_some_and(|&from| graph.is_retreating(from, block)))
}

impl Nest {
    /// `None` if the function has no cycle.
    fn new(function: &mut Function) -> Option<Nest> {
        let nest = Nest::analyse(function)?;
        let lacking = nest.loops.loops.indices().filter(|&id| {
            let is_jump = |entry| matches!(function.blocks[entry].terminator, Terminator::Jump(_));
            !nest.loops.entry(&nest.graph, id).is_some_and(is_jump)
        });
        let lacking: Vec<LoopId> = lacking.collect();
        lacking.iter().for_each(|&id| nest.add_preheader(function, id));
        if lacking.is_empty() { Some(nest) } else { Nest::analyse(function) }
    }

    fn analyse(function: &Function) -> Option<Nest> {
        let graph = FlowGraph::new(function);
        if !has_cycle(&graph) {
            return None;
        }
        let dominators = Dominators::new(&graph);
        Some(Nest { loops: Loops::new(&graph, &dominators), graph, dominators })
    }

    fn add_preheader(&self, function: &mut Function, id: LoopId) {
        let header = self.header(id);
        let is_outside = |from: Block| !self.loops.contains(id, from);
        let preheader = function.add_jump_block(header, function.blocks[header].span);
        for (value, phi) in function.phis_of(header).collect::<Vec<_>>() {
            let (outside, inside): (SmallVec<_>, _) =
                function.phis[phi].iter().copied().partition(|entry| is_outside(entry.block));
            function.phis[phi] = inside;
            let mut start = outside[0].value;
            if outside.iter().any(|entry| entry.value != start) {
                start = function.create_phi(function.ty(value), outside, function.nodes[value].span);
                function.blocks[preheader].insts.push(start);
            }
            function.phis[phi].push(Incoming { block: preheader, value: start });
        }
        for &from in self.graph.predecessors[header].iter().filter(|&&from| is_outside(from)) {
            function.redirect(from, header, preheader);
        }
    }

    /// Inner loops first.
    fn ids(&self) -> impl DoubleEndedIterator<Item = LoopId> + use<> {
        self.loops.loops.indices()
    }

    fn header(&self, id: LoopId) -> Block {
        self.loops.loops[id].header
    }

    fn preheader(&self, id: LoopId) -> Block {
        self.dominators.parent(self.header(id))
    }

    fn blocks(&self, id: LoopId) -> &[Block] {
        &self.loops.loops[id].blocks
    }

    fn latches(&self, id: LoopId) -> impl Iterator<Item = Block> {
        self.graph.predecessors[self.header(id)].iter().copied().filter(move |&from| self.loops.contains(id, from))
    }

    fn only_latch(&self, id: LoopId) -> Option<Block> {
        self.latches(id).next().filter(|_| self.latches(id).nth(1).is_none())
    }

    fn exits_from(&self, id: LoopId, block: Block) -> bool {
        self.graph.successors(block).iter().any(|&target| !self.loops.contains(id, target))
    }

    fn frequencies(&self, function: &Function) -> Frequencies {
        Frequencies::new(function, &self.graph, &self.loops)
    }

    /// The blocks and instructions of a loop, in reverse postorder.
    fn insts<'a>(&'a self, function: &'a Function, id: LoopId) -> impl Iterator<Item = (Block, Value)> + 'a {
        self.blocks(id).iter().flat_map(|&block| function.blocks[block].insts.iter().map(move |&value| (block, value)))
    }

    /// The instructions that are sure to run once the loop is entered.
    fn certain(&self, function: &Function, id: LoopId) -> Vec<Value> {
        let ends = self.blocks(id).iter().copied().filter(|&block| self.exits_from(id, block)).chain(self.latches(id));
        let last = ends.reduce(|one, other| self.dominators.common(&self.graph, one, other)).unwrap_or(self.header(id));
        let may_stop = |value| match function.inst(value) {
            Inst::Load { .. } | Inst::Store { .. } | Inst::Copy { .. } | Inst::Fill { .. } => {
                is_volatile(function, value)
            }
            _ => function.has_effect(value),
        };
        let before = self
            .insts(function, id)
            .take_while(|&(block, value)| self.graph.position(block) <= self.graph.position(last) && !may_stop(value));
        before.filter(|&(block, _)| self.dominators.dominates(block, last)).map(|(_, value)| value).collect()
    }
}
