//! Phase 4: gives every section, part and symbol an address and a place in the file.
//!
//! Sections with the same permissions share a segment. Each segment starts on a fresh page of
//! memory, but in the file it follows the last one directly: the kernel asks only that an address
//! and its file offset agree within a page. The file header starts the first segment, which is how
//! the C library finds the program headers.

use std::ops::Range;

use object::{LittleEndian as LE, elf};

use crate::collect::{Class, Collection, DynamicPart, OutputSection, Source};
use crate::error::{LinkError, text};
use crate::read::Place;
use crate::resolve::{Definition, Provided, Resolution, SectionRef, SymbolRef, Target};
use crate::{Options, Output};

const IMAGE_BASE: u64 = 0x40_0000;
const PAGE_SIZE: u64 = 0x1000;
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
    pub offset: u64,
    pub size: u64,
    /// Where each part starts within the section.
    pub part_offsets: Vec<u64>,
}

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub kind: elf::ProgramType,
    pub permissions: elf::ProgramFlags,
    pub address: u64,
    pub offset: u64,
    pub file_size: u64,
    pub memory_size: u64,
    pub alignment: u64,
}

/// Where something ended up.
#[derive(Clone, Copy, Debug)]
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
) -> Result<Layout, LinkError> {
    let image_base = if options.output == Output::Fixed { IMAGE_BASE } else { 0 };
    let mut layout = Layout {
        image_base,
        has_relro: options.relro.unwrap_or(resolution.is_dynamic),
        copies: Vec::new(),
        sections: collection.sections.iter().map(measure).collect::<Result<_, _>>()?,
        segments: Vec::new(),
        inputs: resolution.units.iter().map(|unit| vec![None; unit.object.sections.len()]).collect(),
        globals: vec![None; resolution.globals.len()],
        tables: TableAddresses { slots: image_base, ..TableAddresses::default() },
        thread_block: 0..0,
        contents_end: 0,
    };
    // The program headers come first but describe what follows, so a trial run counts them.
    layout.place_sections(&collection.sections, options)?;
    layout.place_sections(&collection.sections, options)?;
    layout.locate_parts(resolution, collection);
    layout.locate_globals(resolution, collection);
    Ok(layout)
}

fn too_large(section: &OutputSection) -> LinkError {
    LinkError::new(format!("section {} does not fit in the address space", text(section.name)))
}

fn measure(section: &OutputSection) -> Result<Placement, LinkError> {
    let mut placement = Placement::default();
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
        Segment { kind, permissions, address, offset, file_size: 0, memory_size: 0, alignment }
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
        let boundary = options.separate_code && (self.permissions | access.permissions()).contains(elf::PF_X);
        let offset = (self.offset + self.file_size).next_multiple_of(if boundary { PAGE_SIZE } else { 16 });
        let address = self.end().next_multiple_of(PAGE_SIZE) + offset % PAGE_SIZE;
        Segment::empty(elf::PT_LOAD, access.permissions(), address, offset, PAGE_SIZE)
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
        let base = match symbol.place {
            Place::Section(section) => self.input(SectionRef { unit: at.unit, section })?,
            _ => Location { address: 0, section: None },
        };
        Some(Location { address: base.address.wrapping_add(symbol.value), ..base })
    }

    fn place_sections(&mut self, sections: &[OutputSection], options: &Options) -> Result<(), LinkError> {
        let headers = size_of::<elf::FileHeader64<LE>>() + self.segments.len() * size_of::<elf::ProgramHeader64<LE>>();
        let mut load = Segment::empty(elf::PT_LOAD, elf::PF_R, self.image_base, 0, PAGE_SIZE);
        (load.file_size, load.memory_size) = (headers as u64, headers as u64);
        let mut access = Access::Read;
        let own = Segment {
            kind: elf::PT_PHDR,
            address: load.address + 64,
            offset: 64,
            file_size: headers as u64 - 64,
            memory_size: headers as u64 - 64,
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
            placement.address = match &thread {
                Some(block) if is_thread_local => block.end().next_multiple_of(section.alignment),
                None if is_thread_local => load.end().next_multiple_of(thread_alignment),
                _ => load.end().next_multiple_of(section.alignment),
            };
            placement.offset = load.offset + (placement.address - load.address);
            if placement.address + placement.size > ADDRESS_LIMIT {
                return Err(too_large(section));
            }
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
            let memory_size = segment.end().next_multiple_of(PAGE_SIZE) - segment.address;
            others.push(Segment {
                kind: elf::PT_GNU_RELRO,
                permissions: elf::PF_R,
                memory_size,
                alignment: 1,
                ..*segment
            });
        }
        let stack = if options.executable_stack { Access::All } else { Access::Write };
        others.push(Segment::empty(elf::PT_GNU_STACK, stack.permissions(), 0, 0, 16));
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
        for ((section, placement), index) in collection.sections.iter().zip(&self.sections).zip(0..) {
            for (part, offset) in section.parts.iter().zip(&placement.part_offsets) {
                let location = Location { address: placement.address + offset, section: Some(index) };
                match part.source {
                    Source::Section(at) => self.inputs[at.unit as usize][at.section as usize] = Some(location),
                    Source::Common(id) => self.globals[id.0 as usize] = Some(location),
                    Source::Slots => self.tables.slots = location.address,
                    Source::Stubs => self.tables.stubs = location.address,
                    Source::Frames => frames = location,
                    Source::Copy(_) => self.copies.push(location),
                    Source::Dynamic(DynamicPart::Calls) => self.tables.calls = location.address,
                    Source::FrameIndex | Source::StubRelocations | Source::BuildId | Source::Dynamic(_) => {}
                }
            }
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
                Definition::Provided(provided) => {
                    Some(self.locate_provided(resolution, provided, &collection.sections))
                }
                Definition::Shared(at) => collection.tables.copy_of(resolution, at).map(|copy| self.copies[copy]),
                Definition::Missing | Definition::Common { .. } => continue,
            };
        }
    }

    fn locate_provided(&self, resolution: &Resolution, provided: Provided, sections: &[OutputSection]) -> Location {
        let image_start = Location { address: self.image_base, section: None };
        let start = |index: usize| Location { address: self.sections[index].address, section: Some(index as u32) };
        let end = |index: usize| Location { address: start(index).address + self.sections[index].size, ..start(index) };
        let named = |name: &[u8]| sections.iter().position(|section| section.name == name);
        let last_up_to = |last: Class| {
            sections.iter().rposition(|section| section.class() <= last && section.class() != Class::ThreadZeros)
        };
        let found = match provided {
            Provided::ImageStart => None,
            Provided::CodeEnd => last_up_to(Class::WritableCode).map(end),
            Provided::DataEnd => last_up_to(Class::Data).map(end),
            Provided::ImageEnd => last_up_to(Class::Zeros).map(end),
            Provided::ThreadPointer => {
                // It is what a module's offsets count from.
                let address =
                    if resolution.output == Output::Shared { self.thread_block.start } else { self.thread_block.end };
                Some(Location { address, section: None })
            }
            Provided::SectionStart(name) => named(name).map(start),
            Provided::SectionEnd(name) => named(name).map(end),
        };
        // The two ends of a section that does not exist coincide, so a loop over it does nothing.
        found.unwrap_or(image_start)
    }
}
