//! What depends on the extensions of the function being lowered: intrinsics, and calls.

use lathe_ir::{self as ir, Extensions, Inst, PackedOp, Shape, UnaryOp, Value};
use smallvec::SmallVec;

use super::lanes::BROADCAST;
use super::{Lowering, Rvalue};
use crate::abi;
use crate::attributes::Flag;
use crate::globals::{GlobalId, Linkage, State};
use crate::tree::ExpressionId;
use crate::types::{Signature, Type};

/// The library's functions that round, and the immediates with which `roundsd` does the same.
const ROUNDINGS: [(&str, u8); 5] = [("floor", 9), ("ceil", 10), ("trunc", 11), ("rint", 4), ("nearbyint", 12)];

impl Lowering<'_, '_> {
    /// Refuses the function unless it has what an intrinsic needs.
    pub(super) fn require(&mut self, needed: Extensions) -> bool {
        let missing = (needed - self.builder.function.attributes.extensions).spellings();
        let Some(name) = missing.last() else { return true };
        self.refuse(&format!(
            "this needs -m{name}, or __attribute__((target(\"{name}\"))) on the function that uses it"
        ));
        false
    }

    pub(super) fn packed_intrinsic(
        &mut self,
        op: PackedOp,
        immediate: u8,
        arguments: &[ExpressionId],
        ty: Type,
    ) -> Rvalue {
        use PackedOp::{Cmppd, Cmpps, Cmpsd, Cmpss};
        if let (Some(size), &[lane]) = (BROADCAST.iter().position(|&it| it == op), arguments)
            && !self.types.is_vector(self.type_of(lane))
            && self.types.size(self.type_of(lane)) == (1 << size).max(4)
            && self.types.size(ty) == 32
            && self.require(Extensions::AVX)
        {
            let lane = self.scalar(lane);
            let lane = if size < 2 { self.resize(lane, super::integer_type(1 << size), false) } else { lane };
            return Rvalue::Scalar(self.fill_register(lane, ir::Type::V256));
        }
        let is_wide = arguments.iter().map(|&id| self.type_of(id)).chain([ty]).any(|ty| self.types.size(ty) == 32);
        let mut needed = op.needs(if is_wide { ir::Type::V256 } else { ir::Type::V128 }).unwrap_or_default();
        if is_wide || immediate > 7 && matches!(op, Cmpps | Cmppd | Cmpss | Cmpsd) {
            needed |= Extensions::AVX;
        }
        if self.require(needed) {
            let values: SmallVec<[Value; 3]> = arguments.iter().map(|&id| self.scalar(id)).collect();
            let (result, type_of) = (self.scalar_type(ty), |value| self.builder.ty(value));
            let inst = match (op.shape(), &values[..]) {
                (Shape::Ternary, &[first, second, third]) if type_of(third) == result => {
                    Some(Inst::Ternary { op, first, second, third })
                }
                (Shape::Ternary, _) => None,
                (shape, &[left, right]) if !shape.has_one_operand() => {
                    Some(Inst::Packed { op, immediate, left, right })
                }
                (_, &[left]) => Some(Inst::Packed { op, immediate, left, right: left }),
                _ => None,
            };
            let agrees = |_: &Inst| op.agrees(type_of(values[0]), type_of(values[values.len() - 1]), immediate, result);
            if let Some(inst) = inst.filter(agrees).filter(|_| values.len() < 3 || type_of(values[1]) == result) {
                return Rvalue::Scalar(self.builder.emit(inst, result));
            }
            self.refuse(&format!("'{}' has no form with these operands", op.spelling()));
        }
        let address = self.temporary(ty);
        self.load(super::Place::raw(address, ty))
    }

    /// Whether a call passes vectors of 32 bytes in registers. Where the callee's definition has been seen, it decides.
    pub(super) fn calls_with_avx(&mut self, callee: GlobalId, signature: Signature) -> bool {
        let global = &self.globals[callee];
        let (target, is_defined) = (global.attributes.target, global.state == State::Defined);
        if global.attributes.has(Flag::AlwaysInline) {
            self.require(target.added());
        }
        let callee_has_avx = target.applied_to(self.options.extensions).contains(Extensions::AVX);
        let mut passed = self.types.parameters(signature).iter().chain([&signature.result]);
        // The callee would look in registers that this function cannot fill.
        if callee_has_avx && !self.has(Extensions::AVX) && passed.any(|&ty| abi::fills_avx_register(self.types, ty)) {
            self.require(Extensions::AVX);
        }
        self.has(Extensions::AVX) && (!is_defined || callee_has_avx)
    }

    /// The value of a call of `floor`, `fma` or their like, if one instruction gives it.
    pub(super) fn call_as_instruction(
        &mut self,
        callee: GlobalId,
        arguments: &[ExpressionId],
        ty: Type,
    ) -> Option<Value> {
        let global = &self.globals[callee];
        let is_library = global.linkage == Linkage::External && global.state == State::Declared;
        let name = Some(self.names.text(global.name)).filter(|_| is_library && self.options.builtins)?;
        let (name, round, fused) = match self.types.plain(ty) {
            Type::DOUBLE => (name, PackedOp::Roundsd, PackedOp::Vfmadd213sd),
            Type::FLOAT => (name.strip_suffix('f')?, PackedOp::Roundss, PackedOp::Vfmadd213ss),
            _ => return None,
        };
        let result = self.scalar_type(ty);
        if arguments.iter().any(|&id| self.scalar_type(self.type_of(id)) != result) {
            return None;
        }
        let in_lane = |this: &mut Self, id| {
            let value = this.scalar(id);
            this.in_first_lane(value)
        };
        let inst = match *arguments {
            [argument] => {
                let &(_, immediate) = ROUNDINGS.iter().find(|it| it.0 == name)?;
                let left = in_lane(self, argument);
                Inst::Packed { op: round, immediate, left, right: left }
            }
            [first, second, third] if name == "fma" && self.has(Extensions::FMA) => {
                let [first, second, third] = [first, second, third].map(|id| in_lane(self, id));
                Inst::Ternary { op: fused, first, second, third }
            }
            _ => return None,
        };
        let vector = self.builder.emit(inst, ir::Type::V128);
        Some(self.builder.unary(UnaryOp::FirstLane, result, vector))
    }
}
