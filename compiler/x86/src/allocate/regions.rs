//! Finds the part of a live range that is best kept in one register which is not free for all of it.
//!
//! The range is cut at block boundaries into stretches. Where the register is busy somewhere in a block,
//! only the mentions before the first conflict and after the last can have it. Each such part is a node,
//! and flow-graph edges link the nodes. A node is chosen if the value is likely to arrive in the register,
//! or to be used before it must leave; single changes then improve the choice, and a connected set of
//! nodes is kept if its mentions gain more than the stores and loads on its border cost.

use lathe_ir::IndexVec;

use super::assign::{Assigner, CALLEE_SAVE_COST};
use super::liveness::points_of;
use super::ranges::*;
use crate::machine::*;
use crate::registers::*;

const NO_NODE: u32 = u32::MAX;
/// The stretches that one function may examine, for each of its instructions.
const BUDGET_PER_INSTRUCTION: usize = 60;

/// Tables that are kept from one search to the next.
pub(super) struct Regions {
    /// The node that holds the start of each block, and the one that holds its end.
    entering: IndexVec<BlockId, u32>,
    leaving: IndexVec<BlockId, u32>,
    budget: usize,
}

impl Regions {
    pub fn new(function: &MachineFunction) -> Regions {
        let none = IndexVec::filled(NO_NODE, function.blocks.len());
        Regions {
            entering: none.clone(),
            leaving: none,
            budget: 10_000 + BUDGET_PER_INSTRUCTION * function.insts.len(),
        }
    }
}

/// The part of one segment that lies in one block.
struct Stretch<'a> {
    block: BlockId,
    points: Segment,
    mentions: &'a [Mention],
    enters: bool,
    leaves: bool,
    busy: RegisterSet,
}

struct Node<'a> {
    block: BlockId,
    points: Segment,
    mentions: &'a [Mention],
    enters: bool,
    leaves: bool,
    /// What the mentions save, less any store or load inside the block.
    gain: f32,
    /// The chance that the value comes here in the register, and that it is used before it leaves it.
    arrival: f32,
    demand: f32,
    is_chosen: bool,
}

/// The cost of one move into the register, and of one out of it.
#[derive(Clone, Copy)]
struct Costs {
    load: f32,
    store: f32,
}

