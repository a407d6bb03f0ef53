//! Orders the blocks so that frequent edges fall through and cold code stands aside.
//!
//! Blocks that allocation has left empty are jumped over. Then, from the most frequent edge down, an edge
//! joins two chains of blocks if it leads from the end of one to the start of the other.

use lathe_ir::IndexVec;

use crate::machine::*;

/// Chains that run less often than this, for one entry to the function, go last.
const COLD: f32 = 0.02;
/// Falling through a jump saves the instruction; falling through a branch only saves taking it.
const JUMP_BONUS: f32 = 1.1;

/// Whether the instruction will turn into no code.
pub(crate) fn is_void(function: &MachineFunction, inst: &Inst) -> bool {
    let is_idle = |it: &Transfer| it.to == it.from;
    match inst {
        Inst::Move(transfer) => is_idle(transfer),
        Inst::Fixed { before, body: Body::Nothing, after, .. } => {
            function.transfers[before.range()].iter().chain(&function.transfers[after.range()]).all(is_idle)
        }
        Inst::EnterFrame => function.frameless.is_none(),
        _ => false,
    }
}

/// Sends each edge past the blocks that only jump on, and drops those blocks.
pub(crate) fn skip_empty_blocks(function: &mut MachineFunction) {
    let mut destinations: IndexVec<BlockId, BlockId> = function.blocks.indices().collect();
    let resolve = |destinations: &mut IndexVec<BlockId, BlockId>, mut block: BlockId| {
        while destinations[block] != block {
            destinations[block] = destinations[destinations[block]];
            block = destinations[block];
        }
        block
    };
    for &block in &function.order[1..] {
        if let [body @ .., Inst::Jump] = function.body(block)
            && body.iter().all(|inst| is_void(function, inst))
        {
            // In a cycle of empty blocks, the last one resolves to itself and stays.
            destinations[block] = resolve(&mut destinations, function.blocks[block].successors[0].target);
        }
    }
    function.order.retain(|&block| destinations[block] == block);
    for &block in &function.order {
        function.blocks[block]
            .successors
            .iter_mut()
            .for_each(|edge| edge.target = resolve(&mut destinations, edge.target));
    }
}

pub(crate) fn order_blocks(function: &mut MachineFunction) {
    let mut edges = Vec::new();
    let mut ranks = IndexVec::filled(0, function.blocks.len());
    (0u32..).zip(&function.order).for_each(|(rank, &block)| ranks[block] = rank);
    for &from in &function.order {
        let bonus = match function.body(from).last() {
            Some(Inst::Jump) => JUMP_BONUS,
            Some(Inst::Branch(_)) => 1.0,
            _ => continue,
        };
        for edge in &function.blocks[from].successors {
            // A computed jump is copied into its predecessors, so none needs to stand before it.
            if !matches!(function.body(edge.target).last(), Some(Inst::JumpIndirect { table: None, .. })) {
                let closes_loop = ranks[edge.target] <= ranks[from] && bonus == 1.0;
                edges.push((edge.frequency * if closes_loop { 0.45 } else { bonus }, from, edge.target));
            }
        }
    }
    edges.sort_by(|one, other| other.0.total_cmp(&one.0));

    let mut next: IndexVec<BlockId, Option<BlockId>> = IndexVec::filled(None, function.blocks.len());
    let mut has_previous = IndexVec::filled(false, function.blocks.len());
    // For the first block of a chain its last, and for the last its first.
    let mut other_end: IndexVec<BlockId, BlockId> = function.blocks.indices().collect();
    for (frequency, from, to) in edges {
        let drags_cold_code = frequency < COLD * function.blocks[from].frequency.max(function.blocks[to].frequency);
        if next[from].is_none() && !has_previous[to] && other_end[from] != to && !drags_cold_code {
            (next[from], has_previous[to]) = (Some(to), true);
            let (first, last) = (other_end[from], other_end[to]);
            (other_end[first], other_end[last]) = (last, first);
        }
    }

    let chain = |first: BlockId| std::iter::successors(Some(first), |&block| next[block]);
    let mut firsts: Vec<BlockId> = function.order.iter().copied().filter(|&block| !has_previous[block]).collect();
    firsts[1..].sort_by_cached_key(|&first| {
        let is_cold = chain(first).all(|block| function.blocks[block].frequency < COLD);
        // A block that allocation put on an edge belongs near its target.
        let rank = chain(first).map(|block| ranks[block]).min();
        (is_cold, rank)
    });
    function.order = firsts.into_iter().flat_map(chain).collect();
}
