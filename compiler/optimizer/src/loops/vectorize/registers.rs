//! The machine's side of vectors: constants, changes of lane size, and the operations that take several instructions.

use lathe_ir::PackedOp::{self, *};
use lathe_ir::{BinaryOp, Condition, Inst, Type, UnaryOp, Value};
use smallvec::{SmallVec, smallvec};

use super::Vectorizer;
use super::ranges::Range;

/// One value of each of the iterations that run at once, in order.
pub(super) type Registers = SmallVec<[Value; 4]>;

fn by_size<T: Copy>(lane: u32, choices: [T; 4]) -> T {
    choices[lane.ilog2() as usize]
}

pub(super) fn is_less(condition: Condition) -> bool {
    matches!(condition.unsigned(), Condition::UnsignedLess | Condition::UnsignedLessEqual)
}

impl Vectorizer<'_> {
    fn has(&self, op: PackedOp) -> bool {
        op.is_available(self.register, self.out.function.attributes.extensions)
    }

    /// For an operation that takes one size of register and gives another.
    fn resizing(&mut self, op: PackedOp, immediate: u8, [left, right]: [Value; 2], ty: Type) -> Value {
        self.out.emit(Inst::Packed { op, immediate, left, right }, ty)
    }

    fn half(&mut self, register: Value, which: u8) -> Value {
        self.resizing(Vextractf128, which, [register; 2], Type::V128)
    }

    /// AVX2 packs and unpacks within each half, so the middle quarters must change places before or after.
    fn in_order(&mut self, register: Value) -> Value {
        if self.register == Type::V256 {
            self.with_immediate(Vpermq, 0b11_01_10_00, register, register)
        } else {
            register
        }
    }

    fn with_immediate(&mut self, op: PackedOp, immediate: u8, left: Value, right: Value) -> Value {
        self.out.emit(Inst::Packed { op, immediate, left, right }, self.out.function.ty(left))
    }

    pub(super) fn packed(&mut self, op: PackedOp, left: Value, right: Value) -> Value {
        self.with_immediate(op, 0, left, right)
    }

    pub(super) fn each(&mut self, op: PackedOp, left: &[Value], right: &[Value]) -> Registers {
        left.iter().zip(right).map(|(&left, &right)| self.packed(op, left, right)).collect()
    }

    fn filled(&self, register: Value, lane: u32) -> Registers {
        smallvec![register; (lane / self.plan.narrowest) as usize]
    }

    fn of_words(&mut self, words: [i64; 2]) -> Value {
        let [low, high] = words.map(|word| self.out.function.int(Type::I64, word));
        let [low, high] = [low, high].map(|word| self.out.unary(UnaryOp::ToVector, Type::V128, word));
        self.packed(Punpcklqdq, low, high)
    }

    /// A register whose lane number `index` is `number(index)`.
    pub(super) fn constant_lanes(&mut self, lane: u32, number: impl Fn(i64) -> i64) -> Value {
        let word = |at: usize| {
            let byte = |offset: usize| {
                number(((8 * at + offset) / lane as usize) as i64).to_le_bytes()[offset % lane as usize]
            };
            i64::from_le_bytes(std::array::from_fn(byte))
        };
        let words @ [first, second, third, fourth] = std::array::from_fn(word);
        if words == [0; 4] {
            return self.out.function.constant(Inst::Float { low: 0, high: 0 }, self.register);
        } else if let Some(&known) = self.constants.get(&words) {
            return known;
        }
        let register = self.ahead(|this| {
            let low = this.of_words([first, second]);
            let high = (this.register == Type::V256).then(|| this.of_words([third, fourth]));
            high.map_or(low, |high| this.resizing(Vinsertf128, 1, [low, high], Type::V256))
        });
        self.constants.insert(words, register);
        register
    }

    fn repeated(&mut self, number: i64, lane: u32) -> Value {
        self.constant_lanes(lane, |_| number)
    }

    pub(super) fn splat_number(&mut self, number: i64, lane: u32) -> Registers {
        let register = self.repeated(number, lane);
        self.filled(register, lane)
    }

    /// A value from before the loop, in every lane.
    pub(super) fn splat(&mut self, scalar: Value, lane: u32) -> Registers {
        let register = match self.out.function.inst(scalar) {
            Inst::Int(number) => self.repeated(number, lane),
            Inst::Float { low, .. } => self.repeated(low as i64, lane),
            _ => self.ahead(|this| {
                let is_float = this.out.function.ty(scalar).is_float();
                let word = if lane == 8 { Type::I64 } else { Type::I32 };
                let word = if is_float { scalar } else { this.out.resize(UnaryOp::ZeroExtend, word, scalar) };
                let mut register = this.out.unary(UnaryOp::ToVector, Type::V128, word);
                let broadcast = by_size(lane, [Vpbroadcastb, Vpbroadcastw, Vpbroadcastd, Vpbroadcastq]);
                if this.has(broadcast) {
                    return this.resizing(broadcast, 0, [register; 2], this.register);
                }
                for (_, op) in [(1, Punpcklbw), (2, Punpcklwd)].into_iter().filter(|it| lane <= it.0) {
                    register = this.packed(op, register, register);
                }
                this.with_immediate(Pshufd, if lane == 8 { 0x44 } else { 0 }, register, register)
            }),
        };
        self.filled(register, lane)
    }

    /// The register without its first `bytes` bytes.
    pub(super) fn shifted_down(&mut self, register: Value, bytes: u32) -> Value {
        let (op, immediate) = if bytes == 16 { (Vperm2f128, 1) } else { (Psrldq, bytes as u8) };
        self.with_immediate(op, immediate, register, register)
    }

    pub(super) fn first_word(&mut self, register: Value) -> Value {
        let register = if self.register == Type::V256 { self.half(register, 0) } else { register };
        self.out.unary(UnaryOp::FirstLane, Type::I64, register)
    }

    /// Lanes of twice the size, each from a lane of `low` and one of `high`.
    pub(super) fn interleaved(&mut self, low: Value, high: Value, lane: u32) -> [Value; 2] {
        let ops = [[Punpcklbw, Punpckhbw], [Punpcklwd, Punpckhwd], [Punpckldq, Punpckhdq], [Punpcklqdq, Punpckhqdq]];
        let [low, high] = [low, high].map(|it| if self.out.function.is_constant(it) { it } else { self.in_order(it) });
        by_size(lane, ops).map(|op| self.packed(op, low, high))
    }

    pub(super) fn widened(&mut self, registers: &Registers, from: u32, to: u32, is_signed: bool) -> Registers {
        if from >= to {
            return registers.clone();
        }
        let zero = self.repeated(0, from);
        let doubled = |&register: &Value| {
            let high = if is_signed {
                self.packed(by_size(from, [Pcmpgtb, Pcmpgtw, Pcmpgtd, Pcmpgtd]), zero, register)
            } else {
                zero
            };
            self.interleaved(register, high, from)
        };
        let doubled = registers.iter().flat_map(doubled).collect();
        self.widened(&doubled, 2 * from, to, is_signed)
    }

    /// Makes one register of each two.
    fn joined(&mut self, registers: &[Value], op: PackedOp) -> Registers {
        const EVEN_LANES: u8 = 0x88;
        let join = |pair: &[Value]| {
            let both = self.with_immediate(op, if op == Shufps { EVEN_LANES } else { 0 }, pair[0], pair[1]);
            self.in_order(both)
        };
        registers.chunks(2).map(join).collect()
    }

    /// Keeps the low bytes of each lane. The machine saturates, so unless the `range` fits, the others are cleared first.
    pub(super) fn narrowed(
        &mut self,
        mut registers: Registers,
        from: u32,
        to: u32,
        mut range: Option<Range>,
    ) -> Registers {
        if from <= to {
            return registers;
        }
        let fits = |range: Option<Range>, bytes, is_signed| range.is_some_and(|it| it.fits(bytes, is_signed));
        if to == 1 && from <= 4 && !fits(range, 1, true) && !fits(range, 1, false) {
            let mask = self.splat_number(0xff, from);
            (registers, range) = (self.each(Pand, &registers, &mask), Some(Range { low: 0, high: 0xff }));
        } else if from == 4 && !fits(range, 2, true) {
            let half = self.out.function.int(Type::I32, 16);
            for op in [Pslld, Psrad] {
                registers = registers.iter().map(|&register| self.packed(op, register, half)).collect();
            }
        }
        let op = by_size(from, [Packuswb, if fits(range, 1, true) { Packsswb } else { Packuswb }, Packssdw, Shufps]);
        let registers = self.joined(&registers, op);
        self.narrowed(registers, from / 2, to, range)
    }

    pub(super) fn resized_mask(&mut self, masks: Registers, from: u32, to: u32) -> Registers {
        if from >= to {
            return self.narrowed(masks, from, to, Some(Range { low: -1, high: 0 }));
        }
        let doubled = masks.iter().flat_map(|&mask| self.interleaved(mask, mask, from)).collect();
        self.resized_mask(doubled, 2 * from, to)
    }

    /// A count of the lane's width or more shifts every bit out.
    pub(super) fn shift(&mut self, op: BinaryOp, registers: &Registers, lane: u32, count: i64) -> Option<Registers> {
        let amount = self.out.function.int(Type::I32, Some(count).filter(|it| (0..=64).contains(it))?);
        let packed = PackedOp::for_lanes(op, Type::integer(lane.max(2))?)
            .filter(|_| lane > 1 || op != BinaryOp::SignedShiftRight)?;
        let shifted: Registers = registers.iter().map(|&register| self.packed(packed, register, amount)).collect();
        if lane > 1 {
            return Some(shifted);
        }
        // Bytes are shifted in pairs, and lose the bits that came from their neighbours.
        let kept = if op == BinaryOp::ShiftLeft {
            0xffu8.unbounded_shl(count as u32)
        } else {
            0xffu8.unbounded_shr(count as u32)
        };
        let mask = self.splat_number(kept.into(), 1);
        Some(self.each(Pand, &shifted, &mask))
    }

    /// SSE2 multiplies only the even lanes of four bytes.
    pub(super) fn multiply_words(&mut self, left: Value, right: Value) -> Value {
        const ODD_DOWN: u8 = 0xf5;
        const EVEN_FIRST: u8 = 0x08;
        if self.has(Pmulld) {
            return self.packed(Pmulld, left, right);
        }
        let [odd_left, odd_right] = [left, right].map(|it| self.with_immediate(Pshufd, ODD_DOWN, it, it));
        let products = [self.packed(Pmuludq, left, right), self.packed(Pmuludq, odd_left, odd_right)];
        let [even, odd] = products.map(|it| self.with_immediate(Pshufd, EVEN_FIRST, it, it));
        self.packed(Punpckldq, even, odd)
    }

    pub(super) fn blend(&mut self, mask: Value, if_set: Value, if_clear: Value) -> Value {
        if self.has(Pblendvb) {
            return self
                .out
                .emit(Inst::Ternary { op: Pblendvb, first: if_clear, second: if_set, third: mask }, self.register);
        }
        let (taken, others) = (self.packed(Pand, mask, if_set), self.packed(Pandn, mask, if_clear));
        self.packed(Por, taken, others)
    }

    pub(super) fn compare(&mut self, condition: Condition, lane: u32, left: Value, right: Value) -> Option<Value> {
        use Condition::*;
        if condition.is_float() {
            let predicates = [FloatEqual, FloatLess, FloatLessEqual, Unordered, FloatNotEqual];
            return match predicates.iter().position(|&it| it == condition) {
                Some(code) => Some(self.with_immediate(if lane == 4 { Cmpps } else { Cmppd }, code as u8, left, right)),
                None => self.compare(condition.swapped(), lane, right, left),
            };
        }
        let ops = by_size(lane, [[Pcmpeqb, Pcmpgtb], [Pcmpeqw, Pcmpgtw], [Pcmpeqd, Pcmpgtd], [Pcmpeqq, Pcmpgtq]]);
        let [equal, greater] = Some(ops).filter(|ops| self.has(ops[1]))?;
        match condition {
            Equal => Some(self.packed(equal, left, right)),
            SignedGreater => Some(self.packed(greater, left, right)),
            UnsignedGreater => {
                let bias = self.repeated(1 << (8 * lane - 1), lane);
                let [left, right] = [left, right].map(|it| self.packed(Pxor, it, bias));
                Some(self.packed(greater, left, right))
            }
            SignedLess | UnsignedLess => self.compare(condition.swapped(), lane, right, left),
            _ => {
                let (opposite, ones) =
                    (self.compare(condition.negated()?, lane, left, right)?, self.repeated(-1, lane));
                Some(self.packed(Pxor, opposite, ones))
            }
        }
    }

    /// In each lane, `one` if it stands to `other` as `condition` says.
    pub(super) fn extreme(&mut self, condition: Condition, lane: u32, one: Value, other: Value) -> Option<Value> {
        let (signed, unsigned) = (
            [[Pmaxsb, Pminsb], [Pmaxsw, Pminsw], [Pmaxsd, Pminsd]],
            [[Pmaxub, Pminub], [Pmaxuw, Pminuw], [Pmaxud, Pminud]],
        );
        let (ops, greater) = if condition.is_signed() {
            (signed, Condition::SignedGreater)
        } else {
            (unsigned, Condition::UnsignedGreater)
        };
        if let Some(op) =
            ops.get(lane.ilog2() as usize).map(|ops| ops[usize::from(is_less(condition))]).filter(|&op| self.has(op))
        {
            return Some(self.packed(op, one, other));
        }
        let mask = self.compare(greater, lane, one, other)?;
        Some(if is_less(condition) { self.blend(mask, other, one) } else { self.blend(mask, one, other) })
    }

    /// Between any two of `I32`, `F32` and `F64`.
    pub(super) fn converted(&mut self, registers: &Registers, from: Type, to: Type) -> Option<Registers> {
        let op = match (from, to) {
            (Type::I32, Type::F32) => Cvtdq2ps,
            (Type::F32, Type::I32) => Cvttps2dq,
            (Type::I32, Type::F64) => Cvtdq2pd,
            (Type::F32, Type::F64) => Cvtps2pd,
            (Type::F64, Type::I32) => Cvttpd2dq,
            (Type::F64, Type::F32) => Cvtpd2ps,
            _ => return None,
        };
        // Between sizes, the machine converts half a register.
        let (is_wide, mut results) = (self.register == Type::V256, Registers::new());
        for &register in registers {
            let sources: Registers = match to {
                Type::F64 if is_wide => [0, 1].map(|which| self.half(register, which)).into_iter().collect(),
                Type::F64 => smallvec![register, self.shifted_down(register, 8)],
                _ => smallvec![register],
            };
            let ty = if from == Type::F64 { Type::V128 } else { self.register };
            results.extend(sources.into_iter().map(|source| self.resizing(op, 0, [source; 2], ty)));
        }
        let (join, immediate) = if is_wide { (Vinsertf128, 1) } else { (Punpcklqdq, 0) };
        let joined = |pair: &[Value]| self.resizing(join, immediate, [pair[0], pair[1]], self.register);
        Some(if from == Type::F64 { results.chunks(2).map(joined).collect() } else { results })
    }
}
