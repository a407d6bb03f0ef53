//! A program as the two passes see it: sections of encoded bytes, with notes on what is still open.
//!
//! A section's bytes leave out everything whose size depends on addresses. Each such thing is a
//! [`Stretch`], noted at the offset where it belongs. A [`Position`] is therefore an offset in the
//! fixed bytes and a count of the stretches before it; pass 1 turns that into an address.

mod frames;
mod lines;
mod sections;
mod subsections;
mod symbols;
mod unit;

use std::collections::BTreeMap;
use std::path::PathBuf;

use lathe_source::{Diagnostic, Diagnostics, NameTable, Names, Span};
use object::elf;
use rustc_hash::FxHashMap;

pub(crate) use self::frames::{DATA_ALIGNMENT, Frame, FrameRule, Frames, Pointer, RETURN_ADDRESS, dwarf_number};
pub(crate) use self::lines::{LineRow, Lines, SourceFile};
pub(crate) use self::sections::{Group, SectionState};
pub use self::sections::{Section, SectionHeader, SectionIndex};
pub(crate) use self::symbols::Size;
pub use self::symbols::{Binding, Definition, Symbol, SymbolIndex};
pub use crate::encoder::Mode;
use crate::expression::{Expression, Formula};

/// The most that a section may hold in the file.
pub(crate) const LARGEST_CONTENTS: u64 = 1 << 30;
/// The most that a section of zeros may hold: a process's whole address space.
pub(crate) const LARGEST_SIZE: u64 = 1 << 47;

pub struct Program {
    pub names: Names,
    pub symbols: Vec<Symbol>,
    pub(crate) formulas: Vec<Formula>,
    pub sections: Vec<Section>,
    pub(crate) frames: Frames,
    pub(crate) lines: Lines,
    /// The source file that `.file` names.
    pub file_name: Option<Vec<u8>>,
    pub(crate) stated_relocations: Vec<StatedRelocation>,
    /// What `.include` and `.incbin` have read.
    pub read_files: Vec<PathBuf>,
    pub warnings: Diagnostics,
    pub(crate) keeps_local_labels: bool,
    pub(crate) forbids_rewriting: bool,
    pub(crate) compresses_debug_sections: bool,
    /// That of the code being added.
    pub(crate) mode: Mode,
    /// Where the statement being added is written.
    pub(crate) span: Span,
    pub(crate) state: SectionState,
    by_name: NameTable<Option<SymbolIndex>>,
    section_indices: FxHashMap<sections::SectionKey, SectionIndex>,
    /// By the index of their section, and their number.
    subsections: BTreeMap<(u32, u32), SectionIndex>,
    errors: Diagnostics,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub section: SectionIndex,
    pub stretches: u32,
    pub offset: u64,
}

/// Bytes whose number pass 1 decides.
#[derive(Clone, Copy, Debug)]
pub struct Stretch {
    pub offset: u64,
    pub kind: StretchKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub enum StretchKind {
    /// A jump, by its short form's opcode. Two bytes if the target is near. Otherwise its distance takes `width`.
    Jump {
        opcode: u8,
        target: SymbolIndex,
        through_table: bool,
        width: u8,
    },
    /// Padding to a multiple of `1 << power`, of no-ops in code unless `fill` is given.
    Align {
        power: u8,
        fill: Option<u8>,
        max_skip: u32,
        mode: Mode,
    },
    /// `value` in `size` bytes, as many times as the symbol says.
    Space {
        count: SymbolIndex,
        value: u32,
        size: u8,
    },
    /// As many bytes of no-ops as the symbol says.
    Idle {
        count: SymbolIndex,
        longest: u8,
        mode: Mode,
    },
    /// Padding up to an offset in the section.
    Origin {
        target: SymbolIndex,
        fill: u8,
    },
    Leb128 {
        value: SymbolIndex,
        signed: bool,
    },
}

/// Bytes that pass 2, or else the linker, fills with an expression's value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fixup {
    pub field: Field,
    /// How many stretches come before the field.
    pub stretches: u32,
    pub value: Expression,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub offset: u64,
    pub size: u8,
    pub kind: FieldKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldKind {
    Plain,
    /// The processor extends it to 64 bits.
    SignExtended,
    /// A distance from the end of the field.
    Branch,
    /// A distance from the end of the instruction, which is `to_end` bytes from the field's start.
    RipRelative {
        to_end: u8,
        slot_use: SlotUse,
    },
}

/// Whether the linker may rewrite an instruction that reads the global offset table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SlotUse {
    Fixed,
    Rewritable,
    RewritableWithRex,
}

