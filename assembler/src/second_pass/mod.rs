//! Pass 2: writes each section's final bytes, now that every label has an address.
//!
//! The stretches are written out between the fixed bytes. Then each open field gets its value, or
//! a relocation if only the linker can know it. Last come `.eh_frame`, the line table and the symbol table.

mod fields;
mod frames;
mod lines;
mod symbols;

use lathe_source::{Diagnostics, Span};
use object::elf;

pub use self::symbols::{OutputSymbol, SymbolPlace};
use crate::encoder::holds;
use crate::expression::{Expression, Place};
use crate::first_pass::{self, Layout, SHORT_JMP, SHORT_JUMP_SIZE};
use crate::items::Modifier;
use crate::program::{
    Field, FieldKind, Mode, Program, Section, SectionHeader, SectionIndex, Stretch, StretchKind, SymbolIndex, error_at,
};

/// The no-op of each length that Intel and AMD recommend, up to the longest that all decode quickly.
const NOPS: [&[u8]; 11] = [
    b"\x90",
    b"\x66\x90",
    b"\x0f\x1f\x00",
    b"\x0f\x1f\x40\x00",
    b"\x0f\x1f\x44\x00\x00",
    b"\x66\x0f\x1f\x44\x00\x00",
    b"\x0f\x1f\x80\x00\x00\x00\x00",
    b"\x0f\x1f\x84\x00\x00\x00\x00\x00",
    b"\x66\x0f\x1f\x84\x00\x00\x00\x00\x00",
    b"\x66\x2e\x0f\x1f\x84\x00\x00\x00\x00\x00",
    b"\x66\x66\x2e\x0f\x1f\x84\x00\x00\x00\x00\x00",
];

/// In 16-bit code those would have other lengths. The longer two here are `lea 0(%si), %si`.
const NOPS_OF_16_BIT_CODE: [&[u8]; 4] = [b"\x90", b"\x66\x90", b"\x8d\x74\x00", b"\x8d\xb4\x00\x00"];

/// Longer padding starts with a jump over the rest.
const MOST_NOPS_RUN: usize = 87;

/// Everything that goes in the object.
#[derive(Debug)]
pub struct Contents {
    /// The program's sections in their order, then any that the assembler made.
    pub sections: Vec<OutputSection>,
    /// The local ones first.
    pub symbols: Vec<OutputSymbol>,
}

#[derive(Debug)]
pub struct OutputSection {
    pub header: SectionHeader,
    pub alignment: u64,
    pub size: u64,
    pub bytes: Vec<u8>,
    pub relocations: Vec<Relocation>,
    /// The section that holds the header's `linked_to`.
    pub link: Option<SectionIndex>,
}

#[derive(Clone, Copy, Debug)]
pub struct Relocation {
    pub offset: u64,
    pub kind: elf::RelocationType,
    pub base: Base,
    pub addend: i64,
}

/// What a relocation's addend is added to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Zero,
    Section(SectionIndex),
    Symbol(SymbolIndex),
}

/// How relocations use a symbol.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Usage {
    Unused,
    Used,
    ThreadLocal,
}

struct Emitter<'a> {
    program: &'a Program,
    layout: &'a Layout,
    usage: Vec<Usage>,
    offset_table: Option<SymbolIndex>,
    errors: Diagnostics,
}

/// The section being written.
struct Output {
    index: SectionIndex,
    section: OutputSection,
}

pub(crate) fn emit(program: &Program, layout: &Layout) -> Result<Contents, Diagnostics> {
    let mut emitter = Emitter {
        program,
        layout,
        usage: vec![Usage::Unused; program.symbols.len()],
        offset_table: program.find_symbol(b"_GLOBAL_OFFSET_TABLE_"),
        errors: Vec::new(),
    };
    let indices = (0..program.sections.len() as u32).map(SectionIndex);
    let mut sections: Vec<OutputSection> = indices.map(|index| emitter.section(index)).collect();
    if !program.frames.finished.is_empty() {
        sections.push(emitter.frames(SectionIndex(sections.len() as u32)));
    }
    program.stated_relocations.iter().for_each(|stated| emitter.stated_relocation(&mut sections, stated));
    emitter.line_table(&mut sections);
    emitter.link_sections(&mut sections);
    let symbols = emitter.symbols();
    if emitter.errors.is_empty() { Ok(Contents { sections, symbols }) } else { Err(emitter.errors) }
}

impl Output {
    fn new(index: SectionIndex, header: SectionHeader, alignment: u64) -> Self {
        Output {
            index,
            section: OutputSection {
                header,
                alignment,
                size: 0,
                bytes: Vec::new(),
                relocations: Vec::new(),
                link: None,
            },
        }
    }
}

