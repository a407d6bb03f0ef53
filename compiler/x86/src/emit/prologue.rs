//! Emits the code that builds and removes the frame, with the call-frame information that describes it.

use lathe_assembler::items::Cfi;

use super::*;
use crate::protection::GUARD_PAGE;

const STACK: items::Operand = items::Operand::Register(Register::RSP);
const FRAME: items::Operand = items::Operand::Register(Register::RBP);

/// Where the C library keeps the random word that guards stacks.
fn thread_guard() -> items::Operand {
    items::Operand::Memory(Memory { segment: Register::FS, ..memory_at(Register::None, 40) })
}

impl Emitter<'_> {
    pub(super) fn prologue(&mut self) {
        let frame = self.frame;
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
            self.put(Mnemonic::Sub, 0, &[STACK, items::Operand::Immediate((frame.size - probed).into())]);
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
        self.transfer_control(Mnemonic::Call, Callee::Symbol(lathe_ir::Helper::StackSmashed.symbol()));
        self.items.push(Item::Label(is_whole));
    }

    fn note_depth(&mut self, depth: i32) {
        if !self.frame.has_pointer {
            self.items.push(Item::Cfi(Cfi::DefCfaOffset(depth)));
        }
    }

    pub(super) fn epilogue(&mut self, tail_call: Option<Callee>) {
        let frame = self.frame;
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
            self.put(Mnemonic::Add, 0, &[STACK, items::Operand::Immediate(frame.size.into())]);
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
        match tail_call {
            Some(callee) => self.transfer_control(Mnemonic::Jmp, callee),
            None => self.put(Mnemonic::Ret, 0, &[]),
        }
        if must_remember {
            self.items.push(Item::Cfi(Cfi::RestoreState));
        }
    }
}
