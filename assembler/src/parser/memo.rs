//! Remembers the bytes of recent lines, so that a line which comes again is copied rather than parsed.
//!
//! A compiler writes the same few thousand lines over and over. One is remembered if it is a single
//! instruction or list of integers that names no symbol and leaves nothing open. Its bytes then depend
//! only on its text, the mode, the syntax, and the names of registers and macros. A change to any of
//! those starts a new era, in which the older entries match nothing.

use safe_arch::{cmp_eq_mask_i8_m128i, load_unaligned_m128i, move_mask_i8_m128i, set_splat_i8_m128i};

use super::{Parsed, Parser};

/// With its newline.
const LONGEST_LINE: usize = 32;
const MOST_BYTES: usize = 16;
/// The table has an entry for each so many bytes of text, up to a size that the processor's cache holds.
const TEXT_PER_ENTRY: usize = 64;
const MOST_ENTRIES: usize = 1 << 13;

/// A line and its newline, with zeros after them.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Text([u128; 2]);

/// The rest of a line, from the start of a statement.
pub(super) struct Line {
    text: Text,
    length: usize,
    slot: usize,
}

/// One line of the processor's cache.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Entry {
    text: Text,
    bytes: [u8; MOST_BYTES],
    size: u8,
    era: u64,
}

/// Each line has one slot, which the last line to want it holds. The default has none.
#[derive(Default)]
pub(super) struct Memo {
    entries: Vec<Entry>,
    era: u64,
}

impl Memo {
    pub fn for_text(size: usize) -> Memo {
        let count = (size / TEXT_PER_ENTRY).next_power_of_two().min(MOST_ENTRIES);
        Memo { entries: vec![Entry::default(); count], era: 0 }
    }

    pub fn forget(&mut self) {
        self.era += 1;
    }

    /// The first line of `rest`, unless it is too long to remember or is not worth looking up.
    #[inline]
    pub fn line(&self, rest: &[u8]) -> Option<Line> {
        static MASKS: [[u8; LONGEST_LINE]; 2] = [[0xff; LONGEST_LINE], [0; LONGEST_LINE]];
        let window = rest.first_chunk::<LONGEST_LINE>().filter(|it| !is_seldom_remembered(it))?.as_chunks::<16>().0;
        let newlines = |half: usize| {
            let found = cmp_eq_mask_i8_m128i(load_unaligned_m128i(&window[half]), set_splat_i8_m128i(b'\n' as i8));
            (move_mask_i8_m128i(found) as u32) << (16 * half)
        };
        let length = std::num::NonZeroU32::new(newlines(0) | newlines(1))?.trailing_zeros() as usize + 1;
        let mask = MASKS.as_flattened()[LONGEST_LINE - length..][..LONGEST_LINE].as_chunks::<16>().0;
        let [low, high] = [0, 1].map(|half| u128::from_le_bytes(window[half]) & u128::from_le_bytes(mask[half]));
        let hash = mix(low) ^ mix(high).rotate_left(29);
        Some(Line { text: Text([low, high]), length, slot: hash as usize & self.entries.len().checked_sub(1)? })
    }
}

/// A compiler's labels, jumps, calls, `.cfi` and `.loc`, told roughly by their start. Each would touch a slot in vain.
#[inline]
fn is_seldom_remembered(line: &[u8; LONGEST_LINE]) -> bool {
    matches!(line, [b'.', b'L' | b'c', ..] | [b'j', ..] | [b'c', b'a', ..] | [b'.', b'l', b'o', b'c', ..])
}

#[inline]
fn mix(bits: u128) -> u64 {
    let product = u128::from(bits as u64 ^ 0x9e37_79b9_7f4a_7c15) * ((bits >> 64) ^ 0xc2b2_ae3d_27d4_eb4f);
    product as u64 ^ (product >> 64) as u64
}

impl Parser<'_> {
    /// Takes the whole of `line`, if it is remembered.
    #[inline]
    pub(super) fn recall(&mut self, line: &Line) -> bool {
        let entry = &self.state.memo.entries[line.slot];
        if entry.text != line.text || entry.era != self.state.memo.era {
            return false;
        }
        let (bytes, size) = (entry.bytes, entry.size);
        if self.scanner.ahead(0) != b'.' {
            self.note_instruction();
        }
        self.program.add_first_bytes(&bytes, size.into());
        self.scanner.at += line.length;
        true
    }

    /// Reads the rest of the statement that starts `line` with `parse`, which must have no effect but on the
    /// current section and the symbols.
    #[inline]
    pub(super) fn memorize(&mut self, line: Option<Line>, parse: impl FnOnce(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let before = self.program.here();
        let open_count = |parser: &Self| {
            let section = parser.program.section(before.section);
            section.fixups.len() + section.stretches.len() + parser.state.reference_count
        };
        let open_before = open_count(self);
        parse(self)?;
        self.scanner.end_statement()?;
        if let Some(line) = line
            && self.scanner.at == self.start + line.length
            && open_count(self) == open_before
            && let section = self.program.section(before.section)
            && !section.header.is_zeroed()
            && let added @ [_, ..] = &section.bytes[before.offset as usize..]
            && added.len() <= MOST_BYTES
        {
            let (memo, mut bytes) = (&mut self.state.memo, [0; MOST_BYTES]);
            bytes[..added.len()].copy_from_slice(added);
            memo.entries[line.slot] = Entry { text: line.text, bytes, size: added.len() as u8, era: memo.era };
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use lathe_source::SourceMap;
    use object::{Object, ObjectSection};

    /// The comment makes the table large, and keeps the last lines far enough from the end to be looked up.
    fn code_of(text: &str) -> Vec<u8> {
        let text = format!("{text}\n#{}\n", "-".repeat(1 << 16));
        let object = crate::assemble_text(&mut SourceMap::new(), "p.s", text.into_bytes()).unwrap();
        let file = object::read::elf::ElfFile64::<object::LittleEndian>::parse(&object[..]).unwrap();
        file.section_by_name(".text").unwrap().data().unwrap().to_vec()
    }

    #[test]
    fn a_line_that_comes_again_means_what_it_does_there() {
        // The line, what comes before its first and its second use, and the bytes.
        let cases: [(&str, &str, &str, &[u8]); 12] = [
            ("inc %eax", "", "", b"\xff\xc0\xff\xc0"),
            ("inc %eax", "", ".code32", b"\xff\xc0\x40"),
            ("push $1", ".code16", ".code16gcc", b"\x6a\x01\x66\x6a\x01"),
            ("mov %eax, %ebx", "", ".intel_syntax", b"\x89\xc3\x89\xd8"),
            ("push r", "r = %rax", "r = %rbx", b"\x50\x53"),
            ("push r", "r = %rax", "r = 4", b"\x50\xff\x34\x25\x04\0\0\0"),
            ("nop", "", ".macro nop\nret\n.endm", b"\x90\xc3"),
            ("push $n", "n = 1", "n = 2", b"\x6a\x01\x6a\x02"),
            (".byte . - 1b", "1:", "", b"\0\x01"),
            ("nop; ret", "", "", b"\x90\xc3\x90\xc3"),
            ("nop /*\n*/; ret", "", "", b"\x90\xc3\x90\xc3"),
            (".byte 0, 0", ".bss", ".text", b"\0\0"),
        ];
        for (line, first, second, bytes) in cases {
            assert_eq!(code_of(&format!("{first}\n{line}\n{second}\n{line}")), bytes, "{line} after {second}");
        }
    }
}
