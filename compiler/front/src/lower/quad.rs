//! Arithmetic on `_Float128`. The machine has none, so all but the sign is left to libgcc's routines.

use lathe_ir::{self as ir, Condition, Inst, PackedOp, Value};

use super::Lowering;
use crate::tree::{Operator, Relation};
use crate::types::Type;

const SIGN: u128 = 1 << 127;

impl Lowering<'_, '_> {
    fn routine(&mut self, name: &'static str, arguments: &[Value], result: Type) -> Value {
        let result = self.call_support(name, arguments, result);
        self.scalar_of(result)
    }

    pub(super) fn quad_arithmetic(&mut self, operator: Operator, left: Value, right: Value) -> Value {
        let name = match operator {
            Operator::Add => "__addtf3",
            Operator::Subtract => "__subtf3",
            Operator::Multiply => "__multf3",
            _ => "__divtf3",
        };
        self.routine(name, &[left, right], Type::FLOAT128)
    }

    /// Each routine gives a number that stands to zero as its operands stand to each other.
    pub(super) fn quad_comparison(&mut self, relation: Relation, left: Value, right: Value) -> Value {
        let (name, condition) = match relation {
            Relation::Equal => ("__eqtf2", Condition::Equal),
            Relation::NotEqual => ("__netf2", Condition::NotEqual),
            Relation::Less => ("__lttf2", Condition::SignedLess),
            Relation::LessEqual => ("__letf2", Condition::SignedLessEqual),
            Relation::Greater => ("__gttf2", Condition::SignedGreater),
            Relation::GreaterEqual => ("__getf2", Condition::SignedGreaterEqual),
            Relation::Unordered => ("__unordtf2", Condition::NotEqual),
        };
        let (order, zero) = (self.routine(name, &[left, right], Type::INT), self.zero(ir::Type::I32));
        self.builder.compare(condition, order, zero)
    }

    /// One of the two types is `_Float128`.
    pub(super) fn quad_conversion(&mut self, value: Value, from: Type, to: Type) -> Value {
        let name = match (self.builder.ty(value), self.scalar_type(to)) {
            (ir::Type::F32, _) => "__extendsftf2",
            (ir::Type::F64, _) => "__extenddftf2",
            (ir::Type::F80, _) => "__extendxftf2",
            (_, ir::Type::F32) => "__trunctfsf2",
            (_, ir::Type::F64) => "__trunctfdf2",
            (_, ir::Type::F80) => "__trunctfxf2",
            (ir::Type::V128, narrow) => {
                let name = if self.types.is_signed(to) { "__fixtfti" } else { "__fixunstfti" };
                let wide = self.routine(name, &[value], Type::UNSIGNED_INT128);
                return self.resize(wide, narrow, false);
            }
            _ => {
                let signed = self.types.is_signed(from);
                let wide = self.resize(value, ir::Type::I128, signed);
                return self.routine(if signed { "__floattitf" } else { "__floatuntitf" }, &[wide], to);
            }
        };
        self.routine(name, &[value], to)
    }

    pub(super) fn quad_negation(&mut self, operand: Value) -> Value {
        self.with_mask(PackedOp::Pxor, operand, SIGN)
    }

    pub(super) fn quad_magnitude(&mut self, operand: Value) -> Value {
        self.with_mask(PackedOp::Pand, operand, !SIGN)
    }

    fn with_mask(&mut self, op: PackedOp, left: Value, mask: u128) -> Value {
        let right = self.constant_register(mask);
        self.builder.emit(Inst::Packed { op, immediate: 0, left, right }, ir::Type::V128)
    }
}
