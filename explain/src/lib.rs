//! Shows what the real stages did.
//!
//! Each stage's own data goes in, and is described as a [`report::Stage`] of tables, trees and graphs.
//! A renderer turns a [`report::Report`] into text, JSON, dot or a page. Start with `report`.

pub mod assembler;
pub mod automaton;
pub mod code;
pub mod front;
pub mod grammar;
pub mod program;
pub mod render;
pub mod report;

/// In the order that a program goes through them.
pub const STAGES: [&str; 18] = [
    "preprocess",
    "tokens",
    "tree",
    "symbols",
    "postfix",
    "tac",
    "triples",
    "dag",
    "cfg",
    "dataflow",
    "passes",
    "registers",
    "frames",
    "assembly",
    "pass1",
    "pass2",
    "link",
    "load",
];
