//! Operations on vectors: by SSE2's instructions where it has them, and otherwise lane by lane.
//!
//! A value is often made in two forms, such as a comparison's bits and its whole lanes. Later operations take whichever
//! suits them, and the form that none takes is dead code.

use lathe_ir::BinaryOp::{self, *};
use lathe_ir::{Condition, Inst, PackedOp};

use super::*;
use crate::types::{Scalar, Vector, container};

/// The other forms of values. Each was made before the value that it is found by, so it is there wherever that is.
#[derive(Default)]
pub(super) struct Shortcuts {
    /// The lanes that a register was built from.
    lanes: FxHashMap<Value, Vec<Operand>>,
    /// For the bits of a mask, a vector whose lanes are all ones or all zeros.
    masks: FxHashMap<Value, Operand>,
}

impl Operand {
    fn vector(&self) -> Vector {
        match self.ty {
            Type::Vector(vector) => vector,
            _ => Vector { lane: self.ty.lane().unwrap_or(Scalar::Int(1)), count: 1 },
        }
    }
}

impl Translator<'_, '_> {
    pub(super) fn packed(&mut self, op: PackedOp, left: Value, right: Value) -> Value {
        self.builder.emit(Inst::Packed { op, immediate: 0, left, right }, ir::Type::V128)
    }

    pub(super) fn by_registers(&mut self, op: PackedOp, left: &Operand, right: &Operand) -> Operand {
        let parts = left.parts.iter().zip(&right.parts).map(|(&left, &right)| self.packed(op, left, right)).collect();
        Operand { ty: left.ty.clone(), parts }
    }

    pub(super) fn lanes(&mut self, operand: &Operand) -> Vec<Operand> {
        let vector @ Vector { lane, count } = operand.vector();
        if !vector.is_packed() && !vector.is_mask() {
            return operand.split((0..count).map(|_| Type::Scalar(lane)));
        }
        let fields = |this: &mut Self, whole: &Operand, count| {
            let limbs = this.limbs(whole);
            Vec::from_iter((0..count).map(|index| this.field(&limbs, index * lane.bits(), lane)))
        };
        if vector.is_mask() {
            return fields(self, operand, count);
        }
        let own = Vector { lane, count: 128 / lane.bits() };
        let lanes_of = |&register: &Value| match self.shortcuts.lanes.get(&register) {
            Some(known) if known[0].ty == Type::Scalar(lane) => known.clone(),
            _ if matches!(self.builder.function.inst(register), Inst::Float { .. }) => {
                vec![self.bit_pattern(lane, &[]); own.count as usize]
            }
            _ => fields(self, &Operand::new(Type::Vector(own), register), own.count),
        };
        operand.parts.iter().flat_map(lanes_of).collect()
    }

    pub(super) fn vector_of(&mut self, lane: Scalar, lanes: &[Operand]) -> Operand {
        let vector = Vector { lane, count: lanes.len() as u32 };
        if vector.is_mask() {
            let limbs = self.gather(lanes);
            return self.integer_of(&limbs, vector.count).retyped(Type::Vector(vector));
        } else if !vector.is_packed() {
            return Operand::joined(Type::Vector(vector), lanes.iter().cloned());
        }
        let register = |lanes: &[Operand]| {
            let limbs = if lanes.iter().all(|it| it.parts == lanes[0].parts) && self.known(&lanes[0]).is_none() {
                let (one, ones) = (self.limbs(&lanes[0])[0], u64::MAX / (u64::MAX >> (64 - lane.bits())));
                [self.with_number(Mul, one, ones as i64); 2].into()
            } else {
                self.gather(lanes)
            };
            let register = self.register_of(limbs[0], limbs[1]);
            if !self.builder.function.is_constant(register) {
                self.shortcuts.lanes.insert(register, lanes.to_vec());
            }
            register
        };
        Operand { ty: Type::Vector(vector), parts: lanes.chunks(128 / lane.bits() as usize).map(register).collect() }
    }

    /// Does a scalar operation once, or to each lane of vectors of one length.
    pub(super) fn by_lanes<const N: usize>(
        &mut self,
        operands: [&Operand; N],
        mut operation: impl FnMut(&mut Self, [&Operand; N]) -> Operand,
    ) -> Operand {
        let Type::Vector(vector) = operands[0].ty else { return operation(self, operands) };
        let rows = operands.map(|operand| self.lanes(operand));
        let results = (0..vector.count as usize).map(|index| operation(self, rows.each_ref().map(|row| &row[index])));
        let results = Vec::from_iter(results);
        self.vector_of(results[0].vector().lane, &results)
    }

