//! What several passes need to know about values and memory.

pub(crate) mod alias;
pub(crate) mod bounds;
pub(crate) mod bytes;
pub(crate) mod cost;
pub(crate) mod facts;
pub(crate) mod fold;
pub(crate) mod journal;

use lathe_ir::{Function, IndexVec, Value};

/// How many operands name each value.
pub(crate) fn count_uses(function: &Function) -> IndexVec<Value, u32> {
    let mut uses = IndexVec::filled(0, function.nodes.len());
    for block in function.blocks.iter() {
        block.insts.iter().for_each(|&value| function.for_each_operand(value, |operand| uses[operand] += 1));
        block.terminator.operands().iter().for_each(|&operand| uses[operand] += 1);
    }
    uses
}
