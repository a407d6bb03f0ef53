//! Cuts a piece that found no register into smaller ones.
//!
//! A piece that spans blocks first gives up a region where one register is free (see `regions`). What
//! remains becomes a piece for each run of mentions in a block, and such a run, if it fails too, becomes
//! shorter runs and at last single operands. Between the pieces the web lives in its spill area.

use super::assign::{Assigner, PieceId, Stage};
use super::ranges::*;
use crate::registers::Virtual;

const MOST_REGIONS: u8 = 4;

impl Assigner<'_> {
    pub(super) fn split(&mut self, id: PieceId) {
        let piece = &mut self.pieces[id];
        let (web, stage, mut range) = (piece.web, piece.stage, std::mem::take(&mut piece.range));
        if let Stage::Spanning(mut regions) = stage {
            while regions < MOST_REGIONS && !range.mentions.is_empty() && !self.is_local(&range) {
                let Some((register, region)) = self.best_region(web, &range) else { break };
                regions += 1;
                range = range.without(&region);
                let region = self.add_piece(web, region, Stage::Spanning(regions));
                self.give(region, register);
            }
        }
        let mut rest = &range.mentions[..];
        while !rest.is_empty() {
            let (run, later) = rest.split_at(self.run_length(web, rest, stage));
            self.add_run(web, run, stage == Stage::Local && run.len() == range.mentions.len());
            rest = later;
        }
    }

    /// How many of the first `mentions` belong together: those in one block with a register to be had
    /// between them. After a failure at that, a register must be free as things stand.
    fn run_length(&self, web: Virtual, mentions: &[Mention], failed: Stage) -> usize {
        let obstacles = if failed == Stage::Local { &self.taken } else { &self.clobbered };
        let mut possible = self.candidates(web) - obstacles.within(mentions[0].points());
        // Callee-saved registers are scarce, so a run does not cross a call.
        possible = possible & crate::registers::RegisterSet::CALLER_SAVED
            | if failed == Stage::Local { possible & self.used } else { Default::default() };
        for (count, pair) in (1..).zip(mentions.windows(2)) {
            let between = Segment { start: pair[0].points().start, end: pair[1].points().end };
            let is_connected =
                self.layout.block_of(pair[0].inst) == self.layout.block_of(pair[1].inst) && !pair[1].timing.is_def();
            if is_connected || pair[0].inst == pair[1].inst {
                possible = possible - obstacles.within(between);
            }
            if pair[0].inst != pair[1].inst && (!is_connected || possible.is_empty()) {
                return count;
            }
        }
        mentions.len()
    }

    /// `has_failed` says that this very run found no register, so only its operands can be tried.
    fn add_run(&mut self, web: Virtual, run: &[Mention], has_failed: bool) {
        let is_one_instruction = run[0].inst == run[run.len() - 1].inst;
        if !is_one_instruction && !has_failed {
            return self.queue_run(web, run, Stage::Local);
        }
        for operands in run.chunk_by(|one, other| one.inst == other.inst) {
            if operands.iter().any(|&mention| self.needs_register(web, mention)) {
                self.queue_run(web, operands, Stage::Operand);
            }
        }
    }

    fn queue_run(&mut self, web: Virtual, run: &[Mention], stage: Stage) {
        let mut range = LiveRange { mentions: run.into(), ..Default::default() };
        let mut open = run[0].points();
        for mention in &run[1..] {
            if mention.timing.is_def() {
                range.append(open);
                open.start = mention.points().start;
            }
            open.end = open.end.max(mention.points().end);
        }
        range.append(open);
        let id = self.add_piece(web, range, stage);
        self.enqueue(id);
    }
}
