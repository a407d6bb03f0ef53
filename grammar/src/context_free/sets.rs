//! Nullable symbols, FIRST and FOLLOW, each grown until a round over the rules adds nothing.

use fixedbitset::FixedBitSet;

use super::{Grammar, Symbol, until_settled};

/// A bit for each terminal.
pub type Terminals = FixedBitSet;

/// Each is indexed by symbol. ε is not in `first`: `nullable` tells that.
pub struct Sets {
    pub nullable: Vec<bool>,
    pub first: Vec<Terminals>,
    pub follow: Vec<Terminals>,
}

/// Adds `more` to `set`, and gives whether it grew.
pub(super) fn grow(set: &mut Terminals, more: &Terminals) -> bool {
    let grows = !more.is_subset(set);
    set.union_with(more);
    grows
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Sets {
        let empty = vec![Terminals::with_capacity(grammar.terminal_count); grammar.symbols.len()];
        let mut sets = Sets { nullable: vec![false; empty.len()], first: empty.clone(), follow: empty };
        grammar.terminals().for_each(|terminal| sets.first[terminal.index()].insert(terminal.index()));
        // Rules mostly use what is defined further down, so FIRST settles sooner backwards, and FOLLOW forwards.
        until_settled(|| {
            grammar.rules.iter().rev().fold(false, |has_grown, rule| {
                let ((first, is_nullable), left) = (sets.first_of(&rule.right), rule.left.index());
                let becomes_nullable = is_nullable && !std::mem::replace(&mut sets.nullable[left], true);
                grow(&mut sets.first[left], &first) | becomes_nullable | has_grown
            })
        });
        sets.follow[grammar.rules[0].left.index()].insert(Symbol::END.index());
        let reachable = reachable_symbols(grammar);
        until_settled(|| {
            let mut has_grown = false;
            for rule in grammar.rules.iter().filter(|rule| reachable[rule.left.index()]) {
                let mut after = sets.follow[rule.left.index()].clone();
                for symbol in rule.right.iter().rev().map(|symbol| symbol.index()) {
                    has_grown |= grow(&mut sets.follow[symbol], &after);
                    if !sets.nullable[symbol] {
                        after.clear();
                    }
                    after.union_with(&sets.first[symbol]);
                }
            }
            has_grown
        });
        sets
    }

    /// FIRST of a string of symbols, and whether it is nullable.
    pub fn first_of(&self, symbols: &[Symbol]) -> (Terminals, bool) {
        let mut first = Terminals::with_capacity(self.first[0].len());
        let is_nullable = symbols.iter().all(|symbol| {
            first.union_with(&self.first[symbol.index()]);
            self.nullable[symbol.index()]
        });
        (first, is_nullable)
    }
}

/// FOLLOW is about what the start symbol derives, so the rules of other symbols add nothing to it.
fn reachable_symbols(grammar: &Grammar) -> Vec<bool> {
    let (mut reachable, mut waiting) = (vec![false; grammar.symbols.len()], vec![grammar.rules[0].left]);
    while let Some(symbol) = waiting.pop() {
        if !std::mem::replace(&mut reachable[symbol.index()], true) {
            waiting.extend(grammar.rules_of(symbol).iter().flat_map(|&rule| &grammar.rules[rule].right));
        }
    }
    reachable
}
