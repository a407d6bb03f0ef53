//! Writes the line table (DWARF 6.2) at the end of `.debug_line`: a header with the files, then for each section of
//! code a program that a debugger runs to get its rows.
//!
//! `gimli`'s writer merges files of one name, but the numbers that `.file` gave must stay.

use gimli::constants as dwarf;
use gimli::leb128::write::Leb128;
use object::elf;

use super::{Base, Emitter, Output, OutputSection, Relocation};
use crate::program::{LineRow, Position, SectionHeader, SectionIndex};

/// One byte can advance the address, and the line by `LINE_BASE` and up to `LINE_RANGE` more.
const LINE_BASE: i64 = -5;
const LINE_RANGE: i64 = 14;
/// How many operands each standard opcode has.
const OPERAND_COUNTS: [u8; 12] = [0, 1, 1, 1, 1, 0, 0, 0, 1, 0, 0, 1];
const FIRST_SPECIAL: i64 = OPERAND_COUNTS.len() as i64 + 1;

fn put_number(bytes: &mut Vec<u8>, opcode: gimli::DwLns, number: u64) {
    bytes.extend([opcode.0].iter().chain(Leb128::unsigned(number).bytes()));
}

fn put_extended(bytes: &mut Vec<u8>, opcode: gimli::DwLne, operand: &[u8]) {
    bytes.extend([0, 1 + operand.len() as u8, opcode.0].iter().chain(operand));
}

/// Fills in the word before `start` with the length of what follows it.
fn end_length(bytes: &mut [u8], start: usize) {
    let length = (bytes.len() - start) as u32;
    bytes[start - 4..start].copy_from_slice(&length.to_le_bytes());
}

impl Emitter<'_> {
    pub(super) fn line_table(&self, sections: &mut Vec<OutputSection>) {
        let lines = &self.program.lines;
        let existing = sections.iter().position(|section| section.header.name == b".debug_line");
        if lines.rows.is_empty() && existing.is_none_or(|index| lines.files.is_empty() || sections[index].size > 0) {
            return;
        }
        let index = existing.unwrap_or(sections.len());
        sections.extend(
            existing
                .is_none()
                .then(|| Output::new(SectionIndex(index as u32), SectionHeader::usual(b".debug_line"), 1).section),
        );
        let sizes = Vec::from_iter(sections.iter().map(|section| section.size));
        let table = &mut sections[index];
        let start = table.bytes.len() + 4;
        self.line_header(&mut table.bytes);
        let mut rows = Vec::from_iter(&lines.rows);
        rows.sort_by_key(|row| row.0.section.0);
        for rows in rows.chunk_by(|one, other| one.0.section == other.0.section) {
            self.line_sequence(table, rows, sizes[rows[0].0.section.0 as usize]);
        }
        end_length(&mut table.bytes, start);
        table.size = table.bytes.len() as u64;
    }

    fn line_header(&self, bytes: &mut Vec<u8>) {
        let files = &self.program.lines.files;
        let unit = files.get(&0);
        bytes.extend([0; 4]);
        let version = self.program.lines.version();
        bytes.extend_from_slice(&[version, 0, 8, 0][..if version < 5 { 2 } else { 4 }]);
        bytes.extend([0; 4]);
        let start = bytes.len();
        // Instructions have a byte at least and one operation, and rows start as statements.
        bytes.extend((version >= 4).then_some(1));
        bytes.extend([1, 1, LINE_BASE as u8, LINE_RANGE as u8, FIRST_SPECIAL as u8].iter().chain(&OPERAND_COUNTS));
        let numbers = u32::from(unit.is_none())..=files.last_key_value().map_or(0, |last| *last.0);
        // Every name is given from the unit's folder.
        let names =
            numbers.clone().map(|number| match files.get(&number).map(|file| (file.folder.as_ref(), &file.name)) {
                Some((Some(folder), name))
                    if Some(folder) != unit.and_then(|unit| unit.folder.as_ref()) && !name.starts_with(b"/") =>
                {
                    [&folder[..], b"/", name].concat()
                }
                Some((_, name)) if !name.is_empty() => name.clone(),
                _ => b"<unknown>".into(),
            });
        let text = [dwarf::DW_LNCT_path.0 as u8, dwarf::DW_FORM_string.0 as u8];
        if let Some(unit) = unit {
            bytes.extend([&[1], &text[..], &[1], unit.folder.as_deref().unwrap_or(b"."), &[0]].concat());
            bytes.extend(
                [&[2], &text[..], &[dwarf::DW_LNCT_directory_index.0 as u8, dwarf::DW_FORM_udata.0 as u8]].concat(),
            );
            bytes.extend(Leb128::unsigned(numbers.count() as u64).bytes());
            names.for_each(|name| bytes.extend(name.iter().chain(&[0, 0])));
        } else {
            bytes.push(0);
            names.for_each(|name| bytes.extend(name.iter().chain(&[0; 4])));
            bytes.push(0);
        }
        end_length(bytes, start);
    }

    fn line_sequence(&self, table: &mut OutputSection, rows: &[&(Position, LineRow)], end: u64) {
        let (bytes, first) = (&mut table.bytes, self.layout.locate(rows[0].0));
        put_extended(bytes, dwarf::DW_LNE_set_address, &[0; 8]);
        let (offset, base) = (bytes.len() as u64 - 8, Base::Section(first.section));
        table.relocations.push(Relocation { offset, kind: elf::R_X86_64_64, base, addend: first.address as i64 });
        let (mut address, mut before) = (first.address, LineRow { file: 1, line: 1, ..LineRow::default() });
        for &&(position, row) in rows {
            for (opcode, old, new) in
                [(dwarf::DW_LNS_set_file, before.file, row.file), (dwarf::DW_LNS_set_column, before.column, row.column)]
            {
                if old != new {
                    put_number(bytes, opcode, new.into());
                }
            }
            if row.discriminator != 0 {
                put_extended(
                    bytes,
                    dwarf::DW_LNE_set_discriminator,
                    Leb128::unsigned(row.discriminator.into()).bytes(),
                );
            }
            let flags = [
                (row.is_within_statement != before.is_within_statement, dwarf::DW_LNS_negate_stmt),
                (row.starts_block, dwarf::DW_LNS_set_basic_block),
                (row.ends_prologue, dwarf::DW_LNS_set_prologue_end),
                (row.starts_epilogue, dwarf::DW_LNS_set_epilogue_begin),
            ];
            bytes.extend(flags.into_iter().filter(|flag| flag.0).map(|flag| flag.1.0));
            let next = self.layout.locate(position).address;
            let (mut lines, mut distance) = (i64::from(row.line) - i64::from(before.line), next - address);
            if !(LINE_BASE..LINE_BASE + LINE_RANGE).contains(&lines) {
                bytes.extend(
                    [dwarf::DW_LNS_advance_line.0].iter().chain(Leb128::signed(std::mem::take(&mut lines)).bytes()),
                );
            }
            let special = FIRST_SPECIAL + lines - LINE_BASE;
            if distance > ((255 - special) / LINE_RANGE) as u64 {
                put_number(bytes, dwarf::DW_LNS_advance_pc, std::mem::take(&mut distance));
            }
            bytes.push((special + LINE_RANGE * distance as i64) as u8);
            (address, before) = (next, row);
        }
        put_number(bytes, dwarf::DW_LNS_advance_pc, end - address);
        put_extended(bytes, dwarf::DW_LNE_end_sequence, &[]);
    }
}
