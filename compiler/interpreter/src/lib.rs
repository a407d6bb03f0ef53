//! Runs a program's IR, and stops it at the first thing that C leaves undefined.
//!
//! The program's units and the C library's go in as unoptimised IR; an exit status or a [`Stopped`] comes out. The
//! library is interpreted like the program, so what it does with the program's pointers is checked too. Only what
//! it has in assembly, and the heap, are served here.
//!
//! Start with `memory`, which makes each object an island in the address space, and then `execute`, the main loop.

mod arithmetic;
mod calls;
mod code;
mod execute;
mod fault;
mod inline_asm;
mod link;
mod memory;
mod natives;
mod report;
mod system;
mod threads;
mod trace;

use std::ffi::OsString;

use lathe_ir::Module;
use lathe_source::{Diagnostic, SourceMap};

/// A translation unit of the program's own.
pub struct Unit {
    pub module: Module,
    pub sources: SourceMap,
}

/// A program to run.
pub struct Request<'a> {
    pub units: &'a [Unit],
    /// The C library: for each of its files, a line of the names that it defines, its IR text and a null byte.
    pub library: &'a str,
    /// From the program's name on.
    pub arguments: &'a [OsString],
    /// Is given each line of the activation tree.
    pub trace: Option<&'a dyn Fn(&str)>,
}

/// Why the program was stopped, or could not start.
pub struct Stopped<'a> {
    /// An error and its notes, each with the sources of its unit.
    pub messages: Vec<(Diagnostic, &'a SourceMap)>,
    /// The calls in progress, innermost first.
    pub stack: Vec<String>,
}

/// Gives the program's exit status. Its system calls and signals are this process's.
pub fn run<'a>(request: &Request<'a>) -> Result<u8, Stopped<'a>> {
    let (program, memory) = link::link(request)?;
    execute::Machine::new(&program, memory, request).run()
}
