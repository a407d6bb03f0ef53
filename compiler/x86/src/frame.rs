//! Lays out the stack frame.
//!
//! ```text
//! stack arguments          higher addresses
//! return address
//! caller's rbp             <- rbp, if the function has a frame pointer
//! callee-saved registers
//! the guard word, with -fstack-protector
//! areas: slots and spills, the small and much used ones nearest the register that addresses them
//! dynamic allocations
//! outgoing arguments       <- rsp
//! ```

use lathe_ir::IndexVec;

use crate::machine::{Anchor, MachineFunction};
use crate::registers::*;
use crate::{Goal, Options, StackGuards};

/// ABI 3.2.2: a function that makes no call may use this much below the stack pointer.
const RED_ZONE: u64 = 128;
/// How far a displacement of one byte reaches.
const NEAR: u64 = 128;
/// Leaves room for a displacement to be added within 32 bits.
const LARGEST: u64 = 1 << 30;

pub(crate) struct Frame {
    pub has_pointer: bool,
    /// In the order of their pushes.
    pub saved: Vec<Physical>,
    /// What the prologue subtracts from the stack pointer after the pushes.
    pub size: i32,
    /// From `rbp` if there is a frame pointer, and from `rsp` if not.
    offsets: IndexVec<AreaId, i32>,
    outgoing_size: i32,
    /// Measured as the offsets are.
    pub guard: Option<i32>,
}

impl Frame {
    /// `None` if the frame is too large to address.
    pub fn new(function: &mut MachineFunction, options: &Options) -> Option<Frame> {
        let has_pointer = function.needs_frame_pointer;
        let saved: Vec<Physical> =
            (function.used_registers & function.allocatable() & RegisterSet::CALLEE_SAVED).iter().collect();
        // Depths count down from the end of the return address, which is aligned to 16.
        let pushed = 8 * (1 + u64::from(has_pointer) + saved.len() as u64);
        let mut order: Vec<AreaId> = function.areas.indices().collect();
        order.sort_by_key(|&area| function.areas[area].size.max(8));
        if options.goal != Goal::QuickCompile && function.areas.iter().map(|it| u64::from(it.size)).sum::<u64>() > NEAR
        {
            let mentions = count_mentions(function);
            order.sort_by_key(|&area| (function.areas[area].size.max(8), std::cmp::Reverse(mentions[area])));
        }
        let is_guarded = match options.protection.stack_guards {
            StackGuards::None => false,
            StackGuards::Exposed => function.has_variables_in_memory,
            StackGuards::All => true,
        };
        // Arrays go next to the guard, where overflowing them cannot change a spilled value.
        if !has_pointer || is_guarded {
            order.reverse();
        }
        let mut depths = IndexVec::filled(0, function.areas.len());
        let mut depth = pushed + 8 * u64::from(is_guarded);
        for id in order {
            let area = function.areas[id];
            depth = (depth + u64::from(area.size)).next_multiple_of(area.align.into());
            depths[id] = depth;
        }
        let outgoing_size = u64::from(function.outgoing_size).next_multiple_of(16);
        let fits_red_zone = depth == pushed || !options.limits.no_red_zone && depth - pushed <= RED_ZONE;
        let calls = function.calls || is_guarded;
        let bottom = if !calls && fits_red_zone { pushed } else { depth.next_multiple_of(16) + outgoing_size };
        let origin = if has_pointer { 16 } else { bottom as i32 };
        (bottom < LARGEST).then(|| Frame {
            has_pointer,
            saved,
            size: (bottom - pushed) as i32,
            offsets: depths.iter().map(|&depth| origin - depth as i32).collect(),
            outgoing_size: outgoing_size as i32,
            guard: is_guarded.then(|| origin - pushed as i32 - 8),
        })
    }

    /// From the canonical frame address, which is where the stack arguments start.
    pub fn canonical_offset(&self, area: AreaId) -> i32 {
        self.offsets[area] - self.locate(Anchor::IncomingArguments).map_or(0, |place| place.1)
    }

    /// The register and offset of an anchor, if it is in the frame.
    #[inline]
    pub fn locate(&self, anchor: Anchor) -> Option<(Physical, i32)> {
        Some(match anchor {
            Anchor::Area(area) => (if self.has_pointer { RBP } else { RSP }, self.offsets[area]),
            Anchor::IncomingArguments if self.has_pointer => (RBP, 16),
            Anchor::IncomingArguments => (RSP, self.size + 8 * (self.saved.len() as i32 + 1)),
            Anchor::OutgoingArguments => (RSP, 0),
            Anchor::DynamicArea => (RSP, self.outgoing_size),
            _ => return None,
        })
    }
}

fn count_mentions(function: &mut MachineFunction) -> IndexVec<AreaId, u32> {
    let mut mentions = IndexVec::filled(0, function.areas.len());
    for inst in &mut function.insts {
        if let Some(Anchor::Area(area)) = inst.address().map(|address| address.anchor) {
            mentions[area] += 1;
        }
        inst.visit(&mut function.transfers, |reg, _, _| {
            if let Place::Spill(area) = reg.place() {
                mentions[area] += 1;
            }
        });
    }
    mentions
}
