//! Reads LLVM's textual IR, as rustc writes it for x86-64 Linux, into Lathe's.
//!
//! One pass over the lines (`outline`) finds the types, symbols and attributes, and where each definition starts. The
//! definitions are then translated in parallel, straight from their text, with no tree in between. Whatever only
//! informs LLVM's optimiser or a debugger is passed over, and whatever else is not known is refused by name.
//!
//! [`read`] takes the text of a `.ll` file, and gives a [`Module`] or the first error. Start reading at `types.rs`,
//! which says what values hold each of LLVM's types, and then at `function/instructions.rs`.

mod attributes;
mod constants;
mod data;
mod function;
mod needed;
mod outline;
mod scanner;
mod types;

use lathe_ir::{Definition, Module};
use lathe_source::{Diagnostic, SourceFile};
use rayon::prelude::*;

use outline::{Body, Outline};
use scanner::Scanner;

/// Translates a file on the threads of the current pool. `for_shared_library` is `-fPIC`.
pub fn read(file: &SourceFile, for_shared_library: bool) -> Result<Module, Diagnostic> {
    let scanner = Scanner::new(&file.text, file.start);
    let outline = Outline::read(scanner, for_shared_library).map_err(|error| *error)?;
    let translate = |body: &Body| match *body {
        Body::Function { symbol, text } => function::translate(&outline, symbol, text).map(Definition::Function),
        Body::Data { symbol, storage, text } => data::translate(&outline, symbol, storage, text).map(Definition::Data),
    };
    let results: Vec<_> = outline.bodies.par_iter().with_max_len(16).map(translate).collect();
    let mut definitions = needed::definitions(&outline, results).map_err(|error| *error)?;
    definitions.extend(outline.assembly);
    Ok(Module { symbols: outline.symbols, definitions })
}
