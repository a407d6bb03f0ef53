//! Embeds the headers, and builds the C library with Lathe's own stages.

#[path = "build/unicode.rs"]
mod unicode;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use lathe_ir::{Definition, Linkage, Module};
use lathe_linker::archive::{self, Index, Member};
use lathe_pipeline::Level;
use lathe_preprocessor::{Definitions, Language, MacroOption, Preprocessor, TextOptions};
use lathe_source::{Colour, Diagnostic, SourceMap};
use object::{Object, ObjectSection};
use rayon::prelude::*;

/// The one source that is not a member of the archive.
const START: &str = "start/start.S";
/// What nearly every program holds and spends little time in, so it is compiled for size.
const SMALL: &[&str] = &["start/program.c", "start/failure.c", "stdio/stream.c", "stdio/printf.c", "stdio/format.c"];
/// What a program on the machine's C library still takes from ours.
const HELPERS: &[&str] = &[
    "compiler/checks.c",
    "compiler/complex.c",
    "compiler/divide.S",
    "compiler/powers.c",
    "compiler/quad.c",
    "compiler/wide_integers.c",
];
const COMPILER_HEADERS: &str = "bits/avx.h bits/avx2.h bits/bmi.h bits/fma.h bits/operations.h bits/va_list.h \
    bits/vectors.h cet.h cpuid.h emmintrin.h float.h immintrin.h iso646.h limits.h mm_malloc.h nmmintrin.h pmmintrin.h \
    popcntintrin.h smmintrin.h stdalign.h stdarg.h stdatomic.h stdbool.h stdckdint.h stddef.h stdnoreturn.h \
    sys/cdefs.h tgmath.h tmmintrin.h wmmintrin.h x86intrin.h xmmintrin.h";

fn main() -> Result<(), Box<dyn Error>> {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for folder in ["boot", "generators", "include", "interpreted", "libc", "metal", "system", "unwinder"] {
        println!("cargo::rerun-if-changed={folder}");
    }
    let include = env::current_dir()?.join("include");
    fs::write(out.join("headers.rs"), header_table(&include, files_under(&include)?.iter().map(String::as_str)))?;
    fs::write(out.join("compiler_headers.rs"), header_table(&include, COMPILER_HEADERS.split(' ')))?;
    fs::write(out.join("unicode_tables.h"), unicode::tables())?;

    let mut sources = files_under(Path::new("libc"))?;
    sources.retain(|name| !name.ends_with(".h"));
    let pool = rayon::ThreadPoolBuilder::new().stack_size(lathe_front::STACK_SIZE).build()?;
    let objects: Vec<_> = pool.install(|| sources.par_iter().map(|name| build_object("libc", name, &out)).collect());
    let names: Vec<_> = sources.iter().map(|name| format!("{}.o", name[..name.len() - 2].replace('/', "-"))).collect();

    let stand_ins = files_under(Path::new("interpreted"))?.into_iter().map(|name| format!("interpreted/{name}"));
    let portable = sources.iter().filter(|name| name.ends_with(".c") && !name.starts_with("malloc/"));
    let paths = Vec::from_iter(stand_ins.chain(portable.map(|name| format!("libc/{name}"))));
    let ir: Option<String> = pool.install(|| paths.par_iter().map(|path| build_ir(path, &out)).collect());
    fs::write(out.join("libc.ir"), ir.ok_or("cannot build the library's IR")?)?;

    let build_folder = |folder| pool.install(|| build_folder(folder, &out)).ok_or(format!("cannot build {folder}/"));
    write_archive(&members_of(&build_folder("unwinder")?), &out.join("unwinder.a"))?;
    write_archive(&members_of(&build_folder("metal")?), &out.join("metal.a"))?;
    let [sector, start] =
        ["sector.S", "start.S"].map(|name| build_object("boot", name, &out).ok_or("cannot build boot/"));
    fs::write(out.join("boot_sector"), code_of(&sector?)?)?;
    fs::write(out.join("metal_start.o"), start?)?;
    let system = build_folder("system")?;
    let mut helpers = members_of(&system);
    let mut members = Vec::new();
    for ((source, name), object) in sources.iter().zip(&names).zip(&objects) {
        let bytes = object.as_ref().ok_or_else(|| format!("cannot build libc/{source}"))?;
        if source == START {
            fs::write(out.join("start.o"), bytes)?;
        } else {
            members.push(Member { name: name.as_bytes(), bytes });
        }
        helpers.extend(HELPERS.contains(&source.as_str()).then_some(Member { name: name.as_bytes(), bytes }));
    }
    write_archive(&members, &out.join("libc.a"))?;
    write_archive(&helpers, &out.join("helpers.a"))?;
    pool.install(|| ["lex", "yacc"].iter().try_for_each(|name| build_generator_library(name, &out).ok_or(name)))
        .map_err(|name| format!("cannot build generators/{name}").into())
}

/// The bytes of an object that needs no linking.
fn code_of(bytes: &[u8]) -> Result<&[u8], Box<dyn Error>> {
    let file = object::read::elf::ElfFile64::<object::LittleEndian>::parse(bytes)?;
    let code = file.section_by_name(".text").filter(|code| code.relocations().next().is_none());
    Ok(code.ok_or("the boot sector has relocations")?.data()?)
}

fn write_archive(members: &[Member], path: &Path) -> Result<(), Box<dyn Error>> {
    Ok(fs::write(path, archive::write(members, Index::Write).map_err(|error| format!("{error:?}"))?)?)
}

/// The name and object of each source in a folder.
fn build_folder(folder: &str, out: &Path) -> Option<Vec<(String, Vec<u8>)>> {
    let sources = files_under(Path::new(folder)).ok()?.into_par_iter().filter(|name| !name.ends_with(".h"));
    sources.map(|name| Some((format!("{}.o", &name[..name.len() - 2]), build_object(folder, &name, out)?))).collect()
}

fn members_of(objects: &[(String, Vec<u8>)]) -> Vec<Member<'_>> {
    objects.iter().map(|(name, bytes)| Member { name: name.as_bytes(), bytes }).collect()
}

/// Each defines `main`, so it is kept apart from the C library.
fn build_generator_library(name: &str, out: &Path) -> Option<()> {
    let folder = format!("generators/{name}");
    write_archive(&members_of(&build_folder(&folder, out)?), &out.join(format!("{name}.a"))).ok()?;
    let files = files_under(Path::new(&folder)).ok()?;
    let ir: Option<String> = files.iter().map(|file| build_ir(&format!("{folder}/{file}"), out)).collect();
    fs::write(out.join(format!("{name}.ir")), ir?).ok()
}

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
fn build_ir(path: &str, generated: &Path) -> Option<String> {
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

/// Compiles or assembles one file of the library, and prints what is wrong with it.
fn build_object(folder: &str, name: &str, generated: &Path) -> Option<Vec<u8>> {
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

/// The Rust expression for a table such as `HEADERS`.
fn header_table<'a>(folder: &Path, names: impl Iterator<Item = &'a str>) -> String {
    let mut table = String::from("&[\n");
    for name in names {
        let _ = writeln!(table, "    ({name:?}, include_bytes!({:?})),", folder.join(name));
    }
    table + "]\n"
}
