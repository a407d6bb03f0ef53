//! Rewrites a grammar for top-down parsing, without changing its language.
//!
//! Left recursion goes by Paull's algorithm, which substitutes only where that leads back to the same symbol. If some
//! is left, it hides behind ε-rules or cycles, so the work starts again with those removed. Then common prefixes are
//! factored. Where two alternatives still start alike, their first nonterminals are substituted to bring the prefix
//! out; that need not end, so it is tried for a while and undone if it does not.

use rustc_hash::FxHashSet;

use super::ll::{left_corners, left_recursive};
use super::notation::MOST_SYMBOLS;
use super::sets::Sets;
use super::{Grammar, Rule, Symbol, SymbolEntry};

const MOST_SUBSTITUTIONS: usize = 24;
/// Bounds the trials of substitution, in symbols of the grammars that they look at.
const MOST_WORK: usize = 3_000_000;

type Sides = Vec<Vec<Symbol>>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    Useless,
    EmptyRules,
    UnitRules,
    /// This symbol leads back to the one that is rewritten.
    IndirectRecursion(Symbol),
    DirectRecursion,
    CommonPrefix,
    /// This symbol starts as another alternative does.
    HiddenPrefix(Symbol),
}

/// One rewriting of a nonterminal. Its symbols are positions in [`Transformed::symbols`].
#[derive(Clone)]
pub struct Step {
    pub reason: Reason,
    pub symbol: Symbol,
    pub before: Sides,
    pub after: Sides,
    pub added: Option<(Symbol, Sides)>,
}

pub struct Transformed {
    /// Its terminals are those of the original.
    pub grammar: Grammar,
    pub steps: Vec<Step>,
    pub symbols: Vec<SymbolEntry>,
}

/// The rules grew past [`MOST_SYMBOLS`].
#[derive(Debug)]
pub struct TooLarge;

#[derive(Clone)]
struct Draft {
    symbols: Vec<SymbolEntry>,
    terminal_count: usize,
    start: Symbol,
    sides: Vec<Sides>,
    /// The nonterminals, each new one after the one that it comes from.
    order: Vec<Symbol>,
    steps: Vec<Step>,
    size: usize,
}

pub fn transform(grammar: &Grammar) -> Result<Transformed, TooLarge> {
    let original = Draft::new(grammar)?;
    let mut draft = original.clone();
    draft.remove_left_recursion()?;
    let result = draft.grammar();
    if left_recursive(&result, &Sets::new(&result)).is_some() {
        draft = original;
        draft.remove_empty_rules()?;
        draft.remove_cycles()?;
        draft.remove_useless()?;
        draft.remove_left_recursion()?;
    }
    draft.remove_useless()?;
    draft.order.clone().into_iter().try_for_each(|symbol| draft.factor(symbol).map(drop))?;
    let mut work = 0;
    for symbol in draft.order.clone().into_iter().rev() {
        if let Some(better) = draft.factored_through_nonterminals(symbol, &mut work) {
            draft = better;
        }
    }
    draft.remove_useless()?;
    Ok(Transformed { grammar: draft.renumbered(), steps: draft.steps, symbols: draft.symbols })
}

fn size_of(sides: &Sides) -> usize {
    sides.iter().map(|side| side.len() + 1).sum()
}

impl Draft {
    fn new(grammar: &Grammar) -> Result<Draft, TooLarge> {
        let (mut symbols, added) = (grammar.symbols.clone(), grammar.rules[0].left);
        // Its name is free for a new nonterminal.
        symbols[added.index()].name.clear();
        let mut sides = vec![Sides::new(); symbols.len()];
        grammar.rules[1..].iter().for_each(|rule| sides[rule.left.index()].push(rule.right.clone()));
        let (order, size) =
            (grammar.nonterminals().filter(|&it| it != added).collect(), sides.iter().map(size_of).sum());
        let (terminal_count, start) = (grammar.terminal_count, grammar.start());
        let mut draft = Draft { symbols, terminal_count, start, sides, order, steps: Vec::new(), size };
        draft.remove_useless().map(|()| draft)
    }

    fn rules(&self, number: impl Fn(Symbol) -> Symbol) -> Vec<Rule> {
        let rule = |left: Symbol, side: &Vec<Symbol>| {
            let (right, span) = (side.iter().map(|&it| number(it)).collect(), self.symbols[left.index()].span);
            Rule { left: number(left), right, precedence: None, span }
        };
        self.order.iter().flat_map(|&left| self.sides[left.index()].iter().map(move |side| rule(left, side))).collect()
    }

    fn grammar(&self) -> Grammar {
        Grammar::augmented(self.symbols.clone(), self.terminal_count, self.start, self.rules(|it| it))
    }

