//! A position in the text, and the words, names, numbers and strings that can be taken from it.
//!
//! Nothing here passes the end of a line but [`Scanner::next_line`], since a line is nearly always one item.

use lathe_source::{Diagnostic, Span};

/// Ends the message for what is valid, but that Lathe cannot compile.
pub(crate) const REFUSAL: &str = "is not supported in LLVM IR";

pub(crate) type Parsed<T> = Result<T, Box<Diagnostic>>;

/// Types and constants nest no deeper, which bounds the recursion.
const DEEPEST: u32 = 100;

#[derive(Clone, Copy)]
pub(crate) struct Scanner<'a> {
    text: &'a [u8],
    start: Span,
    position: usize,
    depth: u32,
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'$' | b'-' | b'+')
}

impl<'a> Scanner<'a> {
    pub(crate) fn new(text: &'a [u8], start: Span) -> Scanner<'a> {
        Scanner { text, start, position: 0, depth: 0 }
    }

    /// All the text from here on.
    pub(crate) fn rest(&self) -> &'a [u8] {
        &self.text[self.position..]
    }

    pub(crate) fn line(&self) -> &'a [u8] {
        let rest = self.rest();
        &rest[..memchr::memchr(b'\n', rest).unwrap_or(rest.len())]
    }

    pub(crate) fn advance(&mut self, bytes: usize) {
        self.position = (self.position + bytes).min(self.text.len());
    }

    pub(crate) fn next_line(&mut self) {
        self.advance(self.line().len() + 1);
    }

    /// The next byte that is not a blank. A comment and the end of the text look like the end of a line.
    pub(crate) fn peek(&mut self) -> u8 {
        loop {
            match self.text.get(self.position) {
                Some(b' ' | b'\t') => self.position += 1,
                Some(b';') | None => return b'\n',
                Some(&byte) => return byte,
            }
        }
    }

    pub(crate) fn span(&mut self) -> Span {
        self.peek();
        self.start.offset(self.position.min(self.text.len().saturating_sub(1)))
    }

    pub(crate) fn error<T>(&mut self, message: impl Into<String>) -> Parsed<T> {
        Err(Box::new(Diagnostic::error(self.span(), message)))
    }

    pub(crate) fn unsupported<T>(&mut self, what: impl std::fmt::Display) -> Parsed<T> {
        self.error(format!("{what} {REFUSAL}"))
    }

    pub(crate) fn eat(&mut self, mark: u8) -> bool {
        let is_there = self.peek() == mark;
        self.position += usize::from(is_there);
        is_there
    }

    pub(crate) fn expect(&mut self, mark: u8) -> Parsed<()> {
        if self.eat(mark) { Ok(()) } else { self.error(format!("expected '{}'", char::from(mark))) }
    }

    fn word_here(&self) -> &'a [u8] {
        let rest = self.rest();
        &rest[..rest.iter().position(|&byte| !is_in_word(byte)).unwrap_or(rest.len())]
    }

    /// Empty if no word is next.
    pub(crate) fn peek_word(&mut self) -> &'a str {
        self.peek();
        str::from_utf8(self.word_here()).unwrap_or_default()
    }

    pub(crate) fn word(&mut self) -> &'a str {
        let word = self.peek_word();
        self.position += word.len();
        word
    }

    pub(crate) fn eat_word(&mut self, word: &str) -> bool {
        let is_there = self.peek_word() == word;
        self.position += if is_there { word.len() } else { 0 };
        is_there
    }

    pub(crate) fn expect_word(&mut self, word: &str) -> Parsed<()> {
        if self.eat_word(word) { Ok(()) } else { self.error(format!("expected '{word}'")) }
    }

    /// Passes over the words of `list`, in any order.
    pub(crate) fn skip_words(&mut self, list: &[&str]) {
        self.flags(list, "");
    }

    /// Takes the words of `list`, in any order, and returns whether `wanted` was among them.
    pub(crate) fn flags(&mut self, list: &[&str], wanted: &str) -> bool {
        let mut is_there = false;
        while list.contains(&self.peek_word()) {
            is_there |= self.word() == wanted;
        }
        is_there
    }

    pub(crate) fn number<T: std::str::FromStr>(&mut self) -> Parsed<T> {
        let mut before = *self;
        self.word().parse().or_else(|_| before.error("expected a number that is not too large"))
    }

    /// The text between quotes, with its escapes as they are.
    fn quoted(&mut self) -> Parsed<&'a [u8]> {
        self.expect(b'"')?;
        let rest = self.rest();
        match memchr::memchr2(b'"', b'\n', rest) {
            Some(length) if rest[length] == b'"' => {
                self.position += length + 1;
                Ok(&rest[..length])
            }
            _ => self.error("the string does not end"),
        }
    }

    pub(crate) fn string(&mut self) -> Parsed<Vec<u8>> {
        self.quoted().map(unescaped)
    }

    pub(crate) fn text(&mut self) -> Parsed<String> {
        Ok(String::from_utf8_lossy(&self.string()?).into_owned())
    }

    /// A word or a quoted name.
    pub(crate) fn bare_name(&mut self) -> Parsed<&'a [u8]> {
        match self.word() {
            "" if self.peek() == b'"' => self.quoted(),
            "" => self.error("expected a name"),
            word => Ok(word.as_bytes()),
        }
    }

    /// `sigil` is `%`, `@`, `#` or `!`.
    pub(crate) fn name(&mut self, sigil: u8) -> Parsed<&'a [u8]> {
        self.expect(sigil)?;
        self.bare_name()
    }

    /// Passes over a parenthesised group, if one is next.
    pub(crate) fn skip_group(&mut self) -> Parsed<()> {
        let mut depth = usize::from(self.eat(b'('));
        while depth > 0 {
            match self.peek() {
                b'\n' => return self.expect(b')'),
                b'"' => _ = self.quoted()?,
                byte => {
                    depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
                    self.position += 1;
                }
            }
        }
        Ok(())
    }

    /// Items with commas between them, up to and with `close`.
    pub(crate) fn list<T>(&mut self, close: u8, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            if !items.is_empty() {
                self.expect(b',')?;
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Takes a comma, unless what follows it is an alignment or metadata.
    pub(crate) fn has_more_operands(&mut self) -> bool {
        let mut after = *self;
        let has_more = after.eat(b',') && after.peek() != b'!' && after.peek_word() != "align";
        if has_more {
            *self = after;
        }
        has_more
    }

    pub(crate) fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST {
            return self.unsupported(format!("nesting more than {DEEPEST} deep"));
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    /// `other`, as deep in a nest as this is.
    pub(crate) fn moved_to(&self, other: Scanner<'a>) -> Scanner<'a> {
        Scanner { depth: self.depth, ..other }
    }
}

/// `\\` and `\` with two hexadecimal digits are the only escapes.
pub(crate) fn unescaped(mut text: &[u8]) -> Vec<u8> {
    let digit = |byte: u8| char::from(byte).to_digit(16);
    let mut bytes = Vec::with_capacity(text.len());
    loop {
        let byte;
        (byte, text) = match *text {
            [] => return bytes,
            [b'\\', b'\\', ..] => (b'\\', &text[2..]),
            [b'\\', high, low, ..] if let Some((high, low)) = digit(high).zip(digit(low)) => {
                ((high << 4 | low) as u8, &text[3..])
            }
            [other, ..] => (other, &text[1..]),
        };
        bytes.push(byte);
    }
}

pub(crate) fn shown(name: &[u8]) -> std::borrow::Cow<'_, str> {
    String::from_utf8_lossy(name)
}
