//! The operator-precedence parser.
//!
//! The relations find each handle, but not its nonterminal. So a reduced phrase keeps a tree for every nonterminal that
//! derives it, and a handle must match a rule with those. The parser then accepts only sentences of the grammar.

use super::{Ending, Entry, MOST_STEPS, Move, Run};
use crate::context_free::Symbol;
use crate::context_free::precedence::{Relation, Table};

/// A terminal or a phrase on the stack: the symbols that it can be, each with its node.
type Readings = Vec<(Symbol, usize)>;

pub(super) fn parse(run: &mut Run, table: &Table) -> Ending {
    let (grammar, mut stack) = (run.grammar, vec![vec![(Symbol::END, 0)]]);
    let terminal_under = |stack: &[Readings]| stack.iter().rposition(|it| grammar.is_terminal(it[0].0)).unwrap_or(0);
    let record = |run: &mut Run, stack: &[Readings], action, nodes| {
        run.record(stack.iter().rev().map(|it| Entry { symbol: it[0].0, state: None }), action, nodes);
    };
    let ending = loop {
        let (token, mut at) = (run.token(), terminal_under(&stack));
        let top = stack[at][0].0;
        let whole = stack.get(1).and_then(|it| it.iter().find(|it| it.0 == grammar.start()));
        if let Some(&(_, root)) = whole.filter(|_| at == 0 && token.is_end()) {
            record(run, &stack, Move::Finish, vec![root]);
            run.tree.roots.push(root);
            return Ending::Finished;
        }
        let Some(next) = token.fitting(|it| table.relation(top, it).is_some()) else {
            break run.stuck(|&it| table.relation(top, it).is_some());
        };
        if table.relation(top, next) != Some(Relation::Takes) {
            let node = run.tree.add_leaf(next, Some(run.position));
            record(run, &stack, Move::Shift(None), vec![node]);
            stack.push(vec![(next, node)]);
            run.position += 1;
            continue;
        }
        loop {
            let above = at;
            at = terminal_under(&stack[..above]);
            if table.relation(stack[at][0].0, stack[above][0].0) != Some(Relation::Equals) {
                break;
            }
        }
        let readings = reduce(run, &stack[at + 1..]);
        let Some(rule) = readings.first().and_then(|it| run.tree.nodes[it.1].rule) else { break run.stuck(|_| false) };
        record(run, &stack, Move::Reduce(rule), readings.iter().map(|it| it.1).collect());
        stack.splice(at + 1.., [readings]);
        if run.tree.nodes.len() > 10 * MOST_STEPS {
            break Ending::TooLong;
        }
    };
    record(run, &stack, Move::Fail, Vec::new());
    run.tree.roots = stack[1..].iter().map(|it| it[0].1).collect();
    ending
}

/// The nonterminals that derive a handle: by a rule that matches it, and then by unit rules.
fn reduce(run: &mut Run, handle: &[Readings]) -> Readings {
    let (grammar, mut found) = (run.grammar, Readings::new());
    let (mut parts, mut next) = (handle.to_vec(), 0);
    loop {
        for (number, rule) in grammar.rules.iter().enumerate().skip(1).filter(|it| it.1.right.len() == parts.len()) {
            let child = |(part, symbol): (&Readings, &Symbol)| Some(part.iter().find(|it| it.0 == *symbol)?.1);
            let children = Option::from_iter(parts.iter().zip(&rule.right).map(child));
            if let Some(children) = children.filter(|_| found.iter().all(|it| it.0 != rule.left)) {
                found.push((rule.left, run.tree.add_parent(grammar, number, children)));
            }
        }
        let Some(&reading) = found.get(next) else { return found };
        (parts, next) = (vec![vec![reading]], next + 1);
    }
}
