//! Embeds the headers, and builds the C library with Lathe's own stages.

#[path = "build/unicode.rs"]
mod unicode;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use lathe_linker::archive::{self, Index, Member};
use lathe_pipeline::Level;
use lathe_preprocessor::{Definitions, Language, MacroOption, Preprocessor, TextOptions};
use lathe_source::{Colour, Diagnostic, SourceMap};
use rayon::prelude::*;

/// The one source that is not a member of the archive.
const START: &str = "start/start.S";
/// What nearly every program holds and spends little time in, so it is compiled for size.
const SMALL: &[&str] = &["start/program.c", "start/failure.c", "stdio/stream.c", "stdio/printf.c", "stdio/format.c"];

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    println!("cargo::rerun-if-changed=include");
    println!("cargo::rerun-if-changed=libc");
    fs::write(out.join("headers.rs"), header_table(&env::current_dir()?.join("include"))?)?;
    fs::write(out.join("unicode_tables.h"), unicode::tables())?;

    let mut sources = files_under(Path::new("libc"))?;
    sources.retain(|name| !name.ends_with(".h"));
    let pool = rayon::ThreadPoolBuilder::new().stack_size(lathe_front::STACK_SIZE).build()?;
    let objects: Vec<_> = pool.install(|| sources.par_iter().map(|name| build_object(name, &out)).collect());
    let names: Vec<_> = sources.iter().map(|name| format!("{}.o", name[..name.len() - 2].replace('/', "-"))).collect();

    let mut members = Vec::new();
    for ((source, name), object) in sources.iter().zip(&names).zip(&objects) {
        let bytes = object.as_ref().ok_or_else(|| format!("cannot build libc/{source}"))?;
        if source == START {
            fs::write(out.join("start.o"), bytes)?;
        } else {
            members.push(Member { name: name.as_bytes(), bytes });
        }
    }
    let library = archive::write(&members, Index::Write).map_err(|error| format!("{error:?}"))?;
    Ok(fs::write(out.join("libc.a"), library)?)
}

/// Compiles or assembles one file of the library, and prints what is wrong with it.
fn build_object(name: &str, generated: &Path) -> Option<Vec<u8>> {
    let path = format!("libc/{name}");
    let text = fs::read(&path).inspect_err(|error| eprintln!("{path}: {error}")).ok()?;
    let language = if name.ends_with(".S") { Language::Assembly } else { Language::C };
    let options = lathe_preprocessor::Options {
        language,
        quote_directories: vec!["libc/internal".into(), generated.into()],
        system_directories: vec!["include".into()],
        macros: vec![MacroOption::Define("_GNU_SOURCE".into())],
        forced_includes: vec!["libc/internal/unwinding.h".into()],
        features: lathe_front::FEATURES,
        ..Default::default()
    };
    let mut source = Preprocessor::new(&options, &path, text);
    let level = if SMALL.contains(&name) { Level::Os } else { Level::O2 };
    let object = if language == Language::C { compile(&mut source, level) } else { assemble(&mut source, &path) };
    report(&source.diagnostics, &source.sources);
    object.filter(|_| !lathe_source::has_errors(&source.diagnostics))
}

fn compile(source: &mut Preprocessor, level: Level) -> Option<Vec<u8>> {
    let options = lathe_pipeline::Options {
        // The allocator and the string functions look at memory through more than one type.
        front: lathe_front::Options {
            aliasing: lathe_front::Aliasing::Permissive,
            math_errno: false,
            ..Default::default()
        },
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

/// The files under `folder`, relative to it, sorted.
fn files_under(folder: &Path) -> io::Result<Vec<String>> {
    let mut names = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if path.is_dir() {
            names.extend(files_under(&path)?.iter().map(|inner| format!("{name}/{inner}")));
        } else {
            names.push(name.into_owned());
        }
    }
    names.sort();
    Ok(names)
}

/// The Rust expression for `HEADERS`.
fn header_table(folder: &Path) -> io::Result<String> {
    let mut table = String::from("&[\n");
    for name in files_under(folder)? {
        let _ = writeln!(table, "    ({name:?}, include_bytes!({:?})),", folder.join(&name));
    }
    Ok(table + "]\n")
}
