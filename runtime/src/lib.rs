//! Lathe's built-in headers and C library, as bytes within the executable.
//!
//! The library is written in C under `libc/`, with its headers under `include/`. The build script
//! compiles it with Lathe's own stages, so no other C compiler takes part.

/// Each header's name within `<>` and its text, sorted by name.
pub static HEADERS: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/headers.rs"));

/// The object file that defines `_start`.
pub static START_OBJECT: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/start.o"));

/// The C library, with mathematics, threads and the compiler's helpers, as an indexed archive.
pub static LIBRARY: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/libc.a"));

/// The C library for the interpreter: for each file, a line of the names that it defines, its unoptimised IR, and a
/// null byte. The files of `interpreted/` come first, and stand in for the heap and for assembly.
pub static LIBRARY_IR: &str = include_str!(concat!(env!("OUT_DIR"), "/libc.ir"));
