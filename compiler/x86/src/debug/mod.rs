//! DWARF 5, for `-g`.
//!
//! Lines become `.file` and `.loc`, from which the assembler makes the line table. Scopes and inlined calls become
//! runs of code between new labels. `gimli` writes the entries, and each address in them is left as a label for the
//! assembler and the linker to fill in.

mod entries;
mod lines;
mod types;

use gimli::write::{
    Address, AttributeValue, DwarfUnit, EndianVec, LineProgram, LineString, Range, RangeList, RelocateWriter,
    Relocation, RelocationTarget, Sections, UnitEntryId,
};
use gimli::{LittleEndian, SectionId, constants as dwarf};
use lathe_assembler::items::{self, Item, Piece, SectionKind, Target};
use lathe_ir::debug::{Descriptions, Inlined};
use lathe_ir::{SymbolId, Symbols};
use lathe_source::{Diagnostic, PrefixMap, SourceMap, Span};
use rustc_hash::{FxHashMap, FxHashSet};

/// What compiling a function tells its debugger.
pub struct Places {
    pub symbol: SymbolId,
    /// Where each variable is declared, and its offset from the frame's canonical address.
    pub variables: Vec<(Span, i32)>,
    pub inlined: Inlined,
}

/// The unit that is described.
pub struct Subject<'a> {
    pub descriptions: &'a Descriptions,
    pub symbols: &'a Symbols,
    pub sources: &'a SourceMap,
    /// The source's name, and the folder that it is compiled in.
    pub file: &'a str,
    pub folder: &'a str,
    pub prefixes: &'a PrefixMap,
}

/// A stretch of code, between two labels.
type Run = (items::SymbolId, items::SymbolId);

pub struct Writer<'a> {
    subject: &'a Subject<'a>,
    dwarf: DwarfUnit,
    /// The labels that follow the symbols in the assembler's list of names.
    label_count: u32,
    /// Numbered from 1, in order.
    files: Vec<&'a str>,
    file_numbers: FxHashMap<&'a str, u32>,
    types: Vec<UnitEntryId>,
    functions: FxHashMap<SymbolId, &'a lathe_ir::debug::Function>,
    /// The entries that inlined calls refer to.
    abstract_functions: FxHashMap<SymbolId, UnitEntryId>,
    defined: FxHashSet<SymbolId>,
    code: Vec<Run>,
}

#[derive(Clone)]
struct Section {
    bytes: EndianVec<LittleEndian>,
    relocations: Vec<Relocation>,
}

impl RelocateWriter for Section {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

fn address(label: items::SymbolId) -> Address {
    Address::Symbol { symbol: label.0 as usize, addend: 0 }
}

impl<'a> Writer<'a> {
    /// `defined` has the symbols that the object defines.
    pub fn new(subject: &'a Subject<'a>, defined: FxHashSet<SymbolId>) -> Writer<'a> {
        let encoding = gimli::Encoding { address_size: 8, format: gimli::Format::Dwarf32, version: 5 };
        let mut dwarf = DwarfUnit::new(encoding);
        // This line table is dropped. It only makes the unit point to the start of the assembler's.
        let unnamed = || LineString::String(b".".into());
        dwarf.unit.line_program = LineProgram::new(encoding, Default::default(), unnamed(), None, unnamed(), None);
        dwarf.unit.line_program.begin_sequence(None);
        dwarf.unit.line_program.end_sequence(0);
        let mut writer = Writer {
            subject,
            dwarf,
            label_count: 0,
            files: Vec::new(),
            file_numbers: FxHashMap::default(),
            types: Vec::new(),
            functions: subject.descriptions.functions.iter().map(|function| (function.symbol, function)).collect(),
            abstract_functions: FxHashMap::default(),
            defined,
            code: Vec::new(),
        };
        writer.file_number(subject.file);
        writer.add_types();
        writer
    }

    fn new_label(&mut self) -> items::SymbolId {
        self.label_count += 1;
        items::SymbolId(self.subject.symbols.len() as u32 + self.label_count - 1)
    }

    fn file_number(&mut self, name: &'a str) -> u32 {
        *self.file_numbers.entry(name).or_insert_with(|| {
            self.files.push(name);
            self.files.len() as u32
        })
    }

    fn set(&mut self, entry: UnitEntryId, name: gimli::DwAt, value: AttributeValue) {
        self.dwarf.unit.get_mut(entry).set(name, value);
    }

