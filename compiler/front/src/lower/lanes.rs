//! Moving lanes: making a vector of scalars, taking one out, and shuffles.
//!
//! A variable that is accessed by lane has to stay in memory, so for a vector that fills a register these use
//! shuffles where they can.

use lathe_ir::{self as ir, Access, BinaryOp, Inst, PackedOp, UnaryOp, Value};
use smallvec::SmallVec;

use super::vectors::Source;
use super::{Lowering, Place, Rvalue};
use crate::globals::GlobalKind;
use crate::index::List;
use crate::tree::{ExpressionId, ExpressionKind, Initialization, InitializationAction};
use crate::types::Type;

/// The instructions that interleave the low lanes of two registers, by the logarithm of the lanes' size.
const INTERLEAVE: [PackedOp; 4] = [PackedOp::Punpcklbw, PackedOp::Punpcklwd, PackedOp::Punpckldq, PackedOp::Punpcklqdq];
pub(super) const BROADCAST: [PackedOp; 4] =
    [PackedOp::Vpbroadcastb, PackedOp::Vpbroadcastw, PackedOp::Vpbroadcastd, PackedOp::Vpbroadcastq];

impl Lowering<'_, '_> {
    pub(super) fn constant_register(&mut self, bits: u128) -> Value {
        self.constant_vector(&bits.to_le_bytes())
    }

    fn constant_vector(&mut self, bytes: &[u8]) -> Value {
        let ty = if bytes.len() == 16 { ir::Type::V128 } else { ir::Type::V256 };
        if bytes.iter().all(|&byte| byte == 0) {
            return self.builder.float(ty, 0);
        }
        let kind = GlobalKind::String { bytes: self.globals.strings.add(bytes), align: bytes.len() as u8 };
        let constant = self.globals.add_unnamed(kind, Type::FLOAT128, self.builder.span);
        let address = self.global_address(constant);
        self.builder.load(ty, address, 0, Access::ANY)
    }

    /// A register of these lanes, if all are constants.
    fn constant_lanes(&mut self, lanes: &[Value]) -> Option<Value> {
        let mut bytes = SmallVec::<[u8; 32]>::new();
        for &lane in lanes {
            let bits = match self.builder.function.inst(lane) {
                Inst::Int(number) => number as u64,
                Inst::Float { low, .. } => low,
                _ => return None,
            };
            bytes.extend_from_slice(&bits.to_le_bytes()[..self.builder.ty(lane).bytes() as usize]);
        }
        Some(self.constant_vector(&bytes))
    }

    /// A `vector` with `value`, of at most eight bytes, in every lane.
    pub(super) fn fill_register(&mut self, value: Value, vector: ir::Type) -> Value {
        self.register_of(&[value; 32][..(vector.bytes() / self.builder.ty(value).bytes()) as usize])
    }

    fn register_of(&mut self, lanes: &[Value]) -> Value {
        if let Some(constant) = self.constant_lanes(lanes) {
            return constant;
        }
        let size = self.builder.ty(lanes[0]).bytes().ilog2() as usize;
        let is_wide = lanes.len() << size == 32;
        if self.has(ir::Extensions::AVX2) && lanes.iter().all(|&lane| lane == lanes[0]) {
            let (left, ty) = (self.in_first_lane(lanes[0]), if is_wide { ir::Type::V256 } else { ir::Type::V128 });
            return self.builder.emit(Inst::Packed { op: BROADCAST[size], immediate: 0, left, right: left }, ty);
        }
        if is_wide {
            let (low, high) = lanes.split_at(lanes.len() / 2);
            let first = self.register_of(low);
            let second = if low == high { first } else { self.register_of(high) };
            return self.of_halves(first, second);
        }
        if lanes[1..].iter().all(|&lane| self.builder.function.as_int(lane) == Some(0)) {
            return self.in_first_lane(lanes[0]);
        }
        self.interleaved(lanes, size)
    }

