//! The operands of three-address code: constants, addresses, variables and temporaries.
//!
//! The analyses know an operand only by its name, so no two things may share one. A global keeps its own, a local that
//! would repeat a name gets a number, as in `x.1`, and the temporaries pass over the names that are taken.

use std::collections::{HashMap, HashSet};

use lathe_ir::{Definition, Function, IndexVec, Inst, SlotId, SymbolId, Symbols, Type, Value};

use super::Subject;

pub(super) struct Names<'a> {
    /// These three become those of the [`Code`](super::quadruples::Code).
    pub variables: HashSet<String>,
    pub exposed: HashSet<String>,
    pub globals: HashSet<String>,
    function: &'a Function,
    symbols: &'a Symbols,
    slots: IndexVec<SlotId, String>,
    /// Of the globals that the function loads or stores.
    sizes: HashMap<SymbolId, i64>,
    /// By the slots, and by the symbols that the function mentions.
    taken: HashSet<String>,
    values: HashMap<Value, String>,
    temporaries: usize,
}

impl<'a> Names<'a> {
    pub fn new(subject: &'a Subject, function: &'a Function) -> Names<'a> {
        let (symbols, mut taken) = (&subject.study.lowered.symbols, HashSet::new());
        for (value, _) in function.nodes.entries() {
            if let Inst::Symbol { symbol, .. } = function.inst(value) {
                taken.insert(symbols[symbol].name.to_string());
            }
        }
        let mut counts = HashMap::new();
        let slots = function.slots.iter().map(|slot| {
            let stem = subject.variable_at(slot.span).unwrap_or_else(|| "temporary".into());
            // A name like a temporary's is numbered from the start.
            let first = usize::from(stem.strip_prefix('t').is_some_and(|rest| rest.parse::<u32>().is_ok()));
            let count = counts.entry(stem.clone()).or_insert(first);
            loop {
                let name = if *count == 0 { stem.clone() } else { format!("{stem}.{count}") };
                *count += 1;
                if taken.insert(name.clone()) {
                    break name;
                }
            }
        });
        let slots: IndexVec<SlotId, String> = slots.collect();
        let (variables, sizes) = (slots.iter().cloned().collect(), sizes_of_globals(subject, function));
        let (exposed, globals, values) = Default::default();
        Names { variables, exposed, globals, function, symbols, slots, sizes, taken, values, temporaries: 0 }
    }

    /// Has `value` go by a variable's name, and not by a temporary's.
    pub fn give(&mut self, value: Value, variable: String) {
        self.values.insert(value, variable);
    }

    pub fn of(&mut self, value: Value) -> String {
        let ty = self.function.ty(value);
        match self.function.inst(value) {
            Inst::Int(number) => number.to_string(),
            Inst::Float { low, .. } if ty == Type::F32 => format!("{:?}", f32::from_bits(low as u32)),
            Inst::Float { low, high } if ty == Type::F80 => {
                let size = low as f64 * 2f64.powi(i32::from(high & 0x7fff) - 16383 - 63);
                format!("{:?}", if high >> 15 == 0 { size } else { -size })
            }
            Inst::Float { low, .. } => format!("{:?}", f64::from_bits(low)),
            Inst::Undefined => "?".into(),
            Inst::Slot(slot) => {
                self.exposed.insert(self.slots[slot].clone());
                format!("&{}", self.slots[slot])
            }
            Inst::Symbol { symbol, offset: 0, .. } => format!("&{}", self.symbols[symbol].name),
            Inst::Symbol { symbol, offset, .. } => {
                format!("&{}{offset:+}", self.symbols[symbol].name)
            }
            _ => {
                let fresh = || loop {
                    self.temporaries += 1;
                    let name = format!("t{}", self.temporaries);
                    if !self.taken.contains(&name) {
                        break name;
                    }
                };
                self.values.entry(value).or_insert_with(fresh).clone()
            }
        }
    }

    /// The variable that an access of this type at this place is the whole of.
    pub fn variable(&mut self, address: Value, offset: i32, ty: Type) -> Option<String> {
        let size = size_of(ty);
        match self.function.inst(address) {
            Inst::Slot(slot) if offset == 0 && self.function.slots[slot].size == size => Some(self.slots[slot].clone()),
            Inst::Symbol { symbol, offset: 0, .. } if offset == 0 && self.sizes[&symbol] == i64::from(size) => {
                let name = self.symbols[symbol].name.to_string();
                self.variables.insert(name.clone());
                self.exposed.insert(name.clone());
                self.globals.insert(name.clone());
                Some(name)
            }
            _ => None,
        }
    }
}

/// With its padding.
fn size_of(ty: Type) -> u32 {
    if ty == Type::F80 { 16 } else { ty.bytes() }
}

/// The IR has no size for a global of another unit, so that is taken to end where the function's accesses do.
fn sizes_of_globals(subject: &Subject, function: &Function) -> HashMap<SymbolId, i64> {
    let mut sizes = HashMap::new();
    for (own, _) in function.nodes.entries() {
        let (address, offset, value) = match function.inst(own) {
            Inst::Load { address, offset, .. } => (address, offset, own),
            Inst::Store { address, offset, value, .. } => (address, offset, value),
            _ => continue,
        };
        if let Inst::Symbol { symbol, offset: start, .. } = function.inst(address) {
            let end = i64::from(start) + i64::from(offset) + i64::from(size_of(function.ty(value)));
            let size = sizes.entry(symbol).or_insert(end);
            *size = end.max(*size);
        }
    }
    for definition in &subject.study.lowered.definitions {
        if let Definition::Data(data) = definition {
            sizes.entry(data.symbol).and_modify(|size| *size = data.size as i64);
        }
    }
    sizes
}
