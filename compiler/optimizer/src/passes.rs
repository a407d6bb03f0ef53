//! The table of passes, and the order in which they run.

use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

use lathe_ir::Function;
use lathe_ir::analysis::FlowGraph;
use lathe_source::{Activity, Diagnostic};

use crate::unit::Unit;
use crate::*;

pub(crate) struct Pass {
    pub name: &'static str,
    pub purpose: &'static str,
    /// The lowest level that has the pass.
    from: Level,
    /// Returns whether it changed the function. It leaves no block that cannot be reached.
    run: fn(&mut Function, &Unit) -> bool,
}

macro_rules! passes {
    ($($id:ident = $name:literal, $from:ident, $run:path, $purpose:literal;)*) => {
        #[derive(Clone, Copy)]
        pub(crate) enum PassId { $($id,)* }

        pub(crate) const PASSES: &[Pass] = &[$(Pass { name: $name, from: Level::$from, run: $run, purpose: $purpose },)*];
    };
}

passes! {
    Clean = "clean", O1, clean::run, "removes empty and unreachable blocks";
    Promote = "promote", O1, promote::run, "turns variables into SSA values";
    Simplify = "simplify", O1, simplify::run, "folds and propagates constants and copies, and shares common subexpressions";
    DeadCode = "dead-code", O1, dead_code::run, "removes unused values";
    DeadStores = "dead-stores", O1, dead_stores::run, "removes stores that nothing reads";
    ThreadJumps = "thread-jumps", O1, thread_jumps::run, "skips tests whose answers are known";
    JoinTests = "join-tests", O1, join_tests::run, "joins tests of one value";
    JoinLoads = "join-loads", O1, join_loads::run, "reads at once a number that is put together from bytes";
    JoinStores = "join-stores", Os, join_stores::run, "joins neighbouring stores";
    TailRecursion = "tail-recursion", Os, recursion::make_loop, "turns a function's last calls of itself into a loop";
    InlineItself = "inline-itself", O2, recursion::inline_itself, "inlines a small recursive function into itself";
    Settle = "settle", O1, settle::run, "decides __builtin_constant_p";
    Choose = "choose", O1, choose::run, "turns short branches into selections";
    Rotate = "rotate", O1, loops::rotate::run, "moves a loop's test to its bottom";
    Unroll = "unroll", O2, loops::unroll::run, "unrolls short loops";
    Hoist = "hoist", O1, loops::hoist::run, "moves invariant code out of loops";
    Hold = "hold", O2, loops::hold::run, "keeps memory in a register during a loop";
    Widen = "widen", Os, loops::widen::run, "makes induction variables 64 bits wide";
    Vectorize = "vectorize", O2, loops::vectorize::run, "runs several iterations of a loop at once";
    Reduce = "reduce", O2, loops::reduce::run, "reduces the strength of multiplications in loops";
    FitMachine = "fit-machine", O1, simplify::run_for_machine, "applies peepholes for the machine";
    Reassociate = "reassociate", O2, reassociate::run, "regroups sums so that late operands come last";
    SplitTests = "split-tests", O1, split_tests::run, "branches on each of two joined comparisons";
    Returns = "returns", Os, returns::run, "prepares tail calls";
    Sink = "sink", O1, sink::run, "moves values to where they are needed";
    Rebase = "rebase", O1, rebase::run, "addresses memory from stepped pointers";
    Compact = "compact", O1, transplant::compact, "numbers the values afresh";
    CompactHuge = "compact-huge", O1, transplant::compact_if_huge, "does so in a huge function";
}

/// What else changes a function, and how.
pub(crate) const OTHER_STEPS: [(&str, &str); 4] = [
    ("lowering", "the front end's output"),
    ("legalize", "expands what the machine lacks"),
    ("statics", "finds static objects that nothing writes, and parameters that always have one value"),
    ("inline", "replaces calls with the bodies of their callees"),
];

