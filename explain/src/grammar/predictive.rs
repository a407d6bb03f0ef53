//! The LL(1) table, with its synchronising entries, and the transition diagrams.

use lathe_grammar::context_free::examples::Examples;
use lathe_grammar::context_free::{Symbol, ll};
use serde_json::Value;

use super::Study;
use super::tables::{Conflict, GridRow, MOST_EXAMPLES};
use crate::report::{Body, Edge, Graph, GraphNode, Part, Shape};

pub(super) const ABOUT: &str = "A cell has the rule to expand its row's nonterminal by, when its column's terminal is next. \
    At 'synch', panic mode gives the nonterminal up. A marked row has a conflict, where the parser takes the first rule.";

impl Study<'_> {
    pub(super) fn predictive_parts(&mut self, table: &ll::Table) -> Vec<Part> {
        let rules = |rules: &[usize]| Vec::from_iter(rules.iter().map(|&rule| self.rule(rule)));
        let rows = self.nonterminals().map(|symbol| {
            let row = &table.rows[symbol.index()];
            let synchronising = self.sets.follow[symbol.index()].ones().map(|it| Symbol(it as u32));
            let blanks = synchronising.filter(|it| !row.contains_key(it)).map(|it| (it, "synch".into()));
            let cells = row.iter().map(|(&terminal, cell)| (terminal, rules(cell).join(" / "))).chain(blanks).collect();
            let has_conflict = row.values().any(|cell| cell.len() > 1);
            GridRow { head: self.name(symbol).into(), cells, has_conflict, line: self.line_of_symbol(symbol) }
        });
        let grid = self.grid("LL(1) table", "nonterminal", &Vec::from_iter(self.terminals()), rows);
        let row = |it: Symbol| {
            Value::from_iter(table.rows[it.index()].iter().map(|(&on, cell)| (self.name(on), rules(cell))))
        };
        self.set("table", Value::from_iter(self.nonterminals().map(|it| (self.name(it), row(it)))));
        let diagrams = self.nonterminals().map(|it| Part::new(self.name(it), Body::Graph(self.diagram(it))));
        vec![grid, Part::new("Transition diagrams", Body::Steps(diagrams.collect()))]
    }

    /// A path for each rule, from the first state to the accepting one.
    fn diagram(&self, symbol: Symbol) -> Graph {
        let rules = || self.grammar.rules_of(symbol).iter().map(|&rule| &self.grammar.rules[rule].right);
        let last = 1 + rules().map(|right| right.len().saturating_sub(1)).sum::<usize>();
        let (mut edges, mut inner) = (Vec::new(), 1..last);
        for right in rules() {
            let stops =
                Vec::from_iter([0].into_iter().chain(inner.by_ref().take(right.len().saturating_sub(1))).chain([last]));
            let label = |at: usize| right.get(at).map_or("ε", |&it| self.name(it));
            edges.extend(stops.windows(2).enumerate().map(|(at, pair)| Edge::new(pair[0], pair[1], label(at))));
        }
        let node = |number: usize| {
            let shape = if number == last { Shape::DoubleRound } else { Shape::Round };
            GraphNode::new(number.to_string(), shape, self.line_of_symbol(symbol))
        };
        Graph { is_sideways: true, nodes: (0..=last).map(node).collect(), edges }
    }

    pub(super) fn predictive_conflicts(&self, table: &ll::Table, most: usize) -> Vec<Conflict> {
        let examples = Examples::new(self.grammar);
        let conflict = |(number, (symbol, terminal, rules)): (usize, (Symbol, Symbol, &[usize]))| {
            let starts = self.sets.first_of(&self.grammar.rules[rules[1]].right).0.contains(terminal.index());
            Conflict {
                row: self.name(symbol).into(),
                terminal,
                kind: if starts { "FIRST/FIRST" } else { "FIRST/FOLLOW" },
                entries: rules.iter().map(|&rule| self.rule(rule)).collect(),
                input: (number < MOST_EXAMPLES).then(|| examples.input_reaching(symbol, &[])).flatten(),
                line: self.line(rules[0]),
            }
        };
        table.conflicts().take(most).enumerate().map(conflict).collect()
    }
}
