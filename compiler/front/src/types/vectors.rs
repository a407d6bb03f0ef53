//! GNU C's vectors: a power-of-two number of *lanes*, all of one integer or real type.

use super::{Array, IntegerKind, Length, Type, TypeKind, Types};

/// gcc aligns a vector to its size, as far as an object file can.
const GREATEST_ALIGNMENT: u64 = 1 << 28;

impl Types {
    /// The caller has checked that `size` is a power of two, and no less than the lane's.
    pub(crate) fn vector_of(&mut self, lane: Type, size: u64) -> Type {
        if let Some(&ty) = self.vector_types.get(&(lane, size)) {
            return ty;
        }
        let ty = self.add(TypeKind::Vector(lane), Some(size), size.min(GREATEST_ALIGNMENT) as u32);
        self.vector_types.insert((lane, size), ty);
        ty
    }

    #[inline]
    pub(crate) fn lane(&self, ty: Type) -> Option<Type> {
        if let TypeKind::Vector(lane) = self.kind(ty) { Some(lane) } else { None }
    }

    #[inline]
    pub(crate) fn is_vector(&self, ty: Type) -> bool {
        self.lane(ty).is_some()
    }

    /// The number of lanes; one for a type that is no vector.
    pub(crate) fn lane_count(&self, ty: Type) -> u64 {
        self.lane(ty).map_or(1, |lane| self.size(ty) / self.size(lane))
    }

    /// The array that a vector is laid out and initialised as.
    pub(crate) fn as_vector(&self, ty: Type) -> Option<Array> {
        self.lane(ty).map(|element| Array { element, length: Length::Fixed(self.lane_count(ty)) })
    }

    /// The type of a comparison of two vectors: signed integers of the lanes' size.
    pub(crate) fn mask_of(&mut self, vector: Type) -> Type {
        let size = self.size(vector);
        let lane = IntegerKind::of_size(size / self.lane_count(vector), true).map_or(Type::INT, Type::integer);
        self.vector_of(lane, size)
    }
}