    /// With only the nonterminals that have rules, in their order.
    fn renumbered(&self) -> Grammar {
        let mut symbols = self.symbols[..self.terminal_count].to_vec();
        let mut numbers = Vec::from_iter((0..self.symbols.len() as u32).map(Symbol));
        for symbol in self.order.iter().filter(|it| !self.sides[it.index()].is_empty()) {
            numbers[symbol.index()] = Symbol(symbols.len() as u32);
            symbols.push(self.symbols[symbol.index()].clone());
        }
        let rules = self.rules(|it| numbers[it.index()]);
        Grammar::augmented(symbols, self.terminal_count, numbers[self.start.index()], rules)
    }

    fn add_symbol(&mut self, from: Symbol) -> Symbol {
        let (name, fresh) = (super::primed(&self.symbols, from), Symbol(self.symbols.len() as u32));
        self.symbols.push(SymbolEntry { name, ..self.symbols[from.index()].clone() });
        self.sides.push(Sides::new());
        self.order.insert(self.order.iter().position(|&it| it == from).map_or(0, |at| at + 1), fresh);
        fresh
    }

    /// Gives `symbol` these alternatives, less any repeats, and notes the step if that is a change.
    fn rewrite(
        &mut self,
        reason: Reason,
        symbol: Symbol,
        mut after: Sides,
        added: Option<(Symbol, Sides)>,
    ) -> Result<(), TooLarge> {
        let mut seen = FxHashSet::default();
        after.retain(|side| seen.insert(side.clone()));
        let before = std::mem::replace(&mut self.sides[symbol.index()], after.clone());
        self.size = self.size + size_of(&after) - size_of(&before);
        if let Some((fresh, sides)) = &added {
            self.sides[fresh.index()].clone_from(sides);
            self.size += size_of(sides);
        }
        self.steps.extend((before != after).then_some(Step { reason, symbol, before, after, added }));
        if self.size > MOST_SYMBOLS { Err(TooLarge) } else { Ok(()) }
    }

    fn remove_useless(&mut self) -> Result<(), TooLarge> {
        let useful = self.grammar().useful_symbols();
        self.order.clone().into_iter().try_for_each(|symbol| {
            let mut sides = self.sides[symbol.index()].clone();
            sides.retain(|side| side.iter().chain([&symbol]).all(|it| useful[it.index()]));
            self.rewrite(Reason::Useless, symbol, sides, None)
        })
    }

    fn remove_empty_rules(&mut self) -> Result<(), TooLarge> {
        let Sets { nullable, first, .. } = Sets::new(&self.grammar());
        for symbol in self.order.clone() {
            let mut sides = Sides::new();
            for side in &self.sides[symbol.index()] {
                let mut variants = vec![Vec::new()];
                // A symbol that derives nothing but ε is simply left out.
                for &next in side.iter().filter(|it| !first[it.index()].is_clear()) {
                    let without = if nullable[next.index()] { variants.clone() } else { Vec::new() };
                    variants.iter_mut().for_each(|variant| variant.push(next));
                    variants.extend(without);
                    if size_of(&variants) + size_of(&sides) > MOST_SYMBOLS {
                        return Err(TooLarge);
                    }
                }
                sides.extend(variants.into_iter().filter(|variant| !variant.is_empty()));
            }
            self.rewrite(Reason::EmptyRules, symbol, sides, None)?;
        }
        if nullable[self.start.index()] {
            let old = self.start;
            self.start = self.add_symbol(old);
            self.order.sort_by_key(|&it| it != self.start);
            self.rewrite(Reason::EmptyRules, self.start, vec![vec![old], Vec::new()], None)?;
        }
        Ok(())
    }

    fn remove_cycles(&mut self) -> Result<(), TooLarge> {
        for symbol in self.order.clone() {
            let (mut reached, mut sides, mut next) = (vec![symbol], Sides::new(), 0);
            let mut is_in_cycle = false;
            while let Some(&from) = reached.get(next) {
                for side in &self.sides[from.index()] {
                    match side[..] {
                        [only] if only.index() >= self.terminal_count => {
                            is_in_cycle |= only == symbol;
                            reached.extend((!reached.contains(&only)).then_some(only));
                        }
                        _ => sides.push(side.clone()),
                    }
                }
                next += 1;
            }
            if is_in_cycle {
                self.rewrite(Reason::UnitRules, symbol, sides, None)?;
            }
        }
        Ok(())
    }

    /// Writes out `leader` in the alternatives of `symbol` that start with it.
    fn substitute(&mut self, reason: Reason, symbol: Symbol, leader: Symbol) -> Result<(), TooLarge> {
        let (mut sides, mut size) = (Sides::new(), 0);
        for side in &self.sides[symbol.index()] {
            let Some(rest) = side.strip_prefix(&[leader]) else {
                sides.push(side.clone());
                continue;
            };
            let starts = &self.sides[leader.index()];
            size += size_of(starts) + starts.len() * rest.len();
            if size > MOST_SYMBOLS {
                return Err(TooLarge);
            }
            sides.extend(starts.iter().map(|start| [start, rest].concat()));
        }
        self.rewrite(reason, symbol, sides, None)
    }

