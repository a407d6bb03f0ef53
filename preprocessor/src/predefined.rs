//! The text that is read before the main file: the predefined macros, then `-D` and `-U`.

use crate::{Edition, Language, MacroOption, Options};

pub(crate) fn predefined_text(options: &Options) -> Vec<u8> {
    let mut text = String::new();
    let mut define = |definition: &str| text.extend(["#define ", definition, "\n"]);
    define("__STDC__ 1");
    define(if options.freestanding { "__STDC_HOSTED__ 0" } else { "__STDC_HOSTED__ 1" });
    let edition = options.standard.edition;
    match edition {
        _ if options.language == Language::Assembly => define("__ASSEMBLER__ 1"),
        Edition::C89 if options.standard.amended => define("__STDC_VERSION__ 199409L"),
        Edition::C89 => {}
        Edition::C99 => define("__STDC_VERSION__ 199901L"),
        Edition::C11 => define("__STDC_VERSION__ 201112L"),
        Edition::C17 => define("__STDC_VERSION__ 201710L"),
        Edition::C23 => define("__STDC_VERSION__ 202311L"),
    }
    define("__STDC_EMBED_NOT_FOUND__ 0");
    define("__STDC_EMBED_FOUND__ 1");
    define("__STDC_EMBED_EMPTY__ 2");
    if options.standard.gnu && edition >= Edition::C99 || edition >= Edition::C11 {
        define("__STDC_UTF_16__ 1");
        define("__STDC_UTF_32__ 1");
    }
    if !options.only_standard_macros {
        define(if edition == Edition::C89 { "__GNUC_GNU_INLINE__ 1" } else { "__GNUC_STDC_INLINE__ 1" });
        if options.standard.gnu {
            define("linux 1");
            define("unix 1");
        } else {
            define("__STRICT_ANSI__ 1");
        }
        define(concat!("__VERSION__ \"Lathe ", env!("CARGO_PKG_VERSION"), "\""));
        text += include_str!("predefined.h");
    }
    text.into_bytes()
}

pub(crate) fn command_line_text(options: &Options) -> Vec<u8> {
    let mut text = String::new();
    for option in &options.macros {
        let line = match option {
            MacroOption::Define(definition) => {
                let (name, body) = definition.split_once('=').unwrap_or((definition, "1"));
                format!("#define {name} {body}")
            }
            MacroOption::Undefine(name) => format!("#undef {name}"),
        };
        // An option is one line. The comment keeps a last backslash from splicing on the next.
        text += line.lines().next().unwrap_or_default();
        text += if text.trim_end().ends_with('\\') { "/**/\n" } else { "\n" };
    }
    text.push('\n');
    text.into_bytes()
}
