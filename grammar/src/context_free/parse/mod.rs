//! Parsers that keep a record of every move.
//!
//! Each takes tokens that end with the end marker, and gives a [`Parse`]. Panic mode and error productions are part of
//! a parser. The other two kinds of recovery, in `repair`, correct the input, and so work with any.

mod backtrack;
mod general;
mod operator;
mod predictive;
mod repair;
mod shift_reduce;
pub mod tree;

use lathe_source::Span;

use super::sets::Sets;
use super::{Grammar, Symbol, ll, lr, precedence, table};
use tree::Tree;

const MOST_STEPS: usize = 200_000;
/// Only the top of the stack is recorded, or a trace would take quadratic room.
const DEEPEST_RECORD: usize = 40;

#[derive(Clone, Debug)]
pub struct Token {
    /// [`Token::UNKNOWN`] if the grammar has none for it.
    pub terminal: Symbol,
    /// What else it can be, as `-` can be an `addop` or a sign.
    pub second: Option<Symbol>,
    pub text: String,
    pub span: Span,
}

impl Token {
    pub const UNKNOWN: Symbol = Symbol(u32::MAX);

    /// The first of its terminals that `fits`.
    fn fitting(&self, mut fits: impl FnMut(Symbol) -> bool) -> Option<Symbol> {
        [self.terminal].into_iter().chain(self.second).find(|&terminal| fits(terminal))
    }

    fn is_end(&self) -> bool {
        self.terminal == Symbol::END
    }
}

pub enum Parser {
    Predictive(ll::Table),
    ShiftReduce(lr::Automaton, table::Table),
    Operator(precedence::Table),
    /// The grammar must not be left-recursive.
    Backtracking,
    /// For any grammar. It has no trace.
    General,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    None,
    Panic,
    Phrase,
    Productions,
    LeastCost,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edit {
    Insert(Symbol),
    Skip,
    Replace(Symbol),
    /// Goes on as if this nonterminal had been read.
    GiveUp(Symbol),
    /// Takes this symbol off the stack.
    Pop(Symbol),
    /// Shifts `error`.
    ErrorRule,
}

pub struct Repair {
    /// The token that was next.
    pub token: Token,
    pub edit: Edit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Move {
    Expand(usize),
    Match(Symbol),
    /// To a state, if the parser has states.
    Shift(Option<usize>),
    Reduce(usize),
    /// Gives up this rule for the next alternative.
    Retreat(usize),
    Repair(Edit),
    Finish,
    Fail,
}

#[derive(Clone, Copy)]
pub struct Entry {
    pub symbol: Symbol,
    pub state: Option<usize>,
}

/// The stack and the position are as they were before the move.
pub struct Step {
    /// The top is last.
    pub stack: Vec<Entry>,
    pub is_stack_cut: bool,
    pub position: usize,
    pub action: Move,
    /// The nodes of the tree that the move is about.
    pub nodes: Vec<usize>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// The parser came to the end, though perhaps only with repairs.
    Finished,
    Stuck {
        position: usize,
        expected: Vec<Symbol>,
    },
    /// The first choice in a conflict leads round in a circle.
    Loops {
        position: usize,
    },
    /// The parser, or the search for a correction, met its limit.
    TooLong,
}

pub struct Parse {
    /// As they were parsed, which is after any correction.
    pub tokens: Vec<Token>,
    pub steps: Vec<Step>,
    pub tree: Tree,
    pub repairs: Vec<Repair>,
    pub ending: Ending,
}

impl Parse {
    pub fn is_accepted(&self) -> bool {
        self.ending == Ending::Finished && self.repairs.is_empty()
    }
}

/// A parse under way.
struct Run<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    recovery: Recovery,
    tokens: &'a [Token],
    position: usize,
    steps: Vec<Step>,
    tree: Tree,
    repairs: Vec<Repair>,
}

impl<'a> Run<'a> {
    fn token(&self) -> &'a Token {
        &self.tokens[self.position]
    }

    /// `stack` starts at the top.
    fn record(&mut self, mut stack: impl Iterator<Item = Entry>, action: Move, nodes: Vec<usize>) {
        let mut top = Vec::from_iter(stack.by_ref().take(DEEPEST_RECORD));
        top.reverse();
        self.steps.push(Step {
            stack: top,
            is_stack_cut: stack.next().is_some(),
            position: self.position,
            action,
            nodes,
        });
        if let Move::Repair(edit) = action {
            self.repairs.push(Repair { token: self.token().clone(), edit });
        }
    }

    fn stuck(&self, fits: impl FnMut(&Symbol) -> bool) -> Ending {
        Ending::Stuck { position: self.position, expected: self.grammar.terminals().filter(fits).collect() }
    }
}

impl Parser {
    pub fn can_recover(&self, recovery: Recovery) -> bool {
        match recovery {
            Recovery::Panic => matches!(self, Parser::Predictive(_) | Parser::ShiftReduce(..)),
            Recovery::Productions => matches!(self, Parser::ShiftReduce(..)),
            _ => true,
        }
    }

    pub fn is_bottom_up(&self) -> bool {
        matches!(self, Parser::ShiftReduce(..) | Parser::Operator(_))
    }

    pub fn parse(&self, grammar: &Grammar, sets: &Sets, tokens: &[Token], recovery: Recovery) -> Parse {
        let plainly = |tokens: &[Token]| self.parse(grammar, sets, tokens, Recovery::None);
        match recovery {
            Recovery::Phrase => return repair::locally(grammar, tokens, &plainly),
            Recovery::LeastCost => return repair::globally(grammar, tokens, &plainly),
            _ => {}
        }
        let (steps, tree, repairs) = Default::default();
        let mut run = Run { grammar, sets, recovery, tokens, position: 0, steps, tree, repairs };
        let ending = match self {
            Parser::Predictive(table) => predictive::parse(&mut run, table),
            Parser::ShiftReduce(automaton, table) => shift_reduce::parse(&mut run, automaton, table),
            Parser::Operator(table) => operator::parse(&mut run, table),
            Parser::Backtracking => backtrack::parse(&mut run),
            Parser::General => match general::search(grammar, tokens, usize::MAX) {
                Ok(found) => {
                    run.tree = Tree::of_leftmost(grammar, &found.rules);
                    Ending::Finished
                }
                Err(ending) => ending,
            },
        };
        Parse { tokens: tokens.to_vec(), steps: run.steps, tree: run.tree, repairs: run.repairs, ending }
    }
}

/// The terminal that error productions use.
pub fn error_terminal(grammar: &Grammar) -> Option<Symbol> {
    let is_used = |it: &Symbol| grammar.rules.iter().any(|rule| rule.right.contains(it));
    grammar.terminals().find(|&it| grammar.name(it) == "error").filter(is_used)
}
