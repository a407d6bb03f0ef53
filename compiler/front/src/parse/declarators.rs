//! Declarators: the pointers, arrays and functions around a name.
//!
//! A declarator reads from the name outwards, but its type is built from the specifiers inwards. So its parts
//! are first pushed on a stack, nearest to the name first, and then applied as they are popped.

use lathe_preprocessor::{Edition, Keyword, Punctuator, TokenKind};
use lathe_source::{Name, Span};

use super::specifiers::qualifier_of;
use super::{Evaluation, Parsed, Parser, Specifiers, Stop};
use crate::attributes::{Attributes, Flag};
use crate::tree::{ExpressionId, Operator};
use crate::types::{LARGEST_SIZE, Length, Prototype, Qualifiers, Type, TypeKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Naming {
    Required,
    /// A parameter.
    Optional,
    /// A parameter that is declared after the list of an old-style definition.
    OldStyle,
    /// A type name.
    Forbidden,
}

#[derive(Clone, Copy)]
pub(crate) struct Declarator {
    /// Empty if there is none.
    pub name: Name,
    pub span: Span,
    pub ty: Type,
    /// The specifiers' attributes and the declarator's own.
    pub attributes: Attributes,
    pub assembly_name: Option<Name>,
    /// A parameter list stands next to the name, so a function body may follow.
    pub(super) has_parameters: bool,
    /// From `a[const]`: they go to the pointer that a parameter becomes.
    pub(super) array_qualifiers: Qualifiers,
}

#[derive(Clone, Copy)]
pub(super) enum Derivation {
    Pointer(Qualifiers),
    /// What attributes make of the type so far.
    Variant {
        align: Option<u32>,
        may_alias: bool,
    },
    Array {
        bound: Bound,
        qualifiers: Qualifiers,
        is_static: bool,
    },
    /// The parameters' types are the top of their stack, from `first`.
    Function {
        first: usize,
        prototype: Prototype,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Bound {
    Missing,
    /// `[*]`.
    Unspecified,
    Given(ExpressionId),
}

impl Parser<'_> {
    /// declarator: pointer* direct-declarator asm-label? attributes?
    pub(super) fn declarator(&mut self, specifiers: &Specifiers, naming: Naming) -> Parsed<Declarator> {
        let mut declarator = Declarator {
            name: Name::EMPTY,
            span: self.token.span,
            ty: specifiers.ty,
            attributes: specifiers.attributes,
            assembly_name: None,
            has_parameters: false,
            array_qualifiers: Qualifiers::NONE,
        };
        let (first, first_parameter) = (self.derivations.len(), self.parameter_types.len());
        let built =
            self.derivations(&mut declarator, naming, first).and_then(|()| self.derive(&mut declarator, naming, first));
        self.derivations.truncate(first);
        self.parameter_types.truncate(first_parameter);
        if built.is_err() {
            self.excuse(declarator.name);
            return Err(Stop);
        }
        if naming == Naming::Required && self.accept_keyword(Keyword::Asm) {
            self.expect(Punctuator::LeftParen)?;
            declarator.assembly_name = Some(self.interned_string()?);
            self.expect(Punctuator::RightParen)?;
            self.attributes(&mut declarator.attributes)?;
        }
        if let Some(mode) = declarator.attributes.mode {
            declarator.ty = self.with_mode(declarator.ty, mode, declarator.span)?;
        }
        if let Some(size) = declarator.attributes.vector_size {
            declarator.ty = self.vector_type(declarator.ty, size.get().into(), declarator.span)?;
        }
        Ok(declarator)
    }

    /// direct-declarator: (name | `(` declarator `)`)? suffixes
    fn derivations(&mut self, declarator: &mut Declarator, naming: Naming, first: usize) -> Parsed<()> {
        self.attributes(&mut declarator.attributes)?;
        if self.accept(Punctuator::Star) {
            let mut qualifiers = self.qualifiers();
            let mut variant = None;
            while self.at_attribute() {
                variant = self.inner_attributes(declarator)?.or(variant);
                qualifiers = qualifiers | self.qualifiers();
            }
            self.nested(|this| this.derivations(declarator, naming, first))?;
            self.derivations.extend(variant);
            self.derivations.push(Derivation::Pointer(qualifiers));
            return Ok(());
        }

        if self.at_identifier() && naming != Naming::Forbidden {
            declarator.name = self.token.name;
            declarator.span = self.advance();
        } else if self.accept(Punctuator::LeftParen) {
            let variant = if self.at_attribute() { self.inner_attributes(declarator)? } else { None };
            // C17 6.7.6.3p11: where the name may be missing, `(` and a type start a parameter list.
            let ends = self.at(Punctuator::RightParen) || self.at(Punctuator::Ellipsis);
            if matches!(naming, Naming::Optional | Naming::Forbidden) && (ends || self.starts_specifiers(self.token)) {
                self.parameter_list(None)?;
            } else {
                self.nested(|this| this.derivations(declarator, naming, first))?;
                self.expect(Punctuator::RightParen)?;
                self.derivations.extend(variant);
            }
        } else if matches!(naming, Naming::Required | Naming::OldStyle) {
            if let TokenKind::Keyword(_) = self.token.kind
                && matches!(self.next.kind, TokenKind::Punctuator(_))
            {
                return self.keyword_as_name(self.token);
            }
            return self.expected("a name");
        }

        self.suffixes(declarator, naming, first)
    }

    /// (attributes | `[` bound `]` | `(` parameters `)`)*
    #[inline]
    fn suffixes(&mut self, declarator: &mut Declarator, naming: Naming, first: usize) -> Parsed<()> {
        loop {
            if self.at_keyword(Keyword::Attribute) || (self.at_attribute() && self.derivations.len() <= first + 1) {
                self.attributes(&mut declarator.attributes)?;
            } else if self.at_attribute() {
                self.inner_attributes(declarator)?;
            } else if self.accept(Punctuator::LeftBracket) {
                self.array_bound(&mut declarator.attributes)?;
            } else if self.accept(Punctuator::LeftParen) {
                let next_to_name = naming == Naming::Required && self.derivations.len() == first;
                declarator.has_parameters |= next_to_name;
                self.parameter_list(next_to_name.then_some(declarator.name))?;
            } else {
                return Ok(());
            }
        }
    }

    /// Attributes within a declarator. As in gcc, those before a `*` are about the type that is pointed to, and so are
    /// all in brackets: `void (__attribute__((noreturn)) *f(void))(void)` does not say that `f` never returns.
    /// Gives what they make of that type.
    #[cold]
    fn inner_attributes(&mut self, declarator: &mut Declarator) -> Parsed<Option<Derivation>> {
        let (mut own, in_brackets, mut variant) = (Attributes::default(), self.at(Punctuator::LeftBracket), None);
        self.attributes(&mut own)?;
        let is_pointed_to =
            self.at(Punctuator::Star) || (self.next.is(Punctuator::Star) && self.at_qualifier().is_some());
        if is_pointed_to || in_brackets {
            [Flag::NoReturn, Flag::Const, Flag::Pure].into_iter().for_each(|flag| own.unset(flag));
        }
        if is_pointed_to && (own.align.is_some() || own.has(Flag::MayAlias)) {
            variant = Some(Derivation::Variant {
                align: own.align.take().map(u32::from),
                may_alias: own.has(Flag::MayAlias),
            });
            own.unset(Flag::MayAlias);
        }
        declarator.attributes.merge(&own);
        Ok(variant)
    }

    #[inline]
    fn at_qualifier(&self) -> Option<Qualifiers> {
        if let TokenKind::Keyword(keyword) = self.token.kind { qualifier_of(keyword) } else { None }
    }

    /// qualifier*
    #[inline]
    pub(super) fn qualifiers(&mut self) -> Qualifiers {
        let mut qualifiers = Qualifiers::NONE;
        while let Some(qualifier) = self.at_qualifier() {
            qualifiers = qualifiers | qualifier;
            self.advance();
        }
        qualifiers
    }

    /// `static`? qualifier* `static`? (`*` | assignment-expression)? `]`
    fn array_bound(&mut self, attributes: &mut Attributes) -> Parsed<()> {
        let (span, static_first) = (self.token.span, self.accept_keyword(Keyword::Static));
        let mut qualifiers = self.qualifiers();
        while self.at_keyword(Keyword::Attribute) {
            self.attributes(attributes)?;
            qualifiers = qualifiers | self.qualifiers();
        }
        let is_static = static_first || self.accept_keyword(Keyword::Static);
        if is_static || qualifiers != Qualifiers::NONE {
            self.since(Edition::C99, span, "'static' or a qualifier in '[]'");
        }
        let bound = if self.at(Punctuator::RightBracket) {
            Bound::Missing
        } else if self.next.is(Punctuator::RightBracket) && self.accept(Punctuator::Star) {
            Bound::Unspecified
        } else {
            let length = self.nested(|this| this.evaluated(Evaluation::AtRunTime, Self::assignment_expression))?;
            Bound::Given(self.value(length).map(|length| self.settled(length))?)
        };
        if is_static && !matches!(bound, Bound::Given(_)) {
            self.complain(span, "'static' in '[]' needs a length");
        }
        self.derivations.push(Derivation::Array { bound, qualifiers, is_static });
        self.expect(Punctuator::RightBracket)
    }

    /// Applies the derivations from the top of the stack down to `first`.
    fn derive(&mut self, declarator: &mut Declarator, naming: Naming, first: usize) -> Parsed<()> {
        for position in (first..self.derivations.len()).rev() {
            let (ty, span) = (declarator.ty, declarator.span);
            declarator.ty = match self.derivations[position] {
                Derivation::Variant { align, may_alias } => self.types.variant(ty, align, may_alias),
                Derivation::Pointer(Qualifiers::NONE) => self.types.pointer_to(ty),
                Derivation::Pointer(qualifiers) => {
                    let pointer = self.types.pointer_to(ty);
                    self.qualify(pointer, qualifiers, span)?
                }
                Derivation::Array { bound, qualifiers, is_static } => {
                    let is_parameter = matches!(naming, Naming::Optional | Naming::OldStyle);
                    if (is_static || qualifiers != Qualifiers::NONE) && !(is_parameter && position == first) {
                        self.complain(
                            span,
                            "'static' and qualifiers in '[]' are only for the first '[]' of a parameter",
                        );
                    }
                    if let Bound::Unspecified = bound {
                        if naming != Naming::Optional && !(naming == Naming::Forbidden && self.is_in_prototype()) {
                            return self.error(span, "'[*]' is only for a parameter in a prototype");
                        }
                        self.parameter_list.unspecified_bound = Some(span);
                    }
                    declarator.array_qualifiers = qualifiers;
                    self.array_type(ty, bound, span)?
                }
                Derivation::Function { first, prototype } => {
                    if matches!(self.types.kind(ty), TypeKind::Array(_) | TypeKind::Function(_)) {
                        return self.error(span, format!("a function cannot return '{}'", self.spell(ty)));
                    }
                    let function = self.types.function(self.types.plain(ty), &self.parameter_types[first..], prototype);
                    self.parameter_types.truncate(first);
                    function
                }
            };
        }
        Ok(())
    }

    fn is_in_prototype(&self) -> bool {
        !self.scopes.at_file_scope() && self.function.definition.is_none()
    }

    fn array_type(&mut self, element: Type, bound: Bound, span: Span) -> Parsed<Type> {
        if !self.types.is_complete(element) {
            let problem = if self.types.is_function(element) { "function" } else { "incomplete" };
            return self
                .error(span, format!("an array cannot have elements of the {problem} type '{}'", self.spell(element)));
        }
        if !self.types.size(element).is_multiple_of(u64::from(self.types.align(element))) {
            return self.error(span, "the size of an array's element must be a multiple of its alignment");
        }
        if self.is_pedantic() && self.types.has_flexible_member(element) {
            self.extension(span, "an array of structures that have a flexible array member");
        }
        let length = match bound {
            Bound::Missing => return Ok(self.types.array_of(element, Length::Unknown)),
            Bound::Unspecified => {
                let size = self.temporary(Type::SIZE, span);
                return Ok(self.types.array_of(element, Length::Variable(size)));
            }
            Bound::Given(length) => length,
        };
        if !self.types.is_integer(self.type_of(length)) {
            let message = format!("an array's length must be an integer, not '{}'", self.spell(self.type_of(length)));
            return self.error(self.tree[length].span, message);
        }
        if self.is_pedantic() {
            match self.folded_integer(length) {
                Some(0) => self.extension(span, "an array of length zero"),
                Some(_) => {}
                None => self.since(Edition::C99, span, "a variable-length array"),
            }
        }
        match self.folded_integer(length) {
            Some(..0) => self.error(self.tree[length].span, "an array's length cannot be negative"),
            Some(count) if self.types.size_variable(element).is_none() => self.fixed_array(element, count, span),
            _ => {
                let (count, each) = (self.convert(length, Type::SIZE), self.size_of(element, span));
                let bytes = self.arithmetic(Operator::Multiply, count, each, Type::SIZE, span);
                let size = self.temporary(Type::SIZE, span);
                let computation = self.store_in(size, bytes);
                self.defer_size(computation);
                Ok(self.types.array_of(element, Length::Variable(size)))
            }
        }
    }

    pub(super) fn fixed_array(&mut self, element: Type, count: i128, span: Span) -> Parsed<Type> {
        if count.saturating_mul(i128::from(self.types.size(element).max(1))) > i128::from(LARGEST_SIZE) {
            return self.error(span, "this array is too large");
        }
        Ok(self.types.array_of(element, Length::Fixed(count as u64)))
    }
}
