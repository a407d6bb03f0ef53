//! Strength reduction: replaces multiplications by a counter with additions.
//!
//! A value is linear if it is made from one counter by adding and multiplying invariants. Where the
//! machine can scale the counter in an address, the invariant terms are summed before the loop.
//! Otherwise the value becomes a counter of its own.

use lathe_ir::BinaryOp::{Add, Mul, PtrAdd, ShiftLeft, Sub};
use lathe_ir::analysis::Frequencies;
use lathe_ir::{Block, Function, Incoming, Inst, Type, UnaryOp, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Nest;
use super::induction::{Counter, Scope};
use super::widen::note_new_values;
use crate::emitter::Emitter;
use crate::replacements::Replacements;
use crate::unit::Unit;

const MOST_NEW_COUNTERS: usize = 5;
const MOST_OPERATIONS: u32 = 12;
/// A new counter is stepped on every iteration, so it must be needed on most.
const LEAST_SHARE: f32 = 0.45;

#[derive(Clone, Copy)]
struct Linear {
    counter: usize,
    /// What the counter is multiplied by, if that is a constant.
    scale: Option<i64>,
    /// How many invariants that are not constants have been added.
    terms: u32,
    operations: u32,
}

impl Linear {
    fn fits_address(self) -> bool {
        matches!(self.scale, Some(1 | 2 | 4 | 8))
    }
}

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let Some(nest) = Nest::new(function) else { return false };
    let frequencies = nest.frequencies(function);
    let mut defining = function.defining_blocks();
    let mut replacements = Replacements::default();
    let mut changed = false;
    for id in nest.ids().filter(|&id| nest.loops.loops[id].height == 0) {
        let scope = Scope { nest: &nest, id, defining: &defining };
        let counters = scope.counters(function);
        if !counters.is_empty() && reduce_loop(function, &scope, &counters, &frequencies, &mut replacements) {
            note_new_values(function, &nest, id, &mut defining);
            changed = true;
        }
    }
    replacements.apply(function);
    changed
}

fn linear_form(function: &Function, scope: &Scope, linear: &FxHashMap<Value, Linear>, value: Value) -> Option<Linear> {
    let (op, left, right) = match function.inst(value) {
        Inst::Binary { op, left, right, .. } => (op, left, right),
        Inst::Unary { op: UnaryOp::Truncate, operand } => return linear.get(&operand).copied(),
        _ => return None,
    };
    let (mut form, other, is_left) = match (linear.get(&left), linear.get(&right)) {
        (Some(&form), None) => (form, right, true),
        (None, Some(&form)) => (form, left, false),
        (Some(one), Some(other)) if one.counter == other.counter && matches!(op, Add | PtrAdd) => {
            let scale = one.scale.zip(other.scale).map(|(one, other)| one.wrapping_add(other));
            let operations = one.operations + other.operations + 1;
            return Some(Linear { scale, terms: one.terms + other.terms, operations, ..*one })
                .filter(|_| operations <= MOST_OPERATIONS);
        }
        _ => return None,
    };
    let number = function.as_int(other);
    let times = |factor: Option<i64>| form.scale.zip(factor).map(|(scale, factor)| scale.wrapping_mul(factor));
    match op {
        Add | PtrAdd | Sub => {
            form.scale = if op == Sub && !is_left { times(Some(-1)) } else { form.scale };
            form.terms += u32::from(number.is_none());
        }
        Mul => form.scale = times(number),
        ShiftLeft if is_left => form.scale = times(Some(1 << number.filter(|count| (0..32).contains(count))?)),
        _ => return None,
    }
    form.operations += 1;
    (scope.is_invariant(other) && form.operations <= MOST_OPERATIONS).then_some(form)
}

fn reduce_loop(
    function: &mut Function,
    scope: &Scope,
    counters: &[Counter],
    frequencies: &Frequencies,
    replacements: &mut Replacements,
) -> bool {
    let (nest, id) = (scope.nest, scope.id);
    let start =
        |(counter, it): (usize, &Counter)| (it.phi, Linear { counter, scale: Some(1), terms: 0, operations: 0 });
    let mut linear: FxHashMap<Value, Linear> = counters.iter().enumerate().map(start).collect();
    // The linear values that something else uses.
    let mut results = FxHashSet::default();
    for (_, value) in nest.insts(function, id) {
        match linear_form(function, scope, &linear, value) {
            Some(form) => _ = linear.insert(value, form),
            None => function.for_each_operand(value, |operand| _ = results.insert(operand)),
        }
    }
    let is_often = |block: Block| frequencies.of(block) >= LEAST_SHARE * frequencies.of(nest.header(id));
    let chosen = nest.insts(function, id).filter(|it| is_often(it.0) && results.contains(&it.1));
    let chosen: Vec<_> = chosen.filter_map(|(block, value)| Some((block, value, *linear.get(&value)?))).collect();
    let mut reducer = Reducer { out: Emitter::new(function), scope };
    let (mut new_counters, mut changed) = (0, false);
    for (block, value, form) in chosen {
        let counter = &counters[form.counter];
        let function = &*reducer.out.function;
        reducer.out.span = function.nodes[value].span;
        let is_address = matches!(function.inst(value), Inst::Binary { op: PtrAdd, .. });
        let replacement = if form.fits_address() {
            (is_address && form.terms > 1).then(|| reducer.sum_invariants(block, value, counter, form))
        } else if new_counters < MOST_NEW_COUNTERS && (is_address || form.scale.is_none() || form.operations > 1) {
            new_counters += 1;
            nest.only_latch(id).map(|latch| reducer.add_counter(latch, value, counter))
        } else {
            None
        };
        replacement.into_iter().for_each(|new| replacements.replace(value, new));
        changed |= replacement.is_some();
    }
    changed
}

