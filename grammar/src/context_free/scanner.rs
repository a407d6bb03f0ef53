//! Turns an input into a grammar's tokens: by the terminals' own names, or by lexical rules.
//!
//! Lexical rules become one DFA. The longest match wins; then keywords and punctuation, and then the earliest rule. A
//! terminal that no rule is named for stands for its own text.

use lathe_source::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use super::lexical_rules::{self, Kind, LexicalRule};
use super::parse::Token;
use super::text::{Text, is_blank, is_in_name};
use super::{Grammar, Symbol};
use crate::regular::dfa::{Dfa, MOST_STATES};
use crate::regular::nfa::Nfa;

const MOST_TOKENS: usize = 20_000;
/// What rules of these names match is dropped, unless the grammar has such a terminal.
const SKIPPED: [&str; 9] = ["skip", "ignore", "_", "ws", "whitespace", "space", "blank", "newline", "comment"];
const NUMBER_NAMES: [&str; 6] = ["num", "number", "digit", "integer", "const", "constant"];

type Read<T> = Result<T, Diagnostic>;

/// By name. A yacc grammar's `'+'` is also `+`.
fn terminals(grammar: &Grammar) -> FxHashMap<&str, Symbol> {
    let named = || grammar.terminals().skip(1).map(|it| (grammar.name(it), it));
    let bare = named().filter_map(|(name, it)| Some((name.strip_prefix(['\'', '"'])?.strip_suffix(['\'', '"'])?, it)));
    bare.chain(named()).filter(|it| !it.0.is_empty()).collect()
}

/// Adds the end marker, just after the last token.
fn ended(mut tokens: Vec<Token>, start: Span) -> Read<Vec<Token>> {
    if let Some(token) = tokens.get(MOST_TOKENS) {
        return Err(Diagnostic::error(token.span, format!("an input is limited to {MOST_TOKENS} tokens")));
    }
    let span = tokens.last().map_or(start, |last| last.span.offset(last.text.len()));
    tokens.push(Token { terminal: Symbol::END, second: None, text: "$".into(), span });
    Ok(tokens)
}

/// Reads the names of terminals, with or without spaces between them. A number stands for a terminal such as `num`,
/// and with `reads_names`, any other name stands for `id`.
pub fn split(grammar: &Grammar, text: &str, span: Span, reads_names: bool) -> Read<Vec<Token>> {
    let (terminals, mut input, mut tokens) = (terminals(grammar), Text { rest: text, span }, Vec::new());
    let any_of = |names: &[&str]| grammar.terminals().find(|&it| names.contains(&&*grammar.name(it).to_lowercase()));
    let (number, name) = (any_of(&NUMBER_NAMES), any_of(&["id", "ident", "identifier"]).filter(|_| reads_names));
    let longest = terminals.keys().map(|it| it.len()).max().unwrap_or(0);
    while let Some(first) =
        input.rest.trim_start_matches(is_blank).chars().next().filter(|_| tokens.len() <= MOST_TOKENS)
    {
        input.skip_blanks();
        let rest = input.rest;
        let run = |test: fn(char) -> bool| rest.find(|it| !test(it)).unwrap_or(rest.len());
        let known = (1..=longest).rev().find_map(|length| Some((length, *terminals.get(rest.get(..length)?)?)));
        let free = match first {
            '0'..='9' => number.map(|it| (run(|it| it.is_ascii_digit() || it == '.'), it)),
            _ => name.filter(|_| first.is_alphabetic()).map(|it| (run(is_in_name), it)),
        };
        let unknown = || (run(is_in_name).max(first.len_utf8()), Token::UNKNOWN);
        let (length, terminal) = free.into_iter().chain(known).max_by_key(|it| it.0).unwrap_or_else(unknown);
        tokens.push(Token { terminal, second: None, span: input.span, text: input.take(length).into() });
    }
    let is_marker = |it: &Token, text: &str| it.terminal == Token::UNKNOWN && it.text == text;
    tokens.pop_if(|last| is_marker(last, "$"));
    tokens.retain(|it| !is_marker(it, "ε"));
    ended(tokens, span)
}

pub struct Scanner<'a> {
    terminals: FxHashMap<&'a str, Symbol>,
    /// For each rule, its name and the terminal of that name.
    rules: Vec<(String, Option<Symbol>)>,
    dfa: Dfa,
}

impl<'a> Scanner<'a> {
    pub fn new(grammar: &'a Grammar, text: &str, span: Span) -> Read<Scanner<'a>> {
        let (mut rules, terminals) = (lexical_rules::read(Text { rest: text, span })?, terminals(grammar));
        let terminal_of = |name: &str| {
            let in_any_case = || grammar.terminals().find(|&it| grammar.name(it).eq_ignore_ascii_case(name));
            terminals.get(name).copied().or_else(in_any_case).filter(|&it| it != Symbol::END)
        };
        rules.retain(|it| it.kind != Kind::Definition || terminal_of(&it.name).is_some() || is_skipped(&it.name));
        rules.sort_by_key(|it| it.kind != Kind::Listed);
        let named: FxHashSet<Symbol> = rules.iter().filter_map(|it| terminal_of(&it.name)).collect();
        let mut unnamed =
            Vec::from_iter(terminals.iter().filter(|it| !named.contains(it.1)).map(|(&name, &it)| (name, it)));
        unnamed.retain(|it| it.0 != "error");
        unnamed.sort_unstable();
        rules.extend(unnamed.iter().map(|it| LexicalRule::listed(it.0.into())));
        let mut nfa = Nfa::default();
        let start = nfa.add_state();
        for (number, rule) in (0..).zip(&rules) {
            let branch = nfa.add_branch(start);
            let end = nfa.add_pattern(&rule.pattern, branch);
            nfa.states[end].accepts = Some(number);
        }
        let too_large =
            |_| Diagnostic::error(span, format!("these rules need more than {MOST_STATES} states, or as much work"));
        let dfa = Dfa::of_nfa(&nfa, &[vec![start]]).map_err(too_large)?;
        let rules = rules.into_iter().map(|it| (it.name.clone(), terminal_of(&it.name))).collect();
        Ok(Scanner { terminals: unnamed.into_iter().collect(), rules, dfa })
    }

    /// A character that starts no token is one of [`Token::UNKNOWN`], and the scan goes on after it.
    pub fn scan(&self, text: &str, span: Span) -> Read<Vec<Token>> {
        let (mut input, mut tokens) = (Text { rest: text, span }, Vec::new());
        while let Some(first) = input.rest.chars().next().filter(|_| tokens.len() <= MOST_TOKENS) {
            let found = self.dfa.longest_match(input.rest.chars().map(u32::from)).filter(|it| it.1 > 0);
            let length = input.rest.chars().take(found.map_or(1, |it| it.1)).map(char::len_utf8).sum();
            let (span, text) = (input.span, input.take(length));
            let (by_name, by_text) = match found.map(|it| &self.rules[it.0 as usize]) {
                None if is_blank(first) => continue,
                Some((name, None)) if is_skipped(name) => continue,
                rule => (rule.and_then(|it| it.1), self.terminals.get(text).copied()),
            };
            // A word that the grammar spells out is reserved.
            let by_name = by_name.filter(|_| by_text.is_none() || !first.is_alphabetic());
            let terminal = by_name.or(by_text).unwrap_or(Token::UNKNOWN);
            tokens.push(Token { terminal, second: by_text.filter(|&it| it != terminal), text: text.into(), span });
        }
        ended(tokens, span)
    }
}

fn is_skipped(name: &str) -> bool {
    SKIPPED.iter().any(|it| it.eq_ignore_ascii_case(name))
}
