//! Encodes an operand in memory: ModRM, SIB and the displacement, for addresses of 16, 32 and 64 bits.

use iced_x86::Code;

use super::forms::{Form, Role, class, facts_of, flag};
use super::parts::{HIGH, Parts};
use super::{Displacement, Mode, Problem, Request, holds, open_field, push_integer};
use crate::items::{Memory, Register};
use crate::program::{Field, FieldKind};

/// The values of ModRM's `mod` field.
const NO_DISPLACEMENT: u8 = 0x00;
const BYTE_DISPLACEMENT: u8 = 0x40;
const LONG_DISPLACEMENT: u8 = 0x80;

impl<'a> Parts<'a> {
    #[inline]
    pub(super) fn gather_address(&mut self, memory: &'a Memory, mode: Mode, form: &Form) -> Result<(), Problem> {
        let (base, index) = (facts_of(memory.base), facts_of(memory.index));
        self.memory = Some(memory);
        let mut classes = match memory.base {
            Register::None => 0,
            Register::RIP | Register::EIP if form.has(flag::NOT_FROM_RIP) => {
                return Err("this instruction cannot address from %rip");
            }
            Register::RIP => class::R64,
            Register::EIP if mode == Mode::Bits64 => class::R32,
            _ => {
                self.rex |= base.number >> 3;
                base.class
            }
        };
        if memory.index != Register::None {
            if matches!(memory.base, Register::RIP | Register::EIP)
                || matches!(memory.index, Register::RSP | Register::ESP)
            {
                return Err("%rsp cannot be an index, and %rip cannot have one");
            }
            if !matches!(memory.scale, 1 | 2 | 4 | 8) {
                return Err("the scale must be 1, 2, 4 or 8");
            }
            self.rex |= (index.number >> 3 & 1) << 1;
            self.in_vex |= index.number & HIGH;
            classes |= index.class & !class::VECTOR;
        }
        if classes & !class::R64 == 0 && self.address_size == 8 {
            return Ok(());
        }
        self.settle_address_size(classes, mode, form)
    }

    /// `classes` are those of the address's general registers.
    #[cold]
    fn settle_address_size(&mut self, classes: u32, mode: Mode, form: &Form) -> Result<(), Problem> {
        let is_stated =
            self.address_size != mode as u8 || form.has(flag::ADDRESS_16 | flag::ADDRESS_32 | flag::ADDRESS_64);
        let size = match mode {
            _ if classes == 0
                && form.mentions(class::XMM_INDEXED | class::YMM_INDEXED | class::ZMM_INDEXED | class::BOUNDS) =>
            {
                self.address_size.max(4)
            }
            _ if classes == 0 => self.address_size,
            _ if classes & !class::R32 == 0 => 4,
            Mode::Bits64 if classes & !class::R64 == 0 => 8,
            Mode::Bits64 => return Err("an address needs 64-bit registers, or 32-bit ones"),
            _ if classes & !class::R16 == 0 => 2,
            _ => return Err("outside 64-bit code, an address needs 32-bit registers, or 16-bit ones"),
        };
        if is_stated && size != self.address_size || form.mentions(class::BOUNDS) && size != (mode as u8).max(4) {
            return Err("the address's registers are not of the size that the instruction asks for");
        }
        self.address_size = size;
        Ok(())
    }

