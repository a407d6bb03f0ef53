//! Sections, and what their conventional names imply.

use object::elf;

use super::{Fixup, LARGEST_CONTENTS, LARGEST_SIZE, Program, Stretch, SymbolIndex};
use crate::items::{self, SectionKind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SectionIndex(pub u32);

#[derive(Debug)]
pub struct Section {
    pub header: SectionHeader,
    pub alignment: u64,
    /// Without the stretches. A section of zeros keeps only their number.
    pub bytes: Vec<u8>,
    pub fixed_size: u64,
    pub stretches: Vec<Stretch>,
    pub fixups: Vec<Fixup>,
}

/// What `.section` says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SectionHeader {
    pub name: Vec<u8>,
    pub kind: elf::SectionType,
    pub flags: elf::SectionFlags,
    pub entry_size: u64,
    /// The signature of the COMDAT group that the section is in.
    pub group: Option<SymbolIndex>,
    /// Tells apart sections of one name.
    pub unique: Option<i64>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct SectionKey {
    name: Vec<u8>,
    group: Option<SymbolIndex>,
    unique: Option<i64>,
}

impl SectionHeader {
    /// The section that `.section name` means when it says no more.
    pub(crate) fn usual(name: &[u8]) -> Self {
        let family = name.iter().skip(1).position(|&byte| byte == b'.').map_or(name, |dot| &name[..=dot]);
        let kind = match family {
            b".text" | b".init" | b".fini" => SectionKind::Code,
            b".rodata" | b".eh_frame" => SectionKind::ReadOnly,
            b".data" | b".init_array" | b".fini_array" | b".preinit_array" | b".ctors" | b".dtors" => {
                SectionKind::Writable
            }
            b".bss" => SectionKind::Zeroed,
            b".tdata" => SectionKind::ThreadData,
            b".tbss" => SectionKind::ThreadZeroed,
            _ => SectionKind::Unallocated,
        };
        let (mut section_type, flags) = type_and_flags(kind);
        match family {
            b".init_array" => section_type = elf::SHT_INIT_ARRAY,
            b".fini_array" => section_type = elf::SHT_FINI_ARRAY,
            b".preinit_array" => section_type = elf::SHT_PREINIT_ARRAY,
            b".note" if name != b".note.GNU-stack" => section_type = elf::SHT_NOTE,
            _ => {}
        }
        SectionHeader { name: name.to_vec(), kind: section_type, flags, entry_size: 0, group: None, unique: None }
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
    pub(crate) const FLAG_LETTERS: [(u8, elf::SectionFlags); 9] = [
        (b'a', elf::SHF_ALLOC),
        (b'w', elf::SHF_WRITE),
        (b'x', elf::SHF_EXECINSTR),
        (b'T', elf::SHF_TLS),
        (b'M', elf::SHF_MERGE),
        (b'S', elf::SHF_STRINGS),
        (b'G', elf::SHF_GROUP),
        (b'R', elf::SHF_GNU_RETAIN),
        (b'e', elf::SHF_EXCLUDE),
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
        let key = SectionKey { name: header.name.clone(), group: header.group, unique: header.unique };
        let flags = header.flags;
        let index = *self.section_indices.entry(key).or_insert_with(|| {
            let (bytes, stretches, fixups) = Default::default();
            self.sections.push(Section { header, alignment: 1, bytes, fixed_size: 0, stretches, fixups });
            SectionIndex(self.sections.len() as u32 - 1)
        });
        self.state = SectionState { current: index, previous: self.state.current };
        // Constant and writable objects may be put in one named section, which must then allow both.
        self.current_section().header.flags |= flags & (elf::SHF_ALLOC | elf::SHF_WRITE | elf::SHF_EXECINSTR);
    }
}
