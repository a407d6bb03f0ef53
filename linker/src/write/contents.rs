//! Fills each part of the file: copies and relocates input sections, and builds the linker's tables.

use object::elf;

use super::{Job, Link};
use crate::Output;
use crate::collect::{KeptRecord, Slot, SlotKind, Source, Tables, is_reversed_array};
use crate::error::LinkError;
use crate::read::{Place, Relocation, Symbol};
use crate::relocation::{self, Access, Formula, Plan};
use crate::resolve::{Definition, SectionRef, SymbolRef, Target};

/// A copy of some of an input section.
struct Window<'file> {
    bytes: &'file mut [u8],
    /// The offset in the input section, and the address, of the first byte.
    offset: usize,
    address: u64,
}

impl Window<'_> {
    #[inline]
    fn put(&mut self, offset: usize, bytes: &[u8]) -> Option<()> {
        if !bytes.is_empty() {
            self.bytes.get_mut(offset.checked_sub(self.offset)?..)?.get_mut(..bytes.len())?.copy_from_slice(bytes);
        }
        Some(())
    }

    #[inline]
    fn put_field(&mut self, offset: usize, value: i64, size: usize) -> Option<()> {
        // A copy of fixed length is one store; one of variable length is a call.
        match size {
            4 => self.put(offset, &(value as i32).to_le_bytes()),
            8 => self.put(offset, &value.to_le_bytes()),
            _ => self.put(offset, &value.to_le_bytes()[..size]),
        }
    }
}

