//! Finds the live range of each virtual register.
//!
//! Most live within one block. For the others, a walk goes backwards from each use until it meets a
//! definition, so the work is proportional to the size of the answer.

use lathe_ir::IndexVec;
use lathe_ir::analysis::Lists;

use super::ranges::*;
use crate::machine::*;
use crate::registers::Virtual;

/// The pairs of a value and a block where it is live that a function may have.
const LEAST_BUDGET: usize = 1_000_000;
const BUDGET_PER_INSTRUCTION: usize = 50;

/// How the instructions fall into blocks.
pub(super) struct Layout {
    blocks_of_insts: Vec<BlockId>,
    /// Each block's incoming edges, by their source.
    pub predecessors: Lists<BlockId, Entrance>,
    /// The summed frequency of the calls before each instruction.
    calls_before: Vec<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Entrance {
    pub from: BlockId,
    /// The edge's position among the successors of `from`.
    pub position: u32,
    pub frequency: f32,
}

impl Layout {
    pub fn new(function: &MachineFunction) -> Layout {
        let mut blocks_of_insts = Vec::with_capacity(function.insts.len());
        let mut calls_before = Vec::with_capacity(function.insts.len() + 1);
        let (mut edges, mut calls) = (Vec::new(), 0.0);
        for &from in &function.order {
            let block = &function.blocks[from];
            blocks_of_insts.resize(block.insts.end as usize, from);
            let entrances = (0..).zip(&block.successors);
            edges.extend(
                entrances.map(|(position, edge)| (edge.target, Entrance { from, position, frequency: edge.frequency })),
            );
            for inst in &function.insts[block.insts.start as usize..block.insts.end as usize] {
                calls_before.push(calls);
                if let Inst::Fixed { body: Body::Call(_), .. } = inst {
                    calls += f64::from(block.frequency);
                }
            }
        }
        calls_before.push(calls);
        Layout { blocks_of_insts, predecessors: Lists::group(function.blocks.len(), &edges), calls_before }
    }

    #[inline]
    pub fn block_at(&self, point: Point) -> BlockId {
        self.blocks_of_insts[(point / POINTS) as usize]
    }

    #[inline]
    pub fn block_of(&self, inst: u32) -> BlockId {
        self.blocks_of_insts[inst as usize]
    }

    /// How often a call happens while `range` is live.
    pub fn calls_across(&self, range: &LiveRange) -> f32 {
        let before = |point: Point| self.calls_before[((point + 1) / POINTS) as usize];
        range.segments.iter().map(|segment| before(segment.end) - before(segment.start)).sum::<f64>() as f32
    }
}

#[inline]
pub(super) fn points_of(block: &MachineBlock) -> Segment {
    Segment { start: reading(block.insts.start), end: reading(block.insts.end) }
}

/// `None` if thousands of values live across thousands of blocks.
pub(super) fn lifetimes(function: &mut MachineFunction, layout: &Layout) -> Option<IndexVec<Virtual, LiveRange>> {
    let mut ranges = IndexVec::filled(LiveRange::default(), function.virtuals.len());
    for (position, inst) in (0..).zip(&mut function.insts) {
        inst.visit(&mut function.transfers, |reg, timing, accepts| {
            if let Some(register) = reg.as_virtual() {
                let range: &mut LiveRange = &mut ranges[register];
                range.mentions.push(Mention { inst: position, timing, accepts });
            }
        });
    }
    let unmarked = Marks { touched: u32::MAX, defines: u32::MAX, live_in: u32::MAX, live_out: u32::MAX };
    let marks = IndexVec::filled(unmarked, function.blocks.len());
    let mut walk = Walk { function, layout, marks, touched: Vec::new(), pending: Vec::new(), stamp: 0 };
    let mut budget = LEAST_BUDGET + BUDGET_PER_INSTRUCTION * function.insts.len();
    for range in ranges.iter_mut().filter(|range| !range.mentions.is_empty()) {
        walk.stamp += 1;
        walk.mark_blocks(&range.mentions);
        budget = budget.checked_sub(walk.touched.len())?;
        walk.make_segments(range);
    }
    Some(ranges)
}

/// Each field holds the stamp of the last register for which it was true.
#[derive(Clone, Copy)]
struct Marks {
    touched: u32,
    defines: u32,
    live_in: u32,
    live_out: u32,
}

struct Walk<'a> {
    function: &'a MachineFunction,
    layout: &'a Layout,
    marks: IndexVec<BlockId, Marks>,
    /// The first instruction of each block where the register is live or named.
    touched: Vec<u32>,
    pending: Vec<BlockId>,
    stamp: u32,
}

impl Walk<'_> {
    #[inline]
    fn touch(&mut self, block: BlockId) {
        if std::mem::replace(&mut self.marks[block].touched, self.stamp) != self.stamp {
            self.touched.push(self.function.blocks[block].insts.start);
        }
    }

    #[inline]
    fn need_on_entry(&mut self, block: BlockId) {
        let marks = &mut self.marks[block];
        if marks.defines != self.stamp && std::mem::replace(&mut marks.live_in, self.stamp) != self.stamp {
            self.pending.push(block);
        }
    }

    fn mark_blocks(&mut self, mentions: &[Mention]) {
        self.touched.clear();
        for mention in mentions {
            let block = self.layout.block_of(mention.inst);
            self.touch(block);
            match mention.timing.is_def() {
                true => self.marks[block].defines = self.stamp,
                false => self.need_on_entry(block),
            }
        }
        while let Some(block) = self.pending.pop() {
            for entrance in &self.layout.predecessors[block] {
                self.marks[entrance.from].live_out = self.stamp;
                self.touch(entrance.from);
                self.need_on_entry(entrance.from);
            }
        }
        self.touched.sort_unstable();
    }

    fn make_segments(&self, range: &mut LiveRange) {
        let mut next = 0;
        for &first in &self.touched {
            let block = self.layout.block_of(first);
            let (points, marks) = (points_of(&self.function.blocks[block]), self.marks[block]);
            let mut open = Segment { start: points.start, end: points.start };
            while let Some(&mention) = range.mentions.get(next).filter(|it| reading(it.inst) < points.end) {
                if mention.timing.is_def() {
                    range.append(open);
                    open.start = mention.points().start;
                }
                open.end = open.end.max(mention.points().end);
                next += 1;
            }
            range.append(if marks.live_out == self.stamp { Segment { end: points.end, ..open } } else { open });
        }
    }
}
