//! Conversions of unsigned numbers, and counting bits, without branches.

use lathe_ir::BinaryOp::*;
use lathe_ir::UnaryOp::*;
use lathe_ir::{Condition, Inst, Type, Value};

use crate::emitter::Emitter;

const TWO_TO_THE_63: f32 = (1u64 << 63) as f32;

pub(super) fn unsigned_to_float(out: &mut Emitter, ty: Type, operand: Value) -> Value {
    if out.function.ty(operand) != Type::I64 {
        let wide = out.unary(ZeroExtend, Type::I64, operand);
        return out.unary(SignedToFloat, ty, wide);
    }
    let is_large = out.compare_with(Condition::SignedLess, operand, 0);
    if ty == Type::F80 {
        let signed = out.unary(SignedToFloat, ty, operand);
        let correction = choose_float(out, ty, is_large, 2.0 * TWO_TO_THE_63, 0.0);
        return out.binary(FloatAdd, signed, correction);
    }
    // The bit that halving drops is kept, so that the one rounding goes the right way.
    let (half, lowest) = (out.binary_with(UnsignedShiftRight, operand, 1), out.binary_with(And, operand, 1));
    let half = out.binary(Or, half, lowest);
    let small = out.select(is_large, half, operand);
    let converted = out.unary(SignedToFloat, ty, small);
    let doubled = out.binary(FloatAdd, converted, converted);
    out.select(is_large, doubled, converted)
}

pub(super) fn float_to_unsigned(out: &mut Emitter, ty: Type, operand: Value) -> Value {
    if ty != Type::I64 {
        let wide = out.unary(FloatToSigned, Type::I64, operand);
        return out.unary(Truncate, ty, wide);
    }
    let from = out.function.ty(operand);
    let limit = out.function.constant(Inst::Float { low: TWO_TO_THE_63.to_bits().into(), high: 0 }, Type::F32);
    let limit = widen_float(out, from, limit);
    let is_large = out.compare(Condition::FloatGreaterEqual, operand, limit);
    let excess = choose_float(out, from, is_large, TWO_TO_THE_63, 0.0);
    let small = out.binary(FloatSub, operand, excess);
    let converted = out.unary(FloatToSigned, ty, small);
    let top = out.unary(ZeroExtend, ty, is_large);
    let top = out.binary_with(ShiftLeft, top, 63);
    out.binary(Xor, converted, top)
}

fn choose_float(out: &mut Emitter, ty: Type, condition: Value, if_true: f32, if_false: f32) -> Value {
    let [if_true, if_false] = [if_true, if_false].map(|number| out.function.int(Type::I32, number.to_bits().into()));
    let bits = out.select(condition, if_true, if_false);
    let single = out.unary(Bitcast, Type::F32, bits);
    widen_float(out, ty, single)
}

fn widen_float(out: &mut Emitter, ty: Type, single: Value) -> Value {
    if ty == Type::F32 { single } else { out.unary(FloatToFloat, ty, single) }
}

/// Adds neighbouring fields of 1, 2 and 4 bits, then all the bytes with one multiplication.
pub(super) fn count_ones(out: &mut Emitter, ty: Type, operand: Value) -> Value {
    let every_byte = |byte: u8| i64::from_le_bytes([byte; 8]);
    let odd = out.binary_with(UnsignedShiftRight, operand, 1);
    let odd = out.binary_with(And, odd, every_byte(0x55));
    let pairs = out.binary(Sub, operand, odd);
    let upper = out.binary_with(UnsignedShiftRight, pairs, 2);
    let [lower, upper] = [pairs, upper].map(|half| out.binary_with(And, half, every_byte(0x33)));
    let nibbles = out.binary(Add, lower, upper);
    let upper = out.binary_with(UnsignedShiftRight, nibbles, 4);
    let bytes = out.binary(Add, nibbles, upper);
    let bytes = out.binary_with(And, bytes, every_byte(0x0f));
    let sum = out.binary_with(Mul, bytes, every_byte(1));
    out.binary_with(UnsignedShiftRight, sum, i64::from(ty.bits()) - 8)
}
