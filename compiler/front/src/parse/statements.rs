//! Statements. Each function appends what it parses to the innermost unfinished list of statements.

use lathe_preprocessor::{Edition, Keyword, Punctuator, TokenKind};
use lathe_source::{Diagnostic, Span};

use super::{Evaluation, Parsed, Parser, Specifiers, Storage};
use crate::attributes::{Attributes, Flag};
use crate::check::Destination;
use crate::index::List;
use crate::scopes::Meaning;
use crate::tree::{ExpressionId, ExpressionKind, Statement, StatementKind};
use crate::types::Type;
use crate::warn::Branch;

impl Parser<'_> {
    #[inline]
    pub(super) fn add_statement(&mut self, kind: StatementKind, span: Span) {
        self.tree.statements.push(Statement { kind, span });
    }

    /// `{` (declaration | label | statement)* `}`, in the current scope.
    pub(super) fn block_items(&mut self) -> Parsed<()> {
        self.open_brace()?;
        self.rest_of_block()
    }

    pub(super) fn rest_of_block(&mut self) -> Parsed<()> {
        let mut after_statement = false;
        while !self.at(Punctuator::RightBrace) && !self.token.is_end() {
            self.recovering(|this| this.block_item(&mut after_statement));
        }
        self.close_brace()
    }

    fn block_item(&mut self, after_statement: &mut bool) -> Parsed<()> {
        let start = self.token.span;
        self.labels()?;
        let labelled = self.token.span != start;
        let attributes = if self.at_attribute() { self.statement_attributes()? } else { Attributes::default() };
        let (declares, span) = (self.at_declaration(), self.token.span);
        if labelled && (declares || self.at(Punctuator::RightBrace) || self.at_keyword(Keyword::StaticAssert)) {
            self.since(Edition::C23, span, "a label that no statement follows");
        }
        if declares {
            if std::mem::take(after_statement) {
                self.since(Edition::C99, span, "a declaration after a statement");
            }
            return self.declaration(attributes);
        }
        match self.token.kind {
            TokenKind::Keyword(Keyword::StaticAssert) => self.static_assertion(),
            TokenKind::Keyword(Keyword::Label) => self.local_labels(),
            TokenKind::Punctuator(Punctuator::RightBrace) => Ok(()),
            _ => {
                *after_statement = true;
                self.statement()
            }
        }
    }

    /// The attributes before a statement or a declaration, and any labels among them.
    #[cold]
    fn statement_attributes(&mut self) -> Parsed<Attributes> {
        let (span, mut attributes) = (self.token.span, Attributes::default());
        while self.at_attribute() {
            self.attributes(&mut attributes)?;
            let (start, placed) = (self.token.span, self.function.placed_labels.len());
            self.labels()?;
            if self.token.span != start && std::mem::take(&mut attributes).has(Flag::Unused) {
                self.annotations.unused_labels.extend(self.function.placed_labels.get(placed));
            }
        }
        if attributes.has(Flag::Fallthrough) && self.function.switch.is_none() {
            self.complain(span, "'fallthrough' is not in a switch");
        } else if attributes.has(Flag::Fallthrough) && !self.at(Punctuator::Semicolon) {
            self.violation("attributes", span, "'fallthrough' must be followed by ';'");
        }
        Ok(attributes)
    }

    /// Parses what `parse` appends into a list of its own.
    #[inline(always)]
    fn statement_list(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<List<Statement>> {
        let start = self.tree.statements.start();
        self.nested(parse)?;
        Ok(self.tree.statements.finish(start))
    }

    /// C17 6.8.4p3: an `if`, a loop or a `switch` is a block, and so is what it controls, braces or not. Not so in C89.
    #[inline(always)]
    fn implied_block<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = (self.edition > Edition::C89).then(|| self.scopes.enter());
        let result = parse(self);
        outer.into_iter().for_each(|outer| self.leave_scope(outer));
        result
    }

    /// The statement that an `if`, a loop or a `switch` controls.
    pub(super) fn substatement(&mut self) -> Parsed<List<Statement>> {
        self.statement_list(|this| match this.at(Punctuator::LeftBrace) {
            true => this.scoped(Self::block_items),
            false => this.implied_block(|this| {
                this.recovering(Self::unbraced_substatement);
                Ok(())
            }),
        })
    }

    fn unbraced_substatement(&mut self) -> Parsed<()> {
        self.labels()?;
        if self.at_attribute() {
            self.statement_attributes()?;
        }
        if self.at_declaration() && !self.at_unknown_type() {
            let error = Diagnostic::error(self.token.span, "a declaration cannot stand here in place of a statement");
            return Err(self.report(error.with_help("put it in braces")));
        }
        self.statement()
    }

    fn statement(&mut self) -> Parsed<()> {
        let span = self.token.span;
        let kind = match self.token.kind {
            TokenKind::Punctuator(Punctuator::LeftBrace) => StatementKind::Block(self.substatement()?),
            TokenKind::Punctuator(Punctuator::Semicolon) => return self.expect(Punctuator::Semicolon),
            TokenKind::Keyword(Keyword::If) => self.implied_block(Self::if_statement)?,
            TokenKind::Keyword(Keyword::While) => self.implied_block(Self::while_statement)?,
            TokenKind::Keyword(Keyword::For) => StatementKind::Block(self.statement_list(|this| this.for_statement())?),
            TokenKind::Keyword(Keyword::Switch) => self.implied_block(Self::switch_statement)?,
            TokenKind::Keyword(Keyword::Else) => {
                let error = Diagnostic::error(span, "'else' has no 'if' before it");
                self.report(error.with_help("look for a ';' after the condition, or for missing braces"));
                self.recovery.braces_in_doubt = true;
                self.advance();
                StatementKind::Block(self.substatement()?)
            }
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
            Keyword::Do => self.implied_block(Self::do_statement),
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
            _ => self.discarded().map(StatementKind::Expression),
        }
    }

    pub(super) fn discarded(&mut self) -> Parsed<ExpressionId> {
        let expression = self.expression()?;
        self.value(expression)
    }

    /// `(` expression `)`, after a keyword. After a mistake in it, a zero stands in, and the statement goes on.
    #[inline]
    pub(super) fn controlling_expression(
        &mut self,
        check: impl FnOnce(&mut Self, ExpressionId) -> Parsed<ExpressionId>,
    ) -> ExpressionId {
        let (span, braces) = (self.advance(), self.open_braces);
        let parsed = self.expect(Punctuator::LeftParen).and_then(|()| {
            let expression = self.expression()?;
            self.expect(Punctuator::RightParen)?;
            if self.at(Punctuator::RightParen) {
                return self.expected("a statement");
            }
            check(self, expression)
        });
        parsed.unwrap_or_else(|_| {
            self.open_braces = braces;
            self.skip_to_substatement(false);
            self.zero(Type::LONG, span)
        })
    }

    fn parenthesized_condition(&mut self) -> ExpressionId {
        self.controlling_expression(Self::condition)
    }

    /// if-statement: `if` `(` expression `)` statement (`else` statement)?
    fn if_statement(&mut self) -> Parsed<StatementKind> {
        let (condition, first, then) = (self.parenthesized_condition(), self.token, self.substatement()?);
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
        Ok(StatementKind::Loop { condition: Some(self.parenthesized_condition()), step: None, body: self.loop_body()? })
    }

    /// do-statement: `do` statement `while` `(` expression `)`
    fn do_statement(&mut self) -> Parsed<StatementKind> {
        self.advance();
        let body = self.loop_body()?;
        if !self.at_keyword(Keyword::While) {
            return self.expected("'while'");
        }
        Ok(StatementKind::DoWhile { body, condition: self.parenthesized_condition() })
    }

    /// for-statement: `for` `(` (declaration | expression? `;`) expression? `;` expression? `)` statement
    fn for_statement(&mut self) -> Parsed<()> {
        let span = self.advance();
        match self.edition > Edition::C89 || self.starts_specifiers(self.next) {
            true => self.scoped(|this| this.for_loop(span)),
            false => self.for_loop(span),
        }
    }

    fn for_loop(&mut self, span: Span) -> Parsed<()> {
        let braces = self.open_braces;
        let (condition, step) = self.for_clauses().unwrap_or_else(|_| {
            self.open_braces = braces;
            self.skip_to_substatement(true);
            (None, None)
        });
        let body = self.loop_body()?;
        self.add_statement(StatementKind::Loop { condition, step, body }, span);
        Ok(())
    }

    /// Emits the first clause, and returns the condition and the step.
    fn for_clauses(&mut self) -> Parsed<(Option<ExpressionId>, Option<ExpressionId>)> {
        self.expect(Punctuator::LeftParen)?;
        if self.at_declaration() {
            let specifiers = self.specifiers()?;
            self.since(Edition::C99, specifiers.span, "a declaration in 'for'");
            self.declarators(&specifiers)?;
            if self.edition < Edition::C23 {
                self.check_loop_declaration(&specifiers);
            }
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

    /// C17 6.8.5p3. The loop's scope holds just what its first clause declared.
    fn check_loop_declaration(&mut self, specifiers: &Specifiers) {
        let is_automatic = matches!(specifiers.storage, None | Some(Storage::Auto | Storage::Register));
        let other = self.scopes.innermost().iter().find(|binding| {
            matches!(binding.meaning, Meaning::Global { .. } | Meaning::Tag(_) | Meaning::Enumerator { .. })
        });
        let culprit = if is_automatic { other.map(|binding| binding.span) } else { Some(specifiers.span) };
        if let Some(span) = culprit {
            self.complain(span, "a 'for' can only declare automatic variables");
        }
    }

    /// return-statement: `return` expression?
    fn return_statement(&mut self) -> Parsed<StatementKind> {
        let span = self.advance();
        let result = self.function.definition.map_or(Type::VOID, |definition| definition.result);
        if self.at(Punctuator::Semicolon) {
            if result != Type::VOID && self.edition > Edition::C89 {
                let message = format!("'return' has no value in a function that returns '{}'", self.spell(result));
                self.violation("return-mismatch", span, message);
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
            self.violation("return-mismatch", span, "'return' has a value in a function that returns 'void'");
        } else {
            self.extension(span, "'return' with an expression in a function that returns 'void'");
        }
        Ok(StatementKind::Return(Some(self.cast(value, Type::VOID, span)?)))
    }

    /// The `{ ... }` of a statement expression, whose value is that of its last statement.
    pub(super) fn statement_expression(&mut self, span: Span) -> Parsed<ExpressionId> {
        if self.function.definition.is_none() {
            return self.error(span, "a statement expression must be in a function");
        }
        let (start, outer_sizes) = (self.tree.statements.start(), self.pending_sizes.take());
        self.extension(span, "a statement expression");
        self.evaluated(Evaluation::AtRunTime, |this| this.scoped(Self::enclosed_block))?;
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
