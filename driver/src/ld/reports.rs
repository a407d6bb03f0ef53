//! What a link tells besides its output: lists on the terminal, a rule for `make`, and errors.

use std::path::{Path, PathBuf};

use lathe_linker::account::Discard;
use lathe_linker::{Input, LinkError, Linked};
use lathe_source::{Diagnostic, SourceMap};

use super::MOST_ERRORS;
use crate::output;
use crate::session::{Outcome, Stop, print_message};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Report {
    Version,
    Inputs,
    Unreachable,
    Memory,
}

pub(super) fn print(reports: &[Report], inputs: &[Input], linked: &Linked) -> Outcome {
    if reports.contains(&Report::Inputs) {
        output::print(String::from_iter(inputs.iter().map(|it| format!("{}\n", it.name))).as_bytes())?;
    }
    if reports.contains(&Report::Unreachable) {
        for (at, _) in linked.discarded().filter(|it| it.1 == Discard::Unreachable) {
            let (section, file) =
                (String::from_utf8_lossy(linked.resolution.section(at).name), &linked.resolution.object(at.unit).name);
            print_message(&format!("lathe-ld: removing unused section '{section}' in file '{file}'\n"));
        }
    }
    if reports.contains(&Report::Memory) { output::print(linked.memory_usage().as_bytes()) } else { Ok(()) }
}

/// Each input also gets an empty rule, so that `make` does not stop when one is gone.
pub(super) fn make_rule(output: &Path, inputs: &[PathBuf]) -> String {
    let quoted = |path: &Path| path.display().to_string().replace(' ', "\\ ").replace('#', "\\#").replace('$', "$$");
    let listed = String::from_iter(inputs.iter().map(|it| format!(" \\\n  {}", quoted(it))));
    format!(
        "{}:{listed}\n{}",
        quoted(output),
        String::from_iter(inputs.iter().map(|it| format!("\n{}:\n", quoted(it))))
    )
}

pub fn failure(errors: Vec<LinkError>) -> Stop {
    if errors.iter().all(|error| error.position.is_none()) {
        return Stop::Errors(messages(&errors));
    }
    let mut sources = SourceMap::new();
    let locate = |mut error: LinkError| {
        let span = error.position.take().and_then(|position| {
            let file = sources.add_file(&position.file.name, format!("{}\n", position.file.text).into()).ok()?;
            Some(sources.file(file).start.offset(position.offset))
        });
        span.map_or_else(
            || Diagnostic::unlocated_error(error.to_string()),
            |span| Diagnostic::error(span, error.to_string()),
        )
    };
    let diagnostics = errors.into_iter().take(MOST_ERRORS).map(locate).collect();
    Stop::Located(diagnostics, Box::new(sources))
}

pub fn messages(errors: &[LinkError]) -> Vec<String> {
    let rest = (errors.len() > MOST_ERRORS).then(|| format!("and {} more errors", errors.len() - MOST_ERRORS));
    errors.iter().take(MOST_ERRORS).map(ToString::to_string).chain(rest).collect()
}
