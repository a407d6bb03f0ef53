//! Takes each definition through code generation alone, and joins the results.

use lathe_assembler::Fragment;
use lathe_assembler::items::Piece;
use lathe_ir::{Definition, Linkage, SymbolId, Symbols};
use lathe_source::{Diagnostic, Diagnostics};
use lathe_x86::SymbolUses;

use crate::{Options, Output};

pub(crate) struct Compiled {
    function: Option<SymbolId>,
    uses: SymbolUses,
    code: Result<Code, Diagnostic>,
}

enum Code {
    Items(Piece),
    Encoded(Fragment),
}

impl Compiled {
    /// The optimiser must have seen `definition`.
    pub fn new(definition: Definition, options: &Options) -> Compiled {
        let function = match &definition {
            Definition::Function(function) => Some(function.symbol),
            _ => None,
        };
        let uses = SymbolUses::of(&definition);
        let code = lathe_x86::compile(definition, &options.for_machine()).map(|piece| match options.output {
            Output::Object => Code::Encoded(lathe_assembler::encode(&piece)),
            _ => Code::Items(piece),
        });
        Compiled { function, uses, code }
    }

    /// For a definition straight from the front end.
    pub fn unoptimized(mut definition: Definition, options: &Options) -> Compiled {
        if let Definition::Function(function) = &mut definition
            && let Err(error) = lathe_optimizer::prepare(function, &options.for_optimizer())
        {
            return Compiled { function: None, uses: SymbolUses::default(), code: Err(error) };
        }
        Compiled::new(definition, options)
    }
}

pub(crate) fn join(symbols: &Symbols, mut compiled: Vec<Compiled>, options: &Options) -> Result<Vec<u8>, Diagnostics> {
    // Only the end of the unit tells whether an inline function's definition is the real one.
    compiled.retain(|it| it.function.is_none_or(|symbol| symbols[symbol].linkage != Linkage::InlineOnly));
    let declarations = lathe_x86::declare_symbols(symbols, compiled.iter().map(|it| &it.uses));
    let (mut pieces, mut fragments, mut errors) = (Vec::new(), Vec::new(), Vec::new());
    for definition in compiled {
        match definition.code {
            Ok(Code::Items(piece)) => pieces.push(piece),
            Ok(Code::Encoded(fragment)) => fragments.push(fragment),
            Err(error) => errors.push(error),
        }
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    let names: Vec<&str> = symbols.iter().map(|symbol| &*symbol.name).collect();
    if options.output == Output::Object {
        fragments.push(lathe_assembler::encode(&declarations));
        lathe_assembler::assemble(&names, fragments)
    } else {
        pieces.push(declarations);
        Ok(lathe_assembler::print(&names, &pieces).into_bytes())
    }
}
