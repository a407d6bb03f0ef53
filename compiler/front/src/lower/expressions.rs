//! Expressions: constants, conversions, arithmetic and assignment.

use lathe_ir::{self as ir, BinaryOp, Overflow, UnaryOp, Value};

use super::checks::Purpose;
use super::conditions::Fork;
use super::{Lowering, Place, Rvalue};
use crate::SignedOverflow;
use crate::tree::{Connective, ExpressionId, ExpressionKind, Operator, UnaryOperator, Yields};
use crate::types::{IntegerKind, Type, TypeKind};

impl Lowering<'_, '_> {
    /// Evaluates an expression of integer, real or pointer type.
    #[inline]
    pub(super) fn scalar(&mut self, id: ExpressionId) -> Value {
        let node = &self.tree[id];
        match node.kind {
            ExpressionKind::Integer(number) => self.builder.int(self.scalar_type(node.ty), number),
            _ => {
                self.descend(|this| this.computed_scalar(id), |this| this.builder.undefined(this.scalar_type(node.ty)))
            }
        }
    }

    fn computed_scalar(&mut self, id: ExpressionId) -> Value {
        use ExpressionKind::*;
        let node = &self.tree[id];
        match node.kind {
            Dereference(pointer) if let Some(lane) = self.constant_lane(pointer) => lane,
            Convert(_) | Arithmetic { .. } | Compare { .. } | Unary { .. } if self.types.is_vector(node.ty) => {
                let value = self.vector_operation(id);
                self.scalar_of(value)
            }
            Local(_) | Global(_) | Dereference(_) | Member { .. } | Part { .. } | CompoundLiteral { .. } => {
                let place = self.place(id);
                self.builder.span = node.span;
                self.load_scalar(place)
            }
            Address(_) | Advance { .. } => {
                let place = self.pointee(id);
                self.address_of(place)
            }
            Convert(operand) => {
                let from = self.type_of(operand);
                match self.types.kind(from) {
                    TypeKind::Complex(_) => return self.complex_to_scalar(operand, node.ty),
                    TypeKind::Vector(_) => {
                        let value = self.reinterpret(operand, node.ty);
                        return self.scalar_of(value);
                    }
                    _ => {}
                }
                let value = self.scalar(operand);
                self.convert(value, from, node.ty)
            }
            Arithmetic { operator, left, right } => {
                let (left, right) = (self.scalar(left), self.scalar(right));
                self.builder.span = node.span;
                self.arithmetic(operator, node.ty, left, right)
            }
            Compare { relation, left, right } => self.comparison(relation, left, right, node.span),
            Unary { operator: UnaryOperator::Not, operand } => self.compare_with_zero(operand, ir::Condition::Equal),
            Unary { operator, operand } => {
                let operand = self.scalar(operand);
                self.builder.span = node.span;
                self.unary(operator, node.ty, operand)
            }
            Logical { .. } => self.truth_value(id),
            Distance { left, right } => self.distance(left, right),
            Integer(number) => self.builder.int(self.scalar_type(node.ty), number),
            WideInteger(bits) => self.builder.wide_int(self.tree.bits[bits] as i128),
            Real(bits) => self.real(node.ty, self.tree.bits[bits]),
            LabelAddress(global) => self.builder.symbol(self.globals.symbol(global), ir::Reach::Near),
            Assign { .. }
            | Update { .. }
            | UpdateTarget
            | UpdateOperand
            | Conditional { .. }
            | Comma { .. }
            | Call { .. }
            | Intrinsic { .. }
            | Statements { .. }
            | MakeComplex { .. } => {
                let value = self.computed_value(id);
                self.scalar_of(value)
            }
        }
    }

    /// Evaluates an expression of any type.
    #[inline]
    pub(super) fn value(&mut self, id: ExpressionId) -> Rvalue {
        match self.types.kind(self.type_of(id)) {
            TypeKind::Integer(_) | TypeKind::Pointer(_) => Rvalue::Scalar(self.scalar(id)),
            _ => self.descend(|this| this.computed_value(id), |_| Rvalue::Void),
        }
    }

