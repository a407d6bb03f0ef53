//! One engine of automata and parse tables, for those who study them and for the generators.
//!
//! [`regular`] takes a pattern to its automata, and [`context_free`] a grammar to its tables. Start with either's
//! first page.

pub mod context_free;
pub mod lex;
pub mod regular;
mod template;
pub mod yacc;
