//! Decodes one relocatable ELF object: its sections and symbols, and then the relocations, groups and frame records
//! that refer to those.

use std::borrow::Cow;
use std::ops::Range;

use object::read::elf::{FileHeader, SectionHeader, SectionTable, SymbolTable};
use object::{LittleEndian as LE, elf};

use super::frames::{self, FrameRecord};
use super::{Fault, require};
use crate::error::{LinkError, text};

type Header = elf::FileHeader64<LE>;

/// Nothing real comes near these. They keep the sums of layout far from overflow.
const LARGEST_SIZE: u64 = 1 << 46;
const LARGEST_ALIGNMENT: u64 = 1 << 30;

#[derive(Debug)]
pub struct Object<'data> {
    pub name: String,
    pub bytes: &'data [u8],
    /// Indexed as in the file.
    pub sections: Vec<Section<'data>>,
    /// Indexed as in the file: the local symbols, then from `first_global` on the others.
    pub symbols: Vec<Symbol<'data>>,
    pub first_global: usize,
    pub(crate) groups: Vec<Group<'data>>,
    pub(crate) frames: Vec<FrameRecord>,
}

#[derive(Debug)]
pub struct Section<'data> {
    pub name: &'data [u8],
    pub kind: elf::SectionType,
    pub flags: elf::SectionFlags,
    pub alignment: u64,
    pub size: u64,
    pub(crate) entry_size: u64,
    /// Empty for a section that takes no room in the file. Owned if it was compressed there.
    pub bytes: Cow<'data, [u8]>,
    relocations: &'data [elf::Rela64<LE>],
}

#[derive(Clone, Copy, Debug)]
pub struct Relocation {
    pub offset: u64,
    pub kind: elf::RelocationType,
    pub symbol: u32,
    pub addend: i64,
}

#[derive(Clone, Copy, Debug)]
pub struct Symbol<'data> {
    pub name: &'data [u8],
    pub binding: elf::SymbolBind,
    pub kind: elf::SymbolType,
    pub visibility: elf::SymbolVisibility,
    pub place: Place,
    /// An offset in the section; for a common symbol, the alignment.
    pub value: u64,
    pub size: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Undefined,
    Absolute,
    Common,
    Section(u32),
}

/// A COMDAT group: of all the groups with one signature, the link keeps the first.
#[derive(Debug)]
pub(crate) struct Group<'data> {
    pub signature: &'data [u8],
    pub sections: Vec<u32>,
}

impl Symbol<'_> {
    /// Whether a local symbol is one that only the assembler and the linker have a use for.
    pub(crate) fn is_internal(&self) -> bool {
        self.name.is_empty() || self.kind == elf::STT_SECTION || self.name.starts_with(b".L")
    }
}

impl Section<'_> {
    pub(crate) fn relocation_count(&self) -> usize {
        self.relocations.len()
    }

    pub fn relocations(&self) -> impl Iterator<Item = Relocation> {
        self.relocations_in(0..self.relocations.len())
    }

    pub fn relocations_in(&self, range: Range<usize>) -> impl Iterator<Item = Relocation> {
        self.relocations[range].iter().map(|entry| Relocation {
            offset: entry.r_offset.get(LE),
            kind: entry.r_type(LE, false),
            symbol: entry.r_sym(LE, false),
            addend: entry.r_addend.get(LE),
        })
    }

    fn expand(&mut self) -> Result<(), Fault> {
        let damaged = || Fault::Damaged("a compressed section cannot be expanded".into());
        let (header, packed) =
            object::from_bytes::<elf::CompressionHeader64<LE>>(&self.bytes).map_err(|()| damaged())?;
        if header.ch_type.get(LE) != elf::ELFCOMPRESS_ZLIB {
            return Err(Fault::Unsupported("a section is compressed, and not with zlib; compile with -gz=zlib"));
        }
        (self.size, self.alignment) = (header.ch_size.get(LE), header.ch_addralign.get(LE).max(1));
        let bytes = miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(packed, self.size as usize);
        self.bytes = bytes.ok().filter(|it| it.len() as u64 == self.size).ok_or_else(damaged)?.into();
        self.flags.0 &= !elf::SHF_COMPRESSED.0;
        Ok(())
    }

    pub fn is_loaded(&self) -> bool {
        self.flags.contains(elf::SHF_ALLOC)
    }

    pub fn holds_frames(&self) -> bool {
        self.name == b".eh_frame" && self.is_loaded()
    }
}

