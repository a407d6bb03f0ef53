//! Emits jumps and branches. A jump to the next block is left out, and one to a computed `goto` or a
//! short return is replaced by a copy of it, which gives each site its own branch prediction.

use super::*;
use crate::conditions::Flag;
use crate::layout::is_void;

const MOST_COPIED_FOR_DISPATCH: usize = 12;
const MOST_COPIED_FOR_RETURN: usize = 2;
/// Colder jumps are not worth a copy of the epilogue.
const LEAST_FREQUENCY_TO_COPY: f32 = 0.1;

#[derive(Clone, Copy, Default)]
pub(super) struct BlockPlan {
    /// False if every jump to it is replaced by a copy.
    pub is_needed: bool,
    pub starts_loop: bool,
    is_placed: bool,
}

impl Emitter<'_> {
    /// Gives a label to each block that is reached other than by falling through.
    pub(super) fn plan_labels(&mut self) -> IndexVec<BlockId, BlockPlan> {
        let function = self.function;
        let mut plan = IndexVec::filled(BlockPlan::default(), function.blocks.len());
        plan[function.order[0]].is_needed = true;
        for (position, &block) in function.order.iter().enumerate() {
            plan[block].is_placed = true;
            let terminator = function.body(block).last();
            for edge in &function.blocks[block].successors {
                let is_next = function.order.get(position + 1) == Some(&edge.target);
                if terminator == Some(&Inst::Jump) && !is_next && self.is_copied(block, edge.target) {
                    continue;
                }
                let target: &mut BlockPlan = &mut plan[edge.target];
                let falls_through = match terminator {
                    Some(Inst::Branch(flag)) => is_next && !flag.is_compound(),
                    other => is_next && other == Some(&Inst::Jump),
                };
                target.is_needed = true;
                target.starts_loop |=
                    target.is_placed && edge.frequency * 2.0 >= function.blocks[edge.target].frequency;
                if !falls_through && self.labels[edge.target].is_none() {
                    self.labels[edge.target] = Some(self.new_label());
                }
            }
        }
        plan
    }

    fn is_copied(&self, from: BlockId, to: BlockId) -> bool {
        let function = self.function;
        let body = function.body(to);
        let most = match body.last() {
            _ if self.goal != Goal::Speed => return false,
            Some(Inst::JumpIndirect { table: None, .. }) => MOST_COPIED_FOR_DISPATCH,
            Some(Inst::Leave { .. })
                if self.frame.saved.len() <= 1 || function.blocks[from].frequency >= LEAST_FREQUENCY_TO_COPY =>
            {
                MOST_COPIED_FOR_RETURN
            }
            _ => return false,
        };
        let is_plain = |inst: &Inst| !matches!(inst, Inst::Fixed { body: Body::Code(_) | Body::Call(_), .. });
        body.len() <= 4 * most
            && body.iter().all(is_plain)
            && body.iter().filter(|inst| !is_void(function, inst)).count() <= most
    }

    fn successor(&self, position: u32) -> BlockId {
        self.function.blocks[self.block].successors[position as usize].target
    }

    pub(super) fn successor_label(&self, position: u32) -> Target {
        Target::Label(self.labels[self.successor(position)].expect("a block that is jumped to has a label"))
    }

    pub(super) fn jump(&mut self) {
        let target = self.successor(0);
        if Some(target) != self.next_block && self.is_copied(self.block, target) {
            self.block = target;
            return self.body(target);
        }
        self.jump_to_successor(0);
    }

    pub(super) fn jump_to_successor(&mut self, position: u32) {
        if Some(self.successor(position)) != self.next_block {
            self.jump_if(Mnemonic::Jmp, position);
        }
    }

    fn jump_if(&mut self, mnemonic: Mnemonic, position: u32) {
        self.put(mnemonic, 0, &[items::Operand::Branch(self.successor_label(position))]);
    }

    pub(super) fn branch(&mut self, flag: Flag) {
        if self.successor(0) == self.successor(1) {
            return self.jump_to_successor(0);
        }
        // Branch to the side that does not follow, or else to the more frequent.
        let edges = &self.function.blocks[self.block].successors;
        let first_is_other = Some(edges[0].target) == self.next_block
            || Some(edges[1].target) != self.next_block && edges[1].frequency > edges[0].frequency;
        let (flag, taken, other) = if first_is_other { (flag.negated(), 1, 0) } else { (flag, 0, 1) };
        match flag {
            Flag::OrderedEqual => {
                self.jump_if(Mnemonic::Jp, other);
                self.jump_if(Mnemonic::Je, taken);
            }
            Flag::UnorderedOrNotEqual => {
                self.jump_if(Mnemonic::Jp, taken);
                self.jump_if(Mnemonic::Jne, taken);
            }
            _ => self.jump_if(flag.jump(), taken),
        }
        self.jump_to_successor(other);
    }

    /// Lets an indirect branch land here.
    pub(super) fn mark_target(&mut self) {
        if self.protection.marks_targets {
            self.put(Mnemonic::Endbr64, 0, &[]);
        }
    }

    /// Moves the arguments, and returns the operand of the call or jump. If the pointer that was to go to `r11` is then
    /// also in one of the `lasting` registers, it is used from there.
    pub(super) fn prepare_call(&mut self, before: Transfers, callee: Callee, lasting: RegisterSet) -> items::Operand {
        self.flags_are_live = false;
        let moves = &self.function.transfers[before.range()];
        let (moves, target) = match (callee, moves) {
            (Callee::Symbol(id), _) => (moves, items::Operand::Branch(Target::Symbol(symbol(id)))),
            (Callee::Indirect(offset), [arguments @ .., pointer]) => {
                let stays = pointer.from.as_physical().is_some_and(|it| lasting.contains(it))
                    && arguments.iter().all(|it| it.to != pointer.from);
                let is_passed = |it: &&Transfer| it.from == pointer.from && it.width == Width::Int64;
                let holder = if stays { Some(pointer.from) } else { arguments.iter().find(is_passed).map(|it| it.to) };
                let (moves, holder) = holder.map_or((moves, pointer.to), |holder| (arguments, holder));
                let operand = offset.map_or(Operand::Reg(holder), |it| Operand::Memory(Address::based(holder, it)));
                (moves, self.operand(&operand, 8))
            }
            (Callee::Indirect(_), []) => unreachable!("the last move of an indirect call is the pointer's"),
        };
        self.parallel_move(moves);
        self.clear_high_halves(before);
        target
    }

    pub(super) fn call(&mut self, target: items::Operand) {
        self.put(Mnemonic::Call, 8, &[target]);
        // `longjmp` comes back by an indirect jump.
        if self.calls_setjmp {
            self.mark_target();
        }
    }

    pub(super) fn jump_indirect(&mut self, address: &Operand, table: Option<TableId>) {
        const NO_TRACK: u8 = 0x3e;
        // A table is read-only, so its targets need no mark.
        if self.protection.marks_targets && table.is_some() {
            self.items.push(Item::Bytes(vec![NO_TRACK]));
        }
        self.put(Mnemonic::Jmp, 8, &[self.operand(address, 8)]);
        self.tables.extend(table.map(|table| (table, self.block)));
    }
}
