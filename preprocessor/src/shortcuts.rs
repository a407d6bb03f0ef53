//! Tables that decide the common tokens from two bytes, with one branch.
//!
//! They answer only where the answer is certain in every dialect, whatever follows. The scanner decides the rest.

use crate::Punctuator;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Start {
    /// An identifier or a number.
    Word,
    Punctuator {
        punctuator: Punctuator,
        length: u8,
    },
    Other,
}

/// What a token that starts with these two bytes is.
#[inline(always)]
pub(crate) fn start_of(first: u8, second: u8) -> Start {
    if is_word_byte(first) {
        return Start::Word;
    }
    let Some(row) = PAIRS.get(usize::from(ROWS[usize::from(first)])) else { return Start::Other };
    match row[usize::from(second)] {
        (Some(punctuator), length) => Start::Punctuator { punctuator, length },
        (None, _) => Start::Other,
    }
}

/// Whether `next` surely ends the identifier or number that starts with `first`.
#[inline(always)]
pub(crate) fn ends_word(first: u8, next: u8) -> bool {
    CLASSES[usize::from(first)] & CLASSES[usize::from(next)] >> ENDS == 0 && !is_word_byte(next)
}

#[inline(always)]
fn is_word_byte(byte: u8) -> bool {
    CLASSES[usize::from(byte)] & (IDENTIFIER | NUMBER) != 0
}

/// The low bits of a byte's class say what it starts. Those from bit `ENDS` on say what it might not end.
const IDENTIFIER: u8 = 1;
const NUMBER: u8 = 2;
const ENDS: u8 = 2;

static CLASSES: [u8; 256] = {
    let (mut classes, mut byte) = ([0; 256], 0);
    while byte < 256 {
        classes[byte] = match byte as u8 {
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => IDENTIFIER,
            b'0'..=b'9' => NUMBER,
            b'"' | b'\'' | b'\\' | b'$' | 0x80.. => (IDENTIFIER | NUMBER) << ENDS,
            b'.' | b'+' | b'-' => NUMBER << ENDS,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

/// The first bytes of punctuators, but for `#`, which may start a directive.
const FIRSTS: &[u8] = b"()[]{}.,;?:+-*/%&|^~!<>=";

/// The position of each byte in `FIRSTS`, or one that is past the end.
static ROWS: [u8; 256] = {
    let (mut rows, mut row) = ([u8::MAX; 256], 0);
    while row < FIRSTS.len() {
        rows[FIRSTS[row] as usize] = row as u8;
        row += 1;
    }
    rows
};

/// The punctuator and its length, by the row of the first byte and by the second byte.
static PAIRS: [[(Option<Punctuator>, u8); 256]; FIRSTS.len()] = {
    let mut pairs = [[(None, 0); 256]; FIRSTS.len()];
    let mut index = 0;
    while index < Punctuator::ALL.len() * 256 {
        let (punctuator, second) = (Punctuator::ALL[index / 256], index % 256);
        let spelling = punctuator.spelling().as_bytes();
        let row = ROWS[spelling[0] as usize] as usize;
        let fits = spelling.len() == 1 || (spelling.len() == 2 && spelling[1] as usize == second);
        if row < FIRSTS.len()
            && fits
            && !needs_scanner(spelling[0], second as u8)
            && pairs[row][second].1 < spelling.len() as u8
        {
            pairs[row][second] = (Some(punctuator), spelling.len() as u8);
        }
        index += 1;
    }
    pairs
};

/// Splices, comments, digraphs, fractions, `::`, and the starts of punctuators of three bytes.
const fn needs_scanner(first: u8, second: u8) -> bool {
    matches!(
        (first, second),
        (_, b'\\')
            | (b'/', b'*' | b'/')
            | (b'.', b'.' | b'0'..=b'9')
            | (b'<', b'<' | b':' | b'%')
            | (b'>', b'>')
            | (b':' | b'%', b':' | b'>')
    )
}

#[cfg(test)]
mod tests {
    use super::{Start, start_of};
    use crate::Options;
    use crate::scanner::{Dialect, Shape, scan};

    #[test]
    fn the_scanner_agrees_with_each_punctuator() {
        let dialect = Dialect::new(&Options::default());
        let mut decided = 0;
        for [first, second] in (0..=u16::MAX).map(u16::to_le_bytes) {
            let Start::Punctuator { punctuator, length } = start_of(first, second) else { continue };
            decided += 1;
            for third in 0..128 {
                let scanned = scan(&[first, second, third, b'\n'], &dialect);
                assert_eq!((scanned.shape, scanned.length), (Shape::Plain(punctuator), usize::from(length)));
            }
        }
        assert!(decided > 6000);
    }
}