/// What `.reloc` says.
#[derive(Clone, Copy, Debug)]
pub(crate) struct StatedRelocation {
    pub place: Expression,
    pub kind: elf::RelocationType,
    pub value: Expression,
    pub span: Span,
}

impl StatedRelocation {
    pub(crate) fn kind_named(name: &[u8]) -> Option<elf::RelocationType> {
        /// In the order of their numbers (ABI 4.4). A dash stands for one that is withdrawn.
        const NAMES: &str = "NONE 64 PC32 GOT32 PLT32 COPY GLOB_DAT JUMP_SLOT RELATIVE GOTPCREL 32 32S 16 PC16 8 PC8 \
            DTPMOD64 DTPOFF64 TPOFF64 TLSGD TLSLD DTPOFF32 GOTTPOFF TPOFF32 PC64 GOTOFF64 GOTPC32 GOT64 GOTPCREL64 \
            GOTPC64 GOTPLT64 PLTOFF64 SIZE32 SIZE64 GOTPC32_TLSDESC TLSDESC_CALL TLSDESC IRELATIVE RELATIVE64 - - \
            GOTPCRELX REX_GOTPCRELX";
        let name = name.strip_prefix(b"R_X86_64_").or_else(|| name.strip_prefix(b"BFD_RELOC_"))?;
        NAMES.split(' ').position(|each| each.as_bytes() == name).map(|number| elf::RelocationType(number as u32))
    }
}

/// An error in what the compiler emitted has no place in any file.
pub(crate) fn error_at(span: Span, message: impl Into<String>) -> Diagnostic {
    if span.is_none() { Diagnostic::unlocated_error(message) } else { Diagnostic::error(span, message) }
}

impl Program {
    pub(crate) fn new() -> Program {
        let mut program = Program {
            names: Names::new(),
            symbols: Vec::new(),
            formulas: Vec::new(),
            sections: Vec::new(),
            frames: Frames::default(),
            lines: Lines::default(),
            file_name: None,
            stated_relocations: Vec::new(),
            read_files: Vec::new(),
            warnings: Vec::new(),
            keeps_local_labels: false,
            forbids_rewriting: false,
            compresses_debug_sections: false,
            mode: Mode::Bits64,
            span: Span::NONE,
            state: SectionState { current: SectionIndex(0), previous: SectionIndex(0) },
            by_name: NameTable::default(),
            section_indices: FxHashMap::default(),
            subsections: BTreeMap::new(),
            errors: Vec::new(),
        };
        program.enter_section(SectionHeader::usual(b".text"));
        program
    }

    pub(crate) fn report(&mut self, message: impl Into<String>) {
        self.report_with_help(message, None);
    }

    pub(crate) fn report_with_help(&mut self, message: impl Into<String>, help: Option<String>) {
        let error = Diagnostic { help, ..error_at(self.span, message) };
        // A macro or a repetition may make one mistake many times.
        if self.errors.last() != Some(&error) {
            self.errors.push(error);
        }
    }

    pub(crate) fn warn(&mut self, message: String) {
        let warning = Diagnostic::warning(self.span, message);
        if self.warnings.last() != Some(&warning) {
            self.warnings.push(warning);
        }
    }

    pub(crate) fn error_count(&self) -> usize {
        self.errors.len()
    }

    pub(crate) fn finish(mut self) -> Result<Program, Diagnostics> {
        if let Some(frame) = &self.frames.open {
            self.errors.push(error_at(frame.span, "'.cfi_startproc' has no '.cfi_endproc'"));
        }
        if self.errors.is_empty() { Ok(self) } else { Err(self.errors) }
    }

