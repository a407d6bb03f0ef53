//! What is known of an integer: a signed range, the bits that may be set, and one value that it lacks.

use lathe_ir::{BinaryOp, Overflow, Type, UnaryOp};

use super::facts::Outcomes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Bounds {
    pub min: i64,
    pub max: i64,
    /// Zero-extended from the type.
    pub bits: u64,
    pub excluded: Option<i64>,
}

pub(crate) fn all_bits(ty: Type) -> u64 {
    ty.zero_extend(-1)
}

fn largest(ty: Type) -> i64 {
    (all_bits(ty) >> 1) as i64
}

impl Bounds {
    #[inline]
    pub fn any(ty: Type) -> Bounds {
        Bounds { min: !largest(ty), max: largest(ty), bits: all_bits(ty), excluded: None }
    }

    #[inline]
    pub fn exactly(ty: Type, number: i64) -> Bounds {
        Bounds { min: number, max: number, bits: ty.zero_extend(number), excluded: None }
    }

    pub fn between(ty: Type, min: i64, max: i64) -> Bounds {
        Bounds { min, max, ..Bounds::any(ty) }.tightened(ty)
    }

    pub fn not_null() -> Bounds {
        Bounds { excluded: Some(0), ..Bounds::any(Type::POINTER) }
    }

    fn with_bits(self, ty: Type, bits: u64) -> Bounds {
        Bounds { bits: self.bits & bits, ..self }.tightened(ty)
    }

    /// Lets each part sharpen the others. A contradiction, which only dead code has, gives no knowledge.
    fn tightened(mut self, ty: Type) -> Bounds {
        if self.bits <= largest(ty) as u64 {
            (self.min, self.max) = (self.min.max(0), self.max.min(self.bits as i64));
        }
        if self.min < self.max && self.excluded == Some(self.min) {
            self.min += 1;
        } else if self.min < self.max && self.excluded == Some(self.max) {
            self.max -= 1;
        }
        if self.min > self.max {
            return Bounds::any(ty);
        }
        if self.min >= 0 {
            self.bits &= u64::MAX.checked_shr(self.max.leading_zeros()).unwrap_or(0);
        }
        self
    }

    pub fn constant(self) -> Option<i64> {
        (self.min == self.max).then_some(self.min)
    }

    pub fn lacks(self, number: i64) -> bool {
        number < self.min || number > self.max || self.excluded == Some(number)
    }

    pub fn union(self, other: Bounds) -> Bounds {
        Bounds {
            min: self.min.min(other.min),
            max: self.max.max(other.max),
            bits: self.bits | other.bits,
            excluded: (self.lacks(0) && other.lacks(0)).then_some(0),
        }
    }

    pub fn within(self, ty: Type, min: i64, max: i64) -> Bounds {
        Bounds { min: self.min.max(min), max: self.max.min(max), ..self }.tightened(ty)
    }

    /// How a comparison of `self` with `other` may come out.
    pub fn outcomes(self, ty: Type, other: Bounds) -> Outcomes {
        let misses = |set: Bounds, point: Bounds| {
            point.constant().is_some_and(|number| set.lacks(number) || ty.zero_extend(number) & !set.bits != 0)
        };
        let mut outcomes = Outcomes::NONE;
        if self.min <= other.max && other.min <= self.max && !misses(self, other) && !misses(other, self) {
            outcomes = outcomes | Outcomes::EQUAL;
        }
        // Signed and unsigned order agree exactly when the signs do.
        let less = |low: Bounds, high: Bounds| {
            let both_negative = low.min < high.max.min(-1) && high.min < 0;
            let neither_negative = low.max >= 0 && low.min.max(0) < high.max;
            let same = if both_negative || neither_negative { Outcomes::LESS_BELOW } else { Outcomes::NONE };
            if low.min < 0 && high.max >= 0 { same | Outcomes::LESS_ABOVE } else { same }
        };
        outcomes | less(self, other) | less(other, self).swapped()
    }

    /// What remains of `self` once its comparison with `other` has had one of these `outcomes`.
    pub fn given(mut self, ty: Type, outcomes: Outcomes, other: Bounds) -> Bounds {
        let outcomes = outcomes & self.outcomes(ty, other);
        let margin = i64::from(!outcomes.allows(Outcomes::EQUAL));
        if !outcomes.allows(Outcomes::GREATER_ABOVE | Outcomes::GREATER_BELOW) {
            self.max = self.max.min(other.max.saturating_sub(margin));
        }
        if !outcomes.allows(Outcomes::LESS_ABOVE | Outcomes::LESS_BELOW) {
            self.min = self.min.max(other.min.saturating_add(margin));
        }
        if other.min >= 0 && !outcomes.allows(Outcomes::LESS_ABOVE) {
            self.min = self.min.max(0);
        }
        if margin == 1 && other.constant().is_some_and(|number| !self.lacks(number)) {
            self = self.tightened(ty);
            self.excluded = other.constant();
        }
        self.tightened(ty)
    }