    /// A register that starts with these lanes, of `1 << size` bytes each.
    fn interleaved(&mut self, lanes: &[Value], size: usize) -> Value {
        let (low, high) = lanes.split_at(lanes.len() / 2);
        if low.is_empty() {
            return self.in_first_lane(lanes[0]);
        }
        let first = self.interleaved(low, size);
        let second = if low == high { first } else { self.interleaved(high, size) };
        self.packed(INTERLEAVE[size + low.len().ilog2() as usize], first, second)
    }

    /// The lanes that an initialiser gives a vector, if it does nothing else.
    fn given_lanes(&self, ty: Type, initializer: List<Initialization>) -> Option<SmallVec<[Option<ExpressionId>; 16]>> {
        let lane = self.register_lane(ty).filter(|_| !self.is_compound(ty))?;
        let mut lanes: SmallVec<_> = smallvec::smallvec![None; self.types.lane_count(ty) as usize];
        for (position, step) in self.tree.initializations[initializer].iter().enumerate() {
            match step.action {
                InitializationAction::Zero { .. } if position == 0 => {}
                InitializationAction::Store { value, ty, .. } if !self.types.is_vector(ty) => {
                    lanes[(step.offset / u64::from(lane.bytes())) as usize] = Some(value);
                }
                _ => return None,
            }
        }
        Some(lanes)
    }

    /// The value of a vector that fills a register, whose initialiser lists its lanes.
    pub(super) fn vector_literal(&mut self, ty: Type, initializer: List<Initialization>) -> Option<Value> {
        let given = self.given_lanes(ty, initializer)?;
        let zero = self.zero(self.scalar_type(self.lane_of(ty)));
        let lanes: SmallVec<[Value; 16]> = given.into_iter().map(|id| id.map_or(zero, |id| self.scalar(id))).collect();
        Some(self.register_of(&lanes))
    }

    /// Reads `*pointer` without going through memory, if that is a constant lane of a vector in a register.
    #[inline]
    pub(super) fn constant_lane(&mut self, pointer: ExpressionId) -> Option<Value> {
        let ExpressionKind::Advance { pointer, index } = self.tree[pointer].kind else { return None };
        let ExpressionKind::Address(vector) = self.tree[pointer].kind else { return None };
        let lane = self.types.lane(self.type_of(vector))?;
        let is_first_lane = self.types.pointee(self.type_of(pointer)).is_some_and(|ty| self.types.plain(ty) == lane);
        if is_first_lane { self.lane_in_register(vector, index) } else { None }
    }

    fn lane_in_register(&mut self, vector: ExpressionId, index: ExpressionId) -> Option<Value> {
        let ty = self.type_of(vector);
        let lane = self.register_lane(ty).filter(|_| !self.is_compound(ty) && !ty.is_volatile())?;
        let ExpressionKind::Integer(index @ 0..32) = self.tree[index].kind else { return None };
        let offset =
            Some(index as u8 * lane.bytes() as u8).filter(|&offset| u64::from(offset) < self.types.size(ty))?;
        // Other objects are in memory anyway.
        if self.tree.variable_of(vector).is_none() && self.tree.is_lvalue(vector) {
            return None;
        }
        let mut value = self.scalar(vector);
        if self.builder.ty(value) == ir::Type::V256 {
            value = self.half(value, offset / 16);
        }
        let doubleword = offset % 16 / 4;
        if doubleword > 0 {
            value = self.packed_with(PackedOp::Pshufd, value, value, doubleword | ((doubleword + 1) % 4) << 2);
        }
        let first = self.builder.unary(UnaryOp::FirstLane, self.working_type(lane), value);
        let lowered = self.shift(BinaryOp::UnsignedShiftRight, first, u32::from(offset % 4) * 8);
        Some(self.resize(lowered, lane, false))
    }

