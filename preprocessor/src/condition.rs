//! Evaluates the expression of `#if`, by precedence climbing, in 64 bits (C17 6.10.1).

use lathe_source::{Diagnostic, Span};

use crate::{Edition, Encoding, Preprocessor, Punctuator, Token, TokenKind};

const MAXIMUM_DEPTH: usize = 1024;

#[derive(Clone, Copy)]
struct Value {
    bits: i64,
    is_unsigned: bool,
}

impl From<bool> for Value {
    fn from(truth: bool) -> Value {
        Value { bits: truth.into(), is_unsigned: false }
    }
}

type Evaluated = Result<Value, Diagnostic>;

impl Preprocessor {
    pub(crate) fn evaluate_condition(&mut self) -> Result<bool, Diagnostic> {
        let token = self.expanded_token();
        let mut evaluator = Evaluator { preprocessor: self, token, depth: 0, is_live: true };
        let value = evaluator.expression(0)?;
        if !evaluator.token.is_end() {
            return Err(evaluator.expected("an operator"));
        }
        Ok(value.bits != 0)
    }

    /// The value of an expression that more tokens follow, unless it is negative.
    pub(crate) fn evaluate_count(&mut self) -> Result<Option<u64>, Diagnostic> {
        let token = self.expanded_token();
        let mut evaluator = Evaluator { preprocessor: self, token, depth: 0, is_live: true };
        let (value, next) = (evaluator.expression(0)?, evaluator.token);
        self.expander.push_back(next);
        Ok((value.is_unsigned || value.bits >= 0).then_some(value.bits as u64))
    }
}

struct Evaluator<'a> {
    preprocessor: &'a mut Preprocessor,
    token: Token,
    depth: usize,
    /// False in an operand that `&&`, `||` or `?:` does not evaluate, where dividing by zero is allowed.
    is_live: bool,
}

fn precedence(operator: Punctuator) -> Option<u8> {
    use Punctuator::*;
    Some(match operator {
        Comma => 0,
        Question => 1,
        OrOr => 2,
        AndAnd => 3,
        Pipe => 4,
        Caret => 5,
        Ampersand => 6,
        EqualEqual | NotEqual => 7,
        Less | Greater | LessEqual | GreaterEqual => 8,
        ShiftLeft | ShiftRight => 9,
        Plus | Minus => 10,
        Star | Slash | Percent => 11,
        _ => return None,
    })
}

const UNARY_PRECEDENCE: u8 = 12;

