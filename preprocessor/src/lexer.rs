//! Walks through one file: skips white space, comments and false groups, and interns tokens.
//!
//! Line splices are not removed beforehand, which would copy the file and move every position.
//! Between tokens a splice is skipped like a blank. A token that runs into one is scanned again
//! from a small copy without splices.

use std::sync::Arc;

use lathe_source::{Name, Names, Span};

use crate::scanner::{Dialect, Scanned, Shape, extended_character, scan, splice_length};
use crate::{Punctuator, Token, TokenFlags, TokenKind};

/// Interns the punctuators first and in order, so that [`punctuator_name`] holds.
pub(crate) fn names_with_punctuators() -> Names {
    let mut names = Names::new();
    for punctuator in Punctuator::ALL {
        names.intern(punctuator.spelling());
    }
    names
}

#[inline(always)]
fn punctuator_name(punctuator: Punctuator) -> Name {
    Name::from_index(punctuator as usize + 1)
}

#[derive(Clone)]
pub(crate) struct Lexer {
    text: Arc<Vec<u8>>,
    position: usize,
    start: Span,
    /// What has been skipped since the last token.
    flags: TokenFlags,
    dialect: Dialect,
    /// Within a directive, the end of the line is the end of the input.
    pub in_directive: bool,
    pub unterminated_comment: Option<Span>,
}

impl Lexer {
    /// `text` ends with a newline.
    pub fn new(text: Arc<Vec<u8>>, start: Span, dialect: Dialect) -> Lexer {
        let flags = TokenFlags::LINE_START;
        Lexer { text, position: 0, start, flags, dialect, in_directive: false, unterminated_comment: None }
    }

    pub fn span(&self) -> Span {
        self.start.offset(self.position)
    }

    /// Where reading goes on after an `#include`: the start of the next line.
    pub fn resume_span(&self) -> Span {
        self.span().offset(usize::from(self.position > 0 && self.position < self.text.len()))
    }

    pub fn is_rest_of_file_blank(&self) -> bool {
        Lexer { in_directive: false, ..self.clone() }.skip_blanks().is_none()
    }

    /// Gives up on the rest of the file.
    pub fn exhaust(&mut self) {
        self.position = self.text.len();
    }

    #[inline(always)]
    pub fn next(&mut self, names: &mut Names) -> Token {
        let text = &self.text[..];
        let mut position = self.position;
        let mut flags = self.flags;
        while let Some(&byte) = text.get(position) {
            if byte == b' ' || byte == b'\t' {
                flags = flags.with(TokenFlags::AFTER_SPACE);
            } else if byte == b'\n' && !self.in_directive {
                flags = TokenFlags::LINE_START;
            } else if byte <= b' ' || byte == b'/' || byte == b'\\' {
                break;
            } else {
                let rest = &text[position..];
                let Scanned { shape, length } = scan(rest, &self.dialect);
                let (kind, name) = match shape {
                    _ if may_continue_after_splice(&rest[length..]) => break,
                    Shape::Plain(punctuator) => (TokenKind::Punctuator(punctuator), punctuator_name(punctuator)),
                    Shape::Token(kind) => (kind, names.intern(&rest[..length])),
                    _ => break,
                };
                self.position = position + length;
                self.flags = TokenFlags::NONE;
                return Token { kind, flags, name, span: self.start.offset(position) };
            }
            position += 1;
        }
        self.position = position;
        self.flags = flags;
        self.next_in_general(names)
    }

    /// The whole of the work, of which `next` does the common cases.
    #[inline(never)]
    fn next_in_general(&mut self, names: &mut Names) -> Token {
        while self.skip_blanks().is_some() {
            let rest = &self.text[self.position..];
            let mut scanned = scan(rest, &self.dialect);
            let mut consumed = scanned.length;
            let mut joined = Vec::new();
            let mut spelling = rest;
            if may_continue_after_splice(&rest[scanned.length..]) {
                (scanned, consumed) = scan_across_splices(rest, &self.dialect, &mut joined);
                spelling = &joined;
            }
            let span = self.span();
            let Some((kind, name)) = intern(scanned.shape, &spelling[..scanned.length], names) else {
                self.skip_comment(scanned.shape, self.position + consumed);
                continue;
            };
            self.position += consumed;
            return Token { kind, flags: std::mem::take(&mut self.flags), name, span };
        }
        Token::end(self.start.offset(self.position.min(self.text.len() - 1)))
    }

    /// Moves to the next token and gives its first byte, or `None` at the end of the input.
    pub fn skip_blanks(&mut self) -> Option<u8> {
        loop {
            let rest = &self.text[self.position..];
            match *rest {
                [b' ' | b'\t' | 0 | 0x0b | 0x0c, ..] => {
                    self.flags = self.flags.with(TokenFlags::AFTER_SPACE);
                    self.position += 1;
                }
                [b'\n', ..] if self.in_directive => return None,
                [b'\n', ..] => {
                    self.flags = TokenFlags::LINE_START;
                    self.position += 1;
                }
                [b'/', b'*', ..] => self.skip_comment(Shape::BlockCommentStart, self.position + 2),
                [b'/', b'/', ..] => self.skip_comment(Shape::LineCommentStart, self.position + 2),
                [b'\\', ..] => match splice_length(rest) {
                    Some(length) => self.position += length,
                    None => return Some(b'\\'),
                },
                _ => return rest.first().copied(),
            }
        }
    }

