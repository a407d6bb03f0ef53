//! What a translation unit holds besides code: symbols and data.

use lathe_source::Span;

use crate::types::spelled_enum;
use crate::{Function, Index, IndexVec, Inst, SymbolId};

/// A whole translation unit.
#[derive(Clone, Debug, Default)]
pub struct Module {
    pub symbols: Symbols,
    pub definitions: Vec<Definition>,
}

/// Each definition can be compiled alone, while the symbol table is still growing.
#[derive(Clone, Debug)]
pub enum Definition {
    Function(Box<Function>),
    Data(Data),
    /// An `asm` declaration at file scope.
    Assembly {
        text: String,
        span: Span,
    },
}

impl Definition {
    /// The symbols whose addresses it holds, some more than once. Those in assembly text are not among them.
    pub fn references(&self) -> Vec<SymbolId> {
        match self {
            Definition::Function(function) => {
                Vec::from_iter(function.nodes.iter().filter_map(|node| match node.inst {
                    Inst::Symbol { symbol, .. } | Inst::ThreadLocal { symbol, .. } => Some(symbol),
                    _ => None,
                }))
            }
            Definition::Data(data) => {
                data.relocations.iter().flat_map(|it| [it.symbol].into_iter().chain(it.minus)).collect()
            }
            Definition::Assembly { .. } => Vec::new(),
        }
    }
}

spelled_enum! {
    Linkage {
        /// Has no entry in the object's symbol table: string literals and labels. The name starts with `.L`.
        Private = "private",
        Internal = "internal",
        External = "external",
        /// Another unit may replace the definition, or the symbol may stay undefined.
        Weak = "weak",
        /// The definition is only there to be inlined; the real one is in another unit.
        InlineOnly = "inline_only",
    }
}

spelled_enum! {
    Visibility {
        Default = "default",
        Hidden = "hidden",
        Protected = "protected",
    }
}

/// A symbol that is neither defined nor used by any definition leaves no trace in the output.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The name in assembly. Statics of different scopes need different names, such as `count.1`.
    pub name: Box<str>,
    pub linkage: Linkage,
    pub visibility: Visibility,
    /// The definition stays even when nothing refers to it (`used`, constructors' table entries).
    pub retained: bool,
    /// Defines this symbol as another name for one that the unit defines.
    pub alias_of: Option<SymbolId>,
}

impl Symbol {
    pub fn new(name: impl Into<Box<str>>, linkage: Linkage) -> Symbol {
        Symbol { name: name.into(), linkage, visibility: Visibility::Default, retained: false, alias_of: None }
    }

    pub fn is_local(&self) -> bool {
        matches!(self.linkage, Linkage::Private | Linkage::Internal)
    }
}

/// The symbol table. It starts with the [`Helper`]s, so that passes can call them without changing it.
/// A program's own declaration of a helper is another entry with the same name.
#[derive(Clone, Debug)]
pub struct Symbols {
    table: IndexVec<SymbolId, Symbol>,
    /// With `-g`, what the source says of them and of everything else.
    pub descriptions: Option<Box<crate::debug::Descriptions>>,
}

impl Default for Symbols {
    fn default() -> Symbols {
        Symbols {
            table: HELPER_NAMES.iter().map(|&name| Symbol::new(name, Linkage::External)).collect(),
            descriptions: None,
        }
    }
}

impl std::ops::Deref for Symbols {
    type Target = IndexVec<SymbolId, Symbol>;
    fn deref(&self) -> &Self::Target {
        &self.table
    }
}

impl std::ops::DerefMut for Symbols {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.table
    }
}

macro_rules! helpers {
    ($($variant:ident = $name:literal,)*) => {
        /// Library functions that compiled code calls without the source naming them.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Helper { $($variant,)* }

        pub(crate) const HELPER_NAMES: &[&str] = &[$($name,)*];
    };
}

helpers! {
    SignedDiv = "__divti3",
    UnsignedDiv = "__udivti3",
    SignedRem = "__modti3",
    UnsignedRem = "__umodti3",
    SignedToF32 = "__floattisf",
    SignedToF64 = "__floattidf",
    SignedToF80 = "__floattixf",
    UnsignedToF32 = "__floatuntisf",
    UnsignedToF64 = "__floatuntidf",
    UnsignedToF80 = "__floatuntixf",
    F32ToSigned = "__fixsfti",
    F64ToSigned = "__fixdfti",
    F80ToSigned = "__fixxfti",
    F32ToUnsigned = "__fixunssfti",
    F64ToUnsigned = "__fixunsdfti",
    F80ToUnsigned = "__fixunsxfti",
    StackSmashed = "__stack_chk_fail",
}

impl Helper {
    pub fn symbol(self) -> SymbolId {
        SymbolId::new(self as usize)
    }
}

spelled_enum! {
    Storage {
        Writable = "writable",
        /// Never written, so the optimiser may read it.
        Constant = "constant",
        ThreadLocal = "thread_local",
        /// A tentative definition that the linker merges with others (`-fcommon`).
        Common = "common",
    }
}

/// An object with static or thread storage duration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Data {
    pub symbol: SymbolId,
    pub storage: Storage,
    /// An explicit section. A constructor is a retained pointer in `.init_array` or `.init_array.00101`.
    pub section: Option<Box<str>>,
    pub size: u64,
    pub align: u32,
    /// The first bytes; the rest, up to `size`, are zero.
    pub bytes: Vec<u8>,
    /// Sorted by offset. Each takes the place of the bytes that it covers.
    pub relocations: Vec<Relocation>,
}

/// `symbol + addend`, less the address of `minus` (a difference of two labels).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relocation {
    pub offset: u64,
    pub size: u8,
    pub symbol: SymbolId,
    pub minus: Option<SymbolId>,
    pub addend: i64,
}