impl<'data> Object<'data> {
    pub(crate) fn is_elf(bytes: &[u8]) -> bool {
        bytes.starts_with(&elf::ELFMAG)
    }

    /// Whether `bytes` claim to be an object that can be linked, rather than an executable.
    pub fn is_relocatable(bytes: &[u8]) -> bool {
        read_header(bytes).is_ok()
    }

    pub fn parse(name: String, bytes: &'data [u8]) -> Result<Self, LinkError> {
        let (sections, symbols, groups, frames) = Default::default();
        let mut object = Object { name, bytes, sections, symbols, first_global: 0, groups, frames };
        object.decode(bytes).map_err(|fault| fault.in_file(&object.name, "object file"))?;
        Ok(object)
    }

    pub(crate) fn globals(&self) -> &[Symbol<'data>] {
        &self.symbols[self.first_global..]
    }

    /// Words for a place in this object: `main.o, in function 'parse' (.text+0x1c)`.
    pub(crate) fn describe_place(&self, section: u32, offset: u64) -> String {
        let position = format!("{}+{offset:#x}", text(self.sections[section as usize].name));
        let holder = self.symbols.iter().find(|symbol| {
            symbol.place == Place::Section(section)
                && offset.checked_sub(symbol.value).is_some_and(|at| at < symbol.size)
        });
        match holder {
            Some(symbol) if symbol.kind == elf::STT_FUNC => {
                format!("{}, in function '{}' ({position})", self.name, text(symbol.name))
            }
            Some(symbol) => format!("{}, in '{}' ({position})", self.name, text(symbol.name)),
            None => format!("{} ({position})", self.name),
        }
    }

    fn decode(&mut self, bytes: &'data [u8]) -> Result<(), Fault> {
        let table = read_header(bytes)?.sections(LE, bytes)?;
        self.read_sections(&table, bytes)?;
        self.read_symbols(&table.symbols(LE, bytes, elf::SHT_SYMTAB)?)?;
        for header in table.iter() {
            match header.sh_type(LE) {
                elf::SHT_RELA => self.attach_relocations(header, bytes)?,
                elf::SHT_REL => return Err(Fault::Unsupported("relocations without addends are not supported")),
                elf::SHT_GROUP => self.read_group(header, bytes)?,
                _ => {}
            }
        }
        self.frames = frames::split(self)?;
        Ok(())
    }

    fn read_sections(&mut self, table: &SectionTable<'data, Header>, bytes: &'data [u8]) -> Result<(), Fault> {
        self.sections.reserve_exact(table.len());
        for header in table.iter() {
            let kind = header.sh_type(LE);
            let mut section = Section {
                name: table.section_name(LE, header)?,
                kind,
                flags: header.sh_flags(LE),
                alignment: header.sh_addralign(LE).max(1),
                size: header.sh_size(LE),
                entry_size: header.sh_entsize(LE),
                bytes: Cow::Borrowed(if kind == elf::SHT_NULL { &[] } else { header.data(LE, bytes)? }),
                relocations: &[],
            };
            if section.flags.contains(elf::SHF_COMPRESSED) {
                section.expand()?;
            }
            require(is_sane(section.size, section.alignment), "a section has an impossible size or alignment")?;
            self.sections.push(section);
        }
        Ok(())
    }

