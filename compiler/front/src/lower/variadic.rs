//! `va_arg`, expanded in place as ABI 3.5.7 describes.
//!
//! A `va_list` records how much of the saved argument registers is used up, and where the next argument on
//! the stack lies. An argument comes from the registers if all its pieces are there, and else from the stack.

use lathe_ir::{self as ir, Access, BinaryOp, Condition, Likelihood, UnaryOp, Value};

use super::calls::{INTEGER_REGISTERS, Piece, Registers, Route, SSE_REGISTERS};
use super::{Lowering, Place, Rvalue};
use crate::abi;
use crate::types::Type;

/// The offsets of the members of a `va_list`.
const NEXT_INTEGER: i32 = 0;
const NEXT_SSE: i32 = 4;
const STACK_AREA: i32 = 8;
const REGISTER_AREA: i32 = 16;

const END_OF_INTEGERS: u32 = INTEGER_REGISTERS * 8;
const END_OF_SSE: u32 = END_OF_INTEGERS + SSE_REGISTERS * 16;

impl Lowering<'_, '_> {
    pub(super) fn next_argument(&mut self, list: Value, ty: Type) -> Rvalue {
        let pieces = match self.route_with(ty, false) {
            Route::Scalar(register) => {
                let size = self.types.size(ty);
                smallvec::smallvec![Piece { offset: 0, size, ty: register }]
            }
            Route::Pieces(pieces) => pieces,
            Route::Memory => smallvec::smallvec![Piece { offset: 0, size: 0, ty: ir::Type::F80 }],
        };
        let result = self.temporary(ty);
        let mut needed = Registers::default();
        let join = self.builder.new_block();
        if needed.take(pieces.iter().map(|piece| piece.ty)) {
            let from_stack = self.builder.new_block();
            self.require_registers(list, NEXT_INTEGER, needed.integer * 8, END_OF_INTEGERS, from_stack);
            self.require_registers(list, NEXT_SSE, needed.sse * 16, END_OF_SSE, from_stack);
            for &piece in &pieces {
                let value = self.take_register(list, piece.ty);
                self.store_piece(result, piece, value);
            }
            self.builder.jump(join);
            self.builder.start_block(from_stack);
        }
        if !abi::is_hollow(self.types, ty) {
            let address = self.take_stack(list, ty);
            let value = self.load(Place::raw(address, ty));
            self.assign(Place::raw(result, ty), value);
        }
        self.builder.start_block(join);
        self.load(Place::raw(result, ty))
    }

    /// Goes to `otherwise` unless `bytes` more of the register area remain before `end`.
    fn require_registers(&mut self, list: Value, counter: i32, bytes: u32, end: u32, otherwise: ir::Block) {
        if bytes == 0 {
            return;
        }
        let used = self.builder.load(ir::Type::I32, list, counter, Access::ANY);
        let limit = self.builder.int(ir::Type::I32, i64::from(end - bytes));
        let fits = self.builder.compare(Condition::UnsignedLessEqual, used, limit);
        let next = self.builder.new_block();
        self.builder.branch(fits, next, otherwise, Likelihood::Unknown);
        self.builder.start_block(next);
    }

    fn take_register(&mut self, list: Value, ty: ir::Type) -> Value {
        let (counter, step) = if ty.is_integer() { (NEXT_INTEGER, ty.bytes().max(8)) } else { (NEXT_SSE, 16) };
        let used = self.builder.load(ir::Type::I32, list, counter, Access::ANY);
        let step = self.builder.int(ir::Type::I32, i64::from(step));
        let advanced = self.builder.binary(BinaryOp::Add, used, step);
        self.builder.store(list, counter, advanced, Access::ANY);
        let area = self.builder.load(ir::Type::POINTER, list, REGISTER_AREA, Access::ANY);
        let used = self.builder.unary(UnaryOp::ZeroExtend, ir::Type::I64, used);
        let address = self.builder.binary(BinaryOp::PtrAdd, area, used);
        self.builder.load(ty, address, 0, Access::ANY)
    }

    fn take_stack(&mut self, list: Value, ty: Type) -> Value {
        let mut address = self.builder.load(ir::Type::POINTER, list, STACK_AREA, Access::ANY);
        let align = i64::from(self.types.align(self.types.plain(ty)));
        if align > 8 {
            let (raised, mask) = (self.builder.offset(address, align - 1), self.builder.int(ir::Type::I64, -align));
            address = self.builder.binary(BinaryOp::And, raised, mask);
        }
        let next = self.builder.offset(address, self.types.size(ty).next_multiple_of(8) as i64);
        self.builder.store(list, STACK_AREA, next, Access::ANY);
        address
    }
}
