//! Operations on constants, done as their nodes would be built.
//!
//! Folding as it goes makes an integer constant expression simply one that ends up as a constant node. An
//! operation that would trap, or raise a floating exception that the program might test, is left for run time,
//! unless it initialises a static object.

use std::cmp::Ordering;

use lathe_source::Span;

use crate::parse::{Evaluation, Parsed, Parser};
use crate::real::{Landmark, Real};
use crate::tree::{ExpressionId, ExpressionKind, Operator, Relation, UnaryOperator};
use crate::types::{IntegerKind, Type, TypeKind};

impl Parser<'_> {
    /// The value of an integer or pointer constant.
    #[inline]
    pub(crate) fn folded_integer(&self, id: ExpressionId) -> Option<i128> {
        match self.tree[id].kind {
            ExpressionKind::Integer(bits @ 0..) => Some(i128::from(bits)),
            ExpressionKind::Integer(bits) => Some(self.integer_kind(self.tree[id].ty).wrap(i128::from(bits))),
            ExpressionKind::WideInteger(bits) => Some(self.tree.bits[bits] as i128),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn folded_real(&self, id: ExpressionId) -> Option<Real> {
        let ExpressionKind::Real(bits) = self.tree[id].kind else { return None };
        Some(Real { format: self.types.as_real(self.tree[id].ty)?.format(), bits: self.tree.bits[bits] })
    }

    /// The real and imaginary parts of a complex constant.
    pub(super) fn folded_complex(&self, id: ExpressionId) -> Option<[ExpressionId; 2]> {
        let ExpressionKind::MakeComplex { real, imaginary } = self.tree[id].kind else { return None };
        (self.is_number(real) && self.is_number(imaginary)).then_some([real, imaginary])
    }

    #[inline]
    pub(crate) fn is_number(&self, id: ExpressionId) -> bool {
        matches!(
            self.tree[id].kind,
            ExpressionKind::Integer(_) | ExpressionKind::WideInteger(_) | ExpressionKind::Real(_)
        )
    }

    /// Whether a constant is other than zero.
    #[inline]
    pub(crate) fn folded_truth(&self, id: ExpressionId) -> Option<bool> {
        match self.tree[id].kind {
            ExpressionKind::Integer(value) => Some(value != 0),
            ExpressionKind::WideInteger(_) => Some(true),
            ExpressionKind::Real(_) => self.folded_real(id).map(|real| !real.is_zero()),
            _ if self.evaluation == Evaluation::AtRunTime => None,
            _ => self.truth_of_static_value(id),
        }
    }

    fn truth_of_static_value(&self, id: ExpressionId) -> Option<bool> {
        if let Some([real, imaginary]) = self.folded_complex(id) {
            return Some(self.folded_truth(real)? || self.folded_truth(imaginary)?);
        }
        let address = self.static_address(id).filter(|address| address.minus.is_none())?;
        address.base.filter(|&base| !self.globals[base].is_weak()).map(|_| true)
    }

    /// `what` names the constant's purpose, for the error if it is not one.
    pub(crate) fn integer_constant(&mut self, id: ExpressionId, what: &str) -> Parsed<i128> {
        let id = self.value(id).map(|id| self.settled(id))?;
        match self.folded_integer(id).filter(|_| self.types.is_integer(self.tree[id].ty)) {
            Some(value) => Ok(value),
            None => self.error(self.tree[id].span, format!("{what} must be an integer constant")),
        }
    }

    #[inline]
    pub(super) fn fold_conversion(&mut self, id: ExpressionId, to: Type) -> Option<ExpressionId> {
        let is_constant = self.is_number(id) || matches!(self.tree[id].kind, ExpressionKind::MakeComplex { .. });
        if is_constant || to == Type::BOOL { self.convert_constant(id, to) } else { None }
    }

    fn convert_constant(&mut self, id: ExpressionId, to: Type) -> Option<ExpressionId> {
        let (from, span) = (self.tree[id].ty, self.tree[id].span);
        if self.types.as_integer(to) == Some(IntegerKind::Bool) {
            return self.folded_truth(id).map(|truth| self.integer(i128::from(truth), to, span));
        }
        let parts = self.folded_complex(id);
        match (self.types.kind(to), self.folded_integer(id), self.folded_real(id)) {
            (TypeKind::Void | TypeKind::Vector(_), ..) => None,
            (TypeKind::Complex(part), ..) if parts.is_some() || self.is_number(id) => {
                let [real, imaginary] =
                    parts.unwrap_or_else(|| [id, self.truth(false, span)]).map(|value| self.convert(value, part));
                Some(self.make_complex(real, imaginary, span))
            }
            (TypeKind::Real(kind), Some(value), _) => {
                Some(self.real(Real::from_integer(value, self.types.is_signed(from), kind.format()), to, span))
            }
            (TypeKind::Real(kind), _, Some(value)) => Some(self.real(value.convert(kind.format()), to, span)),
            (_, Some(value), _) if self.types.is_pointer(from) => {
                Some(self.integer(i128::from(value as i64), to, span))
            }
            (_, Some(value), _) => Some(self.integer(value, to, span)),
            (_, _, Some(value)) => {
                Some(self.integer(value.to_integer(self.types.width(to), self.types.is_signed(to)), to, span))
            }
            _ => parts.map(|[real, _]| self.convert(real, to)),
        }
    }

    pub(super) fn fold_unary(&mut self, operator: UnaryOperator, id: ExpressionId, span: Span) -> Option<ExpressionId> {
        let ty = self.type_of(id);
        if operator == UnaryOperator::Not {
            return self.folded_truth(id).map(|truth| self.truth(!truth, span));
        }
        if let Some(value) = self.folded_integer(id) {
            return Some(self.integer(
                if operator == UnaryOperator::Negate { value.wrapping_neg() } else { !value },
                ty,
                span,
            ));
        }
        if let Some(value) = self.folded_real(id) {
            return Some(self.real(value.negated(), ty, span));
        }
        let [real, imaginary] = self.folded_complex(id)?;
        let real = if operator == UnaryOperator::Negate { self.fold_unary(operator, real, span)? } else { real };
        let imaginary = self.fold_unary(UnaryOperator::Negate, imaginary, span)?;
        Some(self.make_complex(real, imaginary, span))
    }

    /// Applies an operator to operands that are already converted.
    #[inline]
    pub(crate) fn arithmetic(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
        ty: Type,
        span: Span,
    ) -> ExpressionId {
        if (self.is_number(left) || self.evaluation == Evaluation::AtCompileTime)
            && let Some(folded) = self.fold_arithmetic(operator, left, right, ty, span)
        {
            return folded;
        }
        self.node(ExpressionKind::Arithmetic { operator, left, right }, ty, span)
    }

    fn fold_arithmetic(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
        ty: Type,
        span: Span,
    ) -> Option<ExpressionId> {
        if let Some(part) = self.types.complex_part(ty) {
            let is_static = self.evaluation == Evaluation::AtCompileTime;
            return if is_static { self.fold_complex(operator, left, right, part, span) } else { None };
        }
        if let (Some(left), Some(right)) = (self.folded_integer(left), self.folded_integer(right)) {
            return integer_operation(operator, left, right, self.integer_kind(ty))
                .map(|value| self.integer(value, ty, span));
        }
        if operator == Operator::Subtract && self.types.is_integer(ty) && !self.is_number(right) {
            return self.static_distance(left, right).map(|bytes| self.integer(i128::from(bytes), ty, span));
        }
        let (left, right) = (self.folded_real(left)?, self.folded_real(right)?);
        let result = match operator {
            Operator::Add => left.plus(right),
            Operator::Subtract => left.minus(right),
            Operator::Multiply => left.times(right),
            _ => left.divided_by(right),
        };
        let infinity = Real::landmark(Landmark::Infinity, None, result.format);
        let underflows = result.is_zero() && !left.is_zero() && !right.is_zero() && operator == Operator::Multiply;
        let ordinary = result.magnitude().compare(infinity) == Some(Ordering::Less) && !underflows;
        (ordinary || self.evaluation == Evaluation::AtCompileTime).then(|| self.real(result, ty, span))
    }

    /// `(a + bi) op (c + di)`, where either side may be real.
    fn fold_complex(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
        part: Type,
        span: Span,
    ) -> Option<ExpressionId> {
        use Operator::{Add, Divide, Multiply, Subtract};
        let (real_left, real_right, zero) = (self.is_number(left), self.is_number(right), self.zero(part, span));
        let [a, b] = if real_left { [left, zero] } else { self.folded_complex(left)? };
        let [c, d] = if real_right { [right, zero] } else { self.folded_complex(right)? };
        let negated = self.fold_unary(UnaryOperator::Negate, d, span)?;
        let mut apply = |operator, left, right| self.fold_arithmetic(operator, left, right, part, span);
        let [real, imaginary] = match operator {
            Add | Subtract if real_right => [apply(operator, a, c)?, b],
            Add | Subtract if real_left => [apply(operator, a, c)?, if operator == Add { d } else { negated }],
            Add | Subtract => [apply(operator, a, c)?, apply(operator, b, d)?],
            _ if real_right => [apply(operator, a, c)?, apply(operator, b, c)?],
            Multiply if real_left => [apply(operator, a, c)?, apply(operator, a, d)?],
            _ => {
                let d = if operator == Divide { negated } else { d };
                let [ac, bd, ad, bc, cc, dd] =
                    [(a, c), (b, d), (a, d), (b, c), (c, c), (d, d)].map(|(x, y)| apply(Multiply, x, y));
                let [real, imaginary, norm] =
                    [apply(Subtract, ac?, bd?)?, apply(Add, ad?, bc?)?, apply(Add, cc?, dd?)?];
                if operator == Divide {
                    [apply(Divide, real, norm)?, apply(Divide, imaginary, norm)?]
                } else {
                    [real, imaginary]
                }
            }
        };
        Some(self.make_complex(real, imaginary, span))
    }

    /// Compares operands that are already converted to one type.
    #[inline]
    pub(super) fn compare(
        &mut self,
        relation: Relation,
        left: ExpressionId,
        right: ExpressionId,
        span: Span,
    ) -> ExpressionId {
        if (self.is_number(left) || self.evaluation == Evaluation::AtCompileTime)
            && let Some(truth) = self.fold_comparison(relation, left, right)
        {
            return self.truth(truth, span);
        }
        self.node(ExpressionKind::Compare { relation, left, right }, Type::INT, span)
    }

    fn fold_comparison(&self, relation: Relation, left: ExpressionId, right: ExpressionId) -> Option<bool> {
        let order = if let (Some(first), Some(second)) = (self.folded_integer(left), self.folded_integer(right)) {
            Some(if self.types.is_signed(self.tree[left].ty) {
                first.cmp(&second)
            } else {
                (first as u128).cmp(&(second as u128))
            })
        } else if let (Some(left), Some(right)) = (self.folded_real(left), self.folded_real(right)) {
            left.compare(right)
        } else if let (Some(left), Some(right)) = (self.folded_complex(left), self.folded_complex(right)) {
            let equal = |part: usize| self.fold_comparison(Relation::Equal, left[part], right[part]);
            (equal(0)? && equal(1)?).then_some(Ordering::Equal)
        } else if self.is_null(right) && self.truth_of_static_value(left) == Some(true) {
            Some(Ordering::Greater)
        } else if matches!(relation, Relation::Equal | Relation::NotEqual) && self.are_distinct_objects(left, right) {
            None
        } else {
            Some(self.static_distance(left, right)?.cmp(&0))
        };
        Some(match relation {
            Relation::Equal => order.is_some_and(Ordering::is_eq),
            Relation::NotEqual => !order.is_some_and(Ordering::is_eq),
            Relation::Less => order.is_some_and(Ordering::is_lt),
            Relation::LessEqual => order.is_some_and(Ordering::is_le),
            Relation::Greater => order.is_some_and(Ordering::is_gt),
            Relation::GreaterEqual => order.is_some_and(Ordering::is_ge),
            Relation::Unordered => order.is_none(),
        })
    }

    fn is_null(&self, id: ExpressionId) -> bool {
        self.folded_integer(id) == Some(0) && self.types.is_pointer(self.tree[id].ty)
    }
}

/// The result before it is reduced to `kind`. A shift by too much moves every bit out, as gcc's constants do.
fn integer_operation(operator: Operator, left: i128, right: i128, kind: IntegerKind) -> Option<i128> {
    let count = u32::try_from(right).ok();
    Some(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide | Operator::Remainder if right == 0 => return None,
        Operator::Divide if kind.is_signed() => left.wrapping_div(right),
        Operator::Divide => (left as u128 / right as u128) as i128,
        Operator::Remainder if kind.is_signed() => left.wrapping_rem(right),
        Operator::Remainder => (left as u128 % right as u128) as i128,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
        Operator::ShiftLeft => left.unbounded_shl(count?),
        Operator::ShiftRight if kind.is_signed() => left.unbounded_shr(count?),
        Operator::ShiftRight => (left as u128).unbounded_shr(count?) as i128,
    })
}
