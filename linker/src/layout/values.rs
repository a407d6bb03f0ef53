//! Works out a script's expressions, by GNU ld's rules.
//!
//! A value is a number, an absolute address, or an address in a section. Within an output section, a number that is
//! combined with such an address works on its offset in the section, and a number that is assigned is an offset too.

use super::Location;
use super::scripted::Pass;
use crate::LinkError;
use crate::resolve::{Definition, Provided};
use crate::script::{Binary, Expression, Name, Property, Unary};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Base {
    Number,
    Absolute,
    Section { start: u64, output: Option<u32> },
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    /// For an address, the whole of it.
    pub number: u64,
    pub base: Base,
}

pub(super) fn align(value: u64, alignment: u64) -> u64 {
    if alignment <= 1 { value } else { value.wrapping_add(alignment - 1) / alignment * alignment }
}

fn number(number: impl Into<u64>) -> Value {
    Value { number: number.into(), base: Base::Number }
}

impl Pass<'_, '_> {
    /// What the arithmetic counts from.
    fn origin(&self, base: Base) -> u64 {
        if let (Some(_), Base::Section { start, .. }) = (self.inside, base) { start } else { 0 }
    }

    /// An address that belongs where `.` does.
    fn here(&self, address: u64) -> Value {
        Value { number: address, base: self.inside.unwrap_or(Base::Section { start: 0, output: self.nearest }) }
    }

    /// What an assignment of `value` stores.
    pub fn location(&self, value: Value) -> Location {
        match (value.base, self.inside) {
            (Base::Number, Some(Base::Section { start, output })) => {
                Location { address: start.wrapping_add(value.number), section: output }
            }
            (Base::Section { output, .. }, _) => Location { address: value.number, section: output },
            _ => Location { address: value.number, section: None },
        }
    }

    pub fn evaluate(&mut self, expression: &Expression) -> Result<Value, LinkError> {
        Ok(match expression {
            Expression::Number(value) => number(*value),
            Expression::Counter => self.here(self.counter),
            Expression::Symbol(name) => self.symbol(name)?,
            Expression::Property(property, name) => self.property(*property, name)?,
            Expression::HeadersSize => number(self.headers_size),
            Expression::Unary(operator, operand) => self.evaluate(operand).map(|it| self.unary(*operator, it))?,
            Expression::Binary(operator, operands, position) => {
                let (left, right) = (self.evaluate(&operands[0])?, self.evaluate(&operands[1])?);
                self.binary(*operator, left, right).ok_or_else(|| position.error("division by zero"))?
            }
            Expression::Choice(operands) => {
                let condition = self.evaluate(&operands[0])?;
                self.evaluate(&operands[if condition.number != self.origin(condition.base) { 1 } else { 2 }])?
            }
            Expression::SegmentStart(segment, otherwise) => match self.options.segment_start(segment) {
                Some(address) => self.here(address),
                None => self.evaluate(otherwise)?,
            },
            Expression::Assert(condition, message) => match self.evaluate(condition)? {
                Value { number: 0, .. } => return Err(message.position.error(&message.text)),
                value => value,
            },
        })
    }

    /// A symbol that is set further on has its value from the last pass.
    fn symbol(&self, name: &Name) -> Result<Value, LinkError> {
        let id = self.resolution.find(name.text.as_bytes());
        let location = id.and_then(|id| match self.resolution.overridden.get(&id) {
            Some(&at) if !self.assigned.contains(&id) => self.layout.locate_symbol(self.resolution, at),
            _ => self.layout.globals[id.0 as usize],
        });
        let Location { address, section } = location
            .ok_or_else(|| name.position.error(format_args!("undefined symbol '{}' in an expression", name.text)))?;
        let start = |index: u32| self.layout.sections[index as usize].address;
        let base = section.map_or(Base::Number, |index| Base::Section { start: start(index), output: section });
        Ok(Value { number: address, base })
    }

    fn is_defined(&self, name: &str) -> bool {
        self.resolution.find(name.as_bytes()).is_some_and(|id| match self.resolution.global(id).definition {
            Definition::Provided(Provided::Assigned { .. }) => {
                self.assigned.contains(&id) || self.resolution.overridden.contains_key(&id)
            }
            definition => !matches!(definition, Definition::Missing),
        })
    }

