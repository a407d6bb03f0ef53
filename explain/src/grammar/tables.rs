//! What the methods' tables share: the grid of cells, and the list of conflicts.

use lathe_grammar::context_free::Symbol;
use lathe_grammar::context_free::parse::Parser;
use serde_json::{Value, json};

use super::{Method, Study, operator, predictive, shift_reduce};
use crate::report::{Body, Cell, Line, Mark, Part, Row, Table, cells};

/// A table with more columns than this is given as a list of its cells.
const WIDEST_TABLE: usize = 48;
/// Only so many conflicts come with an input that reaches them.
pub(super) const MOST_EXAMPLES: usize = 500;

/// A cell of a table that holds several entries.
pub(super) struct Conflict {
    /// A state, a nonterminal or a terminal.
    pub row: Cell,
    pub terminal: Symbol,
    pub kind: &'static str,
    pub entries: Vec<String>,
    /// Short, and followed by `terminal`.
    pub input: Option<Vec<Symbol>>,
    pub line: Line,
}

pub(super) struct GridRow {
    pub head: Cell,
    /// Those that are not blank.
    pub cells: Vec<(Symbol, String)>,
    pub has_conflict: bool,
    pub line: Line,
}

impl Study<'_> {
    /// Gives the number of conflicts.
    pub(super) fn describe_table(&mut self, method: Method, parser: &Parser) -> usize {
        self.set("method", method.names().0);
        self.set("states", json!([]));
        self.set("conflicts", json!([]));
        let (row, about, mut parts) = match parser {
            Parser::Predictive(table) => ("nonterminal", predictive::ABOUT, self.predictive_parts(table)),
            Parser::ShiftReduce(automaton, table) => {
                self.describe_states(automaton);
                ("state", shift_reduce::ABOUT, self.shift_reduce_parts(method, automaton, table))
            }
            Parser::Operator(table) => ("after", operator::ABOUT, self.operator_parts(table)),
            Parser::Backtracking | Parser::General => return 0,
        };
        let conflicts = self.conflicts(parser, usize::MAX);
        let value = |it: &Conflict| {
            let place = if let Cell::Number(state) = it.row { json!(state) } else { json!(it.row.to_string()) };
            let input = it.input.as_ref().map(|input| self.names(input.iter().copied().chain([it.terminal])));
            json!({ row: place, "terminal": self.name(it.terminal), "kind": it.kind, "entries": it.entries, "input": input })
        };
        self.set("conflicts", Value::from_iter(conflicts.iter().map(value)));
        let rows = conflicts.iter().map(|it| {
            let cells =
                cells![it.row.clone(), self.name(it.terminal), it.kind, it.entries.join("; "), self.example(it)];
            Row::new(cells, it.line)
        });
        parts.insert(1, Part::table("Conflicts", &[row, "terminal", "kind", "entries", "reached by"], rows));
        self.add("table", about, parts);
        conflicts.len()
    }

    pub(super) fn conflicts(&self, parser: &Parser, most: usize) -> Vec<Conflict> {
        match parser {
            Parser::Predictive(table) => self.predictive_conflicts(table, most),
            Parser::ShiftReduce(automaton, table) => self.shift_reduce_conflicts(automaton, table, most),
            Parser::Operator(table) => self.operator_conflicts(table, most),
            Parser::Backtracking | Parser::General => Vec::new(),
        }
    }

    pub(super) fn example(&self, conflict: &Conflict) -> Option<String> {
        conflict.input.as_ref().map(|input| self.dotted(input, &[conflict.terminal]))
    }

    /// A table with a column for each of `columns`, unless they are too many. A row with a conflict is marked.
    pub(super) fn grid(
        &self,
        title: &str,
        corner: &str,
        columns: &[Symbol],
        rows: impl Iterator<Item = GridRow>,
    ) -> Part {
        let is_wide = columns.len() > WIDEST_TABLE;
        let rows = rows.map(|row| {
            let mut cells = vec![row.head];
            if is_wide {
                cells.push(Cell::List(
                    row.cells.iter().map(|(on, text)| format!("{}: {text}", self.name(*on))).collect(),
                ));
            } else {
                cells.extend(
                    columns.iter().map(|&on| Cell::from(row.cells.iter().find(|it| it.0 == on).map(|it| &*it.1))),
                );
            }
            Row::new(cells, row.line).marked(if row.has_conflict { Mark::Changed } else { Mark::None })
        });
        let titles = if is_wide { vec!["entries".into()] } else { self.names(columns.iter().copied()) };
        Part::new(title, Body::Table(Table { columns: [vec![corner.into()], titles].concat(), rows: rows.collect() }))
    }
}
