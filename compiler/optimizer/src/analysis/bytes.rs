//! Follows whole bytes through shifts, masks, conversions and unions, back to the one value that they come from.

use lathe_ir::{BinaryOp, Function, Inst, Type, UnaryOp, Value};
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Byte {
    Zero,
    /// The source's byte of this number. If the source is a load, it may be a neighbour in memory.
    At(i8),
    Unknown,
}

/// A value's bytes, the lowest first. Those beyond its type are zero.
#[derive(Clone, Copy)]
pub(crate) struct Bytes {
    pub source: Value,
    pub bytes: [Byte; 8],
}

/// Consecutive bytes of a source.
pub(crate) struct Stretch {
    pub first: i8,
    pub ty: Type,
    pub is_reversed: bool,
}

impl Stretch {
    /// `None` unless `bytes` count up or down, and fill an integer.
    pub fn of(bytes: &[Byte]) -> Option<Stretch> {
        let (&Byte::At(low), &Byte::At(high)) = (bytes.first()?, bytes.last()?) else { return None };
        let step = if low < high { 1 } else { -1 };
        let counts = (0..).zip(bytes).all(|(n, &byte)| low.checked_add(step * n).map(Byte::At) == Some(byte));
        let ty = Type::integer(bytes.len() as u32).filter(|_| counts)?;
        Some(Stretch { first: low.min(high), ty, is_reversed: high < low })
    }

    pub fn lies_within(&self, ty: Type) -> bool {
        u32::try_from(self.first).is_ok_and(|first| first + self.ty.bytes() <= ty.bytes())
    }
}

/// Must be shown each instruction before its uses.
#[derive(Default)]
pub(crate) struct Tracer(FxHashMap<Value, Bytes>);

impl Bytes {
    fn rearranged(self, ty: Type, byte_at: impl Fn(usize) -> Byte) -> Bytes {
        Bytes { bytes: std::array::from_fn(|n| if n < ty.bytes() as usize { byte_at(n) } else { Byte::Zero }), ..self }
    }
}

impl Tracer {
    pub fn bytes(&self, function: &Function, value: Value) -> Bytes {
        use UnaryOp::*;
        let ty = function.ty(value);
        match function.inst(value) {
            Inst::Unary { op: op @ (ZeroExtend | SignExtend | Truncate), operand } => {
                let (inner, size) = (self.traced(function, operand), function.ty(operand).bytes() as usize);
                inner.rearranged(ty, |n| if op == SignExtend && n >= size { Byte::Unknown } else { inner.bytes[n] })
            }
            _ => self.traced(function, value),
        }
    }

    fn traced(&self, function: &Function, value: Value) -> Bytes {
        let own =
            || Bytes { source: value, bytes: [Byte::Zero; 8] }.rearranged(function.ty(value), |n| Byte::At(n as i8));
        self.0.get(&value).copied().unwrap_or_else(own)
    }

    /// Returns the bytes of `value` if it unites two others. `distance` tells how far the second of two sources lies
    /// in memory after the first, if both can be read as one.
    pub fn trace(
        &mut self,
        function: &Function,
        value: Value,
        distance: impl Fn(Value, Value) -> Option<i8>,
    ) -> Option<Bytes> {
        let Inst::Binary { op, left, right, .. } = function.inst(value) else { return None };
        if let Some(number) = function.as_int(right) {
            self.0.insert(value, self.moved(function, op, left, number)?);
            return None;
        }
        let is_traced =
            |operand| matches!(function.inst(operand), Inst::Binary { .. }) && self.0.contains_key(&operand);
        if !matches!(op, BinaryOp::Or | BinaryOp::Xor | BinaryOp::Add) || !(is_traced(left) || is_traced(right)) {
            return None;
        }
        let (mut united, other) = (self.bytes(function, left), self.bytes(function, right));
        let shift = if united.source == other.source { 0 } else { distance(united.source, other.source)? };
        for (byte, added) in united.bytes.iter_mut().zip(other.bytes) {
            *byte = match (*byte, added) {
                (kept, Byte::Zero) => kept,
                (Byte::Zero, Byte::At(number)) => Byte::At(number.checked_add(shift)?),
                _ => return None,
            };
        }
        self.0.insert(value, united);
        Some(united)
    }

    fn moved(&self, function: &Function, op: BinaryOp, operand: Value, number: i64) -> Option<Bytes> {
        use BinaryOp::*;
        let (ty, mask) = (function.ty(operand), number.to_le_bytes());
        let (size, count) = (ty.bytes() as usize, number as usize / 8);
        let moves_bytes = op.is_shift() && number % 8 == 0 && count < size;
        if !(moves_bytes || op == And && mask.iter().all(|&byte| byte == 0 || byte == 0xff)) {
            return None;
        }
        let old = self.bytes(function, operand);
        Some(old.rearranged(ty, |n| match op {
            And if mask[n] != 0 => old.bytes[n],
            ShiftLeft if n >= count => old.bytes[n - count],
            RotateLeft => old.bytes[(n + size - count) % size],
            UnsignedShiftRight | SignedShiftRight if n + count < size => old.bytes[n + count],
            SignedShiftRight => Byte::Unknown,
            _ => Byte::Zero,
        }))
    }
}