    fn set_text(&mut self, entry: UnitEntryId, name: gimli::DwAt, text: &str) {
        let text = self.dwarf.strings.add(text.replace('\0', ""));
        self.set(entry, name, AttributeValue::StringRef(text));
    }

    fn set_flag(&mut self, entry: UnitEntryId, name: gimli::DwAt, is_set: bool) {
        if is_set {
            self.set(entry, name, AttributeValue::FlagPresent);
        }
    }

    fn set_code(&mut self, entry: UnitEntryId, runs: &[Run]) {
        if let [(start, end)] = *runs {
            self.set(entry, dwarf::DW_AT_low_pc, AttributeValue::Address(address(start)));
            return self.set(entry, dwarf::DW_AT_high_pc, AttributeValue::Address(address(end)));
        }
        let ranges = runs.iter().map(|&(start, end)| Range::StartEnd { begin: address(start), end: address(end) });
        let list = self.dwarf.unit.ranges.add(RangeList(ranges.collect()));
        self.set(entry, dwarf::DW_AT_ranges, AttributeValue::RangeListRef(list));
    }

    /// Gives the piece that goes before the others, the one that goes after them, and the names of the new labels.
    pub fn finish(mut self) -> Result<([Piece; 2], Vec<String>), Diagnostic> {
        let (root, subject) = (self.dwarf.unit.root(), self.subject);
        let mut seen = FxHashSet::default();
        for variable in subject.descriptions.variables.iter().filter(|variable| seen.insert(&variable.name)) {
            self.add_variable(root, variable, None);
        }
        let [file, folder] = [subject.file, subject.folder].map(|path| subject.prefixes.apply(path));
        self.set_text(root, dwarf::DW_AT_producer, concat!("Lathe ", env!("CARGO_PKG_VERSION")));
        self.set(root, dwarf::DW_AT_language, AttributeValue::Language(dwarf::DW_LANG_C11));
        self.set_text(root, dwarf::DW_AT_name, &file);
        self.set_text(root, dwarf::DW_AT_comp_dir, &folder);
        let code = std::mem::take(&mut self.code);
        self.set_code(root, &code);

        let mut sections = Sections::new(Section { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() });
        let failed = |error| Diagnostic::unlocated_error(format!("internal error: cannot write DWARF: {error}"));
        self.dwarf.write(&mut sections).map_err(failed)?;
        let ids = [
            SectionId::DebugInfo,
            SectionId::DebugAbbrev,
            SectionId::DebugRngLists,
            SectionId::DebugStr,
            SectionId::DebugLine,
        ];
        let starts = ids.map(|id| (id, self.new_label()));
        let mut last = Piece::default();
        for (id, start) in starts {
            let Some(section) = sections.get(id).filter(|section| !section.bytes.slice().is_empty()) else { continue };
            last.items.extend([
                crate::data::section(id.name(), SectionKind::Unallocated, None, None),
                Item::Label(Target::Symbol(start)),
            ]);
            if id != SectionId::DebugLine {
                section.emit(&mut last.items, &starts);
            }
        }
        let names = (1..).zip(&self.files).map(|(number, name)| Item::SourceFile {
            number,
            folder: None,
            name: subject.prefixes.apply(name),
        });
        let first =
            [Item::SourceFile { number: 0, folder: Some(folder), name: file }].into_iter().chain(names).collect();
        Ok((
            [Piece { items: first, label_count: 0 }, last],
            (0..self.label_count).map(|number| format!(".L.debug.{number}")).collect(),
        ))
    }
}

impl Section {
    /// `starts` has the label at the start of each section.
    fn emit(&self, out: &mut Vec<Item>, starts: &[(SectionId, items::SymbolId)]) {
        let (bytes, mut done, mut relocations) = (self.bytes.slice(), 0, self.relocations.clone());
        relocations.sort_by_key(|relocation| relocation.offset);
        for Relocation { offset, size, target, addend, .. } in relocations {
            let target = match target {
                RelocationTarget::Symbol(symbol) => items::SymbolId(symbol as u32),
                RelocationTarget::Section(id) => {
                    starts.iter().find(|start| start.0 == id).expect("no other section is used").1
                }
            };
            out.extend((done < offset).then(|| Item::Bytes(bytes[done..offset].to_vec())));
            out.push(Item::Address { size, target: Target::Symbol(target), minus: None, addend });
            done = offset + usize::from(size);
        }
        out.extend((done < bytes.len()).then(|| Item::Bytes(bytes[done..].to_vec())));
    }
}
