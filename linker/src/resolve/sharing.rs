//! What crosses the edge of the output: the names that come from shared libraries, and those that it offers.
//!
//! A name is *preemptible* if only the dynamic loader can tell where it is. That holds for what a shared library
//! defines, and for most of what a shared library that is being linked exports, since an earlier definition in the
//! process takes its place.

use object::elf;
use rustc_hash::FxHashMap;

use super::{Definition, Global, Provided, Resolution, SharedRef, Unit};
use crate::error::{LinkError, text};
use crate::script::{Export, FileName};
use crate::{Options, Output, Role, Symbolic};

/// The first library on the command line that has each name.
pub(super) type SharedOffers<'data> = FxHashMap<&'data [u8], SharedRef>;

/// `name@version`, or `name@@version`.
pub(crate) struct Versioned<'data> {
    pub name: &'data [u8],
    pub version: &'data [u8],
    /// With `@@`: it is the version that a plain name gets.
    pub is_default: bool,
}

pub(crate) fn split_version(whole: &[u8]) -> Option<Versioned<'_>> {
    let (name, rest) = whole.split_at(whole.iter().position(|&byte| byte == b'@')?);
    let default = rest.strip_prefix(b"@@");
    Some(Versioned { name, version: default.unwrap_or(&rest[1..]), is_default: default.is_some() })
}

pub(super) fn import(resolution: &mut Resolution, offers: &SharedOffers) {
    let Resolution { globals, libraries, .. } = resolution;
    for global in globals.iter_mut().filter(|it| it.is_referenced && it.visibility == elf::STV_DEFAULT) {
        if !matches!(global.definition, Definition::Missing) {
            continue;
        }
        let by_version = || {
            let Versioned { name, version, .. } = split_version(global.name)?;
            libraries.iter().zip(0..).find_map(|(offering, library)| {
                let symbol = offering.symbols.iter().position(|it| it.name == name && it.version == Some(version))?;
                Some(SharedRef { library, symbol: symbol as u32 })
            })
        };
        if let Some(at) = offers.get(global.name).copied().or_else(by_version) {
            global.definition = Definition::Shared(at);
            libraries[at.library as usize].is_needed |= global.wanted;
        }
    }
    // A library may count on one that it does not name itself.
    for user in 0..libraries.len() {
        let library = &libraries[user];
        let wanted = library
            .references
            .iter()
            .filter(|it| library.is_needed && !it.is_weak)
            .filter_map(|it| offers.get(it.name));
        let is_named = |soname: &[u8]| libraries.iter().any(|it| it.is_needed && it.dependencies.contains(&soname));
        let unnamed = Vec::from_iter(wanted.filter(|at| !is_named(&libraries[at.library as usize].soname)));
        unnamed.into_iter().for_each(|at| libraries[at.library as usize].is_needed = true);
    }
    for global in globals {
        if matches!(global.definition, Definition::Shared(at) if !libraries[at.library as usize].is_needed) {
            global.definition = Definition::Missing;
        }
    }
}

pub(super) fn export(resolution: &mut Resolution, offers: &SharedOffers, options: &Options) -> Result<(), LinkError> {
    resolution.is_dynamic = options.output.moves() || resolution.libraries.iter().any(|it| it.is_needed);
    if !resolution.is_dynamic {
        return Ok(());
    }
    let is_library = options.output == Output::Shared;
    for index in 0..resolution.globals.len() {
        let Global { name, definition, visibility, is_named_by_library, .. } = resolution.globals[index];
        let at = match definition {
            Definition::Symbol(at) | Definition::Common { first: at, .. } => Some(at),
            Definition::Provided(Provided::Assigned { .. }) => None,
            _ => {
                let is_left_open = (is_library
                    || options.forbids_undefined == Some(false) && !options.has_no_interpreter)
                    && matches!(definition, Definition::Missing)
                    && visibility == elf::STV_DEFAULT;
                resolution.globals[index].is_preemptible = is_left_open || matches!(definition, Definition::Shared(_));
                continue;
            }
        };
        let (symbol, unit) = at.map(|at| (resolution.symbol(at), &resolution.units[at.unit as usize])).unzip();
        let export = match symbol.zip(unit) {
            Some((symbol, unit)) if let Some(Versioned { version, .. }) = split_version(symbol.name) => {
                options.versions.named(version).ok_or_else(|| {
                    let problem =
                        format!("symbol '{}' has a version that no version script defines", text(symbol.name));
                    LinkError::in_file(&unit.object.name, problem)
                })
            }
            _ => Ok(options.versions.export_of(name)),
        };
        let export = if is_library { export? } else { export.unwrap_or(Export::Unversioned) };
        let is_listed = options
            .exported
            .lists(name)
            .then_some(true)
            .or_else(|| options.dynamic_list.as_ref().map(|list| list.lists(name)));
        let is_asked_for = is_library
            || options.export_all
            || is_listed == Some(true)
            || is_named_by_library
            || offers.contains_key(name);
        let is_exported = is_asked_for
            && !unit.is_some_and(|unit| is_excluded(unit, options))
            && export != Export::Local
            && matches!(visibility, elf::STV_DEFAULT | elf::STV_PROTECTED);
        let binds_within = match options.symbolic {
            _ if is_listed.is_some() => is_listed == Some(false),
            Symbolic::Nothing => false,
            Symbolic::Functions => symbol.is_some_and(|it| it.kind == elf::STT_FUNC),
            Symbolic::All => true,
        };
        let global = &mut resolution.globals[index];
        global.export = if is_exported { export } else { Export::Local };
        global.is_preemptible = is_library && is_exported && visibility == elf::STV_DEFAULT && !binds_within;
    }
    Ok(())
}

/// Whether it is a member of an archive that `--exclude-libs` names, with or without its folder and `.a`.
fn is_excluded(unit: &Unit, options: &Options) -> bool {
    let is_member = unit.taken_for.is_some() || unit.role == Role::WholeArchive;
    options.excluded_archives.iter().filter(|_| is_member).any(|name| {
        let Some(path) = FileName::of(&unit.object.name).archive else { return false };
        let file = path.rsplit('/').next().unwrap_or(path);
        ["ALL", path, file, file.trim_end_matches(".a")].contains(&name.as_str())
    })
}

pub(super) fn unmet<'data>(resolution: &Resolution<'data>, offers: &SharedOffers) -> Vec<(u32, &'data [u8])> {
    let is_exported = |name| resolution.find(name).is_some_and(|id| resolution.global(id).export != Export::Local);
    let needed = resolution.libraries.iter().zip(0..).filter(|it| it.0.is_needed);
    let references = needed.flat_map(|(library, number)| {
        library.references.iter().filter(|it| !it.is_weak).map(move |it| (number, it.name))
    });
    references
        .filter(|&(_, name)| {
            !offers.contains_key(name) && !is_exported(name) && !super::provided::is_conventional(name)
        })
        .collect()
}
