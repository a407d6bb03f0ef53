//! Turns one instruction into bytes.
//!
//! [`Request::select`] finds the shortest form that takes the operands, and [`Request::encode`]
//! lays it out (Intel's manual, volume 2, chapter 2):
//!
//! ```text
//! prefixes | REX, VEX or EVEX | opcode | ModRM | SIB | displacement | immediate
//! ```
//!
//! A field whose value depends on a symbol is left zero, and described so that pass 2 can fill it.

mod addresses;
pub(crate) mod forms;
mod parts;
mod selection;
#[cfg(test)]
mod tests;

use self::forms::{Form, Role, facts_of, flag};
use self::parts::Parts;
use crate::items::{Instruction, Mnemonic, Operand, Prefix, Register};
use crate::program::{Field, FieldKind};

pub(crate) const LOCK: u8 = 0xf0;
pub(crate) const REPEAT: u8 = 0xf3;
pub(crate) const OPERAND_SIZE: u8 = 0x66;
pub(crate) const ADDRESS_SIZE: u8 = 0x67;

/// An instruction, with what text can say about it beyond its operands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    pub mnemonic: Mnemonic,
    /// In Intel's order. At most four.
    pub operands: &'a [Operand],
    /// The byte of `rep` or `repne`, or zero.
    pub repeat: u8,
    pub is_locked: bool,
    /// The size that a suffix states, or zero.
    pub size: u8,
    /// Zero if the operands must tell.
    pub memory_size: u8,
    pub variant: Variant,
    /// For the first immediate and the second, whether it is an expression that only pass 2 can work out.
    pub open_immediates: [bool; 2],
    pub mode: Mode,
    /// What few instructions have.
    pub extras: Option<&'a Extras>,
}

/// What `.code16`, `.code32` and `.code64` choose. Its value is the size of an address.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    Bits16 = 2,
    Bits32 = 4,
    #[default]
    Bits64 = 8,
}

impl Mode {
    /// The size of an address, with or without the prefix that changes it.
    pub(crate) fn address_size(self, is_prefixed: bool) -> u8 {
        match self {
            _ if !is_prefixed => self as u8,
            Mode::Bits32 => 2,
            Mode::Bits16 | Mode::Bits64 => 4,
        }
    }

    /// The flag of the forms that need the operand-size prefix.
    fn resized_operands(self) -> u32 {
        if self == Mode::Bits16 { flag::DOUBLE_WORD } else { flag::WORD }
    }

    /// The flag of the forms that need the address-size prefix.
    fn resized_addresses(self) -> u32 {
        if self == Mode::Bits32 { flag::ADDRESS_16 } else { flag::ADDRESS_32 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    Usual,
    /// `movabs`: a 64-bit immediate or address, however small the value.
    Wide,
    /// `lcall` and `ljmp`.
    Far,
}

/// The prefixes that steer the choice of an encoding, and what AVX-512 writes in braces.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Extras {
    /// `data32` in 16-bit code, or `data16` in 32-bit code.
    pub other_operand_size: bool,
    /// `addr16` or `addr32`.
    pub other_address_size: bool,
    /// A whole REX prefix whose bits must be set, or zero.
    pub rex: u8,
    pub encoding: Option<Encoding>,
    pub direction: Option<Direction>,
    pub displacement: Option<Displacement>,
    /// The number of the mask register. Zero is no mask.
    pub mask: u8,
    pub zeroing: bool,
    pub broadcast: Option<Broadcast>,
    pub rounding: Option<Rounding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Vex,
    /// Three bytes, even where two would do.
    LongVex,
    Evex,
}

/// Which of the two opcodes a move between registers takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Load,
    Store,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Displacement {
    /// Even if it is zero.
    Byte,
    Long,
}

/// Each is zero if the text does not state it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Broadcast {
    pub count: u8,
    pub element_size: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    /// `{sae}`: no exceptions, and the rounding that `mxcsr` has.
    Quiet,
    /// To nearest, down, up or toward zero, numbered as in `mxcsr`.
    Fixed(u8),
}

/// What remains to be done for an instruction once its bytes are written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Open {
    /// The field for the memory operand's symbol, or for the target of a branch of fixed size.
    pub address: Option<Field>,
    /// The opcode of a jump's short form. Pass 1 chooses the form, so no byte of it is written.
    pub jump: Option<u8>,
}

pub(crate) type Problem = &'static str;

