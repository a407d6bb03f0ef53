//! The parser generator: a yacc file in, a parser in C out.
//!
//! `scanner` and `reader` make a `specification` of the file. `symbols` and `language` give its names their meaning and
//! make a [`Grammar`] of its useful rules, and `actions` translates their `$` references. `machine` settles each state's
//! actions, `conflicts` reports what was in doubt, `packing` overlays the rows, and `emit` fills in the skeleton.

mod actions;
mod conflicts;
mod emit;
mod language;
mod machine;
mod packing;
mod reader;
mod report;
mod scanner;
mod settings;
mod specification;
mod symbols;

use lathe_source::{Diagnostic, Diagnostics, FileId, SourceMap, has_errors};

use crate::context_free::Grammar;
use language::Language;
use machine::Machine;
use settings::Settings;
pub use settings::{Setting, Switch};

pub struct OutputFile {
    pub name: String,
    pub contents: Vec<u8>,
}

#[derive(Default)]
pub struct Generated {
    pub diagnostics: Diagnostics,
    /// The parser, and its header if one is wanted. They are missing after an error.
    pub code: Vec<OutputFile>,
    /// It is there even when the conflicts are not those expected, since it explains them.
    pub report: Option<OutputFile>,
}

/// The grammar of a yacc file, for study. Useless rules stay, and a literal such as `'+'` is named `+`.
pub fn read_grammar(sources: &SourceMap, file: FileId) -> Result<Grammar, Diagnostics> {
    let specification = reader::read(sources.file(file)).map_err(|error| vec![error])?;
    let mut diagnostics = Vec::new();
    let grammar = language::grammar_for_study(&specification, &mut diagnostics);
    diagnostics.retain(Diagnostic::is_error);
    grammar.ok_or(diagnostics)
}

/// The `overrides` come from the command line, and win over what the file says.
pub fn generate(sources: &SourceMap, file: FileId, overrides: &[Setting]) -> Generated {
    let mut generated = Generated::default();
    if let Err(error) = generate_into(&mut generated, sources, file, overrides) {
        generated.diagnostics.push(error);
    }
    generated
}

fn generate_into(
    generated: &mut Generated,
    sources: &SourceMap,
    file: FileId,
    overrides: &[Setting],
) -> Result<(), Diagnostic> {
    let specification = reader::read(sources.file(file))?;
    let settings = Settings::new(&specification.settings, overrides)?;
    let Some(language) = Language::new(&specification, &settings, &mut generated.diagnostics) else { return Ok(()) };
    let machine = Machine::new(&language.grammar, &settings)?;
    conflicts::check(&language.grammar, &machine, &specification, &mut generated.diagnostics);
    generated.report = settings
        .report_file()
        .map(|name| OutputFile { name, contents: report::describe(&language, &machine).into_bytes() });
    if !has_errors(&generated.diagnostics) {
        let (specification, settings, language, machine) = (&specification, &settings, &language, &machine);
        generated.code = emit::Emitter { sources, specification, settings, language, machine }.files();
    }
    Ok(())
}
