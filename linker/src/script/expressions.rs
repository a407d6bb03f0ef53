//! Reads a script's expressions and assignments. The operators and their precedence are C's.

use super::tokens::{Parsed, Tokens, is_in_symbol};
use super::{Assignment, Fill, Name, Position, Statement};

/// Expressions are walked by recursion, so their size is bounded.
const MOST_OPERANDS: usize = 1000;

#[derive(Clone, Debug)]
pub(crate) enum Expression {
    Number(u64),
    /// `.`
    Counter,
    Symbol(Name),
    Property(Property, Name),
    HeadersSize,
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<[Expression; 2]>, Position),
    Choice(Box<[Expression; 3]>),
    /// The name of a segment, and its address unless a flag gives one.
    SegmentStart(String, Box<Expression>),
    /// The condition and the message.
    Assert(Box<Expression>, Name),
}

/// A function of a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    Address,
    LoadAddress,
    Size,
    Alignment,
    Origin,
    Length,
    Defined,
    PageSize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Unary {
    Negate,
    Not,
    Invert,
    Absolute,
    AlignCounter,
    Logarithm,
    DataEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    Multiply,
    Divide,
    Remainder,
    Add,
    Subtract,
    ShiftLeft,
    ShiftRight,
    And,
    Xor,
    Or,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Equal,
    Unequal,
    Both,
    Either,
    Maximum,
    Minimum,
    Align,
    DataStart,
    RelroEnd,
}

/// Each with its precedence. A sign comes before its own prefix.
const OPERATORS: [(&str, Binary, u8); 18] = [
    ("||", Binary::Either, 1),
    ("&&", Binary::Both, 2),
    ("|", Binary::Or, 3),
    ("^", Binary::Xor, 4),
    ("&", Binary::And, 5),
    ("==", Binary::Equal, 6),
    ("!=", Binary::Unequal, 6),
    ("<<", Binary::ShiftLeft, 8),
    (">>", Binary::ShiftRight, 8),
    ("<=", Binary::AtMost, 7),
    (">=", Binary::AtLeast, 7),
    ("<", Binary::Less, 7),
    (">", Binary::Greater, 7),
    ("+", Binary::Add, 9),
    ("-", Binary::Subtract, 9),
    ("*", Binary::Multiply, 10),
    ("/", Binary::Divide, 10),
    ("%", Binary::Remainder, 10),
];

impl Expression {
    /// Visits the expression and all that it is made of.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expression)) {
        visit(self);
        match self {
            Expression::Unary(_, it) | Expression::SegmentStart(_, it) | Expression::Assert(it, _) => it.walk(visit),
            Expression::Binary(_, operands, _) => operands.iter().for_each(|it| it.walk(visit)),
            Expression::Choice(operands) => operands.iter().for_each(|it| it.walk(visit)),
            _ => {}
        }
    }

    pub fn symbols(&self) -> Vec<&str> {
        let mut names = Vec::new();
        self.walk(&mut |it| names.extend(if let Expression::Symbol(name) = it { Some(&*name.text) } else { None }));
        names
    }
}

/// `0x1f`, `$1f`, `1fh`, `037` or `31`, and then `K` or `M`.
pub(crate) fn number(word: &str) -> Option<u64> {
    let word = word.to_ascii_lowercase();
    let scaled = |suffix, shift| Some((word.strip_suffix(suffix)?, 1u64 << shift));
    let (word, scale) = scaled('k', 10).or(scaled('m', 20)).unwrap_or((&word, 1));
    let suffixed = [('h', 16), ('x', 16), ('o', 8), ('b', 2), ('d', 10)];
    let (digits, radix) = (word.strip_prefix("0x").or(word.strip_prefix('$')).map(|digits| (digits, 16)))
        .or_else(|| suffixed.into_iter().find_map(|(suffix, radix)| Some((word.strip_suffix(suffix)?, radix))))
        .unwrap_or((word, if word.starts_with('0') { 8 } else { 10 }));
    u64::from_str_radix(digits, radix).ok()?.checked_mul(scale)
}

