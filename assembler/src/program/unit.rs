//! Debug information for text that has none of its own: one compilation unit (DWARF 3.1.1) that names the source, its
//! line table and its code, which is all that a debugger needs to step through it.

use gimli::constants as dwarf;
use lathe_source::{SourceMap, Span};
use rustc_hash::FxHashMap;

use super::{Definition, LineRow, Position, Program, SectionHeader, SectionIndex, SourceFile, SymbolIndex};
use crate::Options;
use crate::expression::Expression;

const ADDRESS_SIZE: u8 = 8;

impl Program {
    /// Makes the line table from where each instruction is written, unless `.loc` has made one.
    pub(crate) fn add_own_lines(&mut self, instructions: &[(Position, Span)], sources: &SourceMap, version: u8) {
        if !self.lines.files.is_empty() {
            return;
        }
        let mut numbers = FxHashMap::default();
        let mut last = None;
        for &(position, span) in instructions {
            let Some((name, line)) = sources.file_and_line(span) else { continue };
            let next = numbers.len() as u32 + 1;
            let file = *numbers.entry(name).or_insert(next);
            let first_number = if file == 1 && version >= 5 { 0 } else { file };
            for number in (first_number..=file).filter(|_| file == next) {
                self.add_source_file(number, SourceFile { folder: None, name: name.into() });
            }
            if last.replace((position.section, file, line)) != Some((position.section, file, line)) {
                self.lines.rows.push((position, LineRow { file, line, ..LineRow::default() }));
            }
        }
    }

    /// Finishes the names in the line table, and adds a unit for it unless the text has written one.
    pub(crate) fn describe_unit(&mut self, options: &Options) {
        let mapped = |path: &[u8]| match std::str::from_utf8(path) {
            Ok(path) => options.debug_prefixes.apply(path).into_bytes(),
            Err(_) => path.to_vec(),
        };
        let has_unit = self.sections.iter().any(|it| it.header.name == b".debug_info" && it.fixed_size > 0);
        if let Some(unit) = self.lines.files.get_mut(&0).filter(|_| !has_unit) {
            unit.folder.get_or_insert_with(|| options.working_folder.clone().into_bytes());
        }
        for file in self.lines.files.values_mut() {
            (file.folder, file.name) = (file.folder.as_deref().map(mapped), mapped(&file.name));
        }
        self.lines.old_version = options.debug_version.filter(|&version| version < 4);
        if !has_unit && !self.lines.rows.is_empty() {
            let state = self.state;
            self.add_unit(&mapped(options.working_folder.as_bytes()));
            self.state = state;
        }
    }

    fn start_section(&mut self, name: &str) -> Expression {
        self.enter_section(SectionHeader::usual(name.as_bytes()));
        Expression::symbol(self.label_here())
    }

    /// Adds what `contents` adds, after a word that holds its length.
    fn add_with_length(&mut self, contents: impl FnOnce(&mut Program)) {
        let (start, end) = (self.new_symbols(1), self.new_symbols(1));
        self.add_value(4, Expression { minus: Some(start), ..Expression::symbol(end) });
        self.define_label(start);
        contents(self);
        self.define_label(end);
    }

    /// The start and end of each section that has lines.
    fn described_code(&mut self) -> Vec<[SymbolIndex; 2]> {
        let mut indices = Vec::from_iter(self.lines.rows.iter().map(|row| row.0.section.0));
        indices.sort_unstable();
        indices.dedup();
        let bounds = |index| {
            let end = self.section(SectionIndex(index)).end(SectionIndex(index));
            [Position { stretches: 0, offset: 0, ..end }, end].map(|position| {
                let symbol = self.new_symbols(1);
                self.define(symbol, Definition::Label(position));
                symbol
            })
        };
        indices.into_iter().map(bounds).collect()
    }

    /// Returns the list's offset.
    fn add_ranges(&mut self, code: &[[SymbolIndex; 2]], version: u8) -> Expression {
        let add_list = |program: &mut Program, kind: &[u8], end: &[u8]| {
            for bounds in code {
                program.add_bytes(kind);
                bounds.iter().for_each(|&bound| program.add_value(ADDRESS_SIZE, Expression::symbol(bound)));
            }
            program.add_bytes(end);
        };
        if version < 5 {
            let start = self.start_section(".debug_ranges");
            add_list(self, &[], &[0; 16]);
            return start;
        }
        let (start, header) = (self.start_section(".debug_rnglists"), [5, 0, ADDRESS_SIZE, 0, 0, 0, 0, 0]);
        self.add_with_length(|program| {
            program.add_bytes(&header);
            add_list(program, &[dwarf::DW_RLE_start_end.0], &[dwarf::DW_RLE_end_of_list.0]);
        });
        Expression { addend: 4 + header.len() as i64, ..start }
    }

    fn add_unit(&mut self, folder: &[u8]) {
        let (version, code) = (self.lines.version(), self.described_code());
        let name = self.lines.files.values().next().map(|file| file.name.clone()).unwrap_or_default();
        let ranges = (code.len() > 1).then(|| self.add_ranges(&code, version));
        let lines = self.start_section(".debug_line");
        let abbreviations = self.start_section(".debug_abbrev");
        let offset = if version < 4 { dwarf::DW_FORM_data4 } else { dwarf::DW_FORM_sec_offset };
        let attributes = [
            (dwarf::DW_AT_stmt_list, offset),
            (dwarf::DW_AT_low_pc, dwarf::DW_FORM_addr),
            if ranges.is_some() { (dwarf::DW_AT_ranges, offset) } else { (dwarf::DW_AT_high_pc, dwarf::DW_FORM_addr) },
            (dwarf::DW_AT_name, dwarf::DW_FORM_string),
            (dwarf::DW_AT_comp_dir, dwarf::DW_FORM_string),
            (dwarf::DW_AT_producer, dwarf::DW_FORM_string),
            (dwarf::DW_AT_language, dwarf::DW_FORM_data2),
        ];
        self.add_bytes(&[1, dwarf::DW_TAG_compile_unit.0 as u8, dwarf::DW_CHILDREN_no.0]);
        attributes.iter().for_each(|(attribute, form)| self.add_bytes(&[attribute.0 as u8, form.0 as u8]));
        self.add_bytes(&[0; 3]);

        self.start_section(".debug_info");
        self.add_with_length(|program| {
            program.add_bytes(&[version, 0]);
            program.add_bytes(if version < 5 { &[] } else { &[dwarf::DW_UT_compile.0, ADDRESS_SIZE] });
            program.add_value(4, abbreviations);
            program.add_bytes(if version < 5 { &[ADDRESS_SIZE, 1] } else { &[1] });
            program.add_value(4, lines);
            match ranges {
                Some(ranges) => {
                    program.add_bytes(&[0; ADDRESS_SIZE as usize]);
                    program.add_value(4, ranges);
                }
                None => code[0].iter().for_each(|&bound| program.add_value(ADDRESS_SIZE, Expression::symbol(bound))),
            }
            for text in [&name, folder, concat!("lathe-as ", env!("CARGO_PKG_VERSION")).as_bytes()] {
                program.add_bytes(&[text, b"\0"].concat());
            }
            program.add_bytes(&dwarf::DW_LANG_Mips_Assembler.0.to_le_bytes());
        });
    }
}
