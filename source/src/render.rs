//! Writes a diagnostic in the form that editors and build tools parse:
//!
//! ```text
//! In file included from main.c:1:
//! line.h:4:14: error: no member named 'lenght' in 'struct line'
//!     4 |     return l.lenght;
//!       |              ^~~~~~
//! help: did you mean 'length'?
//! ```
//!
//! A token that came from a macro is reported where the macro was used, followed by a note for
//! each macro on the way to where it was written.

use crate::{Diagnostic, Location, Note, Severity, SourceMap, Span};

/// How much of a long line is shown on each side of the caret, in bytes.
const CONTEXT: usize = 120;
/// How many macros or includes are shown at each end of a long chain.
const CHAIN_ENDS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Plain,
    Ansi,
}

const BOLD: &str = "1";
const RED: &str = "1;31";
const GREEN: &str = "1;32";
const MAGENTA: &str = "1;35";
const CYAN: &str = "1;36";

/// The text of a diagnostic, ending in a newline. `command` stands in for a missing location.
pub fn render(diagnostic: &Diagnostic, sources: &SourceMap, command: &str, colour: Colour) -> String {
    let mut renderer = Renderer { sources, colour, text: String::new() };
    let message = match diagnostic.warning_name {
        Some(name) if diagnostic.is_error() => format!("{} [-Werror={name}]", diagnostic.message),
        Some(name) => format!("{} [-W{name}]", diagnostic.message),
        None => diagnostic.message.clone(),
    };
    let span = diagnostic.span.unwrap_or_default();
    renderer.includes(span);
    renderer.message(span, command, diagnostic.severity, &message);
    for note in expansion_notes(span, sources).chain(diagnostic.notes.iter().cloned()) {
        renderer.message(note.span.unwrap_or_default(), "", Severity::Note, &note.message);
    }
    if let Some(help) = &diagnostic.help {
        renderer.paint(GREEN, "help:");
        renderer.text += &format!(" {help}\n");
    }
    renderer.text
}

struct Renderer<'a> {
    sources: &'a SourceMap,
    colour: Colour,
    text: String,
}

impl Renderer<'_> {
    fn paint(&mut self, style: &str, text: &str) {
        match self.colour {
            Colour::Plain => self.text += text,
            Colour::Ansi => self.text += &format!("\x1b[{style}m{text}\x1b[0m"),
        }
    }

    fn includes(&mut self, span: Span) {
        let sources = self.sources;
        let includer = |&span: &Span| sources.file_of(span).map(|id| sources.file(id).included_from);
        let chain = std::iter::successors(includer(&span), includer).filter_map(|span| sources.locate(span));
        for location in outermost_first(chain.collect()) {
            self.text += &format!("In file included from {}:{}:\n", location.file, location.line);
        }
    }

    fn message(&mut self, span: Span, command: &str, severity: Severity, message: &str) {
        let location = self.sources.locate(span);
        match location {
            Some(Location { file, line, column, .. }) => self.paint(BOLD, &format!("{file}:{line}:{column}: ")),
            None if command.is_empty() => {}
            None => self.paint(BOLD, &format!("{command}: ")),
        }
        match severity {
            Severity::Error => self.paint(RED, "error:"),
            Severity::Warning => self.paint(MAGENTA, "warning:"),
            Severity::Note => self.paint(CYAN, "note:"),
        }
        self.text += &format!(" {message}\n");
        if let Some(location) = location {
            self.source_line(location);
        }
    }

    fn source_line(&mut self, location: Location) {
        let (before, after) = location.line_text.split_at(location.column as usize - 1);
        let mut shown_before = displayed(&before[before.len().saturating_sub(CONTEXT)..]);
        if before.len() > CONTEXT {
            shown_before.insert_str(0, "...");
        }
        let ellipsis = if after.len() > CONTEXT { "..." } else { "" };
        let after = &after[..after.len().min(CONTEXT)];
        let number = format!("{:5}", location.line);
        self.text += &format!("{number} | {shown_before}{}{ellipsis}\n", displayed(after));

        // Tabs are repeated under the line, so the caret lands right at any tab width.
        let indent: String = shown_before.chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
        self.text += &format!("{} | {indent}", " ".repeat(number.len()));
        let width = displayed(&after[..token_length(after)]).chars().count();
        self.paint(GREEN, &format!("^{}", "~".repeat(width.saturating_sub(1))));
        self.text.push('\n');
    }
}

/// A note for each macro on the way from where a token was used to where it was written.
pub(crate) fn expansion_notes(span: Span, sources: &SourceMap) -> impl Iterator<Item = Note> {
    let chain = std::iter::successors(sources.expansion(span), |inner| sources.expansion(inner.call));
    outermost_first(chain.collect()).into_iter().filter_map(|expansion| {
        let definition = sources.locate(expansion.definition)?;
        let rest = &definition.line_text[definition.column as usize - 1..];
        let message = format!("expanded from macro '{}'", displayed(&rest[..token_length(rest)]));
        Some(Note { span: Some(expansion.spelling), message })
    })
}

/// Reverses a chain that was followed outwards, and drops the middle of a long one.
fn outermost_first<T>(mut chain: Vec<T>) -> Vec<T> {
    if chain.len() > 2 * CHAIN_ENDS {
        chain.drain(CHAIN_ENDS..chain.len() - CHAIN_ENDS);
    }
    chain.reverse();
    chain
}

/// The length of the word at the start of `text`: a span does not record where its token ends.
pub(crate) fn token_length(text: &[u8]) -> usize {
    text.iter().take_while(|&&byte| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)).count()
}

/// Source bytes made safe for a terminal. What is not UTF-8 is shown as Latin-1.
fn displayed(bytes: &[u8]) -> String {
    let characters = bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().map(|&byte| char::from(byte))));
    characters.map(|c| if c.is_control() && c != '\t' { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::FileKind;

    #[test]
    fn shows_includes_expansions_and_help() {
        let mut sources = SourceMap::new();
        let main = sources.add_file("main.c", b"#include \"a.h\"\n".to_vec()).unwrap();
        let text = Arc::new(b"#define ONE wun\nint x = ONE;\n".to_vec());
        let header = sources.add_included_file("a.h".into(), text, sources.file(main).start, FileKind::User).unwrap();
        let start = sources.file(header).start;
        let expansion = sources.add_expansion(start.offset(8), 7, start.offset(24)).unwrap();
        let diagnostic = Diagnostic::error(expansion.offset(4), "'wun' is undeclared").with_help("declare it");
        let expected = "\
In file included from main.c:1:
a.h:2:9: error: 'wun' is undeclared
    2 | int x = ONE;
      |         ^~~
a.h:1:13: note: expanded from macro 'ONE'
    1 | #define ONE wun
      |             ^~~
help: declare it
";
        assert_eq!(render(&diagnostic, &sources, "lathe-cc", Colour::Plain), expected);
    }

    #[test]
    fn names_the_command_when_there_is_no_location() {
        let diagnostic = Diagnostic::unlocated_error("undefined symbol 'f'").with_note(Span::NONE, "used in a.o");
        let text = render(&diagnostic, &SourceMap::new(), "lathe-ld", Colour::Plain);
        assert_eq!(text, "lathe-ld: error: undefined symbol 'f'\nnote: used in a.o\n");
    }
}