    fn remove_left_recursion(&mut self) -> Result<(), TooLarge> {
        let (grammar, order) = (self.grammar(), self.order.clone());
        let sets = Sets::new(&grammar);
        for (position, &symbol) in order.iter().enumerate() {
            for &earlier in &order[..position] {
                let leads = self.sides[symbol.index()].iter().any(|side| side.starts_with(&[earlier]));
                if leads && left_corners(&grammar, &sets, earlier)[symbol.index()] {
                    self.substitute(Reason::IndirectRecursion(earlier), symbol, earlier)?;
                }
            }
            let sides = self.sides[symbol.index()].iter().filter(|side| side[..] != [symbol]).cloned();
            let (recursive, others): (Sides, Sides) = sides.partition(|side| side.starts_with(&[symbol]));
            if recursive.is_empty() {
                self.rewrite(Reason::DirectRecursion, symbol, others, None)?;
                continue;
            }
            let fresh = self.add_symbol(symbol);
            let tails = recursive.iter().map(|side| [&side[1..], &[fresh]].concat()).chain([Vec::new()]).collect();
            let sides = others.iter().map(|side| [&side[..], &[fresh]].concat()).collect();
            self.rewrite(Reason::DirectRecursion, symbol, sides, Some((fresh, tails)))?;
        }
        Ok(())
    }

    /// Gives `symbol` and the nonterminals that its factoring adds.
    fn factor(&mut self, symbol: Symbol) -> Result<Vec<Symbol>, TooLarge> {
        let (mut family, mut next) = (vec![symbol], 0);
        while let Some(&symbol) = family.get(next) {
            let (sides, mut seen) = (self.sides[symbol.index()].clone(), FxHashSet::default());
            let Some(&leader) = sides.iter().filter_map(|side| side.first()).find(|&it| !seen.insert(it)) else {
                next += 1;
                continue;
            };
            let group = Vec::from_iter(sides.iter().filter(|side| side.starts_with(&[leader])));
            let is_shared = |&at: &usize| group.iter().all(|side| side.get(at) == group[0].get(at));
            let (length, fresh) = ((0..group[0].len()).take_while(is_shared).count(), self.add_symbol(symbol));
            let mut tails = Vec::from_iter(group.iter().map(|side| side[length..].to_vec()));
            tails.sort_by_key(Vec::is_empty);
            let factored = [&group[0][..length], &[fresh]].concat();
            let after = sides.iter().map(|side| if side.starts_with(&[leader]) { &factored } else { side }).cloned();
            self.rewrite(Reason::CommonPrefix, symbol, after.collect(), Some((fresh, tails)))?;
            family.push(fresh);
        }
        Ok(family)
    }

    /// A draft in which no two alternatives of `symbol` start with the same terminal, if a few substitutions give one.
    fn factored_through_nonterminals(&self, symbol: Symbol, work: &mut usize) -> Option<Draft> {
        let (mut trial, mut family) = (None::<Draft>, vec![symbol]);
        for _ in 0..MOST_SUBSTITUTIONS {
            let draft = trial.as_ref().unwrap_or(self);
            *work += draft.size;
            if *work > MOST_WORK {
                break;
            }
            let grammar = draft.grammar();
            let sets = Sets::new(&grammar);
            let clash = family.iter().find_map(|&it| Some((it, clashing_leader(&grammar, &sets, it)?)));
            let Some((member, leader)) = clash else { return trial };
            let draft = trial.get_or_insert_with(|| self.clone());
            draft.substitute(Reason::HiddenPrefix(leader), member, leader).ok()?;
            family.extend(&draft.factor(member).ok()?[1..]);
        }
        None
    }
}

/// The nonterminal to write out, if two alternatives of `symbol` can start with the same terminal. Of two leaders, it
/// is the one that the other does not lead to.
fn clashing_leader(grammar: &Grammar, sets: &Sets, symbol: Symbol) -> Option<Symbol> {
    let sides = Vec::from_iter(grammar.rules_of(symbol).iter().map(|&rule| &grammar.rules[rule].right));
    let (firsts, mut seen) = (Vec::from_iter(sides.iter().map(|side| sets.first_of(side).0)), sets.first_of(&[]).0);
    let later = firsts.iter().position(|first| {
        let clashes = !first.is_disjoint(&seen);
        seen.union_with(first);
        clashes
    })?;
    let earlier = firsts.iter().position(|first| !first.is_disjoint(&firsts[later]))?;
    let (one, other) = (sides[earlier][0], sides[later][0]);
    Some(if grammar.is_terminal(one) || left_corners(grammar, sets, other)[one.index()] { other } else { one })
}
