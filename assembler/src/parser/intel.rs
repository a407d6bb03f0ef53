//! Parses operands in Intel syntax.
//!
//! An operand is one expression in which registers are terms, and in which brackets add: `8[rbp+rax*4]` is
//! `8 + rbp + rax*4`. What else it holds (brackets, `PTR`, `OFFSET`, a segment, a symbol) decides whether it is a
//! register, an immediate, memory or a branch's target.
//!
//! ```text
//! sum:    term { operator term | '[' sum ']' }
//! term:   { size ( 'PTR' | 'BCST' ) | 'OFFSET' | 'SHORT' | ( segment | 'FLAT' ) ':' } factor
//! factor: register | '[' sum ']' | '(' sum ')' | ( '-' | '+' ) term | number | symbol
//! ```

use super::expressions::{DEEPEST_NESTING, Infix};
use super::mnemonics::{self, Spelling};
use super::operands::{NO_ADDRESS, OPEN, Operands};
use super::{Parsed, Parser, fault, quoted};
use crate::encoder::forms::{class, facts_of};
use crate::encoder::{Broadcast, Mode, Variant};
use crate::expression::{Expression, Formula, Operator};
use crate::items::{Memory, Operand, Register};
use crate::program::Definition;

const SIZES: [(&str, u8); 11] = [
    ("byte", 1),
    ("word", 2),
    ("dword", 4),
    ("fword", 6),
    ("qword", 8),
    ("mmword", 8),
    ("tbyte", 10),
    ("oword", 16),
    ("xmmword", 16),
    ("ymmword", 32),
    ("zmmword", 64),
];

/// What is known of the operand in hand, beyond its value.
#[derive(Default)]
struct Marks {
    /// In the order of writing.
    registers: [Scaled; 2],
    register_count: usize,
    segment: Register,
    size: u8,
    is_broadcast: bool,
    is_offset: bool,
    is_far: bool,
    has_brackets: bool,
}

#[derive(Clone, Copy, Default)]
struct Scaled {
    register: Register,
    /// `None` if it has not been multiplied, even by one.
    scale: Option<i64>,
}

impl Scaled {
    fn is_vector(self) -> bool {
        facts_of(self.register).class & class::VECTOR != 0
    }
}

