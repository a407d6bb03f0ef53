//! What is shown, in a form that every format can render.
//!
//! All text here is plain: a renderer escapes it.

use std::ops::Range;

use lathe_source::{SourceMap, Span};

#[derive(Default)]
pub struct Report {
    pub title: String,
    /// The text that [`Line`]s count in, if there is one.
    pub source: Option<String>,
    pub stages: Vec<Stage>,
    /// For scripts: if there are any, these are the keys of the JSON, and the stages go under `stages`.
    pub results: serde_json::Map<String, serde_json::Value>,
}

pub struct Stage {
    /// Its name on the command line, and its key in JSON.
    pub name: &'static str,
    /// A sentence or two on what the stage does and how to read it.
    pub(crate) about: &'static str,
    pub(crate) parts: Vec<Part>,
}

pub(crate) struct Part {
    /// Empty if the part is the whole stage.
    pub title: String,
    /// The function that it is about, if just one.
    pub function: Option<String>,
    pub body: Body,
}

pub(crate) enum Body {
    Table(Table),
    /// Text in columns of its own making.
    Listing(Vec<Row>),
    Tree(Tree),
    Graph(Graph),
    /// States of one thing, in order. The page shows one at a time.
    Steps(Vec<Part>),
    Walk(Walk),
    Note(String),
}

/// A trace that the page steps through beside a picture. The other formats show only the trace.
pub(crate) struct Walk {
    pub trace: Table,
    /// A graph or a tree.
    pub picture: Box<Body>,
    /// For each row of the trace, the positions of the picture's nodes that it lights. A tree's nodes are faint until
    /// a step has lit them, unless none ever does.
    pub active: Vec<Vec<usize>>,
}

/// The line of the source that something comes from, counted from 1. `None` if it is from elsewhere.
pub type Line = Option<u32>;

pub(crate) struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Row>,
}

