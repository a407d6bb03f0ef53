//! Reads the small things of assembly text: spaces and comments, names, numbers and strings.

use std::borrow::Cow;

use super::{Parsed, fault, quoted};

static NAME_BYTES: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0;
    while byte < 256 {
        table[byte] = matches!(byte as u8, b'a'..=b'z' | b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'.' | b'$' | 0x80..);
        byte += 1;
    }
    table
};

pub(crate) fn is_name_byte(byte: u8) -> bool {
    NAME_BYTES[usize::from(byte)]
}

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    pub text: &'a [u8],
    pub at: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        Scanner { text, at: 0 }
    }

    pub fn is_finished(&self) -> bool {
        self.at >= self.text.len()
    }

    /// The byte so far ahead. Beyond the text there are only newlines.
    #[inline]
    pub fn ahead(&self, distance: usize) -> u8 {
        self.text.get(self.at + distance).copied().unwrap_or(b'\n')
    }

    pub fn rest(&self) -> &'a [u8] {
        self.text.get(self.at..).unwrap_or_default()
    }

    /// Skips spaces and block comments, and returns the next byte without taking it.
    #[inline]
    pub fn peek(&mut self) -> u8 {
        loop {
            match self.ahead(0) {
                b' ' | b'\t' | b'\r' | b'\x0b' | b'\x0c' => self.at += 1,
                b'/' if self.ahead(1) == b'*' => self.skip_block_comment(),
                byte => return byte,
            }
        }
    }

    #[cold]
    fn skip_block_comment(&mut self) {
        let length = self.rest()[2..].windows(2).position(|pair| pair == b"*/");
        self.at = length.map_or(self.text.len(), |length| self.at + length + 4);
    }

    #[inline]
    pub fn eat(&mut self, byte: u8) -> bool {
        // Keep the branch. Optimising, rustc 1.95 loses a comparison that is both added to `at` and returned.
        if self.peek() != byte {
            return false;
        }
        self.at += 1;
        true
    }

    pub fn expect(&mut self, byte: u8) -> Parsed<()> {
        if self.eat(byte) { Ok(()) } else { self.expected(&quoted(&[byte])) }
    }

    #[cold]
    pub fn expected<T>(&mut self, what: &str) -> Parsed<T> {
        if self.at_end() {
            return fault(self.at, format!("expected {what} before the end of the statement"));
        }
        let length = self.rest().iter().take_while(|&&byte| is_name_byte(byte)).count().clamp(1, 40);
        fault(self.at, format!("expected {what}, not {}", quoted(&self.rest()[..length])))
    }

    #[inline]
    pub fn at_end(&mut self) -> bool {
        match self.peek() {
            b'\n' | b';' | b'#' => true,
            b'/' => self.ahead(1) == b'/',
            _ => false,
        }
    }

    #[inline]
    pub fn end_statement(&mut self) -> Parsed<()> {
        match self.peek() {
            b'\n' | b';' => self.at += 1,
            _ if self.at_end() => self.skip_line(),
            _ => return self.expected("the end of the statement"),
        }
        Ok(())
    }

    pub fn skip_line(&mut self) {
        self.take_while(|byte| byte != b'\n');
        self.at += 1;
    }

    /// Skips the arguments of a directive that has no effect.
    pub fn skip_arguments(&mut self) -> Parsed<()> {
        while !self.at_end() {
            match self.peek() {
                b'"' => self.string(&mut Vec::new())?,
                _ => self.at += 1,
            }
        }
        Ok(())
    }

    /// Takes the rest of the statement without making sense of it.
    pub fn operand_text(&mut self) -> &'a [u8] {
        self.peek();
        let (start, mut end) = (self.at, self.at);
        while !self.at_end() {
            match self.ahead(0) {
                // A string that does not end stops at the end of its line.
                b'"' => drop(self.string(&mut Vec::new())),
                b'\'' if self.ahead(1) != b'\n' => self.at += if self.ahead(2) == b'\'' { 3 } else { 2 },
                _ => self.at += 1,
            }
            end = self.at;
        }
        self.text.get(start..end.min(self.text.len())).unwrap_or_default()
    }

    #[inline]
    pub fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let rest = self.rest();
        let length = rest.iter().position(|&byte| !wanted(byte)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    /// The letters and digits that come next, which may be none.
    #[inline]
    pub fn word(&mut self) -> &'a [u8] {
        self.peek();
        self.take_while(is_name_byte)
    }

    /// A symbol's name, bare or in quotes.
    #[inline(always)]
    pub fn name(&mut self) -> Parsed<Option<Cow<'a, [u8]>>> {
        match self.peek() {
            b'"' => self.quoted_name().map(|name| (!name.is_empty()).then_some(Cow::Owned(name))),
            b'0'..=b'9' => Ok(None),
            _ => Ok(Some(self.take_while(is_name_byte)).filter(|name| !name.is_empty()).map(Cow::Borrowed)),
        }
    }

    #[cold]
    fn quoted_name(&mut self) -> Parsed<Vec<u8>> {
        let mut name = Vec::new();
        self.string(&mut name).map(|()| name)
    }

    pub fn integer(&mut self) -> Parsed<i64> {
        /// So many decimal digits cannot overflow.
        const SAFE_DIGITS: usize = 18;
        let start = self.at;
        let digits = self.take_while(|byte| byte.is_ascii_digit());
        if matches!(digits, [b'1'..=b'9', ..]) && digits.len() <= SAFE_DIGITS {
            return Ok(digits.iter().fold(0, |value, digit| 10 * value + i64::from(digit - b'0')));
        }
        self.at = start;
        let value = self.wide_integer()?;
        u64::try_from(value)
            .map_or_else(|_| fault(start, "the number does not fit in 64 bits"), |value| Ok(value as i64))
    }

    /// Decimal, `0x` hexadecimal, `0b` binary, or octal with a leading zero.
    #[inline]
    pub fn wide_integer(&mut self) -> Parsed<u128> {
        let start = self.at;
        let (radix, skipped) = match [self.ahead(0), self.ahead(1) | 0x20, self.ahead(2)] {
            [b'0', b'x', digit] if digit.is_ascii_hexdigit() => (16, 2),
            [b'0', b'b', b'0' | b'1'] => (2, 2),
            [b'0', ..] => (8, 0),
            _ => (10, 0),
        };
        self.at += skipped;
        let mut value = 0u128;
        while let Some(digit) = char::from(self.ahead(0)).to_digit(radix) {
            let next = value.checked_mul(radix.into()).and_then(|value| value.checked_add(digit.into()));
            let Some(next) = next else { return fault(start, "the number is too large") };
            value = next;
            self.at += 1;
        }
        Ok(value)
    }

    /// Appends the bytes of a string in double quotes to `out`.
    pub fn string(&mut self, out: &mut Vec<u8>) -> Parsed<()> {
        if !self.eat(b'"') {
            return self.expected("a string");
        }
        let start = self.at - 1;
        loop {
            out.extend_from_slice(self.take_while(|byte| !matches!(byte, b'"' | b'\\' | b'\n')));
            match self.ahead(0) {
                b'"' => break,
                b'\\' => out.push(self.character()),
                _ => return fault(start, "the string does not end on its line"),
            }
        }
        self.at += 1;
        Ok(())
    }

    /// One byte of a string or character constant, which may be an escape.
    pub fn character(&mut self) -> u8 {
        let (first, second) = (self.ahead(0), self.ahead(1));
        self.at += 1;
        if first != b'\\' {
            return first;
        }
        let (radix, most_digits) = match second {
            b'0'..=b'7' => (8, 3),
            b'x' | b'X' => (16, usize::MAX),
            _ => (0, 0),
        };
        self.at += usize::from(radix != 8);
        if radix == 0 {
            return b"abfnrtv"
                .iter()
                .position(|&letter| letter == second)
                .map_or(second, |at| b"\x07\x08\x0c\n\r\t\x0b"[at]);
        }
        let digits = self.rest().iter().take(most_digits).map_while(|&byte| char::from(byte).to_digit(radix));
        digits.fold(0u8, |value, digit| {
            self.at += 1;
            value.wrapping_mul(radix as u8).wrapping_add(digit as u8)
        })
    }
}
