//! Reporting mistakes, and finding the place to go on after one.

use lathe_preprocessor::{Edition, Keyword, Punctuator, Token, TokenKind};
use lathe_source::{Diagnostic, Name, Span};

use super::{Parsed, Parser, Stop};
use crate::Conformance;
use crate::types::Type;

const MOST_ERRORS: u32 = 100;

impl Parser<'_> {
    #[cold]
    pub fn report(&mut self, error: Diagnostic) -> Stop {
        self.errors += 1;
        let cut_short = self.source.is_aborted() && self.next.is_end();
        if !self.halted && !cut_short {
            self.source.diagnostics.push(error);
            // Every open construct would also complain of the end of the file.
            if self.errors >= MOST_ERRORS || self.token.is_end() {
                self.halt();
            }
        }
        Stop
    }

    #[cold]
    pub fn error<T>(&mut self, span: Span, message: impl Into<String>) -> Parsed<T> {
        Err(self.report(Diagnostic::error(span, message)))
    }

    /// Reports an error that leaves the construct usable, so that parsing goes straight on.
    #[cold]
    pub fn complain(&mut self, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(span, message));
    }

    /// An error about `name` that points to its earlier declaration too.
    #[cold]
    pub fn conflict<T>(&mut self, problem: &str, name: Name, span: Span, earlier: Span) -> Parsed<T> {
        let error = Diagnostic::error(span, format!("{problem} '{}'", self.text(name)));
        Err(self.report(error.with_note(earlier, "the earlier declaration is here")))
    }

    /// `flag` is the warning's name in gcc, after `-W`.
    #[cold]
    pub fn warn(&mut self, flag: &'static str, span: Span, message: impl Into<String>) {
        if !self.source.sources.is_in_system_header(span) {
            self.source.diagnostics.push(Diagnostic::warning(span, message).named(flag));
        }
    }

    /// Something that the standard forbids and gcc only warns of. `-pedantic-errors` makes it an error.
    #[cold]
    pub fn violation(&mut self, flag: &'static str, span: Span, message: impl Into<String>) {
        if self.options.conformance == Conformance::Enforced && !self.source.sources.is_in_system_header(span) {
            self.complain(span, message);
        } else {
            self.warn(flag, span, message);
        }
    }

    #[inline]
    pub fn is_pedantic(&self) -> bool {
        self.options.conformance != Conformance::Lenient && !self.in_extension
    }

    /// Notes the use of `feature`, which is in no standard, for `-pedantic`.
    #[inline]
    pub fn extension(&mut self, span: Span, feature: &str) {
        if self.is_pedantic() {
            self.violation("pedantic", span, format!("ISO C does not allow {feature}"));
        }
    }

    /// Notes the use of `feature`, which came with `edition`, for `-pedantic`.
    #[inline]
    pub fn since(&mut self, edition: Edition, span: Span, feature: &str) {
        if self.is_pedantic() && self.edition < edition {
            self.violation("pedantic", span, format!("ISO C does not allow {feature} before {edition:?}"));
        }
    }

    #[cold]
    pub fn unsupported<T>(&mut self, span: Span, feature: &str) -> Parsed<T> {
        self.error(span, format!("{feature} is not supported"))
    }

    #[cold]
    pub(super) fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        self.error(self.token.span, format!("expected {what} before {}", self.describe_token()))
    }

    pub(super) fn describe_token(&self) -> String {
        match self.token.kind {
            TokenKind::End => "the end of the file".to_string(),
            TokenKind::String => "a string".to_string(),
            _ => format!("'{}'", self.text(self.token.name)),
        }
    }

    pub fn text(&self, name: Name) -> &str {
        self.source.names.text(name)
    }

    pub fn spell(&self, ty: Type) -> String {
        self.types.spell(ty, &self.source.names)
    }

    /// Stops reading: from here on the parser sees the end of the file and reports nothing.
    pub(super) fn halt(&mut self) -> Stop {
        self.halted = true;
        self.token = Token::end(self.token.span);
        self.next = self.token;
        Stop
    }

    /// Parses a statement or a declaration. After a mistake in it, skips the rest of it.
    #[inline(always)]
    pub(super) fn recovering(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<()>) {
        let (braces, in_extension) = (self.open_braces, self.in_extension);
        if parse(self).is_err() {
            self.skip_construct(braces);
        }
        self.in_extension = in_extension;
    }

    /// Skips past the `;` or the block that ends a construct, but never past the `}` of the enclosing one.
    #[cold]
    fn skip_construct(&mut self, outer_braces: u32) {
        let mut open = std::mem::replace(&mut self.open_braces, outer_braces) - outer_braces;
        let mut in_block = false;
        self.pending_sizes = None;
        while !self.token.is_end() {
            let mut ended = open == 0 && self.at(Punctuator::Semicolon);
            if self.at(Punctuator::LeftBrace) {
                in_block |= open == 0 && !self.previous.is(Punctuator::Assign);
                open += 1;
            } else if self.at(Punctuator::RightBrace) {
                if open == 0 && outer_braces > 0 {
                    return;
                }
                ended = open == 0 || (open == 1 && in_block);
                open = open.saturating_sub(1);
            }
            self.advance();
            if ended && !self.at_keyword(Keyword::Else) {
                return;
            }
        }
    }

    /// Skips to just after the `)` that closes a parenthesis already passed.
    pub(super) fn skip_parenthesized(&mut self) -> Parsed<()> {
        let mut open = 1;
        while open > 0 {
            if self.token.is_end() {
                return self.expected("')'");
            }
            open += i64::from(self.at(Punctuator::LeftParen)) - i64::from(self.at(Punctuator::RightParen));
            self.advance();
        }
        Ok(())
    }
}