/// In a listing, a row has one cell.
pub(crate) struct Row {
    pub cells: Vec<Cell>,
    pub line: Line,
    pub mark: Mark,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Mark {
    #[default]
    None,
    Added,
    Removed,
    Changed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Cell {
    Empty,
    Text(String),
    Number(i64),
    /// Hexadecimal to people, and a number in JSON.
    Address(u64),
    /// Pairs of hexadecimal digits with spaces between, in JSON too.
    Bytes(Vec<u8>),
    /// A set or a sequence: an array in JSON.
    List(Vec<String>),
}

pub(crate) struct Tree {
    /// In preorder. A flat list keeps a deep tree off the stack.
    pub nodes: Vec<TreeNode>,
}

pub(crate) struct TreeNode {
    pub depth: u32,
    pub label: String,
    /// Shown more quietly beside the label, as a type is.
    pub detail: String,
    pub line: Line,
}

#[derive(Default)]
pub(crate) struct Graph {
    /// Drawn from left to right, and not from the top down.
    pub is_sideways: bool,
    pub nodes: Vec<GraphNode>,
    pub edges: Vec<Edge>,
}

pub(crate) struct GraphNode {
    pub label: String,
    pub shape: Shape,
    /// The listing inside the node, if it has one.
    pub rows: Vec<Row>,
    pub line: Line,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Box,
    Round,
    /// An accepting state.
    DoubleRound,
    /// Only the label.
    Bare,
}

/// `from` and `to` are positions among the nodes.
pub(crate) struct Edge {
    pub from: usize,
    pub to: usize,
    pub label: String,
}

/// Bytes of a section of the first object, and the source line that they come from.
pub struct Placed {
    pub section: String,
    pub range: Range<u64>,
    pub line: u32,
}

/// Makes an array of cells from values of any types that convert to one.
macro_rules! cells {
    ($($value:expr),* $(,)?) => { vec![$($crate::report::Cell::from($value)),*] };
}
pub(crate) use cells;

impl Part {
    pub fn new(title: impl Into<String>, body: Body) -> Part {
        Part { title: title.into(), function: None, body }
    }

    pub fn table(title: impl Into<String>, columns: &[&str], rows: impl IntoIterator<Item = Row>) -> Part {
        Part::new(title, Body::Table(Table::new(columns, rows)))
    }

    pub fn note(title: impl Into<String>, text: impl Into<String>) -> Part {
        Part::new(title, Body::Note(text.into()))
    }

    pub fn about(self, function: &str) -> Part {
        Part { function: Some(function.into()), ..self }
    }
}

/// Leaves out the tables that have no rows.
pub(crate) fn with_rows(parts: impl IntoIterator<Item = Part>) -> Vec<Part> {
    parts.into_iter().filter(|part| !matches!(&part.body, Body::Table(table) if table.rows.is_empty())).collect()
}

impl Table {
    pub fn new(columns: &[&str], rows: impl IntoIterator<Item = Row>) -> Table {
        Table { columns: columns.iter().map(|&column| column.into()).collect(), rows: rows.into_iter().collect() }
    }

    /// For people, a column is left out if no row has anything in it.
    pub fn shown_columns(&self) -> impl Iterator<Item = usize> {
        let is_filled = |cell: &Cell| !matches!(cell, Cell::Empty) && *cell != Cell::Text(String::new());
        (0..self.columns.len()).filter(move |&at| self.rows.iter().filter_map(|row| row.cells.get(at)).any(is_filled))
    }

    /// Whether a column holds numbers alone, and so is aligned on the right.
    pub fn is_numeric(&self, column: usize) -> bool {
        let mut cells =
            self.rows.iter().filter_map(|row| row.cells.get(column)).filter(|&cell| *cell != Cell::Empty).peekable();
        cells.peek().is_some() && cells.all(|cell| matches!(cell, Cell::Number(_) | Cell::Address(_)))
    }
}

impl Tree {
    /// The position of each node's parent.
    pub fn parents(&self) -> Vec<Option<usize>> {
        let mut path = Vec::new();
        let parent = |(position, node): (usize, &TreeNode)| {
            path.truncate(node.depth as usize);
            let parent = path.last().copied();
            path.push(position);
            parent
        };
        self.nodes.iter().enumerate().map(parent).collect()
    }
}

impl GraphNode {
    /// With no listing inside.
    pub fn new(label: impl Into<String>, shape: Shape, line: Line) -> GraphNode {
        GraphNode { label: label.into(), shape, rows: Vec::new(), line }
    }
}

impl Edge {
    pub fn new(from: usize, to: usize, label: impl Into<String>) -> Edge {
        Edge { from, to, label: label.into() }
    }
}

impl Row {
    pub fn new(cells: Vec<Cell>, line: Line) -> Row {
        Row { cells, line, mark: Mark::None }
    }

    pub fn text(text: impl Into<String>, line: Line) -> Row {
        Row::new(vec![Cell::Text(text.into())], line)
    }

    pub fn joined(&self) -> String {
        self.cells.iter().map(Cell::to_string).collect()
    }

    pub fn marked(self, mark: Mark) -> Row {
        Row { mark, ..self }
    }
}

/// The line of the first file where `span` is, or where the macro that it comes from is used.
pub fn line_of(sources: &SourceMap, span: Span) -> Line {
    sources.physical_line(span).filter(|_| sources.is_in_first_file(span) && is_users(sources, span))
}

/// Whether `span` is in the user's own text, and not in a system header's.
pub(crate) fn is_users(sources: &SourceMap, span: Span) -> bool {
    !span.is_none() && !sources.is_in_system_header(sources.use_site(span))
}

impl std::fmt::Display for Cell {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Cell::Empty => Ok(()),
            Cell::Text(text) => out.write_str(text),
            Cell::Number(number) => write!(out, "{number}"),
            Cell::Address(address) => write!(out, "{address:#x}"),
            Cell::Bytes(bytes) => {
                out.write_str(&Vec::from_iter(bytes.iter().map(|byte| format!("{byte:02x}"))).join(" "))
            }
            Cell::List(items) if items.is_empty() => out.write_str("∅"),
            Cell::List(items) => out.write_str(&items.join(", ")),
        }
    }
}

impl From<u64> for Cell {
    fn from(number: u64) -> Cell {
        Cell::Number(number as i64)
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Cell {
        Cell::Text(text)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Cell {
        Cell::Text(text.into())
    }
}

impl From<i64> for Cell {
    fn from(number: i64) -> Cell {
        Cell::Number(number)
    }
}

impl From<usize> for Cell {
    fn from(number: usize) -> Cell {
        Cell::Number(number as i64)
    }
}

impl From<Vec<String>> for Cell {
    fn from(items: Vec<String>) -> Cell {
        Cell::List(items)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Cell {
        value.map_or(Cell::Empty, Into::into)
    }
}
