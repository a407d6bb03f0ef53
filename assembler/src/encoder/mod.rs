//! Turns one instruction into bytes.
//!
//! [`Request::select`] finds the shortest form that takes the operands, and [`Request::encode`]
//! lays it out (Intel's manual, volume 2, chapter 2):
//!
//! ```text
//! prefixes | REX or VEX | opcode | ModRM | SIB | displacement | immediate
//! ```
//!
//! A field whose value depends on a symbol is left zero, and described so that pass 2 can fill it.

pub(crate) mod forms;
#[cfg(test)]
mod tests;

use forms::{Form, REX, REX_FORBIDDEN, Role, class, facts_of, flag};

use crate::items::{Instruction, Memory, Mnemonic, Operand, Prefix, Register};
use crate::program::{Field, FieldKind, SlotUse};

pub(crate) const LOCK: u8 = 0xf0;
pub(crate) const REPEAT: u8 = 0xf3;
const REX_W: u8 = 8;

/// An instruction, with what AT&T text can say about it beyond its operands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    pub mnemonic: Mnemonic,
    /// In Intel's order. At most four.
    pub operands: &'a [Operand],
    /// `lock`, `rep` or `repne`, or zero.
    pub prefix: u8,
    /// The size that a suffix states, or zero.
    pub size: u8,
    /// Zero if the operands must tell.
    pub memory_size: u8,
    pub variant: Variant,
    /// Whether the immediate is an expression that only pass 2 can work out.
    pub open_immediate: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Variant {
    Usual,
    /// `movabs`: a 64-bit immediate or address, however small the value.
    Wide,
    /// `lcall` and `ljmp`.
    Far,
}

/// What remains to be done for an instruction once its bytes are written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Open {
    /// The field for the memory operand's symbol.
    pub address: Option<Field>,
    /// The field for an open immediate, or for the target of a branch of fixed size.
    pub immediate: Option<Field>,
    /// The opcode of a jump's short form. Pass 1 chooses the form, so no byte of it is written.
    pub jump: Option<u8>,
}

pub(crate) type Problem = &'static str;

impl<'a> Request<'a> {
    pub fn of(instruction: &'a Instruction) -> Self {
        Request {
            mnemonic: instruction.mnemonic,
            operands: &instruction.operands,
            prefix: match instruction.prefix {
                Prefix::None => 0,
                Prefix::Lock => LOCK,
                Prefix::Repeat => REPEAT,
            },
            size: 0,
            memory_size: instruction.memory_size,
            variant: Variant::Usual,
            open_immediate: false,
        }
    }

