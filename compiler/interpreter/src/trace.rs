//! The activation tree: a line for each call that the program makes, indented by its depth.

use lathe_ir::Type;

use crate::calls::Passed;
use crate::code::Code;
use crate::execute::Machine;
use crate::memory::{Datum, Kind, offset_of};
use crate::natives::Native;

const LONGEST_STRING: usize = 32;
/// Deeper calls are not indented further.
const DEEPEST_INDENT: usize = 100;

impl Machine<'_, '_> {
    fn is_in_program(&self) -> bool {
        self.thread.frames.last().is_some_and(|frame| !frame.code.is_library)
    }

    fn trace_line(&self, text: &str) {
        let own = self.thread.frames.iter().filter(|frame| !frame.code.is_library);
        self.request.trace.inspect(|trace| trace(&format!("{}{text}", "│ ".repeat(own.take(DEEPEST_INDENT).count()))));
    }

    fn trace_call(&self, name: &str, arguments: &[Passed]) {
        self.trace_line(&format!(
            "{name}({})",
            Vec::from_iter(arguments.iter().map(|it| self.show(it.datum, it.ty))).join(", ")
        ));
    }

    /// Before the frame is pushed. Of the library's functions, only those that the program calls are shown.
    #[inline]
    pub fn trace_entry(&self, code: &Code, arguments: &[Passed]) {
        if self.request.trace.is_some() && (!code.is_library || self.is_in_program()) {
            let count = if code.function.attributes.variadic { usize::MAX } else { code.function.parameters.len() };
            self.trace_call(&code.function.name, &arguments[..count.min(arguments.len())]);
        }
    }

    #[inline]
    pub fn trace_native(&self, native: Native, arguments: &[Passed]) {
        if self.request.trace.is_some() && self.is_in_program() && native != Native::ReportUndefined {
            self.trace_call(native.name(), arguments);
        }
    }

    /// After the frame is popped.
    #[inline]
    pub fn trace_return(&self, code: &Code, result: Datum) {
        if self.request.trace.is_some() && !code.is_library {
            let value = match code.function.returns {
                [Type::Void, _] => String::new(),
                [ty, Type::Void] => format!(" {}", self.show(result, ty)),
                _ => " a structure".into(),
            };
            self.trace_line(&format!("└ returns{value}"));
        }
    }

    fn show(&self, datum: Datum, ty: Type) -> String {
        let word = datum.bits as u64;
        match ty {
            _ if datum.undefined != 0 => "?".into(),
            Type::F32 => format!("{:?}", f32::from_bits(word as u32)),
            Type::F64 => format!("{:?}", f64::from_bits(word)),
            Type::F80 => {
                self.show(crate::arithmetic::unary(lathe_ir::UnaryOp::FloatToFloat, ty, Type::F64, datum), Type::F64)
            }
            Type::I128 | Type::V128 => format!("{:#x}", datum.bits),
            Type::I64 if let Some(pointer) = self.show_pointer(word) => pointer,
            _ => ty.sign_extend(word as i64).to_string(),
        }
    }

    /// The IR does not tell pointers from numbers, but few numbers lie within an object.
    fn show_pointer(&self, address: u64) -> Option<String> {
        let offset = offset_of(address);
        let object = self.memory.object(address).filter(|it| (0..=it.size.into()).contains(&offset))?;
        let name = match (self.name_of(object), object.kind, self.memory.string(address)) {
            (Some(name), ..) => name,
            (None, Kind::Static { .. }, Ok(text)) => {
                let more = if text.len() > LONGEST_STRING { "…" } else { "" };
                return Some(format!("{:?}{more}", String::from_utf8_lossy(&text[..text.len().min(LONGEST_STRING)])));
            }
            (None, Kind::Heap, _) => format!("block{}", address >> 32),
            _ => format!("object{}", address >> 32),
        };
        Some(if offset == 0 { format!("&{name}") } else { format!("&{name}+{offset}") })
    }
}