    fn read_symbols(&mut self, table: &SymbolTable<'data, Header>) -> Result<(), Fault> {
        self.symbols.reserve_exact(table.len());
        for (index, entry) in table.enumerate() {
            let place = match entry.st_shndx.get(LE) {
                elf::SHN_UNDEF => Place::Undefined,
                elf::SHN_ABS => Place::Absolute,
                elf::SHN_COMMON => Place::Common,
                _ => match table.symbol_section(LE, entry, index)? {
                    Some(section) if section.0 < self.sections.len() => Place::Section(section.0 as u32),
                    _ => return Err(Fault::Damaged("a symbol is in a section that does not exist".to_owned())),
                },
            };
            let mut symbol = Symbol {
                name: table.symbol_name(LE, entry)?,
                binding: entry.st_bind(),
                kind: entry.st_type(),
                visibility: entry.st_visibility(),
                place,
                value: entry.st_value.get(LE),
                size: entry.st_size.get(LE),
            };
            match place {
                Place::Section(section) if symbol.kind == elf::STT_SECTION => {
                    symbol.name = self.sections[section as usize].name;
                }
                Place::Common if symbol.name == b"__gnu_lto_slim" => {
                    return Err(Fault::Unsupported("holds only gcc's link-time bytecode; compile it without -flto"));
                }
                Place::Common => require(
                    is_sane(symbol.size, symbol.value.max(1)) && symbol.binding != elf::STB_LOCAL,
                    "a common symbol has an impossible size, alignment or binding",
                )?,
                _ => {}
            }
            if symbol.binding == elf::STB_LOCAL {
                require(self.first_global == index.0, "a local symbol follows a global one")?;
                self.first_global += 1;
            }
            self.symbols.push(symbol);
        }
        Ok(())
    }

    fn attach_relocations(&mut self, header: &elf::SectionHeader64<LE>, bytes: &'data [u8]) -> Result<(), Fault> {
        let relocations: &[elf::Rela64<LE>] = header.data_as_array(LE, bytes)?;
        let target = header.sh_info(LE) as usize;
        require(target < self.sections.len(), "relocations apply to a section that does not exist")?;
        let known = |entry: &elf::Rela64<LE>| (entry.r_sym(LE, false) as usize) < self.symbols.len();
        require(relocations.iter().all(known), "a relocation names a symbol that does not exist")?;
        self.sections[target].relocations = relocations;
        Ok(())
    }

    fn read_group(&mut self, header: &elf::SectionHeader64<LE>, bytes: &'data [u8]) -> Result<(), Fault> {
        let Some((flags, members)) = header.group(LE, bytes)? else { return Ok(()) };
        let sections: Vec<u32> = members.iter().map(|member| member.get(LE)).collect();
        let signature = header.sh_info(LE) as usize;
        let known = signature < self.symbols.len() && sections.iter().all(|&at| (at as usize) < self.sections.len());
        require(known, "a section group names something that does not exist")?;
        if flags.contains(elf::GRP_COMDAT) {
            self.groups.push(Group { signature: self.symbols[signature].name, sections });
        }
        Ok(())
    }
}

fn is_sane(size: u64, alignment: u64) -> bool {
    size <= LARGEST_SIZE && alignment.is_power_of_two() && alignment <= LARGEST_ALIGNMENT
}

fn read_header(bytes: &[u8]) -> Result<&Header, Fault> {
    if !Object::is_elf(bytes) {
        return Err(Fault::Unsupported(match bytes {
            [] => "the file is empty",
            [b'B', b'C', 0xc0, 0xde, ..] => "holds only LLVM bitcode; compile it without -flto",
            _ => "not an ELF object or an archive",
        }));
    }
    if bytes.get(4) == Some(&elf::ELFCLASS32.0) {
        return Err(Fault::Unsupported("a 32-bit object cannot be linked into an x86-64 program"));
    }
    let header = Header::parse(bytes)?;
    if header.endian().is_err() || header.e_machine(LE) != elf::EM_X86_64 {
        return Err(Fault::Unsupported("the object is for another processor than x86-64"));
    }
    match header.e_type(LE) {
        elf::ET_REL => Ok(header),
        _ => Err(Fault::Unsupported("not a relocatable object (is it an executable?)")),
    }
}