    fn computed_value(&mut self, id: ExpressionId) -> Rvalue {
        use ExpressionKind::*;
        let node = &self.tree[id];
        match node.kind {
            Call { callee, arguments } => self.call(callee, &self.tree.arguments[arguments], None, node.span),
            Assign { target, value } if self.builds_in_place(target, value) => {
                Rvalue::Aggregate { address: self.assign_record(target, value), volatile: false }
            }
            Assign { target, value } => {
                let (place, value) = self.assignment(target, value, node.span);
                self.store(place, value)
            }
            Update { target, operand, value, yields } => self.update(target, operand, value, yields),
            UpdateTarget => self.update_target,
            UpdateOperand => self.update_operand,
            Conditional { condition, if_true, if_false } => self.conditional(condition, [if_true, if_false], node.ty),
            Comma { left, right } => {
                self.effect(left);
                self.value(right)
            }
            Intrinsic { intrinsic, arguments } => self.intrinsic(intrinsic, &self.tree.arguments[arguments], node.ty),
            Statements { body, value } => self.statement_expression(body, value),
            MakeComplex { real, imaginary } => {
                Rvalue::Complex { real: self.scalar(real), imaginary: self.scalar(imaginary) }
            }
            Dereference(pointer) if let Some(lane) = self.constant_lane(pointer) => Rvalue::Scalar(lane),
            Local(_) | Global(_) | Dereference(_) | Member { .. } | Part { .. } | CompoundLiteral { .. } => {
                let place = self.place(id);
                self.load(place)
            }
            _ => match (self.types.kind(node.ty), node.kind) {
                (TypeKind::Complex(part), _) => self.complex_operation(id, part),
                (TypeKind::Vector(_), _) => self.vector_operation(id),
                (TypeKind::Void, Convert(operand)) => {
                    self.effect(operand);
                    Rvalue::Void
                }
                (TypeKind::Record(_), Convert(operand)) => self.value(operand),
                _ => Rvalue::Scalar(self.computed_scalar(id)),
            },
        }
    }

    /// Evaluates an expression for its side effects.
    pub(super) fn effect(&mut self, id: ExpressionId) {
        let node = &self.tree[id];
        match node.kind {
            ExpressionKind::Assign { target, value } if !self.builds_in_place(target, value) => {
                let (place, value) = self.assignment(target, value, node.span);
                self.assign(place, value);
            }
            ExpressionKind::Logical { connective, left, right } => {
                let (rest, join) = (self.builder.new_block(), self.builder.new_block());
                let fork = Fork::new(rest, join);
                self.branch(left, if connective == Connective::And { fork } else { fork.negated() });
                self.builder.start_block(rest);
                self.descend(|this| this.effect(right), |_| ());
                self.builder.start_block(join);
            }
            ExpressionKind::Conditional { condition, if_true, if_false } => {
                self.choose(condition, [if_true, if_false], Self::effect);
            }
            ExpressionKind::Integer(_) => {}
            ExpressionKind::Local(_) if !node.ty.is_volatile() => {}
            _ => {
                if let Rvalue::Aggregate { volatile: true, .. } = self.value(id) {
                    self.builder.emit(ir::Inst::Fence { processor: false }, ir::Type::Void);
                }
            }
        }
    }

    /// Whether an assignment's right side can fill its left side without a temporary.
    #[inline]
    fn builds_in_place(&self, target: ExpressionId, value: ExpressionId) -> bool {
        use ExpressionKind::{Call, CompoundLiteral, Conditional};
        self.is_plain_record(self.type_of(target))
            && match self.tree[value].kind {
                Call { .. } => true,
                // The place is found first, which only a variable's cannot show.
                CompoundLiteral { .. } | Conditional { .. } => self.tree.variable_of(target).is_some(),
                _ => false,
            }
    }

    /// The two sides of an assignment. As in gcc, a call on the right runs after the place is found, and
    /// anything else before.
    #[inline]
    fn assignment(&mut self, target: ExpressionId, value: ExpressionId, span: lathe_source::Span) -> (Place, Rvalue) {
        let sides = if let ExpressionKind::Call { .. } = self.tree[value].kind {
            (self.place_for(target, Purpose::Store), self.value(value))
        } else {
            let value = self.value(value);
            (self.place_for(target, Purpose::Store), value)
        };
        self.builder.span = span;
        sides
    }

