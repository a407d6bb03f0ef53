//! Splits `.eh_frame` into its records.
//!
//! The section is a list of length-prefixed records. A frame description (FDE) tells how to unwind
//! one function, and points back at common information (CIE) that many share. The linker keeps a
//! description only if it keeps the function, so it must know where each starts and what it is for.

use std::ops::Range;

use super::{Fault, Object, Place, require};

#[derive(Clone, Debug)]
pub(crate) struct FrameRecord {
    /// The `.eh_frame` section that holds the record.
    pub section: u32,
    pub bytes: Range<usize>,
    /// Which of the section's relocations fall in the record.
    pub relocations: Range<usize>,
    pub kind: FrameKind,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum FrameKind {
    Common,
    /// `common` indexes the object's records. `code` is the section that is described.
    Description {
        common: usize,
        code: Option<u32>,
    },
}

pub(super) fn split(object: &Object) -> Result<Vec<FrameRecord>, Fault> {
    let mut records = Vec::new();
    for (index, section) in object.sections.iter().enumerate() {
        if section.holds_frames() {
            split_section(object, index as u32, &mut records)?;
        }
    }
    Ok(records)
}

fn split_section(object: &Object, index: u32, records: &mut Vec<FrameRecord>) -> Result<(), Fault> {
    let damaged = || Fault::Damaged("a record of .eh_frame is out of bounds".to_owned());
    let section = &object.sections[index as usize];
    let word = |at: usize| {
        let bytes = section.bytes.get(at..).and_then(|rest| rest.first_chunk());
        bytes.map(|bytes| u32::from_le_bytes(*bytes) as usize).ok_or_else(damaged)
    };
    require(section.relocations().is_sorted_by_key(|entry| entry.offset), "relocations of .eh_frame are out of order")?;

    let first_record = records.len();
    let mut relocations = section.relocations().peekable();
    let mut used = 0;
    let mut start = 0;
    while start < section.bytes.len() {
        let length = word(start)?;
        let end = start + 4 + length;
        if end > section.bytes.len() || (1..4).contains(&length) {
            return Err(damaged());
        }
        let function = relocations.peek().filter(|entry| length > 4 && entry.offset == start as u64 + 8).copied();
        let first_relocation = used;
        while relocations.next_if(|entry| entry.offset < end as u64).is_some() {
            used += 1;
        }
        // A record of length zero ends the list. The linker writes one of its own, after all others.
        if length != 0 {
            let kind = match word(start + 4)? {
                0 => FrameKind::Common,
                distance => {
                    let common_start = (start + 4).checked_sub(distance).ok_or_else(damaged)?;
                    let found =
                        records[first_record..].binary_search_by_key(&common_start, |record| record.bytes.start);
                    let common = first_record + found.map_err(|_| damaged())?;
                    require(matches!(records[common].kind, FrameKind::Common), "a frame description has no CIE")?;
                    let code = function.and_then(|entry| match object.symbols[entry.symbol as usize].place {
                        Place::Section(code) => Some(code),
                        _ => None,
                    });
                    FrameKind::Description { common, code }
                }
            };
            records.push(FrameRecord { section: index, bytes: start..end, relocations: first_relocation..used, kind });
        }
        start = end;
    }
    Ok(())
}