    /// The forms that take the operands, best first.
    #[inline]
    pub fn candidates(&self) -> impl Iterator<Item = &'static Form> {
        let mut classes = [class::ABSENT; 4];
        for (class, operand) in classes.iter_mut().zip(self.operands) {
            *class = class_of(operand);
        }
        let wanted = forms::signature(classes);
        let agrees = |stated: u8, actual: u8| stated == actual || stated == 0 || actual == 0;
        let plain = self.variant == Variant::Usual && wanted & forms::signature([class::IMMEDIATE; 4]) == 0;
        forms::forms_of(self.mnemonic).iter().filter(move |form| {
            wanted & !form.accepts == 0
                && agrees(self.memory_size, form.memory_size)
                && agrees(self.size, form.size)
                && form.has(flag::FAR) == (self.variant == Variant::Far)
                && !self.would_be_nop(form)
                && (plain || self.values_fit(form))
        })
    }

    #[inline]
    pub fn select(&self) -> Option<&'static Form> {
        let form = self.candidates().next()?;
        if form.has(flag::VEX) { self.shorter_vex_form().or(Some(form)) } else { Some(form) }
    }

    /// The two-byte VEX prefix can extend only the `reg` field, so a move from a high register to a low
    /// one is shorter in its store form.
    #[cold]
    fn shorter_vex_form(&self) -> Option<&'static Form> {
        let last = self.operands.iter().rfind(|operand| **operand != Operand::None)?;
        let (Operand::Register(to), Operand::Register(from)) = (self.operands[0], *last) else { return None };
        let is_store = |form: &&Form| form.roles[0] == Role::RegisterOrMemory && form.map == 1 && !form.has(flag::WIDE);
        self.candidates().find(is_store).filter(|_| facts_of(to).number < 8 && facts_of(from).number >= 8)
    }

    /// `xchg %eax, %eax` clears the top of `%rax`, but its short form is `nop`, which does not.
    fn would_be_nop(&self, form: &Form) -> bool {
        form.code == iced_x86::Code::Xchg_r32_EAX && self.operands[..2] == [Operand::Register(Register::EAX); 2]
    }

    fn values_fit(&self, form: &Form) -> bool {
        let is_wide = |role: &Role| matches!(role, Role::Address | Role::Immediate { size: 8, .. });
        if self.variant == Variant::Wide && !form.roles.iter().any(is_wide) {
            return false;
        }
        form.roles.iter().zip(self.operands).all(|(role, operand)| match (*role, *operand) {
            (Role::One, _) => !self.open_immediate && *operand == Operand::Immediate(1),
            (Role::Immediate { size, extended }, _) if self.open_immediate => size >= extended.min(4),
            (Role::Immediate { size, extended }, Operand::Immediate(value)) => holds(value, size, extended),
            (Role::Address, Operand::Memory(memory)) => memory.base == Register::None && memory.index == Register::None,
            _ => true,
        })
    }

    /// Appends the instruction to `out`. The offsets of open fields count from the start of `out`.
    #[inline]
    pub fn encode(&self, form: &Form, out: &mut Vec<u8>) -> Result<Open, Problem> {
        let parts = Parts::gather(form, self.operands)?;
        if self.prefix == LOCK && !(form.has(flag::LOCKABLE) && parts.memory.is_some()) {
            return Err("'lock' needs an instruction that changes memory");
        }
        let mut open = Open::default();
        let has_long_form = matches!(form.opcode, 0x70..=0x7f | 0xeb);
        if has_long_form && matches!(form.roles[0], Role::Branch { .. }) {
            out.extend((self.prefix != 0).then_some(self.prefix));
            open.jump = Some(form.opcode as u8);
            return Ok(open);
        }
        parts.write_prefixes(form, self.prefix, out)?;
        if form.opcode > 0xff {
            out.push((form.opcode >> 8) as u8);
        }
        out.push(form.opcode as u8 + parts.in_opcode);
        match (parts.rm, parts.memory) {
            (Some(number), _) => out.push(0xc0 | parts.reg << 3 | number),
            (None, Some(_)) if form.roles.contains(&Role::Address) => {
                open.address = Some(open_field(out, 8, FieldKind::Plain));
            }
            (None, Some(memory)) => open.address = parts.write_memory(memory, out),
            (None, None) => {}
        }
        if parts.has_tail {
            open.immediate = self.write_tail(form, out);
        }
        if let Some(field) = &mut open.address
            && parts.memory.is_some_and(|memory| memory.base == Register::RIP)
        {
            // The processor adds the address of the next instruction.
            let to_end = (out.len() as u64 - field.offset) as u8;
            field.kind = FieldKind::RipRelative { to_end, slot_use: parts.slot_use(form) };
        }
        Ok(open)
    }

    /// Writes the immediates, or a branch's distance.
    fn write_tail(&self, form: &Form, out: &mut Vec<u8>) -> Option<Field> {
        let mut open = None;
        for (role, operand) in form.roles.iter().zip(self.operands) {
            match (*role, *operand) {
                (Role::Immediate { size, extended }, _) if self.open_immediate => {
                    let kind = if extended > size { FieldKind::SignExtended } else { FieldKind::Plain };
                    open = Some(open_field(out, size, kind));
                }
                (Role::Immediate { size, .. }, Operand::Immediate(value)) => push_integer(out, value, size),
                (Role::InImmediate, Operand::Register(register)) => out.push(facts_of(register).number << 4),
                (Role::Branch { size }, _) => open = Some(open_field(out, size, FieldKind::Branch)),
                _ => {}
            }
        }
        open
    }
}

