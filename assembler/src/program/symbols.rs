//! The symbol table: what each name stands for so far.
//!
//! Numbered labels, `.` and the values of expressions are symbols too, with no name. A name that is set again moves
//! to a new symbol, so that earlier uses keep the old value.

use std::borrow::Cow;

use lathe_source::{Name, Span};
use object::elf;

use super::{Position, Program, SectionHeader};
use crate::expression::{Expression, Formula};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolIndex(pub u32);

#[derive(Clone, Copy, Debug)]
pub struct Symbol {
    /// Empty for the labels and values that the assembler makes for itself.
    pub name: Name,
    pub definition: Definition,
    pub binding: Binding,
    /// A weak symbol of which a process has one definition, however its libraries are loaded.
    pub(crate) is_unique: bool,
    /// It was written as a section's name, and stands for the whole section.
    pub(crate) is_section: bool,
    pub kind: elf::SymbolType,
    pub visibility: elf::SymbolVisibility,
    pub(crate) size: Option<Size>,
    /// Where it is defined, or else first mentioned.
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Size {
    Bytes(u32),
    /// The value of a nameless symbol.
    ValueOf(SymbolIndex),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Definition {
    Undefined,
    Label(Position),
    /// An index into the program's formulas.
    Formula(u32),
    Common {
        size: u64,
        alignment: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    /// Local if it is defined here, and otherwise global.
    Unstated,
    Local,
    Global,
    Weak,
    /// Named by `.weakref`: local if it is defined here, and otherwise weak.
    WeakIfUndefined,
}

impl Symbol {
    /// Whether a reference from this object is sure to mean this object's definition.
    pub(crate) fn is_local(&self) -> bool {
        !matches!(self.binding, Binding::Global | Binding::Weak)
            && matches!(self.definition, Definition::Label(_) | Definition::Formula(_))
    }
}

impl Program {
    pub fn symbol(&self, index: SymbolIndex) -> &Symbol {
        &self.symbols[index.0 as usize]
    }

    pub(crate) fn symbol_mut(&mut self, index: SymbolIndex) -> &mut Symbol {
        &mut self.symbols[index.0 as usize]
    }

    pub fn name_of(&self, index: SymbolIndex) -> Cow<'_, str> {
        String::from_utf8_lossy(self.names.bytes(self.symbol(index).name))
    }

    /// The expression that `.set` gave `symbol`, if it did.
    pub(crate) fn alias_of(&self, symbol: &Symbol) -> Option<Expression> {
        let Definition::Formula(index) = symbol.definition else { return None };
        if let Formula::Same(expression) = self.formulas[index as usize] { Some(expression) } else { None }
    }

    /// Makes `count` nameless, undefined symbols in a row, and returns the first.
    pub(crate) fn new_symbols(&mut self, count: u32) -> SymbolIndex {
        let first = self.symbols.len();
        let symbol = Symbol {
            name: Name::EMPTY,
            definition: Definition::Undefined,
            binding: Binding::Unstated,
            is_unique: false,
            is_section: false,
            kind: elf::STT_NOTYPE,
            visibility: elf::STV_DEFAULT,
            size: None,
            span: self.span,
        };
        self.symbols.resize(first + count as usize, symbol);
        SymbolIndex(first as u32)
    }

    pub(crate) fn find_symbol(&self, spelling: &[u8]) -> Option<SymbolIndex> {
        self.by_name.get(self.names.find(spelling)?)
    }

    pub(crate) fn symbol_named(&mut self, spelling: &[u8]) -> SymbolIndex {
        let name = self.names.intern(spelling);
        self.by_name.get(name).unwrap_or_else(|| {
            let index = self.new_symbols(1);
            self.give_name(index, name);
            index
        })
    }

    pub(crate) fn give_name(&mut self, index: SymbolIndex, name: Name) {
        self.symbol_mut(index).name = name;
        self.by_name.set(name, Some(index));
    }

    #[inline]
    pub(crate) fn define(&mut self, index: SymbolIndex, definition: Definition) {
        let span = self.span;
        let symbol = self.symbol_mut(index);
        if symbol.definition != Definition::Undefined {
            return self.report_redefinition(index);
        }
        (symbol.definition, symbol.span) = (definition, span);
    }

    #[cold]
    fn report_redefinition(&mut self, index: SymbolIndex) {
        let first = self.symbol(index).span;
        let error = super::error_at(self.span, format!("symbol '{}' is already defined", self.name_of(index)));
        self.errors.push(if first.is_none() { error } else { error.with_note(first, "the first definition is here") });
    }

    #[inline]
    pub(crate) fn define_label(&mut self, index: SymbolIndex) {
        self.define(index, Definition::Label(self.here()));
    }

    /// A nameless label at the location counter.
    pub(crate) fn label_here(&mut self) -> SymbolIndex {
        let index = self.new_symbols(1);
        self.define_label(index);
        index
    }

    /// A nameless label at the start of the current section.
    pub(crate) fn label_at_start(&mut self) -> SymbolIndex {
        let index = self.new_symbols(1);
        self.define(index, Definition::Label(Position { stretches: 0, offset: 0, ..self.here() }));
        index
    }

    /// A nameless symbol for the value of `formula`.
    pub(crate) fn symbol_for(&mut self, formula: Formula) -> SymbolIndex {
        let index = self.new_symbols(1);
        self.define_formula(index, formula);
        index
    }

    fn define_formula(&mut self, index: SymbolIndex, formula: Formula) {
        self.formulas.push(formula);
        self.define(index, Definition::Formula(self.formulas.len() as u32 - 1));
    }

    /// `.set`. It may give a name a new value; what was written earlier keeps the old one.
    pub(crate) fn set(&mut self, mut index: SymbolIndex, value: Expression) {
        let old = *self.symbol(index);
        if matches!(old.definition, Definition::Formula(_)) {
            *self.symbol_mut(index) = Symbol { name: Name::EMPTY, binding: Binding::Unstated, ..old };
            index = self.new_symbols(1);
            *self.symbol_mut(index) = Symbol { definition: Definition::Undefined, ..old };
            self.give_name(index, old.name);
        }
        self.define_formula(index, Formula::Same(value));
    }

    pub(crate) fn set_size(&mut self, index: SymbolIndex, size: Expression) {
        self.symbol_mut(index).size = Some(Size::ValueOf(self.symbol_for(Formula::Same(size))));
    }

    /// Gives a symbol the size that reaches to the location counter.
    pub(crate) fn end_symbol(&mut self, index: SymbolIndex) {
        if let (Definition::Label(start), end) = (self.symbol(index).definition, self.here())
            && (start.section, start.stretches) == (end.section, end.stretches)
            && let Ok(bytes) = u32::try_from(end.offset - start.offset)
        {
            self.symbol_mut(index).size = Some(Size::Bytes(bytes));
        } else {
            let size = Expression { minus: Some(index), ..Expression::symbol(self.label_here()) };
            self.set_size(index, size);
        }
    }

    pub(crate) fn set_binding(&mut self, index: SymbolIndex, binding: Binding) {
        let symbol = self.symbol_mut(index);
        // `.weak` and `.globl` together mean weak, in either order.
        if !(symbol.binding == Binding::Weak && binding == Binding::Global) {
            symbol.binding = binding;
        }
    }

    /// `.comm`: leaves the space to the linker, unless the symbol is local. Then it goes in `section`.
    pub(crate) fn define_common(&mut self, index: SymbolIndex, size: u64, alignment: u32, section: &[u8]) {
        self.symbol_mut(index).kind = elf::STT_OBJECT;
        self.set_size(index, Expression::number(size as i64));
        match self.symbol(index).definition {
            _ if self.symbol(index).binding == Binding::Local => {
                let state = self.state;
                self.enter_section(SectionHeader::usual(section));
                // After the section's own contents, so that it cannot come between a label and its bytes.
                self.enter_subsection(1);
                self.align(alignment.into(), None, 0);
                self.define_label(index);
                self.add_repeated(&[0], size);
                self.state = state;
            }
            _ if !alignment.is_power_of_two() => self.report("an alignment must be a power of two"),
            Definition::Common { size: earlier, .. } if earlier == size => {}
            _ => self.define(index, Definition::Common { size, alignment }),
        }
    }
}
