//! Call frame information: the rules by which an unwinder finds each function's caller (DWARF 6.4).
//!
//! Each rule is encoded as it is given. Only the distances between rules wait for pass 2.

use std::ops::Range;

use gimli::constants as dwarf;
use gimli::leb128::write::Leb128;
use lathe_source::Span;

use super::{Position, Program};
use crate::expression::Expression;
use crate::items::{Cfi, Register};

/// Saved registers' offsets are stored in multiples of this.
pub(crate) const DATA_ALIGNMENT: i64 = -8;
pub(crate) const RETURN_ADDRESS: u8 = 16;

#[derive(Debug, Default)]
pub(crate) struct Frames {
    pub finished: Vec<Frame>,
    pub steps: Vec<FrameStep>,
    /// The encoded rules of all the steps.
    pub rules: Vec<u8>,
    /// The rules go to `.debug_frame`, which is not loaded, in place of `.eh_frame`.
    pub only_for_debuggers: bool,
    pub(super) open: Option<Frame>,
    /// The frame address's offset from its register: the present one, after those remembered.
    offsets: Vec<i64>,
    /// The frames that wait while one in another section is open, innermost last.
    interrupted: Vec<Interrupted>,
}

#[derive(Debug)]
struct Interrupted {
    frame: Frame,
    steps: Vec<FrameStep>,
    offsets: Vec<i64>,
}

/// One function, from `.cfi_startproc` to `.cfi_endproc`.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    pub start: Position,
    pub end: Position,
    pub steps: Range<usize>,
    pub personality: Option<Pointer>,
    pub handler_table: Option<Pointer>,
    pub is_signal_handler: bool,
    /// Whether it starts with no rules, rather than those that hold just after a `call`.
    pub is_simple: bool,
    /// The register whose rule gives the return address.
    pub return_column: u8,
    pub span: Span,
}

/// An address, and the `DW_EH_PE` form in which to store it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Pointer {
    pub encoding: gimli::DwEhPe,
    pub target: Expression,
}

impl Pointer {
    pub(crate) fn size(self) -> u8 {
        match self.encoding.format() {
            dwarf::DW_EH_PE_udata2 | dwarf::DW_EH_PE_sdata2 => 2,
            dwarf::DW_EH_PE_udata4 | dwarf::DW_EH_PE_sdata4 => 4,
            _ => 8,
        }
    }
}

/// A rule, and the place from which it holds.
#[derive(Clone, Debug)]
pub(crate) struct FrameStep {
    pub position: Position,
    pub rule: Range<u32>,
}

/// Registers go by their DWARF numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) enum FrameRule<'a> {
    Address {
        register: u64,
        offset: i64,
    },
    AddressRegister(u64),
    AddressOffset(i64),
    AdjustAddressOffset(i64),
    Saved {
        register: u64,
        offset: i64,
    },
    /// Like `Saved`, but the offset is from the frame address's register.
    SavedFromRegister {
        register: u64,
        offset: i64,
    },
    /// The register's old value is the frame address plus the offset.
    Value {
        register: u64,
        offset: i64,
    },
    InRegister {
        register: u64,
        holder: u64,
    },
    Restore(u64),
    Undefined(u64),
    SameValue(u64),
    RememberState,
    RestoreState,
    Raw(&'a [u8]),
}

/// ABI figure 3.36.
pub(crate) fn dwarf_number(register: Register) -> Option<u64> {
    let number = register.number() as u64;
    Some(match register {
        _ if register.is_gpr64() => [0, 2, 1, 3, 7, 6, 4, 5, 8, 9, 10, 11, 12, 13, 14, 15][register.number()],
        Register::RIP => RETURN_ADDRESS.into(),
        _ if register.is_vector_register() => number + if number < 16 { 17 } else { 67 - 16 },
        _ if register.is_st() => 33 + number,
        _ if register.is_mm() => 41 + number,
        _ if register.is_segment_register() => 50 + number,
        _ if register.is_k() => 118 + number,
        _ => return None,
    })
}

impl Frames {
    fn push(&mut self, operation: gimli::DwCfa, operands: &[Leb128]) {
        self.rules.push(operation.0);
        operands.iter().for_each(|operand| self.rules.extend(operand.bytes().iter().copied()));
    }

