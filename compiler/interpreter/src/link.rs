//! Gives every symbol an address, as a linker would: the program's units first, then each file of the library that
//! defines a name still wanted.

use std::borrow::Cow;

use lathe_ir::{Data, Definition, Function, IndexVec, Linkage, Module, Storage, SymbolId};
use lathe_source::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use crate::code::Code;
use crate::memory::{Initially, Kind, Memory, Site};
use crate::natives::Native;
use crate::{Request, Stopped};

/// The bounds of these tables are symbols that the linker defines.
const TABLES: [&str; 3] = ["preinit_array", "init_array", "fini_array"];

pub(crate) struct Program<'a> {
    pub codes: Vec<Code<'a>>,
    /// Of each unit's symbols. A thread variable's is that of its first value.
    pub addresses: Vec<IndexVec<SymbolId, u64>>,
    pub names: Vec<String>,
    pub globals: FxHashMap<String, u64>,
}

struct Linker<'a, 'r> {
    request: &'r Request<'a>,
    modules: Vec<Cow<'a, Module>>,
    memory: Memory,
    program: Program<'a>,
    /// The names whose definition another may replace.
    weak: Vec<String>,
    functions: u32,
}

pub(crate) fn link<'a>(request: &Request<'a>) -> Result<(Program<'a>, Memory), Stopped<'a>> {
    let program =
        Program { codes: Vec::new(), addresses: Vec::new(), names: Vec::new(), globals: FxHashMap::default() };
    let mut linker =
        Linker { request, modules: Vec::new(), memory: Memory::default(), program, weak: Vec::new(), functions: 0 };
    match linker.run() {
        Ok(()) => Ok((linker.program, linker.memory)),
        Err(message) => {
            let messages = vec![(Diagnostic::unlocated_error(message), &request.units[0].sources)];
            Err(Stopped { messages, stack: Vec::new() })
        }
    }
}

impl<'a> Linker<'a, '_> {
    fn run(&mut self) -> Result<(), String> {
        for unit in self.request.units {
            self.add(Cow::Borrowed(&unit.module))?;
        }
        for (name, native) in Native::ALL {
            let address = self.create(0, Kind::Native(*native), Site::default())?;
            self.program.globals.entry(name.to_string()).or_insert(address);
        }
        self.take_from_library()?;
        if !self.program.globals.contains_key("main") {
            return Err("the program has no function 'main'".into());
        }
        self.define_bounds()?;
        for unit in 0..self.modules.len() {
            self.resolve(unit)?;
        }
        self.fill_tables();
        self.prepare_functions();
        Ok(())
    }

    /// In the order in which their objects were made, which is how those know them.
    fn prepare_functions(&mut self) {
        for (unit, module) in std::mem::take(&mut self.modules).into_iter().enumerate() {
            let is_library = unit >= self.request.units.len();
            let functions: Vec<Cow<Function>> = match module {
                Cow::Borrowed(module) => {
                    module.definitions.iter().filter_map(|it| function_of(it).map(Cow::Borrowed)).collect()
                }
                Cow::Owned(module) => Vec::from_iter(module.definitions.into_iter().filter_map(|it| match it {
                    Definition::Function(function) => Some(Cow::Owned(*function)),
                    _ => None,
                })),
            };
            let addresses = &self.program.addresses[unit];
            self.program
                .codes
                .extend(functions.into_iter().map(|it| Code::new(it, unit as u32, is_library, addresses)));
        }
    }

    fn create(&mut self, size: u64, kind: Kind, origin: Site) -> Result<u64, String> {
        self.memory
            .create(size, kind, origin, Initially::Zero)
            .ok_or_else(|| format!("the interpreter has no room for an object of {size} bytes"))
    }

    fn name(&mut self, name: &str) -> u32 {
        self.program.names.push(name.into());
        self.program.names.len() as u32 - 1
    }

    fn add(&mut self, module: Cow<'a, Module>) -> Result<(), String> {
        let mut addresses = self.create_objects(&module)?;
        self.enter_globals(&module, &mut addresses)?;
        self.program.addresses.push(addresses);
        self.modules.push(module);
        Ok(())
    }

    /// For the next unit. A symbol that it does not define has the address zero.
    fn create_objects(&mut self, module: &Module) -> Result<IndexVec<SymbolId, u64>, String> {
        let unit = self.modules.len() as u32;
        let mut addresses = IndexVec::filled(0, module.symbols.len());
        for definition in &module.definitions {
            match definition {
                Definition::Function(function) => {
                    let site = Site { unit, span: function.span };
                    let address = self.create(0, Kind::Function { code: self.functions }, site)?;
                    self.functions += 1;
                    addresses[function.symbol] = address;
                    (1..).zip(&function.labels).for_each(|(number, &label)| addresses[label] = address + number);
                }
                Definition::Data(Data { symbol, storage, size, bytes, .. }) => {
                    let kind = Kind::Static {
                        name: self.name(&module.symbols[*symbol].name),
                        is_constant: *storage == Storage::Constant,
                    };
                    addresses[*symbol] = self.create(*size, kind, Site { unit, span: Span::NONE })?;
                    self.memory.initialise(addresses[*symbol], bytes);
                }
                Definition::Assembly { .. } => {}
            }
        }
        Ok(addresses)
    }

    /// Gives the next unit's aliases their addresses, and offers its external names to the other units.
    fn enter_globals(&mut self, module: &Module, addresses: &mut IndexVec<SymbolId, u64>) -> Result<(), String> {
        let unit = self.modules.len();
        let is_common = |id| {
            module
                .definitions
                .iter()
                .any(|it| matches!(it, Definition::Data(data) if data.symbol == id && data.storage == Storage::Common))
        };
        for (id, symbol) in module.symbols.entries() {
            addresses[id] = addresses[symbol.alias_of.unwrap_or(id)];
            if addresses[id] == 0 || !matches!(symbol.linkage, Linkage::External | Linkage::Weak) {
                continue;
            }
            let name = symbol.name.to_string();
            let is_taken = self.program.globals.contains_key(&name);
            let is_weak = || symbol.linkage == Linkage::Weak || unit >= self.request.units.len() || is_common(id);
            match self.weak.iter().position(|weak| *weak == name).filter(|_| is_taken) {
                _ if is_taken && is_weak() => continue,
                Some(position) => drop(self.weak.swap_remove(position)),
                None if is_taken => return Err(format!("'{name}' is defined in more than one file")),
                None if self.request.units.len() > unit + 1 && is_weak() => self.weak.push(name.clone()),
                None => {}
            }
            self.program.globals.insert(name, addresses[id]);
        }
        Ok(())
    }

    fn take_from_library(&mut self) -> Result<(), String> {
        let files = self.request.library.split('\0').filter_map(|file| file.split_once('\n'));
        let mut definers = FxHashMap::default();
        for (names, text) in files {
            names.split(' ').for_each(|name| _ = definers.entry(name).or_insert(text));
        }
        let (mut wanted, mut searched) = (vec!["__start_program".to_string(), "main".to_string()], 0);
        loop {
            for module in &self.modules[searched..] {
                let symbols = module.definitions.iter().flat_map(Definition::references).map(|id| &module.symbols[id]);
                wanted.extend(
                    symbols.filter(|it| !it.is_local() && it.linkage != Linkage::Weak).map(|it| it.name.to_string()),
                );
            }
            searched = self.modules.len();
            let Some(name) = wanted.pop() else { return Ok(()) };
            if let Some(text) = definers.get(&*name).filter(|_| !self.program.globals.contains_key(&name)) {
                let module = lathe_ir::text::parse(text)
                    .map_err(|error| format!("the library's '{name}' is damaged: {error:?}"))?;
                self.add(Cow::Owned(module))?;
            }
        }
    }

    /// The entries of one of [`TABLES`], by priority, as the symbols that they point to.
    fn table(&self, name: &str) -> Vec<(usize, SymbolId)> {
        let mut entries = Vec::new();
        for (unit, module) in self.modules.iter().enumerate() {
            for definition in &module.definitions {
                if let Definition::Data(Data { section: Some(section), relocations, .. }) = definition
                    && let Some(priority) = section.strip_prefix('.').and_then(|it| it.strip_prefix(name))
                {
                    entries.extend(relocations.iter().map(|it| (priority.is_empty(), priority, unit, it.symbol)));
                }
            }
        }
        entries.sort_by_key(|entry| (entry.0, entry.1));
        entries.into_iter().map(|entry| (entry.2, entry.3)).collect()
    }

    fn define_bounds(&mut self) -> Result<(), String> {
        // An ELF header of zeros has no segments, so the start-up code leaves thread variables to the interpreter.
        let sizes = TABLES.map(|table| (table, 8 * self.table(table).len() as u64));
        for (table, size) in sizes.into_iter().chain([("ehdr", 64)]) {
            let kind = Kind::Static { name: self.name(table), is_constant: true };
            let start = self.create(size, kind, Site::default())?;
            self.program
                .globals
                .extend([(format!("__{table}_start"), start), (format!("__{table}_end"), start + size)]);
        }
        Ok(())
    }

    fn fill_tables(&mut self) {
        for table in TABLES {
            let entries =
                self.table(table).into_iter().flat_map(|(unit, id)| self.program.addresses[unit][id].to_le_bytes());
            let entries: Vec<u8> = entries.collect();
            self.memory.initialise(self.program.globals[&format!("__{table}_start")], &entries);
        }
    }

    /// Settles the addresses of a unit's symbols, and puts them in its data.
    fn resolve(&mut self, unit: usize) -> Result<(), String> {
        let module = std::mem::take(&mut self.modules[unit]);
        let places = self.program.addresses[unit].clone();
        for id in module.definitions.iter().flat_map(Definition::references) {
            let (symbol, own) = (&module.symbols[id], self.program.addresses[unit][id]);
            self.program.addresses[unit][id] = match self.program.globals.get(&*symbol.name) {
                Some(&address) if !symbol.is_local() => address,
                _ if own == 0 && ["__start_", "__stop_"].iter().any(|start| symbol.name.starts_with(start)) => {
                    return Err(format!("the interpreter has no sections, so it cannot give '{}'", symbol.name));
                }
                _ if own != 0 || symbol.linkage == Linkage::Weak => own,
                _ => {
                    let kind = Kind::Missing { name: self.name(&symbol.name) };
                    self.create(0, kind, Site::default())?
                }
            };
        }
        let addresses = &self.program.addresses[unit];
        for definition in &module.definitions {
            let Definition::Data(data) = definition else { continue };
            for it in &data.relocations {
                let value = addresses[it.symbol]
                    .wrapping_add_signed(it.addend)
                    .wrapping_sub(it.minus.map_or(0, |id| addresses[id]));
                self.memory.initialise(places[data.symbol] + it.offset, &value.to_le_bytes()[..it.size.into()]);
            }
        }
        self.modules[unit] = module;
        Ok(())
    }
}

fn function_of(definition: &Definition) -> Option<&Function> {
    if let Definition::Function(function) = definition { Some(function) } else { None }
}
