//! What of the machine a kernel's code must leave alone.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Function, Type, Value};
use lathe_source::Diagnostic;

#[derive(Clone, Copy, Debug, Default)]
pub struct Limits {
    /// An interrupt may write just below the stack pointer.
    pub no_red_zone: bool,
    /// Even copies go through general registers, and `r10` is the scratch register.
    pub no_sse: bool,
    pub no_x87: bool,
}

impl Limits {
    pub(crate) fn check(self, function: &Function, graph: &FlowGraph) -> Result<(), Diagnostic> {
        if !self.no_sse && !self.no_x87 {
            return Ok(());
        }
        // The x87's conversions go through SSE registers.
        let is_barred = |value: Value| match function.ty(value) {
            Type::F32 | Type::F64 | Type::V128 | Type::V256 => self.no_sse,
            ty => ty == Type::F80,
        };
        let uses_barred = |value| {
            let mut found = is_barred(value);
            function.for_each_operand(value, |operand| found |= is_barred(operand));
            found
        };
        let mut places = graph.order.iter().map(|&block| &function.blocks[block]).flat_map(|block| {
            let last = block.terminator.operands().iter().any(|&it| is_barred(it)).then_some(block.span);
            block.insts.iter().filter(|&&it| uses_barred(it)).map(|&it| function.nodes[it].span).chain(last)
        });
        let message = "floating point and vectors need registers that the -m flags have ruled out";
        let located =
            |span: lathe_source::Span| if span.is_none() || span.as_number().is_some() { function.span } else { span };
        places.next().map_or(Ok(()), |span| Err(Diagnostic::error(located(span), message)))
    }
}
