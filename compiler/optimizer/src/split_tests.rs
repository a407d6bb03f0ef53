//! Turns a branch on `a & b` or `a | b`, where both are comparisons, into two branches.
//!
//! The machine leaves a comparison in its flags, and takes two more instructions to make a number of it.

use lathe_ir::{
    BasicBlock, BinaryOp, Block, Condition, Function, Incoming, IndexVec, Inst, Likelihood, Terminator, Value,
};

use crate::analysis::count_uses;
use crate::unit::Unit;

const WIDEST_PHI: usize = 256;

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let mut pending: Vec<Block> =
        function.blocks.indices().filter(|&it| joined_tests(function, it).is_some()).collect();
    if pending.is_empty() {
        return false;
    }
    let (uses, mut changed) = (count_uses(function), false);
    while let Some(block) = pending.pop() {
        if let Some(second) = split(function, &uses, block) {
            pending.extend([block, second]);
            changed = true;
        }
    }
    changed
}

/// The `and` or `or` that the block branches on, and whether it takes its true side when that is zero.
fn joined_tests(function: &Function, block: Block) -> Option<(Value, bool)> {
    let Terminator::Branch { condition, .. } = function.blocks[block].terminator else { return None };
    let (joined, is_negated) = match function.inst(condition) {
        Inst::Compare { condition, left, right } if condition.is_equality() && function.as_int(right) == Some(0) => {
            (left, condition == Condition::Equal)
        }
        _ => (condition, false),
    };
    (is_test(function, joined, 3) && !matches!(function.inst(joined), Inst::Compare { .. }))
        .then_some((joined, is_negated))
}

fn is_test(function: &Function, value: Value, depth: u32) -> bool {
    match function.inst(value) {
        Inst::Binary { op: BinaryOp::And | BinaryOp::Or, left, right, .. } if depth > 0 => {
            is_test(function, left, depth - 1) && is_test(function, right, depth - 1)
        }
        inst => matches!(inst, Inst::Compare { .. }),
    }
}

/// Returns the block with the second branch.
fn split(function: &mut Function, uses: &IndexVec<Value, u32>, block: Block) -> Option<Block> {
    let (joined, is_negated) = joined_tests(function, block).filter(|it| uses[it.0] == 1)?;
    let (Inst::Binary { op, left, right, .. }, Terminator::Branch { mut if_true, mut if_false, mut likelihood, .. }) =
        (function.inst(joined), function.blocks[block].terminator.clone())
    else {
        return None;
    };
    let is_wide =
        |target| function.phis_of(target).next().is_some_and(|(_, phi)| function.phis[phi].len() > WIDEST_PHI);
    // What was computed before a loop is best left there.
    if if_true == if_false || is_wide(if_true) || is_wide(if_false) || !function.blocks[block].insts.contains(&joined) {
        return None;
    }
    if is_negated {
        (if_true, if_false, likelihood) = (if_false, if_true, likelihood.negated());
    }
    let terminator = Terminator::Branch { condition: right, if_true, if_false, likelihood };
    let second =
        function.blocks.add(BasicBlock { insts: Default::default(), terminator, span: function.blocks[block].span });
    // The first test alone can decide for one side. A hint for the other side says that it seldom does.
    let (decided, open, seldom) = match op {
        BinaryOp::And => (if_false, if_true, Likelihood::Likely),
        _ => (if_true, if_false, Likelihood::Unlikely),
    };
    let likelihood = if likelihood == seldom { seldom } else { Likelihood::Unknown };
    function.blocks[block].terminator = Terminator::Branch { condition: left, if_true, if_false, likelihood };
    function.redirect(block, open, second);
    function.rename_predecessor(open, block, second);
    function.edit_phis(decided, |entries| {
        let value = entries.iter().find(|entry| entry.block == block).map(|entry| entry.value);
        entries.extend(value.map(|value| Incoming { block: second, value }));
    });
    Some(second)
}
