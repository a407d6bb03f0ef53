//! Operators on vectors.
//!
//! A vector of 16 bytes is a `V128`, and with AVX one of 32 is a `V256`. Any other stays in memory like a structure.
//! Where the machine has an instruction, it does the work a register at a time. Everything else goes lane by lane through memory.

use lathe_ir::{self as ir, BinaryOp, Condition, Extensions, Inst, Likelihood, PackedOp, UnaryOp, Value};

use super::{Lowering, Place, Rvalue};
use crate::tree::{ExpressionId, ExpressionKind, Operator, Relation, UnaryOperator};
use crate::types::Type;

/// More lanes than this are handled by a loop.
const MOST_UNROLLED: u64 = 16;

/// An operand of an operation that is done in pieces.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub value: Rvalue,
    pub ty: Type,
}

impl Lowering<'_, '_> {
    pub(super) fn source(&mut self, id: ExpressionId) -> Source {
        Source { value: self.value(id), ty: self.type_of(id) }
    }

    pub(super) fn lane_of(&self, ty: Type) -> Type {
        self.types.lane(ty).unwrap_or(ty)
    }

    pub(super) fn packed(&mut self, op: PackedOp, left: Value, right: Value) -> Value {
        self.packed_with(op, left, right, 0)
    }

    pub(super) fn packed_with(&mut self, op: PackedOp, left: Value, right: Value, immediate: u8) -> Value {
        self.builder.emit(Inst::Packed { op, immediate, left, right }, self.builder.ty(left))
    }

    pub(super) fn half(&mut self, vector: Value, immediate: u8) -> Value {
        self.builder
            .emit(Inst::Packed { op: PackedOp::Vextractf128, immediate, left: vector, right: vector }, ir::Type::V128)
    }

    pub(super) fn of_halves(&mut self, left: Value, right: Value) -> Value {
        self.builder.emit(Inst::Packed { op: PackedOp::Vinsertf128, immediate: 1, left, right }, ir::Type::V256)
    }

    /// A conversion or an operator whose result is a vector.
    pub(super) fn vector_operation(&mut self, id: ExpressionId) -> Rvalue {
        let ty = self.type_of(id);
        match self.tree[id].kind {
            ExpressionKind::Convert(operand) if self.types.plain(self.type_of(operand)) == self.lane_of(ty) => {
                let value = self.scalar(operand);
                self.broadcast(value, ty)
            }
            ExpressionKind::Convert(operand) => self.reinterpret(operand, ty),
            ExpressionKind::Unary { operator, operand } => {
                let operand = self.source(operand);
                self.vector_unary(operator, operand, ty)
            }
            ExpressionKind::Arithmetic { operator, left, right } => {
                let operands = [self.source(left), self.source(right)];
                self.vector_arithmetic(operator, operands, ty)
            }
            ExpressionKind::Compare { relation, left, right } => {
                let operands = [self.source(left), self.source(right)];
                self.vector_comparison(relation, operands, ty)
            }
            _ => Rvalue::Void,
        }
    }

    /// The same bits as another type.
    pub(super) fn reinterpret(&mut self, operand: ExpressionId, to: Type) -> Rvalue {
        let Source { value, ty } = self.source(operand);
        if self.scalar_type(ty) == self.scalar_type(to) {
            return value;
        }
        let address = self.in_memory(value, ty);
        self.load(Place::raw(address, to))
    }

    /// Runs `body` for each number below `count`, which it gets as an `I64`.
    fn repeat(&mut self, count: u64, mut body: impl FnMut(&mut Self, Value)) {
        if count <= MOST_UNROLLED {
            for index in 0..count {
                let index = self.builder.int(ir::Type::I64, index as i64);
                body(self, index);
            }
            return;
        }
        let counter = Place::raw(self.temporary(Type::LONG), Type::LONG);
        let [zero, one, count] = [0, 1, count as i64].map(|number| self.builder.int(ir::Type::I64, number));
        let (again, done) = (self.builder.new_block(), self.builder.new_block());
        self.assign(counter, Rvalue::Scalar(zero));
        self.builder.start_block(again);
        let index = self.load_scalar(counter);
        body(self, index);
        let next = self.builder.binary(BinaryOp::Add, index, one);
        self.assign(counter, Rvalue::Scalar(next));
        let remains = self.builder.compare(Condition::NotEqual, next, count);
        self.builder.branch(remains, again, done, Likelihood::Likely);
        self.builder.start_block(done);
    }

