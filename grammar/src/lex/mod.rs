//! The scanner generator: from lex's rules to C.
//!
//! `reader` makes a `specification` of the file, with `expression` for its patterns and `code` for its C. `automaton`
//! makes one DFA of all the rules, and `packing` overlays its rows. `emit` fills the tables and the actions into the C
//! files of `skeleton/`, and `report` describes the tables to people.

mod automaton;
mod code;
mod emit;
mod expression;
mod options;
mod packing;
mod reader;
mod report;
mod skeleton;
mod specification;

use lathe_source::{Diagnostic, Diagnostics, SourceMap};

use self::automaton::Automaton;
pub use self::options::{OptionError, Options};
use self::packing::Packed;
use self::specification::Specification;

type Read<T> = Result<T, Diagnostic>;

/// A lex file with its automaton, ready to be written as C.
pub struct Scanner {
    /// Those given, as the file's `%option`s have changed them.
    pub options: Options,
    pub warnings: Diagnostics,
    specification: Specification,
    automaton: Automaton,
    packed: Packed,
}

impl Scanner {
    /// Reads `files`, each a name and its decoded text, as if they were one.
    pub fn new(sources: &mut SourceMap, files: Vec<(String, Vec<u8>)>, mut options: Options) -> Read<Scanner> {
        let mut warnings = Vec::new();
        let specification = reader::read(sources, files, &mut options, &mut warnings)?;
        let automaton = Automaton::new(&specification)?;
        warnings.extend(automaton.warnings(&specification, &options));
        if !options.has("warn") {
            warnings.clear();
        }
        let packed = Packed::new(&automaton.rows);
        Ok(Scanner { options, warnings, specification, automaton, packed })
    }
}
