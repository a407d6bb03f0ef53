//! Parses the operands of an instruction.
//!
//! ```text
//! operand: '%' register | '$' expression | [ '*' ] memory
//! memory:  [ '%' segment ':' ] [ expression ] [ '(' [ base ] [ ',' index [ ',' scale ] ] ')' ]
//! ```

use super::{Parsed, Parser, fault, quoted};
use crate::encoder::forms::find_register;
use crate::expression::Expression;
use crate::items::{LabelId, Memory, Modifier, Operand, Register, Target};

/// Tells the encoder that a field is open. The expression for it is kept beside the operands.
const OPEN: Target = Target::Label(LabelId(0));

pub(super) struct Operands {
    all: [Operand; 4],
    count: usize,
    /// The memory operand's displacement, or a branch's target.
    pub address: Expression,
    /// An immediate that is not yet a number.
    pub open_immediate: Option<Expression>,
}

/// What a bare expression is, as an operand of the instruction in hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Bare {
    Memory,
    /// Memory at an address that may need all 64 bits.
    WideMemory,
    Branch,
}

impl Operands {
    pub fn list(&self) -> &[Operand] {
        &self.all[..self.count]
    }

    pub fn list_mut(&mut self) -> &mut [Operand] {
        &mut self.all[..self.count]
    }

    pub fn push(&mut self, operand: Operand) -> Result<(), &'static str> {
        *self.all.get_mut(self.count).ok_or("too many operands")? = operand;
        self.count += 1;
        Ok(())
    }

    pub fn replace(&mut self, operands: &[Operand]) {
        self.count = operands.len();
        self.list_mut().copy_from_slice(operands);
    }
}

impl Parser<'_> {
    /// The operands, in Intel's order.
    pub(super) fn operands(&mut self, bare: Bare) -> Parsed<Operands> {
        let mut operands =
            Operands { all: [Operand::None; 4], count: 0, address: Expression::number(0), open_immediate: None };
        if !self.scanner.at_end() {
            self.list(|parser| {
                let operand = parser.operand(bare, &mut operands)?;
                parser.check(operands.push(operand))
            })?;
        }
        operands.list_mut().reverse();
        Ok(operands)
    }

    fn operand(&mut self, mut bare: Bare, operands: &mut Operands) -> Parsed<Operand> {
        if bare == Bare::Branch && self.scanner.eat(b'*') {
            bare = Bare::Memory;
        }
        let mut segment = Register::None;
        if self.scanner.eat(b'%') {
            let register = self.register_name()?;
            if !self.scanner.eat(b':') {
                return Ok(Operand::Register(register));
            }
            segment = register;
        } else if self.scanner.eat(b'$') {
            let value = self.expression()?;
            operands.open_immediate = value.as_number().is_none().then_some(value).or(operands.open_immediate);
            return Ok(Operand::Immediate(value.as_number().unwrap_or(0)));
        }

        let mut after = self.scanner;
        let starts_with_registers = after.eat(b'(') && matches!(after.peek(), b'%' | b',');
        let start = self.scanner.at;
        operands.address = if starts_with_registers { Expression::number(0) } else { self.expression()? };
        let (base, index) = (Register::None, Register::None);
        let mut memory =
            Memory { segment, base, index, scale: 1, displacement: 0, target: None, modifier: Modifier::None };
        if self.scanner.eat(b'(') {
            self.address_registers(&mut memory)?;
        } else if bare == Bare::Branch && segment == Register::None {
            return Ok(Operand::Branch(OPEN));
        }
        match operands.address.as_number().filter(|_| bare != Bare::WideMemory) {
            // A 32-bit address wraps, so its displacement may be written as unsigned.
            Some(number) if memory.base.is_gpr32() && u32::try_from(number).is_ok() => {
                memory.displacement = number as i32
            }
            Some(number) => match i32::try_from(number) {
                Ok(displacement) => memory.displacement = displacement,
                Err(_) => return fault(start, format!("the displacement {number:#x} does not fit in 32 signed bits")),
            },
            None if operands.address.modifier == Modifier::TlsCall => {}
            None => memory.target = Some(OPEN),
        }
        Ok(Operand::Memory(memory))
    }

    fn address_registers(&mut self, memory: &mut Memory) -> Parsed<()> {
        if self.scanner.eat(b'%') {
            memory.base = self.register_name()?;
        }
        if self.scanner.eat(b',') {
            self.scanner.expect(b'%')?;
            memory.index = self.register_name()?;
            if self.scanner.eat(b',') && self.scanner.peek() != b')' {
                memory.scale = self.number_in()?;
            }
        }
        self.scanner.expect(b')')
    }

    /// What follows a `%`.
    pub(super) fn register_name(&mut self) -> Parsed<Register> {
        let start = self.scanner.at;
        let word = self.scanner.word();
        let name = self.state.words.intern(word);
        if let Some(register) = self.state.registers.get(name) {
            return Ok(register);
        }
        let mut spelling = String::from_utf8_lossy(word).to_ascii_lowercase();
        if spelling == "st" {
            let has_number = self.scanner.eat(b'(');
            spelling = format!("st({})", if has_number { self.number()? } else { 0 });
            if has_number {
                self.scanner.expect(b')')?;
            }
        }
        match find_register(&spelling) {
            Some(register) if register.is_vector_register() && (register.is_zmm() || register.number() > 15) => {
                fault(start, format!("%{spelling} needs AVX-512, which is not supported"))
            }
            Some(register) => {
                self.state.registers.set(name, Some(register).filter(|register| !register.is_st()));
                Ok(register)
            }
            None => fault(start, format!("unknown register {}", quoted(&[b"%", spelling.as_bytes()].concat()))),
        }
    }
}
