//! The LR parser.
//!
//! Panic mode looks for a state on the stack that has a GOTO, and for a token that can follow that nonterminal; it
//! skips as few tokens as it can, and then pops as few states. Error productions work as in yacc: states are popped
//! until `error` can be shifted, and tokens are skipped until one can follow it. A recovery is tried before it is
//! made, so the parser always shifts after one.

use super::{Edit, Ending, Entry, MOST_STEPS, Move, Recovery, Run, Token, error_terminal};
use crate::context_free::Symbol;
use crate::context_free::lr::Automaton;
use crate::context_free::table::{Action, Table};

/// This many reductions in a row, and one for each rule, that bring the stack no lower are taken to be a loop.
const MOST_IDLE_REDUCTIONS: usize = 200;
/// Panic mode looks no deeper into the stack.
const MOST_POPS: usize = 100;

struct Frame {
    state: usize,
    symbol: Symbol,
    node: usize,
}

struct Machine<'a, 'r> {
    run: &'a mut Run<'r>,
    automaton: &'a Automaton,
    table: &'a Table,
    stack: Vec<Frame>,
}

pub(super) fn parse(run: &mut Run, automaton: &Automaton, table: &Table) -> Ending {
    let mut machine = Machine { run, automaton, table, stack: vec![Frame { state: 0, symbol: Symbol::END, node: 0 }] };
    let ending = machine.parse();
    machine.run.tree.roots = machine.stack[1..].iter().map(|frame| frame.node).collect();
    ending
}

impl Machine<'_, '_> {
    fn parse(&mut self) -> Ending {
        loop {
            let (token, height) = (self.run.token(), self.stack.len());
            let viable = token.second.and_then(|_| token.fitting(|it| self.would_shift(height, None, it)));
            match self.read(viable.unwrap_or(token.terminal), Some(self.run.position)) {
                Ok(()) => self.run.position += 1,
                Err(Ending::Stuck { .. }) if self.recover() => {}
                Err(ending) => {
                    let action = if ending == Ending::Finished { Move::Finish } else { Move::Fail };
                    self.record(action, Vec::new());
                    return ending;
                }
            }
        }
    }

    fn record(&mut self, action: Move, nodes: Vec<usize>) {
        self.run.record(
            self.stack.iter().rev().map(|it| Entry { symbol: it.symbol, state: Some(it.state) }),
            action,
            nodes,
        );
    }

    fn top(&self) -> usize {
        self.stack[self.stack.len() - 1].state
    }

    fn goto(&self, state: usize, symbol: Symbol) -> usize {
        let found = self.automaton.states[state].transitions.iter().find(|it| it.0 == symbol);
        found.expect("the state under a handle has a GOTO on its left side").1
    }

    /// Makes the reductions that `terminal` calls for, and shifts it.
    fn read(&mut self, terminal: Symbol, token: Option<usize>) -> Result<(), Ending> {
        let (grammar, mut lowest, mut idle) = (self.run.grammar, self.stack.len(), 0);
        while self.run.steps.len() < MOST_STEPS {
            match self.table.actions(self.top(), terminal).first() {
                Some(&Action::Shift(state)) => {
                    let node = self.run.tree.add_leaf(terminal, token);
                    self.record(token.map_or(Move::Repair(Edit::ErrorRule), |_| Move::Shift(Some(state))), vec![node]);
                    self.stack.push(Frame { state, symbol: terminal, node });
                    return Ok(());
                }
                Some(&Action::Reduce(rule)) => {
                    let (symbol, base) = (grammar.rules[rule].left, self.stack.len() - grammar.rules[rule].right.len());
                    let node =
                        self.run.tree.add_parent(grammar, rule, self.stack[base..].iter().map(|it| it.node).collect());
                    self.record(Move::Reduce(rule), vec![node]);
                    self.stack.truncate(base);
                    self.stack.push(Frame { state: self.goto(self.top(), symbol), symbol, node });
                    (lowest, idle) = if base < lowest { (base, 0) } else { (lowest, idle + 1) };
                    if idle > MOST_IDLE_REDUCTIONS + grammar.rules.len() {
                        return Err(Ending::Loops { position: self.run.position });
                    }
                }
                Some(Action::Accept) => return Err(Ending::Finished),
                Some(Action::Error) | None => {
                    let error = error_terminal(grammar);
                    return Err(self
                        .run
                        .stuck(|&it| Some(it) != error && self.would_shift(self.stack.len(), None, it)));
                }
            }
        }
        Err(Ending::TooLong)
    }

