//! Everything that has an address at link time, and the decision of what to emit.
//!
//! A definition that other units can see is *live* and goes to the back end at once. Any other is parked with
//! the list of what it refers to, and goes when something live first refers to it. What is still parked at the
//! end of the unit is dropped, so an unused `static` function costs the back end nothing.

use lathe_ir::{self as ir, Definition, Index, SymbolId};
use lathe_source::{Name, Names, Span};

use crate::attributes::{Attributes, Flag};
use crate::builtins::Builtin;
use crate::index::{Key, List, Lists, Table, define_index};
use crate::types::Type;

define_index!(GlobalId);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum GlobalKind {
    /// Declared with linkage.
    Function,
    Object,
    /// A `static` variable in a block.
    StaticLocal,
    /// The bytes include the terminator, and each element is `align` bytes long.
    String {
        bytes: List<u8>,
        align: u8,
    },
    /// A compound literal, a label, or data that the compiler made.
    Unnamed,
    /// A function of the run-time library that compiled code calls.
    Support(&'static str),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Linkage {
    Internal,
    External,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum State {
    Declared,
    /// An object that is zero unless the unit also has a definition (C17 6.9.2).
    Tentative,
    Defined,
}

/// How a function's declarations at file scope have used `inline` and `extern`.
#[derive(Clone, Copy, Default)]
pub(crate) struct InlineUse {
    pub inline: bool,
    pub inline_without_extern: bool,
    pub extern_or_not_inline: bool,
    /// The definition only serves for inlining; the function proper is in another unit.
    pub definition_is_inline_only: bool,
}

pub(crate) struct Global {
    pub name: Name,
    pub kind: GlobalKind,
    pub ty: Type,
    /// The definition, or until then the first declaration.
    pub span: Span,
    pub linkage: Linkage,
    pub state: State,
    pub thread_local: bool,
    /// A function that was called before any declaration of it.
    pub implicit: bool,
    /// The prototype that an old-style definition implies, which later ones must agree with.
    pub implied_prototype: Option<Type>,
    pub inline: InlineUse,
    pub attributes: Attributes,
    /// From an `asm` label.
    pub assembly_name: Option<Name>,
    /// The built-in function that a call to this library function may be compiled as.
    pub builtin: Option<Builtin>,
    pub alias_of: Option<GlobalId>,
    /// The content of a small constant, which later initialisers may read.
    pub image: Option<Box<ir::Data>>,
    live: bool,
    parked: Option<Box<Parked>>,
}

struct Parked {
    definition: Option<Definition>,
    references: Vec<GlobalId>,
}

impl Global {
    pub(crate) fn new(name: Name, kind: GlobalKind, ty: Type, span: Span, linkage: Linkage) -> Global {
        Global {
            name,
            kind,
            ty,
            span,
            linkage,
            state: State::Declared,
            thread_local: false,
            implicit: false,
            implied_prototype: None,
            inline: InlineUse::default(),
            attributes: Attributes::default(),
            assembly_name: None,
            builtin: None,
            alias_of: None,
            image: None,
            live: false,
            parked: None,
        }
    }

    pub(crate) fn is_live(&self) -> bool {
        self.live
    }

    pub(crate) fn is_weak(&self) -> bool {
        self.attributes.has(Flag::Weak) || self.attributes.has(Flag::WeakReference)
    }

    /// Whether the definition must be emitted even if nothing in this unit refers to it.
    pub(crate) fn is_root(&self) -> bool {
        (self.linkage == Linkage::External && !self.inline.definition_is_inline_only) || self.attributes.has(Flag::Used)
    }

    pub(crate) fn reach(&self, for_shared_library: bool) -> ir::Reach {
        let is_exported =
            self.linkage == Linkage::External && self.attributes.visibility != Some(ir::Visibility::Hidden);
        if for_shared_library && is_exported {
            return ir::Reach::Far;
        }
        let defined_here = self.state != State::Declared && !self.inline.definition_is_inline_only;
        let may_be_far = self.thread_local || matches!(self.kind, GlobalKind::Function | GlobalKind::Support(_));
        let far = self.is_weak() || (may_be_far && self.linkage == Linkage::External);
        if far && !defined_here { ir::Reach::Far } else { ir::Reach::Near }
    }

    pub(crate) fn thread_model(&self, options: &crate::Options) -> ir::ThreadModel {
        let sufficient =
            ir::ThreadModel::sufficient(self.reach(options.for_shared_library), options.for_shared_library);
        let asked = self.attributes.thread_model.unwrap_or(options.thread_model);
        std::cmp::max_by_key(sufficient, asked, |&model| model as u8)
    }

    /// An `always_inline` function need not exist in any other unit, so where it is not inlined, calls go to a
    /// copy of this unit's own.
    fn is_private_copy(&self) -> bool {
        self.inline.definition_is_inline_only && self.attributes.has(Flag::AlwaysInline)
    }

    fn symbol_linkage(&self) -> ir::Linkage {
        match self.kind {
            GlobalKind::String { .. } | GlobalKind::Unnamed => ir::Linkage::Private,
            _ if self.attributes.has(Flag::WeakReference) => ir::Linkage::Weak,
            // gcc leaves a `static` function that is used and never defined for the linker to find.
            _ if self.linkage == Linkage::Internal && self.state != State::Declared => ir::Linkage::Internal,
            _ if self.is_private_copy() => ir::Linkage::Internal,
            _ if self.inline.definition_is_inline_only => ir::Linkage::InlineOnly,
            _ if self.is_weak() => ir::Linkage::Weak,
            _ => ir::Linkage::External,
        }
    }
}

pub(crate) struct Globals<'a> {
    table: Table<GlobalId, Global>,
    pub strings: Lists<u8>,
    /// The IR's symbol table starts with entries of its own; ours follow, in order.
    symbols: ir::Symbols,
    support_functions: Vec<GlobalId>,
    /// Globals that have become live and whose definitions are yet to be released.
    waiting: Vec<GlobalId>,
    sink: &'a mut dyn FnMut(Definition),
}

impl std::ops::Index<GlobalId> for Globals<'_> {
    type Output = Global;

    #[inline]
    fn index(&self, id: GlobalId) -> &Global {
        &self.table[id]
    }
}

