//! The optimiser: from IR to better IR.
//!
//! Each pass is a file, and a row of the table in `passes`. `schedule` takes a unit through them in three
//! phases: each function alone, then inlining from the leaves up, then loops and the shapes that the
//! machine likes.
//!
//! A [`Module`] goes into [`optimize`], which changes it in place. Start reading at `passes.rs`.

mod analysis;
mod call_graph;
mod choose;
mod clean;
mod dead_code;
mod dead_stores;
mod duplicate;
mod emitter;
mod inline;
mod join_loads;
mod join_stores;
mod join_tests;
mod legalize;
mod loops;
mod passes;
mod promote;
mod reassociate;
mod rebase;
mod recursion;
mod replacements;
mod returns;
mod schedule;
mod settle;
mod simplify;
mod sink;
mod split_tests;
mod statics;
mod thread_jumps;
mod transplant;
mod unit;

use std::time::Duration;

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Function, Module};
use lathe_source::{Activity, Diagnostic};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    #[default]
    O0,
    O1,
    /// Like `O2`, without the passes that make code larger.
    Os,
    O2,
}

/// Is shown a function, and the name of the step that it has just been through.
pub type Watcher<'a> = &'a (dyn Fn(&'static str, &Function) + Sync);

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub level: Level,
    /// Runs the verifier on the input and after every pass.
    pub verify: bool,
    /// Functions named like the C library's are the C library's.
    pub builtins: bool,
    /// Loops may be given vector registers.
    pub vectorizes: bool,
    pub watcher: Option<Watcher<'a>>,
}

/// Does to one function what even unoptimised code needs.
pub fn prepare(function: &mut Function, options: &Options) -> Result<(), Diagnostic> {
    let _activity = Activity::begin("legalize", &*function.name);
    passes::check(function, options, "lowering")?;
    legalize::run(function)?;
    passes::check(function, options, "legalize")
}

/// Optimises a translation unit on the current thread pool, and returns the time that each pass took.
pub fn optimize(module: &mut Module, options: &Options) -> Result<Vec<(&'static str, Duration)>, Diagnostic> {
    if options.level == Level::O0 {
        schedule::drop_inline_only(module);
        return schedule::for_each_function(module, options, |function, _| prepare(function, options))
            .map(|()| Vec::new());
    }
    let runner = passes::Runner::default();
    schedule::optimize(module, options, &runner)?;
    Ok(runner.times())
}

/// Runs the named passes alone on each function, to test or to study them.
pub fn run_passes(module: &mut Module, options: &Options, names: &[&str]) -> Result<(), Diagnostic> {
    let runner = passes::Runner::default();
    if names.contains(&"statics") {
        statics::run(module);
    }
    schedule::for_each_function(module, options, |function, unit| {
        prepare(function, options)?;
        function.prune(&FlowGraph::new(function));
        names.iter().filter(|&&name| name != "statics").try_for_each(|name| {
            match passes::PASSES.iter().position(|pass| pass.name == *name) {
                Some(position) => runner.run(position, function, unit).map(drop),
                None => Err(Diagnostic::unlocated_error(format!("there is no pass named '{name}'"))),
            }
        })
    })
}

/// What the pass of this name does, in a few words.
pub fn purpose_of(name: &str) -> Option<&'static str> {
    let in_table = passes::PASSES.iter().map(|pass| (pass.name, pass.purpose));
    in_table.chain(passes::OTHER_STEPS).find(|step| step.0 == name).map(|step| step.1)
}
