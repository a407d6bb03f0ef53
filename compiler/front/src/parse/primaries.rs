//! Names as expressions, generic selections, and the built-in forms whose arguments are not expressions.

use lathe_preprocessor::{Keyword, Punctuator};
use lathe_source::{Diagnostic, Name, Span};
use smallvec::SmallVec;

use super::{Evaluation, Parsed, Parser, Stop};
use crate::builtins::{self, Builtin, Form};
use crate::globals::{GlobalKind, Linkage};
use crate::scopes::Meaning;
use crate::tree::{ExpressionId, ExpressionKind, Intrinsic};
use crate::types::{Qualifiers, Type};

impl Parser<'_> {
    #[inline]
    pub(super) fn identifier_expression(&mut self) -> Parsed<ExpressionId> {
        let (name, span) = (self.token.name, self.advance());
        self.watch_name(name, span);
        match self.scopes.meaning(name) {
            Some(Meaning::Local(local)) => Ok(self.local(local, span)),
            Some(Meaning::Global { id, ty }) => {
                if self.globals[id].linkage == Linkage::Internal && self.globals[id].kind != GlobalKind::StaticLocal {
                    self.note_static(id, span);
                }
                Ok(self.node(ExpressionKind::Global(id), ty, span))
            }
            meaning => self.rarer_identifier(name, meaning, span),
        }
    }

    fn rarer_identifier(&mut self, name: Name, meaning: Option<Meaning>, span: Span) -> Parsed<ExpressionId> {
        match meaning {
            Some(Meaning::Enumerator { value, ty, .. }) => Ok(self.integer(i128::from(value), ty, span)),
            Some(Meaning::VariableArray(pointer)) => {
                let pointer = self.local(pointer, span);
                self.dereference(pointer, span)
            }
            Some(Meaning::FunctionName) => Ok(self.function_name(span)),
            Some(Meaning::Typedef(_)) => {
                self.error(span, format!("expected an expression, but '{}' is a type", self.text(name)))
            }
            Some(_) => Err(Stop),
            None => self.undeclared(name, span),
        }
    }

    /// `__func__`.
    fn function_name(&mut self, span: Span) -> ExpressionId {
        let object = self.function.name_object.unwrap_or_else(|| {
            let name = self.function.definition.map_or(Name::EMPTY, |function| self.globals[function.global].name);
            self.string_object(self.source.names.bytes(name).to_vec(), self.char_type.with(Qualifiers::CONST), span)
        });
        self.function.name_object = self.function.definition.map(|_| object);
        self.node(ExpressionKind::Global(object), self.globals[object].ty, span)
    }

    /// A built-in function, a function that a call declares implicitly, or a mistake.
    fn undeclared(&mut self, name: Name, span: Span) -> Parsed<ExpressionId> {
        if let Some(id) = self.builtin_named(name, span) {
            return match self.globals[id].builtin {
                Some(builtin) if self.globals[id].ty == Type::VOID => self.builtin_form(builtin, name, span),
                _ => Ok(self.node(ExpressionKind::Global(id), self.globals[id].ty, span)),
            };
        }
        if builtins::is_reserved(self.text(name)) {
            return self.unsupported(span, &format!("the built-in function '{}'", self.text(name)));
        }
        if self.at(Punctuator::LeftParen) && self.edition < lathe_preprocessor::Edition::C23 {
            let id = self.declare_implicitly(name, span);
            return Ok(self.node(ExpressionKind::Global(id), self.globals[id].ty, span));
        }
        let error = Diagnostic::error(span, format!("'{}' is not declared", self.text(name)));
        let visible = self.scopes.bindings.values().iter().filter(|binding| {
            matches!(binding.meaning, Meaning::Local(_) | Meaning::Global { .. } | Meaning::Enumerator { .. })
        });
        let error = self.with_likely_fix(error, name, visible.map(|binding| binding.name));
        self.excuse(name);
        Err(self.report(error))
    }

    /// `&&` name
    pub(super) fn label_address(&mut self, span: Span) -> Parsed<ExpressionId> {
        let name = self.identifier()?;
        if self.function.definition.is_none() {
            return self.error(span, "a label's address can only be taken in a function");
        }
        self.extension(span, "the address of a label");
        let label = self.label(name, self.previous.span);
        let symbol = self.label_symbol(label, span);
        Ok(self.node(ExpressionKind::LabelAddress(symbol), Type::VOID_POINTER, span))
    }

    /// generic-selection: `_Generic` `(` assignment-expression (`,` (type-name | `default`) `:` assignment-expression)+ `)`
    pub(super) fn generic_selection(&mut self) -> Parsed<ExpressionId> {
        let span = self.advance();
        self.since(lathe_preprocessor::Edition::C11, span, "'_Generic'");
        self.expect(Punctuator::LeftParen)?;
        let control = self.generic_control()?;
        let (mut chosen, mut default, mut seen) = (None, None, SmallVec::<[Type; 16]>::new());
        while self.accept(Punctuator::Comma) {
            let association = self.token.span;
            let ty = if self.accept_keyword(Keyword::Default) { None } else { Some(self.association_type()?) };
            self.expect(Punctuator::Colon)?;
            let matches = ty.is_some_and(|ty| self.types.identically_qualified(ty, control));
            let result = self.operand_that(!matches, Self::assignment_expression)?;
            let repeated = match ty {
                Some(ty) => seen.iter().any(|&earlier| self.types.identically_qualified(earlier, ty)),
                None => default.replace(result).is_some(),
            };
            if repeated {
                return self.error(association, "this '_Generic' already has an association for this type");
            }
            seen.extend(ty);
            if matches && chosen.replace(result).is_some() {
                return self.error(association, "this is the second association that matches");
            }
        }
        self.expect(Punctuator::RightParen)?;
        match chosen.or(default) {
            Some(result) => Ok(result),
            None => self.error(span, format!("this '_Generic' has no association for '{}'", self.spell(control))),
        }
    }

    /// An expression stands for the type of its value. The next standard also allows a type name.
    fn generic_control(&mut self) -> Parsed<Type> {
        if self.starts_specifiers(self.token) {
            self.extension(self.token.span, "a type as the first operand of '_Generic'");
            return Ok(self.type_name()?.ty);
        }
        let control =
            self.evaluated(Evaluation::AtRunTime, |this| this.operand_that(true, Self::assignment_expression))?;
        self.value(control).map(|value| self.type_of(value))
    }

    /// C17 6.5.1.1p2.
    fn association_type(&mut self) -> Parsed<Type> {
        let (span, ty) = (self.token.span, self.type_name()?.ty);
        if !self.types.is_complete(ty) || self.types.is_variably_modified(ty) {
            return self
                .error(span, format!("an association needs a complete type of fixed size, not '{}'", self.spell(ty)));
        }
        Ok(ty)
    }

    /// The parenthesised arguments of a built-in that is no function.
    fn builtin_form(&mut self, builtin: Builtin, name: Name, span: Span) -> Parsed<ExpressionId> {
        if !self.accept(Punctuator::LeftParen) {
            return self.error(span, format!("'{}' must be called directly", self.text(name)));
        }
        let Builtin::Form(form) = builtin else {
            let mut arguments = SmallVec::new();
            self.arguments(&mut arguments)?;
            return self.builtin_call(builtin, name, &mut arguments, span);
        };
        let result = match form {
            Form::OffsetOf => self.offset_of(span)?,
            Form::TypesCompatible => {
                let left = self.type_name()?.ty;
                self.expect(Punctuator::Comma)?;
                let right = self.type_name()?.ty;
                self.integer(i128::from(self.types.compatible_unqualified(left, right)), Type::INT, span)
            }
            Form::Choose => {
                let condition = self.constant_expression("the condition of '__builtin_choose_expr'")?;
                self.expect(Punctuator::Comma)?;
                let if_true = self.operand_that(condition == 0, Self::assignment_expression)?;
                self.expect(Punctuator::Comma)?;
                let if_false = self.operand_that(condition != 0, Self::assignment_expression)?;
                if condition != 0 { if_true } else { if_false }
            }
            Form::ConvertLanes => {
                let vector = self.assignment_expression()?;
                self.expect(Punctuator::Comma)?;
                let ty = self.type_name()?.ty;
                self.convert_lanes(vector, ty, span)?
            }
            Form::Line => {
                let line = self.source.sources.file_and_line(span).map_or(0, |(_, line)| line);
                self.integer(i128::from(line), Type::INT, span)
            }
            Form::File => {
                let file = self.source.sources.file_and_line(span).map_or("", |(file, _)| file);
                let object = self.string_object(file.into(), self.char_type.with(Qualifiers::CONST), span);
                let object = self.node(ExpressionKind::Global(object), self.globals[object].ty, span);
                self.value(object)?
            }
            Form::Function => {
                let object = self.function_name(span);
                self.value(object)?
            }
            Form::NextArgument => self.next_argument(span)?,
        };
        self.expect(Punctuator::RightParen)?;
        Ok(result)
    }

    /// assignment-expression `,` type-name
    fn next_argument(&mut self, span: Span) -> Parsed<ExpressionId> {
        let list = self.assignment_expression().and_then(|list| self.argument_list(list))?;
        self.expect(Punctuator::Comma)?;
        let (type_span, name) = (self.token.span, self.type_name()?);
        if !self.types.is_complete(name.ty) || self.types.as_array(name.ty).is_some() {
            return self.error(span, format!("'va_arg' cannot take an argument of type '{}'", self.spell(name.ty)));
        }
        // A type that arguments never have is read as the one it was promoted to.
        let passed = self.types.promoted_argument(name.ty);
        if self.types.size(passed) != self.types.size(name.ty) {
            let message =
                format!("an argument of type '{}' is passed as '{}'", self.spell(name.ty), self.spell(passed));
            self.warn("varargs", type_span, message);
        }
        let argument = self.intrinsic(Intrinsic::NextArgument, &[list], passed, span);
        let argument = self.convert(argument, name.ty);
        Ok(self.after(name.sizes, argument))
    }

    /// type-name `,` name (`.` name | `->` name | `[` expression `]`)*, read as the address of that member in an object
    /// at address zero.
    fn offset_of(&mut self, span: Span) -> Parsed<ExpressionId> {
        let ty = self.type_name()?.ty;
        self.expect(Punctuator::Comma)?;
        let pointer = self.types.pointer_to(ty);
        let null = self.zero(pointer, span);
        let (mut place, mut subscript) = (self.dereference(null, span)?, false);
        loop {
            if subscript {
                let index = self.expression()?;
                self.expect(Punctuator::RightBracket)?;
                place = self.subscript(place, index, span)?;
            } else {
                let name = self.identifier()?;
                place = self.member(place, name, self.previous.span)?;
            }
            subscript = self.accept(Punctuator::LeftBracket);
            if !subscript && self.accept(Punctuator::Arrow) {
                place = self.pointed_record(place, span)?;
            } else if !subscript && !self.accept(Punctuator::Dot) {
                let address = self.address_of(place, span)?;
                return Ok(self.convert(address, Type::SIZE));
            }
        }
    }
}
