//! Copies a return into each predecessor that ends with a call, so that the call can become a jump.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Function, Inst, Terminator, Value};
use smallvec::SmallVec;

use crate::unit::Unit;

const WIDEST_JOIN: usize = 512;

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let graph = FlowGraph::new(function);
    let mut changed = false;
    for &block in graph.order.iter().rev() {
        let (body, sources) = (&function.blocks[block], &graph.predecessors[block]);
        let Terminator::Return(returned) = body.terminator.clone() else { continue };
        if body.insts.len() > function.phis_of(block).count() || sources.len() > WIDEST_JOIN {
            continue;
        }
        for &from in sources {
            let on_edge = |&value: &Value| {
                let phi = function.phis_of(block).find(|phi| phi.0 == value);
                phi.map_or(value, |(_, phi)| function.incoming(phi, from))
            };
            let values: SmallVec<[Value; 2]> = returned.iter().map(on_edge).collect();
            let source = &function.blocks[from];
            let call = source.insts.len().checked_sub(values.len().max(1)).map(|position| source.insts[position]);
            let ends_with_call = call.is_some_and(|call| matches!(function.inst(call), Inst::Call(_)));
            if source.terminator == Terminator::Jump(block) && ends_with_call && source.insts.ends_with(&values) {
                function.blocks[from].terminator = Terminator::Return(values);
                changed = true;
            }
        }
    }
    if changed {
        function.prune(&FlowGraph::new(function));
    }
    changed
}
