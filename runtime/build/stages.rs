//! Takes one source of the runtime through Lathe's own stages, to an object or to IR.
//!
//! Each function prints what is wrong with the file, and then gives `None`. `generated` is the folder of the headers that
//! the build writes.

use std::fs;
use std::path::Path;

use lathe_ir::{Definition, Linkage, Module};
use lathe_pipeline::Level;
use lathe_preprocessor::{Definitions, Language, MacroOption, Preprocessor, TextOptions};
use lathe_source::{Colour, Diagnostic, SourceMap};

/// What nearly every program holds and spends little time in, so it is compiled for size.
const SMALL: &[&str] = &["start/program.c", "start/failure.c", "stdio/stream.c", "stdio/printf.c", "stdio/format.c"];

fn open(path: &str, generated: &Path) -> Option<Preprocessor> {
    let text = fs::read(path).inspect_err(|error| eprintln!("{path}: {error}")).ok()?;
    let language = if path.ends_with(".S") { Language::Assembly } else { Language::C };
    let options = lathe_preprocessor::Options {
        language,
        quote_directories: vec!["libc/internal".into(), generated.into()],
        system_directories: vec!["include".into()],
        macros: vec![MacroOption::Define("_GNU_SOURCE".into())],
        forced_includes: vec!["libc/internal/unwinding.h".into()],
        features: lathe_front::FEATURES,
        ..Default::default()
    };
    Some(Preprocessor::new(&options, path, text))
}

fn front_options() -> lathe_front::Options {
    // The allocator and the string functions look at memory through more than one type.
    lathe_front::Options { aliasing: lathe_front::Aliasing::Permissive, math_errno: false, ..Default::default() }
}

/// One file's part of `LIBRARY_IR`.
pub fn build_ir(path: &str, generated: &Path) -> Option<String> {
    let (mut source, mut definitions) = (open(path, generated)?, Vec::new());
    let symbols = lathe_front::compile(&mut source, &front_options(), &mut |it| definitions.push(it));
    let symbols = symbols.or_else(|| {
        report(&source.diagnostics, &source.sources);
        None
    })?;
    let defined = definitions.iter().filter_map(|definition| match definition {
        Definition::Function(function) => Some(&symbols[function.symbol]),
        Definition::Data(data) => Some(&symbols[data.symbol]),
        Definition::Assembly { .. } => None,
    });
    let exported = defined.chain(symbols.iter().filter(|symbol| symbol.alias_of.is_some()));
    let exported = exported.filter(|symbol| matches!(symbol.linkage, Linkage::External | Linkage::Weak));
    let names = Vec::from_iter(exported.map(|symbol| &*symbol.name)).join(" ");
    Some(format!("{path} {names}\n{}\0", lathe_ir::text::print_module(&Module { symbols, definitions })))
}

/// Compiles or assembles one file of a folder.
pub fn build_object(folder: &str, name: &str, generated: &Path) -> Option<Vec<u8>> {
    let path = format!("{folder}/{name}");
    let mut source = open(&path, generated)?;
    let level = if SMALL.contains(&name) { Level::Os } else { Level::O2 };
    let object = if name.ends_with(".c") { compile(&mut source, level) } else { assemble(&mut source, &path) };
    report(&source.diagnostics, &source.sources);
    object.filter(|_| !lathe_source::has_errors(&source.diagnostics))
}

fn compile(source: &mut Preprocessor, level: Level) -> Option<Vec<u8>> {
    let options = lathe_pipeline::Options {
        front: front_options(),
        level,
        verify_ir: true,
        function_sections: true,
        data_sections: true,
        threads: 1,
        ..Default::default()
    };
    lathe_pipeline::compile(source, &options).ok()
}

fn assemble(source: &mut Preprocessor, path: &str) -> Option<Vec<u8>> {
    let text = source.write_text(TextOptions { line_markers: true, definitions: Definitions::Omit });
    let mut sources = SourceMap::new();
    lathe_assembler::assemble_text(&mut sources, path, text).inspect_err(|errors| report(errors, &sources)).ok()
}

fn report(diagnostics: &[Diagnostic], sources: &SourceMap) {
    for diagnostic in diagnostics {
        eprint!("{}", lathe_source::render(diagnostic, sources, "lathe-runtime", Colour::Plain));
    }
}
