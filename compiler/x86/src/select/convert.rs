//! Selects unary operations, most of which convert between types.

use lathe_ir::UnaryOp;

use super::arithmetic::by_precision;
use super::values::operation_size;
use super::*;

impl Selector<'_> {
    pub(super) fn unary(&mut self, value: Value, operation: UnaryOp, operand: Value) {
        use {Mnemonic as M, UnaryOp::*};
        let (from, ty) = (self.function.ty(operand), self.function.ty(value));
        if from == Type::F80 || ty == Type::F80 {
            return self.x87_unary(value, operation, operand);
        }
        let to = self.result(value);
        let size = operation_size(ty);
        let chosen = match operation {
            SignExtend | ZeroExtend => {
                let operand = self.register_or_memory(operand);
                return self.extend_into(to, operation, ty, from, operand);
            }
            SignedToFloat if from.bytes() < 4 => {
                let from = Operand::Reg(self.at_least_32_bits(operand, SignExtend));
                return self.emit(Inst::Unary {
                    op: by_precision(ty, M::Cvtsi2ss, M::Cvtsi2sd),
                    from_size: 4,
                    to,
                    from,
                });
            }
            FirstLane => return self.move_lane(value, operand, ty),
            ToVector => return self.move_lane(value, operand, from),
            FloatNegate => return self.change_sign(value, M::Xorps, 1 << (ty.bits() - 1), operand),
            FloatAbs => return self.change_sign(value, M::Andps, (1 << (ty.bits() - 1)) - 1, operand),
            ByteSwap if ty == Type::I16 => {
                let left = self.source(operand);
                return self.emit(Inst::Binary { op: op(M::Rol, 2), to, left, right: Operand::Immediate(8) });
            }
            ByteSwap => return self.in_place(value, op(M::Bswap, size), operand),
            CountOnes => op(M::Popcnt, size),
            LeadingZeros if self.has(Extensions::LZCNT) => op(M::Lzcnt, size),
            LeadingZeros => {
                let (highest, from) = (self.temporary(Width::of(ty)), self.register_or_memory(operand));
                self.emit(Inst::Unary { op: op(M::Bsr, size), from_size: size, to: highest, from });
                let right = Operand::Immediate(ty.bits() as i32 - 1);
                return self.emit(Inst::Binary { op: op(M::Xor, 4), to, left: highest, right });
            }
            // A processor that lacks `tzcnt` runs it as `bsf`, which differs only for zero.
            TrailingZeros => op(M::Tzcnt, size),
            Bitcast => op(if size == 4 { M::Movd } else { M::Movq }, size),
            SignedToFloat => by_precision(ty, M::Cvtsi2ss, M::Cvtsi2sd),
            FloatToSigned => op(by_precision(from, M::Cvttss2si, M::Cvttsd2si).mnemonic, size),
            FloatToFloat => by_precision(ty, M::Cvtsd2ss, M::Cvtss2sd),
            SquareRoot => by_precision(ty, M::Sqrtss, M::Sqrtsd),
            Truncate | IsConstant | UnsignedToFloat | FloatToUnsigned => {
                unreachable!("{operation:?} has no instruction")
            }
        };
        let operand = self.register_or_memory(operand);
        self.emit(Inst::Unary { op: chosen, from_size: from.bytes() as u8, to, from: operand });
    }

    pub(super) fn extend_into(&mut self, to: Reg, extension: UnaryOp, ty: Type, from_type: Type, from: Operand) {
        let chosen = match (extension, from_type) {
            (UnaryOp::SignExtend, Type::I32) => op(Mnemonic::Movsxd, 8),
            (UnaryOp::SignExtend, _) => op(Mnemonic::Movsx, operation_size(ty)),
            (_, Type::I32) => op(Mnemonic::Mov, 4),
            _ => op(Mnemonic::Movzx, 4),
        };
        self.emit(Inst::Unary { op: chosen, from_size: from_type.bytes() as u8, to, from });
    }

    /// A register with the integer `value`, extended if it is narrow.
    pub(super) fn at_least_32_bits(&mut self, value: Value, extension: UnaryOp) -> Reg {
        let ty = self.function.ty(value);
        if ty.bytes() >= 4 {
            return self.reg(value);
        }
        let (to, from) = (self.temporary(Width::Int32), self.register_or_memory(value));
        self.extend_into(to, extension, Type::I32, ty, from);
        to
    }

    fn change_sign(&mut self, value: Value, mnemonic: Mnemonic, mask: u128, operand: Value) {
        let (to, left, right) = (self.result(value), self.source(operand), Operand::Memory(self.literal(mask, 16)));
        self.emit(Inst::Binary { op: op(mnemonic, 16), to, left, right });
    }
}
