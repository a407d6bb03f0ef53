//! An object or executable, read into what `pass2` shows: sections, their symbols and their relocations.

use std::collections::HashMap;
use std::ops::Range;

use object::read::elf::ElfFile64;
use object::{
    Architecture, LittleEndian, Object, ObjectKind, ObjectSection, ObjectSymbol, RelocationFlags, RelocationTarget,
    SectionFlags, SymbolKind, elf,
};

use crate::wording::text;

type File<'a> = ElfFile64<'a, LittleEndian>;

pub struct Binary<'a> {
    pub(super) is_linked: bool,
    /// Without the tables that describe the others. For an object of Lathe's, these are in the assembler's order.
    pub(super) sections: Vec<Section<'a>>,
}

pub(super) struct Section<'a> {
    pub name: String,
    pub flags: elf::SectionFlags,
    pub alignment: u64,
    pub addresses: Range<u64>,
    /// Empty for a section of zeros.
    pub bytes: &'a [u8],
    /// By address.
    pub symbols: Vec<Symbol>,
    /// By address.
    pub relocations: Vec<Relocation>,
}

pub(super) struct Symbol {
    pub name: String,
    pub address: u64,
    pub size: u64,
    /// It is global or has a type, and so is more than a label within a function.
    pub is_major: bool,
}

pub(super) struct Relocation {
    pub address: u64,
    pub kind: elf::RelocationType,
    pub symbol: String,
    pub addend: i64,
}

/// Some of one section.
pub(super) struct Extent {
    pub section: usize,
    pub addresses: Range<u64>,
}

impl Extent {
    pub fn contains(&self, section: usize, address: u64) -> bool {
        section == self.section && self.addresses.contains(&address)
    }
}

impl<'a> Binary<'a> {
    /// The error says what is wrong with the file.
    pub fn read(bytes: &'a [u8]) -> Result<Binary<'a>, String> {
        if !bytes.starts_with(&elf::ELFMAG) {
            return Err("this is not C, assembly, or an ELF object or executable".into());
        }
        let damaged = |error: object::Error| format!("the file is damaged: {error}");
        let file = File::parse(bytes).map_err(damaged)?;
        if file.architecture() != Architecture::X86_64 {
            return Err("the file is not for x86-64".into());
        }
        Ok(Binary { is_linked: file.kind() != ObjectKind::Relocatable, sections: sections(&file).map_err(damaged)? })
    }

    pub fn has_function(&self, name: &str) -> bool {
        self.function(name).is_some()
    }

    /// A function with no stated size ends where the next begins.
    pub(super) fn function(&self, name: &str) -> Option<Extent> {
        self.sections.iter().enumerate().filter(|(_, section)| section.is_code()).find_map(|(index, section)| {
            let symbol = section.symbols.iter().find(|symbol| symbol.name == name)?;
            let next = section.symbols.iter().find(|next| next.is_major && next.address > symbol.address);
            let end = match symbol.size {
                0 => next.map_or(section.addresses.end, |next| next.address),
                size => symbol.address + size,
            };
            Some(Extent { section: index, addresses: symbol.address..end })
        })
    }
}

impl Section<'_> {
    pub fn is_code(&self) -> bool {
        self.flags.contains(elf::SHF_EXECINSTR)
    }

    pub fn bytes_at(&self, addresses: &Range<u64>) -> &[u8] {
        let offset = |address: u64| address.saturating_sub(self.addresses.start) as usize;
        self.bytes.get(offset(addresses.start)..offset(addresses.end)).unwrap_or_default()
    }

    pub fn relocations_in(&self, addresses: &Range<u64>) -> &[Relocation] {
        let rest = &self.relocations[self.relocations.partition_point(|it| it.address < addresses.start)..];
        &rest[..rest.partition_point(|it| it.address < addresses.end)]
    }

    /// An address as a symbol and an offset, if it is in one.
    pub fn describe(&self, address: u64) -> Option<String> {
        let symbol = self.symbols[..self.symbols.partition_point(|it| it.address <= address)].last()?;
        match address - symbol.address {
            _ if !self.addresses.contains(&address) => None,
            0 => Some(symbol.name.clone()),
            offset => (symbol.size == 0 || offset < symbol.size).then(|| format!("{}+{offset:#x}", symbol.name)),
        }
    }
}

fn sections<'a>(file: &File<'a>) -> object::Result<Vec<Section<'a>>> {
    const TABLES: [elf::SectionType; 5] =
        [elf::SHT_SYMTAB, elf::SHT_STRTAB, elf::SHT_RELA, elf::SHT_GROUP, elf::SHT_SYMTAB_SHNDX];
    let (mut sections, mut positions) = (Vec::new(), HashMap::new());
    for section in file.sections() {
        let SectionFlags::Elf { sh_type, sh_flags: flags } = section.flags() else { continue };
        let bytes = section.data()?;
        if TABLES.contains(&sh_type) {
            continue;
        }
        let relocations = section.relocations().map(|(address, it)| relocation(file, address, &it));
        let mut relocations = relocations.collect::<object::Result<Vec<_>>>()?;
        relocations.sort_by_key(|relocation| relocation.address);
        let (name, alignment) = (text(section.name_bytes()?), section.align());
        let addresses = section.address()..section.address().saturating_add(section.size());
        positions.insert(section.index(), sections.len());
        sections.push(Section { name, flags, alignment, addresses, bytes, symbols: Vec::new(), relocations });
    }
    let is_stripped = file.symbols().next().is_none();
    for symbol in if is_stripped { file.dynamic_symbols() } else { file.symbols() } {
        let Some(&position) = symbol.section_index().and_then(|index| positions.get(&index)) else { continue };
        let (section, name): (&mut Section, _) = (&mut sections[position], text(symbol.name_bytes()?));
        let (address, Range { start, end }) = (symbol.address(), section.addresses.clone());
        if !name.is_empty() && (start..=end).contains(&address) {
            let is_major = symbol.is_global() || matches!(symbol.kind(), SymbolKind::Text | SymbolKind::Data);
            section.symbols.push(Symbol { name, address, size: symbol.size().min(end - address), is_major });
        }
    }
    sections.iter_mut().for_each(|section| section.symbols.sort_by_key(|symbol| (symbol.address, symbol.size)));
    Ok(sections)
}

fn relocation(file: &File, address: u64, relocation: &object::Relocation) -> object::Result<Relocation> {
    let symbol = match relocation.target() {
        RelocationTarget::Symbol(index) => {
            let symbol = file.symbol_by_index(index)?;
            match symbol.section_index().filter(|_| symbol.kind() == SymbolKind::Section) {
                Some(section) => file.section_by_index(section)?.name_bytes()?,
                None => symbol.name_bytes()?,
            }
        }
        _ => b"",
    };
    let kind = if let RelocationFlags::Elf { r_type } = relocation.flags() { r_type } else { elf::R_X86_64_NONE };
    Ok(Relocation { address, kind, symbol: text(symbol), addend: relocation.addend() })
}
