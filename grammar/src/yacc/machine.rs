//! What the parser does in each state.
//!
//! Precedence can take a shift away, and with it the only way into some states. Those are dropped, and the rest are
//! numbered breadth first in the order of their symbols, as yacc numbers them. Each state's commonest reduction then
//! becomes its default, which also stands for the blank cells. A state with nothing else to do reads no token.

use lathe_source::Diagnostic;

use super::settings::{DefaultReductions, Settings};
use super::symbols::ERROR;
use crate::context_free::lr::{Automaton, MOST_STATES};
use crate::context_free::sets::Sets;
use crate::context_free::table::{Action, Cell, Table};
use crate::context_free::{Grammar, Symbol};

pub struct Machine {
    /// Without the shifts that precedence took away.
    pub automaton: Automaton,
    pub table: Table,
    /// By state: a reduction, acceptance or an error.
    pub defaults: Vec<Action>,
}

impl Machine {
    pub fn new(grammar: &Grammar, settings: &Settings) -> Result<Machine, Diagnostic> {
        let mut automaton = Automaton::new(grammar, &Sets::new(grammar), settings.method()).map_err(|_| {
            let message = format!("the parser is too large: the limit is {MOST_STATES} states, or as much work");
            Diagnostic::error(grammar.rules[0].span, message)
        })?;
        let mut table = Table::new(grammar, &automaton);
        let has_shifts = |transitions: &[(Symbol, usize)]| transitions.iter().any(|it| grammar.is_terminal(it.0));
        let are_consistent =
            Vec::from_iter(automaton.states.iter().map(|it| it.reductions.len() == 1 && !has_shifts(&it.transitions)));
        automaton.states.iter_mut().for_each(|state| state.transitions.sort_unstable());
        let mut order = breadth_first(&automaton);
        for (number, state) in automaton.states.iter_mut().enumerate() {
            let is_taken = |on, to| table.actions(number, on).first() == Some(&Action::Shift(to));
            state.transitions.retain(|&(on, to)| !grammar.is_terminal(on) || is_taken(on, to));
        }
        if !settings.keeps_unreachable_states {
            let mut reached = breadth_first(&automaton);
            reached.sort_unstable();
            order.retain(|state| reached.binary_search(state).is_ok());
        }
        let default = |&state: &usize| match (automaton.states[state].reductions.first(), settings.default_reductions())
        {
            (Some(first), _) if first.rule == 0 => Action::Accept,
            (_, DefaultReductions::Accepting) => Action::Error,
            (Some(only), _) if are_consistent[state] => Action::Reduce(only.rule),
            (_, DefaultReductions::Consistent) => Action::Error,
            _ => commonest_reduction(&table.rows[state]),
        };
        let defaults = order.iter().map(default).collect();
        renumber(&mut automaton, &mut table, &order);
        Ok(Machine { automaton, table, defaults })
    }

    /// The cells of a state that its default does not cover.
    pub fn exceptions(&self, state: usize) -> impl Iterator<Item = (Symbol, Action)> {
        let (default, cells) = (self.defaults[state], self.table.rows[state].iter());
        cells
            .map(|cell| (cell.terminal, cell.actions[0]))
            .filter(move |it| it.1 != default && default != Action::Accept)
    }
}

fn breadth_first(automaton: &Automaton) -> Vec<usize> {
    let (mut order, mut is_found, mut next) = (vec![0], vec![false; automaton.states.len()], 0);
    while let Some(&state) = order.get(next) {
        let targets = automaton.states[state].transitions.iter().map(|transition| transition.1);
        order.extend(targets.filter(|&target| !std::mem::replace(&mut is_found[target], true)));
        next += 1;
    }
    order
}

/// A state that can shift `error` has no default reduction, so that it is still on the stack when recovery starts.
fn commonest_reduction(row: &[Cell]) -> Action {
    let mut counts: Vec<(usize, usize)> = Vec::new();
    for cell in row {
        match cell.actions[0] {
            Action::Shift(_) if cell.terminal.index() == ERROR => return Action::Error,
            Action::Reduce(rule) => match counts.iter_mut().find(|counted| counted.0 == rule) {
                Some((_, count)) => *count += 1,
                None => counts.push((rule, 1)),
            },
            _ => {}
        }
    }
    let commonest = counts.into_iter().max_by_key(|&(rule, count)| (count, std::cmp::Reverse(rule)));
    commonest.map_or(Action::Error, |(rule, _)| Action::Reduce(rule))
}

/// Keeps the states in `order`, under their positions there. None of them leads to any other.
fn renumber(automaton: &mut Automaton, table: &mut Table, order: &[usize]) {
    let mut numbers = vec![usize::MAX; automaton.states.len()];
    order.iter().enumerate().for_each(|(new, &old)| numbers[old] = new);
    automaton.states = order.iter().map(|&old| std::mem::take(&mut automaton.states[old])).collect();
    table.rows = order.iter().map(|&old| std::mem::take(&mut table.rows[old])).collect();
    automaton.states.iter_mut().flat_map(|state| &mut state.transitions).for_each(|way| way.1 = numbers[way.1]);
    table.resolutions.iter_mut().for_each(|resolution| resolution.state = numbers[resolution.state]);
    table.resolutions.retain(|resolution| resolution.state < order.len());
    table.resolutions.sort_by_key(|resolution| resolution.state);
    let chosen = table.rows.iter_mut().flatten().map(|cell| &mut cell.actions[0]);
    for action in chosen.chain(table.resolutions.iter_mut().map(|resolution| &mut resolution.winner)) {
        if let Action::Shift(target) = action {
            *target = numbers[*target];
        }
    }
}
