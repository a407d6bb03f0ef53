//! The layout of a link with no script: one walk over the sections, which are sorted by class.
//!
//! Sections with the same permissions share a segment. Each segment starts on a fresh page of
//! memory, but in the file it follows the last one directly: the kernel asks only that an address
//! and its file offset agree within a page. The file header starts the first segment, which is how
//! the C library finds the program headers.

use object::elf;

use super::{ADDRESS_LIMIT, FILE_HEADER_SIZE, Layout, PROGRAM_HEADER_SIZE, Placement, Segment, too_large};
use crate::collect::{Class, DynamicPart, OutputSection, Source};
use crate::resolve::Resolution;
use crate::{LinkError, Options};

/// Leaves room above for rounding up to any page or alignment.
const HIGHEST_ADDRESS: u64 = u64::MAX - (1 << 30);

/// Sections share a segment when they agree on this.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Read,
    Execute,
    All,
    ReadAfterStart,
    Write,
}

impl Access {
    fn of(class: Class, has_relro: bool) -> Option<Access> {
        Some(match class {
            Class::Note | Class::ReadOnly => Access::Read,
            Class::Code => Access::Execute,
            Class::WritableCode => Access::All,
            Class::ThreadData | Class::ThreadZeros | Class::Relocated if has_relro => Access::ReadAfterStart,
            Class::ThreadData | Class::ThreadZeros | Class::Relocated | Class::Data | Class::Zeros => Access::Write,
            Class::NotLoaded => return None,
        })
    }

    fn permissions(self) -> elf::ProgramFlags {
        match self {
            Access::Read => elf::PF_R,
            Access::Execute => elf::PF_R | elf::PF_X,
            Access::All => elf::PF_R | elf::PF_W | elf::PF_X,
            Access::ReadAfterStart | Access::Write => elf::PF_R | elf::PF_W,
        }
    }
}

impl Segment {
    fn over(kind: elf::ProgramType, section: &OutputSection, placement: &Placement) -> Self {
        let mut segment = Segment::empty(kind, elf::PF_R, placement.address, placement.offset, section.alignment);
        segment.cover(section, placement);
        segment
    }

    fn cover(&mut self, section: &OutputSection, placement: &Placement) {
        self.memory_size = placement.address + placement.size - self.address;
        if section.kind != elf::SHT_NOBITS {
            self.file_size = self.memory_size;
        }
    }

    fn end(&self) -> u64 {
        self.address + self.memory_size
    }

    /// An empty loadable segment on the first free page after this one.
    fn successor(&self, access: Access, options: &Options) -> Segment {
        let page = options.page_size();
        let boundary = options.separate_code && (self.permissions | access.permissions()).contains(elf::PF_X);
        let offset = (self.offset + self.file_size).next_multiple_of(if boundary { page } else { 16 });
        let address = self.end().next_multiple_of(page) + offset % page;
        Segment::empty(elf::PT_LOAD, access.permissions(), address, offset, page)
    }
}

/// A loadable segment.
struct Load {
    segment: Segment,
    access: Access,
}

pub(super) fn place(
    layout: &mut Layout,
    resolution: &Resolution,
    sections: &[OutputSection],
    options: &Options,
) -> Result<(), LinkError> {
    if layout.image_base > HIGHEST_ADDRESS {
        return Err(LinkError::new(format!("there is no room for the output at {:#x}", layout.image_base)));
    }
    let stack = if resolution.has_executable_stack(options) { Access::All } else { Access::Write };
    // The program headers come first but describe what follows, so a trial run counts them.
    for _ in 0..2 {
        let (loads, thread_block) = layout.place_loaded(sections, options)?;
        layout.segments = layout.list_segments(sections, &loads, thread_block, stack, options);
    }
    Ok(())
}

impl Layout {
    fn program_headers_size(&self) -> u64 {
        self.segments.len() as u64 * PROGRAM_HEADER_SIZE
    }

    /// The segment that the headers start.
    fn first_load(&self, sections: &[OutputSection], options: &Options) -> Load {
        // The loader keeps an alignment beyond a page only if a segment asks for it. This one can ask with no
        // padding, since it is at offset zero.
        let loaded = sections.iter().filter(|it| options.output.moves() && it.class() != Class::NotLoaded);
        let alignments = loaded.map(|it| it.alignment).filter(|&it| self.image_base.is_multiple_of(it));
        let alignment = alignments.fold(options.page_size(), u64::max);
        let size = FILE_HEADER_SIZE + self.program_headers_size();
        let empty = Segment::empty(elf::PT_LOAD, elf::PF_R, self.image_base, 0, alignment);
        Load { segment: Segment { file_size: size, memory_size: size, ..empty }, access: Access::Read }
    }