    fn property(&self, property: Property, name: &Name) -> Result<Value, LinkError> {
        let section = || {
            let missing = || name.position.error(format_args!("there is no output section '{}'", name.text));
            self.by_name.get(name.text.as_bytes()).map(|&step| self.extents[step]).ok_or_else(missing)
        };
        let region = || self.options.script.region(name).map(|index| self.regions[index]);
        Ok(match property {
            Property::Address => {
                let section = section()?;
                Value {
                    number: section.address,
                    base: Base::Section { start: section.address, output: section.nearest },
                }
            }
            Property::LoadAddress => Value { number: section()?.load_address, base: Base::Absolute },
            Property::Size => number(section().map_or(0, |it| it.size)),
            Property::Alignment => number(section()?.alignment),
            Property::Origin => Value { number: region()?.origin, base: self.inside.unwrap_or(Base::Absolute) },
            Property::Length => number(region()?.length),
            Property::Defined => number(self.is_defined(&name.text)),
            Property::PageSize if name.text == "MAXPAGESIZE" => number(self.options.page_size()),
            Property::PageSize => number(self.options.common_page_size()),
        })
    }

    fn unary(&mut self, operator: Unary, operand: Value) -> Value {
        let origin = self.origin(operand.base);
        let offset = operand.number.wrapping_sub(origin);
        let result = match operator {
            Unary::Negate => offset.wrapping_neg(),
            Unary::Invert => !offset,
            Unary::Not => return number(offset == 0),
            Unary::Logarithm => return number(u64::BITS - offset.saturating_sub(1).leading_zeros()),
            Unary::Absolute => return Value { base: Base::Absolute, ..operand },
            Unary::AlignCounter => return self.here(align(self.counter, offset)),
            Unary::DataEnd => {
                self.data.end = operand.number;
                offset
            }
        };
        Value { number: result.wrapping_add(origin), ..operand }
    }

    /// `None` for a division by zero.
    fn binary(&mut self, operator: Binary, left: Value, right: Value) -> Option<Value> {
        let is_address = |value: Value| matches!(value.base, Base::Section { .. });
        let base = match (left.base, right.base) {
            (Base::Number, base) | (base, Base::Number) => base,
            (one, other) if one == other => one,
            (Base::Absolute, base) | (base, Base::Absolute) if self.inside.is_none() => base,
            _ => Base::Absolute,
        };
        let origin = self.origin(base);
        let [a, b] = [left, right].map(|it| if is_address(it) { it.number.wrapping_sub(origin) } else { it.number });
        let result = match operator {
            Binary::Multiply => a.wrapping_mul(b),
            Binary::Divide | Binary::Remainder if b == 0 => return None,
            Binary::Divide => (a as i64).wrapping_div(b as i64) as u64,
            Binary::Remainder => (a as i64).wrapping_rem(b as i64) as u64,
            Binary::Add => a.wrapping_add(b),
            Binary::Subtract => a.wrapping_sub(b),
            Binary::ShiftLeft => a.wrapping_shl(b as u32),
            Binary::ShiftRight => a.wrapping_shr(b as u32),
            Binary::And => a & b,
            Binary::Xor => a ^ b,
            Binary::Or => a | b,
            Binary::Less => return Some(number(a < b)),
            Binary::AtMost => return Some(number(a <= b)),
            Binary::Greater => return Some(number(a > b)),
            Binary::AtLeast => return Some(number(a >= b)),
            Binary::Equal => return Some(number(a == b)),
            Binary::Unequal => return Some(number(a != b)),
            Binary::Both => return Some(number(a != 0 && b != 0)),
            Binary::Either => return Some(number(a != 0 || b != 0)),
            Binary::Maximum => return Some(Value { number: a.max(b).wrapping_add(origin), base }),
            Binary::Minimum => return Some(Value { number: a.min(b).wrapping_add(origin), base }),
            Binary::Align => return Some(Value { number: align(a, b).wrapping_add(origin), base }),
            Binary::DataStart => return Some(self.start_data(a.max(1), b.max(1))),
            Binary::RelroEnd => return Some(self.end_relro(right)),
        };
        // The distance between two addresses in one section is a number.
        Some(match left.base == right.base && is_address(left) {
            true => number(result),
            false => Value { number: result.wrapping_add(origin), base },
        })
    }

    /// The data starts on the next page: at the same place in it, or at its start if that saves a page.
    fn start_data(&mut self, page: u64, common_page: u64) -> Value {
        let within = match self.data.saves_page {
            true => align(self.counter, common_page) % page,
            false => self.counter % page,
        };
        self.data.start = Some(align(self.counter, page).wrapping_add(within));
        self.here(align(self.counter, page).wrapping_add(within))
    }

    fn end_relro(&mut self, end: Value) -> Value {
        let is_wanted = self.layout.has_relro && self.data.start.is_some_and(|start| start < end.number);
        self.data.relro_end = is_wanted.then(|| align(end.number, self.options.page_size()));
        Value { number: self.data.relro_end.unwrap_or(end.number), ..end }
    }
}
