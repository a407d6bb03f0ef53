//! Writes the tables that the linker makes for any output: the global offset table, the stubs of indirect functions,
//! and the unwinder's index.

use object::elf;

use super::Link;
use crate::collect::{KeptRecord, Slot, SlotKind, Tables};
use crate::resolve::{SymbolRef, Target};

impl Link<'_> {
    pub(super) fn write_slots(self, bytes: &mut [u8]) {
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

    pub(super) fn write_stubs(self, mut address: u64, bytes: &mut [u8]) {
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

    /// `.eh_frame_hdr` lists each function with its description, sorted for a binary search.
    pub(super) fn write_frame_index(self, address: u64, bytes: &mut [u8]) {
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
