//! The commands as a user meets them: each test types command lines in a folder of its own.

#[path = "../support/mod.rs"]
mod support;

mod archiver;
mod assembler;
mod assembler_flags;
mod assembler_sweep;
mod automaton;
mod bare_metal;
mod compiler;
mod conventions;
mod debugging;
mod diagnostics;
mod dynamic_linking;
mod elf;
mod explain;
mod explain_assembler;
mod explain_linker;
mod extensions;
mod failures;
mod grammar;
mod interpreter;
mod intrinsics;
mod ir_text;
mod jobserver;
mod lex;
mod lex_random;
mod library;
mod limits;
mod linker;
mod linker_flags;
mod linker_scripts;
mod llvm_text;
mod loader;
mod manual;
mod messages;
mod page;
mod partial_linking;
mod sanitizer;
mod saved_files;
mod scratch;
mod stages;
mod system_library;
mod wrappers;
mod yacc;
mod yacc_random;
