//! Sections, and what their conventional names imply.

use lathe_source::Name;
use object::elf;

use super::{Binding, Definition, Fixup, LARGEST_CONTENTS, LARGEST_SIZE, Position, Program, Stretch, SymbolIndex};
use crate::items::{self, SectionKind};

/// The section may lie more than 2 GiB from the code (ABI 4.2.1).
const LARGE: elf::SectionFlags = elf::SectionFlags(0x1000_0000);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SectionIndex(pub u32);

#[derive(Debug)]
pub struct Section {
    pub header: SectionHeader,
    pub alignment: u64,
    /// Without the stretches. A section of zeros keeps only their number.
    pub bytes: Vec<u8>,
    pub(crate) fixed_size: u64,
    pub stretches: Vec<Stretch>,
    pub(crate) fixups: Vec<Fixup>,
    /// For a subsection, its section.
    pub(super) part_of: Option<SectionIndex>,
}

impl Section {
    pub(super) fn new(header: SectionHeader) -> Section {
        let (bytes, stretches, fixups) = Default::default();
        Section { header, alignment: 1, bytes, fixed_size: 0, stretches, fixups, part_of: None }
    }
}

/// Sections that a linker keeps or drops together.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Group {
    pub signature: SymbolIndex,
    /// Of all the groups with this signature, the linker keeps one.
    pub is_comdat: bool,
}

/// What `.section` says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SectionHeader {
    pub name: Vec<u8>,
    pub kind: elf::SectionType,
    pub flags: elf::SectionFlags,
    pub(crate) entry_size: u64,
    pub(crate) group: Option<Group>,
    /// The linker keeps this section as long as it keeps that symbol's.
    pub(crate) linked_to: Option<SymbolIndex>,
    /// Tells apart sections of one name.
    pub unique: Option<i64>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct SectionKey {
    name: Vec<u8>,
    group: Option<SymbolIndex>,
    linked_to: Option<SymbolIndex>,
    unique: Option<i64>,
}

impl SectionHeader {
    /// The section that `.section name` means when it says no more.
    pub(crate) fn usual(name: &[u8]) -> Self {
        let family = name.iter().skip(1).position(|&byte| byte == b'.').map_or(name, |dot| &name[..=dot]);
        let kind = match family {
            b".text" | b".init" | b".fini" => SectionKind::Code,
            b".rodata" | b".rodata1" | b".lrodata" | b".eh_frame" => SectionKind::ReadOnly,
            b".data" | b".data1" | b".ldata" | b".init_array" | b".fini_array" | b".preinit_array" | b".ctors"
            | b".dtors" => SectionKind::Writable,
            b".bss" | b".lbss" | b".noinit" => SectionKind::Zeroed,
            b".tdata" => SectionKind::ThreadData,
            b".tbss" => SectionKind::ThreadZeroed,
            _ => SectionKind::Unallocated,
        };
        let (mut section_type, mut flags) = type_and_flags(kind);
        match family {
            b".init_array" => section_type = elf::SHT_INIT_ARRAY,
            b".fini_array" => section_type = elf::SHT_FINI_ARRAY,
            b".preinit_array" => section_type = elf::SHT_PREINIT_ARRAY,
            b".lrodata" | b".ldata" | b".lbss" => flags |= LARGE,
            b".note" if name != b".note.GNU-stack" => section_type = elf::SHT_NOTE,
            _ => {}
        }
        SectionHeader {
            name: name.to_vec(),
            kind: section_type,
            flags,
            entry_size: 0,
            group: None,
            linked_to: None,
            unique: None,
        }
    }

    pub(crate) fn of_item(section: &items::Section) -> Self {
        let usual = SectionHeader::usual(section.name.as_bytes());
        let (kind, flags) = type_and_flags(section.kind);
        let is_special = !matches!(usual.kind, elf::SHT_PROGBITS | elf::SHT_NOBITS);
        SectionHeader { kind: if is_special { usual.kind } else { kind }, flags, ..usual }
    }

    pub(crate) fn is_zeroed(&self) -> bool {
        self.kind == elf::SHT_NOBITS
    }

    pub(crate) fn largest_size(&self) -> u64 {
        if self.is_zeroed() { LARGEST_SIZE } else { LARGEST_CONTENTS }
    }

