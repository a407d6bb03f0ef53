//! The rules for conversions and the other unary operations.

use UnaryOp::*;

use super::*;
use crate::analysis::bounds::all_bits;
use crate::analysis::fold;

impl Simplifier<'_> {
    pub(super) fn simplify_unary(&mut self, op: UnaryOp, ty: Type, operand: Value) -> Option<Value> {
        let (from, inst) = (self.ty(operand), self.inst(operand));
        match inst {
            Inst::Int(_) | Inst::Float { .. } if op == IsConstant => return Some(self.int(ty, 1)),
            Inst::Undefined if op == Bitcast || op == Truncate => return Some(self.constant(inst, ty)),
            Inst::Int(_) | Inst::Float { .. } => {
                return fold::unary(op, from, ty, inst).map(|it| self.constant(it, ty));
            }
            _ => {}
        }
        if let Inst::Unary { op: first, operand: inner } = inst
            && let Some(joined) = self.join_conversions(first, op, ty, inner, operand)
        {
            return Some(joined);
        }
        match op {
            SignExtend => self.sign_extension(ty, operand),
            ZeroExtend => self.widened_sum(ty, operand).filter(|_| self.aim == Aim::Canonical),
            Truncate => self.truncation(ty, operand),
            _ => None,
        }
    }

    /// An integer at another width.
    pub(super) fn resize(&mut self, extension: UnaryOp, ty: Type, value: Value) -> Value {
        match self.ty(value).bytes().cmp(&ty.bytes()) {
            std::cmp::Ordering::Less => self.unary(extension, ty, value),
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.unary(Truncate, ty, value),
        }
    }

    fn join_conversions(
        &mut self,
        first: UnaryOp,
        second: UnaryOp,
        ty: Type,
        inner: Value,
        middle: Value,
    ) -> Option<Value> {
        let (source, between, bounds) = (self.ty(inner), self.ty(middle), self.bounds(inner));
        Some(match (first, second) {
            (SignExtend, SignExtend) | (ZeroExtend, SignExtend | ZeroExtend) => self.unary(first, ty, inner),
            (SignExtend | ZeroExtend | Truncate, Truncate) => self.resize(first, ty, inner),
            (Truncate, SignExtend) if bounds.fits(between) => self.resize(SignExtend, ty, inner),
            (Truncate, ZeroExtend) if bounds.bits & !all_bits(between) == 0 => self.resize(ZeroExtend, ty, inner),
            (Bitcast, Bitcast) | (FloatNegate, FloatNegate) | (ByteSwap, ByteSwap) => inner,
            (ToVector, FirstLane) if source == ty => inner,
            (FloatNegate | FloatAbs, FloatAbs) => self.unary(FloatAbs, ty, inner),
            (FloatToFloat, FloatToFloat) if source.bytes() < between.bytes() => {
                if source == ty {
                    inner
                } else {
                    self.unary(FloatToFloat, ty, inner)
                }
            }
            (SignExtend, SignedToFloat) if source == Type::I32 => self.unary(SignedToFloat, ty, inner),
            _ => return None,
        })
    }

    fn sign_extension(&mut self, ty: Type, operand: Value) -> Option<Value> {
        // Loops widen sign extensions, so those of words stay until the end.
        if self.bounds(operand).min >= 0 && (self.aim == Aim::Machine || self.ty(operand) != Type::I32) {
            return Some(self.unary(ZeroExtend, ty, operand));
        }
        let (term, number) = self.with_constant(operand, BinaryOp::Add)?;
        if ty != Type::I64 || self.overflow(operand) == Overflow::Wraps || self.aim == Aim::Machine {
            return None;
        }
        let (term, number) = (self.unary(SignExtend, ty, term), self.int(ty, number));
        Some(self.arithmetic(BinaryOp::Add, Overflow::Undefined, term, number))
    }

    /// `zext(x + c)` is `zext(x) + c` when neither side is negative.
    fn widened_sum(&mut self, ty: Type, operand: Value) -> Option<Value> {
        let (term, number) = self.with_constant(operand, BinaryOp::Add)?;
        let is_exact = self.bounds(term).min >= 0 && (number > 0 || self.bounds(operand).min >= 0);
        if ty != Type::I64 || !is_exact || !self.has_one_use(operand) {
            return None;
        }
        let term = self.unary(ZeroExtend, ty, term);
        Some(self.binary_with(BinaryOp::Add, term, number))
    }

    fn truncation(&mut self, ty: Type, operand: Value) -> Option<Value> {
        use BinaryOp::*;
        if let Some(number) = self.bounds_of(Inst::Unary { op: Truncate, operand }, ty).constant() {
            return Some(self.int(ty, number));
        }
        if let Some(simpler) = self.demanded(operand, all_bits(ty), 0) {
            return Some(self.unary(Truncate, ty, simpler));
        }
        // C computes on promoted operands. Undoing that lets memory be updated in place.
        let Inst::Binary { op, left, right, .. } = self.inst(operand) else { return None };
        let is_narrow = |value| match self.inst(value) {
            Inst::Unary { op: SignExtend | ZeroExtend, operand } => self.ty(operand) == ty,
            _ => false,
        };
        if !self.has_one_use(operand) {
            return None;
        }
        if matches!(op, Add | Sub | Mul | And | Or | Xor) && (is_narrow(left) || is_narrow(right)) {
            let (left, right) = (self.unary(Truncate, ty, left), self.unary(Truncate, ty, right));
            return Some(self.binary(op, left, right));
        }
        self.narrow_rotation(ty, op, left, right).or_else(|| self.narrow_rotation(ty, op, right, left))
    }

    fn narrow_rotation(&mut self, ty: Type, op: BinaryOp, upper: Value, lower: Value) -> Option<Value> {
        let (value, up) = self.with_constant(upper, BinaryOp::ShiftLeft).filter(|_| op == BinaryOp::Or)?;
        let (same, down) = self.with_constant(lower, BinaryOp::UnsignedShiftRight)?;
        let narrow = self.operand(value, ZeroExtend).filter(|&narrow| value == same && self.ty(narrow) == ty)?;
        (up > 0 && down > 0 && up.checked_add(down) == Some(ty.bits().into()))
            .then(|| self.binary_with(BinaryOp::RotateLeft, narrow, up))
    }
}
