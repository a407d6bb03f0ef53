//! The integer and floating types of x86-64, and the conversions that operators apply to them (C17 6.3.1).

use super::{Type, TypeKind, Types};
use crate::real::Format;

/// Plain `char` is one of two kinds, chosen for the whole translation unit by `-funsigned-char`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IntegerKind {
    Bool,
    PlainSignedChar,
    PlainUnsignedChar,
    SignedChar,
    UnsignedChar,
    Short,
    UnsignedShort,
    Int,
    UnsignedInt,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
    Int128,
    UnsignedInt128,
}

use IntegerKind::*;

impl IntegerKind {
    pub(super) const ALL: [IntegerKind; 15] = [
        Bool,
        PlainSignedChar,
        PlainUnsignedChar,
        SignedChar,
        UnsignedChar,
        Short,
        UnsignedShort,
        Int,
        UnsignedInt,
        Long,
        UnsignedLong,
        LongLong,
        UnsignedLongLong,
        Int128,
        UnsignedInt128,
    ];

    /// The type of lowest rank, other than `_Bool` and plain `char`, that has this size.
    pub(crate) fn of_size(size: u64, signed: bool) -> Option<IntegerKind> {
        let candidates = &Self::ALL[SignedChar as usize..];
        candidates.iter().copied().find(|kind| kind.size() == size && kind.is_signed() == signed)
    }

    #[inline]
    pub(crate) fn size(self) -> u64 {
        match self {
            Bool | PlainSignedChar | PlainUnsignedChar | SignedChar | UnsignedChar => 1,
            Short | UnsignedShort => 2,
            Int | UnsignedInt => 4,
            Long | UnsignedLong | LongLong | UnsignedLongLong => 8,
            Int128 | UnsignedInt128 => 16,
        }
    }

    /// The number of value and sign bits.
    #[inline]
    pub(crate) fn width(self) -> u32 {
        if self == Bool { 1 } else { self.size() as u32 * 8 }
    }

    #[inline]
    pub(crate) fn is_signed(self) -> bool {
        matches!(self, PlainSignedChar | SignedChar | Short | Int | Long | LongLong | Int128)
    }

    #[inline]
    pub(crate) fn is_promoted(self) -> bool {
        self as u8 >= Int as u8
    }

    pub(crate) fn unsigned(self) -> IntegerKind {
        if self.is_signed() { Self::ALL[self as usize + 1] } else { self }
    }

    /// Reduces `value` to this type's range. A value of `unsigned __int128` keeps its bits.
    #[inline]
    pub(crate) fn wrap(self, value: i128) -> i128 {
        match self {
            Bool => i128::from(value != 0),
            PlainSignedChar | SignedChar => i128::from(value as i8),
            PlainUnsignedChar | UnsignedChar => i128::from(value as u8),
            Short => i128::from(value as i16),
            UnsignedShort => i128::from(value as u16),
            Int => i128::from(value as i32),
            UnsignedInt => i128::from(value as u32),
            Long | LongLong => i128::from(value as i64),
            UnsignedLong | UnsignedLongLong => i128::from(value as u64),
            Int128 | UnsignedInt128 => value,
        }
    }

    pub(crate) fn holds(self, value: i128) -> bool {
        self.wrap(value) == value && (self.is_signed() || value >= 0)
    }

    /// The common type of two integer types. The kinds are declared in order of rank, each unsigned kind
    /// after its signed one, so it is the later kind, made unsigned if that cannot hold the other's values.
    #[inline]
    fn common(self, other: IntegerKind) -> IntegerKind {
        let (low, high) = if (self as u8) < other as u8 { (self, other) } else { (other, self) };
        if !low.is_signed() && low.size() == high.size() { high.unsigned() } else { high }
    }

    pub(super) fn spelling(self) -> &'static str {
        match self {
            Bool => "_Bool",
            PlainSignedChar | PlainUnsignedChar => "char",
            SignedChar => "signed char",
            UnsignedChar => "unsigned char",
            Short => "short",
            UnsignedShort => "unsigned short",
            Int => "int",
            UnsignedInt => "unsigned int",
            Long => "long",
            UnsignedLong => "unsigned long",
            LongLong => "long long",
            UnsignedLongLong => "unsigned long long",
            Int128 => "__int128",
            UnsignedInt128 => "unsigned __int128",
        }
    }
}

/// The real floating types. Of two operands, the later kind is the common one (C23 H.4.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum RealKind {
    Float,
    Float32,
    Float32x,
    Double,
    Float64,
    Float64x,
    LongDouble,
    Float128,
}

impl RealKind {
    pub(super) const ALL: [RealKind; 8] = [
        Self::Float,
        Self::Float32,
        Self::Float32x,
        Self::Double,
        Self::Float64,
        Self::Float64x,
        Self::LongDouble,
        Self::Float128,
    ];

    pub(crate) fn format(self) -> Format {
        match self {
            Self::Float | Self::Float32 => Format::Single,
            Self::Float32x | Self::Double | Self::Float64 => Format::Double,
            Self::Float64x | Self::LongDouble => Format::Extended,
            Self::Float128 => Format::Quad,
        }
    }

    pub(super) fn spelling(self) -> &'static str {
        match self {
            Self::Float => "float",
            Self::Float32 => "_Float32",
            Self::Float32x => "_Float32x",
            Self::Double => "double",
            Self::Float64 => "_Float64",
            Self::Float64x => "_Float64x",
            Self::LongDouble => "long double",
            Self::Float128 => "_Float128",
        }
    }
}

impl Types {
    /// The integer promotions; other types stay as they are.
    #[inline]
    pub(crate) fn promoted(&self, ty: Type) -> Type {
        match self.as_integer(ty) {
            Some(_) if self.is_bit_precise(ty) => ty,
            Some(kind) if kind.is_promoted() => Type::integer(kind),
            Some(_) => Type::INT,
            None => ty,
        }
    }

    /// The type in which an argument without a prototype is passed.
    pub(crate) fn promoted_argument(&self, ty: Type) -> Type {
        if self.kind(ty) == TypeKind::Real(RealKind::Float) { Type::DOUBLE } else { self.promoted(self.plain(ty)) }
    }

    /// The result of the usual arithmetic conversions on two promoted arithmetic types.
    #[inline]
    pub(crate) fn common(&mut self, left: Type, right: Type) -> Type {
        if left == right { left } else { self.common_of_different(left, right) }
    }

    fn common_of_different(&mut self, left: Type, right: Type) -> Type {
        if let (Some(first), Some(second)) = (self.as_integer(left), self.as_integer(right)) {
            let is_precise = self.is_bit_precise(left) || self.is_bit_precise(right);
            return if is_precise {
                self.common_of_bit_precise(left, right)
            } else {
                Type::integer(first.common(second))
            };
        }
        match (self.complex_part(left), self.complex_part(right)) {
            (None, None) => self.as_real(left).max(self.as_real(right)).map_or(left, Type::real),
            (left_part, right_part) => {
                let part = self.common(left_part.unwrap_or(left), right_part.unwrap_or(right));
                self.complex_of(part)
            }
        }
    }
}
