//! Phase 4: gives every section, part and symbol an address and a place in the file.
//!
//! Sections with the same permissions share a segment. Each segment starts on a fresh page of
//! memory, but in the file it follows the last one directly: the kernel asks only that an address
//! and its file offset agree within a page. The file header starts the first segment, which is how
//! the C library finds the program headers.
//!
//! That is the layout of a link with no script. One that has a script is laid out by `scripted` and `segments`.

mod scripted;
mod segments;
mod values;

use std::ops::Range;
use std::sync::Arc;

use object::{LittleEndian as LE, elf};

use crate::collect::{Class, Collection, DynamicPart, Merges, OutputSection, Source};
use crate::error::{LinkError, text};
use crate::read::Place;
use crate::resolve::{Definition, Provided, Resolution, SectionRef, SymbolRef, Target};
use crate::{Options, Output};

const IMAGE_BASE: u64 = 0x40_0000;
const FILE_HEADER_SIZE: u64 = size_of::<elf::FileHeader64<LE>>() as u64;
const PROGRAM_HEADER_SIZE: u64 = size_of::<elf::ProgramHeader64<LE>>() as u64;
/// The end of a Linux process's address space.
const ADDRESS_LIMIT: u64 = 1 << 47;

#[derive(Debug)]
pub struct Layout {
    /// One for each output section of the collection.
    pub sections: Vec<Placement>,
    pub segments: Vec<Segment>,
    /// For each unit, for each of its sections, where it went.
    inputs: Vec<Vec<Option<Location>>>,
    globals: Vec<Option<Location>>,
    /// Of the variables that come from shared libraries.
    pub copies: Vec<Location>,
    pub tables: TableAddresses,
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
    pub thread_block: Range<u64>,
    /// The end of the last section's contents in the file.
    pub contents_end: u64,
}

#[derive(Clone, Debug, Default)]
pub struct Placement {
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
pub struct Segment {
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
pub struct TableAddresses {
    pub slots: u64,
    pub stubs: u64,
    pub calls: u64,
    pub frames: u64,
}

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
    // The program headers come first but describe what follows, so a trial run counts them.
    let stack = if resolution.has_executable_stack(options) { Access::All } else { Access::Write };
    layout.place_sections(&collection.sections, stack, options)?;
    layout.place_sections(&collection.sections, stack, options)?;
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

impl Layout {
    /// Where an input section went, if it was kept.
    pub fn input(&self, at: SectionRef) -> Option<Location> {
        self.inputs[at.unit as usize][at.section as usize]
    }

    /// Where a symbol went. `None` if it is undefined, or its section was dropped.
    #[inline]
    pub fn locate(&self, resolution: &Resolution, target: Target) -> Option<Location> {
        match target {
            Target::Global(id) => self.globals[id.0 as usize],
            Target::Local(at) => self.locate_symbol(resolution, at),
        }
    }

    #[inline]
    fn locate_symbol(&self, resolution: &Resolution, at: SymbolRef) -> Option<Location> {
        let symbol = resolution.symbol(at);
        match symbol.place {
            Place::Section(section) => self.locate_offset(SectionRef { unit: at.unit, section }, symbol.value),
            _ => Some(Location { address: symbol.value, section: None }),
        }
    }

    /// Where a byte of an input section went.
    #[inline]
    pub(crate) fn locate_offset(&self, at: SectionRef, offset: u64) -> Option<Location> {
        let (home, offset) = self.merges.follow(at, offset);
        self.input(home).map(|start| Location { address: start.address.wrapping_add(offset), ..start })
    }

    /// The start and size of the part that the linker makes under `name`, or else of the output section.
    pub(crate) fn extent(&self, collection: &Collection, name: &[u8]) -> Option<(Location, u64)> {
        if let Some(&(_, source)) = collection.made.iter().find(|it| it.0 == name) {
            return self.made.iter().find(|it| it.0 == source).map(|it| (it.1, it.2));
        }
        let index = collection.sections.iter().position(|section| section.name == name)?;
        Some((
            Location { address: self.sections[index].address, section: Some(index as u32) },
            self.sections[index].size,
        ))
    }

    fn place_sections(
        &mut self,
        sections: &[OutputSection],
        stack: Access,
        options: &Options,
    ) -> Result<(), LinkError> {
        if self.image_base > u64::MAX - (1 << 30) {
            return Err(LinkError::new(format!("there is no room for the output at {:#x}", self.image_base)));
        }
        let limit = self.image_base.saturating_add(ADDRESS_LIMIT).min(u64::MAX - (1 << 30));
        let headers = FILE_HEADER_SIZE + self.segments.len() as u64 * PROGRAM_HEADER_SIZE;
        let mut load = Segment::empty(elf::PT_LOAD, elf::PF_R, self.image_base, 0, options.page_size());
        (load.file_size, load.memory_size) = (headers, headers);
        let mut access = Access::Read;
        let own = Segment {
            kind: elf::PT_PHDR,
            address: load.address + 64,
            load_address: load.address + 64,
            offset: 64,
            file_size: headers - 64,
            memory_size: headers - 64,
            alignment: 8,
            ..load
        };
        let (mut firsts, mut loads) = (Vec::new(), Vec::new());
        let mut others = Vec::new();
        let mut thread: Option<Segment> = None;
        let thread_sections = sections.iter().filter(|section| section.flags.contains(elf::SHF_TLS));
        let thread_alignment = thread_sections.map(|section| section.alignment).max().unwrap_or(1);

        for (section, placement) in sections.iter().zip(&mut self.sections) {
            let class = section.class();
            let Some(wanted) = Access::of(class, self.has_relro) else { break };
            if wanted != access {
                let next = load.successor(wanted, options);
                loads.push((std::mem::replace(&mut load, next), std::mem::replace(&mut access, wanted)));
            }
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
            } else if class == Class::Note {
                others.push(Segment::over(elf::PT_NOTE, section, placement));
            } else if section.name == b".interp" {
                firsts = vec![own, Segment::over(elf::PT_INTERP, section, placement)];
            } else if section.parts[0].source == Source::Dynamic(DynamicPart::Entries) {
                others.push(Segment {
                    permissions: load.permissions,
                    ..Segment::over(elf::PT_DYNAMIC, section, placement)
                });
            } else if section.parts[0].source == Source::FrameIndex {
                others.push(Segment::over(elf::PT_GNU_EH_FRAME, section, placement));
            }
        }
        self.place_unloaded(sections, load.offset + load.file_size);
        loads.push((load, access));

