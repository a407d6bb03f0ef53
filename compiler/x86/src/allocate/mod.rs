//! Register allocation: gives each virtual register a physical one or a place in the frame.
//!
//! Unoptimised code gets [`one_sweep`]. Optimised code gets [`globally`], which works in steps:
//!
//! 1. `liveness` finds where each virtual register is live.
//! 2. `coalesce` joins the ones that phis connect into webs, so that most of their moves vanish.
//! 3. `assign` gives registers to the webs, heaviest first. A web that finds none is cut into pieces
//!    (`regions`, `split`); wherever it has no piece, it lives in its spill area.
//! 4. `rewrite` puts the locations into the instructions, and adds the moves between pieces.
//!
//! [`check`] proves the result of either.

mod assign;
mod check;
mod coalesce;
mod liveness;
mod local;
mod occupancy;
mod ranges;
mod regions;
mod rewrite;
mod split;

use std::ops::RangeInclusive;

use lathe_ir::IndexVec;

use crate::machine::MachineFunction;
use crate::registers::Virtual;

pub(crate) use check::{check, is_added};
pub(crate) use local::{SpillAreas, one_sweep};

pub(crate) fn globally(function: &mut MachineFunction) {
    let layout = liveness::Layout::new(function);
    let Some(lifetimes) = liveness::lifetimes(function, &layout) else {
        function.frameless = None;
        return one_sweep(function, SpillAreas::Reused);
    };
    let webs = coalesce::webs(function, &layout, lifetimes);
    let pieces = assign::assign(function, &layout, &webs);
    rewrite::rewrite(function, &layout, &webs, pieces);
}

/// The instructions over which each virtual register is live.
pub(crate) fn live_instructions(function: &mut MachineFunction) -> IndexVec<Virtual, Vec<RangeInclusive<u32>>> {
    let layout = liveness::Layout::new(function);
    let instructions = |it: &ranges::Segment| it.start / ranges::POINTS..=(it.end - 1) / ranges::POINTS;
    let lifetimes = liveness::lifetimes(function, &layout).unwrap_or_default();
    lifetimes.iter().map(|range| range.segments.iter().map(instructions).collect()).collect()
}
