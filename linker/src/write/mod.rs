//! Phase 5: writes the file.
//!
//! The layout has given each part its own range of bytes, so the parts are copied and relocated
//! independently, on any thread.

mod compression;
mod contents;
mod dynamic;
mod headers;
mod object;
mod padding;
mod symbols;
mod tables;
mod values;

use ::object::elf;

use crate::collect::{Collection, Source};
use crate::error::{LinkError, all_or_errors, text};
use crate::layout::Layout;
use crate::resolve::Resolution;
use crate::workers::Workers;
use crate::{Options, Output, Strip};

/// The results of the earlier phases.
#[derive(Clone, Copy)]
pub(crate) struct Link<'link> {
    pub resolution: &'link Resolution<'link>,
    pub collection: &'link Collection<'link>,
    pub layout: &'link Layout,
    pub options: &'link Options,
}

/// One part, and the bytes of the file that it owns.
struct Job<'file> {
    source: Source,
    address: u64,
    bytes: &'file mut [u8],
}

pub(crate) fn write(
    resolution: &Resolution,
    collection: &Collection,
    layout: &Layout,
    options: &Options,
    workers: &Workers,
) -> Result<Vec<u8>, Vec<LinkError>> {
    let link = Link { resolution, collection, layout, options };
    let trailer_at = |offset| match options.output {
        Output::Relocatable => object::trailer(link, offset),
        _ => Ok(headers::Trailer::new(link, offset, (options.strip != Strip::All).then(|| symbols::table(link)))),
    };
    // Unless the contents will shrink, the whole file is allocated at once.
    let early =
        (!options.is_binary() && !options.compresses_debug).then(|| trailer_at(layout.contents_end)).transpose()?;
    let mut file =
        zeroed((layout.contents_end as usize).saturating_add(early.as_ref().map_or(0, headers::Trailer::size)))?;
    file.truncate(layout.contents_end as usize);
    all_or_errors(workers.map(divide(link, &mut file)?, |job| link.write_part(job)))?;
    if options.is_binary() {
        return Ok(file);
    }
    let trailer = match early {
        Some(trailer) => trailer,
        None => {
            let packed = compression::compress(link, &mut file, workers);
            trailer_at(file.len() as u64)?.with_packed(packed)
        }
    };
    trailer.append_to(&mut file);
    headers::write_front(link, &trailer, &mut file)?;
    if let Some((id, offset)) = options.build_id.as_ref().zip(build_id_offset(link)) {
        id.write(&mut file, offset as usize);
    }
    Ok(file)
}

fn build_id_offset(link: Link) -> Option<u64> {
    link.options.build_id.as_ref()?;
    let mut sections = link.collection.sections.iter().zip(&link.layout.sections);
    sections.find_map(|(section, placement)| {
        let index = section.parts.iter().position(|part| part.source == Source::BuildId)?;
        (section.kind != elf::SHT_NOBITS).then(|| placement.offset + placement.part_offsets[index])
    })
}

fn zeroed(size: usize) -> Result<Vec<u8>, LinkError> {
    // `vec!` gets its zeros from the kernel for nothing, but cannot report a failure.
    Vec::<u8>::new()
        .try_reserve_exact(size)
        .map_err(|_| LinkError::new(format!("not enough memory for an executable of {size} bytes")))?;
    Ok(vec![0; size])
}

fn divide<'file>(link: Link, mut rest: &'file mut [u8]) -> Result<Vec<Job<'file>>, LinkError> {
    let (mut jobs, mut position) = (Vec::new(), 0);
    let mut sections = Vec::from_iter(link.collection.sections.iter().zip(&link.layout.sections));
    sections.retain(|(section, placement)| section.kind != elf::SHT_NOBITS && placement.size > 0);
    sections.sort_by_key(|(_, placement)| placement.offset);
    for (section, placement) in sections {
        let overlaps = || LinkError::new(format!("section {} overlaps another in the file", text(section.name)));
        let gap = placement.offset.checked_sub(position).ok_or_else(overlaps)?;
        let (mut own, after) = rest[gap as usize..].split_at_mut(placement.size as usize);
        (rest, position) = (after, placement.offset + placement.size);
        let is_code = section.flags.contains(elf::SHF_EXECINSTR);
        let mut end = 0;
        for (part, &offset) in section.parts.iter().zip(&placement.part_offsets) {
            let (gap, tail) = own.split_at_mut((offset - end) as usize);
            padding::fill(gap, end, &placement.fills, is_code);
            let (bytes, tail) = tail.split_at_mut(part.size as usize);
            jobs.push(Job { source: part.source, address: placement.address + offset, bytes });
            (own, end) = (tail, offset + part.size);
        }
        padding::fill(own, end, &placement.fills, is_code);
    }
    Ok(jobs)
}
