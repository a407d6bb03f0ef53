//! What each operation makes of its operands' bits, and of their shadows.
//!
//! Operations that only move or mask bits carry the shadow exactly. For the others, one uninitialised bit in an
//! operand spoils the whole result.

mod floats;
mod lanes;
pub(crate) mod processor;

use lathe_ir::{BinaryOp, Condition, Type, UnaryOp};

pub(crate) use self::lanes::packed;
use crate::code::mask;
use crate::fault::{Checked, Fault};
use crate::memory::Datum;

#[inline]
fn signed(bits: u128, ty: Type) -> i128 {
    let sign = mask(ty) ^ mask(ty) >> 1;
    (bits ^ sign).wrapping_sub(sign) as i128
}

#[inline]
fn spoiled(bits: u128, undefined: u128, ty: Type) -> Datum {
    Datum { bits, undefined: if undefined != 0 { u128::MAX } else { 0 } }.masked(mask(ty))
}

fn type_name(ty: Type) -> &'static str {
    match ty {
        Type::I64 => "long",
        Type::I128 => "__int128",
        _ => "int",
    }
}

#[cold]
fn overflow(sign: &str, ty: Type, left: Datum, right: Datum) -> Box<Fault> {
    if left.undefined | right.undefined != 0 {
        return Fault::uninitialised(None);
    }
    let (left, right, name) = (signed(left.bits, ty), signed(right.bits, ty), type_name(ty));
    Fault::other(format!("signed integer overflow: {left} {sign} {right} cannot be represented in type '{name}'"))
}

/// With `is_checked`, signed overflow and an uninitialised operand are faults.
#[inline(always)]
pub(crate) fn binary(op: BinaryOp, ty: Type, is_checked: bool, left: Datum, right: Datum) -> Checked<Datum> {
    let (a, b, undefined) = (left.bits, right.bits, left.undefined | right.undefined);
    let exact = |sign, compute: fn(i128, i128) -> Option<i128>| {
        let result = compute(signed(a, ty), signed(b, ty))
            .filter(|&it| signed(it as u128 & mask(ty), ty) == it && undefined == 0);
        result.map(|it| it as u128).ok_or_else(|| overflow(sign, ty, left, right))
    };
    let bits = match op {
        BinaryOp::Add if is_checked => exact("+", i128::checked_add)?,
        BinaryOp::Sub if is_checked => exact("-", i128::checked_sub)?,
        BinaryOp::Mul if is_checked => exact("*", i128::checked_mul)?,
        BinaryOp::Add | BinaryOp::PtrAdd => a.wrapping_add(b),
        BinaryOp::Sub => a.wrapping_sub(b),
        BinaryOp::Mul => a.wrapping_mul(b),
        BinaryOp::And => {
            return Ok(Datum { bits: a & b, undefined: undefined & (a | left.undefined) & (b | right.undefined) });
        }
        BinaryOp::Or => {
            return Ok(Datum { bits: a | b, undefined: undefined & (!a | left.undefined) & (!b | right.undefined) });
        }
        BinaryOp::Xor => return Ok(Datum { bits: a ^ b, undefined }),
        _ if op.is_shift() => {
            // The front end has checked the count where C requires it.
            let count = right.used()? as u32 & (ty.bits() - 1);
            return Ok(Datum { bits: shift(op, ty, a, count), undefined: shift(op, ty, left.undefined, count) }
                .masked(mask(ty)));
        }
        _ if op.is_division() => divide(op, ty, left, right)?,
        BinaryOp::SignedMulHigh => ((signed(a, ty) * signed(b, ty)) >> 64) as u128,
        BinaryOp::UnsignedMulHigh => (a * b) >> 64,
        _ => floats::binary(op, ty, a, b),
    };
    Ok(spoiled(bits, undefined, ty))
}

#[inline]
fn shift(op: BinaryOp, ty: Type, bits: u128, count: u32) -> u128 {
    match op {
        BinaryOp::ShiftLeft => bits << count,
        BinaryOp::UnsignedShiftRight => bits >> count,
        BinaryOp::SignedShiftRight => (signed(bits, ty) >> count) as u128,
        _ => bits << count | bits >> (ty.bits() - count),
    }
}

fn divide(op: BinaryOp, ty: Type, left: Datum, right: Datum) -> Checked<u128> {
    right.used()?;
    let (a, b) = (signed(left.bits, ty), signed(right.bits, ty));
    let overflows = b == -1 && left.bits == mask(ty) ^ mask(ty) >> 1;
    Ok(match op {
        _ if b == 0 => return Err(Fault::other("division by zero")),
        BinaryOp::UnsignedDiv => left.bits / right.bits,
        BinaryOp::UnsignedRem => left.bits % right.bits,
        _ if overflows => return Err(overflow(if op == BinaryOp::SignedDiv { "/" } else { "%" }, ty, left, right)),
        BinaryOp::SignedDiv => (a / b) as u128,
        _ => (a % b) as u128,
    })
}

#[inline(always)]
pub(crate) fn compare(condition: Condition, ty: Type, left: Datum, right: Datum) -> Datum {
    use Condition::*;
    let (a, b, mut undefined) = (left.bits, right.bits, left.undefined | right.undefined);
    let holds = match condition {
        Equal | NotEqual => {
            // One initialised bit that differs settles it.
            undefined = if (a ^ b) & !undefined != 0 { 0 } else { undefined };
            (a == b) == (condition == Equal)
        }
        SignedLess => signed(a, ty) < signed(b, ty),
        SignedLessEqual => signed(a, ty) <= signed(b, ty),
        SignedGreater => signed(a, ty) > signed(b, ty),
        SignedGreaterEqual => signed(a, ty) >= signed(b, ty),
        UnsignedLess => a < b,
        UnsignedLessEqual => a <= b,
        UnsignedGreater => a > b,
        UnsignedGreaterEqual => a >= b,
        _ => floats::compare(condition, ty, a, b),
    };
    Datum { bits: holds.into(), undefined: (undefined != 0).into() }
}

#[inline]
pub(crate) fn unary(op: UnaryOp, from: Type, to: Type, operand: Datum) -> Datum {
    use UnaryOp::*;
    let Datum { bits, undefined } = operand;
    let (sign, spare) = (mask(from) ^ mask(from) >> 1, 128 - from.bits());
    let result = match op {
        ZeroExtend | Truncate | Bitcast | FirstLane | ToVector => return operand.masked(mask(to)),
        SignExtend => {
            return Datum { bits: signed(bits, from) as u128, undefined: signed(undefined, from) as u128 }
                .masked(mask(to));
        }
        ByteSwap => return Datum { bits: bits.swap_bytes() >> spare, undefined: undefined.swap_bytes() >> spare },
        IsConstant => return Datum::default(),
        LeadingZeros => (bits.leading_zeros() - spare).into(),
        TrailingZeros => bits.trailing_zeros().min(from.bits()).into(),
        CountOnes => bits.count_ones().into(),
        FloatNegate => bits ^ sign,
        FloatAbs => bits & !sign,
        SquareRoot => floats::square_root(from, bits),
        SignedToFloat => floats::from_integer(signed(bits, from) < 0, signed(bits, from).unsigned_abs(), to),
        UnsignedToFloat => floats::from_integer(false, bits, to),
        FloatToSigned | FloatToUnsigned => floats::to_integer(from, bits, to, op == FloatToSigned),
        FloatToFloat => processor::narrow(to, processor::widen(from, bits)),
    };
    spoiled(result, undefined, to)
}