    /// Returns the displacement's field, if that is open.
    #[inline]
    pub(super) fn write_address(
        &self,
        request: &Request,
        form: &Form,
        memory: &Memory,
        out: &mut Vec<u8>,
    ) -> Result<Option<Field>, Problem> {
        // In r/m, 4 means that SIB follows. As an index it means none, and so does 5 as a base.
        const SIB: u8 = 4;
        const NO_BASE: u8 = 5;
        if memory.base == Register::None && form.roles.contains(&Role::Address) {
            return Ok(Some(open_field(out, self.address_size, FieldKind::Plain)));
        } else if self.address_size == 2 {
            return self.write_16_bit_address(request, form, memory, out);
        }
        let has_base = !matches!(memory.base, Register::None | Register::RIP | Register::EIP);
        let base = if has_base { facts_of(memory.base).number & 7 } else { NO_BASE };
        let (mode, value, size) = match has_base {
            true => shortest_displacement(request, form, memory, base != NO_BASE, 4),
            false => (NO_DISPLACEMENT, memory.displacement, 4),
        };
        let modrm = mode | self.reg << 3;
        // In 64-bit code, the short way to write no base means %rip.
        let is_absolute = memory.base == Register::None && request.mode == Mode::Bits64;
        if memory.index != Register::None {
            let index = facts_of(memory.index).number & 7;
            out.extend([modrm | SIB, (memory.scale.trailing_zeros() as u8) << 6 | index << 3 | base]);
        } else if base == SIB || is_absolute || form.has(flag::NEEDS_SIB) {
            out.extend([modrm | SIB, SIB << 3 | base]);
        } else {
            out.push(modrm | base);
        }
        if memory.target.is_some() {
            let is_extended = self.address_size == 8 && !matches!(form.code, Code::Lea_r32_m | Code::Lea_r16_m);
            return Ok(Some(open_field(out, 4, if is_extended { FieldKind::SignExtended } else { FieldKind::Plain })));
        }
        push_integer(out, value.into(), size);
        Ok(None)
    }

    /// There is no SIB: ModRM numbers the eight choices of registers.
    #[cold]
    fn write_16_bit_address(
        &self,
        request: &Request,
        form: &Form,
        memory: &Memory,
        out: &mut Vec<u8>,
    ) -> Result<Option<Field>, Problem> {
        use Register::{BP, BX, DI, None as No, SI};
        const CHOICES: [[Register; 2]; 8] =
            [[BX, SI], [BX, DI], [BP, SI], [BP, DI], [SI, No], [DI, No], [BP, No], [BX, No]];
        /// With no displacement, this choice means no register.
        const BP_ALONE: u8 = 6;
        if !holds(memory.displacement.into(), 2, 2) {
            return Err("the displacement does not fit in a 16-bit address");
        }
        let memory = &Memory { displacement: (memory.displacement as i16).into(), ..*memory };
        let (rm, (mode, value, size)) = match CHOICES.iter().position(|it| *it == [memory.base, memory.index]) {
            Some(rm) if memory.scale == 1 => {
                (rm as u8, shortest_displacement(request, form, memory, rm as u8 != BP_ALONE, 2))
            }
            None if [memory.base, memory.index] == [No, No] => (BP_ALONE, (NO_DISPLACEMENT, memory.displacement, 2)),
            _ => return Err("a 16-bit address has %bx or %bp, or %si or %di, or one of each, and no scale"),
        };
        out.push(mode | self.reg << 3 | rm);
        if memory.target.is_some() {
            return Ok(Some(open_field(out, 2, FieldKind::Plain)));
        }
        push_integer(out, value.into(), size);
        Ok(None)
    }
}

/// Gives ModRM's `mod` field, then the number to store and its size.
#[inline]
fn shortest_displacement(request: &Request, form: &Form, memory: &Memory, may_omit: bool, long: u8) -> (u8, i32, u8) {
    let asked = request.extras.and_then(|extras| extras.displacement);
    let is_broadcast = request.extras.is_some_and(|extras| extras.broadcast.is_some());
    let shift = if is_broadcast { form.element_size } else { form.displacement_unit }.trailing_zeros();
    let units = memory.displacement >> shift;
    match units {
        _ if memory.target.is_some() || asked == Some(Displacement::Long) || units << shift != memory.displacement => {
            (LONG_DISPLACEMENT, memory.displacement, long)
        }
        0 if may_omit && asked.is_none() => (NO_DISPLACEMENT, 0, 0),
        -128..=127 => (BYTE_DISPLACEMENT, units, 1),
        _ => (LONG_DISPLACEMENT, memory.displacement, long),
    }
}
