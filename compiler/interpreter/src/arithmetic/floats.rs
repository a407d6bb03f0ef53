//! Floating-point operations on bit patterns. The processor does them, so its rounding mode and flags apply.

use std::cmp::Ordering;

use lathe_ir::{BinaryOp, Condition, Type};

use super::processor::{self, Extended};

const EXPONENT_BIAS: i32 = 16383;

/// Evaluates `$body` with the operands as `f32`s or `f64`s.
macro_rules! in_type {
    ($ty:expr, [$($operand:ident),*] => $body:expr) => {
        if $ty == Type::F32 {
            $(let $operand = f32::from_bits($operand as u32);)*
            $body
        } else {
            $(let $operand = f64::from_bits($operand as u64);)*
            $body
        }
    };
}

pub(crate) fn binary(op: BinaryOp, ty: Type, a: u128, b: u128) -> u128 {
    let operation = match op {
        BinaryOp::FloatAdd => Extended::Add,
        BinaryOp::FloatSub => Extended::Subtract,
        BinaryOp::FloatMul => Extended::Multiply,
        _ => Extended::Divide,
    };
    match operation {
        _ if ty == Type::F80 => processor::extended(operation, a, b).0,
        Extended::Add => in_type!(ty, [a, b] => (a + b).to_bits().into()),
        Extended::Subtract => in_type!(ty, [a, b] => (a - b).to_bits().into()),
        Extended::Multiply => in_type!(ty, [a, b] => (a * b).to_bits().into()),
        _ => in_type!(ty, [a, b] => (a / b).to_bits().into()),
    }
}

pub(crate) fn square_root(ty: Type, bits: u128) -> u128 {
    match ty {
        Type::F80 => processor::extended(Extended::SquareRoot, bits, 0).0,
        _ => in_type!(ty, [bits] => bits.sqrt().to_bits().into()),
    }
}

pub(crate) fn order(ty: Type, a: u128, b: u128) -> Option<Ordering> {
    processor::order(processor::widen(ty, a), processor::widen(ty, b))
}

pub(crate) fn compare(condition: Condition, ty: Type, a: u128, b: u128) -> bool {
    let order = order(ty, a, b);
    match condition {
        Condition::FloatEqual => order == Some(Ordering::Equal),
        Condition::FloatNotEqual => order != Some(Ordering::Equal),
        Condition::FloatLess => order == Some(Ordering::Less),
        Condition::FloatLessEqual => order.is_some_and(Ordering::is_le),
        Condition::FloatGreater => order == Some(Ordering::Greater),
        Condition::FloatGreaterEqual => order.is_some_and(Ordering::is_ge),
        _ => order.is_none(),
    }
}

/// `significand` times two to the `scale`, exactly, as an `F80`.
fn extended(is_negative: bool, significand: u64, scale: i32) -> u128 {
    let shift = significand.leading_zeros();
    let exponent = if significand == 0 { 0 } else { EXPONENT_BIAS + 63 + scale - shift as i32 };
    u128::from(is_negative) << 79 | (exponent as u128) << 64 | u128::from(significand.wrapping_shl(shift))
}

/// Rounds once: the low bits of a wide number either go in an exact term, or matter only as being zero or not.
pub(crate) fn from_integer(is_negative: bool, magnitude: u128, to: Type) -> u128 {
    let scale = 64u32.saturating_sub(magnitude.leading_zeros());
    let (high, low) = ((magnitude >> scale) as u64, (magnitude & ((1 << scale) - 1)) as u64);
    match to {
        Type::F80 if low != 0 => {
            binary(BinaryOp::FloatAdd, to, extended(is_negative, high, scale as i32), extended(is_negative, low, 0))
        }
        _ => processor::narrow(to, extended(is_negative, high | u64::from(low != 0), scale as i32)),
    }
}

/// Truncates. Out of range, a signed result is the least number, as the processor has it.
pub(crate) fn to_integer(from: Type, bits: u128, to: Type, is_signed: bool) -> u128 {
    let wide = processor::widen(from, bits);
    let (significand, exponent) = (u128::from(wide as u64), (wide >> 64) as i32 % 0x8000 - EXPONENT_BIAS);
    let magnitude = match exponent {
        ..0 => 0,
        _ if exponent >= to.bits() as i32 - i32::from(is_signed) => return 1 << (to.bits() - 1),
        0..64 => significand >> (63 - exponent),
        _ => significand << (exponent - 63),
    };
    if wide >> 79 == 1 { magnitude.wrapping_neg() } else { magnitude }
}
