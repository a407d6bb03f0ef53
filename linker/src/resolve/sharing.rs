//! What crosses the edge of the output: the names that come from shared libraries, and those that it offers.
//!
//! A name is *preemptible* if only the dynamic loader can tell where it is. That holds for what a shared library
//! defines, and for most of what a shared library that is being linked exports, since an earlier definition in the
//! process takes its place.

use object::elf;
use rustc_hash::FxHashMap;

use super::{Definition, Global, Provided, Resolution, SharedRef};
use crate::error::{LinkError, text};
use crate::script::Export;
use crate::{Options, Output, Role, Symbolic};

/// The first library on the command line that has each name.
pub(super) type SharedOffers<'data> = FxHashMap<&'data [u8], SharedRef>;

/// Splits `name@version`, and `name@@version`, the version that a plain name gets.
pub(crate) fn split_version(name: &[u8]) -> Option<(&[u8], &[u8], bool)> {
    let (base, rest) = name.split_at(name.iter().position(|&byte| byte == b'@')?);
    Some(rest.strip_prefix(b"@@").map_or((base, &rest[1..], false), |version| (base, version, true)))
}

pub(super) fn import(resolution: &mut Resolution, offers: &SharedOffers) {
    let Resolution { globals, libraries, .. } = resolution;
    for global in globals.iter_mut().filter(|it| it.is_referenced && it.visibility == elf::STV_DEFAULT) {
        if !matches!(global.definition, Definition::Missing) {
            continue;
        }
        let by_version = || {
            let (name, version, _) = split_version(global.name)?;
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
        let wanted =
            library.references.iter().filter(|it| library.is_needed && !it.1).filter_map(|it| offers.get(it.0));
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
            Some((symbol, unit)) if let Some((_, version, _)) = split_version(symbol.name) => {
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
        let is_excluded = unit
            .filter(|unit| {
                unit.taken_for.is_some() || unit.role == Role::WholeArchive && unit.object.name.ends_with(')')
            })
            .is_some_and(|unit| {
                options.excluded_archives.iter().any(|it| it == "ALL" || unit.object.name.contains(&format!("{it}(")))
            });
        let is_exported = is_asked_for
            && !is_excluded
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

pub(super) fn unmet<'data>(resolution: &Resolution<'data>, offers: &SharedOffers) -> Vec<(u32, &'data [u8])> {
    let is_exported = |name| resolution.find(name).is_some_and(|id| resolution.global(id).export != Export::Local);
    let needed = resolution.libraries.iter().zip(0..).filter(|it| it.0.is_needed);
    let references =
        needed.flat_map(|(library, number)| library.references.iter().filter(|it| !it.1).map(move |it| (number, it.0)));
    references
        .filter(|&(_, name)| {
            !offers.contains_key(name) && !is_exported(name) && !super::provided::is_conventional(name)
        })
        .collect()
}