    pub fn of_unary(op: UnaryOp, from: Type, to: Type, operand: Bounds) -> Bounds {
        let keeps_value = Bounds { bits: all_bits(to), ..operand };
        match op {
            UnaryOp::SignExtend => keeps_value.with_bits(to, to.zero_extend(from.sign_extend(operand.bits as i64))),
            UnaryOp::ZeroExtend if operand.min >= 0 => operand,
            UnaryOp::ZeroExtend => {
                Bounds { excluded: operand.lacks(0).then_some(0), ..Bounds::any(to) }.with_bits(to, operand.bits)
            }
            UnaryOp::Truncate if operand.fits(to) => keeps_value.with_bits(to, operand.bits),
            UnaryOp::Truncate => Bounds::any(to).with_bits(to, operand.bits),
            // The result for zero is undefined, but may be computed before a test for it.
            _ => Bounds::any(to),
        }
    }

    pub fn fits(self, ty: Type) -> bool {
        self.min >= !largest(ty) && self.max <= largest(ty)
    }

    /// The exact range of an addition, subtraction, multiplication or left shift.
    fn exact_range(op: BinaryOp, ty: Type, left: Bounds, right: Bounds) -> Option<[i128; 2]> {
        let [a, b, c, d] = [left.min, left.max, right.min, right.max].map(i128::from);
        let product = |c: i128, d: i128| {
            let corners = [a * c, a * d, b * c, b * d];
            Some([corners.into_iter().min()?, corners.into_iter().max()?])
        };
        match op {
            BinaryOp::Add => Some([a + c, b + d]),
            BinaryOp::Sub => Some([a - d, b - c]),
            BinaryOp::Mul => product(c, d),
            BinaryOp::ShiftLeft if c >= 0 && d < ty.bits().into() => product(1 << c, 1 << d),
            _ => None,
        }
    }

    pub fn cannot_overflow(op: BinaryOp, ty: Type, left: Bounds, right: Bounds) -> bool {
        Bounds::exact_range(op, ty, left, right)
            .is_some_and(|[min, max]| min >= (!largest(ty)).into() && max <= largest(ty).into())
    }

    pub fn of_binary(op: BinaryOp, overflow: Overflow, ty: Type, left: Bounds, right: Bounds) -> Bounds {
        use BinaryOp::*;
        let any = Bounds::any(ty);
        let ranged = match Bounds::exact_range(op, ty, left, right) {
            Some([min, max]) if overflow == Overflow::Undefined || min >= any.min.into() && max <= any.max.into() => {
                let clamp = |number: i128| number.clamp(any.min.into(), any.max.into()) as i64;
                Bounds { min: clamp(min), max: clamp(max), ..any }
            }
            _ => any,
        };
        let above_zeros = |zeros: u32| u64::MAX.checked_shl(zeros).unwrap_or(0);
        let count = right.constant().filter(|count| (0..ty.bits().into()).contains(count));
        match (op, count) {
            (Add | Sub, _) => ranged.with_bits(ty, above_zeros((left.bits | right.bits).trailing_zeros())),
            (Mul, _) => ranged.with_bits(ty, above_zeros(left.bits.trailing_zeros() + right.bits.trailing_zeros())),
            (ShiftLeft, Some(count)) => ranged.with_bits(ty, left.bits << count),
            (And, _) => any.with_bits(ty, left.bits & right.bits),
            (Or, _) => {
                let excluded = (left.lacks(0) || right.lacks(0)).then_some(0);
                Bounds { excluded, ..any }.with_bits(ty, left.bits | right.bits)
            }
            (Xor, _) => any.with_bits(ty, left.bits | right.bits),
            (SignedShiftRight, Some(count)) => Bounds::between(ty, left.min >> count, left.max >> count),
            (UnsignedShiftRight, Some(count)) => any.with_bits(ty, left.bits >> count),
            (UnsignedShiftRight | UnsignedDiv, _) if left.min >= 0 => {
                Bounds::between(ty, 0, if op == UnsignedDiv { left.max / right.min.max(1) } else { left.max })
            }
            (UnsignedDiv, _) if right.min >= 2 => Bounds::between(ty, 0, (all_bits(ty) / right.min as u64) as i64),
            (SignedDiv, _) if right.min >= 1 => {
                Bounds::between(ty, (left.min / right.min).min(0), (left.max / right.min).max(0))
            }
            (UnsignedRem, _) if right.min >= 0 => Bounds::between(ty, 0, right.max - 1),
            (SignedRem, _) if right.min >= 0 => {
                Bounds::between(ty, if left.min >= 0 { 0 } else { 1 - right.max }, right.max - 1)
            }
            (SignedRem | UnsignedRem, _) if left.min >= 0 => Bounds::between(ty, 0, left.max),
            _ => ranged,
        }
    }
}
