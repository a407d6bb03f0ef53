//! The `__atomic_` and `__sync_` built-ins.
//!
//! On x86-64 the ordering argument matters only to stores and fences: every other operation costs the same
//! whatever is asked, and is sequentially consistent.

use lathe_source::Span;

use super::Destination;
use crate::builtins::{AtomicOperation, Operands};
use crate::parse::{Parsed, Parser};
use crate::tree::{AtomicIntrinsic, ExpressionId, Intrinsic, Operator, Relation, UnaryOperator, Yields};
use crate::types::{Qualifiers, Type};

const SEQUENTIALLY_CONSISTENT: i128 = 5;

/// The `__sync_` forms take no ordering, and any number of further arguments.
pub(super) fn arity(operation: AtomicOperation) -> std::ops::RangeInclusive<usize> {
    use AtomicOperation::*;
    match operation {
        ThreadFence => 0..=1,
        SignalFence => 1..=1,
        ReleaseLock => 1..=usize::MAX,
        Load(Operands::Values) | TestAndSet | Clear | IsLockFree => 2..=2,
        Exchange(Operands::Values) | Update(..) => 2..=usize::MAX,
        Load(Operands::Pointers) | Store(_) => 3..=3,
        SwapForValue | SwapForSuccess => 3..=usize::MAX,
        Exchange(Operands::Pointers) => 4..=4,
        CompareExchange(_) => 6..=6,
    }
}

