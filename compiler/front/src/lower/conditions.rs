//! Comparisons, and expressions that choose a path.
//!
//! A condition is lowered straight to branches ("jumping code"): `a && b` tests `a`, then `b`, and never
//! computes a 0 or 1 unless something uses it.

use lathe_ir::{self as ir, BinaryOp, Block, Condition, Incoming, Likelihood, Value};
use lathe_source::Span;

use super::aggregates::{Destination, Readers};
use super::{Lowering, Place, Rvalue};
use crate::tree::{Connective, ExpressionId, ExpressionKind, Intrinsic, Relation, UnaryOperator};
use crate::types::{Type, TypeKind};

/// Where a condition leads.
#[derive(Clone, Copy)]
pub(super) struct Fork {
    pub if_true: Block,
    pub if_false: Block,
    pub likelihood: Likelihood,
}

impl Fork {
    pub(super) fn new(if_true: Block, if_false: Block) -> Fork {
        Fork { if_true, if_false, likelihood: Likelihood::Unknown }
    }

    pub(super) fn negated(self) -> Fork {
        Fork { if_true: self.if_false, if_false: self.if_true, likelihood: self.likelihood.negated() }
    }
}

impl Lowering<'_, '_> {
    pub(super) fn branch(&mut self, condition: ExpressionId, fork: Fork) {
        self.descend(|this| this.branch_on(condition, fork), |_| ());
    }

    fn branch_on(&mut self, id: ExpressionId, fork: Fork) {
        let node = &self.tree[id];
        match node.kind {
            ExpressionKind::Logical { connective, left, right } => {
                let next = self.builder.new_block();
                // That `a && b` is likely says so of `a`; that it is unlikely says nothing of `a`.
                let (first, telling) = match connective {
                    Connective::And => (Fork { if_true: next, ..fork }, Likelihood::Likely),
                    Connective::Or => (Fork { if_false: next, ..fork }, Likelihood::Unlikely),
                };
                let likelihood = if fork.likelihood == telling { telling } else { Likelihood::Unknown };
                self.branch(left, Fork { likelihood, ..first });
                self.builder.start_block(next);
                self.branch(right, fork);
            }
            ExpressionKind::Unary { operator: UnaryOperator::Not, operand } => self.branch(operand, fork.negated()),
            ExpressionKind::Compare { relation: relation @ (Relation::Equal | Relation::NotEqual), left, right }
                if matches!(self.tree[right].kind, ExpressionKind::Integer(0)) =>
            {
                self.branch(left, if relation == Relation::Equal { fork.negated() } else { fork });
            }
            ExpressionKind::Convert(operand) if self.keeps_truth(self.type_of(operand), node.ty) => {
                self.branch(operand, fork);
            }
            ExpressionKind::Intrinsic { intrinsic: Intrinsic::Expect(likelihood), arguments } => {
                self.branch(self.tree.arguments[arguments][0], Fork { likelihood, ..fork });
            }
            ExpressionKind::Conditional { condition, if_true, if_false } => {
                self.choose(condition, [if_true, if_false], |this, arm| this.branch(arm, fork));
                // Both arms have left, so nothing comes to where they would join.
                self.builder.terminate(ir::Terminator::Unreachable);
            }
            ExpressionKind::Comma { left, right } => {
                self.effect(left);
                self.branch(right, fork);
            }
            _ => {
                let direct = self.scalar_type(node.ty).is_integer() && self.types.size(node.ty) <= 8;
                let value = if direct { self.scalar(id) } else { self.compare_with_zero(id, Condition::NotEqual) };
                self.builder.branch(value, fork.if_true, fork.if_false, fork.likelihood);
            }
        }
    }

    /// Whether a conversion gives zero only for zero.
    fn keeps_truth(&self, from: Type, to: Type) -> bool {
        let both_integers = self.scalar_type(from).is_integer() && self.scalar_type(to).is_integer();
        let narrows = self.types.width(to) < self.types.width(from);
        to == Type::BOOL || (both_integers && !narrows)
    }

    /// The 0 or 1 of a condition that branches.
    pub(super) fn truth_value(&mut self, condition: ExpressionId) -> Value {
        let [if_true, if_false, join] = [(); 3].map(|()| self.builder.new_block());
        self.branch(condition, Fork::new(if_true, if_false));
        let incoming = [(if_true, 1), (if_false, 0)].map(|(block, truth)| {
            self.builder.start_block(block);
            self.builder.jump(join);
            Incoming { block, value: self.builder.int(ir::Type::I32, truth) }
        });
        self.builder.start_block(join);
        self.builder.phi(ir::Type::I32, &incoming)
    }

