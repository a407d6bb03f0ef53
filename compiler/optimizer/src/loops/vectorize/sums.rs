//! Sums whose terms the machine adds in groups: products of shorts, bytes, and the distances between bytes.
//!
//! The lanes of a sum are all added in the end, so it does not matter which lane a term goes to.

use lathe_ir::PackedOp::{self, Pmaddwd, Psadbw};
use lathe_ir::{BinaryOp, Condition, Function, Inst, Type, Value};

use super::Vectorizer;
use super::plan::Reduction;
use super::ranges::Range;

/// `op` makes partial sums of four bytes from two values in lanes of `lane` bytes.
#[derive(Clone, Copy)]
pub(super) struct Grouping {
    pub op: PackedOp,
    pub operands: [Value; 2],
    pub lane: u32,
}

fn operands(function: &Function, value: Value, wanted: BinaryOp) -> Option<[Value; 2]> {
    match function.inst(value) {
        Inst::Binary { op, left, right, .. } if op == wanted => Some([left, right]),
        _ => None,
    }
}

/// The sides of `a - b < 0 ? -(a - b) : a - b`, however that is spelled.
fn distance(function: &Function, value: Value) -> Option<[Value; 2]> {
    use Condition::*;
    let Inst::Select { condition, if_true, if_false } = function.inst(value) else { return None };
    let Inst::Compare { condition, left: difference, right } = function.inst(condition) else { return None };
    let (negative, positive) = match (condition, function.as_int(right)?) {
        (SignedLess | SignedLessEqual, 0) => (if_true, if_false),
        (SignedGreater | SignedGreaterEqual, 0) => (if_false, if_true),
        _ => return None,
    };
    let ([one, other], [from, taken]) =
        (operands(function, difference, BinaryOp::Sub)?, operands(function, negative, BinaryOp::Sub)?);
    let is_negation = [from, taken] == [other, one] || function.as_int(from) == Some(0) && taken == difference;
    (positive == difference && is_negation).then_some([one, other])
}

impl Vectorizer<'_> {
    pub(super) fn grouping(&mut self, reduction: &Reduction) -> Option<Grouping> {
        let zero = self.out.function.int(Type::I32, 0);
        let function = &*self.out.function;
        let terms = operands(function, reduction.next, BinaryOp::Add).filter(|it| it.contains(&reduction.phi))?;
        let term = terms.into_iter().find(|&it| it != reduction.phi && function.ty(it) == Type::I32)?;
        let choices = [
            (Psadbw, distance(function, term).or(Some([term, zero])), 1),
            (Pmaddwd, operands(function, term, BinaryOp::Mul), 2),
        ];
        choices.into_iter().find_map(|(op, operands, lane)| {
            let fit = operands?.iter().all(|&it| Range::of(function, it).fits(lane, op == Pmaddwd));
            (fit && self.plan.narrowest <= lane).then_some(Grouping { op, operands: operands?, lane })
        })
    }
}
