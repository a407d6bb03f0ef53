//! Reads from an executable the little that loading needs: its file header and program headers.

use std::ffi::OsStr;
use std::ops::Range;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use goblin::container::{Container, Ctx, Endian};
use goblin::elf::program_header::{PF_R, PF_W, PT_GNU_STACK, PT_INTERP, PT_LOAD};
use goblin::elf::{Elf, ProgramHeader, header};

use crate::memory::{PAGE_SIZE, Permissions};

pub(crate) const PROGRAM_HEADER_SIZE: u16 = 56;
/// The end of a Linux process's address space.
const ADDRESS_LIMIT: u64 = 1 << 47;

pub(crate) struct Image<'file> {
    /// In ascending order, and never empty.
    pub segments: Vec<Segment<'file>>,
    pub position_independent: bool,
    pub entry: u64,
    pub headers_address: u64,
    pub header_count: u64,
    pub interpreter: Option<&'file Path>,
    pub stack_permissions: Permissions,
}

pub(crate) struct Segment<'file> {
    pub address: u64,
    /// At least the length of `contents`. The rest is zeros.
    pub size: u64,
    pub alignment: u64,
    pub offset: u64,
    pub contents: &'file [u8],
    pub permissions: Permissions,
}

fn damaged(how: impl std::fmt::Display) -> String {
    format!("truncated or damaged executable ({how})")
}

impl<'file> Image<'file> {
    pub fn parse(bytes: &'file [u8]) -> Result<Self, String> {
        let header = parse_header(bytes)?;
        let context = Ctx::new(Container::Big, Endian::Little);
        let table = ProgramHeader::parse(bytes, header.e_phoff as usize, header.e_phnum.into(), context)
            .map_err(|_| damaged("the program headers lie beyond the end of the file"))?;
        let mut image = Image {
            segments: Vec::new(),
            position_independent: header.e_type == header::ET_DYN,
            entry: header.e_entry,
            headers_address: 0,
            header_count: header.e_phnum.into(),
            interpreter: None,
            stack_permissions: Permissions(PF_R | PF_W),
        };
        for entry in &table {
            match entry.p_type {
                PT_LOAD if entry.p_memsz != 0 => {
                    image.segments.push(Segment::parse(entry, bytes)?);
                    if let Some(within) = header.e_phoff.checked_sub(entry.p_offset).filter(|&at| at < entry.p_filesz) {
                        image.headers_address = entry.p_vaddr + within;
                    }
                }
                PT_INTERP => {
                    let name = contents(entry, bytes)?.split(|&byte| byte == 0).next().unwrap_or_default();
                    image.interpreter = Some(Path::new(OsStr::from_bytes(name)));
                }
                PT_GNU_STACK => image.stack_permissions.0 |= entry.p_flags,
                _ => {}
            }
        }
        image.segments.sort_by_key(|segment| segment.address);
        let holds_entry = |segment: &Segment| {
            segment.permissions.executable() && (segment.address..segment.address + segment.size).contains(&image.entry)
        };
        if !image.segments.iter().any(holds_entry) {
            return Err(format!("the entry point {:#x} is not in the program's code", image.entry));
        }
        Ok(image)
    }

    /// What the base of a position-independent image must be a multiple of.
    pub fn alignment(&self) -> u64 {
        self.segments.iter().map(|segment| segment.alignment).fold(PAGE_SIZE, u64::max)
    }
}

impl<'file> Segment<'file> {
    /// The pages that it touches when it is moved by `bias`.
    pub fn pages(&self, bias: u64) -> Range<u64> {
        let address = self.address.wrapping_add(bias);
        address - address % PAGE_SIZE..(address + self.size).next_multiple_of(PAGE_SIZE)
    }

    fn parse(entry: &ProgramHeader, bytes: &'file [u8]) -> Result<Self, String> {
        if entry.p_filesz > entry.p_memsz || entry.p_vaddr.saturating_add(entry.p_memsz) > ADDRESS_LIMIT {
            return Err(damaged("a segment has an impossible address or size"));
        }
        Ok(Segment {
            address: entry.p_vaddr,
            size: entry.p_memsz,
            alignment: if entry.p_align.is_power_of_two() && entry.p_align < ADDRESS_LIMIT { entry.p_align } else { 1 },
            offset: entry.p_offset,
            contents: contents(entry, bytes)?,
            permissions: Permissions(entry.p_flags),
        })
    }
}

fn parse_header(bytes: &[u8]) -> Result<header::Header, String> {
    if !bytes.starts_with(header::ELFMAG) {
        return Err("not an ELF executable".to_owned());
    }
    let header = Elf::parse_header(bytes).map_err(|_| damaged("the file header cannot be read"))?;
    if header.e_machine != header::EM_X86_64 || header.e_ident[header::EI_CLASS] != header::ELFCLASS64 {
        return Err("not an x86-64 executable".to_owned());
    }
    if !matches!(header.e_type, header::ET_EXEC | header::ET_DYN) {
        return Err("an ELF file, but not an executable".to_owned());
    }
    if header.e_phentsize != PROGRAM_HEADER_SIZE {
        return Err(damaged("the program headers have the wrong size"));
    }
    Ok(header)
}

fn contents<'file>(entry: &ProgramHeader, bytes: &'file [u8]) -> Result<&'file [u8], String> {
    if entry.p_filesz == 0 {
        return Ok(&[]);
    }
    let found = bytes.get(entry.p_offset as usize..).and_then(|rest| rest.get(..entry.p_filesz as usize));
    found.ok_or_else(|| damaged("a segment lies beyond the end of the file"))
}
