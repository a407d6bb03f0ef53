//! Selects operations on vectors, and moves between a vector's first lane and a scalar.

use lathe_ir::{PackedOp, Shape};

use super::*;

macro_rules! mnemonics {
    ($($shape:ident: $($name:ident)*;)*) => {
        const MNEMONICS: &[Mnemonic] = &[$($(Mnemonic::$name,)*)*];
    };
}
lathe_ir::with_packed_ops!(mnemonics);

impl Selector<'_> {
    pub(super) fn packed(&mut self, value: Value, operation: PackedOp, immediate: u8, left: Value, right: Value) {
        let (mnemonic, shape) = (MNEMONICS[operation as usize], operation.shape());
        let mut immediate = shape.has_immediate().then_some(immediate);
        let (left, right) = match shape {
            Shape::Binary | Shape::Commutative => return self.two_address(value, op(mnemonic, 16), left, right),
            Shape::Shift if let Some(count) = self.function.as_int(right) => {
                immediate = Some(u8::try_from(count).unwrap_or(u8::MAX));
                (self.source(left), Reg::NONE)
            }
            Shape::Shift if self.function.ty(right) != Type::V128 => {
                let count = self.temporary(Width::Vector);
                self.move_integer_lane(count, right, 4);
                (self.source(left), count)
            }
            Shape::ShiftBytes => (self.source(left), Reg::NONE),
            _ if shape.has_one_operand() => (Reg::NONE, self.reg(right)),
            _ => (self.source(left), self.reg(right)),
        };
        let is_long = self.function.ty(value) == Type::I64
            && matches!(mnemonic, Mnemonic::Cvtss2si | Mnemonic::Cvtsd2si | Mnemonic::Cvttss2si | Mnemonic::Cvttsd2si);
        let to = self.result(value);
        self.emit(Inst::Packed { op: op(mnemonic, if is_long { 8 } else { 4 }), immediate, to, left, right });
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
