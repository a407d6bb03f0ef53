//! What a string literal or a character constant stands for: its escapes and its encoding (C17 6.4.4.4, 6.4.5).
//!
//! `#if` and the parser both decode here, so they agree on every constant.

/// What the prefix of a literal chooses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Plain,
    Utf8,
    Utf16,
    Utf32,
    Wide,
}

impl Encoding {
    /// Of a literal that is spelt so.
    #[inline]
    pub fn of(spelling: &[u8]) -> Encoding {
        match spelling {
            [b'u', b'8', ..] => Encoding::Utf8,
            [b'u', ..] => Encoding::Utf16,
            [b'U', ..] => Encoding::Utf32,
            [b'L', ..] => Encoding::Wide,
            _ => Encoding::Plain,
        }
    }

    /// In bytes.
    #[inline]
    pub fn unit_size(self) -> usize {
        match self {
            Encoding::Plain | Encoding::Utf8 => 1,
            Encoding::Utf16 => 2,
            Encoding::Utf32 | Encoding::Wide => 4,
        }
    }

    fn push_unit(self, unit: u32, bytes: &mut Vec<u8>) {
        bytes.extend_from_slice(&unit.to_le_bytes()[..self.unit_size()]);
    }

    fn push_character(self, character: char, bytes: &mut Vec<u8>) {
        match self.unit_size() {
            1 => bytes.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes()),
            2 => character.encode_utf16(&mut [0; 2]).iter().for_each(|&unit| self.push_unit(u32::from(unit), bytes)),
            _ => self.push_unit(u32::from(character), bytes),
        }
    }

    /// Source text is UTF-8; a byte that is not is Latin-1. A narrow string keeps its bytes either way.
    fn push_text(self, text: &[u8], bytes: &mut Vec<u8>) {
        if self.unit_size() == 1 {
            return bytes.extend_from_slice(text);
        }
        for chunk in text.utf8_chunks() {
            let characters = chunk.valid().chars().chain(chunk.invalid().iter().copied().map(char::from));
            characters.for_each(|character| self.push_character(character, bytes));
        }
    }

    /// Appends the code units of a literal, given with its prefix and quotes, each with its lowest byte first.
    pub fn decode(self, spelling: &[u8], bytes: &mut Vec<u8>, doubt: &mut Option<Doubt>) -> Result<(), &'static str> {
        let quote = spelling.iter().position(|&byte| byte == b'"' || byte == b'\'').unwrap_or(0);
        let mut rest = spelling.get(quote + 1..spelling.len().saturating_sub(1)).unwrap_or_default();
        while let Some(backslash) = rest.iter().position(|&byte| byte == b'\\') {
            self.push_text(&rest[..backslash], bytes);
            rest = self.escape(&rest[backslash + 1..], bytes, doubt)?;
        }
        self.push_text(rest, bytes);
        Ok(())
    }

    /// Decodes what follows a backslash, and returns the rest.
    fn escape<'a>(
        self,
        text: &'a [u8],
        bytes: &mut Vec<u8>,
        doubt: &mut Option<Doubt>,
    ) -> Result<&'a [u8], &'static str> {
        let Some((&letter, after)) = text.split_first() else { return Ok(text) };
        let (unit, rest) = match letter {
            b'0'..=b'7' => digits(text, 8, 3),
            b'x' if !after.first().is_some_and(u8::is_ascii_hexdigit) => return Err("'\\x' needs a hexadecimal digit"),
            b'x' => digits(after, 16, usize::MAX),
            b'u' | b'U' => {
                let count = if letter == b'u' { 4 } else { 8 };
                let (code, rest) = digits(after, 16, count);
                let character =
                    u32::try_from(code).ok().and_then(char::from_u32).filter(|_| after.len() - rest.len() == count);
                self.push_character(character.ok_or("this universal character name is not valid")?, bytes);
                return Ok(rest);
            }
            b'a' => (7, after),
            b'b' => (8, after),
            b't' => (9, after),
            b'n' => (10, after),
            b'v' => (11, after),
            b'f' => (12, after),
            b'r' => (13, after),
            b'e' | b'E' => (27, after),
            0x80.. => return Ok(text),
            b'\\' | b'\'' | b'"' | b'?' | b'(' | b'[' | b'{' | b'%' => (u64::from(letter), after),
            _ => {
                *doubt = Some(Doubt::Unknown(char::from(letter)));
                (u64::from(letter), after)
            }
        };
        if unit >> (8 * self.unit_size()) != 0 {
            *doubt = Some(Doubt::OutOfRange);
        }
        self.push_unit(unit as u32, bytes);
        Ok(rest)
    }
}

/// An escape that gcc accepts with a warning.
pub enum Doubt {
    Unknown(char),
    OutOfRange,
}

/// Reads at most `limit` digits, and returns their value and the rest. Of a value beyond 32 bits, only the low
/// ones and the fact are kept.
fn digits(text: &[u8], radix: u32, limit: usize) -> (u64, &[u8]) {
    let values = text.iter().take(limit).map_while(|&digit| char::from(digit).to_digit(radix));
    let append = |value: u64, digit| (value % (1 << 32) * u64::from(radix)) | u64::from(digit) | value >> 32 << 32;
    let (value, count) = values.fold((0, 0), |(value, count), digit| (append(value, digit), count + 1));
    (value, &text[count..])
}