impl Link<'_> {
    pub(super) fn write_part(self, Job { source, address, bytes }: Job) -> Result<(), LinkError> {
        match source {
            Source::Section(at) => return self.write_section(at, address, bytes),
            Source::Frames => return self.write_frames(bytes),
            Source::FrameIndex => self.write_frame_index(address, bytes),
            Source::Slots => self.write_slots(bytes),
            Source::Stubs => self.write_stubs(address, bytes),
            Source::StubRelocations => super::dynamic::fill(bytes, self.stub_relocations()),
            Source::Dynamic(part) => self.write_dynamic(part, address, bytes),
            Source::Datum(number) => bytes.copy_from_slice(&self.layout.data[number].to_le_bytes()[..bytes.len()]),
            Source::Common(_) | Source::Copy(_) | Source::BuildId => {}
        }
        Ok(())
    }

    fn write_section(self, at: SectionRef, address: u64, bytes: &mut [u8]) -> Result<(), LinkError> {
        let section = self.resolution.section(at);
        if let Some(shrunk) = self.collection.merges.of(at) {
            for run in shrunk.runs.iter().filter(|run| run.is_kept) {
                let kept = &section.bytes[run.start as usize..][..run.length as usize];
                bytes[run.offset as usize..][..kept.len()].copy_from_slice(kept);
            }
            return Ok(());
        }
        bytes[..section.bytes.len()].copy_from_slice(&section.bytes);
        if self.options.output == Output::Relocatable {
            return Ok(());
        }
        let mut window = Window { bytes, offset: 0, address };
        let relocations = section.relocations_in(0..section.relocation_count());
        if section.is_loaded() {
            self.relocate(at, relocations, window)?;
        } else {
            let is_left = |relocation: &Relocation| self.relocate_plainly(at, relocation, &mut window).is_none();
            let left: Vec<Relocation> = relocations.filter(is_left).collect();
            self.relocate(at, left.into_iter(), window)?;
        }
        if self.is_reversed(at) {
            bytes.as_chunks_mut::<8>().0.reverse();
        }
        Ok(())
    }

    /// Whether the section is an old list of constructors that has become part of a new one.
    pub(crate) fn is_reversed(self, at: SectionRef) -> bool {
        let output = || Some(self.collection.sections[self.layout.input(at)?.section? as usize].name);
        is_reversed_array(self.resolution.section(at).name) && matches!(output(), Some(b".init_array" | b".fini_array"))
    }

    fn relocate(
        self,
        at: SectionRef,
        relocations: impl Iterator<Item = Relocation>,
        mut window: Window,
    ) -> Result<(), LinkError> {
        let section = self.resolution.section(at);
        for plan in relocation::plans(self.resolution, at, relocations) {
            let plan = plan?;
            let fail = |problem: &str| plan.error(self.resolution, at, problem);
            let place = window.address.wrapping_add(plan.offset.wrapping_sub(window.offset) as u64);
            let value = match self.evaluate(&plan, place) {
                Some(value) => value as i64,
                // Debug information about dropped code gets zero, except where that would end a list.
                None if !section.is_loaded() => matches!(section.name, b".debug_ranges" | b".debug_loc").into(),
                None if section.name.starts_with(b".gcc_except_table") => 0,
                None => return Err(fail("refers to a section that was discarded")),
            };
            if !plan.field.holds(value) {
                let (sign, bits) = (if value < 0 { "-" } else { "" }, 8 * plan.field.size());
                return Err(fail(&format!(
                    "is out of range: {sign}{:#x} does not fit in {bits} bits",
                    value.unsigned_abs()
                )));
            }
            window
                .put(plan.rewrite.offset, plan.rewrite.bytes())
                .and_then(|()| window.put_field(plan.offset, value, plan.field.size()))
                .ok_or_else(|| fail("lies outside its record; the file is damaged"))?;
        }
        Ok(())
    }

    /// Debug information has most of a link's relocations, and they are nearly all bare addresses, which
    /// need no plan. `None` for any other, and for one that is at fault.
    #[inline]
    fn relocate_plainly(self, at: SectionRef, relocation: &Relocation, window: &mut Window) -> Option<()> {
        let target = self.resolution.target(SymbolRef { unit: at.unit, symbol: relocation.symbol });
        let value = match self.section_named(target) {
            Some(section) => self.layout.locate_offset(section, relocation.addend as u64)?.address,
            None => self.layout.locate(self.resolution, target)?.address.wrapping_add_signed(relocation.addend),
        };
        match relocation.kind {
            elf::R_X86_64_32 => window.put(relocation.offset as usize, &u32::try_from(value).ok()?.to_le_bytes()),
            elf::R_X86_64_64 => window.put(relocation.offset as usize, &value.to_le_bytes()),
            _ => None,
        }
    }

    pub(crate) fn evaluate(self, plan: &Plan, place: u64) -> Option<u64> {
        let (term, origin) = self.terms(plan, place)?;
        Some(term.wrapping_add_signed(plan.addend).wrapping_sub(origin))
    }

    /// The values of the formula's [`letters`](Formula::letters).
    #[inline]
    pub(crate) fn terms(self, plan: &Plan, place: u64) -> Option<(u64, u64)> {
        let (target, table) = (plan.target, self.layout.tables.slots);
        let block = &self.layout.thread_block;
        Some(match plan.formula {
            Formula::Absolute if plan.access == Access::Bound => (0, 0),
            Formula::Relative | Formula::TableOffset if plan.access == Access::Called => {
                let entry = self.collection.tables.call_offset(self.resolution.preemptible(target)?)?;
                (self.layout.tables.calls + entry, if plan.formula == Formula::Relative { place } else { table })
            }
            Formula::Absolute => (self.address_for(target, plan.addend)?, 0),
            Formula::Relative => (self.address_for(target, plan.addend)?, place),
            Formula::SlotRelative(kind) => (self.slot_address(Slot { target, kind })?, place),
            Formula::SlotOffset => (self.slot_address(Slot { target, kind: SlotKind::Address })?, table),
            Formula::TableRelative => (table, place),
            Formula::TableOffset => (self.address_for(target, plan.addend)?, table),
            Formula::ThreadOffset => (self.address(target)?, block.end),
            Formula::BlockOffset => (self.address(target)?, block.start),
            Formula::Size => (self.size(target), 0),
        })
    }

    /// The input section for which `target` stands, if it stands for a whole one.
    #[inline]
    fn section_named(self, target: Target) -> Option<SectionRef> {
        let Target::Local(at) = target else { return None };
        match *self.resolution.symbol(at) {
            Symbol { kind: elf::STT_SECTION, place: Place::Section(section), value: 0, .. } => {
                Some(SectionRef { unit: at.unit, section })
            }
            _ => None,
        }
    }

    /// What to add `addend` to. In a section whose strings are merged, it is the addend that says which is meant.
    #[inline]
    pub(super) fn address_for(self, target: Target, addend: i64) -> Option<u64> {
        match self.section_named(target) {
            Some(section) => {
                Some(self.layout.locate_offset(section, addend as u64)?.address.wrapping_sub_signed(addend))
            }
            None => self.address(target),
        }
    }

    /// The address that the program knows a symbol by. For an indirect function it is the stub's,
    /// and for a missing weak symbol zero.
    pub(super) fn address(self, target: Target) -> Option<u64> {
        if let Some(offset) = self.collection.tables.stub_offset(target) {
            return Some(self.layout.tables.stubs + offset);
        }
        match self.layout.locate(self.resolution, target) {
            Some(location) => Some(location.address),
            None => match self.resolution.definition(target) {
                Definition::Shared(_) => {
                    let entry =
                        self.resolution.preemptible(target).and_then(|id| self.collection.tables.call_offset(id));
                    Some(entry.map_or(0, |entry| self.layout.tables.calls + entry))
                }
                definition => matches!(definition, Definition::Missing).then_some(0),
            },
        }
    }

    pub(crate) fn size(self, target: Target) -> u64 {
        match self.resolution.definition(target) {
            Definition::Symbol(at) => self.resolution.symbol(at).size,
            Definition::Common { size, .. } => size,
            Definition::Shared(at) => self.resolution.shared(at).size,
            Definition::Missing | Definition::Provided(_) => 0,
        }
    }

    pub(super) fn slot_address(self, slot: Slot) -> Option<u64> {
        Some(self.layout.tables.slots + self.collection.tables.slot_offset(slot)?)
    }

    fn write_slots(self, bytes: &mut [u8]) {
        for (slot, bytes) in self.collection.tables.slots.iter().zip(bytes.as_chunks_mut().0) {
            let address = self.address(slot.target).unwrap_or(0);
            let value = match slot.kind {
                SlotKind::Address => address,
                SlotKind::ThreadOffset => address.wrapping_sub(self.layout.thread_block.end),
                SlotKind::BlockOffset => address.wrapping_sub(self.layout.thread_block.start),
                SlotKind::Chosen | SlotKind::Module | SlotKind::OwnModule | SlotKind::Zero => 0,
                SlotKind::Descriptor | SlotKind::Argument => 0,
            };
            *bytes = value.to_le_bytes();
        }
    }

    fn stub_slot(self, target: Target) -> u64 {
        self.slot_address(Slot { target, kind: SlotKind::Chosen }).expect("every stub has a slot")
    }

    fn write_stubs(self, mut address: u64, bytes: &mut [u8]) {
        for (&target, bytes) in self.collection.tables.stubs.iter().zip(bytes.as_chunks_mut().0) {
            // jmp *slot(%rip); ud2
            let [a, b, c, d] = (self.stub_slot(target).wrapping_sub(address + 6) as u32).to_le_bytes();
            *bytes = [0xff, 0x25, a, b, c, d, 0x0f, 0x0b];
            address += Tables::STUB_SIZE;
        }
    }

    pub(super) fn stub_relocations(self) -> impl Iterator<Item = u64> {
        self.collection.tables.stubs.iter().flat_map(move |&target| {
            let resolver = self.layout.locate(self.resolution, target).map_or(0, |location| location.address);
            [self.stub_slot(target), elf::R_X86_64_IRELATIVE.0.into(), resolver]
        })
    }

    fn write_frames(self, bytes: &mut [u8]) -> Result<(), LinkError> {
        for KeptRecord { section, record, offset, common_offset } in &self.collection.frames.records {
            let bytes = &mut bytes[*offset as usize..][..record.bytes.len()];
            bytes.copy_from_slice(&self.resolution.section(*section).bytes[record.bytes.clone()]);
            if let Some(common_offset) = common_offset {
                bytes[4..8].copy_from_slice(&((offset + 4 - common_offset) as u32).to_le_bytes());
            }
            let window = Window { bytes, offset: record.bytes.start, address: self.layout.tables.frames + offset };
            let relocations = self.resolution.section(*section).relocations_in(record.relocations.clone());
            if self.options.output != Output::Relocatable {
                self.relocate(*section, relocations, window)?;
            }
        }
        Ok(())
    }

    /// `.eh_frame_hdr` lists each function with its description, sorted for a binary search.
    fn write_frame_index(self, address: u64, bytes: &mut [u8]) {
        // Version 1; then how the pointer to .eh_frame, the count and the entries are encoded.
        const HEADER: [u8; 4] = [1, 0x1b, 0x03, 0x3b];
        let frames = self.layout.tables.frames;
        let entry = |kept: &KeptRecord| {
            let mut relocations = self.resolution.section(kept.section).relocations_in(kept.record.relocations.clone());
            let function = relocations.next().and_then(|relocation| {
                let target = self.resolution.target(SymbolRef { unit: kept.section.unit, symbol: relocation.symbol });
                Some(self.address(target)?.wrapping_add_signed(relocation.addend))
            });
            [function.unwrap_or(0), frames + kept.offset].map(|to| to.wrapping_sub(address) as i32)
        };
        let mut entries: Vec<[i32; 2]> = self.collection.frames.descriptions().map(entry).collect();
        entries.sort_unstable();
        let front = [i32::from_le_bytes(HEADER), frames.wrapping_sub(address + 4) as i32, entries.len() as i32];
        let words = front.iter().chain(entries.as_flattened());
        words.zip(bytes.as_chunks_mut().0).for_each(|(word, bytes)| *bytes = word.to_le_bytes());
    }
}
