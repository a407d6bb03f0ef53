//! Builds the executable's `.eh_frame`: the descriptions of live functions, and one copy of each
//! common record that they use.

use rustc_hash::FxHashMap;

use super::{Liveness, Rules};
use crate::read::{FrameKind, FrameRecord};
use crate::resolve::{Resolution, SectionRef};

#[derive(Debug, Default)]
pub(crate) struct Frames {
    pub records: Vec<KeptRecord>,
    /// Where each unit's records start. Start-up code may have a label there.
    pub unit_offsets: Vec<u64>,
    /// Without the terminator.
    pub size: u64,
    /// Whether an input has a terminator, as the last of the start-up files does.
    pub(crate) is_ended_by_input: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct KeptRecord {
    pub section: SectionRef,
    pub record: FrameRecord,
    pub offset: u64,
    /// For a description, the offset of its common record.
    pub common_offset: Option<u64>,
}

impl Frames {
    pub fn descriptions(&self) -> impl Iterator<Item = &KeptRecord> {
        self.records.iter().filter(|kept| kept.common_offset.is_some())
    }

    fn push(&mut self, unit: u32, record: &FrameRecord, common_offset: Option<u64>) -> u64 {
        let offset = self.size;
        self.size += record.bytes.len() as u64;
        let section = SectionRef { unit, section: record.section };
        self.records.push(KeptRecord { section, record: record.clone(), offset, common_offset });
        offset
    }
}

/// Common records with no relocations are interchangeable when their bytes are equal.
#[derive(PartialEq, Eq, Hash)]
enum CommonKey<'data> {
    Bytes(&'data [u8]),
    Own { unit: u32, record: usize },
}

pub(super) fn keep(resolution: &Resolution, live: &Liveness, rules: &Rules) -> Frames {
    let mut frames = Frames { unit_offsets: vec![0; resolution.units.len()], ..Frames::default() };
    let mut commons = FxHashMap::default();
    for unit in resolution.link_order() {
        frames.unit_offsets[unit as usize] = frames.size;
        let object = resolution.object(unit);
        let is_kept = |section| !rules.discards(SectionRef { unit, section });
        let records_end = object.frames.last().map_or(0, |record| record.bytes.end);
        let mut sections = object.sections.iter().zip(0..);
        frames.is_ended_by_input |=
            sections.any(|(it, number)| it.holds_frames() && it.bytes.len() > records_end && is_kept(number));
        for record in object.frames.iter().filter(|record| live.needs(unit, record) && is_kept(record.section)) {
            let FrameKind::Description { common: index, .. } = record.kind else { continue };
            let common = &object.frames[index];
            let key = if common.relocations.is_empty() {
                CommonKey::Bytes(&object.sections[common.section as usize].bytes[common.bytes.clone()])
            } else {
                CommonKey::Own { unit, record: index }
            };
            let common_offset = *commons.entry(key).or_insert_with(|| frames.push(unit, common, None));
            frames.push(unit, record, Some(common_offset));
        }
    }
    frames
}
