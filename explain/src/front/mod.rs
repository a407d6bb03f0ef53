//! The stages from characters to the typed tree.

mod symbols;
mod syntax;
mod text;

use lathe_front::outline::{FunctionOutline, Outline};
use lathe_source::{SourceMap, Span};

pub use self::text::Scanned;
use crate::report::{Line, Stage, is_users, line_of};

/// A parsed unit, and which of its functions to show.
pub struct Parsed<'a> {
    pub outline: &'a Outline,
    pub sources: &'a SourceMap,
    /// Without one, every function outside the system headers.
    pub function: Option<&'a str>,
}

impl Parsed<'_> {
    /// `None` if the stage is not `tree`, `symbols` or `postfix`.
    pub fn stage(&self, name: &str) -> Option<Stage> {
        Some(match name {
            "tree" => Stage { name: "tree", about: syntax::ABOUT_TREE, parts: syntax::trees(self) },
            "symbols" => Stage { name: "symbols", about: symbols::ABOUT, parts: symbols::parts(self) },
            "postfix" => Stage { name: "postfix", about: syntax::ABOUT_NOTATIONS, parts: syntax::notations(self) },
            _ => return None,
        })
    }

    pub fn functions(&self) -> impl Iterator<Item = &FunctionOutline> {
        let shows =
            |it: &&FunctionOutline| self.function.map_or(is_users(self.sources, it.span), |name| name == it.name);
        self.outline.functions.iter().filter(shows)
    }

    /// The lines from the chosen function's name to its closing brace.
    pub fn chosen_lines(&self) -> Option<std::ops::RangeInclusive<u32>> {
        let chosen = self.function.and(self.functions().next())?;
        Some(self.line(chosen.span)?..=self.line(chosen.end)?)
    }

    fn line(&self, span: Span) -> Line {
        line_of(self.sources, span)
    }
}
