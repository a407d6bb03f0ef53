//! Operator precedence: LEADING and TRAILING, the relations between terminals, and precedence functions.
//!
//! Where both terminals have a declared precedence, that settles a conflict between ⋖ and ⋗.

use std::collections::BTreeMap;

use super::{Associativity, Grammar, Symbol, until_settled};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Relation {
    Yields,
    Equals,
    Takes,
}

/// Why a relation holds.
pub struct Witness {
    pub rule: usize,
    /// For ⋖ and ≐: a start of the rule's right side, derived far enough to end just before the second terminal.
    pub prefix: Vec<Symbol>,
}

/// The terminals that can come first, or last, each with the nonterminal that stands outside it, if any.
pub type Outermost = BTreeMap<Symbol, Option<Symbol>>;

pub struct Table {
    /// By symbol.
    pub leading: Vec<Outermost>,
    pub trailing: Vec<Outermost>,
    /// A parser takes the first relation of a cell.
    pub cells: BTreeMap<(Symbol, Symbol), BTreeMap<Relation, Witness>>,
    /// How many cells the declarations have settled.
    pub resolutions: usize,
}

/// This rule is empty, or has two nonterminals side by side.
pub struct NotAnOperatorGrammar(pub usize);

fn outermost(grammar: &Grammar, nth: fn(&[Symbol], usize) -> Option<&Symbol>) -> Vec<Outermost> {
    let mut sets = vec![Outermost::new(); grammar.symbols.len()];
    until_settled(|| {
        grammar.rules.iter().rev().fold(false, |has_grown, rule| {
            let Some(&outer) = nth(&rule.right, 0) else { return has_grown };
            let mut found = sets[outer.index()].clone();
            match grammar.is_terminal(outer) {
                true => found.extend([(outer, None)]),
                false => found.extend(nth(&rule.right, 1).map(|&terminal| (terminal, Some(outer)))),
            }
            let set = &mut sets[rule.left.index()];
            let count = set.len();
            set.append(&mut found);
            has_grown | (set.len() > count)
        })
    });
    sets
}

impl Table {
    pub fn new(grammar: &Grammar) -> Result<Table, NotAnOperatorGrammar> {
        let is_refused = |right: &[Symbol]| {
            right.is_empty() || right.windows(2).any(|pair| pair.iter().all(|&it| !grammar.is_terminal(it)))
        };
        if let Some(rule) = grammar.rules.iter().position(|rule| is_refused(&rule.right)) {
            return Err(NotAnOperatorGrammar(rule));
        }
        let (leading, trailing) = (outermost(grammar, <[_]>::get), outermost(grammar, |it, n| it.iter().rev().nth(n)));
        let mut cells = BTreeMap::<_, BTreeMap<_, _>>::new();
        let ends = [Symbol::END, grammar.start(), Symbol::END];
        for (rule, it) in grammar.rules.iter().enumerate() {
            let right = if rule == 0 { &ends[..] } else { &it.right };
            for (at, pair) in right.windows(2).enumerate() {
                let mut relate = |pair, relation, between: Option<Symbol>| {
                    let witness = || Witness { rule, prefix: right[..=at].iter().copied().chain(between).collect() };
                    cells.entry(pair).or_default().entry(relation).or_insert_with(witness);
                };
                let (one, other) = (pair[0], pair[1]);
                if !grammar.is_terminal(one) {
                    trailing[one.index()].keys().for_each(|&last| relate((last, other), Relation::Takes, None));
                } else if grammar.is_terminal(other) {
                    relate((one, other), Relation::Equals, None);
                } else {
                    leading[other.index()].iter().for_each(|(&first, &it)| relate((one, first), Relation::Yields, it));
                    if let Some(&third) = right.get(at + 2).filter(|_| rule != 0) {
                        relate((one, third), Relation::Equals, Some(other));
                    }
                }
            }
        }
        let mut table = Table { leading, trailing, cells, resolutions: 0 };
        table.apply_declarations(grammar);
        Ok(table)
    }

    fn apply_declarations(&mut self, grammar: &Grammar) {
        for (&(one, other), cell) in self.cells.iter_mut().filter(|it| it.1.len() > 1) {
            let [Some(one), Some(other)] = [one, other].map(|it| grammar.symbols[it.index()].precedence) else {
                continue;
            };
            let winner = match other.associativity {
                _ if cell.contains_key(&Relation::Equals) => continue,
                _ if one.level != other.level => {
                    Some(if one.level > other.level { Relation::Takes } else { Relation::Yields })
                }
                Associativity::Left => Some(Relation::Takes),
                Associativity::Right => Some(Relation::Yields),
                Associativity::Neither => None,
                Associativity::Unspecified => continue,
            };
            cell.retain(|&relation, _| Some(relation) == winner);
            self.resolutions += 1;
        }
    }

    pub fn relation(&self, one: Symbol, other: Symbol) -> Option<Relation> {
        self.cells.get(&(one, other))?.keys().next().copied()
    }

    /// The least `[f, g]` of each terminal, such that `f(a)` compares with `g(b)` as `a` relates to `b`. There are
    /// none if the relations form a cycle, which shows in numbers that keep growing.
    pub fn functions(&self, terminal_count: usize) -> Option<Vec<[usize; 2]>> {
        let mut values = vec![[0; 2]; terminal_count];
        for _ in 0..=2 * terminal_count {
            let before = values.clone();
            for (&(one, other), cell) in &self.cells {
                for relation in cell.keys() {
                    let (f, g) = (values[one.index()][0], values[other.index()][1]);
                    (values[one.index()][0], values[other.index()][1]) = match relation {
                        Relation::Yields => (f, g.max(f + 1)),
                        Relation::Equals => (f.max(g), f.max(g)),
                        Relation::Takes => (f.max(g + 1), g),
                    };
                }
            }
            if values == before {
                return Some(values);
            } else if values.iter().flatten().any(|&value| value > 2 * terminal_count) {
                break;
            }
        }
        None
    }
}
