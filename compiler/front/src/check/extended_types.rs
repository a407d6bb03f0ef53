//! The constraints on naming a bit-precise or a vector type.

use std::num::NonZeroU32;

use lathe_source::Span;
use smallvec::SmallVec;

use crate::parse::{Parsed, Parser};
use crate::tree::ExpressionId;
use crate::types::{Type, TypeKind, WIDEST_BIT_PRECISE};

const LARGEST_VECTOR: i128 = 1 << 30;

impl Parser<'_> {
    /// `_BitInt(width)`.
    pub(crate) fn bit_precise_type(&mut self, width: i128, signed: bool, span: Span) -> Parsed<Type> {
        if width < 1 + i128::from(signed) {
            return self.error(span, "a '_BitInt' needs at least one bit besides its sign");
        }
        if width > i128::from(WIDEST_BIT_PRECISE) {
            return self.unsupported(span, &format!("a '_BitInt' of more than {WIDEST_BIT_PRECISE} bits"));
        }
        Ok(self.types.bit_precise(width as u32, signed))
    }

    /// The argument of `vector_size`.
    pub(crate) fn vector_size(&mut self, id: ExpressionId) -> Parsed<NonZeroU32> {
        let size = u32::try_from(self.integer_constant(id, "a vector's size")?).ok().and_then(NonZeroU32::new);
        size.map_or_else(|| self.error(self.tree[id].span, "a vector's size must be from 1 byte to 1 GiB"), Ok)
    }

    /// Applies `vector_size(size)`. As in gcc, it goes to the type that pointers, arrays and functions derive from.
    pub(crate) fn vector_type(&mut self, ty: Type, size: i128, span: Span) -> Parsed<Type> {
        let derived = match self.types.kind(ty) {
            TypeKind::Pointer(pointee) => self.vector_type(pointee, size, span).map(|ty| self.types.pointer_to(ty))?,
            _ if let Some(array) = self.types.as_array(ty) => {
                self.vector_type(array.element, size, span).map(|element| self.types.array_of(element, array.length))?
            }
            _ if let Some(signature) = self.types.as_function(ty) => {
                let result = self.vector_type(signature.result, size, span)?;
                let parameters = SmallVec::<[Type; 8]>::from_slice(self.types.parameters(signature));
                self.types.function(result, &parameters, signature.prototype)
            }
            _ => self.vector_of_lanes(self.types.plain(ty), size, span)?,
        };
        Ok(derived.with(ty.qualifiers()))
    }

    fn vector_of_lanes(&mut self, lane: Type, size: i128, span: Span) -> Parsed<Type> {
        let is_integer = self.types.is_integer(lane) && lane != Type::BOOL && !self.types.is_bit_precise(lane);
        if !is_integer && self.types.as_real(lane).is_none() {
            return self.error(span, format!("a vector cannot be made of '{}'", self.spell(lane)));
        }
        let least = self.types.size(lane);
        if !(i128::from(least)..=LARGEST_VECTOR).contains(&size) || size.count_ones() != 1 {
            return self.error(span, format!("this vector's size must be a power of two from {least} bytes to 1 GiB"));
        }
        Ok(self.types.vector_of(lane, size as u64))
    }
}
