//! Recursive descent with backtracking.
//!
//! Alternatives are tried in order. After a mismatch the parser retreats to the latest expansion that has another,
//! even if that nonterminal had matched. What remains to be matched is a linked list, so a retreat need undo nothing.

use super::tree::Tree;
use super::{Ending, Entry, MOST_STEPS, Move, Run};
use crate::context_free::Symbol;

#[derive(Clone, Copy)]
struct Goal {
    symbol: Symbol,
    next: Option<usize>,
}

/// A move on the way to where the parser is.
struct Choice {
    goal: usize,
    alternative: usize,
    step: usize,
}

pub(super) fn parse(run: &mut Run) -> Ending {
    let grammar = run.grammar;
    let mut goals = vec![Goal { symbol: Symbol::END, next: None }, Goal { symbol: grammar.start(), next: Some(0) }];
    let (mut goal, mut alternative, mut path) = (1, 0, Vec::<Choice>::new());
    let (mut furthest, mut expected) = (0, Vec::new());
    let record = |run: &mut Run, goals: &[Goal], goal: usize, action| {
        let list = std::iter::successors(Some(goals[goal]), |it| Some(goals[it.next?]));
        run.record(list.map(|it| Entry { symbol: it.symbol, state: None }), action, Vec::new());
    };
    let useful = grammar.useful_symbols();
    while run.steps.len() < MOST_STEPS && goals.len() < 50 * MOST_STEPS {
        let Goal { symbol, next } = goals[goal];
        let choice = Choice { goal, alternative, step: run.steps.len() };
        if let Some(&rule) = grammar.rules_of(symbol).get(alternative).filter(|_| useful[symbol.index()]) {
            record(run, &goals, goal, Move::Expand(rule));
            goal = grammar.rules[rule].right.iter().rfold(next.unwrap_or(0), |next, &symbol| {
                goals.push(Goal { symbol, next: Some(next) });
                goals.len() - 1
            });
        } else if run.token().fitting(|it| it == symbol).is_some() {
            record(run, &goals, goal, if next.is_some() { Move::Match(symbol) } else { Move::Finish });
            let Some(next) = next else {
                plant(run, &path);
                return Ending::Finished;
            };
            (goal, run.position) = (next, run.position + 1);
        } else {
            if run.position > furthest {
                (furthest, expected) = (run.position, Vec::new());
            }
            expected.extend((run.position == furthest && !expected.contains(&symbol)).then_some(symbol));
            let is_open = |it: &Choice| it.alternative + 1 < grammar.rules_of(goals[it.goal].symbol).len();
            let Some(open) = path.iter().rposition(is_open) else {
                record(run, &goals, goal, Move::Fail);
                run.position = furthest;
                return run.stuck(|it| expected.contains(it));
            };
            let back = &path[open];
            record(run, &goals, goal, Move::Retreat(grammar.rules_of(goals[back.goal].symbol)[back.alternative]));
            (goal, alternative, run.position) = (back.goal, back.alternative + 1, run.steps[back.step].position);
            path.truncate(open);
            continue;
        }
        path.push(choice);
        alternative = 0;
    }
    Ending::TooLong
}

/// Builds the tree from the moves that were never undone, which are its nodes in preorder.
fn plant(run: &mut Run, path: &[Choice]) {
    let rule = |it: &Choice| if let Move::Expand(rule) = run.steps[it.step].action { Some(rule) } else { None };
    run.tree = Tree::of_leftmost(run.grammar, &Vec::from_iter(path.iter().filter_map(rule)));
    path.iter().zip(run.tree.preorder()).for_each(|(choice, (node, _))| run.steps[choice.step].nodes.push(node));
}
