//! The sets of LR items, by one construction for all four methods.
//!
//! A state is its kernel, with a lookahead set for each item. Canonical LR(1) tells states apart by both. LALR tells
//! them apart by the items alone, merges the lookaheads, and visits a state again when they grow. LR(0) and SLR
//! carry no lookaheads, and reduce on every terminal or on FOLLOW.
//!
//! States are numbered as textbooks do. No state follows the end marker: the parser accepts where it would reduce by
//! rule 0.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::sets::{Sets, Terminals, grow};
use super::{Grammar, Shortest, Symbol, examples, until_settled};

pub const MOST_STATES: usize = 30_000;
/// Bounds the time, in items of closures, for states that are few but large.
const MOST_WORK: usize = 60_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Lr0,
    Slr,
    Lalr,
    Lr1,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Item {
    pub rule: u32,
    /// How many symbols of the right side are before the dot.
    pub dot: u32,
}

impl Item {
    /// The symbols after the dot.
    #[inline]
    pub fn rest(self, grammar: &Grammar) -> &[Symbol] {
        &grammar.rules[self.rule as usize].right[self.dot as usize..]
    }
}

#[derive(Default)]
pub struct State {
    /// Sorted.
    pub kernel: Vec<Item>,
    /// One for each item of the kernel. They have no bits for LR(0) and SLR.
    pub lookaheads: Vec<Terminals>,
    /// In the order that their symbols appear in the closure.
    pub transitions: Vec<(Symbol, usize)>,
    /// Sorted by rule.
    pub reductions: Vec<Reduction>,
}

pub struct Reduction {
    pub rule: usize,
    pub lookahead: Terminals,
}

pub struct Automaton {
    pub method: Method,
    pub states: Vec<State>,
}

/// The construction went past [`MOST_STATES`], or as much work.
#[derive(Debug)]
pub struct TooLarge;

/// The closure of one state at a time.
pub struct Closure<'a> {
    grammar: &'a Grammar,
    /// For each rule and dot: FIRST of what follows the symbol after the dot, and whether that is nullable.
    tails: Vec<Vec<(Terminals, bool)>>,
    /// The kernel, then the added items.
    pub items: Vec<Item>,
    /// The nonterminals whose rules were added, and whether each is among them.
    added: Vec<Symbol>,
    is_added: Vec<bool>,
    /// By nonterminal: all the added items of one have the same lookaheads.
    lookaheads: Vec<Terminals>,
    kernel_lookaheads: Vec<Terminals>,
}

impl<'a> Closure<'a> {
    pub fn new(grammar: &'a Grammar, sets: &Sets, method: Method) -> Closure<'a> {
        let has_lookaheads = matches!(method, Method::Lalr | Method::Lr1);
        let tails = |right: &[Symbol]| Vec::from_iter((1..=right.len()).map(|dot| sets.first_of(&right[dot..])));
        let tails = grammar.rules.iter().filter(|_| has_lookaheads).map(|rule| tails(&rule.right)).collect();
        let lookaheads = vec![
            Terminals::with_capacity(if has_lookaheads { grammar.terminal_count } else { 0 });
            grammar.symbols.len()
        ];
        let is_added = vec![false; grammar.symbols.len()];
        Closure {
            grammar,
            tails,
            items: Vec::new(),
            added: Vec::new(),
            is_added,
            lookaheads,
            kernel_lookaheads: Vec::new(),
        }
    }

    pub fn close(&mut self, state: &State) {
        for symbol in self.added.drain(..) {
            self.is_added[symbol.index()] = false;
            self.lookaheads[symbol.index()].clear();
        }
        self.items.clone_from(&state.kernel);
        self.kernel_lookaheads.clone_from(&state.lookaheads);
        // Where an item's own lookaheads pass on to the symbol after its dot.
        let mut flows = Vec::new();
        let mut next = 0;
        while let Some(&item) = self.items.get(next) {
            if let Some(&symbol) = item.rest(self.grammar).first().filter(|&&symbol| !self.grammar.is_terminal(symbol))
            {
                if !std::mem::replace(&mut self.is_added[symbol.index()], true) {
                    self.added.push(symbol);
                    self.items
                        .extend(self.grammar.rules_of(symbol).iter().map(|&rule| Item { rule: rule as u32, dot: 0 }));
                }
                if let Some((first, is_nullable)) =
                    self.tails.get(item.rule as usize).map(|tails| &tails[item.dot as usize])
                {
                    self.lookaheads[symbol.index()].union_with(first);
                    flows.extend(is_nullable.then_some((next, symbol)));
                }
            }
            next += 1;
        }
        let mut passed = Terminals::new();
        until_settled(|| {
            flows.iter().fold(false, |has_grown, &(from, to)| {
                passed.clone_from(self.lookahead(from));
                grow(&mut self.lookaheads[to.index()], &passed) | has_grown
            })
        });
    }

    /// Of the item at this position of [`Self::items`].
    #[inline]
    pub fn lookahead(&self, position: usize) -> &Terminals {
        let of_added = || &self.lookaheads[self.grammar.rules[self.items[position].rule as usize].left.index()];
        self.kernel_lookaheads.get(position).unwrap_or_else(of_added)
    }
}

struct Builder<'a> {
    closure: Closure<'a>,
    method: Method,
    states: Vec<State>,
    /// The lookaheads are part of the key only for canonical LR(1).
    numbers: FxHashMap<(Vec<Item>, Vec<Terminals>), usize>,
    waiting: BTreeSet<usize>,
    /// For each symbol, the positions in the closure of the items that have it after the dot.
    movers: Vec<Vec<usize>>,
}

