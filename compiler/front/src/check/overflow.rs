//! Checked arithmetic: `__builtin_add_overflow` and its like, on integers of any types.

use lathe_source::Span;

use super::Destination;
use crate::parse::{Parsed, Parser};
use crate::tree::{Connective, ExpressionId, Operator, Relation, UnaryOperator};
use crate::types::{IntegerKind, Type};

/// The outcome of checked arithmetic. Both expressions must follow the setup that goes with them.
struct Checked {
    wrapped: ExpressionId,
    overflowed: ExpressionId,
}

impl Parser<'_> {
    pub(super) fn overflow_builtin(
        &mut self,
        operator: Operator,
        fixed: Option<Type>,
        arguments: &mut [ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        if let Some(ty) = fixed {
            for (position, ty) in [ty, ty, self.types.pointer_to(ty)].into_iter().enumerate() {
                arguments[position] = self.assignable(arguments[position], ty, Destination::Argument(position))?;
            }
        }
        let (target, mut setup) = (self.dereference(arguments[2], span)?, None);
        let Checked { wrapped, overflowed } =
            self.checked(operator, arguments, self.type_of(target), &mut setup, span)?;
        let store = self.assignment(target, wrapped, span)?;
        let setup = self.after(setup, store);
        Ok(self.after(Some(setup), overflowed))
    }

    pub(super) fn would_overflow(
        &mut self,
        operator: Operator,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        let (mut ty, mut setup) = (self.type_of(arguments[2]), None);
        if let Some(bits) = self.bit_field(arguments[2]) {
            ty = self.types.bit_precise(u32::from(bits.width), self.types.is_signed(ty));
        }
        let overflowed = self.checked(operator, arguments, ty, &mut setup, span)?.overflowed;
        let result = self.after(setup, overflowed);
        Ok(self.after_all(&arguments[2..], result))
    }

    /// Computes in a type that holds the exact result, and sees whether that survives conversion to `ty`.
    fn checked(
        &mut self,
        operator: Operator,
        arguments: &[ExpressionId],
        ty: Type,
        setup: &mut Option<ExpressionId>,
        span: Span,
    ) -> Parsed<Checked> {
        let kinds = [self.type_of(arguments[0]), self.type_of(arguments[1]), ty].map(|ty| self.types.as_integer(ty));
        let ([Some(left), Some(right), Some(result)], false) = (kinds, ty == Type::BOOL) else {
            return self.error(span, "checked arithmetic needs integers, and a result that is not '_Bool'");
        };
        let widest = left.size().max(right.size());
        if widest > 8 {
            return self.checked_in_halves(operator, [arguments[0], arguments[1]], ty, setup, span);
        }
        // Only the product of two unsigned numbers needs the top bit.
        let signed = operator != Operator::Multiply || left.is_signed() || right.is_signed();
        let exact = IntegerKind::of_size(2 * widest.max(4), signed).map_or(Type::INT128, Type::integer);
        let (left, right) = (self.convert(arguments[0], exact), self.convert(arguments[1], exact));
        let value = self.arithmetic(operator, left, right, exact, span);
        let value = self.reusable(value, setup);
        let wrapped = self.convert(value, ty);
        let overflowed = if result.is_signed() != signed && self.types.width(ty) >= self.types.width(exact) {
            self.is_negative(if signed { value } else { wrapped }, span)?
        } else {
            let back = self.convert(wrapped, exact);
            self.compare(Relation::NotEqual, back, value, span)
        };
        Ok(Checked { wrapped, overflowed: self.convert(overflowed, Type::BOOL) })
    }

    fn is_negative(&mut self, id: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let zero = self.truth(false, span);
        if self.types.is_signed(self.tree[id].ty) { self.comparison(Relation::Less, id, zero, span) } else { Ok(zero) }
    }

    /// No type holds the exact result of 128-bit operands. It is `low - borrowed * 2^128`, where `low` is unsigned.
    fn checked_in_halves(
        &mut self,
        operator: Operator,
        operands: [ExpressionId; 2],
        ty: Type,
        setup: &mut Option<ExpressionId>,
        span: Span,
    ) -> Parsed<Checked> {
        let operands = operands.map(|id| self.reusable(id, setup));
        let signs = [self.is_negative(operands[0], span)?, self.is_negative(operands[1], span)?];
        let [left, right] = operands.map(|id| self.convert(id, Type::UNSIGNED_INT128));
        let low = self.arithmetic(operator, left, right, Type::UNSIGNED_INT128, span);
        let low = self.reusable(low, setup);
        let borrowed = if operator == Operator::Multiply {
            self.borrowed_by_product([left, right], signs, low, setup, span)?
        } else {
            let (smaller, larger, undo) = match operator {
                Operator::Add => (low, left, Operator::Subtract),
                _ => (left, right, Operator::Add),
            };
            let carry = self.compare(Relation::Less, smaller, larger, span);
            let signs = self.binary(operator, signs[0], signs[1], span)?;
            self.binary(undo, signs, carry, span)?
        };
        let wrapped = self.convert(low, ty);
        let (back, negative) = (self.convert(wrapped, Type::UNSIGNED_INT128), self.is_negative(wrapped, span)?);
        let differences =
            [(back, low), (negative, borrowed)].map(|(a, b)| self.compare(Relation::NotEqual, a, b, span));
        let overflowed = self.logical(Connective::Or, differences[0], differences[1], span)?;
        Ok(Checked { wrapped, overflowed: self.convert(overflowed, Type::BOOL) })
    }

    /// 1 for a negative product and 0 for another, or 2 if its magnitude needs more than 128 bits.
    fn borrowed_by_product(
        &mut self,
        operands: [ExpressionId; 2],
        signs: [ExpressionId; 2],
        low: ExpressionId,
        setup: &mut Option<ExpressionId>,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let magnitudes = [self.negated_if(signs[0], operands[0], span)?, self.negated_if(signs[1], operands[1], span)?];
        let [left, right] = magnitudes.map(|id| self.reusable(id, setup));
        let zero = self.zero(Type::UNSIGNED_INT128, span);
        // Two small factors spare the division.
        let both = self.binary(Operator::Or, left, right, span)?;
        let is_large = self.with_number(Operator::ShiftRight, both, 64, span)?;
        let must_divide = self.logical(Connective::And, is_large, left, span)?;
        let greatest = self.unary(UnaryOperator::Complement, zero, span)?;
        let limit = self.arithmetic(Operator::Divide, greatest, left, Type::UNSIGNED_INT128, span);
        let exceeds = self.compare(Relation::Greater, right, limit, span);
        let is_too_large = self.logical(Connective::And, must_divide, exceeds, span)?;
        let differ = self.compare(Relation::NotEqual, signs[0], signs[1], span);
        let (negative, two) = (self.logical(Connective::And, differ, low, span)?, self.integer(2, Type::INT, span));
        self.conditional(is_too_large, Some(two), negative, span)
    }
}
