//! Writes a relocatable ELF file.
//!
//! After the file header come the sections in this order: groups, the program's own, their
//! relocations, the symbol table and the string tables. The section headers are last.

use object::{I64, LittleEndian as LE, U16, U32, U64, bytes_of, bytes_of_slice, elf};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{self, Program, SymbolIndex};
use crate::second_pass::{Base, Contents, OutputSection, SymbolPlace};

type FileHeader = elf::FileHeader64<LE>;
type SectionHeader = elf::SectionHeader64<LE>;

struct Group {
    signature: SymbolIndex,
    /// The section's contents: its flags, then the numbers of its members.
    words: Vec<U32<LE>>,
}

#[derive(Default)]
struct SymbolTable {
    entries: Vec<elf::Sym64<LE>>,
    /// For each entry, its section's number if that is too large for the entry itself.
    large_numbers: Vec<U32<LE>>,
    names: Vec<u8>,
    first_global: u32,
    of_section: Vec<u32>,
    of_symbol: Vec<u32>,
}

struct File {
    bytes: Vec<u8>,
    headers: Vec<SectionHeader>,
    names: Vec<u8>,
}

pub(crate) fn write(program: &Program, contents: &Contents) -> Vec<u8> {
    let groups = groups(&contents.sections);
    let first_section = 1 + groups.len() as u32;
    let relocated =
        || contents.sections.iter().zip(first_section..).filter(|(section, _)| !section.relocations.is_empty());
    let symbol_table = first_section + (contents.sections.len() + relocated().count()) as u32;
    let symbols = SymbolTable::new(program, contents, &groups);

    let size: usize =
        contents.sections.iter().map(|section| section.bytes.len() + 24 * section.relocations.len() + 256).sum();
    let mut bytes = Vec::with_capacity(size + 24 * symbols.entries.len() + symbols.names.len() + 1024);
    bytes.resize(size_of::<FileHeader>(), 0);
    let mut file = File { bytes, headers: Vec::new(), names: Vec::new() };
    file.add(&[], elf::SHT_NULL, 0, &[]).sh_offset.set(LE, 0);
    for group in &groups {
        let header = file.add(&[b".group"], elf::SHT_GROUP, 4, bytes_of_slice(&group.words));
        link(header, symbol_table, symbols.of_symbol[group.signature.0 as usize]);
    }
    for section in &contents.sections {
        let packed = program.compresses_debug_sections.then(|| compressed(section)).flatten();
        let (bytes, size, alignment, flags) = match &packed {
            Some(bytes) => (bytes, bytes.len() as u64, 8, section.header.flags | elf::SHF_COMPRESSED),
            None => (&section.bytes, section.size, section.alignment, section.header.flags),
        };
        let header = file.add(&[&section.header.name], section.header.kind, alignment, bytes);
        header.sh_flags.set(LE, flags);
        header.sh_size.set(LE, size);
        link(header, section.link.map_or(0, |index| first_section + index.0), 0);
        if section.header.entry_size != 0 {
            header.sh_entsize.set(LE, section.header.entry_size);
        }
    }
    for (section, number) in relocated() {
        let entries = symbols.relocation_entries(section);
        let header = file.add(&[b".rela", &section.header.name], elf::SHT_RELA, 8, bytes_of_slice(&entries));
        header.sh_flags.set(LE, elf::SHF_INFO_LINK | section.header.flags & elf::SHF_GROUP);
        link(header, symbol_table, number);
    }
    let header = file.add(&[b".symtab"], elf::SHT_SYMTAB, 8, bytes_of_slice(&symbols.entries));
    link(header, symbol_table + 1, symbols.first_global);
    file.add(&[b".strtab"], elf::SHT_STRTAB, 1, &symbols.names);
    if symbols.large_numbers.iter().any(|number| number.get(LE) != 0) {
        let header = file.add(&[b".symtab_shndx"], elf::SHT_SYMTAB_SHNDX, 4, bytes_of_slice(&symbols.large_numbers));
        link(header, symbol_table, 0);
    }
    let uses_extensions = contents
        .symbols
        .iter()
        .any(|symbol| symbol.kind == elf::STT_GNU_IFUNC || symbol.binding == elf::STB_GNU_UNIQUE)
        || contents.sections.iter().any(|section| section.header.flags.contains(elf::SHF_GNU_RETAIN));
    file.finish(if uses_extensions { elf::ELFOSABI_GNU } else { elf::ELFOSABI_NONE })
}

