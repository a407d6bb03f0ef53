//! The sets of LR items, as a graph, and the ACTION and GOTO tables.

use std::collections::HashMap;

use lathe_grammar::context_free::Symbol;
use lathe_grammar::context_free::lr::{self, Automaton, Closure};
use lathe_grammar::context_free::table::{Action, Cell, Table};
use serde_json::{Value, json};

use super::tables::{Conflict, GridRow, MOST_EXAMPLES};
use super::{Method, Study};
use crate::report::{Body, Edge, Graph, GraphNode, Part, Row, Shape, cells};

pub(super) const ABOUT: &str = "s5 shifts and goes to state 5, r2 reduces by rule 2, and a number under a nonterminal is the \
    state after a reduction to it. A marked row has a conflict, where the parser takes the first entry.";
const ABOUT_STATES: &str = "An item is a rule with a dot where the parser has got to; after a comma come its lookaheads. A \
    state is a set of items, and an edge moves the dot over a symbol.";
/// Past this many items in all, the states show only their kernels.
const MOST_ITEMS: usize = 50_000;

fn short(action: &Action) -> String {
    match action {
        Action::Shift(state) => format!("s{state}"),
        Action::Reduce(rule) => format!("r{rule}"),
        Action::Accept => "acc".into(),
        Action::Error => "error".into(),
    }
}

impl Study<'_> {
    pub(super) fn describe_states(&mut self, automaton: &Automaton) {
        let (grammar, mut count) = (self.grammar, 0);
        let mut closure = Closure::new(grammar, &self.sets, automaton.method);
        let is_whole = automaton.states.iter().all(|state| {
            closure.close(state);
            count += closure.items.len();
            count <= MOST_ITEMS
        });
        let (mut graph, mut states) = (Graph { is_sideways: true, ..Graph::default() }, Vec::new());
        for (from, state) in automaton.states.iter().enumerate() {
            if is_whole {
                closure.close(state);
            }
            let items = if is_whole { &closure.items } else { &state.kernel };
            let rows = Vec::from_iter(items.iter().enumerate().map(|(at, item)| {
                let rule = &grammar.rules[item.rule as usize];
                let (before, after) = rule.right.split_at(item.dot as usize);
                let mut text = format!("{} → {}", self.name(rule.left), self.dotted(before, after));
                if matches!(automaton.method, lr::Method::Lalr | lr::Method::Lr1) {
                    let lookahead = state.lookaheads.get(at).unwrap_or_else(|| closure.lookahead(at));
                    text = format!("{text}, {}", self.members(lookahead).join(" "));
                }
                Row::text(text, self.line(item.rule as usize))
            }));
            let transitions = Value::from_iter(state.transitions.iter().map(|&(on, to)| (self.name(on), to)));
            states.push(json!({ "items": Vec::from_iter(rows.iter().map(Row::joined)), "transitions": transitions }));
            graph.nodes.push(GraphNode { label: format!("I{from}"), shape: Shape::Box, rows, line: None });
            graph.edges.extend(state.transitions.iter().map(|&(on, to)| Edge::new(from, to, self.name(on))));
        }
        let note = if is_whole { "" } else { ", kernels only" };
        let title = format!("{} states of {}{note}", states.len(), Method::Lr(automaton.method).names().1);
        self.set("states", states);
        self.add("states", ABOUT_STATES, vec![Part::new(title, Body::Graph(graph))]);
    }

    fn action(&self, action: &Action) -> String {
        match *action {
            Action::Shift(state) => format!("shift {state}"),
            Action::Reduce(rule) => format!("reduce {}", self.rule(rule)),
            Action::Accept => "accept".into(),
            Action::Error => "error".into(),
        }
    }

    pub(super) fn shift_reduce_parts(&mut self, method: Method, automaton: &Automaton, table: &Table) -> Vec<Part> {
        let rows = automaton.states.iter().zip(&table.rows).enumerate().map(|(number, (state, row))| {
            let actions = row.iter().map(|it| (it.terminal, Vec::from_iter(it.actions.iter().map(short)).join("/")));
            let gotos = state.transitions.iter().filter(|it| !self.grammar.is_terminal(it.0));
            let cells = actions.chain(gotos.map(|&(on, to)| (on, to.to_string()))).collect();
            GridRow { head: number.into(), cells, has_conflict: row.iter().any(Cell::is_conflict), line: None }
        });
        let rows = Vec::from_iter(rows);
        let value = |row: &GridRow| Value::from_iter(row.cells.iter().map(|(on, text)| (self.name(*on), &**text)));
        self.set("table", Value::from_iter(rows.iter().map(value)));
        let columns: Vec<Symbol> = self.terminals().chain(self.nonterminals()).collect();
        let mut parts = vec![self.grid(&format!("{} table", method.names().1), "state", &columns, rows.into_iter())];
        if !table.resolutions.is_empty() {
            let rows = table.resolutions.iter().map(|it| {
                Row::new(
                    cells![it.state, self.name(it.terminal), self.rule(it.rule), short(&it.winner)],
                    self.line(it.rule),
                )
            });
            parts.push(Part::table("Settled by precedence", &["state", "terminal", "rule", "choice"], rows));
        }
        parts
    }

    pub(super) fn shift_reduce_conflicts(&self, automaton: &Automaton, table: &Table, most: usize) -> Vec<Conflict> {
        let mut inputs = HashMap::new();
        let conflict = |(state, cell): (usize, &Cell)| {
            let rule =
                cell.actions.iter().find_map(|it| if let Action::Reduce(rule) = *it { Some(rule) } else { None });
            let has_room = inputs.len() < MOST_EXAMPLES;
            let find = || has_room.then(|| automaton.input_reaching(self.grammar, state)).flatten();
            Conflict {
                row: state.into(),
                terminal: cell.terminal,
                kind: if matches!(cell.actions[0], Action::Shift(_)) { "shift/reduce" } else { "reduce/reduce" },
                entries: cell.actions.iter().map(|it| self.action(it)).collect(),
                input: inputs.entry(state).or_insert_with(find).clone(),
                line: rule.and_then(|rule| self.line(rule)),
            }
        };
        table.conflicts().take(most).map(conflict).collect()
    }
}
