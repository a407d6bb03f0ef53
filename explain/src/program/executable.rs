//! The sections, segments and symbols of an executable, as they are read from the file.

use std::ops::Range;

use lathe_loader::Permissions;
use object::read::elf::{FileHeader, ProgramHeader, SectionHeader, SectionTable, Sym};
use object::{LittleEndian as LE, elf};

use crate::report::{Cell, Part, Row, cells};
use crate::wording::{binding_name, kind_name, text};

type Header = elf::FileHeader64<LE>;

pub(super) struct Executable<'file> {
    name: &'file str,
    pub bytes: &'file [u8],
    segments: &'file [elf::ProgramHeader64<LE>],
    sections: Vec<Section<'file>>,
    /// In the order of their values.
    symbols: Vec<Symbol<'file>>,
}

struct Section<'file> {
    name: String,
    header: &'file elf::SectionHeader64<LE>,
}

struct Symbol<'file> {
    name: String,
    section: String,
    entry: &'file elf::Sym64<LE>,
}

/// Whether `bytes` claim to be an ELF file that has been linked.
pub fn is_executable(bytes: &[u8]) -> bool {
    Header::parse(bytes).is_ok_and(|header| matches!(header.e_type(LE), elf::ET_EXEC | elf::ET_DYN))
}

impl<'file> Executable<'file> {
    pub fn parse(name: &'file str, bytes: &'file [u8]) -> Result<Self, String> {
        Self::decode(name, bytes).map_err(|error| format!("{name}: truncated or damaged executable ({error})"))
    }

    fn decode(name: &'file str, bytes: &'file [u8]) -> object::Result<Self> {
        let header = Header::parse(bytes)?;
        let table = header.sections(LE, bytes)?;
        let section = |header| Ok(Section { name: text(table.section_name(LE, header)?), header });
        let sections = table.iter().skip(1).map(section).collect::<object::Result<_>>()?;
        let symbols = read_symbols(&table, bytes)?;
        Ok(Executable { name, bytes, segments: header.program_headers(LE, bytes)?, sections, symbols })
    }

    pub fn sections(&self) -> Part {
        let rows = self.sections.iter().map(|Section { name, header }| {
            let has = |flag| header.sh_flags(LE).contains(flag);
            let flags = [
                (elf::SHF_ALLOC, "loaded"),
                (elf::SHF_WRITE, "writable"),
                (elf::SHF_EXECINSTR, "code"),
                (elf::SHF_TLS, "thread-local"),
            ];
            let mut words: Vec<&str> = flags.iter().filter(|(flag, _)| has(*flag)).map(|(_, word)| *word).collect();
            words.extend((header.sh_type(LE) == elf::SHT_NOBITS).then_some("zeros"));
            let address = has(elf::SHF_ALLOC).then(|| Cell::Address(header.sh_addr(LE)));
            let (offset, size) = (Cell::Address(header.sh_offset(LE)), header.sh_size(LE));
            Row::new(cells![&**name, address, offset, size, header.sh_addralign(LE), words.join(", ")], None)
        });
        Part::table("Output sections", &["section", "address", "offset", "size", "align", "flags"], rows)
    }

    pub fn segments(&self) -> Part {
        let rows = self.segments.iter().map(|it| {
            let (start, size) = (it.p_vaddr(LE), it.p_memsz(LE));
            let sections = self.sections_in(start..start.saturating_add(size), it.p_type(LE) == elf::PT_TLS);
            let cells = cells![
                segment_name(it.p_type(LE)),
                Cell::Address(start),
                Cell::Address(it.p_offset(LE)),
                it.p_filesz(LE),
                size,
                Permissions(it.p_flags(LE).0).to_string(),
                Some(sections).filter(|sections| !sections.is_empty()),
            ];
            Row::new(cells, None)
        });
        let columns = ["type", "address", "offset", "in file", "in memory", "access", "sections"];
        Part::table("Segments", &columns, rows)
    }

