//! Tidies the flow graph: drops edges that cannot be taken, bypasses empty blocks, and joins a block
//! to its only predecessor.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{BasicBlock, Block, Function, Incoming, IndexVec, Inst, Terminator, Value};
use smallvec::SmallVec;

use crate::analysis::count_uses;
use crate::replacements::Replacements;
use crate::unit::Unit;

const MOST_ROUNDS: usize = 4;
/// An empty block is left before a join whose phis would take longer than this to edit.
const WIDEST_PHI: usize = 256;

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let mut changed = false;
    for _ in 0..MOST_ROUNDS {
        let folded = function.blocks.indices().filter(|&block| fold_terminator(function, block)).count() > 0;
        let mut graph = FlowGraph::new(function);
        function.prune(&graph);
        let merged = merge_blocks(function, &graph);
        if merged {
            graph = FlowGraph::new(function);
        }
        let bypassed = bypass_empty_blocks(function, &graph);
        changed |= folded | merged | bypassed;
        if !bypassed {
            break;
        }
    }
    changed
}

/// Phis may be left with entries for edges that are gone.
fn fold_terminator(function: &mut Function, block: Block) -> bool {
    let is_impossible = |function: &Function, target: Block| {
        let body = &function.blocks[target];
        body.terminator == Terminator::Unreachable && body.insts.is_empty()
    };
    let target = match function.blocks[block].terminator {
        Terminator::Branch { if_true, if_false, .. } if if_true == if_false || is_impossible(function, if_false) => {
            if_true
        }
        Terminator::Branch { if_true, if_false, .. } if is_impossible(function, if_true) => if_false,
        Terminator::Switch { default, .. } => {
            let Terminator::Switch { cases, .. } = &mut function.blocks[block].terminator else { return false };
            cases.retain(|case| case.target != default);
            cases.dedup_by(|next, last| {
                let adjoins = next.target == last.target && next.low - 1 == last.high;
                last.high = if adjoins { next.high } else { last.high };
                adjoins
            });
            if !cases.is_empty() {
                return false;
            }
            default
        }
        _ => return false,
    };
    function.blocks[block].terminator = Terminator::Jump(target);
    true
}

fn merge_blocks(function: &mut Function, graph: &FlowGraph) -> bool {
    let mut replacements = Replacements::default();
    let mut merged_into: IndexVec<Block, Block> = function.blocks.indices().collect();
    let mut changed = false;
    for &block in &graph.order {
        if let [from] = graph.predecessors[block] {
            function.phis_of(block).for_each(|(value, phi)| replacements.replace(value, function.incoming(phi, from)));
        }
    }
    for &block in &graph.order {
        while let Terminator::Jump(next) = function.blocks[block].terminator
            && graph.predecessors[next].len() == 1
        {
            let BasicBlock { insts, terminator, span } = std::mem::take(&mut function.blocks[next]);
            let body = &mut function.blocks[block];
            body.insts.extend_from_slice(&insts);
            (body.terminator, body.span, merged_into[next], changed) = (terminator, span, block, true);
        }
    }
    replacements.apply(function);
    if changed {
        for &block in &graph.order {
            function.edit_phis(block, |entries| entries.iter_mut().for_each(|it| it.block = merged_into[it.block]));
        }
    }
    changed
}

/// Sends the predecessors of a block that has only phis and a jump straight to its target.
fn bypass_empty_blocks(function: &mut Function, graph: &FlowGraph) -> bool {
    let mut uses = None;
    // The phis of a block that gains predecessors no longer match `graph`.
    let mut has_grown = IndexVec::filled(false, graph.block_count());
    let mut forwards: IndexVec<Block, Block> = function.blocks.indices().collect();
    let mut changed = false;
    for &block in graph.order[1..].iter().rev() {
        let Terminator::Jump(next) = function.blocks[block].terminator else { continue };
        let (target, sources) = (forwards[next], &graph.predecessors[block]);
        let phi_count = function.phis_of(block).count();
        if function.blocks[block].insts.len() > phi_count || target == block || has_grown[block] {
            continue;
        }
        // This comes first, because the other checks search the target's phis.
        let first = function.phis_of(target).next();
        if first.is_some_and(|(_, first)| function.phis[first].len() + sources.len() > WIDEST_PHI) {
            continue;
        }
        if phi_count > 0 {
            // Merging a loop's header into the next would make one loop of two.
            let is_header = sources.iter().any(|&from| graph.is_retreating(from, block));
            let uses = uses.get_or_insert_with(|| count_uses(function));
            if is_header || !only_feed_phis(function, uses, block, target) {
                continue;
            }
        }
        if first.is_some() {
            if !sources.iter().all(|&from| entries_agree(function, from, block, target)) {
                continue;
            }
            extend_phis(function, sources, block, target, uses.as_mut());
        }
        function.blocks[block] = BasicBlock::default();
        (forwards[block], has_grown[target], changed) = (target, true, true);
    }
    if changed {
        function.blocks.iter_mut().for_each(|block| block.terminator.map_targets(|target| forwards[target]));
    }
    changed
}

/// Whether the phis of `block` have no uses but those of `target`'s, on the edge between them.
fn only_feed_phis(function: &Function, uses: &IndexVec<Value, u32>, block: Block, target: Block) -> bool {
    let fed: SmallVec<[Value; 8]> = function.phis_of(target).map(|(_, phi)| function.incoming(phi, block)).collect();
    fed.len() <= 64
        && function
            .phis_of(block)
            .all(|(value, _)| fed.iter().filter(|&&it| it == value).count() == uses[value] as usize)
}

/// What `value`, as seen at the end of `block`, is when control comes from `from`.
fn through(function: &Function, value: Value, from: Block, block: Block) -> Value {
    match function.inst(value) {
        Inst::Phi(phi) if function.blocks[block].insts.contains(&value) => function.incoming(phi, from),
        _ => value,
    }
}

/// A predecessor that also reaches `target` directly must bring the same values both ways.
fn entries_agree(function: &Function, from: Block, block: Block, target: Block) -> bool {
    for (_, phi) in function.phis_of(target) {
        let Some(direct) = function.phis[phi].iter().find(|entry| entry.block == from) else { return true };
        if direct.value != through(function, function.incoming(phi, block), from, block) {
            return false;
        }
    }
    true
}

fn extend_phis(
    function: &mut Function,
    sources: &[Block],
    block: Block,
    target: Block,
    mut uses: Option<&mut IndexVec<Value, u32>>,
) {
    for (_, phi) in function.phis_of(target).collect::<SmallVec<[_; 8]>>() {
        let value = function.incoming(phi, block);
        function.phis[phi].retain(|entry| entry.block != block && !sources.contains(&entry.block));
        for &from in sources {
            let value = through(function, value, from, block);
            function.phis[phi].push(Incoming { block: from, value });
            uses.iter_mut().for_each(|uses| uses[value] += 1);
        }
    }
}
