//! Translates one function.
//!
//! A block is read only after some block that jumps to it. So each value is met before its uses, and the blocks that
//! only unwinding reaches are never read. The operations in the files beside this one take scalars and vectors alike.
//! They do not fail: one that cannot be done leaves a refusal, which is reported after the instruction.

mod asm;
mod atomics;
mod bits;
mod calls;
mod control;
mod floats;
mod instructions;
mod integers;
mod intrinsics;
mod limbs;
mod masked;
mod memory;
mod processor;
mod values;
mod vectors;

use lathe_ir::{self as ir, Builder, SymbolId, Value};
use lathe_source::Diagnostic;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::attributes::alignment;
use crate::outline::Outline;
use crate::scanner::{Parsed, Scanner};
use crate::types::Type;

type Parts = SmallVec<[Value; 2]>;

/// A value of LLVM's, in the values that [`Type::parts`] gives it.
#[derive(Clone)]
struct Operand {
    ty: Type,
    parts: Parts,
}

struct Translator<'a, 'b> {
    outline: &'b Outline<'a>,
    scanner: Scanner<'a>,
    builder: Builder,
    values: FxHashMap<&'a [u8], Operand>,
    flow: control::Flow<'a>,
    shortcuts: vectors::Shortcuts,
    result: calls::Returned,
    /// What the instruction being read needs, and Lathe lacks.
    refusal: Option<String>,
}

pub(crate) fn translate<'a>(
    outline: &Outline<'a>,
    symbol: SymbolId,
    mut text: Scanner<'a>,
) -> Parsed<Box<ir::Function>> {
    let span = text.span();
    let mut translator = Translator {
        outline,
        scanner: text,
        builder: Builder::new(ir::Function::new(symbol, &*outline.symbols[symbol].name, span)),
        values: FxHashMap::default(),
        flow: control::Flow::default(),
        shortcuts: vectors::Shortcuts::default(),
        result: calls::Returned::NONE,
        refusal: None,
    };
    translator.signature()?;
    translator.attributes()?;
    translator.blocks()?;
    let function = translator.builder.finish();
    // The later stages trust their input, and this file may say anything.
    match ir::verify(&function) {
        Ok(()) => Ok(Box::new(function)),
        Err(reason) => Err(Box::new(Diagnostic::error(span, format!("the function is not valid: {reason}")))),
    }
}

impl Translator<'_, '_> {
    /// What stands between the parameters and the `{`.
    fn attributes(&mut self) -> Parsed<()> {
        let (scanner, attributes) = (&mut self.scanner, &mut self.builder.function.attributes);
        while !scanner.eat(b'{') {
            let mut start = *scanner;
            match (scanner.peek(), scanner.word()) {
                (b'#', _) => {
                    let group = self.outline.group(scanner.name(b'#')?);
                    (attributes.inlining, attributes.temperature) = (group.inlining, group.temperature);
                    if group.is_naked {
                        return start.unsupported("a naked function");
                    }
                }
                (b'!', _) => _ = scanner.name(b'!')?,
                (_, "unnamed_addr" | "local_unnamed_addr" | "comdat") => scanner.skip_group()?,
                (_, "section") => attributes.section = Some(scanner.text()?.into()),
                (_, "align") => attributes.align = alignment(scanner)?,
                (_, "personality") => _ = self.outline.typed_constant(scanner)?,
                (_, "") => scanner.expect(b'{')?,
                (_, word) => return start.unsupported(format!("a function with '{word}'")),
            }
        }
        scanner.next_line();
        Ok(())
    }

    fn refuse(&mut self, what: impl Into<String>, ty: &Type) -> Operand {
        self.refusal.get_or_insert_with(|| what.into());
        self.undefined(ty)
    }
}