/// `None` unless it is a debug section, and this makes it smaller.
fn compressed(section: &OutputSection) -> Option<Vec<u8>> {
    const LEVEL: u8 = 6;
    if section.header.flags.contains(elf::SHF_ALLOC) || !section.header.name.starts_with(b".debug_") {
        return None;
    }
    let header = elf::CompressionHeader64 {
        ch_type: U32::new(LE, elf::ELFCOMPRESS_ZLIB),
        ch_reserved: U32::default(),
        ch_size: U64::new(LE, section.size),
        ch_addralign: U64::new(LE, section.alignment),
    };
    let bytes = [bytes_of(&header), &miniz_oxide::deflate::compress_to_vec_zlib(&section.bytes, LEVEL)].concat();
    (bytes.len() < section.bytes.len()).then_some(bytes)
}

fn link(header: &mut SectionHeader, link: u32, info: u32) {
    header.sh_link.set(LE, link);
    header.sh_info.set(LE, info);
}

fn groups(sections: &[OutputSection]) -> Vec<Group> {
    let mut groups = Vec::new();
    let mut by_signature = FxHashMap::default();
    for program::Group { signature, is_comdat } in sections.iter().filter_map(|section| section.header.group) {
        by_signature.entry(signature).or_insert_with(|| {
            groups.push(Group { signature, words: vec![U32::new(LE, if is_comdat { elf::GRP_COMDAT.0 } else { 0 })] });
            groups.len() - 1
        });
    }
    let first_section = 1 + groups.len() as u32;
    let mut relocation_numbers = first_section + sections.len() as u32..;
    for (section, number) in sections.iter().zip(first_section..) {
        let relocations = if section.relocations.is_empty() { None } else { relocation_numbers.next() };
        if let Some(group) = section.header.group {
            let members = [number].into_iter().chain(relocations);
            groups[by_signature[&group.signature]].words.extend(members.map(|member| U32::new(LE, member)));
        }
    }
    groups
}

impl SymbolTable {
    fn new(program: &Program, contents: &Contents, groups: &[Group]) -> Self {
        let first_section = 1 + groups.len() as u32;
        let mut table = SymbolTable {
            names: vec![0],
            of_section: vec![0; contents.sections.len()],
            of_symbol: vec![0; program.symbols.len()],
            ..SymbolTable::default()
        };
        table.push(b"", elf::STB_LOCAL | elf::STT_NOTYPE, SymbolPlace::Undefined, first_section);
        if let Some(name) = &program.file_name {
            table.push(name, elf::STB_LOCAL | elf::STT_FILE, SymbolPlace::Absolute, first_section);
        }
        for relocation in contents.sections.iter().flat_map(|section| &section.relocations) {
            if let Base::Section(section) = relocation.base
                && table.of_section[section.0 as usize] == 0
            {
                table.of_section[section.0 as usize] = table.entries.len() as u32;
                table.push(b"", elf::STB_LOCAL | elf::STT_SECTION, SymbolPlace::Section(section.0), first_section);
            }
        }
        let listed: FxHashSet<_> = contents.symbols.iter().filter(|_| !groups.is_empty()).map(|it| it.index).collect();
        for (group, number) in groups.iter().zip(1..).filter(|(group, _)| !listed.contains(&group.signature)) {
            table.of_symbol[group.signature.0 as usize] = table.entries.len() as u32;
            let name = program.names.bytes(program.symbol(group.signature).name);
            table.push(name, elf::STB_LOCAL | elf::STT_NOTYPE, SymbolPlace::Section(number), 0);
        }
        let locals = contents.symbols.iter().take_while(|symbol| symbol.binding == elf::STB_LOCAL).count();
        table.first_global = (table.entries.len() + locals) as u32;
        for symbol in &contents.symbols {
            let record = program.symbol(symbol.index);
            table.of_symbol[symbol.index.0 as usize] = table.entries.len() as u32;
            let entry =
                table.push(program.names.bytes(record.name), symbol.binding | symbol.kind, symbol.place, first_section);
            entry.st_other = record.visibility.into();
            entry.st_value.set(LE, symbol.value);
            entry.st_size.set(LE, symbol.size);
        }
        table
    }

    fn push(
        &mut self,
        name: &[u8],
        info: elf::SymbolInfo,
        place: SymbolPlace,
        first_section: u32,
    ) -> &mut elf::Sym64<LE> {
        let (section, number) = match place {
            SymbolPlace::Section(index) => (elf::SymbolSection::new(first_section + index), first_section + index),
            SymbolPlace::Absolute => (elf::SHN_ABS, 0),
            SymbolPlace::Common => (elf::SHN_COMMON, 0),
            SymbolPlace::Undefined => (elf::SHN_UNDEF, 0),
        };
        self.large_numbers.push(U32::new(LE, if section == elf::SHN_XINDEX { number } else { 0 }));
        let mut entry = elf::Sym64 { st_info: info, st_shndx: U16::new(LE, section), ..elf::Sym64::default() };
        if !name.is_empty() {
            entry.st_name.set(LE, self.names.len() as u32);
            self.names.extend_from_slice(name);
            self.names.push(0);
        }
        self.entries.push_mut(entry)
    }

