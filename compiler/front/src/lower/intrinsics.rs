//! The built-in operations that the tree keeps as [`Intrinsic`]s.

use lathe_ir::{self as ir, Access, BinaryOp, Inst, Terminator, UnaryOp, Value};

use super::{Lowering, Rvalue};
use crate::tree::{ExpressionId, Intrinsic};
use crate::types::Type;

impl Lowering<'_, '_> {
    pub(super) fn intrinsic(&mut self, intrinsic: Intrinsic, arguments: &[ExpressionId], ty: Type) -> Rvalue {
        let tree = self.tree;
        let constant = |position: usize| tree.small_constant(arguments[position]).unwrap_or(0) as u64;
        let result = self.scalar_type(ty);
        Rvalue::Scalar(match intrinsic {
            Intrinsic::Expect(_) => self.scalar(arguments[0]),
            Intrinsic::Instruction(op) => {
                let operand = self.scalar(arguments[0]);
                match (result, op) {
                    (ir::Type::V128, UnaryOp::FloatAbs) => self.quad_magnitude(operand),
                    (ir::Type::V128, _) => self.refuse_quad(result),
                    _ => self.builder.unary(op, result, operand),
                }
            }
            Intrinsic::Packed { op, immediate } => return self.packed_intrinsic(op, immediate, arguments, ty),
            Intrinsic::Shuffle => return self.shuffle(arguments, ty),
            Intrinsic::PickLanes => {
                let indices: Vec<u64> = (2..arguments.len()).map(constant).collect();
                return self.pick_lanes(&arguments[..2], &indices, ty);
            }
            Intrinsic::ConvertLanes => return self.convert_lanes(arguments[0], ty),
            Intrinsic::Machine(code) => return self.machine_code(code, arguments),
            Intrinsic::RotateLeft => {
                let (value, count) = (self.scalar(arguments[0]), self.scalar(arguments[1]));
                self.builder.binary(BinaryOp::RotateLeft, value, count)
            }
            Intrinsic::SignBit => self.sign_bit(arguments[0]),
            Intrinsic::Allocate => {
                let (align, size) = (constant(1) as u32, self.scalar(arguments[0]));
                self.builder.emit(Inst::Allocate { size, align }, ir::Type::POINTER)
            }
            Intrinsic::FrameAddress => {
                let levels = constant(0);
                // The frame that the program means is this function's own, not that of a caller it was inlined in.
                if self.builder.function.attributes.inlining != ir::Inlining::Always {
                    self.builder.function.attributes.inlining = ir::Inlining::Never;
                }
                let own = self.builder.emit(Inst::FrameAddress, ir::Type::POINTER);
                (0..levels).fold(own, |frame, _| self.builder.load(ir::Type::POINTER, frame, 0, Access::ANY))
            }
            Intrinsic::Copy => {
                let (size, to, from) = (constant(2), self.scalar(arguments[0]), self.scalar(arguments[1]));
                self.copy(to, from, size, false);
                to
            }
            Intrinsic::Fill => {
                let (byte, size, to) = (constant(1) as u8, constant(2), self.scalar(arguments[0]));
                self.fill(to, byte, size);
                to
            }
            Intrinsic::NextArgument => {
                let list = self.scalar(arguments[0]);
                return self.next_argument(list, ty);
            }
            Intrinsic::Atomic(operation) => return self.atomic_intrinsic(operation, arguments, ty),
            Intrinsic::StartArguments => {
                let list = self.scalar(arguments[0]);
                self.builder.emit(Inst::StartArguments { list }, ir::Type::Void);
                return Rvalue::Void;
            }
            Intrinsic::Fence { processor } => {
                self.fence(processor);
                return Rvalue::Void;
            }
            Intrinsic::Trap | Intrinsic::Unreachable => {
                self.builder.terminate(if intrinsic == Intrinsic::Trap {
                    Terminator::Trap
                } else {
                    Terminator::Unreachable
                });
                return Rvalue::Void;
            }
        })
    }

    fn sign_bit(&mut self, operand: ExpressionId) -> Value {
        let value = self.scalar(operand);
        let bits = match self.builder.ty(value) {
            ir::Type::F32 => self.builder.unary(UnaryOp::Bitcast, ir::Type::I32, value),
            ir::Type::F64 => self.builder.unary(UnaryOp::Bitcast, ir::Type::I64, value),
            wide => {
                let address = self.copy_to_temporary(Rvalue::Scalar(value), self.type_of(operand));
                self.builder.load(ir::Type::I8, address, wide.bytes() as i32 - 1, Access::ANY)
            }
        };
        let zero = self.zero(self.builder.ty(bits));
        self.builder.compare(ir::Condition::SignedLess, bits, zero)
    }
}
