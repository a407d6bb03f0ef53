//! Seeded changes to source text: to its tokens, its lines and its bytes.

use std::ops::Range;

/// Text that the samples seldom hold, and that sits on the edge of some rule.
const AWKWARD: &[&str] = &[
    "0",
    "-1",
    "1",
    "64",
    "255",
    "2147483648",
    "0x7fffffffffffffff",
    "18446744073709551616",
    "1e999",
    "0.",
    "''",
    "\"",
    "'",
    "\\",
    "\\\n",
    "/*",
    "//",
    "\n#",
    "##",
    "...",
    "(",
    ")",
    "{",
    "}",
    "[",
    "]",
    "[]",
    ",",
    ";",
    ":",
    "*",
    "&",
    "=",
    "\n",
    "\\u00e9",
    "“",
    "??/",
    "%:",
    "\0",
    "void",
    "sizeof",
    "struct",
    "__VA_ARGS__",
    "_Pragma",
    ".",
    "@",
    "%",
    "$",
];

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as usize % bound.max(1)
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }

    /// The longest run of bytes around a random one that all satisfy `belongs`, or else that one byte.
    fn run(&mut self, text: &[u8], belongs: fn(&u8) -> bool) -> Range<usize> {
        let at = self.below(text.len());
        if !text.get(at).is_some_and(belongs) {
            return at..text.len().min(at + 1);
        }
        let before = text[..at].iter().rev().take_while(|byte| belongs(byte)).count();
        at - before..at + text[at..].iter().take_while(|byte| belongs(byte)).count()
    }

    /// A token that is like `model`, if a few tries find one. Like for like often leaves a valid program.
    fn token_like(&mut self, text: &[u8], model: &[u8]) -> Range<usize> {
        let class = |token: &[u8]| token.first().map(|byte| (byte.is_ascii_digit(), is_word(byte), *byte <= b' '));
        let mut tries = std::iter::repeat_with(|| self.run(text, is_word)).take(20);
        tries.find(|token| class(&text[token.clone()]) == class(model)).unwrap_or(0..0)
    }
}

fn is_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

/// One of the samples, with one to a few changes.
pub fn mutant(samples: &[Vec<u8>], random: &mut Random) -> Vec<u8> {
    let mut text = random.pick(samples).clone();
    for _ in 0..*random.pick(&[1, 1, 1, 2, 3, 8]) {
        let other = random.pick(samples);
        let (token, line) = (random.run(&text, is_word), random.run(&text, |&byte| byte != b'\n'));
        let (place, new) = match random.below(12) {
            0..=2 => (token.clone(), text[random.token_like(&text, &text[token])].to_vec()),
            3 => (token.clone(), other[random.token_like(other, &text[token])].to_vec()),
            4 => (token, Vec::new()),
            5 => (token, random.pick(AWKWARD).as_bytes().to_vec()),
            6 => (token.start..token.start, [&other[random.run(other, is_word)], b" "].concat()),
            7 => (token.clone(), text[token].repeat(random.below(300))),
            8 => (line, Vec::new()),
            9 => (line.end..line.end, other[random.run(other, |&byte| byte != b'\n')].to_vec()),
            10 => (token.start..token.end.min(token.start + 1), vec![random.below(256) as u8]),
            _ => (token.start..text.len(), other[random.below(2 * other.len()).min(other.len())..].to_vec()),
        };
        text.splice(place, new);
    }
    text
}
