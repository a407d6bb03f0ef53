//! Finds where each input section and symbol went, once the output sections have their addresses.

use super::{Layout, Location, values};
use crate::Output;
use crate::collect::{Class, Collection, DynamicPart, Source};
use crate::read::Place;
use crate::resolve::{Definition, Provided, Resolution, SectionRef, SymbolRef, Target};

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
    pub(super) fn locate_symbol(&self, resolution: &Resolution, at: SymbolRef) -> Option<Location> {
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

    pub(super) fn locate_parts(&mut self, resolution: &Resolution, collection: &Collection) {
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

    pub(super) fn locate_globals(&mut self, resolution: &Resolution, collection: &Collection) {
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
