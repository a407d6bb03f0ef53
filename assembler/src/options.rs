//! What the command line can say to the assembler.

use std::path::PathBuf;

use lathe_source::PrefixMap;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Where `.include` and `.incbin` look, after the current folder.
    pub include_folders: Vec<PathBuf>,
    /// `--defsym`.
    pub definitions: Vec<(String, i64)>,
    /// The syntax in which the text starts.
    pub syntax: Syntax,
    /// Whether it starts with no `%` before registers.
    pub has_bare_registers: bool,
    /// Whether it starts as after `.altmacro`.
    pub has_alternate_macros: bool,
    /// The version of DWARF in which to describe the text's own lines, unless it has `.loc`.
    pub debug_version: Option<u8>,
    /// For the paths in debug information, which also names the working folder.
    pub debug_prefixes: PrefixMap,
    pub working_folder: String,
    pub compresses_debug_sections: bool,
    /// What `.note.GNU-stack` is to say. With `None`, that is left to the text.
    pub has_executable_stack: Option<bool>,
    /// Whether names that start with `.L` go in the symbol table.
    pub keeps_local_labels: bool,
    /// Whether to leave out the relocations that let a linker rewrite an instruction.
    pub forbids_rewriting: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Syntax {
    #[default]
    Att,
    Intel,
}
