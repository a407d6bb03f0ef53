//! Selects the instructions that do the work of two in the IR: both halves of a product, a sum with its carry, and a
//! shift across two registers. Arithmetic on 128 bits and on big numbers is made of these.

use lathe_ir::{BinaryOp, Condition, UnaryOp};

use super::values::operation_size;
use super::*;

/// How far before an instruction its partner is sought.
const WINDOW: usize = 8;

impl Selector<'_> {
    /// Takes over a recent instruction that is `wanted`, so that the current one makes its value. Only `comparison`
    /// may use it in between.
    fn adopt(&mut self, comparison: Option<Value>, wanted: impl Fn(Value) -> bool) -> Option<Value> {
        self.profile?;
        let before = &self.function.blocks[self.block].insts[self.position.saturating_sub(WINDOW)..=self.position];
        let position = before.iter().rposition(|&it| wanted(it) && !self.values[it].is_adopted)?;
        let (partner, mut is_used) = (before[position], false);
        for &user in before[position + 1..].iter().filter(|&&user| Some(user) != comparison) {
            self.function.for_each_operand(user, |operand| is_used |= operand == partner);
        }
        self.values[partner].is_adopted = !is_used;
        (!is_used).then_some(partner)
    }

    /// The register for the lower half of the product whose upper half is being selected, if there is one.
    pub(super) fn lower_product(&mut self, factors: [Value; 2]) -> Reg {
        let function = self.function;
        let is_lower = |it| {
            matches!(function.inst(it), ir::Inst::Binary { op: BinaryOp::Mul, left, right, .. }
                if factors == [left, right] || factors == [right, left])
        };
        self.adopt(None, is_lower).map_or(Reg::NONE, |lower| self.values[lower].reg)
    }

    /// `value` as an unsigned comparison that nothing else needs, with its lesser and its greater side.
    fn as_carry(&self, value: Value) -> Option<(Value, [Value; 2])> {
        let test = match self.function.inst(value) {
            ir::Inst::Unary { op: UnaryOp::ZeroExtend, operand } => operand,
            _ => value,
        };
        let sides = match self.function.inst(test) {
            ir::Inst::Compare { condition: Condition::UnsignedLess, left, right } => [left, right],
            ir::Inst::Compare { condition: Condition::UnsignedGreater, left, right } => [right, left],
            _ => return None,
        };
        (self.can_absorb(value) && self.can_absorb(test)).then_some((test, sides))
    }

    /// Sees `rest + carry` and `rest - carry`, where `rest` may itself be a sum or a difference.
    pub(super) fn try_with_carry(&mut self, value: Value, operation: BinaryOp, rest: Value, carry: Value) -> bool {
        let Some((test, sides)) = self.as_carry(carry) else { return false };
        let (left, right) = match self.function.inst(rest) {
            ir::Inst::Binary { op, left, right, .. }
                if op == operation
                    && self.can_absorb(rest)
                    && self.as_carry(left).or(self.as_carry(right)).is_none() =>
            {
                (left, Some(right))
            }
            _ => (rest, None),
        };
        // Making an operand may change the flags, so that comes first.
        let ty = self.function.ty(value);
        let (left, right) = (self.reg(left), right.map_or(Operand::Immediate(0), |it| self.right_operand(it)));
        self.set_carry(test, sides);
        let mnemonic = if operation == BinaryOp::Add { Mnemonic::Adc } else { Mnemonic::Sbb };
        let to = self.result(value);
        self.emit(Inst::Carry { op: op(mnemonic, operation_size(ty)), to, left, right });
        true
    }

    fn right_operand(&mut self, value: Value) -> Operand {
        match self.immediate(value) {
            Some(number) => Operand::Immediate(number),
            None if self.function.ty(value).bytes() < 4 => Operand::Reg(self.reg(value)),
            None => self.register_or_memory(value),
        }
    }

    /// A sum carries when it is less than one of its terms, and a difference when its first term is less than its second.
    fn set_carry(&mut self, test: Value, [less, greater]: [Value; 2]) {
        let (function, size) = (self.function, self.function.ty(less).bytes() as u8);
        let tells = |it| match function.inst(it) {
            ir::Inst::Binary { op: BinaryOp::Add, left, right, .. } => it == less && [left, right].contains(&greater),
            ir::Inst::Binary { op: BinaryOp::Sub, left, right, .. } => [left, right] == [less, greater],
            _ => false,
        };
        match self.adopt(Some(test), |it| size >= 4 && tells(it)).map(|it| (it, function.inst(it))) {
            Some((partner, ir::Inst::Binary { op: operation, left, right, .. })) => {
                let op = op(if operation == BinaryOp::Add { Mnemonic::Add } else { Mnemonic::Sub }, size);
                let (to, left, right) = (self.result(partner), self.reg(left), self.right_operand(right));
                self.emit(Inst::Carry { op, to, left, right });
            }
            _ => {
                let (right, left) = (self.simple(greater), self.register_or_memory(less));
                self.emit(Inst::Compare { op: op(Mnemonic::Cmp, size), left, right });
            }
        }
    }

    /// Sees `upper << (width - count) | lower >> count`.
    pub(super) fn try_double_shift(&mut self, value: Value, one: Value, other: Value) -> bool {
        let shifted = |it, wanted| match self.function.inst(it) {
            ir::Inst::Binary { op, left, right, .. } if op == wanted && self.can_absorb(it) => {
                self.function.as_int(right).filter(|count| (1..64).contains(count)).map(|count| (left, count))
            }
            _ => None,
        };
        let (Some((upper, up)), Some((lower, down))) =
            (shifted(one, BinaryOp::ShiftLeft), shifted(other, BinaryOp::UnsignedShiftRight))
        else {
            return false;
        };
        let fits = self.function.ty(value) == Type::I64 && up + down == 64;
        if fits {
            let (to, left, right) = (self.result(value), self.source(lower), self.reg(upper));
            self.emit(Inst::Packed { op: op(Mnemonic::Shrd, 8), immediate: Some(down as u8), to, left, right });
        }
        fits
    }
}
