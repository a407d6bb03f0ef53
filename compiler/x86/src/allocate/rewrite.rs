//! Puts the chosen locations into the instructions, and adds the moves where a web changes its location.
//!
//! A split web's spill area must be up to date wherever the web has no register. It is stored either after
//! each definition, or wherever a register that holds a newer value is given up, whichever is less frequent.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use lathe_ir::IndexVec;
use lathe_ir::analysis::Lists;

use super::assign::Piece;
use super::coalesce::Webs;
use super::liveness::{Layout, points_of};
use super::ranges::*;
use crate::machine::*;
use crate::registers::*;

/// A segment of a web that is in a register.
#[derive(Clone, Copy)]
struct Residence {
    segment: Segment,
    register: Physical,
    piece: u32,
}

/// Where a move goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Site {
    Before(u32),
    Edge { from: BlockId, position: u32 },
}

/// A change of location. `None` is the spill area.
#[derive(Clone, Copy)]
struct Transition {
    site: Site,
    frequency: f32,
    from: Option<Residence>,
    to: Option<Residence>,
}

struct Rewriter<'a> {
    layout: &'a Layout,
    residences: Lists<Virtual, Residence>,
    /// The spill area or constant of each web that is not always in a register.
    homes: IndexVec<Virtual, Reg>,
    /// Whether each piece may hold a value that the spill area lacks.
    is_dirty: Vec<bool>,
    moves: Vec<(Site, Transfer)>,
}

pub(super) fn rewrite(function: &mut MachineFunction, layout: &Layout, webs: &Webs, pieces: Vec<Piece>) {
    let mut residences = Vec::with_capacity(pieces.len() * 2);
    for (index, piece) in (0..).zip(&pieces) {
        let Some(register) = piece.register else { continue };
        function.used_registers.insert(register);
        residences.extend(
            piece.range.segments.iter().map(|&segment| (piece.web, Residence { segment, register, piece: index })),
        );
    }
    let mut residences = Lists::group(webs.ranges.len(), &residences);
    let mut split = Vec::new();
    for (web, range) in webs.ranges.entries() {
        let own: &mut [Residence] = &mut residences[web];
        own.sort_unstable_by_key(|it| it.segment.start);
        if !own.iter().map(|it| it.segment).eq(range.segments.iter().copied())
            || own.iter().any(|it| it.piece != own[0].piece)
        {
            split.push(web);
        }
    }
    let is_spilled = |first| split.iter().any(|&web| web >= first && function.virtuals[web].constant.is_none());
    function.frameless = function.frameless.filter(|&first| !is_spilled(first));
    let mut rewriter = Rewriter {
        layout,
        residences,
        homes: share_spill_areas(function, webs, &mut split),
        is_dirty: pieces.iter().map(|piece| piece.range.mentions.iter().any(|it| it.timing.is_def())).collect(),
        moves: Vec::new(),
    };
    for web in split {
        rewriter.connect(function, web, &webs.ranges[web]);
    }
    rewriter.replace_operands(function);
    insert_moves(function, layout, rewriter.moves);
}

/// Webs whose lives do not overlap share an area.
fn share_spill_areas(function: &mut MachineFunction, webs: &Webs, split: &mut [Virtual]) -> IndexVec<Virtual, Reg> {
    let mut homes = IndexVec::filled(Reg::NONE, webs.ranges.len());
    split.sort_by_key(|&web| webs.ranges[web].hull().start);
    let mut busy_until: [BinaryHeap<Reverse<(Point, AreaId)>>; 3] = Default::default();
    for &web in &*split {
        let (VirtualInfo { width, constant }, hull) = (function.virtuals[web], webs.ranges[web].hull());
        homes[web] = constant.map(Reg::from).unwrap_or_else(|| {
            let areas = &mut busy_until[width.spill_size() as usize / 16];
            let is_free = areas.peek().is_some_and(|Reverse((end, _))| end + POINTS <= hull.start);
            let area = if is_free { areas.pop().map(|Reverse((_, area))| area) } else { None };
            let area = area.unwrap_or_else(|| function.add_spill_area(width));
            areas.push(Reverse((hull.end, area)));
            area.into()
        });
    }
    homes
}

