//! A diagnostic with its places looked up, so that it can outlive the source map.

use crate::render::{expansion_notes, token_length};
use crate::{Colour, Diagnostic, Severity, SourceMap, Span};

/// An error, a warning or a note.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Message {
    /// A warning that `-Werror` applies to is an error.
    pub severity: Severity,
    /// What is wrong, with no place or label before it.
    pub text: String,
    /// `None` if it has no place in a source, as with most of the linker's.
    pub place: Option<Place>,
    /// A warning's name as it follows `-W`, such as `unused-variable`.
    pub warning_name: Option<&'static str>,
    /// The macros that led here, and other places that matter.
    pub notes: Vec<Message>,
    /// What to do about it.
    pub help: Option<String>,
    /// All of the above and the source's lines, as a command prints them. Empty in a note of another message.
    pub rendered: String,
}

/// A place in a source, after `#line`. Lines and columns count from 1, and columns count bytes.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// As it was named on the command line or found by `#include`.
    pub file: String,
    /// The line's number.
    pub line: u32,
    /// Where the token starts.
    pub column: u32,
    /// Where it ends if it is a word or a number, and otherwise `column`.
    pub last_column: u32,
}

/// `command` stands in for a missing place in the rendered text.
pub fn resolve(diagnostic: &Diagnostic, sources: &SourceMap, command: &str, colour: Colour) -> Message {
    let plain = |severity, span: Span, text| {
        let place = sources.locate(span).map(|found| {
            let length = token_length(&found.line_text[found.column as usize - 1..]).max(1) as u32;
            let (line, column) = (found.line, found.column);
            Place { file: found.file.into(), line, column, last_column: column + length - 1 }
        });
        Message { severity, text, place, warning_name: None, notes: Vec::new(), help: None, rendered: String::new() }
    };
    let span = diagnostic.span.unwrap_or_default();
    let notes = expansion_notes(span, sources).chain(diagnostic.notes.iter().cloned());
    Message {
        warning_name: diagnostic.warning_name,
        notes: notes.map(|note| plain(Severity::Note, note.span.unwrap_or_default(), note.message)).collect(),
        help: diagnostic.help.clone(),
        rendered: crate::render(diagnostic, sources, command, colour),
        ..plain(diagnostic.severity, span, diagnostic.message.clone())
    }
}