    fn update(
        &mut self,
        target: ExpressionId,
        operand: Option<ExpressionId>,
        value: ExpressionId,
        yields: Yields,
    ) -> Rvalue {
        // C17 6.5.16.2p3: no call in the operand may come between reading the target and writing it.
        let operand = operand.map_or(Rvalue::Void, |operand| self.value(operand));
        let place = self.place(target);
        self.builder.span = self.tree[value].span;
        self.update_operand = operand;
        if place.ty.is_atomic() {
            return self.atomic_update(place, value, yields);
        }
        let mut old = self.load(place);
        if yields == Yields::Old && matches!(old, Rvalue::Aggregate { .. }) {
            old = Rvalue::Aggregate { address: self.copy_to_temporary(old, place.ty), volatile: false };
        }
        self.update_target = old;
        let new = self.value(value);
        let new = self.store(place, new);
        if yields == Yields::Old { old } else { new }
    }

    pub(super) fn integer(&mut self, ty: ir::Type, number: i128) -> Value {
        if ty == ir::Type::I128 { self.builder.wide_int(number) } else { self.builder.int(ty, number as i64) }
    }

    fn real(&mut self, ty: Type, bits: u128) -> Value {
        match self.scalar_type(ty) {
            ir::Type::V128 => self.constant_register(bits),
            ty => self.builder.float(ty, bits),
        }
    }

    pub(super) fn zero(&mut self, ty: ir::Type) -> Value {
        match ty {
            _ if ty.is_integer() => self.builder.int(ty, 0),
            _ => self.builder.float(ty, 0),
        }
    }

    pub(super) fn refuse_quad(&mut self, result: ir::Type) -> Value {
        self.refuse("this operation on '_Float128' is not supported");
        self.builder.undefined(result)
    }

    /// Extends or truncates an integer.
    #[inline]
    pub(super) fn resize(&mut self, value: Value, to: ir::Type, signed: bool) -> Value {
        let from = self.builder.ty(value);
        if from == to {
            value
        } else if to.bytes() < from.bytes() {
            self.builder.unary(UnaryOp::Truncate, to, value)
        } else {
            self.builder.unary(if signed { UnaryOp::SignExtend } else { UnaryOp::ZeroExtend }, to, value)
        }
    }

    /// Converts between two scalar types that are not complex.
    #[inline]
    pub(super) fn convert(&mut self, value: Value, from: Type, to: Type) -> Value {
        let value = self.convert_container(value, from, to);
        self.reduced(value, to)
    }

    fn convert_container(&mut self, value: Value, from: Type, to: Type) -> Value {
        let (source, target) = (self.builder.ty(value), self.scalar_type(to));
        let is_bool = |ty| self.types.as_integer(ty) == Some(IntegerKind::Bool);
        if is_bool(to) && !is_bool(from) {
            let truth = self.test_against_zero(value, ir::Condition::NotEqual);
            return self.resize(truth, target, false);
        }
        if source == target {
            return value;
        }
        match (source.is_integer(), target.is_integer()) {
            // gcc extends the sign of a pointer that becomes an `__int128`.
            (true, true) => self.resize(value, target, self.types.is_signed(from) || self.types.is_pointer(from)),
            _ if source == ir::Type::V128 || target == ir::Type::V128 => self.quad_conversion(value, from, to),
            (false, false) => self.builder.unary(UnaryOp::FloatToFloat, target, value),
            (true, false) => {
                let signed = self.types.is_signed(from);
                let value = self.resize(value, self.working_type(source), signed);
                let op = if signed || source.bytes() < 4 { UnaryOp::SignedToFloat } else { UnaryOp::UnsignedToFloat };
                self.builder.unary(op, target, value)
            }
            (false, true) => {
                let signed = self.types.is_signed(to) || target.bytes() < 4;
                let op = if signed { UnaryOp::FloatToSigned } else { UnaryOp::FloatToUnsigned };
                let value = self.builder.unary(op, self.working_type(target), value);
                self.resize(value, target, false)
            }
        }
    }

