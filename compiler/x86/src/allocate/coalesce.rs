//! Joins virtual registers that a move connects, and that are never live together, into webs.
//!
//! The most frequent moves are tried first. Joining is eager: a web that turns out too long for one
//! register is split again later, at the places where that is cheapest.

use std::collections::BTreeMap;

use lathe_ir::IndexVec;
use lathe_ir::analysis::Lists;

use super::liveness::Layout;
use super::ranges::*;
use crate::machine::*;
use crate::registers::*;

/// A web is named by one of its virtual registers, which has replaced the others in the code.
pub(super) struct Webs {
    pub ranges: IndexVec<Virtual, LiveRange>,
    pub affinities: Lists<Virtual, Affinity>,
}

/// Sharing a register with `partner` saves a move at `inst`.
#[derive(Clone, Copy)]
pub(super) struct Affinity {
    pub partner: Reg,
    pub inst: u32,
}

struct Joiner {
    leaders: IndexVec<Virtual, Virtual>,
    ranges: IndexVec<Virtual, LiveRange>,
    /// The web loses a move, and has no mentions until they are listed again.
    is_joined: IndexVec<Virtual, bool>,
    /// The segments of the webs that have grown too long to copy at each join: start to end.
    trees: rustc_hash::FxHashMap<Virtual, BTreeMap<Point, Point>>,
}

const MOST_SEGMENTS_IN_VECTOR: usize = 512;

pub(super) fn webs(function: &mut MachineFunction, layout: &Layout, ranges: IndexVec<Virtual, LiveRange>) -> Webs {
    let mut moves = Vec::new();
    for (position, inst) in (0..).zip(&function.insts) {
        if let Inst::Fixed { before, body: Body::Nothing, .. } = inst
            && function.insts[position as usize - 1] != Inst::EnterFrame
        {
            let pairs =
                function.transfers[before.range()].iter().filter_map(|it| it.to.as_virtual().zip(it.from.as_virtual()));
            moves.extend(pairs.map(|pair| (function.blocks[layout.block_of(position)].frequency, pair)));
        }
    }
    moves.sort_by(|one, other| other.0.total_cmp(&one.0));
    let is_joined = IndexVec::filled(false, ranges.len());
    let mut joiner = Joiner { leaders: ranges.indices().collect(), ranges, is_joined, trees: Default::default() };
    for &(_, (to, from)) in &moves {
        if let Some((leader, joined)) = joiner.join(to, from) {
            let width = function.virtuals[leader].width.max(function.virtuals[joined].width);
            function.virtuals[leader] = VirtualInfo { width, constant: None };
        }
    }
    let affinities = joiner.rename(function);
    Webs { affinities: Lists::group(joiner.ranges.len(), &affinities), ranges: joiner.ranges }
}

impl Joiner {
    fn leader(&mut self, mut register: Virtual) -> Virtual {
        while self.leaders[register] != register {
            self.leaders[register] = self.leaders[self.leaders[register]];
            register = self.leaders[register];
        }
        register
    }

    fn segments(&self, web: Virtual) -> Vec<Segment> {
        match self.trees.get(&web) {
            Some(tree) => tree.iter().map(|(&start, &end)| Segment { start, end }).collect(),
            None => self.ranges[web].segments.to_vec(),
        }
    }

    /// Returns the web that remains and the one that it took in.
    fn join(&mut self, one: Virtual, other: Virtual) -> Option<(Virtual, Virtual)> {
        let mut pair = [self.leader(one), self.leader(other)];
        pair.sort_by_key(|web| self.trees.get(web).map_or(self.ranges[*web].segments.len(), BTreeMap::len));
        let [small, large] = pair;
        if small == large {
            // A phi may take its own value. That move goes too, so the range must be made again.
            self.is_joined[large] = true;
            self.ranges[large].mentions.clear();
            return None;
        }
        let added = self.segments(small);
        if self.ranges[large].segments.len() > MOST_SEGMENTS_IN_VECTOR {
            let segments = std::mem::take(&mut self.ranges[large].segments);
            self.trees.insert(large, segments.iter().map(|it| (it.start, it.end)).collect());
        }
        if let Some(tree) = self.trees.get_mut(&large) {
            if added.iter().any(|it| tree.range(..it.end).next_back().is_some_and(|(_, &end)| end > it.start)) {
                return None;
            }
            tree.extend(added.iter().map(|it| (it.start, it.end)));
        } else {
            let segments = &mut self.ranges[large].segments;
            let place = |segments: &[Segment], added: &Segment| segments.partition_point(|it| it.end <= added.start);
            if added.iter().any(|it| segments.get(place(segments, it)).is_some_and(|next| next.start < it.end)) {
                return None;
            }
            added.iter().for_each(|it| segments.insert(place(segments, it), *it));
        }
        self.trees.remove(&small);
        self.ranges[small] = LiveRange::default();
        (self.leaders[small], self.is_joined[large]) = (large, true);
        self.ranges[large].mentions.clear();
        Some((large, small))
    }

    /// Names each web in the code, drops the moves within a web, and lists the mentions and affinities left.
    fn rename(&mut self, function: &mut MachineFunction) -> Vec<(Virtual, Affinity)> {
        let is_joined = std::mem::take(&mut self.is_joined);
        for register in self.ranges.indices() {
            self.leaders[register] = self.leader(register);
        }
        for (web, tree) in self.trees.drain() {
            self.ranges[web].segments = tree.into_iter().map(|(start, end)| Segment { start, end }).collect();
        }
        let mut affinities = Vec::new();
        for (position, inst) in (0..).zip(&mut function.insts) {
            if let Inst::Fixed { before, body: Body::Nothing, .. } = inst {
                for transfer in &mut function.transfers[before.range()] {
                    let web = |reg: Reg| reg.as_virtual().map(|register| self.leaders[register]);
                    if let Some(web) = web(transfer.to).filter(|&to| Some(to) == web(transfer.from)) {
                        // The web lives on through the move that is gone.
                        self.ranges[web]
                            .segments
                            .push(Segment { start: reading(position), end: reading(position + 1) });
                        (transfer.to, transfer.from) = (Reg::NONE, Reg::NONE);
                    }
                }
            }
            inst.visit(&mut function.transfers, |reg, timing, accepts| {
                let Some(web) = reg.as_virtual().map(|register| self.leaders[register]) else { return };
                *reg = web.into();
                if is_joined[web] {
                    self.ranges[web].mentions.push(Mention { inst: position, timing, accepts });
                }
            });
            inst.affinities(&function.transfers, |one, other| {
                for (reg, partner) in [(one, other), (other, one)] {
                    if let (Some(web), Place::Virtual(_) | Place::Physical(_), true) =
                        (reg.as_virtual(), partner.place(), reg != partner)
                    {
                        affinities.push((web, Affinity { partner, inst: position }));
                    }
                }
            });
        }
        for web in self.ranges.indices().filter(|&web| is_joined[web]) {
            let mut segments = std::mem::take(&mut self.ranges[web].segments);
            segments.sort_by_key(|segment| segment.start);
            segments.into_iter().for_each(|segment| self.ranges[web].append(segment));
        }
        affinities
    }
}