    /// The place of an element of an array of `ty` at `address`.
    pub(super) fn element(&mut self, address: Value, ty: Type, index: Value) -> Place {
        let size = self.types.size(ty);
        if let Some(index) = self.builder.function.as_int(index) {
            return self.advanced(Place::raw(address, ty), index * size as i64);
        }
        let bytes = self.shift(BinaryOp::ShiftLeft, index, size.ilog2());
        Place::raw(self.builder.binary(BinaryOp::PtrAdd, address, bytes), ty)
    }

    /// A vector of type `ty`, each `piece` of which `compute` makes from its number.
    pub(super) fn assemble(
        &mut self,
        ty: Type,
        piece: Type,
        mut compute: impl FnMut(&mut Self, Value) -> Value,
    ) -> Rvalue {
        let result = self.temporary(ty);
        self.repeat(self.types.size(ty) / self.types.size(piece), |this, index| {
            let (value, place) = (compute(this, index), this.element(result, piece, index));
            this.assign(place, Rvalue::Scalar(value));
        });
        self.load(Place::raw(result, ty))
    }

    /// Combines the corresponding pieces of vectors. A scalar operand stands for itself each time.
    fn zip<const N: usize>(
        &mut self,
        operands: [Source; N],
        ty: Type,
        piece: impl Fn(&Self, Type) -> Type,
        mut combine: impl FnMut(&mut Self, [Value; N]) -> Value,
    ) -> Rvalue {
        let addresses = operands.map(|it| self.types.is_vector(it.ty).then(|| self.in_memory(it.value, it.ty)));
        self.assemble(ty, piece(self, ty), |this, index| {
            let pieces = std::array::from_fn(|position| match addresses[position] {
                Some(address) => {
                    let place = this.element(address, piece(this, operands[position].ty), index);
                    this.load_scalar(place)
                }
                None => this.scalar_of(operands[position].value),
            });
            combine(this, pieces)
        })
    }

    pub(super) fn by_lanes<const N: usize>(
        &mut self,
        operands: [Source; N],
        ty: Type,
        combine: impl FnMut(&mut Self, [Value; N]) -> Value,
    ) -> Rvalue {
        self.zip(operands, ty, Self::lane_of, combine)
    }

    /// For vectors that all have the same size, of at least 16 bytes.
    pub(super) fn by_registers<const N: usize>(
        &mut self,
        operands: [Source; N],
        ty: Type,
        mut combine: impl FnMut(&mut Self, [Value; N]) -> Value,
    ) -> Rvalue {
        if self.is_compound(ty) {
            return self.zip(operands, ty, |_, _| Type::FLOAT128, combine);
        }
        let values = operands.map(|operand| self.scalar_of(operand.value));
        let is_real = !self.types.is_integer(self.lane_of(ty));
        if self.types.size(ty) == 16 || is_real || self.has(Extensions::AVX2) {
            return Rvalue::Scalar(combine(self, values));
        }
        let [low, high] = [0, 1].map(|half| {
            let halves = values.map(|it| if self.builder.ty(it) == ir::Type::V256 { self.half(it, half) } else { it });
            combine(self, halves)
        });
        Rvalue::Scalar(self.of_halves(low, high))
    }

    /// The lanes' type in the IR, if SSE2 knows it and the vector fills its registers.
    pub(super) fn register_lane(&self, ty: Type) -> Option<ir::Type> {
        let lane = self.scalar_type(self.lane_of(ty));
        (self.types.size(ty) >= 16 && lane.bytes() <= 8).then_some(lane)
    }

