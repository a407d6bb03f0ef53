//! Counts the conflicts that precedence did not settle, holds them to `%expect`, and shows an input for the first few.

use lathe_source::{Diagnostic, Diagnostics, Severity};

use super::language::rule_text;
use super::machine::Machine;
use super::specification::{Expectation, Specification};
use crate::context_free::Grammar;
use crate::context_free::table::{Action, Cell};

/// How many states of each kind of conflict get a note. The report has the rest.
const MOST_NOTES: usize = 5;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    ShiftReduce,
    ReduceReduce,
}

fn reductions(cell: &Cell) -> impl Iterator<Item = usize> {
    cell.actions.iter().filter_map(|action| if let Action::Reduce(rule) = *action { Some(rule) } else { None })
}

impl Kind {
    pub const BOTH: [Kind; 2] = [Kind::ShiftReduce, Kind::ReduceReduce];

    pub fn name(self) -> &'static str {
        if self == Kind::ShiftReduce { "shift/reduce" } else { "reduce/reduce" }
    }

    /// A shift makes one conflict with any number of reductions, and each reduction after the first makes another.
    pub fn count(self, cell: &Cell) -> usize {
        match self {
            Kind::ShiftReduce => usize::from(matches!(cell.actions[..], [Action::Shift(_), Action::Reduce(_), ..])),
            Kind::ReduceReduce => reductions(cell).count().saturating_sub(1),
        }
    }
}

/// A short input that reaches a state, then a dot and the cell's token.
pub fn example(grammar: &Grammar, machine: &Machine, state: usize, cell: &Cell) -> Option<String> {
    let input = machine.automaton.input_reaching(grammar, state)?;
    let words = input.iter().map(|&symbol| grammar.name(symbol)).chain([".", grammar.name(cell.terminal)]);
    Some(Vec::from_iter(words).join(" "))
}

pub fn check(grammar: &Grammar, machine: &Machine, specification: &Specification, diagnostics: &mut Diagnostics) {
    diagnostics.extend(Kind::BOTH.into_iter().filter_map(|kind| check_kind(grammar, machine, kind, specification)));
    let mut is_reduced = vec![false; grammar.rules.len()];
    let chosen = machine.table.rows.iter().flatten().map(|cell| &cell.actions[0]);
    for action in chosen.chain(&machine.defaults) {
        if let Action::Reduce(rule) = *action {
            is_reduced[rule] = true;
        }
    }
    for rule in (1..grammar.rules.len()).filter(|&rule| !is_reduced[rule]) {
        let message = format!("because of conflicts, the parser never reduces by {}", rule_text(grammar, rule, None));
        diagnostics.push(Diagnostic::warning(grammar.rules[rule].span, message));
    }
}

fn check_kind(grammar: &Grammar, machine: &Machine, kind: Kind, specification: &Specification) -> Option<Diagnostic> {
    let shift_reduce = specification.expected_shift_reduce;
    let expected = match kind {
        Kind::ShiftReduce => shift_reduce,
        Kind::ReduceReduce => {
            specification.expected_reduce_reduce.or(shift_reduce.map(|it| Expectation { count: 0, ..it }))
        }
    };
    let mut cells = Vec::from_iter(machine.table.conflicts().filter(|(_, cell)| kind.count(cell) > 0));
    let count: usize = cells.iter().map(|(_, cell)| kind.count(cell)).sum();
    if count == expected.map_or(0, |expected| expected.count) {
        return None;
    }
    let loser = |cell| reductions(cell).nth(usize::from(kind == Kind::ReduceReduce)).unwrap_or_default();
    let found = format!("{count} {} conflict{}", kind.name(), if count == 1 { "" } else { "s" });
    // bison ignores %expect-rr in an LR parser, so grammars that build with it can have a wrong count there.
    let is_error = shift_reduce.is_some() && (kind == Kind::ShiftReduce || count > 0);
    let severity = if is_error { Severity::Error } else { Severity::Warning };
    let mut diagnostic = match expected {
        Some(Expectation { count, span }) => Diagnostic::new(severity, span, format!("{found}, not {count}")),
        None => Diagnostic::warning(grammar.rules[0].span, found).named(if kind == Kind::ShiftReduce {
            "conflicts-sr"
        } else {
            "conflicts-rr"
        }),
    };
    cells.dedup_by_key(|(state, _)| *state);
    for &(state, cell) in cells.iter().take(MOST_NOTES) {
        let place = example(grammar, machine, state, cell).map_or(format!("state {state}"), |it| format!("`{it}`"));
        let winner = match (kind, reductions(cell).next()) {
            (Kind::ReduceReduce, Some(rule)) => format!("prefers `{}` to", rule_text(grammar, rule, None)),
            _ => "shifts, and does not reduce by".to_owned(),
        };
        let note = format!("at {place} the parser {winner} `{}`", rule_text(grammar, loser(cell), None));
        diagnostic = diagnostic.with_note(grammar.rules[loser(cell)].span, note);
    }
    Some(if cells.len() > MOST_NOTES { diagnostic.with_help("-v writes a report of them all") } else { diagnostic })
}
