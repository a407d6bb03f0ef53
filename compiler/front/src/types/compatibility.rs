//! When two types are compatible, and the composite type that two declarations of one thing give it
//! (C17 6.2.7).

use smallvec::SmallVec;

use super::{Length, Prototype, Signature, Type, TypeKind, Types};

impl Types {
    pub(crate) fn compatible(&self, left: Type, right: Type) -> bool {
        left.qualifiers() == right.qualifiers() && self.compatible_unqualified(left, right)
    }

    /// Like [`Types::compatible`], but the outermost qualifiers, an array's included, may differ.
    #[inline]
    pub(crate) fn compatible_unqualified(&self, left: Type, right: Type) -> bool {
        self.plain(left) == self.plain(right) || self.compatible_in_structure(left, right)
    }

    fn compatible_in_structure(&self, left: Type, right: Type) -> bool {
        match (self.kind(left), self.kind(right)) {
            (TypeKind::Enum(_), TypeKind::Integer(_)) | (TypeKind::Integer(_), TypeKind::Enum(_)) => {
                self.as_integer(left) == self.as_integer(right)
                    && !self.is_bit_precise(left)
                    && !self.is_bit_precise(right)
            }
            _ if [left, right].map(|ty| self.plain(ty)).contains(&Type::NULL_POINTER) => false,
            (TypeKind::Pointer(left), TypeKind::Pointer(right)) => self.identically_qualified(left, right),
            (TypeKind::Array(left), TypeKind::Array(right)) => {
                let (left, right) = (self.arrays[left], self.arrays[right]);
                let differ = matches!((left.length, right.length), (Length::Fixed(a), Length::Fixed(b)) if a != b);
                !differ && self.compatible_unqualified(left.element, right.element)
            }
            (TypeKind::Function(left), TypeKind::Function(right)) => {
                self.compatible_signatures(self.signatures[left], self.signatures[right])
            }
            _ => false,
        }
    }

    /// Compatibility that also compares the qualifiers of array elements.
    pub(crate) fn identically_qualified(&self, left: Type, right: Type) -> bool {
        self.innermost_element(left).qualifiers() == self.innermost_element(right).qualifiers()
            && self.compatible_unqualified(left, right)
    }

    fn compatible_signatures(&self, left: Signature, right: Signature) -> bool {
        if !self.compatible_unqualified(left.result, right.result) {
            return false;
        }
        // C17 6.7.6.3p15: a call without a prototype must pass just what the prototype expects.
        let survives_promotion = |signature: Signature| {
            signature.prototype != Prototype::Variadic
                && self.parameters(signature).iter().all(|&ty| self.compatible(ty, self.promoted_argument(ty)))
        };
        match (left.prototype, right.prototype) {
            (Prototype::Missing, _) => survives_promotion(right),
            (_, Prototype::Missing) => survives_promotion(left),
            (first, second) => {
                let (left, right) = (self.parameters(left), self.parameters(right));
                first == second
                    && left.len() == right.len()
                    && left.iter().zip(right).all(|(&left, &right)| self.compatible_parameters(left, right))
            }
        }
    }

    /// A transparent union stands for any of its members.
    fn compatible_parameters(&self, left: Type, right: Type) -> bool {
        let stands_for = |union: Type, other: Type| {
            self.transparent_members(union).any(|id| self.compatible_unqualified(self.member(id).ty, other))
        };
        self.compatible(left, right) || stands_for(left, right) || stands_for(right, left)
    }

    /// Merges what two compatible types know. Where both say the same, the result is `newer`.
    pub(crate) fn composite(&mut self, older: Type, newer: Type) -> Type {
        if older == newer {
            return newer;
        }
        match (self.kind(older), self.kind(newer)) {
            (TypeKind::Pointer(old), TypeKind::Pointer(new)) => {
                let pointee = self.composite(old, new);
                self.pointer_to(pointee).with(newer.qualifiers())
            }
            (TypeKind::Array(old), TypeKind::Array(new)) => {
                let (old, new) = (self.arrays[old], self.arrays[new]);
                let element = self.composite(old.element, new.element);
                let length = match (old.length, new.length) {
                    (known, Length::Unknown) | (known @ Length::Fixed(_), _) => known,
                    (_, length) => length,
                };
                self.array_of(element, length)
            }
            (TypeKind::Function(old), TypeKind::Function(new)) => {
                self.composite_function(self.signatures[old], self.signatures[new])
            }
            _ => newer,
        }
    }

    fn composite_function(&mut self, old: Signature, new: Signature) -> Type {
        let result = self.composite(old.result, new.result);
        let informed = if new.prototype == Prototype::Missing { old } else { new };
        let mut parameters = SmallVec::<[Type; 8]>::from_slice(self.parameters(informed));
        if old.prototype == new.prototype {
            for (position, parameter) in parameters.iter_mut().enumerate() {
                *parameter = self.composite(self.parameters(old)[position], *parameter);
            }
        }
        self.function(result, &parameters, informed.prototype)
    }
}
