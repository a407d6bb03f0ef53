//! Gives registers to pieces of webs, by priority.
//!
//! A piece's weight is how often it is used for its length. Pieces that span blocks go first, heaviest
//! first, then those within a block. A piece takes a free register, or one whose holders are all lighter,
//! who then queue again. Failing that it waits until the rest have had their turn, and is split.

use std::collections::{BTreeMap, BinaryHeap};

use lathe_ir::{IndexVec, index_type};
use smallvec::SmallVec;

use super::coalesce::Webs;
use super::liveness::Layout;
use super::occupancy::Occupancy;
use super::ranges::*;
use super::regions::Regions;
use crate::machine::*;
use crate::registers::*;

index_type!(pub(super) PieceId, "piece");

/// A part of a web that is to be in one register.
pub(super) struct Piece {
    pub web: Virtual,
    pub range: LiveRange,
    pub register: Option<Physical>,
    pub stage: Stage,
    weight: f32,
    has_waited: bool,
}

/// How finely a piece has been cut. Each split makes later stages, so splitting ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stage {
    /// A whole web, or what is left of one after this many regions.
    Spanning(u8),
    /// From one mention to another in the same block.
    Local,
    /// Just one instruction's operand, which must have a register.
    Operand,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Waiting,
    Local,
    LocalWithFixedPartner,
    Spanning,
    Operand,
}

/// Short values take the registers with short encodings. Long ones avoid those that calls ask for.
const LOCAL_ORDER: [u8; 15] = [0, 1, 2, 6, 7, 8, 9, 10, 11, 3, 5, 14, 15, 12, 13];
const SPANNING_ORDER: [u8; 15] = [8, 9, 10, 11, 1, 6, 7, 2, 0, 3, 5, 14, 15, 12, 13];
/// Added to each length, so that tiny pieces do not outweigh everything.
const LENGTH_BIAS: f32 = 25.0 * POINTS as f32;
/// Saving and restoring a callee-saved register, in units of one access per entry to the function.
pub(super) const CALLEE_SAVE_COST: f32 = 1.5;

pub(super) struct Assigner<'a> {
    pub function: &'a MachineFunction,
    pub layout: &'a Layout,
    pub webs: &'a Webs,
    pub pieces: IndexVec<PieceId, Piece>,
    pub taken: Occupancy,
    pub clobbered: Occupancy,
    pub used: RegisterSet,
    pub regions: Regions,
    /// For each register, the start of each segment that holds it, to its end and owner. Built on the first eviction.
    holders: Option<[BTreeMap<Point, (Point, PieceId)>; 32]>,
    pieces_of_webs: IndexVec<Virtual, SmallVec<[PieceId; 2]>>,
    queue: BinaryHeap<(Turn, u32, PieceId)>,
}

/// Returns the pieces that have registers.
pub(super) fn assign(function: &MachineFunction, layout: &Layout, webs: &Webs) -> Vec<Piece> {
    let mut clobbered = Occupancy::new(reading(function.insts.len() as u32));
    let mut used = RegisterSet::EMPTY;
    for (position, inst) in (0..).zip(&function.insts).filter(|(_, inst)| !inst.clobbers().is_empty()) {
        clobbered.take(Segment { start: clobbering(position), end: writing(position) }, inst.clobbers());
        used |= inst.clobbers();
    }
    let mut assigner = Assigner {
        function,
        layout,
        webs,
        pieces: Vec::with_capacity(webs.ranges.len()).into(),
        taken: clobbered.clone(),
        clobbered,
        used,
        regions: Regions::new(function),
        holders: None,
        pieces_of_webs: IndexVec::filled(SmallVec::new(), webs.ranges.len()),
        queue: BinaryHeap::with_capacity(webs.ranges.len()),
    };
    for (web, range) in webs.ranges.entries().filter(|(_, range)| !range.segments.is_empty()) {
        let id = assigner.add_piece(web, range.clone(), Stage::Spanning(0));
        assigner.enqueue(id);
    }
    while let Some((_, _, id)) = assigner.queue.pop() {
        assigner.place(id);
    }
    let mut pieces = std::mem::take(&mut *assigner.pieces);
    pieces.retain(|piece| piece.register.is_some());
    pieces
}

