//! Statements. Each function appends what it parses to the innermost unfinished list of statements.

use lathe_preprocessor::{Keyword, Punctuator, TokenKind};
use lathe_source::{Diagnostic, Name, Span};

use super::functions::{Goto, Switch};
use super::{Evaluation, Parsed, Parser};
use crate::attributes::{Attributes, Flag};
use crate::check::Destination;
use crate::index::List;
use crate::scopes::Meaning;
use crate::tree::{Case, ExpressionId, ExpressionKind, LabelId, Statement, StatementKind};
use crate::types::{IntegerKind, Type};
use crate::warn::Branch;

impl Parser<'_> {
    #[inline]
    pub(super) fn add_statement(&mut self, kind: StatementKind, span: Span) {
        self.tree.statements.push(Statement { kind, span });
    }

    /// `{` (declaration | label | statement)* `}`, in the current scope.
    pub(super) fn block_items(&mut self) -> Parsed<()> {
        self.open_brace()?;
        while !self.at(Punctuator::RightBrace) && !self.token.is_end() {
            self.recovering(Self::block_item);
        }
        self.close_brace()
    }

    fn block_item(&mut self) -> Parsed<()> {
        self.labels()?;
        if self.at_declaration() {
            return self.declaration();
        }
        match self.token.kind {
            TokenKind::Keyword(Keyword::StaticAssert) => self.static_assertion(),
            TokenKind::Keyword(Keyword::Label) => self.local_labels(),
            // Since C23 a label may end a block.
            TokenKind::Punctuator(Punctuator::RightBrace) => Ok(()),
            _ => self.statement(),
        }
    }

    /// `__label__` name,+ `;`
    fn local_labels(&mut self) -> Parsed<()> {
        self.advance();
        loop {
            let (span, name) = (self.token.span, self.identifier()?);
            let label = self.new_label(name, span);
            let hidden = self.scopes.records.get_mut(name).label.replace(label);
            self.scopes.bind(name, Meaning::LocalLabel { hidden }, span);
            if !self.accept(Punctuator::Comma) {
                return self.expect(Punctuator::Semicolon);
            }
        }
    }

    /// Parses what `parse` appends into a list of its own.
    #[inline(always)]
    fn statement_list(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<List<Statement>> {
        let start = self.tree.statements.start();
        self.nested(parse)?;
        Ok(self.tree.statements.finish(start))
    }

    /// The statement that an `if`, a loop or a `switch` controls. C17 6.8.4p3: it is a block, braces or not.
    fn substatement(&mut self) -> Parsed<List<Statement>> {
        self.statement_list(|this| {
            this.scoped(|this| {
                if this.at(Punctuator::LeftBrace) {
                    return this.block_items();
                }
                this.labels()?;
                this.attributes(&mut Attributes::default())?;
                this.statement()
            })
        })
    }

    fn statement(&mut self) -> Parsed<()> {
        let span = self.token.span;
        let kind = match self.token.kind {
            TokenKind::Punctuator(Punctuator::LeftBrace) => StatementKind::Block(self.substatement()?),
            TokenKind::Punctuator(Punctuator::Semicolon) => return self.expect(Punctuator::Semicolon),
            TokenKind::Keyword(Keyword::If) => self.scoped(Self::if_statement)?,
            TokenKind::Keyword(Keyword::While) => self.scoped(Self::while_statement)?,
            TokenKind::Keyword(Keyword::For) => {
                StatementKind::Block(self.statement_list(|this| this.scoped(Self::for_statement))?)
            }
            TokenKind::Keyword(Keyword::Switch) => self.scoped(Self::switch_statement)?,
            _ => {
                let kind = self.simple_statement()?;
                self.expect(Punctuator::Semicolon)?;
                kind
            }
        };
        self.add_statement(kind, span);
        Ok(())
    }

    /// A statement that ends in a semicolon, up to that semicolon.
    fn simple_statement(&mut self) -> Parsed<StatementKind> {
        let TokenKind::Keyword(keyword) = self.token.kind else {
            return self.discarded().map(StatementKind::Expression);
        };
        match keyword {
            Keyword::Return => self.return_statement(),
            Keyword::Goto => self.goto_statement(),
            Keyword::Do => self.scoped(Self::do_statement),
            Keyword::Asm => self.asm_statement(),
            Keyword::Break => {
                let span = self.advance();
                if !self.function.in_loop && self.function.switch.is_none() {
                    self.complain(span, "'break' is not in a loop or a switch");
                }
                Ok(StatementKind::Break)
            }
            Keyword::Continue => {
                let span = self.advance();
                if !self.function.in_loop {
                    self.complain(span, "'continue' is not in a loop");
                }
                Ok(StatementKind::Continue)
            }
            Keyword::Else => {
                let span = self.advance();
                self.error(span, "'else' has no 'if' before it")
            }
            _ => self.discarded().map(StatementKind::Expression),
        }
    }

    fn discarded(&mut self) -> Parsed<ExpressionId> {
        let expression = self.expression()?;
        self.value(expression)
    }

    /// `(` expression `)`, after a keyword.
    fn controlling_expression(&mut self) -> Parsed<ExpressionId> {
        self.advance();
        self.expect(Punctuator::LeftParen)?;
        let expression = self.expression()?;
        self.expect(Punctuator::RightParen)?;
        Ok(expression)
    }

    fn parenthesized_condition(&mut self) -> Parsed<ExpressionId> {
        let expression = self.controlling_expression()?;
        self.condition(expression)
    }

    /// if-statement: `if` `(` expression `)` statement (`else` statement)?
    fn if_statement(&mut self) -> Parsed<StatementKind> {
        let (condition, first, then) = (self.parenthesized_condition()?, self.token, self.substatement()?);
        if !self.accept_keyword(Keyword::Else) {
            self.watch_branch(first, then, Branch::Only);
            return Ok(StatementKind::If { condition, then, otherwise: List::EMPTY });
        }
        let (first, otherwise) = (self.token, self.substatement()?);
        self.watch_branch(first, otherwise, Branch::Else);
        Ok(StatementKind::If { condition, then, otherwise })
    }

    fn loop_body(&mut self) -> Parsed<List<Statement>> {
        let outer = std::mem::replace(&mut self.function.in_loop, true);
        let body = self.substatement();
        self.function.in_loop = outer;
        body
    }

    /// while-statement: `while` `(` expression `)` statement
    fn while_statement(&mut self) -> Parsed<StatementKind> {
        Ok(StatementKind::Loop {
            condition: Some(self.parenthesized_condition()?),
            step: None,
            body: self.loop_body()?,
        })
    }

    /// do-statement: `do` statement `while` `(` expression `)`
    fn do_statement(&mut self) -> Parsed<StatementKind> {
        self.advance();
        let body = self.loop_body()?;
        if !self.at_keyword(Keyword::While) {
            return self.expected("'while'");
        }
        Ok(StatementKind::DoWhile { body, condition: self.parenthesized_condition()? })
    }

    /// for-statement: `for` `(` (declaration | expression? `;`) expression? `;` expression? `)` statement
    fn for_statement(&mut self) -> Parsed<()> {
        let span = self.advance();
        self.expect(Punctuator::LeftParen)?;
        let (condition, step) = self.for_clauses().inspect_err(|_| self.skip_for_clauses())?;
        let body = self.loop_body()?;
        self.add_statement(StatementKind::Loop { condition, step, body }, span);
        Ok(())
    }

    /// Emits the first clause, and returns the condition and the step.
    fn for_clauses(&mut self) -> Parsed<(Option<ExpressionId>, Option<ExpressionId>)> {
        if self.at_declaration() {
            self.since(lathe_preprocessor::Edition::C99, self.token.span, "a declaration in 'for'");
            self.declaration()?;
        } else if self.at_keyword(Keyword::StaticAssert) {
            self.static_assertion()?;
        } else if !self.accept(Punctuator::Semicolon) {
            let (span, first) = (self.token.span, self.discarded()?);
            self.add_statement(StatementKind::Expression(first), span);
            self.expect(Punctuator::Semicolon)?;
        }
        let condition = match self.at(Punctuator::Semicolon) {
            true => None,
            false => Some(self.expression().and_then(|condition| self.condition(condition))?),
        };
        self.expect(Punctuator::Semicolon)?;
        let step = if self.at(Punctuator::RightParen) { None } else { Some(self.discarded()?) };
        self.expect(Punctuator::RightParen)?;
        Ok((condition, step))
    }

    /// After a mistake, gets past the semicolons on the line of a `for`, which do not end the statement.
    fn skip_for_clauses(&mut self) {
        let ends_line = |token: lathe_preprocessor::Token| token.flags.has(lathe_preprocessor::TokenFlags::LINE_START);
        while !ends_line(self.next)
            && !self.next.is_end()
            && !self.at(Punctuator::LeftBrace)
            && !self.at(Punctuator::RightBrace)
        {
            self.advance();
        }
    }

    /// switch-statement: `switch` `(` expression `)` statement
    fn switch_statement(&mut self) -> Parsed<StatementKind> {
        let value = self.controlling_expression()?;
        let value = self.value(value).map(|value| self.promote(value))?;
        let ty = self.type_of(value);
        let Some(kind) = self.types.as_integer(ty) else {
            return self.error(self.tree[value].span, format!("a switch needs an integer, not '{}'", self.spell(ty)));
        };
        let first_case = self.tree.cases.start();
        let outer = self.function.switch.replace(Switch { ty, default: None, guard: self.function.guard });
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

    /// label: name `:` attributes? | `case` constant-expression (`...` constant-expression)? `:` | `default` `:`
    #[inline]
    fn labels(&mut self) -> Parsed<()> {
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
        let mut attributes = Attributes::default();
        if self.at_keyword(Keyword::Attribute) {
            self.attributes(&mut attributes)?;
        }
        if attributes.has(Flag::Unused) {
            self.annotations.unused_labels.push(label);
        }
        Ok(())
    }

    fn place_label(&mut self, id: LabelId, span: Span) {
        let label = &mut self.tree.labels[id];
        (label.defined, label.span, label.guard) = (true, span, self.function.guard);
        self.add_statement(StatementKind::Label(id), span);
    }

    fn case_label(&mut self, keyword: Keyword) -> Parsed<()> {
        let span = self.advance();
        let Some(switch) = self.function.switch else {
            return self.error(span, format!("'{}' is not in a switch", keyword.spelling()));
        };
        self.check_jump(switch.guard, self.function.guard, span);
        // Cases in a row share no label: each has its own, so that a duplicate can be pointed to.
        let label = self.new_label(Name::EMPTY, span);
        self.place_label(label, span);
        if keyword == Keyword::Case {
            let kind = self.types.as_integer(switch.ty).unwrap_or(IntegerKind::Int);
            let low = self.constant_expression("a case label").map(|value| self.types.wrap(switch.ty, value))?;
            let high = if self.accept(Punctuator::Ellipsis) {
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

    /// goto-statement: `goto` (name | `*` expression)
    fn goto_statement(&mut self) -> Parsed<StatementKind> {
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

    /// return-statement: `return` expression?
    fn return_statement(&mut self) -> Parsed<StatementKind> {
        let span = self.advance();
        let result = self.function.definition.map_or(Type::VOID, |definition| definition.result);
        if self.at(Punctuator::Semicolon) {
            if result != Type::VOID && self.edition > lathe_preprocessor::Edition::C89 {
                self.warn(
                    "return-type",
                    span,
                    format!("'return' has no value in a function that returns '{}'", self.spell(result)),
                );
            }
            return Ok(StatementKind::Return(None));
        }
        let value = self.expression()?;
        if result != Type::VOID {
            let value = self.assignable(value, result, Destination::Result)?;
            self.watch_return(value);
            return Ok(StatementKind::Return(Some(value)));
        }
        if self.type_of(value) != Type::VOID {
            self.warn("return-type", span, "'return' has a value in a function that returns 'void'");
        }
        Ok(StatementKind::Return(Some(self.cast(value, Type::VOID, span)?)))
    }

    /// The `{ ... }` of a statement expression, whose value is that of its last statement.
    pub(super) fn statement_expression(&mut self, span: Span) -> Parsed<ExpressionId> {
        if self.function.definition.is_none() {
            return self.error(span, "a statement expression must be in a function");
        }
        let (start, outer_sizes) = (self.tree.statements.start(), self.pending_sizes.take());
        self.evaluated(Evaluation::AtRunTime, |this| this.scoped(Self::block_items))?;
        self.pending_sizes = outer_sizes;
        let mut value = None;
        if let Some(&Statement { kind: StatementKind::Expression(last), .. }) = self.tree.statements.since(start).last()
        {
            self.tree.statements.pop();
            value = Some(last);
        }
        let body = self.tree.statements.finish(start);
        match value {
            Some(value) if body.count() == 0 => Ok(self.rvalue(value)),
            _ => {
                let ty = value.map_or(Type::VOID, |value| self.type_of(value));
                Ok(self.node(ExpressionKind::Statements { body, value }, ty, span))
            }
        }
    }
}

/// A key by which values of `kind` sort as numbers. Only `unsigned __int128` needs a change.
fn ordered(kind: IntegerKind, value: i128) -> i128 {
    if kind == IntegerKind::UnsignedInt128 { value ^ i128::MIN } else { value }
}
