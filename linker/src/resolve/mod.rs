//! Phase 2: takes the archive members that the program needs, and binds each name to one definition.
//!
//! All the objects on the command line are entered first. Then each name that is wanted but not
//! defined takes the member that offers it, from the first archive that has one; that member may
//! want more. Every archive is searched for every name, so their order matters only when two offer
//! the same name, and `--start-group` is never needed. A shared library offers its names in the same way, but what it
//! offers is bound last, if nothing else has defined it.

mod assigned;
mod provided;
mod resolution;
mod sharing;

use std::collections::VecDeque;

use object::elf;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::provided::Provided;
pub(crate) use self::provided::is_c_identifier;
pub use self::resolution::{Definition, Global, GlobalId, Resolution, SectionRef, SharedRef, SymbolRef, Target, Unit};
use self::sharing::SharedOffers;
pub(crate) use self::sharing::split_version;
use crate::archive::Archive;
use crate::error::{LinkError, text};
use crate::read::{Contents, File, Object, Place, Section, SharedLibrary, SharedReference};
use crate::script::Export;
use crate::{Options, Output, Role};

/// Which of two definitions of a name wins: the greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    from_program: bool,
    strength: Strength,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    Weak,
    Common,
    Strong,
}

struct Library<'data> {
    archive: Archive<'data>,
    input: usize,
    role: Role,
}

/// A member that an archive's index offers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Offer {
    library: usize,
    member_offset: u64,
}

struct Resolver<'data> {
    resolution: Resolution<'data>,
    libraries: Vec<Library<'data>>,
    offers: FxHashMap<&'data [u8], Offer>,
    shared_offers: SharedOffers<'data>,
    /// The position of each shared library among the inputs.
    shared_inputs: Vec<usize>,
    taken: FxHashSet<Offer>,
    /// The unit that has the kept copy of each group, and its position there.
    signatures: FxHashMap<&'data [u8], (u32, usize)>,
    /// Wanted names that have not been looked for in the archives.
    pending: VecDeque<GlobalId>,
    options: &'data Options,
    redirections: FxHashMap<&'data [u8], &'data [u8]>,
    errors: Vec<LinkError>,
}

pub(crate) fn resolve<'data>(
    files: Vec<File<'data>>,
    options: &'data Options,
) -> Result<Resolution<'data>, Vec<LinkError>> {
    let mut resolver = Resolver {
        resolution: Resolution { output: options.output, ..Resolution::default() },
        shared_offers: SharedOffers::default(),
        shared_inputs: Vec::new(),
        libraries: Vec::new(),
        offers: FxHashMap::default(),
        taken: FxHashSet::default(),
        signatures: FxHashMap::default(),
        pending: VecDeque::new(),
        options,
        redirections: options.wrapped.iter().flat_map(Wrapped::redirections).collect(),
        errors: Vec::new(),
    };
    for name in options.roots() {
        let id = resolver.intern(name.as_bytes());
        resolver.want(id);
    }
    for (input, file) in files.into_iter().enumerate() {
        resolver.enter_file(input, file);
    }
    resolver.enter_script();
    resolver.take_members()?;
    resolver.define_assigned()?;
    if options.output != Output::Relocatable {
        sharing::import(&mut resolver.resolution, &resolver.shared_offers);
        provided::define(&mut resolver.resolution);
        sharing::export(&mut resolver.resolution, &resolver.shared_offers, options)?;
        resolver.resolution.unmet = sharing::unmet(&resolver.resolution, &resolver.shared_offers);
    }
    resolver.check_demands();
    if resolver.errors.is_empty() { Ok(resolver.resolution) } else { Err(resolver.errors) }
}

/// A function whose callers are sent to a wrapper, as `--wrap` asks.
#[derive(Clone, Debug)]
pub struct Wrapped {
    name: String,
    wrapper: String,
    real: String,
}

impl Wrapped {
    pub fn new(name: &str) -> Self {
        Wrapped { name: name.to_owned(), wrapper: format!("__wrap_{name}"), real: format!("__real_{name}") }
    }

    fn redirections(&self) -> [(&[u8], &[u8]); 2] {
        [(self.name.as_bytes(), self.wrapper.as_bytes()), (self.real.as_bytes(), self.name.as_bytes())]
    }
}

