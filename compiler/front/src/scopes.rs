//! Scopes: what each name means at the parser's position.
//!
//! Declarations form one stack. Each name's record points to its innermost declaration, and that to the one it
//! hides, so a look-up is two array accesses and leaving a scope pops just what the scope declared.

use lathe_source::{Name, NameTable, Span};
use rustc_hash::FxHashMap;

use crate::globals::GlobalId;
use crate::index::{Table, define_index};
use crate::tree::{LabelId, LocalId};
use crate::types::Type;

define_index!(BindingId);

#[derive(Clone, Copy)]
pub(crate) enum Meaning {
    Local(LocalId),
    /// A variable-length array, reached through this hidden pointer.
    VariableArray(LocalId),
    /// `ty` is what the declarations visible here say.
    Global {
        id: GlobalId,
        ty: Type,
    },
    Typedef(Type),
    Enumerator {
        value: i64,
        ty: Type,
        enumeration: Type,
    },
    /// `__func__` and its synonyms.
    FunctionName,
    /// The name's declaration, or the lack of one, has been reported; its uses are not.
    Erroneous,
    /// The tag of a structure, union or enumeration. Tags have a name space of their own.
    Tag(Type),
    /// `__label__`, which hides the label that the name had until then.
    LocalLabel {
        hidden: Option<LabelId>,
    },
}

#[derive(Clone, Copy)]
pub(crate) struct Binding {
    pub name: Name,
    pub meaning: Meaning,
    pub span: Span,
    hidden: Option<BindingId>,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct NameRecord {
    ordinary: Option<BindingId>,
    tag: Option<BindingId>,
    pub label: Option<LabelId>,
    /// The function or object with linkage that has this name, whether or not a declaration is in scope.
    pub linked: Option<GlobalId>,
}

/// An open scope.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    first: BindingId,
    depth: u32,
}

pub(crate) struct Scopes {
    pub records: NameTable<NameRecord>,
    pub bindings: Table<BindingId, Binding>,
    current: Scope,
    /// The names that are [`Meaning::Erroneous`] where nothing declares them, and whether that outlasts the function.
    excused: FxHashMap<Name, bool>,
}

/// What [`Scopes::leave`] goes back to.
#[derive(Clone, Copy)]
pub(crate) struct Outer {
    scope: Scope,
    end: BindingId,
}

impl Default for Scopes {
    fn default() -> Scopes {
        let bindings = Table::default();
        Scopes {
            records: NameTable::default(),
            current: Scope { first: bindings.next_key(), depth: 0 },
            bindings,
            excused: FxHashMap::default(),
        }
    }
}

impl Scopes {
    #[inline]
    pub(crate) fn at_file_scope(&self) -> bool {
        self.current.depth == 0
    }

    pub(crate) fn depth(&self) -> u32 {
        self.current.depth
    }

    /// The declaration in an outer scope that one in the current scope hides.
    pub(crate) fn hidden_by(&self, binding: &Binding) -> Option<&Binding> {
        binding.hidden.filter(|&id| id < self.current.first).map(|id| &self.bindings[id])
    }

    #[inline]
    pub(crate) fn enter(&mut self) -> Outer {
        let outer = Outer { scope: self.current, end: self.bindings.next_key() };
        self.current = Scope { first: outer.end, depth: outer.scope.depth + 1 };
        outer
    }

    #[inline]
    pub(crate) fn leave(&mut self, outer: Outer) {
        while self.bindings.next_key() > outer.end
            && let Some(binding) = self.bindings.pop()
        {
            let record = self.records.get_mut(binding.name);
            match binding.meaning {
                Meaning::Tag(_) => record.tag = binding.hidden,
                Meaning::LocalLabel { hidden } => record.label = hidden,
                _ => record.ordinary = binding.hidden,
            }
        }
        self.current = outer.scope;
    }

    /// What the current scope has declared, oldest first.
    pub(crate) fn innermost(&self) -> &[Binding] {
        &self.bindings.values()[crate::index::Key::position(self.current.first)..]
    }

    #[inline]
    pub(crate) fn bind(&mut self, name: Name, meaning: Meaning, span: Span) -> BindingId {
        let (id, record) = (self.bindings.next_key(), self.records.get_mut(name));
        let hidden = match meaning {
            Meaning::Tag(_) => record.tag.replace(id),
            Meaning::LocalLabel { .. } => None,
            _ => record.ordinary.replace(id),
        };
        self.bindings.push(Binding { name, meaning, span, hidden })
    }

    #[inline]
    pub(crate) fn meaning(&self, name: Name) -> Option<Meaning> {
        match self.records.get(name).ordinary {
            Some(id) => Some(self.bindings[id].meaning),
            None => self.is_excused(name).then_some(Meaning::Erroneous),
        }
    }

    #[inline]
    pub(crate) fn typedef(&self, name: Name) -> Option<Type> {
        if let Meaning::Typedef(ty) = self.bindings[self.records.get(name).ordinary?].meaning { Some(ty) } else { None }
    }

    #[inline]
    pub(crate) fn is_excused(&self, name: Name) -> bool {
        !self.excused.is_empty() && self.excused.contains_key(&name)
    }

    pub(crate) fn excuse(&mut self, name: Name, lasting: bool) {
        *self.excused.entry(name).or_default() |= lasting;
    }

    /// Called after each external declaration.
    #[inline]
    pub(crate) fn end_excuses(&mut self) {
        self.excused.retain(|_, lasting| *lasting);
    }

    /// The declaration of an ordinary identifier, if the current scope has one.
    #[inline]
    pub(crate) fn declared_here(&self, name: Name) -> Option<BindingId> {
        self.records.get(name).ordinary.filter(|&id| id >= self.current.first)
    }

    pub(crate) fn tag(&self, name: Name) -> Option<Binding> {
        self.records.get(name).tag.map(|id| self.bindings[id])
    }

    pub(crate) fn tag_declared_here(&self, name: Name) -> Option<Binding> {
        self.records.get(name).tag.filter(|&id| id >= self.current.first).map(|id| self.bindings[id])
    }
}
