//! Parses an instruction, brings AT&T's shorthands to the forms in Intel's manual, and encodes it.

use super::mnemonics::{self, Spelling, Word};
use super::operands::Operands;
use super::{Parsed, Parser, fault, quoted};
use crate::encoder::Request;
use crate::encoder::forms::{Form, Role, forms_of};
use crate::expression::Expression;
use crate::items::{Memory, Mnemonic, Modifier, Operand, Register};
use crate::program::{Field, FieldKind, StretchKind};

impl Parser<'_> {
    /// instruction: { prefix } mnemonic [ operand { ',' operand } ]
    pub(super) fn instruction(&mut self, first: &[u8]) -> Parsed<()> {
        self.state.bytes.clear();
        let mut word = first;
        let mut prefix = None;
        let spelling = loop {
            match self.meaning(word)? {
                Word::Instruction(spelling) => break spelling,
                Word::Prefix(byte) => self.state.bytes.extend(prefix.replace(byte)),
                Word::Byte(byte) => self.state.bytes.push(byte),
            }
            if self.scanner.at_end() {
                self.state.bytes.extend(prefix);
                self.program.add_bytes(&self.state.bytes);
                return Ok(());
            }
            word = self.scanner.word();
        };
        let mut operands = self.operands(spelling.bare)?;
        let spelling = self.check(expand_shorthand(spelling, &mut operands))?;
        let form = self.select(word, spelling, &mut operands)?;
        self.emit(Request { prefix: prefix.unwrap_or(0), ..request(spelling, &operands) }, form, &operands)
    }

    fn meaning(&mut self, word: &[u8]) -> Parsed<Word> {
        let name = self.state.words.intern(word);
        if let Some(meaning) = self.state.meanings.get(name) {
            return Ok(meaning);
        }
        let Some(meaning) = mnemonics::meaning(&String::from_utf8_lossy(word).to_ascii_lowercase()) else {
            return fault(self.start, format!("unknown instruction {}", quoted(word)));
        };
        self.state.meanings.set(name, Some(meaning));
        Ok(meaning)
    }

    fn select(&self, word: &[u8], spelling: Spelling, operands: &mut Operands) -> Parsed<&'static Form> {
        let request = request(spelling, operands);
        let destination_fits = match operands.list() {
            [Operand::Register(to), ..] if spelling.destination_size != 0 => {
                to.size() == spelling.destination_size.into()
            }
            _ => true,
        };
        let Some(form) = request.select().filter(|_| destination_fits) else {
            let zeroed = operands.list().iter().map(|operand| match operand {
                Operand::Immediate(_) => Operand::Immediate(0),
                other => *other,
            });
            let problem = match (Request { operands: &zeroed.collect::<Vec<_>>(), ..request }).select() {
                Some(_) if destination_fits => "the immediate is too large for",
                _ => "these operands do not suit",
            };
            return fault(self.start, format!("{problem} {}", quoted(word)));
        };
        if (spelling.size, spelling.memory_size) == (0, 0)
            && operands.list().iter().any(|each| matches!(each, Operand::Memory(_)))
        {
            // Where a byte is possible no size is a natural default, and a guess could be silently wrong.
            let has_no_default = |other: &Form| other.size == 1 || mnemonics::x87_suffixes(spelling.mnemonic).is_some();
            if request
                .candidates()
                .any(|other| other.memory_size != form.memory_size && (has_no_default(other) || form.size == 1))
            {
                return fault(self.start, format!("the operand size of {} is unclear; give it a suffix", quoted(word)));
            }
        }
        Ok(form)
    }

    fn emit(&mut self, request: Request, form: &Form, operands: &Operands) -> Parsed<()> {
        let open = request.encode(form, &mut self.state.bytes);
        let open = self.check(open)?;
        let address = operands.address;
        if address.modifier == Modifier::TlsCall {
            self.program.add_fixup(Field { offset: 0, size: 0, kind: FieldKind::Plain }, address);
        }
        if let Some(field) = open.address {
            self.program.add_fixup(field, address);
        }
        if let Some(field) = open.immediate {
            self.program.add_fixup(field, operands.open_immediate.unwrap_or(address));
        }
        self.program.add_bytes(&self.state.bytes);
        if let Some(opcode) = open.jump {
            if !matches!(address.modifier, Modifier::None | Modifier::Plt) {
                return fault(self.start, "a direct jump takes no '@' but '@PLT'");
            }
            let target = self.as_symbol(Expression { modifier: Modifier::None, ..address });
            self.program.add_stretch(StretchKind::Jump {
                opcode,
                target,
                through_table: address.modifier == Modifier::Plt,
            });
        }
        Ok(())
    }
}

