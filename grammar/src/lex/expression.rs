//! Reads the pattern of a rule: `^head/tail`, or `head$`.
//!
//! A name stands for the text of its definition, not for a pattern: `(?i:…)` reaches into it, and it may bring an
//! anchor. So the rule is first written out, with the place of each byte, and then parsed.

use std::ops::Range;

use lathe_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::code::find;
use super::{Options, Read};
use crate::c_text::is_word_byte;
use crate::regular::syntax::{Dialect, Reader};
use crate::regular::{CharacterSet, Pattern};

/// In bytes, once names are written out.
const LONGEST_TEXT: usize = 1 << 20;
const DEEPEST_DEFINITION: usize = 200;

/// Where each name's definition is in the file.
pub type Definitions<'a> = FxHashMap<&'a [u8], Range<usize>>;

pub struct Expression {
    pub begins_line: bool,
    pub head: Pattern,
    /// The trailing context.
    pub tail: Option<Pattern>,
}

pub struct Expander<'a> {
    text: &'a [u8],
    start: Span,
    definitions: &'a Definitions<'a>,
    options: &'a Options,
    bytes: Vec<u8>,
    /// Where each of `bytes` is in `text`.
    places: Vec<usize>,
    /// For each open parenthesis, whether `(?x:` is in force.
    skips_blanks: Vec<bool>,
    open_names: Vec<&'a [u8]>,
}

/// The length of the name at the start of `text`.
pub fn name_length(text: &[u8]) -> usize {
    let length = text.iter().take_while(|&&byte| is_word_byte(byte) || byte == b'-').count();
    if text.first().is_some_and(|&first| first.is_ascii_digit() || first == b'-') { 0 } else { length }
}

