//! The assembler's two passes.
//!
//! `pass1` comes from the assembler's own records. `pass2` is read back from the finished file, so it also serves for
//! objects and executables; when there is a source, its statements say where the bytes divide.

mod binary;
mod bytes;
mod encoding;
mod first;
mod rounds;
mod second;

use std::ops::Range;

use lathe_assembler::program::SectionIndex;
use lathe_assembler::study::{Statement, Study};
use lathe_source::Span;

pub use self::binary::Binary;
use self::binary::Extent;
pub use self::second::disassemble;
use crate::report::{Line, Part, Placed, Stage};

/// An assembled text, and how much of it to show.
pub struct Assembled<'a> {
    study: &'a Study,
    binary: Binary<'a>,
    line_of: &'a dyn Fn(Span) -> Line,
    function: Option<&'a str>,
    /// The bytes of `function`, if it has any.
    extent: Option<Extent>,
    /// The positions of the statements to show.
    shown: Range<usize>,
}

impl<'a> Assembled<'a> {
    /// `line_of` takes a place in the assembly to a line of the report's source.
    pub fn new(
        study: &'a Study,
        line_of: &'a dyn Fn(Span) -> Line,
        function: Option<&'a str>,
    ) -> Result<Assembled<'a>, String> {
        let binary = Binary::read(&study.object)?;
        let extent = function.and_then(|name| binary.function(name));
        let mut assembled =
            Assembled { study, binary, line_of, function, extent, shown: 0..study.journal.statements.len() };
        if let Some(name) = function {
            assembled.shown = assembled.statements_of(name).unwrap_or_default();
        }
        Ok(assembled)
    }

    /// The chosen function, if the object does not have it.
    pub fn missing_function(&self) -> Option<&str> {
        self.function.filter(|_| self.extent.is_none())
    }

    /// The first and last source lines of the chosen function.
    pub fn chosen_lines(&self) -> Option<std::ops::RangeInclusive<u32>> {
        let lines = || self.statements().filter_map(|statement| self.line(statement));
        self.function.and(Some(lines().min()?..=lines().max()?))
    }

    /// `None` if the stage is not `pass1` or `pass2`.
    pub fn stage(&self, name: &str) -> Option<Stage> {
        let (name, about, parts): (_, _, fn(&Assembled) -> Vec<Part>) = match name {
            "pass1" => ("pass1", first::ABOUT, first::parts),
            "pass2" => ("pass2", second::ABOUT, second::parts),
            _ => return None,
        };
        let parts = match self.missing_function() {
            Some(function) => {
                let note =
                    format!("'{function}' has no code of its own: it is unused, or inlined wherever it is called.");
                vec![Part::note("", note)]
            }
            None => parts(self),
        };
        Some(Stage { name, about, parts })
    }

    /// Which bytes come from which source line.
    pub fn placed(&self) -> Vec<Placed> {
        let place = |statement: &Statement| {
            let range = Some(self.study.range_of(statement)).filter(|range| !range.is_empty())?;
            Some(Placed {
                section: self.section_name(statement.start.section).into(),
                range,
                line: self.line(statement)?,
            })
        };
        self.study.journal.statements.iter().filter_map(place).collect()
    }

    /// From a function's label to its last byte.
    fn statements_of(&self, name: &str) -> Option<Range<usize>> {
        let (extent, statements) = (self.extent.as_ref()?, &self.study.journal.statements);
        let is_within = |statement: &Statement| {
            let range = self.study.range_of(statement);
            !range.is_empty() && extent.contains(statement.start.section.0 as usize, range.start)
        };
        let is_label = |statement: &Statement| statement.text.strip_suffix(':') == Some(name);
        let is_part = |statement: &Statement| is_label(statement) || is_within(statement);
        Some(statements.iter().position(is_part)?..statements.iter().rposition(is_part)? + 1)
    }

    fn statements(&self) -> impl Iterator<Item = &'a Statement> + use<'a> {
        self.study.journal.statements[self.shown.clone()].iter()
    }

    fn line(&self, statement: &Statement) -> Line {
        (self.line_of)(statement.span)
    }

    fn section_name(&self, index: SectionIndex) -> &str {
        &self.binary.sections[index.0 as usize].name
    }
}
