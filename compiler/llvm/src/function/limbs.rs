//! Any scalar or vector as a row of 64-bit limbs: the way between two types of one size, and the arithmetic of integers
//! wider than 128 bits.

use lathe_ir::BinaryOp::{self, *};
use lathe_ir::{Condition, PackedOp, UnaryOp};

use super::*;
use crate::types::{Scalar, container};

const LIMB: ir::Type = ir::Type::I64;

impl Translator<'_, '_> {
    /// The spare bits of the last are zero.
    pub(super) fn limbs(&mut self, operand: &Operand) -> Parts {
        let first = operand.parts[0];
        match operand.ty {
            Type::Scalar(Scalar::Int(..=64)) => smallvec::smallvec![self.refit(first, LIMB, false)],
            Type::Scalar(Scalar::Int(..=128)) => {
                let high = self.with_number(UnsignedShiftRight, first, 64);
                [first, high].map(|half| self.refit(half, LIMB, false)).into()
            }
            Type::Scalar(Scalar::Float(ir::Type::F80)) => self.refuse("the bits of 'x86_fp80'", &Type::int(192)).parts,
            Type::Scalar(Scalar::Float(float)) => {
                let bits = match self.builder.function.inst(first) {
                    ir::Inst::Float { low, .. } => self.builder.int(container(float.bits()), low as i64),
                    _ => self.builder.unary(UnaryOp::Bitcast, container(float.bits()), first),
                };
                smallvec::smallvec![self.refit(bits, LIMB, false)]
            }
            Type::Vector(vector) if vector.is_mask() => self.limbs(&operand.retyped(Type::int(vector.count))),
            Type::Vector(vector) if vector.is_packed() => {
                let halves = |&register: &Value| {
                    let high = self.packed(PackedOp::Punpckhqdq, register, register);
                    [register, high].map(|half| self.builder.unary(UnaryOp::FirstLane, LIMB, half))
                };
                operand.parts.iter().flat_map(halves).collect()
            }
            Type::Vector(_) => {
                let lanes = self.lanes(operand);
                self.gather(&lanes)
            }
            _ => operand.parts.clone(),
        }
    }

    /// The limbs of some scalars set side by side.
    pub(super) fn gather(&mut self, lanes: &[Operand]) -> Parts {
        let width = lanes[0].ty.bits();
        let mut terms = vec![(0u64, Parts::new()); (width * lanes.len() as u32).div_ceil(64) as usize];
        for (index, lane) in (0..).zip(lanes) {
            for (at, limb) in (index * width..).step_by(64).zip(self.limbs(lane)) {
                let (position, shift) = (at as usize / 64, at % 64);
                match self.builder.function.as_int(limb) {
                    Some(number) => terms[position].0 |= (number as u64) << shift,
                    None => terms[position].1.push(self.with_number(ShiftLeft, limb, shift.into())),
                }
                if shift > 0 && shift + width > 64 && position + 1 < terms.len() {
                    terms[position + 1].1.push(self.with_number(UnsignedShiftRight, limb, (64 - shift).into()));
                }
            }
        }
        let sum = |(constant, values): (u64, Parts)| {
            let constant = self.builder.int(LIMB, constant as i64);
            values.into_iter().fold(constant, |sum, value| self.builder.binary(Or, value, sum))
        };
        terms.into_iter().map(sum).collect()
    }

    /// The 64 bits from bit `start` on. Those outside the limbs are zero.
    fn window(&mut self, limbs: &[Value], start: i64) -> Value {
        let (position, shift, zero) = (start.div_euclid(64), start.rem_euclid(64), self.builder.int(LIMB, 0));
        let limb = |position: i64| usize::try_from(position).ok().and_then(|it| limbs.get(it)).copied();
        let low = limb(position).unwrap_or(zero);
        if shift == 0 {
            return low;
        }
        let low = self.with_number(UnsignedShiftRight, low, shift);
        let Some(high) = limb(position + 1) else { return low };
        let high = self.with_number(ShiftLeft, high, 64 - shift);
        self.builder.binary(Or, low, high)
    }

    /// The scalar whose bits start at bit `start`.
    pub(super) fn field(&mut self, limbs: &[Value], start: u32, scalar: Scalar) -> Operand {
        let (bits, end) = (scalar.bits(), (start + scalar.bits()).div_ceil(64) as usize);
        let limbs = &limbs[..end.min(limbs.len())];
        let own = Parts::from_iter((start..start + bits).step_by(64).map(|at| self.window(limbs, at.into())));
        match scalar {
            Scalar::Int(_) => self.integer_of(&own, bits),
            Scalar::Float(ir::Type::F80) => self.refuse("the bits of 'x86_fp80'", &Type::Scalar(scalar)),
            Scalar::Float(float) => {
                let bits = self.refit(own[0], container(bits), false);
                Operand::new(Type::Scalar(scalar), self.builder.unary(UnaryOp::Bitcast, float, bits))
            }
        }
    }

    /// The low `bits` bits of at least that many.
    pub(super) fn integer_of(&mut self, limbs: &[Value], bits: u32) -> Operand {
        let mut parts = Parts::from_slice(&limbs[..bits.div_ceil(64) as usize]);
        if bits <= 64 {
            return self.narrowed(parts[0], bits);
        }
        let last = parts.len() - 1;
        parts[last] = self.keep_bits(parts[last], bits - 64 * last as u32);
        if let [low, high] = parts[..] {
            let [low, high] = [low, high].map(|half| self.refit(half, ir::Type::I128, false));
            let high = self.with_number(ShiftLeft, high, 64);
            return Operand::new(Type::int(bits), self.builder.binary(Or, high, low));
        }
        Operand { ty: Type::int(bits), parts }
    }

