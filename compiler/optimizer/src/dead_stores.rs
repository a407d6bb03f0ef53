//! Removes stores that nothing can read: those overwritten later in their block, those to the frame just
//! before a return, and those to a slot that is never read at all.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Function, IndexVec, SlotId, Terminator};

use crate::analysis::alias::{self, Aliases, Location, Object, Touches};
use crate::unit::Unit;

/// How many later stores are remembered.
const WINDOW: usize = 16;

pub(crate) fn run(function: &mut Function, unit: &Unit) -> bool {
    let graph = FlowGraph::new(function);
    let aliases = Aliases::new(function, &graph, unit);
    let is_read = slots_read(function);
    let mut overwritten: Vec<Location> = Vec::new();
    let mut changed = false;
    for &block in &graph.order {
        let mut frame_is_dead = matches!(function.blocks[block].terminator, Terminator::Return(_));
        let mut insts = std::mem::take(&mut function.blocks[block].insts);
        overwritten.clear();
        insts.reverse();
        insts.retain(|&mut value| {
            if let (Touches::Only(place), false) = (alias::writes(function, value), alias::is_volatile(function, value))
            {
                let is_unread = |slot| frame_is_dead || !is_read[slot] && aliases.is_private(place.object);
                if matches!(place.object, Object::Slot(slot) if is_unread(slot))
                    || overwritten.iter().any(|it| it.covers(&place))
                {
                    changed = true;
                    return false;
                }
                if overwritten.len() == WINDOW {
                    overwritten.remove(0);
                }
                overwritten.push(place.untyped());
            }
            let read = alias::reads(function, value);
            if !matches!(read, Touches::Nothing) {
                frame_is_dead = false;
                overwritten.retain(|place| !aliases.touches(&read, place));
            }
            true
        });
        insts.reverse();
        function.blocks[block].insts = insts;
    }
    changed
}

fn slots_read(function: &Function) -> IndexVec<SlotId, bool> {
    let mut is_read = IndexVec::filled(false, function.slots.len());
    if !is_read.is_empty() {
        for &value in function.blocks.iter().flat_map(|block| &block.insts) {
            match alias::reads(function, value) {
                Touches::Only(Location { object: Object::Slot(slot), .. }) => is_read[slot] = true,
                Touches::Only(Location { object: Object::Unknown, .. }) => is_read.fill(true),
                _ => {}
            }
        }
    }
    is_read
}
