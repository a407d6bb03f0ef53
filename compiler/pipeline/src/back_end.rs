//! Takes each definition through code generation alone, and joins the results.

use lathe_assembler::Fragment;
use lathe_assembler::items::Piece;
use lathe_ir::{Definition, Linkage, SymbolId, Symbols};
use lathe_preprocessor::Preprocessor;
use lathe_source::{Diagnostic, Diagnostics, SourceMap};
use lathe_x86::{SymbolUses, debug};
use rayon::prelude::*;

use crate::{Options, Output};

/// So many keep the threads evenly busy, however the sizes of the functions differ.
const MOST_SHARES: usize = 4096;

pub(crate) struct Compiled {
    function: Option<SymbolId>,
    uses: SymbolUses,
    code: Result<Code, Box<Diagnostic>>,
}

enum Code {
    Items(Piece, Option<Box<debug::Places>>),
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
        let code = lathe_x86::compile(definition, &options.for_machine()).map(|(piece, places)| match options.output {
            Output::Object if places.is_none() => Code::Encoded(lathe_assembler::encode(&piece)),
            _ => Code::Items(piece, places),
        });
        Compiled { function, uses, code: code.map_err(Box::new) }
    }

    /// For what is no definition, and goes into an object.
    pub fn of_piece(piece: &Piece) -> Compiled {
        Compiled {
            function: None,
            uses: SymbolUses::default(),
            code: Ok(Code::Encoded(lathe_assembler::encode(piece))),
        }
    }

    /// For a definition straight from the front end.
    pub fn unoptimized(mut definition: Definition, options: &Options) -> Compiled {
        if let Definition::Function(function) = &mut definition
            && let Err(error) = lathe_optimizer::prepare(function, &options.for_optimizer())
        {
            return Compiled { function: None, uses: SymbolUses::default(), code: Err(Box::new(error)) };
        }
        Compiled::new(definition, options)
    }
}

/// Compiles optimised definitions on the threads of the present pool.
pub(crate) fn generate(definitions: Vec<Definition>, options: &Options) -> Vec<Compiled> {
    let length = definitions.len().div_ceil(MOST_SHARES).max(1);
    let shares = definitions.into_par_iter().chunks(length).with_max_len(4);
    shares.flat_map_iter(|share| gather(share.into_iter().map(|it| Compiled::new(it, options)))).collect()
}

/// Collects neighbouring definitions. A table of strings has an object for each, so runs of objects become one entry.
pub(crate) fn gather(compiled: impl Iterator<Item = Compiled>) -> Vec<Compiled> {
    let mut all: Vec<Compiled> = Vec::new();
    for next in compiled {
        if let Some(Compiled { function: None, uses, code: Ok(Code::Encoded(last)) }) = all.last_mut()
            && let Compiled { function: None, code: Ok(Code::Encoded(fragment)), .. } = &next
            && last.append(fragment)
        {
            uses.append(next.uses);
        } else {
            all.push(next);
        }
    }
    all
}

/// What debug information needs of the preprocessor.
pub(crate) struct Origins<'a> {
    sources: &'a SourceMap,
    file: &'a str,
    options: &'a lathe_preprocessor::Options,
}

impl<'a> Origins<'a> {
    pub fn of(source: &'a Preprocessor) -> Origins<'a> {
        Origins { sources: &source.sources, file: source.name(), options: source.options() }
    }
}

pub(crate) fn join(
    symbols: &Symbols,
    mut compiled: Vec<Compiled>,
    origins: Option<&Origins>,
    options: &Options,
) -> Result<Vec<u8>, Diagnostics> {
    // Only the end of the unit tells whether an inline function's definition is the real one.
    compiled.retain(|it| it.function.is_none_or(|symbol| symbols[symbol].linkage != Linkage::InlineOnly));
    let declarations = lathe_x86::declare_symbols(symbols, compiled.iter().map(|it| &it.uses), &options.for_machine());
    let subject = symbols.descriptions.as_deref().zip(origins).map(|(descriptions, origins)| {
        let Origins { sources, file, options } = *origins;
        debug::Subject {
            descriptions,
            symbols,
            sources,
            file,
            folder: &options.working_folder,
            prefixes: &options.debug_prefixes,
        }
    });
    let defined = compiled.iter().flat_map(|it| &it.uses.defined).copied();
    let mut writer = subject.as_ref().map(|it| debug::Writer::new(it, defined.collect()));
    let finished = |piece: Piece| match options.output {
        Output::Object => Code::Encoded(lathe_assembler::encode(&piece)),
        _ => Code::Items(piece, None),
    };
    let (mut errors, mut labels) = (Vec::new(), Vec::new());
    let parts = compiled.into_iter().filter_map(|definition| match (definition.code, &mut writer) {
        (Ok(Code::Items(mut piece, Some(places))), Some(writer)) => {
            writer.add_function(&mut piece, &places);
            Some(finished(piece))
        }
        (code, _) => code.map_err(|error| errors.push(*error)).ok(),
    });
    let mut parts: Vec<Code> = parts.collect();
    if !errors.is_empty() {
        return Err(errors);
    }
    if let Some(writer) = writer {
        let ([first, last], names) = writer.finish().map_err(|error| vec![error])?;
        parts.insert(0, finished(first));
        parts.push(finished(last));
        labels = names;
    }
    parts.push(finished(declarations));
    let names: Vec<&str> =
        symbols.iter().map(|symbol| &*symbol.name).chain(labels.iter().map(String::as_str)).collect();
    if options.output == Output::Object {
        let fragments = parts.into_iter().filter_map(|it| if let Code::Encoded(it) = it { Some(it) } else { None });
        lathe_assembler::assemble(&names, fragments, origins.map_or(&[], |it| &it.options.include_directories))
    } else {
        let pieces = parts.into_iter().filter_map(|it| if let Code::Items(it, _) = it { Some(it) } else { None });
        Ok(lathe_assembler::print(&names, &Vec::from_iter(pieces)).into_bytes())
    }
}
