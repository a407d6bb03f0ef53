//! As much of C's syntax as it takes to find the end of an action, and the names that it uses.

use crate::c_text::is_word_byte;

pub fn find(text: &[u8], wanted: &str) -> Option<usize> {
    text.windows(wanted.len()).position(|window| window == wanted.as_bytes())
}

/// The length of the comment, literal, word or other byte at the start of `text`. `None` for an endless comment.
pub fn token_length(text: &[u8]) -> Option<usize> {
    Some(match *text {
        [b'/', b'*', ..] => find(&text[2..], "*/")? + 4,
        [b'/', b'/', ..] => find(text, "\n").unwrap_or(text.len()),
        [quote @ (b'"' | b'\''), ..] => {
            let mut at = 1;
            while text.get(at).is_some_and(|&byte| byte != quote && byte != b'\n') {
                at += if text[at] == b'\\' { 2 } else { 1 };
            }
            // A lone quote, such as an apostrophe in `#error`, hides nothing.
            if text.get(at) == Some(&quote) { at + 1 } else { 1 }
        }
        _ => text.iter().take_while(|&&byte| is_word_byte(byte)).count().max(1),
    })
}

pub fn tokens(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || text.split_off(..token_length(text).unwrap_or(text.len())))
}