impl Evaluator<'_> {
    fn advance(&mut self) -> Token {
        std::mem::replace(&mut self.token, self.preprocessor.expanded_token())
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let found = match self.token.kind {
            TokenKind::End => "the end of the line".to_owned(),
            _ => format!("'{}'", self.preprocessor.names.text(self.token.name)),
        };
        Diagnostic::error(self.token.span, format!("expected {what} in the condition, found {found}"))
    }

    fn expect(&mut self, punctuator: Punctuator) -> Result<Token, Diagnostic> {
        if !self.token.is(punctuator) {
            return Err(self.expected(&format!("'{}'", punctuator.spelling())));
        }
        Ok(self.advance())
    }

    /// An expression whose operators bind at least as tightly as `least`.
    fn expression(&mut self, least: u8) -> Evaluated {
        if self.depth == MAXIMUM_DEPTH {
            return Err(Diagnostic::error(self.token.span, format!("condition nested more than {MAXIMUM_DEPTH} deep")));
        }
        self.depth += 1;
        let mut left = self.operand()?;
        while let TokenKind::Punctuator(operator) = self.token.kind
            && let Some(level) = precedence(operator).filter(|&level| level >= least)
        {
            let span = self.advance().span;
            let is_true = left.bits != 0;
            left = match operator {
                Punctuator::Question => {
                    let first = self.evaluated_if(is_true, 0)?;
                    self.expect(Punctuator::Colon)?;
                    let second = self.evaluated_if(!is_true, level)?;
                    let bits = if is_true { first.bits } else { second.bits };
                    Value { bits, is_unsigned: first.is_unsigned || second.is_unsigned }
                }
                Punctuator::AndAnd => (self.evaluated_if(is_true, level + 1)?.bits != 0 && is_true).into(),
                Punctuator::OrOr => (self.evaluated_if(!is_true, level + 1)?.bits != 0 || is_true).into(),
                _ => {
                    let right = self.expression(level + 1)?;
                    self.apply(operator, left, right, span)?
                }
            };
        }
        self.depth -= 1;
        Ok(left)
    }

    fn evaluated_if(&mut self, is_needed: bool, least: u8) -> Evaluated {
        let was_live = self.is_live;
        self.is_live &= is_needed;
        let value = self.expression(least);
        self.is_live = was_live;
        value
    }

    fn apply(&self, operator: Punctuator, left: Value, right: Value, span: Span) -> Evaluated {
        use Punctuator::*;
        let is_unsigned = left.is_unsigned || right.is_unsigned;
        // 128 bits hold both kinds of operand, so one set of operations serves.
        let widen = |bits: i64, is_unsigned| if is_unsigned { i128::from(bits as u64) } else { i128::from(bits) };
        let (a, b) = (widen(left.bits, is_unsigned), widen(right.bits, is_unsigned));
        let bits = match operator {
            Less => return Ok((a < b).into()),
            Greater => return Ok((a > b).into()),
            LessEqual => return Ok((a <= b).into()),
            GreaterEqual => return Ok((a >= b).into()),
            EqualEqual => return Ok((a == b).into()),
            NotEqual => return Ok((a != b).into()),
            ShiftLeft | ShiftRight => {
                let count = widen(right.bits, right.is_unsigned).clamp(-64, 64);
                let count = if operator == ShiftLeft { count } else { -count };
                let value = widen(left.bits, left.is_unsigned);
                let bits = if count >= 0 { value << count } else { value >> -count };
                return Ok(Value { bits: bits as i64, ..left });
            }
            Slash | Percent if b == 0 && self.is_live => {
                return Err(Diagnostic::error(span, "division by zero in the condition"));
            }
            Slash => a.checked_div(b).unwrap_or(0),
            Percent => a.checked_rem(b).unwrap_or(0),
            Star => a.wrapping_mul(b),
            Plus => a + b,
            Minus => a - b,
            Ampersand => a & b,
            Pipe => a | b,
            Caret => a ^ b,
            _ => return Ok(right),
        };
        Ok(Value { bits: bits as i64, is_unsigned })
    }

    fn operand(&mut self) -> Evaluated {
        use Punctuator::*;
        let spelling = self.preprocessor.names.bytes(self.token.name);
        let value = match self.token.kind {
            TokenKind::Punctuator(operator @ (Plus | Minus | Tilde | Bang)) => {
                self.advance();
                let value = self.expression(UNARY_PRECEDENCE)?;
                return Ok(match operator {
                    Minus => Value { bits: value.bits.wrapping_neg(), ..value },
                    Tilde => Value { bits: !value.bits, ..value },
                    Bang => (value.bits == 0).into(),
                    _ => value,
                });
            }
            TokenKind::Punctuator(LeftParen) => {
                self.advance();
                let value = self.expression(0)?;
                return self.expect(RightParen).map(|_| value);
            }
            TokenKind::Identifier if self.token.name == self.preprocessor.words.defined => self.defined()?,
            TokenKind::Identifier
                if self.preprocessor.standard().edition >= Edition::C23 && matches!(spelling, b"true" | b"false") =>
            {
                (spelling == b"true").into()
            }
            TokenKind::Identifier => self.undefined_name(),
            TokenKind::Number => integer(spelling).ok_or_else(|| self.expected("an integer of at most 64 bits"))?,
            TokenKind::Character => {
                let unsigned_char = self.preprocessor.names.find("__CHAR_UNSIGNED__");
                let is_char_unsigned = unsigned_char.is_some_and(|name| self.preprocessor.is_defined(name));
                character(spelling, is_char_unsigned).ok_or_else(|| self.expected("a character"))?
            }
            _ => return Err(self.expected("a value")),
        };
        self.advance();
        Ok(value)
    }

    fn undefined_name(&mut self) -> Value {
        if self.is_live && self.preprocessor.warnings.may_be_on("undef") {
            let message =
                format!("'{}' is not defined, and counts as 0", self.preprocessor.names.text(self.token.name));
            self.preprocessor.report(Diagnostic::warning(self.token.span, message).named("undef"));
        }
        false.into()
    }

    /// `defined` identifier, or `defined` `(` identifier `)`. Leaves the last token current.
    fn defined(&mut self) -> Evaluated {
        self.token = self.preprocessor.raw_token();
        let is_parenthesized = self.token.is(Punctuator::LeftParen);
        if is_parenthesized {
            self.token = self.preprocessor.raw_token();
        }
        if self.token.kind != TokenKind::Identifier {
            return Err(self.expected("a macro name after 'defined'"));
        }
        let is_defined = self.preprocessor.is_defined(self.token.name);
        if is_parenthesized {
            self.token = self.preprocessor.raw_token();
            if !self.token.is(Punctuator::RightParen) {
                return Err(self.expected("')'"));
            }
        }
        Ok(is_defined.into())
    }
}

fn integer(spelling: &[u8]) -> Option<Value> {
    let (radix, text) = match spelling {
        [b'0', b'x' | b'X', rest @ ..] => (16, rest),
        [b'0', b'b' | b'B', rest @ ..] => (2, rest),
        [b'0', ..] => (8, spelling),
        _ => (10, spelling),
    };
    let length = text.iter().take_while(|&&byte| byte == b'\'' || char::from(byte).is_digit(radix)).count();
    let suffix = text[length..].to_ascii_lowercase();
    let size = suffix.strip_prefix(b"u").or(suffix.strip_suffix(b"u")).unwrap_or(&suffix);
    if length == 0 || !matches!(size, b"" | b"l" | b"ll" | b"wb") {
        return None;
    }
    let mut digits = text[..length].iter().filter_map(|&byte| char::from(byte).to_digit(radix));
    let bits = digits.try_fold(0u64, |value, digit| value.checked_mul(radix.into())?.checked_add(digit.into()))? as i64;
    Some(Value { bits, is_unsigned: size.len() < suffix.len() || bits < 0 })
}

fn character(spelling: &[u8], is_char_unsigned: bool) -> Option<Value> {
    let (encoding, mut bytes) = (Encoding::of(spelling), Vec::new());
    encoding.decode(spelling, &mut bytes, &mut None).ok()?;
    let append = |value: u32, &byte: &u8| value << 8 | u32::from(byte);
    let last = bytes.rchunks(encoding.unit_size()).next()?.iter().rev().fold(0, append);
    let bits = match encoding {
        Encoding::Plain if bytes.len() > 1 => i64::from(bytes.iter().fold(0, append) as i32),
        Encoding::Plain if !is_char_unsigned => i64::from(last as i8),
        Encoding::Wide => i64::from(last as i32),
        _ => i64::from(last),
    };
    Some(Value { bits, is_unsigned: !matches!(encoding, Encoding::Plain | Encoding::Wide) })
}
