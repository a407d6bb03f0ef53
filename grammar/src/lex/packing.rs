//! Packs the rows of a transition table into the four arrays `default`, `base`, `next` and `check`.
//!
//! A state keeps only the moves in which it differs from its default, and its row is slid along `next` until those fall
//! into free slots. A default keeps its whole row, so a move takes two looks at most. The state of an identifier thus
//! serves all the prefixes of keywords, and the dead state serves the states that have few moves.

use std::cmp::Reverse;

/// How many of the latest defaults a state is compared with.
const RECENT_DEFAULTS: usize = 48;
/// How far before the end of `next` a row looks for gaps.
const SEARCHED_SLOTS: usize = 2000;

pub struct Packed {
    pub default: Vec<usize>,
    pub base: Vec<usize>,
    pub next: Vec<usize>,
    /// A free slot has 0, as the dead state's do.
    pub check: Vec<usize>,
}

impl Packed {
    /// Row 0 is the dead state's.
    pub fn new(rows: &[Vec<u32>]) -> Packed {
        let (width, default) = (rows[0].len(), choose_defaults(rows));
        let kept = |state: usize| {
            let is_kept = |&class: &usize| default[state] == state || rows[state][class] != rows[default[state]][class];
            (state, Vec::from_iter((0..width).filter(is_kept)))
        };
        let mut entries = Vec::from_iter((1..rows.len()).map(kept));
        entries.sort_by_key(|(_, classes)| Reverse(classes.len()));
        let (mut base, mut next, mut check) = (vec![0; rows.len()], vec![0; width], vec![0; width]);
        let (mut first_free, mut last_count) = (width, 0);
        for (state, classes) in entries.iter().filter(|(_, classes)| !classes.is_empty()) {
            // Smaller rows may fit the gaps that larger ones have passed.
            let nearest = if classes.len() == 1 { width } else { width.max(next.len().saturating_sub(SEARCHED_SLOTS)) };
            first_free = if classes.len() == last_count { first_free.max(nearest) } else { nearest };
            last_count = classes.len();
            let is_free = |slot: usize| check.get(slot).is_none_or(|&owner| owner == 0);
            while !is_free(first_free) {
                first_free += 1;
            }
            let mut start = first_free - classes[0];
            while !classes.iter().all(|class| is_free(start + class)) {
                start += 1;
            }
            next.resize(next.len().max(start + width), 0);
            check.resize(next.len(), 0);
            for class in classes {
                (next[start + class], check[start + class]) = (rows[*state][*class] as usize, *state);
            }
            base[*state] = start;
        }
        Packed { default, base, next, check }
    }
}

/// A state that keeps its whole row is its own default.
fn choose_defaults(rows: &[Vec<u32>]) -> Vec<usize> {
    // The states that most moves lead to go first, since those that lead there tend to be like them.
    let mut arrivals = vec![0usize; rows.len()];
    rows.iter().flatten().for_each(|&to| arrivals[to as usize] += 1);
    let mut order = Vec::from_iter(1..rows.len());
    order.sort_by_key(|&state| Reverse(arrivals[state]));
    let (mut default, mut recent) = (vec![0; rows.len()], Vec::new());
    for state in order {
        let row = &rows[state];
        let distance = |other: usize| row.iter().zip(&rows[other]).filter(|(one, other)| one != other).count();
        let usual_target = row.iter().map(|&to| to as usize).filter(|&to| to != 0).max_by_key(|&to| arrivals[to]);
        let candidates = [0].into_iter().chain(usual_target.filter(|&to| default[to] == to));
        let candidates = candidates.chain(recent.iter().rev().take(RECENT_DEFAULTS).copied());
        let (differences, nearest) = candidates.map(|other| (distance(other), other)).min().unwrap_or_default();
        // A scanner spends its time in loops, where the first look should find the move.
        let is_loop = row.iter().filter(|&&to| to as usize == state).count() * 4 > row.len();
        default[state] = if differences * 3 > row.len() || is_loop { state } else { nearest };
        recent.extend((default[state] == state).then_some(state));
    }
    default
}
