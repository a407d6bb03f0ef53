//! The LL(1) table, and left recursion.
//!
//! A rule stands in the cells of FIRST of its right side and, if that is nullable, of FOLLOW of its left side.

use std::collections::BTreeMap;

use super::sets::Sets;
use super::{Grammar, Symbol};

pub struct Table {
    /// For each symbol, the rules of the cells that are not blank. A parser takes the first: a rule that starts with
    /// the terminal comes before one that vanishes, which gives an `else` to the nearest `if`.
    pub rows: Vec<BTreeMap<Symbol, Vec<usize>>>,
}

impl Table {
    pub fn new(grammar: &Grammar, sets: &Sets) -> Table {
        let (mut rows, mut vanishing) = (vec![BTreeMap::<_, Vec<_>>::new(); grammar.symbols.len()], Vec::new());
        let mut enter = |rule: usize, terminal: usize| {
            rows[grammar.rules[rule].left.index()].entry(Symbol(terminal as u32)).or_default().push(rule);
        };
        for (number, rule) in grammar.rules.iter().enumerate().skip(1) {
            let (first, is_nullable) = sets.first_of(&rule.right);
            first.ones().for_each(|terminal| enter(number, terminal));
            if is_nullable {
                vanishing.extend(sets.follow[rule.left.index()].difference(&first).map(|terminal| (number, terminal)));
            }
        }
        vanishing.into_iter().for_each(|(rule, terminal)| enter(rule, terminal));
        Table { rows }
    }

    /// The nonterminal, the terminal and the rules of each cell that has several.
    pub fn conflicts(&self) -> impl Iterator<Item = (Symbol, Symbol, &[usize])> {
        let cells =
            (0..).zip(&self.rows).flat_map(|(at, row)| row.iter().map(move |it| (Symbol(at), *it.0, &it.1[..])));
        cells.filter(|cell| cell.2.len() > 1)
    }
}

/// Whether each symbol can come first in what `from` derives in one step or more.
pub(super) fn left_corners(grammar: &Grammar, sets: &Sets, from: Symbol) -> Vec<bool> {
    let (mut is_corner, mut waiting) = (vec![false; grammar.symbols.len()], vec![from]);
    while let Some(symbol) = waiting.pop() {
        for right in grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule].right) {
            let nullable = right.iter().take_while(|it| sets.nullable[it.index()]).count();
            let corners = right.iter().take(nullable + 1);
            waiting.extend(corners.filter(|it| !std::mem::replace(&mut is_corner[it.index()], true)));
        }
    }
    is_corner
}

/// The first nonterminal that is left-recursive and takes part in a sentence.
pub fn left_recursive(grammar: &Grammar, sets: &Sets) -> Option<Symbol> {
    let useful = grammar.useful_symbols();
    grammar.nonterminals().find(|&it| useful[it.index()] && left_corners(grammar, sets, it)[it.index()])
}
