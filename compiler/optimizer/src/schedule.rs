//! Takes a whole unit through the passes, on all the threads of the current pool.
//!
//! Functions are independent, except while inlining. There each has a rank, and may take in only
//! functions of a lower one, waiting for them if need be. So the result does not depend on timing.

use std::sync::OnceLock;

use lathe_ir::{Definition, Function, IndexVec, Inlining, Linkage, Module, SymbolId, Symbols};
use lathe_source::{Activity, Diagnostic};
use rayon::prelude::*;

use crate::analysis::cost;
use crate::call_graph::{CallGraph, References, infer_effects};
use crate::inline::{self, Callee, Callees};
use crate::passes::{self, Runner, Step};
use crate::unit::Unit;
use crate::{Options, prepare, statics};

/// Inlining can reveal the callee of an indirect call, which a further round takes.
const INLINING_ROUNDS: usize = 2;

pub(crate) fn optimize(module: &mut Module, options: &Options, runner: &Runner) -> Result<(), Diagnostic> {
    for_each_function(module, options, |function, unit| {
        prepare(function, options)?;
        runner.run_steps(steps_for(function, passes::EARLY), function, unit)
    })?;
    let has_new_constants = statics::run(module);
    for_each_function(module, options, |function, unit| match has_new_constants[function.symbol] {
        true => passes::check(function, options, "statics")
            .and_then(|()| runner.run_steps(steps_for(function, passes::TIDY), function, unit)),
        false => Ok(()),
    })?;
    inline_bottom_up(module, options, runner)?;
    drop_unneeded(module);
    for_each_function(module, options, |function, unit| {
        runner.run_steps(steps_for(function, passes::LATE), function, unit)
    })
}

fn steps_for(function: &Function, usual: &'static [Step]) -> &'static [Step] {
    if function.attributes.calls_setjmp { passes::CAUTIOUS } else { usual }
}

fn symbol_of(definition: &Definition) -> Option<SymbolId> {
    if let Definition::Function(function) = definition { Some(function.symbol) } else { None }
}

/// The first error in source order is the result.
pub(crate) fn for_each_function(
    module: &mut Module,
    options: &Options,
    work: impl Fn(&mut Function, &Unit) -> Result<(), Diagnostic> + Sync,
) -> Result<(), Diagnostic> {
    let (functions, others): (Vec<_>, Vec<_>) = module.definitions.iter_mut().partition(|it| symbol_of(it).is_some());
    let unit = Unit::new(
        options,
        &module.symbols,
        functions.iter().filter_map(|it| symbol_of(it)),
        others.into_iter().map(|it| &*it),
    );
    let results = functions.into_par_iter().with_max_len(4).map(|definition| match definition {
        Definition::Function(function) => work(function, &unit),
        _ => Ok(()),
    });
    results.collect::<Vec<_>>().into_iter().collect()
}

pub(crate) fn drop_inline_only(module: &mut Module) {
    module
        .definitions
        .retain(|it| symbol_of(it).is_none_or(|symbol| module.symbols[symbol].linkage != Linkage::InlineOnly));
}

fn drop_unneeded(module: &mut Module) {
    drop_inline_only(module);
    let references: Vec<References> = module.definitions.par_iter().map(References::of).collect();
    let mut is_needed = vec![false; references.len()];
    CallGraph::new(&module.symbols, &references).order.into_iter().for_each(|position| is_needed[position] = true);
    let mut is_needed = is_needed.into_iter();
    module.definitions.retain(|_| is_needed.next() == Some(true));
}

/// A function's place among those being inlined.
#[derive(Default)]
struct Entry {
    /// One more than that of any candidate that it calls, apart from cycles.
    rank: usize,
    is_candidate: bool,
    finished: OnceLock<Callee>,
}

struct Caller<'a> {
    rank: usize,
    entries: &'a IndexVec<SymbolId, Entry>,
    graph: &'a CallGraph,
    symbols: &'a Symbols,
}

fn is_called_once(graph: &CallGraph, symbols: &Symbols, symbol: SymbolId) -> bool {
    graph.calls[symbol] == 1 && !graph.is_exposed[symbol] && symbols[symbol].is_local()
}

