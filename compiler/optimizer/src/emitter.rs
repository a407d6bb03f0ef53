//! Makes new instructions for a pass that is rebuilding a block.

use lathe_ir::{Access, BinaryOp, Block, Condition, Function, Inst, Overflow, Type, UnaryOp, Value};
use lathe_source::Span;

use crate::analysis::bytes::Stretch;

pub(crate) struct Emitter<'a> {
    pub function: &'a mut Function,
    /// The instructions made or kept so far.
    pub insts: Vec<Value>,
    /// Given to each new instruction.
    pub span: Span,
}

impl<'a> Emitter<'a> {
    pub fn new(function: &'a mut Function) -> Self {
        Emitter { span: function.span, function, insts: Vec::new() }
    }

    /// Moves the instructions made so far to the end of `block`.
    pub fn append_to(&mut self, block: Block) {
        self.function.blocks[block].insts.extend_from_slice(&self.insts);
        self.insts.clear();
    }

    pub fn emit(&mut self, inst: Inst, ty: Type) -> Value {
        let value = self.function.create(inst, ty, self.span);
        self.insts.push(value);
        value
    }

    pub fn unary(&mut self, op: UnaryOp, ty: Type, operand: Value) -> Value {
        self.emit(Inst::Unary { op, operand }, ty)
    }

    /// An operation that wraps on overflow.
    pub fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        self.emit(Inst::Binary { op, overflow: Overflow::Wraps, left, right }, self.function.ty(left))
    }

    pub fn binary_with(&mut self, op: BinaryOp, left: Value, number: i64) -> Value {
        let right = self.function.int(self.function.ty(left), number);
        self.binary(op, left, right)
    }

    pub fn compare(&mut self, condition: Condition, left: Value, right: Value) -> Value {
        self.emit(Inst::Compare { condition, left, right }, Type::I32)
    }

    pub fn compare_with(&mut self, condition: Condition, left: Value, number: i64) -> Value {
        let right = self.function.int(self.function.ty(left), number);
        self.compare(condition, left, right)
    }

    pub fn select(&mut self, condition: Value, if_true: Value, if_false: Value) -> Value {
        self.emit(Inst::Select { condition, if_true, if_false }, self.function.ty(if_true))
    }

    /// An integer at another width, grown by `extension` or truncated.
    pub fn resize(&mut self, extension: UnaryOp, ty: Type, value: Value) -> Value {
        match self.function.ty(value).bytes().cmp(&ty.bytes()) {
            std::cmp::Ordering::Less => self.unary(extension, ty, value),
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.unary(UnaryOp::Truncate, ty, value),
        }
    }

    /// A stretch that lies within `value`.
    pub fn bytes_of(&mut self, mut value: Value, stretch: &Stretch) -> Value {
        if stretch.first > 0 {
            value = self.binary_with(BinaryOp::UnsignedShiftRight, value, 8 * i64::from(stretch.first));
        }
        value = self.resize(UnaryOp::ZeroExtend, stretch.ty, value);
        if stretch.is_reversed { self.unary(UnaryOp::ByteSwap, stretch.ty, value) } else { value }
    }

    pub fn load(&mut self, ty: Type, address: Value, offset: i32, access: Access) -> Value {
        self.emit(Inst::Load { address, offset, access }, ty)
    }

    pub fn store(&mut self, address: Value, offset: i32, value: Value, access: Access) {
        self.emit(Inst::Store { address, offset, value, access }, Type::Void);
    }
}
