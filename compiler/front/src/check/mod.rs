//! The meaning of what the parser recognises: C's constraints, types and constants.
//!
//! These are methods of the [`Parser`] that read no tokens. Each checks one construct, converts its operands,
//! and adds its node to the tree, or the constant that it comes to.

mod addresses;
mod assignments;
mod atomics;
mod builtins;
mod calls;
mod constancy;
mod constexpr;
mod conversions;
mod extended_types;
mod folding;
pub(crate) mod inline_definitions;
mod linkage;
mod numeric;
mod objects;
mod operators;
mod overflow;
mod ranges;
mod statics;
mod vectors;

use lathe_source::{Name, Span};

pub(crate) use self::conversions::Destination;
pub(crate) use self::statics::Image;
use crate::parse::Parser;
use crate::real::Real;
use crate::tree::{Expression, ExpressionId, ExpressionKind, Intrinsic, Local, LocalId};
use crate::types::{IntegerKind, Type};

impl Parser<'_> {
    #[inline]
    pub(crate) fn node(&mut self, kind: ExpressionKind, ty: Type, span: Span) -> ExpressionId {
        self.tree.expressions.push(Expression { kind, ty, span })
    }

    /// The type of an expression's value: its own, without qualifiers.
    #[inline]
    pub(crate) fn type_of(&self, id: ExpressionId) -> Type {
        self.types.plain(self.tree[id].ty)
    }

    /// The representation of an integer type; a pointer counts as unsigned.
    #[inline]
    fn integer_kind(&self, ty: Type) -> IntegerKind {
        self.types.as_integer(ty).unwrap_or(IntegerKind::UnsignedLong)
    }

    /// A constant of an integer or pointer type, reduced to the type's range.
    #[inline]
    pub(crate) fn integer(&mut self, value: i128, ty: Type, span: Span) -> ExpressionId {
        let value = self.types.wrap(ty, value);
        if self.types.size(ty) == 16 && i64::try_from(value).is_err() {
            let bits = self.tree.bits.push(value as u128);
            return self.node(ExpressionKind::WideInteger(bits), ty, span);
        }
        self.node(ExpressionKind::Integer(value as i64), ty, span)
    }

    fn truth(&mut self, value: bool, span: Span) -> ExpressionId {
        self.node(ExpressionKind::Integer(i64::from(value)), Type::INT, span)
    }

    pub(crate) fn real(&mut self, value: Real, ty: Type, span: Span) -> ExpressionId {
        let bits = self.tree.bits.push(value.bits);
        self.node(ExpressionKind::Real(bits), ty, span)
    }

    /// The zero of any scalar type.
    pub(crate) fn zero(&mut self, ty: Type, span: Span) -> ExpressionId {
        let zero = self.truth(false, span);
        self.convert(zero, ty)
    }

    pub(crate) fn make_complex(&mut self, real: ExpressionId, imaginary: ExpressionId, span: Span) -> ExpressionId {
        let ty = self.types.complex_of(self.type_of(real));
        self.node(ExpressionKind::MakeComplex { real, imaginary }, ty, span)
    }

    #[inline]
    pub(crate) fn local(&mut self, local: LocalId, span: Span) -> ExpressionId {
        self.node(ExpressionKind::Local(local), self.tree.locals[local].ty, span)
    }

    pub(crate) fn temporary(&mut self, ty: Type, span: Span) -> LocalId {
        self.tree.locals.push(Local::new(Name::EMPTY, ty, span))
    }

    /// `local = value`, where the types agree.
    pub(crate) fn store_in(&mut self, local: LocalId, value: ExpressionId) -> ExpressionId {
        let span = self.tree[value].span;
        let target = self.local(local, span);
        self.node(ExpressionKind::Assign { target, value }, self.type_of(value), span)
    }

    /// `first, then`.
    #[inline]
    pub(crate) fn after(&mut self, first: Option<ExpressionId>, then: ExpressionId) -> ExpressionId {
        let Some(left) = first else { return then };
        self.node(ExpressionKind::Comma { left, right: then }, self.type_of(then), self.tree[then].span)
    }

    /// Gives a value that may be used more than once, and adds to `setup` what must run before those uses.
    fn reusable(&mut self, value: ExpressionId, setup: &mut Option<ExpressionId>) -> ExpressionId {
        if self.is_number(value) {
            return value;
        }
        let span = self.tree[value].span;
        let local = self.temporary(self.type_of(value), span);
        let store = self.store_in(local, value);
        *setup = Some(self.after(*setup, store));
        self.local(local, span)
    }

    pub(crate) fn intrinsic(
        &mut self,
        intrinsic: Intrinsic,
        arguments: &[ExpressionId],
        ty: Type,
        span: Span,
    ) -> ExpressionId {
        let arguments = self.tree.arguments.add(arguments);
        self.node(ExpressionKind::Intrinsic { intrinsic, arguments }, ty, span)
    }
}
