//! Copies the body of one function into another, for inlining and for compacting.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{BasicBlock, Block, Function, IndexVec, Inst, Node, SlotId, Value};

const UNMAPPED: Value = Value(u32::MAX);

/// Appends `source`'s reachable blocks to `target`, and returns the first. With `arguments`, those take
/// the place of the parameters.
pub(crate) fn transplant(target: &mut Function, source: &Function, arguments: Option<&[Value]>) -> Block {
    let order = FlowGraph::new(source).order;
    let mut blocks = IndexVec::filled(Block::ENTRY, source.blocks.len());
    (target.blocks.len() as u32..).zip(&order).for_each(|(number, &block)| blocks[block] = Block(number));
    let mut values = IndexVec::filled(UNMAPPED, source.nodes.len());
    for &block in &order {
        let BasicBlock { insts, terminator, span } = &source.blocks[block];
        let mut body = BasicBlock {
            insts: smallvec::SmallVec::with_capacity(insts.len()),
            terminator: terminator.clone(),
            span: *span,
        };
        body.terminator.map_targets(|to| blocks[to]);
        for &value in insts {
            let Node { inst, ty, span } = source.nodes[value];
            let inst = match inst {
                Inst::Parameter(index) if let Some(arguments) = arguments => {
                    values[value] = arguments[index as usize];
                    continue;
                }
                Inst::Phi(phi) => {
                    let mut entries = source.phis[phi].clone();
                    entries.iter_mut().for_each(|entry| entry.block = blocks[entry.block]);
                    Inst::Phi(target.phis.add(entries))
                }
                Inst::Call(call) => Inst::Call(target.calls.add(source.calls[call].clone())),
                Inst::Asm(asm) => Inst::Asm(target.asms.add(source.asms[asm].clone())),
                other => other,
            };
            values[value] = target.create(inst, ty, span);
            body.insts.push(values[value]);
        }
        target.blocks.push(body);
    }
    let mut slots: IndexVec<SlotId, Option<Value>> = IndexVec::filled(None, source.slots.len());
    let mut constant = |target: &mut Function, values: &mut IndexVec<Value, Value>, value: Value| {
        if values[value] == UNMAPPED {
            values[value] = match source.inst(value) {
                Inst::Slot(slot) => *slots[slot].get_or_insert_with(|| target.add_slot(source.slots[slot])),
                inst => target.constant(inst, source.ty(value)),
            };
        }
    };
    for &block in &order {
        for &value in source.blocks[block].insts.iter().filter(|&&it| !matches!(source.inst(it), Inst::Parameter(_))) {
            source.for_each_operand(value, |operand| constant(target, &mut values, operand));
            target.map_operands(values[value], |operand| values[operand]);
        }
        source.blocks[block].terminator.operands().iter().for_each(|&operand| constant(target, &mut values, operand));
        target.blocks[blocks[block]]
            .terminator
            .operands_mut()
            .iter_mut()
            .for_each(|operand| *operand = values[*operand]);
    }
    blocks[Block::ENTRY]
}

/// Compacts a function that is too large for the processor's caches, so that the next passes read its tables in order.
pub(crate) fn compact_if_huge(function: &mut Function, unit: &crate::unit::Unit) -> bool {
    const HUGE: usize = 50_000;
    function.nodes.len() > HUGE && compact(function, unit)
}

/// Drops the values, blocks and slots that are no longer used, and numbers the rest in order.
pub(crate) fn compact(function: &mut Function, _: &crate::unit::Unit) -> bool {
    let mut fresh = Function::new(function.symbol, std::mem::take(&mut function.name), function.span);
    fresh.blocks = Vec::with_capacity(function.blocks.len()).into();
    let count = function.blocks.iter().map(|block| block.insts.len()).sum::<usize>();
    fresh.nodes = Vec::with_capacity(function.nodes.len().min(count + count / 2 + 8)).into();
    transplant(&mut fresh, function, None);
    fresh.parameters = std::mem::take(&mut function.parameters);
    fresh.attributes = std::mem::take(&mut function.attributes);
    fresh.labels = std::mem::take(&mut function.labels);
    fresh.inlined = function.inlined.take();
    fresh.returns = function.returns;
    fresh.release_spare_room();
    *function = fresh;
    false
}