    fn relocation_entries(&self, section: &OutputSection) -> Vec<elf::Rela64<LE>> {
        let entries = section.relocations.iter().map(|relocation| {
            let symbol = match relocation.base {
                Base::Zero => 0,
                Base::Section(section) => self.of_section[section.0 as usize],
                Base::Symbol(symbol) => self.of_symbol[symbol.0 as usize],
            };
            elf::Rela64 {
                r_offset: U64::new(LE, relocation.offset),
                r_info: elf::Rela64::r_info(LE, false, symbol, relocation.kind),
                r_addend: I64::new(LE, relocation.addend),
            }
        });
        entries.collect()
    }
}

impl File {
    /// Adds a section whose name is the parts of `name` joined.
    fn add(&mut self, name: &[&[u8]], kind: elf::SectionType, alignment: u64, contents: &[u8]) -> &mut SectionHeader {
        let entry_size = match kind {
            elf::SHT_SYMTAB | elf::SHT_RELA => 24,
            elf::SHT_INIT_ARRAY | elf::SHT_FINI_ARRAY | elf::SHT_PREINIT_ARRAY => 8,
            elf::SHT_GROUP | elf::SHT_SYMTAB_SHNDX => 4,
            _ => 0,
        };
        // A section's alignment is for its address. In the file, that of a word is enough.
        let offset = self.bytes.len().next_multiple_of(alignment.clamp(1, 8) as usize);
        self.bytes.resize(offset, 0);
        self.bytes.extend_from_slice(contents);
        let sh_name = U32::new(LE, self.names.len() as u32);
        name.iter().for_each(|part| self.names.extend_from_slice(part));
        self.names.push(0);
        self.headers.push_mut(SectionHeader {
            sh_name,
            sh_type: U32::new(LE, kind),
            sh_flags: U64::default(),
            sh_addr: U64::default(),
            sh_offset: U64::new(LE, offset as u64),
            sh_size: U64::new(LE, contents.len() as u64),
            sh_link: U32::default(),
            sh_info: U32::default(),
            sh_addralign: U64::new(LE, alignment),
            sh_entsize: U64::new(LE, entry_size),
        })
    }

    fn finish(mut self, os_abi: elf::OsAbi) -> Vec<u8> {
        const OWN_NAME: &[u8] = b".shstrtab";
        let names = [&self.names, OWN_NAME, b"\0"].concat();
        self.add(&[OWN_NAME], elf::SHT_STRTAB, 1, &names);

        // Numbers that are too large for the file header go in the header of section zero.
        let count = self.headers.len() as u32;
        let is_large = count >= elf::SHN_LORESERVE.into();
        if is_large {
            self.headers[0].sh_size.set(LE, count.into());
            self.headers[0].sh_link.set(LE, count - 1);
        }
        self.bytes.resize(self.bytes.len().next_multiple_of(8), 0);
        let (class, data, version) = (elf::ELFCLASS64, elf::ELFDATA2LSB, elf::EV_CURRENT);
        let header = FileHeader {
            e_ident: elf::Ident { magic: elf::ELFMAG, class, data, version, os_abi, abi_version: 0, padding: [0; 7] },
            e_type: U16::new(LE, elf::ET_REL),
            e_machine: U16::new(LE, elf::EM_X86_64),
            e_version: U32::new(LE, version.0.into()),
            e_entry: U64::default(),
            e_phoff: U64::default(),
            e_shoff: U64::new(LE, self.bytes.len() as u64),
            e_flags: U32::default(),
            e_ehsize: U16::new(LE, size_of::<FileHeader>() as u16),
            e_phentsize: U16::default(),
            e_phnum: U16::default(),
            e_shentsize: U16::new(LE, size_of::<SectionHeader>() as u16),
            e_shnum: U16::new(LE, if is_large { 0 } else { count as u16 }),
            e_shstrndx: U16::new(LE, if is_large { elf::SHN_XINDEX } else { elf::SymbolSection::new(count - 1) }),
        };
        self.bytes[..size_of::<FileHeader>()].copy_from_slice(bytes_of(&header));
        self.bytes.extend_from_slice(bytes_of_slice(&self.headers));
        self.bytes
    }
}
