//! The rules for bitwise operations and shifts.

use BinaryOp::*;

use super::*;
use crate::analysis::bounds::all_bits;
use crate::analysis::facts::Outcomes;
use crate::analysis::fold;

const DEEPEST_DEMAND: u32 = 4;

impl Simplifier<'_> {
    pub(super) fn simplify_logic(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        if left == right {
            return Some(if op == Xor { self.int(self.ty(left), 0) } else { left });
        }
        if let Some(number) = self.function.as_int(right) {
            return self.logic_with_constant(op, left, number);
        }
        self.logic_of_pair(op, left, right)
            .or_else(|| self.logic_of_pair(op, right, left))
            .or_else(|| self.join_tests(op, left, right))
    }

    fn logic_with_constant(&mut self, op: BinaryOp, left: Value, number: i64) -> Option<Value> {
        let (ty, possible) = (self.ty(left), self.bounds(left).bits);
        let mask = ty.zero_extend(number);
        match op {
            And if possible & !mask == 0 => return Some(left),
            Or if possible & !mask == 0 => return Some(self.int(ty, number)),
            Xor if number == 1 && matches!(self.inst(left), Inst::Compare { .. }) => {
                return Some(self.compare_with(Condition::Equal, left, 0));
            }
            _ => {}
        }
        if let Some((inner, first)) = self.with_constant(left, op) {
            return Some(self.binary_with(op, inner, fold::integer(op, ty, first, number)?));
        }
        if op != And {
            return None;
        }
        if let Some((inner, set)) =
            self.with_constant(left, Or).filter(|it| it.1 & number == number || self.has_one_use(left))
        {
            let kept = self.binary_with(And, inner, number & !set);
            return Some(self.binary_with(Or, kept, number & set));
        }
        let simpler = self.demanded(left, mask, 0)?;
        Some(self.binary_with(And, simpler, number))
    }

    fn logic_of_pair(&mut self, op: BinaryOp, one: Value, other: Value) -> Option<Value> {
        let Inst::Binary { op: inner, left, right, .. } = self.inst(one) else { return None };
        match (op, inner) {
            (Xor, Xor) if left == other => Some(right),
            (Xor, Xor) if right == other => Some(left),
            (And, Or) | (Or, And) if left == other || right == other => Some(other),
            (And, And) | (Or, Or) if left == other || right == other => Some(one),
            (Or | Xor, ShiftLeft) => self.rotation(op, one, other).or_else(|| self.reunion(one, other)),
            (Or | Xor, And) if self.has_one_use(one) && self.has_one_use(other) => {
                let (same, mask) = self.operands(other, And).filter(|it| it.0 == left)?;
                let masks = self.binary(op, right, mask);
                Some(self.binary(And, same, masks))
            }
            _ => None,
        }
    }

    /// `(x << n) | (x >> (width - n))`.
    pub(super) fn rotation(&mut self, op: BinaryOp, upper: Value, lower: Value) -> Option<Value> {
        let ((value, up), (same, down)) = (self.operands(upper, ShiftLeft)?, self.operands(lower, UnsignedShiftRight)?);
        let bits = i64::from(self.ty(value).bits());
        // With masked counts both may be zero, and only `|` then gives the value itself.
        let unmasked = |count| self.with_constant(count, And).filter(|it| op == Or && it.1 == bits - 1).map(|it| it.0);
        let complements =
            |one: Value, other: Value| match (unmasked(other), self.operands(unmasked(other).unwrap_or(other), Sub)) {
                (masked, Some((from, taken))) if taken == one || masked.is_some() && Some(taken) == unmasked(one) => {
                    self.function.as_int(from).is_some_and(|from| from == bits || masked.is_some() && from == 0)
                }
                _ => false,
            };
        let fits = match (self.function.as_int(up), self.function.as_int(down)) {
            (Some(up), Some(down)) => up > 0 && down > 0 && up.checked_add(down) == Some(bits),
            _ => bits >= 32 && (complements(up, down) || complements(down, up)),
        };
        (value == same && fits).then(|| self.binary(RotateLeft, value, up))
    }

    /// `zext(trunc(x))`, put back beside the upper bits that were cut from it.
    fn reunion(&mut self, upper: Value, lower: Value) -> Option<Value> {
        let (shifted, count) = self.with_constant(upper, ShiftLeft)?;
        let (value, _) = self.with_constant(shifted, UnsignedShiftRight).filter(|it| it.1 == count)?;
        let narrow = self.operand(lower, UnaryOp::ZeroExtend).filter(|&it| i64::from(self.ty(it).bits()) == count)?;
        (self.operand(narrow, UnaryOp::Truncate)? == value).then_some(value)
    }

    /// Two comparisons of the same operands are one.
    fn join_tests(&mut self, op: BinaryOp, one: Value, other: Value) -> Option<Value> {
        use Condition::*;
        let (Inst::Compare { condition: first, left, right }, Inst::Compare { condition: second, left: a, right: b }) =
            (self.inst(one), self.inst(other))
        else {
            return None;
        };
        if (left, right) != (a, b) || first.is_float() || op == Xor {
            return None;
        }
        let outcomes = if op == And {
            Outcomes::of(first) & Outcomes::of(second)
        } else {
            Outcomes::of(first) | Outcomes::of(second)
        };
        let orderings = [SignedLess, SignedLessEqual, SignedGreater, SignedGreaterEqual];
        let mut conditions = [Equal, NotEqual].into_iter().chain(orderings).chain(orderings.map(Condition::unsigned));
        conditions.find(|&it| Outcomes::of(it) == outcomes).map(|condition| self.compare(condition, left, right))
    }

    pub(super) fn simplify_shift(
        &mut self,
        op: BinaryOp,
        overflow: Overflow,
        left: Value,
        right: Value,
    ) -> Option<Value> {
        let (ty, bounds) = (self.ty(left), self.bounds(left));
        let is_unchanged = bounds.constant() == Some(0) || op == SignedShiftRight && bounds.constant() == Some(-1);
        if is_unchanged || self.function.as_int(right) == Some(0) {
            return Some(left);
        }
        if op == SignedShiftRight && bounds.min >= 0 {
            return Some(self.binary(UnsignedShiftRight, left, right));
        }
        let bits = i64::from(ty.bits());
        let count = self.function.as_int(right).filter(|count| (1..bits).contains(count))?;
        if self.ty(right) != ty {
            let right = self.int(ty, count);
            return Some(self.arithmetic(op, overflow, left, right));
        }
        if let Inst::Binary { op: first_op, left: inner, right: first, .. } = self.inst(left)
            && let Some(first) =
                self.function.as_int(first).filter(|first| first_op.is_shift() && (1..bits).contains(first))
            && let Some(joined) = self.join_shifts(left, (first_op, inner, first), (op, overflow, count))
        {
            return Some(joined);
        }
        let wanted = match op {
            ShiftLeft => match self.with_constant(left, Mul).filter(|_| self.has_one_use(left) && count < bits - 1) {
                Some((inner, factor)) if ty == Type::I64 => {
                    return Some(self.binary_with(Mul, inner, factor.wrapping_shl(count as u32)));
                }
                _ if self.with_constant(left, Add).is_some() => return self.distribute(op, left, count),
                _ => all_bits(ty) >> count,
            },
            RotateLeft => return None,
            _ => all_bits(ty) << count & all_bits(ty),
        };
        let simpler = self.demanded(left, wanted, 0)?;
        Some(self.binary_with(op, simpler, count))
    }

    fn join_shifts(
        &mut self,
        middle: Value,
        (first_op, value, first): (BinaryOp, Value, i64),
        (op, overflow, count): (BinaryOp, Overflow, i64),
    ) -> Option<Value> {
        let ty = self.ty(value);
        let (bits, is_exact) = (i64::from(ty.bits()), self.overflow(middle) == Overflow::Undefined);
        Some(match (first_op, op) {
            (RotateLeft, RotateLeft) => self.binary_with(op, value, (first + count) % bits),
            (SignedShiftRight, SignedShiftRight) => self.binary_with(op, value, (first + count).min(bits - 1)),
            _ if first_op == op && first + count >= bits => self.int(ty, 0),
            _ if first_op == op => {
                let total = self.int(ty, first + count);
                self.arithmetic(op, if is_exact { overflow } else { Overflow::Wraps }, value, total)
            }
            (ShiftLeft, SignedShiftRight) if first == count && is_exact => value,
            (ShiftLeft, SignedShiftRight) if first == count && count % 8 == 0 => {
                let narrow = self.unary(UnaryOp::Truncate, Type::integer((bits - count) as u32 / 8)?, value);
                self.unary(UnaryOp::SignExtend, ty, narrow)
            }
            (ShiftLeft, UnsignedShiftRight) if first == count => {
                self.binary_with(And, value, (all_bits(ty) >> count) as i64)
            }
            (UnsignedShiftRight | SignedShiftRight, ShiftLeft)
                if first == count && (count < 32 || self.bounds(value).bits << (64 - count) == 0) =>
            {
                self.binary_with(And, value, -1 << count)
            }
            _ => return None,
        })
    }

    /// A simpler value that agrees with `value` on the bits of `wanted`.
    pub(super) fn demanded(&mut self, value: Value, wanted: u64, depth: u32) -> Option<Value> {
        let ty = self.ty(value);
        let up_to_highest = u64::MAX.checked_shr(wanted.leading_zeros()).unwrap_or(0);
        let (op, left, right) = match self.inst(value) {
            _ if depth == DEEPEST_DEMAND => return None,
            Inst::Unary { op: UnaryOp::SignExtend, operand }
                if wanted & !all_bits(self.ty(operand)) == 0 && self.has_one_use(value) =>
            {
                return Some(self.unary(UnaryOp::ZeroExtend, ty, operand));
            }
            Inst::Unary { op: UnaryOp::ZeroExtend, operand } if wanted & !all_bits(self.ty(operand)) == 0 => {
                return self.operand(operand, UnaryOp::Truncate).filter(|&whole| self.ty(whole) == ty);
            }
            Inst::Binary { op, left, right, .. } => (op, left, right),
            _ => return None,
        };
        let mask = self.function.as_int(right).map(|number| ty.zero_extend(number));
        let rest = match op {
            And if mask.is_some_and(|mask| wanted & !mask == 0) => left,
            Or | Xor if self.bounds(right).bits & wanted == 0 => left,
            Or | Xor if self.bounds(left).bits & wanted == 0 => right,
            Add if self.bounds(right).bits & up_to_highest == 0 => left,
            And | Or | Xor if self.has_one_use(value) => {
                let simpler =
                    self.demanded(left, if op == And { wanted & mask.unwrap_or(u64::MAX) } else { wanted }, depth + 1)?;
                return Some(self.binary(op, simpler, right));
            }
            _ => return None,
        };
        Some(self.demanded(rest, wanted, depth + 1).unwrap_or(rest))
    }
}
