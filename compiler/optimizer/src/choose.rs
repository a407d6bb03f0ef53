//! Turns a branch around a few cheap instructions into a choice between their results.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Block, Condition, Function, Incoming, Inst, Likelihood, PhiId, Terminator, Value};
use smallvec::SmallVec;

use crate::analysis::cost;
use crate::emitter::Emitter;
use crate::unit::Unit;

/// The most that may run on both paths, choices included.
const MOST_COST: u32 = 5;
const MOST_CHOICES: usize = 3;
const WIDEST_JOIN: usize = 256;

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let graph = FlowGraph::new(function);
    graph.order.iter().rev().filter(|&&block| convert(function, &graph, block).is_some()).count() > 0
}

fn convert(function: &mut Function, graph: &FlowGraph, block: Block) -> Option<()> {
    let Terminator::Branch { condition, if_true, if_false, likelihood: Likelihood::Unknown } =
        function.blocks[block].terminator
    else {
        return None;
    };
    let after = |side: Block| match function.blocks[side].terminator {
        Terminator::Jump(next) if graph.predecessors[side].len() == 1 => Some(next),
        _ => None,
    };
    // The last block on each path to the join.
    let (join, ends) = match (after(if_true), after(if_false)) {
        _ if if_true == if_false => return None,
        (Some(one), Some(other)) if one == other => (one, [if_true, if_false]),
        (Some(join), _) if join == if_false => (join, [if_true, block]),
        (_, Some(join)) if join == if_true => (join, [block, if_false]),
        _ => return None,
    };
    let sides = || ends.into_iter().filter(|&end| end != block);
    let moved = || sides().flat_map(|side| &function.blocks[side].insts).copied();
    if graph.predecessors[join].len() > WIDEST_JOIN || !moved().all(|value| cost::is_speculable(function, value)) {
        return None;
    }
    let phis: SmallVec<[(PhiId, [Value; 2]); 4]> =
        function.phis_of(join).map(|(_, phi)| (phi, ends.map(|end| function.incoming(phi, end)))).collect();
    let choices = || phis.iter().map(|phi| phi.1).filter(|[one, other]| one != other);
    let total = moved().map(|value| cost::of_instruction(function, value)).sum::<u32>() + choices().count() as u32;
    if total > MOST_COST
        || choices().count() > MOST_CHOICES
        || !choices().all(|pair| is_cheap_choice(function, condition, pair))
    {
        return None;
    }

    let mut out = Emitter::new(function);
    out.span = out.function.blocks[block].span;
    for side in sides() {
        out.insts.extend(std::mem::take(&mut out.function.blocks[side]).insts);
    }
    for (phi, [one, other]) in phis {
        let value = if one == other { one } else { out.select(condition, one, other) };
        out.function.phis[phi].retain(|entry| !ends.contains(&entry.block));
        out.function.phis[phi].push(Incoming { block, value });
    }
    out.append_to(block);
    function.blocks[block].terminator = Terminator::Jump(join);
    Some(())
}

/// The machine chooses between floats without a branch only as a minimum or a maximum.
fn is_cheap_choice(function: &Function, condition: Value, [one, other]: [Value; 2]) -> bool {
    let ty = function.ty(one);
    let is_extreme = matches!(function.inst(condition),
        Inst::Compare { condition: Condition::FloatLess | Condition::FloatGreater, left, right }
            if [[left, right], [right, left]].contains(&[one, other]));
    ty.is_integer() || is_extreme && ty.bytes() <= 8
}
