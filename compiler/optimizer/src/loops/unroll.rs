//! Unrolls small loops that run a known, small number of times.
//!
//! Each iteration is peeled off in front of the loop. Simplification then finds that every copy of the
//! test has a constant answer, and that the loop itself is never reached.

use lathe_ir::{Function, Inst, Terminator};

use super::Nest;
use super::induction::Scope;
use crate::analysis::bounds::Bounds;
use crate::analysis::cost;
use crate::duplicate::{Duplicator, can_copy};
use crate::unit::Unit;

const MOST_ITERATIONS: u32 = 16;
const LARGEST_RESULT: u32 = 100;
/// The counter, its test and the branch, which every copy loses.
const OVERHEAD: u32 = 3;

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let Some(nest) = Nest::new(function) else { return false };
    let defining = function.defining_blocks();
    let small = nest.ids().filter(|&id| nest.loops.loops[id].height == 0).filter_map(|id| {
        let iterations = iterations(function, &Scope { nest: &nest, id, defining: &defining })?;
        let size =
            nest.blocks(id).iter().map(|&block| cost::of_block(function, block)).sum::<u32>().saturating_sub(OVERHEAD);
        let calls = nest.insts(function, id).any(|it| matches!(function.inst(it.1), Inst::Call(_)));
        // A floating sum cannot go in vectors, but once it is unrolled the loop around it can.
        let sums_floats = function.phis_of(nest.header(id)).any(|(phi, _)| function.ty(phi).is_float());
        let largest = if calls { LARGEST_RESULT / 8 } else { LARGEST_RESULT * (1 + u32::from(sums_floats)) };
        let pays = iterations == 1 || size * iterations <= largest;
        (pays && nest.blocks(id).iter().all(|&block| can_copy(function, block))).then_some((
            id,
            iterations,
            nest.only_latch(id)?,
        ))
    });
    let small: Vec<_> = small.collect();
    let mut duplicator = Duplicator::default();
    for (id, iterations, latch) in small {
        let latch = nest.blocks(id).iter().position(|&block| block == latch).unwrap_or_default();
        let mut before = nest.preheader(id);
        for _ in 0..iterations {
            before = duplicator.copy(function, nest.blocks(id), &[before], None)[latch];
        }
    }
    duplicator.finish(function)
}

/// The most times that the header can run, if the latch tests a counter against a constant.
fn iterations(function: &Function, scope: &Scope) -> Option<u32> {
    let latch = scope.nest.only_latch(scope.id)?;
    let Terminator::Branch { condition, if_true, if_false, .. } = function.blocks[latch].terminator else {
        return None;
    };
    let Inst::Compare { condition, left, right } = function.inst(condition) else { return None };
    let counter =
        scope.counters(function).into_iter().find(|it| if_true != if_false && [it.phi, it.next].contains(&left))?;
    let [start, step, limit] = [counter.start, counter.step, right].map(|value| function.as_int(value));
    let (ty, step, limit) = (function.ty(left), step?, limit?);
    let first = start?.wrapping_add(if left == counter.next { step } else { 0 });
    (1..=MOST_ITERATIONS).find(|&count| {
        let tested = ty.sign_extend(first.wrapping_add(step.wrapping_mul((count - 1).into())));
        let holds = Bounds::exactly(ty, tested).outcomes(ty, Bounds::exactly(ty, limit)).decide(condition);
        holds == Some(if_true != scope.nest.header(scope.id))
    })
}