impl<'a> Request<'a> {
    #[inline]
    pub fn of(instruction: &'a Instruction) -> Self {
        Request {
            mnemonic: instruction.mnemonic,
            operands: &instruction.operands,
            repeat: if instruction.prefix == Prefix::Repeat { REPEAT } else { 0 },
            is_locked: instruction.prefix == Prefix::Lock,
            size: 0,
            memory_size: instruction.memory_size,
            variant: Variant::Usual,
            open_immediates: [false; 2],
            mode: Mode::Bits64,
            extras: None,
        }
    }

    /// Appends the instruction to `out`. The offsets of open fields count from the start of `out`.
    #[inline]
    pub fn encode(&self, form: &Form, out: &mut Vec<u8>) -> Result<Open, Problem> {
        let parts = Parts::gather(self, form)?;
        if self.is_locked && !(form.has(flag::LOCKABLE) && parts.memory.is_some()) {
            return Err("'lock' needs an instruction that changes memory");
        }
        parts.write_prefixes(self, form, out)?;
        let mut open = Open::default();
        let has_long_form = matches!(form.opcode, 0x70..=0x7f | 0xeb);
        if has_long_form && matches!(form.roles[0], Role::Branch { .. }) {
            open.jump = Some(form.opcode as u8);
            return Ok(open);
        }
        if form.opcode > 0xff {
            out.push((form.opcode >> 8) as u8);
        }
        out.push(if form.has(flag::OPCODE_LAST) { 0x0f } else { form.opcode as u8 + parts.in_opcode });
        match (parts.rm, parts.memory) {
            (Some(number), _) => out.push(0xc0 | parts.reg << 3 | number),
            (None, Some(memory)) => open.address = parts.write_address(self, form, memory, out)?,
            (None, None) => {}
        }
        if parts.has_tail {
            open.address = self.write_tail(form, out).or(open.address);
        }
        if let Some(field) = &mut open.address
            && parts.memory.is_some_and(|memory| matches!(memory.base, Register::RIP | Register::EIP))
        {
            // The processor adds the address of the next instruction.
            let to_end = (out.len() as u64 - field.offset) as u8;
            field.kind = FieldKind::RipRelative { to_end, slot_use: parts.slot_use(form) };
        }
        Ok(open)
    }

    /// Writes the immediates, or else the field for a branch's distance, which it returns.
    fn write_tail(&self, form: &Form, out: &mut Vec<u8>) -> Option<Field> {
        for (role, operand) in form.roles.iter().zip(self.operands) {
            match (*role, *operand) {
                (Role::Immediate { size, .. }, Operand::Immediate(value)) => push_integer(out, value, size),
                (Role::InImmediate, Operand::Register(register)) => out.push(facts_of(register).number << 4),
                (Role::Branch { size }, _) => return Some(open_field(out, size, FieldKind::Branch)),
                _ => {}
            }
        }
        if form.has(flag::OPCODE_LAST) {
            out.push(form.opcode as u8);
        }
        None
    }
}

/// The fields of the immediates, in an instruction that ends at `end`.
pub(crate) fn immediate_fields(form: &Form, end: usize) -> impl Iterator<Item = Field> {
    let sizes = form.roles.into_iter().filter_map(|role| match role {
        Role::Immediate { size, extended } => Some((size, extended)),
        _ => None,
    });
    let mut offset = end as u64 - sizes.clone().map(|(size, _)| u64::from(size)).sum::<u64>();
    sizes.map(move |(size, extended)| {
        let kind = if extended > size { FieldKind::SignExtended } else { FieldKind::Plain };
        offset += u64::from(size);
        Field { offset: offset - u64::from(size), size, kind }
    })
}

/// Whether `size` bytes, sign-extended to `extended`, give `value`. That may be signed, unsigned, or the complement of
/// an unsigned one, as the mask `~0x80` is for a byte.
pub(crate) fn holds(value: i64, size: u8, extended: u8) -> bool {
    let sign_extend = |bytes: u8| value << (64 - 8 * bytes) >> (64 - 8 * bytes);
    let in_range = extended == 8 || matches!(value >> (8 * extended), -1..=0);
    in_range && sign_extend(size) == sign_extend(extended)
}

#[inline]
fn push_integer(out: &mut Vec<u8>, value: i64, size: u8) {
    // A copy of fixed length is one store; one of variable length is a call.
    out.extend_from_slice(&value.to_le_bytes());
    out.truncate(out.len() - 8 + usize::from(size));
}

fn open_field(out: &mut Vec<u8>, size: u8, kind: FieldKind) -> Field {
    let offset = out.len() as u64;
    push_integer(out, 0, size);
    Field { offset, size, kind }
}

pub(crate) fn segment_prefix(segment: Register) -> Option<u8> {
    let index = (segment as usize).checked_sub(Register::ES as usize)?;
    [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65].get(index).copied()
}
