//! Sorts the operands into the fields that will hold them, and writes the prefixes that extend those fields.

use super::forms::{Form, REX, REX_FORBIDDEN, Role, facts_of, flag};
use super::{ADDRESS_SIZE, Encoding, Extras, LOCK, Mode, OPERAND_SIZE, Problem, Request, Rounding, segment_prefix};
use crate::items::{Memory, Operand, Register};
use crate::program::SlotUse;

const REX_W: u8 = 8;
/// The fifth bit of a register's number, which only EVEX has room for.
pub(super) const HIGH: u8 = 16;

pub(super) struct Parts<'a> {
    /// The bits W, R, X and B, whichever prefix holds them.
    pub rex: u8,
    pub reg: u8,
    /// [`HIGH`] if the register in `reg` has that bit.
    high_reg: u8,
    pub rm: Option<u8>,
    pub memory: Option<&'a Memory>,
    pub in_opcode: u8,
    pub in_vex: u8,
    pub address_size: u8,
    pub has_tail: bool,
}

impl<'a> Parts<'a> {
    #[inline]
    pub fn gather(request: &Request<'a>, form: &Form) -> Result<Self, Problem> {
        let mode = request.mode;
        let is_resized = form.has(mode.resized_addresses()) || request.extras.is_some_and(|it| it.other_address_size);
        let mut parts = Parts {
            rex: request.extras.map_or(0, |extras| extras.rex) | if form.has(flag::WIDE) { REX_W } else { 0 },
            reg: form.extension,
            high_reg: 0,
            rm: form.has(flag::EMPTY_RM).then_some(0),
            memory: None,
            in_opcode: 0,
            in_vex: 0,
            address_size: mode.address_size(is_resized),
            has_tail: form.has(flag::OPCODE_LAST),
        };
        for (role, operand) in form.roles.iter().zip(request.operands) {
            match operand {
                Operand::Register(register) => {
                    let facts = facts_of(*register);
                    let (low, high) = (facts.number & 7, facts.number >> 3);
                    parts.rex |= facts.rex;
                    match role {
                        Role::InRegisterField => {
                            (parts.reg, parts.rex) = (low, parts.rex | (high & 1) << 2);
                            parts.high_reg = facts.number & HIGH;
                        }
                        // With no index to extend, X is the fifth bit.
                        Role::RegisterOrMemory => (parts.rm, parts.rex) = (Some(low), parts.rex | high),
                        Role::InOpcode => (parts.in_opcode, parts.rex) = (low, parts.rex | high),
                        Role::InVex => parts.in_vex |= facts.number,
                        Role::InImmediate => parts.has_tail = true,
                        _ => {}
                    }
                }
                Operand::Memory(memory) => parts.gather_address(memory, mode, form)?,
                Operand::Immediate(_) | Operand::Branch(_) => parts.has_tail = true,
                Operand::None => break,
            }
        }
        if mode != Mode::Bits64 {
            parts.check_for_older_modes(request, form)?;
        }
        Ok(parts)
    }

    #[cold]
    fn check_for_older_modes(&self, request: &Request, form: &Form) -> Result<(), Problem> {
        let is_new = |operand: &Operand| match *operand {
            Operand::Register(register) => register.is_gpr64() || facts_of(register).number >= 8,
            _ => false,
        };
        let rex = if form.has(flag::VEX | flag::EVEX) { self.rex & !REX_W } else { self.rex };
        if rex & !REX_FORBIDDEN != 0 || self.in_vex >= 8 || request.operands.iter().any(is_new) {
            return Err("this register or operand size exists only in 64-bit code");
        }
        Ok(())
    }

    /// Writes everything before the opcode, in the order that GNU `as` does.
    #[inline]
    pub fn write_prefixes(&self, request: &Request, form: &Form, out: &mut Vec<u8>) -> Result<(), Problem> {
        if form.has(flag::WAIT) {
            out.push(0x9b);
        }
        if let Some(memory) = self.memory.filter(|memory| memory.segment != Register::None) {
            let prefix = segment_prefix(memory.segment).ok_or("only a segment register can come before ':'")?;
            out.extend((memory.segment != default_segment(memory.base)).then_some(prefix));
        }
        if self.address_size != request.mode as u8 {
            out.push(ADDRESS_SIZE);
        }
        if form.has(request.mode.resized_operands()) || request.extras.is_some_and(|it| it.other_operand_size) {
            out.push(OPERAND_SIZE);
        }
        if request.repeat != 0 {
            out.push(request.repeat);
        }
        if request.is_locked {
            out.push(LOCK);
        }
        if form.has(flag::VEX | flag::EVEX) {
            return self.write_vector_prefix(request, form, out);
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

    /// VEX packs REX, the escape, the opcode's prefix and a third operand. EVEX adds a fifth bit for each register,
    /// and what is written in braces. Register bits are inverted.
    fn write_vector_prefix(&self, request: &Request, form: &Form, out: &mut Vec<u8>) -> Result<(), Problem> {
        const FIRST_XOP_MAP: u8 = 8;
        let extras = request.extras.copied().unwrap_or_default();
        let prefix = [0x66, 0xf3, 0xf2].iter().position(|&byte| byte == form.prefix).map_or(0, |at| at as u8 + 1);
        let (extensions, wide) = ((!self.rex & 7) << 5, (self.rex & REX_W) << 4);
        let third = (!self.in_vex & 15) << 3 | prefix;
        if form.has(flag::EVEX) {
            let last = self.evex_options(&extras, form)? | (!self.in_vex & HIGH) >> 1;
            out.extend([0x62, extensions | !self.high_reg & HIGH | form.map, wide | third | 4, last]);
            return Ok(());
        }
        if self.in_vex & HIGH != 0 {
            return Err("an index above 15 needs the AVX-512 form of the instruction, which has a mask register");
        }
        let last = third | form.vector_length << 2;
        if form.map == 1 && self.rex & 0b1011 == 0 && extras.encoding != Some(Encoding::LongVex) {
            out.extend([0xc5, extensions & 0x80 | last]);
        } else {
            out.extend([if form.map < FIRST_XOP_MAP { 0xc4 } else { 0x8f }, extensions | form.map, wide | last]);
        }
        Ok(())
    }

    /// The last byte of EVEX, but for its register bit.
    fn evex_options(&self, extras: &Extras, form: &Form) -> Result<u8, Problem> {
        if extras.zeroing && (extras.mask == 0 || self.memory.is_some() && form.roles[0] == Role::RegisterOrMemory) {
            return Err("'{z}' needs a mask, and a register as the destination");
        }
        // One bit means broadcasting if an operand is in memory, and otherwise that the length is a rounding mode.
        let (length, is_special) = match (extras.rounding, extras.broadcast, self.memory) {
            (Some(_), _, Some(_)) => return Err("rounding and '{sae}' need all the operands in registers"),
            (_, Some(_), None) => return Err("only an operand in memory can be broadcast"),
            (Some(Rounding::Fixed(direction)), ..) => (direction, 1),
            (Some(Rounding::Quiet), ..) => (0, 1),
            (None, Some(_), _) => (form.vector_length, 1),
            (None, None, _) => (form.vector_length, 0),
        };
        Ok(u8::from(extras.zeroing) << 7 | length << 5 | is_special << 4 | extras.mask)
    }

    /// ABI B.2 lists the instructions that a linker may rewrite so as not to read a table slot.
    pub fn slot_use(&self, form: &Form) -> SlotUse {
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

fn default_segment(base: Register) -> Register {
    use Register::*;
    if matches!(base, RSP | RBP | ESP | EBP | BP) { SS } else { DS }
}
