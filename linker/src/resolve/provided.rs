//! The symbols that the linker defines, if something refers to them and no object defines them.

use rustc_hash::FxHashSet;

use super::{Definition, Resolution};

/// A place in the output that has a conventional name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Provided<'data> {
    ImageStart,
    CodeEnd,
    /// The end of the data that the file holds, and so the start of `.bss`.
    DataEnd,
    ImageEnd,
    ThreadPointer,
    SectionStart(&'data [u8]),
    SectionEnd(&'data [u8]),
    /// Wherever a script says.
    Assigned {
        is_absolute: bool,
    },
}

pub(super) fn define(resolution: &mut Resolution) {
    let mut section_names = None;
    let is_dynamic = resolution.output.moves() || resolution.libraries.iter().any(|it| it.is_needed);
    for global in &mut resolution.globals {
        if !matches!(global.definition, Definition::Missing) {
            continue;
        }
        let mut exists = |name: &&[u8]| {
            let sections = resolution.units.iter().flat_map(|unit| &unit.object.sections);
            let names: &FxHashSet<&[u8]> = section_names.get_or_insert_with(|| {
                sections.map(|section| section.name).filter(|name| is_c_identifier(name)).collect()
            });
            names.contains(name)
        };
        let provided = conventional(global.name)
            .or((is_dynamic && global.name == b"_DYNAMIC").then_some(Provided::SectionStart(b".dynamic")))
            .or_else(|| global.name.strip_prefix(b"__start_").filter(&mut exists).map(Provided::SectionStart))
            .or_else(|| global.name.strip_prefix(b"__stop_").filter(&mut exists).map(Provided::SectionEnd));
        if let Some(provided) = provided {
            global.definition = Definition::Provided(provided);
        }
    }
}

/// Only sections with such names get `__start_` and `__stop_` symbols.
pub(crate) fn is_c_identifier(name: &[u8]) -> bool {
    name.first().is_some_and(|first| !first.is_ascii_digit())
        && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

pub(super) fn is_conventional(name: &[u8]) -> bool {
    conventional(name).is_some()
}

fn conventional(name: &[u8]) -> Option<Provided<'static>> {
    Some(match name {
        b"__executable_start" | b"__ehdr_start" | b"__dso_handle" => Provided::ImageStart,
        b"etext" | b"_etext" | b"__etext" => Provided::CodeEnd,
        b"edata" | b"_edata" | b"__bss_start" => Provided::DataEnd,
        b"end" | b"_end" => Provided::ImageEnd,
        b"_TLS_MODULE_BASE_" => Provided::ThreadPointer,
        b"_GLOBAL_OFFSET_TABLE_" => Provided::SectionStart(b".got"),
        b"__preinit_array_start" => Provided::SectionStart(b".preinit_array"),
        b"__preinit_array_end" => Provided::SectionEnd(b".preinit_array"),
        b"__init_array_start" => Provided::SectionStart(b".init_array"),
        b"__init_array_end" => Provided::SectionEnd(b".init_array"),
        b"__fini_array_start" => Provided::SectionStart(b".fini_array"),
        b"__fini_array_end" => Provided::SectionEnd(b".fini_array"),
        b"__rela_iplt_start" => Provided::SectionStart(b".rela.iplt"),
        b"__rela_iplt_end" => Provided::SectionEnd(b".rela.iplt"),
        _ => return None,
    })
}
