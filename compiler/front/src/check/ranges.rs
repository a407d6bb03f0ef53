//! Warnings about constants that an operator or a conversion cannot represent. None is given in an operand that
//! is never evaluated, where portable code puts what suits other machines.

use lathe_source::Span;

use crate::parse::{Parsed, Parser};
use crate::tree::{ExpressionId, Operator};
use crate::types::Type;

impl Parser<'_> {
    /// Parses an operand, which is never evaluated if `is_dead`.
    #[inline]
    pub(crate) fn operand_that<T>(&mut self, is_dead: bool, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if !is_dead {
            return parse(self);
        }
        self.unevaluated += 1;
        let result = parse(self);
        self.unevaluated -= 1;
        result
    }

    pub(super) fn warn_if_evaluated(&mut self, flag: &'static str, span: Span, message: impl Into<String>) {
        if self.unevaluated == 0 {
            self.warn(flag, span, message);
        }
    }

    /// For an integer operation in `ty` whose right operand is the constant `right`.
    #[inline]
    pub(super) fn check_range(&mut self, operator: Operator, left: ExpressionId, right: i128, ty: Type, span: Span) {
        let (flag, message) = match operator {
            Operator::Divide | Operator::Remainder if right == 0 => ("div-by-zero", "division by zero".to_string()),
            Operator::ShiftLeft | Operator::ShiftRight if right < 0 => {
                ("shift-count-negative", "the count of this shift is negative".to_string())
            }
            Operator::ShiftLeft | Operator::ShiftRight if right >= i128::from(self.types.width(ty)) => {
                ("shift-count-overflow", format!("a shift by {right} is too far for '{}'", self.spell(ty)))
            }
            _ if self.folded_integer(left).is_some_and(|left| self.overflows(operator, left, right, ty)) => {
                ("overflow", format!("the result of this operation does not fit in '{}'", self.spell(ty)))
            }
            _ => return,
        };
        self.warn_if_evaluated(flag, span, message);
    }

    fn overflows(&self, operator: Operator, left: i128, right: i128, ty: Type) -> bool {
        let exact = match operator {
            _ if !self.types.is_signed(ty) => return false,
            Operator::Add => left.checked_add(right),
            Operator::Subtract => left.checked_sub(right),
            Operator::Multiply => left.checked_mul(right),
            Operator::Divide => left.checked_div(right),
            _ => return false,
        };
        exact.is_none_or(|exact| self.types.wrap(ty, exact) != exact)
    }

    /// Whether `value` fits in as many bits as `ty` has, read as signed or as unsigned.
    pub(super) fn keeps_bits(&self, value: i128, ty: Type) -> bool {
        let width = self.types.width(ty);
        value.unbounded_shr(width) == 0 || value >> (width - 1) == -1
    }

    /// For the implicit conversion of a constant. As in gcc, changing only the sign is taken to be meant.
    pub(super) fn check_converted_range(&mut self, id: ExpressionId, to: Type) {
        if !self.types.is_integer(to) || to == Type::BOOL {
            return;
        }
        let value = self.folded_integer(id).or_else(|| Some(self.folded_real(id)?.to_integer(128, true)));
        if value.is_some_and(|value| !self.keeps_bits(value, to)) {
            let message = format!("this constant does not fit in '{}'", self.spell(to));
            self.warn_if_evaluated("overflow", self.tree[id].span, message);
        }
    }
}
