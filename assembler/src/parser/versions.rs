//! `.symver`, which gives a symbol a name with a version in it.

use lathe_source::Span;

use super::{Parsed, Parser, fault};
use crate::expression::Expression;
use crate::program::{Binding, Definition, Program, SymbolIndex};

pub(super) struct VersionedName {
    original: SymbolIndex,
    name: Vec<u8>,
    span: Span,
}

impl Parser<'_> {
    /// `.symver symbol, name@version`, or with `@@` for the default version
    pub(super) fn symbol_version(&mut self) -> Parsed<()> {
        let original = self.symbol()?;
        self.scanner.expect(b',')?;
        let (name, signs) = (self.scanner.word(), self.scanner.take_while(|byte| byte == b'@'));
        let version = self.scanner.word();
        if name.is_empty() || !(1..=2).contains(&signs.len()) {
            return fault(self.start, "expected NAME@VERSION or NAME@@VERSION");
        }
        let (name, span) = ([name, signs, version].concat(), self.program.span);
        self.state.versioned_names.push(VersionedName { original, name, span });
        Ok(())
    }
}

impl VersionedName {
    /// Call it at the end of the text. A definition gains the name, and a reference is sent to it.
    pub(super) fn apply(&self, program: &mut Program) {
        program.span = self.span;
        let (original, versioned) = (*program.symbol(self.original), program.symbol_named(&self.name));
        if original.definition != Definition::Undefined {
            program.set_binding(versioned, original.binding);
            program.symbol_mut(versioned).visibility = original.visibility;
            program.set(versioned, Expression::symbol(self.original));
        } else if self.name.windows(2).any(|pair| pair == b"@@") {
            program
                .report(format!("'{}' is not defined, so it has no default version", program.name_of(self.original)));
        } else {
            if original.binding == Binding::Weak {
                program.set_binding(versioned, Binding::Weak);
            }
            program.symbol_mut(self.original).binding = Binding::Unstated;
            program.set(self.original, Expression::symbol(versioned));
        }
    }
}