#[inline]
fn class_of(operand: &Operand) -> u32 {
    match operand {
        Operand::None => class::ABSENT,
        Operand::Register(register) => facts_of(*register).class,
        Operand::Immediate(_) => class::IMMEDIATE,
        Operand::Branch(_) => class::BRANCH,
        Operand::Memory(memory) => match facts_of(memory.index).class {
            class::XMM => class::XMM_INDEXED,
            class::YMM => class::YMM_INDEXED,
            _ => class::MEMORY,
        },
    }
}

/// Whether `size` bytes, sign-extended to `extended`, give `value`, read as signed or as unsigned.
pub(crate) fn holds(value: i64, size: u8, extended: u8) -> bool {
    let sign_extend = |bytes: u8| value << (64 - 8 * bytes) >> (64 - 8 * bytes);
    let in_range = extended == 8 || matches!(value >> (8 * extended - 1), -1..=1);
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

/// The operands, sorted into the fields that will hold them.
struct Parts<'a> {
    rex: u8,
    reg: u8,
    rm: Option<u8>,
    memory: Option<&'a Memory>,
    in_opcode: u8,
    in_vex: u8,
    short_address: bool,
    has_tail: bool,
}

impl<'a> Parts<'a> {
    #[inline]
    fn gather(form: &Form, operands: &'a [Operand]) -> Result<Self, Problem> {
        let mut parts = Parts {
            rex: if form.has(flag::WIDE) { REX_W } else { 0 },
            reg: form.extension,
            rm: None,
            memory: None,
            in_opcode: 0,
            in_vex: 0,
            short_address: form.has(flag::SHORT_ADDRESS),
            has_tail: false,
        };
        for (role, operand) in form.roles.iter().zip(operands) {
            match operand {
                Operand::Register(register) => {
                    let facts = facts_of(*register);
                    let (low, high) = (facts.number & 7, facts.number >> 3);
                    parts.rex |= facts.rex;
                    match role {
                        Role::InRegisterField => (parts.reg, parts.rex) = (low, parts.rex | high << 2),
                        Role::RegisterOrMemory => (parts.rm, parts.rex) = (Some(low), parts.rex | high),
                        Role::InOpcode => (parts.in_opcode, parts.rex) = (low, parts.rex | high),
                        Role::InVex => parts.in_vex = facts.number,
                        Role::InImmediate => parts.has_tail = true,
                        _ => {}
                    }
                }
                Operand::Memory(memory) => parts.gather_memory(memory)?,
                Operand::Immediate(_) | Operand::Branch(_) => parts.has_tail = true,
                Operand::None => break,
            }
        }
        Ok(parts)
    }

    #[inline]
    fn gather_memory(&mut self, memory: &'a Memory) -> Result<(), Problem> {
        let (base, index) = (facts_of(memory.base), facts_of(memory.index));
        self.memory = Some(memory);
        let mut classes = 0;
        if memory.base != Register::None && memory.base != Register::RIP {
            self.rex |= base.number >> 3;
            classes |= base.class;
        }
        if memory.index != Register::None {
            if memory.base == Register::RIP || matches!(memory.index, Register::RSP | Register::ESP) {
                return Err("%rsp cannot be an index, and %rip cannot have one");
            }
            if !matches!(memory.scale, 1 | 2 | 4 | 8) {
                return Err("the scale must be 1, 2, 4 or 8");
            }
            self.rex |= index.number >> 3 << 1;
            classes |= index.class & !(class::XMM | class::YMM);
        }
        if classes & !class::R64 != 0 {
            if classes & !class::R32 != 0 {
                return Err("an address needs 64-bit registers, or 32-bit ones");
            }
            self.short_address = true;
        }
        Ok(())
    }

