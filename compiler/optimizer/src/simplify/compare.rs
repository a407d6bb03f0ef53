//! The rules for comparisons and choices.

use BinaryOp::{Add, PtrAdd, Sub, Xor};
use Condition::*;
use UnaryOp::{SignExtend, ZeroExtend};

use super::*;
use crate::analysis::facts::Outcomes;

impl Simplifier<'_> {
    pub(super) fn simplify_compare(&mut self, condition: Condition, left: Value, right: Value) -> Option<Value> {
        if let Some(holds) = self.decide(condition, left, right).or_else(|| self.compare_floats(condition, left, right))
        {
            return Some(self.int(Type::I32, holds.into()));
        }
        if condition.is_float() {
            return None;
        }
        match (self.function.as_int(left), self.function.as_int(right)) {
            (Some(_), None) => Some(self.compare(condition.swapped(), right, left)),
            (None, Some(number)) => self.compare_with_constant(condition, left, number),
            _ => self.compare_variables(condition, left, right),
        }
    }

    fn compare_floats(&self, condition: Condition, left: Value, right: Value) -> Option<bool> {
        use std::cmp::Ordering::{Equal, Greater, Less};
        let is_magnitude = self.operand(left, UnaryOp::FloatAbs).is_some();
        let outcome = match (self.as_float(left), self.as_float(right)) {
            (Some(left), Some(right)) => match left.partial_cmp(&right) {
                Some(Less) => Outcomes::LESS_BELOW,
                Some(Equal) => Outcomes::EQUAL,
                Some(Greater) => Outcomes::GREATER_ABOVE,
                None => Outcomes::UNORDERED,
            },
            (Some(number), _) | (_, Some(number)) if number.is_nan() => Outcomes::UNORDERED,
            (None, Some(0.0)) if is_magnitude => Outcomes::EQUAL | Outcomes::GREATER_ABOVE | Outcomes::UNORDERED,
            _ => return None,
        };
        outcome.decide(condition)
    }

    fn compare_with_constant(&mut self, condition: Condition, left: Value, number: i64) -> Option<Value> {
        let (ty, bounds) = (self.ty(left), self.bounds(left));
        match (condition, number) {
            (UnsignedGreater, 0) | (UnsignedGreaterEqual, 1) => return Some(self.compare_with(NotEqual, left, 0)),
            (UnsignedLessEqual, 0) | (UnsignedLess, 1) => return Some(self.compare_with(Equal, left, 0)),
            // A value that is zero or one bit is tested against zero.
            (Equal | NotEqual, _)
                if number != 0 && bounds.bits.is_power_of_two() && bounds.bits == ty.zero_extend(number) =>
            {
                return Some(self.compare_with(condition.negated()?, left, 0));
            }
            _ => {}
        }
        match self.inst(left) {
            Inst::Compare { .. } if (condition, number) == (NotEqual, 0) => Some(left),
            Inst::Compare { condition: inner, left, right } if (condition, number) == (Equal, 0) => {
                Some(self.compare(inner.negated()?, left, right))
            }
            Inst::Unary { op: op @ (SignExtend | ZeroExtend), operand } => {
                let narrow = self.ty(operand);
                let extended =
                    if op == SignExtend { narrow.sign_extend(number) } else { narrow.zero_extend(number) as i64 };
                let is_cheaper = op == ZeroExtend || narrow == Type::I32 || self.has_one_use(left);
                (extended == number && is_cheaper).then(|| self.compare_with(narrowed(condition, op), operand, number))
            }
            Inst::Unary { op: UnaryOp::Truncate, operand } if self.bounds(operand).fits(ty) => {
                Some(self.compare_with(condition, operand, number))
            }
            Inst::Call(call) if condition.is_equality() && number == 0 && self.has_one_use(left) => {
                let difference = self.difference_of_blocks(left, call)?;
                Some(self.compare_with(condition, difference, 0))
            }
            Inst::Select { condition: test, if_true, if_false } => {
                let constant = self.int(ty, number);
                let holds = [self.decide(condition, if_true, constant)?, self.decide(condition, if_false, constant)?];
                Some(match holds {
                    [true, false] => self.compare_with(NotEqual, test, 0),
                    [false, true] => self.compare_with(Equal, test, 0),
                    [always, _] => self.int(Type::I32, always.into()),
                })
            }
            Inst::Binary { op, overflow, left: first, right: second } if self.has_one_use(left) => {
                let is_exact = condition.is_equality() || condition.is_signed() && overflow == Overflow::Undefined;
                match (op, self.function.as_int(second)) {
                    (Add, Some(addend)) if is_exact => {
                        let fits = |&it: &i64| ty.sign_extend(it) == it;
                        let difference = number.checked_sub(addend).filter(fits);
                        let wrapped = condition.is_equality().then_some(number.wrapping_sub(addend));
                        Some(self.compare_with(condition, first, difference.or(wrapped)?))
                    }
                    (Xor, Some(mask)) if condition.is_equality() => {
                        Some(self.compare_with(condition, first, number ^ mask))
                    }
                    (Sub, _) if is_exact && number == 0 => Some(self.compare(condition, first, second)),
                    (Xor, _) if condition.is_equality() && number == 0 => Some(self.compare(condition, first, second)),
                    (BinaryOp::And, Some(mask)) if condition.is_equality() && number == 0 => {
                        self.test_bits(condition, first, mask)
                    }
                    (BinaryOp::SignedRem, Some(power @ 2..))
                        if condition.is_equality() && number == 0 && power.count_ones() == 1 =>
                    {
                        let low = self.binary_with(BinaryOp::And, first, power - 1);
                        Some(self.compare_with(condition, low, 0))
                    }
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// Tests the bits of `mask` where they are, without the shift or extension that moved them.
    fn test_bits(&mut self, condition: Condition, value: Value, mask: i64) -> Option<Value> {
        let (source, mask) = match self.operand(value, ZeroExtend) {
            Some(narrow) => (narrow, mask),
            None => {
                let (source, count) = self.with_constant(value, BinaryOp::UnsignedShiftRight)?;
                let fits = (0..31).contains(&count) && (0..=i64::from(i32::MAX) >> count).contains(&mask);
                (source, fits.then(|| mask << count)?)
            }
        };
        let masked = self.binary_with(BinaryOp::And, source, mask);
        Some(self.compare_with(condition, masked, 0))
    }

    fn compare_variables(&mut self, condition: Condition, left: Value, right: Value) -> Option<Value> {
        if let (
            Inst::Unary { op: op @ (SignExtend | ZeroExtend), operand: one },
            Inst::Unary { op: same, operand: other },
        ) = (self.inst(left), self.inst(right))
            && op == same
            && self.ty(one) == self.ty(other)
            && (op == ZeroExtend || self.has_one_use(left) && self.has_one_use(right))
        {
            return Some(self.compare(narrowed(condition, op), one, other));
        }
        // Two pointers into one object are ordered as their offsets are.
        let split = |value| self.with_constant(value, PtrAdd).unwrap_or((value, 0));
        let ((base, one), (same, other)) = (split(left), split(right));
        let outcome = if one < other { Outcomes::LESS_BELOW } else { Outcomes::GREATER_ABOVE };
        let is_certain = base == same
            && one != other
            && (condition.is_equality() || self.function.is_constant(base) && one.min(other) >= 0);
        outcome.decide(condition).filter(|_| is_certain).map(|holds| self.int(Type::I32, holds.into()))
    }

    pub(super) fn simplify_select(&mut self, condition: Value, if_true: Value, if_false: Value) -> Option<Value> {
        let ty = self.ty(if_true);
        if if_true == if_false || self.inst(if_false) == Inst::Undefined {
            return Some(if_true);
        }
        if self.inst(if_true) == Inst::Undefined {
            return Some(if_false);
        }
        let (test, is_negated) = self.as_test(condition);
        let (if_true, if_false) = if is_negated { (if_false, if_true) } else { (if_true, if_false) };
        match self.inst(test) {
            Inst::Int(0) => return Some(if_false),
            Inst::Int(_) => return Some(if_true),
            _ if test != condition => return Some(self.select(test, if_true, if_false)),
            Inst::Compare { condition: kind @ (Equal | NotEqual), left, right }
                if [[left, right], [right, left]].contains(&[if_true, if_false])
                    && (ty != Type::POINTER || self.function.as_int(right).is_some()) =>
            {
                return Some(if kind == Equal { if_false } else { if_true });
            }
            _ => {}
        }
        self.choose_by_arithmetic(NotEqual, test, if_true, if_false)
            .or_else(|| self.choose_by_arithmetic(Equal, test, if_false, if_true))
    }

    /// `chosen` if `test` compares so with zero, and otherwise `other`, when they differ by one or by one bit.
    fn choose_by_arithmetic(&mut self, sense: Condition, test: Value, chosen: Value, other: Value) -> Option<Value> {
        let (ty, numbers) = (self.ty(chosen), [chosen, other].map(|it| self.function.as_int(it)));
        let step = match numbers {
            [Some(bit), Some(0)] if bit > 0 && bit.count_ones() == 1 => bit,
            [Some(-1), Some(0)] => -1,
            [Some(one), Some(other)] if one.wrapping_sub(other) == 1 => 1,
            _ => self.with_constant(chosen, Add).filter(|&(term, step)| term == other && step.unsigned_abs() == 1)?.1,
        };
        let holds = self.compare_with(sense, test, 0);
        let holds = self.resize(ZeroExtend, ty, holds);
        let change = self.binary_with(BinaryOp::Mul, holds, step);
        Some(self.binary(Add, other, change))
    }
}

/// The condition that two narrow values meet when their extensions meet `condition`.
fn narrowed(condition: Condition, extension: UnaryOp) -> Condition {
    if extension == ZeroExtend { condition.unsigned() } else { condition }
}
