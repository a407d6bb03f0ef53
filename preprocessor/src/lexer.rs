//! Walks through one file: skips white space, comments and false groups, and interns tokens.
//!
//! Line splices are not removed beforehand, which would copy the file and move every position.
//! Between tokens a splice is skipped like a blank. A token that runs into one is scanned again
//! from a small copy without splices.

use std::sync::Arc;

use lathe_source::{Name, Names, Span};

use crate::scanner::{Dialect, Scanned, Shape, extended_character, scan, splice_length};
use crate::shortcuts::{Start, ends_word, start_of};
use crate::window::{WIDTH, Window, find_in_line, run_length};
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
    pub(crate) fn new(text: Arc<Vec<u8>>, start: Span, dialect: Dialect) -> Lexer {
        let flags = TokenFlags::LINE_START;
        Lexer { text, position: 0, start, flags, dialect, in_directive: false, unterminated_comment: None }
    }

    pub(crate) fn span(&self) -> Span {
        self.start.offset(self.position)
    }

    /// Where reading goes on after an `#include`: the start of the next line.
    pub(crate) fn resume_span(&self) -> Span {
        self.span().offset(usize::from(self.position > 0 && self.position < self.text.len()))
    }

    pub(crate) fn rest_of_line(&self) -> &[u8] {
        self.text[self.position..].split(|&byte| byte == b'\n').next().unwrap_or_default()
    }

    pub(crate) fn skip_bytes(&mut self, count: usize) {
        self.position += count;
    }

    pub(crate) fn is_rest_of_file_blank(&self) -> bool {
        Lexer { in_directive: false, ..self.clone() }.skip_blanks().is_none()
    }

    /// Gives up on the rest of the file.
    pub(crate) fn exhaust(&mut self) {
        self.position = self.text.len();
    }

    #[inline(always)]
    pub(crate) fn next(&mut self, names: &mut Names) -> Token {
        self.common_token(names).unwrap_or_else(|| self.next_in_general(names))
    }

    /// Takes the next token if it is a plain word, number or punctuator, and not `#`.
    #[inline(always)]
    pub(crate) fn common_token(&mut self, names: &mut Names) -> Option<Token> {
        let text: &[u8; 4 * WIDTH] = self.text.get(self.position..)?.first_chunk()?;
        let (blanks, flags) = self.leading_blanks(Window::of(text));
        let rest = &text[blanks..];
        let (kind, name, length) = match start_of(rest[0], rest[1]) {
            Start::Punctuator { punctuator, length } => {
                (TokenKind::Punctuator(punctuator), punctuator_name(punctuator), usize::from(length))
            }
            Start::Word => {
                let mut length = run_length(Window::of(rest).word_bytes());
                if length == WIDTH {
                    length += run_length(Window::of(&rest[WIDTH..]).word_bytes());
                }
                let kind = if rest[0].is_ascii_digit() { TokenKind::Number } else { TokenKind::Identifier };
                if !ends_word(rest[0], rest[length]) {
                    return None;
                }
                (kind, names.intern_prefix(rest, length), length)
            }
            Start::Other => return None,
        };
        let span = self.span().offset(blanks);
        self.position += blanks + length;
        self.flags = TokenFlags::NONE;
        Some(Token { kind, flags, name, span })
    }

    /// The number of spaces, tabs and newlines that start `window`, and the flags of a token after them.
    #[inline(always)]
    fn leading_blanks(&self, window: Window) -> (usize, TokenFlags) {
        let newlines = if self.in_directive { 0 } else { window.any_of([b'\n']) };
        let blanks = window.any_of([b' ', b'\t']) | newlines;
        let skipped = blanks & !(blanks + 1);
        let flags = self.flags.with_if(skipped != 0, TokenFlags::AFTER_SPACE);
        (run_length(blanks), flags.with_if(skipped & newlines != 0, TokenFlags::LINE_START))
    }

    /// The whole of the work, of which `common_token` does the common cases.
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
            let Some((kind, name)) = intern(scanned, spelling, names) else {
                self.skip_comment(scanned.shape, self.position + consumed);
                continue;
            };
            self.position += consumed;
            return Token { kind, flags: std::mem::take(&mut self.flags), name, span };
        }
        Token::end(self.start.offset(self.position.min(self.text.len() - 1)))
    }

    /// Moves to the next token and gives its first byte, or `None` at the end of the input.
    #[inline]
    pub(crate) fn skip_blanks(&mut self) -> Option<u8> {
        loop {
            let rest = &self.text[self.position..];
            let (blanks, flags) = self.leading_blanks(Window::of(rest));
            let rest = &rest[blanks.min(rest.len())..];
            (self.position, self.flags) = (self.text.len() - rest.len(), flags);
            match *rest {
                [b'\n', ..] if self.in_directive => return None,
                [b' ' | b'\t' | b'\n', ..] => {}
                [0 | 0x0b | 0x0c, ..] => {
                    self.flags = self.flags.with(TokenFlags::AFTER_SPACE);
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
    pub(crate) fn skip_line(&mut self) {
        let mut quote = None;
        loop {
            self.position += find_in_line(&self.text[self.position..], [b'/', b'\\', b'"', b'\'']);
            let rest = &self.text[self.position..];
            let Some(&byte) = rest.first() else { return };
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
    pub(crate) fn skip_to_directive(&mut self, names: &mut Names) -> bool {
        self.in_directive = false;
        loop {
            self.skip_plain_lines();
            let Some(first) = self.skip_blanks() else { return false };
            if matches!(first, b'#' | b'%') && self.next_in_general(names).is(Punctuator::Hash) {
                self.in_directive = true;
                return true;
            }
            self.skip_line();
        }
    }

    /// From the end of a line, moves over the lines that can hold no directive and open no comment.
    fn skip_plain_lines(&mut self) {
        let rest = &self.text[self.position..];
        let plain = &rest[..memchr::memchr3(b'#', b'%', b'/', rest).unwrap_or(rest.len())];
        let mut ends = memchr::memrchr_iter(b'\n', plain);
        self.position += ends.find(|&end| before_splice(&plain[..=end]).is_none()).unwrap_or(0);
    }

    /// Takes `<name>` or `"name"`, delimiters included, if one comes next. Backslashes are ordinary in it.
    pub(crate) fn header_name(&mut self) -> Option<Vec<u8>> {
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

/// The kind and name of what was scanned at the start of `text`, unless it opens a comment.
#[inline]
pub(crate) fn intern(scanned: Scanned, text: &[u8], names: &mut Names) -> Option<(TokenKind, Name)> {
    match scanned.shape {
        Shape::Token(kind) => Some((kind, names.intern_prefix(text, scanned.length))),
        Shape::Plain(punctuator) => Some((TokenKind::Punctuator(punctuator), punctuator_name(punctuator))),
        Shape::EscapedIdentifier => {
            // `\u00e9` and `é` name the same thing.
            let mut decoded = String::new();
            let mut rest = &text[..scanned.length];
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
