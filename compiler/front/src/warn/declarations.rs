//! Warnings about a declaration by itself: what it hides, and what it leaves unsaid.

use lathe_source::{Diagnostic, Name, Span};

use crate::globals::Linkage;
use crate::parse::{Declarator, Parser, Specifiers, Storage};
use crate::scopes::Meaning;
use crate::types::{Prototype, Type};

impl Parser<'_> {
    pub(super) fn check_declaration(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        let Declarator { name, ty, span, .. } = *declarator;
        self.watch.first_watched.get_or_insert_with(|| self.globals.ids().count());
        self.watch.function.declared.insert(span);
        let is_linked = specifiers.storage == Some(Storage::Extern) || self.types.is_function(ty);
        if !self.scopes.at_file_scope() && !is_linked && self.scopes.declared_here(name).is_none() {
            self.check_shadowing(name, ty, span);
        }
        if self.types.size_variable(ty).is_some() {
            self.warn("vla", span, format!("'{}' is a variable-length array", self.text(name)));
        }
        if self.lacks_prototype(self.types.pointee(ty).unwrap_or(ty)) && !self.has_earlier_prototype(name) {
            self.warn(
                "strict-prototypes",
                span,
                format!("the declaration of '{}' is not a prototype", self.text(name)),
            );
        }
    }

    pub(super) fn check_definition(&mut self, specifiers: &Specifiers, declarator: &Declarator) {
        let Declarator { name, ty, span, .. } = *declarator;
        if self.lacks_prototype(ty) {
            self.warn("old-style-definition", span, format!("'{}' is defined in the old style", self.text(name)));
        }
        let earlier = self.scopes.records.get(name).linked.map(|id| &self.globals[id]);
        let is_static = specifiers.storage == Some(Storage::Static)
            || earlier.is_some_and(|global| global.linkage == Linkage::Internal);
        if is_static || specifiers.inline || self.text(name) == "main" || self.has_earlier_prototype(name) {
            return;
        }
        if self.source.warnings.may_be_on("missing-prototypes") {
            self.warn("missing-prototypes", span, format!("'{}' has no earlier prototype", self.text(name)));
        } else if earlier.is_none() {
            self.warn("missing-declarations", span, format!("'{}' has no earlier declaration", self.text(name)));
        }
    }

    fn lacks_prototype(&self, ty: Type) -> bool {
        self.types.as_function(ty).is_some_and(|signature| signature.prototype == Prototype::Missing)
    }

    fn has_earlier_prototype(&self, name: Name) -> bool {
        let earlier = self.scopes.records.get(name).linked.map(|id| self.globals[id].ty);
        earlier.is_some_and(|ty| self.types.is_function(ty) && !self.lacks_prototype(ty))
    }

    /// As in gcc, only a pointer to a function can be mistaken for the function that it hides.
    pub(super) fn check_shadowing(&mut self, name: Name, ty: Type, span: Span) {
        let is_callable = self.types.pointee(ty).is_some_and(|pointee| self.types.is_function(pointee));
        let hidden = match self.scopes.meaning(name) {
            Some(Meaning::Local(local) | Meaning::VariableArray(local)) => self.tree.locals[local].span,
            Some(Meaning::Global { id, ty }) if is_callable || !self.types.is_function(ty) => self.globals[id].span,
            Some(Meaning::Typedef(_) | Meaning::Enumerator { .. }) => Span::NONE,
            _ => return,
        };
        if [span, hidden].iter().any(|&span| self.source.sources.is_in_system_header(span)) {
            return;
        }
        let warning = Diagnostic::warning(span, format!("'{}' hides an outer declaration", self.text(name)));
        let warning = if hidden.is_none() { warning } else { warning.with_note(hidden, "that declaration is here") };
        self.source.diagnostics.push(warning.named("shadow"));
    }
}
