//! Reads and writes `ar` archives, in the GNU form.
//!
//! An archive is a magic string, then members, each behind a 60-byte text header. Two members are
//! special: `/` is the index from symbol names to member offsets, and `//` holds the names that do
//! not fit in a header. Owners and modes are fixed, so equal members give equal archives.

use std::io::Write;

use object::archive::{MAGIC, THIN_MAGIC};
use object::read::archive::{ArchiveFile, ArchiveMember, ArchiveOffset};

use crate::error::{LinkError, text};
use crate::read::{Object, Place};

const HEADER_SIZE: usize = 60;
const LONGEST_SHORT_NAME: usize = 15;
const LATEST_DATE: u64 = 999_999_999_999;

#[derive(Clone, Copy, Debug)]
pub struct Member<'data> {
    pub name: &'data [u8],
    pub bytes: &'data [u8],
    /// Seconds since 1970, or zero for no date.
    pub date: u64,
}

impl<'data> Member<'data> {
    pub fn undated(name: &'data [u8], bytes: &'data [u8]) -> Self {
        Member { name, bytes, date: 0 }
    }
}

/// One line of an archive's index.
#[derive(Clone, Copy, Debug)]
pub(crate) struct IndexEntry<'data> {
    pub symbol: &'data [u8],
    pub member_offset: u64,
}

/// An archive, read in place. No member is looked at until it is asked for.
pub struct Archive<'data> {
    name: String,
    bytes: &'data [u8],
    file: ArchiveFile<'data>,
}

pub fn is_archive(bytes: &[u8]) -> bool {
    bytes.starts_with(&MAGIC) || bytes.starts_with(&THIN_MAGIC)
}

/// The paths of the members, if `bytes` are a thin archive, which holds nothing else of them.
pub fn thin_members<'data>(name: &str, bytes: &'data [u8]) -> Result<Option<Vec<&'data [u8]>>, LinkError> {
    let paths = || ArchiveFile::parse(bytes)?.members().map(|member| Ok(member?.name())).collect::<object::Result<_>>();
    bytes.starts_with(&THIN_MAGIC).then(paths).transpose().map_err(|error| damaged(name, error))
}

fn damaged(name: &str, error: object::Error) -> LinkError {
    LinkError::in_file(name, format_args!("truncated or damaged archive ({error})"))
}

impl<'data> Archive<'data> {
    pub fn parse(name: &str, bytes: &'data [u8]) -> Result<Self, LinkError> {
        if !is_archive(bytes) {
            return Err(LinkError::in_file(name, "not an archive"));
        }
        let file = ArchiveFile::parse(bytes).map_err(|error| damaged(name, error))?;
        if file.is_thin() {
            return Err(LinkError::in_file(name, "thin archives are not supported; make it without ar's 'T' flag"));
        }
        Ok(Archive { name: name.to_owned(), bytes, file })
    }

