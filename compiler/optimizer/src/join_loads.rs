//! Replaces a number that is put together from bytes with one load, a byte swap, or both.
//!
//! Portable code reads `p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3]`. The loads can be one if they lie side by side, and
//! nothing happens between the first of them and the union.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Access, Function, IndexVec, Inst, UnaryOp, Value};

use crate::analysis::bytes::{Byte, Bytes, Stretch, Tracer};
use crate::emitter::Emitter;
use crate::replacements::Replacements;
use crate::unit::Unit;

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let moves_bytes = |inst| {
        matches!(inst, Inst::Binary { op, right, .. }
            if op.is_shift() && function.as_int(right).is_some_and(|count| count % 8 == 0))
    };
    if !function.nodes.iter().any(|node| moves_bytes(node.inst)) {
        return false;
    }
    // Two instructions have the same epoch if they are in one block, with no effect between them.
    let (mut epochs, mut epoch) = (IndexVec::filled(0u32, function.nodes.len()), 0);
    let (mut tracer, mut replacements, mut changed) = (Tracer::default(), Replacements::default(), false);
    let order = FlowGraph::new(function).order;
    let mut out = Emitter::new(function);
    for block in order {
        epoch += 1;
        for value in std::mem::take(&mut out.function.blocks[block].insts) {
            let function = &*out.function;
            epochs[value] = epoch;
            epoch += u32::from(function.has_effect(value));
            let place = |load: Value| match function.inst(load) {
                Inst::Load { address, offset, .. } if epochs[load] == epoch => Some((address, offset)),
                _ => None,
            };
            let distance = |one, other| {
                let ((base, first), (same, second)) = (place(one)?, place(other)?);
                i8::try_from(second.checked_sub(first)?).ok().filter(|_| base == same)
            };
            out.insts.push(value);
            if let Some(bytes) = tracer.trace(function, value, distance) {
                let place = place(bytes.source);
                if let Some(whole) = make_whole(&mut out, value, bytes, place) {
                    replacements.replace(value, whole);
                    changed = true;
                }
            }
        }
        out.append_to(block);
    }
    replacements.apply(function);
    changed
}

/// `place` is the address and offset at which the source can be loaded again.
fn make_whole(out: &mut Emitter, value: Value, united: Bytes, place: Option<(Value, i32)>) -> Option<Value> {
    let length = 8 - united.bytes.iter().rev().take_while(|&&byte| byte == Byte::Zero).count();
    let stretch = Stretch::of(&united.bytes[..length])?;
    out.span = out.function.nodes[value].span;
    let whole = if stretch.lies_within(out.function.ty(united.source)) {
        out.bytes_of(united.source, &stretch)
    } else {
        let (address, offset) = place?;
        let loaded = out.load(stretch.ty, address, offset.checked_add(stretch.first.into())?, Access::ANY);
        out.bytes_of(loaded, &Stretch { first: 0, ..stretch })
    };
    Some(out.resize(UnaryOp::ZeroExtend, out.function.ty(value), whole))
}
