//! Counts, reverses and rotates the bits of an integer.

use lathe_ir::BinaryOp::*;
use lathe_ir::{Condition, UnaryOp};

use super::*;
use crate::types::container;

impl Translator<'_, '_> {
    /// `op` counts ones, leading zeros or trailing zeros. `may_be_zero` is false if zero needs no answer.
    pub(super) fn count_bits(&mut self, op: UnaryOp, operand: &Operand, may_be_zero: bool) -> Operand {
        let bits = operand.ty.bits();
        let mut words =
            if bits <= 64 { smallvec::smallvec![self.promoted(operand, false)] } else { self.limbs(operand) };
        let ty = self.builder.ty(words[0]);
        let spare = i64::from(ty.bits() * words.len() as u32 - bits);
        // The word that decides comes last.
        if op == UnaryOp::TrailingZeros {
            words.reverse();
        }
        let mut count = may_be_zero.then(|| self.builder.int(ty, bits.into())).filter(|_| op != UnaryOp::CountOnes);
        for (before, &word) in (0..words.len() as i64).rev().zip(&words) {
            let own = self.builder.unary(op, ty, word);
            count = Some(if op == UnaryOp::CountOnes {
                count.map_or(own, |count| self.builder.binary(Add, count, own))
            } else {
                let own = self.with_number(Add, own, 64 * before - if op == UnaryOp::LeadingZeros { spare } else { 0 });
                count.map_or(own, |otherwise| {
                    let zero = self.builder.int(ty, 0);
                    let has_bits = self.builder.compare(Condition::NotEqual, word, zero);
                    self.builder.select(has_bits, own, otherwise)
                })
            });
        }
        self.resize(&Operand::new(Type::int(ty.bits()), count.unwrap_or(words[0])), bits, false)
    }

    /// Reverses the order of the bytes, and with `reverses_bits` of the bits in each.
    pub(super) fn reverse(&mut self, operand: &Operand, reverses_bits: bool) -> Operand {
        let bits = operand.ty.bits();
        if bits > 128 {
            return self.refuse(format!("reversing an 'i{bits}'"), &operand.ty);
        }
        let ty = container(bits.max(16));
        let mut whole = self.resize(operand, ty.bits(), false);
        whole.parts[0] = self.builder.unary(UnaryOp::ByteSwap, ty, whole.parts[0]);
        for (distance, pattern) in [(4, 0x0f), (2, 0x33), (1, 0x55)].into_iter().filter(|_| reverses_bits) {
            let mask = self.repeated_pattern(&whole.ty, &[u64::from_le_bytes([pattern; 8]); 2]);
            let (low, high) = (self.binary(And, &whole, &mask), self.binary_with(UnsignedShiftRight, &whole, distance));
            let (low, high) = (self.binary_with(ShiftLeft, &low, distance), self.binary(And, &high, &mask));
            whole = self.binary(Or, &low, &high);
        }
        let result = self.binary_with(UnsignedShiftRight, &whole, (ty.bits() - bits).into());
        self.resize(&result, bits, false)
    }

    /// Shifts `high` and `low` as one number, and keeps the half that the bits move into.
    pub(super) fn funnel(&mut self, [high, low, count]: [&Operand; 3], goes_left: bool) -> Operand {
        let (ty, bits) = (&high.ty, i64::from(high.ty.lane_bits()));
        if high.parts == low.parts && matches!((ty, bits), (Type::Scalar(_), 8 | 16 | 32 | 64)) {
            let (zero, count) = (self.builder.int(ir::Type::I32, 0), self.refit(count.parts[0], ir::Type::I32, false));
            let count = if goes_left { count } else { self.builder.binary(Sub, zero, count) };
            return Operand::new(ty.clone(), self.builder.binary(RotateLeft, high.parts[0], count));
        }
        let count = match bits.count_ones() {
            1 => self.binary_with(And, count, bits - 1),
            _ => self.binary_with(UnsignedRem, count, bits),
        };
        let (kept, entering, along, against) = if goes_left {
            (high, low, ShiftLeft, UnsignedShiftRight)
        } else {
            (low, high, UnsignedShiftRight, ShiftLeft)
        };
        // Two steps, because one by the whole width has no result.
        let most = self.number(ty, bits - 1);
        let (rest, entering) = (self.binary(Sub, &most, &count), self.binary_with(against, entering, 1));
        let (kept, entering) = (self.binary(along, kept, &count), self.binary(against, &entering, &rest));
        self.binary(Or, &kept, &entering)
    }
}