pub(crate) enum Step {
    Run(PassId),
    /// The steps follow if the pass changed something.
    Then(PassId, &'static [Step]),
    All(&'static [Step]),
    /// The steps are skipped if the function has no cycle.
    ForLoops(&'static [Step]),
}

use PassId::*;
use Step::*;

pub(crate) const TIDY: &[Step] = &[Run(Simplify), Run(DeadCode), Run(Clean)];

/// Brings each function to the form from which sizes and effects are read.
pub(crate) const EARLY: &[Step] =
    &[Run(Clean), Run(Promote), Run(CompactHuge), All(TIDY), Then(Promote, TIDY), Run(Compact)];

/// Follows the inlining of callees.
pub(crate) const AFTER_INLINING: &[Step] = &[Run(Clean), Run(Promote), All(TIDY), Then(Promote, TIDY)];

/// Finishes a function for its callers.
pub(crate) const MIDDLE: &[Step] = &[
    Then(ThreadJumps, &[All(TIDY), Then(ThreadJumps, TIDY)]),
    Then(DeadStores, &[Run(DeadCode)]),
    Then(JoinTests, TIDY),
    Then(JoinLoads, TIDY),
    Run(Compact),
    Then(TailRecursion, &[All(TIDY), Run(Compact)]),
];

/// Shapes loops and code for the machine, once nothing more will be inlined.
pub(crate) const LATE: &[Step] = &[
    Then(InlineItself, &[Run(Clean), All(TIDY)]),
    Then(Settle, TIDY),
    Then(Rotate, &[Run(CompactHuge), All(TIDY), Run(CompactHuge)]),
    Then(Choose, &[Run(Clean), Run(Choose), All(TIDY)]),
    ForLoops(&[
        Then(Unroll, &[All(TIDY), Then(Unroll, TIDY), Then(Promote, TIDY), Then(JoinLoads, TIDY)]),
        Run(Hoist),
        Run(Hold),
        Then(Widen, &[Run(Simplify), Run(DeadCode), Run(Hoist)]),
        Then(Vectorize, &[All(TIDY), Run(Hoist)]),
        Run(Reduce),
    ]),
    Run(FitMachine),
    Run(DeadStores),
    Run(JoinStores),
    Run(DeadCode),
    Run(Clean),
    Then(SplitTests, &[Run(DeadCode)]),
    Then(Reassociate, &[Run(DeadCode)]),
    Run(Returns),
    Run(Sink),
    Then(Rebase, &[Run(DeadCode)]),
    Run(Compact),
];

/// For a function that calls `setjmp`, whose variables must stay where they are.
pub(crate) const CAUTIOUS: &[Step] = &[Run(Clean), Run(Compact)];

/// Runs passes, times them and checks their results.
#[derive(Default)]
pub(crate) struct Runner {
    nanoseconds: [AtomicU64; PASSES.len()],
}

impl Runner {
    pub fn run_steps(&self, steps: &[Step], function: &mut Function, unit: &Unit) -> Result<(), Diagnostic> {
        steps.iter().try_for_each(|step| match *step {
            Run(pass) => self.run(pass as usize, function, unit).map(drop),
            Then(pass, _) if !self.run(pass as usize, function, unit)? => Ok(()),
            ForLoops(_) if !loops::has_cycle(&FlowGraph::new(function)) => Ok(()),
            Then(_, steps) | All(steps) | ForLoops(steps) => self.run_steps(steps, function, unit),
        })
    }

    pub fn run(&self, position: usize, function: &mut Function, unit: &Unit) -> Result<bool, Diagnostic> {
        let pass = &PASSES[position];
        if unit.options.level < pass.from {
            return Ok(false);
        }
        let (_activity, start) = (Activity::begin(pass.name, &*function.name), Instant::now());
        let changed = (pass.run)(function, unit);
        self.nanoseconds[position].fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        check(function, unit.options, pass.name).map(|()| changed)
    }

    pub fn times(self) -> Vec<(&'static str, Duration)> {
        PASSES
            .iter()
            .zip(self.nanoseconds)
            .map(|(pass, time)| (pass.name, Duration::from_nanos(time.into_inner())))
            .collect()
    }
}

pub(crate) fn check(function: &Function, options: &Options, stage: &'static str) -> Result<(), Diagnostic> {
    if let Some(watch) = options.watcher {
        watch(stage, function);
    }
    match options.verify.then(|| lathe_ir::verify(function)) {
        Some(Err(reason)) => {
            let message = format!("internal error: the IR of '{}' is invalid after {stage}: {reason}", function.name);
            Err(Diagnostic::error(function.span, message))
        }
        _ => Ok(()),
    }
}
