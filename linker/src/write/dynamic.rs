//! Writes the parts for the dynamic loader that hold addresses.

use object::{LittleEndian as LE, bytes_of_slice, elf};

use super::{Link, symbols};
use crate::collect::{Dynamic, DynamicPart, EntryValue, Exposed, LoadRelocation, SlotKind, Spot, Tables};
use crate::layout::Location;
use crate::read::Symbol;
use crate::resolve::{Definition, Target};

pub(super) fn fill(bytes: &mut [u8], words: impl Iterator<Item = u64>) {
    words.zip(bytes.as_chunks_mut().0).for_each(|(word, bytes)| *bytes = word.to_le_bytes());
}

pub(super) fn info(symbol: u32, kind: elf::RelocationType) -> u64 {
    u64::from(symbol) << 32 | u64::from(kind.0)
}

/// The procedure linkage table, which is at `address`. `slots` is the address of `.got.plt`.
fn write_calls(address: u64, slots: u64, bytes: &mut [u8]) {
    let slot = |number: u64| slots + number * Tables::SLOT_SIZE;
    for (entry, number) in bytes.as_chunks_mut::<{ Tables::CALL_SIZE as usize }>().0.iter_mut().zip(0u64..) {
        // A distance from the instruction that ends at `end` in this entry.
        let from =
            |end: u64, to: u64| (to.wrapping_sub(address + number * Tables::CALL_SIZE + end) as u32).to_le_bytes();
        entry.copy_from_slice(&match number.checked_sub(1) {
            // push the loader's first slot; jmp through its second; nop
            None => [&[0xff, 0x35][..], &from(6, slot(1)), &[0xff, 0x25], &from(12, slot(2)), &[0x0f, 0x1f, 0x40, 0]]
                .concat(),
            // jmp through the slot; push the call's number; jmp to the first entry
            Some(call) => {
                let (own, call) = (slot(Tables::RESERVED_CALL_SLOTS + call), (call as u32).to_le_bytes());
                [&[0xff, 0x25][..], &from(6, own), &[0x68], &call, &[0xe9], &from(16, address)].concat()
            }
        });
    }
}

