//! Gives calls the effects of their callees, shares the results of those that only read, and does the work of some
//! library functions in line.

use lathe_ir::{Access, AliasClass, Argument, Call, CallId, Effects, Passing};

use super::*;
use crate::analysis::alias::{Location, fits_register};
use crate::unit::Library;

/// The library is quicker at longer blocks than the code that the back end has for them.
const LONGEST_INLINE_BLOCK: i64 = 256;
/// How many of the latest calls that write nothing are remembered.
const MOST_READERS: usize = 24;

/// A call that writes nothing, and the state of memory that it saw.
#[derive(Clone, Copy)]
pub(super) struct Reader {
    value: Value,
    call: CallId,
    block: Block,
    state: memory::StateId,
}

impl Simplifier<'_> {
    pub(super) fn visit_call(&mut self, value: Value, call: CallId) {
        if let Inst::Symbol { symbol, offset: 0, .. } = self.inst(self.function.calls[call].callee) {
            if let Some(result) = self.unit.library(symbol).and_then(|library| self.library_call(library, call)) {
                return self.replace(value, result);
            }
            let effects = &mut self.function.calls[call].effects;
            if *effects == Effects::Anything {
                *effects = self.unit.effects(symbol);
            }
        }
        let Call { effects, returns, .. } = self.function.calls[call];
        if effects != Effects::Anything && returns[0] != Type::Void && returns[1] == Type::Void {
            if let Some(same) = self.same_call(call) {
                return self.replace(value, same);
            }
            self.readers.push(Reader { value, call, block: self.block, state: self.memory.state() });
        }
        self.keep(value);
    }

    fn recent_readers(&self) -> impl Iterator<Item = Reader> {
        let recent = self.readers.iter().rev().take(MOST_READERS).copied();
        recent.filter(|it| self.dominators.dominates(it.block, self.block))
    }

    /// An earlier call that must have given the same result.
    fn same_call(&mut self, call: CallId) -> Option<Value> {
        let calls = &self.function.calls;
        let earlier = self.recent_readers().find(|it| calls[it.call] == calls[call])?;
        let reads = calls[call].effects != Effects::Nothing
            || calls[call].arguments.iter().any(|it| matches!(it.passing, Passing::Memory { .. }));
        (!reads || self.is_memory_as_in(earlier.state)).then_some(earlier.value)
    }

    /// For a short `memcmp` of which only that matters: a value that is zero when its result is.
    pub(super) fn difference_of_blocks(&mut self, result: Value, call: CallId) -> Option<Value> {
        let Call { callee, ref arguments, .. } = self.function.calls[call];
        let (Inst::Symbol { symbol, offset: 0, .. }, &[one, other, size]) = (self.inst(callee), &arguments[..]) else {
            return None;
        };
        let is_pointer = |it: Argument| it.passing == Passing::Direct && self.ty(it.value) == Type::POINTER;
        if self.unit.library(symbol) != Some(Library::Memcmp) || !is_pointer(one) || !is_pointer(other) {
            return None;
        }
        let size = self.function.as_int(size.value).filter(|size| (2..=16).contains(size))? as u32;
        let state = self.recent_readers().find(|it| it.value == result)?.state;
        let ty = Type::integer(1 << size.ilog2().min(3)).filter(|_| self.is_memory_as_in(state))?;
        // The first word and the last cover the block, and may overlap or be the same.
        let [first, last] = [0, (size - ty.bytes()) as i32].map(|offset| {
            let [one, other] =
                [one, other].map(|it| self.emit(Inst::Load { address: it.value, offset, access: Access::ANY }, ty));
            self.binary(BinaryOp::Xor, one, other)
        });
        Some(self.binary(BinaryOp::Or, first, last))
    }

    fn library_call(&mut self, library: Library, call: CallId) -> Option<Value> {
        use Type::{I32, I64, Void};
        let call = &self.function.calls[call];
        let arguments: SmallVec<[Value; 3]> = call.arguments.iter().map(|it| it.value).collect();
        let types: SmallVec<[Type; 3]> = arguments.iter().map(|&it| self.ty(it)).collect();
        if call.arguments.iter().any(|it| it.passing != Passing::Direct) {
            return None;
        }
        let size = arguments
            .get(2)
            .and_then(|&it| self.function.as_int(it))
            .filter(|it| (0..=LONGEST_INLINE_BLOCK).contains(it));
        match (library, &types[..], call.returns) {
            (Library::Memcpy | Library::Memmove, [I64, I64, I64], [I64, Void]) => {
                self.move_block(library, arguments[0], arguments[1], size? as u32)
            }
            (Library::Memset, [I64, I32, I64], [I64, Void]) => {
                let (to, byte) = (arguments[0], self.function.as_int(arguments[1])? as u8);
                self.emit(Inst::Fill { to, byte, size: size? as u32, volatile: false }, Void);
                Some(to)
            }
            (Library::Memcmp, [I64, I64, I64], [I32, Void]) if size == Some(1) => {
                let [left, right] = [arguments[0], arguments[1]].map(|address| {
                    let byte = self.emit(Inst::Load { address, offset: 0, access: Access::ANY }, Type::I8);
                    self.unary(UnaryOp::ZeroExtend, I32, byte)
                });
                Some(self.binary(BinaryOp::Sub, left, right))
            }
            (Library::Strlen, [I64], [I64, Void]) => {
                self.constant_length(arguments[0]).map(|length| self.int(I64, length as i64))
            }
            (Library::Pow, &[ty, same], [result, Void]) if [ty, same] == [result; 2] => {
                let is_square = self.as_float(arguments[1]) == Some(2.0);
                is_square.then(|| self.binary(BinaryOp::FloatMul, arguments[0], arguments[0]))
            }
            (_, &[ty], [result, Void]) if ty == result => {
                let number = self.as_float(arguments[0])?;
                let whole = match library {
                    Library::Floor => number.floor(),
                    Library::Ceil => number.ceil(),
                    Library::Trunc => number.trunc(),
                    Library::Round => number.round(),
                    _ => return None,
                };
                Some(self.constant(crate::analysis::fold::float_constant(ty, whole)?, ty))
            }
            _ => None,
        }
    }

    fn emit(&mut self, inst: Inst, ty: Type) -> Value {
        let value = self.create(inst, ty);
        self.visit(value);
        self.replacements.resolve(value)
    }

    fn move_block(&mut self, library: Library, to: Value, from: Value, size: u32) -> Option<Value> {
        if let Some(ty) = Type::integer(size).filter(|&ty| fits_register(ty)) {
            let value = self.emit(Inst::Load { address: from, offset: 0, access: Access::ANY }, ty);
            self.emit(Inst::Store { address: to, offset: 0, value, access: Access::ANY }, Type::Void);
        } else if library == Library::Memcpy {
            self.emit(Inst::Copy { to, from, size, volatile: false }, Type::Void);
        } else {
            return None;
        }
        Some(to)
    }

    fn constant_length(&self, string: Value) -> Option<usize> {
        let (data, start) = self.constant_at(&Location::new(self.function, string, 0, 1, AliasClass::Any))?;
        let text = data.bytes.get(start..).unwrap_or_default();
        let is_padded = (data.bytes.len() as u64) < data.size;
        text.iter()
            .position(|&byte| byte == 0)
            .or(is_padded.then_some(text.len()))
            .filter(|_| data.relocations.is_empty())
    }
}
