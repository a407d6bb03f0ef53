//! The languages of GNU ld: linker scripts and version scripts.
//!
//! They are only read here. Resolution defines a script's symbols, collection applies its rules to the
//! input sections, and layout works out its expressions.

mod commands;
mod expressions;
mod patterns;
mod sections;
mod standard;
mod syntax;
mod tokens;
mod versions;

pub use self::commands::{Includer, NamedInput, Requests};
pub(crate) use self::expressions::{Binary, Expression, Property, Unary, number};
pub(crate) use self::patterns::FileName;
pub use self::syntax::Script;
pub(crate) use self::syntax::*;
pub use self::tokens::{Position, ScriptFile};
pub use self::versions::{Export, VersionScript};
