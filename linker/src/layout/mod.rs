//! Phase 4: gives every section, part and symbol an address and a place in the file.
//!
//! A link with no script is laid out by `plain`. One that has a script is laid out by `scripted`, which works out
//! expressions with `values` and then calls on `segments`. Either way, `locations` then finds where each input
//! section and symbol went.

mod locations;
mod plain;
mod scripted;
mod segments;
mod values;

use std::ops::Range;
use std::sync::Arc;

use object::{LittleEndian as LE, elf};

use crate::collect::{Collection, Merges, OutputSection, Source};
use crate::error::{LinkError, text};
use crate::resolve::Resolution;
use crate::{Options, Output};

const IMAGE_BASE: u64 = 0x40_0000;
const FILE_HEADER_SIZE: u64 = size_of::<elf::FileHeader64<LE>>() as u64;
const PROGRAM_HEADER_SIZE: u64 = size_of::<elf::ProgramHeader64<LE>>() as u64;
/// The end of a Linux process's address space.
const ADDRESS_LIMIT: u64 = 1 << 47;

#[derive(Debug)]
pub struct Layout {
    /// One for each output section of the collection.
    pub(crate) sections: Vec<Placement>,
    pub(crate) segments: Vec<Segment>,
    /// For each unit, for each of its sections, where it went.
    inputs: Vec<Vec<Option<Location>>>,
    globals: Vec<Option<Location>>,
    /// Of the variables that come from shared libraries.
    pub(crate) copies: Vec<Location>,
    pub(crate) tables: TableAddresses,
    merges: Arc<Merges>,
    /// Where the parts are that the linker makes, and their sizes.
    made: Vec<(Source, Location, u64)>,
    /// The values of the script's `BYTE` statements and their like.
    pub(crate) data: Vec<u64>,
    /// For each of the script's regions, its addresses and the first that is free.
    pub(crate) regions: Vec<(Range<u64>, u64)>,
    image_base: u64,
    has_relro: bool,
    /// The image of each thread's variables. The thread pointer corresponds to its end.
    pub(crate) thread_block: Range<u64>,
    /// The end of the last section's contents in the file.
    pub(crate) contents_end: u64,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Placement {
    pub address: u64,
    /// Where a boot loader or a ROM has it, until start-up code copies it.
    pub load_address: u64,
    pub alignment: u64,
    pub offset: u64,
    pub size: u64,
    /// Where each part starts within the section.
    pub part_offsets: Vec<u64>,
    /// The patterns that fill the gaps, each from an offset on.
    pub(crate) fills: Vec<(u64, Vec<u8>)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub kind: elf::ProgramType,
    pub permissions: elf::ProgramFlags,
    pub address: u64,
    pub load_address: u64,
    pub offset: u64,
    pub file_size: u64,
    pub memory_size: u64,
    pub alignment: u64,
}

/// Where something ended up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location {
    pub address: u64,
    /// The index of the output section, unless the value is absolute.
    pub section: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct TableAddresses {
    pub slots: u64,
    pub stubs: u64,
    pub calls: u64,
    pub frames: u64,
}

pub(crate) fn lay_out(
    resolution: &Resolution,
    collection: &Collection,
    options: &Options,
) -> Result<Layout, Vec<LinkError>> {
    let usual_base = if options.output == Output::Fixed { IMAGE_BASE.next_multiple_of(options.page_size()) } else { 0 };
    let image_base = options.segment_start("text-segment").unwrap_or(usual_base);
    if !image_base.is_multiple_of(options.page_size()) && !options.follows_script() {
        return Err(LinkError::new(format!(
            "the output cannot start at {image_base:#x}, which is not the start of a page"
        ))
        .into());
    }
    let mut layout = Layout {
        image_base,
        has_relro: options.relro.unwrap_or(resolution.is_dynamic),
        copies: vec![Location { address: 0, section: None }; collection.tables.copies.len()],
        merges: collection.merges.clone(),
        made: Vec::new(),
        data: Vec::new(),
        regions: Vec::new(),
        sections: collection.sections.iter().map(measure).collect::<Result<_, _>>()?,
        segments: Vec::new(),
        inputs: resolution.units.iter().map(|unit| vec![None; unit.object.sections.len()]).collect(),
        globals: vec![None; resolution.globals.len()],
        tables: TableAddresses { slots: image_base, ..TableAddresses::default() },
        thread_block: 0..0,
        contents_end: 0,
    };
    if options.follows_script() {
        return scripted::follow(&mut layout, resolution, collection, options).map(|()| layout);
    }
    plain::place(&mut layout, resolution, &collection.sections, options)?;
    layout.locate_parts(resolution, collection);
    layout.locate_globals(resolution, collection);
    Ok(layout)
}

fn too_large(section: &OutputSection) -> LinkError {
    LinkError::new(format!("section {} does not fit in the address space", text(section.name)))
}

fn measure(section: &OutputSection) -> Result<Placement, LinkError> {
    let mut placement = Placement { alignment: section.alignment, ..Placement::default() };
    for part in &section.parts {
        let offset = placement.size.next_multiple_of(part.alignment);
        placement.part_offsets.push(offset);
        placement.size = offset + part.size;
        if placement.size > ADDRESS_LIMIT {
            return Err(too_large(section));
        }
    }
    Ok(placement)
}

impl Segment {
    fn empty(
        kind: elf::ProgramType,
        permissions: elf::ProgramFlags,
        address: u64,
        offset: u64,
        alignment: u64,
    ) -> Self {
        Segment { kind, permissions, address, load_address: address, offset, file_size: 0, memory_size: 0, alignment }
    }
}
