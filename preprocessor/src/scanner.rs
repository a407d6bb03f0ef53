//! Recognises the one token at the start of some text, by longest match (C17 6.4).
//!
//! The first byte chooses the kind, and a table says which bytes continue a word. The text always
//! ends in a newline, which ends every token, so no loop here looks for the end of the text.

use crate::{Edition, Language, Options, Punctuator, TokenKind};

/// The few ways in which the token grammar depends on the options.
#[derive(Clone, Copy)]
pub(crate) struct Dialect {
    word_bytes: &'static [bool; 256],
    assembly: bool,
    c23: bool,
    unicode_literals: bool,
    scope_operator: bool,
    digraphs: bool,
    binary_exponents: bool,
}

impl Dialect {
    pub(crate) fn new(options: &Options) -> Dialect {
        let (edition, gnu) = (options.standard.edition, options.standard.gnu);
        let assembly = options.language == Language::Assembly;
        Dialect {
            // In assembly `$` marks an immediate, and `$SIZE` must expand.
            word_bytes: if assembly { &const { word_bytes(false) } } else { &const { word_bytes(true) } },
            assembly,
            c23: edition >= Edition::C23,
            unicode_literals: edition >= Edition::C11 || (gnu && edition >= Edition::C99),
            digraphs: gnu || edition >= Edition::C99 || options.standard.amended,
            binary_exponents: gnu || edition >= Edition::C99,
            scope_operator: gnu || edition >= Edition::C23,
        }
    }
}

const fn word_bytes(dollar: bool) -> [bool; 256] {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || (dollar && byte == b'$');
        byte += 1;
    }
    table
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Token(TokenKind),
    /// A punctuator in its usual spelling, whose name is known without hashing.
    Plain(Punctuator),
    /// An identifier that holds `\u` or `\U`.
    EscapedIdentifier,
    BlockCommentStart,
    LineCommentStart,
}

#[derive(Clone, Copy)]
pub(crate) struct Scanned {
    pub shape: Shape,
    pub length: usize,
}

fn token(kind: TokenKind, length: usize) -> Scanned {
    Scanned { shape: Shape::Token(kind), length }
}

/// `text` starts with something other than white space.
#[inline(always)]
pub(crate) fn scan(text: &[u8], dialect: &Dialect) -> Scanned {
    let first = text[0];
    if !dialect.word_bytes[first as usize] {
        return punctuator(text, dialect);
    }
    if first.is_ascii_digit() {
        return number(text, dialect);
    }
    let length = word_length(text, dialect);
    match text[length] {
        b'"' | b'\'' | b'\\' | 0x80.. => unusual_word(text, length, dialect),
        _ => token(TokenKind::Identifier, length),
    }
}

#[inline(always)]
fn word_length(text: &[u8], dialect: &Dialect) -> usize {
    text.iter().position(|&byte| !dialect.word_bytes[byte as usize]).unwrap_or(0)
}

/// A literal's prefix, or an identifier that goes on beyond ASCII.
#[cold]
fn unusual_word(text: &[u8], mut length: usize, dialect: &Dialect) -> Scanned {
    let is_prefix = match (&text[..length], text[length]) {
        (b"L", b'"' | b'\'') => true,
        (b"u" | b"U", b'"' | b'\'') | (b"u8", b'"') => dialect.unicode_literals,
        (b"u8", b'\'') => dialect.c23,
        _ => false,
    };
    if is_prefix && !dialect.assembly {
        return literal(text, length, dialect);
    }
    let mut shape = Shape::Token(TokenKind::Identifier);
    while let Some((_, width)) = extended_character(&text[length..]).filter(|&(c, _)| is_identifier_character(c)) {
        if text[length] == b'\\' {
            shape = Shape::EscapedIdentifier;
        }
        length += width;
        length += word_length(&text[length..], dialect);
    }
    if length == 0 {
        return token(TokenKind::Stray, extended_character(text).map_or(1, |(_, width)| width));
    }
    Scanned { shape, length }
}

