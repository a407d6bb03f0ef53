//! Computes operations on constants as the machine would.
//!
//! What traps or raises a floating exception other than "inexact" is left for run time.

use lathe_ir::{BinaryOp, Inst, Type, UnaryOp};

pub(crate) fn integer(op: BinaryOp, ty: Type, left: i64, right: i64) -> Option<i64> {
    use BinaryOp::*;
    let (unsigned_left, unsigned_right) = (ty.zero_extend(left), ty.zero_extend(right));
    let count = right as u32 & (ty.bits().max(32) - 1);
    let result = match op {
        Add | PtrAdd => left.wrapping_add(right),
        Sub => left.wrapping_sub(right),
        Mul => left.wrapping_mul(right),
        SignedMulHigh => ((i128::from(left) * i128::from(right)) >> 64) as i64,
        UnsignedMulHigh => ((u128::from(unsigned_left) * u128::from(unsigned_right)) >> 64) as i64,
        SignedDiv => left.checked_div(right)?,
        SignedRem => left.checked_rem(right)?,
        UnsignedDiv => unsigned_left.checked_div(unsigned_right)? as i64,
        UnsignedRem => unsigned_left.checked_rem(unsigned_right)? as i64,
        And => left & right,
        Or => left | right,
        Xor => left ^ right,
        ShiftLeft => left << count,
        SignedShiftRight => left >> count,
        UnsignedShiftRight => (unsigned_left >> count) as i64,
        RotateLeft => {
            let count = count % ty.bits();
            (unsigned_left << count | unsigned_left >> ((ty.bits() - count) % ty.bits())) as i64
        }
        FloatAdd | FloatSub | FloatMul | FloatDiv => return None,
    };
    Some(ty.sign_extend(result))
}

/// The number that an `F32` or `F64` constant holds.
pub(crate) fn as_float(constant: Inst, ty: Type) -> Option<f64> {
    match (constant, ty) {
        (Inst::Float { low, .. }, Type::F32) => Some(f32::from_bits(low as u32).into()),
        (Inst::Float { low, .. }, Type::F64) => Some(f64::from_bits(low)),
        _ => None,
    }
}

/// `number`, rounded to `ty`, if that is a normal number or was zero already.
pub(crate) fn float_constant(ty: Type, number: f64) -> Option<Inst> {
    let (low, is_normal) = match ty {
        Type::F32 => ((number as f32).to_bits().into(), (number as f32).is_normal()),
        Type::F64 => (number.to_bits(), number.is_normal()),
        _ => return None,
    };
    (is_normal || number == 0.0).then_some(Inst::Float { low, high: 0 })
}

/// A `double` has more than twice a `float`'s precision, so rounding through it changes nothing.
pub(crate) fn float(op: BinaryOp, ty: Type, left: f64, right: f64) -> Option<Inst> {
    let result = match op {
        BinaryOp::FloatAdd => left + right,
        BinaryOp::FloatSub => left - right,
        BinaryOp::FloatMul => left * right,
        _ => left / right,
    };
    let underflows =
        result == 0.0 && matches!(op, BinaryOp::FloatMul | BinaryOp::FloatDiv) && left != 0.0 && right != 0.0;
    float_constant(ty, result).filter(|_| !underflows)
}

pub(crate) fn unary(op: UnaryOp, from: Type, to: Type, operand: Inst) -> Option<Inst> {
    use UnaryOp::*;
    let int = |number: i64| Some(Inst::Int(to.sign_extend(number)));
    let bits = |low: u64| Some(Inst::Float { low, high: 0 });
    match (operand, from) {
        (Inst::Int(number), _) => {
            let (unsigned, spare) = (from.zero_extend(number), 64 - from.bits());
            match op {
                SignExtend | Truncate => int(number),
                ZeroExtend => int(unsigned as i64),
                Bitcast => bits(unsigned),
                SignedToFloat if to == Type::F32 => float_constant(to, (number as f32).into()),
                SignedToFloat => float_constant(to, number as f64),
                ByteSwap => int((unsigned.swap_bytes() >> spare) as i64),
                LeadingZeros => int((unsigned.leading_zeros() - spare).into()),
                TrailingZeros => int(unsigned.trailing_zeros().min(from.bits()).into()),
                _ => None,
            }
        }
        (Inst::Float { low, .. }, Type::F32 | Type::F64) => {
            let (number, sign) = (as_float(operand, from)?, 1 << (from.bits() - 1));
            match op {
                Bitcast => int(low as i64),
                FloatNegate => bits(low ^ sign),
                FloatAbs => bits(low & !sign),
                FloatToFloat => float_constant(to, number),
                SquareRoot => float_constant(to, number.sqrt()),
                FloatToSigned if number.abs() < (1u64 << (to.bits() - 1)) as f64 => int(number as i64),
                _ => None,
            }
        }
        _ => None,
    }
}
