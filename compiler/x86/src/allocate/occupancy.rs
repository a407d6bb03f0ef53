//! Which registers are taken at each program point.
//!
//! Each point has a set of registers, so one pass over a segment answers for all of them. Chunks of
//! points have summaries, so that a long segment costs a step per chunk.

use std::ops::Range;

use super::ranges::{Point, Segment};
use crate::registers::{Physical, RegisterSet};

const CHUNK: usize = 64;

#[derive(Clone)]
pub(super) struct Occupancy {
    points: Vec<u32>,
    /// Registers that are taken for a whole chunk. They are not also in its `points`.
    throughout: Vec<u32>,
    /// The union of each chunk's `points`.
    somewhere: Vec<u32>,
}

fn union(sets: &[u32]) -> u32 {
    sets.iter().fold(0, |all, set| all | set)
}

/// A segment as the chunks that it covers, and the points before and after them.
#[inline]
fn parts(segment: Segment) -> (Range<usize>, [Range<usize>; 2]) {
    let (start, end) = (segment.start as usize, segment.end as usize);
    let chunks = start.div_ceil(CHUNK)..end / CHUNK;
    if chunks.start > chunks.end {
        return (0..0, [start..end, 0..0]);
    }
    (chunks.clone(), [start..chunks.start * CHUNK, chunks.end * CHUNK..end])
}

impl Occupancy {
    pub fn new(points: Point) -> Occupancy {
        let chunks = (points as usize).div_ceil(CHUNK);
        Occupancy { points: vec![0; chunks * CHUNK], throughout: vec![0; chunks], somewhere: vec![0; chunks] }
    }

    #[inline]
    pub fn at(&self, point: Point) -> RegisterSet {
        RegisterSet(self.points[point as usize] | self.throughout[point as usize / CHUNK])
    }

    /// The registers that are taken anywhere in `segment`.
    #[inline]
    pub fn within(&self, segment: Segment) -> RegisterSet {
        let (chunks, ends) = parts(segment);
        let mut taken = union(&self.throughout[chunks.clone()]) | union(&self.somewhere[chunks]);
        for points in ends.into_iter().filter(|points| !points.is_empty()) {
            taken |= self.throughout[points.start / CHUNK] | union(&self.points[points]);
        }
        RegisterSet(taken)
    }

    pub fn across(&self, segments: &[Segment]) -> RegisterSet {
        segments.iter().fold(RegisterSet::EMPTY, |taken, &segment| taken | self.within(segment))
    }

    #[inline]
    pub fn take(&mut self, segment: Segment, registers: RegisterSet) {
        let (chunks, ends) = parts(segment);
        self.throughout[chunks].iter_mut().for_each(|set| *set |= registers.0);
        for points in ends.into_iter().filter(|points| !points.is_empty()) {
            self.somewhere[points.start / CHUNK] |= registers.0;
            self.points[points].iter_mut().for_each(|set| *set |= registers.0);
        }
    }

    /// Undoes a [`Occupancy::take`] of the same segment.
    pub fn release(&mut self, segment: Segment, register: Physical) {
        let (chunks, ends) = parts(segment);
        let kept = !(1 << register.0);
        self.throughout[chunks].iter_mut().for_each(|set| *set &= kept);
        for points in ends.into_iter().filter(|points| !points.is_empty()) {
            let chunk = points.start / CHUNK;
            self.points[points].iter_mut().for_each(|set| *set &= kept);
            self.somewhere[chunk] = union(&self.points[chunk * CHUNK..][..CHUNK]);
        }
    }
}
