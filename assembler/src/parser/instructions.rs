//! Parses an instruction in either syntax, and encodes it.

use super::mnemonics::{self, Hint, Spelling, Word};
use super::operands::{OPEN, Operands};
use super::{Parsed, Parser, Syntax, fault, quoted, shorthands};
use crate::encoder::forms::{Form, REX, class, facts_of, flag};
use crate::encoder::{ADDRESS_SIZE, LOCK, Mode, OPERAND_SIZE, Request, Variant, holds, immediate_fields};
use crate::expression::Expression;
use crate::items::{Mnemonic, Modifier, Operand, Register};
use crate::program::{Field, FieldKind, StretchKind};

impl Parser<'_> {
    /// instruction: { prefix | '{' hint '}' } mnemonic [ operand { ',' operand } ]
    ///
    /// `first` is the word that has been read, which is empty before a brace.
    pub(super) fn instruction(&mut self, first: &[u8]) -> Parsed<()> {
        self.state.bytes.clear();
        self.note_instruction();
        let (mut word, mut repeat, mut is_locked, mut operands) = (first, None, false, Operands::new());
        let mut spelling = loop {
            if word.is_empty() && self.scanner.eat(b'{') {
                self.hint(&mut operands)?;
            } else {
                match self.meaning(word)? {
                    Word::Instruction(spelling) => break spelling,
                    Word::Repeat(byte) => self.state.bytes.extend(repeat.replace(byte)),
                    Word::Lock => is_locked = true,
                    other => self.rare_prefix(other, word, &mut operands)?,
                }
                if self.scanner.at_end() {
                    self.lone_prefixes(repeat, is_locked, &operands);
                    return Ok(());
                }
            }
            word = self.scanner.word();
        };
        if spelling.is_branch && self.scanner.eat(b',') {
            self.branch_hint()?;
        }
        match self.state.syntax {
            Syntax::Att => self.att_operands(&spelling, &mut operands)?,
            Syntax::Intel => self.intel_operands(&mut spelling, &mut operands)?,
        }
        self.complete(&mut spelling, &mut operands)?;
        let request = Request {
            mnemonic: spelling.mnemonic,
            operands: operands.list(),
            repeat: repeat.unwrap_or(0),
            is_locked,
            size: spelling.size,
            memory_size: spelling.memory_size,
            variant: spelling.variant,
            open_immediates: operands.open_immediates.each_ref().map(Option::is_some),
            mode: self.program.mode,
            extras: operands.extras.as_ref(),
        };
        let form = self.select(word, &request, spelling.destination_size)?;
        self.emit(&request, form, &operands)
    }

    fn meaning(&mut self, word: &[u8]) -> Parsed<Word> {
        let name = self.state.words.intern(word);
        if let Some(meaning) = self.state.meanings.get(name) {
            return Ok(meaning);
        }
        if word.is_empty() {
            return self.scanner.expected("an instruction");
        }
        let Some(meaning) = mnemonics::meaning(&String::from_utf8_lossy(word).to_ascii_lowercase()) else {
            return fault(self.start, format!("unknown instruction {}", quoted(word)));
        };
        self.state.meanings.set(name, Some(meaning));
        Ok(meaning)
    }

    #[cold]
    fn hint(&mut self, operands: &mut Operands) -> Parsed<()> {
        let (extras, word) = (operands.extras(), self.scanner.word());
        match mnemonics::hint(word) {
            Some(Hint::Encoding(encoding)) => extras.encoding = Some(encoding),
            Some(Hint::Direction(direction)) => extras.direction = Some(direction),
            Some(Hint::Displacement(displacement)) => extras.displacement = Some(displacement),
            Some(Hint::Rex) => extras.rex |= REX,
            Some(Hint::Idle) => {}
            None => return fault(self.start, format!("unknown prefix {} in braces", quoted(word))),
        }
        self.scanner.expect(b'}')
    }

    #[cold]
    fn rare_prefix(&mut self, meaning: Word, word: &[u8], operands: &mut Operands) -> Parsed<()> {
        match (meaning, self.program.mode) {
            (Word::Byte(byte), _) => self.state.bytes.push(byte),
            // 64-bit code uses it as padding, so it says nothing of the operands.
            (Word::OperandSize(2), Mode::Bits64) => self.state.bytes.push(OPERAND_SIZE),
            (Word::OperandSize(2), Mode::Bits32) | (Word::OperandSize(4), Mode::Bits16) => {
                operands.extras().other_operand_size = true
            }
            (Word::AddressSize(size), mode) if size == mode.address_size(true) => {
                operands.extras().other_address_size = true
            }
            (Word::Rex(bits), Mode::Bits64) => operands.extras().rex |= bits,
            (_, mode) => {
                return fault(self.start, format!("{}-bit code has no prefix {}", 8 * mode as u8, quoted(word)));
            }
        }
        Ok(())
    }

    /// Prefixes that are a statement by themselves, as in `rep; movsb`.
    fn lone_prefixes(&mut self, repeat: Option<u8>, is_locked: bool, operands: &Operands) {
        let (bytes, extras) = (&mut self.state.bytes, operands.extras.unwrap_or_default());
        bytes.extend(extras.other_address_size.then_some(ADDRESS_SIZE));
        bytes.extend(extras.other_operand_size.then_some(OPERAND_SIZE));
        bytes.extend(repeat.into_iter().chain(is_locked.then_some(LOCK)));
        bytes.extend((extras.rex != 0).then_some(extras.rex));
        self.program.add_bytes(bytes);
    }

    /// What follows the comma of `jne,pt`: whether the branch is likely to be taken.
    #[cold]
    fn branch_hint(&mut self) -> Parsed<()> {
        match self.scanner.word() {
            b"pt" => self.state.bytes.push(0x3e),
            b"pn" => self.state.bytes.push(0x2e),
            _ => return fault(self.start, "expected 'pt' or 'pn' after the comma"),
        }
        Ok(())
    }

    /// Settles what depends on the mnemonic, the operands and the mode together.
    fn complete(&mut self, spelling: &mut Spelling, operands: &mut Operands) -> Parsed<()> {
        let (mode, syntax) = (self.program.mode, self.state.syntax);
        self.check(shorthands::expand(spelling, operands, syntax))?;
        if spelling.has_fixed_operands {
            let segment = self.check(shorthands::drop_fixed_operands(spelling, operands, mode, syntax))?;
            self.state.bytes.extend(segment);
        }
        if self.state.has_wide_stack && mnemonics::uses_stack(spelling.mnemonic) && spelling.size == 0 {
            let is_word = |it: &Operand| matches!(it, Operand::Register(register) if register.is_gpr16());
            if spelling.memory_size != 2 && !operands.list().iter().any(is_word) {
                spelling.size = 4;
            }
        }
        self.place_displacement(spelling, operands)
    }

    fn place_displacement(&mut self, spelling: &mut Spelling, operands: &mut Operands) -> Parsed<()> {
        let (address, extras) = (operands.address, operands.extras.as_ref());
        let is_short = self.program.mode != Mode::Bits64 || extras.is_some_and(|extras| extras.other_address_size);
        let is_truncated = spelling.mnemonic == Mnemonic::Lea
            && matches!(operands.list(), [Operand::Register(to), ..] if facts_of(*to).class & class::R64 == 0);
        let mut memories = operands.list_mut().iter_mut().filter_map(|operand| match operand {
            Operand::Memory(memory) => Some(memory),
            _ => None,
        });
        let Some(memory) = memories.next() else { return Ok(()) };
        let Some(number) = address.as_number() else {
            memory.target = (address.modifier != Modifier::TlsCall).then_some(OPEN);
            return Ok(());
        };
        memory.displacement = number as i32;
        // A 32-bit address wraps, so its displacement may be written as unsigned.
        let wraps = || is_short || is_truncated || memory.base.is_gpr32() || memory.index.is_gpr32();
        if i64::from(memory.displacement) == number || wraps() && holds(number, 4, 4) {
            Ok(())
        } else if spelling.mnemonic == Mnemonic::Mov && [memory.base, memory.index] == [Register::None; 2] {
            spelling.variant = Variant::Wide;
            Ok(())
        } else {
            fault(self.start, format!("the displacement {number:#x} does not fit in 32 signed bits"))
        }
    }

    fn select(&self, word: &[u8], request: &Request, destination_size: u8) -> Parsed<&'static Form> {
        let destination_fits = match request.operands {
            [Operand::Register(to), ..] if destination_size != 0 => to.size() == destination_size.into(),
            _ => true,
        };
        let Some(form) = request.select().filter(|_| destination_fits) else {
            let problem = if destination_fits { why_no_form(request) } else { "these operands do not suit" };
            return fault(self.start, format!("{problem} {}", quoted(word)));
        };
        if (request.size, request.memory_size) == (0, 0)
            && request.operands.iter().any(|each| matches!(each, Operand::Memory(_)))
        {
            // Where a byte is possible no size is a natural default, and a guess could be silently wrong.
            let has_no_default = |other: &Form| {
                other.size == 1
                    || form.size == 1
                    || mnemonics::x87_suffixes(request.mnemonic).is_some()
                    || form.has(flag::VEX | flag::EVEX) && mnemonics::is_narrowing(request.mnemonic)
            };
            if request.candidates().any(|other| other.memory_size != form.memory_size && has_no_default(other)) {
                let remedy = if self.state.syntax == Syntax::Att { "a suffix" } else { "one, such as 'DWORD PTR'" };
                return fault(self.start, format!("the operand size of {} is unclear; give it {remedy}", quoted(word)));
            }
        }
        Ok(form)
    }

    fn emit(&mut self, request: &Request, form: &Form, operands: &Operands) -> Parsed<()> {
        let open = request.encode(form, &mut self.state.bytes);
        let open = self.check(open)?;
        let address = operands.address;
        if address.modifier == Modifier::TlsCall {
            self.program.add_fixup(Field { offset: 0, size: 0, kind: FieldKind::Plain }, address);
        }
        if let Some(field) = open.address {
            self.program.add_fixup(field, address);
        }
        if request.open_immediates != [false; 2] {
            for (field, value) in immediate_fields(form, self.state.bytes.len()).zip(operands.open_immediates) {
                let Some(mut value) = value else { continue };
                // As an immediate, the table's name means its distance from this instruction.
                if value.minus.is_none() && value.plus == self.program.find_symbol(b"_GLOBAL_OFFSET_TABLE_") {
                    value.minus = Some(self.program.label_here());
                }
                self.program.add_fixup(field, value);
            }
        }
        self.program.add_bytes(&self.state.bytes);
        if let Some(opcode) = open.jump {
            if !matches!(address.modifier, Modifier::None | Modifier::Plt) {
                return fault(self.start, "a direct jump takes no '@' but '@PLT'");
            }
            let is_resized = request.extras.is_some_and(|extras| extras.other_operand_size);
            let width = if (request.mode == Mode::Bits16) != is_resized { 2 } else { 4 };
            let target = self.as_symbol(Expression { modifier: Modifier::None, ..address });
            let through_table = address.modifier == Modifier::Plt;
            self.program.add_stretch(StretchKind::Jump { opcode, target, through_table, width });
        }
        Ok(())
    }
}

/// The start of a message that ends with the instruction's name.
#[cold]
fn why_no_form(request: &Request) -> &'static str {
    let zeroed = request.operands.iter().map(|operand| match operand {
        Operand::Immediate(_) => Operand::Immediate(0),
        other => *other,
    });
    let other_mode = if request.mode == Mode::Bits64 { Mode::Bits32 } else { Mode::Bits64 };
    if (Request { operands: &zeroed.collect::<Vec<_>>(), ..*request }).select().is_some() {
        "the immediate is too large for"
    } else if (Request { extras: None, ..*request }).select().is_some() {
        "what is in braces does not suit this use of"
    } else if (Request { mode: other_mode, ..*request }).select().is_none() {
        "these operands do not suit"
    } else if other_mode == Mode::Bits64 {
        "only 64-bit code has this form of"
    } else {
        "64-bit code does not have this form of"
    }
}