    pub fn symbols(&self, function: Option<&str>) -> Result<Part, String> {
        let shown = self.symbols.iter().filter(|it| function.is_none_or(|name| name == it.name));
        let row = |Symbol { name, section, entry }: &Symbol| {
            let (kind, binding) = (kind_name(entry.st_type()), binding_name(entry.st_bind()));
            Row::new(
                cells![Cell::Address(entry.st_value(LE)), entry.st_size(LE), &**name, kind, binding, &**section],
                None,
            )
        };
        match (function, Vec::from_iter(shown.map(row))) {
            (Some(name), rows) if rows.is_empty() => Err(format!("{} has no function named '{name}'", self.name)),
            (None, rows) if rows.is_empty() => Ok(Part::note("Symbols", "There are none: the file is stripped.")),
            (_, rows) => Ok(Part::table("Symbols", &["value", "size", "symbol", "kind", "binding", "section"], rows)),
        }
    }

    pub fn function_at(&self, address: u64) -> Option<&str> {
        let is_there = |it: &&Symbol| it.entry.st_value(LE) == address && it.entry.st_type() != elf::STT_TLS;
        let found = self.symbols.iter().filter(is_there).max_by_key(|it| it.entry.st_bind() != elf::STB_LOCAL);
        found.map(|it| &*it.name)
    }

    /// The sections that have bytes among `addresses`. Thread-local zeros take room only in a thread's block.
    pub fn sections_in(&self, addresses: Range<u64>, is_thread_block: bool) -> Vec<String> {
        let is_inside = |Section { header, .. }: &&Section| {
            let (start, flags) = (header.sh_addr(LE), header.sh_flags(LE));
            let belongs = match flags.contains(elf::SHF_TLS) {
                true => is_thread_block || header.sh_type(LE) != elf::SHT_NOBITS,
                false => !is_thread_block,
            };
            let overlaps = start.max(addresses.start) < start.saturating_add(header.sh_size(LE)).min(addresses.end);
            flags.contains(elf::SHF_ALLOC) && belongs && overlaps
        };
        self.sections.iter().filter(is_inside).map(|it| it.name.clone()).collect()
    }
}

/// A stripped file may still have the symbols that dynamic linking needs.
fn read_symbols<'file>(
    sections: &SectionTable<'file, Header>,
    bytes: &'file [u8],
) -> object::Result<Vec<Symbol<'file>>> {
    let mut table = sections.symbols(LE, bytes, elf::SHT_SYMTAB)?;
    if table.is_empty() {
        table = sections.symbols(LE, bytes, elf::SHT_DYNSYM)?;
    }
    let mut symbols = Vec::new();
    for (index, entry) in table.enumerate().skip(1) {
        let section = match table.symbol_section(LE, entry, index)? {
            Some(index) => text(sections.section_name(LE, sections.section(index)?)?),
            None => (if entry.st_shndx(LE) == elf::SHN_UNDEF { "undefined" } else { "absolute" }).into(),
        };
        if !matches!(entry.st_type(), elf::STT_FILE | elf::STT_SECTION) {
            symbols.push(Symbol { name: text(table.symbol_name(LE, entry)?), section, entry });
        }
    }
    symbols.sort_by_key(|it| it.entry.st_value(LE));
    Ok(symbols)
}

fn segment_name(kind: elf::ProgramType) -> String {
    let name = match kind {
        elf::PT_LOAD => "LOAD",
        elf::PT_DYNAMIC => "DYNAMIC",
        elf::PT_INTERP => "INTERP",
        elf::PT_NOTE => "NOTE",
        elf::PT_PHDR => "PHDR",
        elf::PT_TLS => "TLS",
        elf::PT_GNU_EH_FRAME => "GNU_EH_FRAME",
        elf::PT_GNU_STACK => "GNU_STACK",
        elf::PT_GNU_RELRO => "GNU_RELRO",
        elf::PT_GNU_PROPERTY => "GNU_PROPERTY",
        _ => return format!("{:#x}", kind.0),
    };
    name.into()
}
