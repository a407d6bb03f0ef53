//! Keeps one copy of each string and constant in the sections that allow it (`SHF_MERGE`).
//!
//! Such a section is a list of pieces. It keeps those that no earlier section of its kind has, and so shrinks; a
//! reference to any other goes to the earlier copy. Pieces that stay neighbours are recorded as one run, so a
//! section that loses few pieces has a short list to search, and one that loses none has no list.

use std::collections::hash_map::Entry;
use std::hash::{Hash, Hasher};

use object::elf;
use rustc_hash::FxHashMap;

use super::Liveness;
use super::rules::Rules;
use super::sections::output_name;
use crate::read::Section;
use crate::resolve::{Resolution, SectionRef};
use crate::workers::Workers;
use crate::{Options, Output, Role};

/// Some bytes of an input section, and where they went.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub start: u32,
    pub length: u32,
    pub home: SectionRef,
    /// In what is left of `home`.
    pub offset: u32,
    /// Whether this is the copy that is kept.
    pub is_kept: bool,
}

#[derive(Debug)]
pub(crate) struct Shrunk {
    pub runs: Vec<Run>,
    pub size: u32,
}

/// For each unit, for each of its sections, what is left of it. A unit that loses nothing has an empty list.
#[derive(Debug, Default)]
pub(crate) struct Merges(Vec<Vec<Option<Box<Shrunk>>>>);

impl Merges {
    #[inline]
    pub fn of(&self, at: SectionRef) -> Option<&Shrunk> {
        self.0.get(at.unit as usize)?.get(at.section as usize)?.as_deref()
    }

    /// Where the byte at `offset` went.
    #[inline]
    pub fn follow(&self, at: SectionRef, offset: u64) -> (SectionRef, u64) {
        let Some(Shrunk { runs, .. }) = self.of(at) else { return (at, offset) };
        let run = runs[runs.partition_point(|run| i64::from(run.start) <= offset as i64).saturating_sub(1)];
        (run.home, offset.wrapping_sub(run.start.into()).wrapping_add(run.offset.into()))
    }
}

/// Hashed once, on any thread.
#[derive(PartialEq, Eq)]
struct Piece<'link> {
    hash: u64,
    bytes: &'link [u8],
}

impl Hash for Piece<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.hash);
    }
}

fn is_mergeable(section: &Section) -> bool {
    let (size, entry) = (section.bytes.len() as u64, section.entry_size);
    let keeps_alignment = entry.is_multiple_of(section.alignment)
        || section.flags.contains(elf::SHF_STRINGS) && section.alignment.is_multiple_of(entry);
    section.flags & (elf::SHF_MERGE | elf::SHF_WRITE | elf::SHF_TLS) == elf::SHF_MERGE
        && section.relocation_count() == 0
        && (1..1 << 30).contains(&size)
        && size.is_multiple_of(entry)
        && keeps_alignment
}

/// Each piece starts at the first aligned offset after the one before. `None` if the section is not such a list.
fn split<'link>(section: &'link Section) -> Option<Vec<Piece<'link>>> {
    let (mut rest, entry, mut pieces) = (&section.bytes[..], section.entry_size as usize, Vec::new());
    let is_zero = |bytes: &[u8]| bytes.iter().all(|&byte| byte == 0);
    while !rest.is_empty() {
        let length = match entry {
            _ if !section.flags.contains(elf::SHF_STRINGS) => entry,
            1 => memchr::memchr(0, rest)? + 1,
            _ => (rest.chunks_exact(entry).position(is_zero)? + 1) * entry,
        };
        let (padded, after) = rest.split_at(length.next_multiple_of(section.alignment as usize).min(rest.len()));
        let (bytes, padding) = padded.split_at(length);
        is_zero(padding).then_some(())?;
        pieces.push(Piece { hash: xxhash_rust::xxh3::xxh3_64(bytes), bytes });
        rest = after;
    }
    Some(pieces)
}

pub(super) fn merge(
    resolution: &Resolution,
    live: &Liveness,
    rules: &Rules,
    options: &Options,
    workers: &Workers,
) -> Merges {
    let mut kinds = FxHashMap::<_, Vec<SectionRef>>::default();
    let is_merged =
        |&unit: &u32| resolution.units[unit as usize].role != Role::Runtime && options.output != Output::Relocatable;
    for at in resolution.link_order().into_iter().filter(is_merged).flat_map(|unit| live.sections_of(unit)) {
        let section = resolution.section(at);
        if is_mergeable(section) {
            // Only sections that go to one place may share.
            let name = if options.follows_script() { section.name } else { output_name(section.name) };
            let place = rules.of(at).map(|found| found.rule).ok_or(name);
            let flags = section.flags & (elf::SHF_STRINGS | elf::SHF_ALLOC | elf::SHF_EXECINSTR);
            kinds.entry((place, flags.0, section.entry_size, section.alignment)).or_default().push(at);
        }
    }
    // A compiler repeats no name in one file's debug information.
    let kinds =
        kinds.into_values().filter(|sections| sections.len() > 1 || resolution.section(sections[0]).is_loaded());
    let shrunk = workers.map(kinds.collect(), |sections| {
        merge_kind(resolution, workers.map(sections, |at| (at, split(resolution.section(at)))))
    });
    let mut merges = Merges::default();
    for (at, shrunk) in shrunk.into_iter().flatten() {
        merges.0.resize_with(resolution.units.len(), Vec::new);
        let sections = &mut merges.0[at.unit as usize];
        sections.resize_with(sections.len().max(at.section as usize + 1), || None);
        sections[at.section as usize] = Some(Box::new(shrunk));
    }
    merges
}

fn merge_kind(resolution: &Resolution, sections: Vec<(SectionRef, Option<Vec<Piece>>)>) -> Vec<(SectionRef, Shrunk)> {
    let most = sections.iter().filter_map(|it| it.1.as_ref()).map(Vec::len).max().unwrap_or(0);
    let mut homes = FxHashMap::with_capacity_and_hasher(most + most / 2, Default::default());
    let mut all = Vec::new();
    for (at, pieces) in sections {
        let Some(pieces) = pieces else { continue };
        let alignment = resolution.section(at).alignment as u32;
        let (mut shrunk, mut start) = (Shrunk { runs: Vec::new(), size: 0 }, 0);
        for piece in pieces {
            let length = piece.bytes.len() as u32;
            let ((home, offset), is_kept) = match homes.entry(piece) {
                Entry::Occupied(known) => (*known.get(), false),
                Entry::Vacant(new) => (*new.insert((at, shrunk.size.next_multiple_of(alignment))), true),
            };
            shrunk.size = if is_kept { offset + length } else { shrunk.size };
            match shrunk.runs.last_mut() {
                Some(run) if (run.home, run.is_kept, run.offset + (start - run.start)) == (home, is_kept, offset) => {
                    run.length = start + length - run.start;
                }
                _ => shrunk.runs.push(Run { start, length, home, offset, is_kept }),
            }
            start += length.next_multiple_of(alignment);
        }
        if shrunk.runs.iter().any(|run| !run.is_kept) {
            all.push((at, shrunk));
        }
    }
    all
}