impl Callees for Caller<'_> {
    fn get(&self, symbol: SymbolId) -> Option<&Callee> {
        let entry = &self.entries[symbol];
        (entry.is_candidate && entry.rank < self.rank).then(|| entry.finished.wait())
    }

    fn is_only_call(&self, symbol: SymbolId) -> bool {
        is_called_once(self.graph, self.symbols, symbol)
    }
}

fn inline_bottom_up(module: &mut Module, options: &Options, runner: &Runner) -> Result<(), Diagnostic> {
    let references: Vec<References> = module.definitions.par_iter().map(References::of).collect();
    let (symbols, graph) = (&module.symbols, CallGraph::new(&module.symbols, &references));
    let order: Vec<Option<SymbolId>> = module.definitions.iter().map(symbol_of).collect();
    let (mut functions, mut others) = (Vec::new(), Vec::new());
    for definition in std::mem::take(&mut module.definitions) {
        match definition {
            Definition::Function(function) => functions.push(Some(function)),
            other => (functions.push(None), others.push(other)).1,
        }
    }
    let mut unit = Unit::new(options, symbols, order.iter().flatten().copied(), others.iter());
    let mut entries: IndexVec<SymbolId, Entry> = symbols.iter().map(|_| Entry::default()).collect();
    let mut work = Vec::new();
    for (position, function) in graph.order.iter().filter_map(|&position| Some((position, functions[position].take()?)))
    {
        let (symbol, size) = (function.symbol, cost::of_function(&function));
        let is_final = symbols[symbol].linkage != Linkage::Weak;
        if is_final && !function.attributes.calls_setjmp && function.attributes.entry == lathe_ir::Entry::Ordinary {
            unit.set_effects(symbol, infer_effects(&function, &unit));
        }
        let is_wanted = size <= inline::LARGEST_CANDIDATE
            || function.attributes.inlining == Inlining::Always
            || is_called_once(&graph, symbols, symbol);
        let below =
            references[position].named().filter(|&it| entries[it].is_candidate).map(|it| entries[it].rank + 1).max();
        entries[symbol].rank = below.unwrap_or(0);
        entries[symbol].is_candidate = is_final && is_wanted && inline::can_be_inlined(&function);
        work.push((entries[symbol].rank, std::cmp::Reverse(size), function));
    }
    work.sort_by_key(|it| (it.0, it.1));

    // The bridge hands out the work in order, so whatever a thread waits for has been started.
    let errors = work.into_iter().par_bridge().filter_map(|(rank, _, mut function)| {
        let finished = &entries[function.symbol].finished;
        let caller = Caller { rank, entries: &entries, graph: &graph, symbols };
        let result =
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| finish(&mut function, &caller, &unit, runner)));
        let symbol = function.symbol;
        // Even after a panic, those that wait for this function must go on.
        finished.get_or_init(|| Callee::new(function));
        result.unwrap_or_else(|panic| std::panic::resume_unwind(panic)).err().map(|error| (symbol, error))
    });
    if let Some((_, error)) = errors.min_by_key(|it| it.0) {
        return Err(error);
    }
    let mut others = others.into_iter();
    let definition = |symbol: Option<SymbolId>| match symbol {
        Some(symbol) => entries[symbol].finished.take().map(|callee| Definition::Function(callee.function)),
        None => others.next(),
    };
    module.definitions = order.into_iter().filter_map(definition).collect();
    Ok(())
}

fn finish(function: &mut Function, callees: &Caller, unit: &Unit, runner: &Runner) -> Result<(), Diagnostic> {
    let _activity = Activity::begin("inline", &*function.name);
    for round in 0..INLINING_ROUNDS {
        let indirect_calls =
            |function: &Function| function.calls.iter().filter(|call| !function.is_constant(call.callee)).count();
        let has_inlined = inline::run(function, unit.options.level, callees);
        passes::check(function, unit.options, "inline")?;
        let before = indirect_calls(function);
        // The first run also gives calls the effects that have been inferred.
        if has_inlined || round == 0 && !function.calls.is_empty() {
            runner.run_steps(steps_for(function, passes::AFTER_INLINING), function, unit)?;
        }
        if indirect_calls(function) == before {
            break;
        }
    }
    runner.run_steps(steps_for(function, passes::MIDDLE), function, unit)
}
