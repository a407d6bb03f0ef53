//! What resolution leaves for the later phases: the objects that are in the link, and each global name's definition.
//!
//! The later phases name sections and symbols by position, and look them up here.

use object::elf;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Provided;
use crate::read::{Object, Place, Section, SharedLibrary, SharedSymbol, Symbol};
use crate::script::Export;
use crate::{Options, Output, Role};

/// A position among the global names of the link.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GlobalId(pub u32);

/// An input section: a position in [`Resolution::units`], and one in that object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SectionRef {
    pub unit: u32,
    pub section: u32,
}

/// An entry in one object's symbol table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SymbolRef {
    pub unit: u32,
    pub symbol: u32,
}

/// An entry in a shared library's symbol table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct SharedRef {
    pub library: u32,
    pub symbol: u32,
}

/// What a relocation refers to, named the same way from every object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Local(SymbolRef),
    Global(GlobalId),
}

#[derive(Debug, Default)]
pub struct Resolution<'data> {
    /// In the order in which they were taken.
    pub units: Vec<Unit<'data>>,
    pub(crate) globals: Vec<Global<'data>>,
    pub libraries: Vec<SharedLibrary<'data>>,
    pub output: Output,
    /// Whether the output has anything for a dynamic loader.
    pub(crate) is_dynamic: bool,
    /// The names that a shared library needs, and that neither the output nor another input offers.
    pub unmet: Vec<(u32, &'data [u8])>,
    /// The symbols that a script's expressions name.
    pub(crate) used_by_script: Vec<GlobalId>,
    /// The names whose `PROVIDE` counts.
    pub(crate) provided_by_script: FxHashSet<&'data [u8]>,
    /// The definitions that a script's assignments replace. Its expressions see them until then.
    pub(crate) overridden: FxHashMap<GlobalId, SymbolRef>,
    pub(super) by_name: FxHashMap<&'data [u8], GlobalId>,
}

/// An object that is part of the link.
#[derive(Debug)]
pub struct Unit<'data> {
    pub object: Object<'data>,
    /// The position, among the inputs, of the object or of its archive.
    pub input: usize,
    pub role: Role,
    /// For an archive member, the name that it was taken for.
    pub taken_for: Option<GlobalId>,
    /// For each section, whether an earlier copy of its COMDAT group stands in for it.
    pub superseded: Vec<bool>,
    /// For such sections of debug information, which others may refer to, the copies that are kept.
    pub(crate) stand_ins: Vec<(u32, SectionRef)>,
    /// For each of the object's symbols from `first_global` on.
    pub(super) globals: Vec<GlobalId>,
}

#[derive(Debug)]
pub struct Global<'data> {
    pub name: &'data [u8],
    pub definition: Definition<'data>,
    /// Whether there is a reference that is not weak. Only such a reference takes a member.
    pub wanted: bool,
    /// The strictest that any object gives it.
    pub visibility: elf::SymbolVisibility,
    pub export: Export,
    pub(crate) is_preemptible: bool,
    /// By an object, even weakly.
    pub(crate) is_referenced: bool,
    pub(super) is_named_by_library: bool,
    pub(crate) is_thread_local: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Definition<'data> {
    Missing,
    Symbol(SymbolRef),
    /// Tentative definitions, merged: the largest size and the strictest alignment.
    Common {
        first: SymbolRef,
        size: u64,
        alignment: u64,
    },
    Provided(Provided<'data>),
    Shared(SharedRef),
}

impl<'data> Resolution<'data> {
    pub fn find(&self, name: &[u8]) -> Option<GlobalId> {
        self.by_name.get(name).copied()
    }

    pub fn global(&self, id: GlobalId) -> &Global<'data> {
        &self.globals[id.0 as usize]
    }

    /// Whether the link needs the name for more than the objects' references to it.
    pub fn is_named_by_link(&self, id: GlobalId, options: &Options) -> bool {
        let Global { name, export, .. } = *self.global(id);
        let single =
            [&options.entry, &options.script.entry, &options.initializer, &options.finalizer].into_iter().flatten();
        let named = single.chain(&options.required).chain(&options.demanded).map(String::as_str);
        export != Export::Local
            || self.used_by_script.contains(&id)
            || named.chain(["_start", "start", "_init", "_fini"]).any(|it| it.as_bytes() == name)
    }

    pub fn object(&self, unit: u32) -> &Object<'data> {
        &self.units[unit as usize].object
    }

    pub fn section(&self, at: SectionRef) -> &Section<'data> {
        &self.object(at.unit).sections[at.section as usize]
    }

    pub fn symbol(&self, at: SymbolRef) -> &Symbol<'data> {
        &self.object(at.unit).symbols[at.symbol as usize]
    }

    pub fn shared(&self, at: SharedRef) -> &SharedSymbol<'data> {
        &self.libraries[at.library as usize].symbols[at.symbol as usize]
    }

    /// The target's name, if only the dynamic loader can tell where it is.
    #[inline]
    pub(crate) fn preemptible(&self, target: Target) -> Option<GlobalId> {
        if let Target::Global(id) = target { Some(id).filter(|&id| self.global(id).is_preemptible) } else { None }
    }

    /// Whether the target's address depends on where the output is loaded.
    pub(crate) fn moves(&self, target: Target) -> bool {
        self.output.moves() && self.is_in_image(target)
    }

    /// False for a symbol that is missing or absolute.
    pub(crate) fn is_in_image(&self, target: Target) -> bool {
        match self.definition(target) {
            Definition::Missing | Definition::Provided(Provided::Assigned { is_absolute: true }) => false,
            Definition::Symbol(at) => matches!(self.symbol(at).place, Place::Section(_)),
            _ => true,
        }
    }

    /// Code that builds trampolines on the stack says so with a section.
    pub(crate) fn has_executable_stack(&self, options: &Options) -> bool {
        let mut sections =
            self.units.iter().filter(|it| it.role != Role::Runtime).flat_map(|unit| &unit.object.sections);
        let asks = |it: &Section| it.flags == elf::SHF_EXECINSTR && it.name == b".note.GNU-stack";
        options.executable_stack.unwrap_or_else(|| sections.any(asks))
    }

    pub fn target(&self, at: SymbolRef) -> Target {
        let unit = &self.units[at.unit as usize];
        match (at.symbol as usize).checked_sub(unit.object.first_global) {
            Some(index) => Target::Global(unit.globals[index]),
            None => Target::Local(at),
        }
    }

    pub fn definition(&self, target: Target) -> Definition<'data> {
        match target {
            Target::Local(at) => Definition::Symbol(at),
            Target::Global(id) => self.global(id).definition,
        }
    }

    /// The input section in which `target` is defined, if it is defined in one.
    pub fn home(&self, target: Target) -> Option<SectionRef> {
        let Definition::Symbol(at) = self.definition(target) else { return None };
        let Place::Section(section) = self.symbol(at).place else { return None };
        Some(SectionRef { unit: at.unit, section })
    }

    pub fn name(&self, target: Target) -> &'data [u8] {
        match target {
            Target::Local(at) => self.symbol(at).name,
            Target::Global(id) => self.global(id).name,
        }
    }

    /// The units in command-line order, with members in their archive's place. Output follows it.
    pub fn link_order(&self) -> Vec<u32> {
        let mut order: Vec<u32> = (0..self.units.len() as u32).collect();
        order.sort_by_key(|&unit| self.units[unit as usize].input);
        order
    }
}
