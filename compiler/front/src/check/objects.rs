//! Expressions that designate objects or ask about them: `&`, `*`, `[]`, members, `sizeof` and `_Alignof`.

use lathe_source::{Diagnostic, Name, Span};

use crate::parse::{Parsed, Parser};
use crate::tree::{ExpressionId, ExpressionKind, Operator, Part};
use crate::types::{MemberId, Qualifiers, RecordId, Type, TypeKind};

impl Parser<'_> {
    #[inline]
    pub(crate) fn is_lvalue(&self, id: ExpressionId) -> bool {
        self.tree.is_lvalue(id)
    }

    pub(crate) fn address_of(&mut self, id: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        if !self.is_lvalue(id) {
            return self.error(span, "'&' needs an object or a function");
        }
        match self.tree.variable_of(id) {
            _ if self.bit_field(id).is_some() => self.error(span, "a bit-field has no address"),
            Some(local) if self.tree.locals[local].is_register => self.error(
                span,
                format!("the register variable '{}' has no address", self.text(self.tree.locals[local].name)),
            ),
            _ => Ok(self.address(id, self.tree[id].ty, span)),
        }
    }

    /// The address of an object, as a pointer to `pointee`. That of a member at a constant address is a
    /// constant, which is how `offsetof` is traditionally written.
    pub(crate) fn address(&mut self, id: ExpressionId, pointee: Type, span: Span) -> ExpressionId {
        let ty = self.types.pointer_to(pointee);
        let (mut whole, mut offset) = (id, 0);
        while let ExpressionKind::Member { record, member } = self.tree[whole].kind {
            (whole, offset) = (record, offset + i128::from(self.types.member(member).offset));
        }
        if let ExpressionKind::Dereference(pointer) = self.tree[whole].kind
            && let Some(address) = self.folded_integer(pointer)
        {
            return self.integer(address + offset, ty, span);
        }
        let address = self.node(ExpressionKind::Address(id), ty, span);
        if let Some(local) = self.tree.variable_of(whole) {
            self.tree.locals[local].first_address.get_or_insert(address);
        }
        address
    }

    #[inline]
    pub(crate) fn dereference(&mut self, id: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let id = self.value(id)?;
        match self.types.pointee(self.tree[id].ty) {
            Some(ty) if !self.is_nullptr(id) => Ok(self.node(ExpressionKind::Dereference(id), ty, span)),
            _ => self.invalid_operand("*", id, span),
        }
    }

    pub(crate) fn subscript(&mut self, left: ExpressionId, right: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let (left, right) = (self.value(left)?, self.value(right)?);
        let (pointer, index) = match self.types.kind(self.tree[left].ty) {
            TypeKind::Pointer(_) => (left, right),
            TypeKind::Vector(lane) => (self.lanes_of(left, lane, span), right),
            _ if self.types.is_pointer(self.tree[right].ty) => (right, left),
            _ => return self.invalid_operand("[]", left, span),
        };
        if self.types.pointee(self.tree[pointer].ty).is_some_and(|element| self.types.is_function(element))
            || self.is_nullptr(pointer)
        {
            return self.invalid_operand("[]", pointer, span);
        }
        if !self.types.is_integer(self.tree[index].ty) {
            return self
                .error(span, format!("a subscript must be an integer, not '{}'", self.spell(self.type_of(index))));
        }
        let address = self.advance_pointer(Operator::Add, pointer, index, span)?;
        self.dereference(address, span)
    }

    /// The left side of `->`, dereferenced.
    #[inline]
    pub(crate) fn pointed_record(&mut self, id: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let id = self.value(id)?;
        match self.types.pointee(self.tree[id].ty) {
            Some(ty) => Ok(self.node(ExpressionKind::Dereference(id), ty, span)),
            None => {
                let error =
                    Diagnostic::error(span, format!("'->' needs a pointer, not '{}'", self.spell(self.type_of(id))));
                let is_record = self.types.as_record(self.tree[id].ty).is_some();
                Err(self.report(if is_record { error.with_help("did you mean '.'?") } else { error }))
            }
        }
    }

    #[inline]
    pub(crate) fn find_member(&mut self, ty: Type, name: Name, span: Span) -> Parsed<(RecordId, MemberId)> {
        let found = self.types.as_record(ty).and_then(|record| Some((record, self.types.find_member(record, name)?)));
        found.ok_or_else(|| self.report(self.missing_member(self.types.plain(ty), name, span)))
    }

    #[cold]
    fn missing_member(&self, ty: Type, name: Name, span: Span) -> Diagnostic {
        let error = Diagnostic::error(span, format!("no member named '{}' in '{}'", self.text(name), self.spell(ty)));
        match self.types.kind(ty) {
            TypeKind::Record(_) if !self.types.is_complete(ty) => Diagnostic::error(
                span,
                format!("the members of '{}' are not known here: it is incomplete", self.spell(ty)),
            ),
            TypeKind::Record(record) => {
                let names = self.types.record(record).members().filter_map(|member| self.types.member(member).name);
                self.with_suggestion(error, name, names)
            }
            TypeKind::Pointer(pointee) if self.types.as_record(pointee).is_some() => {
                error.with_help("did you mean '->'?")
            }
            _ => error,
        }
    }

    pub(crate) fn member(&mut self, record: ExpressionId, name: Name, span: Span) -> Parsed<ExpressionId> {
        let whole = self.tree[record].ty;
        let (_, member) = self.find_member(whole, name, span)?;
        let ty = self.types.qualified(self.types.member(member).ty, whole.qualifiers().without(Qualifiers::ATOMIC));
        Ok(self.node(ExpressionKind::Member { record, member }, ty, span))
    }

    /// `__real__` and `__imag__`, which also take a real operand.
    pub(crate) fn complex_part(&mut self, id: ExpressionId, part: Part, span: Span) -> Parsed<ExpressionId> {
        let ty = self.tree[id].ty;
        if let Some(parts) = self.folded_complex(id) {
            return Ok(parts[part as usize]);
        }
        match (self.types.complex_part(ty), part) {
            (Some(half), _) => {
                let half = half.with(ty.qualifiers().without(Qualifiers::ATOMIC));
                Ok(self.node(ExpressionKind::Part { complex: id, part }, half, span))
            }
            _ if !self.types.is_arithmetic(ty) => self.invalid_operand("__real__ or __imag__", id, span),
            (None, Part::Real) => Ok(id),
            (None, Part::Imaginary) => {
                let zero = self.zero(ty, span);
                Ok(self.after(Some(id).filter(|&id| !self.is_number(id)), zero))
            }
        }
    }

    /// The size of a complete type. GNU C gives `void` and functions the size one.
    pub(crate) fn size_of(&mut self, ty: Type, span: Span) -> ExpressionId {
        match self.types.size_variable(ty) {
            Some(size) => {
                let size = self.local(size, span);
                self.rvalue(size)
            }
            None => self.integer(self.constant_stride(ty).map_or(0, i128::from), Type::SIZE, span),
        }
    }

    fn check_measurable(&mut self, ty: Type, span: Span) -> Parsed<()> {
        if self.types.is_complete(ty) {
            return Ok(());
        }
        if self.types.is_void(ty) || self.types.is_function(ty) {
            self.extension(span, "measuring 'void' or a function");
            return Ok(());
        }
        self.error(span, format!("the incomplete type '{}' has no size or alignment", self.spell(ty)))
    }

    /// C17 6.5.3.4p2: `operand` is evaluated only if the type is a variable-length array.
    pub(crate) fn size_of_type(&mut self, ty: Type, operand: Option<ExpressionId>, span: Span) -> Parsed<ExpressionId> {
        self.check_measurable(ty, span)?;
        let size = self.size_of(ty, span);
        Ok(self.after(operand.filter(|_| self.types.size_variable(ty).is_some()), size))
    }

    pub(crate) fn size_of_expression(&mut self, id: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        if self.is_lvalue(id) && self.bit_field(id).is_some() {
            return self.error(span, "'sizeof' cannot be applied to a bit-field");
        }
        self.size_of_type(self.tree[id].ty, Some(id), span)
    }

    /// Of an expression, GNU C gives the alignment that its variable or member was declared with.
    pub(crate) fn align_of(&mut self, ty: Type, operand: Option<ExpressionId>, span: Span) -> Parsed<ExpressionId> {
        self.check_measurable(if operand.is_some() { self.types.innermost_element(ty) } else { ty }, span)?;
        let natural = self.types.align(ty);
        let align = match operand.map(|id| self.tree[id].kind) {
            Some(ExpressionKind::Local(local)) => natural.max(self.tree.locals[local].align),
            Some(ExpressionKind::Global(global)) => self.globals[global].attributes.alignment().unwrap_or(natural),
            Some(ExpressionKind::Member { member, .. }) => self.types.member(member).align,
            _ => natural,
        };
        Ok(self.integer(i128::from(align), Type::SIZE, span))
    }
}
