//! Initialisers, and values of structures and unions that are built where they are wanted.
//!
//! A call or a compound literal would by itself fill a temporary, to be copied from. Given its destination, it
//! fills that instead, unless the program could see the destination half written.

use lathe_ir::Value;
use smallvec::SmallVec;

use super::{Lowering, Place, Rvalue};
use crate::index::List;
use crate::tree::{ExpressionId, ExpressionKind, Initialization, InitializationAction, LocalId};
use crate::types::{Qualifiers, Type};

/// A literal with more values than this goes through a temporary, rather than hold them all in registers.
const MOST_HELD_VALUES: usize = 8;

/// Who can read a destination while its value is being computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Readers {
    Nobody,
    /// The expression can, by name, but the functions that it calls cannot.
    ThisFunction,
    Anybody,
}

#[derive(Clone, Copy)]
pub(super) struct Destination {
    pub place: Place,
    pub readers: Readers,
}

impl Lowering<'_, '_> {
    /// Whether an object of this type may be written in pieces, in any order.
    #[inline]
    pub(super) fn is_plain_record(&self, ty: Type) -> bool {
        self.types.as_record(ty).is_some() && !ty.is_atomic() && !self.is_volatile_aggregate(ty)
    }

    /// Evaluates `id` into a place that [`Self::is_plain_record`] allows.
    pub(super) fn build(&mut self, id: ExpressionId, destination: Destination) {
        self.descend(|this| this.build_here(id, destination), |_| ());
    }

    fn build_here(&mut self, id: ExpressionId, destination: Destination) {
        let (node, Destination { place, readers }) = (&self.tree[id], destination);
        match node.kind {
            ExpressionKind::Call { callee, arguments } => {
                self.call(callee, &self.tree.arguments[arguments], Some(destination), node.span);
            }
            ExpressionKind::CompoundLiteral { initializer, .. } if readers == Readers::Nobody => {
                self.run_steps(place, initializer, None);
            }
            ExpressionKind::CompoundLiteral { initializer, .. } if self.is_short_and_scalar(initializer) => {
                let steps = &self.tree.initializations[initializer];
                let values: SmallVec<[Rvalue; MOST_HELD_VALUES]> =
                    steps.iter().map(|step| self.operand(step)).collect();
                steps.iter().zip(values).for_each(|(step, value)| self.run_step(place, step, value));
            }
            ExpressionKind::Convert(operand) => self.build(operand, destination),
            ExpressionKind::Comma { left, right } => {
                self.effect(left);
                self.build(right, destination);
            }
            ExpressionKind::Conditional { condition, if_true, if_false } => {
                self.choose(condition, [if_true, if_false], |this, arm| this.build(arm, destination));
            }
            _ => {
                let value = self.value(id);
                self.assign(place, value);
            }
        }
    }

    fn is_short_and_scalar(&self, initializer: List<Initialization>) -> bool {
        let is_scalar = |step: &Initialization| match step.action {
            InitializationAction::Store { ty, .. } => self.types.is_scalar(ty),
            _ => true,
        };
        initializer.count() <= MOST_HELD_VALUES && self.tree.initializations[initializer].iter().all(is_scalar)
    }

    /// `target = value`, for a plain record.
    pub(super) fn assign_record(&mut self, target: ExpressionId, value: ExpressionId) -> Value {
        let place = self.place(target);
        let variable = self.tree.variable_of(target).map(|id| &self.tree.locals[id]);
        // After a `longjmp` out of the call, the variable must still hold its old value.
        let is_hidden = variable.is_some_and(|whole| whole.first_address.is_none() && self.is_aligned(place, whole.ty))
            && !self.builder.function.attributes.calls_setjmp;
        let readers = if is_hidden { Readers::ThisFunction } else { Readers::Anybody };
        self.build(value, Destination { place, readers });
        self.address_of(place)
    }

    /// A member of a packed structure may lack the alignment that a callee counts on, so it is never lent to one.
    fn is_aligned(&self, member: Place, whole: Type) -> bool {
        let align = self.types.align(self.types.plain(member.ty));
        self.types.align(whole) >= align && member.offset.unsigned_abs().is_multiple_of(align)
    }

    pub(super) fn initialize(&mut self, local: LocalId, initializer: List<Initialization>) {
        let variable = &self.tree.locals[local];
        let whole = Place::new(self.local_address(local), variable.ty);
        if self.types.is_vector(whole.ty)
            && let Some(value) = self.vector_literal(whole.ty, initializer)
        {
            return self.assign(whole, Rvalue::Scalar(value));
        }
        self.run_steps(whole, initializer, variable.first_address);
    }

    /// `first_address` is the first expression that takes the address of the object.
    fn run_steps(&mut self, whole: Place, initializer: List<Initialization>, first_address: Option<ExpressionId>) {
        for step in &self.tree.initializations[initializer] {
            if let InitializationAction::Store { value, ty, .. } = step.action
                && self.is_plain_record(ty)
                && !whole.ty.is_volatile()
            {
                let is_known = first_address.is_some_and(|first| first < value);
                let place = Place { ty, ..self.advanced(whole, step.offset as i64) };
                let readers =
                    if is_known || !self.is_aligned(place, whole.ty) { Readers::Anybody } else { Readers::Nobody };
                self.build(value, Destination { place, readers });
            } else {
                let value = self.operand(step);
                self.run_step(whole, step, value);
            }
        }
    }

    #[inline]
    fn operand(&mut self, step: &Initialization) -> Rvalue {
        if let InitializationAction::Store { value, .. } = step.action { self.value(value) } else { Rvalue::Void }
    }

    #[inline]
    fn run_step(&mut self, whole: Place, step: &Initialization, value: Rvalue) {
        let place = self.advanced(whole, step.offset as i64);
        match step.action {
            InitializationAction::Store { ty, bits, .. } => {
                // Nothing else can see the object yet, so an atomic one needs no care.
                let volatile = ty.is_volatile() || whole.ty.is_volatile();
                let ty = ty.unqualified().with(if volatile { Qualifiers::VOLATILE } else { Qualifiers::NONE });
                self.assign(Place { ty, bits, punned: self.types.is_aggregate(whole.ty), ..place }, value);
            }
            InitializationAction::Zero { size: 0 } => {}
            InitializationAction::Zero { size } => {
                let to = self.address_of(place);
                self.fill(to, 0, size);
            }
            InitializationAction::CopyConstant { source, size } => {
                let (to, from) = (self.address_of(place), self.global_address(source));
                self.copy(to, from, size, false);
            }
            InitializationAction::Repeat { from, size } => {
                let from = self.advanced(whole, from as i64);
                let (to, from) = (self.address_of(place), self.address_of(from));
                self.copy(to, from, size, false);
            }
        }
    }
}
