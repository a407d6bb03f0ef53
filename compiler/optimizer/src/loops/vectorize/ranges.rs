//! How few bytes a lane needs for a value. C widens everything to `int`, though the sum of two bytes fits in two.

use lathe_ir::BinaryOp::*;
use lathe_ir::{Function, Inst, UnaryOp, Value};

use super::plan::extreme_of;

const DEEPEST: u32 = 6;

/// The least and the most that an integer can be, read as signed.
#[derive(Clone, Copy)]
pub(super) struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    fn signed(bytes: u32) -> Range {
        Range { low: -1 << (8 * bytes - 1), high: !(-1 << (8 * bytes - 1)) }
    }

    fn unsigned(bytes: u32) -> Range {
        Range { low: 0, high: !(-1 << (8 * bytes)) }
    }

    fn is_within(self, outer: Range) -> bool {
        outer.low <= self.low && self.high <= outer.high
    }

    pub fn fits(self, bytes: u32, is_signed: bool) -> bool {
        self.is_within(if is_signed { Range::signed(bytes) } else { Range::unsigned(bytes) })
    }

    pub fn with(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn of(function: &Function, value: Value) -> Range {
        Range::at_depth(function, value, 0)
    }

    fn at_depth(function: &Function, value: Value, depth: u32) -> Range {
        let (whole, of) = (Range::signed(function.ty(value).bytes()), |it| Range::at_depth(function, it, depth + 1));
        let range = match function.inst(value) {
            Inst::Int(number) => Range { low: number.into(), high: number.into() },
            Inst::Compare { .. } => Range { low: 0, high: 1 },
            _ if depth == DEEPEST => whole,
            Inst::Unary { op: UnaryOp::SignExtend | UnaryOp::Truncate, operand } => of(operand),
            Inst::Unary { op: UnaryOp::ZeroExtend, operand } => {
                Some(of(operand)).filter(|it| it.low >= 0).unwrap_or(Range::unsigned(function.ty(operand).bytes()))
            }
            Inst::Select { if_true, if_false, .. } => {
                let (one, other) = (of(if_true), of(if_false));
                match extreme_of(function, value)
                    .map(|it| it.0)
                    .filter(|it| it.is_signed())
                    .map(super::registers::is_less)
                {
                    Some(true) => Range { high: one.high.min(other.high), ..one.with(other) },
                    Some(false) => Range { low: one.low.max(other.low), ..one.with(other) },
                    None => one.with(other),
                }
            }
            Inst::Binary { op, left, right, .. } => {
                let (a, b) = (of(left), of(right));
                let count = Some(b.low)
                    .filter(|&count| count == b.high && (0..function.ty(value).bits().into()).contains(&count));
                match (op, count) {
                    (Add, _) => Range { low: a.low + b.low, high: a.high + b.high },
                    (Sub, _) => Range { low: a.low - b.high, high: a.high - b.low },
                    (Mul, _) => {
                        let ends = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high];
                        Range {
                            low: ends.into_iter().fold(ends[0], i128::min),
                            high: ends.into_iter().fold(ends[0], i128::max),
                        }
                    }
                    (ShiftLeft, Some(count)) => Range { low: a.low << count, high: a.high << count },
                    (SignedShiftRight | UnsignedShiftRight, Some(count)) => {
                        let is_exact = op == SignedShiftRight || a.low >= 0;
                        let a = if is_exact { a } else { Range::unsigned(function.ty(value).bytes()) };
                        Range { low: a.low >> count, high: a.high >> count }
                    }
                    (And, _) if b.low >= 0 => Range { low: 0, high: b.high },
                    (Or | Xor, _) if a.low >= 0 && b.low >= 0 => {
                        Range { low: 0, high: (a.high.max(b.high) as u128 + 1).next_power_of_two() as i128 - 1 }
                    }
                    _ => whole,
                }
            }
            _ => whole,
        };
        if range.is_within(whole) { range } else { whole }
    }
}
