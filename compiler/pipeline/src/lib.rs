//! Joins the compiler's stages, from tokens to an object, assembly or IR text.
//!
//! Unoptimised definitions stream from the parser to other threads as they are finished. With the
//! optimiser, the whole unit is read first. Either way results are joined in source order, so the
//! output does not depend on the number of threads. Start reading at [`compile_timed`].

mod back_end;
mod stream;
mod study;
mod whole_program;

use std::time::{Duration, Instant};

use lathe_ir::{Definition, Module};
pub use lathe_optimizer::{Level, purpose_of};
use lathe_preprocessor::Preprocessor;
use lathe_source::{Diagnostic, Diagnostics, SourceFile};
pub use lathe_x86::{Limits, Protection, StackGuards};

use back_end::{Compiled, Origins};
pub use study::{History, Study, study};
pub use whole_program::{Binding, Envelope, IR_SECTION, compile_whole};

/// The back end's recursion is shallow, whatever the input.
const WORKER_STACK_SIZE: usize = 16 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Output {
    #[default]
    Object,
    Assembly,
    Ir,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub front: lathe_front::Options,
    pub level: Level,
    pub output: Output,
    pub verify_ir: bool,
    pub function_sections: bool,
    pub data_sections: bool,
    pub frame_pointer: bool,
    /// `-flto`: an optimised object also carries its IR.
    pub carries_ir: bool,
    /// `-fno-tree-vectorize`.
    pub keeps_loops_scalar: bool,
    pub protection: Protection,
    pub limits: Limits,
    /// The most threads to keep busy. None of them outlives the compilation.
    pub threads: usize,
}

/// The errors are among the preprocessor's diagnostics.
#[derive(Debug)]
pub struct Failed;

/// Each stage's wall time. The optimiser's passes follow it, with their time on all threads together.
pub type Times = Vec<(&'static str, Duration)>;

pub fn compile(source: &mut Preprocessor, options: &Options) -> Result<Vec<u8>, Failed> {
    compile_timed(source, options, &mut Times::new())
}

pub fn compile_timed(source: &mut Preprocessor, options: &Options, times: &mut Times) -> Result<Vec<u8>, Failed> {
    let result = if options.level == Level::O0 && options.output != Output::Ir {
        let (symbols, compiled) = timed(times, "compile", || stream::compile(source, options)).ok_or(Failed)?;
        timed(times, "assemble", || back_end::join(&symbols, compiled, Some(&Origins::of(source)), options))
    } else {
        let mut definitions = Vec::new();
        let front = lathe_front::Options { optimize: options.level != Level::O0, ..options.front };
        let mut keep = |mut definition| {
            if let Definition::Function(function) = &mut definition {
                function.release_spare_room();
            }
            definitions.push(definition)
        };
        let read = || lathe_front::compile(source, &front, &mut keep);
        let symbols = timed(times, "parse", read).ok_or(Failed)?;
        let origins = Origins::of(source);
        on_threads(options.threads, || compile_module(Module { symbols, definitions }, Some(&origins), options, times))
    };
    result.map_err(|errors| {
        source.diagnostics.extend(errors);
        Failed
    })
}

/// Compiles LLVM's textual IR.
pub fn compile_llvm(file: &SourceFile, options: &Options, times: &mut Times) -> Result<Vec<u8>, Diagnostics> {
    // Rust counts on the guard page to stop every overflow of the stack.
    let protection = Protection { probes_stack: true, ..options.protection };
    let options = &Options { protection, front: lathe_front::Options { debug: false, ..options.front }, ..*options };
    on_threads(options.threads, || {
        let module = timed(times, "parse", || lathe_llvm::read(file, options.front.for_shared_library));
        compile_module(module.map_err(|error| vec![error])?, None, options, times)
    })
}

fn compile_module(
    mut module: Module,
    origins: Option<&Origins>,
    options: &Options,
    times: &mut Times,
) -> Result<Vec<u8>, Diagnostics> {
    let carries_ir = options.carries_ir && options.output == Output::Object;
    let envelope = carries_ir.then(|| whole_program::enclose(&module, options)).flatten();
    let passes = timed(times, "optimize", || lathe_optimizer::optimize(&mut module, &options.for_optimizer()));
    times.extend(passes.map_err(|error| vec![error])?);
    if options.output == Output::Ir {
        return Ok(lathe_ir::text::print_module(&module).into_bytes());
    }
    let mut compiled = timed(times, "generate", || back_end::generate(module.definitions, options));
    compiled.extend(envelope.as_ref().map(Compiled::of_piece));
    let mut output = timed(times, "assemble", || back_end::join(&module.symbols, compiled, origins, options))?;
    if envelope.is_some() {
        whole_program::seal(&mut output);
    }
    Ok(output)
}

impl Options {
    fn for_optimizer(&self) -> lathe_optimizer::Options<'static> {
        lathe_optimizer::Options {
            level: self.level,
            verify: self.verify_ir,
            builtins: self.front.builtins,
            vectorizes: !self.keeps_loops_scalar && !self.limits.no_sse,
            watcher: None,
        }
    }

    fn for_machine(&self) -> lathe_x86::Options {
        let goal = match self.level {
            Level::O0 => lathe_x86::Goal::QuickCompile,
            Level::Os => lathe_x86::Goal::Size,
            Level::O1 | Level::O2 => lathe_x86::Goal::Speed,
        };
        let Options { function_sections, data_sections, frame_pointer, verify_ir: verify, .. } = *self;
        lathe_x86::Options {
            goal,
            function_sections,
            data_sections,
            // gdb knows a prologue by its frame pointer.
            frame_pointer: frame_pointer || (self.front.debug && self.level == Level::O0),
            limits: self.limits,
            protection: self.protection,
            verify,
            lines: self.front.debug,
        }
    }
}

fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> Result<T, Diagnostics> + Send) -> Result<T, Diagnostics> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.max(1)).stack_size(WORKER_STACK_SIZE);
    pool.build_scoped(|thread| thread.run(), |pool| pool.install(work))
        .unwrap_or_else(|error| Err(vec![Diagnostic::unlocated_error(format!("cannot start a thread: {error}"))]))
}

fn timed<T>(times: &mut Times, stage: &'static str, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = work();
    times.push((stage, start.elapsed()));
    result
}
