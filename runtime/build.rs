//! Embeds the headers, and builds the C library with Lathe's own stages. `src/lib.rs` says what each output is for.

#[path = "build/stages.rs"]
mod stages;
#[path = "build/unicode.rs"]
mod unicode;

use std::error::Error;
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use lathe_linker::archive::{self, Index, Member};
use object::{Object, ObjectSection};
use rayon::prelude::*;

/// The one source of `libc/` that is not a member of the archive.
const START: &str = "start/start.S";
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

type Outcome<T = ()> = Result<T, Box<dyn Error + Send + Sync>>;

struct Built {
    /// Within its folder.
    source: String,
    object: Vec<u8>,
}

fn main() -> Outcome {
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for folder in ["boot", "generators", "include", "interpreted", "libc", "metal", "system", "unwinder"] {
        println!("cargo::rerun-if-changed={folder}");
    }
    write_headers(&out)?;
    rayon::ThreadPoolBuilder::new().stack_size(lathe_front::STACK_SIZE).build()?.install(|| {
        build_library(&out)?;
        build_bare_metal(&out)?;
        write_archive(&build_folder("unwinder", &out)?, &out.join("unwinder.a"))?;
        ["lex", "yacc"].iter().try_for_each(|name| build_generator_library(name, &out))
    })
}

fn write_headers(out: &Path) -> io::Result<()> {
    let include = env::current_dir()?.join("include");
    fs::write(out.join("headers.rs"), header_table(&include, files_under(&include)?.iter().map(String::as_str)))?;
    fs::write(out.join("compiler_headers.rs"), header_table(&include, COMPILER_HEADERS.split(' ')))?;
    fs::write(out.join("unicode_tables.h"), unicode::tables())
}

/// All that comes of `libc/`: the start-up object, the archive, the helpers and the IR.
fn build_library(out: &Path) -> Outcome {
    let mut library = build_folder("libc", out)?;
    let start = library.iter().position(|it| it.source == START).ok_or("there is no start-up code")?;
    fs::write(out.join("start.o"), library.remove(start).object)?;
    write_archive(&library, &out.join("libc.a"))?;

    let helpers = library.iter().filter(|it| HELPERS.contains(&it.source.as_str()));
    write_archive(build_folder("system", out)?.iter().chain(helpers), &out.join("helpers.a"))?;

    let stand_ins = files_under(Path::new("interpreted"))?.into_iter().map(|name| format!("interpreted/{name}"));
    let portable = library.iter().map(|it| &it.source).filter(|it| it.ends_with(".c") && !it.starts_with("malloc/"));
    write_ir(stand_ins.chain(portable.map(|name| format!("libc/{name}"))).collect(), "libc.ir", out)
}

fn build_bare_metal(out: &Path) -> Outcome {
    write_archive(&build_folder("metal", out)?, &out.join("metal.a"))?;
    fs::write(out.join("boot_sector"), code_of(&build_object("boot", "sector.S", out)?)?)?;
    Ok(fs::write(out.join("metal_start.o"), build_object("boot", "start.S", out)?)?)
}

/// Each defines `main`, so it is kept apart from the C library.
fn build_generator_library(name: &str, out: &Path) -> Outcome {
    let folder = format!("generators/{name}");
    let built = build_folder(&folder, out)?;
    write_archive(&built, &out.join(format!("{name}.a")))?;
    write_ir(built.iter().map(|it| format!("{folder}/{}", it.source)).collect(), &format!("{name}.ir"), out)
}

fn build_object(folder: &str, name: &str, out: &Path) -> Outcome<Vec<u8>> {
    Ok(stages::build_object(folder, name, out).ok_or_else(|| format!("cannot build {folder}/{name}"))?)
}

/// In the order of their names.
fn build_folder(folder: &str, out: &Path) -> Outcome<Vec<Built>> {
    let sources = files_under(Path::new(folder))?.into_par_iter().filter(|name| !name.ends_with(".h"));
    sources.map(|source| Ok(Built { object: build_object(folder, &source, out)?, source })).collect()
}

/// The member for `stdio/printf.c` is `stdio-printf.o`.
fn write_archive<'a>(objects: impl IntoIterator<Item = &'a Built>, path: &Path) -> Outcome {
    let name = |source: &str| format!("{}.o", source[..source.len() - 2].replace('/', "-"));
    let named = Vec::from_iter(objects.into_iter().map(|it| (name(&it.source), &it.object)));
    let members = Vec::from_iter(named.iter().map(|(name, bytes)| Member::undated(name.as_bytes(), bytes)));
    Ok(fs::write(path, archive::write(&members, Index::Write).map_err(|error| format!("{error:?}"))?)?)
}

fn write_ir(paths: Vec<String>, name: &str, out: &Path) -> Outcome {
    let ir: Option<String> = paths.par_iter().map(|path| stages::build_ir(path, out)).collect();
    Ok(fs::write(out.join(name), ir.ok_or_else(|| format!("cannot build {name}"))?)?)
}

/// The bytes of an object that needs no linking.
fn code_of(bytes: &[u8]) -> Outcome<&[u8]> {
    let file = object::read::elf::ElfFile64::<object::LittleEndian>::parse(bytes)?;
    let code = file.section_by_name(".text").filter(|code| code.relocations().next().is_none());
    Ok(code.ok_or("the boot sector has relocations")?.data()?)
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
