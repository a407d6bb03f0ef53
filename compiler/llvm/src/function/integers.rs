//! Arithmetic, comparison, choice and change of width, for integers of any width.

use lathe_ir::{BinaryOp, Condition, UnaryOp};

use super::*;
use crate::types::{Scalar, container};

impl Translator<'_, '_> {
    /// Extends or truncates one of Lathe's own integers.
    pub(super) fn refit(&mut self, value: Value, to: ir::Type, is_signed: bool) -> Value {
        let op = match self.builder.ty(value).bytes().cmp(&to.bytes()) {
            std::cmp::Ordering::Equal => return value,
            std::cmp::Ordering::Greater => UnaryOp::Truncate,
            std::cmp::Ordering::Less if is_signed => UnaryOp::SignExtend,
            std::cmp::Ordering::Less => UnaryOp::ZeroExtend,
        };
        self.builder.unary(op, to, value)
    }

    pub(super) fn with_number(&mut self, op: BinaryOp, value: Value, number: i64) -> Value {
        let number = self.builder.int(if op.is_shift() { ir::Type::I32 } else { self.builder.ty(value) }, number);
        self.builder.binary(op, value, number)
    }

    /// Clears all but the low `bits` bits.
    pub(super) fn keep_bits(&mut self, value: Value, bits: u32) -> Value {
        let ty = self.builder.ty(value);
        match self.builder.function.as_int(value) {
            _ if bits >= ty.bits() => value,
            Some(number) if bits < 64 => self.builder.int(ty, number & ((1u64 << bits) - 1) as i64),
            _ if ty == ir::Type::I128 => {
                let mask = self.builder.wide_int(((1u128 << bits) - 1) as i128);
                self.builder.binary(BinaryOp::And, value, mask)
            }
            _ => self.with_number(BinaryOp::And, value, ((1u64 << bits) - 1) as i64),
        }
    }

    /// Fills the spare bits with the sign of the low `bits` bits.
    pub(super) fn spread_sign(&mut self, value: Value, bits: u32) -> Value {
        let spare = i64::from(self.builder.ty(value).bits().saturating_sub(bits));
        if spare == 0 {
            return value;
        }
        let high = self.with_number(BinaryOp::ShiftLeft, value, spare);
        self.with_number(BinaryOp::SignedShiftRight, high, spare)
    }

    /// An integer of at most 128 bits, in a type that holds it and has at least 32.
    pub(super) fn promoted(&mut self, operand: &Operand, is_signed: bool) -> Value {
        let (bits, value) = (operand.ty.bits(), operand.parts[0]);
        let is_exact = bits == self.builder.ty(value).bits();
        let value = self.refit(value, container(bits.max(32)), is_signed && is_exact);
        if is_signed && !is_exact { self.spread_sign(value, bits) } else { value }
    }

    /// The low `bits` bits of one of Lathe's own integers.
    pub(super) fn narrowed(&mut self, value: Value, bits: u32) -> Operand {
        let value = self.refit(value, container(bits), false);
        Operand::new(Type::int(bits), self.keep_bits(value, bits))
    }

    /// `bits` is the width of each lane of the result.
    pub(super) fn resize(&mut self, operand: &Operand, bits: u32, is_signed: bool) -> Operand {
        let from = operand.ty.lane_bits();
        match operand.ty {
            _ if from == bits => operand.clone(),
            Type::Vector(_) => self.resize_vector(operand, bits, is_signed),
            _ if from.max(bits) > 128 => {
                let limbs = self.extended_limbs(operand, bits.div_ceil(64), is_signed);
                self.integer_of(&limbs, bits)
            }
            _ if from > bits => self.narrowed(operand.parts[0], bits),
            // One bit has a wider container than eight.
            _ if !is_signed => Operand::new(Type::int(bits), self.refit(operand.parts[0], container(bits), false)),
            _ => {
                let value = self.promoted(operand, true);
                let value = self.refit(value, container(bits), true);
                self.narrowed(value, bits)
            }
        }
    }

    pub(super) fn binary(&mut self, op: BinaryOp, left: &Operand, right: &Operand) -> Operand {
        use BinaryOp::*;
        let bits = match left.ty {
            Type::Scalar(Scalar::Int(bits @ ..=128)) => bits,
            Type::Vector(_) => return self.vector_binary(op, left, right),
            _ => return self.binary_on_limbs(op, left, right),
        };
        let result = match op {
            And | Or | Xor => {
                return Operand::new(left.ty.clone(), self.builder.binary(op, left.parts[0], right.parts[0]));
            }
            Add | Sub | Mul | ShiftLeft => self.builder.binary(op, left.parts[0], right.parts[0]),
            _ => {
                let first = self.promoted(left, matches!(op, SignedDiv | SignedRem | SignedShiftRight));
                let second = self.promoted(right, matches!(op, SignedDiv | SignedRem));
                self.builder.binary(op, first, second)
            }
        };
        self.narrowed(result, bits)
    }

