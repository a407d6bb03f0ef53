//! Describes a parser in words, for `y.output`: its conflicts, rules, tokens and states.

use super::conflicts::{Kind, example};
use super::language::{Language, rule_text};
use super::machine::Machine;
use crate::context_free::Grammar;
use crate::context_free::table::{Action, Cell};

/// Finding an input takes a search of the whole automaton, so only this many states get one.
const MOST_EXAMPLES: usize = 200;

pub fn describe(language: &Language, machine: &Machine) -> String {
    let (grammar, rows, mut lines) = (&language.grammar, &machine.table.rows, Vec::new());
    let mut section = |title: &str, body: Vec<String>| {
        if !body.is_empty() {
            lines.push(format!("{title}\n\n{}\n", body.join("\n").trim_end()));
        }
    };
    section("Useless rules", language.useless_rules.iter().map(|rule| format!("    {rule}")).collect());
    section("Conflicts", rows.iter().enumerate().filter_map(|(state, row)| conflict_counts(state, row)).collect());
    let rules = (0..grammar.rules.len()).map(|rule| format!("{rule:5} {}", rule_text(grammar, rule, None)));
    section("Grammar", rules.collect());
    let tokens = language.symbols.iter().filter_map(|it| Some(format!("{:5} {}", it.number?, it.shown())));
    section("Tokens", tokens.collect());
    let mut examples = 0..MOST_EXAMPLES;
    for (state, row) in rows.iter().enumerate() {
        let mut body = describe_state(grammar, machine, state);
        let conflict = row.iter().find(|cell| cell.is_conflict()).filter(|_| examples.next().is_some());
        let input = conflict.and_then(|cell| example(grammar, machine, state, cell));
        body.extend(input.map(|input| format!("    A conflict arises at: {input}")));
        section(&format!("State {state}"), body);
    }
    lines.join("\n")
}

fn conflict_counts(state: usize, row: &[Cell]) -> Option<String> {
    let counts = Kind::BOTH.map(|kind| (row.iter().map(|cell| kind.count(cell)).sum::<usize>(), kind.name()));
    let counts = Vec::from_iter(counts.iter().filter(|it| it.0 > 0).map(|(count, name)| format!("{count} {name}")));
    (!counts.is_empty()).then(|| format!("State {state} conflicts: {}", counts.join(", ")))
}

/// An action that loses a conflict is in brackets.
fn describe_state(grammar: &Grammar, machine: &Machine, state: usize) -> Vec<String> {
    let words = |action: Action| match action {
        Action::Shift(target) => format!("shift, and go to state {target}"),
        Action::Reduce(rule) => format!("reduce using rule {rule} ({})", grammar.name(grammar.rules[rule].left)),
        Action::Accept => "accept".to_owned(),
        Action::Error => "error (nonassociative)".to_owned(),
    };
    let (own, default, mut moves) = (&machine.automaton.states[state], machine.defaults[state], Vec::new());
    for cell in &machine.table.rows[state] {
        if cell.actions[..] != [default] || default == Action::Error {
            let name = grammar.name(cell.terminal);
            moves.push((name, words(cell.actions[0])));
            moves.extend(cell.actions[1..].iter().map(|&loser| (name, format!("[{}]", words(loser)))));
        }
    }
    moves.extend((default != Action::Error).then(|| ("$default", words(default))));
    let gotos = own.transitions.iter().filter(|transition| !grammar.is_terminal(transition.0));
    moves.extend(gotos.map(|&(symbol, target)| (grammar.name(symbol), format!("go to state {target}"))));

    let mut lines =
        Vec::from_iter(own.kernel.iter().map(|item| {
            format!("{:5} {}", item.rule, rule_text(grammar, item.rule as usize, Some(item.dot as usize)))
        }));
    lines.push(String::new());
    let width = moves.iter().map(|(name, _)| name.len()).max().unwrap_or_default().min(40);
    lines.extend(moves.iter().map(|(name, action)| format!("    {name:width$}  {action}")));
    lines.push(String::new());
    let resolutions = &machine.table.resolutions;
    let first = resolutions.partition_point(|resolution| resolution.state < state);
    lines.extend(resolutions[first..].iter().take_while(|it| it.state == state).map(|resolution| {
        let (rule, token) = (resolution.rule, grammar.name(resolution.terminal));
        format!("    Precedence settles rule {rule} against {token}: {}", words(resolution.winner))
    }));
    lines
}