impl Assigner<'_> {
    #[inline]
    pub fn frequency(&self, inst: u32) -> f32 {
        self.function.blocks[self.layout.block_of(inst)].frequency
    }

    /// Whether the operand cannot be the web's spill area or constant.
    #[inline]
    pub fn needs_register(&self, web: Virtual, mention: Mention) -> bool {
        match self.function.virtuals[web].constant.map(|constant| self.function.constants[constant]) {
            None | Some(Constant::Memory { .. }) => mention.accepts == Accepts::Register,
            Some(_) => mention.accepts != Accepts::Anything,
        }
    }

    /// What one execution of the mention costs if the web has no register there.
    #[inline]
    pub fn cost_in_memory(&self, web: Virtual, mention: Mention) -> f32 {
        match (
            self.function.virtuals[web].constant.is_some(),
            mention.timing.is_def(),
            self.needs_register(web, mention),
        ) {
            (true, true, _) => 0.0,
            (true, false, needed) => {
                if needed {
                    0.4
                } else {
                    0.2
                }
            }
            (false, false, false) => 0.6,
            (false, _, _) => 1.0,
        }
    }

    pub fn candidates(&self, web: Virtual) -> RegisterSet {
        let all = self.function.virtuals[web].width.registers() & self.function.allocatable();
        if self.function.frameless.is_some_and(|first| web >= first) { all - RegisterSet::CALLEE_SAVED } else { all }
    }

    pub fn is_local(&self, range: &LiveRange) -> bool {
        self.layout.block_at(range.hull().start) == self.layout.block_at(range.hull().end - 1)
    }

    pub fn add_piece(&mut self, web: Virtual, range: LiveRange, stage: Stage) -> PieceId {
        let weight = match stage {
            Stage::Operand => f32::INFINITY,
            _ => self.spill_cost(web, &range) / (range.length() as f32 + LENGTH_BIAS),
        };
        let id = self.pieces.add(Piece { web, range, register: None, stage, weight, has_waited: false });
        self.pieces_of_webs[web].push(id);
        id
    }

    fn spill_cost(&self, web: Virtual, range: &LiveRange) -> f32 {
        range.mentions.iter().map(|&it| self.cost_in_memory(web, it) * self.frequency(it.inst)).sum()
    }

    pub fn enqueue(&mut self, id: PieceId) {
        let piece = &self.pieces[id];
        let affinities = &self.webs.affinities[piece.web];
        // Positive floats are ordered as their bits are.
        let (turn, rank) = match piece.stage {
            Stage::Operand => (Turn::Operand, 0),
            _ if piece.has_waited => (Turn::Waiting, piece.weight.to_bits()),
            _ if !self.is_local(&piece.range) => (Turn::Spanning, piece.weight.to_bits()),
            _ if affinities.iter().take(4).any(|it| it.partner.as_physical().is_some()) => {
                (Turn::LocalWithFixedPartner, piece.range.hull().end)
            }
            _ => (Turn::Local, piece.range.hull().end),
        };
        self.queue.push((turn, rank, id));
    }

    fn place(&mut self, id: PieceId) {
        let piece = &self.pieces[id];
        let mut candidates = self.candidates(piece.web);
        let mut free = candidates - self.taken.across(&piece.range.segments);
        if piece.stage != Stage::Operand
            && !((free & RegisterSet::CALLEE_SAVED) - self.used).is_empty()
            && !self.deserves_saving(piece)
        {
            candidates = candidates - (RegisterSet::CALLEE_SAVED - self.used);
            free = free & candidates;
        }
        if let Some(register) = self.choose(id, free).or_else(|| self.evict_for(id, candidates)) {
            return self.give(id, register);
        }
        assert!(self.pieces[id].stage != Stage::Operand, "an instruction needs more registers than there are");
        if std::mem::replace(&mut self.pieces[id].has_waited, true) { self.split(id) } else { self.enqueue(id) }
    }

    /// Whether the piece gains more from a callee-saved register than saving one more of them costs.
    fn deserves_saving(&self, piece: &Piece) -> bool {
        let calls = self.layout.calls_across(&piece.range);
        let cost = self.spill_cost(piece.web, &piece.range);
        (if calls > 0.0 { cost.min(2.0 * calls) } else { cost }) > CALLEE_SAVE_COST / 2.0
    }

    /// The best of the `free` registers: the one that saves the most moves, or else the first in order.
    pub fn choose(&self, id: PieceId, free: RegisterSet) -> Option<Physical> {
        let piece = &self.pieces[id];
        if free.0.count_ones() <= 1 {
            return free.first();
        }
        let mut savings = [0.0f32; 32];
        let mut hinted = RegisterSet::EMPTY;
        self.for_each_hint(piece.web, &piece.range, |register, saving| {
            savings[usize::from(register.0)] += saving;
            hinted.insert(register);
        });
        let best = (hinted & free)
            .iter()
            .max_by(|one, other| savings[usize::from(one.0)].total_cmp(&savings[usize::from(other.0)]));
        best.or_else(|| self.first_in_order(&piece.range, free))
    }

    pub fn first_in_order(&self, range: &LiveRange, free: RegisterSet) -> Option<Physical> {
        let is_local = self.is_local(range);
        if (free & RegisterSet::GENERAL).is_empty() {
            return if is_local { free.first() } else { (free - RegisterSet(0xf_0000)).first().or(free.first()) };
        }
        let order = if is_local { LOCAL_ORDER } else { SPANNING_ORDER }.map(Physical);
        let cheap = free - (RegisterSet::CALLEE_SAVED - self.used);
        order.into_iter().find(|&it| cheap.contains(it)).or_else(|| order.into_iter().find(|&it| free.contains(it)))
    }

    /// Visits the registers of the partners in moves. A partner with no register yet passes on its own hints.
    pub fn for_each_hint(&self, web: Virtual, range: &LiveRange, mut visit: impl FnMut(Physical, f32)) {
        let hull = range.hull();
        let affinities = &self.webs.affinities[web];
        let first = affinities.partition_point(|it| reading(it.inst + 1) <= hull.start);
        for affinity in affinities[first..].iter().take_while(|it| reading(it.inst) < hull.end) {
            let saving = self.frequency(affinity.inst);
            if let Some(register) = self.register_at(affinity.partner, affinity.inst) {
                visit(register, saving);
            } else if let Some(partner) = affinity.partner.as_virtual() {
                for further in self.webs.affinities[partner].iter().take(4).filter(|it| it.partner != web.into()) {
                    self.register_at(further.partner, further.inst)
                        .into_iter()
                        .for_each(|register| visit(register, saving / 4.0));
                }
            }
        }
    }

    #[inline]
    fn register_at(&self, reg: Reg, inst: u32) -> Option<Physical> {
        let Some(web) = reg.as_virtual() else { return reg.as_physical() };
        let pieces = self.pieces_of_webs[web].iter().take(8).map(|&id| &self.pieces[id]);
        let is_here = |piece: &&Piece| piece.range.covers(reading(inst)) || piece.range.covers(writing(inst));
        pieces.filter(|piece| piece.register.is_some()).find(is_here)?.register
    }

    pub fn give(&mut self, id: PieceId, register: Physical) {
        self.pieces[id].register = Some(register);
        self.used.insert(register);
        for &segment in &self.pieces[id].range.segments {
            self.taken.take(segment, RegisterSet::of(&[register]));
            if let Some(holders) = &mut self.holders {
                holders[usize::from(register.0)].insert(segment.start, (segment.end, id));
            }
        }
    }

    /// Frees the register whose holders weigh least, if they all weigh less than the piece.
    fn evict_for(&mut self, id: PieceId, candidates: RegisterSet) -> Option<Physical> {
        let pieces = &self.pieces;
        let candidates = candidates - self.clobbered.across(&pieces[id].range.segments);
        if candidates.is_empty() {
            return None;
        }
        let holders = self.holders.get_or_insert_with(|| {
            std::array::from_fn(|number| {
                let holding = pieces.entries().filter(|(_, piece)| piece.register == Some(Physical(number as u8)));
                holding
                    .flat_map(|(id, piece)| piece.range.segments.iter().map(move |it| (it.start, (it.end, id))))
                    .collect()
            })
        });
        let mut best = None;
        let mut limit = pieces[id].weight;
        for register in candidates.iter() {
            let mut conflicts = conflicts(&holders[usize::from(register.0)], &pieces[id].range);
            let heaviest =
                conflicts.try_fold(0.0f32, |most, other| Some(most.max(pieces[other].weight)).filter(|&it| it < limit));
            if let Some(heaviest) = heaviest {
                (best, limit) = (Some(register), heaviest);
            }
        }
        let register = best?;
        let holders = &mut holders[usize::from(register.0)];
        let mut evicted: SmallVec<[PieceId; 4]> = conflicts(holders, &pieces[id].range).collect();
        evicted.sort_unstable();
        evicted.dedup();
        for &other in &evicted {
            self.pieces[other].register = None;
            for &segment in &self.pieces[other].range.segments {
                holders.remove(&segment.start);
                self.taken.release(segment, register);
            }
        }
        evicted.into_iter().for_each(|other| self.enqueue(other));
        Some(register)
    }
}

/// The holders of a register that overlap `range`, some more than once.
fn conflicts<'a>(
    holders: &'a BTreeMap<Point, (Point, PieceId)>,
    range: &'a LiveRange,
) -> impl Iterator<Item = PieceId> + 'a {
    range.segments.iter().flat_map(|segment| {
        holders
            .range(..segment.end)
            .rev()
            .take_while(|(_, (end, _))| *end > segment.start)
            .map(|(_, (_, holder))| *holder)
    })
}
