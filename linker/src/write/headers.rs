//! Writes what surrounds the contents: the file and program headers before them, and the symbol
//! table, the section names and the section headers after.

use object::{LittleEndian as LE, U16, U32, U64, bytes_of, bytes_of_slice, elf};

use super::Link;
use super::compression::Packed;
use super::symbols::SymbolTable;
use crate::collect::OutputSection;
use crate::layout::Placement;
use crate::resolve::{Definition, Global, Target};
use crate::{LinkError, Output, Role};

type SectionHeader = elf::SectionHeader64<LE>;
type ProgramHeader = elf::ProgramHeader64<LE>;

/// Everything after the last section's contents.
pub(super) struct Trailer {
    bytes: Vec<u8>,
    offset: u64,
    names: Vec<u8>,
    headers: Vec<SectionHeader>,
    headers_offset: u64,
    /// The header of the first output section.
    first_section: Option<usize>,
}

impl Trailer {
    /// `offset` is where it will start in the file.
    pub fn empty(offset: u64) -> Self {
        let (bytes, names, headers) = Default::default();
        let mut trailer = Trailer { bytes, offset, names, headers, headers_offset: 0, first_section: None };
        trailer.add_header(b"", elf::SHT_NULL, 0);
        trailer
    }

    pub fn new(link: Link, offset: u64, symbols: Option<SymbolTable>) -> Self {
        let mut trailer = Trailer::empty(offset);
        for (section, placement) in link.collection.sections.iter().zip(&link.layout.sections) {
            let header = trailer.add_section(section, placement);
            if let Some(dynamic) = &link.collection.dynamic {
                let (linked, info): (&[u8], _) = match section.kind {
                    elf::SHT_DYNSYM => (b".dynstr", 1),
                    elf::SHT_DYNAMIC => (b".dynstr", 0),
                    elf::SHT_GNU_VERNEED => (b".dynstr", dynamic.versioned_libraries),
                    elf::SHT_GNU_VERDEF => (b".dynstr", dynamic.defined_versions),
                    elf::SHT_RELA | elf::SHT_HASH | elf::SHT_GNU_HASH | elf::SHT_GNU_VERSYM => (b".dynsym", 0),
                    _ => continue,
                };
                header.sh_link.set(
                    LE,
                    link.collection.sections.iter().position(|it| it.name == linked).map_or(0, |at| at as u32 + 1),
                );
                header.sh_info.set(LE, info);
            }
        }
        trailer.finish(symbols);
        trailer
    }

    pub fn add_section(&mut self, section: &OutputSection, placement: &Placement) -> &mut SectionHeader {
        self.first_section.get_or_insert(self.headers.len());
        let header = self.add_header(section.name, section.kind, placement.alignment);
        header.sh_flags.set(LE, section.flags);
        header.sh_addr.set(LE, placement.address);
        header.sh_offset.set(LE, placement.offset);
        header.sh_size.set(LE, placement.size);
        header
    }

    pub fn finish(&mut self, symbols: Option<SymbolTable>) {
        if let Some(symbols) = symbols {
            let names_index = self.headers.len() as u32 + 1;
            let header = self.add_header(b".symtab", elf::SHT_SYMTAB, 8);
            header.sh_link.set(LE, names_index);
            header.sh_info.set(LE, symbols.first_global as u32);
            self.add_contents(bytes_of_slice(&symbols.entries));
            self.add_header(b".strtab", elf::SHT_STRTAB, 1);
            self.add_contents(&symbols.names);
        }
        self.add_header(b".shstrtab", elf::SHT_STRTAB, 1);
        let names = std::mem::take(&mut self.names);
        self.add_contents(&names);
        self.headers_offset = self.align(8);
    }

    pub fn with_packed(mut self, sections: Vec<(usize, Packed)>) -> Self {
        for (index, packed) in sections {
            let header = &mut self.headers[self.first_section.unwrap_or(0) + index];
            header.sh_offset.set(LE, packed.offset);
            header.sh_size.set(LE, packed.size);
            if packed.is_compressed {
                header.sh_flags.set(LE, header.sh_flags.get(LE) | elf::SHF_COMPRESSED);
                header.sh_addralign.set(LE, 8);
            }
        }
        self
    }

    pub fn size(&self) -> usize {
        self.bytes.len() + size_of_val(&self.headers[..])
    }

    pub fn append_to(&self, file: &mut Vec<u8>) {
        file.extend_from_slice(&self.bytes);
        file.extend_from_slice(bytes_of_slice(&self.headers));
    }

    pub fn add_header(&mut self, name: &[u8], kind: elf::SectionType, alignment: u64) -> &mut SectionHeader {
        let entry_size = match kind {
            elf::SHT_GNU_VERSYM => 2,
            elf::SHT_HASH | elf::SHT_GROUP => 4,
            elf::SHT_DYNAMIC => 16,
            elf::SHT_SYMTAB | elf::SHT_DYNSYM => size_of::<elf::Sym64<LE>>(),
            elf::SHT_RELA => size_of::<elf::Rela64<LE>>(),
            elf::SHT_INIT_ARRAY | elf::SHT_FINI_ARRAY | elf::SHT_PREINIT_ARRAY => size_of::<u64>(),
            _ => 0,
        };
        let sh_name = U32::new(LE, self.names.len() as u32);
        self.names.extend_from_slice(name);
        self.names.push(0);
        self.headers.push_mut(SectionHeader {
            sh_name,
            sh_type: U32::new(LE, kind),
            sh_flags: U64::default(),
            sh_addr: U64::default(),
            sh_offset: U64::default(),
            sh_size: U64::default(),
            sh_link: U32::default(),
            sh_info: U32::default(),
            sh_addralign: U64::new(LE, alignment),
            sh_entsize: U64::new(LE, entry_size as u64),
        })
    }

