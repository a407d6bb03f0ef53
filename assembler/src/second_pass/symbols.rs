//! Chooses the symbols that go in the object, and works out their values and sizes.
//!
//! They are sorted by place and name rather than by first mention, so that the order does not
//! depend on how the program was put together.

use lathe_source::Name;
use object::elf;

use super::{Emitter, Usage};
use crate::expression::{Expression, Term};
use crate::program::{Binding, Definition, Size, Symbol, SymbolIndex};

#[derive(Clone, Copy, Debug)]
pub struct OutputSymbol {
    pub index: SymbolIndex,
    pub binding: elf::SymbolBind,
    pub kind: elf::SymbolType,
    pub place: SymbolPlace,
    /// An address in the section, or a number; for a common symbol, the alignment.
    pub value: u64,
    pub size: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum SymbolPlace {
    Section(u32),
    Absolute,
    Common,
    Undefined,
}

impl Emitter<'_> {
    pub(super) fn symbols(&mut self) -> Vec<OutputSymbol> {
        let program = self.program;
        for signature in program.sections.iter().filter_map(|section| Some(section.header.group?.signature)) {
            // One that is nothing else gets a local symbol when the group is written.
            if program.symbol(signature).definition != Definition::Undefined {
                self.note_usage(signature, Usage::Used);
            }
        }
        let mut symbols = Vec::new();
        for (symbol, index) in program.symbols.iter().zip(0..) {
            if self.is_wanted(symbol, self.usage[index as usize]) {
                match self.describe(SymbolIndex(index)) {
                    Ok(described) => symbols.extend(described),
                    Err(problem) => {
                        self.report(
                            symbol.span,
                            format!("symbol '{}': {problem}", program.name_of(SymbolIndex(index))),
                        );
                    }
                }
            }
        }
        let name = |symbol: &OutputSymbol| program.names.bytes(program.symbol(symbol.index).name);
        let place = |symbol: &OutputSymbol| (symbol.binding != elf::STB_LOCAL, symbol.place, symbol.value);
        symbols.sort_by(|one, other| place(one).cmp(&place(other)).then_with(|| name(one).cmp(name(other))));
        symbols
    }

    fn is_wanted(&self, symbol: &Symbol, usage: Usage) -> bool {
        if usage != Usage::Unused || symbol.binding == Binding::Global {
            return true;
        }
        symbol.name != Name::EMPTY
            && symbol.definition != Definition::Undefined
            && (self.program.keeps_local_labels
                || !(symbol.is_local() && self.program.names.bytes(symbol.name).starts_with(b".L")))
    }

    /// `None` for an alias of something undefined: relocations name that instead.
    fn describe(&self, index: SymbolIndex) -> Result<Option<OutputSymbol>, &'static str> {
        let symbol = self.program.symbol(index);
        // An alias has the type and size of its original, unless it states its own.
        let mut original = symbol;
        let (place, value) = match symbol.definition {
            Definition::Undefined if symbol.name == Name::EMPTY => return Err("a label is used but never placed"),
            Definition::Undefined => (SymbolPlace::Undefined, 0),
            Definition::Common { alignment, .. } => (SymbolPlace::Common, alignment.into()),
            Definition::Label(position) => {
                (SymbolPlace::Section(position.section.0), self.layout.locate(position).address)
            }
            Definition::Formula(formula) => {
                let value = self.layout.evaluator(self.program).formula(self.program.formulas[formula as usize])?;
                if let (Some(Term { symbol, .. }), 0) = (value.plus, value.addend) {
                    original = self.program.symbol(symbol);
                }
                match (value.as_place(), value.as_number()) {
                    (Some(place), _) => (SymbolPlace::Section(place.section.0), place.address),
                    (_, Some(number)) => (SymbolPlace::Absolute, number as u64),
                    _ if symbol.is_local() => return Ok(None),
                    _ => return Err("a global symbol cannot be set to something that is not defined here"),
                }
            }
        };
        let size = match symbol.size.or(original.size) {
            Some(Size::Bytes(bytes)) => Some(bytes.into()),
            Some(Size::ValueOf(size)) => {
                self.layout.evaluator(self.program).expression(Expression::symbol(size))?.as_number()
            }
            None => Some(0),
        };
        let is_thread_local = match place {
            SymbolPlace::Section(section) => {
                self.program.sections[section as usize].header.flags.contains(elf::SHF_TLS)
            }
            _ => self.usage[index.0 as usize] == Usage::ThreadLocal,
        };
        let binding = match symbol.binding {
            _ if symbol.is_local() => elf::STB_LOCAL,
            _ if symbol.is_unique => elf::STB_GNU_UNIQUE,
            Binding::Weak | Binding::WeakIfUndefined => elf::STB_WEAK,
            _ => elf::STB_GLOBAL,
        };
        let stated_kind = if symbol.kind == elf::STT_NOTYPE { original.kind } else { symbol.kind };
        let kind = if is_thread_local { elf::STT_TLS } else { stated_kind };
        let size = size.ok_or("its size is not a number")? as u64;
        Ok(Some(OutputSymbol { index, binding, kind, place, value, size }))
    }
}
