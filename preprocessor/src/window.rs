//! Looks at sixteen bytes of text at once.
//!
//! Each question is answered by a mask with a bit for each byte, so the length of a word or of a run of
//! blanks is a count of trailing bits. A loop over bytes would end in a mispredicted branch for each token.

use safe_arch::{
    add_i8_m128i, bitor_m128i, cmp_eq_mask_i8_m128i, cmp_lt_mask_i8_m128i, load_unaligned_m128i, m128i,
    move_mask_i8_m128i, set_splat_i8_m128i,
};

pub(crate) const WIDTH: usize = 16;

#[derive(Clone, Copy)]
pub(crate) struct Window(m128i);

#[inline(always)]
fn splat(byte: u8) -> m128i {
    set_splat_i8_m128i(byte as i8)
}

#[inline(always)]
fn mask(matches: m128i) -> u32 {
    move_mask_i8_m128i(matches) as u32
}

/// The number of bytes at the start of a window that are in `mask`.
#[inline(always)]
pub(crate) fn run_length(mask: u32) -> usize {
    (mask as u16).trailing_ones() as usize
}

impl Window {
    /// The start of `text`. If that is too short, newlines follow it.
    #[inline(always)]
    pub(crate) fn of(text: &[u8]) -> Window {
        Window(load_unaligned_m128i(&text.first_chunk().copied().unwrap_or_else(|| padded(text))))
    }

    #[inline(always)]
    pub(crate) fn any_of<const COUNT: usize>(self, bytes: [u8; COUNT]) -> u32 {
        mask(bytes.into_iter().fold(splat(0), |found, byte| bitor_m128i(found, self.equal(byte))))
    }

    /// ASCII letters, digits and underscores.
    #[inline(always)]
    pub(crate) fn word_bytes(self) -> u32 {
        let letters = Window(bitor_m128i(self.0, splat(0x20))).between(b'a', b'z');
        mask(bitor_m128i(bitor_m128i(letters, self.between(b'0', b'9')), self.equal(b'_')))
    }

    #[inline(always)]
    fn equal(self, byte: u8) -> m128i {
        cmp_eq_mask_i8_m128i(self.0, splat(byte))
    }

    /// The comparison is signed, so the range is first moved down to start at -128.
    #[inline(always)]
    fn between(self, low: u8, high: u8) -> m128i {
        cmp_lt_mask_i8_m128i(add_i8_m128i(self.0, splat(0x80 - low)), splat(0x80 + high - low + 1))
    }
}

#[cold]
fn padded(text: &[u8]) -> [u8; WIDTH] {
    std::array::from_fn(|index| text.get(index).copied().unwrap_or(b'\n'))
}

/// The position of the first newline in `text`, or of the first of `bytes` if that comes sooner.
#[inline(always)]
pub(crate) fn find_in_line<const COUNT: usize>(text: &[u8], bytes: [u8; COUNT]) -> usize {
    let mut position = 0;
    loop {
        let window = Window::of(&text[position..]);
        match window.any_of(bytes) | window.any_of([b'\n']) {
            0 => position += WIDTH,
            found => return position + found.trailing_zeros() as usize,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::{Window, find_in_line};

    #[test]
    fn word_bytes_are_letters_digits_and_underscores() {
        for byte in 0..=255u8 {
            let expected = if byte.is_ascii_alphanumeric() || byte == b'_' { 0xffff } else { 0 };
            assert_eq!(Window::of(&[byte; 16]).word_bytes(), expected, "{byte:#x}");
        }
    }

    #[test]
    fn a_search_ends_with_the_text() {
        for length in 0..40 {
            assert_eq!(find_in_line(&vec![b'a'; length], [b'/']), length);
        }
    }
}
