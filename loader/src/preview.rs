//! Works out what loading would do, without mapping anything and without a fact about this machine.
//!
//! The stack is built by the loader's own code for an imagined parent: one with an empty
//! environment, and with address randomisation off. It is then read back as start-up code reads it.

use std::ops::Range;
use std::path::Path;

use crate::host::AuxiliaryEntry;
use crate::image::{Image, Segment};
use crate::memory::PAGE_SIZE;
use crate::stack::{ProgramFacts, Stack};
use crate::{LoadError, Permissions, Request, in_file};

/// Where Linux puts these when it does not randomise, and its usual limit for the stack.
const STACK_TOP: u64 = 0x7fff_ffff_f000;
const MOVABLE_BASE: u64 = 0x5555_5555_4000;
const STACK_SIZE: u64 = 8 << 20;
/// Stands on the stack for a value that only the kernel knows.
const UNKNOWN: u64 = u64::MAX;
const WORD_SIZE: u64 = 8;

struct AuxiliaryKind {
    number: u64,
    name: &'static str,
    meaning: &'static str,
}

macro_rules! auxiliary_kinds {
    ($($name:ident: $meaning:literal,)*) => {
        &[$(AuxiliaryKind { number: libc::$name, name: stringify!($name), meaning: $meaning }),*]
    };
}

/// The entries that Linux gives every x86-64 process, in its order. Newer kernels add a few.
const AUXILIARY_KINDS: &[AuxiliaryKind] = auxiliary_kinds! {
    AT_SYSINFO_EHDR: "the address of the vDSO",
    AT_HWCAP: "the processor's features",
    AT_PAGESZ: "the size of a page",
    AT_CLKTCK: "clock ticks in a second",
    AT_PHDR: "the address of the program headers",
    AT_PHENT: "the size of a program header",
    AT_PHNUM: "the number of program headers",
    AT_BASE: "the address of the interpreter, or 0",
    AT_FLAGS: "flags",
    AT_ENTRY: "the entry point",
    AT_UID: "the real user",
    AT_EUID: "the effective user",
    AT_GID: "the real group",
    AT_EGID: "the effective group",
    AT_SECURE: "whether the program gained privileges",
    AT_RANDOM: "the address of 16 random bytes",
    AT_EXECFN: "the address of the executable's name",
    AT_PLATFORM: "the address of the processor's name",
    AT_NULL: "the end of the auxiliary vector",
};

pub struct Preview<'file> {
    /// In ascending order. The last is the stack.
    pub mappings: Vec<Mapping>,
    /// How far a position-independent program is from the addresses in its headers.
    pub bias: Option<u64>,
    pub entry: u64,
    pub interpreter: Option<&'file Path>,
    pub stack_pointer: u64,
    /// From the stack pointer up.
    pub stack: Vec<StackItem>,
}

/// Whole pages.
pub struct Mapping {
    pub addresses: Range<u64>,
    pub permissions: Permissions,
    pub contents: Contents,
}

pub enum Contents {
    /// `offset` is that of the first page. `zeros` bytes of the last page are the segment's and not the file's.
    File {
        offset: u64,
        zeros: u64,
    },
    Zeros,
    Stack,
}

pub struct StackItem {
    pub addresses: Range<u64>,
    pub name: String,
    /// `None` for what the kernel chooses, and for what is not a number.
    pub value: Option<u64>,
    pub meaning: String,
}

