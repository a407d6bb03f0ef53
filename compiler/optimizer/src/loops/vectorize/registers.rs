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

    /// A register of these 64-bit integers, repeated.
    fn of_words(&mut self, low: Value, high: Value) -> Value {
        let [low, high] = [low, high].map(|word| self.out.unary(UnaryOp::ToVector, Type::V128, word));
        self.packed(Punpcklqdq, low, high)
    }

    /// A register whose lane number `index` is `number(index)`.
    pub(super) fn constant_lanes(&mut self, lane: u32, number: impl Fn(i64) -> i64) -> Value {
        let bytes =
            (0..i64::from(16 / lane)).flat_map(|index| number(index).to_le_bytes().into_iter().take(lane as usize));
        let bits = bytes.enumerate().fold(0, |bits, (at, byte)| bits | u128::from(byte) << (8 * at));
        if bits == 0 {
            return self.out.function.constant(Inst::Float { low: 0, high: 0 }, self.register);
        } else if let Some(&known) = self.constants.get(&bits) {
            return known;
        }
        let [low, high] = [bits, bits >> 64].map(|word| self.out.function.int(Type::I64, word as i64));
        let register = self.ahead(|this| this.of_words(low, high));
        self.constants.insert(bits, register);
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
        self.with_immediate(Psrldq, bytes as u8, register, register)
    }

    pub(super) fn first_word(&mut self, register: Value) -> Value {
        self.out.unary(UnaryOp::FirstLane, Type::I64, register)
    }

    /// Lanes of twice the size, each from a lane of `low` and one of `high`.
    pub(super) fn interleaved(&mut self, low: Value, high: Value, lane: u32) -> [Value; 2] {
        let ops = [[Punpcklbw, Punpckhbw], [Punpcklwd, Punpckhwd], [Punpckldq, Punpckhdq], [Punpcklqdq, Punpckhqdq]];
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
        registers
            .chunks(2)
            .map(|pair| self.with_immediate(op, if op == Shufps { EVEN_LANES } else { 0 }, pair[0], pair[1]))
            .collect()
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
        let [odd_left, odd_right] = [left, right].map(|it| self.with_immediate(Pshufd, ODD_DOWN, it, it));
        let products = [self.packed(Pmuludq, left, right), self.packed(Pmuludq, odd_left, odd_right)];
        let [even, odd] = products.map(|it| self.with_immediate(Pshufd, EVEN_FIRST, it, it));
        self.packed(Punpckldq, even, odd)
    }

    pub(super) fn blend(&mut self, mask: Value, if_set: Value, if_clear: Value) -> Value {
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
        let [equal, greater] =
            by_size(lane, [Some([Pcmpeqb, Pcmpgtb]), Some([Pcmpeqw, Pcmpgtw]), Some([Pcmpeqd, Pcmpgtd]), None])?;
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
        let ops = match (lane, condition.is_signed()) {
            (1, false) => [Pmaxub, Pminub],
            (2, true) => [Pmaxsw, Pminsw],
            (_, is_signed) => {
                let greater = if is_signed { Condition::SignedGreater } else { Condition::UnsignedGreater };
                let mask = self.compare(greater, lane, one, other)?;
                return Some(if is_less(condition) {
                    self.blend(mask, other, one)
                } else {
                    self.blend(mask, one, other)
                });
            }
        };
        Some(self.packed(ops[usize::from(is_less(condition))], one, other))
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
        let sources = match to {
            Type::F64 => registers.iter().flat_map(|&it| [it, self.shifted_down(it, 8)]).collect(),
            _ => registers.clone(),
        };
        let results = self.each(op, &sources, &sources);
        Some(if from == Type::F64 { self.joined(&results, Punpcklqdq) } else { results })
    }
}
