//! Loads and stores of only some lanes of a vector.
//!
//! Each lane is accessed by itself. One that is switched off must not fault, so it goes to a spare slot instead.

use lathe_ir::{Access, BinaryOp};

use super::*;
use crate::types::Scalar;

impl Translator<'_, '_> {
    /// `name` follows `llvm.masked.`. Before LLVM 22 an alignment comes after the address.
    pub(super) fn masked_access(&mut self, name: &str, arguments: &[Operand]) -> Option<Operand> {
        match (name, arguments) {
            ("load" | "gather", [place, mask, otherwise] | [place, _, mask, otherwise]) => {
                let (addresses, lane) = (self.lane_addresses(place, mask, &otherwise.ty)?, otherwise.ty.lane()?);
                let lanes =
                    Vec::from_iter(addresses.into_iter().map(|it| self.load(&Type::Scalar(lane), it, Access::ANY)));
                let loaded = self.vector_of(lane, &lanes);
                Some(self.select(mask, &loaded, otherwise))
            }
            ("store" | "scatter", [value, place, mask] | [value, place, _, mask]) => {
                for (address, lane) in self.lane_addresses(place, mask, &value.ty)?.into_iter().zip(self.lanes(value)) {
                    self.store(&lane, address, Access::ANY);
                }
                Some(Operand::void())
            }
            _ => None,
        }
    }

    /// `place` is the address of the first lane, or a vector with that of each.
    fn lane_addresses(&mut self, place: &Operand, mask: &Operand, ty: &Type) -> Option<Vec<Value>> {
        let Type::Vector(vector) = *ty else { return None };
        let has_each = place.ty == ty.with_lane(Scalar::Int(64));
        let is_sound = mask.ty == ty.with_lane(Scalar::Int(1)) && (has_each || place.ty == Type::POINTER);
        if !is_sound || !matches!(vector.lane.bits(), 8 | 16 | 32 | 64) {
            return None;
        }
        let addresses = if has_each {
            Vec::from_iter(self.lanes(place).iter().map(|lane| lane.parts[0]))
        } else {
            let offsets = (0..i64::from(vector.count)).map(|index| index * i64::from(vector.lane.bits() / 8));
            Vec::from_iter(offsets.map(|offset| self.with_number(BinaryOp::Add, place.parts[0], offset)))
        };
        let spare = self.builder.slot(8, 8, self.builder.span);
        let lanes = self.lanes(mask).into_iter().zip(addresses);
        Some(Vec::from_iter(lanes.map(|(is_on, address)| self.builder.select(is_on.parts[0], address, spare))))
    }
}
