//! Selects binary operations on integers and floats.

use lathe_ir::{BinaryOp, UnaryOp};

use super::address::Terms;
use super::values::operation_size;
use super::*;

/// The instruction that does `op` to a register or to memory.
pub(super) fn plain_mnemonic(op: BinaryOp) -> Option<Mnemonic> {
    Some(match op {
        BinaryOp::Add | BinaryOp::PtrAdd => Mnemonic::Add,
        BinaryOp::Sub => Mnemonic::Sub,
        BinaryOp::And => Mnemonic::And,
        BinaryOp::Or => Mnemonic::Or,
        BinaryOp::Xor => Mnemonic::Xor,
        _ => return None,
    })
}

/// The `single` or `double` form of an SSE instruction.
pub(super) fn by_precision(ty: Type, single: Mnemonic, double: Mnemonic) -> Op {
    op(if ty == Type::F32 { single } else { double }, ty.bytes() as u8)
}

impl Selector<'_> {
    pub(super) fn binary(&mut self, value: Value, operation: BinaryOp, left: Value, right: Value) {
        use {BinaryOp::*, Mnemonic as M};
        let ty = self.function.ty(value);
        let size = operation_size(ty);
        let chosen = match operation {
            _ if ty == Type::F80 => return self.x87_binary(value, operation, left, right),
            FloatAdd => by_precision(ty, M::Addss, M::Addsd),
            FloatSub => by_precision(ty, M::Subss, M::Subsd),
            FloatMul => by_precision(ty, M::Mulss, M::Mulsd),
            FloatDiv => by_precision(ty, M::Divss, M::Divsd),
            Sub if self.function.as_int(left) == Some(0) => return self.in_place(value, op(M::Neg, size), right),
            Xor if self.function.as_int(right) == Some(-1) => return self.in_place(value, op(M::Not, size), left),
            Add | Sub if self.try_with_carry(value, operation, left, right) => return,
            Add if self.try_with_carry(value, operation, right, left) => return,
            Or if self.try_double_shift(value, left, right) || self.try_double_shift(value, right, left) => return,
            Add | PtrAdd if self.try_sum_as_address(value) => return,
            And if self.try_mask_as_extension(value, left, right) => return,
            And if self.try_mask_with_bmi(value, left, right) => return,
            Mul if self.try_cheap_product(value, left, right) => return,
            ShiftLeft | SignedShiftRight | UnsignedShiftRight | RotateLeft => {
                return self.shift(value, operation, left, right);
            }
            _ => match plain_mnemonic(operation) {
                Some(mnemonic) => op(mnemonic, size),
                None if operation == Mul => op(M::Imul, size),
                None => return self.wide(value, operation, left, right),
            },
        };
        self.two_address(value, chosen, left, right);
    }

    pub(super) fn two_address(&mut self, value: Value, op: Op, mut left: Value, mut right: Value) {
        let is_full_size = self.function.ty(value).bytes() == u32::from(op.size);
        let suits_right = |it| self.immediate(it).is_some() || is_full_size && self.foldable_load(it).is_some();
        if op.is_commutative() && suits_right(left) && !suits_right(right) {
            std::mem::swap(&mut left, &mut right);
        }
        let left = if op.is_commutative() { self.reg(left) } else { self.source(left) };
        let right = match self.immediate(right) {
            Some(number) => Operand::Immediate(number),
            None if is_full_size => self.register_or_memory(right),
            None => Operand::Reg(self.reg(right)),
        };
        let to = self.result(value);
        self.emit(Inst::Binary { op, to, left, right });
    }

    pub(super) fn in_place(&mut self, value: Value, op: Op, operand: Value) {
        let (from, to) = (self.source(operand), self.result(value));
        self.emit(Inst::InPlace { op, to, from });
    }

    /// One `lea` for a sum with a scaled term, with three terms, or with an address in the frame.
    fn try_sum_as_address(&mut self, value: Value) -> bool {
        let ir::Inst::Binary { left, right, .. } = self.function.inst(value) else { return false };
        let is_sole = |it| self.has_one_use(it) || self.function.is_constant(it) || self.scaled(it).is_some();
        let mut terms = self.terms(value, 0, true);
        if terms.index.is_none()
            && is_sole(left)
            && let Some((index, scale)) = terms.base.and_then(|base| self.scaled(base))
        {
            terms = Terms { base: None, index: Some(index), scale, ..terms };
        }
        let is_kept = |it| terms.base == Some(it) || terms.index == Some(it);
        let is_anchored = terms.base.is_some_and(|base| matches!(self.function.inst(base), ir::Inst::Slot(_)));
        let absorbs = terms.scale > 1 || terms.index.is_some() && terms.displacement != 0;
        let worthwhile = terms.base != Some(value)
            && (absorbs || is_anchored)
            && [left, right].into_iter().all(|it| is_kept(it) || is_sole(it));
        if worthwhile {
            let (address, to) = (self.address_of_terms(terms), self.result(value));
            self.load_address(to, operation_size(self.function.ty(value)), address);
        }
        worthwhile
    }

    fn try_mask_as_extension(&mut self, value: Value, left: Value, right: Value) -> bool {
        let from = match self.function.as_int(right) {
            Some(0xff) => Type::I8,
            Some(0xffff) => Type::I16,
            Some(0xffff_ffff) => Type::I32,
            _ => return false,
        };
        let (to, operand) = (self.result(value), self.register_or_memory(left));
        self.extend_into(to, UnaryOp::ZeroExtend, Type::I64, from, operand);
        true
    }

    fn try_cheap_product(&mut self, value: Value, left: Value, right: Value) -> bool {
        let size = operation_size(self.function.ty(value));
        let Some(factor @ 2..) = self.function.as_int(right) else { return false };
        let (odd, twos) = (factor >> factor.trailing_zeros(), factor.trailing_zeros() as i32);
        if !matches!(odd, 1 | 3 | 5 | 9) || self.options.goal == Goal::Size && odd > 1 && twos > 0 {
            return false;
        }
        let (to, mut product) = (self.result(value), self.reg(left));
        if odd > 1 {
            let address = Address { index: product, scale: odd as u8 - 1, ..Address::based(product, 0) };
            product = if twos == 0 { to } else { self.temporary(Width::of(self.function.ty(value))) };
            self.load_address(product, size, address);
        }
        if twos > 0 {
            self.emit(Inst::Binary { op: op(Mnemonic::Shl, size), to, left: product, right: Operand::Immediate(twos) });
        }
        true
    }

    fn shift(&mut self, value: Value, operation: BinaryOp, left: Value, mut count: Value) {
        let ty = self.function.ty(value);
        let mut chosen = match operation {
            BinaryOp::ShiftLeft => op(Mnemonic::Shl, operation_size(ty)),
            BinaryOp::SignedShiftRight => op(Mnemonic::Sar, ty.bytes() as u8),
            BinaryOp::UnsignedShiftRight => op(Mnemonic::Shr, ty.bytes() as u8),
            _ => op(Mnemonic::Rol, ty.bytes() as u8),
        };
        let mask = i64::from(ty.bits().max(32)) - 1;
        let has_bmi2 = self.has(Extensions::BMI2) && chosen.size >= 4;
        if let Some(count) = self.function.as_int(count) {
            if has_bmi2 && operation == BinaryOp::RotateLeft {
                return self.on_bits(value, Mnemonic::Rorx, &[left], Some((count.wrapping_neg() & mask) as u8));
            }
            let (to, from) = (self.result(value), self.source(left));
            return self.emit(Inst::Binary {
                op: chosen,
                to,
                left: from,
                right: Operand::Immediate((count & mask) as i32),
            });
        }
        // The processor masks the count itself.
        loop {
            count = match self.function.inst(count) {
                ir::Inst::Binary { op: BinaryOp::And, left, right, .. }
                    if self.function.as_int(right).is_some_and(|it| it & mask == mask) =>
                {
                    left
                }
                ir::Inst::Unary { op: UnaryOp::ZeroExtend | UnaryOp::SignExtend, operand } => operand,
                ir::Inst::Binary { op: BinaryOp::Sub, left, right, .. }
                    if chosen.mnemonic == Mnemonic::Rol
                        && self.function.as_int(left).is_some_and(|it| it & mask == 0) =>
                {
                    chosen.mnemonic = Mnemonic::Ror;
                    right
                }
                _ => break,
            };
        }
        let by_any_register = match operation {
            BinaryOp::ShiftLeft => Some(Mnemonic::Shlx),
            BinaryOp::SignedShiftRight => Some(Mnemonic::Sarx),
            BinaryOp::UnsignedShiftRight => Some(Mnemonic::Shrx),
            _ => None,
        };
        if let Some(mnemonic) = by_any_register.filter(|_| has_bmi2) {
            return self.on_bits(value, mnemonic, &[left, count], None);
        }
        let (to, from, count) = (self.result(value), self.source(left), self.source(count));
        self.emit(Inst::Shift { op: chosen, to, from, count });
    }

    /// Divisions, and the upper halves of products.
    fn wide(&mut self, value: Value, operation: BinaryOp, left: Value, right: Value) {
        use BinaryOp::*;
        let (mnemonic, extension) = match operation {
            SignedDiv | SignedRem => (Mnemonic::Idiv, UnaryOp::SignExtend),
            UnsignedDiv | UnsignedRem => (Mnemonic::Div, UnaryOp::ZeroExtend),
            SignedMulHigh => (Mnemonic::Imul, UnaryOp::SignExtend),
            _ => (Mnemonic::Mul, UnaryOp::ZeroExtend),
        };
        let lower = if operation.is_division() { Reg::NONE } else { self.lower_product([left, right]) };
        let [left, right] = [left, right].map(|operand| self.at_least_32_bits(operand, extension));
        let to = self.result(value);
        let (low, high) = if matches!(operation, SignedDiv | UnsignedDiv) { (to, Reg::NONE) } else { (lower, to) };
        self.emit(Inst::Wide { op: op(mnemonic, operation_size(self.function.ty(value))), low, high, left, right });
    }
}