    pub fn section(&self, index: SectionIndex) -> &Section {
        &self.sections[index.0 as usize]
    }

    fn current_section(&mut self) -> &mut Section {
        &mut self.sections[self.state.current.0 as usize]
    }

    /// The location counter.
    pub(crate) fn here(&self) -> Position {
        self.section(self.state.current).end(self.state.current)
    }

    #[inline]
    pub(crate) fn add_bytes(&mut self, bytes: &[u8]) {
        let section = self.current_section();
        section.fixed_size += bytes.len() as u64;
        if !section.header.is_zeroed() {
            section.bytes.extend_from_slice(bytes);
        } else if bytes.iter().any(|&byte| byte != 0) {
            self.report_contents_in_zeros();
        }
    }

    /// Adds the first `count` of `bytes`. Copying them all is one store, where copying some is a call.
    #[inline]
    pub(crate) fn add_first_bytes<const SIZE: usize>(&mut self, bytes: &[u8; SIZE], count: usize) {
        let section = self.current_section();
        if section.header.is_zeroed() {
            return self.add_bytes(&bytes[..count]);
        }
        section.fixed_size += count as u64;
        section.bytes.extend_from_slice(bytes);
        section.bytes.truncate(section.bytes.len() - SIZE + count);
    }

    pub(crate) fn add_repeated(&mut self, pattern: &[u8], count: u64) {
        let section = self.current_section();
        let size = section.fixed_size.saturating_add(count.saturating_mul(pattern.len() as u64));
        if size > section.header.largest_size() {
            return self.report("the section would be too large");
        }
        section.fixed_size = size;
        let all_zero = pattern.iter().all(|&byte| byte == 0);
        match (section.header.is_zeroed(), all_zero) {
            (true, true) => {}
            (true, false) => self.report_contents_in_zeros(),
            (false, true) => section.bytes.resize(size as usize, 0),
            (false, false) => (0..count).for_each(|_| section.bytes.extend_from_slice(pattern)),
        }
    }

    /// Notes a field whose offset counts from the location counter. Its bytes are added next.
    pub(crate) fn add_fixup(&mut self, field: Field, value: Expression) {
        let (here, span) = (self.here(), self.span);
        let field = Field { offset: here.offset + field.offset, ..field };
        if self.current_section().header.is_zeroed() {
            return self.report_contents_in_zeros();
        }
        self.current_section().fixups.push(Fixup { field, stretches: here.stretches, value, span });
    }

    /// Adds `size` bytes of data that will hold `value`.
    pub(crate) fn add_value(&mut self, size: u8, value: Expression) {
        self.add_fixup(Field { offset: 0, size, kind: FieldKind::Plain }, value);
        self.add_repeated(&[0], size.into());
    }

    pub(crate) fn add_stretch(&mut self, kind: StretchKind) {
        let span = self.span;
        let section = self.current_section();
        section.stretches.push(Stretch { offset: section.fixed_size, kind, span });
        if section.header.is_zeroed() && matches!(kind, StretchKind::Jump { .. } | StretchKind::Leb128 { .. }) {
            self.report_contents_in_zeros();
        }
    }

    pub(crate) fn align(&mut self, bytes: u64, fill: Option<u8>, max_skip: u32) {
        if !bytes.max(1).is_power_of_two() || bytes > 1 << 30 {
            return self.report("an alignment must be a power of two, up to 2^30");
        }
        let section = self.current_section();
        section.alignment = section.alignment.max(bytes);
        if bytes > 1 {
            self.add_stretch(StretchKind::Align {
                power: bytes.trailing_zeros() as u8,
                fill,
                max_skip,
                mode: self.mode,
            });
        }
    }

    #[cold]
    fn report_contents_in_zeros(&mut self) {
        let name = String::from_utf8_lossy(&self.section(self.state.current).header.name);
        self.report(format!("section {name} can hold only zeros"));
    }
}