/// The character beyond ASCII at the start of `text`, in UTF-8 or as `\u00e9`, and its length there.
pub(crate) fn extended_character(text: &[u8]) -> Option<(char, usize)> {
    let digits = match text {
        [b'\\', b'u', ..] => 4,
        [b'\\', b'U', ..] => 8,
        [0x80..=0xff, ..] => {
            let character = text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next()?;
            return Some((character, character.len_utf8()));
        }
        _ => return None,
    };
    let mut digit_values = text.get(2..2 + digits)?.iter().map(|&digit| char::from(digit).to_digit(16));
    let code = digit_values.try_fold(0, |code, digit| Some(code << 4 | digit?))?;
    Some((char::from_u32(code)?, 2 + digits))
}

/// C17 annex D, with the neighbouring ranges merged. What is left out is spaces, quotes and operators.
fn is_identifier_character(character: char) -> bool {
    matches!(u32::from(character),
        0xa8 | 0xaa | 0xad | 0xaf | 0xb2..=0xb5 | 0xb7..=0xba | 0xbc..=0xbe | 0xc0..=0xd6 | 0xd8..=0xf6
        | 0xf8..=0x167f | 0x1681..=0x180d | 0x180f..=0x1fff | 0x203f..=0x2040 | 0x2054 | 0x2070..=0x218f
        | 0x2460..=0x24ff | 0x2776..=0x2793 | 0x2c00..=0x2dff | 0x2e80..=0x2fff | 0x3004..=0x3007
        | 0x3021..=0x302f | 0x3031..=0xd7ff | 0xf900..=0xfd3d | 0xfd40..=0xfdcf | 0xfdf0..=0xfe44
        | 0xfe47..=0xfefe | 0xff10..=0xff19 | 0xff21..=0xff3a | 0xff41..=0xff5a | 0xff66..=0xfffc
        | 0x10000..=0xefffd)
}

#[inline]
fn number(text: &[u8], dialect: &Dialect) -> Scanned {
    let mut length = 1;
    loop {
        length += word_length(&text[length..], dialect);
        match text[length] {
            b'.' => {}
            // A letter after a digit separator starts no exponent.
            b'+' | b'-' if text[..length - 1].ends_with(b"'") => return token(TokenKind::Number, length),
            b'+' | b'-' if matches!(text[length - 1], b'e' | b'E') => {}
            b'+' | b'-' if matches!(text[length - 1], b'p' | b'P') && dialect.binary_exponents => {}
            b'\'' if dialect.c23 && text[length + 1].is_ascii_alphanumeric() => {}
            _ => return token(TokenKind::Number, length),
        }
        length += 1;
    }
}

/// A string or character constant whose quote is at `open`. One left open is stray up to the line's end.
fn literal(text: &[u8], open: usize, dialect: &Dialect) -> Scanned {
    let quote = text[open];
    let mut position = open + 1;
    loop {
        match text[position] {
            byte if byte == quote => {
                return token(if quote == b'"' { TokenKind::String } else { TokenKind::Character }, position + 1);
            }
            // Stop at a splice; the lexer sees the backslash and scans again without it.
            b'\\' if splice_length(&text[position..]).is_some() => return token(TokenKind::Stray, position),
            b'\\' if splice_length(&text[position + 1..]).is_none() => position += 2,
            b'\n' => return token(TokenKind::Stray, if dialect.assembly { open + 1 } else { position }),
            _ => position += 1,
        }
    }
}

/// The length of the backslash and newline at the start of `text`. Like gcc, allows blanks between them.
pub(crate) fn splice_length(text: &[u8]) -> Option<usize> {
    let rest = text.strip_prefix(b"\\")?;
    let blanks = rest.iter().position(|byte| !matches!(byte, b' ' | b'\t' | 0x0b | 0x0c))?;
    (rest[blanks] == b'\n').then_some(blanks + 2)
}

