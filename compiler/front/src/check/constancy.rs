//! What the compiler can tell of an expression without running it: `__builtin_constant_p` and
//! `__builtin_object_size`.

use lathe_ir::UnaryOp;
use lathe_source::Span;

use crate::globals::State;
use crate::parse::{Evaluation, Parsed, Parser};
use crate::tree::{ExpressionId, ExpressionKind, Intrinsic, Operator};
use crate::types::Type;

/// The searches here give up after this many nodes.
const LONGEST_SEARCH: u32 = 256;

/// The bytes from an address to the end of the whole object, and to that of the member it lies in.
#[derive(Clone, Copy)]
struct Room {
    in_object: Option<i128>,
    in_member: Option<i128>,
}

impl Room {
    const UNKNOWN: Room = Room { in_object: None, in_member: None };

    fn moved(self, bytes: i128) -> Room {
        Room { in_object: self.in_object.map(|room| room - bytes), in_member: self.in_member.map(|room| room - bytes) }
    }
}

impl Parser<'_> {
    /// When optimising, the answer for a variable is left to the optimiser, which knows more after inlining.
    pub(super) fn constant_p(&mut self, id: ExpressionId, span: Span) -> ExpressionId {
        let (ty, mut budget) = (self.type_of(id), LONGEST_SEARCH);
        let is_small =
            self.types.is_arithmetic(ty) && self.types.complex_part(ty).is_none() && self.types.size(ty) <= 8;
        let may_wait = self.options.optimize && self.evaluation == Evaluation::AtRunTime;
        if may_wait && is_small && !self.is_number(id) && self.is_harmless(id, &mut budget) {
            return self.intrinsic(Intrinsic::Instruction(UnaryOp::IsConstant), &[id], Type::INT, span);
        }
        let character = if let ExpressionKind::Dereference(pointer) = self.tree[id].kind { pointer } else { id };
        self.truth(self.is_number(id) || self.string_constant(character).is_some(), span)
    }

    /// Whether evaluating an expression neither has an effect nor can trap.
    fn is_harmless(&self, id: ExpressionId, budget: &mut u32) -> bool {
        use ExpressionKind::*;
        let Some(left) = budget.checked_sub(1).filter(|_| !self.tree[id].ty.is_volatile()) else { return false };
        *budget = left;
        let mut all = |operands: &[ExpressionId]| operands.iter().all(|&id| self.is_harmless(id, budget));
        match self.tree[id].kind {
            Local(_) => !self.tree[id].ty.is_atomic(),
            Global(global) => self.tree[id].ty.is_const() && !self.globals[global].is_weak(),
            Member { record: operand, .. } | Convert(operand) | Unary { operand, .. } => all(&[operand]),
            Arithmetic { operator: Operator::Divide | Operator::Remainder, left, right } => {
                self.folded_integer(right).is_some_and(|divisor| divisor > 0) && all(&[left])
            }
            Arithmetic { left, right, .. } | Compare { left, right, .. } | Logical { left, right, .. } => {
                all(&[left, right])
            }
            Conditional { condition, if_true, if_false } => all(&[condition, if_true, if_false]),
            _ => self.is_number(id),
        }
    }

    /// Where a constant is needed, no answer can wait: the constant that an expression is once each open
    /// `__builtin_constant_p` in it says no, or else the expression as it is.
    #[inline]
    pub(crate) fn settled(&mut self, id: ExpressionId) -> ExpressionId {
        if self.is_number(id) || !self.options.optimize { id } else { self.settle(id, LONGEST_SEARCH).unwrap_or(id) }
    }

    fn settle(&mut self, id: ExpressionId, depth: u32) -> Option<ExpressionId> {
        use ExpressionKind::*;
        let (depth, crate::tree::Expression { kind, ty, span }) = (depth.checked_sub(1)?, self.tree[id]);
        let result = match kind {
            Intrinsic { intrinsic: self::Intrinsic::Instruction(UnaryOp::IsConstant), .. } => self.truth(false, span),
            Convert(operand) => self.settle(operand, depth).map(|operand| self.convert(operand, ty))?,
            Unary { operator, operand } => {
                self.settle(operand, depth).and_then(|id| self.fold_unary(operator, id, span))?
            }
            Arithmetic { operator, left, right } => {
                let (left, right) = (self.settle(left, depth)?, self.settle(right, depth)?);
                self.arithmetic(operator, left, right, ty, span)
            }
            Compare { relation, left, right } => {
                let (left, right) = (self.settle(left, depth)?, self.settle(right, depth)?);
                self.compare(relation, left, right, span)
            }
            Logical { connective, left, right } => {
                let (left, right) = (self.settle(left, depth)?, self.settle(right, depth).unwrap_or(right));
                self.logical(connective, left, right, span).ok()?
            }
            Conditional { condition, if_true, if_false } => {
                let condition = self.settle(condition, depth)?;
                self.settle(if self.folded_truth(condition)? { if_true } else { if_false }, depth)?
            }
            _ => id,
        };
        self.is_number(result).then_some(result)
    }

    /// Bit 0 of `kind` asks about the member and not the whole object. Bit 1 asks for a lower limit, not an upper.
    pub(super) fn object_size(
        &mut self,
        pointer: ExpressionId,
        kind: ExpressionId,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let kind = self.integer_constant(kind, "the kind of size")?;
        if !(0..4).contains(&kind) {
            return self.error(span, "the kind of size must be from 0 to 3");
        }
        let room = self.room_at(pointer, LONGEST_SEARCH).unwrap_or(Room::UNKNOWN);
        let known = if kind & 1 == 0 { room.in_object } else { room.in_member };
        let unknown = if kind & 2 == 0 { -1 } else { 0 };
        Ok(self.integer(known.map_or(unknown, |room| room.max(0)), Type::SIZE, span))
    }

    fn room_at(&self, pointer: ExpressionId, depth: u32) -> Option<Room> {
        let (depth, pointee) = (depth.checked_sub(1)?, self.types.pointee(self.tree[pointer].ty)?);
        match self.tree[pointer].kind {
            ExpressionKind::Convert(operand) => self.room_at(operand, depth),
            ExpressionKind::Address(object) => self.room_in(object, depth),
            ExpressionKind::Advance { pointer, index } => {
                let bytes = self.folded_integer(index)? * i128::from(self.constant_stride(pointee)?);
                // Going backwards may leave the member.
                let room = self.room_at(pointer, depth)?.moved(bytes);
                Some(if bytes < 0 { Room { in_member: None, ..room } } else { room })
            }
            _ => None,
        }
    }

    fn room_in(&self, object: ExpressionId, depth: u32) -> Option<Room> {
        let (depth, ty) = (depth.checked_sub(1)?, self.tree[object].ty);
        let size = Some(i128::from(self.types.size(ty))).filter(|&size| size > 0);
        let whole = Room { in_object: size, in_member: size };
        match self.tree[object].kind {
            ExpressionKind::Local(_) => Some(whole),
            // A structure's flexible array member may have been given elements.
            ExpressionKind::Global(global) => {
                let may_be_longer =
                    self.globals[global].state != State::Tentative && self.types.has_flexible_member(ty);
                (!may_be_longer).then_some(whole)
            }
            ExpressionKind::Dereference(pointer) => self.room_at(pointer, depth),
            ExpressionKind::Member { record, member } => {
                let in_object =
                    self.room_in(record, depth)?.moved(i128::from(self.types.member(member).offset)).in_object;
                Some(Room { in_object, in_member: size.min(in_object).or(in_object) })
            }
            _ => None,
        }
    }
}
