//! Reporting mistakes, but not those that only follow from an earlier one.

use lathe_preprocessor::{Edition, Token, TokenKind};
use lathe_source::{Diagnostic, Name, Severity, Span};

use super::recovery::ERRONEOUS_TAG;
use super::{Parsed, Parser, Stop};
use crate::Conformance;
use crate::types::Type;

const MOST_ERRORS: usize = 100;

impl Parser<'_> {
    #[cold]
    pub(crate) fn report(&mut self, error: Diagnostic) -> Stop {
        self.errors += 1;
        let cut_short = self.source.is_aborted() && self.next.is_end();
        if !self.halted && !cut_short && !self.is_consequence(&error) {
            self.recovery.reported.push(error.span.unwrap_or(Span::NONE));
            self.source.diagnostics.push(error);
            if self.recovery.reported.len() >= MOST_ERRORS {
                self.halt();
            }
        }
        Stop
    }

    /// Whether an error is about the erroneous type, is at the place of the last one, or is on a line from which
    /// the preprocessor dropped something.
    fn is_consequence(&self, error: &Diagnostic) -> bool {
        let mut texts = error.notes.iter().map(|note| &note.message).chain([&error.message]);
        let (span, sources) = (error.span.unwrap_or(Span::NONE), &self.source.sources);
        let line = |span: Span| sources.file_and_line(sources.use_site(span));
        let lines = [line(span), line(if span == self.token.span { self.previous.span } else { span })];
        let recent = self.source.diagnostics.iter().rev().take(8).filter(|earlier| earlier.is_error());
        let mut others = recent.filter_map(|earlier| earlier.span).filter(|at| !self.recovery.reported.contains(at));
        texts.any(|text| text.contains(ERRONEOUS_TAG))
            || self.recovery.reported.last() == Some(&span)
            || others.any(|other| lines.contains(&line(other)))
    }

    #[cold]
    pub(crate) fn error<T>(&mut self, span: Span, message: impl Into<String>) -> Parsed<T> {
        Err(self.report(Diagnostic::error(span, message)))
    }

    /// Reports an error that leaves the construct usable, so that parsing goes straight on.
    #[cold]
    pub(crate) fn complain(&mut self, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::error(span, message));
    }

    /// An error about `name` that points to its earlier declaration too.
    #[cold]
    pub(crate) fn conflict<T>(&mut self, problem: &str, name: Name, span: Span, earlier: Span) -> Parsed<T> {
        if self.scopes.is_excused(name) {
            return Err(Stop);
        }
        let error = Diagnostic::error(span, format!("{problem} '{}'", self.text(name)));
        Err(self.report(error.with_note(earlier, "the earlier declaration is here")))
    }

    /// Two declarations of `name` disagree. Each is given by its type and place.
    #[cold]
    pub(crate) fn conflicting_types<T>(&mut self, name: Name, new: (Type, Span), old: (Type, Span)) -> Parsed<T> {
        if self.scopes.is_excused(name) {
            return Err(Stop);
        }
        let message = format!("conflicting types for '{}': here it is '{}'", self.text(name), self.spell(new.0));
        let note = format!("the earlier declaration is here, as '{}'", self.spell(old.0));
        Err(self.report(Diagnostic::error(new.1, message).with_note(old.1, note)))
    }

    /// `flag` is the warning's name in gcc, after `-W`.
    #[cold]
    pub(crate) fn warn(&mut self, flag: &'static str, span: Span, message: impl Into<String>) {
        self.give_warning(Diagnostic::warning(span, message).named(flag));
    }

    pub(crate) fn give_warning(&mut self, warning: Diagnostic) {
        let in_system_header = warning.span.is_some_and(|span| self.source.sources.is_in_system_header(span));
        if !in_system_header && !self.halted && !warning.message.contains(ERRONEOUS_TAG) {
            self.source.diagnostics.push(warning);
        }
    }

    /// Something that the standard forbids and gcc only warns of. `-pedantic-errors` makes it an error.
    #[cold]
    pub(crate) fn violation(&mut self, flag: &'static str, span: Span, message: impl Into<String>) {
        self.report_violation(Diagnostic::warning(span, message).named(flag));
    }

    pub(crate) fn report_violation(&mut self, warning: Diagnostic) {
        let in_system_header = warning.span.is_some_and(|span| self.source.sources.is_in_system_header(span));
        if self.options.conformance == Conformance::Enforced && !in_system_header {
            self.report(Diagnostic { severity: Severity::Error, warning_name: None, ..warning });
        } else {
            self.give_warning(warning);
        }
    }

    #[inline]
    pub(crate) fn is_pedantic(&self) -> bool {
        self.options.conformance != Conformance::Lenient && !self.in_extension
    }

    /// Notes the use of `feature`, which is in no standard, for `-pedantic`.
    #[inline]
    pub(crate) fn extension(&mut self, span: Span, feature: &str) {
        if self.is_pedantic() {
            self.violation("pedantic", span, format!("ISO C does not allow {feature}"));
        }
    }

    /// Notes the use of `feature`, which came with `edition`, for `-pedantic`.
    #[inline]
    pub(crate) fn since(&mut self, edition: Edition, span: Span, feature: &str) {
        if self.is_pedantic() && self.edition < edition {
            self.violation("pedantic", span, format!("ISO C does not allow {feature} before {edition:?}"));
        }
    }

    #[cold]
    pub(crate) fn unsupported<T>(&mut self, span: Span, feature: &str) -> Parsed<T> {
        self.error(span, format!("{feature} is not supported"))
    }

    #[cold]
    pub(super) fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        self.complain(self.token.span, format!("expected {what} before {}", self.describe_token()));
        self.recovery.malformed = true;
        // Every open construct would also complain of the end of the file.
        Err(if self.token.is_end() { self.halt() } else { Stop })
    }

    pub(super) fn describe_token(&self) -> String {
        match self.token.kind {
            TokenKind::End => "the end of the file".to_string(),
            TokenKind::String => "a string".to_string(),
            _ => format!("'{}'", self.text(self.token.name)),
        }
    }

    pub(crate) fn text(&self, name: Name) -> &str {
        self.source.names.text(name)
    }

    pub(crate) fn spell(&self, ty: Type) -> String {
        self.types.spell(ty, &self.source.names)
    }

    /// Stops reading: from here on the parser sees the end of the file and reports nothing.
    pub(super) fn halt(&mut self) -> Stop {
        self.halted = true;
        self.token = Token::end(self.token.span);
        self.next = self.token;
        Stop
    }
}