    pub fn members(&self) -> Result<Vec<Member<'data>>, LinkError> {
        self.file.members().map(|member| self.open(member)).collect()
    }

    pub(crate) fn member_at(&self, offset: u64) -> Result<Member<'data>, LinkError> {
        self.open(self.file.member(ArchiveOffset(offset)))
    }

    /// The name by which messages know a member: `libm.a(sin.o)`.
    pub(crate) fn name_of(&self, member: Member) -> String {
        format!("{}({})", self.name, text(member.name))
    }

    pub(crate) fn index(&self) -> Result<Vec<IndexEntry<'data>>, LinkError> {
        let damaged = |error| damaged(&self.name, error);
        let Some(symbols) = self.file.symbols().map_err(damaged)? else {
            if self.members()?.iter().any(|member| Object::is_elf(member.bytes)) {
                return Err(LinkError::in_file(&self.name, "the archive has no symbol index")
                    .with_note(format!("add one with 'lathe-ar s {}'", self.name)));
            }
            return Ok(Vec::new());
        };
        let entries = symbols.map(|entry| {
            entry.map(|entry| IndexEntry { symbol: entry.name(), member_offset: entry.offset().0 }).map_err(damaged)
        });
        entries.collect()
    }

    fn open(&self, member: object::Result<ArchiveMember<'data>>) -> Result<Member<'data>, LinkError> {
        let read = |member: ArchiveMember<'data>| {
            Ok(Member { name: member.name(), bytes: member.data(self.bytes)?, date: member.date().unwrap_or(0) })
        };
        member.and_then(read).map_err(|error| damaged(&self.name, error))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Index {
    Write,
    Omit,
}

/// Makes an archive of `members`. Those that are not ELF objects are stored, but not indexed.
pub fn write(members: &[Member], index: Index) -> Result<Vec<u8>, LinkError> {
    let mut long_names = Vec::new();
    let mut header_names = Vec::with_capacity(members.len());
    for member in members {
        if member.name.len() > LONGEST_SHORT_NAME || member.name.contains(&b'/') {
            header_names.push(format!("/{}", long_names.len()).into_bytes());
            long_names.extend_from_slice(member.name);
            long_names.extend_from_slice(b"/\n");
        } else {
            header_names.push([member.name, b"/"].concat());
        }
    }
    long_names.resize(long_names.len().next_multiple_of(2), b'\n');
    let long_names_size = if long_names.is_empty() { 0 } else { stored_size(&long_names) };

    let mut archive = MAGIC.to_vec();
    if index == Index::Write && members.iter().any(|member| Object::is_elf(member.bytes)) {
        append(&mut archive, Member::undated(b"/", &symbol_index(members, long_names_size)?), "0");
    }
    if !long_names.is_empty() {
        append(&mut archive, Member::undated(b"//", &long_names), "");
    }
    for (member, name) in members.iter().zip(&header_names) {
        append(&mut archive, Member { name, ..*member }, "644");
    }
    Ok(archive)
}

/// The index is a count, an offset for each symbol, then the names. Its numbers are big-endian.
fn symbol_index(members: &[Member], long_names_size: usize) -> Result<Vec<u8>, LinkError> {
    let mut names = Vec::new();
    let mut offsets = Vec::new();
    let mut offset = 0;
    for member in members {
        if Object::is_elf(member.bytes) {
            let object = Object::parse(text(member.name).into_owned(), member.bytes)?;
            for symbol in object.globals().iter().filter(|symbol| symbol.place != Place::Undefined) {
                names.extend_from_slice(symbol.name);
                names.push(0);
                offsets.push(offset);
            }
        }
        offset += stored_size(member.bytes);
    }
    names.resize(names.len().next_multiple_of(2), 0);

    let index_size = 4 + 4 * offsets.len() + names.len();
    let first_member = MAGIC.len() + HEADER_SIZE + index_size + long_names_size;
    let mut index = Vec::with_capacity(index_size);
    for number in [offsets.len()].into_iter().chain(offsets.iter().map(|offset| first_member + offset)) {
        let number = u32::try_from(number).map_err(|_| LinkError::new("archives over 4 GiB are not supported"))?;
        index.extend_from_slice(&number.to_be_bytes());
    }
    index.append(&mut names);
    Ok(index)
}

fn stored_size(contents: &[u8]) -> usize {
    HEADER_SIZE + contents.len().next_multiple_of(2)
}

/// The member's name is the one for its header.
fn append(archive: &mut Vec<u8>, Member { name, bytes, date }: Member, mode: &str) {
    let start = archive.len();
    archive.extend_from_slice(name);
    archive.resize(start + LONGEST_SHORT_NAME + 1, b' ');
    // The table of long names has no mode, and no date or owner either.
    let (date, owner) = if mode.is_empty() { (String::new(), "") } else { (date.min(LATEST_DATE).to_string(), "0") };
    writeln!(archive, "{date:<12}{owner:<6}{owner:<6}{mode:<8}{:<10}`", bytes.len()).expect("a vector takes any write");
    archive.extend_from_slice(bytes);
    archive.resize(start + stored_size(bytes), b'\n');
}
