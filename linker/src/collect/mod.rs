//! Phase 3: decides what the executable holds, and gathers it into output sections.
//!
//! First the live sections are found. Their relocations tell which symbols are missing and which
//! table slots are needed. Then every piece, from an object or made by the linker, becomes a part
//! of an output section: the one that its name suggests, or the one that a script chooses.

mod arrangement;
mod dynamic;
mod frames;
mod liveness;
mod merging;
mod references;
mod rules;
mod sections;
mod tables;

use std::sync::Arc;

pub(crate) use self::arrangement::{Planned, Step};
pub use self::dynamic::DynamicPart;
pub(crate) use self::dynamic::{Dynamic, EntryValue, Exposed};
pub(crate) use self::frames::{Frames, KeptRecord};
pub(crate) use self::liveness::{Liveness, can_be_output};
pub(crate) use self::merging::Merges;
use self::rules::Rules;
pub(crate) use self::sections::{Class, Part, is_reversed_array};
pub use self::sections::{OutputSection, Source};
pub(crate) use self::tables::{LoadRelocation, Slot, Spot, Tables};
pub(crate) use crate::relocation::SlotKind;
use crate::resolve::Resolution;
use crate::workers::Workers;
use crate::{LinkError, Options, Output};

#[derive(Debug)]
pub struct Collection<'data> {
    pub(crate) live: Liveness,
    pub(crate) frames: Frames,
    pub(crate) tables: Tables,
    pub(crate) dynamic: Option<Dynamic>,
    /// In the order of their addresses, or of the script.
    pub sections: Vec<OutputSection<'data>>,
    pub(crate) merges: Arc<Merges>,
    pub(crate) rules: Rules<'data>,
    /// Empty if the link follows no script.
    pub(crate) steps: Vec<Step<'data>>,
    /// The parts that the linker makes, by their usual names. A script may put them in sections of other names.
    pub(crate) made: Vec<(&'data [u8], Source)>,
}

pub(crate) fn collect<'data>(
    resolution: &Resolution<'data>,
    options: &'data Options,
    workers: &Workers,
) -> Result<Collection<'data>, Vec<LinkError>> {
    let rules = Rules::new(resolution, options)?;
    let live = liveness::mark(resolution, &rules, options);
    let frames = frames::keep(resolution, &live, &rules);
    let tables = match options.output {
        Output::Relocatable => Tables::default(),
        _ => references::scan(resolution, &live, &rules, &frames, options, workers)?,
    };
    let merges = Arc::new(merging::merge(resolution, &live, &rules, options, workers));
    let (gathered, dynamic) = sections::gather(resolution, &live, &merges, &frames, &tables, options);
    let parts = gathered.iter().flat_map(|section| section.parts.iter().map(|part| (section.name, part.source)));
    let made = parts.filter(|it| !matches!(it.1, Source::Section(_) | Source::Common(_) | Source::Copy(_))).collect();
    let (sections, steps) = match options.follows_script() {
        true => arrangement::arrange(resolution, &rules, &frames, &gathered, options)?,
        false => (gathered, Vec::new()),
    };
    // Three more sections hold the symbols and the names.
    if sections.len() + 4 >= usize::from(object::elf::SHN_LORESERVE) {
        return Err(LinkError::new(format!("too many output sections ({})", sections.len())).into());
    }
    Ok(Collection { live, frames, tables, dynamic, sections, merges, rules, steps, made })
}