impl<'data> Resolver<'data> {
    fn enter_file(&mut self, input: usize, file: File<'data>) {
        match file.contents {
            Contents::Objects(objects) => {
                objects.into_iter().for_each(|object| self.enter_object(object, input, file.role, None));
            }
            Contents::Shared(library) => self.enter_shared(input, library),
            Contents::Library { archive, index } => {
                let library = self.libraries.len();
                self.offers.reserve(index.len());
                for entry in index {
                    self.offers.entry(entry.symbol).or_insert(Offer { library, member_offset: entry.member_offset });
                }
                self.libraries.push(Library { archive, input, role: file.role });
            }
        }
    }

    fn enter_shared(&mut self, input: usize, library: SharedLibrary<'data>) {
        if let Some(same) = self.resolution.libraries.iter_mut().find(|it| it.soname == library.soname) {
            same.is_needed |= library.is_needed;
            return;
        }
        let number = self.resolution.libraries.len() as u32;
        // Each library has its own ends, whatever another exports.
        let offered =
            library.symbols.iter().zip(0..).filter(|it| !it.0.is_hidden && !provided::is_conventional(it.0.name));
        offered.for_each(|(it, symbol)| {
            _ = self.shared_offers.entry(it.name).or_insert(SharedRef { library: number, symbol })
        });
        for &SharedReference { name, is_weak } in &library.references {
            let id = self.intern(name);
            self.resolution.globals[id.0 as usize].is_named_by_library = true;
            self.pending.extend((!is_weak).then_some(id));
        }
        self.resolution.libraries.push(library);
        self.shared_inputs.push(input);
    }

    fn take_members(&mut self) -> Result<(), LinkError> {
        while let Some(id) = self.pending.pop_front() {
            self.search_archives(id)?;
        }
        Ok(())
    }

    /// The symbols that flags say must exist.
    fn check_demands(&mut self) {
        let (options, resolution) = (self.options, &self.resolution);
        let is_missing = |name: &[u8]| {
            resolution.find(name).is_none_or(|id| matches!(resolution.global(id).definition, Definition::Missing))
        };
        let error = |name: &[u8], who| {
            LinkError::about_definitions(format!("undefined symbol '{}'", text(name))).with_note(who)
        };
        let demanded = options.demanded.iter().map(String::as_bytes).filter(|name| is_missing(name));
        self.errors.extend(demanded.map(|name| error(name, "named by --require-defined")));
        if options.forbids_undefined_versions {
            let has_version =
                |name| resolution.globals.iter().any(|it| split_version(it.name).is_some_and(|it| it.name == name));
            let exported =
                options.versions.exported_names().into_iter().filter(|name| is_missing(name) && !has_version(*name));
            self.errors.extend(exported.map(|name| error(name, "named by the version script")));
        }
    }

    fn search_archives(&mut self, id: GlobalId) -> Result<(), LinkError> {
        let global = self.resolution.global(id);
        let Some(&offer) = self.offers.get(global.name) else { return Ok(()) };
        let library = &self.libraries[offer.library];
        if self.shared_offers.get(global.name).is_some_and(|at| self.shared_inputs[at.library as usize] < library.input)
            && global.visibility == elf::STV_DEFAULT
        {
            return Ok(());
        }
        // A definition that came along in a member of the runtime must not hide the program's own.
        let needed =
            self.rank_of(global.definition).is_none_or(|rank| !rank.from_program && library.role != Role::Runtime);
        if needed && self.taken.insert(offer) {
            let member = library.archive.member_at(offer.member_offset)?;
            let object = Object::parse(library.archive.name_of(member), member.bytes)?;
            self.enter_object(object, library.input, library.role, Some(id));
        }
        Ok(())
    }

    fn enter_object(&mut self, object: Object<'data>, input: usize, role: Role, taken_for: Option<GlobalId>) {
        let mut superseded = vec![false; object.sections.len()];
        let (unit, mut stand_ins) = (self.resolution.units.len(), Vec::new());
        for (position, group) in object.groups.iter().enumerate() {
            let (first, kept) = *self.signatures.entry(group.signature).or_insert((unit as u32, position));
            for &section in group.sections.iter().filter(|_| (first, kept) != (unit as u32, position)) {
                superseded[section as usize] = true;
                let own = &object.sections[section as usize];
                if own.name.starts_with(b".debug") && first != unit as u32 {
                    let mut others = self.resolution.object(first).groups[kept]
                        .sections
                        .iter()
                        .map(|&section| SectionRef { unit: first, section });
                    let is_same = |other: &Section| (other.name, other.size) == (own.name, own.size);
                    stand_ins.extend(others.find(|&at| is_same(self.resolution.section(at))).map(|at| (section, at)));
                }
            }
        }
        let symbols = object.first_global as u32..object.symbols.len() as u32;
        self.resolution.by_name.reserve(symbols.len());
        self.resolution.units.push(Unit { object, input, role, taken_for, superseded, stand_ins, globals: Vec::new() });
        let globals = symbols.map(|symbol| self.enter_symbol(SymbolRef { unit: unit as u32, symbol })).collect();
        self.resolution.units[unit].globals = globals;
    }

