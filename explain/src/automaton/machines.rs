//! Any finite automaton as a diagram, a table, a grammar and JSON.

use std::collections::BTreeMap;

use lathe_grammar::regular::CharacterSet;
use lathe_grammar::regular::dfa::Dfa;
use lathe_grammar::regular::nfa::Nfa;
use serde_json::{Value, json};

use super::spelling::spell_set;
use crate::report::{Body, Cell, Edge, Graph, GraphNode, Part, Report, Row, Shape, Stage, cells};
use crate::wording::counted;

/// It starts in its first state.
pub struct Machine {
    pub names: Vec<String>,
    pub is_accepting: Vec<bool>,
    /// Of each state, with no set for ε.
    pub moves: Vec<Vec<(Option<CharacterSet>, usize)>>,
}

/// A to Z, then AA and on.
pub fn letters(number: usize) -> String {
    let before = if number >= 26 { letters(number / 26 - 1) } else { String::new() };
    format!("{before}{}", char::from(b'A' + (number % 26) as u8))
}

fn label(set: &Option<CharacterSet>) -> String {
    set.as_ref().map_or("ε".into(), spell_set)
}

impl Machine {
    pub fn of_nfa(nfa: &Nfa, names: Vec<String>) -> Machine {
        let moves = nfa.states.iter().map(|state| {
            let on_characters = state.moves.iter().map(|(set, to)| (Some(set.clone()), *to));
            on_characters.chain(state.empty_moves.iter().map(|&to| (None, to))).collect()
        });
        Machine {
            names,
            is_accepting: nfa.states.iter().map(|state| state.accepts.is_some()).collect(),
            moves: moves.collect(),
        }
    }

    pub fn of_dfa(dfa: &Dfa, name: impl Fn(usize) -> String) -> Machine {
        let moves = dfa.states.iter().map(|state| {
            dfa.alphabet
                .classes
                .iter()
                .zip(&state.moves)
                .filter_map(|(class, to)| Some((Some(class.clone()), (*to)?)))
                .collect()
        });
        let is_accepting = dfa.states.iter().map(|state| !state.accepts.is_empty()).collect();
        Machine { names: (0..dfa.states.len()).map(name).collect(), is_accepting, moves: moves.collect() }
    }

    pub fn named(&self, states: &[usize]) -> Vec<String> {
        states.iter().map(|&state| self.names[state].clone()).collect()
    }

    /// Its nodes are the states, and then the word "start".
    pub fn diagram(&self) -> Part {
        let node = |label: &str, shape| GraphNode::new(label, shape, None);
        let states = self
            .names
            .iter()
            .zip(&self.is_accepting)
            .map(|(name, &accepts)| node(name, if accepts { Shape::DoubleRound } else { Shape::Round }));
        let mut edges = vec![Edge::new(self.names.len(), 0, "")];
        for (from, moves) in self.moves.iter().enumerate() {
            let mut labels = BTreeMap::<usize, Vec<String>>::new();
            moves.iter().for_each(|(set, to)| labels.entry(*to).or_default().push(label(set)));
            edges.extend(labels.into_iter().map(|(to, labels)| Edge { from, to, label: labels.join(",") }));
        }
        let nodes = states.chain([node("start", Shape::Bare)]).collect();
        Part::new("Transition diagram", Body::Graph(Graph { is_sideways: true, nodes, edges }))
    }

    /// `dfa` is what it was made from, and `members` says what a state is a set of.
    pub fn table(&self, dfa: &Dfa, members: &str, name: impl Fn(usize) -> String) -> Part {
        let classes = Vec::from_iter(dfa.alphabet.classes.iter().map(spell_set));
        let columns =
            Vec::from_iter(["state", members, "accepts"].into_iter().chain(classes.iter().map(String::as_str)));
        let rows = dfa.states.iter().enumerate().map(|(number, state)| {
            let members = Vec::from_iter(state.members.iter().map(|&member| name(member)));
            let mut cells = cells![&*self.names[number], members, self.is_accepting[number].then_some("yes")];
            cells.extend(state.moves.iter().map(|to| Cell::from(to.map(|to| &*self.names[to]))));
            Row::new(cells, None)
        });
        Part::table("Transition table", &columns, rows)
    }

    pub fn grammar(&self) -> Part {
        let terminal = |set| match label(set) {
            text if text.chars().all(|it| it.is_lowercase() || it.is_numeric()) || text.starts_with('[') => text,
            text => format!("'{text}'"),
        };
        let rules = self.moves.iter().enumerate().map(|(state, moves)| {
            let sides = moves.iter().map(|(set, to)| format!("{} {}", terminal(set), self.names[*to]));
            let sides = Vec::from_iter(sides.chain(self.is_accepting[state].then(|| "ε".into())));
            // In the empty language there is no alternative to write, and a blank one would mean ε.
            let sides = if sides.is_empty() { self.names[state].clone() } else { sides.join(" | ") };
            Row::text(format!("{} -> {sides}", self.names[state]), None)
        });
        Part::new("Rules", Body::Listing(rules.collect()))
    }

    /// Adds a stage that makes this machine, and the machine itself to the results.
    pub fn add_to(&self, report: &mut Report, name: &'static str, about: &'static str, mut parts: Vec<Part>) {
        parts.insert(0, Part::note("", counted(self.names.len(), "state") + "."));
        report.stages.push(Stage { name, about, parts });
        report.results.insert(name.into(), self.json());
    }

    fn json(&self) -> Value {
        let states = self.moves.iter().enumerate().map(|(state, moves)| {
            let moves = moves.iter().map(|(set, to)| json!({ "on": label(set), "ranges": set.as_ref().map(CharacterSet::ranges), "to": to }));
            json!({ "name": self.names[state], "accepting": self.is_accepting[state], "transitions": Vec::from_iter(moves) })
        });
        json!({ "start": 0, "states": Vec::from_iter(states) })
    }
}
