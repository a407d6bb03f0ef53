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
    let Link { resolution, layout, options, .. } = link;
    let mut table = SymbolTable::new();
    for unit in resolution.link_order().into_iter().filter(|_| !options.strips_locals) {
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
    for id in (0..resolution.globals.len() as u32).map(GlobalId) {
        let Some(location) = layout.locate(resolution, Target::Global(id)) else { continue };
        let mut symbol = link.global_symbol(id);
        if symbol.binding == elf::STB_GNU_UNIQUE {
            symbol.binding = elf::STB_GLOBAL;
        }
        table.push(link, &symbol, location);
    }
    table
}

impl<'link> Link<'link> {
    /// A thread-local variable's value is its offset in the block.
    pub(super) fn section_and_value(self, symbol: &Symbol, location: Location) -> (elf::SymbolSection, u64) {
        let origin = if symbol.kind == elf::STT_TLS { self.layout.thread_block.start } else { 0 };
        let section = location.section.map_or(elf::SHN_ABS, |index| elf::SymbolSection::new(index + 1));
        (section, location.address.wrapping_sub(origin))
    }

    pub(super) fn global_symbol(self, id: GlobalId) -> Symbol<'link> {
        let global = self.resolution.global(id);
        let symbol = match global.definition {
            Definition::Symbol(at) | Definition::Common { first: at, .. } => match *self.resolution.symbol(at) {
                own if self.resolution.target(at) == Target::Global(id) => own,
                // A script has made it another name for this one.
                other => Symbol { name: global.name, binding: elf::STB_GLOBAL, visibility: global.visibility, ..other },
            },
            _ => Symbol { visibility: global.visibility, ..Symbol::plain(global.name, elf::STB_GLOBAL) },
        };
        Symbol { size: self.size(Target::Global(id)), ..symbol }
    }
}

impl SymbolTable {
    pub fn new() -> Self {
        SymbolTable { entries: vec![elf::Sym64::default()], names: vec![0], first_global: 0 }
    }

    fn add_name(&mut self, name: &[u8]) -> u32 {
        if name.is_empty() {
            return 0;
        }
        self.names.extend_from_slice(name);
        self.names.push(0);
        (self.names.len() - name.len() - 1) as u32
    }

    fn push(&mut self, link: Link, symbol: &Symbol, location: Location) {
        if link.options.retained.as_ref().is_some_and(|names| !names.contains(symbol.name)) {
            return;
        }
        let (section, value) = link.section_and_value(symbol, location);
        self.add(symbol, section, value);
    }

    /// Returns the entry's number.
    pub fn add(&mut self, symbol: &Symbol, section: elf::SymbolSection, value: u64) -> u32 {
        let name = self.add_name(symbol.name);
        self.entries.push(entry(name, symbol, section, value));
        self.entries.len() as u32 - 1
    }
}

/// `name` is an offset in the table's strings.
pub(super) fn entry(name: u32, symbol: &Symbol, section: elf::SymbolSection, value: u64) -> elf::Sym64<LE> {
    elf::Sym64 {
        st_name: U32::new(LE, name),
        st_info: symbol.binding | symbol.kind,
        st_other: symbol.visibility.into(),
        st_shndx: U16::new(LE, section),
        st_value: U64::new(LE, value),
        st_size: U64::new(LE, symbol.size),
    }
}

impl<'data> Symbol<'data> {
    pub(super) fn plain(name: &'data [u8], binding: elf::SymbolBind) -> Self {
        Symbol {
            name,
            binding,
            kind: elf::STT_NOTYPE,
            visibility: elf::STV_DEFAULT,
            place: Place::Absolute,
            value: 0,
            size: 0,
        }
    }
}