/// `request.base` is not used.
pub fn preview<'file>(request: &Request<'file>) -> Result<Preview<'file>, LoadError> {
    let image = Image::parse(request.bytes).map_err(|problem| in_file(request.path, problem))?;
    let base = MOVABLE_BASE - MOVABLE_BASE % image.alignment();
    let bias = image.position_independent.then(|| base.wrapping_sub(image.segments[0].pages(0).start));
    let mut mappings: Vec<_> = image.segments.iter().flat_map(|it| mappings(it, bias.unwrap_or(0))).collect();
    let addresses = STACK_TOP - STACK_SIZE..STACK_TOP;
    mappings.push(Mapping { addresses, permissions: image.stack_permissions, contents: Contents::Stack });

    let mut facts = ProgramFacts::new(&image, bias.unwrap_or(0));
    if image.interpreter.is_some() {
        facts.interpreter_base = UNKNOWN;
    }
    let inherited = AUXILIARY_KINDS.iter().filter(|kind| kind.number != libc::AT_NULL).map(|kind| AuxiliaryEntry {
        kind: kind.number,
        value: if kind.number == libc::AT_PAGESZ { PAGE_SIZE } else { UNKNOWN },
    });
    let bytes = Stack::new(request, &facts, [], inherited).bytes_ending_at(STACK_TOP);
    let stack_pointer = STACK_TOP - bytes.len() as u64;
    let stack = StackReader { bytes: &bytes, address: stack_pointer, items: Vec::new() }.read();
    Ok(Preview { mappings, bias, entry: facts.entry, interpreter: image.interpreter, stack_pointer, stack })
}

/// The pages that hold some of the file, and then those that hold only zeros.
fn mappings(segment: &Segment, bias: u64) -> impl Iterator<Item = Mapping> {
    let (pages, start) = (segment.pages(bias), segment.address.wrapping_add(bias));
    let contents_end = start + segment.contents.len() as u64;
    let split = if segment.contents.is_empty() { pages.start } else { contents_end.next_multiple_of(PAGE_SIZE) };
    let file = Contents::File {
        offset: segment.offset.saturating_sub(start - pages.start),
        zeros: split.min(start + segment.size).saturating_sub(contents_end),
    };
    [(pages.start..split, file), (split..pages.end, Contents::Zeros)]
        .into_iter()
        .filter(|(addresses, _)| !addresses.is_empty())
        .map(|(addresses, contents)| Mapping { addresses, permissions: segment.permissions, contents })
}

struct StackReader<'stack> {
    /// They end at [`STACK_TOP`].
    bytes: &'stack [u8],
    /// Of the next item.
    address: u64,
    items: Vec<StackItem>,
}

impl StackReader<'_> {
    fn read(mut self) -> Vec<StackItem> {
        let count = self.add_word("argc".into(), "the number of arguments");
        let mut strings: Vec<u64> =
            (0..count).map(|index| self.add_word(format!("argv[{index}]"), "the address of an argument")).collect();
        self.add_word(format!("argv[{count}]"), "the end of the arguments");
        self.add_word("envp[0]".into(), "the end of the environment; each variable puts an address before it");
        while let Some(kind) = AUXILIARY_KINDS.iter().find(|kind| kind.number == self.word_at(self.address)) {
            let value = self.word_at(self.address + WORD_SIZE);
            self.add(2 * WORD_SIZE, kind.name.into(), Some(value).filter(|&it| it != UNKNOWN), kind.meaning.into());
            match kind.number {
                libc::AT_EXECFN => strings.push(value),
                libc::AT_NULL => break,
                _ => {}
            }
        }
        for address in strings {
            if address > self.address {
                self.add(address - self.address, "padding".into(), None, "keeps %rsp a multiple of 16".into());
            }
            let string = self.bytes_at(address).split(|&byte| byte == 0).next().unwrap_or_default();
            self.add(
                string.len() as u64 + 1,
                "string".into(),
                None,
                format!("\"{}\"", String::from_utf8_lossy(string)),
            );
        }
        self.items
    }

    fn bytes_at(&self, address: u64) -> &[u8] {
        &self.bytes[self.bytes.len() - (STACK_TOP - address) as usize..]
    }

    fn word_at(&self, address: u64) -> u64 {
        self.bytes_at(address).first_chunk().copied().map_or(0, u64::from_le_bytes)
    }

    fn add_word(&mut self, name: String, meaning: &str) -> u64 {
        let value = self.word_at(self.address);
        self.add(WORD_SIZE, name, Some(value), meaning.into());
        value
    }

    fn add(&mut self, size: u64, name: String, value: Option<u64>, meaning: String) {
        self.items.push(StackItem { addresses: self.address..self.address + size, name, value, meaning });
        self.address += size;
    }
}
