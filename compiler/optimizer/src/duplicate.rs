//! Copies blocks within a function, and restores SSA form afterwards.
//!
//! A value and its copies become the definitions of one variable. Until [`Duplicator::finish`], an
//! operand from another block means whichever of them ran last. That step sends the variables through
//! slots, and leaves it to promotion to place the phis.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Access, BasicBlock, Block, Function, Incoming, IndexVec, Inst, PhiId, Slot, Terminator, Value};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::emitter::Emitter;

const WIDEST_SEARCHED: usize = 64;

#[derive(Default)]
pub(crate) struct Duplicator {
    /// The original of each value that has been copied or is a copy.
    originals: FxHashMap<Value, Value>,
    /// Where each predecessor's entry stood when a wide phi was first searched.
    positions: FxHashMap<PhiId, FxHashMap<Block, usize>>,
    has_copied: bool,
}

/// An `asm` may define labels, and a function has only one indirect jump.
pub(crate) fn can_copy(function: &Function, block: Block) -> bool {
    let body = &function.blocks[block];
    !matches!(body.terminator, Terminator::IndirectJump { .. } | Terminator::AsmGoto { .. })
        && body.insts.iter().all(|&value| !matches!(function.inst(value), Inst::Asm(_)))
}

impl Duplicator {
    /// Copies `region` for the predecessors `sources` of its first block, the only one with edges from
    /// outside. Edges back to that block go to the original. With `exit`, the copies jump straight there.
    pub fn copy(
        &mut self,
        function: &mut Function,
        region: &[Block],
        sources: &[Block],
        exit: Option<Block>,
    ) -> Vec<Block> {
        self.has_copied = true;
        let copies: Vec<Block> = region.iter().map(|_| function.add_block()).collect();
        let copy_of: FxHashMap<Block, Block> = region.iter().copied().zip(copies.iter().copied()).collect();
        let head = region[0];
        let locals: Vec<_> =
            region.iter().zip(&copies).map(|(&block, &copy)| self.copy_block(function, block, copy, exit)).collect();
        function.edit_phis(copies[0], |entries| entries.retain(|entry| sources.contains(&entry.block)));
        function.edit_phis(head, |entries| entries.retain(|entry| !sources.contains(&entry.block)));
        sources.iter().for_each(|&source| function.redirect(source, head, copies[0]));
        for ((&block, &copy), locals) in region.iter().zip(&copies).zip(&locals) {
            let inside = |target: Block| copy_of.get(&target).copied().filter(|_| target != head);
            function.blocks[copy].terminator.map_targets(|target| inside(target).unwrap_or(target));
            let mut targets = SmallVec::<[Block; 4]>::new();
            function.blocks[copy].terminator.for_each_target(|target| targets.push(target));
            targets.sort_unstable();
            targets.dedup();
            for target in targets {
                for (_, phi) in function.phis_of(target).collect::<SmallVec<[_; 8]>>() {
                    let entries = &mut function.phis[phi];
                    let Some(position) = self.position_of(block, phi, entries) else { continue };
                    let value = entries[position].value;
                    let entry = Incoming { block: copy, value: locals.get(&value).copied().unwrap_or(value) };
                    if target >= copies[0] { entries[position] = entry } else { entries.push(entry) }
                }
            }
        }
        copies
    }

    fn position_of(&mut self, block: Block, phi: PhiId, entries: &[Incoming]) -> Option<usize> {
        let index = || entries.iter().enumerate().map(|(position, entry)| (entry.block, position)).collect();
        let index = (entries.len() > WIDEST_SEARCHED).then(|| self.positions.entry(phi).or_insert_with(index));
        let noted = index.and_then(|index| index.get(&block).copied());
        let noted = noted.filter(|&position| entries.get(position).is_some_and(|entry| entry.block == block));
        noted.or_else(|| entries.iter().rposition(|entry| entry.block == block))
    }

