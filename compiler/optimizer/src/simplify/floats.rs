//! The rules for floating arithmetic. Each gives the same number for every input.

use BinaryOp::*;

use super::*;
use crate::analysis::fold;

impl Simplifier<'_> {
    pub(super) fn as_float(&self, value: Value) -> Option<f64> {
        fold::as_float(self.inst(value), self.ty(value))
    }

    pub(super) fn simplify_float(&mut self, op: BinaryOp, left: Value, right: Value) -> Option<Value> {
        let ty = self.ty(left);
        match (op, self.as_float(left), self.as_float(right)) {
            (_, Some(left), Some(right)) => fold::float(op, ty, left, right).map(|it| self.constant(it, ty)),
            (FloatAdd | FloatMul, Some(_), None) => Some(self.binary(op, right, left)),
            (FloatMul | FloatDiv, _, Some(1.0)) => Some(left),
            (FloatMul, _, Some(2.0)) => Some(self.binary(FloatAdd, left, left)),
            // The reciprocal of a power of two is exact.
            (FloatDiv, _, Some(divisor)) if divisor.is_normal() && divisor.to_bits() << 12 == 0 => {
                let reciprocal = self.constant(fold::float_constant(ty, divisor.recip())?, ty);
                Some(self.binary(FloatMul, left, reciprocal))
            }
            (FloatAdd | FloatSub, ..) => {
                let negated = self.operand(right, UnaryOp::FloatNegate)?;
                Some(self.binary(if op == FloatAdd { FloatSub } else { FloatAdd }, left, negated))
            }
            _ => None,
        }
    }
}
