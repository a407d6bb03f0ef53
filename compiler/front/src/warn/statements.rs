//! Warnings that one statement is enough to show.

use lathe_preprocessor::{Keyword, Punctuator, Token, TokenKind};
use lathe_source::{Name, Span};

use super::Branch;
use super::walk::{addressed_global, pointed_object, unconverted, whole_object};
use crate::attributes::Flag;
use crate::index::List;
use crate::parse::Parser;
use crate::tree::{Case, ExpressionId, ExpressionKind, Statement, StatementKind};
use crate::types::Type;

/// How many of the values that a `switch` leaves out are named.
const MOST_NAMED: usize = 3;

#[derive(Clone, Copy)]
pub(super) struct Enumerator {
    pub name: Name,
    pub value: i128,
}

impl Parser<'_> {
    pub(super) fn check_statement(&mut self, statement: &Statement) {
        match statement.kind {
            StatementKind::Expression(expression) => self.check_discarded(expression),
            StatementKind::If { condition, .. } | StatementKind::DoWhile { condition, .. } => {
                self.check_condition(condition);
            }
            StatementKind::Loop { condition, step, .. } => {
                condition.into_iter().for_each(|condition| self.check_condition(condition));
                step.into_iter().for_each(|step| self.check_discarded(step));
            }
            StatementKind::Switch { value, cases, default, .. } => {
                self.check_cases(
                    value,
                    cases,
                    if default.is_some() { "switch-enum" } else { "switch" },
                    statement.span,
                );
                if default.is_none() {
                    self.warn("switch-default", statement.span, "this switch has no 'default'");
                }
            }
            _ => {}
        }
    }

    fn check_condition(&mut self, condition: ExpressionId) {
        if let Some(written) = self.unparenthesized(condition).filter(|written| written.operator == Punctuator::Assign)
        {
            let message = "this condition is an assignment; write '==' to compare, or add parentheses";
            self.warn("parentheses", written.span, message);
        }
    }

    fn check_discarded(&mut self, mut id: ExpressionId) {
        while let ExpressionKind::Comma { left, right } = self.tree[id].kind
            && self.first_byte(self.tree[id].span) == Some(b',')
        {
            self.check_discarded_operand(right);
            id = left;
        }
        self.check_discarded_operand(id);
    }

    fn first_byte(&self, span: Span) -> Option<u8> {
        self.source.sources.text_from(span).first().copied()
    }

    fn check_discarded_operand(&mut self, id: ExpressionId) {
        use ExpressionKind::*;
        let (expression, inner) = (self.tree[id], self.tree[unconverted(&self.tree, id)]);
        if let Call { callee, .. } = inner.kind
            && let Some(function) = addressed_global(&self.tree, callee).map(|id| &self.globals[id])
            && [Flag::WarnUnusedResult, Flag::NoDiscard].into_iter().any(|flag| function.attributes.has(flag))
            && expression.ty != Type::VOID
        {
            let (name, reason) = (self.text(function.name), self.reason(&function.attributes));
            return self.warn("unused-result", inner.span, format!("the result of '{name}' must be used{reason}"));
        }
        // A macro may serve as a value and as a statement. The nodes of a built-in function stand at its name.
        let first = self.first_byte(inner.span).filter(|_| !inner.span.is_from_macro());
        let is_idle = first.is_some_and(|first| match inner.kind {
            Local(local) => self.tree.locals[local].name != Name::EMPTY,
            Global(_) | Member { .. } => true,
            Address(object) => matches!(self.tree[object].kind, Local(_) | Global(_)),
            Integer(_) | Real(_) => first.is_ascii_digit(),
            Dereference(_) | Unary { .. } | Arithmetic { .. } | Compare { .. } | Advance { .. } | Distance { .. } => {
                first.is_ascii_punctuation() && first != b'_'
            }
            _ => false,
        });
        if is_idle && !self.types.is_void(expression.ty) && !inner.ty.is_volatile() {
            self.warn("unused-value", inner.span, "this value is not used");
        }
    }

    /// The enumerators of the type that a switch is on.
    pub(super) fn switched_enumerators(&self, value: ExpressionId) -> Option<&[Enumerator]> {
        let ty = match self.tree[value].kind {
            ExpressionKind::Convert(operand) if self.types.promoted(self.type_of(operand)) == self.type_of(value) => {
                self.type_of(operand)
            }
            _ => self.type_of(value),
        };
        self.watch.enumerators.get(&ty).map(Vec::as_slice)
    }

    pub(super) fn has_case_for(&self, cases: List<Case>, value: i128) -> bool {
        let cases = &self.tree.cases[cases];
        cases.get(cases.partition_point(|case| case.high < value)).is_some_and(|case| case.low <= value)
    }

    fn check_cases(&mut self, value: ExpressionId, cases: List<Case>, flag: &'static str, span: Span) {
        let Some(enumerators) = self.switched_enumerators(value).map(<[_]>::to_vec) else { return };
        let missing: Vec<_> = enumerators.iter().filter(|each| !self.has_case_for(cases, each.value)).collect();
        if !missing.is_empty() {
            let names: Vec<_> = missing.iter().take(MOST_NAMED).map(|each| self.text(each.name)).collect();
            let others = missing.len() - names.len();
            let others = if others == 0 { String::new() } else { format!(" and {others} more") };
            self.warn(flag, span, format!("this switch has no case for '{}'{others}", names.join("', '")));
        }
        let mut values: Vec<_> = enumerators.iter().map(|each| each.value).collect();
        values.sort_unstable();
        for position in 0..cases.count() {
            let Case { low, label, .. } = self.tree.cases[cases][position];
            if values.binary_search(&low).is_err() {
                self.warn("switch", self.tree.labels[label].span, format!("{low} is not a value of the enumeration"));
            }
        }
    }

    #[inline(never)]
    pub(super) fn check_branch(&mut self, first: Token, branch: List<Statement>, place: Branch) {
        if first.is(Punctuator::Semicolon) {
            self.warn("empty-body", first.span, "this ';' is the whole branch; write '{}' if that is meant");
        }
        if first.kind == TokenKind::Keyword(Keyword::If)
            && place == Branch::Only
            && let [Statement { kind: StatementKind::If { otherwise, .. }, .. }] = self.tree.statements[branch]
            && otherwise.count() > 0
        {
            self.warn("dangling-else", first.span, "the 'else' belongs to this inner 'if'; add braces to show it");
        }
    }

    pub(super) fn check_returned_address(&mut self, value: ExpressionId) {
        if self.function.definition.is_some_and(|function| self.types.is_pointer(function.result))
            && let Some(object) = pointed_object(&self.tree, unconverted(&self.tree, value))
            && let ExpressionKind::Local(local) = self.tree[whole_object(&self.tree, object)].kind
        {
            let name = self.text(self.tree.locals[local].name);
            let message = format!("this returns the address of '{name}', which ends with the function");
            self.warn("return-local-addr", self.tree[value].span, message);
        }
    }
}
