//! Function calls (C17 6.5.2.2), and the library functions whose calls are compiled in place.

use std::cmp::Ordering;

use lathe_ir::UnaryOp;
use lathe_source::{Diagnostic, Span};

use super::Destination;
use crate::builtins::{Builtin, LibraryOperation};
use crate::globals::{GlobalId, GlobalKind};
use crate::parse::{Parsed, Parser};
use crate::tree::{ExpressionId, ExpressionKind, Intrinsic, Relation, UnaryOperator};
use crate::types::{Prototype, Signature, Type};

/// A longer `memcpy` or `memset` stays a call.
const LONGEST_INLINE_COPY: i128 = 1 << 16;

impl Parser<'_> {
    pub(crate) fn call(
        &mut self,
        function: ExpressionId,
        arguments: &mut [ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        let named = if let ExpressionKind::Global(id) = self.tree[function].kind { Some(id) } else { None };
        let callee = self.value(function)?;
        let Some(signature) = self.types.pointee(self.tree[callee].ty).and_then(|ty| self.types.as_function(ty)) else {
            return self
                .error(span, format!("a value of type '{}' cannot be called", self.spell(self.tree[function].ty)));
        };
        self.check_argument_count(signature, arguments.len(), named, span)?;
        for (position, argument) in arguments.iter_mut().enumerate() {
            *argument = match self.types.parameters(signature).get(position) {
                Some(&ty) => self.assignable(*argument, ty, Destination::Argument(position))?,
                None => self.default_argument(*argument)?,
            };
        }
        let ty = signature.result;
        if ty != Type::VOID && !self.types.is_complete(ty) {
            return self.error(span, format!("this function returns the incomplete type '{}'", self.spell(ty)));
        }
        let list = self.tree.arguments.add(arguments);
        let call = self.node(ExpressionKind::Call { callee, arguments: list }, ty, span);
        match named.and_then(|id| Some((id, self.globals[id].builtin?))) {
            Some((id, Builtin::Library(operation))) if signature.prototype == Prototype::Fixed => {
                self.library_call(operation, id, call, arguments, span)
            }
            _ => Ok(call),
        }
    }

    fn check_argument_count(
        &mut self,
        signature: Signature,
        given: usize,
        named: Option<GlobalId>,
        span: Span,
    ) -> Parsed<()> {
        let wanted = signature.parameters.count();
        let problem = match given.cmp(&wanted) {
            Ordering::Less => "few",
            Ordering::Greater if signature.prototype == Prototype::Fixed => "many",
            _ => return Ok(()),
        };
        let error =
            Diagnostic::error(span, format!("too {problem} arguments: the function takes {wanted}, not {given}"));
        Err(self.report(match named {
            Some(id) => error.with_note(self.globals[id].span, "it is declared here"),
            None => error,
        }))
    }

    /// The default argument promotions.
    fn default_argument(&mut self, id: ExpressionId) -> Parsed<ExpressionId> {
        let id = self.value(id)?;
        if self.type_of(id) == Type::VOID {
            return self.error(self.tree[id].span, "an argument cannot be 'void'");
        }
        // A wide bit-field is passed as its declared type.
        let promoted =
            Some(self.promoted_type(id)).filter(|&ty| !self.types.is_bit_precise(ty)).unwrap_or(self.type_of(id));
        Ok(self.convert(id, self.types.promoted_argument(promoted)))
    }

    /// The characters of a narrow string literal, up to its first null.
    pub(crate) fn string_constant(&self, id: ExpressionId) -> Option<&[u8]> {
        let address = self.static_address(id)?;
        let GlobalKind::String { bytes, align: 1 } = self.globals[address.base?].kind else { return None };
        let rest = self.globals.strings[bytes].get(usize::try_from(address.offset).ok()?..)?;
        rest.iter().position(|&byte| byte == 0).map(|length| &rest[..length])
    }

    /// Replaces `call` by the operation itself, where its arguments allow.
    fn library_call(
        &mut self,
        operation: LibraryOperation,
        function: GlobalId,
        call: ExpressionId,
        arguments: &[ExpressionId],
        span: Span,
    ) -> Parsed<ExpressionId> {
        let (ty, first) = (self.type_of(call), arguments[0]);
        let is_short = |this: &Self| this.folded_integer(arguments[2]).is_some_and(|size| size <= LONGEST_INLINE_COPY);
        Ok(match operation {
            LibraryOperation::Copy if is_short(self) => self.intrinsic(Intrinsic::Copy, arguments, ty, span),
            LibraryOperation::Fill if is_short(self) && self.is_number(arguments[1]) => {
                self.intrinsic(Intrinsic::Fill, arguments, ty, span)
            }
            LibraryOperation::Copy | LibraryOperation::Fill => call,
            LibraryOperation::StringLength => {
                let length = self.string_constant(first).map(<[u8]>::len);
                length.map_or(call, |length| self.integer(length as i128, ty, span))
            }
            LibraryOperation::StringCompare => {
                let order = self
                    .string_constant(first)
                    .zip(self.string_constant(arguments[1]))
                    .map(|(left, right)| left.cmp(right));
                order.map_or(call, |order| self.integer(order as i128, ty, span))
            }
            LibraryOperation::Allocate => {
                self.keep_stack();
                let align = self.integer(16, Type::INT, span);
                self.intrinsic(Intrinsic::Allocate, &[first, align], ty, span)
            }
            LibraryOperation::Magnitude => self.magnitude(first, span)?,
            LibraryOperation::SquareRoot => self.square_root(call, first, span)?,
            LibraryOperation::Round => self.rounded_as_float(function, first, span).unwrap_or(call),
            LibraryOperation::CopySign => self.copy_sign(first, arguments[1], span)?,
            LibraryOperation::Part(part) => self.complex_part(first, part, span).map(|part| self.rvalue(part))?,
            LibraryOperation::Conjugate => self.unary(UnaryOperator::Complement, first, span)?,
        })
    }

    /// When optimising, `floor(f)` of a `float` is `floorf(f)`; but not in `floorf` itself.
    fn rounded_as_float(&mut self, function: GlobalId, argument: ExpressionId, span: Span) -> Option<ExpressionId> {
        let ExpressionKind::Convert(operand) = self.tree[argument].kind else { return None };
        let narrow = format!("{}f", self.text(self.globals[function].name).trim_start_matches("__builtin_"));
        let caller = self.globals[self.function.definition?.global].name;
        if !self.options.optimize || self.type_of(operand) != Type::FLOAT || self.text(caller) == narrow {
            return None;
        }
        let name = self.source.names.intern(format!("__builtin_{narrow}"));
        let global = self.builtin_named(name, span)?;
        let callee = self.node(ExpressionKind::Global(global), self.globals[global].ty, span);
        self.call(callee, &mut [operand], span).ok().map(|call| self.convert(call, Type::DOUBLE))
    }

    fn square_root(&mut self, call: ExpressionId, operand: ExpressionId, span: Span) -> Parsed<ExpressionId> {
        let (ty, instruction) = (self.type_of(call), Intrinsic::Instruction(UnaryOp::SquareRoot));
        let (ExpressionKind::Call { callee, .. }, true) = (self.tree[call].kind, self.options.math_errno) else {
            return Ok(self.intrinsic(instruction, &[operand], ty, span));
        };
        let mut setup = None;
        let (operand, zero) = (self.reusable(operand, &mut setup), self.zero(ty, span));
        let negative = self.compare(Relation::Less, operand, zero, span);
        let negative = self.intrinsic(Intrinsic::Expect(lathe_ir::Likelihood::Unlikely), &[negative], Type::INT, span);
        let arguments = self.tree.arguments.add(&[operand]);
        let call = self.node(ExpressionKind::Call { callee, arguments }, ty, span);
        let root = self.intrinsic(instruction, &[operand], ty, span);
        let result = self.conditional(negative, Some(call), root, span)?;
        Ok(self.after(setup, result))
    }
}
