//! Turns a file as an editor saved it into the text that the lexers read.
//!
//! The result has no byte-order mark and only `\n` line ends, and it ends with one, so a lexer can
//! scan to the end of a line without checking for the end of the file. UTF-16 becomes UTF-8. Bytes
//! that are not UTF-8 (Latin-1, say) are kept, so a string literal holds what its author typed.

use std::io::{self, Read};
use std::path::Path;

/// No source file is this long; `/dev/zero` is.
const MAXIMUM_FILE_SIZE: u64 = 1 << 30;

/// Reads and decodes a source file.
pub fn read_file(path: &Path) -> io::Result<Vec<u8>> {
    let file = std::fs::File::open(path)?;
    let expected = file.metadata()?.len().min(MAXIMUM_FILE_SIZE) as usize;
    // The spare byte is for a missing last newline.
    let mut bytes = Vec::with_capacity(expected + 1);
    if file.take(MAXIMUM_FILE_SIZE).read_to_end(&mut bytes)? as u64 == MAXIMUM_FILE_SIZE {
        return Err(io::Error::other("source files are limited to 1 GiB"));
    }
    Ok(decode(bytes))
}

/// The system's words for an error, without Rust's "(os error 2)".
pub fn describe_io_error(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

/// Decodes the contents of a source file.
pub fn decode(mut bytes: Vec<u8>) -> Vec<u8> {
    match bytes[..] {
        [0xef, 0xbb, 0xbf, ..] => drop(bytes.drain(..3)),
        [0xff, 0xfe, ..] => bytes = from_utf16(&bytes[2..], u16::from_le_bytes),
        [0xfe, 0xff, ..] => bytes = from_utf16(&bytes[2..], u16::from_be_bytes),
        // Without a mark, UTF-16 shows by the zero halves of its first two ASCII characters.
        [1..=127, 0, 1..=127, 0, ..] => bytes = from_utf16(&bytes, u16::from_le_bytes),
        [0, 1..=127, 0, 1..=127, ..] => bytes = from_utf16(&bytes, u16::from_be_bytes),
        _ => {}
    }
    normalize_line_ends(&mut bytes);
    // DOS editors end a file with Ctrl-Z.
    if bytes.last() == Some(&0x1a) {
        bytes.pop();
    }
    if bytes.last() != Some(&b'\n') {
        bytes.push(b'\n');
    }
    bytes
}

fn from_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Vec<u8> {
    let units = bytes.as_chunks::<2>().0.iter().map(|&pair| unit(pair));
    let text: String = char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    text.into_bytes()
}

fn normalize_line_ends(bytes: &mut Vec<u8>) {
    if memchr::memchr(b'\r', bytes).is_none() {
        return;
    }
    let mut after_return = false;
    bytes.retain_mut(|byte| {
        let completes_pair = after_return && *byte == b'\n';
        after_return = *byte == b'\r';
        if after_return {
            *byte = b'\n';
        }
        !completes_pair
    });
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_way_of_saving_gives_the_same_text() {
        let clean = "int é;\nint b;\n";
        let little: Vec<u8> = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = clean.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let variants = [
            "\u{feff}int é;\r\nint b;\r\n".as_bytes().to_vec(),
            "int é;\rint b;".as_bytes().to_vec(),
            [&[0xff, 0xfe], &little[..]].concat(),
            [&[0xfe, 0xff], &big[..]].concat(),
            little,
            big,
        ];
        for variant in variants {
            assert_eq!(decode(variant), clean.as_bytes());
        }
    }

    #[test]
    fn latin_1_bytes_are_kept() {
        assert_eq!(decode(b"\"\xe9\"".to_vec()), b"\"\xe9\"\n");
    }
}