    fn broadcast(&mut self, value: Value, ty: Type) -> Rvalue {
        if self.register_lane(ty).is_none() {
            return self.assemble(ty, self.lane_of(ty), |_, _| value);
        }
        if !self.is_compound(ty) {
            return Rvalue::Scalar(self.fill_register(value, self.scalar_type(ty)));
        }
        let filled = self.fill_register(value, ir::Type::V128);
        self.by_registers([], ty, |_, []| filled)
    }

    /// A register as wide as `like`, whose lanes each hold only their sign bit.
    fn sign_bits(&mut self, lane: ir::Type, like: Value) -> Value {
        let sign = self.builder.int(super::integer_type(u64::from(lane.bytes())), -1 << (lane.bits() - 1));
        self.fill_register(sign, self.builder.ty(like))
    }

    fn complement(&mut self, value: Value) -> Value {
        let ones = self.builder.int(ir::Type::I64, -1);
        let ones = self.fill_register(ones, self.builder.ty(value));
        self.packed(PackedOp::Pxor, value, ones)
    }

    fn vector_unary(&mut self, operator: UnaryOperator, operand: Source, ty: Type) -> Rvalue {
        let Some(lane) = self.register_lane(ty) else {
            return self.by_lanes([operand], ty, |this, [value]| {
                this.widened(this.lane_of(ty), [value], |this, [value]| this.unary(operator, Type::UNSIGNED, value))
            });
        };
        self.by_registers([operand], ty, |this, [value]| match PackedOp::for_lanes(BinaryOp::Sub, lane) {
            _ if operator == UnaryOperator::Complement => this.complement(value),
            Some(subtract) if lane.is_integer() => {
                let zero = this.builder.float(this.builder.ty(value), 0);
                this.packed(subtract, zero, value)
            }
            _ => {
                let signs = this.sign_bits(lane, value);
                this.packed(PackedOp::Pxor, value, signs)
            }
        })
    }

    fn vector_arithmetic(&mut self, operator: Operator, operands: [Source; 2], ty: Type) -> Rvalue {
        let element = self.lane_of(ty);
        let op =
            super::expressions::binary_op(operator, !self.types.is_integer(element), self.types.is_signed(element));
        let has_many_counts = op.is_shift() && self.types.is_vector(operands[1].ty);
        let (lane, extensions) = (self.register_lane(ty), self.builder.function.attributes.extensions);
        let packed = lane.and_then(|lane| match (op, lane) {
            _ if !has_many_counts => PackedOp::for_lanes_with(op, lane, ir::Type::V128, extensions),
            _ if !self.has(Extensions::AVX2) => None,
            (BinaryOp::ShiftLeft, ir::Type::I32) => Some(PackedOp::Vpsllvd),
            (BinaryOp::ShiftLeft, ir::Type::I64) => Some(PackedOp::Vpsllvq),
            (BinaryOp::UnsignedShiftRight, ir::Type::I32) => Some(PackedOp::Vpsrlvd),
            (BinaryOp::UnsignedShiftRight, ir::Type::I64) => Some(PackedOp::Vpsrlvq),
            (BinaryOp::SignedShiftRight, ir::Type::I32) => Some(PackedOp::Vpsravd),
            _ => None,
        });
        match packed {
            Some(packed) => self.by_registers(operands, ty, |this, [left, right]| this.packed(packed, left, right)),
            None if op == BinaryOp::Mul && lane == Some(ir::Type::I32) => {
                self.by_registers(operands, ty, Self::multiply_doublewords)
            }
            None => self.by_lanes(operands, ty, |this, values| {
                this.widened(element, values, |this, [left, right]| match this.builder.ty(left) {
                    ir::Type::V128 => this.refuse_quad(ir::Type::V128),
                    _ => this.builder.binary(op, left, right),
                })
            }),
        }
    }

    /// `pmuludq` multiplies the even lanes only.
    fn multiply_doublewords(&mut self, [left, right]: [Value; 2]) -> Value {
        let [odd_left, odd_right] = [left, right].map(|value| self.packed_with(PackedOp::Pshufd, value, value, 0xf5));
        let [even, odd] = [(left, right), (odd_left, odd_right)].map(|(left, right)| {
            let products = self.packed(PackedOp::Pmuludq, left, right);
            self.packed_with(PackedOp::Pshufd, products, products, 0x08)
        });
        self.packed(PackedOp::Punpckldq, even, odd)
    }

