//! What a relocation comes to: the terms of its formula, and the address by which the program knows a symbol.

use object::elf;

use super::Link;
use crate::collect::{Slot, SlotKind};
use crate::read::{Place, Symbol};
use crate::relocation::{Access, Formula, Plan};
use crate::resolve::{Definition, SectionRef, Target};

impl Link<'_> {
    #[inline]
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
    pub(super) fn section_named(self, target: Target) -> Option<SectionRef> {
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
    #[inline]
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
}
