//! Reads ELF files with `goblin`, which shares no code with the crate that writes them.

use std::collections::BTreeSet;

use goblin::elf::section_header::{SHF_ALLOC, SHT_NOBITS};
use goblin::elf::sym::{STT_FILE, STT_SECTION};
use goblin::elf::{Elf, Sym};

pub fn symbol_names(bytes: &[u8]) -> BTreeSet<String> {
    let elf = Elf::parse(bytes).unwrap();
    elf.syms.iter().map(|symbol| elf.strtab[symbol.st_name].to_owned()).collect()
}

/// What an object gives the linker, as lines that do not depend on the order of its tables.
pub fn describe_object(bytes: &[u8]) -> BTreeSet<String> {
    let elf = Elf::parse(bytes).unwrap();
    let section_name = |index: usize| match elf.section_headers.get(index) {
        Some(section) => elf.shdr_strtab[section.sh_name].to_owned(),
        None => format!("{index:#x}"),
    };
    let symbol_name = |symbol: &Sym| match symbol.st_type() {
        STT_SECTION => section_name(symbol.st_shndx),
        // Of two such names for one place, either will do.
        _ if elf.strtab[symbol.st_name].starts_with(".L") => {
            format!(".L({}+{:#x})", section_name(symbol.st_shndx), symbol.st_value)
        }
        _ => elf.strtab[symbol.st_name].to_owned(),
    };
    let mut lines = BTreeSet::new();
    for (index, section) in elf.section_headers.iter().enumerate() {
        if section.sh_flags & u64::from(SHF_ALLOC) == 0 || section.sh_size == 0 {
            continue;
        }
        let name = section_name(index);
        let (flags, size, alignment) = (section.sh_flags, section.sh_size, section.sh_addralign);
        lines.insert(format!("{name}: flags {flags:#x}, size {size:#x}, alignment {alignment}"));
        if section.sh_type != SHT_NOBITS {
            let rows = bytes[section.file_range().unwrap()].chunks(16).enumerate();
            lines.extend(rows.map(|(row, contents)| format!("{name}+{:#06x}: {contents:02x?}", 16 * row)));
        }
    }
    for (index, relocations) in &elf.shdr_relocs {
        let name = section_name(elf.section_headers[*index].sh_info as usize);
        lines.extend(relocations.iter().map(|entry| {
            let target = symbol_name(&elf.syms.get(entry.r_sym).unwrap());
            format!("{name}+{:#06x}: relocation {} of {target} {:?}", entry.r_offset, entry.r_type, entry.r_addend)
        }));
    }
    for symbol in elf.syms.iter().skip(1).filter(|symbol| !matches!(symbol.st_type(), STT_SECTION | STT_FILE)) {
        let (name, section) = (symbol_name(&symbol), section_name(symbol.st_shndx));
        let Sym { st_value, st_size, st_info, st_other, .. } = symbol;
        // GNU `as` mentions the table in every object that uses it; no linker needs that.
        if name != "_GLOBAL_OFFSET_TABLE_" {
            lines.insert(format!("{name} = {section}+{st_value:#x}, size {st_size}, kind {st_info:#x} {st_other}"));
        }
    }
    lines
}