impl std::ops::IndexMut<GlobalId> for Globals<'_> {
    #[inline]
    fn index_mut(&mut self, id: GlobalId) -> &mut Global {
        &mut self.table[id]
    }
}

impl<'a> Globals<'a> {
    pub(crate) fn new(sink: &'a mut dyn FnMut(Definition)) -> Globals<'a> {
        Globals {
            table: Table::default(),
            strings: Lists::default(),
            symbols: ir::Symbols::default(),
            support_functions: Vec::new(),
            waiting: Vec::new(),
            sink,
        }
    }

    pub(crate) fn add(&mut self, global: Global) -> GlobalId {
        self.table.push(global)
    }

    /// Adds something that has no name and that the caller will define.
    pub(crate) fn add_unnamed(&mut self, kind: GlobalKind, ty: Type, span: Span) -> GlobalId {
        self.add(Global { state: State::Defined, ..Global::new(Name::EMPTY, kind, ty, span, Linkage::Internal) })
    }

    pub(crate) fn support_function(&mut self, name: &'static str) -> GlobalId {
        let kind = GlobalKind::Support(name);
        if let Some(&known) = self.support_functions.iter().find(|&&id| self.table[id].kind == kind) {
            return known;
        }
        let id = self.add(Global::new(Name::EMPTY, kind, Type::VOID, Span::NONE, Linkage::External));
        self.support_functions.push(id);
        id
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = GlobalId> + use<> {
        self.table.keys()
    }

    #[inline]
    pub(crate) fn symbol(&self, id: GlobalId) -> SymbolId {
        SymbolId::new(self.symbols.len() + id.position())
    }

    pub(crate) fn of_symbol(&self, symbol: SymbolId) -> GlobalId {
        GlobalId::from_position(symbol.index() - self.symbols.len())
    }

    /// Emits or parks the definition of `id`. A label has none of its own, and refers to its function.
    pub(crate) fn define(&mut self, id: GlobalId, definition: Option<Definition>, references: Vec<GlobalId>) {
        let global = &mut self.table[id];
        global.parked = Some(Box::new(Parked { definition, references }));
        if global.live || global.is_root() {
            global.live = false;
            self.make_live(id);
        }
    }

    pub(crate) fn define_data(&mut self, id: GlobalId, data: ir::Data) {
        let symbols = data.relocations.iter().flat_map(|relocation| [Some(relocation.symbol), relocation.minus]);
        let references = symbols.flatten().map(|symbol| self.of_symbol(symbol)).collect();
        self.define(id, Some(Definition::Data(data)), references);
    }

    pub(crate) fn emit(&mut self, definition: Definition) {
        (self.sink)(definition);
    }

    /// Releases the definition of `id`, now or when it comes, and all that it refers to.
    pub(crate) fn make_live(&mut self, id: GlobalId) {
        self.waiting.push(id);
        while let Some(id) = self.waiting.pop() {
            let global = &mut self.table[id];
            if std::mem::replace(&mut global.live, true) {
                continue;
            }
            if let Some(parked) = global.parked.take() {
                self.waiting.extend(parked.references.iter().rev());
                parked.definition.into_iter().for_each(&mut *self.sink);
            } else if let GlobalKind::String { bytes, align } = global.kind {
                let data = ir::Data {
                    symbol: self.symbol(id),
                    storage: ir::Storage::Constant,
                    section: None,
                    size: bytes.count() as u64,
                    align: u32::from(align),
                    bytes: self.strings[bytes].to_vec(),
                    relocations: Vec::new(),
                };
                self.emit(Definition::Data(data));
            }
        }
    }

    /// The name of a global in assembly.
    pub(crate) fn symbol_name(&self, id: GlobalId, names: &Names) -> Box<str> {
        let global = &self.table[id];
        let referent = global.attributes.alias.filter(|_| global.attributes.has(Flag::WeakReference));
        match (referent.or(global.assembly_name), global.kind) {
            _ if global.is_private_copy() => format!("{}.inline", names.text(global.name)).into(),
            (Some(name), _) => names.text(name).into(),
            (_, GlobalKind::Function | GlobalKind::Object) => names.text(global.name).into(),
            (_, GlobalKind::StaticLocal) => format!("{}.{}", names.text(global.name), id.position()).into(),
            (_, GlobalKind::String { .. }) => format!(".L.string.{}", id.position()).into(),
            (_, GlobalKind::Unnamed) => format!(".L.unnamed.{}", id.position()).into(),
            (_, GlobalKind::Support(name)) => name.into(),
        }
    }

    pub(crate) fn into_symbols(mut self, names: &Names, default_visibility: ir::Visibility) -> ir::Symbols {
        let describe = |id: GlobalId| {
            let global = &self.table[id];
            let defined = global.state != State::Declared && !global.inline.definition_is_inline_only;
            let exported = defined && global.linkage == Linkage::External;
            let implied = if exported { default_visibility } else { ir::Visibility::Default };
            ir::Symbol {
                visibility: global.attributes.visibility.unwrap_or(implied),
                retained: defined && global.attributes.has(Flag::Used),
                alias_of: global.alias_of.filter(|_| global.live).map(|target| self.symbol(target)),
                ..ir::Symbol::new(self.symbol_name(id, names), global.symbol_linkage())
            }
        };
        let described: Vec<ir::Symbol> = self.table.keys().map(describe).collect();
        self.symbols.extend(described);
        self.symbols
    }
}