impl Link<'_> {
    /// The address and size of a table. Both are zero if a script has discarded it.
    fn extent(self, name: &[u8]) -> (u64, u64) {
        self.layout.extent(self.collection, name).map_or((0, 0), |(start, size)| (start.address, size))
    }

    pub(super) fn write_dynamic(self, part: DynamicPart, address: u64, bytes: &mut [u8]) {
        let (Some(dynamic), tables) = (&self.collection.dynamic, &self.collection.tables) else { return };
        let call_slots = self.extent(b".got.plt").0;
        let call_slot = |number: u64| call_slots + (Tables::RESERVED_CALL_SLOTS + number) * Tables::SLOT_SIZE;
        match part {
            DynamicPart::Finished(number) => bytes.copy_from_slice(&dynamic.finished[number].bytes),
            DynamicPart::Symbols => {
                let symbols = dynamic.symbols.iter().map(|&(exposed, name)| self.dynamic_symbol(exposed, name));
                bytes.copy_from_slice(bytes_of_slice(&Vec::from_iter(
                    [elf::Sym64::default()].into_iter().chain(symbols),
                )));
            }
            DynamicPart::Relocations => {
                fill(bytes, tables.at_load.iter().flat_map(|it| self.load_relocation(dynamic, it)))
            }
            DynamicPart::CallRelocations => {
                let calls = tables.calls.iter().zip(0..).flat_map(|(id, number)| {
                    [call_slot(number), info(dynamic.numbers[id], elf::R_X86_64_JUMP_SLOT), 0]
                });
                fill(bytes, calls.chain(self.stub_relocations()));
            }
            DynamicPart::CallSlots => {
                // Until its first call, a slot leads back into its own entry, past the jump.
                let calls = (1..).map(|number| self.layout.tables.calls + number * Tables::CALL_SIZE + 6);
                fill(bytes, [self.extent(b".dynamic").0, 0, 0].into_iter().chain(calls));
            }
            DynamicPart::Calls => write_calls(address, call_slots, bytes),
            DynamicPart::Entries => {
                let value = |value| match value {
                    EntryValue::Number(number) => number,
                    EntryValue::Start(name) => self.extent(name).0,
                    EntryValue::Size(name) => self.extent(name).1,
                    EntryValue::Symbol(id) => self.address(Target::Global(id)).unwrap_or(0),
                };
                fill(bytes, dynamic.entries.iter().flat_map(|&(tag, it)| [tag.0 as u64, value(it)]));
            }
        }
    }

    fn dynamic_symbol(self, exposed: Exposed, name: u32) -> elf::Sym64<LE> {
        let Link { resolution, collection, layout, .. } = self;
        let (id, definition) = match exposed {
            Exposed::Global(id) => (Some(id), resolution.global(id).definition),
            Exposed::Copied(at) => (None, Definition::Shared(at)),
        };
        let binding = if id.is_some_and(|id| !resolution.global(id).wanted) { elf::STB_WEAK } else { elf::STB_GLOBAL };
        let (binding, kind, size, location) = match (definition, id.map(Target::Global)) {
            (Definition::Symbol(at) | Definition::Common { first: at, .. }, Some(target)) => {
                let (symbol, location) = (resolution.symbol(at), layout.locate(resolution, target));
                match collection.tables.stub_offset(target) {
                    // Every module must know an indirect function by the same address.
                    Some(offset) => (
                        symbol.binding,
                        elf::STT_FUNC,
                        0,
                        location.map(|it| Location { address: layout.tables.stubs + offset, ..it }),
                    ),
                    None => (symbol.binding, symbol.kind, self.size(target), location),
                }
            }
            (Definition::Provided(_), Some(target)) => {
                (elf::STB_GLOBAL, elf::STT_NOTYPE, 0, layout.locate(resolution, target))
            }
            (Definition::Shared(at), _) => match (resolution.shared(at), collection.tables.copy_of(resolution, at)) {
                (symbol, Some(copy)) => (elf::STB_GLOBAL, symbol.kind, symbol.size, Some(layout.copies[copy])),
                (symbol, None) => (binding, if symbol.is_function() { elf::STT_FUNC } else { symbol.kind }, 0, None),
            },
            _ => (
                binding,
                if id.is_some_and(|id| resolution.global(id).is_thread_local) { elf::STT_TLS } else { elf::STT_NOTYPE },
                0,
                None,
            ),
        };
        let entry = id
            .filter(|id| collection.tables.addressed_calls.contains(id))
            .and_then(|id| self.address(Target::Global(id)));
        let visibility = id.map_or(elf::STV_DEFAULT, |id| resolution.global(id).visibility);
        let symbol = Symbol { kind, visibility, size, ..Symbol::plain(b"", binding) };
        let (section, value) = match location {
            Some(location) => self.section_and_value(&symbol, location),
            None => (elf::SHN_UNDEF, entry.unwrap_or(0)),
        };
        symbols::entry(name, &symbol, section, value)
    }

    fn load_relocation(
        self,
        dynamic: &Dynamic,
        &LoadRelocation { kind, spot, target, addend }: &LoadRelocation,
    ) -> [u64; 3] {
        let place = match spot {
            Spot::Section(at, offset) => {
                let section = self.resolution.section(at);
                let offset = if self.is_reversed(at) { section.size.saturating_sub(8 + offset) } else { offset };
                self.layout.input(at).map(|location| location.address + offset)
            }
            Spot::Slot(slot) => self.slot_address(slot),
            Spot::Copy => self.address(target),
        };
        let is_own =
            kind == elf::R_X86_64_RELATIVE || matches!(spot, Spot::Slot(slot) if slot.kind == SlotKind::OwnModule);
        let symbol = self.resolution.preemptible(target).filter(|_| !is_own).map(|id| dynamic.numbers[&id]);
        let value = match kind {
            _ if symbol.is_some() => 0,
            elf::R_X86_64_RELATIVE => self.address_for(target, addend).unwrap_or(0),
            elf::R_X86_64_TPOFF64 | elf::R_X86_64_TLSDESC => {
                self.address(target).unwrap_or(0).wrapping_sub(self.layout.thread_block.start)
            }
            _ => 0,
        };
        [place.unwrap_or(0), info(symbol.unwrap_or(0), kind), value.wrapping_add_signed(addend)]
    }
}
