//! Phase 3: decides what the executable holds, and gathers it into output sections.
//!
//! First the live sections are found. Their relocations tell which symbols are missing and which
//! table slots are needed. Then every piece, from an object or made by the linker, becomes a part
//! of an output section.

mod dynamic;
mod frames;
mod liveness;
mod references;
mod sections;
mod tables;

pub(crate) use self::dynamic::IS_EXECUTABLE;
pub use self::dynamic::{Dynamic, DynamicPart, EntryValue, Exposed};
pub use self::frames::{Frames, KeptRecord};
pub use self::liveness::Liveness;
pub(crate) use self::liveness::can_be_output;
pub(crate) use self::sections::is_reversed_array;
pub use self::sections::{Class, OutputSection, Part, Source};
pub use self::tables::{LoadRelocation, Slot, Spot, Tables};
pub use crate::relocation::SlotKind;
use crate::resolve::Resolution;
use crate::workers::Workers;
use crate::{LinkError, Options};

#[derive(Debug)]
pub struct Collection<'data> {
    pub live: Liveness,
    pub frames: Frames,
    pub tables: Tables,
    pub dynamic: Option<Dynamic>,
    /// In the order of their addresses.
    pub sections: Vec<OutputSection<'data>>,
}

pub(crate) fn collect<'data>(
    resolution: &Resolution<'data>,
    options: &Options,
    workers: &Workers,
) -> Result<Collection<'data>, Vec<LinkError>> {
    let live = liveness::mark(resolution, options);
    let frames = frames::keep(resolution, &live);
    let tables = references::scan(resolution, &live, &frames, options, workers)?;
    let (sections, dynamic) = sections::gather(resolution, &live, &frames, &tables, options)?;
    Ok(Collection { live, frames, tables, dynamic, sections })
}
