//! The assembler: the compiler's items, or AT&T text, to a relocatable ELF object.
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

mod elf;
mod encoder;
pub mod expression;
pub mod first_pass;
mod fragment;
pub mod items;
mod listing;
mod parser;
mod printer;
pub mod program;
pub mod second_pass;
pub mod study;

pub use fragment::{Fragment, encode};
use lathe_source::{Diagnostics, SourceMap};
pub use printer::{print, print_with_spans};
use program::Program;

/// Assembles the encoded pieces of one translation unit. `names` spells their symbols.
pub fn assemble(
    names: &[impl AsRef<str>],
    fragments: impl IntoIterator<Item = Fragment>,
) -> Result<Vec<u8>, Diagnostics> {
    run_passes(&fragment::join(&|symbol| names[symbol.0 as usize].as_ref(), &mut fragments.into_iter())?)
}

/// Assembles a file of AT&T text, which is entered in `sources` so that errors can show it.
pub fn assemble_text(sources: &mut SourceMap, name: &str, text: Vec<u8>) -> Result<Vec<u8>, Diagnostics> {
    let file = sources.add_file(name, text).map_err(|error| vec![error])?;
    run_passes(&parser::parse_file(sources, file, &mut None)?)
}

fn run_passes(program: &Program) -> Result<Vec<u8>, Diagnostics> {
    let layout = first_pass::assign_addresses(program, None)?;
    let contents = second_pass::emit(program, &layout)?;
    Ok(elf::write(program, &contents))
}
