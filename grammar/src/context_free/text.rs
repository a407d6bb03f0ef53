//! A cursor over a grammar, its attribute rules or its input, and the classes of characters that their readers share.
//!
//! Such text is often pasted from a book, so typographic quotes and primes count as plain ones.

use lathe_source::{Lookalike, Span};

/// A stretch of the file.
#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub rest: &'a str,
    pub span: Span,
}

impl<'a> Text<'a> {
    pub fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        (self.rest, self.span) = (rest, self.span.offset(length));
        taken
    }

    pub fn take_while(&mut self, test: impl Fn(char) -> bool) -> &'a str {
        self.take(self.rest.find(|it| !test(it)).unwrap_or(self.rest.len()))
    }

    pub fn skip_blanks(&mut self) -> &'a str {
        self.take_while(is_blank)
    }

    pub fn accept(&mut self, sign: &str) -> bool {
        self.rest.starts_with(sign) && !self.take(sign.len()).is_empty()
    }

    /// Each without the blanks around it.
    pub fn lines(mut self) -> impl Iterator<Item = Text<'a>> {
        std::iter::from_fn(move || {
            self.skip_blanks();
            let span = self.span;
            Some(Text { rest: self.take_while(|it| it != '\n').trim_end_matches(is_blank), span })
                .filter(|line| !line.rest.is_empty())
        })
    }
}

pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}')
}

pub(super) fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || quote_of(character) == Some(b'\'')
}

/// The plain quote that a character is, or stands for.
pub(super) fn quote_of(character: char) -> Option<u8> {
    let lookalike = Lookalike::at_start_of(character.encode_utf8(&mut [0; 4]).as_bytes());
    lookalike.map(|it| it.plain).or(u8::try_from(character).ok()).filter(|plain| b"'\"".contains(plain))
}

pub(super) fn with_plain_primes(name: &str) -> String {
    name.replace(['’', '′', '´'], "'").replace('″', "''")
}