    fn vector_comparison(&mut self, relation: Relation, operands: [Source; 2], ty: Type) -> Rvalue {
        let (element, mask) = (self.lane_of(operands[0].ty), self.scalar_type(self.lane_of(ty)));
        let signed = self.types.is_signed(element);
        match self.register_lane(operands[0].ty).filter(|&lane| lane != ir::Type::I64 || self.has(Extensions::SSE4_2)) {
            Some(lane) if lane.is_float() => {
                self.by_registers(operands, ty, |this, values| this.compare_reals(relation, lane, values))
            }
            Some(lane) => {
                self.by_registers(operands, ty, |this, values| this.compare_integers(relation, lane, signed, values))
            }
            None => self.by_lanes(operands, ty, |this, [left, right]| {
                let truth = this.compare(relation, signed, left, right);
                let negated = this.unary(UnaryOperator::Negate, Type::UNSIGNED, truth);
                this.resize(negated, mask, true)
            }),
        }
    }

    fn compare_reals(&mut self, relation: Relation, lane: ir::Type, [left, right]: [Value; 2]) -> Value {
        let (predicate, left, right) = match relation {
            Relation::Equal => (0, left, right),
            Relation::Less => (1, left, right),
            Relation::LessEqual => (2, left, right),
            Relation::Greater => (1, right, left),
            Relation::GreaterEqual => (2, right, left),
            Relation::Unordered => (3, left, right),
            Relation::NotEqual => (4, left, right),
        };
        self.packed_with(if lane == ir::Type::F32 { PackedOp::Cmpps } else { PackedOp::Cmppd }, left, right, predicate)
    }

    /// The machine has only `==` and the signed `>`. Flipping the sign bits turns the unsigned order into the signed one.
    fn compare_integers(&mut self, relation: Relation, lane: ir::Type, signed: bool, mut values: [Value; 2]) -> Value {
        use PackedOp::{Pcmpeqb, Pcmpeqd, Pcmpeqq, Pcmpeqw, Pcmpgtb, Pcmpgtd, Pcmpgtq, Pcmpgtw};
        let is_equality = matches!(relation, Relation::Equal | Relation::NotEqual);
        if !signed && !is_equality {
            let signs = self.sign_bits(lane, values[0]);
            values = values.map(|value| self.packed(PackedOp::Pxor, value, signs));
        }
        if matches!(relation, Relation::Less | Relation::GreaterEqual) {
            values.reverse();
        }
        let by_size =
            if is_equality { [Pcmpeqb, Pcmpeqw, Pcmpeqd, Pcmpeqq] } else { [Pcmpgtb, Pcmpgtw, Pcmpgtd, Pcmpgtq] };
        let mask = self.packed(by_size[lane.bytes().ilog2() as usize], values[0], values[1]);
        if matches!(relation, Relation::Equal | Relation::Less | Relation::Greater) {
            mask
        } else {
            self.complement(mask)
        }
    }

    /// `__builtin_convertvector`.
    pub(super) fn convert_lanes(&mut self, operand: ExpressionId, ty: Type) -> Rvalue {
        let operand = self.source(operand);
        let (from, to) = (self.lane_of(operand.ty), self.lane_of(ty));
        let op = match (from, to) {
            (Type::INT, Type::FLOAT) => Some(PackedOp::Cvtdq2ps),
            (Type::FLOAT, Type::INT) => Some(PackedOp::Cvttps2dq),
            _ => None,
        };
        match op.filter(|_| self.types.size(ty) >= 16) {
            Some(op) => self.by_registers([operand], ty, |this, [value]| this.packed(op, value, value)),
            None => self.by_lanes([operand], ty, |this, [value]| this.convert(value, from, to)),
        }
    }

    pub(super) fn in_first_lane(&mut self, value: Value) -> Value {
        let value = self.resize(value, self.working_type(self.builder.ty(value)), false);
        self.builder.unary(UnaryOp::ToVector, ir::Type::V128, value)
    }
}