    /// Whether `terminal` would be shifted or accepted, were the stack cut to `height` and `pushed` put on it.
    fn would_shift(&self, mut height: usize, pushed: Option<usize>, terminal: Symbol) -> bool {
        let (mut above, rules) = (Vec::from_iter(pushed), &self.run.grammar.rules);
        let top = |above: &[usize], height: usize| above.last().copied().unwrap_or(self.stack[height - 1].state);
        let mut idle = 0;
        while idle <= MOST_IDLE_REDUCTIONS + rules.len() {
            let rule = match self.table.actions(top(&above, height), terminal).first() {
                Some(&Action::Reduce(rule)) => &rules[rule],
                other => return matches!(other, Some(Action::Shift(_) | Action::Accept)),
            };
            let below = rule.right.len().saturating_sub(above.len());
            above.truncate(above.len() + below - rule.right.len());
            (height, idle) = (height - below, if below > 0 { 0 } else { idle + 1 });
            above.push(self.goto(top(&above, height), rule.left));
        }
        false
    }

    fn can_follow(&self, height: usize, pushed: Option<usize>, token: &Token) -> bool {
        token.fitting(|it| self.would_shift(height, pushed, it)).is_some()
    }

    fn pop_to(&mut self, height: usize) {
        while let Some(&Frame { symbol, .. }) = self.stack[height..].last() {
            self.record(Move::Repair(Edit::Pop(symbol)), Vec::new());
            self.stack.pop();
        }
    }

    fn skip(&mut self) {
        self.record(Move::Repair(Edit::Skip), Vec::new());
        self.run.position += 1;
    }

    fn recover(&mut self) -> bool {
        match self.run.recovery {
            Recovery::Panic => self.panic().is_some(),
            Recovery::Productions => self.use_error_rule().is_some(),
            _ => false,
        }
    }

    fn panic(&mut self) -> Option<()> {
        let (grammar, machine) = (self.run.grammar, &*self);
        let resume = |token: &Token| {
            (1..=machine.stack.len()).rev().take(MOST_POPS).find_map(|height| {
                let mut ways = machine.automaton.states[machine.stack[height - 1].state].transitions.iter();
                let way = ways.rfind(|it| !grammar.is_terminal(it.0) && machine.can_follow(height, Some(it.1), token));
                Some((height, *way?))
            })
        };
        let mut rest = self.run.tokens[self.run.position..].iter().enumerate();
        let (skipped, (height, (symbol, state))) = rest.find_map(|(at, token)| Some((at, resume(token)?)))?;
        self.pop_to(height);
        (0..skipped).for_each(|_| self.skip());
        let node = self.run.tree.add_leaf(symbol, None);
        self.record(Move::Repair(Edit::GiveUp(symbol)), vec![node]);
        self.stack.push(Frame { state, symbol, node });
        Some(())
    }

    fn use_error_rule(&mut self) -> Option<()> {
        let error = error_terminal(self.run.grammar)?;
        self.pop_to((1..=self.stack.len()).rfind(|&height| self.would_shift(height, None, error))?);
        self.read(error, None).ok()?;
        while !self.can_follow(self.stack.len(), None, self.run.token()) {
            (!self.run.token().is_end()).then(|| self.skip())?;
        }
        Some(())
    }
}