        if let Some((segment, _)) = loads.iter().find(|(_, access)| *access == Access::ReadAfterStart) {
            // Only whole pages are protected, and the rest of the last one is unused.
            let memory_size = segment.end().next_multiple_of(options.page_size()) - segment.address;
            others.push(Segment {
                kind: elf::PT_GNU_RELRO,
                permissions: elf::PF_R,
                memory_size,
                alignment: 1,
                ..*segment
            });
        }
        others.push(Segment {
            memory_size: options.stack_size,
            ..Segment::empty(elf::PT_GNU_STACK, stack.permissions(), 0, 0, 16)
        });
        if let Some(block) = thread {
            self.thread_block = block.address..block.end().next_multiple_of(block.alignment);
        }
        self.segments = firsts
            .into_iter()
            .chain(loads.into_iter().map(|(segment, _)| segment))
            .chain(thread)
            .chain(others)
            .collect();
        Ok(())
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

    fn locate_parts(&mut self, resolution: &Resolution, collection: &Collection) {
        let mut frames = Location { address: 0, section: None };
        self.made.clear();
        for ((section, placement), index) in collection.sections.iter().zip(&self.sections).zip(0..) {
            for (part, offset) in section.parts.iter().zip(&placement.part_offsets) {
                let location = Location { address: placement.address + offset, section: Some(index) };
                match part.source {
                    Source::Section(at) => self.inputs[at.unit as usize][at.section as usize] = Some(location),
                    Source::Common(id) => self.globals[id.0 as usize] = Some(location),
                    Source::Slots => self.tables.slots = location.address,
                    Source::Stubs => self.tables.stubs = location.address,
                    Source::Frames => frames = location,
                    Source::Copy(number) => self.copies[number] = location,
                    Source::Dynamic(DynamicPart::Calls) => self.tables.calls = location.address,
                    Source::FrameIndex
                    | Source::StubRelocations
                    | Source::BuildId
                    | Source::Dynamic(_)
                    | Source::Datum(_) => {}
                }
                if !matches!(part.source, Source::Section(_) | Source::Common(_) | Source::Copy(_) | Source::Datum(_)) {
                    self.made.push((part.source, location, part.size));
                }
            }
        }
        for (index, unit) in resolution.units.iter().enumerate() {
            unit.stand_ins.iter().for_each(|&(section, kept)| self.inputs[index][section as usize] = self.input(kept));
        }
        self.tables.frames = frames.address;
        for ((unit, locations), offset) in
            resolution.units.iter().zip(&mut self.inputs).zip(&collection.frames.unit_offsets)
        {
            for (section, location) in unit.object.sections.iter().zip(locations) {
                if section.holds_frames() {
                    *location = Some(Location { address: frames.address + offset, ..frames });
                }
            }
        }
    }

    fn locate_globals(&mut self, resolution: &Resolution, collection: &Collection) {
        for (index, global) in resolution.globals.iter().enumerate() {
            self.globals[index] = match global.definition {
                Definition::Symbol(at) => self.locate_symbol(resolution, at),
                Definition::Provided(Provided::Assigned { .. }) => continue,
                Definition::Provided(provided) => Some(self.locate_provided(resolution, provided, collection)),
                Definition::Shared(at) => collection.tables.copy_of(resolution, at).map(|copy| self.copies[copy]),
                Definition::Missing | Definition::Common { .. } => continue,
            };
        }
    }

    fn locate_provided(&self, resolution: &Resolution, provided: Provided, collection: &Collection) -> Location {
        let sections = &collection.sections;
        let image_start = Location { address: self.image_base, section: None };
        let start = |index: usize| Location { address: self.sections[index].address, section: Some(index as u32) };
        let end = |index: usize| Location { address: start(index).address + self.sections[index].size, ..start(index) };

        let last_up_to = |last: Class| {
            sections.iter().rposition(|section| section.class() <= last && section.class() != Class::ThreadZeros)
        };
        let found = match provided {
            Provided::ImageStart | Provided::Assigned { .. } => None,
            Provided::CodeEnd => last_up_to(Class::WritableCode).map(end),
            Provided::DataEnd => last_up_to(Class::Data).map(end),
            // A heap may start here, so it is aligned.
            Provided::ImageEnd => {
                last_up_to(Class::Zeros).map(end).map(|it| Location { address: values::align(it.address, 8), ..it })
            }
            Provided::ThreadPointer => {
                // It is what a module's offsets count from.
                let address =
                    if resolution.output == Output::Shared { self.thread_block.start } else { self.thread_block.end };
                Some(Location { address, section: None })
            }
            Provided::SectionStart(name) => self.extent(collection, name).map(|it| it.0),
            Provided::SectionEnd(name) => {
                self.extent(collection, name).map(|(start, size)| Location { address: start.address + size, ..start })
            }
        };
        // The two ends of a section that does not exist coincide, so a loop over it does nothing.
        found.unwrap_or(image_start)
    }
}
