//! The assembler: the compiler's items, or text in AT&T or Intel syntax, to a relocatable ELF object.
//!
//! ```text
//! items ─ encode ─► fragments ─┐
//!   │ print                    ├─► program ─ pass 1 ─► layout ─ pass 2 ─► contents ─► ELF
//!   ▼                          │
//! text ──────── parser ────────┘
//! ```
//!
//! Instructions are encoded as they arrive, since most do not depend on any address. What is left
//! open (branch sizes, padding, fields that name symbols) is noted in the [`Program`]. Pass 1 settles
//! the sizes and so every address; pass 2 fills in the fields, or leaves relocations for the linker.
//! Items and their text build the same program, which is why they give the same object.
//!
//! The compiler calls [`encode`] and [`assemble`], or [`print()`] for `-S`; text goes to [`assemble_files`]. Start
//! reading at [`program`], then [`first_pass`] and [`second_pass`].

mod elf;
mod encoder;
mod expression;
pub mod first_pass;
mod fragment;
pub mod items;
mod listing;
mod options;
mod parser;
mod printer;
pub mod program;
pub mod second_pass;
pub mod study;

use std::path::PathBuf;

pub use fragment::{Fragment, encode};
use lathe_source::{Diagnostics, FileId, SourceMap};
pub use options::{Options, Syntax};
pub use printer::{print, print_with_spans};
use program::Program;

/// An object made from text.
pub struct Assembled {
    pub object: Vec<u8>,
    pub warnings: Diagnostics,
    /// What `.include` and `.incbin` have read.
    pub read_files: Vec<PathBuf>,
}

/// Assembles the encoded pieces of one translation unit. `names` spells their symbols, and `include_folders` are for
/// their inline assembly.
pub fn assemble(
    names: &[impl AsRef<str>],
    fragments: impl IntoIterator<Item = Fragment>,
    include_folders: &[PathBuf],
) -> Result<Vec<u8>, Diagnostics> {
    let options = Options { include_folders: include_folders.to_vec(), ..Options::default() };
    run_passes(&fragment::join(&|symbol| names[symbol.0 as usize].as_ref(), &mut fragments.into_iter(), &options)?)
}

/// Assembles files as one text. Those that they include are entered in `sources` too.
pub fn assemble_files(sources: &mut SourceMap, files: &[FileId], options: &Options) -> Result<Assembled, Diagnostics> {
    let program = parser::parse_files(sources, files, options, &mut None)?;
    Ok(Assembled { object: run_passes(&program)?, warnings: program.warnings, read_files: program.read_files })
}

/// Assembles one text with no options. It is entered in `sources` so that errors can show it.
pub fn assemble_text(sources: &mut SourceMap, name: &str, text: Vec<u8>) -> Result<Vec<u8>, Diagnostics> {
    let file = sources.add_file(name, text).map_err(|error| vec![error])?;
    Ok(assemble_files(sources, &[file], &Options::default())?.object)
}

fn run_passes(program: &Program) -> Result<Vec<u8>, Diagnostics> {
    let layout = first_pass::assign_addresses(program, None)?;
    let contents = second_pass::emit(program, &layout)?;
    Ok(elf::write(program, &contents))
}
