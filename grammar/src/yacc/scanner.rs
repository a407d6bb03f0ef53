//! The tokens of a yacc file.
//!
//! A piece of C is one token. Only its comments, literals and braces are told apart, which is enough to find its end
//! and the `$` and `@` that stand outside them.

use lathe_source::{Diagnostic, SourceFile, Span};

use crate::c_text::{is_word_byte, unquote};

pub type Scanned<T> = Result<T, Diagnostic>;

/// C from the grammar file.
#[derive(Clone, Debug, PartialEq)]
pub struct Code<'a> {
    /// Without the braces or `%{ %}` around it.
    pub text: &'a [u8],
    pub span: Span,
    /// The offsets of each `$` and `@`.
    pub marks: Vec<usize>,
}

impl Code<'_> {
    pub fn trimmed(&self) -> String {
        String::from_utf8_lossy(self.text).trim().to_owned()
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Token<'a> {
    Name(&'a str),
    /// A name that a colon follows, perhaps after a label. The colon is the next token, or the one after.
    RuleName(&'a str),
    Character(u8),
    /// As written, with its quotes.
    String(&'a [u8]),
    Number(u32),
    Tag(String),
    /// `[name]`
    Label(&'a str),
    /// Without its `%`, and with `-` for each `_`.
    Directive(String),
    Braces(Code<'a>),
    Prologue(Code<'a>),
    /// `%%`
    Divider,
    /// One of `:;|=`.
    Mark(u8),
    End,
}

#[derive(Clone)]
pub struct Scanner<'a> {
    text: &'a [u8],
    start: Span,
    at: usize,
}

/// The length of the `<tag>` at the start of `text`. Angle brackets nest, and `->` is not one.
pub fn tag_length(text: &[u8]) -> Option<usize> {
    let mut depth = 0;
    let closes = |at: usize| {
        depth += i32::from(text[at] == b'<') - i32::from(text[at] == b'>' && text[at - 1] != b'-');
        depth == 0
    };
    (0..text.len()).take_while(|&at| text[at] != b'\n').position(closes).map(|last| last + 1)
}

impl<'a> Scanner<'a> {
    pub fn new(file: &'a SourceFile) -> Scanner<'a> {
        Scanner { text: &file.text, start: file.start, at: 0 }
    }

    /// All that has not been scanned.
    pub fn remainder(&self) -> Code<'a> {
        Code { text: self.rest(), span: self.span(), marks: Vec::new() }
    }

    pub fn next(&mut self) -> Scanned<(Token<'a>, Span)> {
        self.skip_blanks()?;
        let span = self.span();
        let fail = |message: &str| Err(Diagnostic::error(span, message));
        let token = match *self.rest() {
            [] => Token::End,
            [b'%', b'%', ..] => self.after(2, Token::Divider),
            [b'%', b'{', ..] => Token::Prologue(self.code(b"%{", b"%}")?),
            [b'%', b'?', ..] => return fail("'%?' is not supported: predicates need a GLR parser"),
            [b'%', b'a'..=b'z' | b'A'..=b'Z', ..] => {
                self.at += 1;
                Token::Directive(self.take_while(|byte| is_word_byte(byte) || byte == b'-').replace('_', "-"))
            }
            [b'{', ..] => Token::Braces(self.code(b"{", b"}")?),
            [mark @ (b':' | b';' | b'|' | b'='), ..] => self.after(1, Token::Mark(mark)),
            [b'\'' | b'"', ..] => self.literal()?,
            [b'_', b'(', b'"', ..] => return fail("translated aliases, such as _(\"name\"), are not supported"),
            [b'0'..=b'9', ..] => self.number()?,
            [b'<', ..] => {
                let Some(length) = tag_length(self.rest()) else { return fail("this '<' has no '>' on its line") };
                self.after(length, Token::Tag(String::from_utf8_lossy(&self.rest()[1..length - 1]).trim().to_owned()))
            }
            [b'[', ..] => Token::Label(self.label()?),
            [first, ..] if is_word_byte(first) || first == b'.' => {
                let name = self.name();
                if self.clone().finds_colon() { Token::RuleName(name) } else { Token::Name(name) }
            }
            _ => {
                let start = String::from_utf8_lossy(&self.rest()[..self.rest().len().min(4)]);
                let stray = start.chars().next().unwrap_or_default();
                let error = Diagnostic::error(span, format!("stray {stray:?} in the grammar"));
                return Err(if "‘’“”".contains(stray) {
                    error.with_help("use straight quotes")
                } else {
                    error
                });
            }
        };
        Ok((token, span))
    }

    fn rest(&self) -> &'a [u8] {
        &self.text[self.at..]
    }

    fn span(&self) -> Span {
        self.start.offset(self.at)
    }

    fn after(&mut self, length: usize, token: Token<'a>) -> Token<'a> {
        self.at += length;
        token
    }

    /// `is_wanted` holds only for ASCII.
    fn take_while(&mut self, is_wanted: impl Fn(u8) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.iter().take_while(|&&byte| is_wanted(byte)).count();
        self.at += length;
        str::from_utf8(&rest[..length]).unwrap_or_default()
    }

    fn name(&mut self) -> &'a str {
        self.take_while(|byte| is_word_byte(byte) || matches!(byte, b'.' | b'-'))
    }

    fn label(&mut self) -> Scanned<&'a str> {
        let span = self.span();
        self.at += 1;
        self.skip_blanks()?;
        let name = self.name();
        self.skip_blanks()?;
        if name.is_empty() || !self.rest().starts_with(b"]") {
            return Err(Diagnostic::error(span, "expected a name and ']' after this '['"));
        }
        self.at += 1;
        Ok(name)
    }

    fn finds_colon(mut self) -> bool {
        let mut is_next = |byte: u8| self.skip_blanks().is_ok() && self.rest().first() == Some(&byte);
        is_next(b':')
            || (is_next(b'[') && self.label().is_ok() && self.skip_blanks().is_ok() && self.rest().starts_with(b":"))
    }

    fn number(&mut self) -> Scanned<Token<'a>> {
        let (span, digits) = (self.span(), self.take_while(is_word_byte));
        let hexadecimal = digits.strip_prefix("0x").or(digits.strip_prefix("0X"));
        let value = hexadecimal.map_or_else(|| digits.parse(), |digits| u32::from_str_radix(digits, 16));
        value.map(Token::Number).map_err(|_| Diagnostic::error(span, format!("'{digits}' is not a valid number")))
    }

    fn literal(&mut self) -> Scanned<Token<'a>> {
        let (span, start) = (self.span(), self.at);
        if !self.skip_literal() {
            return Err(Diagnostic::error(span, "this quote is not closed on its line"));
        }
        let literal = &self.text[start..self.at];
        let message = match unquote(literal).as_deref() {
            None => "this literal has an invalid escape",
            Some(bytes) if bytes.contains(&0) => "a literal cannot hold a null character, which ends the input",
            Some(_) if literal[0] == b'"' => return Ok(Token::String(literal)),
            Some(&[byte]) => return Ok(Token::Character(byte)),
            Some(_) => "a character literal must be one byte; declare a longer token with %token",
        };
        Err(Diagnostic::error(span, message))
    }

    /// Gives whether the literal is closed. If not, it ends with its line.
    fn skip_literal(&mut self) -> bool {
        let quote = self.text[self.at];
        self.at += 1;
        loop {
            match *self.rest() {
                [] | [b'\n', ..] => return false,
                [b'\\', _, ..] => self.at += 2,
                [byte, ..] => {
                    self.at += 1;
                    if byte == quote {
                        return true;
                    }
                }
            }
        }
    }

    fn skip_line(&mut self) {
        self.at += self.rest().iter().take_while(|&&byte| byte != b'\n').count();
    }

    /// Gives whether there was a comment.
    fn skip_comment(&mut self) -> Scanned<bool> {
        match self.rest() {
            [b'/', b'/', ..] => self.skip_line(),
            [b'/', b'*', body @ ..] => match body.windows(2).position(|pair| pair == b"*/") {
                Some(length) => self.at += length + 4,
                None => return Err(Diagnostic::error(self.span(), "this comment is not closed")),
            },
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn skip_blanks(&mut self) -> Scanned<()> {
        loop {
            match self.rest() {
                // Old grammars put commas between the names of a declaration.
                [b' ' | b'\t'..=b'\r' | b',', ..] => self.at += 1,
                // A no-break space comes with text that is pasted from a page.
                [0xc2, 0xa0, ..] => self.at += 2,
                rest if rest.starts_with(b"#line ") => self.skip_line(),
                _ if self.skip_comment()? => {}
                _ => return Ok(()),
            }
        }
    }

    fn code(&mut self, opener: &[u8], closer: &[u8]) -> Scanned<Code<'a>> {
        let opened = self.span();
        self.at += opener.len();
        let (start, span, mut marks, mut depth) = (self.at, self.span(), Vec::new(), 0);
        while depth > 0 || !self.rest().starts_with(closer) {
            match self.rest().first() {
                None => {
                    let (opener, closer) = (opener.escape_ascii(), closer.escape_ascii());
                    return Err(Diagnostic::error(opened, format!("this '{opener}' has no '{closer}'")));
                }
                Some(b'\'' | b'"') => _ = self.skip_literal(),
                Some(b'/') if self.skip_comment()? => {}
                Some(&byte) => {
                    match byte {
                        b'$' | b'@' => marks.push(self.at - start),
                        b'{' if closer == b"}" => depth += 1,
                        b'}' if closer == b"}" => depth -= 1,
                        _ => {}
                    }
                    self.at += 1;
                }
            }
        }
        let text = &self.text[start..self.at];
        self.at += closer.len();
        Ok(Code { text, span, marks })
    }
}
