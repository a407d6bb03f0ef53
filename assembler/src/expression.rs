//! Expressions over symbols, and their values once labels have addresses.
//!
//! Nearly every expression is `plus - minus + addend`, and only that shape is stored. Any other
//! operation on symbols becomes the definition of a nameless symbol, which then is the `plus`.

use crate::items::Modifier;
use crate::program::{Binding, Definition, Position, Program, SectionIndex, SymbolIndex};

/// Bounds on one evaluation, which a circular or explosive definition would never finish.
const DEEPEST_DEFINITION: u32 = 200;
const MOST_STEPS: u32 = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Expression {
    pub plus: Option<SymbolIndex>,
    pub minus: Option<SymbolIndex>,
    pub addend: i64,
    /// Applies to `plus`.
    pub modifier: Modifier,
}

impl Expression {
    pub(crate) const fn number(addend: i64) -> Self {
        Expression { plus: None, minus: None, addend, modifier: Modifier::None }
    }

    pub(crate) const fn symbol(symbol: SymbolIndex) -> Self {
        Expression { plus: Some(symbol), ..Expression::number(0) }
    }

    pub(crate) fn as_number(self) -> Option<i64> {
        (self.plus.is_none() && self.minus.is_none()).then_some(self.addend)
    }

    /// `None` if the sum has more symbols than the shape allows.
    pub(crate) fn sum(self, other: Expression) -> Option<Expression> {
        let at_most_one = |one: Option<SymbolIndex>, other: Option<SymbolIndex>| match (one, other) {
            (Some(_), Some(_)) => None,
            _ => Some(one.or(other)),
        };
        Some(Expression {
            plus: at_most_one(self.plus, other.plus)?,
            minus: at_most_one(self.minus, other.minus)?,
            addend: self.addend.wrapping_add(other.addend),
            modifier: if self.plus.is_some() { self.modifier } else { other.modifier },
        })
    }

    pub(crate) fn negated(self) -> Option<Expression> {
        let negated = Expression { plus: self.minus, minus: self.plus, addend: self.addend.wrapping_neg(), ..self };
        (self.modifier == Modifier::None).then_some(negated)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    ShiftLeft,
    ShiftRight,
    And,
    Or,
    OrNot,
    Xor,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    LogicalAnd,
    LogicalOr,
}

impl Operator {
    pub(crate) fn apply(self, left: i64, right: i64) -> Result<i64, &'static str> {
        // In GNU `as` a true comparison is all ones, but a true `&&` or `||` is one.
        let truth = |holds: bool| -i64::from(holds);
        let count = u32::try_from(right).unwrap_or(u32::MAX);
        Ok(match self {
            Operator::Divide | Operator::Remainder if right == 0 => return Err("division by zero"),
            Operator::Add => left.wrapping_add(right),
            Operator::Subtract => left.wrapping_sub(right),
            Operator::Multiply => left.wrapping_mul(right),
            Operator::Divide => left.wrapping_div(right),
            Operator::Remainder => left.wrapping_rem(right),
            Operator::ShiftLeft => left.unbounded_shl(count),
            Operator::ShiftRight => (left as u64).unbounded_shr(count) as i64,
            Operator::And => left & right,
            Operator::Or => left | right,
            Operator::OrNot => left | !right,
            Operator::Xor => left ^ right,
            Operator::Equal => truth(left == right),
            Operator::NotEqual => truth(left != right),
            Operator::Less => truth(left < right),
            Operator::LessOrEqual => truth(left <= right),
            Operator::Greater => truth(left > right),
            Operator::GreaterOrEqual => truth(left >= right),
            Operator::LogicalAnd => (left != 0 && right != 0).into(),
            Operator::LogicalOr => (left != 0 || right != 0).into(),
        })
    }
}

/// What `.set` gives a symbol, or what a nameless one stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Formula {
    Same(Expression),
    Operation { operator: Operator, left: Expression, right: Expression },
}

/// A symbol that an evaluated expression still depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub symbol: SymbolIndex,
    /// `None` if another object defines the symbol.
    pub place: Option<Place>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    pub section: SectionIndex,
    pub address: u64,
}

