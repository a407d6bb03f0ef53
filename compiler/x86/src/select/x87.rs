//! Selects `long double` operations.
//!
//! Each such value has an area of the frame. An operation pushes its operands on the x87's stack and pops
//! its result, so that stack is empty between instructions and needs no allocator.

use lathe_assembler::items::{self, Register};
use lathe_ir::{BinaryOp, UnaryOp};

use super::*;

const EXTENDED: u8 = 10;
const ST0: items::Operand = items::Operand::Register(Register::ST0);
const ST1: items::Operand = items::Operand::Register(Register::ST1);
/// Both rounding bits of the control word: round towards zero.
const TRUNCATE: i32 = 0xc00;

impl Selector<'_> {
    fn on_memory(&mut self, mnemonic: Mnemonic, size: u8, address: Address) {
        self.emit(Inst::OnMemory { op: op(mnemonic, size), address });
    }

    fn x87_home(&mut self, value: Value) -> Address {
        match self.function.inst(value) {
            ir::Inst::Float { low, high } => self.literal(u128::from(high) << 64 | u128::from(low), 16),
            ir::Inst::Undefined => self.literal(0, 16),
            _ => match self.result(value).place() {
                Place::Spill(area) => Address::at(Anchor::Area(area), 0),
                other => unreachable!("a long double is in {other:?}"),
            },
        }
    }

    fn x87_scratch(&mut self) -> Address {
        Address::at(Anchor::Area(self.out.areas.add(Area { size: 16, align: 8 })), 0)
    }

    /// Pushes a float of any precision.
    pub(super) fn x87_push(&mut self, value: Value) {
        match self.function.ty(value) {
            Type::F80 => {
                let home = self.x87_home(value);
                self.on_memory(Mnemonic::Fld, EXTENDED, home);
            }
            ty => {
                let scratch = self.x87_scratch();
                self.store_at(scratch, value);
                self.on_memory(if ty.is_float() { Mnemonic::Fld } else { Mnemonic::Fild }, ty.bytes() as u8, scratch);
            }
        }
    }

    /// Pops into a float of any precision, or drops the top.
    pub(super) fn x87_pop(&mut self, value: Option<Value>) {
        let Some(value) = value else { return self.plain(Mnemonic::Fstp, &[ST0]) };
        let ty = self.function.ty(value);
        let home = if ty == Type::F80 { self.x87_home(value) } else { self.x87_scratch() };
        self.on_memory(Mnemonic::Fstp, ty.bytes() as u8, home);
        if ty != Type::F80 {
            let to = self.result(value);
            self.load_into(to, ty, home);
        }
    }

    pub(super) fn x87_load(&mut self, value: Value, address: Address) {
        self.on_memory(Mnemonic::Fld, EXTENDED, address);
        self.x87_pop(Some(value));
    }

    pub(super) fn x87_store(&mut self, address: Address, value: Value) {
        self.x87_push(value);
        self.on_memory(Mnemonic::Fstp, EXTENDED, address);
    }

    /// Phis change all at once, so a predecessor writes beside the phi's area, not into it.
    fn x87_inbox(&mut self, phi: Value) -> Address {
        let area = *self.phi_inboxes.entry(phi).or_insert_with(|| self.out.areas.add(Area { size: 16, align: 16 }));
        Address::at(Anchor::Area(area), 0)
    }

    pub(super) fn feed_x87_phi(&mut self, phi: Value, value: Value) {
        let inbox = self.x87_inbox(phi);
        self.x87_store(inbox, value);
    }

    pub(super) fn receive_x87_phi(&mut self, phi: Value) {
        let inbox = self.x87_inbox(phi);
        self.x87_load(phi, inbox);
    }

    pub(super) fn x87_binary(&mut self, value: Value, operation: BinaryOp, left: Value, right: Value) {
        let mnemonic = match operation {
            BinaryOp::FloatAdd => Mnemonic::Faddp,
            BinaryOp::FloatSub => Mnemonic::Fsubp,
            BinaryOp::FloatMul => Mnemonic::Fmulp,
            _ => Mnemonic::Fdivp,
        };
        self.x87_push(left);
        self.x87_push(right);
        self.plain(mnemonic, &[ST1, ST0]);
        self.x87_pop(Some(value));
    }

    pub(super) fn x87_compare(&mut self, mnemonic: Mnemonic, left: Value, right: Value) {
        self.x87_push(right);
        self.x87_push(left);
        self.plain(mnemonic, &[ST0, ST1]);
        self.x87_pop(None);
    }

    pub(super) fn x87_unary(&mut self, value: Value, operation: UnaryOp, operand: Value) {
        if self.function.ty(operand) == Type::I8 {
            let (from, address) =
                (Simple::Reg(self.at_least_32_bits(operand, UnaryOp::SignExtend)), self.x87_scratch());
            self.emit(Inst::Store { op: op(Mnemonic::Mov, 4), address, from });
            self.on_memory(Mnemonic::Fild, 4, address);
        } else {
            self.x87_push(operand);
        }
        match operation {
            UnaryOp::FloatNegate => self.plain(Mnemonic::Fchs, &[]),
            UnaryOp::FloatAbs => self.plain(Mnemonic::Fabs, &[]),
            UnaryOp::SquareRoot => self.plain(Mnemonic::Fsqrt, &[]),
            UnaryOp::FloatToSigned => return self.x87_truncate(value),
            _ => {}
        }
        self.x87_pop(Some(value));
    }

    /// Pops an integer. The x87 rounds as its control word says, so that is changed and put back.
    fn x87_truncate(&mut self, value: Value) {
        let number = self.x87_scratch();
        let (saved, changed) = (number.plus(8), number.plus(10));
        self.on_memory(Mnemonic::Fnstcw, 2, saved);
        self.on_memory(Mnemonic::Fnstcw, 2, changed);
        self.emit(Inst::Store { op: op(Mnemonic::Or, 2), address: changed, from: Simple::Immediate(TRUNCATE) });
        self.on_memory(Mnemonic::Fldcw, 2, changed);
        self.on_memory(Mnemonic::Fistp, if self.function.ty(value) == Type::I64 { 8 } else { 4 }, number);
        self.on_memory(Mnemonic::Fldcw, 2, saved);
        let to = self.result(value);
        self.load_into(to, self.function.ty(value), number);
    }
}
