//! Rough costs, counted in machine instructions.

use lathe_ir::{BinaryOp, Block, Function, Inst, Terminator, UnaryOp, Value};

pub(crate) fn of_instruction(function: &Function, value: Value) -> u32 {
    match function.inst(value) {
        Inst::Parameter(_) | Inst::Phi(_) | Inst::Result { .. } => 0,
        Inst::Unary { op: UnaryOp::Truncate | UnaryOp::ZeroExtend, .. } => 0,
        Inst::Binary { op, .. } if op.is_division() => 3,
        Inst::Copy { size, .. } | Inst::Fill { size, .. } => 1 + (size / 8).min(16),
        Inst::Call(call) => 2 + function.calls[call].arguments.len() as u32,
        Inst::Asm(asm) => 1 + function.asms[asm].template.matches(['\n', ';']).count() as u32,
        _ => 1,
    }
}

pub(crate) fn of_block(function: &Function, block: Block) -> u32 {
    let body = &function.blocks[block];
    let terminator = match &body.terminator {
        Terminator::Branch { .. } => 1,
        Terminator::Switch { cases, .. } => 3 + cases.len() as u32,
        _ => 0,
    };
    terminator + body.insts.iter().map(|&value| of_instruction(function, value)).sum::<u32>()
}

pub(crate) fn of_function(function: &Function) -> u32 {
    function.blocks.indices().map(|block| of_block(function, block)).sum()
}

/// Whether the instruction can run where the program would not have run it. Floating operations
/// cannot, since they may raise exceptions.
pub(crate) fn is_speculable(function: &Function, value: Value) -> bool {
    use UnaryOp::*;
    match function.inst(value) {
        Inst::Binary { op, right, .. } if op.is_division() => function.as_int(right).is_some_and(|it| it > 0),
        Inst::Binary { op, .. } => !op.is_float(),
        Inst::Packed { op, .. } | Inst::Ternary { op, .. } => op.is_integer(),
        Inst::Unary { op, .. } => !matches!(op, FloatToSigned | FloatToFloat | SquareRoot),
        Inst::Compare { condition, .. } => !condition.is_float(),
        inst => inst.is_arithmetic(),
    }
}

/// Whether the instruction usually vanishes into the one that uses it.
pub(crate) fn is_absorbed(function: &Function, value: Value) -> bool {
    match function.inst(value) {
        Inst::Binary { op: BinaryOp::PtrAdd, right, .. } => function.is_constant(right),
        Inst::Compare { .. } | Inst::Unary { op: UnaryOp::Truncate, .. } => true,
        _ => false,
    }
}