#[inline(always)]
fn punctuator(text: &[u8], dialect: &Dialect) -> Scanned {
    use Punctuator::*;
    let digraph = |punctuator, length| token(TokenKind::Punctuator(punctuator), length);
    let (punctuator, length) = match text {
        [b'(', ..] => (LeftParen, 1),
        [b')', ..] => (RightParen, 1),
        [b'[', ..] => (LeftBracket, 1),
        [b']', ..] => (RightBracket, 1),
        [b'{', ..] => (LeftBrace, 1),
        [b'}', ..] => (RightBrace, 1),
        [b',', ..] => (Comma, 1),
        [b';', ..] => (Semicolon, 1),
        [b'?', ..] => (Question, 1),
        [b'~', ..] => (Tilde, 1),
        [b'.', b'0'..=b'9', ..] => return number(text, dialect),
        [b'.', b'.', b'.', ..] => (Ellipsis, 3),
        [b'.', ..] => (Dot, 1),
        [b':', b':', ..] if dialect.scope_operator => (ColonColon, 2),
        [b':', b'>', ..] if dialect.digraphs => return digraph(RightBracket, 2),
        [b':', ..] => (Colon, 1),
        [b'+', b'+', ..] => (PlusPlus, 2),
        [b'+', b'=', ..] => (PlusAssign, 2),
        [b'+', ..] => (Plus, 1),
        [b'-', b'>', ..] => (Arrow, 2),
        [b'-', b'-', ..] => (MinusMinus, 2),
        [b'-', b'=', ..] => (MinusAssign, 2),
        [b'-', ..] => (Minus, 1),
        [b'*', b'=', ..] => (StarAssign, 2),
        [b'*', ..] => (Star, 1),
        [b'/', b'*', ..] => return Scanned { shape: Shape::BlockCommentStart, length: 2 },
        [b'/', b'/', ..] => return Scanned { shape: Shape::LineCommentStart, length: 2 },
        [b'/', b'=', ..] => (SlashAssign, 2),
        [b'/', ..] => (Slash, 1),
        [b'%', b':', b'%', b':', ..] if dialect.digraphs => return digraph(HashHash, 4),
        [b'%', b':', ..] if dialect.digraphs => return digraph(Hash, 2),
        [b'%', b'>', ..] if dialect.digraphs => return digraph(RightBrace, 2),
        [b'%', b'=', ..] => (PercentAssign, 2),
        [b'%', ..] => (Percent, 1),
        [b'&', b'&', ..] => (AndAnd, 2),
        [b'&', b'=', ..] => (AmpersandAssign, 2),
        [b'&', ..] => (Ampersand, 1),
        [b'|', b'|', ..] => (OrOr, 2),
        [b'|', b'=', ..] => (PipeAssign, 2),
        [b'|', ..] => (Pipe, 1),
        [b'^', b'=', ..] => (CaretAssign, 2),
        [b'^', ..] => (Caret, 1),
        [b'!', b'=', ..] => (NotEqual, 2),
        [b'!', ..] => (Bang, 1),
        [b'=', b'=', ..] => (EqualEqual, 2),
        [b'=', ..] => (Assign, 1),
        [b'<', b'<', b'=', ..] => (ShiftLeftAssign, 3),
        [b'<', b'<', ..] => (ShiftLeft, 2),
        [b'<', b'=', ..] => (LessEqual, 2),
        [b'<', b':', ..] if dialect.digraphs => return digraph(LeftBracket, 2),
        [b'<', b'%', ..] if dialect.digraphs => return digraph(LeftBrace, 2),
        [b'<', ..] => (Less, 1),
        [b'>', b'>', b'=', ..] => (ShiftRightAssign, 3),
        [b'>', b'>', ..] => (ShiftRight, 2),
        [b'>', b'=', ..] => (GreaterEqual, 2),
        [b'>', ..] => (Greater, 1),
        [b'#', b'#', ..] => (HashHash, 2),
        [b'#', ..] => (Hash, 1),
        [b'"' | b'\'', ..] => return literal(text, 0, dialect),
        _ => return unusual_word(text, 0, dialect),
    };
    Scanned { shape: Shape::Plain(punctuator), length }
}

/// Replaces `??=` and the eight other trigraphs.
pub(crate) fn replace_trigraphs(text: Vec<u8>) -> Vec<u8> {
    let mut replaced = Vec::new();
    let mut copied = 0;
    for position in memchr::memchr_iter(b'?', &text) {
        let [b'?', b'?', third, ..] = text[position..] else { continue };
        let Some(index) = b"=(/)'<!>-".iter().position(|&byte| byte == third) else { continue };
        replaced.extend_from_slice(&text[copied..position]);
        replaced.push(b"#[\\]^{|}~"[index]);
        copied = position + 3;
    }
    if copied == 0 {
        return text;
    }
    replaced.extend_from_slice(&text[copied..]);
    replaced
}
