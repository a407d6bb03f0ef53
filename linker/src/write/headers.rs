//! Writes what surrounds the contents: the file and program headers before them, and the symbol
//! table, the section names and the section headers after.

use object::{LittleEndian as LE, U16, U32, U64, bytes_of, bytes_of_slice, elf};

use super::Link;
use super::symbols::SymbolTable;
use crate::resolve::{Definition, Global, Target};
use crate::{LinkError, Options, Output};

type SectionHeader = elf::SectionHeader64<LE>;
type ProgramHeader = elf::ProgramHeader64<LE>;

/// Everything after the last section's contents.
pub(super) struct Trailer {
    pub bytes: Vec<u8>,
    offset: u64,
    names: Vec<u8>,
    headers: Vec<SectionHeader>,
    headers_offset: u64,
}

impl Trailer {
    pub fn new(link: Link, symbols: Option<SymbolTable>) -> Self {
        let offset = link.layout.contents_end;
        let mut trailer =
            Trailer { bytes: Vec::new(), offset, names: Vec::new(), headers: Vec::new(), headers_offset: 0 };
        trailer.add_header(b"", elf::SHT_NULL, 0);
        for (section, placement) in link.collection.sections.iter().zip(&link.layout.sections) {
            let header = trailer.add_header(section.name, section.kind, section.alignment);
            header.sh_flags.set(LE, section.flags);
            header.sh_addr.set(LE, placement.address);
            header.sh_offset.set(LE, placement.offset);
            header.sh_size.set(LE, placement.size);
            if let Some(dynamic) = &link.collection.dynamic {
                let (linked, info): (&[u8], _) = match section.kind {
                    elf::SHT_DYNSYM => (b".dynstr", 1),
                    elf::SHT_DYNAMIC => (b".dynstr", 0),
                    elf::SHT_GNU_VERNEED => (b".dynstr", dynamic.version_counts[0]),
                    elf::SHT_GNU_VERDEF => (b".dynstr", dynamic.version_counts[1]),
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
        if let Some(symbols) = symbols {
            let names_index = trailer.headers.len() as u32 + 1;
            let header = trailer.add_header(b".symtab", elf::SHT_SYMTAB, 8);
            header.sh_link.set(LE, names_index);
            header.sh_info.set(LE, symbols.first_global as u32);
            trailer.add_contents(bytes_of_slice(&symbols.entries));
            trailer.add_header(b".strtab", elf::SHT_STRTAB, 1);
            trailer.add_contents(&symbols.names);
        }
        trailer.add_header(b".shstrtab", elf::SHT_STRTAB, 1);
        let names = std::mem::take(&mut trailer.names);
        trailer.add_contents(&names);
        trailer.headers_offset = trailer.align(8);
        trailer.bytes.extend_from_slice(bytes_of_slice(&trailer.headers));
        trailer
    }

    fn add_header(&mut self, name: &[u8], kind: elf::SectionType, alignment: u64) -> &mut SectionHeader {
        let entry_size = match kind {
            elf::SHT_GNU_VERSYM => 2,
            elf::SHT_HASH => 4,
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
    fn add_contents(&mut self, contents: &[u8]) {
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

pub(super) fn write_front(link: Link, trailer: &Trailer, options: &Options, file: &mut [u8]) -> Result<(), LinkError> {
    let Link { resolution, collection, layout } = link;
    let entry =
        resolution.find(options.entry().as_bytes()).and_then(|id| layout.locate(resolution, Target::Global(id)));
    let entry = entry.map(|it| it.address).or((options.output == Output::Shared).then_some(0));
    let entry =
        entry.ok_or_else(|| LinkError::new(format!("entry symbol '{}' is not in the program", options.entry())))?;
    let is_gnu = |global: &Global| match global.definition {
        Definition::Symbol(at) if global.is_preemptible => resolution.symbol(at).kind == elf::STT_GNU_IFUNC,
        _ => false,
    };
    let header_size = size_of::<elf::FileHeader64<LE>>();
    let header = elf::FileHeader64 {
        e_ident: elf::Ident {
            magic: elf::ELFMAG,
            class: elf::ELFCLASS64,
            data: elf::ELFDATA2LSB,
            version: elf::EV_CURRENT,
            os_abi: if collection.tables.stubs.is_empty() && !resolution.globals.iter().any(is_gnu) {
                elf::ELFOSABI_NONE
            } else {
                elf::ELFOSABI_GNU
            },
            abi_version: 0,
            padding: [0; 7],
        },
        e_type: U16::new(LE, if options.output == Output::Fixed { elf::ET_EXEC } else { elf::ET_DYN }),
        e_machine: U16::new(LE, elf::EM_X86_64),
        e_version: U32::new(LE, elf::EV_CURRENT.0.into()),
        e_entry: U64::new(LE, entry),
        e_phoff: U64::new(LE, header_size as u64),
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
            p_paddr: U64::new(LE, segment.address),
            p_filesz: U64::new(LE, segment.file_size),
            p_memsz: U64::new(LE, segment.memory_size),
            p_align: U64::new(LE, segment.alignment),
        }));
    }
    file[..front.len()].copy_from_slice(&front);
    Ok(())
}
