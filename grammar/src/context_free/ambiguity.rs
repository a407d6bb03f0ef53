//! A bounded search for a sentence that has two trees.
//!
//! The strings that each symbol derives are built in order of length, each from shorter ones, until one is built in
//! two ways. If that runs out of work, a second search goes further by keeping one string of each rule and length.

use rustc_hash::FxHashMap;

use super::examples::Examples;
use super::parse::tree::Tree;
use super::{Grammar, Symbol};

const LONGEST: usize = 30;
const MOST_WORK: usize = 400_000;
const LARGEST_TREE: usize = 5000;

pub enum Finding {
    Ambiguous([Tree; 2]),
    /// No sentence of up to this length has two trees.
    NoneUpTo(usize),
}

/// One way to derive a string. `parts` are positions among the phrases.
#[derive(Clone)]
struct Phrase {
    rule: Option<usize>,
    parts: Vec<usize>,
    string: Vec<Symbol>,
}

enum Stop {
    Twice(Symbol, [usize; 2]),
    OutOfWork,
}

struct Search<'a> {
    grammar: &'a Grammar,
    phrases: Vec<Phrase>,
    /// By symbol and length, the phrases that longer ones are built from.
    kept: Vec<Vec<Vec<usize>>>,
    known: FxHashMap<(Symbol, Vec<Symbol>), usize>,
    work: usize,
    length: usize,
}

pub fn search(grammar: &Grammar) -> Finding {
    let (examples, useful, mut complete) = (Examples::new(grammar), grammar.useful_symbols(), None);
    let is_useful = |&rule: &usize| {
        let rule = &grammar.rules[rule];
        rule.right.iter().chain([&rule.left]).all(|it| useful[it.index()])
    };
    let rules = Vec::from_iter((1..grammar.rules.len()).rev().filter(is_useful));
    for keeps_all in [true, false] {
        let mut search = Search::new(grammar);
        match search.run(&rules, keeps_all) {
            Ok(()) => return Finding::NoneUpTo(complete.unwrap_or(LONGEST)),
            Err(Stop::Twice(symbol, phrases)) => {
                if let [Some(one), Some(other)] = phrases.map(|phrase| search.tree(&examples, symbol, phrase)) {
                    return Finding::Ambiguous([one, other]);
                }
            }
            Err(Stop::OutOfWork) => {}
        }
        complete.get_or_insert(search.length.saturating_sub(1));
    }
    Finding::NoneUpTo(complete.unwrap_or(0))
}

impl<'a> Search<'a> {
    fn new(grammar: &'a Grammar) -> Search<'a> {
        let phrases =
            grammar.terminals().map(|it| Phrase { rule: None, parts: Vec::new(), string: vec![it] }).collect();
        let mut kept = vec![vec![Vec::new(); LONGEST + 1]; grammar.symbols.len()];
        grammar.terminals().for_each(|it| kept[it.index()][1].push(it.index()));
        Search { grammar, phrases, kept, known: FxHashMap::default(), work: 0, length: 0 }
    }

    fn run(&mut self, rules: &[usize], keeps_all: bool) -> Result<(), Stop> {
        for length in 0..=LONGEST {
            self.length = length;
            // A phrase may be made of one of its own length, so rounds go on, with only those, until none is new.
            let mut is_first_round = true;
            loop {
                let count = self.phrases.len();
                for &rule in rules {
                    let ways = self.ways(rule, is_first_round)?;
                    self.add(rule, ways, keeps_all)?;
                }
                if self.phrases.len() == count {
                    break;
                }
                is_first_round = false;
            }
        }
        Ok(())
    }

    /// Each choice of phrases for a right side that comes to the present length.
    fn ways(&mut self, rule: usize, is_first_round: bool) -> Result<Vec<Vec<usize>>, Stop> {
        let (right, whole) = (&self.grammar.rules[rule].right, self.length);
        let lengths = |symbol: Symbol| {
            let kept = &self.kept[symbol.index()];
            (0..=whole).filter(move |&it| !kept[it].is_empty() && (is_first_round || it == 0 || it == whole))
        };
        // For each position, a bit for each length that the rest of the right side can have.
        let mut fits = vec![1u64; right.len() + 1];
        for (position, &symbol) in right.iter().enumerate().rev() {
            fits[position] = lengths(symbol).fold(0, |bits, length| bits | fits[position + 1] << length);
        }
        let mut ways = Vec::from_iter((fits[0] >> whole & 1 != 0).then_some((Vec::new(), whole)));
        for (position, &symbol) in right.iter().enumerate() {
            for (parts, left) in std::mem::take(&mut ways) {
                for length in lengths(symbol).filter(|&it| it <= left && fits[position + 1] >> (left - it) & 1 != 0) {
                    let phrases = &self.kept[symbol.index()][length];
                    self.work += phrases.len() * (1 + position / 16);
                    if self.work > MOST_WORK {
                        return Err(Stop::OutOfWork);
                    }
                    ways.extend(phrases.iter().map(|&phrase| ([&parts[..], &[phrase]].concat(), left - length)));
                }
            }
        }
        Ok(ways.into_iter().map(|way| way.0).collect())
    }

    fn add(&mut self, rule: usize, ways: Vec<Vec<usize>>, keeps_all: bool) -> Result<(), Stop> {
        let left = self.grammar.rules[rule].left;
        // A unit rule multiplies nothing, and would hide all but one kind of phrase.
        let keeps_all = keeps_all || self.grammar.rules[rule].right.len() == 1;
        for (count, parts) in ways.into_iter().enumerate() {
            let string = Vec::from_iter(parts.iter().flat_map(|&part| &self.phrases[part].string).copied());
            let fresh = self.phrases.len();
            let first = *self.known.entry((left, string.clone())).or_insert(fresh);
            if self.phrases.get(first).is_some_and(|it| it.rule == Some(rule) && it.parts == parts) {
                continue;
            }
            self.phrases.push(Phrase { rule: Some(rule), parts, string });
            if first != fresh {
                return Err(Stop::Twice(left, [first, fresh]));
            }
            self.kept[left.index()][self.length].extend((keeps_all || count == 0).then_some(fresh));
        }
        Ok(())
    }

    /// The tree of the shortest sentence that has this phrase in it.
    fn tree(&self, examples: &Examples, symbol: Symbol, phrase: usize) -> Option<Tree> {
        let (mut rules, mut waiting) = (Vec::new(), vec![phrase]);
        while let Some(phrase) = waiting.pop().filter(|_| rules.len() <= LARGEST_TREE) {
            rules.extend(self.phrases[phrase].rule);
            waiting.extend(self.phrases[phrase].parts.iter().rev());
        }
        for place in examples.context(symbol)? {
            let (before, after) = self.grammar.rules[place.rule].right.split_at(place.position);
            rules = [vec![place.rule], examples.derive(before)?.0, rules, examples.derive(&after[1..])?.0].concat();
            if rules.len() > LARGEST_TREE {
                break;
            }
        }
        (rules.len() <= LARGEST_TREE).then(|| Tree::of_leftmost(self.grammar, &rules))
    }
}
