//! Each function after each of the optimiser's passes that changed it, with the change marked.

use lathe_ir::text::TextLine;
use similar::{Algorithm, ChangeTag, capture_diff_slices};

use super::Subject;
use crate::report::{Body, Mark, Part, Row};

pub(super) const ABOUT: &str = "The function in SSA form after each pass that changed it. A value keeps its number from \
    one step to the next, until 'compact' numbers them afresh. At -O0 no pass runs: ask for -O2.";

pub(super) fn parts(subject: &Subject) -> Vec<Part> {
    let shown = subject.study.histories.iter().filter(|it| subject.shows(&it.name, it.span));
    let describe = |history: &lathe_pipeline::History| {
        let (mut steps, mut before) = (Vec::new(), None);
        for (pass, lines) in &history.steps {
            let title = lathe_pipeline::purpose_of(pass)
                .map_or_else(|| pass.to_string(), |purpose| format!("{pass}: {purpose}"));
            match before.replace(lines) {
                Some(_) if *pass == "compact" => {}
                Some(before) if texts(before) == texts(lines) => {}
                before => {
                    steps.push(Part::new(title, Body::Listing(difference(subject, before.unwrap_or(lines), lines))))
                }
            }
        }
        Part::new("Passes", Body::Steps(steps)).about(&history.name)
    };
    shown.map(describe).collect()
}

fn texts(lines: &[TextLine]) -> Vec<&str> {
    lines.iter().map(|line| line.text.as_str()).collect()
}

fn difference(subject: &Subject, before: &[TextLine], after: &[TextLine]) -> Vec<Row> {
    let (old, new) = (texts(before), texts(after));
    let operations = capture_diff_slices(Algorithm::Patience, &old, &new);
    let rows = operations.iter().flat_map(|operation| operation.iter_changes(&old, &new)).map(|change| {
        let line = change.new_index().map_or_else(|| &before[change.old_index().unwrap_or_default()], |at| &after[at]);
        Row::text(&line.text, subject.line(line.span)).marked(match change.tag() {
            ChangeTag::Equal => Mark::None,
            ChangeTag::Delete => Mark::Removed,
            ChangeTag::Insert => Mark::Added,
        })
    });
    rows.collect()
}