    /// The letters of `.section name, "flags"`.
    pub(crate) const FLAG_LETTERS: [(u8, elf::SectionFlags); 11] = [
        (b'a', elf::SHF_ALLOC),
        (b'w', elf::SHF_WRITE),
        (b'x', elf::SHF_EXECINSTR),
        (b'T', elf::SHF_TLS),
        (b'M', elf::SHF_MERGE),
        (b'S', elf::SHF_STRINGS),
        (b'G', elf::SHF_GROUP),
        (b'R', elf::SHF_GNU_RETAIN),
        (b'e', elf::SHF_EXCLUDE),
        (b'o', elf::SHF_LINK_ORDER),
        (b'l', LARGE),
    ];

    /// The words of `.section name, "flags", @type`.
    pub(crate) const TYPE_NAMES: [(&str, elf::SectionType); 7] = [
        ("progbits", elf::SHT_PROGBITS),
        ("nobits", elf::SHT_NOBITS),
        ("note", elf::SHT_NOTE),
        ("init_array", elf::SHT_INIT_ARRAY),
        ("fini_array", elf::SHT_FINI_ARRAY),
        ("preinit_array", elf::SHT_PREINIT_ARRAY),
        ("unwind", elf::SHT_X86_64_UNWIND),
    ];
}

fn type_and_flags(kind: SectionKind) -> (elf::SectionType, elf::SectionFlags) {
    let writable = elf::SHF_ALLOC | elf::SHF_WRITE;
    match kind {
        SectionKind::Code => (elf::SHT_PROGBITS, elf::SHF_ALLOC | elf::SHF_EXECINSTR),
        SectionKind::ReadOnly => (elf::SHT_PROGBITS, elf::SHF_ALLOC),
        SectionKind::Writable => (elf::SHT_PROGBITS, writable),
        SectionKind::Zeroed => (elf::SHT_NOBITS, writable),
        SectionKind::ThreadData => (elf::SHT_PROGBITS, writable | elf::SHF_TLS),
        SectionKind::ThreadZeroed => (elf::SHT_NOBITS, writable | elf::SHF_TLS),
        SectionKind::Unallocated => (elf::SHT_PROGBITS, elf::SectionFlags::default()),
    }
}

/// The current section, and the one that `.previous` returns to.
#[derive(Clone, Copy)]
pub(crate) struct SectionState {
    pub current: SectionIndex,
    pub previous: SectionIndex,
}

impl Program {
    /// Makes a section current. The first mention of a section decides its type.
    pub(crate) fn enter_section(&mut self, header: SectionHeader) {
        let (name, group) = (header.name.clone(), header.group.map(|group| group.signature));
        let key = SectionKey { name, group, linked_to: header.linked_to, unique: header.unique };
        let flags = header.flags;
        let index = *self.section_indices.entry(key).or_insert_with(|| {
            self.sections.push(Section::new(header));
            SectionIndex(self.sections.len() as u32 - 1)
        });
        self.state = SectionState { current: index, previous: self.state.current };
        // Constant and writable objects may be put in one named section, which must then allow both.
        self.current_section().header.flags |= flags & (elf::SHF_ALLOC | elf::SHF_WRITE | elf::SHF_EXECINSTR);
    }

    /// A name such as `.text` that nothing has defined means the start of its section.
    pub(crate) fn define_section_names(&mut self) {
        for (section, index) in self.sections.iter().zip(0..).filter(|it| it.0.header.name.starts_with(b".")) {
            let Some(found) = self.find_symbol(&section.header.name) else { continue };
            let symbol = &mut self.symbols[found.0 as usize];
            let is_signature = section.header.group.is_some_and(|group| group.signature == found);
            if symbol.definition == Definition::Undefined && symbol.binding == Binding::Unstated && !is_signature {
                symbol.definition =
                    Definition::Label(Position { section: SectionIndex(index), stretches: 0, offset: 0 });
                (symbol.name, symbol.is_section) = (Name::EMPTY, true);
            }
        }
    }

    /// Tells the linker whether the code needs a stack that it can run from.
    pub(crate) fn note_stack(&mut self, is_executable: bool) {
        self.enter_section(SectionHeader::usual(b".note.GNU-stack"));
        self.current_section().header.flags = if is_executable { elf::SHF_EXECINSTR } else { Default::default() };
    }
}
