//! Moves a loop's test from its top to its bottom, by copying the header for the entry.
//!
//! An iteration then takes one branch, and the body is sure to run once the loop is entered, which
//! lets its invariant loads move out.

use lathe_ir::{Function, Terminator};

use super::Nest;
use crate::Level;
use crate::analysis::cost;
use crate::duplicate::{Duplicator, can_copy};
use crate::unit::Unit;

const LARGEST_HEADER: u32 = 14;

pub(crate) fn run(function: &mut Function, unit: &Unit) -> bool {
    let Some(nest) = Nest::new(function) else { return false };
    let largest = if unit.options.level == Level::Os { 2 } else { LARGEST_HEADER };
    let mut duplicator = Duplicator::default();
    for id in nest.ids() {
        let header = nest.header(id);
        let is_rotated = nest.latches(id).all(|latch| nest.exits_from(id, latch));
        if matches!(function.blocks[header].terminator, Terminator::Branch { .. })
            && nest.exits_from(id, header)
            && !is_rotated
            && cost::of_block(function, header) <= largest
            && can_copy(function, header)
        {
            duplicator.copy(function, &[header], &[nest.preheader(id)], None);
        }
    }
    duplicator.finish(function)
}
