//! Labels, and what jumps to them: `goto` and `switch`.
//!
//! A label may be used before it is defined, so each `goto` is only noted, and checked when its function ends.

use lathe_preprocessor::{Keyword, Punctuator, TokenKind};
use lathe_source::{Diagnostic, Name, Span};

use super::{Parsed, Parser};
use crate::attributes::{Attributes, Flag};
use crate::globals::{GlobalId, GlobalKind};
use crate::scopes::Meaning;
use crate::tree::{Case, ExpressionId, GuardAction, GuardId, Label, LabelId, StatementKind};
use crate::types::{IntegerKind, Type};

#[derive(Clone, Copy)]
pub(crate) struct Switch {
    /// The promoted type of the controlling expression.
    pub ty: Type,
    pub default: Option<LabelId>,
    pub guard: Option<GuardId>,
    /// A statement expression has begun since, so a `case` here would jump into it.
    pub out_of_reach: bool,
}

pub(crate) struct Goto {
    pub label: LabelId,
    pub guard: Option<GuardId>,
    pub span: Span,
}

/// A key by which values of `kind` sort as numbers. Only `unsigned __int128` needs a change.
fn ordered(kind: IntegerKind, value: i128) -> i128 {
    if kind == IntegerKind::UnsignedInt128 { value ^ i128::MIN } else { value }
}

