//! C23's `_BitInt(N)`.
//!
//! Such a type is a standard integer type, its *container*, of which only the low bits count. To the rest of
//! the front end it is that integer type, except that it is never promoted and its values wrap sooner.

use super::{IntegerKind, Type, TypeKind, Types};

/// `BITINT_MAXWIDTH`.
pub(crate) const WIDEST_BIT_PRECISE: u32 = 128;

impl Types {
    /// The width is from 1 to [`WIDEST_BIT_PRECISE`]. ABI 3.1.2 aligns none to more than eight bytes.
    pub(crate) fn bit_precise(&mut self, width: u32, signed: bool) -> Type {
        if let Some(&ty) = self.bit_precise_types.get(&(width, signed)) {
            return ty;
        }
        let size = width.div_ceil(8).next_power_of_two();
        let container = IntegerKind::of_size(u64::from(size), signed).unwrap_or(IntegerKind::Int128);
        let ty = self.add(TypeKind::Integer(container), Some(u64::from(size)), size.min(8));
        self.entries[ty.index()].integer = Some(container);
        self.entries[ty.index()].precision = width as u8;
        self.bit_precise_types.insert((width, signed), ty);
        ty
    }

    #[inline]
    pub(crate) fn is_bit_precise(&self, ty: Type) -> bool {
        self.entry(ty).precision != 0
    }

    /// The number of value and sign bits of an integer type. A pointer has 64.
    #[inline]
    pub(crate) fn width(&self, ty: Type) -> u32 {
        match self.entry(ty).precision {
            0 => self.as_integer(ty).map_or(64, IntegerKind::width),
            width => u32::from(width),
        }
    }

    /// Reduces `value` to the range of an integer or pointer type. A 128-bit unsigned value keeps its bits.
    #[inline]
    pub(crate) fn wrap(&self, ty: Type, value: i128) -> i128 {
        let kind = self.as_integer(ty).unwrap_or(IntegerKind::UnsignedLong);
        match 128 - self.entry(ty).precision {
            128 => kind.wrap(value),
            spare if kind.is_signed() => value << spare >> spare,
            spare => ((value as u128) << spare >> spare) as i128,
        }
    }

    /// The common type of two integer types of which one is bit-precise. The wider has the greater rank, and
    /// of two as wide, the standard one (C23 6.3.1.1p1).
    pub(super) fn common_of_bit_precise(&self, left: Type, right: Type) -> Type {
        let rank = |ty| (self.width(ty), !self.is_bit_precise(ty), !self.is_signed(ty));
        let (low, high) = if rank(left) < rank(right) { (left, right) } else { (right, left) };
        match self.as_integer(high) {
            Some(kind) if !self.is_bit_precise(high) && !self.is_signed(low) && self.width(low) == kind.width() => {
                Type::integer(kind.unsigned())
            }
            _ => high,
        }
    }
}
