//! One DFA for all the rules, numbered as the scanner's tables have it.
//!
//! State 0 is dead, and the states that have no move come last. Class 0 is the null byte at the end of the buffer, on
//! which nothing moves. Rules count from 1, and the last is the default rule, which matches any one byte.

use lathe_source::{Diagnostic, Diagnostics};

use super::expression::Expression;
use super::specification::Specification;
use super::{Options, Read};
use crate::regular::dfa::{Dfa, MOST_STATES};
use crate::regular::nfa::Nfa;
use crate::regular::{CharacterSet, Pattern};

/// How a match of `head/tail` is cut back to its head.
#[derive(Clone, Copy)]
pub enum Cut {
    HeadLength(usize),
    TailLength(usize),
    /// The first states of automata for the head, and for the tail backwards.
    Search {
        head: usize,
        tail: usize,
    },
}

pub struct Automaton {
    /// The bytes of each class.
    pub classes: Vec<CharacterSet>,
    /// For each state, the next one by class.
    pub rows: Vec<Vec<u32>>,
    /// For each state, the rules that have matched.
    pub accepts: Vec<Vec<u32>>,
    /// For each condition, the first state within a line and at the start of one.
    pub starts: Vec<[usize; 2]>,
    /// For each rule of the specification.
    pub cuts: Vec<Option<Cut>>,
    pub first_dead_end: usize,
    pub nfa_states: usize,
}

impl Automaton {
    pub fn new(specification: &Specification) -> Read<Automaton> {
        Automaton::of_rules(specification, specification.rules.len()).ok_or_else(|| too_large(specification))
    }

    /// Of the first `count` rules.
    fn of_rules(specification: &Specification, count: usize) -> Option<Automaton> {
        let mut nfa = Nfa::default();
        let mut add = |patterns: &[&Pattern], rule: usize| {
            let start = nfa.add_state();
            let end = patterns.iter().fold(start, |at, pattern| nfa.add_pattern(pattern, at));
            nfa.states[end].accepts = Some(rule as u32);
            start
        };
        let default = add(&[&Pattern::Set(CharacterSet::new([(0, 0xff)]))], count + 1);
        let (mut starts, mut cuts) = (vec![vec![default]; 2 * specification.conditions.len()], Vec::new());
        for (index, rule) in specification.rules[..count].iter().enumerate() {
            let Expression { begins_line, head, tail } = &rule.expression;
            let start = add(&Vec::from_iter([head].into_iter().chain(tail)), index + 1);
            for &condition in &rule.conditions {
                starts[2 * condition + usize::from(*begins_line)..2 * condition + 2]
                    .iter_mut()
                    .for_each(|members| members.push(start));
            }
            cuts.push(tail.as_ref().map(|tail| match (fixed_length(head), fixed_length(tail)) {
                (_, Some(length)) => Cut::TailLength(length),
                (Some(length), _) => Cut::HeadLength(length),
                _ => {
                    starts.extend([head, &reversed(tail)].map(|part| vec![add(&[part], index + 1)]));
                    Cut::Search { head: starts.len() - 2, tail: starts.len() - 1 }
                }
            }));
        }
        let dfa = Dfa::of_important_states(&nfa, &starts).ok()?;
        Some(Automaton::renumbered(dfa, specification.conditions.len(), cuts, nfa.states.len()))
    }

    fn renumbered(dfa: Dfa, conditions: usize, mut cuts: Vec<Option<Cut>>, nfa_states: usize) -> Automaton {
        let (mut order, dead_ends): (Vec<usize>, Vec<usize>) =
            (0..dfa.states.len()).partition(|&state| dfa.states[state].moves.iter().any(Option::is_some));
        let first_dead_end = order.len() + 1;
        order.extend(dead_ends);
        let mut numbers = vec![0; order.len()];
        order.iter().enumerate().for_each(|(at, &state)| numbers[state] = at + 1);
        let (mut rows, mut accepts) = (vec![vec![0; dfa.alphabet.classes.len() + 1]], vec![Vec::new()]);
        for state in order.iter().map(|&state| &dfa.states[state]) {
            let moves = state.moves.iter().map(|to| to.map_or(0, |to| numbers[to] as u32));
            rows.push([0].into_iter().chain(moves).collect());
            accepts.push(state.accepts.clone());
        }
        let start = |index: usize| numbers[dfa.starts[index]];
        for cut in cuts.iter_mut().flatten() {
            if let Cut::Search { head, tail } = *cut {
                *cut = Cut::Search { head: start(head), tail: start(tail) };
            }
        }
        let starts = (0..conditions).map(|condition| [start(2 * condition), start(2 * condition + 1)]).collect();
        let classes = [CharacterSet::default()].into_iter().chain(dfa.alphabet.classes).collect();
        Automaton { classes, rows, accepts, starts, cuts, first_dead_end, nfa_states }
    }

