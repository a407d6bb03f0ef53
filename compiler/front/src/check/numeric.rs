//! The built-ins on numbers: counting bits, and classifying floating values.

use lathe_ir::UnaryOp;
use lathe_source::Span;

use super::Destination;
use crate::builtins::{BitOperation, RealClass};
use crate::parse::{Parsed, Parser};
use crate::real::{Landmark, Real};
use crate::tree::{Connective, ExpressionId, Intrinsic, Operator, Relation, UnaryOperator};
use crate::types::{RealKind, Type};

impl Parser<'_> {
    /// `left operator number`.
    pub(super) fn with_number(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        number: i128,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let right = self.integer(number, Type::INT, span);
        self.binary(operator, left, right, span)
    }

    /// One of the IR's operations on the bits of an unsigned integer.
    fn bit_instruction(&mut self, op: UnaryOp, operand: ExpressionId, span: Span) -> ExpressionId {
        let ty = self.type_of(operand);
        if self.types.size(ty) == 16 {
            return self.bit_instruction_on_halves(op, operand, span);
        }
        let Some(value) = self.folded_integer(operand).map(|value| value as u64) else {
            return self.intrinsic(Intrinsic::Instruction(op), &[operand], ty, span);
        };
        let spare = 64 - self.integer_kind(ty).width();
        let folded = match op {
            UnaryOp::LeadingZeros => u64::from(value.leading_zeros() - spare),
            UnaryOp::TrailingZeros => u64::from(value.trailing_zeros().min(64 - spare)),
            UnaryOp::CountOnes => u64::from(value.count_ones()),
            _ => value.swap_bytes() >> spare,
        };
        self.integer(i128::from(folded), ty, span)
    }

    fn bit_instruction_on_halves(&mut self, op: UnaryOp, operand: ExpressionId, span: Span) -> ExpressionId {
        let (ty, mut setup) = (Type::UNSIGNED_INT128, None);
        let (operand, half) = (self.reusable(operand, &mut setup), self.integer(64, ty, span));
        let upper = self.arithmetic(Operator::ShiftRight, operand, half, ty, span);
        let mut halves = [operand, upper].map(|id| self.convert(id, Type::UNSIGNED_LONG));
        if op == UnaryOp::LeadingZeros {
            halves.reverse();
        }
        let [first, second] = halves.map(|id| {
            let result = self.bit_instruction(op, id, span);
            self.convert(result, ty)
        });
        let result = match op {
            UnaryOp::CountOnes => self.arithmetic(Operator::Add, first, second, ty, span),
            UnaryOp::ByteSwap => {
                let raised = self.arithmetic(Operator::ShiftLeft, first, half, ty, span);
                self.arithmetic(Operator::Or, raised, second, ty, span)
            }
            _ => {
                let further = self.arithmetic(Operator::Add, second, half, ty, span);
                self.choice(halves[0], first, further, span)
            }
        };
        self.after(setup, result)
    }

    pub(super) fn bit_builtin(
        &mut self,
        operation: BitOperation,
        ty: Type,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        let (operand, mut setup) = (self.assignable(arguments[0], ty, Destination::Argument(0))?, None);
        let count = match operation {
            BitOperation::Swap => return Ok(self.bit_instruction(UnaryOp::ByteSwap, operand, span)),
            BitOperation::RotateLeft | BitOperation::RotateRight => {
                let mut count = self.assignable(arguments[1], ty, Destination::Argument(1))?;
                if operation == BitOperation::RotateRight {
                    count = self.unary(UnaryOperator::Negate, count, span)?;
                }
                return Ok(self.intrinsic(Intrinsic::RotateLeft, &[operand, count], ty, span));
            }
            BitOperation::Count(op) => self.bit_instruction(op, operand, span),
            BitOperation::Parity => {
                let ones = self.bit_instruction(UnaryOp::CountOnes, operand, span);
                self.with_number(Operator::And, ones, 1, span)?
            }
            BitOperation::FirstSet => {
                let operand = self.reusable(operand, &mut setup);
                let zeros = self.bit_instruction(UnaryOp::TrailingZeros, operand, span);
                let position = self.with_number(Operator::Add, zeros, 1, span)?;
                self.conditional(operand, Some(position), operand, span)?
            }
            BitOperation::RedundantSigns => {
                // Each bit of `x ^ x << 1` says whether two neighbours differ.
                let operand = self.reusable(operand, &mut setup);
                let shifted = self.with_number(Operator::ShiftLeft, operand, 1, span)?;
                let changes = self.binary(Operator::Xor, operand, shifted, span)?;
                let never_zero = self.with_number(Operator::Or, changes, 1, span)?;
                self.bit_instruction(UnaryOp::LeadingZeros, never_zero, span)
            }
        };
        let count = self.convert(count, Type::INT);
        Ok(self.after(setup, count))
    }

    /// `__builtin_clzg` and its like. A second argument is the answer for zero.
    pub(super) fn bits_of_any_type(
        &mut self,
        operation: BitOperation,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        let (ty, mut setup) = (self.type_of(arguments[0]), None);
        let signed = matches!(operation, BitOperation::FirstSet | BitOperation::RedundantSigns);
        if !self.types.is_integer(ty) || ty == Type::BOOL || self.types.is_signed(ty) != signed {
            let wanted = if signed { "a signed" } else { "an unsigned" };
            return self.error(span, format!("this built-in needs {wanted} integer, not '{}'", self.spell(ty)));
        }
        let width = self.types.width(ty);
        let container = match width {
            ..=32 => Type::UNSIGNED,
            33..=64 => Type::UNSIGNED_LONG,
            _ => Type::UNSIGNED_INT128,
        };
        let operand = self.reusable(arguments[0], &mut setup);
        let mut count = self.bit_builtin(operation, container, &[operand], span)?;
        if matches!(operation, BitOperation::Count(UnaryOp::LeadingZeros) | BitOperation::RedundantSigns) {
            count =
                self.with_number(Operator::Subtract, count, i128::from(self.types.width(container) - width), span)?;
        }
        if let Some(&for_zero) = arguments.get(1) {
            let for_zero = self.assignable(for_zero, Type::INT, Destination::Argument(1))?;
            let for_zero = self.reusable(for_zero, &mut setup);
            count = self.conditional(operand, Some(count), for_zero, span)?;
        }
        Ok(self.after(setup, count))
    }

    pub(super) fn landmark_builtin(
        &mut self,
        landmark: Landmark,
        kind: RealKind,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        let mut payload = None;
        if let Some(&argument) = arguments.first() {
            let Some(text) = self.string_constant(argument).and_then(|text| std::str::from_utf8(text).ok()) else {
                return self.unsupported(span, "a NaN whose payload is not a string literal");
            };
            let (digits, radix) = text
                .strip_prefix("0x")
                .or(text.strip_prefix("0X"))
                .map_or((text, if text.starts_with('0') { 8 } else { 10 }), |rest| (rest, 16));
            payload = u128::from_str_radix(digits, radix).ok();
        }
        Ok(self.real(Real::landmark(landmark, payload, kind.format()), Type::real(kind), span))
    }

    pub(super) fn magnitude(&mut self, operand: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let ty = self.type_of(operand);
        if let Some(value) = self.folded_real(operand) {
            return Ok(self.real(value.magnitude(), ty, span));
        }
        if !self.types.is_integer(ty) {
            return Ok(self.intrinsic(Intrinsic::Instruction(UnaryOp::FloatAbs), &[operand], ty, span));
        }
        let mut setup = None;
        let (operand, zero) = (self.reusable(operand, &mut setup), self.zero(ty, span));
        let negative = self.compare(Relation::Less, operand, zero, span);
        let result = self.negated_if(negative, operand, span)?;
        Ok(self.after(setup, result))
    }

    pub(super) fn negated_if(
        &mut self,
        condition: ExpressionId,
        value: ExpressionId,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let negated = self.unary(UnaryOperator::Negate, value, span)?;
        self.conditional(condition, Some(negated), value, span)
    }

    fn sign_bit(&mut self, operand: ExpressionId, span: Span) -> ExpressionId {
        match self.folded_real(operand) {
            Some(value) => self.truth(value.is_negative(), span),
            None => self.intrinsic(Intrinsic::SignBit, &[operand], Type::INT, span),
        }
    }

    pub(super) fn copy_sign(&mut self, value: ExpressionId, sign: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let (magnitude, mut setup) = (self.magnitude(value, span)?, None);
        let (magnitude, negative) = (self.reusable(magnitude, &mut setup), self.sign_bit(sign, span));
        let result = self.negated_if(negative, magnitude, span)?;
        Ok(self.after(setup, result))
    }

    pub(super) fn classify(
        &mut self,
        class: RealClass,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        let operand = arguments[arguments.len() - 1];
        let (ty, mut setup) = (self.type_of(operand), None);
        let Some(kind) = self.types.as_real(ty) else {
            return self.error(span, format!("only a floating value can be classified, not '{}'", self.spell(ty)));
        };
        let operand = self.reusable(operand, &mut setup);
        let magnitude = self.magnitude(operand, span)?;
        let [infinity, smallest] = [Landmark::Infinity, Landmark::SmallestNormal]
            .map(|landmark| self.real(Real::landmark(landmark, None, kind.format()), ty, span));
        let is_nan = self.compare(Relation::Unordered, operand, operand, span);
        let is_infinite = self.compare(Relation::Equal, magnitude, infinity, span);
        // An ordering raises an exception for a NaN, so `is_large` must follow a test that excludes one.
        let is_special = self.binary(Operator::Or, is_nan, is_infinite, span)?;
        let is_finite = self.unary(UnaryOperator::Not, is_special, span)?;
        let is_large = self.compare(Relation::GreaterEqual, magnitude, smallest, span);
        let is_negative = self.sign_bit(operand, span);
        let result = match class {
            RealClass::Nan => is_nan,
            RealClass::Infinite => is_infinite,
            RealClass::Finite => is_finite,
            RealClass::Negative => is_negative,
            RealClass::Normal => self.logical(Connective::And, is_finite, is_large, span)?,
            RealClass::SignedInfinite => self.negated_if(is_negative, is_infinite, span)?,
            RealClass::Any => {
                let mut tests = [is_nan, is_infinite, is_large, operand].into_iter().zip(arguments).rev();
                tests.try_fold(arguments[4], |otherwise, (test, &answer)| {
                    self.conditional(test, Some(answer), otherwise, span)
                })?
            }
        };
        Ok(self.after(setup, result))
    }

    /// C17 7.12.14: a comparison that raises no exception for a NaN, and is false for one unless it asks for one.
    pub(super) fn compare_quietly(
        &mut self,
        relation: Relation,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        let types = [arguments[0], arguments[1]].map(|id| self.promoted_type(id));
        let is_real = |ty| self.types.as_real(ty).is_some();
        if !types.into_iter().any(is_real) || !types.into_iter().all(|ty| is_real(ty) || self.types.is_integer(ty)) {
            return self.error(span, "this comparison needs floating values");
        }
        let mut setup = None;
        let [left, right] = [arguments[0], arguments[1]].map(|id| self.reusable(id, &mut setup));
        let mut result = self.comparison(Relation::Unordered, left, right, span)?;
        if relation != Relation::Unordered {
            let ordered = self.unary(UnaryOperator::Not, result, span)?;
            let holds = self.comparison(relation, left, right, span)?;
            result = self.logical(Connective::And, ordered, holds, span)?;
        }
        Ok(self.after(setup, result))
    }
}