impl Assigner<'_> {
    pub(super) fn best_region(&mut self, web: Virtual, range: &LiveRange) -> Option<(Physical, LiveRange)> {
        self.regions.budget.checked_sub(range.segments.len())?;
        let stretches = self.stretches(range);
        self.regions.budget = self.regions.budget.saturating_sub(stretches.len());
        let register = self.most_promising(web, range, &stretches)?;
        let definitions = self.webs.ranges[web].mentions.iter().filter(|it| it.timing.is_def()).take(2).count();
        let costs = match self.function.virtuals[web].constant {
            Some(_) => Costs { load: 0.4, store: 0.0 },
            // A value that never changes needs only one store, however often it leaves the register.
            None => Costs { load: 1.0, store: if definitions == 1 { 0.3 } else { 0.8 } },
        };
        let mut nodes = Vec::with_capacity(stretches.len());
        stretches.iter().for_each(|stretch| self.add_nodes(web, stretch, register, costs, &mut nodes));
        for (index, node) in (0..).zip(&nodes) {
            for (applies, table) in
                [(node.enters, &mut self.regions.entering), (node.leaves, &mut self.regions.leaving)]
            {
                if applies {
                    table[node.block] = index;
                }
            }
        }
        let gain = Search { assigner: self, whole: &self.webs.ranges[web], nodes: &mut nodes, costs }.run();
        let mut region = LiveRange::default();
        for node in &nodes {
            (self.regions.entering[node.block], self.regions.leaving[node.block]) = (NO_NODE, NO_NODE);
            if node.is_chosen {
                region.append(node.points);
                region.mentions.extend_from_slice(node.mentions);
            }
        }
        let is_unsaved = (RegisterSet::CALLEE_SAVED - self.used).contains(register);
        (gain > if is_unsaved { CALLEE_SAVE_COST } else { 0.0 }).then_some((register, region))
    }

    fn stretches<'a>(&self, range: &'a LiveRange) -> Vec<Stretch<'a>> {
        let mut stretches = Vec::new();
        let mut later = &range.mentions[..];
        for &Segment { mut start, end } in &range.segments {
            while start < end {
                let block = self.layout.block_at(start);
                let whole = points_of(&self.function.blocks[block]);
                let points = Segment { start, end: end.min(whole.end) };
                let mentions;
                (mentions, later) =
                    later.split_at(later.iter().take_while(|it| it.points().start < points.end).count());
                let mut stretch = Stretch {
                    block,
                    points,
                    mentions,
                    enters: start == whole.start,
                    leaves: points.end == whole.end,
                    busy: self.taken.within(points),
                };
                // What an earlier region left between two points of one instruction cannot be reloaded.
                if !start.is_multiple_of(POINTS) && mentions.first().is_none_or(|it| it.points().start != start) {
                    stretch.points.start = start.next_multiple_of(POINTS).min(points.end);
                }
                stretches.push(stretch);
                start = points.end;
            }
        }
        stretches
    }

    /// What a register saves at these mentions, which could otherwise share one load and one store.
    fn saving(&self, web: Virtual, block: BlockId, mentions: &[Mention]) -> f32 {
        let each: f32 = mentions.iter().map(|&mention| self.cost_in_memory(web, mention)).sum();
        each.min(2.0) * self.function.blocks[block].frequency
    }

    /// The register that is free at the most frequent mentions, and busy in the least frequent blocks.
    fn most_promising(&self, web: Virtual, range: &LiveRange, stretches: &[Stretch]) -> Option<Physical> {
        let candidates = self.candidates(web);
        let (mut gains, mut losses) = ([0.0f32; 32], [0.0f32; 32]);
        let add = |scores: &mut [f32; 32], registers: RegisterSet, amount: f32| {
            registers.iter().for_each(|it| scores[usize::from(it.0)] += amount)
        };
        for stretch in stretches {
            let frequency = self.function.blocks[stretch.block].frequency;
            let busy = candidates & stretch.busy;
            add(&mut losses, busy, frequency);
            let (Some(first), Some(last)) = (stretch.mentions.first(), stretch.mentions.last()) else { continue };
            add(&mut gains, candidates - busy, self.saving(web, stretch.block, stretch.mentions));
            if stretch.enters && !busy.is_empty() {
                add(
                    &mut gains,
                    busy - self.taken.within(Segment { end: first.points().end, ..stretch.points }),
                    frequency / 2.0,
                );
            }
            if stretch.leaves && !busy.is_empty() {
                add(
                    &mut gains,
                    busy - self.taken.within(Segment { start: last.points().start, ..stretch.points }),
                    frequency / 2.0,
                );
            }
        }
        self.for_each_hint(web, range, |register, saving| losses[usize::from(register.0)] -= saving / 2.0);
        let unsaved = RegisterSet::CALLEE_SAVED - self.used;
        let score = |register: Physical| {
            let (gain, loss) = (gains[usize::from(register.0)], losses[usize::from(register.0)]);
            let saving = if unsaved.contains(register) { CALLEE_SAVE_COST } else { 0.0 };
            gain * gain / (gain + loss.max(-gain / 2.0) / 2.0).max(f32::MIN_POSITIVE) - saving
        };
        let best = candidates.iter().map(score).fold(0.0, f32::max);
        let equals = candidates.iter().filter(|&it| best > 0.0 && score(it) == best);
        self.first_in_order(range, equals.fold(RegisterSet::EMPTY, |set, it| set | RegisterSet::of(&[it])))
    }

    fn add_nodes<'a>(
        &self,
        web: Virtual,
        stretch: &Stretch<'a>,
        register: Physical,
        costs: Costs,
        nodes: &mut Vec<Node<'a>>,
    ) {
        let &Stretch { block, points, mentions, enters, leaves, .. } = stretch;
        let frequency = self.function.blocks[block].frequency;
        let whole = &self.webs.ranges[web];
        let mut add = |points: Segment, mentions: &'a [Mention], enters: bool, leaves: bool| {
            let mut gain = self.saving(web, block, mentions);
            if !enters && mentions.first().is_none_or(|it| !it.timing.is_def()) {
                gain -= costs.load * frequency;
            }
            if !leaves && whole.covers(points.end) {
                gain -= costs.store * frequency;
            }
            nodes.push(Node {
                block,
                points,
                mentions,
                enters,
                leaves,
                gain,
                arrival: f32::NAN,
                demand: f32::NAN,
                is_chosen: false,
            });
        };
        if points.start == points.end {
            return;
        }
        if !stretch.busy.contains(register) {
            return add(points, mentions, enters, leaves);
        }
        let mut conflicts = (points.start..points.end).filter(|&point| self.taken.at(point).contains(register));
        let Some(first) = conflicts.next() else { return add(points, mentions, enters, leaves) };
        let last = conflicts.next_back().unwrap_or(first);
        // An instruction's mentions of one value stay together.
        let mut head = mentions.iter().take_while(|it| it.points().end <= first).count();
        while head > 0 && mentions.get(head).is_some_and(|next| next.inst == mentions[head - 1].inst) {
            head -= 1;
        }
        if enters && head > 0 {
            let end = mentions[..head].iter().map(|it| it.points().end).max().unwrap_or(points.start);
            add(Segment { end, ..points }, &mentions[..head], true, false);
        }
        let mut tail = mentions.iter().take_while(|it| it.points().start <= last).count();
        while tail > 0 && mentions.get(tail).is_some_and(|next| next.inst == mentions[tail - 1].inst) {
            tail += 1;
        }
        if leaves && tail < mentions.len() {
            add(Segment { start: mentions[tail].points().start, ..points }, &mentions[tail..], false, true);
        }
    }
}

