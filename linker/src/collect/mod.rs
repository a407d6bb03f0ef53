//! Phase 3: decides what the executable holds, and gathers it into output sections.
//!
//! First the live sections are found. Their relocations tell which symbols are missing and which
//! table slots are needed. Then every piece, from an object or made by the linker, becomes a part
//! of an output section.

mod frames;
mod liveness;
mod references;
mod sections;

pub use self::frames::{Frames, KeptRecord};
pub use self::liveness::Liveness;
pub(crate) use self::liveness::can_be_output;
pub use self::references::{Slot, Tables};
pub(crate) use self::sections::is_reversed_array;
pub use self::sections::{Class, OutputSection, Part, Source};
pub use crate::relocation::SlotKind;
use crate::resolve::Resolution;
use crate::workers::Workers;
use crate::{LinkError, Options};

#[derive(Debug)]
pub struct Collection<'data> {
    pub live: Liveness,
    pub frames: Frames,
    pub tables: Tables,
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
    let sections = sections::gather(resolution, &live, &frames, &tables, options)?;
    Ok(Collection { live, frames, tables, sections })
}
