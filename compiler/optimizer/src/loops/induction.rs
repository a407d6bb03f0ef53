//! Finds a loop's counters: the phis that grow by the same amount on every iteration.

use lathe_ir::analysis::LoopId;
use lathe_ir::{BinaryOp, Block, Function, IndexVec, Inst, Overflow, Value};

use super::Nest;

#[derive(Clone, Copy)]
pub(super) struct Counter {
    pub phi: Value,
    pub start: Value,
    pub step: Value,
    /// `phi + step`.
    pub next: Value,
    pub overflow: Overflow,
}

/// Tells what is defined outside one loop. Values newer than the table are constants or stand before the loop.
pub(super) struct Scope<'a> {
    pub nest: &'a Nest,
    pub id: LoopId,
    pub defining: &'a IndexVec<Value, Block>,
}

impl Scope<'_> {
    pub fn is_invariant(&self, value: Value) -> bool {
        self.defining.lookup(value).is_none_or(|&block| !self.nest.loops.contains(self.id, block))
    }

    pub fn counters(&self, function: &Function) -> Vec<Counter> {
        let preheader = self.nest.preheader(self.id);
        let counter = |(value, phi)| {
            let entries: &[lathe_ir::Incoming] = &function.phis[phi];
            let mut around = entries.iter().filter(|entry| entry.block != preheader).map(|entry| entry.value);
            let next = around.next().filter(|&next| around.all(|other| other == next))?;
            let Inst::Binary { op, overflow, left, right } = function.inst(next) else { return None };
            let step = match op {
                BinaryOp::Add | BinaryOp::PtrAdd if left == value => right,
                BinaryOp::Add if right == value => left,
                _ => return None,
            };
            self.is_invariant(step).then(|| Counter {
                phi: value,
                start: function.incoming(phi, preheader),
                step,
                next,
                overflow,
            })
        };
        function.phis_of(self.nest.header(self.id)).filter_map(counter).collect()
    }
}
