//! Selects the instructions of BMI1, BMI2 and LZCNT, which work on general registers and overwrite no operand.

use lathe_ir::{BinaryOp, Condition, UnaryOp};

use super::values::operation_size;
use super::*;

impl Selector<'_> {
    pub(super) fn on_bits(&mut self, value: Value, mnemonic: Mnemonic, operands: &[Value], immediate: Option<u8>) {
        let size = operation_size(self.function.ty(value));
        let sources = [0, 1, 2].map(|position| operands.get(position).map_or(Reg::NONE, |&it| self.reg(it)));
        let to = self.result(value);
        self.emit(Inst::Vex { op: op(mnemonic, size), immediate, to, sources, sizes: [size; 3] });
    }

    /// Sees `x & ~y`, `x & (x - 1)`, `x & -x` and `x & ((1 << n) - 1)`.
    #[inline]
    pub(super) fn try_mask_with_bmi(&mut self, value: Value, left: Value, right: Value) -> bool {
        self.out.extensions.intersects(Extensions::BMI1 | Extensions::BMI2)
            && (self.try_mask(value, left, right) || self.try_mask(value, right, left))
    }

    /// Sees `x ? ctz(x) : width` and the same with `clz`, which is what `tzcnt` and `lzcnt` give.
    pub(super) fn try_count_of_zeros(
        &mut self,
        value: Value,
        condition: Value,
        if_true: Value,
        if_false: Value,
    ) -> bool {
        let function = self.function;
        let (tested, count, width) = match function.inst(condition) {
            ir::Inst::Compare { right, .. } if function.as_int(right) != Some(0) => return false,
            ir::Inst::Compare { condition: Condition::Equal, left, .. } => (left, if_false, if_true),
            ir::Inst::Compare { condition: Condition::NotEqual, left, .. } => (left, if_true, if_false),
            _ => (condition, if_true, if_false),
        };
        let ir::Inst::Unary { op: operation, operand } = function.inst(count) else { return false };
        let is_defined_for_zero = operation == UnaryOp::TrailingZeros && self.has(Extensions::BMI1)
            || operation == UnaryOp::LeadingZeros && self.has(Extensions::LZCNT);
        let fits = is_defined_for_zero
            && operand == tested
            && function.as_int(width) == Some(function.ty(tested).bits().into());
        if fits {
            // The operand may be a load that another instruction reads too.
            let (from, to, size) =
                (Operand::Reg(self.reg(tested)), self.result(value), operation_size(function.ty(tested)));
            let mnemonic = if operation == UnaryOp::TrailingZeros { Mnemonic::Tzcnt } else { Mnemonic::Lzcnt };
            self.emit(Inst::Unary { op: op(mnemonic, size), from_size: size, to, from });
        }
        fits
    }

    fn try_mask(&mut self, value: Value, bits: Value, mask: Value) -> bool {
        let function = self.function;
        let ir::Inst::Binary { op, left, right, .. } = function.inst(mask) else { return false };
        let is = |value, number| function.as_int(value) == Some(number);
        let count_of_shifted = |number| match function.inst(left) {
            ir::Inst::Binary { op: BinaryOp::ShiftLeft, left, right, .. } if is(left, number) => Some(right),
            _ => None,
        };
        let is_decrement = op == BinaryOp::Add && is(right, -1) || op == BinaryOp::Sub && is(right, 1);
        let is_complement = op == BinaryOp::Xor && is(right, -1);
        let kept = if is_decrement { count_of_shifted(1) } else { count_of_shifted(-1).filter(|_| is_complement) };
        let (mnemonic, operands): (_, &[Value]) = match kept {
            _ if !self.can_absorb(mask) || function.is_constant(bits) => return false,
            Some(count) if self.has(Extensions::BMI2) => (Mnemonic::Bzhi, &[bits, count]),
            _ if !self.has(Extensions::BMI1) => return false,
            _ if is_complement => (Mnemonic::Andn, &[left, bits]),
            _ if is_decrement && left == bits => (Mnemonic::Blsr, &[bits]),
            _ if op == BinaryOp::Sub && is(left, 0) && right == bits => (Mnemonic::Blsi, &[bits]),
            _ => return false,
        };
        self.on_bits(value, mnemonic, operands, None);
        true
    }
}
