//! Fills each part of the file. An input section is copied and then relocated in place; a part that the linker makes
//! is sent to its own writer.

use object::elf;

use super::{Job, Link};
use crate::Output;
use crate::collect::{KeptRecord, Source, is_reversed_array};
use crate::error::LinkError;
use crate::read::Relocation;
use crate::relocation;
use crate::resolve::{SectionRef, SymbolRef};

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
}
