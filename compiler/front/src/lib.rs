//! The C front end: tokens in, IR out.
//!
//! One pass does the work. The parser (`parse`) pulls tokens from the preprocessor and, as it recognises each
//! construct, has it type-checked (`check`) into a typed tree (`tree`). At the end of a function the tree is
//! lowered (`lower`) and the result handed on, so that the back end works while the parser reads on.
//!
//! [`compile`] takes a [`Preprocessor`] and [`Options`], and gives [`Definition`]s one by one and then their
//! [`Symbols`]. Start reading at `tree.rs`, which says what the stages hand each other, and then at
//! `translation_unit` in `parse/unit.rs`.
//!
//! | Part | Job |
//! | --- | --- |
//! | `parse/` | the grammar, and recovery from mistakes |
//! | `check/` | constraints, conversions and constants |
//! | `lower/`, `abi.rs` | the tree to IR; how values are passed |
//! | `types/`, `scopes.rs`, `globals.rs` | the tables of types, of names, and of what has a symbol |
//! | `builtins/`, `attributes.rs` | which built-ins and attributes exist |
//! | `warn/`, `debug.rs`, [`outline`] | what watches the parser: warnings, `-g` and `explain` |

mod abi;
mod attributes;
mod builtins;
mod check;
mod debug;
mod globals;
mod index;
mod lower;
mod options;
pub mod outline;
mod parse;
mod real;
mod scopes;
mod standard_names;
mod tree;
mod types;
mod warn;

use lathe_ir::{Definition, Symbols};
use lathe_preprocessor::{Features, Preprocessor};

pub use options::{AfterCheck, Aliasing, Checks, Conformance, Options, SignedOverflow, thread_model_named};

/// What the preprocessor needs to answer `__has_builtin`, `__has_attribute` and `__has_c_attribute`.
pub const FEATURES: Features = Features {
    has_builtin: builtins::has_builtin,
    has_attribute: attributes::has_attribute,
    has_c_attribute: attributes::has_c_attribute,
};

/// The stack that [`compile`] needs for the most deeply nested input that it accepts.
pub const STACK_SIZE: usize = 1 << 30;

/// Compiles a translation unit, giving each definition to `sink` as soon as it is known to be needed.
///
/// Errors and warnings are added to the preprocessor's diagnostics. After an error there is no symbol table,
/// and what the sink received is to be dropped.
pub fn compile(source: &mut Preprocessor, options: &Options, sink: &mut dyn FnMut(Definition)) -> Option<Symbols> {
    parse::Parser::new(source, options, sink).translation_unit(None)
}

/// Like [`compile`], and describes the trees and symbol tables in `outline`, as far as they are free of errors.
pub fn study(
    source: &mut Preprocessor,
    options: &Options,
    sink: &mut dyn FnMut(Definition),
    outline: &mut outline::Outline,
) -> Option<Symbols> {
    parse::Parser::new(source, options, sink).translation_unit(Some(outline))
}
