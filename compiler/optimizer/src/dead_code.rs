//! Removes instructions whose values nothing needs.
//!
//! Liveness spreads from effects and terminators to operands, so a cycle of phis that only feeds
//! itself goes too.

use lathe_ir::{Function, IndexVec, Inst, Value};

use crate::unit::Unit;

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let mut is_live = IndexVec::filled(false, function.nodes.len());
    let mut pending: Vec<Value> = Vec::with_capacity(function.nodes.len() / 2);
    for block in function.blocks.iter() {
        let is_root =
            |&&value: &&Value| function.has_effect(value) || matches!(function.inst(value), Inst::Parameter(_));
        for &root in block.insts.iter().filter(is_root).chain(block.terminator.operands()) {
            is_live[root] = true;
            pending.push(root);
        }
    }
    while let Some(value) = pending.pop() {
        function.for_each_operand(value, |operand| {
            if !std::mem::replace(&mut is_live[operand], true) {
                pending.push(operand);
            }
        });
    }
    let mut changed = false;
    for block in function.blocks.iter_mut() {
        let length = block.insts.len();
        block.insts.retain(|value| is_live[*value]);
        changed |= block.insts.len() != length;
    }
    changed
}
