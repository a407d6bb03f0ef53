//! How C spells names, literals and comments. Both generators read and write them.

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub fn is_c_name(name: &str) -> bool {
    name.bytes().all(is_word_byte) && name.starts_with(|first: char| !first.is_ascii_digit())
}

/// A comment that holds `text`, spaced out where that would open or close one, or make a trigraph.
pub fn comment(text: &str) -> String {
    format!("/* {} */", text.replace("*/", "* /").replace("/*", "/ *").replace("??", "? ? "))
}

/// A C literal for `bytes`, between two of `quote`.
pub fn quote(bytes: &[u8], quote: char) -> String {
    let mut literal = String::from(quote);
    for &byte in bytes {
        match (char::from(byte), b"\x07\x08\x0c\n\r\t\x0b".iter().position(|&known| known == byte)) {
            (_, Some(at)) => literal.extend(['\\', char::from(b"abfnrtv"[at])]),
            // Two question marks could start a trigraph.
            (it, _) if it == quote || it == '\\' || (it == '?' && literal.ends_with('?')) => literal.extend(['\\', it]),
            (it @ ' '..='~', _) => literal.push(it),
            _ => literal += &format!("\\{byte:03o}"),
        }
    }
    literal.push(quote);
    literal
}

/// The bytes that a literal stands for, given with its quotes. `None` if it has a bad escape.
pub fn unquote(literal: &[u8]) -> Option<Vec<u8>> {
    let (mut rest, mut bytes) = (&literal[1..literal.len() - 1], Vec::new());
    let number = |digits: &[u8], radix: u32, most: usize| {
        let digits = digits.iter().take(most).map_while(|&digit| char::from(digit).to_digit(radix));
        let (value, count) =
            digits.fold((0u32, 0), |(value, count), digit| ((value * radix + digit).min(256), count + 1));
        u8::try_from(value).ok().filter(|_| count > 0).map(|byte| (byte, count))
    };
    while !rest.is_empty() {
        let (byte, length) = match rest {
            [b'\\', b'0'..=b'7', ..] => number(&rest[1..], 8, 3).map(|(byte, count)| (byte, count + 1))?,
            [b'\\', b'x', digits @ ..] => number(digits, 16, usize::MAX).map(|(byte, count)| (byte, count + 2))?,
            [b'\\', letter, ..] => {
                (b"\x07\x08\x0c\n\r\t\x0b\\'\"?"[b"abfnrtv\\'\"?".iter().position(|known| known == letter)?], 2)
            }
            _ => (rest[0], 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
    Some(bytes)
}