impl Emitter<'_> {
    fn report(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(error_at(span, message));
    }

    fn link_sections(&mut self, sections: &mut [OutputSection]) {
        for section in sections {
            let Some(symbol) = section.header.linked_to else { continue };
            let value = self.layout.evaluator(self.program).expression(Expression::symbol(symbol));
            let is_named = |it: &Section| it.header.name == self.program.name_of(symbol).as_bytes();
            let named = || self.program.sections.iter().position(is_named).map(|index| SectionIndex(index as u32));
            section.link = value.ok().and_then(|value| Some(value.as_place()?.section)).or_else(named);
            if section.link.is_none() {
                let message = format!("a section is linked to '{}', which is in none", self.program.name_of(symbol));
                self.report(self.program.symbol(symbol).span, message);
            }
        }
    }

    fn section(&mut self, index: SectionIndex) -> OutputSection {
        let (section, layout) = (self.program.section(index), &self.layout.sections[index.0 as usize]);
        let mut output = Output::new(index, section.header.clone(), section.alignment);
        output.section.size = section.fixed_size + layout.total_shift();
        if section.header.is_zeroed() {
            return output.section;
        }
        output.section.bytes.reserve_exact(output.section.size as usize);
        let mut copied = 0;
        for (number, stretch) in section.stretches.iter().enumerate() {
            output.section.bytes.extend_from_slice(&section.bytes[copied..stretch.offset as usize]);
            copied = stretch.offset as usize;
            self.stretch(&mut output, stretch, layout.stretch_size(number));
        }
        output.section.bytes.extend_from_slice(&section.bytes[copied..]);
        for fixup in &section.fixups {
            let field = Field { offset: fixup.field.offset + layout.shift(fixup.stretches), ..fixup.field };
            self.fill(&mut output, field, fixup.value, fixup.span);
        }
        output.section.relocations.sort_by_key(|relocation| relocation.offset);
        output.section
    }

    fn stretch(&mut self, output: &mut Output, stretch: &Stretch, size: u64) {
        let is_code = output.section.header.flags.contains(elf::SHF_EXECINSTR);
        let bytes = &mut output.section.bytes;
        let end = bytes.len() + size as usize;
        match stretch.kind {
            StretchKind::Jump { opcode, target, through_table, width } => {
                let near = first_pass::near_target(self.program, target, through_table);
                let distance = near.and_then(|near| {
                    let Place { section, address } = self.layout.locate(near.position);
                    let distance = address.wrapping_add_signed(near.addend).wrapping_sub(end as u64) as i64;
                    i32::try_from(distance).ok().filter(|_| section == output.index && holds(distance, width, width))
                });
                let [a, b, c, d] = distance.unwrap_or(0).to_le_bytes();
                match opcode {
                    _ if size == SHORT_JUMP_SIZE => bytes.extend([opcode, a]),
                    SHORT_JMP => bytes.extend([0xe9, a, b, c, d]),
                    _ => bytes.extend([0x0f, opcode + 0x10, a, b, c, d]),
                }
                bytes.truncate(end);
                if distance.is_none() {
                    let field = Field { offset: end as u64 - u64::from(width), size: width, kind: FieldKind::Branch };
                    let modifier = if through_table { Modifier::Plt } else { Modifier::None };
                    self.fill(output, field, Expression { modifier, ..Expression::symbol(target) }, stretch.span);
                }
            }
            StretchKind::Align { fill: None | Some(0x90), mode, .. } if is_code => pad_code(bytes, end, u8::MAX, mode),
            StretchKind::Idle { longest, mode, .. } => pad_code(bytes, end, longest, mode),
            StretchKind::Align { fill, .. } => bytes.resize(end, fill.unwrap_or(0)),
            StretchKind::Space { value, size: each, .. } => {
                bytes.extend(u64::from(value).to_le_bytes()[..each.into()].iter().cycle().take(size as usize));
            }
            StretchKind::Origin { fill, .. } => bytes.resize(end, fill),
            StretchKind::Leb128 { value, signed } => {
                let value = self.layout.evaluator(self.program).expression(Expression::symbol(value));
                let value = value.ok().and_then(|value| value.as_number()).expect("pass 1 has evaluated it");
                // Pass 1 never shrinks a number, so it may have more bytes than it needs.
                bytes.extend((0..size).map(|index| {
                    let shift = 7 * index as u32;
                    let rest = if signed { value >> shift } else { (value as u64 >> shift) as i64 };
                    rest as u8 & 0x7f | if index + 1 < size { 0x80 } else { 0 }
                }));
            }
        }
    }
}

fn pad_code(bytes: &mut Vec<u8>, end: usize, longest: u8, mode: Mode) {
    let nops = if mode == Mode::Bits16 { &NOPS_OF_16_BIT_CODE[..] } else { &NOPS };
    if mode != Mode::Bits16 && end - bytes.len() > MOST_NOPS_RUN {
        match i8::try_from(end - bytes.len() - 2) {
            Ok(distance) => bytes.extend([SHORT_JMP, distance as u8]),
            Err(_) => bytes.extend([0xe9].into_iter().chain(((end - bytes.len() - 5) as u32).to_le_bytes())),
        }
    }
    while bytes.len() < end {
        bytes.extend_from_slice(nops[(end - bytes.len()).min(nops.len()).min(longest.into()) - 1]);
    }
}
