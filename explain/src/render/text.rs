//! Aligned text, for a terminal.

use unicode_width::UnicodeWidthStr;

use super::{heading, printable};
use crate::report::{Body, Graph, Line, Mark, Part, Report, Row, Shape, Table, Tree, Walk};

/// One long cell does not widen its whole column past this.
const WIDEST_COLUMN: usize = 64;
const PAGE_WIDTH: usize = 100;
/// Deeper nodes are not indented further, or a chain would take quadratic room.
const DEEPEST_INDENT: usize = 100;

pub(super) fn render(report: &Report) -> String {
    let mut out = String::new();
    for stage in &report.stages {
        out += &format!("== {} ==\n", stage.name);
        paragraph(&mut out, stage.about);
        stage.parts.iter().for_each(|it| part(&mut out, it, "--"));
        out.push('\n');
    }
    out.pop();
    out
}

fn add_line(out: &mut String, text: &str) {
    *out += text.trim_end();
    out.push('\n');
}

fn paragraph(out: &mut String, text: &str) {
    let mut line = String::new();
    for word in printable(text).split(' ') {
        if !line.is_empty() && line.width() + word.width() > PAGE_WIDTH {
            add_line(out, &std::mem::take(&mut line));
        }
        line = line + word + " ";
    }
    add_line(out, &line);
}

fn part(out: &mut String, it: &Part, rule: &str) {
    out.push('\n');
    if !it.title.is_empty() {
        add_line(out, &format!("{rule} {}", printable(&heading(it))));
    }
    match &it.body {
        Body::Table(it) | Body::Walk(Walk { trace: it, .. }) => table(out, it),
        Body::Listing(rows) => listing(out, rows),
        Body::Tree(it) => tree(out, it),
        Body::Graph(it) => listing(out, &graph_rows(it)),
        Body::Steps(steps) => steps.iter().for_each(|step| part(out, step, "  ·")),
        Body::Note(text) => paragraph(out, text),
    }
}

/// What stands before a row: its source line and its mark, where any row has one.
struct Margin {
    line_width: usize,
    has_marks: bool,
}

impl Margin {
    fn new(lines: impl Iterator<Item = Line>, has_marks: bool) -> Margin {
        Margin { line_width: lines.flatten().max().map_or(0, |line| line.to_string().len().max(4)), has_marks }
    }

    fn of_rows(rows: &[Row]) -> Margin {
        Margin::new(rows.iter().map(|row| row.line), rows.iter().any(|row| row.mark != Mark::None))
    }

    fn text(&self, line: Option<impl ToString>, mark: Mark) -> String {
        let (line, width) = (line.map(|line| line.to_string()).unwrap_or_default(), self.line_width);
        let mark = match mark {
            _ if !self.has_marks => "",
            Mark::None => "  ",
            Mark::Added => "+ ",
            Mark::Removed => "- ",
            Mark::Changed => "* ",
        };
        if width == 0 { mark.into() } else { format!("{line:>width$} │ {mark}") }
    }
}

fn table(out: &mut String, table: &Table) {
    if table.rows.is_empty() {
        return add_line(out, "(none)");
    }
    let spell = |row: &Row| Vec::from_iter(row.cells.iter().map(|cell| printable(&cell.to_string())));
    let rows: Vec<Vec<String>> = table.rows.iter().map(spell).collect();
    let titles: Vec<String> = table.columns.iter().map(|title| printable(title)).collect();
    let columns = table.shown_columns().map(|column| {
        let widths = rows.iter().chain([&titles]).filter_map(|row| row.get(column)).map(|cell| cell.width());
        (column, widths.max().unwrap_or(0).min(WIDEST_COLUMN), table.is_numeric(column))
    });
    let columns: Vec<_> = columns.collect();
    let aligned = |cells: &[String]| -> String {
        let pad = |&(column, width, is_numeric): &(usize, usize, bool)| {
            let cell = cells.get(column).map_or("", String::as_str);
            let room = " ".repeat(width.saturating_sub(cell.width()));
            if is_numeric { format!("{room}{cell}  ") } else { format!("{cell}{room}  ") }
        };
        columns.iter().map(pad).collect()
    };
    let margin = Margin::of_rows(&table.rows);
    add_line(out, &(margin.text(Some("line"), Mark::None) + &aligned(&titles)));
    for (row, cells) in table.rows.iter().zip(&rows) {
        add_line(out, &(margin.text(row.line, row.mark) + &aligned(cells)));
    }
}

fn listing(out: &mut String, rows: &[Row]) {
    let margin = Margin::of_rows(rows);
    rows.iter().for_each(|row| add_line(out, &(margin.text(row.line, row.mark) + &printable(&row.joined()))));
}

fn tree(out: &mut String, tree: &Tree) {
    let margin = Margin::new(tree.nodes.iter().map(|node| node.line), false);
    for (node, branches) in tree.nodes.iter().zip(branches(tree)) {
        let detail = if node.detail.is_empty() { String::new() } else { format!(" : {}", node.detail) };
        add_line(
            out,
            &(margin.text(node.line, Mark::None) + &branches + &printable(&format!("{}{detail}", node.label))),
        );
    }
}

/// The lines that lead to each node of an indented tree.
fn branches(tree: &Tree) -> Vec<String> {
    // Going backwards: whether a later node hangs at each depth of the current path.
    let mut continues = Vec::new();
    let prefixes = tree.nodes.iter().rev().map(|node| {
        let depth = node.depth as usize;
        continues.resize(depth + 1, false);
        let is_last = !std::mem::replace(&mut continues[depth], true);
        let above = continues[..depth].iter().skip(1).take(DEEPEST_INDENT).map(|&more| if more { "│ " } else { "  " });
        above.chain((depth > 0).then_some(if is_last { "└ " } else { "├ " })).collect()
    });
    let mut prefixes: Vec<String> = prefixes.collect();
    prefixes.reverse();
    prefixes
}

pub(super) fn graph_rows(graph: &Graph) -> Vec<Row> {
    let mut targets = vec![Vec::new(); graph.nodes.len()];
    // Labels name the nodes, unless they repeat.
    let labels: std::collections::HashSet<&str> = graph.nodes.iter().map(|node| &*node.label).collect();
    let is_numbered = labels.len() < graph.nodes.len();
    let name = |node: usize| if is_numbered { format!("n{node}") } else { graph.nodes[node].label.clone() };
    for edge in &graph.edges {
        let label = if edge.label.is_empty() { String::new() } else { format!(" ({})", edge.label) };
        targets[edge.from].push(name(edge.to) + &label);
    }
    let mut rows = Vec::new();
    for ((number, node), targets) in graph.nodes.iter().enumerate().zip(targets) {
        let mut text = if is_numbered { format!("n{number}: {}", node.label) } else { node.label.clone() };
        text += if node.shape == Shape::DoubleRound { " (accepts)" } else { "" };
        if !targets.is_empty() {
            text = format!("{text} → {}", targets.join(", "));
        }
        rows.push(Row::text(text, node.line));
        rows.extend(node.rows.iter().map(|row| Row::text(format!("    {}", row.joined()), row.line)));
    }
    rows
}
