//! Parses expressions by precedence climbing, and folds what is already known.
//!
//! The precedence is GNU's, not C's: `*` `/` `%` `<<` `>>` bind tightest, then `|` `&` `^` `!`, then
//! `+` `-`, then the comparisons, `&&` and `||`.

use super::scanner::is_name_byte;
use super::{Parsed, Parser, Syntax, fault, quoted};
use crate::expression::{Expression, Formula, Operator};
use crate::items::Modifier;
use crate::program::{Binding, Definition, SymbolIndex};

pub(super) const DEEPEST_NESTING: u32 = 200;

#[derive(Clone, Copy)]
pub(super) struct Infix {
    pub operator: Operator,
    pub length: usize,
    pub precedence: u8,
}

impl Parser<'_> {
    #[inline]
    pub(super) fn expression(&mut self) -> Parsed<Expression> {
        self.binary(0)
    }

    /// An expression whose value must be known now.
    pub(super) fn number(&mut self) -> Parsed<i64> {
        self.scanner.peek();
        let start = self.scanner.at;
        self.expression()?.as_number().map_or_else(|| fault(start, "the value must be a number that is known here"), Ok)
    }

    pub(super) fn number_in<T: TryFrom<i64>>(&mut self) -> Parsed<T> {
        self.scanner.peek();
        let (start, value) = (self.scanner.at, self.number()?);
        T::try_from(value).or_else(|_| fault(start, format!("{value} is out of range here")))
    }

    /// A symbol that stands for `expression`, leaving aside its modifier.
    pub(super) fn as_symbol(&mut self, expression: Expression) -> SymbolIndex {
        match expression {
            Expression { plus: Some(symbol), minus: None, addend: 0, .. } => symbol,
            _ => self.program.symbol_for(Formula::Same(expression)),
        }
    }

    fn binary(&mut self, weakest: u8) -> Parsed<Expression> {
        let mut left = self.unary()?;
        while let Some(infix) = self.infix().filter(|infix| infix.precedence > weakest) {
            let at = self.scanner.at;
            self.scanner.at += infix.length;
            let right = self.binary(infix.precedence)?;
            left = self.combine(infix.operator, left, right, at)?;
        }
        Ok(left)
    }

    #[inline]
    pub(super) fn infix(&mut self) -> Option<Infix> {
        let (operator, length, precedence) = match [self.scanner.peek(), self.scanner.ahead(1)] {
            [b'|', b'|'] => (Operator::LogicalOr, 2, 1),
            [b'&', b'&'] => (Operator::LogicalAnd, 2, 2),
            [b'=', b'='] => (Operator::Equal, 2, 3),
            [b'!', b'='] | [b'<', b'>'] => (Operator::NotEqual, 2, 3),
            [b'<', b'='] => (Operator::LessOrEqual, 2, 3),
            [b'>', b'='] => (Operator::GreaterOrEqual, 2, 3),
            [b'<', b'<'] => (Operator::ShiftLeft, 2, 6),
            [b'>', b'>'] => (Operator::ShiftRight, 2, 6),
            [b'<', _] => (Operator::Less, 1, 3),
            [b'>', _] => (Operator::Greater, 1, 3),
            [b'+', _] => (Operator::Add, 1, 4),
            [b'-', _] => (Operator::Subtract, 1, 4),
            [b'|', _] => (Operator::Or, 1, 5),
            [b'&', _] => (Operator::And, 1, 5),
            [b'^', _] => (Operator::Xor, 1, 5),
            [b'!', _] => (Operator::OrNot, 1, 5),
            [b'*', _] => (Operator::Multiply, 1, 6),
            [b'%', _] => (Operator::Remainder, 1, 6),
            [b'/', next] if next != b'/' => (Operator::Divide, 1, 6),
            [b'A'..=b'Z' | b'a'..=b'z', _] if self.state.syntax == Syntax::Intel => return self.worded_infix(),
            _ => return None,
        };
        Some(Infix { operator, length, precedence })
    }

    #[cold]
    fn worded_infix(&self) -> Option<Infix> {
        let word = { self.scanner }.word();
        let (operator, precedence) = match &word.to_ascii_lowercase()[..] {
            b"eq" => (Operator::Equal, 3),
            b"ne" => (Operator::NotEqual, 3),
            b"lt" => (Operator::Less, 3),
            b"le" => (Operator::LessOrEqual, 3),
            b"gt" => (Operator::Greater, 3),
            b"ge" => (Operator::GreaterOrEqual, 3),
            b"and" => (Operator::And, 5),
            b"or" => (Operator::Or, 5),
            b"xor" => (Operator::Xor, 5),
            b"mod" => (Operator::Remainder, 6),
            b"shl" => (Operator::ShiftLeft, 6),
            b"shr" => (Operator::ShiftRight, 6),
            _ => return None,
        };
        Some(Infix { operator, length: word.len(), precedence })
    }

    /// `$` for the location counter, `not`, and hexadecimal numbers such as `0ffh`.
    fn intel_primary(&mut self) -> Parsed<Option<Expression>> {
        let mut after = self.scanner;
        let (at, word) = (after.at, after.word());
        let value = match word {
            b"$" => self.location_counter(),
            [b'0'..=b'9', .., b'h' | b'H'] => {
                let number = u64::from_str_radix(&String::from_utf8_lossy(&word[..word.len() - 1]), 16);
                Expression::number(number.or_else(|_| fault(at, format!("{} is not a number", quoted(word))))? as i64)
            }
            _ if word.eq_ignore_ascii_case(b"not") && (is_name_byte(after.peek()) || after.peek() == b'(') => {
                self.scanner.at += word.len() - 1;
                return self.nested(b'~', at).map(Some);
            }
            _ => return Ok(None),
        };
        self.scanner.at += word.len();
        Ok(Some(value))
    }

    pub(super) fn combine(
        &mut self,
        operator: Operator,
        left: Expression,
        right: Expression,
        at: usize,
    ) -> Parsed<Expression> {
        if let (Some(left), Some(right)) = (left.as_number(), right.as_number()) {
            return operator.apply(left, right).map(Expression::number).or_else(|problem| fault(at, problem));
        }
        let simple = match operator {
            Operator::Add => left.sum(right),
            Operator::Subtract => right.negated().and_then(|right| left.sum(right)),
            _ => None,
        };
        match simple {
            Some(simple) => Ok(self.fold_distance(simple)),
            None if left.modifier != Modifier::None || right.modifier != Modifier::None => {
                fault(at, "only a number can be added to a symbol with '@'")
            }
            None => Ok(Expression::symbol(self.program.symbol_for(Formula::Operation { operator, left, right }))),
        }
    }

    /// The distance between two labels is known at once if no stretch lies between them.
    fn fold_distance(&self, expression: Expression) -> Expression {
        let definition = |symbol: Option<SymbolIndex>| symbol.map(|symbol| self.program.symbol(symbol).definition);
        match (definition(expression.plus), definition(expression.minus), expression.modifier) {
            (Some(Definition::Label(end)), Some(Definition::Label(start)), Modifier::None)
                if (end.section, end.stretches) == (start.section, start.stretches) =>
            {
                Expression::number(expression.addend.wrapping_add(end.offset.wrapping_sub(start.offset) as i64))
            }
            _ => expression,
        }
    }

    pub(super) fn unary(&mut self) -> Parsed<Expression> {
        let first = self.scanner.peek();
        let at = self.scanner.at;
        if self.state.syntax == Syntax::Intel
            && let Some(value) = self.intel_primary()?
        {
            return Ok(value);
        }
        let value = match first {
            b'0'..=b'9' => self.numeral()?,
            b'\'' => {
                self.scanner.at += 1;
                let value = self.scanner.character();
                self.scanner.at += usize::from(self.scanner.ahead(0) == b'\'');
                Expression::number(value.into())
            }
            b'(' | b'[' | b'-' | b'+' | b'~' | b'!' => self.nested(first, at)?,
            _ => match self.scanner.name()? {
                Some(name) if first == b'.' && name.len() == 1 => self.location_counter(),
                Some(name) => self.reference(&name),
                None => return self.scanner.expected("an expression"),
            },
        };
        if self.scanner.ahead(0) == b'@' { self.modified(value) } else { Ok(value) }
    }

    /// A parenthesis or a unary operator, and what it applies to.
    fn nested(&mut self, first: u8, at: usize) -> Parsed<Expression> {
        self.scanner.at += 1;
        self.nesting += 1;
        if self.nesting > DEEPEST_NESTING {
            return fault(at, "the expression is nested too deeply");
        }
        let operand = if matches!(first, b'(' | b'[') { self.expression()? } else { self.unary()? };
        self.nesting -= 1;
        match first {
            b'(' => self.scanner.expect(b')').map(|()| operand),
            b'[' => self.scanner.expect(b']').map(|()| operand),
            b'-' => self.combine(Operator::Subtract, Expression::number(0), operand, at),
            b'~' => self.combine(Operator::Xor, Expression::number(-1), operand, at),
            b'!' => {
                let all_ones = self.combine(Operator::Equal, Expression::number(0), operand, at)?;
                self.combine(Operator::And, Expression::number(1), all_ones, at)
            }
            _ => Ok(operand),
        }
    }

    /// A number, or a reference such as `1f` or `1b` to the next or last numbered label.
    fn numeral(&mut self) -> Parsed<Expression> {
        let start = self.scanner.at;
        let number = self.scanner.integer()?;
        if !is_name_byte(self.scanner.ahead(0)) {
            return Ok(Expression::number(number));
        }
        let symbol = match self.scanner.word() {
            b"f" => *self
                .state
                .numbered_labels
                .entry(number)
                .or_default()
                .next
                .get_or_insert_with(|| self.program.new_symbols(1)),
            b"b" => match self.state.numbered_labels.get(&number).and_then(|label| label.last) {
                Some(symbol) => symbol,
                None => return fault(start, format!("no label '{number}:' comes before '{number}b'")),
            },
            // The suffixes of C come in with macros that headers share.
            suffix if suffix.iter().all(|letter| b"uUlL".contains(letter)) => return Ok(Expression::number(number)),
            _ => {
                return fault(start, format!("{} is not a number", quoted(&self.scanner.text[start..self.scanner.at])));
            }
        };
        let spelling = &self.scanner.text[start..self.scanner.at];
        self.note_reference(symbol, spelling);
        Ok(Expression::symbol(symbol))
    }

    fn location_counter(&mut self) -> Expression {
        self.state.reference_count += 1;
        Expression::symbol(self.program.label_here())
    }

    fn reference(&mut self, name: &[u8]) -> Expression {
        let index = self.program.symbol_named(name);
        self.note_reference(index, name);
        let symbol = self.program.symbol_mut(index);
        // One reference that does not go through `.weakref` makes the need a real one.
        if symbol.binding == Binding::WeakIfUndefined {
            symbol.binding = Binding::Unstated;
        }
        let number = self.program.alias_of(self.program.symbol(index)).and_then(Expression::as_number);
        number.map_or(Expression::symbol(index), Expression::number)
    }

    pub(super) fn modified(&mut self, value: Expression) -> Parsed<Expression> {
        let at = self.scanner.at;
        self.scanner.at += 1;
        let word = self.scanner.word();
        match Modifier::SPELLINGS.iter().find(|(_, spelling)| spelling.as_bytes().eq_ignore_ascii_case(word)) {
            Some(&(modifier, _)) if value.plus.is_some() => Ok(Expression { modifier, ..value }),
            Some(_) => fault(at, "'@' must follow a symbol"),
            None => fault(at, format!("unknown relocation {} after '@'", quoted(word))),
        }
    }
}
