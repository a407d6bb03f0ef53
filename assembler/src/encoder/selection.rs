//! Chooses among a mnemonic's forms. The table has them in order for 64-bit code, where the first that fits is taken.

use iced_x86::Code;

use super::forms::{self, Form, Role, class, facts_of, flag};
use super::{Direction, Displacement, Encoding, Extras, Mode, Request, Rounding, Variant, holds};
use crate::items::{Operand, Register};

fn agrees(stated: u8, actual: u8) -> bool {
    stated == actual || stated == 0 || actual == 0
}

impl Request<'_> {
    /// The forms that take the operands, best first.
    #[inline]
    pub fn candidates(&self) -> impl Iterator<Item = &'static Form> {
        let mut classes = [class::ABSENT; 4];
        for (class, operand) in classes.iter_mut().zip(self.operands) {
            *class = class_of(operand);
        }
        let wanted = forms::signature(classes);
        let plain =
            self.variant == Variant::Usual && wanted & forms::signature([class::IMMEDIATE | class::SEGMENT; 4]) == 0;
        let required = self.extras.map_or(0, Extras::required_flags)
            | if self.mode == Mode::Bits64 { flag::LONG_MODE } else { flag::OLDER_MODES }
            | if self.variant == Variant::Far { flag::FAR } else { 0 };
        let examined = required | flag::FAR | if required & flag::MASKABLE == 0 { flag::NEEDS_MASK } else { 0 };
        forms::forms_of(self.mnemonic).iter().filter(move |form| {
            wanted & !form.accepts == 0
                && form.flags & examined == required
                && agrees(self.memory_size, form.memory_size)
                && agrees(self.size, form.size)
                && !self.would_be_nop(form)
                && (plain && self.mode == Mode::Bits64 && self.extras.is_none() || self.values_fit(form))
        })
    }

    #[inline]
    pub fn select(&self) -> Option<&'static Form> {
        if self.mode != Mode::Bits64 || self.extras.is_some() {
            return self.select_by_weighing();
        }
        let form = self.candidates().next()?;
        if form.has(flag::VEX) { self.shorter_vex_form().or(Some(form)) } else { Some(form) }
    }

    /// Takes the form whose sizes are the default ones, or those that the prefixes ask for.
    #[cold]
    fn select_by_weighing(&self) -> Option<&'static Form> {
        let extras = self.extras.copied().unwrap_or_default();
        let has_short_addresses = self.mode.address_size(extras.other_address_size) < 8;
        let form = self.candidates().min_by_key(|form| {
            let is_store = form.roles[0] == Role::RegisterOrMemory;
            let is_sized = form.has(flag::WORD | flag::DOUBLE_WORD);
            [
                is_sized && form.has(self.mode.resized_operands()) != extras.other_operand_size,
                form.has(self.mode.resized_addresses()) != extras.other_address_size,
                has_short_addresses && !form.roles.contains(&Role::Address),
                extras.direction.is_some_and(|direction| is_store != (direction == Direction::Store)),
            ]
        })?;
        let may_turn = form.has(flag::VEX) && extras.direction.is_none() && extras.encoding != Some(Encoding::LongVex);
        if may_turn { self.shorter_vex_form().or(Some(form)) } else { Some(form) }
    }

    /// The two-byte VEX prefix can extend only the `reg` field, so a move from a high register to a low
    /// one is shorter in its store form.
    #[cold]
    fn shorter_vex_form(&self) -> Option<&'static Form> {
        let last = self.operands.iter().rfind(|operand| **operand != Operand::None)?;
        let (Operand::Register(to), Operand::Register(from)) = (self.operands[0], *last) else { return None };
        if facts_of(to).number >= 8 || facts_of(from).number < 8 {
            return None;
        }
        let is_short = |form: &Form| form.map == 1 && form.flags & (flag::VEX | flag::WIDE) == flag::VEX;
        self.candidates().find(|form| form.roles[0] == Role::RegisterOrMemory && is_short(form))
    }

    /// `xchg %eax, %eax` clears the top of `%rax`, but its short form is `nop`, which does not.
    fn would_be_nop(&self, form: &Form) -> bool {
        form.code == Code::Xchg_r32_EAX
            && self.mode == Mode::Bits64
            && self.operands[..2] == [Operand::Register(Register::EAX); 2]
    }

    pub(super) fn values_fit(&self, form: &Form) -> bool {
        let is_wide = |role: &Role| matches!(role, Role::Address | Role::Immediate { size: 8, .. });
        if self.variant == Variant::Wide && !form.roles.iter().any(is_wide) {
            return false;
        }
        if self.extras.is_some_and(|extras| !extras.suit(form)) {
            return false;
        }
        let mut open = self.open_immediates.into_iter();
        form.roles.iter().zip(self.operands).all(|(role, operand)| match (*role, *operand) {
            (Role::One, _) => *operand == Operand::Immediate(1),
            (Role::Immediate { size, extended }, Operand::Immediate(value)) => match open.next() {
                Some(true) => size >= extended.min(4),
                _ => holds(value, size, extended),
            },
            (Role::Exactly(register), _) => *operand == Operand::Register(register),
            (Role::Address, Operand::Memory(memory)) => memory.base == Register::None && memory.index == Register::None,
            _ => true,
        })
    }
}

impl Extras {
    fn required_flags(&self) -> u32 {
        let encoding = self.encoding.map(|encoding| if encoding == Encoding::Evex { flag::EVEX } else { flag::VEX });
        let rounding = self.rounding.map(|it| if it == Rounding::Quiet { flag::QUIET } else { flag::ROUNDING });
        let (mask, zeroing) = ((self.mask != 0).then_some(flag::MASKABLE), self.zeroing.then_some(flag::ZEROING));
        let wanted = [encoding, rounding, mask, zeroing, self.broadcast.map(|_| flag::BROADCAST)];
        wanted.into_iter().flatten().fold(0, |all, each| all | each)
    }

    fn suit(&self, form: &Form) -> bool {
        let is_short_jump = form.roles[0] == Role::Branch { size: 1 };
        let broadcast_fits = self.broadcast.is_none_or(|broadcast| {
            agrees(broadcast.element_size, form.element_size)
                && agrees(broadcast.count, form.memory_size / form.element_size.max(1))
        });
        broadcast_fits && !(is_short_jump && self.displacement == Some(Displacement::Long))
    }
}

#[inline]
pub(super) fn class_of(operand: &Operand) -> u32 {
    match operand {
        Operand::None => class::ABSENT,
        Operand::Register(register) => facts_of(*register).class,
        Operand::Immediate(_) => class::IMMEDIATE,
        Operand::Branch(_) => class::BRANCH,
        Operand::Memory(memory) => match facts_of(memory.index).class {
            other if other & class::VECTOR == 0 => class::MEMORY,
            class::XMM | class::HIGH_XMM => class::XMM_INDEXED,
            class::YMM | class::HIGH_YMM => class::YMM_INDEXED,
            _ => class::ZMM_INDEXED,
        },
    }
}