    fn enter_symbol(&mut self, at: SymbolRef) -> GlobalId {
        let symbol = *self.resolution.symbol(at);
        let redirected = if symbol.place == Place::Undefined { self.redirections.get(symbol.name) } else { None };
        let name = split_version(symbol.name).filter(|it| it.is_default).map_or(symbol.name, |it| it.name);
        let id = self.intern(redirected.unwrap_or(&name));
        let global = &mut self.resolution.globals[id.0 as usize];
        global.is_referenced = true;
        global.is_thread_local |= symbol.kind == elf::STT_TLS;
        if symbol.visibility != elf::STV_DEFAULT && matches!(global.visibility, elf::STV_DEFAULT | elf::STV_PROTECTED) {
            global.visibility = symbol.visibility;
        }
        match symbol.place {
            Place::Undefined if symbol.binding == elf::STB_WEAK => {}
            Place::Undefined => self.want(id),
            Place::Section(section) if self.resolution.units[at.unit as usize].superseded[section as usize] => {}
            Place::Common => {
                self.define(id, Definition::Common { first: at, size: symbol.size, alignment: symbol.value.max(1) });
            }
            Place::Section(_) | Place::Absolute => self.define(id, Definition::Symbol(at)),
        }
        id
    }

    fn intern(&mut self, name: &'data [u8]) -> GlobalId {
        let Resolution { globals, by_name, .. } = &mut self.resolution;
        *by_name.entry(name).or_insert_with(|| {
            globals.push(Global {
                name,
                definition: Definition::Missing,
                wanted: false,
                visibility: elf::STV_DEFAULT,
                export: Export::Local,
                is_preemptible: false,
                is_referenced: false,
                is_named_by_library: false,
                is_thread_local: false,
            });
            GlobalId(globals.len() as u32 - 1)
        })
    }

    fn want(&mut self, id: GlobalId) {
        if !std::mem::replace(&mut self.resolution.globals[id.0 as usize].wanted, true) {
            self.pending.push_back(id);
        }
    }

    fn define(&mut self, id: GlobalId, new: Definition<'data>) {
        let old = self.resolution.global(id).definition;
        let (old_rank, new_rank) = (self.rank_of(old), self.rank_of(new));
        let winner = match (old, new) {
            _ if new_rank > old_rank => new,
            _ if new_rank < old_rank => old,
            (
                Definition::Common { first, size, alignment },
                Definition::Common { size: other, alignment: stricter, .. },
            ) => Definition::Common { first, size: size.max(other), alignment: alignment.max(stricter) },
            (Definition::Symbol(first), Definition::Symbol(second)) => {
                if new_rank.is_some_and(|rank| rank.strength == Strength::Strong) {
                    self.report_duplicate(first, second);
                }
                old
            }
            _ => old,
        };
        self.resolution.globals[id.0 as usize].definition = winner;
    }

    fn rank_of(&self, definition: Definition) -> Option<Rank> {
        let (at, strength) = match definition {
            Definition::Missing | Definition::Provided(_) | Definition::Shared(_) => return None,
            Definition::Common { first, .. } => (first, Strength::Common),
            Definition::Symbol(at) if self.resolution.symbol(at).binding == elf::STB_GLOBAL => (at, Strength::Strong),
            Definition::Symbol(at) => (at, Strength::Weak),
        };
        Some(Rank { from_program: self.resolution.units[at.unit as usize].role != Role::Runtime, strength })
    }

    fn report_duplicate(&mut self, first: SymbolRef, second: SymbolRef) {
        let resolution = &self.resolution;
        let (one, other) = (resolution.symbol(first), resolution.symbol(second));
        let same_constant = one.place == Place::Absolute && other.place == Place::Absolute && one.value == other.value;
        if !same_constant && !self.options.allow_multiple_definitions {
            self.errors.push(
                LinkError::about_definitions(format!("duplicate symbol '{}'", text(one.name)))
                    .with_note(format!("defined in {}", resolution.object(first.unit).name))
                    .with_note(format!("defined again in {}", resolution.object(second.unit).name)),
            );
        }
    }
}
