//! From a regular grammar to an NFA.
//!
//! In a right-linear grammar, `A → a b B` is a path from A's state to B's, and `A → a` one to the accepting state. In a
//! left-linear one, `A → B a b` is a path from B's to A's, `A → a` one from the first state, and the start symbol's
//! state accepts.

use lathe_source::Diagnostic;

use super::CharacterSet;
use super::nfa::Nfa;
use crate::context_free::{Grammar, Rule, Symbol};

/// Also gives the nonterminal that each state stands for, if any. A terminal stands for its characters in a row.
pub fn nfa_of(grammar: &Grammar) -> Result<(Nfa, Vec<Option<Symbol>>), Diagnostic> {
    let rules = &grammar.rules[1..];
    let is_inner = |symbol: &Symbol| !grammar.is_terminal(*symbol);
    let not_right = rules.iter().find(|rule| rule.right.iter().rev().skip(1).any(is_inner));
    let not_left = rules.iter().find(|rule| rule.right.iter().skip(1).any(is_inner));
    if let (Some(one), Some(other)) = (not_right, not_left) {
        let error =
            Diagnostic::error(one.span, "the grammar is not regular: this rule has a nonterminal before its end");
        return Err(error.with_note(other.span, "and this one has a nonterminal after its start"));
    }
    let is_right_linear = not_right.is_none();
    let others = grammar.nonterminals().filter(|&it| it != grammar.start() && it != grammar.rules[0].left).map(Some);
    // The state that belongs to no nonterminal is the last, or for a left-linear grammar the first.
    let mut names = Vec::from_iter([Some(grammar.start())].into_iter().chain(others));
    let outside = if is_right_linear { names.len() } else { 0 };
    names.insert(outside, None);
    let mut nfa = Nfa { states: vec![Default::default(); names.len()] };
    let state_of = |symbol| names.iter().position(|&name| name == symbol).unwrap_or(outside);
    for Rule { left, right, .. } in rules {
        let (own, other) = (state_of(Some(*left)), state_of(right.iter().copied().find(is_inner)));
        let (from, to) = if is_right_linear { (own, other) } else { (other, own) };
        let text = Vec::from_iter(right.iter().filter(|it| !is_inner(it)).flat_map(|&it| grammar.name(it).chars()));
        nfa.states[from].empty_moves.extend(text.is_empty().then_some(to));
        text.iter().enumerate().fold(from, |state, (position, &character)| {
            let next = if position + 1 == text.len() { to } else { nfa.add_state() };
            nfa.states[state].moves.push((CharacterSet::single(character.into()), next));
            next
        });
    }
    nfa.states[if is_right_linear { outside } else { state_of(Some(grammar.start())) }].accepts = Some(0);
    names.resize(nfa.states.len(), None);
    Ok((nfa, names))
}
