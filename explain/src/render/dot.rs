//! Graphviz's language: a `digraph` for each tree and graph of the report.

use super::{heading, printable};
use crate::report::{Body, Graph, Part, Report, Shape, Tree};

pub(super) fn render(report: &Report) -> String {
    report.stages.iter().flat_map(|stage| &stage.parts).map(part).collect()
}

fn part(it: &Part) -> String {
    let body = match &it.body {
        Body::Tree(it) => tree(it),
        Body::Graph(it) => graph(it),
        Body::Steps(steps) => return steps.iter().map(part).collect(),
        _ => return String::new(),
    };
    let title = escaped(&heading(it));
    format!("digraph \"{title}\" {{\n  label=\"{title}\"; labelloc=t;\n  node [fontname=monospace];\n{body}}}\n")
}

/// Within quotes, dot gives a meaning to backslashes and to HTML's entities.
fn escaped(text: &str) -> String {
    printable(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}

fn tree(tree: &Tree) -> String {
    let mut out = String::from("  ordering=out; node [shape=box, style=rounded]; edge [arrowhead=none];\n");
    for (number, (node, parent)) in tree.nodes.iter().zip(tree.parents()).enumerate() {
        let gap = if node.detail.is_empty() { "" } else { "\\n" };
        out += &format!("  n{number} [label=\"{}{gap}{}\"];\n", escaped(&node.label), escaped(&node.detail));
        out.extend(parent.map(|parent| format!("  n{parent} -> n{number};\n")));
    }
    out
}

fn graph(graph: &Graph) -> String {
    let mut out = String::from(if graph.is_sideways { "  rankdir=LR;\n" } else { "" });
    for (number, node) in graph.nodes.iter().enumerate() {
        let shape = match node.shape {
            Shape::Box => "box",
            Shape::Round => "ellipse",
            Shape::DoubleRound => "ellipse, peripheries=2",
            Shape::Bare => "plaintext",
        };
        let rows: String = node.rows.iter().map(|row| escaped(&row.joined()) + "\\l").collect();
        let gap = if rows.is_empty() { "" } else { "\\n" };
        out += &format!("  n{number} [shape={shape}, label=\"{}{gap}{rows}\"];\n", escaped(&node.label));
    }
    for edge in &graph.edges {
        out += &format!("  n{} -> n{} [label=\"{}\"];\n", edge.from, edge.to, escaped(&edge.label));
    }
    out
}
