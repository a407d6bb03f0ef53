//! `-flto`: compiles the units of a program once more, as one.
//!
//! An object made with that flag is an ordinary one that also carries its IR, so any linker or archiver can take it.
//! Lathe first links the ordinary code, which tells it who defines each name and who else needs it.

mod envelope;
mod merge;

use lathe_ir::{Definition, Module};
use lathe_source::{Diagnostic, Diagnostics};
use rayon::prelude::*;

pub use self::envelope::{Envelope, IR_SECTION};
pub(crate) use self::envelope::{enclose, seal};
pub use self::merge::Binding;
use crate::{Options, Times, compile_module, on_threads};

/// Returns one object for all of `units`, which are IR text. `binding_of` is asked about the names that are not local.
pub fn compile_whole(
    units: &[&str],
    binding_of: impl Fn(&str) -> Binding + Sync,
    options: &Options,
    times: &mut Times,
) -> Result<Vec<u8>, Diagnostics> {
    on_threads(options.threads, || {
        let damaged = |error| vec![Diagnostic::unlocated_error(format!("the IR in an object is damaged: {error:?}"))];
        let modules = units.par_iter().map(|text| lathe_ir::text::parse(text).map_err(damaged));
        let mut modules: Vec<Module> = modules.collect::<Result<_, _>>()?;
        // Only the C library's units have any, and it only says where their call frame information goes.
        modules.iter_mut().for_each(|it| it.definitions.retain(|it| !matches!(it, Definition::Assembly { .. })));
        compile_module(merge::merge(modules, &binding_of), None, options, times)
    })
}
