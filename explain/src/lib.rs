//! Shows what the real stages did.
//!
//! Each stage's own data goes in, and is described as a [`report::Stage`] of tables, trees and graphs.
//! [`render::render`] turns a [`report::Report`] of those into text, JSON, dot or a page, whose script is in `page/`.
//!
//! | Module | Describes |
//! | --- | --- |
//! | [`front`] | preprocessing, tokens, the tree and the scopes |
//! | [`code`] | three-address code and its analyses, the optimiser's passes, and the back end |
//! | [`assembler`] | the assembler's two passes |
//! | [`program`] | linking and loading |
//! | [`automaton`], [`grammar`] | a regular language and a context-free one, for their own commands |
//!
//! Start with `report.rs`, and then with `front/syntax.rs`, a short example of a description.

pub mod assembler;
pub mod automaton;
pub mod code;
pub mod front;
pub mod grammar;
pub mod program;
pub mod render;
pub mod report;
mod wording;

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
