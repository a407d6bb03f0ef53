//! What every stage shares: source files, positions in them, interned names and diagnostics.
//!
//! A file is decoded once ([`read_file`]) and entered in a [`SourceMap`], which gives each of its
//! bytes a 32-bit [`Span`]. Stages report problems as [`Diagnostic`] values; the driver renders them.

mod diagnostic;
mod encoding;
mod lookalike;
mod map;
mod names;
mod prefixes;
mod render;
mod span;
mod warnings;

pub use diagnostic::{Diagnostic, Diagnostics, Note, Severity, has_errors};
pub use encoding::{decode, describe_io_error, read_file};
pub use lookalike::Lookalike;
pub use map::{Expansion, FileId, FileKind, LineDirective, Location, SourceFile, SourceMap};
pub use names::{Name, NameTable, Names};
pub use prefixes::PrefixMap;
pub use render::{Colour, render};
pub use span::Span;
pub use warnings::{WarningPragma, Warnings};
