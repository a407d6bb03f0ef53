//! Shrink-wrapping: lets the short paths that need no frame run without one.
//!
//! The blocks on such paths from the entry to a return are copied, with virtual registers of their own, and the copies
//! become the entry. Each edge from a copy to the rest of the function gets a block that makes the frame and hands over
//! the live values. The allocator keeps the copies out of callee-saved registers. If it must spill there, the frame is
//! made at the entry after all.

use lathe_ir::{Index, IndexVec};
use lathe_source::Span;
use rustc_hash::FxHashMap;

use crate::machine::*;
use crate::registers::*;

const MOST_INSTRUCTIONS: usize = 80;
/// For a block that the paths with a frame also use, so that it will be there twice.
const MOST_REPEATED: usize = 12;
const MOST_PROLOGUES: usize = 3;
/// How often a call must return without a frame.
const LEAST_SHARE: f32 = 0.15;

/// A set of the values that the copied blocks define, by their numbers in [`Plan::values`].
type Values = u128;

struct Plan {
    /// In order, each with the share of the calls that come to it without a frame.
    blocks: Vec<(BlockId, f32)>,
    /// The other blocks that those lead to, likewise.
    entrances: Vec<(BlockId, f32)>,
    values: Vec<Virtual>,
    numbers: IndexVec<Virtual, Option<u8>>,
}

pub(crate) fn run(function: &mut MachineFunction) {
    if let Some(plan) = plan(function) {
        let live = live_on_entry(function, &plan);
        copy_blocks(function, &plan, &live);
    }
}

fn needs_frame(function: &mut MachineFunction, block: BlockId) -> bool {
    let is_in_frame = |address: &Address| {
        matches!(
            address.anchor,
            Anchor::Area(_) | Anchor::IncomingArguments | Anchor::OutgoingArguments | Anchor::DynamicArea
        )
    };
    function.blocks[block].insts.clone().any(|position| {
        let mut inst = function.insts[position as usize];
        let mut needs = inst.address().is_some_and(is_in_frame)
            || matches!(inst, Inst::Fixed { body: Body::Call(_) | Body::Code(_), .. } | Inst::JumpIndirect { .. });
        inst.visit(&mut function.transfers, |reg, _, _| {
            needs |= match reg.place() {
                Place::Constant(id) => {
                    matches!(&function.constants[id], Constant::AddressOf(at) | Constant::Memory { address: at, .. } if is_in_frame(at))
                }
                place => matches!(place, Place::Spill(_)),
            }
        });
        needs
    })
}

/// The blocks, in order, that lie on a path to a return with no loop and no need of a frame.
fn frameless_blocks(function: &mut MachineFunction) -> Vec<BlockId> {
    #[derive(Clone, Copy, Default)]
    struct State {
        is_passed: bool,
        starts_loop: bool,
        follows_frame: bool,
        follows_none: bool,
        returns: bool,
    }
    let mut states = IndexVec::filled(State::default(), function.blocks.len());
    for &block in &function.order {
        states[block].is_passed = true;
        function.blocks[block]
            .successors
            .iter()
            .for_each(|edge| states[edge.target].starts_loop |= states[edge.target].is_passed);
    }
    states[function.order[0]].follows_none = true;
    let mut blocks = Vec::new();
    for block in function.order.clone() {
        let State { starts_loop, follows_frame, follows_none, .. } = states[block];
        let most = if follows_frame { MOST_REPEATED } else { MOST_INSTRUCTIONS };
        let suits = follows_none && !starts_loop && function.body(block).len() <= most && !needs_frame(function, block);
        blocks.extend(suits.then_some(block));
        for edge in &function.blocks[block].successors {
            states[edge.target].follows_none |= suits;
            states[edge.target].follows_frame |= follows_frame || !suits;
        }
    }
    for &block in blocks.iter().rev() {
        states[block].returns = matches!(function.body(block).last(), Some(Inst::Leave { .. }))
            || function.blocks[block].successors.iter().any(|edge| states[edge.target].returns);
    }
    blocks.retain(|&block| states[block].returns);
    blocks
}

fn chance(block: &MachineBlock, edge: &Edge) -> f32 {
    edge.frequency / block.successors.iter().map(|edge| edge.frequency).sum::<f32>().max(f32::MIN_POSITIVE)
}

fn plan(function: &mut MachineFunction) -> Option<Plan> {
    if needs_frame(function, function.order[0]) {
        return None;
    }
    let blocks = frameless_blocks(function);
    if blocks.iter().map(|&block| function.body(block).len()).sum::<usize>() > MOST_INSTRUCTIONS {
        return None;
    }
    // The shares of the blocks, and after them those of the entrances.
    let mut shares: Vec<(BlockId, f32)> = blocks.iter().map(|&block| (block, 0.0)).collect();
    shares.first_mut()?.1 = 1.0;
    for (position, &block) in blocks.iter().enumerate() {
        for edge in &function.blocks[block].successors {
            let flow = shares[position].1 * chance(&function.blocks[block], edge);
            match shares.iter_mut().find(|it| it.0 == edge.target) {
                Some(share) => share.1 += flow,
                None => shares.push((edge.target, flow)),
            }
        }
    }
    let entrances = shares.split_off(blocks.len());
    if entrances.len() > MOST_PROLOGUES || entrances.iter().map(|it| it.1).sum::<f32>() > 1.0 - LEAST_SHARE {
        return None;
    }
    let (mut values, mut numbers) = (Vec::new(), IndexVec::filled(None, function.virtuals.len()));
    for position in blocks.iter().flat_map(|&block| function.blocks[block].insts.clone()) {
        function.insts[position as usize].visit(&mut function.transfers, |reg, _, _| {
            if let Some(value) = reg.as_virtual().filter(|&value| numbers[value].is_none()) {
                numbers[value] = Some(values.len() as u8);
                values.push(value);
            }
        });
    }
    (values.len() <= Values::BITS as usize).then_some(Plan { blocks: shares, entrances, values, numbers })
}

