//! Context-free grammars.
//!
//! A [`Grammar`] is always augmented: symbol 0 is the end marker, and rule 0 is `S' → S`. [`sets::Sets`] has its FIRST
//! and FOLLOW, [`lr::Automaton`] its item sets by any of four methods, and [`table::Table`] the actions that they give.
//!
//! The rest is for study. [`notation`] reads a grammar and [`transform`] rewrites it. [`ll`] and [`precedence`] build
//! the other tables. [`scanner`] reads an input, [`parse`] parses it, and [`attributes`] gives its tree values.

pub mod ambiguity;
pub mod attributes;
pub mod examples;
mod lexical_rules;
pub mod ll;
pub mod lr;
pub mod notation;
pub mod parse;
pub mod precedence;
pub mod scanner;
pub mod sets;
pub mod table;
mod text;
pub mod transform;

use lathe_source::Span;

/// A position in [`Grammar::symbols`]. The terminals come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub u32);

impl Symbol {
    pub const END: Symbol = Symbol(0);

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    /// `%nonassoc`: two in a row are an error.
    Neither,
    /// `%precedence`: two in a row are a conflict.
    Unspecified,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// A higher level binds more tightly.
    pub level: u32,
    pub associativity: Associativity,
}

#[derive(Clone, Debug)]
pub struct SymbolEntry {
    pub name: String,
    pub precedence: Option<Precedence>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Rule {
    pub left: Symbol,
    pub right: Vec<Symbol>,
    pub precedence: Option<Precedence>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Grammar {
    pub symbols: Vec<SymbolEntry>,
    pub terminal_count: usize,
    pub rules: Vec<Rule>,
    /// For each symbol, the positions of its rules.
    alternatives: Vec<Vec<usize>>,
}

impl Grammar {
    /// `symbols` starts with the end marker. `rules` starts with the added rule, whose left side is in no right side.
    pub(crate) fn new(symbols: Vec<SymbolEntry>, terminal_count: usize, rules: Vec<Rule>) -> Grammar {
        let mut alternatives = vec![Vec::new(); symbols.len()];
        rules.iter().enumerate().for_each(|(number, rule)| alternatives[rule.left.index()].push(number));
        Grammar { symbols, terminal_count, rules, alternatives }
    }

    /// Adds the start symbol and the rule that [`Self::new`] needs.
    fn augmented(mut symbols: Vec<SymbolEntry>, terminal_count: usize, start: Symbol, mut rules: Vec<Rule>) -> Grammar {
        rules.insert(
            0,
            Rule { left: Symbol(symbols.len() as u32), right: vec![start], precedence: None, span: Span::NONE },
        );
        symbols.push(SymbolEntry { name: primed(&symbols, start), precedence: None, span: Span::NONE });
        Grammar::new(symbols, terminal_count, rules)
    }

    /// The start symbol that the user gave.
    pub fn start(&self) -> Symbol {
        self.rules[0].right[0]
    }

    pub fn name(&self, symbol: Symbol) -> &str {
        &self.symbols[symbol.index()].name
    }

    #[inline]
    pub fn is_terminal(&self, symbol: Symbol) -> bool {
        symbol.index() < self.terminal_count
    }

    pub fn terminals(&self) -> impl Iterator<Item = Symbol> + use<> {
        (0..self.terminal_count as u32).map(Symbol)
    }

    /// With the added start symbol.
    pub fn nonterminals(&self) -> impl Iterator<Item = Symbol> + use<> {
        (self.terminal_count as u32..self.symbols.len() as u32).map(Symbol)
    }

    #[inline]
    pub fn rules_of(&self, symbol: Symbol) -> &[usize] {
        &self.alternatives[symbol.index()]
    }

    /// For each symbol that derives a sentence, the length of its shortest and the rule to start with.
    pub(crate) fn shortest_derivations(&self) -> Vec<Option<Shortest>> {
        let terminal = |at| (at < self.terminal_count).then_some(Shortest { length: 1, rule: None });
        let mut shortest: Vec<_> = (0..self.symbols.len()).map(terminal).collect();
        until_settled(|| {
            let mut has_changed = false;
            for (number, rule) in self.rules.iter().enumerate().rev() {
                let length =
                    rule.right.iter().try_fold(0u64, |sum, it| Some(sum.saturating_add(shortest[it.index()]?.length)));
                if let Some(length) =
                    length.filter(|&length| shortest[rule.left.index()].is_none_or(|it| length < it.length))
                {
                    (shortest[rule.left.index()], has_changed) = (Some(Shortest { length, rule: Some(number) }), true);
                }
            }
            has_changed
        });
        shortest
    }

    /// Whether each symbol takes part in some sentence: it derives one, and the start symbol reaches it.
    pub fn useful_symbols(&self) -> Vec<bool> {
        let (shortest, mut useful) = (self.shortest_derivations(), vec![false; self.symbols.len()]);
        let mut waiting = Vec::from_iter(shortest[self.start().index()].map(|_| self.rules[0].left));
        useful[Symbol::END.index()] = true;
        while let Some(symbol) = waiting.pop() {
            if !std::mem::replace(&mut useful[symbol.index()], true) {
                let sides = self.rules_of(symbol).iter().map(|&rule| &self.rules[rule].right);
                waiting.extend(sides.filter(|right| right.iter().all(|it| shortest[it.index()].is_some())).flatten());
            }
        }
        useful
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortest {
    pub length: u64,
    /// `None` for a terminal.
    pub rule: Option<usize>,
}

/// A name that no symbol has, made from that of `from`: with primes while they can be counted, and then with a number.
fn primed(symbols: &[SymbolEntry], from: Symbol) -> String {
    let stem = symbols[from.index()].name.split('\'').next().unwrap_or_default();
    let taken: rustc_hash::FxHashSet<&str> = symbols.iter().filter_map(|it| it.name.strip_prefix(stem)).collect();
    let mut marks = (1..).map(|count| if count <= 3 { "'".repeat(count) } else { format!("'{count}") });
    stem.to_owned() + &marks.find(|mark| !taken.contains(&**mark)).unwrap_or_default()
}

/// Repeats `round` until it reports no change.
fn until_settled(mut round: impl FnMut() -> bool) {
    while round() {}
}