    /// Writes everything before the opcode, in the order that GNU `as` does.
    #[inline]
    fn write_prefixes(&self, form: &Form, prefix: u8, out: &mut Vec<u8>) -> Result<(), Problem> {
        if form.has(flag::WAIT) {
            out.push(0x9b);
        }
        if let Some(memory) = self.memory.filter(|memory| memory.segment != Register::None) {
            out.push(segment_prefix(memory.segment).ok_or("only a segment register can come before ':'")?);
        }
        if self.short_address {
            out.push(0x67);
        }
        if form.has(flag::WORD) {
            out.push(0x66);
        }
        if prefix != 0 {
            out.push(prefix);
        }
        if form.has(flag::VEX) {
            self.write_vex(form, out);
            return Ok(());
        }
        if form.prefix != 0 {
            out.push(form.prefix);
        }
        if self.has_rex() {
            if self.rex & REX_FORBIDDEN != 0 {
                return Err("%ah, %bh, %ch and %dh cannot be used in an instruction that needs a REX prefix");
            }
            out.push(REX | self.rex);
        }
        match form.map {
            0 => {}
            1 => out.push(0x0f),
            2 => out.extend([0x0f, 0x38]),
            _ => out.extend([0x0f, 0x3a]),
        }
        Ok(())
    }

    fn has_rex(&self) -> bool {
        self.rex & !REX_FORBIDDEN != 0
    }

    /// VEX packs REX, the escape, the opcode's prefix and a third operand. Register bits are inverted.
    fn write_vex(&self, form: &Form, out: &mut Vec<u8>) {
        let prefix = [0x66, 0xf3, 0xf2].iter().position(|&byte| byte == form.prefix).map_or(0, |at| at as u8 + 1);
        let last = (!self.in_vex & 15) << 3 | u8::from(form.has(flag::LONG)) << 2 | prefix;
        let extensions = (!self.rex & 7) << 5;
        if form.map == 1 && self.rex & 0b1011 == 0 {
            out.extend([0xc5, extensions & 0x80 | last]);
        } else {
            out.extend([0xc4, extensions | form.map, (self.rex & REX_W) << 4 | last]);
        }
    }

    /// Writes ModRM, SIB and the displacement.
    #[inline]
    fn write_memory(&self, memory: &Memory, out: &mut Vec<u8>) -> Option<Field> {
        // In r/m, 4 means that SIB follows. As an index it means none, and so does 5 as a base.
        const SIB: u8 = 4;
        const NO_BASE: u8 = 5;
        let has_base = !matches!(memory.base, Register::None | Register::RIP);
        let base = if has_base { facts_of(memory.base).number & 7 } else { NO_BASE };
        let (mode, size) = match memory.displacement {
            _ if !has_base => (0x00, 4),
            _ if memory.target.is_some() => (0x80, 4),
            0 if base != NO_BASE => (0x00, 0),
            -128..=127 => (0x40, 1),
            _ => (0x80, 4),
        };
        let modrm = mode | self.reg << 3;
        if memory.index != Register::None {
            let index = facts_of(memory.index).number & 7;
            out.extend([modrm | SIB, (memory.scale.trailing_zeros() as u8) << 6 | index << 3 | base]);
        } else if base == SIB || memory.base == Register::None {
            out.extend([modrm | SIB, SIB << 3 | base]);
        } else {
            out.push(modrm | base);
        }
        if memory.target.is_some() {
            return Some(open_field(
                out,
                4,
                if self.short_address { FieldKind::Plain } else { FieldKind::SignExtended },
            ));
        }
        push_integer(out, memory.displacement.into(), size);
        None
    }

    /// ABI B.2 lists the instructions that a linker may rewrite so as not to read a table slot.
    fn slot_use(&self, form: &Form) -> SlotUse {
        let arithmetic = form.opcode & !0x38 == 0x03;
        let listed = arithmetic || matches!((form.opcode, form.extension), (0x8b | 0x85, _) | (0xff, 2 | 4));
        if !listed || form.map != 0 || form.has(flag::WORD) {
            SlotUse::Fixed
        } else if self.has_rex() {
            SlotUse::RewritableWithRex
        } else {
            SlotUse::Rewritable
        }
    }
}

pub(crate) fn segment_prefix(segment: Register) -> Option<u8> {
    let index = (segment as usize).checked_sub(Register::ES as usize)?;
    [0x26, 0x2e, 0x36, 0x3e, 0x64, 0x65].get(index).copied()
}
