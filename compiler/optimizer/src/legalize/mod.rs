//! Rewrites the operations that the machine lacks in terms of those that it has.
//!
//! It runs first, at every level, so no other pass meets a 128-bit integer. Most functions need nothing
//! and are left after one look at their values.

mod scalars;
mod wide;

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Function, Inst, Node, Type, UnaryOp};

use crate::emitter::Emitter;
use crate::replacements::Replacements;

pub(crate) fn run(function: &mut Function) {
    let (mut has_wide, mut has_scalar) = (function.returns[0] == Type::I128, false);
    for node in function.nodes.iter() {
        has_wide |= node.ty == Type::I128;
        has_scalar |= lacks_instruction(node);
    }
    if has_wide {
        let graph = FlowGraph::new(function);
        function.prune(&graph);
        wide::split(function, &graph);
    }
    if has_scalar {
        expand_scalars(function);
    }
}

fn lacks_instruction(node: &Node) -> bool {
    use UnaryOp::{CountOnes, FloatToUnsigned, UnsignedToFloat};
    matches!(node.inst, Inst::Unary { op: UnsignedToFloat | FloatToUnsigned | CountOnes, .. })
}

fn expand_scalars(function: &mut Function) {
    let mut replacements = Replacements::default();
    let mut out = Emitter::new(function);
    for block in out.function.blocks.indices() {
        for value in std::mem::take(&mut out.function.blocks[block].insts) {
            let node = out.function.nodes[value];
            out.span = node.span;
            match node.inst {
                Inst::Unary { op, operand } if lacks_instruction(&node) => {
                    let expand = match op {
                        UnaryOp::UnsignedToFloat => scalars::unsigned_to_float,
                        UnaryOp::FloatToUnsigned => scalars::float_to_unsigned,
                        _ => scalars::count_ones,
                    };
                    replacements.replace(value, expand(&mut out, node.ty, operand));
                }
                _ => out.insts.push(value),
            }
        }
        out.append_to(block);
    }
    replacements.apply(function);
}
