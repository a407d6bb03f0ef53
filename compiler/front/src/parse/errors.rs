//! Reporting mistakes, and finding the place to go on after one.

use lathe_preprocessor::{Keyword, Punctuator, Token, TokenKind};
use lathe_source::{Diagnostic, Name, Span};

use super::{Parsed, Parser, Stop};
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

    /// Adds a "did you mean" for the candidate that is closest to `name`, if one is close.
    pub fn with_suggestion(&self, error: Diagnostic, name: Name, candidates: impl Iterator<Item = Name>) -> Diagnostic {
        let wanted = self.source.names.bytes(name);
        let tolerance = (wanted.len() / 3).min(3);
        let distances = candidates
            .filter(|&candidate| candidate != name && wanted.len() <= 64)
            .filter(|&candidate| self.source.names.bytes(candidate).len().abs_diff(wanted.len()) <= tolerance)
            .map(|candidate| (edit_distance(wanted, self.source.names.bytes(candidate)), candidate));
        match distances.min().filter(|&(distance, _)| distance <= tolerance) {
            Some((_, closest)) => error.with_help(format!("did you mean '{}'?", self.text(closest))),
            None => error,
        }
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
        let braces = self.open_braces;
        if parse(self).is_err() {
            self.skip_construct(braces);
        }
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

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn one spelling into another.
fn edit_distance(from: &[u8], to: &[u8]) -> usize {
    let mut rows = vec![(0..=to.len()).collect::<Vec<_>>()];
    for row in 0..from.len() {
        let mut costs = vec![row + 1];
        for column in 0..to.len() {
            let replace = rows[row][column] + usize::from(from[row] != to[column]);
            let swapped = row > 0 && column > 0 && from[row] == to[column - 1] && from[row - 1] == to[column];
            let swap = if swapped { rows[row - 1][column - 1] + 1 } else { replace };
            costs.push(replace.min(swap).min(rows[row][column + 1] + 1).min(costs[column] + 1));
        }
        rows.push(costs);
    }
    rows[from.len()][to.len()]
}
