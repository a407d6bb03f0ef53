//! Moves instructions down to where their values are needed, if that runs less often.
//!
//! The step of a variable that feeds a phi goes as late as it can even where that is no rarer, so that
//! the old and the new value can share a register.

use lathe_ir::analysis::{Dominators, FlowGraph, Frequencies, Loops};
use lathe_ir::{BinaryOp, Block, Function, IndexVec, Inst, Value};

use crate::analysis::alias::may_write;
use crate::unit::Unit;

/// How far up from its uses a place for an instruction is sought.
const LONGEST_CLIMB: usize = 32;
const FURTHEST_STEP: usize = 64;

struct Sinker {
    graph: FlowGraph,
    dominators: Dominators,
    loops: Loops,
    frequencies: Frequencies,
    /// The nearest block that dominates every use seen so far.
    needed_in: IndexVec<Value, Option<Block>>,
    feeds_phi: IndexVec<Value, bool>,
}

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let graph = FlowGraph::new(function);
    let dominators = Dominators::new(&graph);
    let loops = Loops::new(&graph, &dominators);
    let frequencies = Frequencies::new(function, &graph, &loops);
    let (needed_in, feeds_phi) =
        (IndexVec::filled(None, function.nodes.len()), IndexVec::filled(false, function.nodes.len()));
    let order = graph.order.clone();
    let mut sinker = Sinker { graph, dominators, loops, frequencies, needed_in, feeds_phi };
    for entry in order.iter().flat_map(|&block| function.phis_of(block)).flat_map(|(_, phi)| &function.phis[phi]) {
        sinker.note_use(function, entry.value, entry.block);
        sinker.feeds_phi[entry.value] = true;
    }
    let mut arrivals: IndexVec<Block, Vec<Value>> = IndexVec::filled(Vec::new(), function.blocks.len());
    let mut changed = false;
    for &block in order.iter().rev() {
        function.blocks[block]
            .terminator
            .operands()
            .iter()
            .for_each(|&operand| sinker.note_use(function, operand, block));
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        let mut is_written_after = false;
        insts.reverse();
        insts.retain(|&mut value| {
            let place = sinker.place(function, value, block, is_written_after);
            if !matches!(function.inst(value), Inst::Phi(_)) {
                function.for_each_operand(value, |operand| sinker.note_use(function, operand, place.unwrap_or(block)));
            }
            is_written_after |= may_write(function, value);
            place.into_iter().for_each(|place| arrivals[place].push(value));
            place.is_none()
        });
        insts.reverse();
        function.blocks[block].insts = insts;
    }
    for &block in &order {
        changed |= !arrivals[block].is_empty();
        let start = function.phis_of(block).count();
        function.blocks[block].insts.insert_many(start, arrivals[block].iter().rev().copied());
        sinker.delay_steps(function, block);
    }
    changed
}

impl Sinker {
    fn note_use(&mut self, function: &Function, value: Value, block: Block) {
        if !function.is_constant(value) {
            let needed = self.needed_in[value].map_or(block, |other| self.dominators.common(&self.graph, other, block));
            self.needed_in[value] = Some(needed);
        }
    }

    fn is_step(&self, function: &Function, value: Value) -> bool {
        self.feeds_phi[value]
            && matches!(function.inst(value), Inst::Binary { op: BinaryOp::Add | BinaryOp::PtrAdd, right, .. } if function.is_constant(right))
    }

    /// A better block for `value` than `block`.
    fn place(&self, function: &Function, value: Value, block: Block, is_written_after: bool) -> Option<Block> {
        let is_load =
            matches!(function.inst(value), Inst::Load { access, .. } if !access.volatile && !is_written_after);
        let needed = self.needed_in[value]
            .filter(|&needed| needed != block && (is_load || function.inst(value).is_arithmetic()))?;
        let mut variables = 0;
        function.for_each_operand(value, |operand| variables += u32::from(!function.is_constant(operand)));
        let is_step = self.is_step(function, value);
        let mut best = (None, self.frequencies.of(block) * if is_step { 1.01 } else { 0.9 });
        let path = std::iter::successors(Some(needed), |&below| Some(self.dominators.parent(below)));
        for candidate in path.take(LONGEST_CLIMB).take_while(|&candidate| candidate != block) {
            // Going further would keep more values alive than it frees, or cross writes.
            let is_near = variables <= 1 && !is_load || self.graph.predecessors[candidate] == [block];
            let stays_in_loop = self.loops.around(candidate) == self.loops.around(block);
            if is_near && stays_in_loop && self.frequencies.of(candidate) < best.1 {
                best = (Some(candidate), self.frequencies.of(candidate) * 0.99);
            }
        }
        best.0
    }

    /// Moves each step past the uses of the old value that come before the first use of the new.
    fn delay_steps(&self, function: &mut Function, block: Block) {
        for position in (0..function.blocks[block].insts.len()).rev() {
            let insts = &function.blocks[block].insts;
            let step = insts[position];
            let (Inst::Binary { left: old, .. }, true) = (function.inst(step), self.is_step(function, step)) else {
                continue;
            };
            let mut last_use = position;
            for (later, &value) in insts.iter().enumerate().skip(position + 1).take(FURTHEST_STEP) {
                let (mut uses_old, mut uses_new) = (false, false);
                function.for_each_operand(value, |operand| {
                    (uses_old, uses_new) = (uses_old || operand == old, uses_new || operand == step)
                });
                if uses_new || matches!(function.inst(value), Inst::Call(_) | Inst::Asm(_)) {
                    break;
                }
                last_use = if uses_old { later } else { last_use };
            }
            function.blocks[block].insts[position..=last_use].rotate_left(1);
        }
    }
}
