//! Lathe's built-in headers and C library, as bytes within the executable.
//!
//! C and assembly go in, and `build.rs` takes them through Lathe's own stages, so no other C compiler takes part. What
//! comes out is the statics below: headers for the preprocessor, objects and archives for the linker, and IR.
//!
//! | Folder | Holds |
//! | --- | --- |
//! | `include/` | the headers |
//! | `libc/` | the C library, a folder for each subject; its own headers are in `libc/internal/` |
//! | `interpreted/` | what stands in for the heap and for assembly in the interpreter |
//! | `boot/`, `metal/` | the start-up code and the system calls of a machine with no operating system |
//! | `system/`, `unwinder/` | what a program on the machine's C library needs from a compiler |
//! | `generators/` | the libraries of lex and yacc |
//! | `scripts/` | what makes the tables of `libc/math/`, and measures its accuracy |
//!
//! Start with `libc/start/program.c`, which calls `main`, and with `libc/stdio/stream.c`.

/// Each header's name within `<>` and its text, sorted by name.
pub static HEADERS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/headers.rs"));

/// Those of [`HEADERS`] that the machine's C library expects from the compiler.
pub static COMPILER_HEADERS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/compiler_headers.rs"));

/// What compiled code calls and the machine's C library lacks, as an indexed archive.
pub static HELPERS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/helpers.a"));

/// The unwinder that the machine's C library needs when it is linked statically, as an indexed archive.
pub static UNWINDER: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/unwinder.a"));

/// The object file that defines `_start`.
pub static START_OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/start.o"));

/// The same for a machine with no operating system.
pub static METAL_START_OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/metal_start.o"));

/// What answers the C library's system calls there, as an indexed archive. It must come before [`LIBRARY`].
pub static METAL_LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/metal.a"));

/// The first sector of a disk image, from `boot/sector.S`.
pub static BOOT_SECTOR: &[u8; 512] = include_bytes!(concat!(env!("OUT_DIR"), "/boot_sector"));

/// The C library, with mathematics, threads and the compiler's helpers, as an indexed archive.
pub static LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libc.a"));

/// The C library for the interpreter: for each file, a line of its path and the names that it defines, its unoptimised IR,
/// and a null byte. The files of `interpreted/` come first, and stand in for the heap and for assembly.
pub static LIBRARY_IR: &str = include_str!(concat!(env!("OUT_DIR"), "/libc.ir"));

/// The IR of a member of [`LIBRARY`], if it may be compiled with a program. The start-up code runs before there are
/// thread-local variables, so nothing may be inlined into it.
pub fn ir_of_member(member: &str) -> Option<&'static str> {
    let start =
        format!("libc/{}.c ", member.strip_suffix(".o").filter(|&it| it != "start-program")?.replacen('-', "/", 1));
    Some(LIBRARY_IR.split('\0').find(|file| file.starts_with(&start))?.split_once('\n')?.1)
}

/// A library of lex or yacc, from `generators/`. It defines `main`, so a program has it only if it asks.
pub struct GeneratorLibrary {
    /// What may follow `-l`.
    names: &'static [&'static str],
    /// How messages name the archive.
    pub path: &'static str,
    pub archive: &'static [u8],
    /// In the form of [`LIBRARY_IR`].
    pub ir: &'static str,
}

static GENERATOR_LIBRARIES: [GeneratorLibrary; 2] = [
    GeneratorLibrary {
        names: &["l", "fl"],
        path: "<runtime>/libl.a",
        archive: include_bytes!(concat!(env!("OUT_DIR"), "/lex.a")),
        ir: include_str!(concat!(env!("OUT_DIR"), "/lex.ir")),
    },
    GeneratorLibrary {
        names: &["y"],
        path: "<runtime>/liby.a",
        archive: include_bytes!(concat!(env!("OUT_DIR"), "/yacc.a")),
        ir: include_str!(concat!(env!("OUT_DIR"), "/yacc.ir")),
    },
];

/// The one that `-lname` asks for.
pub fn generator_library(name: &str) -> Option<&'static GeneratorLibrary> {
    GENERATOR_LIBRARIES.iter().find(|library| library.names.contains(&name))
}