    /// Returns the copy of each of the block's values.
    fn copy_block(
        &mut self,
        function: &mut Function,
        block: Block,
        copy: Block,
        exit: Option<Block>,
    ) -> FxHashMap<Value, Value> {
        let BasicBlock { insts, terminator, span } = &function.blocks[block];
        let mut insts = insts.clone();
        let (mut terminator, span) = (exit.map_or_else(|| terminator.clone(), Terminator::Jump), *span);
        let mut locals = FxHashMap::default();
        for value in &mut insts {
            let new = function.duplicate(*value);
            if !matches!(function.inst(new), Inst::Phi(_)) {
                function.map_operands(new, |operand| locals.get(&operand).copied().unwrap_or(operand));
            }
            let original = *self.originals.entry(*value).or_insert(*value);
            self.originals.insert(new, original);
            locals.insert(std::mem::replace(value, new), new);
        }
        terminator
            .operands_mut()
            .iter_mut()
            .for_each(|operand| *operand = locals.get(operand).copied().unwrap_or(*operand));
        function.blocks[copy] = BasicBlock { insts, terminator, span };
        locals
    }

    /// Returns whether anything was copied.
    pub fn finish(self, function: &mut Function) -> bool {
        if !self.has_copied {
            return false;
        }
        let graph = FlowGraph::new(function);
        let defining = function.defining_blocks();
        function.prune(&graph);
        let mut originals: IndexVec<Value, Option<Value>> = IndexVec::filled(None, function.nodes.len());
        self.originals.iter().for_each(|(&value, &original)| originals[value] = Some(original));
        let mut shared = Vec::new();
        function.for_each_use(&graph.order, |value, block| {
            shared.extend(originals[value].filter(|_| defining[value] != block))
        });
        if shared.is_empty() {
            return true;
        }
        let mut slots: IndexVec<Value, Option<Value>> = IndexVec::filled(None, function.nodes.len());
        for original in shared {
            let slot = Slot { size: function.ty(original).bytes(), align: 1, span: function.nodes[original].span };
            slots[original].get_or_insert_with(|| function.add_slot(slot));
        }
        demote(function, &graph, &defining, |value| slots[originals[value]?]);
        crate::promote::promote(function);
        true
    }
}

/// Stores each value that has a slot at the end of its block, and loads it for each use in another.
fn demote(
    function: &mut Function,
    graph: &FlowGraph,
    defining: &IndexVec<Value, Block>,
    slot_of: impl Fn(Value) -> Option<Value>,
) {
    let mut out = Emitter::new(function);
    let fetch =
        |out: &mut Emitter, value: Value, block: Block| match slot_of(value).filter(|_| defining[value] != block) {
            Some(slot) => out.load(out.function.ty(value), slot, 0, Access::ANY),
            None => value,
        };
    let mut operands = Vec::new();
    for &block in &graph.order {
        let insts = std::mem::take(&mut out.function.blocks[block].insts);
        for &value in &insts {
            if !matches!(out.function.inst(value), Inst::Phi(_)) {
                out.function.for_each_operand(value, |operand| operands.push(operand));
                operands.iter_mut().for_each(|operand| *operand = fetch(&mut out, *operand, block));
                let mut fetched = operands.drain(..);
                out.function.map_operands(value, |operand| fetched.next().unwrap_or(operand));
            }
            out.insts.push(value);
        }
        for position in 0..out.function.blocks[block].terminator.operands().len() {
            let operand = out.function.blocks[block].terminator.operands()[position];
            out.function.blocks[block].terminator.operands_mut()[position] = fetch(&mut out, operand, block);
        }
        for &value in &insts {
            slot_of(value).into_iter().for_each(|slot| out.store(slot, 0, value, Access::ANY));
        }
        out.append_to(block);
    }
    let phis: Vec<_> = graph.order.iter().flat_map(|&block| out.function.phis_of(block)).collect();
    for (_, phi) in phis {
        for position in 0..out.function.phis[phi].len() {
            let Incoming { block, value } = out.function.phis[phi][position];
            out.function.phis[phi][position].value = fetch(&mut out, value, block);
            out.append_to(block);
        }
    }
}