impl Parser<'_> {
    /// Also enters in `spelling` the sizes that the operands state.
    pub(super) fn intel_operands(&mut self, spelling: &mut Spelling, operands: &mut Operands) -> Parsed<()> {
        self.operand_list(operands, |parser, operands| parser.intel_operand(spelling, operands))?;
        if spelling.is_branch && operands.list().len() == 2 {
            // A segment and an offset.
            operands.reverse();
        }
        if let Some(broadcast) = operands.extras.as_mut().and_then(|extras| extras.broadcast.as_mut()) {
            broadcast.element_size = std::mem::take(&mut spelling.memory_size);
        }
        Ok(())
    }

    fn intel_operand(&mut self, spelling: &mut Spelling, operands: &mut Operands) -> Parsed<Operand> {
        let before = self.scanner;
        if let Some(register) = self.register()?
            && (matches!(self.scanner.peek(), b',' | b'{') || self.scanner.at_end())
        {
            return Ok(Operand::Register(register));
        }
        self.scanner = before;
        let mut marks = Marks::default();
        let value = self.intel_sum(0, &mut marks)?;
        if marks.register_count > 0 && !marks.has_brackets {
            return fault(before.at, "the registers of an address go in brackets");
        }
        let is_address = marks.has_brackets || marks.segment != Register::None;
        if spelling.is_branch && !is_address {
            if self.scanner.eat(b':') {
                let segment = operands.immediate(value);
                self.check(operands.push(segment))?;
                return self.intel_sum(0, &mut marks).map(|offset| operands.immediate(offset));
            } else if self.scanner.peek() == b',' || !operands.list().is_empty() {
                return Ok(operands.immediate(value));
            } else if marks.size == 0 && !marks.is_far && spelling.variant != Variant::Far {
                operands.address = value;
                return Ok(Operand::Branch(OPEN));
            }
        } else if marks.is_offset && marks.register_count == 0 || !is_address && self.is_amount(value) {
            spelling.size = spelling.size.max(marks.size);
            return Ok(operands.immediate(value));
        }
        // A pointer that is wider than an offset has a segment too.
        let is_far = matches!(marks.size, 6 | 10) || marks.size == 4 && self.program.mode != Mode::Bits32;
        if spelling.is_branch && (is_far || marks.is_far) {
            spelling.variant = Variant::Far;
        }
        // For a gather, clang states the size of all the elements and gcc that of one.
        let is_gather = marks.registers.iter().any(|it| it.is_vector());
        if marks.size != 0 && !is_gather && !mnemonics::ignores_memory_size(spelling.mnemonic) {
            spelling.memory_size = marks.size;
        }
        if marks.is_broadcast {
            operands.extras().broadcast = Some(Broadcast::default());
        }
        operands.address = value;
        marks.memory().map(Operand::Memory).or_else(|problem| fault(before.at, problem))
    }

    /// Whether `value` is a number, or is worked out from distances.
    fn is_amount(&self, value: Expression) -> bool {
        let formula = |symbol| match self.program.symbol(symbol).definition {
            Definition::Formula(index) => Some(self.program.formulas[index as usize]),
            _ => None,
        };
        let chain = std::iter::successors(Some(Formula::Same(value)), |it| match it {
            Formula::Same(value) => formula(value.plus?),
            Formula::Operation { .. } => None,
        });
        chain.take(DEEPEST_NESTING as usize).any(|it| match it {
            Formula::Same(value) => value.plus.is_none() || value.minus.is_some(),
            Formula::Operation { operator, .. } => operator != Operator::Add,
        })
    }

    /// Gives the part of the value that is not registers.
    fn intel_sum(&mut self, weakest: u8, marks: &mut Marks) -> Parsed<Expression> {
        let first = marks.register_count;
        let mut left = self.intel_term(marks)?;
        // Brackets bind loosest, so that `a-4[rbp]` is `(a-4)+rbp`.
        let index = Infix { operator: Operator::Add, length: 0, precedence: 1 };
        while let Some(infix) = if self.scanner.peek() == b'[' { Some(index) } else { self.infix() }
            && infix.precedence > weakest
        {
            let (at, middle) = (self.scanner.at, marks.register_count);
            self.scanner.at += infix.length;
            let right =
                if infix.length == 0 { self.intel_term(marks)? } else { self.intel_sum(infix.precedence, marks)? };
            let (on_left, on_right) = (middle > first, marks.register_count > middle);
            match (infix.operator, if on_left { right } else { left }.as_number()) {
                _ if !on_left && !on_right => {}
                (Operator::Add, _) => {}
                (Operator::Subtract, _) if !on_right => {}
                (Operator::Multiply, Some(factor)) if on_left != on_right => {
                    for scaled in &mut marks.registers[first..marks.register_count] {
                        scaled.scale = Some(scaled.scale.unwrap_or(1).saturating_mul(factor));
                    }
                }
                _ => return fault(at, "a register can only be added, or multiplied by a number"),
            }
            left = self.combine(infix.operator, left, right, at)?;
        }
        Ok(left)
    }

    fn intel_term(&mut self, marks: &mut Marks) -> Parsed<Expression> {
        self.nesting += 1;
        if self.nesting > DEEPEST_NESTING {
            return fault(self.scanner.at, "the expression is nested too deeply");
        }
        while self.intel_qualifier(marks)? {}
        let value = self.intel_factor(marks)?;
        self.nesting -= 1;
        Ok(value)
    }

    /// Returns whether there was one. Where it can be told, a symbol may have a keyword's name.
    fn intel_qualifier(&mut self, marks: &mut Marks) -> Parsed<bool> {
        let before = self.scanner;
        if let Some(register) = self.register()? {
            if self.scanner.eat(b':') {
                marks.segment = register;
                return Ok(true);
            }
            self.scanner = before;
            return Ok(false);
        }
        let word = self.scanner.word();
        let is = |word: &[u8], keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
        let is_spaced = self.scanner.ahead(0).is_ascii_whitespace();
        let mut after = self.scanner;
        let next = after.word();
        let has_operand = !next.is_empty() || is_spaced && b"[(\"".contains(&after.peek());
        if let Some(&(_, size)) = SIZES.iter().find(|(name, _)| is(word, name) && has_operand) {
            if !is(next, "ptr") && !is(next, "bcst") {
                return fault(before.at, format!("expected 'PTR' after {}", quoted(word)));
            }
            (marks.size, marks.is_broadcast, self.scanner) = (size, is(next, "bcst"), after);
        } else if has_operand && (is(word, "far") || is(word, "near") || is(word, "short")) {
            marks.is_far = is(word, "far");
            if is(next, "ptr") {
                self.scanner = after;
            }
        } else if has_operand && is(word, "offset") {
            marks.is_offset = true;
        } else if !(is(word, "flat") && self.scanner.eat(b':')) {
            self.scanner = before;
            return Ok(false);
        }
        Ok(true)
    }

    fn intel_factor(&mut self, marks: &mut Marks) -> Parsed<Expression> {
        let (first, at, count) = (self.scanner.peek(), self.scanner.at, marks.register_count);
        if let Some(register) = self.register()? {
            let Some(place) = marks.registers.get_mut(count) else {
                return fault(at, "an address has at most two registers");
            };
            (place.register, marks.register_count) = (register, count + 1);
            return Ok(Expression::number(0));
        } else if !matches!(first, b'[' | b'(' | b'-' | b'+') {
            return self.unary();
        }
        self.scanner.at += 1;
        if first == b'[' || first == b'(' {
            marks.has_brackets |= first == b'[';
            let value = self.intel_sum(0, marks)?;
            self.scanner.expect(if first == b'[' { b']' } else { b')' })?;
            return if self.scanner.ahead(0) == b'@' { self.modified(value) } else { Ok(value) };
        }
        let value = self.intel_term(marks)?;
        match first {
            b'+' => Ok(value),
            _ if marks.register_count > count => fault(at, "a register cannot be subtracted"),
            _ => self.combine(Operator::Subtract, Expression::number(0), value, at),
        }
    }
}

impl Marks {
    /// Decides which register is the base and which the index.
    fn memory(&self) -> Result<Memory, &'static str> {
        let [first, second] = self.registers;
        let is_index = |it: Scaled| it.scale.is_some() || it.is_vector();
        let is_base = |it: Scaled| matches!(it.register, Register::RSP | Register::ESP | Register::BX | Register::BP);
        let is_turned = is_index(first) && second.scale.is_none_or(|scale| scale == 1 && first.scale != Some(1))
            || is_base(second) && second.scale.is_none();
        let (base, index) = if is_turned { (second, first) } else { (first, second) };
        if base.scale.is_some_and(|scale| scale != 1) {
            return Err("only one register of an address can be multiplied");
        }
        let scale = u8::try_from(index.scale.unwrap_or(1)).or(Err("the scale must be 1, 2, 4 or 8"))?;
        Ok(Memory { segment: self.segment, base: base.register, index: index.register, scale, ..NO_ADDRESS })
    }
}
