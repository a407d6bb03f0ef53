//! The arithmetic, comparison, logical and conditional operators (C17 6.5.3 to 6.5.15).

use lathe_source::Span;

use crate::parse::{Evaluation, Parsed, Parser};
use crate::tree::{Connective, ExpressionId, ExpressionKind, Operator, Relation, UnaryOperator};
use crate::types::{Type, TypeKind};

impl Parser<'_> {
    pub(crate) fn unary_plus(&mut self, operand: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let operand = self.value(operand)?;
        if !self.types.is_arithmetic(self.tree[operand].ty) && !self.types.is_vector(self.tree[operand].ty) {
            return self.invalid_operand("+", operand, span);
        }
        let promoted = self.promote(operand);
        Ok(self.rvalue(promoted))
    }

    pub(crate) fn unary(&mut self, operator: UnaryOperator, operand: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let operand = self.value(operand)?;
        let ty = self.type_of(operand);
        let (allowed, spelling) = match operator {
            UnaryOperator::Not => (self.types.is_scalar(ty), "!"),
            UnaryOperator::Negate => (self.types.is_arithmetic(ty), "-"),
            UnaryOperator::Complement => (self.types.is_integer(ty) || self.types.complex_part(ty).is_some(), "~"),
        };
        if !allowed {
            return self
                .vector_unary(operator, operand, span)
                .map_or_else(|| self.invalid_operand(spelling, operand, span), Ok);
        }
        let operand = if operator == UnaryOperator::Not { operand } else { self.promote(operand) };
        let ty = if operator == UnaryOperator::Not { Type::INT } else { self.type_of(operand) };
        let folded = self.fold_unary(operator, operand, span);
        Ok(folded.unwrap_or_else(|| self.node(ExpressionKind::Unary { operator, operand }, ty, span)))
    }

    #[cold]
    pub(super) fn invalid_operand<T>(&mut self, operator: &str, operand: ExpressionId, span: Span) -> Parsed<T> {
        self.error(span, format!("'{operator}' cannot be applied to '{}'", self.spell(self.tree[operand].ty)))
    }

    #[cold]
    pub(super) fn invalid_operands<T>(&mut self, left: ExpressionId, right: ExpressionId, span: Span) -> Parsed<T> {
        let (left, right) = (self.spell(self.type_of(left)), self.spell(self.type_of(right)));
        self.error(span, format!("this operator cannot be applied to '{left}' and '{right}'"))
    }

    pub(crate) fn binary(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        let (first, second) = (self.promoted_type(left), self.promoted_type(right));
        let both_integers = self.types.is_integer(first) && self.types.is_integer(second);
        let (ty, right_type) = match operator {
            Operator::ShiftLeft | Operator::ShiftRight if both_integers => (first, second),
            _ if both_integers => {
                let common = self.types.common(first, second);
                (common, common)
            }
            _ => return self.other_than_integers(operator, left, right, span),
        };
        let (left, right) = (self.convert(left, ty), self.convert(right, right_type));
        if let Some(constant) = self.folded_integer(right) {
            self.check_range(operator, left, constant, ty, span);
        }
        Ok(self.arithmetic(operator, left, right, ty, span))
    }

    fn other_than_integers(
        &mut self,
        operator: Operator,
        left: ExpressionId,
        right: ExpressionId,
        span: Span,
    ) -> Parsed<ExpressionId> {
        use Operator::{Add, Divide, Multiply, Subtract};
        let (first, second) = (self.promoted_type(left), self.promoted_type(right));
        match (operator, self.types.pointee(first), self.types.pointee(second)) {
            _ if self.is_nullptr(left) || self.is_nullptr(right) => self.invalid_operands(left, right, span),
            (Add | Subtract, Some(_), None) if self.types.is_integer(second) => {
                self.advance_pointer(operator, left, right, span)
            }
            (Add, None, Some(_)) if self.types.is_integer(first) => self.advance_pointer(operator, right, left, span),
            (Subtract, Some(element), Some(other)) if self.types.compatible_unqualified(element, other) => {
                self.distance(left, right, element, span)
            }
            (Add | Subtract | Multiply | Divide, ..)
                if self.types.is_arithmetic(first) && self.types.is_arithmetic(second) =>
            {
                let ty = self.types.common(first, second);
                // C17 6.3.1.8p1: a real operand beside a complex one stays real.
                let real = self.types.complex_part(ty).unwrap_or(ty);
                let [left, right] = [left, right].map(|operand| {
                    let is_complex = self.types.complex_part(self.tree[operand].ty).is_some();
                    self.convert(operand, if is_complex { ty } else { real })
                });
                Ok(self.arithmetic(operator, left, right, ty, span))
            }
            _ if self.types.is_vector(first) || self.types.is_vector(second) => {
                self.vector_binary(operator, left, right, span)
            }
            _ => self.invalid_operands(left, right, span),
        }
    }

    /// The size of an element in pointer arithmetic, unless it is known only at run time.
    pub(super) fn constant_stride(&self, element: Type) -> Option<i64> {
        let size = if self.types.is_complete(element) { self.types.size(element) } else { 1 };
        self.types.size_variable(element).is_none().then_some(size as i64)
    }

    fn check_stride(&mut self, element: Type, span: Span) -> Parsed<()> {
        if self.types.is_complete(element) {
            return Ok(());
        }
        if matches!(self.types.kind(element), TypeKind::Void | TypeKind::Function(_)) {
            self.extension(span, "arithmetic on a pointer to 'void' or to a function");
            return Ok(());
        }
        self.error(span, format!("arithmetic needs the size of the incomplete type '{}'", self.spell(element)))
    }

    pub(super) fn advance_pointer(
        &mut self,
        operator: Operator,
        pointer: ExpressionId,
        index: ExpressionId,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let ty = self.type_of(pointer);
        let element = self.types.pointee(ty).unwrap_or(ty);
        self.check_stride(element, span)?;
        let mut index = self.convert(index, Type::LONG);
        if operator == Operator::Subtract {
            index = self.unary(UnaryOperator::Negate, index, span)?;
        }
        if let Some(address) = self.folded_integer(pointer)
            && let (Some(index), Some(stride)) = (self.folded_integer(index), self.constant_stride(element))
        {
            return Ok(self.integer(address + index * i128::from(stride), ty, span));
        }
        Ok(self.node(ExpressionKind::Advance { pointer, index }, ty, span))
    }

    fn distance(&mut self, left: ExpressionId, right: ExpressionId, element: Type, span: Span) -> Parsed<ExpressionId> {
        self.check_stride(element, span)?;
        let known = self.static_distance(left, right).zip(self.constant_stride(element));
        Ok(match known.and_then(|(bytes, stride)| bytes.checked_div(stride)) {
            Some(elements) => self.integer(i128::from(elements), Type::LONG, span),
            None => self.node(ExpressionKind::Distance { left, right }, Type::LONG, span),
        })
    }

    pub(crate) fn comparison(
        &mut self,
        relation: Relation,
        left: ExpressionId,
        right: ExpressionId,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        let (first, second) = (self.promoted_type(left), self.promoted_type(right));
        let ty = if self.types.is_arithmetic(first) && self.types.is_arithmetic(second) {
            self.types.common(first, second)
        } else if self.types.is_vector(first) || self.types.is_vector(second) {
            return self.vector_comparison(relation, left, right, span);
        } else {
            self.compared_pointers(left, right, span)?
        };
        let has_no_order = self.types.complex_part(ty).is_some() || [first, second].contains(&Type::NULL_POINTER);
        if has_no_order && !matches!(relation, Relation::Equal | Relation::NotEqual) {
            return self.invalid_operands(left, right, span);
        }
        let both_pointers = self.types.is_pointer(first) && self.types.is_pointer(second);
        let (left, right) =
            if both_pointers { (left, right) } else { (self.convert(left, ty), self.convert(right, ty)) };
        Ok(self.compare(relation, left, right, span))
    }

    /// The type in which two operands are compared, at least one of them being a pointer.
    fn compared_pointers(&mut self, left: ExpressionId, right: ExpressionId, span: Span) -> Parsed<Type> {
        let (first, second) = (self.type_of(left), self.type_of(right));
        let (pointer, integer) = match (self.types.pointee(first), self.types.pointee(second)) {
            (Some(one), Some(other)) => {
                if !self.types.compatible_unqualified(one, other)
                    && !self.types.is_void(one)
                    && !self.types.is_void(other)
                {
                    let message =
                        format!("comparing the different types '{}' and '{}'", self.spell(first), self.spell(second));
                    self.violation("compare-distinct-pointer-types", span, message);
                }
                return Ok(first);
            }
            (Some(_), None) if self.types.is_integer(second) => (first, right),
            (None, Some(_)) if self.types.is_integer(first) => (second, left),
            _ => return self.invalid_operands(left, right, span),
        };
        if !self.is_null_pointer_constant(integer) {
            if pointer == Type::NULL_POINTER {
                return self.invalid_operands(left, right, span);
            }
            self.violation("pointer-integer-compare", span, "comparing a pointer with an integer");
        }
        Ok(pointer)
    }

    pub(crate) fn logical(
        &mut self,
        connective: Connective,
        left: ExpressionId,
        right: ExpressionId,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let (left, right) = (self.condition(left)?, self.condition(right)?);
        let folded = match self.folded_truth(left) {
            Some(truth) if truth == (connective == Connective::Or) => Some(truth),
            Some(_) => self.folded_truth(right),
            None => None,
        };
        Ok(match folded {
            Some(truth) => self.truth(truth, span),
            None => self.node(ExpressionKind::Logical { connective, left, right }, Type::INT, span),
        })
    }

    pub(crate) fn comma(&mut self, left: ExpressionId, right: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        Ok(self.node(ExpressionKind::Comma { left, right }, self.type_of(right), span))
    }

    /// Without `if_true`, this is GNU C's `a ?: b`, which evaluates `a` once.
    pub(crate) fn conditional(
        &mut self,
        condition: ExpressionId,
        if_true: Option<ExpressionId>,
        if_false: ExpressionId,
        span: Span,
    ) -> Parsed<ExpressionId> {
        let (mut condition, mut setup) = (self.condition(condition)?, None);
        if if_true.is_none() && self.evaluation == Evaluation::AtRunTime {
            let promoted = self.promote(condition);
            condition = self.reusable(promoted, &mut setup);
        }
        let (if_true, if_false) = (self.value(if_true.unwrap_or(condition))?, self.value(if_false)?);
        let ty = self.conditional_type(if_true, if_false, span)?;
        let (if_true, if_false) = (self.convert(if_true, ty), self.convert(if_false, ty));
        let result = self.choice(condition, if_true, if_false, span);
        Ok(self.after(setup, result))
    }

    /// `?:` on operands that are already converted.
    pub(super) fn choice(
        &mut self,
        condition: ExpressionId,
        if_true: ExpressionId,
        if_false: ExpressionId,
        span: Span,
    ) -> ExpressionId {
        match self.folded_truth(condition) {
            Some(truth) => self.rvalue(if truth { if_true } else { if_false }),
            None => {
                self.node(ExpressionKind::Conditional { condition, if_true, if_false }, self.type_of(if_true), span)
            }
        }
    }

    /// C17 6.5.15p5 and p6.
    fn conditional_type(&mut self, if_true: ExpressionId, if_false: ExpressionId, span: Span) -> Parsed<Type> {
        let (first, second) = (self.promoted_type(if_true), self.promoted_type(if_false));
        let (one, other) = match (self.types.pointee(first), self.types.pointee(second)) {
            _ if first == second => return Ok(first),
            _ if first == Type::VOID || second == Type::VOID => return Ok(Type::VOID),
            _ if self.types.is_arithmetic(first) && self.types.is_arithmetic(second) => {
                return Ok(self.types.common(first, second));
            }
            _ if self.have_like_lanes(first, second) => return Ok(first),
            (_, Some(_)) if first == Type::NULL_POINTER => return Ok(second),
            (Some(_), _) if self.is_null_pointer_constant(if_false) => return Ok(first),
            (_, Some(_)) if self.is_null_pointer_constant(if_true) => return Ok(second),
            (Some(one), Some(other)) => (one, other),
            (Some(_), None) | (None, Some(_)) if self.types.is_integer(first) || self.types.is_integer(second) => {
                self.violation("int-conversion", span, "one choice of '?:' is a pointer and the other an integer");
                return Ok(if self.types.is_pointer(first) { first } else { second });
            }
            _ => return self.invalid_operands(if_true, if_false, span),
        };
        let qualifiers =
            self.types.innermost_element(one).qualifiers() | self.types.innermost_element(other).qualifiers();
        let pointee = if self.types.compatible_unqualified(one, other) {
            self.types.composite(one, other)
        } else {
            if !self.types.is_void(one) && !self.types.is_void(other) {
                self.violation("incompatible-pointer-types", span, "the choices of '?:' point to different types");
            }
            Type::VOID
        };
        let pointee = self.types.qualified(pointee, qualifiers);
        Ok(self.types.pointer_to(pointee))
    }
}
