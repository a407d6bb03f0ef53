//! What the linker adds so that code can reach what it names: slots, stubs, copies, and relocations for the loader.

use std::collections::hash_map::Entry;

use object::elf;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Output;
use crate::relocation::SlotKind;
use crate::resolve::{Definition, GlobalId, Resolution, SectionRef, SharedRef, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Slot {
    pub target: Target,
    pub kind: SlotKind,
}

/// What one relocation needs.
pub(super) enum Need {
    Slot(Slot),
    /// A call of a preemptible function.
    Call(GlobalId),
    /// An executable's code has the address of a library's symbol built in, so the symbol must be in the executable.
    Address(GlobalId),
    AtLoad(LoadRelocation),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Spot {
    Section(SectionRef, u64),
    Slot(Slot),
    Copy,
}

/// A relocation that the dynamic loader applies.
#[derive(Clone, Copy, Debug)]
pub(crate) struct LoadRelocation {
    pub kind: elf::RelocationType,
    pub spot: Spot,
    pub target: Target,
    pub addend: i64,
}

#[derive(Debug, Default)]
pub(crate) struct Tables {
    /// The global offset table.
    pub slots: Vec<Slot>,
    /// For the output's own indirect functions.
    pub stubs: Vec<Target>,
    /// The procedure linkage table.
    pub calls: Vec<GlobalId>,
    /// The calls whose entry is also the function's address, for the whole process.
    pub(crate) addressed_calls: FxHashSet<GlobalId>,
    /// The variables of libraries that live in the executable.
    pub copies: Vec<SharedRef>,
    /// The relative ones first.
    pub at_load: Vec<LoadRelocation>,
    pub(crate) bound_at_load: FxHashSet<GlobalId>,
    slot_numbers: FxHashMap<Slot, u64>,
    stub_numbers: FxHashMap<Target, u64>,
    call_numbers: FxHashMap<GlobalId, u64>,
    /// By library and address, since a variable may have several names.
    copy_numbers: FxHashMap<(u32, u64), usize>,
}

impl Tables {
    pub const SLOT_SIZE: u64 = 8;
    pub const STUB_SIZE: u64 = 8;
    pub const CALL_SIZE: u64 = 16;
    /// The loader's own, before those of the calls.
    pub const RESERVED_CALL_SLOTS: u64 = 3;

    pub fn slot_offset(&self, slot: Slot) -> Option<u64> {
        self.slot_numbers.get(&slot).map(|number| number * Self::SLOT_SIZE)
    }

    pub fn stub_offset(&self, target: Target) -> Option<u64> {
        self.stub_numbers.get(&target).map(|number| number * Self::STUB_SIZE)
    }

    /// The first entry of the table is the way to the loader.
    pub fn call_offset(&self, id: GlobalId) -> Option<u64> {
        self.call_numbers.get(&id).map(|number| (number + 1) * Self::CALL_SIZE)
    }

    pub fn copy_of(&self, resolution: &Resolution, at: SharedRef) -> Option<usize> {
        let symbol = resolution.shared(at);
        self.copy_numbers
            .get(&(at.library, symbol.address))
            .copied()
            .filter(|_| !symbol.is_function() && symbol.kind != elf::STT_TLS)
    }

    pub(super) fn new(resolution: &Resolution, needs: impl Iterator<Item = Need>) -> Tables {
        let mut tables = Tables::default();
        for need in needs {
            match need {
                Need::Slot(slot) => tables.add_slot(resolution, slot),
                Need::Call(id) => tables.add_call(id),
                Need::Address(id) => tables.add_address(resolution, id),
                Need::AtLoad(relocation) => tables.at_load.push(relocation),
            }
        }
        tables.at_load.sort_by_key(|it| it.kind != elf::R_X86_64_RELATIVE);
        let symbolic = tables.at_load.iter().filter_map(|it| resolution.preemptible(it.target));
        tables.bound_at_load = symbolic.chain(tables.calls.iter().copied()).collect();
        tables
    }

    fn add_slot(&mut self, resolution: &Resolution, slot @ Slot { target, kind }: Slot) {
        let Entry::Vacant(number) = self.slot_numbers.entry(slot) else { return };
        number.insert(self.slots.len() as u64);
        self.slots.push(slot);
        let is_preemptible = resolution.preemptible(target).is_some();
        let relocation = match kind {
            SlotKind::Address if is_preemptible => Some(elf::R_X86_64_GLOB_DAT),
            SlotKind::Address => resolution.moves(target).then_some(elf::R_X86_64_RELATIVE),
            SlotKind::ThreadOffset => {
                (is_preemptible || resolution.output == Output::Shared).then_some(elf::R_X86_64_TPOFF64)
            }
            SlotKind::Module | SlotKind::OwnModule => Some(elf::R_X86_64_DTPMOD64),
            SlotKind::BlockOffset => is_preemptible.then_some(elf::R_X86_64_DTPOFF64),
            SlotKind::Descriptor => Some(elf::R_X86_64_TLSDESC),
            SlotKind::Zero | SlotKind::Argument | SlotKind::Chosen => None,
        };
        self.at_load.extend(relocation.map(|kind| LoadRelocation { kind, spot: Spot::Slot(slot), target, addend: 0 }));
        match kind {
            SlotKind::Module => self.add_slot(resolution, Slot { target, kind: SlotKind::BlockOffset }),
            SlotKind::OwnModule => self.add_slot(resolution, Slot { target, kind: SlotKind::Zero }),
            SlotKind::Descriptor => self.add_slot(resolution, Slot { target, kind: SlotKind::Argument }),
            SlotKind::Chosen => {
                self.stub_numbers.insert(target, self.stubs.len() as u64);
                self.stubs.push(target);
            }
            _ => {}
        }
    }

    fn add_call(&mut self, id: GlobalId) {
        if let Entry::Vacant(number) = self.call_numbers.entry(id) {
            number.insert(self.calls.len() as u64);
            self.calls.push(id);
        }
    }

    fn add_address(&mut self, resolution: &Resolution, id: GlobalId) {
        let Definition::Shared(at) = resolution.global(id).definition else { return };
        if resolution.shared(at).is_function() {
            self.add_call(id);
            self.addressed_calls.insert(id);
        } else if let Entry::Vacant(number) = self.copy_numbers.entry((at.library, resolution.shared(at).address)) {
            number.insert(self.copies.len());
            self.copies.push(at);
            self.at_load.push(LoadRelocation {
                kind: elf::R_X86_64_COPY,
                spot: Spot::Copy,
                target: Target::Global(id),
                addend: 0,
            });
        }
    }
}
