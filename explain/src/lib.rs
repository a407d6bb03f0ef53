//! Shows what the real stages did.
//!
//! Each stage's own data goes in, and is described as a [`report::Stage`] of tables, trees and graphs.
//! A renderer turns a [`report::Report`] into text, JSON, dot or a page. Start with `report`.

pub mod code;
pub mod report;