    pub(super) fn binary_with(&mut self, op: BinaryOp, left: &Operand, number: i64) -> Operand {
        let right = self.number(&left.ty, number);
        self.binary(op, left, &right)
    }

    pub(super) fn compare(&mut self, condition: Condition, left: &Operand, right: &Operand) -> Operand {
        let [left, right] = match left.ty {
            Type::Vector(_) => return self.vector_compare(condition, left, right),
            Type::Scalar(Scalar::Int(129..)) => return self.compare_limbs(condition, left, right),
            Type::Scalar(Scalar::Int(bits)) if condition.is_signed() && bits != container(bits).bits() => {
                [left, right].map(|operand| self.promoted(operand, true))
            }
            _ => [left.parts[0], right.parts[0]],
        };
        Operand::new(Type::int(1), self.builder.compare(condition, left, right))
    }

    pub(super) fn compare_with(&mut self, condition: Condition, left: &Operand, number: i64) -> Operand {
        let right = self.number(&left.ty, number);
        self.compare(condition, left, &right)
    }

    /// Takes operands of any type.
    pub(super) fn select(&mut self, condition: &Operand, if_true: &Operand, if_false: &Operand) -> Operand {
        if let Type::Vector(_) = condition.ty {
            return self.vector_select(condition, if_true, if_false);
        }
        let (is_logical, condition) = (if_true.ty == Type::int(1), condition.parts[0]);
        let known = [if_true, if_false].map(|operand| self.known(operand).filter(|_| is_logical));
        let choose = |(&if_true, &if_false)| match (self.builder.ty(if_true), known) {
            (ir::Type::V128 | ir::Type::F80, _) => self.choose_by_branching(condition, if_true, if_false),
            (_, [Some(1), _]) => self.builder.binary(BinaryOp::Or, condition, if_false),
            (_, [_, Some(0)]) => self.builder.binary(BinaryOp::And, condition, if_true),
            _ => self.builder.select(condition, if_true, if_false),
        };
        Operand { ty: if_true.ty.clone(), parts: if_true.parts.iter().zip(&if_false.parts).map(choose).collect() }
    }

    /// The left operand if `condition` holds between the two, and otherwise the right.
    pub(super) fn extreme(&mut self, condition: Condition, left: &Operand, right: &Operand) -> Operand {
        let holds = self.compare(condition, left, right);
        self.select(&holds, left, right)
    }

    /// The wrapped result of an addition, subtraction or multiplication, and whether it is wrong.
    pub(super) fn overflowing(
        &mut self,
        op: BinaryOp,
        is_signed: bool,
        left: &Operand,
        right: &Operand,
    ) -> [Operand; 2] {
        use BinaryOp::*;
        let (bits, result) = (left.ty.lane_bits(), self.binary(op, left, right));
        let overflows = match (op, is_signed) {
            (Mul, _) => {
                let [left, right, wrapped] = [left, right, &result].map(|it| self.resize(it, 2 * bits, is_signed));
                let product = self.binary(Mul, &left, &right);
                self.compare(Condition::NotEqual, &product, &wrapped)
            }
            (Add, false) => self.compare(Condition::UnsignedLess, &result, left),
            (_, false) => self.compare(Condition::UnsignedLess, left, right),
            (_, true) => {
                let changed = self.binary(Xor, left, &result);
                let other = self.binary(Xor, right, if op == Add { &result } else { left });
                let both = self.binary(And, &changed, &other);
                self.compare_with(Condition::SignedLess, &both, 0)
            }
        };
        [result, overflows]
    }

    pub(super) fn saturating(&mut self, op: BinaryOp, is_signed: bool, left: &Operand, right: &Operand) -> Operand {
        let [result, overflows] = self.overflowing(op, is_signed, left, right);
        let limit = if is_signed {
            // A result that has wrapped has the wrong sign.
            let sign = self.binary_with(BinaryOp::SignedShiftRight, &result, i64::from(left.ty.lane_bits()) - 1);
            let least = self.sign_bit(&left.ty);
            self.binary(BinaryOp::Xor, &sign, &least)
        } else {
            self.number(&left.ty, if op == BinaryOp::Add { -1 } else { 0 })
        };
        self.select(&overflows, &limit, &result)
    }
}
