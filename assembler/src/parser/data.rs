//! The directives that lay down data or padding.

use super::{Parsed, Parser, fault};
use crate::encoder::holds;
use crate::expression::Expression;
use crate::first_pass::leb128;
use crate::program::StretchKind;

/// How a directive lays down each integer of its list.
#[derive(Clone, Copy)]
pub(super) enum IntegerForm {
    Bytes(u8),
    Leb128 { signed: bool },
}

#[inline]
pub(super) fn integer_form(directive: &[u8]) -> Option<IntegerForm> {
    Some(match directive {
        b".byte" | b".dc.b" => IntegerForm::Bytes(1),
        b".short" | b".word" | b".value" | b".hword" | b".2byte" | b".dc" | b".dc.w" => IntegerForm::Bytes(2),
        b".long" | b".int" | b".4byte" | b".dc.l" => IntegerForm::Bytes(4),
        b".quad" | b".8byte" | b".dc.a" => IntegerForm::Bytes(8),
        b".uleb128" => IntegerForm::Leb128 { signed: false },
        b".sleb128" => IntegerForm::Leb128 { signed: true },
        _ => return None,
    })
}

impl Parser<'_> {
    /// `None` if `name` is not such a directive.
    pub(super) fn data_directive(&mut self, name: &[u8]) -> Option<Parsed<()>> {
        Some(match name {
            b".octa" => self.list(Self::wide_integer),
            b".float" | b".single" => self.list(|parser| parser.float(f32::to_le_bytes)),
            b".double" => self.list(|parser| parser.float(f64::to_le_bytes)),
            b".ascii" => self.list(|parser| parser.string(b"")),
            b".string" | b".asciz" | b".string8" => self.list(|parser| parser.string(b"\0")),
            b".string16" => self.list(|parser| parser.wide_string(2)),
            b".string32" => self.list(|parser| parser.wide_string(4)),
            b".nop" => self.no_operation(),
            b".ds" | b".ds.w" | b".dcb" | b".dcb.w" => self.space(2),
            b".ds.l" | b".dcb.l" => self.space(4),
            b".nops" => self.no_operations(),
            b".zero" | b".skip" | b".space" | b".ds.b" | b".dcb.b" => self.space(1),
            b".fill" => self.fill(),
            b".org" => self.expression().and_then(|target| self.origin(target)),
            b".align" | b".balign" => self.number_in().and_then(|bytes| self.alignment(bytes)),
            b".p2align" => self.number_in().and_then(|power: u8| self.alignment(1 << power.min(63))),
            _ => self.integer_list(integer_form(name)?),
        })
    }

    pub(super) fn integer_list(&mut self, form: IntegerForm) -> Parsed<()> {
        match form {
            IntegerForm::Bytes(size) => self.integers(size),
            IntegerForm::Leb128 { signed } => self.list(|parser| parser.leb128(signed)),
        }
    }

    fn integers(&mut self, size: u8) -> Parsed<()> {
        if self.scanner.at_end() {
            return Ok(());
        }
        self.list(|parser| {
            parser.scanner.peek();
            let (start, value) = (parser.scanner.at, parser.expression()?);
            match value.as_number() {
                Some(number) if holds(number, size, size) => {
                    parser.program.add_first_bytes(&number.to_le_bytes(), size.into())
                }
                Some(number) => return fault(start, format!("{number} does not fit in {} bits", 8 * size)),
                None => parser.program.add_value(size, value),
            }
            Ok(())
        })
    }

    fn wide_integer(&mut self) -> Parsed<()> {
        let is_literal = self.scanner.peek().is_ascii_digit();
        let value = if is_literal { self.scanner.wide_integer()? } else { self.number()? as u128 };
        self.program.add_bytes(&value.to_le_bytes());
        Ok(())
    }

    fn float<Float: std::str::FromStr, const SIZE: usize>(&mut self, bytes: fn(Float) -> [u8; SIZE]) -> Parsed<()> {
        self.scanner.peek();
        let start = self.scanner.at;
        let text = self.scanner.take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(&byte));
        // A letter after a zero only says that a floating-point number follows.
        let text = if let [b'0', b'f' | b'F' | b'd' | b'D' | b'r', rest @ ..] = text { rest } else { text };
        let Ok(value) = String::from_utf8_lossy(text).parse() else { return fault(start, "expected a decimal number") };
        let mut bytes = bytes(value);
        // GNU `as` sets every bit of a NaN's fraction.
        if text.to_ascii_lowercase().ends_with(b"nan") {
            bytes[..SIZE - 1].fill(0xff);
        }
        self.program.add_bytes(&bytes);
        Ok(())
    }

    fn leb128(&mut self, signed: bool) -> Parsed<()> {
        let value = self.expression()?;
        match value.as_number() {
            Some(number) => self.program.add_bytes(leb128(number, signed).bytes()),
            None => {
                let value = self.as_symbol(value);
                self.program.add_stretch(StretchKind::Leb128 { value, signed });
            }
        }
        Ok(())
    }

    fn string(&mut self, terminator: &[u8]) -> Parsed<()> {
        self.state.bytes.clear();
        self.scanner.string(&mut self.state.bytes)?;
        while self.scanner.peek() == b'"' {
            self.scanner.string(&mut self.state.bytes)?;
        }
        self.state.bytes.extend_from_slice(terminator);
        self.program.add_bytes(&self.state.bytes);
        Ok(())
    }

    /// Each byte becomes a character of `size` bytes.
    fn wide_string(&mut self, size: usize) -> Parsed<()> {
        let mut text = Vec::new();
        self.scanner.string(&mut text)?;
        text.iter().chain(&[0]).for_each(|&byte| self.program.add_bytes(&u32::from(byte).to_le_bytes()[..size]));
        Ok(())
    }

    /// A comma and a number, unless the statement ends or the number is left out.
    pub(super) fn optional_number(&mut self) -> Parsed<Option<i64>> {
        let present = self.scanner.eat(b',') && self.scanner.peek() != b',' && !self.scanner.at_end();
        present.then(|| self.number()).transpose()
    }

    /// `.skip count [, value]`, and its like for wider values
    fn space(&mut self, size: u8) -> Parsed<()> {
        let (count, value) = (self.expression()?, self.optional_number()?.unwrap_or(0));
        self.repeat_value(count, value as u32, size)
    }

    /// `.fill count [, size [, value]]`. Only the low four bytes of the value count.
    fn fill(&mut self) -> Parsed<()> {
        let count = self.expression()?;
        let size = self.optional_number()?.unwrap_or(1).clamp(0, 8) as u8;
        let value = self.optional_number()?.unwrap_or(0) as u32;
        self.repeat_value(count, value, size)
    }

    fn repeat_value(&mut self, count: Expression, value: u32, size: u8) -> Parsed<()> {
        match count.as_number() {
            Some(..0) => return fault(self.start, "the size is negative"),
            Some(count) => self.program.add_repeated(&u64::from(value).to_le_bytes()[..size.into()], count as u64),
            None => {
                let count = self.as_symbol(count);
                self.program.add_stretch(StretchKind::Space { count, value, size });
            }
        }
        Ok(())
    }

    /// `.nop [bytes]`
    fn no_operation(&mut self) -> Parsed<()> {
        let count = if self.scanner.at_end() { 1 } else { self.number()?.max(1) };
        self.repeat_value(Expression::number(count), 0x90, 1)
    }

    /// `.nops bytes [, longest]`
    fn no_operations(&mut self) -> Parsed<()> {
        let count = self.expression()?;
        let (count, mode) = (self.as_symbol(count), self.program.mode);
        let longest = self.optional_number()?.filter(|&longest| longest > 0).map_or(u8::MAX, |it| it.min(255) as u8);
        self.program.add_stretch(StretchKind::Idle { count, longest, mode });
        Ok(())
    }

    /// `.org offset [, fill]`
    pub(super) fn origin(&mut self, target: Expression) -> Parsed<()> {
        let (target, fill) = (self.as_symbol(target), self.optional_number()?.unwrap_or(0) as u8);
        self.program.add_stretch(StretchKind::Origin { target, fill });
        Ok(())
    }

    /// `.balign bytes [, fill [, most to skip]]`
    fn alignment(&mut self, bytes: u64) -> Parsed<()> {
        let fill = self.optional_number()?.map(|fill| fill as u8);
        let max_skip = self.optional_number()?.unwrap_or(0).clamp(0, u32::MAX.into()) as u32;
        self.program.align(bytes, fill, max_skip);
        Ok(())
    }
}
