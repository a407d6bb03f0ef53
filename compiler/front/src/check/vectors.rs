//! The operators and built-ins on GNU C's vectors.
//!
//! The operators keep their usual nodes, with a vector type. A conversion to a vector from the type of its lanes
//! fills every lane; any other keeps the bits. A lane is reached through the vector's address, like an element
//! of an array.

use lathe_ir::{PackedOp, Shape};
use lathe_source::Span;

use super::Destination;
use crate::parse::{Parsed, Parser};
use crate::tree::{ExpressionId, ExpressionKind, Intrinsic, Operator, Relation, UnaryOperator};
use crate::types::{Qualifiers, Type};

impl Parser<'_> {
    pub(super) fn vector_unary(
        &mut self,
        operator: UnaryOperator,
        id: ExpressionId,
        span: Span,
    ) -> Option<ExpressionId> {
        let ty = self.type_of(id);
        let lane = self.types.lane(ty)?;
        let allowed = match operator {
            UnaryOperator::Negate => true,
            UnaryOperator::Complement => self.types.is_integer(lane),
            UnaryOperator::Not => false,
        };
        allowed.then(|| self.node(ExpressionKind::Unary { operator, operand: id }, ty, span))
    }

    pub(super) fn vector_binary(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
        span: Span,
    ) -> Parsed<ExpressionId> {
        use Operator::{Add, Divide, Multiply, ShiftLeft, ShiftRight, Subtract};
        let is_integral = |id| self.types.is_integer(self.types.lane(self.type_of(id)).unwrap_or(self.type_of(id)));
        let takes_reals = matches!(operator, Add | Subtract | Multiply | Divide);
        if !takes_reals && ![left, right].into_iter().all(is_integral) {
            return self.invalid_operands(left, right, span);
        }
        let is_count = matches!(operator, ShiftLeft | ShiftRight) && !self.types.is_vector(self.type_of(right));
        let [left, right] =
            if is_count { [left, self.convert(right, Type::INT)] } else { self.vector_operands(left, right, span)? };
        Ok(self.node(ExpressionKind::Arithmetic { operator, left, right }, self.type_of(left), span))
    }

    pub(super) fn vector_comparison(
        &mut self,
        relation: Relation,
        left: ExpressionId,
        right: ExpressionId,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let [mut left, mut right] = self.vector_operands(left, right, span)?;
        let ty = self.type_of(right);
        if self.types.lane(ty).is_some_and(|lane| !self.types.is_signed(lane)) {
            left = self.convert(left, ty);
        }
        right = self.convert(right, self.type_of(left));
        let mask = self.types.mask_of(ty);
        Ok(self.node(ExpressionKind::Compare { relation, left, right }, mask, span))
    }

    /// Makes a vector of a scalar operand, and checks that two vectors differ in no more than their sign.
    fn vector_operands(&mut self, left: ExpressionId, right: ExpressionId, span: Span) -> Parsed<[ExpressionId; 2]> {
        let (first, second) = (self.type_of(left), self.type_of(right));
        let is_scalar = |ty| self.types.is_integer(ty) || self.types.as_real(ty).is_some();
        match (self.types.lane(first), self.types.lane(second)) {
            (Some(lane), None) if is_scalar(second) => Ok([left, self.broadcast(right, lane, first)?]),
            (None, Some(lane)) if is_scalar(first) => Ok([self.broadcast(left, lane, second)?, right]),
            _ if self.have_like_lanes(first, second) => Ok([left, right]),
            _ => self.invalid_operands(left, right, span),
        }
    }

    /// Whether two types are vectors with as many lanes, of one size, and both integer or both real.
    pub(super) fn have_like_lanes(&self, left: Type, right: Type) -> bool {
        let shape = |ty| {
            self.types.lane(ty).map(|lane| (self.types.size(ty), self.types.size(lane), self.types.is_integer(lane)))
        };
        shape(left).is_some() && shape(left) == shape(right)
    }

    fn broadcast(&mut self, scalar: ExpressionId, lane: Type, vector: Type) -> Parsed<ExpressionId> {
        let span = self.tree[scalar].span;
        if !self.fits_lane(scalar, lane) {
            let (from, to) = (self.spell(self.type_of(scalar)), self.spell(lane));
            return self.error(span, format!("this '{from}' may not fit in the vector's lanes of '{to}'; cast it"));
        }
        let value = self.convert(scalar, lane);
        Ok(self.node(ExpressionKind::Convert(value), vector, span))
    }

    /// A constant must keep its value, or an integer's bits; anything else goes by its type.
    fn fits_lane(&self, scalar: ExpressionId, lane: Type) -> bool {
        let (from, is_integer) = (self.type_of(scalar), self.types.is_integer(lane));
        if let (Some(value), Some(kind)) = (self.folded_real(scalar), self.types.as_real(lane)) {
            return value.convert(kind.format()).convert(value.format) == value;
        }
        match (self.types.is_integer(from), self.folded_integer(scalar)) {
            (true, Some(value)) => !is_integer || self.keeps_bits(value, lane),
            (false, _) if is_integer => false,
            _ => self.types.size(from) <= self.types.size(lane),
        }
    }

    /// A pointer to the first lane of a vector.
    pub(super) fn lanes_of(&mut self, vector: ExpressionId, lane: Type, span: Span) -> ExpressionId {
        let ty = self.tree[vector].ty;
        let lane = if self.types.may_alias(ty) { self.types.variant(lane, None, true) } else { lane };
        self.address(vector, lane.with(ty.qualifiers().without(Qualifiers::ATOMIC)), span)
    }

    /// A cast to or from a vector keeps the bits, so the other type must be a vector or an integer of its size.
    pub(super) fn is_vector_cast(&self, from: Type, to: Type) -> bool {
        let is_bits = |ty| self.types.is_vector(ty) || (self.types.is_integer(ty) && ty != Type::BOOL);
        is_bits(from) && is_bits(to) && self.types.size(from) == self.types.size(to)
    }

    /// The types of a vector argument and of its lanes.
    fn vector_argument(&mut self, id: ExpressionId) -> Parsed<(Type, Type)> {
        let ty = self.type_of(id);
        match self.types.lane(ty) {
            Some(lane) => Ok((ty, lane)),
            None => self.error(self.tree[id].span, format!("this argument must be a vector, not '{}'", self.spell(ty))),
        }
    }

    /// `__builtin_shuffle(a, mask)` and `__builtin_shuffle(a, b, mask)`.
    pub(super) fn shuffle(&mut self, arguments: &[ExpressionId], span: Span) -> Parsed<ExpressionId> {
        let ((ty, _), mask) = (self.vector_argument(arguments[0])?, arguments[arguments.len() - 1]);
        if arguments.len() == 3 && self.type_of(arguments[1]) != ty {
            return self.error(span, "the vectors to be shuffled must have one type");
        }
        let wanted = self.types.mask_of(ty);
        if !self.have_like_lanes(self.type_of(mask), wanted) {
            return self.error(self.tree[mask].span, format!("the mask must be like '{}'", self.spell(wanted)));
        }
        Ok(self.intrinsic(Intrinsic::Shuffle, arguments, ty, span))
    }

    /// `__builtin_shufflevector(a, b, index...)`.
    pub(super) fn pick_lanes(&mut self, arguments: &mut [ExpressionId], span: Span) -> Parsed<ExpressionId> {
        let ((first, lane), (second, other)) =
            (self.vector_argument(arguments[0])?, self.vector_argument(arguments[1])?);
        if lane != other {
            return self.error(span, "the vectors to be shuffled must have lanes of one type");
        }
        let available = i128::from(self.types.lane_count(first) + self.types.lane_count(second));
        for argument in &mut arguments[2..] {
            let index = self.integer_constant(*argument, "the number of a lane")?;
            if !(-1..available).contains(&index) {
                return self.error(self.tree[*argument].span, format!("the two vectors have only {available} lanes"));
            }
            *argument = self.integer(index.max(0), Type::LONG, span);
        }
        let ty = self.vector_type(lane, (arguments.len() as i128 - 2) * i128::from(self.types.size(lane)), span)?;
        Ok(self.intrinsic(Intrinsic::PickLanes, arguments, ty, span))
    }

    /// `__builtin_convertvector(vector, type)`.
    pub(crate) fn convert_lanes(&mut self, vector: ExpressionId, to: Type, span: Span) -> Parsed<ExpressionId> {
        let ((from, _), to) = (self.vector_argument(vector)?, self.types.plain(to));
        if !self.types.is_vector(to) || self.types.lane_count(to) != self.types.lane_count(from) {
            return self
                .error(span, format!("'{}' is not a vector with as many lanes as the argument", self.spell(to)));
        }
        Ok(self.intrinsic(Intrinsic::ConvertLanes, &[vector], to, span))
    }

    fn packed_op(&mut self, name: ExpressionId) -> Parsed<PackedOp> {
        let text = self.string_constant(name).and_then(|text| std::str::from_utf8(text).ok());
        match text.and_then(PackedOp::from_spelling) {
            Some(op) => Ok(op),
            None => self.error(self.tree[name].span, "this is not the name of an operation on vectors"),
        }
    }

    /// `__builtin_lathe_intrinsic(name, prototype, argument...)`. `bits/operations.h` says how a prototype is spelled.
    pub(super) fn typed_packed(&mut self, arguments: &[ExpressionId], span: Span) -> Parsed<ExpressionId> {
        let op = self.packed_op(arguments[0])?;
        let letters = self.string_constant(arguments[1]).unwrap_or_default().to_vec();
        let types: Option<Vec<Type>> = letters.iter().map(|&letter| self.intrinsic_type(letter)).collect();
        let Some([result, parameters @ ..]) = types.as_deref() else {
            return self.error(self.tree[arguments[1]].span, "this is not the prototype of an intrinsic");
        };
        if parameters.len() != arguments.len() - 2 {
            let (wanted, given) = (parameters.len(), arguments.len() - 2);
            return self.error(span, format!("this intrinsic takes {wanted} arguments, not {given}"));
        }
        let (mut operands, mut immediate) = (Vec::new(), 0);
        for (position, (&argument, &ty)) in arguments[2..].iter().zip(parameters).enumerate() {
            match letters[position + 1] {
                b'k' => immediate = self.integer_constant(argument, "an instruction's immediate operand")? as u8,
                _ => operands.push(self.assignable(argument, ty, Destination::Argument(position as _))?),
            }
        }
        Ok(self.intrinsic(Intrinsic::Packed { op, immediate }, &operands, *result, span))
    }

    fn intrinsic_type(&mut self, letter: u8) -> Option<Type> {
        let lane = match letter {
            b'n' | b'k' => return Some(Type::INT),
            b'l' => return Some(Type::LONG_LONG),
            b's' => return Some(Type::FLOAT),
            b'r' => return Some(Type::DOUBLE),
            b'i' | b'I' => Type::LONG_LONG,
            b'f' | b'F' => Type::FLOAT,
            b'd' | b'D' => Type::DOUBLE,
            _ => return None,
        };
        Some(self.types.vector_of(lane, if letter.is_ascii_uppercase() { 32 } else { 16 }))
    }

    /// `__builtin_lathe_packed(name, a, b, immediate)`. `integer` is the result's type if that is no vector.
    pub(super) fn packed(&mut self, arguments: &[ExpressionId], integer: Type, span: Span) -> Parsed<ExpressionId> {
        let op = self.packed_op(arguments[0])?;
        let (shape, left, mut right) = (op.shape(), arguments[1], arguments[2]);
        let takes_integer =
            shape == Shape::Insert || (shape == Shape::Shift && !self.types.is_vector(self.type_of(right)));
        if takes_integer {
            right = self.assignable(right, Type::INT, Destination::Argument(2))?;
        }
        let operands = &[left, right][..if shape.has_one_operand() { 1 } else { 2 }];
        for &vector in if takes_integer { &operands[..1] } else { operands } {
            let (ty, _) = self.vector_argument(vector)?;
            if self.types.size(ty) != 16 {
                return self.error(self.tree[vector].span, "this vector must have 16 bytes");
            }
        }
        let immediate = self.integer_constant(arguments[3], "an instruction's immediate operand")? as u8;
        let intrinsic = Intrinsic::Packed { op, immediate: if shape.has_immediate() { immediate } else { 0 } };
        Ok(self.intrinsic(intrinsic, operands, if shape.gives_integer() { integer } else { self.type_of(left) }, span))
    }
}
