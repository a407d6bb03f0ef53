//! What is declared and never used, and what is used though deprecated.
//!
//! Uses are counted as names are read, since folding and `sizeof` leave some of them out of the tree.

use lathe_source::{Name, Span};
use rustc_hash::FxHashSet;

use super::walk::whole_object;
use crate::attributes::{Attributes, Flag};
use crate::globals::{GlobalId, GlobalKind, Linkage, State};
use crate::parse::Parser;
use crate::scopes::Meaning;
use crate::tree::{ExpressionKind, Local, LocalId, Statement, StatementKind};

impl Parser<'_> {
    #[inline(never)]
    pub(super) fn note_mention(&mut self, name: Name, span: Span) {
        let current = self.function.definition.map(|definition| definition.global);
        let attributes = match self.scopes.meaning(name) {
            Some(Meaning::Local(local) | Meaning::VariableArray(local)) => {
                *self.watch.mentions.entry(self.tree.locals[local].span).or_default() += 1;
                self.annotations.locals.get(&local)
            }
            Some(Meaning::Global { id, .. }) if Some(id) != current => {
                self.watch.mentioned_globals.insert(id);
                Some(&self.globals[id].attributes)
            }
            _ => None,
        };
        let Some(attributes) = attributes else { return };
        self.watch.function.names_marked_function |=
            attributes.has(Flag::WarnUnusedResult) || attributes.has(Flag::NoDiscard);
        if attributes.has(Flag::Deprecated) {
            let message = format!("'{}' is deprecated{}", self.text(name), self.reason(attributes));
            self.warn("deprecated-declarations", span, message);
        }
    }

    /// The text that came with `deprecated` or `nodiscard`, as the end of a message.
    pub(super) fn reason(&self, attributes: &Attributes) -> String {
        attributes.reason.map_or(String::new(), |reason| format!(": {}", self.text(reason)))
    }

    pub(super) fn check_variables(&mut self, statements: &[Statement], parameters: &[LocalId]) {
        // A mention that is not the target of a plain assignment, with its value discarded, is a read.
        let mut reads = std::mem::take(&mut self.watch.mentions);
        for statement in statements {
            if let StatementKind::Expression(expression) = statement.kind
                && let ExpressionKind::Assign { target, .. } = self.tree[expression].kind
                && let ExpressionKind::Local(local) = self.tree[whole_object(&self.tree, target)].kind
                && self.tree.locals[local].name != Name::EMPTY
            {
                reads.entry(self.tree.locals[local].span).and_modify(|count| *count = count.saturating_sub(1));
            }
        }
        self.watch.mentioned_globals.extend(self.annotations.locals.values().filter_map(|marks| marks.cleanup));
        // The parameters of prototypes are among the variables too, but have no declaration of their own.
        for local in self.tree.locals.keys() {
            let Local { name, ty, span, .. } = self.tree.locals[local];
            let is_parameter = parameters.contains(&local);
            if name == Name::EMPTY || !(is_parameter || self.watch.function.declared.contains(&span)) {
                continue;
            }
            if is_parameter {
                self.check_shadowing(name, ty, span);
            }
            let marks = self.annotations.locals.get(&local);
            if marks.is_some_and(|marks| marks.has(Flag::Unused) || marks.cleanup.is_some()) {
                continue;
            }
            let name = self.text(name);
            let (flag, message) = match (reads.get(&span), is_parameter) {
                (None, true) => ("unused-parameter", format!("unused parameter '{name}'")),
                (None, false) => ("unused-variable", format!("unused variable '{name}'")),
                (Some(0), _) if ty.is_volatile() => continue,
                (Some(0), true) => ("unused-but-set-parameter", format!("parameter '{name}' is set but never read")),
                (Some(0), false) => ("unused-but-set-variable", format!("variable '{name}' is set but never read")),
                _ => continue,
            };
            self.warn(flag, span, message);
        }
    }

    pub(super) fn check_labels(&mut self, statements: &[Statement]) {
        let mut excused: FxHashSet<_> = self.annotations.unused_labels.iter().copied().collect();
        for statement in statements {
            match statement.kind {
                StatementKind::Goto(label) => excused.extend([label]),
                StatementKind::Asm(asm) => excused.extend(&self.tree.asms[asm].labels),
                _ => {}
            }
        }
        for id in self.tree.labels.keys() {
            let label = self.tree.labels[id];
            if label.name != Name::EMPTY && label.address.is_none() && !excused.contains(&id) {
                self.warn("unused-label", label.span, format!("unused label '{}'", self.text(label.name)));
            }
        }
    }

    /// Called at the end of a unit that has no error.
    pub(crate) fn watch_unit(&mut self) {
        for id in self.globals.ids().skip(self.watch.first_watched.unwrap_or(usize::MAX)) {
            if let Some((flag, message)) = self.unused_static(id) {
                self.warn(flag, self.globals[id].span, message);
            }
        }
    }

    fn unused_static(&self, id: GlobalId) -> Option<(&'static str, String)> {
        let global = &self.globals[id];
        let is_used = global.is_live() || self.watch.mentioned_globals.contains(&id);
        if global.linkage == Linkage::External || is_used || global.attributes.has(Flag::Unused) {
            return None;
        }
        let (name, element) = (self.text(global.name), self.types.innermost_element(global.ty));
        let flag = match global.kind {
            GlobalKind::Function if global.inline.inline => return None,
            GlobalKind::Function if global.state == State::Declared => {
                return Some(("unused-function", format!("'{name}' is declared 'static' but never defined")));
            }
            GlobalKind::Function => return Some(("unused-function", format!("unused function '{name}'"))),
            GlobalKind::Object if element.is_volatile() => return None,
            // A header's constants are there for whoever needs them.
            GlobalKind::Object if element.is_const() => {
                self.source.sources.is_in_first_file(global.span).then_some("unused-const-variable")?
            }
            GlobalKind::Object | GlobalKind::StaticLocal => "unused-variable",
            _ => return None,
        };
        Some((flag, format!("unused variable '{name}'")))
    }
}