impl Automaton {
    pub fn new(grammar: &Grammar, sets: &Sets, method: Method) -> Result<Automaton, TooLarge> {
        let closure = Closure::new(grammar, sets, method);
        let mut end = closure.lookaheads[0].clone();
        if !end.is_empty() {
            end.insert(Symbol::END.index());
        }
        let states = vec![State { kernel: vec![Item { rule: 0, dot: 0 }], lookaheads: vec![end], ..State::default() }];
        let movers = vec![Vec::new(); grammar.symbols.len()];
        let mut builder =
            Builder { closure, method, states, numbers: FxHashMap::default(), waiting: BTreeSet::from([0]), movers };
        let (mut work, mut next) = (0, 0);
        // Sweeps in order of number, so that a state's lookaheads grow from many sides between its visits.
        while let Some(&number) = builder.waiting.range(next..).next().or(builder.waiting.first()) {
            builder.waiting.remove(&number);
            builder.visit(number, sets);
            (work, next) = (work + builder.closure.items.len(), number + 1);
            if builder.states.len() > MOST_STATES || work > MOST_WORK {
                return Err(TooLarge);
            }
        }
        Ok(Automaton { method, states: builder.states })
    }

    /// The symbols on a way from the first state to `goal` whose sentence is as short as any, if there is one.
    fn path_to(&self, shortest: &[Option<Shortest>], goal: usize) -> Option<Vec<Symbol>> {
        let mut came_from = vec![None; self.states.len()];
        let mut frontier = BTreeSet::from([(0u64, 0, 0, Symbol::END)]);
        while let Some((length, state, from, symbol)) = frontier.pop_first().filter(|_| came_from[goal].is_none()) {
            if came_from[state].is_none() {
                came_from[state] = Some((from, symbol));
                let ways = self.states[state].transitions.iter().filter(|way| came_from[way.1].is_none());
                frontier.extend(ways.filter_map(|&(on, to)| {
                    Some((length.saturating_add(shortest[on.index()]?.length), to, state, on))
                }));
            }
        }
        let (mut path, mut state) = (Vec::new(), goal);
        while state != 0 {
            let (from, symbol) = came_from[state]?;
            path.push(symbol);
            state = from;
        }
        path.reverse();
        Some(path)
    }

    /// A short input that brings the parser to a state, unless even the shortest is too long to show.
    pub fn input_reaching(&self, grammar: &Grammar, goal: usize) -> Option<Vec<Symbol>> {
        let shortest = grammar.shortest_derivations();
        Some(examples::derive(grammar, &shortest, &self.path_to(&shortest, goal)?)?.1)
    }
}

impl Builder<'_> {
    fn visit(&mut self, number: usize, sets: &Sets) {
        self.closure.close(&self.states[number]);
        let (grammar, mut symbols, mut reductions) = (self.closure.grammar, Vec::new(), Vec::new());
        for (position, item) in self.closure.items.iter().enumerate() {
            match item.rest(grammar).first() {
                Some(&symbol) => {
                    symbols.extend(self.movers[symbol.index()].is_empty().then_some(symbol));
                    self.movers[symbol.index()].push(position);
                }
                None => {
                    let lookahead = match self.method {
                        Method::Lalr | Method::Lr1 => self.closure.lookahead(position).clone(),
                        Method::Lr0 if item.rule != 0 => (0..grammar.terminal_count).collect(),
                        _ => sets.follow[grammar.rules[item.rule as usize].left.index()].clone(),
                    };
                    reductions.push(Reduction { rule: item.rule as usize, lookahead });
                }
            }
        }
        reductions.sort_by_key(|reduction| reduction.rule);
        self.states[number].reductions = reductions;
        for (position, symbol) in symbols.into_iter().enumerate() {
            let mut movers = std::mem::take(&mut self.movers[symbol.index()]);
            movers.sort_unstable_by_key(|&mover| self.closure.items[mover]);
            if position == self.states[number].transitions.len() {
                let target = self.state_after(&movers);
                self.states[number].transitions.push((symbol, target));
            }
            let target = self.states[number].transitions[position].1;
            for (lookahead, mover) in self.states[target].lookaheads.iter_mut().zip(movers.drain(..)) {
                if grow(lookahead, self.closure.lookahead(mover)) {
                    self.waiting.insert(target);
                }
            }
            self.movers[symbol.index()] = movers;
        }
    }

    /// Finds or adds the state whose kernel is these items with their dots moved on.
    fn state_after(&mut self, movers: &[usize]) -> usize {
        let kernel =
            movers.iter().map(|&mover| self.closure.items[mover]).map(|item| Item { dot: item.dot + 1, ..item });
        let lookaheads = || Vec::from_iter(movers.iter().map(|&mover| self.closure.lookahead(mover).clone()));
        let key = (kernel.collect(), if self.method == Method::Lr1 { lookaheads() } else { Vec::new() });
        *self.numbers.entry(key).or_insert_with_key(|(kernel, _)| {
            self.states.push(State { kernel: kernel.clone(), lookaheads: lookaheads(), ..State::default() });
            self.waiting.insert(self.states.len() - 1);
            self.states.len() - 1
        })
    }
}