    /// Lowers each arm of `?:` on its own path, and goes on where the paths join.
    pub(super) fn choose(
        &mut self,
        condition: ExpressionId,
        arms: [ExpressionId; 2],
        mut lower: impl FnMut(&mut Self, ExpressionId),
    ) {
        let [if_true, if_false, join] = [(); 3].map(|()| self.builder.new_block());
        self.branch(condition, Fork::new(if_true, if_false));
        for (block, arm) in [if_true, if_false].into_iter().zip(arms) {
            self.builder.start_block(block);
            lower(self, arm);
            self.builder.jump(join);
        }
        self.builder.start_block(join);
    }

    pub(super) fn conditional(&mut self, condition: ExpressionId, arms: [ExpressionId; 2], ty: Type) -> Rvalue {
        let temporary = self.is_compound(ty).then(|| Place::raw(self.temporary(ty), ty));
        let mut incoming = smallvec::SmallVec::<[Incoming; 2]>::new();
        self.choose(condition, arms, |this, arm| match temporary {
            Some(place) if this.is_plain_record(ty) => this.build(arm, Destination { place, readers: Readers::Nobody }),
            _ => match (this.value(arm), temporary) {
                (value, Some(place)) => this.assign(place, value),
                (Rvalue::Scalar(value), _) => incoming.push(Incoming { block: this.builder.current_block(), value }),
                _ => {}
            },
        });
        match temporary {
            Some(place) => self.load(place),
            None if incoming.is_empty() => Rvalue::Void,
            None => Rvalue::Scalar(self.builder.phi(self.scalar_type(ty), &incoming)),
        }
    }

    /// `condition` is `Equal` or `NotEqual`.
    pub(super) fn compare_with_zero(&mut self, operand: ExpressionId, condition: Condition) -> Value {
        match self.value(operand) {
            Rvalue::Complex { real, imaginary } => {
                let real = self.test_against_zero(real, condition);
                let imaginary = self.test_against_zero(imaginary, condition);
                self.builder.binary(
                    if condition == Condition::Equal { BinaryOp::And } else { BinaryOp::Or },
                    real,
                    imaginary,
                )
            }
            value => {
                let value = self.scalar_of(value);
                self.test_against_zero(value, condition)
            }
        }
    }

    pub(super) fn test_against_zero(&mut self, value: Value, condition: Condition) -> Value {
        let zero = self.zero(self.builder.ty(value));
        let relation = if condition == Condition::Equal { Relation::Equal } else { Relation::NotEqual };
        self.compare(relation, false, value, zero)
    }

    pub(super) fn comparison(
        &mut self,
        relation: Relation,
        left: ExpressionId,
        right: ExpressionId,
        span: Span,
    ) -> Value {
        let ty = self.type_of(left);
        if let TypeKind::Complex(_) = self.types.kind(ty) {
            return self.compare_complex(relation, left, right);
        }
        let (left, right) = (self.scalar(left), self.scalar(right));
        self.builder.span = span;
        self.compare(relation, self.types.is_signed(ty), left, right)
    }

    #[inline]
    pub(super) fn compare(&mut self, relation: Relation, signed: bool, left: Value, right: Value) -> Value {
        use Condition::*;
        let [if_signed, if_unsigned, if_float] = match relation {
            Relation::Equal => [Equal, Equal, FloatEqual],
            Relation::NotEqual => [NotEqual, NotEqual, FloatNotEqual],
            Relation::Less => [SignedLess, UnsignedLess, FloatLess],
            Relation::LessEqual => [SignedLessEqual, UnsignedLessEqual, FloatLessEqual],
            Relation::Greater => [SignedGreater, UnsignedGreater, FloatGreater],
            Relation::GreaterEqual => [SignedGreaterEqual, UnsignedGreaterEqual, FloatGreaterEqual],
            Relation::Unordered => [Unordered; 3],
        };
        let condition = match self.builder.ty(left) {
            ir::Type::V128 => return self.quad_comparison(relation, left, right),
            ty if ty.is_float() => if_float,
            _ if signed => if_signed,
            _ => if_unsigned,
        };
        self.builder.compare(condition, left, right)
    }
}