    /// Two limbs as a `V128`.
    pub(super) fn register_of(&mut self, low: Value, high: Value) -> Value {
        if [low, high].map(|half| self.builder.function.as_int(half)) == [Some(0); 2] {
            return self.builder.float(ir::Type::V128, 0);
        }
        let first = self.builder.unary(UnaryOp::ToVector, ir::Type::V128, low);
        let second = if high == low { first } else { self.builder.unary(UnaryOp::ToVector, ir::Type::V128, high) };
        self.packed(PackedOp::Punpcklqdq, first, second)
    }

    /// The same bits, as another scalar or vector of the same size.
    pub(super) fn reinterpret(&mut self, operand: &Operand, to: &Type) -> Operand {
        let is_alike = |ty: &Type| match *ty {
            Type::Vector(vector) => vector.is_mask() || vector.is_packed(),
            _ => true,
        };
        if is_alike(&operand.ty) && is_alike(to) && operand.ty.parts() == to.parts() {
            return operand.retyped(to.clone());
        }
        let limbs = self.limbs(operand);
        match *to {
            Type::Vector(vector) if vector.is_mask() => self.integer_of(&limbs, vector.count).retyped(to.clone()),
            Type::Vector(vector) if vector.is_packed() => Operand {
                ty: to.clone(),
                parts: limbs.chunks(2).map(|pair| self.register_of(pair[0], pair[1])).collect(),
            },
            Type::Vector(vector) => {
                let lanes = (0..vector.count).map(|index| self.field(&limbs, index * vector.lane.bits(), vector.lane));
                Operand::joined(to.clone(), lanes)
            }
            _ => self.field(&limbs, 0, to.lane().unwrap_or(Scalar::Int(1))),
        }
    }

    /// An integer's limbs, with at least `count` of them.
    pub(super) fn extended_limbs(&mut self, operand: &Operand, count: u32, is_signed: bool) -> Parts {
        let (mut limbs, mut filler) = (self.limbs(operand), self.builder.int(LIMB, 0));
        if is_signed {
            let last = limbs.len() - 1;
            limbs[last] = self.spread_sign(limbs[last], operand.ty.bits() - 64 * last as u32);
            filler = self.with_number(SignedShiftRight, limbs[last], 63);
        }
        limbs.resize(limbs.len().max(count as usize), filler);
        limbs
    }

    pub(super) fn binary_on_limbs(&mut self, op: BinaryOp, left: &Operand, right: &Operand) -> Operand {
        let (bits, count) = (left.ty.bits(), left.parts.len());
        let pairs = left.parts.iter().copied().zip(right.parts.iter().copied());
        let limbs: Parts = match (op, self.known(right)) {
            (And | Or | Xor, _) => pairs.map(|(left, right)| self.builder.binary(op, left, right)).collect(),
            (Add | Sub, _) => {
                let mut carry = self.builder.int(ir::Type::I128, 0);
                let column = |(left, right)| {
                    let [left, right] = [left, right].map(|limb| self.refit(limb, ir::Type::I128, false));
                    let own = self.builder.binary(op, left, right);
                    let total = self.builder.binary(Add, own, carry);
                    carry = self.with_number(SignedShiftRight, total, 64);
                    self.refit(total, LIMB, false)
                };
                pairs.map(column).collect()
            }
            (Mul, _) => self.product(&left.parts, &right.parts),
            (ShiftLeft | UnsignedShiftRight | SignedShiftRight, Some(distance)) => {
                let distance = distance.min(bits.into()) as i64 * if op == ShiftLeft { -1 } else { 1 };
                let limbs = self.extended_limbs(left, 2 * count as u32, op == SignedShiftRight);
                (0..count as i64).map(|index| self.window(&limbs, 64 * index + distance)).collect()
            }
            _ => return self.refuse(format!("dividing an 'i{bits}', or shifting it by a variable,"), &left.ty),
        };
        self.integer_of(&limbs, bits)
    }

    /// Long multiplication, as far as the operands' own length.
    fn product(&mut self, left: &[Value], right: &[Value]) -> Parts {
        let zero = self.builder.int(LIMB, 0);
        let mut sums: Parts = smallvec::smallvec![zero; left.len()];
        for (row, &factor) in left.iter().enumerate().filter(|(_, limb)| **limb != zero) {
            let mut carry = zero;
            for (sum, &other) in sums[row..].iter_mut().zip(right) {
                let [factor, other, old, more] =
                    [factor, other, *sum, carry].map(|it| self.refit(it, ir::Type::I128, false));
                let product = self.builder.binary(Mul, factor, other);
                let total = [old, more].into_iter().fold(product, |total, term| self.builder.binary(Add, total, term));
                let halves = self.limbs(&Operand::new(Type::int(128), total));
                (*sum, carry) = (halves[0], halves[1]);
            }
        }
        sums
    }

    /// The highest pair of limbs that differ decides.
    pub(super) fn compare_limbs(&mut self, condition: Condition, left: &Operand, right: &Operand) -> Operand {
        let [left, right] = [left, right].map(|it| self.extended_limbs(it, 0, condition.is_signed()));
        let mut result = self.builder.compare(condition.unsigned(), left[0], right[0]);
        for index in 1..left.len() {
            let own = if index + 1 == left.len() { condition } else { condition.unsigned() };
            let [is_tied, own] = [Condition::Equal, own].map(|it| self.builder.compare(it, left[index], right[index]));
            result = self.builder.select(is_tied, result, own);
        }
        Operand::new(Type::int(1), result)
    }
}
