//! The ACTION table of an LR automaton, with conflicts settled by precedence where yacc would settle them.
//!
//! The GOTO table is the automaton's transitions on nonterminals.

use smallvec::{SmallVec, smallvec};

use super::lr::{Automaton, State};
use super::{Associativity, Grammar, Symbol};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Shift(usize),
    Reduce(usize),
    Accept,
    /// From `%nonassoc`: not even a default reduction may be made here.
    Error,
}

pub struct Cell {
    pub terminal: Symbol,
    /// A parser takes the first: a shift before a reduction, and an earlier rule before a later one.
    pub actions: SmallVec<[Action; 1]>,
}

/// A choice between shifting a terminal and reducing by a rule, which precedence has made.
pub struct Resolution {
    pub state: usize,
    pub terminal: Symbol,
    pub rule: usize,
    pub winner: Action,
}

pub struct Table {
    /// For each state, the cells that are not blank, sorted by terminal.
    pub rows: Vec<Vec<Cell>>,
    pub resolutions: Vec<Resolution>,
}

impl Cell {
    pub fn is_conflict(&self) -> bool {
        self.actions.iter().filter(|&&action| action != Action::Error).count() > 1
    }
}

impl Table {
    pub fn new(grammar: &Grammar, automaton: &Automaton) -> Table {
        let mut table = Table { rows: Vec::new(), resolutions: Vec::new() };
        let mut cells = vec![SmallVec::new(); grammar.terminal_count];
        for state in &automaton.states {
            table.fill(grammar, state, &mut cells);
            let filled = grammar.terminals().zip(&mut cells).filter(|(_, actions)| !actions.is_empty());
            table
                .rows
                .push(filled.map(|(terminal, actions)| Cell { terminal, actions: std::mem::take(actions) }).collect());
        }
        table
    }

    fn fill(&mut self, grammar: &Grammar, state: &State, cells: &mut [SmallVec<[Action; 1]>]) {
        for &(symbol, target) in state.transitions.iter().filter(|transition| grammar.is_terminal(transition.0)) {
            cells[symbol.index()] = smallvec![Action::Shift(target)];
        }
        for reduction in &state.reductions {
            let rule = reduction.rule;
            for terminal in reduction.lookahead.ones() {
                let (actions, reduce) =
                    (&mut cells[terminal], if rule == 0 { Action::Accept } else { Action::Reduce(rule) });
                let rivals = (actions.first(), grammar.rules[rule].precedence, grammar.symbols[terminal].precedence);
                let winner = match rivals {
                    (Some(&shift @ Action::Shift(_)), Some(own), Some(other)) => match other.associativity {
                        _ if own.level != other.level => Some(if own.level > other.level { reduce } else { shift }),
                        Associativity::Left => Some(reduce),
                        Associativity::Right => Some(shift),
                        Associativity::Neither => Some(Action::Error),
                        Associativity::Unspecified => None,
                    },
                    _ => None,
                };
                match winner {
                    None => actions.push(reduce),
                    Some(Action::Reduce(_)) => {
                        actions.remove(0);
                        actions.push(reduce);
                    }
                    Some(other) => actions[0] = other,
                }
                let (state, terminal) = (self.rows.len(), Symbol(terminal as u32));
                self.resolutions.extend(winner.map(|winner| Resolution { state, terminal, rule, winner }));
            }
        }
    }

    pub fn actions(&self, state: usize, terminal: Symbol) -> &[Action] {
        let row = &self.rows[state];
        row.binary_search_by_key(&terminal, |cell| cell.terminal).map_or(&[], |at| &row[at].actions)
    }

    /// Each with its state.
    pub fn conflicts(&self) -> impl Iterator<Item = (usize, &Cell)> {
        self.rows
            .iter()
            .enumerate()
            .flat_map(|(state, row)| row.iter().filter(|cell| cell.is_conflict()).map(move |cell| (state, cell)))
    }
}
