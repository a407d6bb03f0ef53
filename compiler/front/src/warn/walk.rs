//! Ways through the tree that several warnings share.

use crate::globals::GlobalId;
use crate::index::List;
use crate::tree::{ExpressionId, ExpressionKind, Statement, StatementKind, Tree};

/// Every statement of a function, however deep, in no particular order.
pub(super) fn all_statements(tree: &Tree, body: List<Statement>) -> Vec<Statement> {
    let mut statements = tree.statements[body].to_vec();
    for expression in tree.expressions.values() {
        if let ExpressionKind::Statements { body, .. } = expression.kind {
            statements.extend(&tree.statements[body]);
        }
    }
    let mut next = 0;
    while let Some(statement) = statements.get(next) {
        let lists = match statement.kind {
            StatementKind::If { then, otherwise, .. } => [then, otherwise],
            StatementKind::Block(body)
            | StatementKind::Loop { body, .. }
            | StatementKind::DoWhile { body, .. }
            | StatementKind::Switch { body, .. } => [body, List::EMPTY],
            _ => [List::EMPTY; 2],
        };
        statements.extend(lists.into_iter().flat_map(|list| &tree.statements[list]));
        next += 1;
    }
    statements
}

pub(super) fn unconverted(tree: &Tree, mut id: ExpressionId) -> ExpressionId {
    while let ExpressionKind::Convert(operand) = tree[id].kind {
        id = operand;
    }
    id
}

/// The function, string or static object that a pointer is the address of.
pub(super) fn addressed_global(tree: &Tree, pointer: ExpressionId) -> Option<GlobalId> {
    let ExpressionKind::Address(object) = tree[unconverted(tree, pointer)].kind else { return None };
    if let ExpressionKind::Global(global) = tree[object].kind { Some(global) } else { None }
}

/// The object that an lvalue is a member or an element of, as far as that can be told without following a pointer.
pub(super) fn whole_object(tree: &Tree, mut id: ExpressionId) -> ExpressionId {
    loop {
        id = match tree[id].kind {
            ExpressionKind::Member { record, .. } => record,
            ExpressionKind::Dereference(pointer) => match pointed_object(tree, pointer) {
                Some(array) => array,
                None => return id,
            },
            _ => return id,
        };
    }
}

/// The `x` of `&x` or `&x + n`.
pub(super) fn pointed_object(tree: &Tree, mut pointer: ExpressionId) -> Option<ExpressionId> {
    loop {
        pointer = match tree[pointer].kind {
            ExpressionKind::Advance { pointer, .. } => pointer,
            ExpressionKind::Address(object) => return Some(object),
            _ => return None,
        };
    }
}
