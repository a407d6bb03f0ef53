//! The SSE2 operations on vectors, lane by lane, as Intel's manual defines them.

use std::cmp::Ordering;

use lathe_ir::{BinaryOp, PackedOp, Type, UnaryOp};

use super::processor::{self, Extended};
use super::{floats, signed, unary};
use crate::code::mask;
use crate::memory::Datum;

fn lane(vector: u128, ty: Type, number: u32) -> u128 {
    vector >> (number * ty.bits()) & mask(ty)
}

/// The first `count` lanes come from `make`, and the rest from `rest`.
fn build(ty: Type, count: u32, rest: u128, make: impl Fn(u32) -> u128) -> u128 {
    (0..count)
        .fold(rest, |vector, at| vector & !(mask(ty) << (at * ty.bits())) | (make(at) & mask(ty)) << (at * ty.bits()))
}

fn whole(ty: Type, make: impl Fn(u32) -> u128) -> u128 {
    build(ty, 128 / ty.bits(), 0, make)
}

fn saturated(number: i128, ty: Type, is_signed: bool) -> u128 {
    let top = mask(ty) as i128;
    (if is_signed { number.clamp(!(top >> 1), top >> 1) } else { number.clamp(0, top) }) as u128
}

fn convert(op: UnaryOp, from: Type, to: Type, bits: u128) -> u128 {
    unary(op, from, to, Datum::known(bits)).bits
}

/// In the current rounding mode.
fn rounded(from: Type, to: Type, bits: u128) -> u128 {
    convert(
        UnaryOp::FloatToSigned,
        Type::F80,
        to,
        processor::extended(Extended::Round, processor::widen(from, bits), 0).0,
    )
}

pub(crate) fn packed(op: PackedOp, immediate: u8, a: u128, b: u128, result: Type) -> u128 {
    if op.is_integer() {
        on_integers(op, immediate.into(), a, b)
    } else {
        on_floats(op, immediate.into(), a, b, result)
    }
}

fn on_integers(op: PackedOp, immediate: u32, a: u128, b: u128) -> u128 {
    use {PackedOp::*, Type::*};
    // The last letter of most names gives the size of the lanes.
    let ty = match op.spelling().bytes().last() {
        Some(b'b') => I8,
        Some(b'w') => I16,
        Some(b'd') => I32,
        _ => I64,
    };
    let each = |make: &dyn Fn(u128, u128) -> u128| whole(ty, |at| make(lane(a, ty, at), lane(b, ty, at)));
    let each_signed = |make: &dyn Fn(i128, i128) -> u128| each(&|x, y| make(signed(x, ty), signed(y, ty)));
    let count = (b as u64).min(127) as u32;
    let pack = |from: Type, is_signed| {
        let half = 128 / from.bits();
        whole(ty, |at| saturated(signed(lane(if at < half { a } else { b }, from, at % half), from), ty, is_signed))
    };
    match op {
        Paddb | Paddw | Paddd | Paddq => each(&|x, y| x + y),
        Psubb | Psubw | Psubd | Psubq => each(&|x, y| x.wrapping_sub(y)),
        Paddsb | Paddsw => each_signed(&|x, y| saturated(x + y, ty, true)),
        Psubsb | Psubsw => each_signed(&|x, y| saturated(x - y, ty, true)),
        Paddusb | Paddusw => each(&|x, y| (x + y).min(mask(ty))),
        Psubusb | Psubusw => each(&u128::saturating_sub),
        Pmullw => each(&|x, y| x * y),
        Pmulhw => each_signed(&|x, y| ((x * y) >> 16) as u128),
        Pmulhuw => each(&|x, y| (x * y) >> 16),
        Pmuludq => each(&|x, y| (x & mask(I32)) * (y & mask(I32))),
        Pmaddwd => each(&|x, y| {
            (0..2).map(|at| signed(lane(x, I16, at), I16) * signed(lane(y, I16, at), I16)).sum::<i128>() as u128
        }),
        Psadbw => {
            whole(I64, |half| (0..8).map(|at| lane(a, I8, half * 8 + at).abs_diff(lane(b, I8, half * 8 + at))).sum())
        }
        Pavgb | Pavgw => each(&|x, y| (x + y).div_ceil(2)),
        Pminub => each(&u128::min),
        Pmaxub => each(&u128::max),
        Pminsw => each_signed(&|x, y| x.min(y) as u128),
        Pmaxsw => each_signed(&|x, y| x.max(y) as u128),
        Pand => a & b,
        Pandn => !a & b,
        Por => a | b,
        Pxor => a ^ b,
        Pcmpeqb | Pcmpeqw | Pcmpeqd => each(&|x, y| u128::from(x == y).wrapping_neg()),
        Pcmpgtb | Pcmpgtw | Pcmpgtd => each_signed(&|x, y| u128::from(x > y).wrapping_neg()),
        Packsswb => pack(I16, true),
        Packuswb => pack(I16, false),
        Packssdw => pack(I32, true),
        Punpcklbw | Punpckhbw => interleave(I8, op == Punpckhbw, a, b),
        Punpcklwd | Punpckhwd => interleave(I16, op == Punpckhwd, a, b),
        Punpckldq | Punpckhdq => interleave(I32, op == Punpckhdq, a, b),
        Punpcklqdq | Punpckhqdq => interleave(I64, op == Punpckhqdq, a, b),
        Psllw | Pslld | Psllq => each(&|x, _| x << count),
        Psrlw | Psrld | Psrlq => each(&|x, _| x >> count),
        Psraw | Psrad => each_signed(&|x, _| (x >> count) as u128),
        Pslldq => a.checked_shl(8 * immediate).unwrap_or(0),
        Psrldq => a.checked_shr(8 * immediate).unwrap_or(0),
        Pinsrw => whole(I16, |at| if at == immediate % 8 { b } else { lane(a, I16, at) }),
        Pextrw => lane(a, I16, immediate % 8),
        Pshufd => whole(I32, |at| lane(a, I32, immediate >> (2 * at) & 3)),
        Pshuflw | Pshufhw => {
            let first = if op == Pshufhw { 4 } else { 0 };
            whole(I16, |at| lane(a, I16, if at & 4 == first { first + (immediate >> (2 * (at % 4)) & 3) } else { at }))
        }
        _ => sign_bits(I8, a),
    }
}

