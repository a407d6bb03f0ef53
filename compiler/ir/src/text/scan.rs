//! Reads the words, numbers and strings of the text form. A line end is a token, and `;` starts a comment.

use super::SyntaxError;

pub type Parsed<T> = Result<T, SyntaxError>;

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'$')
}

pub struct Scanner<'a> {
    text: &'a str,
    /// Always at the start of a token.
    at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut scanner = Scanner { text, at: 0 };
        scanner.advance(0);
        while scanner.eat("\n") {}
        scanner
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn advance(&mut self, length: usize) {
        self.at += length;
        self.at = self.text.len() - self.rest().trim_start_matches([' ', '\t', '\r']).len();
        if self.rest().starts_with(';') {
            self.at += self.rest().find('\n').unwrap_or(self.rest().len());
        }
    }

    pub fn error<T>(&self, message: impl Into<String>) -> Parsed<T> {
        Err(SyntaxError { offset: self.at, message: message.into() })
    }

    pub fn at_end(&self) -> bool {
        self.rest().is_empty()
    }

    pub fn starts_with(&self, prefix: &str) -> bool {
        self.rest().starts_with(prefix)
    }

    /// The word that comes next; empty if there is none.
    pub fn word(&self) -> &'a str {
        &self.rest()[..self.rest().bytes().take_while(|&byte| is_word_byte(byte)).count()]
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let found = if is_word_byte(token.as_bytes()[0]) { self.word() == token } else { self.starts_with(token) };
        if found {
            self.advance(token.len());
        }
        found
    }

    pub fn expect(&mut self, token: &str) -> Parsed<()> {
        if self.eat(token) { Ok(()) } else { self.error(format!("expected {token:?}")) }
    }

    pub fn end_line(&mut self) -> Parsed<()> {
        if !self.at_end() {
            self.expect("\n")?;
        }
        while self.eat("\n") {}
        Ok(())
    }

    /// Takes the next word if `meaning` knows it.
    pub fn eat_word<T>(&mut self, meaning: impl FnOnce(&'a str) -> Option<T>) -> Option<T> {
        let word = self.word();
        let meant = meaning(word)?;
        self.advance(word.len());
        Some(meant)
    }

    pub fn expect_word<T>(&mut self, what: &str, meaning: impl FnOnce(&'a str) -> Option<T>) -> Parsed<T> {
        self.eat_word(meaning).map_or_else(|| self.error(format!("expected {what}")), Ok)
    }

    /// The number in a word such as `v12`.
    pub fn eat_numbered(&mut self, prefix: char) -> Option<u32> {
        self.eat_word(|word| word.strip_prefix(prefix)?.parse().ok())
    }

    pub fn number<T: TryFrom<i128>>(&mut self) -> Parsed<T> {
        let sign = if !self.eat("+") && self.eat("-") { -1 } else { 1 };
        self.expect_word("a number in range", |word| {
            let magnitude =
                word.strip_prefix("0x").map_or_else(|| word.parse(), |digits| i128::from_str_radix(digits, 16));
            T::try_from(sign * magnitude.ok()?).ok()
        })
    }

    /// A number after its keyword.
    pub fn field<T: TryFrom<i128>>(&mut self, keyword: &str) -> Parsed<T> {
        self.expect(keyword)?;
        self.number()
    }

    /// A quoted string, in which a backslash and two hexadecimal digits are a byte.
    pub fn bytes(&mut self) -> Parsed<Vec<u8>> {
        let Some((body, _)) = self.rest().strip_prefix('"').and_then(|rest| rest.split_once('"')) else {
            return self.error("expected a string");
        };
        let mut parts = body.split('\\');
        let mut bytes: Vec<u8> = parts.next().unwrap_or_default().into();
        for part in parts {
            let Some(byte) = part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) else {
                return self.error("expected two hexadecimal digits after a backslash");
            };
            bytes.push(byte);
            bytes.extend(&part.as_bytes()[2..]);
        }
        self.advance(body.len() + 2);
        Ok(bytes)
    }

    pub fn string(&mut self) -> Parsed<String> {
        String::from_utf8(self.bytes()?).or_else(|_| self.error("the string is not UTF-8"))
    }
}
