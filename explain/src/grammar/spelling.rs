//! A grammar's symbols, strings and rules as textbooks write them, and the lines that they come from.

use lathe_grammar::context_free::Symbol;
use lathe_grammar::context_free::sets::Terminals;

use super::Study;
use crate::report::{Line, line_of};

impl<'a> Study<'a> {
    pub(super) fn name(&self, symbol: Symbol) -> &'a str {
        if symbol == Symbol::END { "$" } else { self.grammar.name(symbol) }
    }

    pub(super) fn names(&self, symbols: impl IntoIterator<Item = Symbol>) -> Vec<String> {
        symbols.into_iter().map(|it| self.name(it).into()).collect()
    }

    /// As textbooks order them: the end marker is last.
    pub(super) fn terminals(&self) -> impl Iterator<Item = Symbol> + use<> {
        self.grammar.terminals().skip(1).chain([Symbol::END])
    }

    /// Without the added start symbol.
    pub(super) fn nonterminals(&self) -> impl Iterator<Item = Symbol> + use<> {
        let added = self.grammar.rules[0].left;
        self.grammar.nonterminals().filter(move |&it| it != added)
    }

    pub(super) fn members(&self, set: &Terminals) -> Vec<String> {
        let others = set.ones().filter(|&it| it > 0).map(|it| Symbol(it as u32));
        self.names(others.chain(set.contains(0).then_some(Symbol::END)))
    }

    pub(super) fn string(&self, symbols: &[Symbol]) -> String {
        or_empty(self.names(symbols.iter().copied()).join(" "))
    }

    pub(super) fn dotted(&self, before: &[Symbol], after: &[Symbol]) -> String {
        [self.names(before.iter().copied()), vec!["•".into()], self.names(after.iter().copied())].concat().join(" ")
    }

    pub(super) fn rule(&self, rule: usize) -> String {
        format!("{} → {}", self.name(self.grammar.rules[rule].left), self.string(&self.grammar.rules[rule].right))
    }

    pub(super) fn line(&self, rule: usize) -> Line {
        line_of(self.sources, self.grammar.rules[rule].span)
    }

    pub(super) fn line_of_symbol(&self, symbol: Symbol) -> Line {
        self.grammar.rules_of(symbol).first().and_then(|&rule| self.line(rule))
    }
}

pub(super) fn or_empty(text: String) -> String {
    if text.is_empty() { "ε".into() } else { text }
}
