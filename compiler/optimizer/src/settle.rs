//! Answers "no" to each `__builtin_constant_p` that is still open, once nothing more will be inlined.

use lathe_ir::{Function, Inst, Type, UnaryOp};

use crate::replacements::Replacements;
use crate::unit::Unit;

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let is_open = |inst| matches!(inst, Inst::Unary { op: UnaryOp::IsConstant, .. });
    let open: Vec<_> = function.nodes.indices().filter(|&value| is_open(function.inst(value))).collect();
    let mut replacements = Replacements::default();
    open.iter().for_each(|&value| replacements.replace(value, function.int(Type::I32, 0)));
    replacements.apply(function);
    !open.is_empty()
}
