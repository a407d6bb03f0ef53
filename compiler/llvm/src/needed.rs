//! Lets a file keep what Lathe cannot compile, if nothing uses it.
//!
//! Unoptimised, rustc leaves all of its library in the file, with the functions of `f16` and `f128`.

use lathe_ir::{Definition, IndexVec, SymbolId};

use crate::outline::{Body, Outline};
use crate::scanner::{Parsed, REFUSAL};

/// The definitions among `results`, which has one for each body. After a refusal, only those that are needed.
pub(crate) fn definitions(outline: &Outline, results: Vec<Parsed<Definition>>) -> Parsed<Vec<Definition>> {
    if results.iter().all(Result::is_ok) {
        return results.into_iter().collect();
    }
    let is_needed = find(outline, &results);
    let counts = |(body, result): &(&Body, Parsed<Definition>)| {
        is_needed[symbol_of(body)] || result.as_ref().is_err_and(|error| !error.message.ends_with(REFUSAL))
    };
    outline.bodies.iter().zip(results).filter(counts).map(|(_, result)| result).collect()
}

fn symbol_of(body: &Body) -> SymbolId {
    let (Body::Function { symbol, .. } | Body::Data { symbol, .. }) = *body;
    symbol
}

fn find(outline: &Outline, results: &[Parsed<Definition>]) -> IndexVec<SymbolId, bool> {
    let mut defining = IndexVec::filled(None, outline.symbols.len());
    for (body, result) in outline.bodies.iter().zip(results) {
        defining[symbol_of(body)] = result.as_ref().ok();
    }
    let seen_outside = outline.symbols.entries().filter(|(_, it)| !it.is_local() || it.retained).map(|(id, _)| id);
    let mut waiting = Vec::from_iter(seen_outside.chain(outline.symbols.iter().filter_map(|it| it.alias_of)));
    let mut is_needed = IndexVec::filled(false, defining.len());
    while let Some(symbol) = waiting.pop() {
        if !std::mem::replace(&mut is_needed[symbol], true) {
            waiting.extend(defining[symbol].into_iter().flat_map(Definition::references));
        }
    }
    is_needed
}