fn request(spelling: Spelling, operands: &Operands) -> Request<'_> {
    Request {
        mnemonic: spelling.mnemonic,
        operands: operands.list(),
        prefix: 0,
        size: spelling.size,
        memory_size: spelling.memory_size,
        variant: spelling.variant,
        open_immediate: operands.open_immediate.is_some(),
    }
}

/// Supplies the operands that AT&T text may leave out, and drops those that the encoding implies.
fn expand_shorthand(mut spelling: Spelling, operands: &mut Operands) -> Result<Spelling, &'static str> {
    use Mnemonic::*;
    use Operand::{Immediate, Register as In};
    let is_vector = |operand: &Operand| matches!(operand, In(register) if register.is_xmm() || register.is_mm());
    let is_wide = |operand: &Operand| matches!(operand, In(register) if register.is_gpr64());
    let port = |operand: Operand| match operand {
        Operand::Memory(Memory { base: Register::DX, .. }) => In(Register::DX),
        other => other,
    };
    match (spelling.mnemonic, operands.list()) {
        (Movq, list) if !list.iter().any(is_vector) => (spelling.mnemonic, spelling.size) = (Mov, 8),
        (Movd, list) if list.iter().any(is_wide) => spelling.mnemonic = Movq,
        (Vmovd, list) if list.iter().any(is_wide) => spelling.mnemonic = Vmovq,
        (Movsx, &[_, In(from)]) if from.is_gpr32() => spelling.mnemonic = Movsxd,
        (Shl | Sal | Shr | Sar | Rol | Ror | Rcl | Rcr, &[_]) => operands.push(Immediate(1))?,
        (Shld | Shrd, &[_, _]) => operands.push(In(Register::CL))?,
        (Imul, &[to, factor @ Immediate(_)]) => operands.replace(&[to, to, factor]),
        (Enter, _) => operands.list_mut().reverse(),
        (Int, &[Immediate(3)]) => {
            spelling.mnemonic = Int3;
            operands.replace(&[]);
        }
        (Mnemonic::In, &[to, from]) => operands.replace(&[to, port(from)]),
        (Out, &[to, from]) => operands.replace(&[port(to), from]),
        (Blendvps | Blendvpd | Pblendvb | Sha256rnds2, &[to, from, In(Register::XMM0)]) => {
            operands.replace(&[to, from])
        }
        (Fstsw | Fnstsw, []) => operands.push(In(Register::AX))?,
        (Fxch | Fcom | Fcomp | Fucom | Fucomp | Fcomi | Fcomip | Fucomi | Fucomip, [])
        | (Faddp | Fmulp | Fsubp | Fsubrp | Fdivp | Fdivrp, []) => operands.push(In(Register::ST1))?,
        (mnemonic, list @ [_, _]) if !list.iter().any(is_vector) && has_no_operands(mnemonic) => {
            let is_implied = |operand: &Operand| match operand {
                Operand::Memory(memory) => {
                    matches!(memory.base, Register::RSI | Register::RDI | Register::DX)
                        && matches!(memory.segment, Register::None | Register::DS | Register::ES)
                }
                other => {
                    matches!(other, In(Register::AL | Register::AX | Register::EAX | Register::RAX | Register::DX))
                }
            };
            if list.iter().all(is_implied) {
                operands.replace(&[]);
            }
        }
        _ => {}
    }
    if let Some(immediate) = spelling.immediate {
        operands.push(Immediate(immediate.into()))?;
    }
    spelling.mnemonic = mnemonics::swap_x87_direction(spelling.mnemonic, operands.list());
    Ok(spelling)
}

/// Whether this is a string instruction, whose operands may be written but are always the same.
fn has_no_operands(mnemonic: Mnemonic) -> bool {
    forms_of(mnemonic).first().is_some_and(|form| form.roles[0] == Role::Implied)
        && mnemonics::is_string_instruction(mnemonic)
}
