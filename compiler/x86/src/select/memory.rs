//! Selects loads, stores, block copies, atomic updates and dynamic stack allocation.

use lathe_assembler::items::{self, Prefix, Register};
use lathe_ir::{Access, AtomicOp, BinaryOp, UnaryOp};

use super::arithmetic::plain_mnemonic;
use super::*;
use crate::emit::{based, instruction};

/// Longer blocks are left to `rep movsb` and `rep stosb`.
const MOST_UNROLLED: u32 = 256;
const MOST_UNROLLED_FOR_SIZE: u32 = 48;

/// The instruction that stores a register of this type.
pub(super) fn store_op(ty: Type) -> Op {
    let mnemonic = match ty {
        Type::F32 => Mnemonic::Movss,
        Type::F64 => Mnemonic::Movsd,
        Type::V128 | Type::V256 => Mnemonic::Movups,
        _ => Mnemonic::Mov,
    };
    op(mnemonic, ty.bytes() as u8)
}

/// Covers `size` bytes with the widest moves that fit.
fn chunks(size: u32, limits: crate::Limits) -> impl Iterator<Item = (u32, Type)> {
    let mut done = 0;
    std::iter::from_fn(move || {
        let mut types = [Type::V128, Type::I64, Type::I32, Type::I16, Type::I8].into_iter().skip(limits.no_sse.into());
        let ty = types.find(|ty| done + ty.bytes() <= size)?;
        done += ty.bytes();
        Some((done - ty.bytes(), ty))
    })
}

