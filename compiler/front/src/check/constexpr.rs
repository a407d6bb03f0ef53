//! `constexpr` objects (C23 6.7.2).
//!
//! Each is a constant static object, wherever it is declared. Reading it, or a member of it, gives the number
//! that its initialiser wrote, so the result is a constant like any other.

use lathe_source::Span;

use crate::attributes::Flag;
use crate::parse::{Parsed, Parser};
use crate::tree::{ExpressionId, ExpressionKind};
use crate::types::{Qualifiers, Type};

impl Parser<'_> {
    /// Whether this is a `constexpr` object or a member of one.
    pub(super) fn is_named_constant(&self, mut id: ExpressionId) -> bool {
        while let ExpressionKind::Member { record, .. } = self.tree[id].kind {
            id = record;
        }
        matches!(self.tree[id].kind, ExpressionKind::Global(id) if self.globals[id].attributes.has(Flag::Constexpr))
    }

    /// The type of a `constexpr` object that is declared as `ty`.
    pub(crate) fn constexpr_type(&mut self, ty: Type, span: Span) -> Parsed<Type> {
        let element = self.types.innermost_element(ty);
        let has_volatile = self.types.as_record(element).is_some_and(|id| self.types.record(id).has_volatile_member);
        let qualified = element.qualifiers().without(Qualifiers::CONST) != Qualifiers::NONE;
        if qualified || has_volatile || self.types.is_variably_modified(ty) || self.types.is_function(ty) {
            return self.error(span, format!("'constexpr' cannot be used with the type '{}'", self.spell(ty)));
        }
        Ok(self.types.qualified(ty, Qualifiers::CONST))
    }

    /// A `constexpr` object's initialiser must keep its value when it is `converted`, and a pointer must be null.
    pub(crate) fn check_exact(&mut self, given: ExpressionId, converted: ExpressionId) -> Parsed<()> {
        let (given, ty) = (self.value(given)?, self.type_of(converted));
        let (from, span) = (self.type_of(given), self.tree[given].span);
        if self.types.is_pointer(ty) && self.folded_integer(converted) != Some(0) {
            return self.error(span, "a 'constexpr' pointer must be null");
        }
        if from == ty || !self.is_number(given) || !self.is_number(converted) {
            return Ok(());
        }
        let exact = match (self.folded_integer(given), self.folded_integer(converted)) {
            (before, Some(after)) => before == Some(after),
            (before, None) => {
                let back = self.convert(converted, from);
                let [given, back_real] = [given, back].map(|id| self.folded_real(id).map(|real| real.bits));
                before == self.folded_integer(back) && given == back_real
            }
        };
        if exact { Ok(()) } else { self.error(span, format!("'{}' cannot hold this value exactly", self.spell(ty))) }
    }
}
