//! Operators that do not do what they seem to: by their precedence, or by the types of their operands.

use lathe_preprocessor::Punctuator;
use lathe_source::Span;

use crate::globals::GlobalKind;
use crate::parse::Parser;
use crate::tree::{ExpressionId, ExpressionKind, Operator, UnaryOperator};

/// How many operators deep the search for the sign of a value goes.
const DEEPEST_SIGN: u32 = 8;

/// A binary operator as it stands in the source.
#[derive(Clone, Copy)]
pub(super) struct Written {
    pub operator: Punctuator,
    pub span: Span,
}

fn is_comparison(operator: Punctuator) -> bool {
    use Punctuator::*;
    matches!(operator, Less | LessEqual | Greater | GreaterEqual | EqualEqual | NotEqual)
}

/// Whether people often forget that `inner` binds more tightly than `outer`, or groups first.
fn is_confusing(outer: Punctuator, inner: Punctuator) -> bool {
    use Punctuator::*;
    match (outer, inner) {
        (ShiftLeft | ShiftRight | Ampersand | Caret | Pipe, Plus | Minus) => true,
        (OrOr, AndAnd) | (Caret | Pipe, Ampersand) | (Pipe, Caret) => true,
        _ => is_comparison(inner) && (is_comparison(outer) || matches!(outer, Ampersand | Caret | Pipe)),
    }
}

impl Parser<'_> {
    /// The operator that made an expression, unless it is in parentheses.
    pub(super) fn unparenthesized(&self, id: ExpressionId) -> Option<Written> {
        // An index is used again once its node is dropped.
        self.watch.function.unparenthesized.get(&id).copied().filter(|written| written.span == self.tree[id].span)
    }

    #[inline(never)]
    pub(super) fn check_operator(&mut self, written: Written, operands: [ExpressionId; 2], result: ExpressionId) {
        let Written { operator, span } = written;
        for operand in operands {
            if let Some(inner) = self.unparenthesized(operand).filter(|inner| is_confusing(operator, inner.operator)) {
                let (first, second) = (inner.operator.spelling(), operator.spelling());
                let message =
                    format!("'{first}' is done before '{second}' here; add parentheses to show what is meant");
                self.warn("parentheses", inner.span, message);
            }
        }
        self.watch.function.unparenthesized.insert(result, written);
        if !is_comparison(operator) {
            return;
        }
        let is_literal = |id: ExpressionId| matches!(self.tree[id].kind, ExpressionKind::Global(id) if matches!(self.globals[id].kind, GlobalKind::String { .. }));
        if operands.into_iter().any(is_literal) && !operands.into_iter().any(|id| self.is_number(id)) {
            self.warn("address", span, "this compares addresses, not the text of the strings; use 'strcmp'");
        }
        if let ExpressionKind::Compare { left, .. } = self.tree[result].kind
            && self.types.as_integer(self.tree[left].ty).is_some_and(|kind| !kind.is_signed())
        {
            self.check_signs(written, operands);
        }
    }

    /// The operands are compared as unsigned numbers.
    fn check_signs(&mut self, written: Written, [left, right]: [ExpressionId; 2]) {
        let (signed, unsigned) = if self.may_be_negative(left, 0) { (left, right) } else { (right, left) };
        // A negative number becomes a huge one, which is not equal to a small one either.
        let is_small = |value: i128| self.types.as_integer(self.type_of(signed)).is_some_and(|kind| kind.holds(value));
        let is_harmless = matches!(written.operator, Punctuator::EqualEqual | Punctuator::NotEqual)
            && self.folded_integer(unsigned).is_some_and(is_small);
        if self.may_be_negative(signed, 0) && !is_harmless {
            let [left, right] = [left, right].map(|id| self.spell(self.type_of(id)));
            self.warn("sign-compare", written.span, format!("comparing '{left}' with '{right}', which differ in sign"));
        }
    }

    fn may_be_negative(&self, id: ExpressionId, depth: u32) -> bool {
        let ty = self.type_of(id);
        if !self.types.is_integer(ty) || !self.types.is_signed(ty) {
            return false;
        }
        let may = |operand| depth == DEEPEST_SIGN || self.may_be_negative(operand, depth + 1);
        match self.tree[id].kind {
            ExpressionKind::Integer(value) => value < 0,
            ExpressionKind::Local(local) => self.tree.locals[local].constant.is_none_or(may),
            ExpressionKind::Compare { .. }
            | ExpressionKind::Logical { .. }
            | ExpressionKind::Unary { operator: UnaryOperator::Not, .. } => false,
            ExpressionKind::Convert(operand) => {
                let from = self.type_of(operand);
                let bits = self.bit_field(operand).map_or(8 * self.types.size(from), |bits| bits.width.into());
                let keeps_value =
                    bits < 8 * self.types.size(ty) || (self.types.is_signed(from) && bits == 8 * self.types.size(ty));
                !self.types.is_integer(from) || !keeps_value || may(operand)
            }
            ExpressionKind::Arithmetic { operator, left, right } => match operator {
                Operator::Subtract => true,
                Operator::And => may(left) && may(right),
                Operator::Remainder | Operator::ShiftLeft | Operator::ShiftRight => may(left),
                _ => may(left) || may(right),
            },
            ExpressionKind::Conditional { if_true, if_false, .. } => may(if_true) || may(if_false),
            ExpressionKind::Comma { right: value, .. } | ExpressionKind::Assign { value, .. } => may(value),
            _ => true,
        }
    }

    pub(crate) fn watch_sizeof(&mut self, operand: ExpressionId, span: Span) {
        if let ExpressionKind::Local(local) = self.tree[operand].kind
            && self.watch.array_parameters.contains(&self.tree.locals[local].span)
        {
            let name = self.text(self.tree.locals[local].name);
            let message = format!("'{name}' is a parameter, so this is the size of a pointer and not of an array");
            self.warn("sizeof-array-argument", span, message);
        }
    }
}
