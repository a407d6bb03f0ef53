//! Declaration specifiers: the storage class, qualifiers and type words that start a declaration, in any order.

use lathe_preprocessor::{Edition, Keyword, Punctuator, Token, TokenKind};
use lathe_source::Span;

use super::recovery::starts_line;
use super::{Declarator, Parsed, Parser};
use crate::attributes::{Attributes, Flag};
use crate::types::{IntegerKind, Qualifiers, RealKind, RecordKind, Type, TypeKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TypeSource {
    Written,
    /// No type was named, which C89 reads as `int`.
    Implied,
    /// `__auto_type`: the initialiser gives the type, and `ty` only the qualifiers.
    Inferred,
}

#[derive(Clone, Copy)]
pub(crate) struct Specifiers {
    pub ty: Type,
    pub source: TypeSource,
    pub storage: Option<Storage>,
    pub thread_local: bool,
    pub inline: bool,
    /// The keyword `_Noreturn`, rather than the attribute.
    pub noreturn: bool,
    /// What `_Alignas` asks for. The attributes have it too.
    pub alignas: Option<u32>,
    /// A structure, union or enumeration specifier gives the type.
    pub has_tag: bool,
    /// A tag's definition should have been followed by `;`, which is reported. No declarator follows.
    pub unterminated: bool,
    pub attributes: Attributes,
    pub span: Span,
}

impl Specifiers {
    #[inline]
    pub(crate) fn is_constexpr(&self) -> bool {
        self.attributes.has(Flag::Constexpr)
    }

    pub(crate) fn has_storage_class(&self) -> bool {
        self.storage.is_some() || self.thread_local || self.is_constexpr()
    }
}

/// The type specifiers and qualifiers seen so far.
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
    qualifiers: Qualifiers,
    /// C23's `auto`, which is a storage class only beside a type.
    auto: bool,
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

    /// declaration-specifiers: (storage-class | type-specifier | qualifier | function-specifier | alignment)*
    pub(super) fn specifiers(&mut self) -> Parsed<Specifiers> {
        let mut specifiers = Specifiers {
            ty: Type::INT,
            source: TypeSource::Written,
            storage: None,
            thread_local: false,
            inline: false,
            noreturn: false,
            alignas: None,
            has_tag: false,
            unterminated: false,
            attributes: Attributes::default(),
            span: self.token.span,
        };
        let mut words = TypeWords::default();
        loop {
            match self.token.kind {
                TokenKind::Identifier if words.is_empty() && specifiers.source == TypeSource::Written => {
                    match self.scopes.typedef(self.token.name) {
                        Some(ty) => words.named(ty),
                        None if self.at_unknown_type() => {
                            words.named(self.unknown_type(&mut specifiers));
                            continue;
                        }
                        None => break,
                    }
                    self.advance();
                }
                TokenKind::Keyword(Keyword::Atomic) if self.next.is(Punctuator::LeftParen) => {
                    self.atomic_specifier(specifiers.span, &mut words)?;
                }
                TokenKind::Keyword(keyword) => {
                    if self.is_pedantic() {
                        self.check_edition(keyword, &words);
                    }
                    if let Some(qualifier) = qualifier_of(keyword) {
                        words.qualifiers = words.qualifiers | qualifier;
                        self.advance();
                    } else if self.simple_specifier(keyword, &mut specifiers, &mut words) {
                        self.advance();
                    } else if !self.compound_specifier(keyword, &mut specifiers, &mut words)? || specifiers.unterminated
                    {
                        break;
                    }
                }
                _ if self.at_attribute() => self.attributes(&mut specifiers.attributes)?,
                _ => break,
            }
        }
        if words.is_empty() && specifiers.source == TypeSource::Written {
            specifiers.source = if words.auto { TypeSource::Inferred } else { TypeSource::Implied };
        } else if words.auto {
            self.storage_class(Storage::Auto, &mut specifiers);
        }
        let inferred_and_written = specifiers.source == TypeSource::Inferred && !words.is_empty();
        let ty = match self.combine(&words).filter(|_| !inferred_and_written) {
            Some(ty) => ty,
            None => self.invalid_type(&words, specifiers.span)?,
        };
        specifiers.ty = match words.qualifiers {
            Qualifiers::NONE => ty,
            qualifiers => self.qualify(ty, qualifiers, specifiers.span)?,
        };
        Ok(specifiers)
    }

    /// atomic-type-specifier: `_Atomic` `(` type-name `)`
    fn atomic_specifier(&mut self, span: Span, words: &mut TypeWords) -> Parsed<()> {
        self.advance();
        let ty = self.parenthesized_type()?;
        if ty.qualifiers() != Qualifiers::NONE {
            self.complain(span, format!("'_Atomic' needs an unqualified type, not '{}'", self.spell(ty)));
        }
        words.named(ty);
        words.qualifiers = words.qualifiers | Qualifiers::ATOMIC;
        Ok(())
    }

    pub(super) fn qualify(&mut self, ty: Type, qualifiers: Qualifiers, span: Span) -> Parsed<Type> {
        let array_or_function = matches!(self.types.kind(ty), TypeKind::Array(_) | TypeKind::Function(_));
        if qualifiers.contains(Qualifiers::ATOMIC) && array_or_function {
            return self.error(span, format!("'{}' cannot be atomic", self.spell(ty)));
        }
        let pointee = self.types.pointee(self.types.innermost_element(ty));
        if qualifiers.contains(Qualifiers::RESTRICT) && pointee.is_none_or(|pointee| self.types.is_function(pointee)) {
            return self.error(span, format!("'restrict' needs a pointer to an object, not '{}'", self.spell(ty)));
        }
        Ok(self.types.qualified(ty, qualifiers))
    }

    #[cold]
    fn invalid_type(&mut self, words: &TypeWords, span: Span) -> Parsed<Type> {
        if matches!(self.previous.kind, TokenKind::Keyword(_)) && self.at(Punctuator::Assign) {
            return self.keyword_as_name(self.previous);
        }
        // An unknown name among the words has been reported.
        if self.recovery.reported.last().is_none_or(|&last| last < span)
            && !words.named.is_some_and(|ty| self.is_erroneous(ty))
        {
            self.complain(span, "these type specifiers do not make a type");
        }
        Ok(self.erroneous_type())
    }

    #[cold]
    pub(super) fn keyword_as_name<T>(&mut self, keyword: Token) -> Parsed<T> {
        self.error(keyword.span, format!("'{}' is a keyword and cannot be a name", self.text(keyword.name)))
    }

    /// For `-pedantic`: whether the standard has the specifier that `keyword` starts.
    #[cold]
    fn check_edition(&mut self, keyword: Keyword, words: &TypeWords) {
        let (span, quoted) = (self.token.span, format!("'{}'", keyword.spelling()));
        let is_standard_spelling = !self.text(self.token.name).starts_with("__");
        match keyword {
            Keyword::Long if words.longs == 1 => self.since(Edition::C99, span, "'long long'"),
            Keyword::Bool | Keyword::Complex => self.since(Edition::C99, span, &quoted),
            Keyword::Atomic | Keyword::Noreturn | Keyword::Alignas | Keyword::ThreadLocal if is_standard_spelling => {
                self.since(Edition::C11, span, &quoted);
            }
            Keyword::Int128 => self.extension(span, &quoted),
            _ if qualifier_of(keyword).is_some_and(|qualifier| words.qualifiers.contains(qualifier)) => {
                self.since(Edition::C99, span, "a repeated qualifier");
            }
            _ => {}
        }
    }

    /// Takes the type of a structure, union or enumeration specifier, and sees whether its `;` was forgotten.
    fn tag_specified(&mut self, ty: Type, specifiers: &mut Specifiers, words: &mut TypeWords) {
        use Keyword::{Const, Extern, Static, Typedef};
        words.named(ty);
        specifiers.has_tag = true;
        if !self.previous.is(Punctuator::RightBrace) {
            return;
        }
        let is_storage = matches!(self.token.kind, TokenKind::Keyword(Typedef | Static | Extern));
        let may_start_anew = starts_line(self.token) && (is_storage || self.at_keyword(Const));
        if self.at_another_type() || (may_start_anew && is_storage && specifiers.storage.is_some()) {
            self.missing_semicolon();
            specifiers.unterminated = true;
        } else if may_start_anew {
            self.words_after_tag(specifiers, words);
        }
    }

    /// A line such as `static const table[]` goes on with the declaration, and `static const int x` starts another.
    #[cold]
    fn words_after_tag(&mut self, specifiers: &mut Specifiers, words: &mut TypeWords) {
        use Keyword::{Const, Extern, Inline, Static, Typedef, Volatile};
        let error = self.missing_semicolon_error();
        while let TokenKind::Keyword(keyword @ (Typedef | Static | Extern | Inline | Const | Volatile)) =
            self.token.kind
        {
            match qualifier_of(keyword) {
                Some(qualifier) => words.qualifiers = words.qualifiers | qualifier,
                None => _ = self.simple_specifier(keyword, specifiers, words),
            }
            self.advance();
        }
        if self.at_another_type() {
            self.report(error);
            *words = TypeWords { qualifiers: words.qualifiers, ..TypeWords::default() };
            specifiers.has_tag = false;
        }
    }

    /// Whether what stands here, after a type is complete, can only be the start of another.
    fn at_another_type(&self) -> bool {
        use Keyword::*;
        match self.token.kind {
            TokenKind::Keyword(Void | Bool | Char | Short | Int | Long | Float | Double | Signed | Unsigned) => true,
            TokenKind::Keyword(Struct | Union | Enum) => true,
            TokenKind::Identifier => self.next.kind == TokenKind::Identifier || self.next.is(Punctuator::Star),
            _ => false,
        }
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
            Keyword::Auto if self.edition >= Edition::C23 => words.auto = true,
            Keyword::Constexpr => specifiers.attributes.set(Flag::Constexpr),
            Keyword::Auto => self.storage_class(Storage::Auto, specifiers),
            Keyword::Register => self.storage_class(Storage::Register, specifiers),
            Keyword::AutoType => specifiers.source = TypeSource::Inferred,
            Keyword::ThreadLocal => specifiers.thread_local = true,
            Keyword::Inline => specifiers.inline = true,
            Keyword::Noreturn => {
                specifiers.noreturn = true;
                specifiers.attributes.set(Flag::NoReturn);
            }
            Keyword::Extension => self.in_extension = true,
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
            Keyword::Struct | Keyword::Union | Keyword::Enum => {
                let ty = self.nested(|this| match keyword {
                    Keyword::Struct => this.record_specifier(RecordKind::Struct),
                    Keyword::Union => this.record_specifier(RecordKind::Union),
                    _ => this.enum_specifier(),
                })?;
                self.tag_specified(ty, specifiers, words);
            }
            Keyword::Typeof => words.named(self.typeof_specifier()?),
            Keyword::TypeofUnqual => {
                let ty = self.typeof_specifier()?;
                words.named(self.types.without_qualifiers(ty));
            }
            Keyword::Alignas => {
                let align = self.alignment_specifier()?;
                specifiers.alignas = specifiers.alignas.max(Some(align));
                specifiers.attributes.raise_alignment(align);
            }
            Keyword::BitInt => {
                let span = self.advance();
                self.expect(Punctuator::LeftParen)?;
                let width = self.constant_expression("the width of a '_BitInt'")?;
                self.expect(Punctuator::RightParen)?;
                // A width of one is valid only if `unsigned`, which may still follow.
                words.basic(self.bit_precise_type(width, false, span)?);
            }
            Keyword::Imaginary | Keyword::Float16 | Keyword::Decimal32 | Keyword::Decimal64 | Keyword::Decimal128 => {
                return self.unsupported(self.token.span, &format!("'{}'", keyword.spelling()));
            }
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

    /// For what is neither a function nor an object that may be aligned: `what` names it.
    #[inline]
    pub(super) fn forbid_alignas(&mut self, specifiers: &Specifiers, span: Span, what: &str) {
        if specifiers.alignas.is_some() {
            self.complain(span, format!("'_Alignas' cannot be used on {what}"));
        }
    }

    /// Checks the specifiers that say something of the declared name, which is not a function's.
    #[inline]
    pub(super) fn check_non_function(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        if specifiers.inline || specifiers.noreturn {
            let keyword = if specifiers.inline { "inline" } else { "_Noreturn" };
            self.violation("function-specifiers", declarator.span, format!("only a function can be '{keyword}'"));
        }
        if specifiers.alignas.is_some_and(|align| (1..self.types.align(declarator.ty)).contains(&align)) {
            self.complain(
                declarator.span,
                format!("'_Alignas' cannot lower the alignment of '{}'", self.spell(declarator.ty)),
            );
        }
    }
}
