//! Addresses memory from a pointer's new value once it has been stepped.
//!
//! Simplification writes every address in terms of the oldest pointer. After `p++` that keeps the old
//! `p` alive beside the new one, which costs a register and a move. So does the test in `while (n--)`,
//! which is made on the new value instead.

use lathe_ir::analysis::{Dominators, FlowGraph};
use lathe_ir::{BinaryOp, Block, Function, IndexVec, Inst, Type, Value};

use crate::analysis::journal::Journal;
use crate::emitter::Emitter;
use crate::unit::Unit;

/// How many of a phi's entries are searched for its step.
const MOST_ENTRIES: usize = 8;

/// A later name for a pointer: `value` is the pointer plus `distance`.
#[derive(Clone, Copy)]
struct Step {
    value: Value,
    distance: i32,
}

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let graph = FlowGraph::new(function);
    let dominators = Dominators::new(&graph);
    // A step feeds the phi that it started from, perhaps through others.
    let mut is_step = IndexVec::filled(false, function.nodes.len());
    for entry in graph.order.iter().flat_map(|&block| function.phis_of(block)).flat_map(|(_, phi)| &function.phis[phi])
    {
        is_step[entry.value] = matches!(function.inst(entry.value),
            Inst::Binary { op: BinaryOp::PtrAdd, left, .. } if matches!(function.inst(left), Inst::Phi(_)));
    }
    let mut latest: IndexVec<Value, Option<Step>> = IndexVec::filled(None, function.nodes.len());
    let mut undo = Journal::default();
    let mut changed = false;
    for &block in &dominators.preorder {
        undo.enter(&dominators, block, |(pointer, old)| latest[pointer] = old);
        for position in 0..function.blocks[block].insts.len() {
            let value = function.blocks[block].insts[position];
            let (pointer, offset) = match function.inst(value) {
                Inst::Load { address, offset, .. } | Inst::Store { address, offset, .. } => (address, offset),
                Inst::Binary { op: BinaryOp::PtrAdd, left, right, .. } => {
                    match function.as_int(right).map(i32::try_from) {
                        Some(Ok(distance)) => (left, distance),
                        _ => continue,
                    }
                }
                _ => continue,
            };
            if let Some(&Some(step)) = latest.lookup(pointer)
                && let Some(rest) = offset.checked_sub(step.distance)
            {
                set_address(function, value, step.value, rest);
                changed = true;
            }
            if is_step[value] {
                undo.push((pointer, latest[pointer].replace(Step { value, distance: offset })));
            }
        }
        changed |= test_stepped_value(function, block).is_some();
    }
    changed
}

/// Changes a branch on whether a phi equals a number, if the block has stepped the phi for the next iteration.
fn test_stepped_value(function: &mut Function, block: Block) -> Option<()> {
    let &[test] = function.blocks[block].terminator.operands() else { return None };
    let Inst::Compare { condition, left: old, right } = function.inst(test) else { return None };
    let (Inst::Phi(phi), Some(number), true) = (function.inst(old), function.as_int(right), condition.is_equality())
    else {
        return None;
    };
    let (new, distance) =
        function.phis[phi].iter().take(MOST_ENTRIES).find_map(|entry| match function.inst(entry.value) {
            Inst::Binary { op: BinaryOp::Add, left, right, .. } if left == old => {
                Some((entry.value, function.as_int(right)?))
            }
            _ => None,
        })?;
    function.blocks[block].insts.iter().find(|&&value| value == new)?;
    let mut out = Emitter::new(function);
    out.span = out.function.nodes[test].span;
    let test = out.compare_with(condition, new, number.wrapping_add(distance));
    out.append_to(block);
    function.blocks[block].terminator.operands_mut()[0] = test;
    Some(())
}

fn set_address(function: &mut Function, value: Value, pointer: Value, distance: i32) {
    let constant = function.int(Type::I64, distance.into());
    match &mut function.nodes[value].inst {
        Inst::Load { address, offset, .. } | Inst::Store { address, offset, .. } => {
            (*address, *offset) = (pointer, distance)
        }
        Inst::Binary { left, right, .. } => (*left, *right) = (pointer, constant),
        _ => {}
    }
}
