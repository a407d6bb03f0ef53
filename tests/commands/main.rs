//! The commands as a user meets them: each test types command lines in a folder of its own.

#[path = "../support/mod.rs"]
mod support;

mod archiver;
mod assembler;
mod compiler;
mod conventions;
mod elf;
mod failures;
mod ir_text;
mod library;
mod linker;
mod loader;
mod scratch;
mod stages;