impl Parser<'_> {
    /// label: name `:` attributes? | `case` constant-expression (`...` constant-expression)? `:` | `default` `:`
    #[inline]
    pub(super) fn labels(&mut self) -> Parsed<()> {
        loop {
            match self.token.kind {
                TokenKind::Keyword(keyword @ (Keyword::Case | Keyword::Default)) => self.case_label(keyword)?,
                TokenKind::Identifier if self.next.is(Punctuator::Colon) => self.named_label()?,
                _ => return Ok(()),
            }
        }
    }

    fn named_label(&mut self) -> Parsed<()> {
        let (name, span) = (self.token.name, self.advance());
        self.advance();
        let label = self.label(name, span);
        if self.tree.labels[label].defined {
            return self.conflict("duplicate label", name, span, self.tree.labels[label].span);
        }
        self.place_label(label, span);
        self.function.placed_labels.push(label);
        let mut attributes = Attributes::default();
        if self.at_keyword(Keyword::Attribute) {
            self.attributes(&mut attributes)?;
        }
        if attributes.has(Flag::Unused) {
            self.annotations.unused_labels.push(label);
        }
        Ok(())
    }

    /// `__label__` name,+ `;`
    pub(super) fn local_labels(&mut self) -> Parsed<()> {
        self.advance();
        loop {
            let (span, name) = (self.token.span, self.identifier()?);
            let mut earlier = self.scopes.innermost().iter();
            if let Some(earlier) =
                earlier.find(|it| it.name == name && matches!(it.meaning, Meaning::LocalLabel { .. }))
            {
                return self.conflict("duplicate label", name, span, earlier.span);
            }
            let label = self.new_label(name, span);
            let hidden = self.scopes.records.get_mut(name).label.replace(label);
            self.scopes.bind(name, Meaning::LocalLabel { hidden }, span);
            if !self.accept(Punctuator::Comma) {
                return self.expect(Punctuator::Semicolon);
            }
        }
    }

    fn place_label(&mut self, id: LabelId, span: Span) {
        let label = &mut self.tree.labels[id];
        (label.defined, label.span, label.guard) = (true, span, self.function.guard);
        self.add_statement(StatementKind::Label(id), span);
    }

    pub(super) fn new_label(&mut self, name: Name, span: Span) -> LabelId {
        self.tree.labels.push(Label { name, span, defined: false, guard: None, address: None })
    }

    /// The label that a name means here. A label may be used before it is defined.
    pub(super) fn label(&mut self, name: Name, span: Span) -> LabelId {
        self.scopes.records.get(name).label.unwrap_or_else(|| {
            let label = self.new_label(name, span);
            self.scopes.records.get_mut(name).label = Some(label);
            label
        })
    }

    /// The symbol that stands for `&&label`.
    pub(super) fn label_symbol(&mut self, label: LabelId, span: Span) -> GlobalId {
        *self.tree.labels[label]
            .address
            .get_or_insert_with(|| self.globals.add_unnamed(GlobalKind::Unnamed, Type::VOID, span))
    }

    /// goto-statement: `goto` (name | `*` expression)
    pub(super) fn goto_statement(&mut self) -> Parsed<StatementKind> {
        self.advance();
        if self.accept(Punctuator::Star) {
            self.extension(self.previous.span, "a computed goto");
            let address = self.discarded()?;
            if !self.types.is_pointer(self.type_of(address)) {
                return self.error(self.tree[address].span, "a computed goto needs a pointer");
            }
            return Ok(StatementKind::ComputedGoto(address));
        }
        self.jump_target().map(StatementKind::Goto)
    }

    /// The name of a label that control may go to from here.
    pub(super) fn jump_target(&mut self) -> Parsed<LabelId> {
        let (span, name) = (self.token.span, self.identifier()?);
        let label = self.label(name, span);
        self.function.gotos.push(Goto { label, guard: self.function.guard, span });
        Ok(label)
    }

    /// switch-statement: `switch` `(` expression `)` statement
    pub(super) fn switch_statement(&mut self) -> Parsed<StatementKind> {
        let value = self.controlling_expression(Self::switch_value);
        let ty = self.type_of(value);
        let kind = self.types.as_integer(ty).unwrap_or(IntegerKind::Int);
        let first_case = self.tree.cases.start();
        let outer =
            self.function.switch.replace(Switch { ty, default: None, guard: self.function.guard, out_of_reach: false });
        let body = self.substatement();
        let default = std::mem::replace(&mut self.function.switch, outer).and_then(|switch| switch.default);
        self.tree.cases.since_mut(first_case).sort_by_key(|case| ordered(kind, case.low));
        let cases = self.tree.cases.finish(first_case);
        for position in 1..cases.count() {
            let [before, after] = [position - 1, position].map(|position| self.tree.cases[cases][position]);
            if ordered(kind, after.low) <= ordered(kind, before.high) {
                let [first, second] = [before.label.min(after.label), before.label.max(after.label)];
                let error =
                    Diagnostic::error(self.tree.labels[second].span, format!("duplicate case value {}", after.low));
                self.report(error.with_note(self.tree.labels[first].span, "the earlier case is here"));
            }
        }
        Ok(StatementKind::Switch { value, body: body?, cases, default })
    }

    fn switch_value(&mut self, value: ExpressionId) -> Parsed<ExpressionId> {
        let value = self.value(value).map(|value| self.promote(value))?;
        match self.type_of(value) {
            ty if self.types.is_integer(ty) => Ok(value),
            ty => self.error(self.tree[value].span, format!("a switch needs an integer, not '{}'", self.spell(ty))),
        }
    }

    fn case_label(&mut self, keyword: Keyword) -> Parsed<()> {
        let span = self.advance();
        let Some(switch) = self.function.switch else {
            return self.error(span, format!("'{}' is not in a switch", keyword.spelling()));
        };
        if switch.out_of_reach {
            self.complain(span, "this jump enters a statement expression");
        }
        self.check_jump(switch.guard, self.function.guard, span);
        // Cases in a row share no label: each has its own, so that a duplicate can be pointed to.
        let label = self.new_label(Name::EMPTY, span);
        self.place_label(label, span);
        if keyword == Keyword::Case {
            let kind = self.types.as_integer(switch.ty).unwrap_or(IntegerKind::Int);
            let low = self.constant_expression("a case label").map(|value| self.types.wrap(switch.ty, value))?;
            let high = if self.accept(Punctuator::Ellipsis) {
                self.extension(self.previous.span, "a range of cases");
                self.constant_expression("a case label").map(|value| self.types.wrap(switch.ty, value))?
            } else {
                low
            };
            if ordered(kind, low) <= ordered(kind, high) {
                self.tree.cases.push(Case { low, high, label });
            }
        } else if let Some(first) = switch.default {
            let error = Diagnostic::error(span, "a switch can have only one 'default'");
            self.report(error.with_note(self.tree.labels[first].span, "the first is here"));
        } else {
            self.function.switch = Some(Switch { default: Some(label), ..switch });
        }
        self.expect(Punctuator::Colon)
    }

    /// A block that no jump may enter.
    pub(super) fn enclosed_block(&mut self) -> Parsed<()> {
        let function = &mut self.function;
        let (first_goto, first_label, outer) = (function.gotos.len(), function.placed_labels.len(), function.switch);
        function.switch = outer.map(|switch| Switch { out_of_reach: true, ..switch });
        let parsed = self.block_items();
        let function = &mut self.function;
        let inside = first_goto..function.gotos.len();
        function
            .enclosed_labels
            .extend(function.placed_labels.drain(first_label..).map(|label| (label, inside.clone())));
        function.switch = outer;
        parsed
    }

    pub(super) fn finish_labels(&mut self, function: GlobalId) {
        for id in self.tree.labels.keys() {
            let label = self.tree.labels[id];
            self.scopes.records.get_mut(label.name).label = None;
            if let Some(address) = label.address {
                self.globals.define(address, None, vec![function]);
            }
            let used = || label.address.is_some() || self.function.gotos.iter().any(|goto| goto.label == id);
            if !label.defined && used() {
                let error =
                    Diagnostic::error(label.span, format!("label '{}' is used but not defined", self.text(label.name)));
                let defined = self.tree.labels.values().iter().filter(|label| label.defined);
                self.report(self.with_suggestion(error, label.name, defined.map(|label| label.name)));
            }
        }
        for (position, goto) in std::mem::take(&mut self.function.gotos).into_iter().enumerate() {
            self.check_jump(goto.guard, self.tree.labels[goto.label].guard, goto.span);
            if self.function.enclosed_labels.get(&goto.label).is_some_and(|inside| !inside.contains(&position)) {
                self.complain(goto.span, "this jump enters a statement expression");
            }
        }
    }

    /// C17 6.8.6.1p1: a jump may not enter the scope of a variably modified type.
    pub(super) fn check_jump(&mut self, mut from: Option<GuardId>, mut to: Option<GuardId>, span: Span) {
        while let Some(entered) = to.filter(|_| from != to).map(|id| self.tree.guards[id]) {
            if let Some(left) = from.map(|id| self.tree.guards[id]).filter(|left| left.depth > entered.depth) {
                from = left.outer;
            } else if let GuardAction::Evaluate(_) = entered.action {
                to = entered.outer;
            } else {
                let error = Diagnostic::error(span, "this jump enters the scope of a variable-length array");
                self.report(error.with_note(entered.span, "it is declared here"));
                return;
            }
        }
    }
}