struct Search<'a, 'b> {
    assigner: &'a Assigner<'a>,
    whole: &'a LiveRange,
    nodes: &'a mut [Node<'b>],
    costs: Costs,
}

impl<'a> Search<'a, '_> {
    /// Chooses the nodes, and returns what they gain.
    fn run(mut self) -> f32 {
        for _ in 0..2 {
            self.estimate();
        }
        for node in self.nodes.iter_mut() {
            let arrival = if node.enters && node.mentions.is_empty() { node.arrival } else { 1.0 };
            node.is_chosen = arrival + node.demand > 1.01;
        }
        let count = self.nodes.len();
        for index in (0..count).chain((0..count).rev()).chain(0..count) {
            let advantage = self.advantage(index);
            let tolerance = 1e-3 * self.assigner.function.blocks[self.nodes[index].block].frequency;
            if advantage.abs() > tolerance {
                self.nodes[index].is_chosen = advantage > 0.0;
            }
        }
        self.keep_profitable_parts()
    }

    /// The edges into a node: the node at the other end, if there is one, and the frequency.
    fn sources(&self, index: usize) -> impl Iterator<Item = (u32, f32)> + use<'a> {
        let (node, assigner) = (&self.nodes[index], self.assigner);
        let entrances = if node.enters { &assigner.layout.predecessors[node.block] } else { &[][..] };
        entrances.iter().map(|entrance| (assigner.regions.leaving[entrance.from], entrance.frequency))
    }

    /// The edges out of a node along which the value stays live.
    fn sinks(&self, index: usize) -> impl Iterator<Item = (u32, f32)> + use<'a> {
        let (node, assigner, whole) = (&self.nodes[index], self.assigner, self.whole);
        let edges = if node.leaves { &assigner.function.blocks[node.block].successors[..] } else { &[] };
        edges.iter().filter_map(move |edge| {
            let other = assigner.regions.entering[edge.target];
            (other != NO_NODE || whole.covers(points_of(&assigner.function.blocks[edge.target]).start))
                .then_some((other, edge.frequency))
        })
    }

    /// One pass each way. An edge to a node that has no estimate yet is left out of the mean.
    fn estimate(&mut self) {
        fn mean(samples: impl Iterator<Item = (f32, f32)>) -> f32 {
            let known = samples.filter(|sample| !sample.0.is_nan());
            let (sum, total) = known
                .fold((0.0, 0.0), |(sum, total), (chance, frequency)| (sum + chance * frequency, total + frequency));
            sum / total
        }
        for index in 0..self.nodes.len() {
            let chance = |other: u32| {
                self.nodes.get(other as usize).map_or(0.0, |it| if it.mentions.is_empty() { it.arrival } else { 1.0 })
            };
            self.nodes[index].arrival = mean(self.sources(index).map(|(other, frequency)| (chance(other), frequency)));
        }
        for index in (0..self.nodes.len()).rev() {
            let chance = |other: u32| self.nodes.get(other as usize).map_or(0.0, |it| it.demand);
            let later = || mean(self.sinks(index).map(|(other, frequency)| (chance(other), frequency)));
            self.nodes[index].demand = if self.nodes[index].mentions.is_empty() { later() } else { 1.0 };
        }
    }

    fn is_chosen(&self, index: u32) -> bool {
        self.nodes.get(index as usize).is_some_and(|node| node.is_chosen)
    }

    /// How much better it is to choose this node than not, as its neighbours stand.
    fn advantage(&self, index: usize) -> f32 {
        let Costs { load, store } = self.costs;
        let across = |(other, frequency): (u32, f32), avoided: f32, caused: f32| match other as usize == index {
            true => 0.0,
            false => frequency * if self.is_chosen(other) { avoided } else { -caused },
        };
        let inward: f32 = self.sources(index).map(|edge| across(edge, store, load)).sum();
        self.nodes[index].gain + inward + self.sinks(index).map(|edge| across(edge, load, store)).sum::<f32>()
    }

    fn keep_profitable_parts(&mut self) -> f32 {
        let mut is_seen = vec![false; self.nodes.len()];
        let (mut part, mut total) = (Vec::new(), 0.0);
        for first in 0..self.nodes.len() {
            if !self.nodes[first].is_chosen || std::mem::replace(&mut is_seen[first], true) {
                continue;
            }
            part.clear();
            part.push(first);
            let (mut next, mut gain) = (0, 0.0);
            while let Some(&index) = part.get(next) {
                next += 1;
                gain += self.nodes[index].gain;
                let inward = self.sources(index).map(|edge| (edge, self.costs.load));
                for ((other, frequency), cost) in inward.chain(self.sinks(index).map(|edge| (edge, self.costs.store))) {
                    if !self.is_chosen(other) {
                        gain -= cost * frequency;
                    } else if !std::mem::replace(&mut is_seen[other as usize], true) {
                        part.push(other as usize);
                    }
                }
            }
            if gain > 0.0 {
                total += gain;
            } else {
                part.iter().for_each(|&index| self.nodes[index].is_chosen = false);
            }
        }
        total
    }
}
