//! Nondeterministic automata, and Thompson's construction.
//!
//! Each part of a pattern becomes a fragment with one way in and one way out. A sequence's fragments share the states
//! where they meet, so `(a|b)*abb` has the textbook's states 0 to 10.

use super::alphabet::Alphabet;
use super::{CharacterSet, Pattern};

#[derive(Clone, Default)]
pub struct NfaState {
    pub moves: Vec<(CharacterSet, usize)>,
    pub empty_moves: Vec<usize>,
    /// The number of the rule that has matched here.
    pub accepts: Option<u32>,
}

#[derive(Clone, Default)]
pub struct Nfa {
    pub states: Vec<NfaState>,
}

impl Nfa {
    /// Starts at state 0, and accepts as rule 0. `note` sees each part when it is finished, with its two ends.
    pub fn of_pattern<'p>(pattern: &'p Pattern, note: &mut dyn FnMut(&'p Pattern, usize, usize)) -> Nfa {
        let mut nfa = Nfa::default();
        let start = nfa.add_state();
        let end = nfa.add_fragment(pattern, start, note);
        nfa.states[end].accepts = Some(0);
        nfa
    }

    pub(crate) fn add_state(&mut self) -> usize {
        self.states.push(NfaState::default());
        self.states.len() - 1
    }

    /// A new state that `from` leads to on ε.
    pub(crate) fn add_branch(&mut self, from: usize) -> usize {
        let to = self.add_state();
        self.states[from].empty_moves.push(to);
        to
    }

    /// Adds the states that match `pattern` from `start`, and gives the last. No move leads back to `start`.
    pub(crate) fn add_pattern(&mut self, pattern: &Pattern, start: usize) -> usize {
        self.add_fragment(pattern, start, &mut |_, _, _| {})
    }

    fn add_fragment<'p>(
        &mut self,
        pattern: &'p Pattern,
        start: usize,
        note: &mut dyn FnMut(&'p Pattern, usize, usize),
    ) -> usize {
        let end = match pattern {
            Pattern::Set(set) => {
                let end = self.add_state();
                self.states[start].moves.push((set.clone(), end));
                end
            }
            Pattern::Sequence(parts) if parts.is_empty() => self.add_branch(start),
            Pattern::Sequence(parts) => parts.iter().fold(start, |at, part| self.add_fragment(part, at, note)),
            _ => {
                let mut inner_ends = Vec::new();
                for part in pattern.parts() {
                    let inner_start = self.add_branch(start);
                    let inner_end = self.add_fragment(part, inner_start, note);
                    let repeats = matches!(pattern, Pattern::Star(_) | Pattern::Plus(_));
                    self.states[inner_end].empty_moves.extend(repeats.then_some(inner_start));
                    inner_ends.push(inner_end);
                }
                inner_ends.extend(matches!(pattern, Pattern::Star(_) | Pattern::Optional(_)).then_some(start));
                let end = self.add_state();
                inner_ends.into_iter().for_each(|from| self.states[from].empty_moves.push(end));
                end
            }
        };
        note(pattern, start, end);
        end
    }

    pub(super) fn alphabet(&self) -> Alphabet {
        Alphabet::new(self.states.iter().flat_map(|state| &state.moves).map(|(set, _)| set))
    }

    /// Adds to `states` those that they reach on ε, and sorts them. `seen` is all false, before and after.
    pub fn close(&self, states: &mut Vec<usize>, seen: &mut [bool]) {
        states.retain(|&state| !std::mem::replace(&mut seen[state], true));
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            states.extend(self.states[state].empty_moves.iter().filter(|&&to| !std::mem::replace(&mut seen[to], true)));
            next += 1;
        }
        states.iter().for_each(|&state| seen[state] = false);
        states.sort_unstable();
    }
}
