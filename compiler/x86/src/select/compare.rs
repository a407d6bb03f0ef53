//! Selects comparisons. One that decides a branch or a choice leaves its result in the flags.

use lathe_ir::{BinaryOp, Condition};

use super::arithmetic::by_precision;
use super::*;
use crate::conditions::Flag;

/// An epoch that no load has, so that none is absorbed.
const NO_EPOCH: u32 = u32::MAX;

impl Selector<'_> {
    /// Emits a test of `condition`, and returns the flag that is set when it is not zero.
    pub(super) fn flags(&mut self, condition: Value) -> Flag {
        let state = self.values[condition];
        let ir::Inst::Compare { condition: kind, left, right } = self.function.inst(condition) else {
            return self.test_zero(condition, Condition::NotEqual);
        };
        if state.block != self.block && kind.is_float() {
            return self.test_zero(condition, Condition::NotEqual);
        }
        // A comparison with other uses is repeated here, but its loads must not be.
        let epoch = self.epoch;
        if state.uses > 1 {
            self.epoch = NO_EPOCH;
        }
        let flag = self.compare(kind, left, right);
        self.epoch = epoch;
        flag
    }

    fn compare(&mut self, condition: Condition, left: Value, right: Value) -> Flag {
        if condition.is_float() {
            return self.compare_floats(condition, left, right);
        }
        let suits_left = |it| self.foldable_load(it).is_some();
        let swap = self.function.as_int(left).is_some() && self.function.as_int(right).is_none()
            || suits_left(right) && !suits_left(left);
        let (condition, left, right) = if swap { (condition.swapped(), right, left) } else { (condition, left, right) };
        if self.function.as_int(right) == Some(0) {
            return self.test_zero(left, condition);
        }
        let size = self.function.ty(left).bytes() as u8;
        let (right, left) = (self.simple(right), self.register_or_memory(left));
        self.emit(Inst::Compare { op: op(Mnemonic::Cmp, size), left, right });
        Flag::after_compare(condition)
    }

    /// Compares `value` with zero, absorbing an `and`.
    fn test_zero(&mut self, value: Value, condition: Condition) -> Flag {
        let mut size = self.function.ty(value).bytes() as u8;
        let (mnemonic, left, right) = match self.function.inst(value) {
            ir::Inst::Binary { op: BinaryOp::And, left, right, .. } if self.can_absorb(value) => {
                if condition.is_equality()
                    && let Some((bits, position)) = self.bit_test(left, right).or(self.bit_test(right, left))
                {
                    // `bt` on memory addresses a string of bits, so both operands must be registers.
                    let (left, right) = (self.reg(bits), self.reg(position));
                    self.emit(Inst::CompareRegisters { op: op(Mnemonic::Bt, size), left, right: Operand::Reg(right) });
                    return if condition == Condition::Equal { Flag::AboveEqual } else { Flag::Below };
                }
                let mut right = self.simple(right);
                if let (Simple::Immediate(mask @ 0..=255), true) = (right, condition.is_equality()) {
                    (size, right) = (1, Simple::Immediate((mask as i8).into()));
                }
                (Mnemonic::Test, self.register_or_memory(left), right)
            }
            _ => (Mnemonic::Cmp, self.register_or_memory(value), Simple::Immediate(0)),
        };
        self.emit(Inst::Compare { op: op(mnemonic, size), left, right });
        Flag::after_compare(condition)
    }

    /// Sees `(bits >> position) & 1` and `(1 << position) & bits`.
    fn bit_test(&self, shifted: Value, other: Value) -> Option<(Value, Value)> {
        let ir::Inst::Binary { op, left, right: position, .. } = self.function.inst(shifted) else { return None };
        let is_one = |it| self.function.as_int(it) == Some(1);
        let bits = match op {
            BinaryOp::UnsignedShiftRight | BinaryOp::SignedShiftRight if is_one(other) => left,
            BinaryOp::ShiftLeft if is_one(left) => other,
            _ => return None,
        };
        let suits =
            self.can_absorb(shifted) && !self.function.is_constant(position) && self.function.ty(bits).bytes() >= 4;
        suits.then_some((bits, position))
    }

    /// A NaN sets the flags of "below" and "equal", so orderings are tested as "above".
    fn compare_floats(&mut self, condition: Condition, left: Value, right: Value) -> Flag {
        let is_less = matches!(condition, Condition::FloatLess | Condition::FloatLessEqual);
        let (left, right) = if is_less { (right, left) } else { (left, right) };
        let flag = Flag::after_compare(condition);
        // C17 F.3: an ordering of a NaN raises "invalid", and a test of equality does not.
        let is_quiet = flag.is_compound() || flag == Flag::Parity;
        match self.function.ty(left) {
            Type::F80 => self.x87_compare(if is_quiet { Mnemonic::Fucomip } else { Mnemonic::Fcomip }, left, right),
            ty => {
                let quiet = by_precision(ty, Mnemonic::Ucomiss, Mnemonic::Ucomisd);
                let op = if is_quiet { quiet } else { by_precision(ty, Mnemonic::Comiss, Mnemonic::Comisd) };
                let (left, right) = (self.reg(left), self.register_or_memory(right));
                self.emit(Inst::CompareRegisters { op, left, right });
            }
        }
        flag
    }

    pub(super) fn compare_to_register(&mut self, value: Value) {
        let ir::Inst::Compare { condition, left, right } = self.function.inst(value) else { return };
        // A branch may have repeated this comparison, and asked for its operands.
        if !self.has_one_use(value) {
            self.epoch = NO_EPOCH;
        }
        let (flag, to) = (self.compare(condition, left, right), self.result(value));
        self.set(flag, to);
    }

    fn set(&mut self, flag: Flag, to: Reg) {
        let (mnemonic, flags) = match flag {
            Flag::OrderedEqual => (Mnemonic::And, [Flag::Equal, Flag::NoParity]),
            Flag::UnorderedOrNotEqual => (Mnemonic::Or, [Flag::NotEqual, Flag::Parity]),
            _ => return self.emit(Inst::Set { flag, to }),
        };
        let [left, right] = flags.map(|flag| {
            let to = self.temporary(Width::Int32);
            self.emit(Inst::Set { flag, to });
            to
        });
        self.emit(Inst::Binary { op: op(mnemonic, 4), to, left, right: Operand::Reg(right) });
    }

    pub(super) fn choose(&mut self, value: Value, condition: Value, if_true: Value, if_false: Value) {
        let ty = self.function.ty(value);
        if let Some(op) = self.minimum_or_maximum(condition, if_true, if_false) {
            return self.two_address(value, op, if_true, if_false);
        }
        if self.try_count_of_zeros(value, condition, if_true, if_false) {
            return;
        }
        let (if_set, if_clear) = (self.reg(if_true), self.reg(if_false));
        let mut flag = self.flags(condition);
        if flag.is_compound() {
            let holds = self.temporary(Width::Int32);
            self.set(flag, holds);
            self.emit(Inst::Compare {
                op: op(Mnemonic::Cmp, 4),
                left: Operand::Reg(holds),
                right: Simple::Immediate(0),
            });
            flag = Flag::NotEqual;
        }
        let to = self.result(value);
        self.emit(Inst::Choose { flag, width: Width::of(ty), to, if_set, if_clear });
    }

    /// `minsd` is exactly `a < b ? a : b`, for NaNs and signed zeros too.
    fn minimum_or_maximum(&self, condition: Value, if_true: Value, if_false: Value) -> Option<Op> {
        let ir::Inst::Compare { condition, left, right } = self.function.inst(condition) else { return None };
        let condition = match [left, right] {
            pair if pair == [if_true, if_false] => condition,
            pair if pair == [if_false, if_true] => condition.swapped(),
            _ => return None,
        };
        match condition {
            Condition::FloatLess => Some(by_precision(self.function.ty(left), Mnemonic::Minss, Mnemonic::Minsd)),
            Condition::FloatGreater => Some(by_precision(self.function.ty(left), Mnemonic::Maxss, Mnemonic::Maxsd)),
            _ => None,
        }
    }
}