    fn encode(&mut self, rule: FrameRule) -> Result<(), &'static str> {
        let unsigned = Leb128::unsigned;
        let factored = |offset: i64| match offset % DATA_ALIGNMENT {
            0 => Ok(offset / DATA_ALIGNMENT),
            _ => Err("the offset must be a multiple of 8"),
        };
        let top = self.offsets.len() - 1;
        let present = self.offsets[top];
        match rule {
            FrameRule::Address { register, offset } => {
                self.offsets[top] = offset;
                match u64::try_from(offset) {
                    Ok(offset) => self.push(dwarf::DW_CFA_def_cfa, &[unsigned(register), unsigned(offset)]),
                    Err(_) => {
                        self.push(dwarf::DW_CFA_def_cfa_sf, &[unsigned(register), Leb128::signed(factored(offset)?)])
                    }
                }
            }
            FrameRule::AddressOffset(offset) => {
                self.offsets[top] = offset;
                match u64::try_from(offset) {
                    Ok(offset) => self.push(dwarf::DW_CFA_def_cfa_offset, &[unsigned(offset)]),
                    Err(_) => self.push(dwarf::DW_CFA_def_cfa_offset_sf, &[Leb128::signed(factored(offset)?)]),
                }
            }
            FrameRule::AdjustAddressOffset(change) => {
                self.encode(FrameRule::AddressOffset(present.wrapping_add(change)))?
            }
            FrameRule::AddressRegister(register) => self.push(dwarf::DW_CFA_def_cfa_register, &[unsigned(register)]),
            FrameRule::Saved { register, offset } => match factored(offset)? {
                slots @ 0.. if register < 64 => {
                    self.push(gimli::DwCfa(dwarf::DW_CFA_offset.0 | register as u8), &[unsigned(slots as u64)]);
                }
                slots => self.push(dwarf::DW_CFA_offset_extended_sf, &[unsigned(register), Leb128::signed(slots)]),
            },
            FrameRule::SavedFromRegister { register, offset } => {
                self.encode(FrameRule::Saved { register, offset: offset.wrapping_sub(present) })?;
            }
            FrameRule::Value { register, offset } => match factored(offset)? {
                slots @ 0.. => self.push(dwarf::DW_CFA_val_offset, &[unsigned(register), unsigned(slots as u64)]),
                slots => self.push(dwarf::DW_CFA_val_offset_sf, &[unsigned(register), Leb128::signed(slots)]),
            },
            FrameRule::InRegister { register, holder } => {
                self.push(dwarf::DW_CFA_register, &[unsigned(register), unsigned(holder)]);
            }
            FrameRule::Restore(register @ ..64) => self.rules.push(dwarf::DW_CFA_restore.0 | register as u8),
            FrameRule::Restore(register) => self.push(dwarf::DW_CFA_restore_extended, &[unsigned(register)]),
            FrameRule::Undefined(register) => self.push(dwarf::DW_CFA_undefined, &[unsigned(register)]),
            FrameRule::SameValue(register) => self.push(dwarf::DW_CFA_same_value, &[unsigned(register)]),
            FrameRule::RememberState => {
                self.offsets.push(present);
                self.push(dwarf::DW_CFA_remember_state, &[]);
            }
            FrameRule::RestoreState if top == 0 => return Err("no state has been remembered"),
            FrameRule::RestoreState => {
                self.offsets.pop();
                self.push(dwarf::DW_CFA_restore_state, &[]);
            }
            FrameRule::Raw(bytes) => self.rules.extend_from_slice(bytes),
        }
        Ok(())
    }
}

impl Program {
    pub(crate) fn add_frame_item(&mut self, item: Cfi) -> Result<(), &'static str> {
        let number = |register| dwarf_number(register).ok_or("the register has no DWARF number");
        let rule = match item {
            Cfi::StartProc => return self.start_frame(),
            Cfi::EndProc => return self.end_frame(),
            Cfi::DefCfa(register, offset) => FrameRule::Address { register: number(register)?, offset: offset.into() },
            Cfi::DefCfaOffset(offset) => FrameRule::AddressOffset(offset.into()),
            Cfi::DefCfaRegister(register) => FrameRule::AddressRegister(number(register)?),
            Cfi::Offset(register, offset) => FrameRule::Saved { register: number(register)?, offset: offset.into() },
            Cfi::RememberState => FrameRule::RememberState,
            Cfi::RestoreState => FrameRule::RestoreState,
        };
        self.add_frame_rule(rule)
    }

    pub(crate) fn start_frame(&mut self) -> Result<(), &'static str> {
        let (frames, section) = (&mut self.frames, self.state.current);
        if let Some(frame) = frames.open.take_if(|frame| frame.start.section != section) {
            let (steps, offsets) = (frames.steps.split_off(frame.steps.start), std::mem::take(&mut frames.offsets));
            frames.interrupted.push(Interrupted { frame, steps, offsets });
        }
        let (start, first_step) = (self.here(), self.frames.steps.len());
        let frame = Frame {
            start,
            end: start,
            steps: first_step..first_step,
            personality: None,
            handler_table: None,
            is_signal_handler: false,
            is_simple: false,
            return_column: RETURN_ADDRESS,
            span: self.span,
        };
        // A call has just pushed the return address.
        self.frames.offsets.clear();
        self.frames.offsets.push(8);
        self.frames.open.replace(frame).map_or(Ok(()), |_| Err("the last '.cfi_startproc' has no '.cfi_endproc'"))
    }

    pub(crate) fn open_frame(&mut self) -> Result<&mut Frame, &'static str> {
        let frame = self.frames.open.as_mut().ok_or("there is no '.cfi_startproc' before this")?;
        if frame.start.section == self.state.current {
            Ok(frame)
        } else {
            Err("'.cfi_startproc' is in another section")
        }
    }

    pub(crate) fn end_frame(&mut self) -> Result<(), &'static str> {
        let (end, last_step) = (self.here(), self.frames.steps.len());
        let frame = self.open_frame()?;
        (frame.end, frame.steps.end) = (end, last_step);
        let frames = &mut self.frames;
        frames.finished.extend(frames.open.take());
        if let Some(Interrupted { mut frame, mut steps, offsets }) = frames.interrupted.pop() {
            frame.steps = last_step..last_step;
            frames.steps.append(&mut steps);
            (frames.open, frames.offsets) = (Some(frame), offsets);
        }
        Ok(())
    }

    pub(crate) fn add_frame_rule(&mut self, rule: FrameRule) -> Result<(), &'static str> {
        self.open_frame()?;
        let start = self.frames.rules.len() as u32;
        self.frames.encode(rule)?;
        self.frames.steps.push(FrameStep { position: self.here(), rule: start..self.frames.rules.len() as u32 });
        Ok(())
    }
}
