//! Emits the code that builds and removes the frame, with the call-frame information that describes it.

use lathe_assembler::items::Cfi;

use super::*;
use crate::protection::GUARD_PAGE;

const STACK: items::Operand = items::Operand::Register(Register::RSP);
const FRAME: items::Operand = items::Operand::Register(Register::RBP);

/// Returns that are less frequent than this jump to another's epilogue.
const RARE_RETURN: f32 = 0.05;

/// Where the C library keeps the random word that guards stacks.
fn thread_guard() -> items::Operand {
    items::Operand::Memory(Memory { segment: Register::FS, ..memory_at(Register::None, 40) })
}

impl Emitter<'_> {
    pub(super) fn prologue(&mut self) {
        let frame = self.frame;
        self.has_frame = true;
        let mut depth = 8;
        if frame.has_pointer {
            depth += 8;
            self.put(Mnemonic::Push, 0, &[FRAME]);
            self.items.extend([Cfi::DefCfaOffset(depth), Cfi::Offset(Register::RBP, -depth)].map(Item::Cfi));
            self.put(Mnemonic::Mov, 0, &[FRAME, STACK]);
            self.items.push(Item::Cfi(Cfi::DefCfaRegister(Register::RBP)));
        }
        for register in &frame.saved {
            depth += 8;
            self.put(Mnemonic::Push, 0, &[items::Operand::Register(register.named(8))]);
            self.note_depth(depth);
            self.items.push(Item::Cfi(Cfi::Offset(register.named(8), -depth)));
        }
        let probed = if self.protection.probes_stack { frame.size - frame.size % GUARD_PAGE } else { 0 };
        if probed > 0 {
            self.probe(probed, depth + probed);
        }
        if frame.size > probed {
            match frame.size - probed {
                8 if self.goal == Goal::Size => self.put(Mnemonic::Push, 0, &[items::Operand::Register(Register::RAX)]),
                size => self.put(Mnemonic::Sub, 0, &[STACK, items::Operand::Immediate(size.into())]),
            }
            self.note_depth(depth + frame.size);
        }
        if self.function.stack_align > 16 {
            self.put(Mnemonic::And, 0, &[STACK, items::Operand::Immediate(-i64::from(self.function.stack_align))]);
        }
        if let Some(guard) = self.guard() {
            let scratch = items::Operand::Register(Register::R11);
            self.put(Mnemonic::Mov, 0, &[scratch, thread_guard()]);
            self.put(Mnemonic::Mov, 0, &[guard, scratch]);
        }
    }

    /// Takes `size` bytes of stack, touching each page, and leaves the frame `depth` deep.
    fn probe(&mut self, size: i32, depth: i32) {
        let (limit, again) = (items::Operand::Register(Register::R11), Target::Label(self.new_label()));
        let base = |register| (!self.frame.has_pointer).then_some(Item::Cfi(Cfi::DefCfa(register, depth)));
        let (during, after) = (base(Register::R11), base(Register::RSP));
        self.put(Mnemonic::Lea, 0, &[limit, based(Register::RSP, -size)]);
        self.items.extend(during);
        self.items.push(Item::Label(again));
        self.put(Mnemonic::Sub, 0, &[STACK, items::Operand::Immediate(GUARD_PAGE.into())]);
        self.put(Mnemonic::Test, 8, &[based(Register::RSP, 0), STACK]);
        self.put(Mnemonic::Cmp, 0, &[STACK, limit]);
        self.put(Mnemonic::Jne, 0, &[items::Operand::Branch(again)]);
        self.items.extend(after);
    }

    fn guard(&self) -> Option<items::Operand> {
        let base = if self.frame.has_pointer { Register::RBP } else { Register::RSP };
        self.frame.guard.map(|offset| based(base, offset))
    }

    /// `r11` may hold the address for a tail call, and `r10` holds nothing.
    fn check_guard(&mut self, guard: items::Operand) {
        let (scratch, is_whole) = (items::Operand::Register(Register::R10), Target::Label(self.new_label()));
        self.put(Mnemonic::Mov, 0, &[scratch, guard]);
        self.put(Mnemonic::Sub, 0, &[scratch, thread_guard()]);
        self.put(Mnemonic::Je, 0, &[items::Operand::Branch(is_whole)]);
        let handler = symbol(lathe_ir::Helper::StackSmashed.symbol());
        self.put(Mnemonic::Call, 0, &[items::Operand::Branch(Target::Symbol(handler))]);
        self.items.push(Item::Label(is_whole));
    }

    fn note_depth(&mut self, depth: i32) {
        if !self.frame.has_pointer {
            self.items.push(Item::Cfi(Cfi::DefCfaOffset(depth)));
        }
    }

    /// Tells the unwinder whether the code that follows has the frame. The state without one has been remembered.
    pub(super) fn describe_frame(&mut self, has_frame: bool) {
        let saved = (2..).zip(&self.frame.saved).map(|(depth, register)| Cfi::Offset(register.named(8), -8 * depth));
        let depth = 8 * (1 + self.frame.saved.len() as i32) + self.frame.size;
        match (std::mem::replace(&mut self.has_frame, has_frame), has_frame) {
            (false, true) => self.items.extend(saved.chain([Cfi::DefCfaOffset(depth)]).map(Item::Cfi)),
            (true, false) => self.items.extend([Cfi::RestoreState, Cfi::RememberState].map(Item::Cfi)),
            _ => {}
        }
    }

    /// Picks the return, among the blocks that `suit`, whose epilogue the others may use.
    pub(super) fn choose_shared_exit(&mut self, suit: impl Fn(BlockId) -> bool) {
        let (function, frame) = (self.function, self.frame);
        let length = frame.saved.len() + usize::from(frame.size > 8) + 4 * usize::from(frame.guard.is_some());
        if self.goal == Goal::QuickCompile || length < if self.goal == Goal::Size { 1 } else { 3 } {
            return;
        }
        let returns =
            |&block: &BlockId| matches!(function.body(block).last(), Some(Inst::Leave { tail_call: None, .. }));
        let exits: Vec<BlockId> = function.order.iter().copied().filter(returns).filter(|&it| suit(it)).collect();
        let frequency = |block: BlockId| function.blocks[block].frequency;
        let owner = exits.iter().copied().max_by(|&one, &other| match self.goal {
            Goal::Size => std::cmp::Ordering::Equal,
            _ => frequency(one).total_cmp(&frequency(other)),
        });
        let is_shared = |&owner: &BlockId| exits.iter().any(|&it| it != owner && self.borrows_exit(it));
        self.shared_exit = owner.filter(is_shared).map(|owner| (owner, self.new_label()));
    }

    fn borrows_exit(&self, block: BlockId) -> bool {
        self.goal == Goal::Size || self.function.blocks[block].frequency < RARE_RETURN
    }

    /// Returns, or jumps to where another block does.
    pub(super) fn exit(&mut self) {
        match self.shared_exit.filter(|_| self.has_frame) {
            Some((owner, label)) if owner == self.placed => self.items.push(Item::Label(Target::Label(label))),
            Some((_, label)) if self.borrows_exit(self.placed) => {
                return self.put(Mnemonic::Jmp, 0, &[items::Operand::Branch(Target::Label(label))]);
            }
            _ => {}
        }
        self.epilogue(None);
    }

    fn go_back(&mut self, tail_call: Option<items::Operand>) {
        self.put(if tail_call.is_some() { Mnemonic::Jmp } else { Mnemonic::Ret }, 8, tail_call.as_slice());
    }

    pub(super) fn epilogue(&mut self, tail_call: Option<items::Operand>) {
        let frame = self.frame;
        if !self.has_frame {
            return self.go_back(tail_call);
        }
        if let Some(guard) = self.guard() {
            self.check_guard(guard);
        }
        // The code after a return still has its frame.
        let must_remember =
            self.next_block.is_some() && (frame.has_pointer || frame.size > 0 || !frame.saved.is_empty());
        if must_remember {
            self.items.push(Item::Cfi(Cfi::RememberState));
        }
        let mut depth = 8 * frame.saved.len() as i32;
        if frame.has_pointer && !frame.saved.is_empty() {
            self.put(Mnemonic::Lea, 0, &[STACK, based(Register::RBP, -depth)]);
        } else if !frame.has_pointer && frame.size > 0 {
            match frame.size {
                8 if self.goal == Goal::Size && tail_call.is_none() => {
                    self.put(Mnemonic::Pop, 0, &[items::Operand::Register(Register::RCX)])
                }
                size => self.put(Mnemonic::Add, 0, &[STACK, items::Operand::Immediate(size.into())]),
            }
            self.note_depth(depth + 8);
        }
        for register in frame.saved.iter().rev() {
            self.put(Mnemonic::Pop, 0, &[items::Operand::Register(register.named(8))]);
            self.note_depth(depth);
            depth -= 8;
        }
        if frame.has_pointer {
            self.put(Mnemonic::Leave, 0, &[]);
            self.items.push(Item::Cfi(Cfi::DefCfa(Register::RSP, 8)));
        }
        self.go_back(tail_call);
        if must_remember {
            self.items.push(Item::Cfi(Cfi::RestoreState));
        }
    }
}
