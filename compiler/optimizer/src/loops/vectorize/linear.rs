//! Finds the values that change by a constant amount on each iteration.

use lathe_ir::BinaryOp::{Add, Mul, PtrAdd, ShiftLeft, Sub};
use lathe_ir::{Function, Inst, UnaryOp, Value};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::super::induction::{Counter, Scope};

const MOST_TERMS: usize = 8;
/// Keeps the products of strides and counts from overflowing.
const LARGEST_STRIDE: u64 = 1 << 20;

/// A sum of multiples of values, and a constant.
#[derive(Clone)]
pub(super) struct Linear {
    /// In the order of their values.
    pub terms: SmallVec<[(Value, i64); 3]>,
    pub constant: i64,
    pub stride: i64,
    /// The extensions within. Each is linear only if its operand does not wrap.
    pub extensions: SmallVec<[Value; 1]>,
}

impl Linear {
    fn of(value: Value, stride: i64) -> Linear {
        Linear { terms: smallvec![(value, 1)], constant: 0, stride, extensions: SmallVec::new() }
    }

    fn times(mut self, factor: i64) -> Linear {
        self.terms.iter_mut().for_each(|term| term.1 = term.1.wrapping_mul(factor));
        Linear { constant: self.constant.wrapping_mul(factor), stride: self.stride.wrapping_mul(factor), ..self }
    }

    fn plus(mut self, other: Linear) -> Linear {
        for (value, factor) in other.terms {
            match self.terms.binary_search_by_key(&value, |term| term.0) {
                Ok(position) => self.terms[position].1 = self.terms[position].1.wrapping_add(factor),
                Err(position) => self.terms.insert(position, (value, factor)),
            }
        }
        self.extensions.extend(other.extensions);
        Linear {
            constant: self.constant.wrapping_add(other.constant),
            stride: self.stride.wrapping_add(other.stride),
            ..self
        }
    }
}

pub(super) type Forms = FxHashMap<Value, Linear>;

pub(super) fn form_of(function: &Function, scope: &Scope, forms: &Forms, value: Value) -> Option<Linear> {
    match function.as_int(value) {
        Some(constant) => Some(Linear { terms: SmallVec::new(), constant, stride: 0, extensions: SmallVec::new() }),
        None if scope.is_invariant(value) => Some(Linear::of(value, 0)),
        None => forms.get(&value).cloned(),
    }
}

/// A load from a fixed address counts as steady. The plan then makes sure that the loop does not store there.
pub(super) fn find(function: &Function, scope: &Scope, counters: &[Counter], insts: &[Value]) -> Forms {
    let mut forms = Forms::default();
    for &value in insts {
        let form = |operand| form_of(function, scope, &forms, operand);
        let found = match function.inst(value) {
            Inst::Phi(_) => {
                let step = counters.iter().find(|counter| counter.phi == value).and_then(|it| function.as_int(it.step));
                step.map(|step| Linear::of(value, step))
            }
            Inst::Load { address, .. } => {
                let is_fixed = |it: Linear| it.terms.iter().all(|term| scope.is_invariant(term.0));
                form(address).is_some_and(is_fixed).then(|| Linear::of(value, 0))
            }
            Inst::Binary { op, left, right, .. } => form(left).zip(form(right)).and_then(|(first, second)| {
                Some(match (op, function.as_int(right)) {
                    (Add | PtrAdd, _) => first.plus(second),
                    (Sub, _) => first.plus(second.times(-1)),
                    (Mul, Some(factor)) => first.times(factor),
                    (ShiftLeft, Some(count @ 0..32)) => first.times(1 << count),
                    _ => return None,
                })
            }),
            Inst::Unary { op: op @ (UnaryOp::Truncate | UnaryOp::SignExtend | UnaryOp::ZeroExtend), operand } => {
                form(operand).map(|Linear { stride, mut extensions, .. }| {
                    extensions.extend((op != UnaryOp::Truncate && stride != 0).then_some(value));
                    Linear { extensions, ..Linear::of(value, stride) }
                })
            }
            _ => None,
        };
        let found = found.map(|form| Linear { stride: function.ty(value).sign_extend(form.stride), ..form });
        let is_small = |it: &Linear| {
            it.terms.len() + it.extensions.len() <= MOST_TERMS && it.stride.unsigned_abs() <= LARGEST_STRIDE
        };
        forms.extend(found.filter(is_small).map(|form| (value, form)));
    }
    forms
}
