//! Builds pruned SSA form for the cells, after Cytron and others.
//!
//! A cell needs a phi in the iterated dominance frontier of its stores, wherever it is live. One walk
//! down the dominator tree then gives each load the value that was last stored.

use lathe_ir::analysis::{Dominators, FlowGraph, Lists};
use lathe_ir::{Block, Function, Incoming, IndexVec, Inst, Value};
use smallvec::SmallVec;

use super::cells::{CellId, Cells};
use crate::analysis::journal::Journal;
use crate::replacements::Replacements;

const NO_CELL: CellId = CellId(u32::MAX);

enum CellAccess {
    Load(CellId),
    Store(CellId, Value),
    /// Computes an address in a promoted slot.
    Address,
    Other,
}

#[inline]
fn classify(function: &Function, cells: &Cells, value: Value) -> CellAccess {
    let cell = |address, offset| cells.at(cells.place(address, offset)?);
    match function.inst(value) {
        Inst::Load { address, offset, .. } => cell(address, offset).map_or(CellAccess::Other, CellAccess::Load),
        Inst::Store { address, offset, value, .. } => {
            cell(address, offset).map_or(CellAccess::Other, |cell| CellAccess::Store(cell, value))
        }
        Inst::Binary { .. } if cells.place(value, 0).is_some() => CellAccess::Address,
        _ => CellAccess::Other,
    }
}

pub(super) fn construct(function: &mut Function, graph: &FlowGraph, cells: &Cells) {
    let dominators = Dominators::new(graph);
    let mut phis = Vec::new();
    for (block, cell) in place_phis(function, graph, &dominators, cells) {
        let entries = SmallVec::with_capacity(graph.predecessors[block].len());
        phis.push((block, (cell, function.create_phi(cells.cells[cell].ty, entries, function.blocks[block].span))));
    }
    rename(function, graph, &dominators, cells, &Lists::group(graph.block_count(), &phis));
}

fn place_phis(function: &Function, graph: &FlowGraph, dominators: &Dominators, cells: &Cells) -> Vec<(Block, CellId)> {
    let (mut stores, mut exposed) = (Vec::new(), Vec::new());
    let mut last_store: IndexVec<CellId, Option<Block>> = IndexVec::filled(None, cells.cells.len());
    let mut last_load = last_store.clone();
    for &block in &graph.order {
        for &value in &function.blocks[block].insts {
            match classify(function, cells, value) {
                CellAccess::Load(cell)
                    if last_store[cell] != Some(block) && last_load[cell].replace(block) != Some(block) =>
                {
                    exposed.push((cell, block));
                }
                CellAccess::Store(cell, _) if last_store[cell].replace(block) != Some(block) => {
                    stores.push((cell, block))
                }
                _ => {}
            }
        }
    }
    let (stores, exposed) = (Lists::group(cells.cells.len(), &stores), Lists::group(cells.cells.len(), &exposed));
    let mut frontiers = None;
    // Each of these marks a block with the last cell for which it was so.
    let mut is_storing = IndexVec::filled(NO_CELL, graph.block_count());
    let (mut is_live, mut has_phi) = (is_storing.clone(), is_storing.clone());
    let (mut phis, mut pending) = (Vec::new(), Vec::new());
    for cell in cells.cells.indices() {
        let covers_all = |store| exposed[cell].iter().all(|&load| load != store && dominators.dominates(store, load));
        if exposed[cell].is_empty() || matches!(stores[cell], [store] if covers_all(store)) {
            continue;
        }
        stores[cell].iter().for_each(|&block| is_storing[block] = cell);
        pending.extend_from_slice(&exposed[cell]);
        while let Some(block) = pending.pop() {
            if std::mem::replace(&mut is_live[block], cell) != cell {
                pending.extend(
                    graph.predecessors[block].iter().filter(|&&it| is_storing[it] != cell && is_live[it] != cell),
                );
            }
        }
        let frontiers = frontiers.get_or_insert_with(|| dominators.frontiers(graph));
        pending.extend_from_slice(&stores[cell]);
        while let Some(block) = pending.pop() {
            for &join in &frontiers[block] {
                if is_live[join] == cell && std::mem::replace(&mut has_phi[join], cell) != cell {
                    phis.push((join, cell));
                    pending.push(join);
                }
            }
        }
    }
    phis
}

fn rename(
    function: &mut Function,
    graph: &FlowGraph,
    dominators: &Dominators,
    cells: &Cells,
    phis: &Lists<Block, (CellId, Value)>,
) {
    let mut current: IndexVec<CellId, Value> =
        cells.cells.iter().map(|cell| function.constant(Inst::Undefined, cell.ty)).collect();
    let mut replacements = Replacements::default();
    let mut undo = Journal::default();
    for &block in &dominators.preorder {
        undo.enter(dominators, block, |(cell, old)| current[cell] = old);
        for &(cell, phi) in &phis[block] {
            undo.push((cell, std::mem::replace(&mut current[cell], phi)));
        }
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        insts.retain(|&mut value| {
            match classify(function, cells, value) {
                CellAccess::Load(cell) => replacements.replace(value, current[cell]),
                CellAccess::Store(cell, stored) => undo.push((cell, std::mem::replace(&mut current[cell], stored))),
                CellAccess::Address => {}
                CellAccess::Other => return true,
            }
            false
        });
        insts.insert_many(0, phis[block].iter().map(|entry| entry.1));
        function.blocks[block].insts = insts;
        for &(cell, phi) in graph.successors(block).iter().flat_map(|&successor| &phis[successor]) {
            function.entries_mut(phi).push(Incoming { block, value: current[cell] });
        }
    }
    replacements.apply(function);
}
