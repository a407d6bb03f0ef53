//! Reads `__attribute__((...))` and `[[...]]`.

use lathe_ir::Visibility;
use lathe_preprocessor::{Keyword, Punctuator, TokenKind};
use lathe_source::{Name, Span};

use super::{Parsed, Parser};
use crate::attributes::{self, Attributes, DEFAULT_PRIORITY, Flag, Format, FormatKind, Mode, Treatment};
use crate::scopes::Meaning;
use crate::tree::ExpressionId;
use crate::types::{IntegerKind, RealKind, Type};

/// What a bare `aligned` asks for: the alignment of `max_align_t`.
const FUNDAMENTAL_ALIGNMENT: u32 = 16;
const LARGEST_ALIGNMENT: i128 = 1 << 28;

pub(super) fn visibility_named(name: &str) -> Option<Visibility> {
    Visibility::from_spelling(if name == "internal" { "hidden" } else { name })
}

impl Parser<'_> {
    #[inline]
    pub(super) fn at_attribute(&self) -> bool {
        self.at_keyword(Keyword::Attribute)
            || (self.at(Punctuator::LeftBracket) && self.next.is(Punctuator::LeftBracket))
    }

    /// attribute-specifier*
    #[inline]
    pub(super) fn attributes(&mut self, into: &mut Attributes) -> Parsed<()> {
        while self.at_attribute() {
            self.attribute_specifier(into)?;
        }
        Ok(())
    }

    /// attribute-specifier: `__attribute__` `(` `(` attribute,* `)` `)` | `[` `[` attribute,* `]` `]`
    fn attribute_specifier(&mut self, into: &mut Attributes) -> Parsed<()> {
        let (open, close) = if self.accept_keyword(Keyword::Attribute) {
            (Punctuator::LeftParen, Punctuator::RightParen)
        } else {
            self.since(lathe_preprocessor::Edition::C23, self.token.span, "'[[' attributes");
            (Punctuator::LeftBracket, Punctuator::RightBracket)
        };
        self.expect(open)?;
        self.expect(open)?;
        loop {
            if matches!(self.token.kind, TokenKind::Identifier | TokenKind::Keyword(_)) {
                self.attribute(into, open == Punctuator::LeftBracket)?;
            }
            if !self.accept(Punctuator::Comma) {
                self.expect(close)?;
                return self.expect(close);
            }
        }
    }

    /// attribute: (vendor `::`)? name (`(` arguments `)`)?
    fn attribute(&mut self, into: &mut Attributes, in_brackets: bool) -> Parsed<()> {
        // In brackets, only the standard's own attributes go without a vendor.
        let mut known_vendor = !in_brackets || attributes::has_c_attribute(self.text(self.token.name)) != 0;
        if self.next.is(Punctuator::ColonColon) || self.next.is(Punctuator::Colon) {
            known_vendor = attributes::bare(self.text(self.token.name)) == "gnu";
            self.advance();
            while self.accept(Punctuator::ColonColon) || self.accept(Punctuator::Colon) {}
        }
        let (name, span) = (self.token.name, self.advance());
        self.watch_attribute(name);
        let has_arguments = self.accept(Punctuator::LeftParen) && !self.accept(Punctuator::RightParen);
        match attributes::treatment(self.text(name)).filter(|_| known_vendor) {
            Some(Treatment::Refused) => {
                return self.unsupported(span, &format!("the attribute '{}'", attributes::bare(self.text(name))));
            }
            None => self.warn("attributes", span, format!("unknown attribute '{}' is ignored", self.text(name))),
            Some(Treatment::Ignored) => {}
            Some(Treatment::Flag(flag)) => into.set(flag),
            Some(treatment) if has_arguments => {
                self.attribute_argument(treatment, into)?;
                return self.expect(Punctuator::RightParen);
            }
            Some(Treatment::Explained(flag)) => into.set(flag),
            Some(Treatment::Aligned) => into.raise_alignment(FUNDAMENTAL_ALIGNMENT),
            Some(Treatment::Constructor) => into.constructor = Some(DEFAULT_PRIORITY),
            Some(Treatment::Destructor) => into.destructor = Some(DEFAULT_PRIORITY),
            Some(Treatment::WeakReference) => into.set(Flag::WeakReference),
            Some(_) => return self.error(span, format!("the attribute '{}' needs an argument", self.text(name))),
        }
        if has_arguments { self.skip_parenthesized() } else { Ok(()) }
    }

    fn attribute_argument(&mut self, treatment: Treatment, into: &mut Attributes) -> Parsed<()> {
        let span = self.token.span;
        match treatment {
            Treatment::Aligned => {
                let value = self.conditional_expression()?;
                into.raise_alignment(self.alignment_value(value)?);
            }
            Treatment::Constructor => into.constructor = Some(self.priority()?),
            Treatment::Destructor => into.destructor = Some(self.priority()?),
            Treatment::Section => into.section = Some(self.interned_string()?),
            Treatment::Alias => into.alias = Some(self.interned_string()?),
            Treatment::WeakReference => {
                into.set(Flag::WeakReference);
                into.alias = Some(self.interned_string()?);
            }
            Treatment::Visibility => match visibility_named(&self.string_text()?) {
                None => {
                    return self.error(span, "a visibility is \"default\", \"hidden\", \"protected\" or \"internal\"");
                }
                visibility => into.visibility = visibility,
            },
            Treatment::ThreadModel => match crate::thread_model_named(&self.string_text()?) {
                None => {
                    let choices = r#""global-dynamic", "local-dynamic", "initial-exec" or "local-exec""#;
                    return self.error(span, format!("a thread-local model is {choices}"));
                }
                model => into.thread_model = model,
            },
            Treatment::Cleanup => {
                let name = self.identifier()?;
                match self.scopes.meaning(name) {
                    Some(Meaning::Global { id, ty }) if self.types.is_function(ty) => into.cleanup = Some(id),
                    _ => return self.error(span, format!("the cleanup '{}' is not a function", self.text(name))),
                }
            }
            Treatment::Explained(flag) => {
                into.set(flag);
                into.reason = Some(self.interned_string()?);
            }
            Treatment::Format => into.format = self.format()?.or(into.format),
            Treatment::Optimize => loop {
                if self.token.kind == TokenKind::String {
                    self.string_text()?.split(',').for_each(|option| into.optimize(option));
                } else {
                    self.constant_expression("an optimisation level")?;
                }
                if !self.accept(Punctuator::Comma) {
                    break;
                }
            },
            Treatment::Target => loop {
                if let Err(name) = into.take_target(&self.string_text()?) {
                    return self.error(span, format!("'{name}' is no known x86-64 processor"));
                }
                if !self.accept(Punctuator::Comma) {
                    break;
                }
            },
            Treatment::VectorSize => {
                let size = self.conditional_expression()?;
                into.vector_size = Some(self.vector_size(size)?);
            }
            Treatment::Mode => into.mode = Some(self.mode()?),
            Treatment::Flag(_) | Treatment::Ignored | Treatment::Refused => {}
        }
        Ok(())
    }

    pub(super) fn interned_string(&mut self) -> Parsed<Name> {
        let text = self.string_text()?;
        Ok(self.source.names.intern(text))
    }

    /// Zero is allowed, and asks for nothing.
    pub(crate) fn alignment_value(&mut self, expression: ExpressionId) -> Parsed<u32> {
        let value = self.integer_constant(expression, "an alignment")?;
        if !(0..=LARGEST_ALIGNMENT).contains(&value) || value.count_ones() > 1 {
            let message = format!("an alignment must be a power of two up to {LARGEST_ALIGNMENT}, not {value}");
            return self.error(self.tree[expression].span, message);
        }
        Ok(value as u32)
    }

    /// kind `,` constant-expression `,` constant-expression. Only the formats of `printf` and `scanf` are kept.
    fn format(&mut self) -> Parsed<Option<Format>> {
        let name = self.identifier()?;
        let kind = match attributes::bare(self.text(name)) {
            "printf" | "gnu_printf" => Some(FormatKind::Printf),
            "scanf" | "gnu_scanf" => Some(FormatKind::Scanf),
            _ => None,
        };
        let mut position = || {
            self.expect(Punctuator::Comma)?;
            Ok(u8::try_from(self.constant_expression("the position of an argument")?).ok())
        };
        let positions = position()?.filter(|&string| string > 0).zip(position()?);
        Ok(kind.zip(positions).map(|(kind, (string, first_value))| Format { kind, string, first_value }))
    }

    fn priority(&mut self) -> Parsed<u16> {
        let span = self.token.span;
        let value = self.constant_expression("a priority")?;
        u16::try_from(value).or_else(|_| self.error(span, "a priority must be from 0 to 65535"))
    }

    fn mode(&mut self) -> Parsed<Mode> {
        let (span, name) = (self.token.span, self.identifier()?);
        Ok(match attributes::bare(self.text(name)) {
            "QI" | "byte" => Mode::Integer { size: 1 },
            "HI" => Mode::Integer { size: 2 },
            "SI" => Mode::Integer { size: 4 },
            "DI" | "word" | "pointer" | "unwind_word" => Mode::Integer { size: 8 },
            "TI" => Mode::Integer { size: 16 },
            "SF" => Mode::Real(RealKind::Float),
            "DF" => Mode::Real(RealKind::Double),
            "XF" => Mode::Real(RealKind::LongDouble),
            "TF" => Mode::Real(RealKind::Float128),
            "SC" => Mode::Complex(RealKind::Float),
            "DC" => Mode::Complex(RealKind::Double),
            "XC" => Mode::Complex(RealKind::LongDouble),
            "TC" => Mode::Complex(RealKind::Float128),
            other => return self.unsupported(span, &format!("the mode '{other}'")),
        })
    }

    pub(super) fn with_mode(&mut self, ty: Type, mode: Mode, span: Span) -> Parsed<Type> {
        let changed = match mode {
            Mode::Integer { size: 8 } if self.types.is_pointer(ty) => Some(ty),
            Mode::Integer { size } if self.types.is_integer(ty) => {
                IntegerKind::of_size(u64::from(size), self.types.is_signed(ty)).map(Type::integer)
            }
            Mode::Real(kind) if self.types.as_real(ty).is_some() => Some(Type::real(kind)),
            Mode::Complex(kind) if self.types.complex_part(ty).is_some() => {
                Some(self.types.complex_of(Type::real(kind)))
            }
            _ => None,
        };
        match changed {
            Some(changed) => Ok(changed.with(ty.qualifiers())),
            None => self.error(span, format!("this mode does not suit the type '{}'", self.spell(ty))),
        }
    }

    /// The type that a typedef or a type name with these attributes stands for.
    pub(super) fn attributed_type(&mut self, ty: Type, attributes: &Attributes) -> Type {
        if let Some(record) = self.types.as_record(ty).filter(|_| attributes.has(Flag::TransparentUnion)) {
            self.types.make_transparent(record);
        }
        if attributes.align.is_none() && !attributes.has(Flag::MayAlias) {
            return ty;
        }
        self.types.variant(ty, attributes.alignment(), attributes.has(Flag::MayAlias))
    }
}
