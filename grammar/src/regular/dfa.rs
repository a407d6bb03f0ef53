//! Deterministic automata, and the subset construction.

use rustc_hash::FxHashMap;

use super::alphabet::Alphabet;
use super::nfa::{Nfa, NfaState};

pub const MOST_STATES: usize = 30_000;
/// Bounds the time and memory, in members of subsets, for states that are few but large.
const MOST_WORK: usize = 200_000_000;

/// There is no dead state: a missing move rejects.
#[derive(Clone)]
pub struct Dfa {
    pub alphabet: Alphabet,
    pub states: Vec<DfaState>,
    /// A scanner has one for each start condition.
    pub starts: Vec<usize>,
}

#[derive(Clone)]
pub struct DfaState {
    /// By class.
    pub moves: Vec<Option<usize>>,
    /// The rules that have matched here, sorted.
    pub accepts: Vec<u32>,
    /// The states or positions that it stands for, in what it was made from.
    pub members: Vec<usize>,
}

/// The construction went past [`MOST_STATES`], or as much work.
#[derive(Debug)]
pub struct TooLarge;

impl Dfa {
    /// Each of `starts` is a set of the NFA's states.
    pub fn of_nfa(nfa: &Nfa, starts: &[Vec<usize>]) -> Result<Dfa, TooLarge> {
        Dfa::of_members(nfa, starts, |_| true)
    }

    /// Leaves out of each set the states that have only ε-moves, which makes fewer sets.
    pub(crate) fn of_important_states(nfa: &Nfa, starts: &[Vec<usize>]) -> Result<Dfa, TooLarge> {
        Dfa::of_members(nfa, starts, |state| !state.moves.is_empty() || state.accepts.is_some())
    }

    fn of_members(nfa: &Nfa, starts: &[Vec<usize>], is_kept: fn(&NfaState) -> bool) -> Result<Dfa, TooLarge> {
        let alphabet = nfa.alphabet();
        let by_class =
            |(set, to): &(_, usize)| Vec::from_iter(alphabet.classes_in(set).into_iter().map(|class| (class, *to)));
        let moves: Vec<Vec<(usize, usize)>> =
            nfa.states.iter().map(|state| state.moves.iter().flat_map(by_class).collect()).collect();
        let mut seen = vec![false; nfa.states.len()];
        let close = |set: &mut Vec<usize>| {
            nfa.close(set, &mut seen);
            set.retain(|&state| is_kept(&nfa.states[state]));
        };
        Dfa::of_subsets(alphabet, starts, &moves, |state| nfa.states[state].accepts, close)
    }

    /// `moves` has each member's classes and targets. `close` completes a set of targets, and sorts it.
    pub(super) fn of_subsets(
        alphabet: Alphabet,
        starts: &[Vec<usize>],
        moves: &[Vec<(usize, usize)>],
        accepts: impl Fn(usize) -> Option<u32>,
        mut close: impl FnMut(&mut Vec<usize>),
    ) -> Result<Dfa, TooLarge> {
        // A set is known both as it comes and closed, so most moves need no closure.
        let (mut numbers, mut work) = (FxHashMap::<Vec<usize>, usize>::default(), 0);
        let mut number_of = |states: &mut Vec<DfaState>, work: &mut usize, targets: &Vec<usize>| {
            *work += targets.len();
            numbers.get(targets).copied().unwrap_or_else(|| {
                let mut members = targets.clone();
                close(&mut members);
                // The capacity counts the members that `close` has visited and dropped, too.
                *work += 12 * members.capacity();
                let number = *numbers.entry(members.clone()).or_insert(states.len());
                if number == states.len() {
                    let mut accepts = Vec::from_iter(members.iter().filter_map(|&member| accepts(member)));
                    accepts.sort_unstable();
                    accepts.dedup();
                    states.push(DfaState { moves: Vec::new(), accepts, members });
                }
                *numbers.entry(targets.clone()).or_insert(number)
            })
        };
        let (mut states, mut targets, mut next) = (Vec::new(), vec![Vec::new(); alphabet.classes.len()], 0);
        let starts = starts.iter().map(|start| number_of(&mut states, &mut work, start)).collect();
        while let Some(state) = states.get(next) {
            targets.iter_mut().for_each(Vec::clear);
            state.members.iter().flat_map(|&member| &moves[member]).for_each(|&(class, to)| targets[class].push(to));
            let row =
                targets.iter().map(|targets| (!targets.is_empty()).then(|| number_of(&mut states, &mut work, targets)));
            let row = row.collect();
            states[next].moves = row;
            (next, work) = (next + 1, work + targets.len());
            if states.len() > MOST_STATES || work > MOST_WORK {
                return Err(TooLarge);
            }
        }
        Ok(Dfa { alphabet, states, starts })
    }

    pub fn next(&self, state: usize, character: u32) -> Option<usize> {
        self.states[state].moves[self.alphabet.class_of(character)?]
    }

    /// The rule and the length of the longest match at the start of `text`; the earliest rule wins a tie.
    pub(crate) fn longest_match(&self, text: impl IntoIterator<Item = u32>) -> Option<(u32, usize)> {
        let later = text
            .into_iter()
            .scan(self.starts[0], |state, character| self.next(*state, character).inspect(|&next| *state = next));
        let states = [self.starts[0]].into_iter().chain(later).enumerate();
        states.filter_map(|(length, state)| Some((*self.states[state].accepts.first()?, length))).last()
    }
}
