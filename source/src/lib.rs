//! What every stage shares: source files, positions in them, interned names and diagnostics.
//!
//! A file's bytes go in: they are decoded once ([`read_file`]) and entered in a [`SourceMap`], which gives each a 32-bit
//! [`Span`]. Stages report problems as [`Diagnostic`] values, which come out as a [`Message`] for people and editors.
//! Start reading at `map.rs`.

mod activity;
mod diagnostic;
mod encoding;
mod lookalike;
mod map;
mod message;
mod names;
mod prefixes;
mod render;
mod span;
mod warnings;

pub use activity::Activity;
pub use diagnostic::{Diagnostic, Diagnostics, Note, Severity, has_errors};
pub use encoding::{decode, describe_io_error, read_file};
pub use lookalike::Lookalike;
pub use map::{Expansion, FileId, FileKind, LineDirective, Location, SourceFile, SourceMap};
pub use message::{Message, Place, resolve};
pub use names::{Name, NameTable, Names};
pub use prefixes::PrefixMap;
pub use render::{Colour, render};
pub use span::Span;
pub use warnings::{WarningPragma, Warnings};
