//! Recovery that corrects the input, and then parses what it has made.
//!
//! Phrase-level repair works where the parser is stuck: of all single insertions, deletions and replacements there, it
//! takes the one that lets the parser go furthest. Least-cost correction finds the fewest edits in the whole input.

use super::{Edit, Ending, Move, Parse, Repair, Step, Token, error_terminal, general};
use crate::context_free::{Grammar, Symbol};

/// How many tokens a repair is judged by.
const LOOKAHEAD: usize = 6;
/// Bounds the trials of repairs, in steps.
const MOST_WORK: usize = 5_000_000;

type Plainly<'a> = &'a dyn Fn(&[Token]) -> Parse;

struct Corrected<'a> {
    grammar: &'a Grammar,
    tokens: Vec<Token>,
    /// Each with its position among the corrected tokens.
    repairs: Vec<(usize, Repair)>,
}

fn edited(grammar: &Grammar, tokens: &mut Vec<Token>, at: usize, edit: Edit) {
    let span = tokens[at].span;
    let made = |terminal: Symbol| Token { terminal, second: None, text: grammar.name(terminal).into(), span };
    match edit {
        Edit::Insert(terminal) => tokens.insert(at, made(terminal)),
        Edit::Replace(terminal) => tokens[at] = made(terminal),
        _ => drop(tokens.remove(at)),
    }
}

impl Corrected<'_> {
    fn edit(&mut self, at: usize, edit: Edit) {
        self.repairs.push((at, Repair { token: self.tokens[at].clone(), edit }));
        edited(self.grammar, &mut self.tokens, at, edit);
    }

    /// Makes the fewest edits, from `first` on, that give a sentence.
    fn make_sentence(&mut self, first: usize) -> Result<(), Ending> {
        let count = self.tokens.len();
        let found = general::search(self.grammar, &self.tokens, first)?;
        found.edits.into_iter().for_each(|(at, edit)| self.edit(at + self.tokens.len() - count, edit));
        Ok(())
    }

    /// Parses the corrected input, and puts each repair into the trace where the parser comes to it.
    fn parse(self, plainly: Plainly) -> Parse {
        let mut parse = plainly(&self.tokens);
        for (position, repair) in self.repairs.iter().rev() {
            if let Some(at) = parse.steps.iter().position(|step| step.position >= *position) {
                let (stack, action) = (parse.steps[at].stack.clone(), Move::Repair(repair.edit));
                parse.steps.insert(at, Step { stack, action, nodes: Vec::new(), ..parse.steps[at] });
            }
        }
        Parse { repairs: self.repairs.into_iter().map(|it| it.1).collect(), ..parse }
    }
}

pub(super) fn globally(grammar: &Grammar, tokens: &[Token], plainly: Plainly) -> Parse {
    let mut input = Corrected { grammar, tokens: tokens.to_vec(), repairs: Vec::new() };
    match input.make_sentence(0) {
        Err(Ending::TooLong) => Parse { ending: Ending::TooLong, ..plainly(tokens) },
        _ => input.parse(plainly),
    }
}

pub(super) fn locally(grammar: &Grammar, tokens: &[Token], plainly: Plainly) -> Parse {
    let (mut input, mut work) = (Corrected { grammar, tokens: tokens.to_vec(), repairs: Vec::new() }, 0);
    let error = error_terminal(grammar);
    while let Ending::Stuck { position, .. } = plainly(&input.tokens).ending {
        let end = input.tokens.len() - 1;
        let window = [&input.tokens[..end.min(position + LOOKAHEAD)], &input.tokens[end..]].concat();
        let terminals = || grammar.terminals().skip(1).filter(|&it| Some(it) != error);
        let others = [Edit::Skip].into_iter().chain(terminals().map(Edit::Replace)).filter(|_| position < end);
        // How many tokens are left unread after an edit.
        let unread = |edit: Edit| {
            let mut trial = window.clone();
            edited(grammar, &mut trial, position, edit);
            let parse = (work < MOST_WORK).then(|| plainly(&trial))?;
            work += parse.steps.len().max(5 * trial.len());
            match parse.ending {
                Ending::Finished if position + LOOKAHEAD >= end => Some((0, edit)),
                Ending::Finished => Some((1, edit)),
                Ending::Stuck { position, .. } => Some((trial.len() - position, edit)),
                _ => None,
            }
        };
        let best = terminals().map(Edit::Insert).chain(others).filter_map(unread).min_by_key(|it| it.0);
        match best.filter(|it| it.0 < window.len() - position) {
            _ if work >= MOST_WORK => return Parse { ending: Ending::TooLong, ..input.parse(plainly) },
            Some((_, edit)) => input.edit(position, edit),
            None if position < end => input.edit(position, Edit::Skip),
            None => {
                // If no ending makes a sentence, the parse shows where it is stuck.
                input.make_sentence(position).ok();
                break;
            }
        }
    }
    input.parse(plainly)
}