impl<'a> Expander<'a> {
    pub fn new(text: &'a [u8], start: Span, definitions: &'a Definitions<'a>, options: &'a Options) -> Expander<'a> {
        let (bytes, places, skips_blanks, open_names) = Default::default();
        Expander { text, start, definitions, options, bytes, places, skips_blanks, open_names }
    }

    /// Reads the pattern at `at`, and says where it ends.
    pub fn read(mut self, at: usize) -> Read<(Expression, usize)> {
        let end = self.expand(at..self.text.len())?;
        self.places.push(end);
        let expression = self.parse().map_err(|mut error| {
            error.span = error.span.map(|span| self.start.offset(self.places[span.distance_from(self.start)]));
            error
        });
        Ok((expression?, end))
    }

    fn error(&self, at: usize, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(self.start.offset(at), message)
    }

    fn parse(&self) -> Read<Expression> {
        let undefined = |name: &str, span| Err(Diagnostic::error(span, format!("'{name}' is not defined")));
        let mut reader = Reader::new(&self.bytes, self.start, Dialect::Lex, &undefined);
        reader.ignores_case = self.options.has("case-insensitive");
        reader.counts_sequences = self.options.has("posix-compat");
        let begins_line = reader.accept("^");
        let first = reader.at;
        let head = reader.pattern()?;
        if reader.at == first {
            return Err(self.error(first, "expected a pattern"));
        }
        let tail = match reader.accept("/") {
            true => Some(reader.pattern()?),
            false => reader.accept("$").then(|| Pattern::Set(CharacterSet::single(b'\n'.into()))),
        };
        if reader.at < self.bytes.len() {
            return Err(self.error(reader.at, "a rule can have only one trailing context, with '/' or '$'"));
        }
        Ok(Expression { begins_line, head, tail })
    }

    /// Copies `range` up to the first blank that counts, and says where that is.
    fn expand(&mut self, range: Range<usize>) -> Read<usize> {
        let mut at = range.start;
        while at < range.end {
            let (rest, skips_blanks) = (&self.text[at..range.end], self.skips_blanks.last() == Some(&true));
            let comment = |end: &str| {
                let length = find(&rest[2..], end).map(|length| 2 + length + end.len());
                length.ok_or_else(|| self.error(at, "this comment is not closed"))
            };
            at += match *rest {
                [b'(', b'?', b'#', ..] => comment(")")?,
                [b'/', b'*', ..] if skips_blanks => comment("*/")?,
                [b' ' | b'\t' | b'\n', ..] if skips_blanks => 1,
                [b' ' | b'\t' | b'\n', ..] => break,
                [b'{', ..] if name_length(&rest[1..]) > 0 && rest.get(1 + name_length(&rest[1..])) == Some(&b'}') => {
                    let name = &rest[1..=name_length(&rest[1..])];
                    self.expand_name(name, at)?;
                    name.len() + 2
                }
                [b'/', ..] if !self.skips_blanks.is_empty() => {
                    let error = self.error(at, "trailing context cannot be inside parentheses or a definition");
                    return Err(error.with_help("write \\/ for a slash"));
                }
                _ => {
                    let length = unit_length(rest);
                    (at..at + length).for_each(|place| self.push(self.text[place], place));
                    match rest[0] {
                        b'(' => self.skips_blanks.push(blanks_option(rest).unwrap_or(skips_blanks)),
                        b')' => drop(self.skips_blanks.pop()),
                        _ => {}
                    }
                    length
                }
            };
        }
        Ok(at)
    }

    fn push(&mut self, byte: u8, place: usize) {
        self.bytes.push(byte);
        self.places.push(place);
    }

    fn expand_name(&mut self, name: &'a [u8], at: usize) -> Read<()> {
        let shown = name.escape_ascii();
        let Some(range) = self.definitions.get(name).cloned() else {
            return Err(self.error(at + 1, format!("'{shown}' is not defined")));
        };
        if self.open_names.contains(&name) {
            return Err(self.error(at + 1, format!("'{shown}' is defined in terms of itself")));
        } else if self.bytes.len() > LONGEST_TEXT || self.open_names.len() > DEEPEST_DEFINITION {
            return Err(self.error(at + 1, "written out, the definitions are too long or nested too deep"));
        }
        // An anchor would lose its meaning inside parentheses.
        let text = &self.text[range.clone()];
        let is_grouped = !(text.starts_with(b"^") || text.ends_with(b"$") || self.options.has("lex-compat"));
        if is_grouped {
            self.push(b'(', at);
            self.skips_blanks.push(self.skips_blanks.last() == Some(&true));
        }
        self.open_names.push(name);
        let end = self.expand(range.clone())?;
        self.open_names.pop();
        if end < range.end {
            let error = self.error(end, format!("the definition of '{shown}' goes on after a blank"));
            return Err(error.with_help("quote the blank, or move a comment to a line of its own"));
        } else if is_grouped {
            self.push(b')', at);
            self.skips_blanks.pop();
        }
        Ok(())
    }
}

/// Whether the group at the start of `text` turns the option `x` on or off.
fn blanks_option(text: &[u8]) -> Option<bool> {
    let letters = text.strip_prefix(b"(?")?;
    let letters = &letters[..letters.iter().take_while(|letter| b"isx-".contains(letter)).count()];
    letters.iter().rposition(|&letter| letter == b'x').map(|at| !letters[..at].contains(&b'-'))
}

/// The length of the escape, string, bracket or other byte at the start of `text`. One that is not closed takes the
/// rest of the line, for the parser to report.
fn unit_length(text: &[u8]) -> usize {
    let step = |at: usize| if text[at] == b'\\' && text.get(at + 1).is_some_and(|&next| next != b'\n') { 2 } else { 1 };
    let (mut at, closer) = match *text {
        [b'"', ..] => (1, b'"'),
        [b'[', b'^', b']', ..] => (3, b']'),
        [b'[', b']', ..] => (2, b']'),
        [b'[', ..] => (1, b']'),
        _ => return step(0),
    };
    while let Some(&byte) = text.get(at).filter(|&&byte| byte != b'\n') {
        if byte == closer {
            return at + 1;
        }
        let inner = if closer == b']' { crate::regular::syntax::inner_bracket(&text[at..]) } else { None };
        at += inner.map_or(step(at), |name| name.len() + 4);
    }
    at
}
