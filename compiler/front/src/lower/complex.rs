//! Complex arithmetic, on pairs of scalars.
//!
//! An operand that is real stays so (C17 6.3.1.8), which saves work and keeps signed zeros and infinities
//! right. Products that come out as NaN, and all floating quotients, go to the run-time library's functions
//! that follow Annex G.

use lathe_ir::{self as ir, BinaryOp, Condition, Likelihood, Value};

use super::{Lowering, Place, Rvalue};
use crate::tree::{ExpressionId, ExpressionKind, Operator, Relation, UnaryOperator};
use crate::types::Type;

/// A complex number, or a real one.
#[derive(Clone, Copy)]
struct Number {
    real: Value,
    imaginary: Option<Value>,
}

impl Lowering<'_, '_> {
    fn number(&mut self, id: ExpressionId) -> Number {
        match self.value(id) {
            Rvalue::Complex { real, imaginary } => Number { real, imaginary: Some(imaginary) },
            value => Number { real: self.scalar_of(value), imaginary: None },
        }
    }

    fn parts(&mut self, number: Number) -> [Value; 2] {
        [number.real, number.imaginary.unwrap_or_else(|| self.zero(self.builder.ty(number.real)))]
    }

    /// A conversion or an operator whose result is complex, with parts of type `part`.
    pub(super) fn complex_operation(&mut self, id: ExpressionId, part: Type) -> Rvalue {
        let ty = self.type_of(id);
        let [real, imaginary] = match self.tree[id].kind {
            ExpressionKind::Convert(operand) => {
                let from = self.type_of(operand);
                let from = self.types.complex_part(from).unwrap_or(from);
                let Number { real, imaginary } = self.number(operand);
                let real = self.convert(real, from, part);
                let imaginary = imaginary.map(|imaginary| self.convert(imaginary, from, part));
                self.parts(Number { real, imaginary })
            }
            ExpressionKind::Unary { operator, operand } => {
                let number = self.number(operand);
                let [real, imaginary] = self.parts(number);
                let real = if operator == UnaryOperator::Negate { self.unary(operator, part, real) } else { real };
                [real, self.unary(UnaryOperator::Negate, part, imaginary)]
            }
            ExpressionKind::Arithmetic { operator, left, right } => {
                let (left, right) = (self.number(left), self.number(right));
                self.complex_arithmetic(operator, ty, part, left, right)
            }
            _ => return Rvalue::Void,
        };
        Rvalue::Complex { real, imaginary }
    }

    fn complex_arithmetic(
        &mut self,
        operator: Operator,
        ty: Type,
        part: Type,
        left: Number,
        right: Number,
    ) -> [Value; 2] {
        match (operator, left.imaginary, right.imaginary) {
            (Operator::Add | Operator::Subtract, first, second) => {
                let real = self.arithmetic(operator, part, left.real, right.real);
                let imaginary = match (first, second) {
                    (Some(first), Some(second)) => Some(self.arithmetic(operator, part, first, second)),
                    (None, Some(second)) if operator == Operator::Subtract => {
                        Some(self.unary(UnaryOperator::Negate, part, second))
                    }
                    _ => first.or(second),
                };
                self.parts(Number { real, imaginary })
            }
            (_, _, None) => self.parts(left).map(|value| self.arithmetic(operator, part, value, right.real)),
            (Operator::Multiply, None, _) => {
                self.parts(right).map(|value| self.arithmetic(operator, part, left.real, value))
            }
            _ => {
                let (left, right) = (self.parts(left), self.parts(right));
                match (operator, self.types.is_integer(part)) {
                    (Operator::Multiply, true) => self.product(part, left, right),
                    (Operator::Multiply, false) => self.checked_product(ty, part, left, right),
                    (_, true) => self.integer_quotient(part, left, right),
                    (_, false) => self.library_operation(["__divsc3", "__divdc3", "__divxc3"], ty, part, left, right),
                }
            }
        }
    }

    fn product(&mut self, part: Type, [a, b]: [Value; 2], [c, d]: [Value; 2]) -> [Value; 2] {
        let [ac, bd, ad, bc] = [(a, c), (b, d), (a, d), (b, c)]
            .map(|(left, right)| self.arithmetic(Operator::Multiply, part, left, right));
        [self.arithmetic(Operator::Subtract, part, ac, bd), self.arithmetic(Operator::Add, part, ad, bc)]
    }

    fn checked_product(&mut self, ty: Type, part: Type, left: [Value; 2], right: [Value; 2]) -> [Value; 2] {
        let result = Place::raw(self.temporary(ty), ty);
        let [real, imaginary] = self.product(part, left, right);
        self.assign(result, Rvalue::Complex { real, imaginary });
        let (recover, join) = (self.builder.new_block(), self.builder.new_block());
        let has_nan = self.compare(Relation::Unordered, false, real, imaginary);
        self.builder.branch(has_nan, recover, join, Likelihood::Unlikely);
        self.builder.start_block(recover);
        let [real, imaginary] = self.library_operation(["__mulsc3", "__muldc3", "__mulxc3"], ty, part, left, right);
        self.assign(result, Rvalue::Complex { real, imaginary });
        self.builder.start_block(join);
        let product = self.load(result);
        self.both_parts(product)
    }

    /// Multiplies both sides by the divisor's conjugate.
    fn integer_quotient(&mut self, part: Type, left: [Value; 2], [c, d]: [Value; 2]) -> [Value; 2] {
        let wide = self.types.promoted(part);
        let [a, b, c, d] = [left[0], left[1], c, d].map(|value| self.convert(value, part, wide));
        let conjugate = [c, self.unary(UnaryOperator::Negate, wide, d)];
        let [divisor, _] = self.product(wide, [c, d], conjugate);
        self.product(wide, [a, b], conjugate).map(|value| {
            let quotient = self.arithmetic(Operator::Divide, wide, value, divisor);
            self.convert(quotient, wide, part)
        })
    }

    /// `names` are the functions for `float`, `double` and `long double`.
    fn library_operation(
        &mut self,
        names: [&'static str; 3],
        ty: Type,
        part: Type,
        left: [Value; 2],
        right: [Value; 2],
    ) -> [Value; 2] {
        let name = match self.scalar_type(part) {
            ir::Type::F32 => names[0],
            ir::Type::F64 => names[1],
            ir::Type::F80 => names[2],
            other => return [self.refuse_quad(other); 2],
        };
        let result = self.call_support(name, &[left[0], left[1], right[0], right[1]], ty);
        self.both_parts(result)
    }

    fn both_parts(&mut self, value: Rvalue) -> [Value; 2] {
        if let Rvalue::Complex { real, imaginary } = value { [real, imaginary] } else { [self.scalar_of(value); 2] }
    }

    pub(super) fn complex_to_scalar(&mut self, operand: ExpressionId, to: Type) -> Value {
        if self.types.plain(to) == Type::BOOL {
            let truth = self.compare_with_zero(operand, Condition::NotEqual);
            return self.resize(truth, ir::Type::I8, false);
        }
        let part = self.types.complex_part(self.type_of(operand)).unwrap_or(to);
        let real = self.number(operand).real;
        self.convert(real, part, to)
    }

    pub(super) fn compare_complex(&mut self, relation: Relation, left: ExpressionId, right: ExpressionId) -> Value {
        let (left, right) = (self.number(left), self.number(right));
        let (left, right) = (self.parts(left), self.parts(right));
        let [real, imaginary] = [0, 1].map(|part| self.compare(relation, false, left[part], right[part]));
        self.builder.binary(if relation == Relation::Equal { BinaryOp::And } else { BinaryOp::Or }, real, imaginary)
    }
}