    pub(super) fn vector_binary(&mut self, op: BinaryOp, left: &Operand, right: &Operand) -> Operand {
        let vector = left.vector();
        if vector.is_mask() && matches!(op, And | Or | Xor) {
            if let [Some(left), Some(right)] =
                [left, right].map(|mask| self.shortcuts.masks.get(&mask.parts[0]).cloned())
                && left.ty == right.ty
            {
                let whole = self.vector_binary(op, &left, &right);
                return self.mask_of(&whole, &whole);
            }
            let [first, second] = [left, right].map(|mask| mask.retyped(Type::int(vector.count)));
            return self.binary(op, &first, &second).retyped(left.ty.clone());
        }
        match PackedOp::for_lanes(op, Type::Scalar(vector.lane).parts()[0]).filter(|_| vector.is_packed()) {
            Some(packed) if !op.is_shift() => return self.by_registers(packed, left, right),
            Some(packed) => {
                let counts = self.lanes(right);
                if counts.iter().all(|count| count.parts == counts[0].parts) {
                    let count = self.refit(counts[0].parts[0], ir::Type::I32, false);
                    let parts = left.parts.iter().map(|&register| self.packed(packed, register, count)).collect();
                    return Operand { ty: left.ty.clone(), parts };
                }
            }
            None => {}
        }
        let scalar = if op.is_float() { Self::float_binary } else { Self::binary };
        self.by_lanes([left, right], |this, [left, right]| scalar(this, op, left, right))
    }

    /// The mask of the highest bits of `signs`, whose lanes `whole` has as all ones or all zeros.
    fn mask_of(&mut self, signs: &Operand, whole: &Operand) -> Operand {
        let Vector { lane, count } = whole.vector();
        let (ty, mut all) = (container(count.max(32)), None);
        for (shift, &register) in (0..).step_by(128 / lane.bits() as usize).zip(&signs.parts) {
            let zero = self.builder.float(ir::Type::V128, 0);
            let (op, left) = match lane.bits() {
                8 => (PackedOp::Pmovmskb, register),
                16 => (PackedOp::Pmovmskb, self.packed(PackedOp::Packsswb, register, zero)),
                _ => (PackedOp::Movmskps, register),
            };
            let own = self.builder.emit(Inst::Packed { op, immediate: 0, left, right: left }, ir::Type::I32);
            let own = self.refit(own, ty, false);
            all = Some(all.map_or(own, |all| {
                let own = self.with_number(ShiftLeft, own, shift);
                self.builder.binary(Or, all, own)
            }));
        }
        let bits = self.refit(all.unwrap_or(signs.parts[0]), container(count), false);
        self.shortcuts.masks.insert(bits, whole.clone());
        Operand::new(whole.ty.with_lane(Scalar::Int(1)), bits)
    }

    pub(super) fn vector_compare(&mut self, condition: Condition, left: &Operand, right: &Operand) -> Operand {
        use {Condition::*, PackedOp::*};
        let vector = left.vector();
        let (equal, greater) = match vector.lane {
            Scalar::Int(8) if vector.is_packed() && vector.count <= 64 => (Pcmpeqb, Pcmpgtb),
            Scalar::Int(16) if vector.is_packed() && vector.count <= 64 => (Pcmpeqw, Pcmpgtw),
            Scalar::Int(32) if vector.is_packed() && vector.count <= 64 => (Pcmpeqd, Pcmpgtd),
            _ => return self.by_lanes([left, right], |this, [left, right]| this.compare(condition, left, right)),
        };
        // The machine compares only signed lanes.
        let [first, second] = [left, right].map(|operand| match condition.is_signed() || condition.is_equality() {
            true => operand.clone(),
            false => {
                let bias = self.sign_bit(&operand.ty);
                self.by_registers(Pxor, operand, &bias)
            }
        });
        let mut whole = match condition.unsigned() {
            Equal | NotEqual => self.by_registers(equal, &first, &second),
            UnsignedGreater | UnsignedLessEqual => self.by_registers(greater, &first, &second),
            _ => self.by_registers(greater, &second, &first),
        };
        if matches!(condition.unsigned(), NotEqual | UnsignedLessEqual | UnsignedGreaterEqual) {
            whole = self.binary_with(Xor, &whole, -1);
        }
        let is_zero = |&register: &Value| matches!(self.builder.function.inst(register), Inst::Float { .. });
        self.mask_of(if condition == SignedLess && right.parts.iter().all(is_zero) { left } else { &whole }, &whole)
    }

    /// The mask as whole lanes of `bits` bits, if that is at hand.
    fn whole_mask(&self, mask: &Operand, bits: u32) -> Option<Operand> {
        let wanted = mask.ty.with_lane(Scalar::Int(bits));
        self.shortcuts.masks.get(&mask.parts[0]).filter(|whole| mask.vector().is_mask() && whole.ty == wanted).cloned()
    }

