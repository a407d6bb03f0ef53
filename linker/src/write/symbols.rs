//! Builds the executable's symbol table, which debuggers and profilers read.

use object::{LittleEndian as LE, U16, U32, U64, elf};

use super::Link;
use crate::layout::Location;
use crate::read::{Place, Symbol};
use crate::resolve::{Definition, GlobalId, SymbolRef, Target};

pub(super) struct SymbolTable {
    pub entries: Vec<elf::Sym64<LE>>,
    pub names: Vec<u8>,
    pub first_global: usize,
}

pub(super) fn table(link: Link) -> SymbolTable {
    let Link { resolution, layout, .. } = link;
    let mut table = SymbolTable { entries: vec![elf::Sym64::default()], names: vec![0], first_global: 0 };
    for unit in resolution.link_order() {
        let object = resolution.object(unit);
        for (symbol, index) in object.symbols[..object.first_global].iter().zip(0..) {
            if !symbol.is_internal()
                && let Some(at) = layout.locate(resolution, Target::Local(SymbolRef { unit, symbol: index }))
            {
                table.push(link, symbol, at);
            }
        }
    }
    table.first_global = table.entries.len();
    for (global, id) in resolution.globals.iter().zip(0..) {
        let target = Target::Global(GlobalId(id));
        let Some(location) = layout.locate(resolution, target) else { continue };
        let mut symbol = match global.definition {
            Definition::Symbol(at) | Definition::Common { first: at, .. } => *resolution.symbol(at),
            Definition::Provided(_) | Definition::Missing | Definition::Shared(_) => Symbol {
                name: global.name,
                binding: elf::STB_GLOBAL,
                kind: elf::STT_NOTYPE,
                visibility: elf::STV_DEFAULT,
                place: Place::Absolute,
                value: 0,
                size: 0,
            },
        };
        symbol.size = link.size(target);
        if symbol.binding == elf::STB_GNU_UNIQUE {
            symbol.binding = elf::STB_GLOBAL;
        }
        table.push(link, &symbol, location);
    }
    table
}

impl SymbolTable {
    fn push(&mut self, link: Link, symbol: &Symbol, location: Location) {
        let origin = if symbol.kind == elf::STT_TLS { link.layout.thread_block.start } else { 0 };
        self.entries.push(elf::Sym64 {
            st_name: U32::new(LE, self.names.len() as u32),
            st_info: symbol.binding | symbol.kind,
            st_other: symbol.visibility.into(),
            st_shndx: U16::new(LE, location.section.map_or(elf::SHN_ABS, |index| elf::SymbolSection::new(index + 1))),
            st_value: U64::new(LE, location.address.wrapping_sub(origin)),
            st_size: U64::new(LE, symbol.size),
        });
        self.names.extend_from_slice(symbol.name);
        self.names.push(0);
    }
}
