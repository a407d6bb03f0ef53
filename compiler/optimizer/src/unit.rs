//! What passes may know of the translation unit outside the function that they work on.

use lathe_ir::{Data, Definition, Effects, IndexVec, Linkage, Storage, SymbolId, Symbols};

use crate::Options;

/// A function of the C library whose meaning is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Library {
    Memcpy,
    Memmove,
    Memset,
    Memcmp,
    Strlen,
    Pow,
    Floor,
    Ceil,
    Trunc,
    Round,
}

#[derive(Clone, Copy)]
struct Known<'a> {
    data: Option<&'a Data>,
    library: Option<Library>,
    effects: Effects,
    /// Is an alias, or has one.
    is_shared: bool,
}

pub(crate) struct Unit<'a> {
    pub options: &'a Options<'a>,
    pub symbols: &'a Symbols,
    known: IndexVec<SymbolId, Known<'a>>,
}

impl<'a> Unit<'a> {
    pub fn new(
        options: &'a Options<'a>,
        symbols: &'a Symbols,
        functions: impl Iterator<Item = SymbolId>,
        others: impl Iterator<Item = &'a Definition>,
    ) -> Self {
        let unknown = Known { data: None, library: None, effects: Effects::Anything, is_shared: false };
        let mut known = IndexVec::filled(unknown, symbols.len());
        for (id, symbol) in symbols.entries() {
            if options.builtins && matches!(symbol.linkage, Linkage::External | Linkage::Weak) {
                (known[id].library, known[id].effects) = library_function(&symbol.name);
            }
            if let Some(target) = symbol.alias_of {
                (known[id].is_shared, known[target].is_shared) = (true, true);
            }
        }
        // A weak definition only stands in for the library's.
        for id in functions.filter(|&id| symbols[id].linkage != Linkage::Weak) {
            (known[id].library, known[id].effects) = (None, Effects::Anything);
        }
        for definition in others {
            if let Definition::Data(data) = definition
                && symbols[data.symbol].linkage != Linkage::Weak
            {
                known[data.symbol].data = Some(data);
            }
        }
        Unit { options, symbols, known }
    }

    /// The symbol's content, if it never changes.
    pub fn constant(&self, symbol: SymbolId) -> Option<&'a Data> {
        self.known[symbol].data.filter(|data| data.storage == Storage::Constant)
    }

    /// The bytes that the symbol is sure to have.
    pub fn size_of(&self, symbol: SymbolId) -> u64 {
        self.known[symbol].data.map_or(0, |data| data.size)
    }

    /// Two declarations can also name one object through `asm` labels.
    pub fn may_be_same(&self, one: SymbolId, other: SymbolId) -> bool {
        one == other
            || self.known[one].is_shared && self.known[other].is_shared
            || self.symbols[one].name == self.symbols[other].name
    }

    pub fn may_be_null(&self, symbol: SymbolId) -> bool {
        self.symbols[symbol].linkage == Linkage::Weak
    }

    pub fn library(&self, symbol: SymbolId) -> Option<Library> {
        self.known[symbol].library
    }

    pub fn effects(&self, symbol: SymbolId) -> Effects {
        self.known[symbol].effects
    }

    pub fn set_effects(&mut self, symbol: SymbolId, effects: Effects) {
        self.known[symbol].effects = effects;
    }
}

fn library_function(name: &str) -> (Option<Library>, Effects) {
    match name {
        "memcpy" => (Some(Library::Memcpy), Effects::Anything),
        "memmove" => (Some(Library::Memmove), Effects::Anything),
        "memset" => (Some(Library::Memset), Effects::Anything),
        "memcmp" => (Some(Library::Memcmp), Effects::Reads),
        "strlen" => (Some(Library::Strlen), Effects::Reads),
        "strcmp" | "strncmp" | "strchr" | "strrchr" | "memchr" | "strstr" | "strspn" | "strcspn" | "strpbrk" => {
            (None, Effects::Reads)
        }
        "pow" | "powf" => (Some(Library::Pow), Effects::Anything),
        "floor" | "floorf" => (Some(Library::Floor), Effects::Nothing),
        "ceil" | "ceilf" => (Some(Library::Ceil), Effects::Nothing),
        "trunc" | "truncf" => (Some(Library::Trunc), Effects::Nothing),
        "round" | "roundf" => (Some(Library::Round), Effects::Nothing),
        _ => (None, Effects::Anything),
    }
}
