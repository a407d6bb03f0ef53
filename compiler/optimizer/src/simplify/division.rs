//! The rules for quotients and remainders.
//!
//! Division by a constant becomes a multiplication by its reciprocal, as Granlund and Montgomery showed.

use BinaryOp::*;
use UnaryOp::{SignExtend, Truncate, ZeroExtend};

use super::*;
use crate::Level;

impl Simplifier<'_> {
    pub(super) fn divide(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        let ty = self.ty(left);
        let (is_signed, is_quotient) = (matches!(op, SignedDiv | SignedRem), matches!(op, SignedDiv | UnsignedDiv));
        if is_signed && self.bounds(left).min >= 0 && self.bounds(right).min >= 0 {
            return Some(self.binary(if is_quotient { UnsignedDiv } else { UnsignedRem }, left, right));
        }
        let divisor = self.function.as_int(right);
        match divisor.map(|number| ty.zero_extend(number)) {
            Some(power) if !is_signed && power.is_power_of_two() => {
                let (op, number) =
                    if is_quotient { (UnsignedShiftRight, power.trailing_zeros().into()) } else { (And, power - 1) };
                return Some(self.binary_with(op, left, number as i64));
            }
            Some(0) => return None,
            _ => {}
        }
        if let Some((factor, _)) = self.factors(left).filter(|it| op == SignedDiv && Some(it.1) == divisor)
            && self.overflow(left) == Overflow::Undefined
        {
            return Some(factor);
        }
        if self.aim != Aim::Machine {
            return None;
        }
        let division = if is_signed { SignedDiv } else { UnsignedDiv };
        let quotient = match divisor.filter(|_| ty.bytes() >= 4 && self.unit.options.level != Level::Os) {
            Some(number) if is_signed => self.signed_quotient(left, number)?,
            Some(number) => self.unsigned_quotient(left, ty.zero_extend(number)),
            None if is_quotient => return None,
            None => self.find(Inst::Binary { op: division, overflow: Overflow::Wraps, left, right }, ty)?,
        };
        if is_quotient {
            return Some(quotient);
        }
        let product = self.binary(Mul, quotient, right);
        Some(self.binary(Sub, left, product))
    }

    /// `value * factor >> shift`, exactly. The factor is read as unsigned, and the shift is at least the width.
    fn scaled_product(&mut self, extension: UnaryOp, value: Value, factor: u64, shift: u32) -> Value {
        let (high, right_shift) = match extension {
            SignExtend => (SignedMulHigh, SignedShiftRight),
            _ => (UnsignedMulHigh, UnsignedShiftRight),
        };
        if self.ty(value) == Type::I32 {
            let wide = self.unary(extension, Type::I64, value);
            let product = self.binary_with(Mul, wide, factor as i64);
            let shifted = self.binary_with(right_shift, product, shift.into());
            return self.unary(Truncate, Type::I32, shifted);
        }
        let mut product = self.binary_with(high, value, factor as i64);
        if extension == SignExtend && (factor as i64) < 0 {
            product = self.binary(Add, product, value);
        }
        self.binary_with(right_shift, product, i64::from(shift) - 64)
    }

    fn unsigned_quotient(&mut self, value: Value, divisor: u64) -> Value {
        let (ty, bits) = (self.ty(value), self.ty(value).bits());
        if divisor >> (bits - 1) != 0 {
            let fits = self.compare_with(Condition::UnsignedGreaterEqual, value, divisor as i64);
            return self.resize(ZeroExtend, ty, fits);
        }
        let precision = 64 - self.bounds(value).bits.leading_zeros();
        if let Some((factor, shift)) = reciprocal(divisor, precision, bits) {
            return self.scaled_product(ZeroExtend, value, factor, shift);
        }
        let twos = divisor.trailing_zeros();
        if twos > 0 {
            let halved = self.binary_with(UnsignedShiftRight, value, twos.into());
            return self.unsigned_quotient(halved, divisor >> twos);
        }
        // The factor needs one bit more than a register has, so the value is added in by halves.
        let log = 64 - divisor.leading_zeros();
        let factor = ((1u128 << (bits + log)) / u128::from(divisor) + 1 - (1 << bits)) as u64;
        let upper = self.scaled_product(ZeroExtend, value, factor, bits);
        let rest = self.binary(Sub, value, upper);
        let half = self.binary_with(UnsignedShiftRight, rest, 1);
        let sum = self.binary(Add, half, upper);
        self.binary_with(UnsignedShiftRight, sum, i64::from(log) - 1)
    }

    fn signed_quotient(&mut self, value: Value, divisor: i64) -> Option<Value> {
        let (ty, size) = (self.ty(value), divisor.unsigned_abs());
        let bits = i64::from(ty.bits());
        let sign = self.binary_with(SignedShiftRight, value, bits - 1);
        let quotient = if size == 1 {
            value
        } else if size.is_power_of_two() {
            let log = i64::from(size.trailing_zeros());
            let bias = self.binary_with(UnsignedShiftRight, if log == 1 { value } else { sign }, bits - log);
            let biased = self.binary(Add, value, bias);
            self.binary_with(SignedShiftRight, biased, log)
        } else {
            let (factor, shift) = reciprocal(size, ty.bits() - 1, ty.bits())?;
            let floor = self.scaled_product(SignExtend, value, factor, shift);
            self.binary(Sub, floor, sign)
        };
        let zero = self.int(ty, 0);
        Some(if divisor < 0 { self.binary(Sub, zero, quotient) } else { quotient })
    }
}

/// A factor of at most `bits` bits and a shift that divide every number of `precision` bits by `divisor`.
fn reciprocal(divisor: u64, precision: u32, bits: u32) -> Option<(u64, u32)> {
    let divisor = u128::from(divisor);
    (bits..2 * bits).find_map(|shift| {
        let factor = (1u128 << shift) / divisor + 1;
        let excess = factor * divisor - (1 << shift);
        (factor >> bits == 0 && excess <= 1 << (shift - precision)).then_some((factor as u64, shift))
    })
}
