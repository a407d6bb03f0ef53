//! Conversions (C17 6.3): those that operands undergo by themselves, those of assignment, and casts.

use lathe_source::{Diagnostic, Span};

use crate::parse::{Evaluation, Parsed, Parser};
use crate::tree::{ExpressionId, ExpressionKind, Initialization, InitializationAction};
use crate::types::{BitField, MemberId, Qualifiers, RecordKind, Type, TypeKind};

/// Where a value that is converted as if by assignment goes.
#[derive(Clone, Copy)]
pub(crate) enum Destination {
    Assignment,
    Initialization,
    /// Counted from zero.
    Argument(usize),
    Result,
}

impl Parser<'_> {
    /// An expression as an operand: arrays and functions become pointers, and the type must be complete.
    #[inline(always)]
    pub(crate) fn value(&mut self, id: ExpressionId) -> Parsed<ExpressionId> {
        let ty = self.tree[id].ty;
        match self.types.kind(ty) {
            TypeKind::Integer(_) | TypeKind::Pointer(_)
                if self.evaluation == Evaluation::AtRunTime && !ty.is_const() =>
            {
                Ok(id)
            }
            _ => self.rarer_value(id),
        }
    }

    #[inline(never)]
    fn rarer_value(&mut self, id: ExpressionId) -> Parsed<ExpressionId> {
        let (ty, span) = (self.tree[id].ty, self.tree[id].span);
        if let Some(array) = self.types.as_array(ty) {
            return Ok(self.address(id, array.element, span));
        }
        if self.types.is_function(ty) {
            return Ok(self.address(id, ty, span));
        }
        if !self.types.is_complete(ty) && !self.types.is_void(ty) {
            return self.error(span, format!("a value of the incomplete type '{}' cannot be used", self.spell(ty)));
        }
        let is_read_now = self.evaluation == Evaluation::AtCompileTime || self.is_named_constant(id);
        Ok(if is_read_now { self.read_constant(id).unwrap_or(id) } else { id })
    }

    /// Makes sure that a value is not taken for the lvalue or the bit-field that it came from.
    pub(crate) fn rvalue(&mut self, id: ExpressionId) -> ExpressionId {
        if self.is_lvalue(id) || self.bit_field(id).is_some() {
            return self.node(ExpressionKind::Convert(id), self.type_of(id), self.tree[id].span);
        }
        id
    }

    /// The bit-field whose value an expression has.
    #[inline]
    pub(crate) fn bit_field(&self, mut id: ExpressionId) -> Option<BitField> {
        loop {
            id = match self.tree[id].kind {
                ExpressionKind::Member { member, .. } => return self.types.member(member).bits,
                ExpressionKind::Assign { target, .. } | ExpressionKind::Update { target, .. } => target,
                ExpressionKind::Comma { right, .. } => right,
                _ => return None,
            };
        }
    }

    /// C17 6.3.1.1p2. A bit-field goes by its width, whatever its declared type. As in gcc, one wider than an
    /// `int` is computed in its own width.
    #[inline]
    pub(super) fn promoted_type(&mut self, id: ExpressionId) -> Type {
        let ty = self.type_of(id);
        if ty == Type::INT {
            return ty;
        }
        match self.bit_field(id).map(|bits| bits.width) {
            Some(_) if self.types.is_bit_precise(ty) => ty,
            Some(..32) => Type::INT,
            Some(32) if self.types.is_signed(ty) => Type::INT,
            Some(32) => Type::UNSIGNED,
            Some(64) if self.types.width(ty) > 64 => {
                if self.types.is_signed(ty) {
                    Type::LONG
                } else {
                    Type::UNSIGNED_LONG
                }
            }
            Some(width) if u32::from(width) < self.types.width(ty) => {
                self.types.bit_precise(u32::from(width), self.types.is_signed(ty))
            }
            _ => self.types.promoted(ty),
        }
    }

    #[inline]
    pub(crate) fn promote(&mut self, id: ExpressionId) -> ExpressionId {
        let ty = self.promoted_type(id);
        self.convert(id, ty)
    }

    /// Converts a value without asking whether C allows it.
    #[inline(always)]
    pub(crate) fn convert(&mut self, id: ExpressionId, to: Type) -> ExpressionId {
        let to = self.types.plain(to);
        if self.type_of(id) == to { id } else { self.conversion(id, to) }
    }

    #[inline(never)]
    fn conversion(&mut self, id: ExpressionId, to: Type) -> ExpressionId {
        self.fold_conversion(id, to).unwrap_or_else(|| self.node(ExpressionKind::Convert(id), to, self.tree[id].span))
    }

    /// An operand that is compared with zero.
    #[inline]
    pub(crate) fn condition(&mut self, id: ExpressionId) -> Parsed<ExpressionId> {
        let id = self.value(id)?;
        if !self.types.is_scalar(self.tree[id].ty) {
            let message = format!("a condition must be a number or a pointer, not '{}'", self.spell(self.type_of(id)));
            return self.error(self.tree[id].span, message);
        }
        Ok(id)
    }

    /// C17 6.3.2.3p3.
    pub(super) fn is_null_pointer_constant(&self, id: ExpressionId) -> bool {
        let ty = self.tree[id].ty;
        let is_zero = matches!(self.tree[id].kind, ExpressionKind::Integer(0));
        (is_zero && (ty == Type::VOID_POINTER || self.types.is_integer(ty))) || self.is_nullptr(id)
    }

    #[inline]
    pub(super) fn is_nullptr(&self, id: ExpressionId) -> bool {
        self.type_of(id) == Type::NULL_POINTER
    }

    /// C23 6.3.2.4: only a null pointer constant becomes a `nullptr_t`, and that only a pointer or a `bool`.
    fn misuses_nullptr(&self, id: ExpressionId, to: Type) -> bool {
        (to == Type::NULL_POINTER && !self.is_null_pointer_constant(id))
            || (self.is_nullptr(id) && to != Type::BOOL && !self.types.is_pointer(to))
    }

    /// C17 6.5.16.1p1. As in gcc, mixing up pointers and integers is a warning.
    #[inline]
    pub(crate) fn assignable(&mut self, id: ExpressionId, to: Type, destination: Destination) -> Parsed<ExpressionId> {
        let id = self.value(id)?;
        let (from, to) = (self.type_of(id), self.types.plain(to));
        if from == to && from != Type::VOID { Ok(id) } else { self.assignable_after_conversion(id, to, destination) }
    }

    #[inline(never)]
    fn assignable_after_conversion(
        &mut self,
        id: ExpressionId,
        to: Type,
        destination: Destination,
    ) -> Parsed<ExpressionId> {
        let (from, span) = (self.type_of(id), self.tree[id].span);
        let warning = match (self.types.pointee(from), self.types.pointee(to)) {
            _ if self.misuses_nullptr(id, to) => return self.impossible_conversion(id, to, destination),
            (Some(from), Some(to)) => self.pointer_mismatch(from, to),
            (None, Some(_)) if self.is_null_pointer_constant(id) => None,
            (Some(_), None) if to == Type::BOOL => None,
            (None, Some(_)) if self.types.is_integer(from) => {
                Some(("int-conversion", "makes a pointer from an integer"))
            }
            (Some(_), None) if self.types.is_integer(to) => Some(("int-conversion", "makes an integer from a pointer")),
            _ if self.types.is_arithmetic(from) && self.types.is_arithmetic(to) => {
                if self.is_number(id) {
                    self.check_converted_range(id, to);
                }
                None
            }
            _ if self.have_like_lanes(from, to) => None,
            _ => {
                if let Destination::Argument(_) = destination
                    && let Some(member) = self.types.transparent_members(to).find(|&member| self.suits(id, member))
                {
                    return Ok(self.union_of(id, to, member));
                }
                return self.impossible_conversion(id, to, destination);
            }
        };
        if let Some((flag, problem)) = warning {
            self.violation(flag, span, format!("{} {problem}", self.describe_conversion(from, to, destination)));
        }
        Ok(self.convert(id, to))
    }

    #[cold]
    fn impossible_conversion<T>(&mut self, id: ExpressionId, to: Type, destination: Destination) -> Parsed<T> {
        let (from, span) = (self.type_of(id), self.tree[id].span);
        let points_to =
            |pointer, ty| self.types.pointee(pointer).is_some_and(|pointee| self.types.plain(pointee) == ty);
        let error =
            Diagnostic::error(span, format!("{} is not possible", self.describe_conversion(from, to, destination)));
        let error = match self.types.as_record(from).or(self.types.as_record(to)) {
            Some(_) if points_to(to, from) => error.with_help("did you mean to take its address with '&'?"),
            Some(_) if points_to(from, to) => error.with_help("did you mean to dereference it with '*'?"),
            _ => error,
        };
        Err(self.report(error))
    }

    /// The warning, as a flag and a text, for converting between pointers to these types.
    fn pointer_mismatch(&self, from: Type, to: Type) -> Option<(&'static str, &'static str)> {
        let unsigned = |ty| {
            let kind = self.types.as_integer(ty)?;
            Some((self.types.width(ty), (kind.size() > 1).then_some(kind.unsigned())))
        };
        let agree = self.types.is_void(from) || self.types.is_void(to) || self.types.compatible_unqualified(from, to);
        if !agree && (unsigned(from).is_none() || unsigned(from) != unsigned(to)) {
            return Some(("incompatible-pointer-types", "changes the type pointed to"));
        }
        let [from, to] = [from, to].map(|ty| self.types.innermost_element(ty).qualifiers().without(Qualifiers::ATOMIC));
        if !to.contains(from) {
            return Some(("discarded-qualifiers", "drops a qualifier of the type pointed to"));
        }
        (!agree).then_some(("pointer-sign", "changes the sign of the type pointed to"))
    }

    fn describe_conversion(&self, from: Type, to: Type, destination: Destination) -> String {
        let (from, to) = (self.spell(from), self.spell(to));
        match destination {
            Destination::Assignment => format!("assigning '{from}' to '{to}'"),
            Destination::Initialization => format!("initialising '{to}' with '{from}'"),
            Destination::Argument(position) => {
                format!("passing '{from}' as argument {}, which is '{to}',", position + 1)
            }
            Destination::Result => format!("returning '{from}' from a function that returns '{to}'"),
        }
    }

    /// Whether a value can stand for this member of a transparent union.
    fn suits(&self, id: ExpressionId, member: MemberId) -> bool {
        let (from, to) = (self.type_of(id), self.types.member(member).ty);
        match (self.types.pointee(from), self.types.pointee(to)) {
            (_, Some(_)) if self.is_null_pointer_constant(id) => true,
            (Some(from), Some(to)) => self.pointer_mismatch(from, to).is_none(),
            _ => self.types.compatible_unqualified(from, to),
        }
    }

    /// A union that holds `id` in `member`.
    fn union_of(&mut self, id: ExpressionId, union: Type, member: MemberId) -> ExpressionId {
        let (span, member) = (self.tree[id].span, *self.types.member(member));
        let value = self.convert(id, member.ty);
        let initializer = self.tree.initializations.add(&[
            Initialization { offset: 0, action: InitializationAction::Zero { size: self.types.size(union) } },
            Initialization {
                offset: member.offset,
                action: InitializationAction::Store { value, ty: member.ty, bits: member.bits },
            },
        ]);
        let local = self.temporary(union, span);
        let literal = self.node(ExpressionKind::CompoundLiteral { local, initializer }, union, span);
        self.rvalue(literal)
    }

    /// A cast that the program writes.
    #[inline]
    pub(crate) fn explicit_cast(&mut self, id: ExpressionId, to: Type, span: Span) -> Parsed<ExpressionId> {
        let id = self.value(id)?;
        let (from, to, result) = (self.type_of(id), self.types.plain(to), self.cast(id, to, span)?);
        let is_misfit = |ty| self.types.is_integer(ty) && self.types.size(ty) != 8;
        let flag = match (self.types.is_pointer(from), self.types.is_pointer(to)) {
            (true, false) if is_misfit(to) && to != Type::BOOL => "pointer-to-int-cast",
            (false, true) if is_misfit(from) && !self.is_number(id) => "int-to-pointer-cast",
            _ => return Ok(result),
        };
        let message = format!("casting '{}' to '{}', which has another size", self.spell(from), self.spell(to));
        self.warn_if_evaluated(flag, span, message);
        Ok(result)
    }

    pub(crate) fn cast(&mut self, id: ExpressionId, to: Type, span: Span) -> Parsed<ExpressionId> {
        let id = self.value(id)?;
        let (from, to) = (self.type_of(id), self.types.plain(to));
        let allowed = match self.types.kind(to) {
            TypeKind::Void => return Ok(self.node(ExpressionKind::Convert(id), to, span)),
            _ if self.misuses_nullptr(id, to) => false,
            TypeKind::Vector(_) => self.is_vector_cast(from, to),
            TypeKind::Integer(_) | TypeKind::Enum(_) if self.types.is_vector(from) => self.is_vector_cast(from, to),
            TypeKind::Pointer(_) => self.types.is_pointer(from) || self.types.is_integer(from),
            TypeKind::Integer(_) | TypeKind::Enum(_) => self.types.is_scalar(from) && self.types.is_complete(to),
            TypeKind::Real(_) | TypeKind::Complex(_) => self.types.is_arithmetic(from),
            // GNU C casts a value to a union that has a member of its type.
            TypeKind::Record(record) if from != to && self.types.record(record).kind == RecordKind::Union => {
                let mut members = self.types.record(record).members();
                if let Some(member) =
                    members.find(|&member| self.types.compatible_unqualified(self.types.member(member).ty, from))
                {
                    return Ok(self.union_of(id, to, member));
                }
                false
            }
            _ => from == to,
        };
        if !allowed {
            return self.error(span, format!("'{}' cannot be cast to '{}'", self.spell(from), self.spell(to)));
        }
        let converted = self.convert(id, to);
        if let Some(outline) = self.outline.as_mut().filter(|_| converted != id) {
            outline.casts.insert(converted);
        }
        Ok(if converted == id { self.rvalue(id) } else { converted })
    }
}