impl Parser<'_> {
    pub(super) fn atomic_builtin(
        &mut self,
        operation: AtomicOperation,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        let ordering = arguments.last().and_then(|&last| self.folded_integer(last));
        let is_weaker = ordering.is_some_and(|ordering| ordering < SEQUENTIALLY_CONSISTENT);
        let (result, operands) = match operation {
            AtomicOperation::ThreadFence | AtomicOperation::SignalFence => {
                let processor = operation == AtomicOperation::ThreadFence && !is_weaker;
                (self.intrinsic(Intrinsic::Fence { processor }, &[], Type::VOID, span), 0)
            }
            AtomicOperation::IsLockFree => {
                return self.is_lock_free(arguments[0], span);
            }
            AtomicOperation::TestAndSet | AtomicOperation::Clear => {
                let pointer = self.types.pointer_to(Type::UNSIGNED_CHAR);
                let flag = self.cast(arguments[0], pointer, span)?;
                let value =
                    self.integer(i128::from(operation == AtomicOperation::TestAndSet), Type::UNSIGNED_CHAR, span);
                match operation {
                    AtomicOperation::Clear => (self.atomic_store(flag, value, is_weaker, span)?, 1),
                    _ => {
                        let old = self.intrinsic(
                            Intrinsic::Atomic(AtomicIntrinsic::Exchange),
                            &[flag, value],
                            Type::UNSIGNED_CHAR,
                            span,
                        );
                        (self.convert(old, Type::BOOL), 1)
                    }
                }
            }
            _ => self.atomic_access(operation, arguments, is_weaker, span)?,
        };
        if let Some(&ordering) = arguments[operands..].first()
            && !self.types.is_arithmetic(self.tree[ordering].ty)
            && arity(operation).end() != &usize::MAX
        {
            return self.error(self.tree[ordering].span, "a memory ordering must be an integer");
        }
        Ok(self.after_all(&arguments[operands..], result))
    }

    /// The sizes that one instruction handles are the powers of two up to eight.
    fn is_lock_free(&mut self, size: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let (size, mut setup) = (self.assignable(size, Type::SIZE, Destination::Argument(0))?, None);
        let size = self.reusable(size, &mut setup);
        let mut result = self.truth(false, span);
        for candidate in [1, 2, 4, 8] {
            let candidate = self.integer(candidate, Type::SIZE, span);
            let matches = self.compare(Relation::Equal, size, candidate, span);
            result = self.binary(Operator::Or, result, matches, span)?;
        }
        let result = self.convert(result, Type::BOOL);
        Ok(self.after(setup, result))
    }

    /// An operation on the object that the first argument points to, and the number of arguments that it used.
    fn atomic_access(
        &mut self,
        operation: AtomicOperation,
        arguments: &[ExpressionId],
        is_weaker: bool,
        span: Span,
    ) -> Parsed<(ExpressionId, usize)> {
        let object = arguments[0];
        let pointee = self.types.pointee(self.tree[object].ty).map(|ty| self.types.plain(ty));
        let Some(ty) = pointee.filter(|&ty| self.types.size(ty) > 0) else {
            return self.error(
                span,
                format!("an atomic operation needs a pointer to an object, not '{}'", self.spell(self.type_of(object))),
            );
        };
        Ok(match operation {
            AtomicOperation::Load(operands) => {
                let value = self.intrinsic(Intrinsic::Atomic(AtomicIntrinsic::Load), &[object], ty, span);
                if operands == Operands::Values {
                    (value, 1)
                } else {
                    (self.store_through(arguments[1], value, span)?, 2)
                }
            }
            AtomicOperation::Store(operands) => {
                let value = self.atomic_operand(arguments[1], operands, ty)?;
                (self.atomic_store(object, value, is_weaker, span)?, 2)
            }
            AtomicOperation::Exchange(operands) => {
                let value = self.atomic_operand(arguments[1], operands, ty)?;
                let old = self.intrinsic(Intrinsic::Atomic(AtomicIntrinsic::Exchange), &[object, value], ty, span);
                if operands == Operands::Values { (old, 2) } else { (self.store_through(arguments[2], old, span)?, 3) }
            }
            AtomicOperation::CompareExchange(operands) => {
                let (expected, desired) =
                    (self.pointer_to_same(arguments[1], ty)?, self.atomic_operand(arguments[2], operands, ty)?);
                (
                    self.intrinsic(
                        Intrinsic::Atomic(AtomicIntrinsic::CompareExchange),
                        &[object, expected, desired],
                        Type::BOOL,
                        span,
                    ),
                    3,
                )
            }
            AtomicOperation::SwapForValue | AtomicOperation::SwapForSuccess => {
                let (local, old) = (self.temporary(ty, span), self.atomic_operand(arguments[1], Operands::Values, ty)?);
                let (setup, found) = (self.store_in(local, old), self.local(local, span));
                let (expected, desired) =
                    (self.address(found, ty, span), self.atomic_operand(arguments[2], Operands::Values, ty)?);
                let swap = self.intrinsic(
                    Intrinsic::Atomic(AtomicIntrinsic::CompareExchange),
                    &[object, expected, desired],
                    Type::BOOL,
                    span,
                );
                let swap = self.after(Some(setup), swap);
                (if operation == AtomicOperation::SwapForValue { self.after(Some(swap), found) } else { swap }, 3)
            }
            AtomicOperation::Update(operator, yields) => {
                (self.atomic_update(object, operator, arguments[1], yields, span)?, 2)
            }
            _ => {
                let zero = self.truth(false, span);
                let zero = self.atomic_operand(zero, Operands::Values, ty)?;
                (self.atomic_store(object, zero, true, span)?, 1)
            }
        })
    }

    fn atomic_operand(&mut self, id: ExpressionId, operands: Operands, ty: Type) -> Parsed<ExpressionId> {
        let span = self.tree[id].span;
        match operands {
            Operands::Values if self.types.is_scalar(ty) => self.cast(id, ty, span),
            Operands::Values => self.assignable(id, ty, Destination::Argument(1)),
            Operands::Pointers => self.pointer_to_same(id, ty).and_then(|pointer| self.dereference(pointer, span)),
        }
    }

    /// An argument that must point to something of the atomic object's size, as a pointer to its type.
    fn pointer_to_same(&mut self, id: ExpressionId, ty: Type) -> Parsed<ExpressionId> {
        let agrees = |pointee| self.types.is_void(pointee) || self.types.size(pointee) == self.types.size(ty);
        if !self.types.pointee(self.tree[id].ty).is_some_and(agrees) {
            return self.error(self.tree[id].span, format!("this argument must point to '{}'", self.spell(ty)));
        }
        let pointer = self.types.pointer_to(ty);
        Ok(self.convert(id, pointer))
    }

    fn store_through(&mut self, pointer: ExpressionId, value: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let target = self.atomic_operand(pointer, Operands::Pointers, self.type_of(value))?;
        self.assignment(target, value, span).and_then(|store| self.cast(store, Type::VOID, span))
    }

    fn atomic_store(
        &mut self,
        object: ExpressionId,
        value: ExpressionId,
        is_weaker: bool,
        span: Span,
    ) -> Parsed<ExpressionId> {
        if is_weaker {
            return Ok(self.intrinsic(Intrinsic::Atomic(AtomicIntrinsic::Release), &[object, value], Type::VOID, span));
        }
        let old =
            self.intrinsic(Intrinsic::Atomic(AtomicIntrinsic::Exchange), &[object, value], self.type_of(value), span);
        self.cast(old, Type::VOID, span)
    }

    /// The arithmetic wraps, and on a pointer counts bytes. Without an operator it is `~(old & operand)`.
    pub(super) fn atomic_update(
        &mut self,
        object: ExpressionId,
        operator: Option<Operator>,
        operand: ExpressionId,
        yields: Yields,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let ty = self.types.pointee(self.tree[object].ty).map_or(Type::VOID, |ty| self.types.plain(ty));
        if !self.types.is_integer(ty) && !self.types.is_pointer(ty) {
            return self
                .error(span, format!("this atomic operation needs an integer or a pointer, not '{}'", self.spell(ty)));
        }
        let unsigned = match self.types.is_bit_precise(ty) {
            true => ty,
            false => Type::integer(self.integer_kind(ty).unsigned()),
        };
        let (mut operand, mut setup) = (self.cast(operand, unsigned, span)?, None);
        let result = if matches!(operator, Some(Operator::Add | Operator::Subtract)) && self.adds_atomically(unsigned) {
            if operator == Some(Operator::Subtract) {
                operand =
                    self.unary(UnaryOperator::Negate, operand, span).map(|negated| self.convert(negated, unsigned))?;
            }
            let operand = if yields == Yields::New { self.reusable(operand, &mut setup) } else { operand };
            let old = self.intrinsic(Intrinsic::Atomic(AtomicIntrinsic::Add), &[object, operand], unsigned, span);
            if yields == Yields::New { self.binary(Operator::Add, old, operand, span)? } else { old }
        } else {
            let pointer = self.types.pointer_to(unsigned.with(Qualifiers::ATOMIC));
            let object = self.convert(object, pointer);
            let target = self.dereference(object, span)?;
            self.update_with(target, operand, yields, span, |this, old, operand| {
                let value = this.binary(operator.unwrap_or(Operator::And), old, operand, span)?;
                if operator.is_some() { Ok(value) } else { this.unary(UnaryOperator::Complement, value, span) }
            })?
        };
        let result = self.convert(result, ty);
        Ok(self.after(setup, result))
    }
}