fn interleave(ty: Type, is_upper: bool, a: u128, b: u128) -> u128 {
    whole(ty, |at| lane([a, b][at as usize % 2], ty, at / 2 + if is_upper { 64 / ty.bits() } else { 0 }))
}

fn sign_bits(ty: Type, vector: u128) -> u128 {
    (0..128 / ty.bits()).map(|at| lane(vector, ty, at) >> (ty.bits() - 1) << at).sum()
}

fn on_floats(op: PackedOp, immediate: u32, a: u128, b: u128, result: Type) -> u128 {
    use {PackedOp::*, Type::*, UnaryOp::*};
    // Most names end in `ps`, `pd`, `ss` or `sd`: packed or scalar, of single or double precision.
    let name = op.spelling();
    let ty = if name.ends_with('d') { F64 } else { F32 };
    let count = if name[..name.len() - 1].ends_with('s') { 1 } else { 128 / ty.bits() };
    let each = |make: &dyn Fn(u128, u128) -> u128| build(ty, count, a, |at| make(lane(a, ty, at), lane(b, ty, at)));
    let arithmetic = |op| each(&|x, y| floats::binary(op, ty, x, y));
    let reciprocal = |x| floats::binary(BinaryOp::FloatDiv, F32, 1f32.to_bits().into(), x);
    let converted = |from: Type, to: Type, make: &dyn Fn(u128) -> u128| {
        build(to, 128 / from.bits().max(to.bits()), 0, |at| make(lane(a, from, at)))
    };
    let cast = |op, from, to| converted(from, to, &|x| convert(op, from, to, x));
    let source = if name.contains("sd2") || name.contains("pd2") { F64 } else { F32 };
    match op {
        Addps | Addpd | Addss | Addsd => arithmetic(BinaryOp::FloatAdd),
        Subps | Subpd | Subss | Subsd => arithmetic(BinaryOp::FloatSub),
        Mulps | Mulpd | Mulss | Mulsd => arithmetic(BinaryOp::FloatMul),
        Divps | Divpd | Divss | Divsd => arithmetic(BinaryOp::FloatDiv),
        Minps | Minpd | Minss | Minsd => {
            each(&|x, y| if floats::order(ty, x, y) == Some(Ordering::Less) { x } else { y })
        }
        Maxps | Maxpd | Maxss | Maxsd => {
            each(&|x, y| if floats::order(ty, x, y) == Some(Ordering::Greater) { x } else { y })
        }
        Sqrtps | Sqrtpd | Sqrtss | Sqrtsd => each(&|_, y| floats::square_root(ty, y)),
        // The manual only bounds the error of these two.
        Rcpps | Rcpss => each(&|_, y| reciprocal(y)),
        Rsqrtps | Rsqrtss => each(&|_, y| reciprocal(floats::square_root(ty, y))),
        Cmpps | Cmppd | Cmpss | Cmpsd => each(&|x, y| {
            let order = floats::order(ty, x, y);
            let tests = [Ordering::is_eq, Ordering::is_lt, Ordering::is_le].map(|test| order.is_some_and(test));
            u128::from(tests.get(immediate as usize % 4).copied().unwrap_or(order.is_none()) != (immediate & 4 != 0))
                .wrapping_neg()
        }),
        Movss | Movsd => each(&|_, y| y),
        Movq => lane(a, I64, 0),
        Movlhps => interleave(I64, false, a, b),
        Movhlps => interleave(I64, true, b, a),
        Unpcklps | Unpcklpd | Unpckhps | Unpckhpd => interleave(ty, name.starts_with("unpckh"), a, b),
        Shufps => whole(F32, |at| lane(if at < 2 { a } else { b }, F32, immediate >> (2 * at) & 3)),
        Shufpd => whole(F64, |at| lane(if at < 1 { a } else { b }, F64, immediate >> at & 1)),
        Movmskps | Movmskpd => sign_bits(ty, a),
        Cvtss2sd | Cvtsd2ss => build(ty, 1, a, |_| convert(FloatToFloat, source, ty, lane(b, source, 0))),
        Cvtps2pd | Cvtpd2ps => cast(FloatToFloat, source, ty),
        Cvtdq2ps | Cvtdq2pd => cast(SignedToFloat, I32, ty),
        Cvttps2dq | Cvttpd2dq => cast(FloatToSigned, source, I32),
        Cvtps2dq | Cvtpd2dq => converted(source, I32, &|x| rounded(source, I32, x)),
        Cvtss2si | Cvtsd2si => rounded(source, result, lane(a, source, 0)),
        _ => convert(FloatToSigned, source, result, lane(a, source, 0)),
    }
}
