//! What the two syntaxes share: the list of operands that they produce, registers, and AVX-512's braces.

use super::{Parsed, Parser, Syntax, fault, quoted};
use crate::encoder::forms::find_register;
use crate::encoder::{Broadcast, Extras, Rounding};
use crate::expression::Expression;
use crate::items::{LabelId, Memory, Modifier, Operand, Register, Target};

/// Tells the encoder that a field is open. The expression for it is kept beside the operands.
pub(super) const OPEN: Target = Target::Label(LabelId(0));

pub(super) const NO_ADDRESS: Memory = Memory {
    segment: Register::None,
    base: Register::None,
    index: Register::None,
    scale: 1,
    displacement: 0,
    target: None,
    modifier: Modifier::None,
};

/// No register's name is longer.
const LONGEST_REGISTER_NAME: usize = 5;

pub(super) struct Operands {
    all: [Operand; 4],
    count: usize,
    /// The memory operand's displacement, or a branch's target.
    pub address: Expression,
    /// For the first immediate and the second, its expression if that is not yet a number.
    pub open_immediates: [Option<Expression>; 2],
    pub extras: Option<Extras>,
}

impl Operands {
    pub fn new() -> Operands {
        let (all, address) = ([Operand::None; 4], Expression::number(0));
        Operands { all, count: 0, address, open_immediates: [None; 2], extras: None }
    }

    pub fn list(&self) -> &[Operand] {
        &self.all[..self.count]
    }

    pub fn list_mut(&mut self) -> &mut [Operand] {
        &mut self.all[..self.count]
    }

    pub fn extras(&mut self) -> &mut Extras {
        self.extras.get_or_insert_default()
    }

    pub fn push(&mut self, operand: Operand) -> Result<(), &'static str> {
        *self.all.get_mut(self.count).ok_or("too many operands")? = operand;
        self.count += 1;
        Ok(())
    }

    fn immediate_count(&self) -> usize {
        self.list().iter().filter(|operand| matches!(operand, Operand::Immediate(_))).count()
    }

    /// The operand to push next for `value`.
    pub fn immediate(&mut self, value: Expression) -> Operand {
        Operand::Immediate(value.as_number().unwrap_or_else(|| {
            self.open_immediates[self.immediate_count().min(1)] = Some(value);
            0
        }))
    }

    pub fn replace(&mut self, operands: &[Operand]) {
        self.count = operands.len();
        self.list_mut().copy_from_slice(operands);
    }

    pub fn reverse(&mut self) {
        self.list_mut().reverse();
        if self.open_immediates.iter().any(Option::is_some) && self.immediate_count() > 1 {
            self.open_immediates.reverse();
        }
    }
}

impl Parser<'_> {
    /// Takes a register if one comes next: with `%`, without it where the syntax allows, or by a name that `.set`
    /// gave it.
    #[inline]
    pub(super) fn register(&mut self) -> Parsed<Option<Register>> {
        if self.scanner.eat(b'%') {
            return self.register_name().map(Some);
        }
        if !self.state.has_bare_registers && self.state.register_aliases.is_empty() {
            return Ok(None);
        }
        let before = self.scanner;
        let word = self.scanner.word();
        let found = match self.state.has_bare_registers && word.len() <= LONGEST_REGISTER_NAME {
            true => self.find_register(word)?,
            false => None,
        };
        let found = found.or_else(|| self.state.register_aliases.get(word).copied());
        if found.is_none() {
            self.scanner = before;
        }
        Ok(found)
    }

    /// What follows a `%`.
    pub(super) fn register_name(&mut self) -> Parsed<Register> {
        let start = self.scanner.at;
        let word = self.scanner.word();
        match self.find_register(word)?.or_else(|| self.state.register_aliases.get(word).copied()) {
            Some(register) => Ok(register),
            None => fault(start, format!("unknown register {}", quoted(&[b"%", word].concat()))),
        }
    }

    /// After `st`, this also takes the number in parentheses.
    #[inline]
    fn find_register(&mut self, word: &[u8]) -> Parsed<Option<Register>> {
        let name = self.state.words.intern(word);
        if let Some(register) = self.state.registers.get(name) {
            return Ok(register);
        }
        let spelling = String::from_utf8_lossy(word).to_ascii_lowercase();
        if spelling != "st" {
            let is_debug = spelling.starts_with("db");
            let register = find_register(&if is_debug { spelling.replacen("db", "dr", 1) } else { spelling });
            self.state.registers.set(name, Some(register));
            return Ok(register);
        }
        if !self.scanner.eat(b'(') {
            return Ok(Some(Register::ST0));
        }
        let register = find_register(&format!("st({})", self.number()?));
        self.scanner.expect(b')')?;
        self.check(register.ok_or("the x87 registers are st(0) to st(7)")).map(Some)
    }

    /// Reads the operands with `operand`, in the order in which they are written.
    #[inline]
    pub(super) fn operand_list(
        &mut self,
        operands: &mut Operands,
        mut operand: impl FnMut(&mut Self, &mut Operands) -> Parsed<Operand>,
    ) -> Parsed<()> {
        if self.scanner.at_end() {
            return Ok(());
        }
        self.list(|parser| {
            // A rounding mode stands in an operand's place.
            if parser.scanner.peek() != b'{' {
                let operand = operand(parser, operands)?;
                parser.check(operands.push(operand))?;
            }
            while parser.scanner.eat(b'{') {
                parser.decoration(operands)?;
            }
            Ok(())
        })
    }

    /// decoration: '{' ( mask | 'z' | '1to' count | [ direction '-' ] 'sae' ) '}'
    #[cold]
    fn decoration(&mut self, operands: &mut Operands) -> Parsed<()> {
        let start = self.scanner.at;
        let follows_destination = match self.state.syntax {
            Syntax::Intel => operands.list().len() == 1,
            Syntax::Att => {
                let mut after = self.scanner;
                !after.operand_text().contains(&b',')
            }
        };
        let extras = operands.extras();
        if let Some(register) = self.register()? {
            if !register.is_k() || register == Register::K0 || !follows_destination {
                return fault(start, "a mask is one of k1 to k7, and follows the destination");
            }
            extras.mask = register.number() as u8;
            return self.scanner.expect(b'}');
        }
        let word = self.scanner.take_while(|byte| byte.is_ascii_alphanumeric() || byte == b'-').to_ascii_lowercase();
        let position = |names: &[&str]| names.iter().position(|name| name.as_bytes() == word).map(|at| at as u8);
        if let Some(direction) = position(&["rn-sae", "rd-sae", "ru-sae", "rz-sae"]) {
            extras.rounding = Some(Rounding::Fixed(direction));
        } else if let Some(power) = position(&["1to2", "1to4", "1to8", "1to16", "1to32"]) {
            extras.broadcast = Some(Broadcast { count: 2 << power, ..extras.broadcast.unwrap_or_default() });
        } else if word == b"sae" {
            extras.rounding = Some(Rounding::Quiet);
        } else if word == b"z" {
            extras.zeroing = true;
        } else {
            return fault(start, "expected a mask, 'z', a broadcast such as '1to8', or a rounding mode");
        }
        self.scanner.expect(b'}')
    }
}
