//! Declaration specifiers: the storage class, qualifiers and type words that start a declaration, in any order.

use lathe_preprocessor::{Edition, Keyword, Punctuator, Token, TokenKind};
use lathe_source::{Diagnostic, Span};

use super::declarators::Naming;
use super::{Evaluation, Parsed, Parser};
use crate::attributes::{Attributes, Flag};
use crate::scopes::Meaning;
use crate::tree::ExpressionId;
use crate::types::{IntegerKind, Qualifiers, RealKind, RecordKind, Type, TypeKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TypeSource {
    Written,
    /// No type was named, which C89 reads as `int`.
    Implied,
    /// `__auto_type`: the initialiser gives the type, and `ty` only the qualifiers.
    Inferred,
}

pub struct Specifiers {
    pub ty: Type,
    pub source: TypeSource,
    pub storage: Option<Storage>,
    pub thread_local: bool,
    pub inline: bool,
    pub attributes: Attributes,
    pub span: Span,
}

/// A type name, and the expression that must run first if it is variably modified.
#[derive(Clone, Copy)]
pub struct TypeName {
    pub ty: Type,
    pub sizes: Option<ExpressionId>,
}

/// The type specifiers seen so far.
#[derive(Default)]
struct TypeWords {
    /// A word that names a type by itself: `int`, `char`, `double`, `__int128`.
    basic: Option<Type>,
    /// A type that no other word may modify: a typedef name, a tag, `typeof`.
    named: Option<Type>,
    types: u8,
    shorts: u8,
    longs: u8,
    signed: u8,
    unsigned: u8,
    complex: u8,
}

impl TypeWords {
    fn is_empty(&self) -> bool {
        self.types | self.shorts | self.longs | self.signed | self.unsigned | self.complex == 0
    }

    fn basic(&mut self, ty: Type) {
        self.basic = Some(ty);
        count(&mut self.types);
    }

    fn named(&mut self, ty: Type) {
        self.named = Some(ty);
        count(&mut self.types);
    }
}

fn count(occurrences: &mut u8) {
    *occurrences = (*occurrences + 1).min(3);
}

pub(super) fn qualifier_of(keyword: Keyword) -> Option<Qualifiers> {
    match keyword {
        Keyword::Const => Some(Qualifiers::CONST),
        Keyword::Volatile => Some(Qualifiers::VOLATILE),
        Keyword::Restrict => Some(Qualifiers::RESTRICT),
        Keyword::Atomic => Some(Qualifiers::ATOMIC),
        _ => None,
    }
}

impl Parser<'_> {
    /// Whether declaration specifiers, or a type name, can start with this token.
    #[inline]
    pub(super) fn starts_specifiers(&self, token: Token) -> bool {
        use Keyword::*;
        match token.kind {
            TokenKind::Identifier => self.scopes.typedef(token.name).is_some(),
            TokenKind::Keyword(keyword) => !matches!(
                keyword,
                If | Else
                    | Switch
                    | Case
                    | Default
                    | While
                    | Do
                    | For
                    | Goto
                    | Continue
                    | Break
                    | Return
                    | Asm
                    | Label
                    | Sizeof
                    | Alignof
                    | Generic
                    | True
                    | False
                    | Nullptr
                    | Real
                    | Imag
                    | Extension
                    | StaticAssert
            ),
            _ => false,
        }
    }

    /// An undeclared name that another name follows can only be meant as a type.
    pub(super) fn at_unknown_type(&self) -> bool {
        self.at_identifier()
            && self.next.kind == TokenKind::Identifier
            && matches!(self.scopes.meaning(self.token.name), None | Some(Meaning::Erroneous))
    }

    /// declaration-specifiers: (storage-class | type-specifier | qualifier | function-specifier | alignment)*
    pub(super) fn specifiers(&mut self) -> Parsed<Specifiers> {
        let mut specifiers = Specifiers {
            ty: Type::INT,
            source: TypeSource::Written,
            storage: None,
            thread_local: false,
            inline: false,
            attributes: Attributes::default(),
            span: self.token.span,
        };
        let (mut words, mut qualifiers) = (TypeWords::default(), Qualifiers::NONE);
        loop {
            match self.token.kind {
                TokenKind::Identifier if words.is_empty() && specifiers.source == TypeSource::Written => {
                    match self.scopes.typedef(self.token.name) {
                        Some(ty) => words.named(ty),
                        None if self.at_unknown_type() => return self.unknown_type(),
                        None => break,
                    }
                    self.advance();
                }
                TokenKind::Keyword(Keyword::Atomic) if self.next.is(Punctuator::LeftParen) => {
                    self.advance();
                    let ty = self.parenthesized_type()?;
                    words.named(ty);
                    qualifiers = qualifiers | Qualifiers::ATOMIC;
                }
                TokenKind::Keyword(keyword) => {
                    if let Some(qualifier) = qualifier_of(keyword) {
                        qualifiers = qualifiers | qualifier;
                        self.advance();
                    } else if self.simple_specifier(keyword, &mut specifiers, &mut words) {
                        self.advance();
                    } else if !self.compound_specifier(keyword, &mut specifiers, &mut words)? {
                        break;
                    }
                }
                _ if self.at_attribute() => self.attributes(&mut specifiers.attributes)?,
                _ => break,
            }
        }
        if words.is_empty() && specifiers.source == TypeSource::Written {
            let inferred = specifiers.storage == Some(Storage::Auto) && self.edition >= Edition::C23;
            specifiers.source = if inferred { TypeSource::Inferred } else { TypeSource::Implied };
        }
        let Some(ty) = self.combine(&words) else {
            return self.error(specifiers.span, "these type specifiers do not make a type");
        };
        specifiers.ty =
            if qualifiers == Qualifiers::NONE { ty } else { self.qualify(ty, qualifiers, specifiers.span)? };
        Ok(specifiers)
    }

    pub(super) fn qualify(&mut self, ty: Type, qualifiers: Qualifiers, span: Span) -> Parsed<Type> {
        let array_or_function = matches!(self.types.kind(ty), TypeKind::Array(_) | TypeKind::Function(_));
        if qualifiers.contains(Qualifiers::ATOMIC) && array_or_function {
            return self.error(span, format!("'{}' cannot be atomic", self.spell(ty)));
        }
        if qualifiers.contains(Qualifiers::RESTRICT) && !self.types.is_pointer(self.types.innermost_element(ty)) {
            return self.error(span, format!("'restrict' needs a pointer, not '{}'", self.spell(ty)));
        }
        Ok(self.types.qualified(ty, qualifiers))
    }

    /// Reports the name, once, and keeps the name after it from being reported as undeclared.
    #[cold]
    fn unknown_type<T>(&mut self) -> Parsed<T> {
        let (ty, declared) = (self.token, self.next);
        if self.scopes.meaning(ty.name).is_none() {
            let error = Diagnostic::error(ty.span, format!("unknown type name '{}'", self.text(ty.name)));
            let bindings = self.scopes.bindings.values().iter();
            let typedefs = bindings.filter(|binding| matches!(binding.meaning, Meaning::Typedef(_)));
            let error = self.with_likely_fix(error, ty.name, typedefs.map(|binding| binding.name));
            self.report(error);
        }
        for token in [ty, declared] {
            self.scopes.bind(token.name, Meaning::Erroneous, token.span);
        }
        Err(super::Stop)
    }

    /// Notes a specifier that is one keyword, and returns whether this is one.
    #[inline]
    fn simple_specifier(&mut self, keyword: Keyword, specifiers: &mut Specifiers, words: &mut TypeWords) -> bool {
        match keyword {
            Keyword::Void => words.named(Type::VOID),
            Keyword::Bool => words.named(Type::BOOL),
            Keyword::Char => words.basic(self.char_type),
            Keyword::Int => words.basic(Type::INT),
            Keyword::Int128 => words.basic(Type::INT128),
            Keyword::Float => words.basic(Type::FLOAT),
            Keyword::Double => words.basic(Type::DOUBLE),
            Keyword::Float32 => words.basic(Type::real(RealKind::Float32)),
            Keyword::Float64 => words.basic(Type::real(RealKind::Float64)),
            Keyword::Float128 => words.basic(Type::real(RealKind::Float128)),
            Keyword::Float32x => words.basic(Type::real(RealKind::Float32x)),
            Keyword::Float64x => words.basic(Type::real(RealKind::Float64x)),
            Keyword::Short => count(&mut words.shorts),
            Keyword::Long => count(&mut words.longs),
            Keyword::Signed => count(&mut words.signed),
            Keyword::Unsigned => count(&mut words.unsigned),
            Keyword::Complex => count(&mut words.complex),
            Keyword::Typedef => self.storage_class(Storage::Typedef, specifiers),
            Keyword::Extern => self.storage_class(Storage::Extern, specifiers),
            Keyword::Static => self.storage_class(Storage::Static, specifiers),
            Keyword::Auto => self.storage_class(Storage::Auto, specifiers),
            Keyword::Register => self.storage_class(Storage::Register, specifiers),
            Keyword::AutoType => specifiers.source = TypeSource::Inferred,
            Keyword::ThreadLocal => specifiers.thread_local = true,
            Keyword::Inline => specifiers.inline = true,
            Keyword::Noreturn => specifiers.attributes.set(Flag::NoReturn),
            Keyword::Extension => {}
            _ => return false,
        }
        true
    }

    fn storage_class(&mut self, storage: Storage, specifiers: &mut Specifiers) {
        if specifiers.storage.replace(storage).is_some() {
            self.complain(self.token.span, "a declaration can have only one storage class");
        }
    }

    /// Parses a specifier of several tokens, and returns whether one starts here.
    fn compound_specifier(
        &mut self,
        keyword: Keyword,
        specifiers: &mut Specifiers,
        words: &mut TypeWords,
    ) -> Parsed<bool> {
        match keyword {
            Keyword::Attribute => self.attributes(&mut specifiers.attributes)?,
            Keyword::Struct => words.named(self.nested(|this| this.record_specifier(RecordKind::Struct))?),
            Keyword::Union => words.named(self.nested(|this| this.record_specifier(RecordKind::Union))?),
            Keyword::Enum => words.named(self.nested(Self::enum_specifier)?),
            Keyword::Typeof => words.named(self.typeof_specifier()?),
            Keyword::TypeofUnqual => {
                let ty = self.typeof_specifier()?;
                words.named(self.types.without_qualifiers(ty));
            }
            Keyword::Alignas => specifiers.attributes.raise_alignment(self.alignment_specifier()?),
            Keyword::BitInt => {
                let span = self.advance();
                self.expect(Punctuator::LeftParen)?;
                let width = self.constant_expression("the width of a '_BitInt'")?;
                self.expect(Punctuator::RightParen)?;
                // A width of one is valid only if `unsigned`, which may still follow.
                words.basic(self.bit_precise_type(width, false, span)?);
            }
            Keyword::Imaginary
            | Keyword::Float16
            | Keyword::Decimal32
            | Keyword::Decimal64
            | Keyword::Decimal128
            | Keyword::Constexpr => return self.unsupported(self.token.span, &format!("'{}'", keyword.spelling())),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The type that a set of type specifiers names (C17 6.7.2p2), if it is a valid set.
    #[inline]
    fn combine(&mut self, words: &TypeWords) -> Option<Type> {
        let (signs, sizes) = (words.signed + words.unsigned, words.shorts + words.longs);
        if words.types > 1 || signs > 1 || words.complex > 1 {
            return None;
        }
        if let Some(named) = words.named {
            return (signs + sizes + words.complex == 0).then_some(named);
        }
        let default = if words.complex > 0 && signs + sizes == 0 { Type::DOUBLE } else { Type::INT };
        let sized = match (words.basic.unwrap_or(default), words.shorts, words.longs) {
            (basic, 0, 0) => basic,
            (Type::INT, 1, 0) => Type::integer(IntegerKind::Short),
            (Type::INT, 0, 1) => Type::LONG,
            (Type::INT, 0, 2) => Type::LONG_LONG,
            (Type::DOUBLE, 0, 1) => Type::LONG_DOUBLE,
            _ => return None,
        };
        if self.types.is_bit_precise(sized) {
            let (width, signed) = (self.types.width(sized), words.unsigned == 0);
            return (words.complex == 0 && (width > 1 || !signed)).then(|| self.types.bit_precise(width, signed));
        }
        let real = if signs == 0 {
            sized
        } else {
            let signed =
                if sized == self.char_type { IntegerKind::SignedChar } else { self.types.as_integer(sized)? };
            Type::integer(if words.unsigned > 0 { signed.unsigned() } else { signed })
        };
        Some(if words.complex > 0 { self.types.complex_of(real) } else { real })
    }

    /// `(` type-name `)`, as a part of another type.
    fn parenthesized_type(&mut self) -> Parsed<Type> {
        self.expect(Punctuator::LeftParen)?;
        let TypeName { ty, sizes } = self.type_name()?;
        self.expect(Punctuator::RightParen)?;
        sizes.into_iter().for_each(|sizes| self.defer_size(sizes));
        Ok(ty)
    }

    /// typeof-specifier: `typeof` `(` (type-name | expression) `)`
    fn typeof_specifier(&mut self) -> Parsed<Type> {
        self.advance();
        if self.starts_specifiers(self.next) {
            return self.parenthesized_type();
        }
        self.expect(Punctuator::LeftParen)?;
        let operand = self.nested(|this| this.evaluated(Evaluation::AtRunTime, Self::expression))?;
        self.expect(Punctuator::RightParen)?;
        let ty = self.tree[operand].ty;
        // C23 6.7.3.6: only an operand of variably modified type is evaluated.
        if self.types.is_variably_modified(ty) {
            self.defer_size(operand);
        }
        Ok(ty)
    }

    /// alignment-specifier: `_Alignas` `(` (type-name | constant-expression) `)`
    fn alignment_specifier(&mut self) -> Parsed<u32> {
        self.advance();
        if self.starts_specifiers(self.next) {
            return self.parenthesized_type().map(|ty| self.types.align(ty));
        }
        self.expect(Punctuator::LeftParen)?;
        let value = self.conditional_expression()?;
        self.expect(Punctuator::RightParen)?;
        self.alignment_value(value)
    }

    /// type-name: specifiers abstract-declarator?
    pub(super) fn type_name(&mut self) -> Parsed<TypeName> {
        if !self.starts_specifiers(self.token) {
            return self.expected("a type");
        }
        let outer_sizes = self.pending_sizes.take();
        let ty = self.nested(|this| {
            let specifiers = this.specifiers()?;
            if specifiers.storage.is_some() || specifiers.source == TypeSource::Inferred {
                return this.error(specifiers.span, "a type name cannot have a storage class or an inferred type");
            }
            let declarator = this.declarator(&specifiers, Naming::Forbidden)?;
            Ok(this.attributed_type(declarator.ty, &declarator.attributes))
        })?;
        Ok(TypeName { ty, sizes: std::mem::replace(&mut self.pending_sizes, outer_sizes) })
    }

    /// Has `computation` run before the declaration or expression that contains the type being parsed.
    pub(super) fn defer_size(&mut self, computation: ExpressionId) {
        self.pending_sizes = Some(self.after(self.pending_sizes, computation));
    }
}
