//! Integer and floating constants (C17 6.4.4).

use lathe_source::Span;

use super::{Parsed, Parser};
use crate::real::{Landmark, Real};
use crate::tree::{ExpressionId, ExpressionKind};
use crate::types::{IntegerKind, RealKind, Type};

const TOO_LARGE: &str = "is too large for any integer type";

/// A constant's spelling, cut into its parts.
struct Numeral<'a> {
    radix: u32,
    /// Everything before the suffix.
    body: &'a str,
    is_floating: bool,
    suffix: String,
    /// GNU C's `i` or `j`, which is not left in the suffix.
    imaginary: bool,
}

enum Number {
    Integer(u64, IntegerKind),
    BitPrecise { value: u128, width: u32, signed: bool },
    Real(Real, RealKind),
}

impl Parser<'_> {
    #[inline]
    pub(super) fn number(&mut self) -> Parsed<ExpressionId> {
        let (name, span) = (self.token.name, self.advance());
        match small_integer(self.source.names.bytes(name)) {
            Some(value) => Ok(self.node(ExpressionKind::Integer(i64::from(value)), Type::INT, span)),
            None => self.general_number(name, span),
        }
    }

    fn general_number(&mut self, name: lathe_source::Name, span: Span) -> Parsed<ExpressionId> {
        let text = self.text(name).replace('\'', "");
        let numeral = Numeral::new(&text);
        let value = match if numeral.is_floating { numeral.real() } else { numeral.integer() } {
            Ok(Number::Integer(value, kind)) => self.integer(i128::from(value), Type::integer(kind), span),
            Ok(Number::BitPrecise { value, width, signed }) => {
                let ty = self.bit_precise_type(i128::from(width), signed, span)?;
                self.integer(value as i128, ty, span)
            }
            Ok(Number::Real(value, kind)) => {
                if value == Real::landmark(Landmark::Infinity, None, kind.format()) {
                    self.warn("overflow", span, format!("the constant '{text}' is too large for its type"));
                }
                self.real(value, Type::real(kind), span)
            }
            Err(problem) => return self.error(span, format!("the constant '{text}' {problem}")),
        };
        if numeral.radix == 2 {
            self.since(lathe_preprocessor::Edition::C23, span, "a binary constant");
        }
        if !numeral.imaginary {
            return Ok(value);
        }
        self.extension(span, "an imaginary constant");
        let zero = self.zero(self.type_of(value), span);
        Ok(self.make_complex(zero, value, span))
    }
}

/// The value of an integer constant that is no part of an expression.
pub(super) fn integer_value(spelling: &str) -> Option<u64> {
    if let Ok(Number::Integer(value, _)) = Numeral::new(spelling).integer() { Some(value) } else { None }
}

/// Most constants are a few decimal or hexadecimal digits with no suffix, and are `int`s.
#[inline]
fn small_integer(spelling: &[u8]) -> Option<u32> {
    let (digits, radix) = match spelling {
        [b'0', b'x', digits @ ..] if (1..=7).contains(&digits.len()) => (digits, 16),
        [b'0'] | [b'1'..=b'9', ..] if spelling.len() <= 9 => (spelling, 10),
        _ => return None,
    };
    digits.iter().try_fold(0, |value, &digit| Some(value * radix + char::from(digit).to_digit(radix)?))
}

impl<'a> Numeral<'a> {
    fn new(text: &'a str) -> Numeral<'a> {
        let (radix, prefix) = match text.as_bytes() {
            [b'0', b'x' | b'X', ..] => (16, 2),
            [b'0', b'b' | b'B', ..] => (2, 2),
            [b'0', ..] => (8, 0),
            _ => (10, 0),
        };
        let mut rest = text[prefix..].trim_start_matches(|digit: char| digit.is_digit(radix.max(10)) || digit == '.');
        let exponent = rest.strip_prefix(if radix == 16 { ['p', 'P'] } else { ['e', 'E'] });
        if let Some(exponent) = exponent {
            rest = exponent
                .strip_prefix(['+', '-'])
                .unwrap_or(exponent)
                .trim_start_matches(|digit: char| digit.is_ascii_digit());
        }
        let body = &text[..text.len() - rest.len()];
        let suffix = rest.replacen(['i', 'j', 'I', 'J'], "", 1);
        Numeral {
            radix,
            body,
            is_floating: exponent.is_some() || body.contains('.'),
            imaginary: suffix != rest,
            suffix,
        }
    }

    fn real(&self) -> Result<Number, &'static str> {
        let kind = match self.suffix.to_ascii_lowercase().as_str() {
            "" | "d" => RealKind::Double,
            "f" => RealKind::Float,
            "l" | "w" => RealKind::LongDouble,
            "f32" => RealKind::Float32,
            "f64" => RealKind::Float64,
            "f32x" => RealKind::Float32x,
            "f64x" => RealKind::Float64x,
            "f128" | "q" => RealKind::Float128,
            "f16" | "df" | "dd" | "dl" => return Err("has a type that is not supported"),
            _ => return Err("has an invalid suffix"),
        };
        let well_formed = self.body.ends_with(|last: char| last.is_ascii_digit() || last == '.') && self.radix != 2;
        let value = Real::parse(self.body, kind.format()).filter(|_| well_formed);
        Ok(Number::Real(value.ok_or("is not a valid floating constant")?, kind))
    }

    /// C17 6.4.4.1p5: the type is the first of a list, which the radix and suffix choose, that holds the value.
    fn integer(&self) -> Result<Number, &'static str> {
        use IntegerKind::*;
        let digits = if matches!(self.radix, 2 | 16) { &self.body[2..] } else { self.body };
        let value = u128::from_str_radix(digits, self.radix).map_err(|error| match error.kind() {
            std::num::IntErrorKind::PosOverflow => TOO_LARGE,
            _ => "has an invalid digit",
        })?;
        let length = self.suffix.strip_prefix(['u', 'U']).or(self.suffix.strip_suffix(['u', 'U']));
        let unsigned = length.is_some();
        let kinds = match length.unwrap_or(&self.suffix) {
            "" => &[Int, UnsignedInt, Long, UnsignedLong][..],
            "l" | "L" => &[Long, UnsignedLong],
            "ll" | "LL" => &[LongLong, UnsignedLongLong],
            "wb" | "WB" => {
                let width = value.checked_ilog2().unwrap_or(0) + if unsigned { 1 } else { 2 };
                return Ok(Number::BitPrecise { value, width, signed: !unsigned });
            }
            _ => return Err("has an invalid suffix"),
        };
        let value = u64::try_from(value).map_err(|_| TOO_LARGE)?;
        let allowed = |kind: IntegerKind| if kind.is_signed() { !unsigned } else { unsigned || self.radix != 10 };
        let fitting = kinds.iter().copied().find(|&kind| allowed(kind) && kind.holds(i128::from(value)));
        // A decimal constant past the greatest `long long` is an `__int128`, as in gcc.
        Ok(Number::Integer(value, fitting.unwrap_or(Int128)))
    }
}
