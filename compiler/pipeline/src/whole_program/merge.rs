//! Joins modules as a linker would. A name that nothing outside them needs becomes local, so that the optimiser may
//! inline its function everywhere and drop it.

use lathe_ir::{Definition, IndexVec, Inst, Linkage, Module, Reach, Symbol, SymbolId, Symbols, Visibility};
use rustc_hash::{FxHashMap, FxHashSet};

/// What the link says of a name.
#[derive(Clone, Copy, Default)]
pub struct Binding {
    /// The position of the unit whose definition counts, if it is one of those merged.
    pub definer: Option<usize>,
    /// Something that is not merged refers to it.
    pub is_needed: bool,
}

/// Whatever in a module's `asm` statements could be the name of a symbol.
pub(super) fn words_in_asm(module: &Module) -> FxHashSet<&str> {
    let functions =
        module.definitions.iter().filter_map(|it| if let Definition::Function(it) = it { Some(it) } else { None });
    let templates = functions.flat_map(|function| function.asms.iter()).map(|asm| &asm.template);
    templates.flat_map(|text| text.split(|it: char| !it.is_alphanumeric() && it != '_')).collect()
}

struct Merger<'a> {
    merged: Module,
    shared: FxHashMap<Box<str>, SymbolId>,
    /// Every name so far, and those that assembly may define or use.
    taken: FxHashSet<Box<str>>,
    binding_of: &'a dyn Fn(&str) -> Binding,
}

pub(super) fn merge(modules: Vec<Module>, binding_of: &dyn Fn(&str) -> Binding) -> Module {
    // The back end calls the helpers, which start every table, by name.
    let mut named: FxHashSet<Box<str>> = Symbols::default().iter().map(|helper| helper.name.clone()).collect();
    named.extend(modules.iter().flat_map(words_in_asm).map(Box::from));
    let mut merger =
        Merger { merged: Module::default(), shared: FxHashMap::default(), taken: named.clone(), binding_of };
    let helpers = merger.merged.symbols.len();
    for symbol in modules.iter().flat_map(|module| module.symbols.iter().skip(helpers)).filter(|it| !it.is_local()) {
        merger.declare(symbol);
    }
    modules.into_iter().enumerate().for_each(|(unit, module)| merger.add(unit, module, helpers));
    for (name, &id) in &merger.shared {
        let Binding { definer, is_needed } = binding_of(name);
        if definer.is_some() && !is_needed && !named.contains(name) {
            merger.merged.symbols[id].linkage = Linkage::Internal;
        }
    }
    let Module { symbols, definitions } = &mut merger.merged;
    for definition in definitions {
        let Definition::Function(function) = definition else { continue };
        function.name = symbols[function.symbol].name.clone();
        function.map_symbols(|inst| match inst {
            Inst::Symbol { symbol, offset, .. } if symbols[symbol].is_local() => {
                Inst::Symbol { symbol, offset, reach: Reach::Near }
            }
            other => other,
        });
    }
    merger.merged
}

impl Merger<'_> {
    /// A name may stay undefined only if every unit says so.
    fn declare(&mut self, symbol: &Symbol) {
        let symbols = &mut self.merged.symbols;
        let id = *self
            .shared
            .entry(symbol.name.clone())
            .or_insert_with(|| symbols.add(Symbol::new(&*symbol.name, Linkage::Weak)));
        self.taken.insert(symbol.name.clone());
        if symbol.linkage != Linkage::Weak {
            symbols[id].linkage = Linkage::External;
        }
        if symbols[id].visibility != Visibility::Hidden && symbol.visibility != Visibility::Default {
            symbols[id].visibility = symbol.visibility;
        }
    }

    fn add_local(&mut self, unit: usize, symbol: &Symbol) -> SymbolId {
        let mut name = symbol.name.clone();
        while !self.taken.insert(name.clone()) {
            name = format!("{name}.unit{unit}").into();
        }
        let linkage = if symbol.is_local() { symbol.linkage } else { Linkage::Internal };
        self.merged.symbols.add(Symbol { retained: symbol.retained && symbol.is_local(), ..Symbol::new(name, linkage) })
    }

    fn add(&mut self, unit: usize, module: Module, helpers: usize) {
        let mut is_defined = IndexVec::filled(false, module.symbols.len());
        module.definitions.iter().filter_map(symbol_of).for_each(|id| is_defined[id] = true);
        // What a use of each symbol means, and what its definition here becomes. They differ if another's counts.
        let (mut uses, mut homes) =
            (IndexVec::<SymbolId, SymbolId>::default(), IndexVec::<SymbolId, SymbolId>::default());
        for (id, symbol) in module.symbols.entries() {
            let (used, home) = if uses.len() < helpers {
                (id, id)
            } else if symbol.is_local() {
                [self.add_local(unit, symbol); 2].into()
            } else {
                let (shared, definer) = (self.shared[&symbol.name], (self.binding_of)(&symbol.name).definer);
                match symbol.linkage {
                    _ if !is_defined[id] && symbol.alias_of.is_none() => (shared, shared),
                    Linkage::InlineOnly if definer.is_none() => [self.merged.symbols.add(symbol.clone()); 2].into(),
                    linkage if definer == Some(unit) && linkage != Linkage::InlineOnly => {
                        (self.merged.symbols[shared].linkage, self.merged.symbols[shared].retained) =
                            (linkage, symbol.retained);
                        (shared, shared)
                    }
                    _ => (shared, self.add_local(unit, symbol)),
                }
            };
            uses.push(used);
            homes.push(home);
        }
        for (id, target) in module.symbols.entries().filter_map(|(id, symbol)| Some((id, symbol.alias_of?))) {
            self.merged.symbols[homes[id]].alias_of = Some(homes[target]);
        }
        for mut definition in module.definitions {
            let (symbol, section) = match &mut definition {
                Definition::Function(function) => {
                    function.labels.iter_mut().for_each(|label| *label = uses[*label]);
                    for block in function.blocks.iter_mut() {
                        if let lathe_ir::Terminator::IndirectJump { labels, .. } = &mut block.terminator {
                            labels.iter_mut().for_each(|label| label.symbol = uses[label.symbol]);
                        }
                    }
                    function.map_symbols(|inst| match inst {
                        Inst::Symbol { symbol, offset, reach } => Inst::Symbol { symbol: uses[symbol], offset, reach },
                        Inst::ThreadLocal { symbol, model } => Inst::ThreadLocal { symbol: uses[symbol], model },
                        other => other,
                    });
                    (&mut function.symbol, &function.attributes.section)
                }
                Definition::Data(data) => {
                    for relocation in &mut data.relocations {
                        (relocation.symbol, relocation.minus) =
                            (uses[relocation.symbol], relocation.minus.map(|it| uses[it]));
                    }
                    (&mut data.symbol, &data.section)
                }
                Definition::Assembly { .. } => continue,
            };
            *symbol = homes[*symbol];
            // The bounds of its section may be how it is found.
            self.merged.symbols[*symbol].retained |= section.is_some();
            self.merged.definitions.push(definition);
        }
    }
}

fn symbol_of(definition: &Definition) -> Option<SymbolId> {
    match definition {
        Definition::Function(function) => Some(function.symbol),
        Definition::Data(data) => Some(data.symbol),
        Definition::Assembly { .. } => None,
    }
}