    pub fn class_of(&self, byte: u32) -> usize {
        self.classes.iter().position(|class| class.contains(byte)).unwrap_or(0)
    }

    /// The states that the scanner can be in after a byte or more of a token.
    fn reached(&self) -> Vec<usize> {
        let (mut is_reached, mut waiting) = (vec![false; self.rows.len()], self.starts.concat());
        while let Some(state) = waiting.pop() {
            let targets = self.rows[state].iter().map(|&to| to as usize);
            waiting.extend(targets.filter(|&to| !std::mem::replace(&mut is_reached[to], true)));
        }
        (1..self.rows.len()).filter(|&state| is_reached[state]).collect()
    }

    /// Those from which the scanner may have to go back to a shorter match.
    pub fn backing_states(&self) -> Vec<usize> {
        self.reached().into_iter().filter(|&state| self.accepts[state].is_empty()).collect()
    }

    pub fn warnings(&self, specification: &Specification, options: &Options) -> Diagnostics {
        let rules = &specification.rules;
        let span = |rule: usize| specification.start.offset(rules[rule - 1].written.start);
        let (mut can_win, mut beaten_by) = (vec![false; rules.len() + 2], vec![None; rules.len() + 2]);
        for accepts in self.reached().into_iter().map(|state| &self.accepts[state]) {
            for &rule in accepts {
                can_win[rule as usize] |= rule == accepts[0] || specification.uses_reject;
                beaten_by[rule as usize].get_or_insert(accepts[0] as usize);
            }
        }
        let mut warnings = Vec::from_iter((1..=rules.len()).filter(|&rule| !can_win[rule]).map(|rule| {
            let warning = Diagnostic::warning(span(rule), "this rule can never match");
            match beaten_by[rule] {
                Some(winner) => warning.with_note(span(winner), "earlier rules, such as this, match all that it does"),
                None => warning.with_help("it matches no text of a byte or more"),
            }
        }));
        if can_win[rules.len() + 1] && !options.has("default") && !specification.uses_reject {
            let place = if rules.is_empty() { specification.start } else { span(rules.len()) };
            warnings.push(Diagnostic::warning(place, "there is no default rule, but some input matches no other"));
        }
        warnings
    }
}

/// Points at the rule that takes the automaton past the limit, or near it if the search would take long.
fn too_large(specification: &Specification) -> Diagnostic {
    const MOST_FAILURES: usize = 2;
    let (mut fitting, mut failing, mut failures) = (0, specification.rules.len(), 0);
    while fitting + 1 < failing && failures < MOST_FAILURES {
        let middle = (fitting + failing) / 2;
        match Automaton::of_rules(specification, middle) {
            Some(_) => fitting = middle,
            None => (failing, failures) = (middle, failures + 1),
        }
    }
    let place = specification.rules[..failing].last().map_or(0, |rule| rule.written.start);
    let message = format!("the rules up to this one need more than {MOST_STATES} states, or as much work");
    Diagnostic::error(specification.start.offset(place), message)
        .with_help("a counted repetition after a loop, as in .*a.{20}, doubles the states at each step")
}

fn fixed_length(pattern: &Pattern) -> Option<usize> {
    match pattern {
        Pattern::Set(_) => Some(1),
        Pattern::Sequence(parts) => parts.iter().map(fixed_length).sum(),
        Pattern::Choice(parts) => {
            parts.iter().map(fixed_length).reduce(|one, other| one.filter(|_| one == other)).flatten()
        }
        _ => None,
    }
}

fn reversed(pattern: &Pattern) -> Pattern {
    match pattern {
        Pattern::Set(_) => pattern.clone(),
        Pattern::Sequence(parts) => Pattern::Sequence(parts.iter().rev().map(reversed).collect()),
        Pattern::Choice(parts) => Pattern::Choice(parts.iter().map(reversed).collect()),
        Pattern::Star(part) => Pattern::Star(Box::new(reversed(part))),
        Pattern::Plus(part) => Pattern::Plus(Box::new(reversed(part))),
        Pattern::Optional(part) => Pattern::Optional(Box::new(reversed(part))),
    }
}