    fn skip_comment(&mut self, opening: Shape, body: usize) {
        self.flags = self.flags.with(TokenFlags::AFTER_SPACE);
        let text = &self.text[body..];
        let length = if opening == Shape::LineCommentStart {
            memchr::memchr_iter(b'\n', text).find(|&newline| before_splice(&text[..=newline]).is_none())
        } else {
            // Slashes are rarer than stars, which often start every line of a comment.
            let closes = |&slash: &usize| {
                let before = std::iter::successors(Some(&text[..slash]), |text| before_splice(text)).last();
                before.is_some_and(|before| before.ends_with(b"*"))
            };
            let end = memchr::memchr_iter(b'/', text).find(closes);
            if end.is_none() {
                self.unterminated_comment = Some(self.span());
            }
            end.map(|slash| slash + 1)
        };
        self.position = body + length.unwrap_or(text.len());
    }

    /// Moves to the newline that ends the logical line, without making tokens.
    pub fn skip_line(&mut self) {
        let rest = &self.text[self.position..];
        // With no slash there is no comment, so quotes do not matter.
        if let Some(end) = memchr::memchr3(b'\n', b'/', b'\\', rest).filter(|&end| rest[end] == b'\n') {
            self.position += end;
            return;
        }
        let mut quote = None;
        while let Some(&byte) = self.text.get(self.position) {
            let rest = &self.text[self.position..];
            let mut length = 1;
            match byte {
                b'\n' => return,
                b'\\' => length = splice_length(rest).unwrap_or(1 + usize::from(quote.is_some())),
                b'/' if quote.is_none() && matches!(rest[1], b'*' | b'/') => {
                    self.skip_comment(scan(rest, &self.dialect).shape, self.position + 2);
                    continue;
                }
                b'"' | b'\'' if quote.is_none() => quote = Some(byte),
                _ if quote == Some(byte) => quote = None,
                _ => {}
            }
            self.position += length;
        }
    }

    /// From the end of a line, moves past the `#` of the next directive. False at the end of the file.
    pub fn skip_to_directive(&mut self, names: &mut Names) -> bool {
        self.in_directive = false;
        while let Some(first) = self.skip_blanks() {
            if matches!(first, b'#' | b'%') && self.next(names).is(Punctuator::Hash) {
                self.in_directive = true;
                return true;
            }
            self.skip_line();
        }
        false
    }

    /// Takes `<name>` or `"name"`, delimiters included, if one comes next. Backslashes are ordinary in it.
    pub fn header_name(&mut self) -> Option<Vec<u8>> {
        let close = match self.skip_blanks()? {
            b'<' => b'>',
            b'"' => b'"',
            _ => return None,
        };
        let rest = &self.text[self.position..];
        let length = memchr::memchr2(close, b'\n', &rest[1..]).filter(|&end| rest[end + 1] == close)? + 2;
        self.position += length;
        Some(rest[..length].to_vec())
    }
}

/// Whether the token before `rest` might be longer once splices are gone. Two bytes cover `..\` and `%:%\`.
#[inline(always)]
fn may_continue_after_splice(rest: &[u8]) -> bool {
    matches!(rest, [b'\\', ..] | [b'.' | b'%' | b'\'', b'\\', ..])
}

/// If `text` ends with a splice, what comes before it.
fn before_splice(text: &[u8]) -> Option<&[u8]> {
    let line = text.strip_suffix(b"\n")?;
    let end = line.iter().rposition(|byte| !matches!(byte, b' ' | b'\t' | 0x0b | 0x0c))?;
    (line[end] == b'\\').then_some(&line[..end])
}

/// Copies ever more of the logical line into `joined` until a token is seen to end within the copy.
/// Gives that token and how much of `text` it covers.
#[cold]
fn scan_across_splices(text: &[u8], dialect: &Dialect, joined: &mut Vec<u8>) -> (Scanned, usize) {
    /// More than the scanner ever looks ahead (`\U0001f600`).
    const MARGIN: usize = 12;
    let mut ends = Vec::new();
    let mut position = 0;
    loop {
        let goal = joined.len() * 2 + 4 * MARGIN;
        while joined.len() < goal && text.get(position).is_some_and(|&byte| byte != b'\n') {
            if let Some(length) = splice_length(&text[position..]) {
                position += length;
            } else {
                joined.push(text[position]);
                position += 1;
                ends.push(position);
            }
        }
        let is_whole_line = joined.len() < goal;
        joined.push(b'\n');
        let scanned = scan(joined, dialect);
        joined.pop();
        if is_whole_line || scanned.length + MARGIN < joined.len() {
            return (scanned, ends[scanned.length - 1]);
        }
    }
}

/// The kind and name of a scanned spelling, unless it opens a comment.
pub(crate) fn intern(shape: Shape, spelling: &[u8], names: &mut Names) -> Option<(TokenKind, Name)> {
    match shape {
        Shape::Token(kind) => Some((kind, names.intern(spelling))),
        Shape::Plain(punctuator) => Some((TokenKind::Punctuator(punctuator), punctuator_name(punctuator))),
        Shape::EscapedIdentifier => {
            // `\u00e9` and `é` name the same thing.
            let mut decoded = String::new();
            let mut rest = spelling;
            while let Some(&byte) = rest.first() {
                let (character, length) = extended_character(rest).unwrap_or((char::from(byte), 1));
                decoded.push(character);
                rest = &rest[length..];
            }
            Some((TokenKind::Identifier, names.intern(decoded)))
        }
        Shape::BlockCommentStart | Shape::LineCommentStart => None,
    }
}
