//! Aho and Corasick's automaton, which finds every keyword of a set in one pass over a text.
//!
//! The goto function is the keywords' trie. A state's failure state is the longest proper suffix of its prefix that is
//! in the trie too, and its output has every keyword that ends there.

use std::collections::{BTreeMap, VecDeque};

#[derive(Default)]
pub struct KeywordState {
    pub prefix: String,
    pub goto: BTreeMap<char, usize>,
    pub failure: usize,
    /// Positions among the keywords, longest first.
    pub output: Vec<usize>,
}

pub struct KeywordAutomaton {
    pub states: Vec<KeywordState>,
}

impl KeywordAutomaton {
    /// No keyword may be empty.
    pub fn new(keywords: &[&str]) -> KeywordAutomaton {
        let mut states = vec![KeywordState::default()];
        for (number, keyword) in keywords.iter().enumerate() {
            let end = keyword.chars().fold(0, |state, character| {
                let fresh = states.len();
                let next = *states[state].goto.entry(character).or_insert(fresh);
                if next == fresh {
                    states.push(KeywordState {
                        prefix: format!("{}{character}", states[state].prefix),
                        ..KeywordState::default()
                    });
                }
                next
            });
            if states[end].output.is_empty() {
                states[end].output.push(number);
            }
        }
        let mut automaton = KeywordAutomaton { states };
        // Breadth first, so that every shorter prefix has its failure state already.
        let mut waiting = VecDeque::from_iter(automaton.states[0].goto.values().copied());
        while let Some(state) = waiting.pop_front() {
            for (character, next) in automaton.states[state].goto.clone() {
                let failure = automaton.step(automaton.states[state].failure, character).1;
                let inherited = automaton.states[failure].output.clone();
                automaton.states[next].failure = failure;
                automaton.states[next].output.extend(inherited);
                waiting.push_back(next);
            }
        }
        automaton
    }

    /// The failure states that are tried, and the state after `character`.
    pub fn step(&self, mut state: usize, character: char) -> (Vec<usize>, usize) {
        let mut tried = Vec::new();
        while state != 0 && !self.states[state].goto.contains_key(&character) {
            state = self.states[state].failure;
            tried.push(state);
        }
        (tried, self.states[state].goto.get(&character).copied().unwrap_or(0))
    }
}
