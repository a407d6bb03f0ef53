//! One engine of automata and parse tables, for those who study them and for the generators.
//!
//! | Module | Takes | Gives |
//! | --- | --- | --- |
//! | [`regular`] | a pattern, keywords or a regular grammar | its NFA, DFA and least DFA |
//! | [`context_free`] | a grammar, and perhaps an input | its sets and tables, and the record of a parse |
//! | [`lex`] | a lex file | a scanner in C |
//! | [`yacc`] | a yacc file | a parser in C, its header and a report |
//!
//! The generators are built on the first two, whose steps `lathe-explain` shows. Start with [`regular::Pattern`] or
//! [`context_free::Grammar`], and for a generator with [`lex::Scanner::new`] or [`yacc::generate`].

mod c_text;
pub mod context_free;
pub mod lex;
pub mod regular;
mod template;
pub mod yacc;
