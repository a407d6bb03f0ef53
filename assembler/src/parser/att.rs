//! Parses operands in AT&T syntax.
//!
//! ```text
//! operand: '%' register | '$' expression | [ '*' ] memory
//! memory:  [ '%' segment ':' ] [ expression ] [ '(' [ base ] [ ',' index [ ',' scale ] ] ')' ]
//! ```

use super::mnemonics::Spelling;
use super::operands::{NO_ADDRESS, OPEN, Operands};
use super::{Parsed, Parser};
use crate::encoder::Variant;
use crate::expression::Expression;
use crate::items::{Memory, Mnemonic, Operand};

impl Parser<'_> {
    /// Leaves the operands in Intel's order.
    pub(super) fn att_operands(&mut self, spelling: &Spelling, operands: &mut Operands) -> Parsed<()> {
        self.operand_list(operands, |parser, operands| parser.att_operand(spelling, operands))?;
        // These have no destination to put last.
        if !matches!(spelling.mnemonic, Mnemonic::Enter | Mnemonic::Bound) {
            operands.reverse();
        }
        Ok(())
    }

    fn att_operand(&mut self, spelling: &Spelling, operands: &mut Operands) -> Parsed<Operand> {
        let is_direct = spelling.is_branch && !self.scanner.eat(b'*') && spelling.variant != Variant::Far;
        let mut memory = NO_ADDRESS;
        if self.scanner.eat(b'$') {
            return self.expression().map(|value| operands.immediate(value));
        } else if let Some(register) = self.register()? {
            if !self.scanner.eat(b':') {
                return Ok(Operand::Register(register));
            }
            memory.segment = register;
            let _ = spelling.is_branch && self.scanner.eat(b'*');
        }
        operands.address = if self.starts_with_registers() { Expression::number(0) } else { self.expression()? };
        if self.scanner.eat(b'(') {
            self.address_registers(&mut memory)?;
        } else if is_direct && memory == NO_ADDRESS {
            return Ok(Operand::Branch(OPEN));
        }
        Ok(Operand::Memory(memory))
    }

    /// Tells `(%rax)` from `(1 + 2)`.
    fn starts_with_registers(&mut self) -> bool {
        let before = self.scanner;
        let starts = self.scanner.eat(b'(')
            && (matches!(self.scanner.peek(), b'%' | b',') || matches!(self.register(), Ok(Some(_))));
        self.scanner = before;
        starts
    }

    fn address_registers(&mut self, memory: &mut Memory) -> Parsed<()> {
        memory.base = self.register()?.unwrap_or_default();
        if self.scanner.eat(b',') {
            let index = self.register()?;
            memory.index = index.unwrap_or_default();
            // `table(,1)` is an old way to say that there is no index.
            if (index.is_none() || self.scanner.eat(b',')) && self.scanner.peek() != b')' {
                memory.scale = self.number_in()?;
            }
            if index.is_none() && memory.scale != 1 {
                return self.check(Err("a scale needs an index register"));
            }
        }
        self.scanner.expect(b')')
    }
}