impl Selector<'_> {
    pub(super) fn load(&mut self, value: Value, address: Value, offset: i32) {
        let address = self.address(address, offset);
        match self.function.ty(value) {
            Type::F80 => self.x87_load(value, address),
            ty => {
                let to = self.result(value);
                self.load_into(to, ty, address);
            }
        }
    }

    pub(super) fn load_into(&mut self, to: Reg, ty: Type, address: Address) {
        let op = if ty.bytes() < 4 { op(Mnemonic::Movzx, 4) } else { store_op(ty) };
        self.emit(Inst::Unary { op, from_size: ty.bytes() as u8, to, from: Operand::Memory(address) });
    }

    pub(super) fn store(&mut self, address: Value, offset: i32, value: Value, access: Access) {
        if !access.volatile
            && let Some((mnemonic, operand)) = self.update_of(address, offset, value)
        {
            let (from, address) = (self.simple(operand), self.address(address, offset));
            return self.emit(Inst::Store { op: op(mnemonic, self.function.ty(value).bytes() as u8), address, from });
        }
        let address = self.address(address, offset);
        self.store_at(address, value);
    }

    pub(super) fn store_at(&mut self, address: Address, value: Value) {
        let ty = self.function.ty(value);
        let (op, from) = match self.function.inst(value) {
            _ if ty == Type::F80 => return self.x87_store(address, value),
            ir::Inst::Float { low, .. } if ty == Type::F32 || ty == Type::F64 && low == 0 => {
                (op(Mnemonic::Mov, ty.bytes() as u8), Simple::Immediate(low as i32))
            }
            ir::Inst::Unary { op: UnaryOp::Bitcast, operand } => return self.store_at(address, operand),
            // Clearing a register takes two bytes, and an immediate four.
            ir::Inst::Int(0) if ty.bytes() >= 4 && self.options.goal == Goal::Size => {
                (store_op(ty), Simple::Reg(self.reg(value)))
            }
            _ => (store_op(ty), self.simple(value)),
        };
        self.emit(Inst::Store { op, address, from });
    }

    /// If `value` combines an operand with the memory that it is stored to, the instruction and that operand.
    fn update_of(&self, address: Value, offset: i32, value: Value) -> Option<(Mnemonic, Value)> {
        let ir::Inst::Binary { op, left, right, .. } = self.function.inst(value) else { return None };
        let mnemonic = plain_mnemonic(op).filter(|_| self.can_absorb(value))?;
        let is_old = |it| self.foldable_load(it) == Some((address, offset));
        match (is_old(left), is_old(right)) {
            (true, _) => Some((mnemonic, right)),
            (_, true) if op != BinaryOp::Sub => Some((mnemonic, left)),
            _ => None,
        }
    }

    fn most_unrolled(&self) -> u32 {
        if self.options.goal == Goal::Size { MOST_UNROLLED_FOR_SIZE } else { MOST_UNROLLED }
    }

    pub(super) fn copy(&mut self, to: Value, from: Value, size: u32) {
        let (to, from) = (self.address(to, 0), self.address(from, 0));
        self.copy_block(to, from, size);
    }

    pub(super) fn copy_block(&mut self, to: Address, from: Address, size: u32) {
        if size > self.most_unrolled() {
            let from = Transfer { to: RSI.into(), from: self.address_as_source(from), width: Width::Int64 };
            return self.repeat(Mnemonic::Movsb, to, from, size);
        }
        for (offset, ty) in chunks(size, self.options.limits) {
            let carrier = self.temporary(Width::of(ty));
            self.load_into(carrier, ty, from.plus(offset));
            self.emit(Inst::Store { op: store_op(ty), address: to.plus(offset), from: Simple::Reg(carrier) });
        }
    }

    pub(super) fn fill(&mut self, to: Value, byte: u8, size: u32) {
        let to = self.address(to, 0);
        if size > self.most_unrolled() {
            let byte =
                Transfer { to: RAX.into(), from: self.constant(Constant::Int(byte.into())), width: Width::Int32 };
            return self.repeat(Mnemonic::Stosb, to, byte, size);
        }
        let pattern = u128::from_le_bytes([byte; 16]);
        let mut vector = None;
        for (offset, ty) in chunks(size, self.options.limits) {
            let from = if ty == Type::V128 {
                Simple::Reg(*vector.get_or_insert_with(|| {
                    let constant = match byte {
                        0 => Constant::ZeroVector,
                        _ => Constant::Memory { address: self.literal(pattern, 16), size: 16 },
                    };
                    let constant = self.constant(constant);
                    self.in_register(constant, Width::Vector)
                }))
            } else if let Ok(number) = i32::try_from(ty.sign_extend(pattern as i64)) {
                Simple::Immediate(number)
            } else {
                let constant = self.constant(Constant::Int(pattern as i64));
                Simple::Reg(self.in_register(constant, Width::Int64))
            };
            self.emit(Inst::Store { op: store_op(ty), address: to.plus(offset), from });
        }
    }

    fn repeat(&mut self, mnemonic: Mnemonic, to: Address, from: Transfer, size: u32) {
        let to = Transfer { to: RDI.into(), from: self.address_as_source(to), width: Width::Int64 };
        let count = Transfer { to: RCX.into(), from: self.constant(Constant::Int(size.into())), width: Width::Int64 };
        let code = items::Instruction { prefix: Prefix::Repeat, ..instruction(mnemonic, 0, &[]) };
        self.fixed_code(&[to, from, count], Code::Instructions([code].into()), RegisterSet::EMPTY, &[]);
    }

    pub(super) fn atomic(&mut self, value: Value, operation: AtomicOp, address: Value, operand: Value) {
        let (mnemonic, prefix) = match operation {
            AtomicOp::Add => (Mnemonic::Xadd, Prefix::Lock),
            AtomicOp::Swap => (Mnemonic::Xchg, Prefix::None),
        };
        let before = [self.pass(address, RCX), self.pass(operand, RAX)];
        self.locked(value, mnemonic, prefix, RAX, &before);
    }

    pub(super) fn compare_swap(&mut self, value: Value, address: Value, expected: Value, new: Value) {
        let before = [self.pass(address, RCX), self.pass(expected, RAX), self.pass(new, RDX)];
        self.locked(value, Mnemonic::Cmpxchg, Prefix::Lock, RDX, &before);
    }

    /// Updates the memory at `rcx` from `source`, and takes its old content from `rax`.
    fn locked(&mut self, value: Value, mnemonic: Mnemonic, prefix: Prefix, source: Physical, before: &[Transfer]) {
        let size = self.function.ty(value).bytes() as u8;
        let operands = [based(Register::RCX, 0), items::Operand::Register(source.named(size))];
        let code = Code::Instructions([items::Instruction { prefix, ..instruction(mnemonic, size, &operands) }].into());
        let after = self.receive(value, RAX);
        self.fixed_code(before, code, RegisterSet::EMPTY, &[after]);
    }

    /// Lowers the stack pointer. The outgoing arguments stay at the bottom, below the new memory.
    pub(super) fn allocate(&mut self, value: Value, size: Value, align: u32) {
        self.out.needs_frame_pointer = true;
        self.out.calls = true;
        let (align, size) = (align.max(16) as i32, self.source(size));
        let unit = self.out.stack_align as i32;
        let padded = self.combine(op(Mnemonic::Add, 8), size, Operand::Immediate(align - 16 + unit - 1));
        let rounded = self.combine(op(Mnemonic::And, 8), padded, Operand::Immediate(-unit));
        let before = Transfer { to: RAX.into(), from: rounded, width: Width::Int64 };
        self.fixed_code(&[before], self.lower_stack(), RegisterSet::EMPTY, &[]);
        let (to, highest) = (self.result(value), self.temporary(Width::Int64));
        self.load_address(highest, 8, Address::at(Anchor::DynamicArea, align - 16));
        self.emit(Inst::Binary { op: op(Mnemonic::And, 8), to, left: highest, right: Operand::Immediate(-align) });
    }

    /// The code that takes `rax` bytes of stack.
    fn lower_stack(&self) -> Code {
        if !self.options.protection.probes_stack {
            let operands = [Register::RSP, Register::RAX].map(items::Operand::Register);
            return Code::Instructions([instruction(Mnemonic::Sub, 0, &operands)].into());
        }
        let page = crate::protection::GUARD_PAGE;
        let text = format!(
            ".Lprobe?: testq %rsp, (%rsp); cmpq ${page}, %rax; jb .Lprobed?; subq ${page}, %rsp; subq ${page}, %rax; \
            jmp .Lprobe?; .Lprobed?: subq %rax, %rsp; testq %rsp, (%rsp)"
        );
        let parts = text.split('?').flat_map(|part| [TemplatePart::UniqueNumber, TemplatePart::Text(part.into())]);
        Code::Template(parts.skip(1).collect(), self.function.span)
    }

    pub(super) fn read_frame_register(&mut self, value: Value, register: Physical) {
        self.out.needs_frame_pointer = true;
        let to = self.result(value);
        self.load_address(to, 8, Address::based(register, 0));
    }

    pub(super) fn restore_stack(&mut self, saved: Value) {
        self.out.needs_frame_pointer = true;
        let before = self.pass(saved, RAX);
        let code = instruction(Mnemonic::Mov, 0, &[Register::RSP, Register::RAX].map(items::Operand::Register));
        self.fixed_code(&[before], Code::Instructions([code].into()), RegisterSet::EMPTY, &[]);
    }
}