    /// Appends the contents of the section whose header was added last.
    pub fn add_contents(&mut self, contents: &[u8]) {
        let last = self.headers.len() - 1;
        let offset = self.align(self.headers[last].sh_addralign.get(LE));
        self.headers[last].sh_offset.set(LE, offset);
        self.headers[last].sh_size.set(LE, contents.len() as u64);
        self.bytes.extend_from_slice(contents);
    }

    fn align(&mut self, alignment: u64) -> u64 {
        let offset = (self.offset + self.bytes.len() as u64).next_multiple_of(alignment);
        self.bytes.resize((offset - self.offset) as usize, 0);
        offset
    }
}

fn entry_address(Link { resolution, collection, layout, options }: Link) -> Result<u64, LinkError> {
    let find = |name: &str| resolution.find(name.as_bytes()).map(Target::Global);
    let is_runtime =
        |&it: &Target| resolution.home(it).is_some_and(|at| resolution.units[at.unit as usize].role == Role::Runtime);
    // With GNU ld, `_start` is special only because the standard script names it.
    let symbol = match options.named_entry() {
        None if options.script.is_whole => find("_start").filter(is_runtime).or(find("start")),
        _ => find(options.entry()),
    };
    match symbol.and_then(|it| layout.locate(resolution, it)).map(|it| it.address).or(options.entry_address()) {
        _ if options.output == Output::Relocatable => Ok(0),
        Some(address) => Ok(address),
        None if options.needs_entry_symbol() => {
            Err(LinkError::new(format!("entry symbol '{}' is not in the program", options.entry())))
        }
        None if options.output == Output::Shared => Ok(0),
        None => Ok(layout.extent(collection, b".text").map_or(0, |it| it.0.address)),
    }
}

/// An output that uses one of GNU's extensions must say so.
fn os_abi(Link { resolution, collection, options, .. }: Link, trailer: &Trailer) -> elf::OsAbi {
    let is_gnu = |global: &Global| match global.definition {
        Definition::Symbol(at) if global.is_preemptible || options.output == Output::Relocatable => {
            resolution.symbol(at).kind == elf::STT_GNU_IFUNC || resolution.symbol(at).binding == elf::STB_GNU_UNIQUE
        }
        _ => false,
    };
    let uses_extensions = !collection.tables.stubs.is_empty()
        || trailer.headers.iter().any(|it| it.sh_flags.get(LE).contains(elf::SHF_GNU_RETAIN))
        || resolution.globals.iter().any(is_gnu);
    if uses_extensions { elf::ELFOSABI_GNU } else { elf::ELFOSABI_NONE }
}

pub(super) fn write_front(link: Link, trailer: &Trailer, file: &mut [u8]) -> Result<(), LinkError> {
    let (Link { layout, options, .. }, entry) = (link, entry_address(link)?);
    let header_size = size_of::<elf::FileHeader64<LE>>();
    let header = elf::FileHeader64 {
        e_ident: elf::Ident {
            magic: elf::ELFMAG,
            class: elf::ELFCLASS64,
            data: elf::ELFDATA2LSB,
            version: elf::EV_CURRENT,
            os_abi: os_abi(link, trailer),
            abi_version: 0,
            padding: [0; 7],
        },
        e_type: U16::new(
            LE,
            match options.output {
                Output::Fixed => elf::ET_EXEC,
                Output::Movable | Output::Shared => elf::ET_DYN,
                Output::Relocatable => elf::ET_REL,
            },
        ),
        e_machine: U16::new(LE, elf::EM_X86_64),
        e_version: U32::new(LE, elf::EV_CURRENT.0.into()),
        e_entry: U64::new(LE, entry),
        e_phoff: U64::new(LE, if layout.segments.is_empty() { 0 } else { header_size as u64 }),
        e_shoff: U64::new(LE, trailer.headers_offset),
        e_flags: U32::default(),
        e_ehsize: U16::new(LE, header_size as u16),
        e_phentsize: U16::new(LE, size_of::<ProgramHeader>() as u16),
        e_phnum: U16::new(LE, layout.segments.len() as u16),
        e_shentsize: U16::new(LE, size_of::<SectionHeader>() as u16),
        e_shnum: U16::new(LE, trailer.headers.len() as u16),
        e_shstrndx: U16::new(LE, elf::SymbolSection::new(trailer.headers.len() as u32 - 1)),
    };
    let mut front = bytes_of(&header).to_vec();
    for segment in &layout.segments {
        front.extend_from_slice(bytes_of(&ProgramHeader {
            p_type: U32::new(LE, segment.kind),
            p_flags: U32::new(LE, segment.permissions),
            p_offset: U64::new(LE, segment.offset),
            p_vaddr: U64::new(LE, segment.address),
            p_paddr: U64::new(LE, segment.load_address),
            p_filesz: U64::new(LE, segment.file_size),
            p_memsz: U64::new(LE, segment.memory_size),
            p_align: U64::new(LE, segment.alignment),
        }));
    }
    file[..front.len()].copy_from_slice(&front);
    Ok(())
}
