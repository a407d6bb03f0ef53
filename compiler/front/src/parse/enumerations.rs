//! Enumeration specifiers: their constants, and the integer type that holds them.

use std::ops::RangeInclusive;

use lathe_preprocessor::{Edition, Punctuator};
use lathe_source::{Name, Span};

use super::tags::{TagKind, Tagged};
use super::{Parsed, Parser};
use crate::attributes::{Attributes, Flag, Mode};
use crate::scopes::Meaning;
use crate::types::{IntegerKind, Type, TypeKind};

impl Parser<'_> {
    /// enum-specifier: `enum` attributes? tag? (`:` specifiers)? (`{` enumerator,+ `,`? `}` attributes?)?
    pub(super) fn enum_specifier(&mut self) -> Parsed<Type> {
        let mut attributes = Attributes::default();
        let tag = self.tag_name(&mut attributes)?;
        let span = self.previous.span;
        let fixed = self.underlying_type()?;
        let Tagged { ty, earlier } = self.tagged_type(TagKind::Enum, tag, span)?;
        let declared = self.types.as_integer(ty);
        if declared.is_some() && declared != fixed && (fixed.is_some() || self.at(Punctuator::LeftBrace)) {
            self.complain(span, format!("'{}' was declared with another underlying type", self.spell(ty)));
        } else if let Some(kind) = fixed {
            self.types.complete_enumeration(ty, kind);
        }
        if !self.at(Punctuator::LeftBrace) {
            if declared.is_none() && fixed.is_none() {
                self.extension(span, "the use of an enumeration before its definition");
            }
            return Ok(ty);
        }
        let first = self.scopes.bindings.next_key();
        let range = self.enumerators(ty, earlier)?;
        self.attributes(&mut attributes)?;
        if !self.types.is_complete(ty) {
            let kind = self.representation(&range, &attributes, span)?;
            self.types.complete_enumeration(ty, kind);
        }
        // C23 6.7.3.3p12: if `int` cannot hold one constant, all have the enumeration's type. Before, just that one.
        let fits_int = IntegerKind::Int.holds(*range.start()) && IntegerKind::Int.holds(*range.end());
        let all_change = !fits_int && self.edition >= Edition::C23;
        let mut count = 0;
        for binding in self.scopes.bindings.values_from_mut(first) {
            if let Meaning::Enumerator { ty: own, enumeration, .. } = &mut binding.meaning
                && *enumeration == ty
            {
                count += 1;
                *enumeration = earlier.unwrap_or(ty);
                if all_change || *own != Type::INT {
                    *own = *enumeration;
                }
            }
        }
        let Some(earlier) = earlier else { return Ok(ty) };
        let before = &self.scopes.bindings.values()[..crate::index::Key::position(first)];
        let constants = before.iter().filter_map(|binding| match binding.meaning {
            Meaning::Enumerator { enumeration, .. } if enumeration == earlier => Some(binding.name),
            _ => None,
        });
        let same_count = constants.collect::<rustc_hash::FxHashSet<_>>().len() == count;
        if !same_count || self.types.as_integer(ty) != self.types.as_integer(earlier) {
            self.complain(span, format!("'{}' is defined again with other contents", self.spell(ty)));
        }
        Ok(earlier)
    }

    /// (`:` specifiers)?
    fn underlying_type(&mut self) -> Parsed<Option<IntegerKind>> {
        if !self.starts_specifiers(self.next) || !self.accept(Punctuator::Colon) {
            return Ok(None);
        }
        let underlying = self.specifiers()?;
        self.since(Edition::C23, underlying.span, "an enumeration with an underlying type");
        let is_plain =
            matches!(self.types.kind(underlying.ty), TypeKind::Integer(_)) && !self.types.is_bit_precise(underlying.ty);
        let Some(kind) = self.types.as_integer(underlying.ty).filter(|_| is_plain) else {
            let message = format!("an enumeration cannot have the underlying type '{}'", self.spell(underlying.ty));
            return self.error(underlying.span, message);
        };
        if !self.at(Punctuator::LeftBrace) && !self.at(Punctuator::Semicolon) {
            return self.expected("'{' or ';'");
        }
        Ok(Some(kind))
    }

    /// gcc's choice: unsigned unless a value is negative, and as wide as `int` unless packed or too narrow.
    fn representation(
        &mut self,
        range: &RangeInclusive<i128>,
        attributes: &Attributes,
        span: Span,
    ) -> Parsed<IntegerKind> {
        let least_size = match attributes.mode {
            Some(Mode::Integer { size }) => u64::from(size),
            _ if attributes.has(Flag::Packed) || self.options.short_enums => 1,
            _ => 4,
        };
        let sizes = [1, 2, 4, 8].into_iter().filter(|&size| size >= least_size);
        let mut kinds = sizes.filter_map(|size| IntegerKind::of_size(size, *range.start() < 0));
        match kinds.find(|kind| kind.holds(*range.start()) && kind.holds(*range.end())) {
            Some(kind) => Ok(kind),
            None => self.error(span, "no integer type holds all the values of this enumeration"),
        }
    }

    /// Declares the constants of `enumeration`, which may repeat an `earlier` one, and returns the range of their values.
    fn enumerators(&mut self, enumeration: Type, earlier: Option<Type>) -> Parsed<RangeInclusive<i128>> {
        self.open_brace()?;
        let (mut next, mut least, mut greatest, errors) = (0, i128::MAX, i128::MIN, self.errors);
        loop {
            let (span, name) = (self.token.span, self.identifier()?);
            self.attributes(&mut Attributes::default())?;
            let value = match self.accept(Punctuator::Assign) {
                true => self.constant_expression("an enumerator's value").inspect_err(|_| self.excuse(name))?,
                false => next,
            };
            let ty = self.enumerator_type(enumeration, name, value, span).inspect_err(|_| self.excuse(name))?;
            self.watch_enumerator(enumeration, name, value);
            let meaning = Meaning::Enumerator { value: value as i64, ty, enumeration };
            match (earlier, self.scopes.meaning(name)) {
                (Some(earlier), Some(Meaning::Enumerator { value: old, enumeration, .. }))
                    if enumeration == earlier && old == value as i64 =>
                {
                    self.scopes.bind(name, meaning, span);
                }
                (Some(_), _) => {
                    return self
                        .error(span, format!("'{}' is defined again with other contents", self.spell(enumeration)));
                }
                (None, _) => self.declare_new(name, meaning, span)?,
            }
            (next, least, greatest) = (value + 1, least.min(value), greatest.max(value));
            if !self.enumerator_separator(errors) || self.at(Punctuator::RightBrace) {
                if self.previous.is(Punctuator::Comma) {
                    self.since(Edition::C99, self.previous.span, "a comma after the last enumerator");
                }
                self.close_brace()?;
                return Ok(least..=greatest);
            }
        }
    }

    /// Takes a comma. One that is left out, or written as `;`, is supplied, and reported if nothing was since `errors`.
    fn enumerator_separator(&mut self, errors: u32) -> bool {
        let goes_on = self.next.is(Punctuator::RightBrace)
            || (self.next.kind == lathe_preprocessor::TokenKind::Identifier && !self.starts_specifiers(self.next));
        if !(self.at_identifier() || (self.at(Punctuator::Semicolon) && goes_on)) {
            return self.accept(Punctuator::Comma);
        }
        if self.errors == errors {
            self.complain(self.token.span, format!("expected ',' before {}", self.describe_token()));
        }
        self.accept(Punctuator::Semicolon);
        true
    }

    /// The type of a constant until its enumeration is complete.
    fn enumerator_type(&mut self, enumeration: Type, name: Name, value: i128, span: Span) -> Parsed<Type> {
        let candidates = match self.types.is_complete(enumeration) {
            true => &[enumeration][..],
            false => &[Type::INT, Type::UNSIGNED, Type::LONG, Type::UNSIGNED_LONG],
        };
        let holds = |&ty: &Type| self.types.as_integer(ty).is_some_and(|kind| kind.size() <= 8 && kind.holds(value));
        let Some(ty) = candidates.iter().copied().find(holds) else {
            return self.error(span, format!("the value of '{}' does not fit its enumeration", self.text(name)));
        };
        if ty != Type::INT && ty != enumeration {
            self.since(Edition::C23, span, "an enumerator outside the range of 'int'");
        }
        Ok(ty)
    }
}