    pub(super) fn vector_select(&mut self, condition: &Operand, if_true: &Operand, if_false: &Operand) -> Operand {
        let Some(whole) = self.whole_mask(condition, if_true.ty.lane_bits()) else {
            return self
                .by_lanes([condition, if_true, if_false], |this, [test, one, other]| this.select(test, one, other));
        };
        let taken = self.by_registers(PackedOp::Pand, if_true, &whole);
        let others = self.by_registers(PackedOp::Pandn, &whole, if_false);
        self.by_registers(PackedOp::Por, &taken, &others)
    }

    pub(super) fn resize_vector(&mut self, operand: &Operand, bits: u32, is_signed: bool) -> Operand {
        match self.whole_mask(operand, bits) {
            Some(whole) if is_signed => whole,
            Some(whole) => self.binary_with(And, &whole, 1),
            None => self.by_lanes([operand], |this, [lane]| this.resize(lane, bits, is_signed)),
        }
    }

    /// vector (`,` lane)? `,` index
    pub(super) fn lane_instruction(&mut self, inserts: bool) -> Parsed<Operand> {
        let whole = self.operand_that(|ty| matches!(ty, Type::Vector(_)))?;
        let lane = whole.vector().lane;
        let new = if inserts && self.scanner.eat(b',') { Some(self.operand_of(&Type::Scalar(lane))?) } else { None };
        self.scanner.expect(b',')?;
        let (index, mut lanes) = (self.integer()?, self.lanes(&whole));
        let (index, mut found) = (self.resize(&index, 64, false), lanes[0].clone());
        for (position, old) in (0..).zip(&mut lanes) {
            let (changed, wanted) = match &new {
                Some(new) => (old, new),
                None => (&mut found, &*old),
            };
            *changed = match self.known(&index) {
                Some(known) if known == position => wanted.clone(),
                Some(_) => continue,
                None => {
                    let is_here = self.compare_with(Condition::Equal, &index, position as i64);
                    self.select(&is_here, wanted, changed)
                }
            };
        }
        Ok(if inserts { self.vector_of(lane, &lanes) } else { found })
    }

    /// vector `,` vector `,` constant indices
    pub(super) fn shuffle(&mut self) -> Parsed<Operand> {
        let left = self.operand_that(|ty| matches!(ty, Type::Vector(_)))?;
        self.scanner.expect(b',')?;
        let right = self.operand_of(&left.ty)?;
        self.scanner.expect(b',')?;
        let (mut start, (ty, constant)) = (self.scanner, self.outline.typed_constant(&mut self.scanner)?);
        let (Type::Vector(Vector { count, .. }), lane) = (ty, left.vector().lane) else {
            return start.error("expected a vector of indices");
        };
        let indices = match constant {
            crate::constants::Constant::Elements(elements) => {
                elements.iter().map(|index| index.signed(32).unwrap_or(-1) as usize).collect()
            }
            _ => vec![0; count as usize],
        };
        let sources = [self.lanes(&left), self.lanes(&right)].concat();
        let Some(lanes) = indices.iter().map(|&index| sources.get(index).cloned()).collect::<Option<Vec<_>>>() else {
            return start.error("an index is out of range");
        };
        let mut result = self.vector_of(lane, &lanes);
        if left.vector().is_packed() && result.vector().is_packed() {
            let registers = [&left.parts[..], &right.parts].concat();
            for (register, indices) in result.parts.iter_mut().zip(indices.chunks(128 / lane.bits() as usize)) {
                *register = self.permuted(&registers, indices).unwrap_or(*register);
            }
        }
        Ok(result)
    }

    /// A register of these lanes, if they are whole doublewords of one register.
    fn permuted(&mut self, registers: &[Value], indices: &[usize]) -> Option<Value> {
        let size = 16 / indices.len();
        let bytes = Vec::from_iter(indices.iter().flat_map(|index| index * size..(index + 1) * size));
        let (source, mut immediate) = (bytes[0] / 16, 0);
        for (position, word) in bytes.chunks(4).enumerate() {
            let is_whole = word[0] % 4 == 0 && word.iter().copied().eq(word[0]..word[0] + 4);
            immediate |= (is_whole && word[0] / 16 == source).then_some(word[0] as u8 / 4 % 4)? << (2 * position);
        }
        let (left, op) = (registers[source], PackedOp::Pshufd);
        Some(match immediate {
            0b11_10_01_00 => left,
            _ if self.shortcuts.lanes.contains_key(&left) => return None,
            _ => self.builder.emit(Inst::Packed { op, immediate, left, right: left }, ir::Type::V128),
        })
    }
}