/// An expression with definitions followed, and distances within a section worked out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Value {
    pub plus: Option<Term>,
    pub minus: Option<Term>,
    pub addend: i64,
}

impl Value {
    fn number(addend: i64) -> Value {
        Value { plus: None, minus: None, addend }
    }

    pub fn as_number(self) -> Option<i64> {
        (self.plus.is_none() && self.minus.is_none()).then_some(self.addend)
    }

    /// The place that the value names, if it is a label plus a number.
    pub fn as_place(self) -> Option<Place> {
        let place = self.plus.filter(|_| self.minus.is_none())?.place?;
        Some(Place { address: place.address.wrapping_add_signed(self.addend), ..place })
    }

    fn negated(self) -> Value {
        Value { plus: self.minus, minus: self.plus, addend: self.addend.wrapping_neg() }
    }

    fn add(self, other: Value) -> Result<Value, &'static str> {
        let mut addend = self.addend.wrapping_add(other.addend);
        let (mut pluses, mut minuses) = ([self.plus, other.plus], [self.minus, other.minus]);
        for plus in &mut pluses {
            for minus in &mut minuses {
                let (Some(end), Some(start)) = (*plus, *minus) else { continue };
                let distance = match (end.place, start.place) {
                    (Some(end), Some(start)) if end.section == start.section => end.address.wrapping_sub(start.address),
                    _ if end.symbol == start.symbol => 0,
                    _ => continue,
                };
                (*plus, *minus, addend) = (None, None, addend.wrapping_add(distance as i64));
            }
        }
        match (pluses, minuses) {
            ([Some(_), Some(_)], _) | (_, [Some(_), Some(_)]) => Err("two addresses cannot be added"),
            ([a, b], [c, d]) => Ok(Value { plus: a.or(b), minus: c.or(d), addend }),
        }
    }
}

pub(crate) struct Evaluator<'a, Locate> {
    program: &'a Program,
    locate: Locate,
    steps: u32,
    depth: u32,
}

impl<'a, Locate: Fn(Position) -> Place> Evaluator<'a, Locate> {
    pub fn new(program: &'a Program, locate: Locate) -> Self {
        Evaluator { program, locate, steps: 0, depth: 0 }
    }

    #[inline]
    pub fn expression(&mut self, expression: Expression) -> Result<Value, &'static str> {
        let mut value = expression.plus.map_or(Ok(Value::number(0)), |symbol| self.symbol(symbol))?;
        value.addend = value.addend.wrapping_add(expression.addend);
        match expression.minus {
            Some(symbol) => value.add(self.symbol(symbol)?.negated()),
            None => Ok(value),
        }
    }

    #[inline]
    fn symbol(&mut self, symbol: SymbolIndex) -> Result<Value, &'static str> {
        let record = self.program.symbol(symbol);
        let place = match record.definition {
            Definition::Label(position) => Some((self.locate)(position)),
            Definition::Undefined | Definition::Common { .. } => None,
            Definition::Formula(index) => {
                let value = self.formula(self.program.formulas[index as usize])?;
                // The linker may replace a global alias, so references must keep its name.
                match value.as_place() {
                    Some(place) if matches!(record.binding, Binding::Global | Binding::Weak) => Some(place),
                    _ => return Ok(value),
                }
            }
        };
        Ok(Value { plus: Some(Term { symbol, place }), minus: None, addend: 0 })
    }

    pub fn formula(&mut self, formula: Formula) -> Result<Value, &'static str> {
        self.steps += 1;
        self.depth += 1;
        if self.depth > DEEPEST_DEFINITION || self.steps > MOST_STEPS {
            return Err("a symbol is defined in terms of itself, or through too many others");
        }
        let value = match formula {
            Formula::Same(expression) => self.expression(expression)?,
            Formula::Operation { operator, left, right } => {
                let (left, right) = (self.expression(left)?, self.expression(right)?);
                match (operator, left.as_number(), right.as_number()) {
                    (_, Some(left), Some(right)) => Value::number(operator.apply(left, right)?),
                    (Operator::Add, ..) => left.add(right)?,
                    (Operator::Subtract, ..) => left.add(right.negated())?,
                    _ => return Err("only '+' and '-' apply to an address"),
                }
            }
        };
        self.depth -= 1;
        Ok(value)
    }
}