    #[inline]
    pub(super) fn overflow(&self, ty: Type) -> Overflow {
        let undefined = self.types.is_signed(ty) && self.options.signed_overflow == SignedOverflow::Undefined;
        if undefined { Overflow::Undefined } else { Overflow::Wraps }
    }

    pub(super) fn arithmetic(&mut self, operator: Operator, ty: Type, left: Value, right: Value) -> Value {
        let operands = self.builder.ty(left);
        if operands == ir::Type::V128 {
            return self.quad_arithmetic(operator, left, right);
        }
        let op = binary_op(operator, operands.is_float(), self.types.is_signed(ty));
        if self.types.is_bit_precise(ty) {
            return self.widened(ty, [left, right], |this, [left, right]| this.builder.binary(op, left, right));
        }
        if !self.options.checks.is_empty()
            && let Some(result) = self.checked_arithmetic(op, ty, left, right)
        {
            return result;
        }
        // GNU C defines a shift into the sign bit.
        let can_overflow = matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul);
        self.builder.arithmetic(op, if can_overflow { self.overflow(ty) } else { Overflow::Wraps }, left, right)
    }

    /// Negation or complement.
    pub(super) fn unary(&mut self, operator: UnaryOperator, ty: Type, operand: Value) -> Value {
        let operands = self.builder.ty(operand);
        if operator == UnaryOperator::Complement {
            let ones = self.builder.int(operands, -1);
            self.arithmetic(Operator::Xor, ty, operand, ones)
        } else if operands == ir::Type::V128 {
            self.quad_negation(operand)
        } else if operands.is_float() {
            self.builder.unary(UnaryOp::FloatNegate, operands, operand)
        } else {
            let zero = self.zero(operands);
            self.arithmetic(Operator::Subtract, ty, zero, operand)
        }
    }

    fn distance(&mut self, left: ExpressionId, right: ExpressionId) -> Value {
        let element = self.types.pointee(self.type_of(left)).unwrap_or(Type::VOID);
        let (left, right) = (self.scalar(left), self.scalar(right));
        let bytes = self.builder.binary(BinaryOp::Sub, left, right);
        let stride = self.stride(element);
        // The division is exact, so a power of two needs no rounding and any other constant is undone by
        // multiplying with its inverse modulo 2^64.
        match self.builder.function.as_int(stride) {
            Some(0) => bytes,
            Some(stride) => {
                let shifted = self.shift(BinaryOp::SignedShiftRight, bytes, stride.trailing_zeros());
                let odd = stride >> stride.trailing_zeros();
                if odd == 1 {
                    return shifted;
                }
                // Each of Newton's steps doubles the number of right bits, from three.
                let inverse =
                    (0..5).fold(odd, |guess, _| guess.wrapping_mul(2i64.wrapping_sub(odd.wrapping_mul(guess))));
                let inverse = self.builder.int(ir::Type::I64, inverse);
                self.builder.binary(BinaryOp::Mul, shifted, inverse)
            }
            None => self.builder.binary(BinaryOp::SignedDiv, bytes, stride),
        }
    }
}

#[inline]
pub(super) fn binary_op(operator: Operator, float: bool, signed: bool) -> BinaryOp {
    match operator {
        Operator::Add if float => BinaryOp::FloatAdd,
        Operator::Subtract if float => BinaryOp::FloatSub,
        Operator::Multiply if float => BinaryOp::FloatMul,
        Operator::Divide if float => BinaryOp::FloatDiv,
        Operator::Add => BinaryOp::Add,
        Operator::Subtract => BinaryOp::Sub,
        Operator::Multiply => BinaryOp::Mul,
        Operator::Divide if signed => BinaryOp::SignedDiv,
        Operator::Divide => BinaryOp::UnsignedDiv,
        Operator::Remainder if signed => BinaryOp::SignedRem,
        Operator::Remainder => BinaryOp::UnsignedRem,
        Operator::And => BinaryOp::And,
        Operator::Or => BinaryOp::Or,
        Operator::Xor => BinaryOp::Xor,
        Operator::ShiftLeft => BinaryOp::ShiftLeft,
        Operator::ShiftRight if signed => BinaryOp::SignedShiftRight,
        Operator::ShiftRight => BinaryOp::UnsignedShiftRight,
    }
}