impl Tokens<'_> {
    pub fn located_name(&mut self) -> Parsed<Name> {
        let position = self.position();
        Ok(Name { text: self.name()?, position })
    }

    pub fn expression(&mut self) -> Parsed<Expression> {
        self.choice(&mut 0)
    }

    /// What follows `KEYWORD` `(`, if that is next.
    pub fn argument_of(&mut self, keyword: &str) -> Parsed<Option<Expression>> {
        self.accept_call(keyword).then(|| self.expression().and_then(|it| self.close(it))).transpose()
    }

    /// A plain hexadecimal number is a pattern of any length.
    pub fn fill(&mut self) -> Parsed<Fill> {
        let mut ahead = *self;
        let word = ahead.run(is_in_symbol).unwrap_or_default();
        let digits = word.strip_prefix("0x").or(word.strip_prefix("0X")).unwrap_or_default();
        let digits: Option<Vec<u32>> = digits.chars().map(|it| it.to_digit(16)).collect();
        match digits {
            Some(digits) if !digits.is_empty() && ahead.operator().is_none() => {
                *self = ahead;
                let bytes = digits.rchunks(2).rev().map(|pair| pair.iter().fold(0, |sum, it| sum * 16 + it) as u8);
                Ok(Fill::Bytes(bytes.collect()))
            }
            _ => self.expression().map(Fill::Value),
        }
    }

    /// assignment: (`PROVIDE` | `HIDDEN` | `PROVIDE_HIDDEN`) `(` plain-assignment `)` | plain-assignment `;` | assertion
    pub fn assignment(&mut self) -> Parsed<Option<Statement>> {
        for (keyword, is_provided, is_hidden) in
            [("PROVIDE", true, false), ("HIDDEN", false, true), ("PROVIDE_HIDDEN", true, true)]
        {
            if self.accept_call(keyword) {
                let Some(plain) = self.plain_assignment()? else { return self.expected("an assignment") };
                if plain.moves_counter() {
                    return Err(plain.target.position.error(format_args!("'.' cannot be set by {keyword}")));
                }
                return self.close(Some(Statement::Assign(Assignment { is_provided, is_hidden, ..plain })));
            }
        }
        if self.peek() == "ASSERT" {
            return Ok(Some(Statement::Check(self.operand(&mut 0)?)));
        }
        let assignment = self.plain_assignment()?;
        if assignment.is_some() && !self.accept(",") {
            self.expect(";")?;
        }
        Ok(assignment.map(Statement::Assign))
    }

    /// plain-assignment: symbol (`=` | `+=` | …) expression
    pub fn plain_assignment(&mut self) -> Parsed<Option<Assignment>> {
        let position = self.position();
        let start = self.attempt(|ahead| {
            let name = ahead.run(is_in_symbol).ok()?.trim_matches('"');
            let operator = OPERATORS.iter().find(|it| ahead.rest().starts_with(it.0));
            operator.inspect(|it| ahead.advance(it.0.len()));
            ahead.accept("=").then_some((name, operator))
        });
        let Some((name, operator)) = start else { return Ok(None) };
        let (target, mut value) = (Name { text: name.into(), position }, self.expression()?);
        if let Some(operator) = operator {
            let old = if name == "." { Expression::Counter } else { Expression::Symbol(target.clone()) };
            value = Expression::Binary(operator.1, Box::new([old, value]), target.position.clone());
        }
        Ok(Some(Assignment { target, value, is_provided: false, is_hidden: false }))
    }

    /// choice: operations (`?` choice `:` choice)?
    fn choice(&mut self, count: &mut usize) -> Parsed<Expression> {
        let condition = self.operations(0, count)?;
        if !self.accept("?") {
            return Ok(condition);
        }
        let first = self.choice(count)?;
        self.expect(":")?;
        Ok(Expression::Choice(Box::new([condition, first, self.choice(count)?])))
    }

    fn operator(&self) -> Option<(&'static str, Binary, u8)> {
        let is_other = ["/DISCARD/", "/*"].iter().any(|it| self.rest().starts_with(it));
        OPERATORS.into_iter().find(|it| self.rest().starts_with(it.0) && !is_other)
    }

    /// operations: operand (operator operand)*
    fn operations(&mut self, weakest: u8, count: &mut usize) -> Parsed<Expression> {
        let mut left = self.operand(count)?;
        while let Some((sign, operator, precedence)) = self.operator().filter(|it| it.2 > weakest) {
            let position = self.position();
            self.advance(sign.len());
            left = Expression::Binary(operator, Box::new([left, self.operations(precedence, count)?]), position);
        }
        Ok(left)
    }

    /// operand: (`-` | `+` | `!` | `~`) operand | `(` choice `)` | number | `.` | symbol | function `(` arguments `)`
    fn operand(&mut self, count: &mut usize) -> Parsed<Expression> {
        *count += 1;
        if *count > MOST_OPERANDS {
            return self.error(format_args!("the expression has more than {MOST_OPERANDS} operands"));
        }
        for (sign, operator) in [("-", Unary::Negate), ("!", Unary::Not), ("~", Unary::Invert)] {
            if self.accept(sign) {
                return Ok(Expression::Unary(operator, Box::new(self.operand(count)?)));
            }
        }
        if self.accept("+") {
            return self.operand(count);
        } else if self.accept("(") {
            return self.choice(count).and_then(|inner| self.close(inner));
        }
        let position = self.position();
        let word = self.run(is_in_symbol).or_else(|_| self.expected("an expression"))?;
        Ok(match word {
            "." => Expression::Counter,
            "SIZEOF_HEADERS" | "sizeof_headers" => Expression::HeadersSize,
            _ if word.starts_with(|it: char| it.is_ascii_digit() || it == '$') => Expression::Number(
                number(word).ok_or_else(|| position.error(format_args!("'{word}' is not a number of 64 bits")))?,
            ),
            _ if { *self }.section_kind().is_none() && self.accept("(") => {
                let call = self.call(word, position, count)?;
                self.close(call)?
            }
            _ => Expression::Symbol(Name { text: word.trim_matches('"').into(), position }),
        })
    }

    fn call(&mut self, function: &str, position: Position, count: &mut usize) -> Parsed<Expression> {
        let property = match function {
            "ADDR" => Property::Address,
            "LOADADDR" => Property::LoadAddress,
            "SIZEOF" => Property::Size,
            "ALIGNOF" => Property::Alignment,
            "ORIGIN" => Property::Origin,
            "LENGTH" => Property::Length,
            "DEFINED" => Property::Defined,
            "CONSTANT" if matches!(self.peek(), "MAXPAGESIZE" | "COMMONPAGESIZE") => Property::PageSize,
            "CONSTANT" => return self.expected("MAXPAGESIZE or COMMONPAGESIZE"),
            "SEGMENT_START" => {
                let segment = self.name()?;
                self.expect(",")?;
                return Ok(Expression::SegmentStart(segment, Box::new(self.choice(count)?)));
            }
            "ASSERT" => {
                let condition = self.choice(count)?;
                self.expect(",")?;
                return Ok(Expression::Assert(Box::new(condition), Name { text: self.name()?, position }));
            }
            _ => return self.arithmetic_call(function, position, count),
        };
        Ok(Expression::Property(property, self.located_name()?))
    }

    fn arithmetic_call(&mut self, function: &str, position: Position, count: &mut usize) -> Parsed<Expression> {
        let (unary, binary) = match function {
            "ALIGN" => (Some(Unary::AlignCounter), Some(Binary::Align)),
            "BLOCK" | "NEXT" => (Some(Unary::AlignCounter), None),
            "ABSOLUTE" => (Some(Unary::Absolute), None),
            "LOG2CEIL" => (Some(Unary::Logarithm), None),
            "DATA_SEGMENT_END" => (Some(Unary::DataEnd), None),
            "MAX" => (None, Some(Binary::Maximum)),
            "MIN" => (None, Some(Binary::Minimum)),
            "DATA_SEGMENT_ALIGN" => (None, Some(Binary::DataStart)),
            "DATA_SEGMENT_RELRO_END" => (None, Some(Binary::RelroEnd)),
            _ => return Err(position.error(format_args!("the function '{function}' is unknown or not supported"))),
        };
        let first = self.choice(count)?;
        match (unary, binary) {
            (_, Some(binary)) if self.accept(",") => {
                Ok(Expression::Binary(binary, Box::new([first, self.choice(count)?]), position))
            }
            (Some(unary), _) => Ok(Expression::Unary(unary, Box::new(first))),
            (None, _) => self.expected("','"),
        }
    }
}
