//! The stages from three-address code to assembly.
//!
//! `translate` reads the front end's IR as `quadruples`, with the operands that `names` gives. `tac`, `dag`, `flow` and
//! `dataflow` describe those. `passes` and `machine` show the records that the optimiser and the back end keep.

mod dag;
mod dataflow;
mod flow;
mod machine;
mod names;
mod passes;
mod quadruples;
mod tac;
mod translate;

use lathe_ir::Definition;
use lathe_pipeline::Study;
use lathe_source::{SourceMap, Span};

use self::quadruples::Code;
use crate::report::{Line, Part, Stage, is_users, line_of};

/// A compilation, and which of its functions to show.
pub struct Subject<'a> {
    pub study: &'a Study,
    pub sources: &'a SourceMap,
    /// Without one, every function outside the system headers.
    pub function: Option<&'a str>,
}

/// `None` if the stage is not one of these: `tac`, `triples`, `dag`, `cfg`, `dataflow`, `passes`,
/// `registers`, `frames`, `assembly`.
pub fn stage(name: &str, subject: &Subject) -> Option<Stage> {
    let (name, about, parts) = match name {
        "tac" => ("tac", tac::ABOUT_QUADRUPLES, subject.for_each_function(tac::quadruples)),
        "triples" => ("triples", tac::ABOUT_TRIPLES, subject.for_each_function(tac::triples)),
        "dag" => ("dag", dag::ABOUT, subject.for_each_function(dag::parts)),
        "cfg" => ("cfg", flow::ABOUT, subject.for_each_function(flow::parts)),
        "dataflow" => ("dataflow", dataflow::ABOUT, subject.for_each_function(dataflow::parts)),
        "passes" => ("passes", passes::ABOUT, passes::parts(subject)),
        "registers" => ("registers", machine::ABOUT_REGISTERS, machine::registers(subject)),
        "frames" => ("frames", machine::ABOUT_FRAMES, machine::frames(subject)),
        "assembly" => ("assembly", machine::ABOUT_ASSEMBLY, machine::assembly(subject)),
        _ => return None,
    };
    let nothing = "No code is made here. A static function has none if it is never used, or if every call is inlined.";
    Some(Stage { name, about, parts: if parts.is_empty() { vec![Part::note("", nothing)] } else { parts } })
}

impl Subject<'_> {
    fn shows(&self, name: &str, span: Span) -> bool {
        self.function.map_or_else(|| is_users(self.sources, span), |wanted| wanted == name)
    }

    fn line(&self, span: Span) -> Line {
        line_of(self.sources, span)
    }

    /// The name of the variable that is declared at `span`. A temporary's span is that of an expression.
    fn variable_at(&self, span: Span) -> Option<String> {
        let spelling = self.sources.expansion(span).map_or(span, |expansion| expansion.spelling);
        let text = self.sources.text_from(spelling);
        let length =
            text.iter().take_while(|&&it| it.is_ascii_alphanumeric() || matches!(it, b'_' | b'$' | 0x80..)).count();
        let is_name = text.first().is_some_and(|first| !first.is_ascii_digit()) && length > 0;
        is_name.then(|| String::from_utf8_lossy(&text[..length]).into())
    }

    fn for_each_function(&self, describe: fn(&Code) -> Vec<Part>) -> Vec<Part> {
        let functions = self.study.lowered.definitions.iter().filter_map(|definition| match definition {
            Definition::Function(function) => Some(function).filter(|it| self.shows(&it.name, it.span)),
            _ => None,
        });
        functions
            .flat_map(|it| describe(&translate::code_of(self, it)).into_iter().map(|part| part.about(&it.name)))
            .collect()
    }
}
