//! Address constants (C17 6.6p9): a symbol and an offset, found by looking through casts, members and subscripts.

use lathe_source::Name;

use crate::globals::GlobalId;
use crate::parse::Parser;
use crate::tree::{ExpressionId, ExpressionKind, Operator};

/// An address constant is a few operators deep; this bounds the search for one.
const DEEPEST_ADDRESS: u32 = 256;

/// `base - minus + offset`, which the linker works out.
#[derive(Clone, Copy, Default)]
pub(super) struct StaticAddress {
    pub base: Option<GlobalId>,
    pub minus: Option<GlobalId>,
    pub offset: i64,
}

impl StaticAddress {
    fn moved(self, bytes: i64) -> StaticAddress {
        StaticAddress { offset: self.offset.wrapping_add(bytes), ..self }
    }

    /// Only labels can be subtracted from each other when they differ.
    fn less(self, other: StaticAddress) -> Option<StaticAddress> {
        let moved = self.moved(other.offset.wrapping_neg());
        match other.base {
            _ if other.minus.is_some() => None,
            None => Some(moved),
            _ if self.minus.is_some() => None,
            base if base == self.base => Some(StaticAddress { base: None, ..moved }),
            minus => self.base.map(|_| StaticAddress { minus, ..moved }),
        }
    }
}

impl Parser<'_> {
    pub(super) fn static_address(&self, id: ExpressionId) -> Option<StaticAddress> {
        self.address_value(id, DEEPEST_ADDRESS)
    }

    /// The address of an lvalue.
    pub(super) fn static_place(&self, object: ExpressionId) -> Option<StaticAddress> {
        self.object_address(object, DEEPEST_ADDRESS)
    }

    /// The bytes between two addresses in one object.
    pub(super) fn static_distance(&self, left: ExpressionId, right: ExpressionId) -> Option<i64> {
        let difference = self.static_address(left)?.less(self.static_address(right)?)?;
        difference.base.is_none().then_some(difference.offset)
    }

    /// Whether two addresses are the starts of different objects or functions.
    pub(super) fn are_distinct_objects(&self, left: ExpressionId, right: ExpressionId) -> bool {
        let start = |id| match self.static_address(id)? {
            StaticAddress { base: Some(base), minus: None, offset: 0 } => {
                let global = &self.globals[base];
                let has_own_address =
                    !global.is_weak() && global.attributes.alias.is_none() && global.assembly_name.is_none();
                (has_own_address && global.name != Name::EMPTY).then_some(base)
            }
            _ => None,
        };
        start(left).zip(start(right)).is_some_and(|(left, right)| left != right)
    }

    fn address_value(&self, id: ExpressionId, depth: u32) -> Option<StaticAddress> {
        let (depth, ty) = (depth.checked_sub(1)?, self.tree[id].ty);
        let stride = |pointer: ExpressionId| self.constant_stride(self.types.pointee(self.tree[pointer].ty)?);
        match self.tree[id].kind {
            ExpressionKind::Integer(offset) => Some(StaticAddress::default().moved(offset)),
            ExpressionKind::LabelAddress(label) => {
                Some(StaticAddress { base: Some(label), ..StaticAddress::default() })
            }
            // A cast to a variably modified type computes its sizes first.
            ExpressionKind::Comma { right, .. } if self.types.is_variably_modified(ty) => {
                self.address_value(right, depth)
            }
            ExpressionKind::Address(object) => self.object_address(object, depth),
            ExpressionKind::Convert(operand) if self.types.is_pointer(ty) || self.types.is_integer(ty) => {
                self.address_value(operand, depth).filter(|address| self.types.size(ty) == 8 || address.minus.is_some())
            }
            ExpressionKind::Advance { pointer, index } => {
                let bytes = (self.folded_integer(index)? as i64).wrapping_mul(stride(pointer)?);
                Some(self.address_value(pointer, depth)?.moved(bytes))
            }
            ExpressionKind::Arithmetic { operator: Operator::Add, left, right } => {
                let (address, number) = if self.is_number(left) { (right, left) } else { (left, right) };
                Some(self.address_value(address, depth)?.moved(self.folded_integer(number)? as i64))
            }
            ExpressionKind::Distance { left, .. } if stride(left) != Some(1) => None,
            ExpressionKind::Arithmetic { operator: Operator::Subtract, left, right }
            | ExpressionKind::Distance { left, right } => {
                self.address_value(left, depth)?.less(self.address_value(right, depth)?)
            }
            _ => None,
        }
    }

    fn object_address(&self, id: ExpressionId, depth: u32) -> Option<StaticAddress> {
        let depth = depth.checked_sub(1)?;
        match self.tree[id].kind {
            ExpressionKind::Global(global) if !self.globals[global].thread_local => {
                Some(StaticAddress { base: Some(global), ..StaticAddress::default() })
            }
            ExpressionKind::Dereference(pointer) => self.address_value(pointer, depth),
            ExpressionKind::Member { record, member } => {
                Some(self.object_address(record, depth)?.moved(self.types.member(member).offset as i64))
            }
            ExpressionKind::Part { complex, part } => {
                Some(self.object_address(complex, depth)?.moved(part as i64 * self.types.size(self.tree[id].ty) as i64))
            }
            _ => None,
        }
    }
}
