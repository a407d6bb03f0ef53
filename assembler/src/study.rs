//! Assembles text while keeping what the passes saw, for `lathe explain` and the listing.
//!
//! The parser keeps a [`Journal`] and pass 1 a [`History`] only when they are given one. The rest is read from what
//! the passes made.

use std::ops::Range;

use lathe_source::{Diagnostics, FileId, SourceMap, Span};

use crate::first_pass::{self, History, Layout, SHORT_JUMP_SIZE};
use crate::program::{FieldKind, Position, Program, SectionIndex, Stretch, StretchKind, SymbolIndex};
use crate::second_pass::{self, Contents};
use crate::{Options, elf, parser};

pub struct Study {
    pub program: Program,
    pub journal: Journal,
    pub history: History,
    pub layout: Layout,
    pub contents: Contents,
    pub object: Vec<u8>,
}

/// What the parser read, in order.
#[derive(Default)]
pub struct Journal {
    pub statements: Vec<Statement>,
    pub references: Vec<Reference>,
}

pub struct Statement {
    /// Without its comment, or the body of a block.
    pub text: String,
    pub kind: StatementKind,
    /// Within a macro's expansion, the place of its use.
    pub span: Span,
    /// Its last character, which for a block is on a later line.
    pub last: Span,
    /// How many expansions it is within.
    pub depth: u32,
    /// The location counter before and after. They are equal if the statement has no bytes of its own.
    pub start: Position,
    pub end: Position,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StatementKind {
    Label,
    Instruction,
    Directive,
    /// A macro's use or a repetition. The statements that it became come next.
    Expansion,
}

/// A symbol's use in an expression.
pub struct Reference {
    /// A position among the statements.
    pub statement: usize,
    pub symbol: SymbolIndex,
    pub spelling: String,
    /// The symbol had no definition yet.
    pub is_forward: bool,
}

/// A field that pass 2 filled in, with no help from the linker.
pub struct Filled {
    pub address: u64,
    pub size: u8,
    pub value: i64,
    /// The address that the value counts from, if it is a distance from the end of its instruction.
    pub from: Option<u64>,
}

impl Study {
    /// Does what [`crate::assemble_files`] does.
    pub fn of_file(sources: &mut SourceMap, file: FileId, options: &Options) -> Result<Study, Diagnostics> {
        let (mut journal, mut history) = (Some(Journal::default()), History::default());
        let program = parser::parse_files(sources, &[file], options, &mut journal)?;
        let layout = first_pass::assign_addresses(&program, Some(&mut history))?;
        let contents = second_pass::emit(&program, &layout)?;
        let object = elf::write(&program, &contents);
        Ok(Study { program, journal: journal.unwrap_or_default(), history, layout, contents, object })
    }

    /// Where a statement's bytes are in its section.
    pub fn range_of(&self, statement: &Statement) -> Range<u64> {
        self.layout.locate(statement.start).address..self.layout.locate(statement.end).address
    }

    /// A statement's first stretch, if it has one.
    pub fn stretch_of(&self, Statement { start, end, .. }: &Statement) -> Option<&Stretch> {
        self.program.section(start.section).stretches[start.stretches as usize..end.stretches as usize].first()
    }

    /// Where a jump goes in `layout`, if that is in its own section and settled here.
    pub fn jump_target(&self, layout: &Layout, section: SectionIndex, stretch: &Stretch) -> Option<u64> {
        let StretchKind::Jump { target, through_table, .. } = stretch.kind else { return None };
        let target = first_pass::near_target(&self.program, target, through_table)?;
        let place = layout.locate(target.position);
        (place.section == section).then_some(place.address.wrapping_add_signed(target.addend))
    }

    /// The open fields of a section that got no relocation, in order.
    pub fn filled_fields(&self, index: SectionIndex) -> Vec<Filled> {
        let (section, layout) = (self.program.section(index), &self.layout.sections[index.0 as usize]);
        let output = &self.contents.sections[index.0 as usize];
        let stored = |address: u64, size: u8| {
            let bytes = output.bytes[address as usize..][..size.into()].iter().rev();
            bytes.fold(None, |high, &byte| Some(high.map_or(i64::from(byte as i8), |high| high << 8 | i64::from(byte))))
        };
        let jumps = section.stretches.iter().enumerate().filter_map(|(number, stretch)| {
            let StretchKind::Jump { width, .. } = stretch.kind else { return None };
            let end = stretch.offset + layout.shift(number as u32 + 1);
            let size = if layout.stretch_size(number) == SHORT_JUMP_SIZE { 1 } else { width };
            let address = end - u64::from(size);
            Some(Filled { address, size, value: stored(address, size)?, from: Some(end) })
        });
        let fixups = section.fixups.iter().filter_map(|fixup| {
            let (address, size) = (fixup.field.offset + layout.shift(fixup.stretches), fixup.field.size);
            let number = self.layout.evaluator(&self.program).expression(fixup.value).ok()?.as_number();
            let to_end = match fixup.field.kind {
                FieldKind::Branch => Some(size),
                FieldKind::RipRelative { to_end, .. } if number.is_none() => Some(to_end),
                _ => None,
            };
            let value = number.or(stored(address, size))?;
            Some(Filled { address, size, value, from: to_end.map(|to_end| address + u64::from(to_end)) })
        });
        let is_relocated = |it: &Filled| output.relocations.binary_search_by_key(&it.address, |it| it.offset).is_ok();
        let mut fields: Vec<_> = jumps.chain(fixups).filter(|field| !is_relocated(field)).collect();
        fields.sort_by_key(|field| field.address);
        fields
    }
}
