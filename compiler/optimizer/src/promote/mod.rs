//! Turns variables in memory into SSA values, and breaks aggregates into scalars on the way.
//!
//! A slot qualifies if it is only loaded, stored, copied, filled and passed by value, at constant offsets. `cells` cuts
//! it into pieces that each fit a register, and `pieces` rewrites every access to touch whole cells.
//! Each cell is then one variable of the construction in `ssa`.

mod cells;
mod pieces;
mod ssa;

use lathe_ir::Function;
use lathe_ir::analysis::FlowGraph;

use crate::unit::Unit;

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    promote(function)
}

pub(crate) fn promote(function: &mut Function) -> bool {
    if function.slots.is_empty() {
        return false;
    }
    let graph = FlowGraph::new(function);
    let cells = cells::Cells::find(function, &graph);
    if cells.cells.is_empty() {
        return false;
    }
    pieces::make_whole(function, &graph, &cells);
    ssa::construct(function, &graph, &cells);
    true
}