struct Reducer<'a> {
    out: Emitter<'a>,
    scope: &'a Scope<'a>,
}

impl Reducer<'_> {
    /// What `value` would be if the counter were `at`.
    fn evaluate(&mut self, value: Value, counter: &Counter, at: Value) -> Value {
        match self.out.function.inst(value) {
            _ if value == counter.phi => at,
            Inst::Binary { op, left, right, .. } if !self.scope.is_invariant(value) => {
                let (left, right) = (self.evaluate(left, counter, at), self.evaluate(right, counter, at));
                self.out.binary(op, left, right)
            }
            Inst::Unary { op, operand } if !self.scope.is_invariant(value) => {
                let operand = self.evaluate(operand, counter, at);
                self.out.unary(op, self.out.function.ty(value), operand)
            }
            _ => value,
        }
    }

    /// How much `value` grows in one iteration.
    fn growth(&mut self, value: Value, counter: &Counter) -> Value {
        let ty = self.out.function.ty(value);
        match self.out.function.inst(value) {
            _ if value == counter.phi => counter.step,
            _ if self.scope.is_invariant(value) => self.out.function.int(ty, 0),
            Inst::Binary { op: op @ (Mul | ShiftLeft), left, right, .. } => {
                let (variable, factor) = if self.scope.is_invariant(left) { (right, left) } else { (left, right) };
                let growth = self.growth(variable, counter);
                self.out.binary(op, growth, factor)
            }
            Inst::Binary { op, left, right, .. } => {
                let (left, right) = (self.growth(left, counter), self.growth(right, counter));
                self.out.binary(if op == Sub { Sub } else { Add }, left, right)
            }
            Inst::Unary { op, operand } => {
                let growth = self.growth(operand, counter);
                self.out.unary(op, ty, growth)
            }
            other => unreachable!("{other:?} is not linear"),
        }
    }

    /// Whether the object that the address `value` points into is the same on every iteration.
    fn has_invariant_base(&self, value: Value) -> bool {
        match self.out.function.inst(value) {
            _ if self.scope.is_invariant(value) => true,
            Inst::Binary { op: PtrAdd, left, .. } => self.has_invariant_base(left),
            _ => false,
        }
    }

    fn sum_invariants(&mut self, block: Block, value: Value, counter: &Counter, form: Linear) -> Value {
        let zero = self.out.function.int(Type::I64, 0);
        let base = self.evaluate(value, counter, zero);
        self.out.append_to(self.scope.nest.preheader(self.scope.id));
        let scaled = self.out.binary_with(Mul, counter.phi, form.scale.unwrap_or(1));
        let sum = if self.has_invariant_base(value) {
            self.out.binary(PtrAdd, base, scaled)
        } else {
            self.out.binary(PtrAdd, scaled, base)
        };
        let insts = &mut self.out.function.blocks[block].insts;
        let position = insts.iter().position(|&it| it == value).unwrap_or(insts.len());
        insts.insert_many(position, self.out.insts.drain(..));
        sum
    }

    fn add_counter(&mut self, latch: Block, value: Value, counter: &Counter) -> Value {
        let (preheader, header) = (self.scope.nest.preheader(self.scope.id), self.scope.nest.header(self.scope.id));
        let (start, step) = (self.evaluate(value, counter, counter.start), self.growth(value, counter));
        self.out.append_to(preheader);
        let function = &mut *self.out.function;
        let phi = function.create_phi(
            function.ty(value),
            [Incoming { block: preheader, value: start }].into_iter().collect(),
            self.out.span,
        );
        function.blocks[header].insts.insert(0, phi);
        let op = if matches!(function.inst(value), Inst::Binary { op: PtrAdd, .. }) { PtrAdd } else { Add };
        let next = self.out.binary(op, phi, step);
        let body = &mut self.out.function.blocks[latch];
        // An `asm goto` must stay last.
        let position = body.insts.len() - usize::from(matches!(body.terminator, lathe_ir::Terminator::AsmGoto { .. }));
        body.insts.insert_many(position, self.out.insts.drain(..));
        self.out.function.entries_mut(phi).push(Incoming { block: latch, value: next });
        phi
    }
}
