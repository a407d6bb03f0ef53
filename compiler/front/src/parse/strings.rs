//! String literals and character constants: their types, objects and concatenation (C17 6.4.4.4, 6.4.5).

use lathe_preprocessor::{Doubt, Edition, Encoding, TokenKind};
use lathe_source::{Name, Span};
use smallvec::SmallVec;

use super::{Parsed, Parser};
use crate::globals::{GlobalId, GlobalKind};
use crate::tree::{ExpressionId, ExpressionKind};
use crate::types::{Length, Type};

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
