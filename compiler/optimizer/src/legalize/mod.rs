//! Rewrites the operations that the machine lacks in terms of those that it has.
//!
//! It runs first, at every level, so no other pass meets a 128-bit integer. Most functions need nothing
//! and are left after one look at their values.

mod scalars;
mod wide;

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{AsmOperand, Extensions, Function, Inst, Node, Type, UnaryOp};
use lathe_source::Diagnostic;

use crate::emitter::Emitter;
use crate::replacements::Replacements;

pub(crate) fn run(function: &mut Function) -> Result<(), Diagnostic> {
    let (mut has_wide, mut has_scalar) = (function.returns[0] == Type::I128, false);
    for node in function.nodes.iter() {
        has_wide |= node.ty == Type::I128;
        has_scalar |= lacks_instruction(node, function.attributes.extensions);
    }
    if has_wide {
        refuse_wide_asm(function)?;
        let graph = FlowGraph::new(function);
        function.prune(&graph);
        wide::split(function, &graph);
    }
    if has_scalar {
        expand_scalars(function);
    }
    Ok(())
}

fn refuse_wide_asm(function: &Function) -> Result<(), Diagnostic> {
    let is_wide = |it: &AsmOperand| it.input.map_or(it.output, |input| function.ty(input)) == Type::I128;
    let has_wide =
        |node: &&Node| matches!(node.inst, Inst::Asm(asm) if function.asms[asm].operands.iter().any(is_wide));
    let message = "a 16-byte operand of 'asm' in general registers is not supported";
    function.nodes.iter().find(has_wide).map_or(Ok(()), |node| Err(Diagnostic::error(node.span, message)))
}

fn lacks_instruction(node: &Node, extensions: Extensions) -> bool {
    use UnaryOp::{CountOnes, FloatToUnsigned, UnsignedToFloat};
    match node.inst {
        Inst::Unary { op: CountOnes, .. } => !extensions.contains(Extensions::POPCNT),
        inst => matches!(inst, Inst::Unary { op: UnsignedToFloat | FloatToUnsigned, .. }),
    }
}

fn expand_scalars(function: &mut Function) {
    let mut replacements = Replacements::default();
    let mut out = Emitter::new(function);
    for block in out.function.blocks.indices() {
        for value in std::mem::take(&mut out.function.blocks[block].insts) {
            let node = out.function.nodes[value];
            out.span = node.span;
            match node.inst {
                Inst::Unary { op, operand } if lacks_instruction(&node, out.function.attributes.extensions) => {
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
