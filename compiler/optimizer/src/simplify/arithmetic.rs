//! The rules for sums, products and quotients of integers.
//!
//! Constants move to the right, and outwards through sums, where they meet each other or end as the
//! offset of a load or store.

use BinaryOp::*;

use super::*;
use crate::analysis::fold;

impl Simplifier<'_> {
    pub(super) fn simplify_binary(
        &mut self,
        op: BinaryOp,
        overflow: Overflow,
        left: Value,
        right: Value,
    ) -> Option<Value> {
        let ty = self.ty(left);
        let constant = match (self.inst(left), self.inst(right)) {
            (Inst::Int(left), Inst::Int(right)) => {
                return fold::integer(op, ty, left, right).map(|it| self.int(ty, it));
            }
            (Inst::Int(_), _) if op.is_commutative() => return Some(self.arithmetic(op, overflow, right, left)),
            (Inst::Int(_), _) if op == PtrAdd => return Some(self.binary(Add, right, left)),
            (Inst::Undefined, _) if op == And => return Some(self.int(ty, 0)),
            (_, Inst::Int(number)) => Some(number),
            _ => None,
        };
        if let Some(number) = self.bounds_of(Inst::Binary { op, overflow, left, right }, ty).constant() {
            return Some(self.int(ty, number));
        }
        match (op, constant) {
            (Add | PtrAdd | Sub | Or | Xor, Some(0)) | (Mul | SignedDiv | UnsignedDiv, Some(1)) => Some(left),
            (Add | PtrAdd, Some(number)) => self.add_constant(op, overflow, left, number),
            (Add, None) => self.add(left, right).or_else(|| self.add(right, left)),
            (PtrAdd, None) => self.add_to_pointer(left, right),
            (Sub, Some(number)) => {
                let overflow = if number == Bounds::any(ty).min { Overflow::Wraps } else { overflow };
                let negated = self.int(ty, number.wrapping_neg());
                Some(self.arithmetic(Add, overflow, left, negated))
            }
            (Sub, None) => self.subtract(left, right),
            (Mul, Some(number)) => self.multiply(overflow, left, number),
            (SignedDiv | SignedRem | UnsignedDiv | UnsignedRem, _) => self.divide(op, left, right),
            (And | Or | Xor, _) => self.simplify_logic(op, left, right),
            _ if op.is_shift() => self.simplify_shift(op, overflow, left, right),
            _ => None,
        }
    }

    /// `op` on two constants, and whether joining them keeps the promise of two operations not to overflow.
    fn join_constants(&mut self, op: BinaryOp, ty: Type, numbers: [i64; 2], flags: [Overflow; 2]) -> (Value, Overflow) {
        let [one, other] = numbers.map(|number| Bounds::exactly(ty, number));
        let is_kept = flags == [Overflow::Undefined; 2] && Bounds::cannot_overflow(op, ty, one, other);
        let joined = if op == Mul { numbers[0].wrapping_mul(numbers[1]) } else { numbers[0].wrapping_add(numbers[1]) };
        (self.int(ty, joined), if is_kept { Overflow::Undefined } else { Overflow::Wraps })
    }

    fn add_constant(&mut self, op: BinaryOp, overflow: Overflow, left: Value, number: i64) -> Option<Value> {
        let ty = self.ty(left);
        if let Some((inner, first)) = self.with_constant(left, op) {
            let (sum, overflow) = self.join_constants(Add, ty, [first, number], [overflow, self.overflow(left)]);
            return Some(self.arithmetic(op, overflow, inner, sum));
        }
        let (first, inner) = self.operands(left, Sub).filter(|_| op == Add)?;
        let first = self.function.as_int(first)?;
        let (sum, overflow) = self.join_constants(Add, ty, [first, number], [overflow, self.overflow(left)]);
        Some(self.arithmetic(Sub, overflow, sum, inner))
    }

    fn negated(&self, value: Value) -> Option<Value> {
        self.operands(value, Sub).filter(|&(zero, _)| self.function.as_int(zero) == Some(0)).map(|it| it.1)
    }

    /// `value` as a term and a constant, if nothing is lost by parting them. A narrow sum that cannot
    /// overflow stays whole, because that promise is what lets it be widened.
    fn loose_sum(&self, value: Value) -> Option<(Value, i64)> {
        let is_loose =
            self.has_one_use(value) && (self.ty(value) == Type::I64 || self.overflow(value) == Overflow::Wraps);
        self.with_constant(value, Add).filter(|_| is_loose)
    }

    fn add(&mut self, one: Value, other: Value) -> Option<Value> {
        if let Some(subtracted) = self.negated(other) {
            return Some(self.binary(Sub, one, subtracted));
        }
        if let Some((whole, _)) = self.operands(one, Sub).filter(|it| it.1 == other) {
            return Some(whole);
        }
        if let Some((term, number)) = self.loose_sum(one).filter(|_| self.ty(one) == Type::I64) {
            let sum = self.binary(Add, term, other);
            return Some(self.binary_with(Add, sum, number));
        }
        self.rotation(Add, one, other)
    }

    fn add_to_pointer(&mut self, pointer: Value, distance: Value) -> Option<Value> {
        let is_small = |&(_, number): &(Value, i64)| i32::try_from(number).is_ok();
        let (pointer, distance, number) = match self.with_constant(distance, Add).filter(is_small) {
            Some((distance, number)) => (pointer, distance, number),
            None => self
                .with_constant(pointer, PtrAdd)
                .filter(is_small)
                .map(|(pointer, number)| (pointer, distance, number))?,
        };
        let sum = self.binary(PtrAdd, pointer, distance);
        Some(self.binary_with(PtrAdd, sum, number))
    }

    /// The operands of an integer or a pointer sum.
    fn terms(&self, value: Value) -> Option<(Value, Value)> {
        self.operands(value, Add).or_else(|| self.operands(value, PtrAdd))
    }

    fn subtract(&mut self, left: Value, right: Value) -> Option<Value> {
        let (ty, zero) = (self.ty(left), self.function.as_int(left) == Some(0));
        if left == right {
            return Some(self.int(ty, 0));
        }
        match (self.terms(left), self.terms(right)) {
            (Some((same, rest) | (rest, same)), _) if same == right => return Some(rest),
            (_, Some((same, rest) | (rest, same))) if same == left => {
                let zero = self.int(ty, 0);
                return Some(self.binary(Sub, zero, rest));
            }
            (Some((base, one)), Some((same, other))) if base == same => return Some(self.binary(Sub, one, other)),
            _ => {}
        }
        match self.operands(right, Sub) {
            Some((same, rest)) if same == left => return Some(rest),
            Some((from, rest)) if zero && self.has_one_use(right) => return Some(self.binary(Sub, rest, from)),
            _ => {}
        }
        if let Some(added) = self.negated(right) {
            return Some(self.binary(Add, left, added));
        }
        let (term, number) = self.loose_sum(right).filter(|_| self.function.as_int(left).is_some())?;
        let left = self.binary_with(Add, left, number.wrapping_neg());
        Some(self.binary(Sub, left, term))
    }

    fn multiply(&mut self, overflow: Overflow, left: Value, number: i64) -> Option<Value> {
        let ty = self.ty(left);
        if number == -1 {
            let zero = self.int(ty, 0);
            return Some(self.arithmetic(Sub, overflow, zero, left));
        }
        if let Some((inner, first)) = self.factors(left).filter(|_| self.has_one_use(left)) {
            let (product, overflow) = self.join_constants(Mul, ty, [first, number], [overflow, self.overflow(left)]);
            return Some(self.arithmetic(Mul, overflow, inner, product));
        }
        if number > 0 && number.count_ones() == 1 {
            let count = self.int(ty, number.trailing_zeros().into());
            return Some(self.arithmetic(ShiftLeft, overflow, left, count));
        }
        self.distribute(Mul, left, number)
    }

    /// `value` as a product with a positive constant.
    pub(super) fn factors(&self, value: Value) -> Option<(Value, i64)> {
        let shifted =
            self.with_constant(value, ShiftLeft).filter(|it| (0..i64::from(self.ty(value).bits()) - 1).contains(&it.1));
        shifted.map(|(inner, count)| (inner, 1 << count)).or(self.with_constant(value, Mul).filter(|it| it.1 > 0))
    }

    /// `(x + c) * n` is `x * n + c * n`, which lets an index's constant become an offset.
    pub(super) fn distribute(&mut self, op: BinaryOp, left: Value, number: i64) -> Option<Value> {
        let (term, addend) = self.with_constant(left, Add).filter(|_| self.ty(left) == Type::I64)?;
        let scaled = fold::integer(op, Type::I64, addend, number).filter(|&it| i32::try_from(it).is_ok())?;
        let product = self.binary_with(op, term, number);
        Some(self.binary_with(Add, product, scaled))
    }
}
