//! What the walk knows of values: their bounds, and the comparisons that dominating branches made.

use super::*;
use crate::analysis::facts::Outcomes;
use crate::analysis::journal::Journal;

/// How far a fact is followed back through the instructions that made its subject.
const DEEPEST_INFERENCE: u32 = 3;

#[derive(Default)]
pub(super) struct Knowledge {
    /// Keyed with the lower value first.
    relations: FxHashMap<(Value, Value), Outcomes>,
    undo: Journal<Undo>,
}

enum Undo {
    Bounds(Value, Bounds),
    Relation((Value, Value), Option<Outcomes>),
}

impl Simplifier<'_> {
    /// Forgets what held only in blocks that do not dominate this one, and learns what its edge tells.
    pub(super) fn open_scope(&mut self) {
        let Knowledge { relations, undo } = &mut self.knowledge;
        undo.enter(self.dominators, self.block, |change| match change {
            Undo::Bounds(value, old) => self.info[value].bounds = old,
            Undo::Relation(pair, Some(old)) => _ = relations.insert(pair, old),
            Undo::Relation(pair, None) => _ = relations.remove(&pair),
        });
        match self.entry_facts[self.block] {
            Some(Fact::Relation { left, right, outcomes }) => self.assume(left, outcomes, right),
            Some(Fact::Range { value, min, max }) => {
                self.narrow(value, self.bounds(value).within(self.ty(value), min, max), 0)
            }
            None => {}
        }
    }

    fn assume(&mut self, left: Value, outcomes: Outcomes, right: Value) {
        let outcomes = outcomes & self.relation(left, right);
        let (pair, ordered) =
            if left < right { ((left, right), outcomes) } else { ((right, left), outcomes.swapped()) };
        let old = self.knowledge.relations.insert(pair, ordered);
        self.knowledge.undo.push(Undo::Relation(pair, old));
        let ty = self.ty(left);
        if ty.is_integer() {
            let (of_left, of_right) = (self.bounds(left), self.bounds(right));
            self.narrow(left, of_left.given(ty, outcomes, of_right), 0);
            self.narrow(right, of_right.given(ty, outcomes.swapped(), of_left), 0);
        }
    }

    fn narrow(&mut self, value: Value, bounds: Bounds, depth: u32) {
        if self.function.is_constant(value) || self.bounds(value) == bounds {
            return;
        }
        self.knowledge.undo.push(Undo::Bounds(value, self.bounds(value)));
        self.info[value].bounds = bounds;
        let (operand, range) = match self.inst(value) {
            _ if depth == DEEPEST_INFERENCE => return,
            Inst::Unary { op: UnaryOp::SignExtend, operand } => (operand, Some((bounds.min, bounds.max))),
            Inst::Unary { op: UnaryOp::ZeroExtend, operand } if bounds.fits(self.ty(operand)) => {
                (operand, Some((bounds.min, bounds.max)))
            }
            _ => match self.with_constant(value, BinaryOp::Add) {
                Some((operand, addend)) => {
                    (operand, bounds.min.checked_sub(addend).zip(bounds.max.checked_sub(addend)))
                }
                None => return,
            },
        };
        let ty = self.ty(operand);
        if let Some((min, max)) = range.filter(|&(min, max)| ty.sign_extend(min) == min && ty.sign_extend(max) == max) {
            self.narrow(operand, self.bounds(operand).within(ty, min, max), depth + 1);
        }
    }

    fn relation(&self, left: Value, right: Value) -> Outcomes {
        let relations = &self.knowledge.relations;
        let known = if left < right {
            relations.get(&(left, right)).copied()
        } else {
            relations.get(&(right, left)).map(|it| it.swapped())
        };
        known.unwrap_or(Outcomes::OF_INTEGERS | Outcomes::UNORDERED)
    }

    /// The result of a comparison, if it is certain here.
    pub(super) fn decide(&self, condition: Condition, left: Value, right: Value) -> Option<bool> {
        let possible = match self.ty(left) {
            ty if ty.is_float() => Outcomes::OF_FLOATS,
            _ if left == right => Outcomes::EQUAL,
            ty => self.bounds(left).outcomes(ty, self.bounds(right)),
        };
        (possible & self.relation(left, right)).decide(condition)
    }

    pub(super) fn bounds_of(&self, inst: Inst, ty: Type) -> Bounds {
        match inst {
            _ if !ty.is_integer() => Bounds::any(Type::I64),
            Inst::Unary { op, operand } => Bounds::of_unary(op, self.ty(operand), ty, self.bounds(operand)),
            Inst::Binary { op: BinaryOp::PtrAdd, left, .. } if self.is_named_object(left) => Bounds::not_null(),
            Inst::Binary { op, overflow, left, right } => {
                Bounds::of_binary(op, overflow, ty, self.bounds(left), self.bounds(right))
            }
            Inst::Compare { .. } => Bounds::between(ty, 0, 1),
            Inst::Select { if_true, if_false, .. } => self.bounds(if_true).union(self.bounds(if_false)),
            _ => Bounds::any(ty),
        }
    }

    fn is_named_object(&self, value: Value) -> bool {
        matches!(self.inst(value), Inst::Slot(_) | Inst::Symbol { .. }) && self.bounds(value).lacks(0)
    }

    /// Records that an operation cannot overflow, which lets loops widen it.
    pub(super) fn note_absent_overflow(&mut self, value: Value) {
        if let Inst::Binary { op, overflow: Overflow::Wraps, left, right } = self.inst(value)
            && Bounds::cannot_overflow(op, self.ty(value), self.bounds(left), self.bounds(right))
        {
            self.function.nodes[value].inst = Inst::Binary { op, overflow: Overflow::Undefined, left, right };
        }
    }

    /// The bounds of a phi whose entries all come from `sources`, some of which the walk has not reached.
    pub(super) fn bounds_of_phi(&self, phi: Value, sources: impl Iterator<Item = Value>) -> Bounds {
        let ty = self.ty(phi);
        let (any, mut result) = (Bounds::any(ty), None::<Bounds>);
        let (mut rises, mut falls) = (false, false);
        for source in sources {
            let bounds = match (self.inst(source), self.with_constant(source, BinaryOp::Add)) {
                _ if self.info[source].is_visited => self.bounds(source),
                (Inst::Binary { overflow: Overflow::Undefined, .. }, Some((stepped, step))) if stepped == phi => {
                    (rises, falls) = (rises || step > 0, falls || step < 0);
                    continue;
                }
                (Inst::Unary { op: UnaryOp::ZeroExtend, operand }, _) => {
                    Bounds::of_unary(UnaryOp::ZeroExtend, self.ty(operand), ty, Bounds::any(self.ty(operand)))
                }
                _ => return any,
            };
            result = Some(result.map_or(bounds, |so_far| so_far.union(bounds)));
        }
        let start = result.unwrap_or(any);
        match (rises, falls) {
            (false, false) => start,
            _ => Bounds::between(ty, if falls { any.min } else { start.min }, if rises { any.max } else { start.max }),
        }
    }
}
