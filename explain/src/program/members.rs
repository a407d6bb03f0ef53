//! The inputs of a link, and the chain of references that took each archive member.

use std::collections::HashMap;

use lathe_linker::Role;
use lathe_linker::account::Taken;
use lathe_linker::archive::is_archive;
use lathe_linker::resolve::Target;

use super::subject::Subject;
use crate::report::{Body, Cell, Edge, Graph, GraphNode, Part, Row, Shape, cells};
use crate::wording::counted;

const COMMAND_LINE: &str = "the command line";

pub(super) fn parts(subject: &Subject) -> Vec<Part> {
    let is_shown = |it: &Taken| match subject.focus.function {
        Some(_) => subject.shows_symbol(Target::Global(it.symbol)),
        None => subject.shows_unit(it.unit) || it.wanted_by.is_none_or(|unit| subject.shows_unit(unit)),
    };
    let (shown, folded): (Vec<_>, Vec<_>) = subject.linked.members().into_iter().partition(is_shown);
    let mut parts = vec![inputs(subject), table(subject, &shown, folded.len())];
    parts.extend((!shown.is_empty()).then(|| graph(subject, &shown, &folded)));
    parts
}

fn inputs(subject: &Subject) -> Part {
    let rows = subject.inputs.iter().enumerate().map(|(index, input)| {
        let kind = match (is_archive(input.bytes), input.role) {
            (true, Role::WholeArchive) => "whole archive",
            (true, _) => "archive",
            (false, _) => "object",
        };
        let units = subject.linked.resolution.units.iter().filter(|unit| unit.input == index);
        Row::new(cells![&*input.name, kind, is_archive(input.bytes).then(|| units.count())], None)
    });
    Part::table("Inputs", &["file", "kind", "members taken"], rows)
}

fn table(subject: &Subject, shown: &[Taken], folded: usize) -> Part {
    let rows = shown.iter().map(|it| {
        let (symbol, wanter) =
            (Target::Global(it.symbol), it.wanted_by.map_or(COMMAND_LINE, |unit| subject.file(unit)));
        Row::new(cells![subject.file(it.unit), &*subject.linked.name(symbol), wanter], subject.line_of(symbol))
    });
    let summary = format!("{} {}", counted(folded, "more member"), subject.folded());
    let summary = (folded > 0).then(|| Row::new(cells![summary, Cell::Empty, Cell::Empty], None));
    Part::table("Archive members, in the order taken", &["member", "for symbol", "wanted by"], rows.chain(summary))
}

/// An arrow goes from a file to each member that it was the first to want. Folded members are counted
/// at the shown one that led to them.
fn graph(subject: &Subject, shown: &[Taken], folded: &[Taken]) -> Part {
    let mut graph = Graph { is_sideways: true, ..Graph::default() };
    let mut positions = HashMap::new();
    for it in shown {
        let symbol = Target::Global(it.symbol);
        let [from, to] = [(it.wanted_by, None), (Some(it.unit), subject.line_of(symbol))].map(|(unit, line)| {
            *positions.entry(unit).or_insert_with(|| {
                let label = unit.map_or(COMMAND_LINE, |unit| short_name(subject.file(unit))).to_owned();
                graph.nodes.push(GraphNode::new(label, Shape::Box, line));
                graph.nodes.len() - 1
            })
        });
        graph.edges.push(Edge { from, to, label: subject.linked.name(symbol).into_owned() });
    }
    let mut leaders: HashMap<u32, usize> = shown.iter().map(|it| (it.unit, positions[&Some(it.unit)])).collect();
    let mut counts = vec![0; graph.nodes.len()];
    for it in folded {
        if let Some(&leader) = it.wanted_by.and_then(|unit| leaders.get(&unit)) {
            leaders.insert(it.unit, leader);
            counts[leader] += 1;
        }
    }
    for (from, count) in counts.into_iter().enumerate().filter(|&(_, count)| count > 0) {
        graph.edges.push(Edge::new(from, graph.nodes.len(), ""));
        graph.nodes.push(GraphNode::new(format!("{count} more"), Shape::Bare, None));
    }
    Part::new("Who took whom", Body::Graph(graph))
}

/// Without its folder.
fn short_name(file: &str) -> &str {
    file.rsplit('/').next().unwrap_or(file)
}