    /// `__builtin_shuffle`: the last argument's lanes are numbers, modulo their count, of the others' lanes.
    pub(super) fn shuffle(&mut self, arguments: &[ExpressionId], ty: Type) -> Rvalue {
        let (vectors, mask) = (&arguments[..arguments.len() - 1], arguments[arguments.len() - 1]);
        let last = self.types.lane_count(ty) * vectors.len() as u64 - 1;
        if let Some(indices) = self.constant_mask(mask, last) {
            return self.pick_lanes(vectors, &indices, ty);
        }
        let sources: SmallVec<[Source; 2]> = vectors.iter().map(|&id| self.source(id)).collect();
        let (joined, mask) = (self.joined(&sources), self.source(mask));
        let last = self.builder.int(ir::Type::I64, last as i64);
        self.by_lanes([mask], ty, |this, [index]| {
            let index = this.resize(index, ir::Type::I64, false);
            let index = this.builder.binary(BinaryOp::And, index, last);
            let place = this.element(joined, this.lane_of(ty), index);
            this.load_scalar(place)
        })
    }

    fn constant_mask(&self, mask: ExpressionId, last: u64) -> Option<Vec<u64>> {
        let ExpressionKind::CompoundLiteral { initializer, .. } = self.tree[mask].kind else { return None };
        let number = |lane: Option<ExpressionId>| lane.map_or(Some(0), |id| self.tree.small_constant(id));
        let lanes = self.given_lanes(self.type_of(mask), initializer)?;
        lanes.into_iter().map(|lane| Some(number(lane)? as u64 & last)).collect()
    }

    /// A vector of the given lanes of one or two others.
    pub(super) fn pick_lanes(&mut self, vectors: &[ExpressionId], indices: &[u64], ty: Type) -> Rvalue {
        let sources: SmallVec<[Source; 2]> = vectors.iter().map(|&id| self.source(id)).collect();
        let in_registers = sources.iter().all(|source| self.types.size(source.ty) == 16) && self.types.size(ty) == 16;
        if in_registers && matches!(indices.len(), 2 | 4) {
            let registers = [0, sources.len() - 1].map(|position| self.scalar_of(sources[position].value));
            let doublewords = match *indices {
                [low, high] => [low * 2, low * 2 + 1, high * 2, high * 2 + 1],
                _ => std::array::from_fn(|position| indices[position]),
            };
            return Rvalue::Scalar(self.pick_doublewords(registers, doublewords));
        }
        let (joined, result, lane) = (self.joined(&sources), self.temporary(ty), self.lane_of(ty));
        let size = self.types.size(lane);
        for (position, &index) in indices.iter().enumerate() {
            let from = self.advanced(Place::raw(joined, lane), (index * size) as i64);
            let (value, to) = (self.load(from), self.advanced(Place::raw(result, lane), position as i64 * size as i64));
            self.assign(to, value);
        }
        self.load(Place::raw(result, ty))
    }

    /// `shufps` takes its two low lanes from one register, and its two high ones from another.
    fn pick_doublewords(&mut self, registers: [Value; 2], indices: [u64; 4]) -> Value {
        let order = |indices: [u64; 4]| indices.iter().rev().fold(0, |order, index| order << 2 | (index % 4) as u8);
        let ([a, b, c, d], [i, j, k, l]) = (indices.map(|index| registers[index as usize / 4]), indices);
        if [b, c, d] == [a; 3] {
            return self.packed_with(PackedOp::Pshufd, a, a, order(indices));
        }
        if a == b && c == d {
            return self.packed_with(PackedOp::Shufps, a, c, order(indices));
        }
        let low = self.packed_with(PackedOp::Shufps, a, b, order([i, i, j, j]));
        let high = self.packed_with(PackedOp::Shufps, c, d, order([k, k, l, l]));
        self.packed_with(PackedOp::Shufps, low, high, order([0, 2, 0, 2]))
    }

    /// The address of a copy of some vectors, end to end.
    fn joined(&mut self, sources: &[Source]) -> Value {
        let size = sources.iter().map(|source| self.types.size(source.ty)).sum();
        let address = self.slot(size, 16, self.builder.span);
        let mut next = Place::raw(address, Type::VOID);
        for source in sources {
            self.assign(Place { ty: source.ty.unqualified(), ..next }, source.value);
            next = self.advanced(next, self.types.size(source.ty) as i64);
        }
        address
    }
}
