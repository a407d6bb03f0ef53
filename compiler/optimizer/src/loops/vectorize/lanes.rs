//! Translates the loop's values into vectors, on demand, starting from its stores and reductions.
//!
//! An integer is asked for in lanes of some size, and only that many of its low bytes need be right. So most arithmetic on
//! bytes stays in bytes. An operation that looks at the high bits finds the narrowest lane that holds its operands whole.

use lathe_ir::BinaryOp::{self, *};
use lathe_ir::PackedOp::{self, *};
use lathe_ir::{Condition, Inst, Type, UnaryOp, Value};

use super::Vectorizer;
use super::plan::{Access, Gathering, Reduction, extreme_of};
use super::ranges::Range;
use super::registers::Registers;
use super::sums::Grouping;

impl Vectorizer<'_> {
    fn size_of(&self, value: Value) -> u32 {
        self.out.function.ty(value).bytes()
    }

    /// The narrowest lane that there can be and that holds the value's type.
    fn own_lane(&self, value: Value) -> u32 {
        self.size_of(value).max(self.plan.narrowest)
    }

    /// Returns each reduction's vector.
    pub(super) fn translate_body(&mut self) -> Option<Vec<Registers>> {
        let plan = self.plan;
        let mut phis = Vec::new();
        for reduction in &plan.reductions {
            let (lane, start) = (self.own_lane(reduction.phi), self.first(reduction.phi));
            let start = match reduction.kind {
                Gathering::Operation(op) => self.out.function.int(Type::I64, -i64::from(op == And)),
                Gathering::Extreme(_) => start,
            };
            let (grouping, mut start) = (self.grouping(reduction), self.splat(start, lane));
            start.truncate((grouping.map_or(lane, |it| it.lane) / plan.narrowest) as usize);
            let own: Registers = start.iter().map(|_| self.new_phi()).collect();
            self.vectors.insert((reduction.phi, lane), own.clone());
            phis.push((own, start, grouping));
        }
        // Loads are made in their turn, since a store between a load and its use may change the memory.
        for access in plan.accesses.iter().filter(|access| access.form.stride != 0) {
            self.in_place_of(access.inst, |this| this.access(access))?;
        }
        let mut totals = Vec::new();
        for (reduction, (own, start, grouping)) in plan.reductions.iter().zip(phis) {
            let next = match grouping {
                Some(Grouping { op, operands, lane }) => self.in_place_of(reduction.next, |this| {
                    let [left, right] = this.pair(operands, lane)?;
                    let groups = this.each(op, &left, &right);
                    Some(this.each(Paddd, &own, &groups))
                })?,
                None => self.vector(reduction.next, self.own_lane(reduction.phi))?,
            };
            self.phis.extend((0..own.len()).map(|at| [own[at], start[at], next[at]]));
            totals.push(next);
        }
        Some(totals)
    }

    fn new_phi(&mut self) -> Value {
        self.out.function.create_phi(self.register, Default::default(), self.out.span)
    }

    fn access(&mut self, access: &Access) -> Option<()> {
        let (first, distance) =
            (self.ahead(|this| this.first(access.address)), self.out.binary_with(Mul, self.index, access.size.into()));
        let (address, step) = (self.out.binary(PtrAdd, first, distance), self.register.bytes() as usize);
        let offsets = (0..self.factor * access.size).step_by(step).map(|at| access.offset.checked_add(at as i32));
        let offsets: Vec<i32> = offsets.collect::<Option<_>>()?;
        match self.out.function.inst(access.inst) {
            Inst::Store { value, access: how, .. } => {
                let registers = self.vector(value, access.size)?;
                offsets
                    .into_iter()
                    .zip(registers)
                    .for_each(|(at, register)| self.out.store(address, at, register, how));
            }
            Inst::Load { access: how, .. } => {
                let registers = offsets.into_iter().map(|at| self.out.load(self.register, address, at, how)).collect();
                self.vectors.insert((access.inst, access.size), registers);
            }
            _ => return None,
        }
        Some(())
    }

    /// Joins the lanes, and the value with which the loop began.
    pub(super) fn finish_reduction(&mut self, reduction: &Reduction, total: &Registers) -> Option<Value> {
        let (ty, lane) = (self.out.function.ty(reduction.phi), self.own_lane(reduction.phi));
        let join = |this: &mut Self, one: Value, other: Value| match reduction.kind {
            Gathering::Operation(op) => Some(this.packed(PackedOp::for_lanes(op, Type::integer(lane)?)?, one, other)),
            Gathering::Extreme(condition) if lane == ty.bytes() => this.extreme(condition, lane, one, other),
            Gathering::Extreme(_) => None,
        };
        let mut all = total[1..].iter().try_fold(total[0], |all, &next| join(self, all, next))?;
        for bytes in [16, 8, 4, 2, 1]
            .into_iter()
            .filter(|&bytes| lane <= bytes && bytes < self.register.bytes())
            .collect::<Vec<_>>()
        {
            let upper = self.shifted_down(all, bytes);
            all = join(self, all, upper)?;
        }
        let word = self.first_word(all);
        let (result, start) = (self.out.resize(UnaryOp::ZeroExtend, ty, word), self.first(reduction.phi));
        Some(if let Gathering::Operation(op) = reduction.kind { self.out.binary(op, start, result) } else { result })
    }

    /// A float comes only in lanes of its own size.
    fn vector(&mut self, value: Value, lane: u32) -> Option<Registers> {
        let own = self.own_lane(value);
        let registers = match self.vectors.get(&(value, lane)) {
            Some(known) => return Some(known.clone()),
            None if own > 8 => return None,
            None if self.plan.scope.is_invariant(value)
                || self.plan.forms.get(&value).is_some_and(|it| it.stride == 0 && it.extensions.is_empty()) =>
            {
                let scalar = self.ahead(|this| this.first(value));
                self.splat(scalar, lane)
            }
            None if lane > own => self.vector(value, own).map(|narrow| self.widened(&narrow, own, lane, false))?,
            None if self.out.function.ty(value).is_float() => self.in_place_of(value, |this| this.float(value))?,
            None => match (self.out.function.inst(value), self.exact_lane(&[value], 1, true)) {
                // A small result is cheaper to widen than its operands are.
                (Inst::Binary { .. } | Inst::Select { .. }, (exact, is_signed)) if exact < lane => {
                    self.vector(value, exact).map(|narrow| self.widened(&narrow, exact, lane, is_signed))?
                }
                _ => self.in_place_of(value, |this| this.integer(value, lane))?,
            },
        };
        self.vectors.insert((value, lane), registers.clone());
        Some(registers)
    }

    /// The whole value, extended to the lane. If the lane is narrower than its type, the caller knows that it fits.
    fn whole(&mut self, value: Value, lane: u32, is_signed: bool) -> Option<Registers> {
        let (size, own) = (self.size_of(value), self.own_lane(value));
        let mut registers = self.vector(value, own.min(lane))?;
        if size < own {
            let spare = 8 * i64::from(own - size);
            registers = self.shift(ShiftLeft, &registers, own, spare)?;
            registers =
                self.shift(if is_signed { SignedShiftRight } else { UnsignedShiftRight }, &registers, own, spare)?;
        }
        Some(self.widened(&registers, own.min(lane), lane, is_signed))
    }

    /// The narrowest lane of at least `least` bytes that holds the values whole, and whether it is to be read as signed.
    fn exact_lane(&self, values: &[Value], least: u32, is_signed: bool) -> (u32, bool) {
        let range = values.iter().map(|&value| Range::of(self.out.function, value)).reduce(Range::with);
        let lanes = [1, 2, 4]
            .into_iter()
            .filter(|&lane| least.max(self.plan.narrowest) <= lane && lane < self.size_of(values[0]));
        let mut choices = lanes.flat_map(|lane| [(lane, true), (lane, false)]);
        let fits = |&(lane, as_signed): &(u32, bool)| {
            range.is_some_and(|it| it.fits(lane, as_signed) && (is_signed || it.low >= 0))
        };
        choices.find(fits).unwrap_or((self.own_lane(values[0]).max(least), is_signed))
    }

    fn pair(&mut self, values: [Value; 2], lane: u32) -> Option<[Registers; 2]> {
        Some([self.vector(values[0], lane)?, self.vector(values[1], lane)?])
    }

    /// `registers` hold `value`'s low `from` bytes.
    fn narrowed_value(&mut self, value: Value, registers: Registers, from: u32, to: u32) -> Registers {
        let range = Some(Range::of(self.out.function, value)).filter(|_| from <= self.size_of(value));
        self.narrowed(registers, from, to, range)
    }

    fn integer(&mut self, value: Value, lane: u32) -> Option<Registers> {
        let own = self.own_lane(value);
        Some(match self.out.function.inst(value) {
            Inst::Load { .. } => {
                self.vectors.get(&(value, own)).cloned().map(|it| self.narrowed(it, own, lane, None))?
            }
            Inst::Phi(_) if self.plan.forms.contains_key(&value) => self.counter(value, lane)?,
            Inst::Unary { op: UnaryOp::Truncate, operand } => self.vector(operand, lane)?,
            Inst::Unary { op: UnaryOp::SignExtend | UnaryOp::ZeroExtend, operand } if lane <= self.size_of(operand) => {
                self.vector(operand, lane)?
            }
            Inst::Unary { op: op @ (UnaryOp::SignExtend | UnaryOp::ZeroExtend), operand } => {
                self.whole(operand, lane, op == UnaryOp::SignExtend)?
            }
            Inst::Unary { op: UnaryOp::Bitcast, operand } => {
                self.vector(operand, own).map(|it| self.narrowed(it, own, lane, None))?
            }
            Inst::Unary { op: UnaryOp::FloatToSigned, operand } if own == 4 => {
                let floats = self.vector(operand, self.size_of(operand))?;
                let words = self.converted(&floats, self.out.function.ty(operand), Type::I32)?;
                self.narrowed(words, 4, lane, None)
            }
            Inst::Binary { op, left, right, .. } => self.binary(value, op, [left, right], lane)?,
            Inst::Compare { .. } => {
                let (mask, one) = (self.mask(value, lane)?, self.splat_number(1, lane));
                self.each(Pand, &mask, &one)
            }
            Inst::Select { .. } if let Some((condition, pair)) = extreme_of(self.out.function, value) => {
                let (exact, is_signed) = self.exact_lane(&pair, lane, condition.is_signed());
                let [one, other] = [self.whole(pair[0], exact, is_signed)?, self.whole(pair[1], exact, is_signed)?];
                let condition = with_sign(condition, is_signed);
                let chosen = one.iter().zip(other).map(|(&one, other)| self.extreme(condition, exact, one, other));
                chosen.collect::<Option<_>>().map(|chosen| self.narrowed_value(value, chosen, exact, lane))?
            }
            Inst::Select { condition, if_true, if_false } => self.choice(condition, [if_true, if_false], lane)?,
            _ => return None,
        })
    }

    /// A counter's successive values, in a phi of the vector loop.
    fn counter(&mut self, phi: Value, lane: u32) -> Option<Registers> {
        let (stride, start, add) =
            (self.plan.stride(phi), self.first(phi), PackedOp::for_lanes(Add, Type::integer(lane)?)?);
        let (start, step) = (self.splat(start, lane), self.splat_number(stride * i64::from(self.factor), lane));
        let per_register = i64::from(self.register.bytes() / lane);
        let register = |(position, &start): (usize, &Value)| {
            let offsets = self.constant_lanes(lane, |index| stride * (position as i64 * per_register + index));
            let (first, phi) = (self.ahead(|this| this.packed(add, start, offsets)), self.new_phi());
            let next = self.packed(add, phi, step[0]);
            self.phis.push([phi, first, next]);
            phi
        };
        Some(start.iter().enumerate().map(register).collect())
    }

    fn binary(
        &mut self,
        value: Value,
        op: BinaryOp,
        operands @ [left, right]: [Value; 2],
        lane: u32,
    ) -> Option<Registers> {
        let (wide, registers) = match op {
            Add | PtrAdd | Sub | And | Or | Xor => {
                let [left, right] = self.pair(operands, lane)?;
                let op = PackedOp::for_lanes(if op == PtrAdd { Add } else { op }, Type::integer(lane)?)?;
                return Some(self.each(op, &left, &right));
            }
            Mul if let Some(factor) = self.out.function.as_int(right).filter(|&it| it > 0 && it.count_ones() == 1) => {
                let left = self.vector(left, lane)?;
                return self.shift(ShiftLeft, &left, lane, factor.ilog2().into());
            }
            Mul => (lane.max(2), self.product(operands, lane.max(2))?),
            ShiftLeft | SignedShiftRight | UnsignedShiftRight => {
                let (wide, operand, op) = if op == ShiftLeft {
                    (lane, self.vector(left, lane)?, op)
                } else {
                    // The machine shifts no signed bytes, and no signed words of eight.
                    let is_signed = op == SignedShiftRight && Range::of(self.out.function, left).low < 0;
                    let (exact, as_signed) =
                        self.exact_lane(&[left], if is_signed { lane.max(2) } else { lane }, is_signed);
                    let is_signed = is_signed && as_signed;
                    (
                        exact,
                        self.whole(left, exact, is_signed)?,
                        if is_signed { SignedShiftRight } else { UnsignedShiftRight },
                    )
                };
                match self.out.function.as_int(right) {
                    Some(count) => (wide, self.shift(op, &operand, wide, count)?),
                    None => {
                        let op = PackedOp::for_lanes(op, Type::integer(wide)?)
                            .filter(|_| self.plan.scope.is_invariant(right))?;
                        let count = self.ahead(|this| {
                            let count = this.out.resize(UnaryOp::ZeroExtend, Type::I32, right);
                            this.out.unary(UnaryOp::ToVector, Type::V128, count)
                        });
                        (wide, operand.iter().map(|&register| self.packed(op, register, count)).collect())
                    }
                }
            }
            RotateLeft if self.size_of(value) == self.own_lane(value) => {
                let (own, whole) = (self.own_lane(value), self.vector(left, self.own_lane(value))?);
                let count = self.out.function.as_int(right)?.rem_euclid(8 * i64::from(own));
                let high = self.shift(ShiftLeft, &whole, own, count)?;
                let low = self.shift(UnsignedShiftRight, &whole, own, 8 * i64::from(own) - count)?;
                (own, self.each(Por, &high, &low))
            }
            _ => return None,
        };
        Some(self.narrowed_value(value, registers, wide, lane))
    }

    fn product(&mut self, operands: [Value; 2], lane: u32) -> Option<Registers> {
        let [one, other] = operands.map(|operand| Range::of(self.out.function, operand));
        let (range, is_whole) = (one.with(other), lane <= self.size_of(operands[0]));
        let halves = [(true, Pmulhw), (false, Pmulhuw)].into_iter().find(|it| range.fits(2, it.0));
        if let Some((_, high)) = halves.filter(|_| lane == 4 && is_whole && self.plan.narrowest <= 2) {
            let [left, right] = self.pair(operands, 2)?;
            let (low, high) = (self.each(Pmullw, &left, &right), self.each(high, &left, &right));
            return Some(low.iter().zip(high).flat_map(|(&low, high)| self.interleaved(low, high, 2)).collect());
        }
        let [left, right] = self.pair(operands, lane)?;
        match lane {
            2 => Some(self.each(Pmullw, &left, &right)),
            4 => Some(left.iter().zip(right).map(|(&left, right)| self.multiply_words(left, right)).collect()),
            _ => (is_whole && range.fits(4, false)).then(|| self.each(Pmuludq, &left, &right)),
        }
    }

    fn choice(&mut self, condition: Value, choices: [Value; 2], lane: u32) -> Option<Registers> {
        let (mask, [one, other]) = (self.mask(condition, lane)?, self.pair(choices, lane)?);
        Some((0..mask.len()).map(|at| self.blend(mask[at], one[at], other[at])).collect())
    }

    /// Lanes of all ones where `condition` is not zero, and of zeros elsewhere.
    fn mask(&mut self, condition: Value, lane: u32) -> Option<Registers> {
        if let Some(known) = self.masks.get(&(condition, lane)) {
            return Some(known.clone());
        }
        let is_test = |this: &Self, it| matches!(this.out.function.inst(it), Inst::Compare { .. });
        let (test, operands) = match self.out.function.inst(condition) {
            Inst::Compare { condition, left, right } => (condition, [left, right]),
            Inst::Binary { op: op @ (And | Or), left, right, .. } if is_test(self, left) && is_test(self, right) => {
                let (left, right) = (self.mask(left, lane)?, self.mask(right, lane)?);
                return Some(self.each(if op == And { Pand } else { Por }, &left, &right));
            }
            _ => (Condition::NotEqual, [condition, self.out.function.int(self.out.function.ty(condition), 0)]),
        };
        let (exact, is_signed) = match test.is_float() {
            true => (Some(self.size_of(operands[0])).filter(|&it| it >= self.plan.narrowest)?, true),
            false => self.exact_lane(&operands, 1, test.is_signed() || test.is_equality()),
        };
        let [left, right] = [self.whole(operands[0], exact, is_signed)?, self.whole(operands[1], exact, is_signed)?];
        let masks =
            left.iter().zip(right).map(|(&left, right)| self.compare(with_sign(test, is_signed), exact, left, right));
        let masks = masks.collect::<Option<Registers>>()?;
        let masks = self.resized_mask(masks, exact, lane);
        self.masks.insert((condition, lane), masks.clone());
        Some(masks)
    }

    fn float(&mut self, value: Value) -> Option<Registers> {
        let ty = self.out.function.ty(value);
        let (lane, by_type) = (ty.bytes(), |single, double| if ty == Type::F32 { single } else { double });
        Some(match self.out.function.inst(value) {
            Inst::Binary { op, left, right, .. } => {
                let [left, right] = self.pair([left, right], lane)?;
                self.each(PackedOp::for_lanes(op, ty)?, &left, &right)
            }
            Inst::Unary { op: op @ (UnaryOp::FloatNegate | UnaryOp::FloatAbs), operand } => {
                let (operand, sign) = (self.vector(operand, lane)?, self.splat_number(1 << (8 * lane - 1), lane));
                self.each(if op == UnaryOp::FloatAbs { Pandn } else { Pxor }, &sign, &operand)
            }
            Inst::Unary { op: UnaryOp::SquareRoot, operand } => {
                self.vector(operand, lane).map(|operand| self.each(by_type(Sqrtps, Sqrtpd), &operand, &operand))?
            }
            Inst::Unary { op: UnaryOp::Bitcast, operand } => self.vector(operand, lane)?,
            Inst::Unary { op: UnaryOp::SignedToFloat, operand }
                if Range::of(self.out.function, operand).fits(4, true) =>
            {
                self.whole(operand, 4, true).and_then(|words| self.converted(&words, Type::I32, ty))?
            }
            Inst::Unary { op: UnaryOp::FloatToFloat, operand } => {
                let from = self.out.function.ty(operand);
                self.vector(operand, from.bytes()).and_then(|floats| self.converted(&floats, from, ty))?
            }
            Inst::Select { condition, if_true, if_false } => self.choice(condition, [if_true, if_false], lane)?,
            _ => return None,
        })
    }
}

/// The same ordering, of signed or of unsigned numbers.
fn with_sign(condition: Condition, is_signed: bool) -> Condition {
    use Condition::*;
    let signed = [SignedLess, SignedLessEqual, SignedGreater, SignedGreaterEqual];
    let same = signed.into_iter().find(|it| is_signed && it.unsigned() == condition.unsigned());
    same.unwrap_or(condition.unsigned())
}
