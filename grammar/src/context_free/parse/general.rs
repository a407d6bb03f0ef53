//! Earley's parser for any grammar, which can also insert, skip and replace tokens at a cost of one each.
//!
//! Items are taken cheapest first, as in Dijkstra's algorithm, so the first whole parse has the fewest edits.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Edit, Ending, MOST_STEPS, Token, error_terminal};
use crate::context_free::{Grammar, Symbol};

const MOST_ITEMS: usize = 3_000_000;

pub(super) struct Found {
    /// A leftmost derivation of the corrected input.
    pub rules: Vec<usize>,
    /// In order, each with the position of its token.
    pub edits: Vec<(usize, Edit)>,
}

/// The tokens from `origin` to `end` match a rule up to its dot.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key {
    rule: u32,
    dot: u32,
    origin: u32,
    end: u32,
}

#[derive(Clone, Copy)]
enum Link {
    Predicted,
    Read { previous: u32, edit: Option<Edit> },
    Completed { previous: u32, child: u32 },
}

#[derive(Clone, Copy)]
struct Item {
    key: Key,
    /// The edits before `origin`, and from there on.
    cost_before: u32,
    cost: u32,
    link: Link,
}

#[derive(Default)]
struct Chart {
    items: Vec<Item>,
    agenda: BinaryHeap<Reverse<(u32, u32)>>,
    taken: FxHashSet<Key>,
    /// By nonterminal and position: the items that wait for it there, and those that complete it from there.
    calls: FxHashMap<(Symbol, u32), [Vec<u32>; 2]>,
    work: usize,
}

impl Chart {
    fn add(&mut self, item: Item) {
        self.work += 1;
        if !self.taken.contains(&item.key) {
            self.agenda.push(Reverse((item.cost_before + item.cost, self.items.len() as u32)));
            self.items.push(item);
        }
    }

    fn read(&mut self, previous: u32, edit: Option<Edit>) {
        let mut item = Item { link: Link::Read { previous, edit }, ..self.items[previous as usize] };
        item.key.dot += u32::from(!matches!(edit, Some(Edit::Skip)));
        item.key.end += u32::from(!matches!(edit, Some(Edit::Insert(_))));
        item.cost += u32::from(edit.is_some());
        self.add(item);
    }

    fn complete(&mut self, previous: u32, child: u32) {
        let (waiting, whole) = (self.items[previous as usize], self.items[child as usize]);
        let key = Key { dot: waiting.key.dot + 1, end: whole.key.end, ..waiting.key };
        self.add(Item { key, cost: waiting.cost + whole.cost, link: Link::Completed { previous, child }, ..waiting });
    }

    fn unwind(&self, last: u32) -> Result<Found, Ending> {
        let (mut found, mut waiting) = (Found { rules: Vec::new(), edits: Vec::new() }, vec![last]);
        while let Some(item) = waiting.pop().map(|at| self.items[at as usize]) {
            match item.link {
                Link::Predicted => found.rules.push(item.key.rule as usize),
                Link::Completed { previous, child } => waiting.extend([previous, child]),
                Link::Read { previous, edit } => {
                    found.edits.extend(edit.map(|edit| (self.items[previous as usize].key.end as usize, edit)));
                    waiting.push(previous);
                }
            }
            if found.rules.len() > MOST_STEPS {
                return Err(Ending::TooLong);
            }
        }
        // The walk went from right to left, and ended with the added rule.
        found.rules.pop();
        found.rules.reverse();
        found.edits.reverse();
        Ok(found)
    }
}

/// No edit is made before the token at `first_editable`.
pub(super) fn search(grammar: &Grammar, tokens: &[Token], first_editable: usize) -> Result<Found, Ending> {
    let (mut chart, error) = (Chart::default(), error_terminal(grammar));
    let predicted = |rule: usize, at, cost_before| {
        let key = Key { rule: rule as u32, dot: 0, origin: at, end: at };
        Item { key, cost_before, cost: 0, link: Link::Predicted }
    };
    chart.add(predicted(0, 0, 0));
    while let Some(Reverse((total, number))) = chart.agenda.pop() {
        let key = chart.items[number as usize].key;
        if chart.work > MOST_ITEMS {
            return Err(Ending::TooLong);
        } else if !chart.taken.insert(key) {
            continue;
        }
        let (rule, token) = (&grammar.rules[key.rule as usize], &tokens[key.end as usize]);
        let may_edit = key.end as usize >= first_editable;
        match rule.right.get(key.dot as usize).copied() {
            None if key.rule == 0 && token.is_end() => return chart.unwind(number),
            None if key.rule == 0 && may_edit => chart.read(number, Some(Edit::Skip)),
            None => {
                let [waiting, complete] = chart.calls.entry((rule.left, key.origin)).or_default();
                complete.push(number);
                waiting.clone().into_iter().for_each(|previous| chart.complete(previous, number));
            }
            Some(next) if grammar.is_terminal(next) => {
                if token.fitting(|it| it == next).is_some() {
                    chart.read(number, None);
                }
                let edits = [Edit::Insert(next), Edit::Skip, Edit::Replace(next)];
                let count = if token.is_end() { 1 } else { edits.len() };
                if may_edit && Some(next) != error {
                    edits[..count].iter().for_each(|&edit| chart.read(number, Some(edit)));
                }
            }
            Some(next) => {
                let [waiting, complete] = chart.calls.entry((next, key.end)).or_default();
                let (is_first, complete) = (waiting.is_empty(), complete.clone());
                waiting.push(number);
                if is_first {
                    grammar.rules_of(next).iter().for_each(|&rule| chart.add(predicted(rule, key.end, total)));
                }
                complete.into_iter().for_each(|child| chart.complete(number, child));
            }
        }
    }
    let end = chart.taken.iter().map(|key| key.end).max().unwrap_or(0);
    let next = |key: &Key| grammar.rules[key.rule as usize].right.get(key.dot as usize).copied();
    let last = chart.taken.iter().filter(|key| key.end == end);
    let wanted: FxHashSet<_> = last.filter_map(|key| next(key).or((key.rule == 0).then_some(Symbol::END))).collect();
    Err(Ending::Stuck {
        position: end as usize,
        expected: grammar.terminals().filter(|it| wanted.contains(it)).collect(),
    })
}
