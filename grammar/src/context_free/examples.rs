//! Short strings that show a place in a grammar: what a symbol derives, and what can stand around it.

use std::collections::BTreeSet;

use super::{Grammar, Shortest, Symbol};

/// An example of more symbols than this, with those of its derivation, is of no use.
const LARGEST: usize = 2000;

/// A symbol of a right side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub rule: usize,
    pub position: usize,
}

pub struct Examples<'a> {
    grammar: &'a Grammar,
    shortest: Vec<Option<Shortest>>,
    /// For each nonterminal, its place in the shortest sentence that it takes part in.
    places: Vec<Option<Place>>,
}

impl<'a> Examples<'a> {
    pub fn new(grammar: &'a Grammar) -> Examples<'a> {
        let (shortest, mut places) = (grammar.shortest_derivations(), vec![None; grammar.symbols.len()]);
        let length = |it: &Symbol| Some(shortest[it.index()]?.length.min(u32::MAX.into()));
        let mut frontier = BTreeSet::from([(0, Place { rule: 0, position: 0 })]);
        while let Some((around, place)) = frontier.pop_first() {
            let symbol = grammar.rules[place.rule].right[place.position];
            if places[symbol.index()].is_some() {
                continue;
            }
            places[symbol.index()] = Some(place);
            for &rule in grammar.rules_of(symbol) {
                let Some(lengths) = Option::<Vec<u64>>::from_iter(grammar.rules[rule].right.iter().map(length)) else {
                    continue;
                };
                let whole = around + lengths.iter().sum::<u64>();
                frontier
                    .extend(lengths.iter().enumerate().map(|(position, own)| (whole - own, Place { rule, position })));
            }
        }
        Examples { grammar, shortest, places }
    }

    pub(super) fn derive(&self, symbols: &[Symbol]) -> Option<(Vec<usize>, Vec<Symbol>)> {
        derive(self.grammar, &self.shortest, symbols)
    }

    /// The places on the way from a nonterminal up to the start symbol, whose own is left out.
    pub(super) fn context(&self, mut symbol: Symbol) -> Option<Vec<Place>> {
        let mut path = Vec::new();
        while symbol != self.grammar.start() {
            let place = self.places[symbol.index()]?;
            path.push(place);
            symbol = self.grammar.rules[place.rule].left;
        }
        Some(path)
    }

    /// A short input that leads up to `nonterminal`, and goes on as `inside` does.
    pub fn input_reaching(&self, nonterminal: Symbol, inside: &[Symbol]) -> Option<Vec<Symbol>> {
        let path = self.context(nonterminal)?;
        let before = path.iter().rev().flat_map(|place| &self.grammar.rules[place.rule].right[..place.position]);
        Some(self.derive(&Vec::from_iter(before.chain(inside).copied()))?.1)
    }
}

/// The rules of a leftmost derivation of the shortest string of `symbols`, and that string.
pub(super) fn derive(
    grammar: &Grammar,
    shortest: &[Option<Shortest>],
    symbols: &[Symbol],
) -> Option<(Vec<usize>, Vec<Symbol>)> {
    let (mut waiting, mut rules, mut string) = (Vec::from_iter(symbols.iter().rev()), Vec::new(), Vec::new());
    for _ in 0..LARGEST {
        let Some(&symbol) = waiting.pop() else { return Some((rules, string)) };
        match shortest[symbol.index()]?.rule {
            Some(rule) => {
                rules.push(rule);
                waiting.extend(grammar.rules[rule].right.iter().rev());
            }
            None => string.push(symbol),
        }
    }
    None
}
