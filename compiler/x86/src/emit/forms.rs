//! Emits each machine form, adding the moves that two-address instructions need.

use super::*;
use crate::conditions::Flag;

/// The width of the moves around an instruction whose result is in `to`.
#[inline]
pub(super) fn width_for(op: Op, to: Reg) -> Width {
    let works_on_sign = matches!(op.mnemonic, Mnemonic::Xorps | Mnemonic::Andps);
    match to.as_physical().is_some_and(Physical::is_general) {
        true if op.size == 8 => Width::Int64,
        true => Width::Int32,
        false if op.size == 32 => Width::WideVector,
        false if op.size == 16 && !works_on_sign => Width::Vector,
        false => Width::Float,
    }
}

impl Emitter<'_> {
    pub(super) fn inst(&mut self, inst: &Inst, following: &[Inst]) {
        let function = self.function;
        match *inst {
            // A constant that lost its register is made where it is used.
            Inst::Move(transfer) if matches!(transfer.to.place(), Place::Constant(_)) => {}
            Inst::Move(transfer) => self.transfer(transfer),
            Inst::Unary { op, from_size, to, ref from } => self.unary(op, from_size, to, from),
            Inst::InPlace { op, to, from } => {
                self.transfer(Transfer { to, from, width: width_for(op, to) });
                self.put(op.mnemonic, 0, &[self.reg(to, op.size)]);
            }
            Inst::Binary { op, to, left, right } => {
                self.flags_are_live = false;
                if self.has_avx && !to.as_physical().is_some_and(Physical::is_general) {
                    return self.binary_with_avx(op, to, left, right);
                }
                if !self.try_shorter(op, to, left, right) {
                    self.binary(op, to, left, right);
                }
            }
            Inst::Carry { op, to, left, right } => {
                self.binary(op, to, left, right);
                self.flags_are_live = matches!(op.mnemonic, Mnemonic::Add | Mnemonic::Sub);
            }
            Inst::Packed { op, immediate, to, left, right } => {
                if left != Reg::NONE {
                    let width = if op.mnemonic == Mnemonic::Shrd { Width::Int64 } else { Width::Vector };
                    self.transfer(Transfer { to, from: left, width });
                }
                let registers = [to, right].into_iter().filter(|&it| it != Reg::NONE).map(|it| self.reg(it, op.size));
                let immediate = immediate.map(|it| items::Operand::Immediate(it.into()));
                self.put(op.mnemonic, 0, &registers.chain(immediate).collect::<smallvec::SmallVec<[_; 3]>>());
            }
            Inst::Vex { op, immediate, to, sources, sizes } => self.vex(op, immediate, to, sources, sizes),
            Inst::Fused { op, is_scalar, to, sources } => self.fused(op, is_scalar, to, sources),
            Inst::Shift { op, to, from, count } => {
                let count = Transfer { to: RCX.into(), from: count, width: Width::Int32 };
                self.parallel_move(&[Transfer { to, from, width: width_for(op, to) }, count]);
                self.put(op.mnemonic, 0, &[self.reg(to, op.size), items::Operand::Register(Register::CL)]);
            }
            Inst::Wide { op, low, high, left, right } => self.wide(op, low, high, left, right),
            Inst::Store { op, ref address, from } => {
                self.update(op, items::Operand::Memory(self.memory(address)), self.simple(from, op.size))
            }
            Inst::Compare { op, ref left, right } => self.compare(op, left, right, following),
            Inst::CompareRegisters { op, left, ref right } => {
                self.put(op.mnemonic, op.size, &[self.reg(left, op.size), self.operand(right, op.size)]);
                self.flags_are_live = true;
            }
            Inst::Set { flag, to } => {
                self.put(flag.set(), 0, &[self.reg(to, 1)]);
                self.put(Mnemonic::Movzx, 0, &[self.reg(to, 4), self.reg(to, 1)]);
            }
            Inst::Choose { flag, width, to, if_set, if_clear } => self.choose(flag, width, to, if_set, if_clear),
            Inst::OnMemory { op, ref address } => {
                self.put(op.mnemonic, op.size, &[items::Operand::Memory(self.memory(address))])
            }
            Inst::Fixed { before, body: Body::Call(callee), after, .. } => {
                let target = self.prepare_call(before, callee, RegisterSet::GENERAL);
                self.call(target);
                self.parallel_move(&function.transfers[after.range()]);
            }
            Inst::Fixed { before, body, after, .. } => {
                self.flags_are_live &= body == Body::Nothing;
                self.parallel_move(&function.transfers[before.range()]);
                if let Body::Code(code) = body {
                    self.code(&function.code[code]);
                    // The x87's comparisons are such code.
                    self.flags_are_live = true;
                }
                self.parallel_move(&function.transfers[after.range()]);
            }
            Inst::Start(_) => {}
            Inst::Jump => self.jump(),
            Inst::Branch(flag) => self.branch(flag),
            Inst::JumpIndirect { ref address, table } => self.jump_indirect(address, table),
            Inst::EnterFrame if function.frameless.is_none() => {}
            Inst::EnterFrame => self.prologue(),
            Inst::Leave { before, tail_call: Some(callee) } => {
                // The epilogue restores the callee-saved registers, and checks the guard in `r10`.
                let target = self.prepare_call(before, callee, RegisterSet::CALLER_SAVED - RegisterSet::of(&[R10]));
                self.epilogue(Some(target));
            }
            Inst::Leave { before, tail_call: None } => {
                self.flags_are_live = false;
                self.parallel_move(&function.transfers[before.range()]);
                self.clear_high_halves(before);
                self.exit();
            }
            // After a call that does not return, this keeps the return address inside the function.
            Inst::Unreachable if self.next_block.is_some() => {}
            Inst::Trap | Inst::Unreachable => self.put(Mnemonic::Ud2, 0, &[]),
        }
    }

    #[inline]
    fn simple(&self, simple: Simple, size: u8) -> items::Operand {
        match simple {
            Simple::Reg(reg) => self.reg(reg, size),
            Simple::Immediate(number) => items::Operand::Immediate(number.into()),
        }
    }

    #[inline]
    fn unary(&mut self, op: Op, from_size: u8, to: Reg, from: &Operand) {
        use Mnemonic::*;
        let (target, source) = (self.reg(to, op.size), self.operand(from, from_size));
        let mnemonic = match op.mnemonic {
            Movd | Movq
                if matches!(source, items::Operand::Memory(_))
                    && to.as_physical().is_some_and(Physical::is_general) =>
            {
                Mov
            }
            // These keep the rest of their destination, and so would wait for whatever wrote it last.
            Cvtsi2ss | Cvtsi2sd | Cvtss2sd | Cvtsd2ss | Sqrtss | Sqrtsd if source != target => {
                self.put(Xorps, 0, &[target, target]);
                op.mnemonic
            }
            other => other,
        };
        self.put(mnemonic, from_size, &[target, source]);
    }

    /// Tries the forms that set the flags differently: `lea` in place of a move and a sum, and `inc` and `dec`.
    #[inline]
    fn try_shorter(&mut self, op: Op, to: Reg, left: Reg, right: Operand) -> bool {
        let sum = match (op.mnemonic, right) {
            (Mnemonic::Add, Operand::Immediate(addend)) if to == left => {
                self.update(op, self.reg(to, op.size), items::Operand::Immediate(addend.into()));
                return true;
            }
            _ if to == left || right == Operand::Reg(to) || left.as_physical().is_none() => return false,
            (Mnemonic::Add, Operand::Immediate(addend)) => Address::based(left, addend),
            (Mnemonic::Add, Operand::Reg(index)) if index.as_physical().is_some() => {
                Address { index, ..Address::based(left, 0) }
            }
            (Mnemonic::Shl, Operand::Immediate(1)) => Address { index: left, ..Address::based(left, 0) },
            _ => return false,
        };
        self.put(Mnemonic::Lea, 0, &[self.reg(to, op.size), items::Operand::Memory(self.memory(&sum))]);
        true
    }

    /// `inc` and `dec` are a byte shorter, and on some processors slower.
    #[inline]
    fn update(&mut self, op: Op, target: items::Operand, source: items::Operand) {
        match (op.mnemonic, source) {
            (Mnemonic::Add, items::Operand::Immediate(step @ (1 | -1))) if self.goal == Goal::Size => {
                self.put(if step == 1 { Mnemonic::Inc } else { Mnemonic::Dec }, op.size, &[target])
            }
            _ => self.put(op.mnemonic, op.size, &[target, source]),
        }
    }

    #[inline]
    fn binary(&mut self, op: Op, to: Reg, left: Reg, right: Operand) {
        let (size, target) = (op.size, self.reg(to, op.size));
        let source = match right {
            Operand::Immediate(factor) if op.mnemonic == Mnemonic::Imul => {
                let factor = items::Operand::Immediate(factor.into());
                return self.put(Mnemonic::Imul, size, &[target, self.reg(left, size), factor]);
            }
            _ if to == left => right,
            Operand::Reg(right) if right == to && op.is_commutative() => Operand::Reg(left),
            Operand::Memory(address) if address.base == to || address.index == to => {
                self.put(Mnemonic::Mov, size, &[target, self.operand(&right, size)]);
                Operand::Reg(left)
            }
            _ => {
                self.transfer(Transfer { to, from: left, width: width_for(op, to) });
                right
            }
        };
        self.put(op.mnemonic, size, &[target, self.operand(&source, size)]);
    }

    fn wide(&mut self, op: Op, low: Reg, high: Reg, left: Reg, right: Reg) {
        let width = width_for(op, RAX.into());
        self.transfer(Transfer { to: RAX.into(), from: left, width });
        match op.mnemonic {
            Mnemonic::Idiv => self.put(if op.size == 8 { Mnemonic::Cqo } else { Mnemonic::Cdq }, 0, &[]),
            Mnemonic::Div => self.put(Mnemonic::Xor, 0, &[items::Operand::Register(Register::EDX); 2]),
            _ => {}
        }
        self.put(op.mnemonic, op.size, &[self.reg(right, op.size)]);
        self.parallel_move(&[
            Transfer { to: low, from: RAX.into(), width },
            Transfer { to: high, from: RDX.into(), width },
        ]);
    }

    fn compare(&mut self, op: Op, left: &Operand, right: Simple, following: &[Inst]) {
        self.flags_are_live = true;
        let subject = self.operand(left, op.size);
        if op.mnemonic != Mnemonic::Cmp
            || right != Simple::Immediate(0)
            || !matches!(subject, items::Operand::Register(_))
        {
            return self.set_flags(instruction(op.mnemonic, op.size, &[subject, self.simple(right, op.size)]));
        }
        // Arithmetic has already said whether its result is zero.
        let tests_zero = matches!(following, [Inst::Branch(Flag::Equal | Flag::NotEqual)]);
        let is_known = matches!(self.items.iter().rfind(|item| !matches!(item, Item::Origin(_))), Some(Item::Instruction(last)) if last.operands[0] == subject
            && matches!(last.mnemonic, Mnemonic::Add | Mnemonic::Sub | Mnemonic::And | Mnemonic::Or | Mnemonic::Xor | Mnemonic::Inc | Mnemonic::Dec));
        if !(tests_zero && is_known) {
            self.set_flags(instruction(Mnemonic::Test, 0, &[subject, subject]));
        }
    }

    /// Emits a comparison, unless only a branch has come since the same one.
    #[inline]
    fn set_flags(&mut self, comparison: items::Instruction) {
        let mut earlier = self.items.iter().rev().filter(|item| !matches!(item, Item::Origin(_)));
        let is_repeated = matches!((earlier.next(), earlier.next()), (Some(Item::Instruction(branch)), Some(Item::Instruction(last)))
            if *last == comparison && Flag::of_jump(branch.mnemonic).is_some());
        if !is_repeated {
            self.items.push(Item::Instruction(comparison));
        }
    }

    fn choose(&mut self, flag: Flag, width: Width, to: Reg, if_set: Reg, if_clear: Reg) {
        let (flag, first, second) =
            if to == if_set { (flag.negated(), if_set, if_clear) } else { (flag, if_clear, if_set) };
        self.transfer(Transfer { to, from: first, width });
        if width <= Width::Int64 {
            let size = if width == Width::Int32 { 4 } else { 8 };
            self.put(flag.choose(), size, &[self.reg(to, size), self.reg(second, size)]);
        } else {
            let done = Target::Label(self.new_label());
            self.put(flag.negated().jump(), 0, &[items::Operand::Branch(done)]);
            self.transfer(Transfer { to, from: second, width });
            self.items.push(Item::Label(done));
        }
        self.flags_are_live = false;
    }
}
