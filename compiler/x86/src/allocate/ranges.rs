//! Program points, and the stretches of them over which a value is live.

use smallvec::SmallVec;

use crate::machine::{Accepts, Timing};

/// Each instruction has three points: it reads at the first, clobbers at the second and writes at the third.
pub(super) type Point = u32;
pub(super) const POINTS: u32 = 3;

#[inline]
pub(super) fn reading(inst: u32) -> Point {
    inst * POINTS
}

#[inline]
pub(super) fn clobbering(inst: u32) -> Point {
    inst * POINTS + 1
}

#[inline]
pub(super) fn writing(inst: u32) -> Point {
    inst * POINTS + 2
}

/// The points from `start` up to but not including `end`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Segment {
    pub start: Point,
    pub end: Point,
}

/// An operand that names the value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mention {
    pub inst: u32,
    pub timing: Timing,
    pub accepts: Accepts,
}

impl Mention {
    /// The points at which the instruction needs the operand's location.
    #[inline]
    pub fn points(self) -> Segment {
        let (start, end) = match self.timing {
            Timing::Use => (0, 1),
            Timing::LateUse => (0, POINTS),
            Timing::EarlyDef => (1, POINTS),
            Timing::Def => (2, POINTS),
        };
        Segment { start: reading(self.inst) + start, end: reading(self.inst) + end }
    }
}

/// Where a value is live and where it is named, both in order.
#[derive(Clone, Debug, Default)]
pub(super) struct LiveRange {
    pub segments: SmallVec<[Segment; 2]>,
    pub mentions: SmallVec<[Mention; 3]>,
}

impl LiveRange {
    /// Adds a segment that starts no earlier than the others.
    #[inline]
    pub fn append(&mut self, segment: Segment) {
        match self.segments.last_mut() {
            Some(last) if last.end >= segment.start => last.end = last.end.max(segment.end),
            _ if segment.start < segment.end => self.segments.push(segment),
            _ => {}
        }
    }

    #[inline]
    pub fn covers(&self, point: Point) -> bool {
        self.segments.get(self.segments.partition_point(|it| it.end <= point)).is_some_and(|it| it.start <= point)
    }

    /// From the first point to the last.
    #[inline]
    pub fn hull(&self) -> Segment {
        Segment { start: self.segments[0].start, end: self.segments[self.segments.len() - 1].end }
    }

    pub fn length(&self) -> u32 {
        self.segments.iter().map(|segment| segment.end - segment.start).sum()
    }

    /// What is left without `removed`, which must lie within this range.
    pub fn without(&self, removed: &LiveRange) -> LiveRange {
        let mut rest = LiveRange::default();
        let mut holes = removed.segments.iter().peekable();
        for &Segment { mut start, end } in &self.segments {
            while let Some(hole) = holes.next_if(|hole| hole.start < end) {
                rest.append(Segment { start, end: hole.start });
                start = hole.end;
            }
            rest.append(Segment { start, end });
        }
        rest.mentions = self.mentions.iter().copied().filter(|it| !removed.covers(it.points().start)).collect();
        rest
    }
}
