//! `.symver`, which gives a symbol a name with a version in it.

use lathe_source::Span;

use super::{Parsed, Parser, fault};
use crate::expression::Expression;
use crate::program::{Binding, Definition, Program, SymbolIndex};

pub(super) struct VersionedName {
    original: SymbolIndex,
    name: Vec<u8>,
    /// Written with `@@@`: the default version if the symbol is defined here, and otherwise a reference.
    is_either: bool,
    /// The original name does not go in the object.
    replaces: bool,
    span: Span,
}

impl Parser<'_> {
    /// `.symver symbol, name@version [, remove]`, or with `@@` for the default version
    pub(super) fn symbol_version(&mut self) -> Parsed<()> {
        let original = self.symbol()?;
        self.scanner.expect(b',')?;
        let (name, signs) = (self.scanner.word(), self.scanner.take_while(|byte| byte == b'@'));
        let version = self.scanner.word();
        if name.is_empty() || !(1..=3).contains(&signs.len()) {
            return fault(self.start, "expected NAME@VERSION or NAME@@VERSION");
        }
        let (is_either, has_option) = (signs.len() == 3, self.scanner.eat(b','));
        if has_option && self.scanner.word() != b"remove" {
            return fault(self.start, "'remove' is the only option of '.symver' that is supported");
        }
        let (name, span) = ([name, &signs[..signs.len().min(2)], version].concat(), self.program.span);
        let replaces = is_either || has_option;
        self.state.versioned_names.push(VersionedName { original, name, is_either, replaces, span });
        Ok(())
    }
}

impl VersionedName {
    /// Call it at the end of the text. A definition gains the name, and a reference is sent to it.
    pub(super) fn apply(&self, program: &mut Program) {
        program.span = self.span;
        let (original, mut name) = (*program.symbol(self.original), self.name.clone());
        let is_defined = original.definition != Definition::Undefined;
        if self.is_either && !is_defined {
            name.dedup_by(|one, other| (*one, *other) == (b'@', b'@'));
        }
        if is_defined && self.replaces {
            let name = program.names.intern(name);
            return program.give_name(self.original, name);
        }
        let versioned = program.symbol_named(&name);
        if is_defined {
            program.set_binding(versioned, original.binding);
            program.symbol_mut(versioned).visibility = original.visibility;
            program.set(versioned, Expression::symbol(self.original));
        } else if name.windows(2).any(|pair| pair == b"@@") {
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