fn live_on_entry(function: &mut MachineFunction, plan: &Plan) -> IndexVec<BlockId, Values> {
    let mut live: IndexVec<BlockId, Values> = IndexVec::filled(0, function.blocks.len());
    let mut defined = live.clone();
    let mut block = function.order[0];
    for inst in &mut function.insts {
        block = if let Inst::Start(next) = *inst { next } else { block };
        inst.visit(&mut function.transfers, |reg, timing, _| match reg.as_virtual().and_then(|it| plan.numbers[it]) {
            Some(number) if timing.is_def() => defined[block] |= 1 << number,
            Some(number) => live[block] |= 1 << number & !defined[block],
            None => {}
        });
    }
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in function.order.iter().rev() {
            let after = function.blocks[block].successors.iter().fold(0, |all, edge| all | live[edge.target]);
            changed |= after & !defined[block] & !live[block] != 0;
            live[block] |= after & !defined[block];
        }
    }
    live
}

fn copy_blocks(function: &mut MachineFunction, plan: &Plan, live: &IndexVec<BlockId, Values>) {
    let first = function.virtuals.len();
    for &value in &plan.values {
        function.virtuals.add(function.virtuals[value]);
    }
    let renamed =
        |value: Virtual| plan.numbers[value].map_or(value, |number| Virtual::new(first + usize::from(number)));
    let new_block = |&(block, frequency): &(BlockId, f32)| {
        (block, function.blocks.add(MachineBlock { frequency, ..Default::default() }))
    };
    let copies: FxHashMap<BlockId, BlockId> = plan.blocks.iter().chain(&plan.entrances).map(new_block).collect();
    let mut code: Vec<(Inst, Span)> = Vec::new();
    for &(block, frequency) in &plan.blocks {
        let original = function.blocks[block].clone();
        for position in original.insts.start as usize..original.insts.end as usize {
            let mut inst = match function.insts[position] {
                Inst::Start(_) => Inst::Start(copies[&block]),
                inst => with_own_moves(function, inst),
            };
            inst.visit(&mut function.transfers, |reg, _, _| {
                *reg = reg.as_virtual().map_or(*reg, |it| renamed(it).into())
            });
            code.push((inst, function.spans.get(position).copied().unwrap_or(Span::NONE)));
        }
        let copy = |edge: &Edge| Edge { target: copies[&edge.target], frequency: frequency * chance(&original, edge) };
        function.blocks[copies[&block]].successors = original.successors.iter().map(copy).collect();
        function.blocks[block].frequency = (original.frequency - frequency).max(original.frequency / 100.0);
    }
    for &(target, frequency) in &plan.entrances {
        let handed = (0..).zip(&plan.values).filter(|(number, _)| live[target] >> number & 1 != 0);
        let transfer = |(_, &value): (u32, &Virtual)| {
            let VirtualInfo { width, constant } = function.virtuals[value];
            Transfer { to: value.into(), from: constant.map_or(renamed(value).into(), Reg::from), width }
        };
        let (moves, constants): (Vec<_>, Vec<_>) = handed.map(transfer).partition(|it| it.from.as_virtual().is_some());
        let opening = [Inst::Start(copies[&target]), Inst::EnterFrame, function.parallel_move(moves)];
        let insts = opening.into_iter().chain(constants.into_iter().map(Inst::Move)).chain([Inst::Jump]);
        code.extend(insts.map(|inst| (inst, Span::NONE)));
        function.blocks[copies[&target]].successors.push(Edge { target, frequency });
    }
    function.insts.splice(0..0, code.iter().map(|it| it.0));
    if !function.spans.is_empty() {
        function.spans.splice(0..0, code.iter().map(|it| it.1));
    }
    function.frameless = Some(Virtual::new(first));
    function.find_blocks();
    function.drop_unreachable_blocks();
}

fn with_own_moves(function: &mut MachineFunction, mut inst: Inst) -> Inst {
    let mut copy = |moves: &mut Transfers| *moves = function.add_transfers(function.transfers[moves.range()].to_vec());
    match &mut inst {
        Inst::Fixed { before, after, .. } => [before, after].into_iter().for_each(copy),
        Inst::Leave { before, .. } => copy(before),
        _ => {}
    }
    inst
}

/// Whether each block starts without the frame. Empty if the frame is made at the entry.
pub(crate) fn blocks_before_frame(function: &MachineFunction) -> IndexVec<BlockId, bool> {
    let Some(_) = function.frameless else { return IndexVec::default() };
    let (mut is_before, mut pending) = (IndexVec::filled(false, function.blocks.len()), vec![function.order[0]]);
    while let Some(block) = pending.pop() {
        if !std::mem::replace(&mut is_before[block], true) && !function.body(block).contains(&Inst::EnterFrame) {
            pending.extend(function.blocks[block].successors.iter().map(|edge| edge.target));
        }
    }
    is_before
}
