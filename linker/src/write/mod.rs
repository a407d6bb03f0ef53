//! Phase 5: writes the file.
//!
//! The layout has given each part its own range of bytes, so the parts are copied and relocated
//! independently, on any thread.

mod contents;
mod dynamic;
mod headers;
mod symbols;

use object::elf;

use crate::collect::{Collection, Source};
use crate::error::{LinkError, all_or_errors};
use crate::layout::Layout;
use crate::resolve::Resolution;
use crate::workers::Workers;
use crate::{Options, Strip, build_id};

const NOP: u8 = 0x90;

/// The results of the earlier phases.
#[derive(Clone, Copy)]
pub(crate) struct Link<'link> {
    pub resolution: &'link Resolution<'link>,
    pub collection: &'link Collection<'link>,
    pub layout: &'link Layout,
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
    let link = Link { resolution, collection, layout };
    let symbols = (options.strip != Strip::All).then(|| symbols::table(link));
    let trailer = headers::Trailer::new(link, symbols);

    let mut file = zeroed(layout.contents_end as usize + trailer.bytes.len())?;
    let (contents, end) = file.split_at_mut(layout.contents_end as usize);
    end.copy_from_slice(&trailer.bytes);
    headers::write_front(link, &trailer, options, contents)?;
    all_or_errors(workers.map(divide(link, contents), |job| link.write_part(job)))?;
    if let Some(offset) = build_id_offset(link) {
        build_id::write(&mut file, offset as usize);
    }
    Ok(file)
}

fn build_id_offset(link: Link) -> Option<u64> {
    let mut sections = link.collection.sections.iter().zip(&link.layout.sections);
    sections.find_map(|(section, placement)| {
        let last = section.parts.len().checked_sub(1)?;
        (section.parts[last].source == Source::BuildId).then(|| placement.offset + placement.part_offsets[last])
    })
}

fn zeroed(size: usize) -> Result<Vec<u8>, LinkError> {
    // `vec!` gets its zeros from the kernel for nothing, but cannot report a failure.
    Vec::<u8>::new()
        .try_reserve_exact(size)
        .map_err(|_| LinkError::new(format!("not enough memory for an executable of {size} bytes")))?;
    Ok(vec![0; size])
}

fn divide<'file>(link: Link, mut rest: &'file mut [u8]) -> Vec<Job<'file>> {
    let mut jobs = Vec::new();
    let mut position = 0;
    for (section, placement) in link.collection.sections.iter().zip(&link.layout.sections) {
        if section.kind == elf::SHT_NOBITS {
            continue;
        }
        for (index, (part, offset)) in section.parts.iter().zip(&placement.part_offsets).enumerate() {
            let start = placement.offset + offset;
            let (padding, tail) = rest.split_at_mut((start - position) as usize);
            // The pieces of `.init` run into one another, so the gaps must be harmless.
            if index > 0 && section.flags.contains(elf::SHF_EXECINSTR) {
                padding.fill(NOP);
            }
            let (bytes, tail) = tail.split_at_mut(part.size as usize);
            jobs.push(Job { source: part.source, address: placement.address + offset, bytes });
            (rest, position) = (tail, start + part.size);
        }
    }
    jobs
}
