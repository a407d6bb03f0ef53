//! Reads what a shared library offers and what it needs, from its dynamic symbols.

use object::read::elf::{FileHeader, SectionHeader};
use object::{LittleEndian as LE, elf};

use super::{Fault, require};
use crate::error::LinkError;
use crate::{Input, Role};

#[derive(Debug)]
pub struct SharedLibrary<'data> {
    /// How messages name it.
    pub name: String,
    /// How the dynamic loader is to find it.
    pub soname: Vec<u8>,
    pub symbols: Vec<SharedSymbol<'data>>,
    pub(crate) references: Vec<SharedReference<'data>>,
    pub dependencies: Vec<&'data [u8]>,
    /// The folders in which it looks for those, with colons between.
    pub run_path: &'data [u8],
    /// Whether the output names it. With `--as-needed`, resolution decides that.
    pub is_needed: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct SharedSymbol<'data> {
    pub name: &'data [u8],
    pub version: Option<&'data [u8]>,
    /// Only a reference that names the version gets it.
    pub(crate) is_hidden: bool,
    pub kind: elf::SymbolType,
    pub address: u64,
    pub size: u64,
    pub alignment: u64,
}

/// A name that a library leaves to others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SharedReference<'data> {
    pub name: &'data [u8],
    /// The library can do without it.
    pub is_weak: bool,
}

impl SharedSymbol<'_> {
    pub fn is_function(&self) -> bool {
        matches!(self.kind, elf::STT_FUNC | elf::STT_GNU_IFUNC)
    }
}

impl<'data> SharedLibrary<'data> {
    pub fn is_shared(bytes: &[u8]) -> bool {
        let header = elf::FileHeader64::<LE>::parse(bytes);
        header.is_ok_and(|it| it.endian().is_ok() && it.e_type(LE) == elf::ET_DYN && it.e_machine(LE) == elf::EM_X86_64)
    }

    pub fn parse(input: &Input<'data>) -> Result<Self, LinkError> {
        let file = if input.was_searched_for { input.name.rsplit('/').next().unwrap_or_default() } else { &input.name };
        let (symbols, references, dependencies) = Default::default();
        let (name, is_needed) = (input.name.clone(), input.role != Role::AsNeeded);
        let mut library =
            SharedLibrary { name, soname: file.into(), symbols, references, dependencies, run_path: &[], is_needed };
        library.decode(input.bytes).map_err(|fault| fault.in_file(&input.name, "shared library"))?;
        Ok(library)
    }

    fn decode(&mut self, bytes: &'data [u8]) -> Result<(), Fault> {
        let sections = elf::FileHeader64::<LE>::parse(bytes)?.sections(LE, bytes)?;
        let entries = sections.dynamic_table(LE, bytes)?;
        if entries.is_empty() {
            return Err(Fault::Unsupported("the shared library has no dynamic section"));
        }
        for entry in entries.iter() {
            match entry.tag {
                elf::DT_SONAME => self.soname = entries.string(entry)?.into(),
                elf::DT_RUNPATH | elf::DT_RPATH => self.run_path = entries.string(entry)?,
                elf::DT_NEEDED => self.dependencies.push(entries.string(entry)?),
                elf::DT_FLAGS_1 if entry.val & elf::DF_1_PIE.0 != 0 => {
                    return Err(Fault::Unsupported("an executable cannot be linked as a library"));
                }
                _ => {}
            }
        }
        let (table, versions) =
            (sections.symbols(LE, bytes, elf::SHT_DYNSYM)?, sections.versions(LE, bytes)?.unwrap_or_default());
        for (index, entry) in table.enumerate().filter(|(_, entry)| entry.st_bind() != elf::STB_LOCAL) {
            let (name, address, size) = (table.symbol_name(LE, entry)?, entry.st_value.get(LE), entry.st_size.get(LE));
            if entry.st_shndx.get(LE) == elf::SHN_UNDEF {
                self.references.push(SharedReference { name, is_weak: entry.st_bind() == elf::STB_WEAK });
                continue;
            }
            let number = versions.version_index(LE, index);
            let version = versions.version(number.index())?.map(|version| version.name());
            // A copy of a variable needs no more alignment than its address and its section show.
            let section = table.symbol_section(LE, entry, index)?.and_then(|section| sections.section(section).ok());
            let alignment = 1
                << (address | section.map_or(1, |section| section.sh_addralign(LE).max(1)) | 1 << 12).trailing_zeros();
            require(size < 1 << 46, "a symbol has an impossible size")?;
            self.symbols.push(SharedSymbol {
                name,
                version,
                is_hidden: number.is_hidden(),
                kind: entry.st_type(),
                address,
                size,
                alignment,
            });
        }
        Ok(())
    }
}
