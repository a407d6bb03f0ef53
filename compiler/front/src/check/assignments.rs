//! Assignment, compound assignment, `++` and `--` (C17 6.5.16).

use lathe_source::Span;

use super::Destination;
use crate::parse::{Parsed, Parser};
use crate::tree::{ExpressionId, ExpressionKind, Operator, Yields};
use crate::types::{Type, TypeKind};

impl Parser<'_> {
    /// C17 6.3.2.1p1.
    #[inline]
    fn check_modifiable(&mut self, id: ExpressionId, span: Span) -> Parsed<()> {
        let ty = self.tree[id].ty;
        let problem = match self.types.kind(ty) {
            _ if !self.is_lvalue(id) => {
                return self.error(span, "only an object can be assigned to, and this is a value");
            }
            _ if ty.is_const() => "read-only",
            TypeKind::Integer(_) | TypeKind::Pointer(_) => return Ok(()),
            TypeKind::Array(_) => "array",
            TypeKind::Function(_) => "function",
            TypeKind::Record(record) if self.types.record(record).has_const_member => "partly read-only",
            _ if !self.types.is_complete(ty) => "incomplete",
            _ => return Ok(()),
        };
        self.error(span, format!("cannot assign to something of the {problem} type '{}'", self.spell(ty)))
    }

    pub(crate) fn assignment(&mut self, target: ExpressionId, value: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        self.check_modifiable(target, span)?;
        let ty = self.type_of(target);
        let value = self.assignable(value, ty, Destination::Assignment)?;
        Ok(self.node(ExpressionKind::Assign { target, value }, ty, span))
    }

    pub(crate) fn increment(
        &mut self,
        operator: Operator,
        target: ExpressionId,
        yields: Yields,
        span: Span,
    ) -> Parsed<ExpressionId> {
        if !self.types.is_scalar(self.tree[target].ty) && !self.types.is_vector(self.tree[target].ty) {
            return self.invalid_operand(if operator == Operator::Add { "++" } else { "--" }, target, span);
        }
        let one = self.truth(true, span);
        self.update(operator, target, one, yields, span)
    }

    pub(crate) fn update(
        &mut self,
        operator: Operator,
        target: ExpressionId,
        operand: ExpressionId,
        yields: Yields,
        span: Span,
    ) -> Parsed<ExpressionId> {
        self.check_modifiable(target, span)?;
        let (ty, operand) = (self.tree[target].ty, self.value(operand)?);
        let adds =
            matches!(operator, Operator::Add | Operator::Subtract) && self.types.is_integer(self.tree[operand].ty);
        if ty.is_atomic() && adds && self.adds_atomically(ty) {
            let address = self.address(target, ty, span);
            return self.atomic_update(address, Some(operator), operand, yields, span);
        }
        self.update_with(target, operand, yields, span, |this, old, operand| this.binary(operator, old, operand, span))
    }

    /// Whether one instruction can add to an object of this type.
    pub(super) fn adds_atomically(&self, ty: Type) -> bool {
        self.types.as_integer(ty).is_some_and(|kind| (8..=64).contains(&kind.width())) && !self.types.is_bit_precise(ty)
    }

    /// An update whose new value `compute` builds from the old one and the operand.
    pub(super) fn update_with(
        &mut self,
        target: ExpressionId,
        operand: ExpressionId,
        yields: Yields,
        span: Span,
        compute: impl FnOnce(&mut Self, ExpressionId, ExpressionId) -> Parsed<ExpressionId>,
    ) -> Parsed<ExpressionId> {
        let ty = self.type_of(target);
        let operand = if self.types.is_vector(ty) { operand } else { self.promote(operand) };
        let old = self.node(ExpressionKind::UpdateTarget, ty, span);
        let promoted = self.promoted_type(target);
        let old = self.convert(old, promoted);
        let varying = Some(operand).filter(|&operand| !self.is_number(operand));
        let right =
            varying.map_or(operand, |operand| self.node(ExpressionKind::UpdateOperand, self.type_of(operand), span));
        let value = compute(self, old, right)?;
        let value = self.assignable(value, ty, Destination::Assignment)?;
        Ok(self.node(ExpressionKind::Update { target, operand: varying, value, yields }, ty, span))
    }
}
