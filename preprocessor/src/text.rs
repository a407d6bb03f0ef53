//! Writes the token stream as text, for `-E`.
//!
//! Each token goes on its source line, reached by blank lines or a line marker. A space is added
//! wherever two neighbours would otherwise read back as one token.

use lathe_source::{FileKind, Location, Span};

use crate::builtin::quoted;
use crate::expansion::SPACING;
use crate::scanner::scan;
use crate::{Preprocessor, Token, TokenFlags, TokenKind};

/// A longer gap takes a line marker.
const MOST_BLANK_LINES: u32 = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definitions {
    Omit,
    /// `-dM`: the macros defined at the end, in place of the text.
    Only,
}

#[derive(Clone, Copy, Debug)]
pub struct TextOptions {
    /// False for `-P`.
    pub line_markers: bool,
    pub definitions: Definitions,
}

/// The flag that a line marker carries.
#[derive(Clone, Copy)]
pub(crate) enum Movement {
    Enter = 1,
    Return = 2,
}

/// A place where the file name or line number jumps.
pub(crate) struct FileChange {
    pub span: Span,
    pub movement: Option<Movement>,
}

struct Page {
    text: Vec<u8>,
    line_markers: bool,
    /// The source position of the line being written.
    file: String,
    line: u32,
}

impl Page {
    fn end_line(&mut self) {
        if self.text.last().is_some_and(|&byte| byte != b'\n') {
            self.text.push(b'\n');
            self.line = self.line.wrapping_add(1);
        }
    }

    fn marker(&mut self, location: Location, movement: Option<Movement>) {
        self.end_line();
        if self.line_markers {
            let flag = movement.map_or(String::new(), |movement| format!(" {}", movement as u8));
            let system = if location.kind == FileKind::System { " 3" } else { "" };
            self.text.extend(format!("# {} {}{flag}{system}\n", location.line, quoted(location.file)).bytes());
        }
        location.file.clone_into(&mut self.file);
        self.line = location.line;
    }

    fn start_line(&mut self, location: Location) {
        self.end_line();
        match location.line.checked_sub(self.line) {
            _ if !self.line_markers => {}
            Some(gap @ ..=MOST_BLANK_LINES) if location.file == self.file => {
                self.text.resize(self.text.len() + gap as usize, b'\n');
                self.line = location.line;
            }
            _ => self.marker(location, None),
        }
    }
}

impl Preprocessor {
    /// Preprocesses the whole input into text. Problems are left in `diagnostics`.
    pub fn write_text(&mut self, options: TextOptions) -> Vec<u8> {
        let mut page = Page { text: Vec::new(), line_markers: options.line_markers, file: String::new(), line: 0 };
        if options.definitions == Definitions::Only {
            while !self.expanded_token().is_end() {}
            self.write_definitions(&mut page.text);
            return page.text;
        }
        self.file_changes = Some(vec![FileChange { span: self.sources.file(self.main_file).start, movement: None }]);
        let mut previous = Token::end(Span::NONE);
        let mut scratch = Vec::new();
        loop {
            let token = self.expanded_token();
            for change in self.file_changes.iter_mut().flat_map(|changes| changes.drain(..)) {
                if let Some(location) = self.sources.locate(change.span) {
                    page.marker(location, change.movement);
                }
            }
            if token.is_end() {
                page.end_line();
                return page.text;
            }
            let is_pragma = token.kind == TokenKind::Pragma;
            if is_pragma || token.flags.has(TokenFlags::LINE_START) || page.text.last().is_none_or(|&b| b == b'\n') {
                if let Some(location) = self.sources.locate(token.span) {
                    page.start_line(location);
                    let indent = location.line_text.iter().take_while(|byte| byte.is_ascii_whitespace());
                    page.text.extend(indent.take(if is_pragma { 0 } else { usize::MAX }));
                }
            } else if token.flags.has(SPACING) || self.would_join(previous, token, &mut scratch) {
                page.text.push(b' ');
            }
            if is_pragma {
                page.text.extend_from_slice(b"#pragma ");
            }
            page.text.extend_from_slice(self.names.bytes(token.name));
            if is_pragma {
                page.end_line();
            }
            previous = token;
        }
    }

    fn would_join(&self, left: Token, right: Token, scratch: &mut Vec<u8>) -> bool {
        let (left_text, right_text) = (self.names.bytes(left.name), self.names.bytes(right.name));
        // Tokens that touched in the source stay as they were.
        if left_text.is_empty() || left.span.offset(left_text.len()) == right.span {
            return false;
        }
        scratch.clear();
        scratch.extend_from_slice(left_text);
        scratch.extend(right_text.iter().take(4));
        scratch.push(b'\n');
        // Two dots are two tokens, but a third would join them.
        scan(scratch, &self.dialect).length > left_text.len() || scratch == b"..\n"
    }

    /// Appends the spellings of tokens, with one space where they had any between them.
    pub(crate) fn spell(&self, tokens: impl Iterator<Item = Token>, text: &mut Vec<u8>) {
        for (index, token) in tokens.enumerate() {
            if index > 0 && token.flags.has(SPACING) {
                text.push(b' ');
            }
            text.extend_from_slice(self.names.bytes(token.name));
        }
    }
}