impl Rewriter<'_> {
    #[inline]
    fn residence(&self, web: Virtual, point: Point) -> Option<Residence> {
        let own = &self.residences[web];
        own.get(own.partition_point(|it| it.segment.end <= point)).copied().filter(|it| it.segment.start <= point)
    }

    fn transitions(&self, function: &MachineFunction, web: Virtual, range: &LiveRange) -> Vec<Transition> {
        let mut transitions = Vec::new();
        for &residence in &self.residences[web] {
            let Segment { start, end } = residence.segment;
            let mut add_inside = |inst: u32, to: Option<Residence>| {
                let block = &function.blocks[self.layout.block_of(inst)];
                let from = self.residence(web, reading(inst) - 1);
                transitions.push(Transition { site: Site::Before(inst), frequency: block.frequency, from, to });
            };
            let is_inside = |point: Point| point != points_of(&function.blocks[self.layout.block_at(point)]).start;
            if start.is_multiple_of(POINTS) && is_inside(start) {
                add_inside(start / POINTS, Some(residence));
            }
            // A value that leaves its register during an instruction is stored before it.
            if range.covers(end)
                && is_inside(end)
                && self.residence(web, end).is_none_or(|_| !end.is_multiple_of(POINTS))
            {
                let is_defined_anew = range.mentions[range.mentions.partition_point(|it| it.inst < end / POINTS)..]
                    .iter()
                    .take_while(|it| it.inst == end / POINTS)
                    .any(|it| it.timing.is_def() && it.points().start == end);
                if !is_defined_anew {
                    add_inside(end / POINTS, None);
                }
            }
        }
        for segment in &range.segments {
            let mut point = segment.start;
            while point < segment.end {
                let block = self.layout.block_at(point);
                let points = points_of(&function.blocks[block]);
                if point == points.start {
                    let to = self.residence(web, point);
                    for entrance in &self.layout.predecessors[block] {
                        let from = self.residence(web, points_of(&function.blocks[entrance.from]).end - 1);
                        let site = Site::Edge { from: entrance.from, position: entrance.position };
                        if from.map(|it| it.piece) != to.map(|it| it.piece) {
                            transitions.push(Transition { site, frequency: entrance.frequency, from, to });
                        }
                    }
                }
                point = points.end;
            }
        }
        transitions
    }

    /// Plans the moves of one split web.
    fn connect(&mut self, function: &MachineFunction, web: Virtual, range: &LiveRange) {
        let transitions = self.transitions(function, web, range);
        let between_pieces: Vec<_> = transitions.iter().filter_map(|it| it.from.zip(it.to)).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for (from, to) in &between_pieces {
                changed |= self.is_dirty[from.piece as usize]
                    && !std::mem::replace(&mut self.is_dirty[to.piece as usize], true);
            }
        }
        let (home, width) = (self.homes[web], function.virtuals[web].width);
        let reg = |residence: Option<Residence>| residence.map_or(home, |it| it.register.into());
        let transfer = |it: &Transition| (it.site, Transfer { to: reg(it.to), from: reg(it.from), width });
        self.moves.extend(transitions.iter().filter(|it| it.to.is_some() && reg(it.to) != reg(it.from)).map(transfer));
        if function.virtuals[web].constant.is_some() {
            return;
        }
        let on_leaving = transitions
            .iter()
            .filter(|it| it.to.is_none() && it.from.is_some_and(|from| self.is_dirty[from.piece as usize]));
        let definitions = range.mentions.iter().filter(|it| it.timing.is_def() && range.covers(reading(it.inst + 1)));
        let on_defining = definitions.filter_map(|it| {
            let frequency = function.blocks[self.layout.block_of(it.inst)].frequency;
            Some(Transition {
                site: Site::Before(it.inst + 1),
                frequency,
                from: Some(self.residence(web, writing(it.inst))?),
                to: None,
            })
        });
        let options: [Vec<Transition>; 2] = [on_defining.collect(), on_leaving.copied().collect()];
        let cost = |stores: &[Transition]| stores.iter().map(|it| it.frequency + 0.001).sum::<f32>();
        self.moves.extend(options[usize::from(cost(&options[1]) < cost(&options[0]))].iter().map(transfer));
    }

    fn replace_operands(&self, function: &mut MachineFunction) {
        for (position, inst) in (0..).zip(&mut function.insts) {
            function.used_registers |= inst.clobbers();
            inst.visit(&mut function.transfers, |reg, timing, _| {
                let Some(web) = reg.as_virtual() else { return };
                *reg = match self.homes[web] {
                    Reg::NONE => self.residences[web][0].register.into(),
                    home => {
                        let point = if timing.is_def() { writing(position) } else { reading(position) };
                        self.residence(web, point).map_or(home, |it| it.register.into())
                    }
                };
            });
        }
    }
}

/// An edge's moves go at the end of its source or the start of its target, or else in a new block.
fn insert_moves(function: &mut MachineFunction, layout: &Layout, mut moves: Vec<(Site, Transfer)>) {
    if moves.is_empty() {
        return;
    }
    /// The order of the moves that land before one instruction.
    #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
    enum Rank {
        Entering,
        Inside,
        Leaving,
    }
    moves.sort_by_key(|entry| entry.0);
    let (mut insertions, mut edge_blocks) = (Vec::new(), Vec::new());
    for group in moves.chunk_by(|one, other| one.0 == other.0) {
        let inst = function.parallel_move(group.iter().map(|entry| entry.1));
        let (from, position) = match group[0].0 {
            Site::Before(position) => {
                insertions.push((position, Rank::Inside, inst));
                continue;
            }
            Site::Edge { from, position } => (from, position as usize),
        };
        let (last, edge) = (function.blocks[from].insts.end - 1, function.blocks[from].successors[position]);
        if function.insts[last as usize] == Inst::Jump {
            insertions.push((last, Rank::Leaving, inst));
        } else if layout.predecessors[edge.target].len() == 1 {
            insertions.push((function.blocks[edge.target].insts.start + 1, Rank::Entering, inst));
        } else {
            let middle = function.blocks.add(MachineBlock {
                successors: [edge][..].into(),
                frequency: edge.frequency,
                insts: 0..0,
            });
            function.blocks[from].successors[position].target = middle;
            edge_blocks.extend([Inst::Start(middle), inst, Inst::Jump]);
        }
    }
    insertions.sort_by_key(|&(position, rank, _)| (position, rank));
    if !function.spans.is_empty() {
        let mut added = insertions.iter().peekable();
        let spans = (0..).zip(&function.spans).flat_map(|(position, &span)| {
            std::iter::repeat_n(span, 1 + std::iter::from_fn(|| added.next_if(|it| it.0 == position)).count())
        });
        function.spans = spans.chain(edge_blocks.iter().map(|_| lathe_source::Span::NONE)).collect();
    }
    let mut insts = Vec::with_capacity(function.insts.len() + insertions.len() + edge_blocks.len());
    let mut copied = 0;
    for (position, _, inst) in insertions {
        insts.extend_from_slice(&function.insts[copied..position as usize]);
        insts.push(inst);
        copied = position as usize;
    }
    insts.extend_from_slice(&function.insts[copied..]);
    insts.extend(edge_blocks);
    function.insts = insts;
    function.find_blocks();
}
