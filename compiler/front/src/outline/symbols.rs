//! Describes a scope's declarations as it closes.

use super::{Declared, MemberOutline, RecordOutline, ScopeOutline};
use crate::globals::Linkage;
use crate::parse::Parser;
use crate::scopes::{Binding, Meaning};
use crate::types::Type;

impl Parser<'_> {
    #[cold]
    pub(crate) fn outline_scope(&mut self) {
        let Some(mut outline) = self.outline.take() else { return };
        let (bindings, depth) = (self.scopes.innermost(), self.scopes.depth());
        let declared = bindings.iter().filter_map(|binding| self.declared(binding)).collect();
        for record in bindings.iter().filter_map(|binding| self.record_outline(binding)) {
            if !outline.records.iter().any(|known| known.span == record.span) {
                outline.records.push(record);
            }
        }
        if depth == 0 {
            outline.file_scope = declared;
        } else if self.function.definition.is_some() {
            let within = outline.closed.iter().rposition(|closed| closed.0 <= depth).map_or(0, |last| last + 1);
            let inner = outline.closed.split_off(within).into_iter().map(|closed| closed.1);
            let inner = inner.flat_map(|scope| if scope.declared.is_empty() { scope.inner } else { vec![scope] });
            outline.closed.push((depth, ScopeOutline { declared, inner: inner.collect() }));
        }
        self.outline = Some(outline);
    }

    fn declared(&self, binding: &Binding) -> Option<Declared> {
        let (kind, ty, detail) = match binding.meaning {
            Meaning::Local(local) => {
                let kind = if self.parameter_variables().contains(&local) { "parameter" } else { "variable" };
                (kind, self.tree.locals[local].ty, "automatic".into())
            }
            Meaning::VariableArray(local) => {
                ("variable", self.types.pointee(self.tree.locals[local].ty)?, "automatic, of variable length".into())
            }
            Meaning::Global { id, ty } => {
                let global = &self.globals[id];
                let linkage = match global.linkage {
                    _ if global.kind == crate::globals::GlobalKind::StaticLocal => "no linkage",
                    Linkage::Internal => "internal linkage",
                    Linkage::External => "external linkage",
                };
                match (self.types.is_function(ty), global.thread_local) {
                    (true, _) => ("function", ty, linkage.into()),
                    (false, true) => ("variable", ty, format!("thread, {linkage}")),
                    (false, false) => ("variable", ty, format!("static, {linkage}")),
                }
            }
            Meaning::Typedef(ty) => ("typedef", ty, String::new()),
            Meaning::Enumerator { value, ty, .. } => ("enumerator", ty, format!("= {value}")),
            Meaning::Tag(ty) => ("tag", ty, String::new()),
            Meaning::FunctionName | Meaning::Erroneous | Meaning::LocalLabel { .. } => return None,
        };
        let (name, span) = (self.text(binding.name).into(), binding.span);
        let hides = self.scopes.hidden_by(binding).map(|hidden| hidden.span);
        (!span.is_none()).then(|| Declared {
            name,
            kind,
            ty: self.spell(ty),
            size: self.known_size(ty),
            detail,
            span,
            hides,
        })
    }

    fn known_size(&self, ty: Type) -> Option<u64> {
        let is_known = self.types.is_complete(ty) && !self.types.is_function(ty);
        (is_known && self.types.size_variable(ty).is_none()).then(|| self.types.size(ty))
    }

    /// The layout of the structure that a tag names, or that has no name but a typedef's.
    fn record_outline(&self, binding: &Binding) -> Option<RecordOutline> {
        let (Meaning::Tag(ty) | Meaning::Typedef(ty)) = binding.meaning else { return None };
        let record = self.types.record(self.types.as_record(ty)?);
        let name = match (binding.meaning, record.tag) {
            _ if self.source.sources.is_in_system_header(binding.span) => return None,
            (Meaning::Tag(_), _) => self.spell(ty),
            (_, None) => self.text(binding.name).into(),
            _ => return None,
        };
        let members = record.members().map(|id| self.types.member(id)).map(|member| MemberOutline {
            name: member.name.map_or("", |name| self.text(name)).into(),
            ty: self.spell(member.ty),
            offset: member.offset,
            size: member.bits.map_or(self.known_size(member.ty).unwrap_or(0), |bits| bits.unit_size.into()),
            bits: member.bits.map(|bits| u32::from(bits.shift)..u32::from(bits.shift) + u32::from(bits.width)),
            span: member.span,
        });
        let (size, align) = (self.known_size(ty)?, self.types.align(ty));
        Some(RecordOutline { name, span: binding.span, size, align, members: members.collect() })
    }
}
