//! Packs the sparse ACTION and GOTO tables into one pair of arrays, by row displacement.
//!
//! A row is a state's actions by token, or a nonterminal's targets by state, less its default. Each is slid along the
//! arrays until its entries fall on free places, the fullest first. The entry for column `c` of the row at `base` is at
//! `base + c`, and is the row's own if `checks` has `c` there. So no two rows may have one base, unless they are equal.

use rustc_hash::FxHashMap;

use super::machine::Machine;
use crate::context_free::Grammar;
use crate::context_free::table::Action;

/// Columns and their values, in order of column.
type Row = Vec<(u32, i32)>;

pub struct Packed {
    /// By state. An empty row has the base 0, and no other has.
    pub action_bases: Vec<i32>,
    /// By state: a rule, or 0 for an error. Acceptance is the rule after the last.
    pub default_rules: Vec<i32>,
    /// By nonterminal.
    pub goto_bases: Vec<i32>,
    pub default_gotos: Vec<i32>,
    /// A state to go to, the negative of a rule to reduce by, or 0 for an error.
    pub entries: Vec<i32>,
    /// It is long enough for every column of every row, so the parser tests no bounds.
    pub checks: Vec<i32>,
}

pub fn pack(grammar: &Grammar, machine: &Machine) -> Packed {
    let encode = |action| match action {
        Action::Shift(state) => state as i32,
        Action::Reduce(rule) => -(rule as i32),
        Action::Accept => -(grammar.rules.len() as i32),
        Action::Error => 0,
    };
    let states = &machine.automaton.states;
    let actions = |state| machine.exceptions(state).map(|(token, action)| (token.0, encode(action))).collect();
    let mut rows: Vec<Row> = (0..states.len()).map(actions).collect();
    let mut gotos = vec![Row::new(); grammar.symbols.len() - grammar.terminal_count];
    for (state, number) in states.iter().zip(0..) {
        for &(symbol, target) in state.transitions.iter().filter(|transition| !grammar.is_terminal(transition.0)) {
            gotos[symbol.index() - grammar.terminal_count].push((number, target as i32));
        }
    }
    let default_gotos = gotos.iter_mut().map(take_commonest).collect();
    rows.extend(gotos);

    let mut action_bases = place(&rows);
    let width = |row| if row < states.len() { grammar.terminal_count } else { states.len() };
    let length = action_bases.iter().enumerate().map(|(row, &base)| base as usize + width(row)).max().unwrap_or(1);
    let (mut entries, mut checks) = (vec![0; length], vec![-1; length]);
    for (row, &base) in rows.iter().zip(&action_bases) {
        for &(column, value) in row {
            let at = base as usize + column as usize;
            (entries[at], checks[at]) = (value, column as i32);
        }
    }
    let goto_bases = action_bases.split_off(states.len());
    let default_rules = machine.defaults.iter().map(|&action| -encode(action)).collect();
    Packed { action_bases, default_rules, goto_bases, default_gotos, entries, checks }
}

fn take_commonest(row: &mut Row) -> i32 {
    let mut values = Vec::from_iter(row.iter().map(|entry| entry.1));
    values.sort_unstable();
    let commonest = values.chunk_by(i32::eq).max_by_key(|run| run.len()).map_or(0, |run| run[0]);
    row.retain(|entry| entry.1 != commonest);
    commonest
}

/// Gives each row the first base that suits it, trying 64 at a time.
fn place(rows: &[Row]) -> Vec<i32> {
    let mut order = Vec::from_iter((0..rows.len()).filter(|&row| !rows[row].is_empty()));
    order.sort_by_key(|&row| std::cmp::Reverse(rows[row].len()));
    let (mut filled, mut taken_bases, mut bases) = (Bits::default(), Bits(vec![1]), vec![0; rows.len()]);
    let mut placed: FxHashMap<&Row, usize> = FxHashMap::default();
    // What did not suit a row cannot suit a later one that has the same columns.
    let mut resumptions: FxHashMap<Vec<u32>, usize> = FxHashMap::default();
    for number in order {
        let row = &rows[number];
        bases[number] = *placed.entry(row).or_insert_with(|| {
            let base = resumptions.entry(row.iter().map(|entry| entry.0).collect()).or_default();
            loop {
                let free = row.iter().try_fold(!taken_bases.window(*base), |free, &(column, _)| {
                    Some(free & !filled.window(*base + column as usize)).filter(|&free| free != 0)
                });
                *base += free.unwrap_or(0).trailing_zeros() as usize;
                if free.is_some() {
                    break;
                }
            }
            taken_bases.insert(*base);
            row.iter().for_each(|&(column, _)| filled.insert(*base + column as usize));
            *base
        }) as i32;
    }
    bases
}

/// A set with no upper bound.
#[derive(Default)]
struct Bits(Vec<u64>);

impl Bits {
    fn insert(&mut self, bit: usize) {
        self.0.resize(self.0.len().max(bit / 64 + 1), 0);
        self.0[bit / 64] |= 1 << (bit % 64);
    }

    /// The 64 bits from `start` on.
    fn window(&self, start: usize) -> u64 {
        let word = |index: usize| u128::from(self.0.get(index).copied().unwrap_or(0));
        ((word(start / 64 + 1) << 64 | word(start / 64)) >> (start % 64)) as u64
    }
}
