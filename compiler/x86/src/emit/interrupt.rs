//! Emits the entry of an interrupt handler. It saves all that a call may change, and calls the ordinary code after it.

use lathe_assembler::items::Operand::{Branch, Immediate, Register as Named};

use super::*;
use crate::Limits;

/// What `fxsave` writes.
const FLOATING_STATE: i64 = 512;

impl Emitter<'_> {
    pub(super) fn interrupt_entry(&mut self, has_error_code: bool, limits: Limits) {
        let saved =
            Vec::from_iter((RegisterSet::CALLER_SAVED & RegisterSet::GENERAL).iter().map(|it| Named(it.named(8))));
        let (stack, frame, body) = (Named(Register::RSP), Named(Register::RBP), Target::Label(self.new_label()));
        self.mark_target();
        self.put(Mnemonic::Push, 0, &[frame]);
        self.put(Mnemonic::Mov, 0, &[frame, stack]);
        saved.iter().for_each(|&register| self.put(Mnemonic::Push, 0, &[register]));
        self.put(Mnemonic::And, 0, &[stack, Immediate(-16)]);
        if !limits.no_sse {
            self.put(Mnemonic::Sub, 0, &[stack, Immediate(FLOATING_STATE)]);
            self.put(Mnemonic::Fxsave64, 0, &[based(Register::RSP, 0)]);
        }
        self.put(Mnemonic::Cld, 0, &[]);
        self.put(Mnemonic::Mov, 8, &[Named(Register::RSI), based(Register::RBP, 8)]);
        self.put(Mnemonic::Lea, 0, &[Named(Register::RDI), based(Register::RBP, if has_error_code { 16 } else { 8 })]);
        self.put(Mnemonic::Call, 0, &[Branch(body)]);
        if !limits.no_sse {
            self.put(Mnemonic::Fxrstor64, 0, &[based(Register::RSP, 0)]);
        }
        self.put(Mnemonic::Lea, 0, &[stack, based(Register::RBP, -8 * saved.len() as i32)]);
        saved.iter().rev().for_each(|&register| self.put(Mnemonic::Pop, 0, &[register]));
        self.put(Mnemonic::Pop, 0, &[frame]);
        if has_error_code {
            self.put(Mnemonic::Add, 0, &[stack, Immediate(8)]);
        }
        self.put(Mnemonic::Iretq, 0, &[]);
        self.items.push(Item::Label(body));
    }
}
