//! The optimiser: from IR to better IR.

mod emitter;
mod legalize;
mod replacements;

use std::time::Duration;

use lathe_ir::{Definition, Function, Module};
use lathe_source::Diagnostic;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    #[default]
    O0,
    O1,
    /// Like `O2`, without the passes that make code larger.
    Os,
    O2,
}

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub level: Level,
    /// Runs the verifier on the input and after every pass.
    pub verify: bool,
}

/// Does to one function what even unoptimised code needs.
pub fn prepare(function: &mut Function, options: &Options) -> Result<(), Diagnostic> {
    check(function, options, "lowering")?;
    legalize::run(function);
    check(function, options, "legalize")
}

/// Optimises a translation unit on the current thread pool, and returns the time that each pass took.
pub fn optimize(module: &mut Module, options: &Options) -> Result<Vec<(&'static str, Duration)>, Diagnostic> {
    module.definitions.retain(|it| !matches!(it, Definition::Function(function) if module.symbols[function.symbol].linkage == lathe_ir::Linkage::InlineOnly));
    for definition in &mut module.definitions {
        if let Definition::Function(function) = definition {
            prepare(function, options)?;
        }
    }
    Ok(Vec::new())
}

fn check(function: &Function, options: &Options, stage: &str) -> Result<(), Diagnostic> {
    let fault = |reason| format!("internal error: the IR of '{}' is invalid after {stage}: {reason}", function.name);
    if options.verify {
        lathe_ir::verify(function).map_err(|reason| Diagnostic::error(function.span, fault(reason)))
    } else {
        Ok(())
    }
}
