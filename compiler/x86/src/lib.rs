//! The x86-64 back end: from a definition in the IR to a piece of assembly.
//!
//! A function goes through selection, register allocation, block layout, frame layout and emission.
//! Unoptimised code takes the same road, with the one-sweep allocator and no analysis of its loops.
//! The code is position-independent, so it links into static and relocatable executables alike.
//!
//! The optimiser's `legalize` pass must have run: there are no 128-bit integers here. Start reading at [`compile`], and
//! then `machine/mod.rs`.

mod abi;
mod allocate;
mod conditions;
mod data;
pub mod debug;
mod defer_frame;
mod emit;
mod frame;
mod layout;
mod limits;
mod machine;
mod protection;
mod registers;
mod select;
mod study;

use lathe_assembler::items::{Item, Piece, SectionKind, TextPart};
use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Definition, Entry, Function, Symbols};
use lathe_source::{Activity, Diagnostic};

pub use data::{SymbolUses, declare_symbols};
pub use limits::Limits;
pub use protection::{Protection, StackGuards};
pub use study::{Content, FrameEntry, FunctionStudy, InstructionStudy, ValueStudy};

/// What the back end spends its effort on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    #[default]
    QuickCompile,
    Speed,
    Size,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub goal: Goal,
    pub function_sections: bool,
    pub data_sections: bool,
    pub frame_pointer: bool,
    pub limits: Limits,
    pub protection: Protection,
    /// Proves each register allocation.
    pub verify: bool,
    /// Says where in the source each instruction comes from.
    pub lines: bool,
}

/// A function that the front end made for a debugger also gives its places.
pub fn compile(definition: Definition, options: &Options) -> Result<(Piece, Option<Box<debug::Places>>), Diagnostic> {
    match definition {
        Definition::Function(function) => compile_function(*function, options, None).map(|it| (it.piece, it.places)),
        Definition::Data(data) => Ok((data::emit_data(&data, options), None)),
        Definition::Assembly { text, span } => {
            let items = vec![
                data::section(".text", SectionKind::Code, None, None),
                Item::Text(vec![TextPart::Text(text)], span),
            ];
            Ok((Piece { items, label_count: 0 }, None))
        }
    }
}

/// Compiles a function as [`compile`] does, and describes the steps.
pub fn study(function: Function, symbols: &Symbols, options: &Options) -> Result<(Piece, FunctionStudy), Diagnostic> {
    let Compiled { piece, study, .. } =
        compile_function(function, &Options { lines: true, ..*options }, Some(symbols))?;
    Ok((piece, study.expect("symbols were given")))
}

struct Compiled {
    piece: Piece,
    study: Option<FunctionStudy>,
    places: Option<Box<debug::Places>>,
}

fn compile_function(
    mut function: Function,
    options: &Options,
    to_study: Option<&Symbols>,
) -> Result<Compiled, Diagnostic> {
    let activity = Activity::begin("select", &*function.name);
    let mut graph = FlowGraph::new(&function);
    if !function.phis.is_empty()
        && function.split_edges_into(&graph, |function, block| function.phis_of(block).next().is_some())
    {
        graph = FlowGraph::new(&function);
    }
    options.limits.check(&function, &graph)?;
    let is_naked = function.attributes.entry == Entry::Naked;
    let optimises = options.goal != Goal::QuickCompile && !function.attributes.calls_setjmp;
    let profile = optimises.then(|| select::Profile::new(&function, &graph));
    let mut machine = select::select(&function, &graph, profile.as_ref(), options)?;
    machine.needs_frame_pointer |= options.frame_pointer && !is_naked;
    if let Some(span) = machine.asm_with_rbp.filter(|_| machine.needs_frame_pointer) {
        return Err(Diagnostic::error(span, "'asm' cannot use 'rbp' here, because it is the frame pointer"));
    }
    // The guard and the probes use `r11`, which is free only at the entry.
    let is_plain = function.attributes.entry == Entry::Ordinary
        && options.protection.stack_guards == StackGuards::None
        && !options.protection.probes_stack;
    if optimises && options.goal == Goal::Speed && is_plain && machine.calls && !machine.needs_frame_pointer {
        activity.go_on("defer-frame");
        defer_frame::run(&mut machine);
    }
    activity.go_on("allocate");
    let unallocated = (options.verify || to_study.is_some()).then(|| machine.clone());
    if optimises {
        allocate::globally(&mut machine);
    } else {
        use allocate::SpillAreas::{Distinct, Reused};
        allocate::one_sweep(&mut machine, if function.attributes.calls_setjmp { Distinct } else { Reused });
    }
    if let Some(Err(fault)) = unallocated.as_ref().map(|before| allocate::check(before, &machine)) {
        let message = format!("internal error: the registers of '{}' are wrongly allocated: {fault}", function.name);
        return Err(Diagnostic::error(function.span, message));
    }
    activity.go_on("emit");
    let too_large =
        || Diagnostic::error(function.span, format!("the local variables of '{}' take more than 1 GB", function.name));
    let frame = frame::Frame::new(&mut machine, options).ok_or_else(too_large)?;
    if is_naked && (!machine.areas.is_empty() || machine.needs_frame_pointer) {
        return Err(Diagnostic::error(function.span, "a naked function has no frame, so it can use no variable"));
    }
    let study = to_study
        .zip(unallocated)
        .map(|(symbols, before)| study::describe(&function, symbols, &before, &machine, &frame));
    layout::skip_empty_blocks(&mut machine);
    if optimises {
        layout::order_blocks(&mut machine);
    }
    let places = function.inlined.take().map(|inlined| {
        // The optimiser may have split a variable, or left its slot out of date.
        let kept = machine.variables.iter().filter(|_| options.goal == Goal::QuickCompile);
        let variables = kept.map(|&(area, span)| (span, frame.canonical_offset(area))).collect();
        Box::new(debug::Places { symbol: function.symbol, variables, inlined: *inlined })
    });
    Ok(Compiled { piece: emit::emit(&function, &machine, &frame, options), study, places })
}
