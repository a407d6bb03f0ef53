//! Compiles a unit as ever, on one thread, and keeps what each step made of it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use lathe_ir::text::{Names, TextLine};
use lathe_ir::{Definition, Function, Module};
use lathe_source::{Diagnostic, Span};
use lathe_x86::{FunctionStudy, SymbolUses};

use crate::Options;

pub struct Study {
    /// As the front end made it.
    pub lowered: Module,
    pub histories: Vec<History>,
    pub machines: Vec<FunctionStudy>,
    /// What `-S` writes, and where in the source each of its lines comes from.
    pub assembly: String,
    pub assembly_spans: Vec<Span>,
}

/// A function's text after each pass, from "lowering" on.
pub struct History {
    pub name: String,
    pub span: Span,
    pub steps: Vec<(&'static str, Vec<TextLine>)>,
}

/// `wants_history` chooses the functions whose passes are kept.
pub fn study(
    lowered: Module,
    options: &Options,
    wants_history: &(dyn Fn(&Function) -> bool + Sync),
) -> Result<Study, Diagnostic> {
    let (mut module, names, histories) = (lowered.clone(), Names::new(&lowered.symbols), Mutex::new(BTreeMap::new()));
    let watch = |pass: &'static str, function: &Function| {
        if wants_history(function)
            && let Ok(mut histories) = histories.lock()
        {
            let fresh = || History { name: function.name.to_string(), span: function.span, steps: Vec::new() };
            histories.entry(function.symbol).or_insert_with(fresh).steps.push((pass, names.lines(function)));
        }
    };
    let optimizing = lathe_optimizer::Options { watcher: Some(&watch), ..options.for_optimizer() };
    let optimized =
        crate::on_threads(1, || lathe_optimizer::optimize(&mut module, &optimizing).map_err(|error| vec![error]));
    optimized.map_err(|mut errors| errors.remove(0))?;
    let machine = lathe_x86::Options { lines: true, ..options.for_machine() };
    let uses: Vec<SymbolUses> = module.definitions.iter().map(SymbolUses::of).collect();
    let (mut pieces, mut machines) = (Vec::new(), Vec::new());
    for definition in module.definitions {
        pieces.push(match definition {
            Definition::Function(function) => {
                let (piece, study) = lathe_x86::study(*function, &module.symbols, &machine)?;
                machines.push(study);
                piece
            }
            other => lathe_x86::compile(other, &machine)?.0,
        });
    }
    pieces.push(lathe_x86::declare_symbols(&module.symbols, uses.iter(), &options.for_machine()));
    let spellings: Vec<&str> = module.symbols.iter().map(|symbol| &*symbol.name).collect();
    let (assembly, assembly_spans) = lathe_assembler::print_with_spans(&spellings, &pieces);
    let histories = histories.into_inner().unwrap_or_default().into_values().collect();
    Ok(Study { lowered, histories, machines, assembly, assembly_spans })
}

impl Study {
    /// The positions of a function's lines in `assembly`, from its label to its `.size`.
    pub fn assembly_of(&self, function: &str) -> Option<Range<usize>> {
        let position = |wanted: String| self.assembly.lines().position(|line| line == wanted);
        Some(position(format!("{function}:"))?..position(format!("\t.size {function}, .-{function}"))? + 1)
    }
}
