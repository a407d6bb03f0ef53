//! Type names (C17 6.7.7), and the specifiers that hold one: `typeof` and `_Alignas`.

use lathe_preprocessor::{Edition, Punctuator};

use super::declarators::Naming;
use super::specifiers::TypeSource;
use super::{Evaluation, Parsed, Parser, Specifiers, Storage};
use crate::tree::ExpressionId;
use crate::types::Type;

/// A type name, and the expression that must run first if it is variably modified.
#[derive(Clone, Copy)]
pub(super) struct TypeName {
    pub ty: Type,
    pub sizes: Option<ExpressionId>,
    pub storage: LiteralStorage,
}

/// The storage class of a compound literal.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LiteralStorage {
    /// Static outside a function, and automatic inside.
    Usual,
    Register,
    Static,
    ThreadLocal,
    Constexpr,
}

impl Parser<'_> {
    /// type-name: specifiers abstract-declarator?
    pub(super) fn type_name(&mut self) -> Parsed<TypeName> {
        if !self.starts_specifiers(self.token) {
            return self.expected("a type");
        }
        let outer_sizes = self.pending_sizes.take();
        let (ty, storage) = self.nested(|this| {
            let specifiers = this.specifiers()?;
            let declarator = this.declarator(&specifiers, Naming::Forbidden)?;
            let storage = this.literal_storage(&specifiers)?;
            Ok((this.attributed_type(declarator.ty, &declarator.attributes), storage))
        })?;
        Ok(TypeName { ty, sizes: std::mem::replace(&mut self.pending_sizes, outer_sizes), storage })
    }

    /// At the end of a type name. Only that of a compound literal can have a storage class or an alignment.
    #[inline]
    fn literal_storage(&mut self, specifiers: &Specifiers) -> Parsed<LiteralStorage> {
        let is_literal = self.at(Punctuator::RightParen) && self.next.is(Punctuator::LeftBrace);
        if specifiers.source == TypeSource::Inferred || specifiers.inline || specifiers.noreturn {
            return self.error(specifiers.span, "a type name cannot have an inferred type or a function specifier");
        }
        if specifiers.alignas.is_some() && !is_literal {
            self.complain(specifiers.span, "'_Alignas' cannot be used in a type name");
        }
        if !specifiers.has_storage_class() {
            return Ok(LiteralStorage::Usual);
        }
        self.since(Edition::C23, specifiers.span, "a storage class in a compound literal");
        let in_block = !self.scopes.at_file_scope();
        Ok(match specifiers.storage {
            _ if !is_literal => return self.error(specifiers.span, "a type name cannot have a storage class"),
            None | Some(Storage::Static | Storage::Register)
                if specifiers.is_constexpr() && !specifiers.thread_local =>
            {
                LiteralStorage::Constexpr
            }
            Some(Storage::Static) if specifiers.thread_local => LiteralStorage::ThreadLocal,
            None if !in_block => LiteralStorage::ThreadLocal,
            Some(Storage::Static) => LiteralStorage::Static,
            Some(Storage::Register) if in_block && !specifiers.thread_local => LiteralStorage::Register,
            _ => return self.error(specifiers.span, "a compound literal cannot have this storage class here"),
        })
    }

    /// `(` type-name `)`, as a part of another type.
    pub(super) fn parenthesized_type(&mut self) -> Parsed<Type> {
        self.expect(Punctuator::LeftParen)?;
        let TypeName { ty, sizes, .. } = self.type_name()?;
        self.expect(Punctuator::RightParen)?;
        sizes.into_iter().for_each(|sizes| self.defer_size(sizes));
        Ok(ty)
    }

    /// typeof-specifier: `typeof` `(` (type-name | expression) `)`
    pub(super) fn typeof_specifier(&mut self) -> Parsed<Type> {
        self.advance();
        if self.starts_specifiers(self.next) {
            return self.parenthesized_type();
        }
        self.expect(Punctuator::LeftParen)?;
        let operand = self.nested(|this| this.evaluated(Evaluation::AtRunTime, Self::expression))?;
        self.expect(Punctuator::RightParen)?;
        let ty = self.tree[operand].ty;
        if self.is_lvalue(operand) && self.bit_field(operand).is_some() {
            self.complain(self.tree[operand].span, "'typeof' cannot be applied to a bit-field");
        }
        // C23 6.7.3.6: only an operand of variably modified type is evaluated.
        if self.types.is_variably_modified(ty) {
            self.defer_size(operand);
        }
        Ok(ty)
    }

    /// alignment-specifier: `_Alignas` `(` (type-name | constant-expression) `)`
    pub(super) fn alignment_specifier(&mut self) -> Parsed<u32> {
        self.advance();
        if self.starts_specifiers(self.next) {
            let (span, ty) = (self.next.span, self.parenthesized_type()?);
            if !self.types.is_complete(self.types.innermost_element(ty)) {
                return self.error(span, format!("'{}' has no alignment", self.spell(ty)));
            }
            return Ok(self.types.align(ty));
        }
        self.expect(Punctuator::LeftParen)?;
        let value = self.conditional_expression()?;
        self.expect(Punctuator::RightParen)?;
        self.alignment_value(value)
    }

    /// Has `computation` run before the declaration or expression that contains the type being parsed.
    pub(super) fn defer_size(&mut self, computation: ExpressionId) {
        self.pending_sizes = Some(self.after(self.pending_sizes, computation));
    }
}
