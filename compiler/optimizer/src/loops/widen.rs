//! Counts in 64 bits where a 32-bit counter is extended to index memory.
//!
//! Signed arithmetic cannot overflow, so the extension of a sum or product is the sum or product of
//! the extensions. It is pushed down to the counter, which gets a wide twin, and to the invariants,
//! which are extended before the loop. The narrow counter becomes the twin's lower half.

use lathe_ir::BinaryOp::{Add, Mul, ShiftLeft, Sub};
use lathe_ir::UnaryOp::{SignExtend, Truncate};
use lathe_ir::{Block, Function, Incoming, IndexVec, Inst, Overflow, Type, Value};
use rustc_hash::FxHashMap;

use super::Nest;
use super::induction::{Counter, Scope};
use crate::emitter::Emitter;
use crate::replacements::Replacements;
use crate::unit::Unit;

const DEEPEST: u32 = 5;

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let Some(nest) = Nest::new(function) else { return false };
    let mut defining = function.defining_blocks();
    let mut replacements = Replacements::default();
    let mut changed = false;
    for id in nest.ids() {
        let scope = Scope { nest: &nest, id, defining: &defining };
        let mut counters = scope.counters(function);
        counters.retain(|it| function.ty(it.phi) == Type::I32 && it.overflow == Overflow::Undefined);
        if !counters.is_empty() && widen_loop(function, &scope, &counters, &mut replacements) {
            note_new_values(function, &nest, id, &mut defining);
            changed = true;
        }
    }
    replacements.apply(function);
    changed
}

pub(super) fn note_new_values(
    function: &Function,
    nest: &Nest,
    id: lathe_ir::analysis::LoopId,
    defining: &mut IndexVec<Value, Block>,
) {
    defining.resize(function.nodes.len(), Block::ENTRY);
    nest.insts(function, id).for_each(|(block, value)| defining[value] = block);
    function.blocks[nest.preheader(id)].insts.iter().for_each(|&value| defining[value] = nest.preheader(id));
}

/// Adds the counters that `value` is made from to `found`. Fails if it has any other variable part.
fn counters_in(
    function: &Function,
    scope: &Scope,
    counters: &[Counter],
    value: Value,
    depth: u32,
    found: &mut Vec<Value>,
) -> bool {
    match function.inst(value) {
        _ if scope.is_invariant(value) => true,
        Inst::Phi(_) => {
            found.push(value);
            counters.iter().any(|counter| counter.phi == value)
        }
        Inst::Binary { op: op @ (Add | Sub | Mul | ShiftLeft), overflow: Overflow::Undefined, left, right }
            if depth < DEEPEST =>
        {
            (op != ShiftLeft || function.is_constant(right))
                && [left, right]
                    .into_iter()
                    .all(|operand| counters_in(function, scope, counters, operand, depth + 1, found))
        }
        _ => false,
    }
}

fn widen_loop(function: &mut Function, scope: &Scope, counters: &[Counter], replacements: &mut Replacements) -> bool {
    let (mut extensions, mut wanted) = (FxHashMap::default(), Vec::new());
    for (_, value) in scope.nest.insts(function, scope.id).filter(|it| !replacements.is_replaced(it.1)) {
        let known = wanted.len();
        match function.inst(value) {
            Inst::Unary { op: SignExtend, operand }
                if function.ty(operand) == Type::I32
                    && counters_in(function, scope, counters, operand, 0, &mut wanted)
                    && wanted.len() > known =>
            {
                extensions.insert(value, operand);
            }
            _ => wanted.truncate(known),
        }
    }
    if extensions.is_empty() {
        return false;
    }
    let mut widener = Widener { out: Emitter::new(function), scope, twins: FxHashMap::default(), before: Vec::new() };
    let counters: Vec<Counter> = counters.iter().copied().filter(|it| wanted.contains(&it.phi)).collect();
    counters.iter().for_each(|counter| widener.add_twin(counter));
    let header = scope.nest.header(scope.id);
    for &block in scope.nest.blocks(scope.id) {
        let phi_count = widener.out.function.phis_of(block).count();
        for (position, value) in std::mem::take(&mut widener.out.function.blocks[block].insts).into_iter().enumerate() {
            widener.out.span = widener.out.function.nodes[value].span;
            if block == header && position == phi_count {
                widener.narrow_all(&counters, replacements);
            }
            match extensions.get(&value) {
                Some(&operand) => replacements.replace(value, widener.wide(operand)),
                None if counters.iter().any(|it| it.next == value) => {
                    widener.out.insts.push(widener.twins[&value]);
                    widener.narrow(value, replacements);
                }
                None => widener.out.insts.push(value),
            }
        }
        if block == header && widener.out.insts.len() == phi_count {
            widener.narrow_all(&counters, replacements);
        }
        widener.out.append_to(block);
    }
    let before = widener.before;
    function.blocks[scope.nest.preheader(scope.id)].insts.extend(before);
    true
}

struct Widener<'a> {
    out: Emitter<'a>,
    scope: &'a Scope<'a>,
    /// The wide form of each counter, of its next value and of each invariant.
    twins: FxHashMap<Value, Value>,
    /// What the preheader gains.
    before: Vec<Value>,
}

impl Widener<'_> {
    fn add_twin(&mut self, counter: &Counter) {
        let (start, right) = (self.wide(counter.start), self.wide(counter.step));
        let function = &mut *self.out.function;
        let phi = function.duplicate(counter.phi);
        function.nodes[phi].ty = Type::I64;
        let next = Inst::Binary { op: Add, overflow: Overflow::Undefined, left: phi, right };
        let next = function.create(next, Type::I64, function.nodes[counter.next].span);
        for Incoming { value, .. } in function.entries_mut(phi) {
            *value = if *value == counter.next { next } else { start };
        }
        function.blocks[self.scope.nest.header(self.scope.id)].insts.insert(0, phi);
        self.twins.extend([(counter.phi, phi), (counter.next, next)]);
    }

    fn narrow_all(&mut self, counters: &[Counter], replacements: &mut Replacements) {
        counters.iter().for_each(|counter| self.narrow(counter.phi, replacements));
    }

    fn narrow(&mut self, value: Value, replacements: &mut Replacements) {
        replacements.replace(value, self.out.unary(Truncate, Type::I32, self.twins[&value]));
    }

    fn wide(&mut self, value: Value) -> Value {
        match self.out.function.inst(value) {
            _ if let Some(&twin) = self.twins.get(&value) => twin,
            Inst::Int(number) => self.out.function.int(Type::I64, number),
            Inst::Binary { op, overflow, left, right } if !self.scope.is_invariant(value) => {
                let (left, right) = (self.wide(left), self.wide(right));
                self.out.emit(Inst::Binary { op, overflow, left, right }, Type::I64)
            }
            _ => {
                let twin =
                    self.out.function.create(Inst::Unary { op: SignExtend, operand: value }, Type::I64, self.out.span);
                self.before.push(twin);
                self.twins.insert(value, twin);
                twin
            }
        }
    }
}
