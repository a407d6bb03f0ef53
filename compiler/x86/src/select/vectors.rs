//! Selects operations on vectors, and moves between a vector's first lane and a scalar.

use lathe_ir::{PackedOp, Shape};

use super::*;
use crate::conditions::Flag;

macro_rules! mnemonics {
    ($($shape:ident $narrow:ident $wide:ident: $($name:ident)*;)*) => {
        const MNEMONICS: &[Mnemonic] = &[$($(Mnemonic::$name,)*)*];
    };
}
lathe_ir::with_packed_ops!(mnemonics);

impl Selector<'_> {
    pub(super) fn packed(&mut self, value: Value, operation: PackedOp, immediate: u8, left: Value, right: Value) {
        let (mnemonic, shape) = (MNEMONICS[operation as usize], operation.shape());
        let size = self.function.ty(left).bytes() as u8;
        match shape {
            Shape::Binary | Shape::Commutative => {
                // AVX has its logic for floats only.
                let mnemonic = match mnemonic {
                    _ if size == 16 || self.has(Extensions::AVX2) => mnemonic,
                    Mnemonic::Pand => Mnemonic::Andps,
                    Mnemonic::Pandn => Mnemonic::Andnps,
                    Mnemonic::Por => Mnemonic::Orps,
                    Mnemonic::Pxor => Mnemonic::Xorps,
                    _ => mnemonic,
                };
                self.two_address(value, op(mnemonic, size), left, right)
            }
            Shape::Test => {
                let (left, right) = (self.reg(left), Operand::Reg(self.reg(right)));
                self.emit(Inst::CompareRegisters { op: op(mnemonic, size), left, right });
                let (flag, to) =
                    ([Flag::Equal, Flag::Below, Flag::Above][usize::from(immediate.min(2))], self.result(value));
                self.emit(Inst::Set { flag, to });
            }
            _ if operation == PackedOp::Vextractf128 && immediate & 1 == 0 => {
                let (to, from) = (self.result(value), self.reg(left));
                let copy = self.out.parallel_move([Transfer { to, from, width: Width::Vector }]);
                self.emit(copy);
            }
            _ => self.packed_on_registers(value, operation, immediate, left, right),
        }
    }

    fn packed_on_registers(&mut self, value: Value, operation: PackedOp, immediate: u8, left: Value, right: Value) {
        use PackedOp::*;
        let (mnemonic, shape, has_avx) = (MNEMONICS[operation as usize], operation.shape(), self.has(Extensions::AVX));
        let mut immediate = shape.has_immediate().then_some(immediate);
        let mut right_size = self.function.ty(right).bytes() as u8;
        let first = |this: &mut Self| if has_avx { this.reg(left) } else { this.source(left) };
        let (left, right) = match shape {
            Shape::Shift if let Some(count) = self.function.as_int(right) => {
                immediate = Some(u8::try_from(count).unwrap_or(u8::MAX));
                (first(self), Reg::NONE)
            }
            Shape::Shift if self.function.ty(right) != Type::V128 => {
                let count = self.temporary(Width::Vector);
                self.move_integer_lane(count, right, 4);
                right_size = 16;
                (first(self), count)
            }
            Shape::ShiftBytes => (first(self), Reg::NONE),
            _ if shape.has_one_operand() => (Reg::NONE, self.reg(right)),
            _ => (first(self), self.reg(right)),
        };
        let ty = self.function.ty(value);
        let is_long = ty == Type::I64 && matches!(operation, Cvtss2si | Cvtsd2si | Cvttss2si | Cvttsd2si)
            || matches!(operation, Pinsrq | Pextrq);
        let (to, general_size) = (self.result(value), if is_long { 8 } else { 4 });
        if !has_avx {
            return self.emit(Inst::Packed { op: op(mnemonic, general_size), immediate, to, left, right });
        }
        let size = match ty {
            // Writing the low half clears the high one.
            _ if operation == Movaps => 16,
            Type::V128 | Type::V256 => ty.bytes() as u8,
            _ => general_size,
        };
        let (sources, sizes) = ([left, right, Reg::NONE], [size, right_size, 0]);
        self.emit(Inst::Vex { op: op(mnemonic, size), immediate, to, sources, sizes });
    }

    pub(super) fn ternary(&mut self, value: Value, operation: PackedOp, operands: [Value; 3]) {
        let op = op(MNEMONICS[operation as usize], self.function.ty(value).bytes() as u8);
        if !self.has(Extensions::AVX) {
            // SSE4.1's blends take their mask from `xmm0`.
            let [first, second, mask] = [1, 2, 0].map(Physical::xmm);
            let before = [self.pass(operands[0], first), self.pass(operands[1], second), self.pass(operands[2], mask)];
            let named = [first, second].map(|it| lathe_assembler::items::Operand::Register(it.named(16)));
            let code = Code::Instructions([crate::emit::instruction(op.mnemonic, 0, &named)].into());
            let after = self.receive(value, first);
            return self.fixed_code(&before, code, RegisterSet::EMPTY, &[after]);
        }
        let (sources, to) = (operands.map(|it| self.reg(it)), self.result(value));
        self.emit(if operation.needs(Type::V128) == Some(Extensions::FMA) {
            Inst::Fused { op, is_scalar: operation.needs(Type::V256).is_none(), to, sources }
        } else {
            Inst::Vex { op, immediate: None, to, sources, sizes: [op.size; 3] }
        });
    }

    /// From a vector to the scalar of type `lane`, or the other way.
    pub(super) fn move_lane(&mut self, value: Value, operand: Value, lane: Type) {
        let to = self.result(value);
        if lane.is_integer() {
            return self.move_integer_lane(to, operand, lane.bytes() as u8);
        }
        let from = self.reg(operand);
        let copy = self.out.parallel_move([Transfer { to, from, width: Width::Float }]);
        self.emit(copy);
    }

    fn move_integer_lane(&mut self, to: Reg, operand: Value, size: u8) {
        let from = self.register_or_memory(operand);
        let op = op(if size == 4 { Mnemonic::Movd } else { Mnemonic::Movq }, size);
        self.emit(Inst::Unary { op, from_size: size, to, from });
    }
}
