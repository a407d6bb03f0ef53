//! String literals and character constants: escapes, encodings and concatenation (C17 6.4.4.4, 6.4.5).

use lathe_preprocessor::{Edition, TokenKind};
use lathe_source::{Name, Span};
use smallvec::SmallVec;

use super::{Parsed, Parser};
use crate::globals::{GlobalId, GlobalKind};
use crate::tree::{ExpressionId, ExpressionKind};
use crate::types::{Length, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Encoding {
    Plain,
    Utf8,
    Utf16,
    Utf32,
    Wide,
}

impl Encoding {
    fn of(spelling: &[u8]) -> Encoding {
        match spelling {
            [b'u', b'8', ..] => Encoding::Utf8,
            [b'u', ..] => Encoding::Utf16,
            [b'U', ..] => Encoding::Utf32,
            [b'L', ..] => Encoding::Wide,
            _ => Encoding::Plain,
        }
    }

    fn unit_size(self) -> usize {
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

    /// Appends the code units of a literal, given with its prefix and quotes.
    fn decode(self, spelling: &[u8], bytes: &mut Vec<u8>, doubt: &mut Option<Doubt>) -> Result<(), &'static str> {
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
enum Doubt {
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

impl Parser<'_> {
    fn decode(&mut self, literal: Name, encoding: Encoding, bytes: &mut Vec<u8>, span: Span) -> Parsed<()> {
        let mut doubt = None;
        encoding
            .decode(self.source.names.bytes(literal), bytes, &mut doubt)
            .or_else(|problem| self.error(span, problem))?;
        match doubt {
            Some(Doubt::Unknown(letter)) => {
                self.warn("unknown-escape-sequence", span, format!("unknown escape sequence '\\{letter}'"));
            }
            Some(Doubt::OutOfRange) => self.warn("overflow", span, "an escape sequence is too large for a character"),
            None => {}
        }
        Ok(())
    }

    fn element_type(&self, encoding: Encoding) -> Type {
        match encoding {
            Encoding::Utf8 if self.edition >= Edition::C23 => Type::UNSIGNED_CHAR,
            Encoding::Plain | Encoding::Utf8 => self.char_type,
            Encoding::Utf16 => Type::UNSIGNED_SHORT,
            Encoding::Utf32 => Type::UNSIGNED,
            Encoding::Wide => Type::INT,
        }
    }

    /// Joins adjacent literals, which take the encoding of any that has a prefix. Adds no terminator.
    fn joined_strings(&mut self) -> Parsed<(Vec<u8>, Encoding)> {
        if self.token.kind != TokenKind::String {
            return self.expected("a string");
        }
        let (mut pieces, mut encoding) = (SmallVec::<[_; 8]>::new(), Encoding::Plain);
        while self.token.kind == TokenKind::String {
            let own = Encoding::of(self.source.names.bytes(self.token.name));
            if encoding == Encoding::Plain {
                encoding = own;
            } else if own != Encoding::Plain && own != encoding {
                return self.error(self.token.span, "strings with different prefixes cannot be joined");
            }
            pieces.push(self.token);
            self.advance();
        }
        let mut bytes = Vec::with_capacity(pieces.iter().map(|piece| self.source.names.bytes(piece.name).len()).sum());
        pieces.into_iter().try_for_each(|piece| self.decode(piece.name, encoding, &mut bytes, piece.span))?;
        Ok((bytes, encoding))
    }

    /// A string that is text for the compiler itself: a template, a section's name, a message.
    pub(super) fn string_text(&mut self) -> Parsed<String> {
        let (bytes, encoding) = self.joined_strings()?;
        let narrow: Vec<u8> = bytes.into_iter().step_by(encoding.unit_size()).collect();
        Ok(String::from_utf8_lossy(&narrow).into_owned())
    }

    pub(super) fn string_literal(&mut self) -> Parsed<ExpressionId> {
        let (spelling, span, alone) = (self.token.name, self.token.span, self.next.kind != TokenKind::String);
        let object = match self.string_literals.get(spelling).filter(|_| alone) {
            Some(known) => {
                self.advance();
                known
            }
            None => {
                let (bytes, encoding) = self.joined_strings()?;
                self.string_object(bytes, self.element_type(encoding), span)
            }
        };
        if alone {
            self.string_literals.set(spelling, Some(object));
        }
        Ok(self.node(ExpressionKind::Global(object), self.globals[object].ty, span))
    }

    /// Makes an array of `bytes` and a terminator.
    pub(super) fn string_object(&mut self, mut bytes: Vec<u8>, element: Type, span: Span) -> GlobalId {
        let size = self.types.size(element);
        bytes.resize(bytes.len() + size as usize, 0);
        let ty = self.types.array_of(element, Length::Fixed(bytes.len() as u64 / size));
        let kind = GlobalKind::String { bytes: self.globals.strings.add(&bytes), align: size as u8 };
        self.globals.add_unnamed(kind, ty, span)
    }

    pub(super) fn character_constant(&mut self) -> Parsed<ExpressionId> {
        let (name, span) = (self.token.name, self.advance());
        if let &[b'\'', byte @ ..0x80, b'\''] = self.source.names.bytes(name) {
            return Ok(self.integer(i128::from(byte), Type::INT, span));
        }
        let (encoding, mut bytes) = (Encoding::of(self.source.names.bytes(name)), Vec::new());
        self.decode(name, encoding, &mut bytes, span)?;
        let Some(last) = bytes.rchunks(encoding.unit_size()).next() else {
            return self.error(span, "a character constant cannot be empty");
        };
        let (value, ty) = if encoding != Encoding::Plain {
            if bytes.len() > last.len() && encoding == Encoding::Utf8 {
                return self.error(span, "a 'u8' character constant must be one byte of UTF-8");
            } else if bytes.len() > last.len() {
                self.warn("multichar", span, "this character constant is too long for its type");
            }
            let ty = if encoding == Encoding::Utf8 { Type::UNSIGNED_CHAR } else { self.element_type(encoding) };
            (last.iter().rev().fold(0, |value, &byte| value << 8 | i128::from(byte)), ty)
        } else if let [byte] = bytes[..] {
            (if self.options.unsigned_char { i128::from(byte) } else { i128::from(byte as i8) }, Type::INT)
        } else {
            self.warn("multichar", span, "this character constant has more than one character");
            (bytes.iter().fold(0, |value, &byte| value << 8 | i128::from(byte)), Type::INT)
        };
        Ok(self.integer(value, ty, span))
    }
}
