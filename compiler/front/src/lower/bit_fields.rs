//! Bit-fields, and integers of odd sizes: a unit of bytes is loaded or stored, and shifts and masks do the rest.

use lathe_ir::{self as ir, Access, AliasClass, BinaryOp, Value};

use super::{Lowering, Place, integer_type};
use crate::types::{BitField, Type};

fn low_bits(count: u32) -> i128 {
    (u128::MAX >> (128 - count)) as i128
}

impl Lowering<'_, '_> {
    /// Takes a bit-field out of its unit and extends it to `ty`.
    pub(super) fn extract(&mut self, unit: Value, bits: BitField, ty: Type) -> Value {
        let working = self.working_type(self.builder.ty(unit));
        let unit = self.resize(unit, working, false);
        let (shift, width, signed) = (u32::from(bits.shift), u32::from(bits.width), self.types.is_signed(ty));
        let field = if signed {
            let raised = self.shift(BinaryOp::ShiftLeft, unit, working.bits() - shift - width);
            self.shift(BinaryOp::SignedShiftRight, raised, working.bits() - width)
        } else {
            let lowered = self.shift(BinaryOp::UnsignedShiftRight, unit, shift);
            self.mask(lowered, low_bits(width))
        };
        self.resize(field, self.scalar_type(ty), signed)
    }

    pub(super) fn store_bit_field(&mut self, place: Place, bits: BitField, value: Value) {
        let size = u64::from(bits.unit_size);
        let working = self.working_type(integer_type(size));
        let value = self.resize(value, working, false);
        let value = self.mask(value, low_bits(u32::from(bits.width)));
        let value = self.shift(BinaryOp::ShiftLeft, value, u32::from(bits.shift));
        let unit = self.load_bytes(place, size);
        let unit = self.resize(unit, working, false);
        let others = self.mask(unit, !(low_bits(u32::from(bits.width)) << bits.shift));
        let unit = self.builder.binary(BinaryOp::Or, others, value);
        self.store_bytes(place, size, unit);
    }

    pub(super) fn shift(&mut self, op: BinaryOp, value: Value, count: u32) -> Value {
        if count == 0 {
            return value;
        }
        let count = self.builder.int(ir::Type::I32, i64::from(count));
        self.builder.binary(op, value, count)
    }

    fn mask(&mut self, value: Value, mask: i128) -> Value {
        let mask = self.integer(self.builder.ty(value), mask);
        self.builder.binary(BinaryOp::And, value, mask)
    }

    /// Reads exactly `size` bytes as an unsigned integer, in pieces if no one load has that size.
    pub(super) fn load_bytes(&mut self, place: Place, size: u64) -> Value {
        let access = Access { class: AliasClass::Any, volatile: place.ty.is_volatile() };
        let first = 1 << size.ilog2();
        let low = self.builder.load(integer_type(first), place.address, place.offset, access);
        if first == size {
            return low;
        }
        let high = self.load_bytes(Place { offset: place.offset + first as i32, ..place }, size - first);
        let (low, high) = (self.resize(low, integer_type(size), false), self.resize(high, integer_type(size), false));
        let high = self.shift(BinaryOp::ShiftLeft, high, first as u32 * 8);
        self.builder.binary(BinaryOp::Or, low, high)
    }

    /// Writes the low `size` bytes of an integer.
    pub(super) fn store_bytes(&mut self, place: Place, size: u64, value: Value) {
        let access = Access { class: AliasClass::Any, volatile: place.ty.is_volatile() };
        let first = 1 << size.ilog2();
        let low = self.resize(value, integer_type(first), false);
        self.builder.store(place.address, place.offset, low, access);
        if first < size {
            let high = self.shift(BinaryOp::UnsignedShiftRight, value, first as u32 * 8);
            self.store_bytes(Place { offset: place.offset + first as i32, ..place }, size - first, high);
        }
    }
}
