//! The LL(1) parser.
//!
//! In panic mode it inserts a terminal that is missing, gives up a nonterminal on a token of its FOLLOW, and skips any
//! other token.

use super::{Edit, Ending, Entry, MOST_STEPS, Move, Recovery, Run};
use crate::context_free::{Symbol, ll};

pub(super) fn parse(run: &mut Run, table: &ll::Table) -> Ending {
    let grammar = run.grammar;
    let [end, root] = [Symbol::END, grammar.start()].map(|symbol| run.tree.add_leaf(symbol, None));
    run.tree.roots.push(root);
    let mut stack = vec![(Symbol::END, end), (grammar.start(), root)];
    // The nonterminals that are expanded and have read nothing yet, each with the height of the stack under it.
    let mut open: Vec<(Symbol, usize)> = Vec::new();
    while run.steps.len() < MOST_STEPS {
        let ((top, node), token) = (stack[stack.len() - 1], run.token());
        let row = &table.rows[top.index()];
        let fits = |terminal: Symbol| terminal == top || row.contains_key(&terminal);
        open.truncate(open.partition_point(|it| it.1 < stack.len()));
        let loops = open.iter().any(|it| it.0 == top);
        // Giving up the start symbol before it has read anything would leave nothing to parse the rest with.
        let synchronises =
            node != root && token.fitting(|it| run.sets.follow[top.index()].contains(it.index())).is_some();
        let action = match token.fitting(fits) {
            _ if loops => Move::Fail,
            Some(_) if top == Symbol::END => Move::Finish,
            Some(_) if grammar.is_terminal(top) => Move::Match(top),
            Some(terminal) => Move::Expand(row[&terminal][0]),
            None if run.recovery != Recovery::Panic => Move::Fail,
            None if top == Symbol::END => Move::Repair(Edit::Skip),
            None if token.terminal == super::Token::UNKNOWN => Move::Repair(Edit::Skip),
            None if grammar.is_terminal(top) => Move::Repair(Edit::Insert(top)),
            None if synchronises || token.is_end() => Move::Repair(Edit::GiveUp(top)),
            None => Move::Repair(Edit::Skip),
        };
        run.record(stack.iter().rev().map(|&(symbol, _)| Entry { symbol, state: None }), action, vec![node]);
        match action {
            Move::Finish => return Ending::Finished,
            Move::Fail if loops => return Ending::Loops { position: run.position },
            Move::Fail => return run.stuck(|&it| fits(it)),
            Move::Expand(rule) => {
                stack.pop();
                open.push((top, stack.len()));
                let children = run.tree.expand(grammar, node, rule);
                stack.extend(grammar.rules[rule].right.iter().copied().zip(children).rev());
            }
            Move::Match(_) | Move::Repair(Edit::Skip) => {
                if action == Move::Match(top) {
                    run.tree.nodes[node].token = Some(run.position);
                    stack.pop();
                }
                run.position += 1;
                open.clear();
            }
            _ => drop(stack.pop()),
        }
    }
    Ending::TooLong
}
