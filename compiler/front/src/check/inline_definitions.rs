//! C17 6.7.4p3: an inline definition may neither define a modifiable static object nor use a name with internal
//! linkage. A later declaration can still make the definition an external one, so the verdict waits for the end.

use lathe_source::Span;

use crate::globals::{GlobalId, GlobalKind};
use crate::parse::Parser;

pub(crate) struct StaticInInline {
    function: GlobalId,
    global: GlobalId,
    span: Span,
}

impl Parser<'_> {
    /// Notes that the function being parsed defines or names the static `global`.
    #[inline]
    pub(crate) fn note_static(&mut self, global: GlobalId, span: Span) {
        if let Some(function) = self.function.definition.map(|definition| definition.global)
            && self.globals[function].inline.definition_is_inline_only
        {
            self.statics_in_inline.push(StaticInInline { function, global, span });
        }
    }

    pub(crate) fn check_inline_definitions(&mut self) {
        for StaticInInline { function, global, span } in std::mem::take(&mut self.statics_in_inline) {
            let (function, global) = (&self.globals[function], &self.globals[global]);
            // A system header may use a `static` function to stand for a built-in one.
            if !function.inline.definition_is_inline_only || self.source.sources.is_in_system_header(global.span) {
                continue;
            }
            let problem = match global.kind {
                GlobalKind::StaticLocal => "have a static variable".to_string(),
                _ => format!("use the static '{}'", self.text(global.name)),
            };
            self.violation(
                "static-in-inline",
                span,
                format!("an inline function that is not 'static' cannot {problem}"),
            );
        }
    }
}
