//! Errors and warnings as values. A stage builds them; only the driver prints them.

use crate::Span;

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The build fails.
    Error,
    /// The build goes on.
    Warning,
    /// It says more about another.
    Note,
}

/// More about a diagnostic, such as where the earlier declaration is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub span: Option<Span>,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// `None` when the problem has no place in a source file, as with most of the linker's.
    pub span: Option<Span>,
    pub notes: Vec<Note>,
    /// What to do about it.
    pub help: Option<String>,
    /// A warning's name as it follows `-W`, such as `unused-variable`.
    pub warning_name: Option<&'static str>,
}

pub type Diagnostics = Vec<Diagnostic>;

pub fn has_errors(diagnostics: &[Diagnostic]) -> bool {
    diagnostics.iter().any(Diagnostic::is_error)
}

fn located(span: Span) -> Option<Span> {
    (!span.is_none()).then_some(span)
}

impl Diagnostic {
    pub fn new(severity: Severity, span: Span, message: impl Into<String>) -> Diagnostic {
        let (message, span) = (message.into(), located(span));
        Diagnostic { severity, message, span, notes: Vec::new(), help: None, warning_name: None }
    }

    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Error, span, message)
    }

    /// An error that has no place in a source file.
    pub fn unlocated_error(message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Span::NONE, message)
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(Severity::Warning, span, message)
    }

    /// Gives a warning the name by which `-W` flags control it.
    pub fn named(mut self, warning_name: &'static str) -> Diagnostic {
        self.warning_name = Some(warning_name);
        self
    }

    /// Adds a note; its span may be [`Span::NONE`].
    pub fn with_note(mut self, span: Span, message: impl Into<String>) -> Diagnostic {
        self.notes.push(Note { span: located(span), message: message.into() });
        self
    }

    pub fn with_help(mut self, help: impl Into<String>) -> Diagnostic {
        self.help = Some(help.into());
        self
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}
