//! The least DFA, by refining a partition of the states.
//!
//! States start apart if they accept differently. A round splits a group whose members move to different groups on
//! some class, and the rounds end when none is split. States from which nothing can be accepted are dropped first.

use rustc_hash::FxHashMap;

use super::dfa::{Dfa, DfaState};

/// The group of each state, numbered in the order of their first members. A dead state has none.
pub type Partition = Vec<Option<usize>>;

/// `note` sees each partition, from the first to the final one. The members of the result's states are `dfa`'s states.
pub fn minimize(dfa: &Dfa, note: &mut dyn FnMut(&Partition)) -> Dfa {
    let mut is_kept = live_states(dfa);
    let is_live = is_kept.clone();
    dfa.starts.iter().for_each(|&start| is_kept[start] = true);
    let target = |groups: &Partition, to: &Option<usize>| to.filter(|&to| is_live[to]).and_then(|to| groups[to]);
    let (mut groups, mut count) = partition(&is_kept, |state| &dfa.states[state].accepts);
    loop {
        note(&groups);
        let signature = |state: usize| {
            (groups[state], Vec::from_iter(dfa.states[state].moves.iter().map(|to| target(&groups, to))))
        };
        let (finer, finer_count) = partition(&is_kept, signature);
        if finer_count == count {
            break;
        }
        (groups, count) = (finer, finer_count);
    }
    let mut states: Vec<DfaState> = Vec::new();
    for (number, state) in dfa.states.iter().enumerate() {
        let Some(group) = groups[number] else { continue };
        if group == states.len() {
            let moves = state.moves.iter().map(|to| target(&groups, to)).collect();
            states.push(DfaState { moves, accepts: state.accepts.clone(), members: Vec::new() });
        }
        states[group].members.push(number);
    }
    Dfa {
        alphabet: dfa.alphabet.clone(),
        states,
        starts: dfa.starts.iter().filter_map(|&start| groups[start]).collect(),
    }
}

/// Groups the states that have equal keys, and counts the groups.
fn partition<Key: Eq + std::hash::Hash>(is_kept: &[bool], key: impl Fn(usize) -> Key) -> (Partition, usize) {
    let mut numbers = FxHashMap::default();
    let groups = (0..is_kept.len()).map(|state| {
        let fresh = numbers.len();
        is_kept[state].then(|| *numbers.entry(key(state)).or_insert(fresh))
    });
    (groups.collect(), numbers.len())
}

fn live_states(dfa: &Dfa) -> Vec<bool> {
    let mut sources = vec![Vec::new(); dfa.states.len()];
    for (from, state) in dfa.states.iter().enumerate() {
        state.moves.iter().flatten().for_each(|&to| sources[to].push(from));
    }
    let mut is_live = vec![false; dfa.states.len()];
    let mut waiting = Vec::from_iter((0..dfa.states.len()).filter(|&state| !dfa.states[state].accepts.is_empty()));
    while let Some(state) = waiting.pop() {
        if !std::mem::replace(&mut is_live[state], true) {
            waiting.append(&mut sources[state]);
        }
    }
    is_live
}