    /// Gives the loadable segments, and the one for thread-local variables. The other sections follow them in the file.
    fn place_loaded(
        &mut self,
        sections: &[OutputSection],
        options: &Options,
    ) -> Result<(Vec<Load>, Option<Segment>), LinkError> {
        let limit = self.image_base.saturating_add(ADDRESS_LIMIT).min(HIGHEST_ADDRESS);
        let (mut loads, mut current) = (Vec::new(), self.first_load(sections, options));
        let mut thread: Option<Segment> = None;
        let thread_sections = sections.iter().filter(|section| section.flags.contains(elf::SHF_TLS));
        let thread_alignment = thread_sections.map(|section| section.alignment).max().unwrap_or(1);

        for (section, placement) in sections.iter().zip(&mut self.sections) {
            let class = section.class();
            let Some(access) = Access::of(class, self.has_relro) else { break };
            if access != current.access {
                let next = Load { segment: current.segment.successor(access, options), access };
                loads.push(std::mem::replace(&mut current, next));
            }
            let load = &mut current.segment;
            let is_thread_local = matches!(class, Class::ThreadData | Class::ThreadZeros);
            let address = match &thread {
                Some(block) if is_thread_local => block.end().checked_next_multiple_of(section.alignment),
                None if is_thread_local => load.end().checked_next_multiple_of(thread_alignment),
                _ => load.end().checked_next_multiple_of(section.alignment),
            };
            placement.address =
                address.filter(|it| it.saturating_add(placement.size) <= limit).ok_or_else(|| too_large(section))?;
            placement.load_address = placement.address;
            placement.offset = load.offset + (placement.address - load.address);
            // Each thread has its own zeroed variables, so the image leaves no room for them.
            if class == Class::ThreadZeros {
                load.memory_size =
                    load.memory_size.max(thread.map_or(placement.address, |block| block.address) - load.address);
                load.file_size = load.memory_size;
            } else {
                load.cover(section, placement);
            }
            if is_thread_local {
                let block =
                    Segment::empty(elf::PT_TLS, elf::PF_R, placement.address, placement.offset, thread_alignment);
                thread.get_or_insert(block).cover(section, placement);
            }
        }
        self.place_unloaded(sections, current.segment.offset + current.segment.file_size);
        if let Some(block) = thread {
            self.thread_block = block.address..block.end().next_multiple_of(block.alignment);
        }
        loads.push(current);
        Ok((loads, thread))
    }

    fn place_unloaded(&mut self, sections: &[OutputSection], mut offset: u64) {
        for (section, placement) in sections.iter().zip(&mut self.sections) {
            if section.class() == Class::NotLoaded {
                placement.offset = offset.next_multiple_of(section.alignment);
                offset = placement.offset + placement.size;
            }
        }
        self.contents_end = offset;
    }

    /// All the program headers. Those for the interpreter must come before the loadable ones.
    fn list_segments(
        &self,
        sections: &[OutputSection],
        loads: &[Load],
        thread_block: Option<Segment>,
        stack: Access,
        options: &Options,
    ) -> Vec<Segment> {
        let (mut segments, mut others) = (Vec::new(), Vec::new());
        for (section, placement) in sections.iter().zip(&self.sections) {
            let over = |kind| Segment::over(kind, section, placement);
            let Some(access) = Access::of(section.class(), self.has_relro) else { break };
            match (section.class(), section.parts[0].source) {
                (Class::ThreadData | Class::ThreadZeros, _) => {}
                (Class::Note, _) => others.push(over(elf::PT_NOTE)),
                _ if section.name == b".interp" => {
                    let (address, size) = (self.image_base + FILE_HEADER_SIZE, self.program_headers_size());
                    let headers = Segment::empty(elf::PT_PHDR, elf::PF_R, address, FILE_HEADER_SIZE, 8);
                    segments = vec![Segment { file_size: size, memory_size: size, ..headers }, over(elf::PT_INTERP)];
                }
                (_, Source::Dynamic(DynamicPart::Entries)) => {
                    others.push(Segment { permissions: access.permissions(), ..over(elf::PT_DYNAMIC) });
                }
                (_, Source::FrameIndex) => others.push(over(elf::PT_GNU_EH_FRAME)),
                _ => {}
            }
        }
        segments.extend(loads.iter().map(|load| load.segment).chain(thread_block).chain(others));
        if let Some(&Load { segment, .. }) = loads.iter().find(|load| load.access == Access::ReadAfterStart) {
            // Only whole pages are protected, and the rest of the last one is unused.
            let memory_size = segment.end().next_multiple_of(options.page_size()) - segment.address;
            let (kind, permissions) = (elf::PT_GNU_RELRO, elf::PF_R);
            segments.push(Segment { kind, permissions, memory_size, alignment: 1, ..segment });
        }
        let stack = Segment::empty(elf::PT_GNU_STACK, stack.permissions(), 0, 0, 16);
        segments.push(Segment { memory_size: options.stack_size, ..stack });
        segments
    }
}
