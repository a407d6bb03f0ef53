//! `asm` statements: evaluates the operands, and stores the outputs afterwards.

use lathe_ir::{self as ir, Terminator, Value};

use super::{Lowering, Place, Rvalue, integer_type};
use crate::tree::{Asm, AsmOperand, AsmRole};
use crate::types::Type;

impl Lowering<'_, '_> {
    pub(super) fn asm(&mut self, asm: &Asm) {
        let span = self.builder.span;
        let (operands, places): (Vec<_>, Vec<_>) = asm.operands.iter().map(|operand| self.asm_operand(operand)).unzip();
        self.builder.span = span;
        let (template, clobbers) = (asm.template.clone(), asm.clobbers.clone());
        let outputs = self.builder.asm(ir::Asm { template, operands, clobbers, volatile: asm.volatile });
        for (place, output) in places.into_iter().zip(outputs) {
            if let (Some(place), Some(output)) = (place, output) {
                let value = self.with_bits(output, place.ty);
                self.assign(place, value);
            }
        }
        if !asm.labels.is_empty() {
            let next = self.builder.new_block();
            let targets = [next].into_iter().chain(asm.labels.iter().map(|&label| self.label_block(label))).collect();
            self.builder.terminate(Terminator::AsmGoto { targets });
            self.builder.start_block(next);
        }
    }

    /// The operand, and the place that receives its output.
    fn asm_operand(&mut self, operand: &AsmOperand) -> (ir::AsmOperand, Option<Place>) {
        let ty = self.type_of(operand.expression);
        if operand.role != AsmRole::Memory && self.types.size(ty) == 32 {
            self.require(ir::Extensions::AVX);
        }
        let place = (operand.role != AsmRole::Input).then(|| self.place(operand.expression));
        let input = match (operand.role, place) {
            (AsmRole::Output, _) => None,
            (AsmRole::Memory, Some(place)) => Some(self.address_of(place)),
            (_, Some(place)) => {
                let value = self.load(place);
                Some(self.in_register(value, ty))
            }
            (_, None) => {
                let value = self.value(operand.expression);
                Some(self.in_register(value, ty))
            }
        };
        let place = place.filter(|_| operand.role != AsmRole::Memory);
        let output = place.map_or(ir::Type::Void, |_| self.register_type(ty));
        (ir::AsmOperand { constraint: operand.constraint.clone(), input, output }, place)
    }

    /// A small aggregate goes in a register as the integer of its size, and a vector of eight bytes as a `double`.
    fn register_type(&self, ty: Type) -> ir::Type {
        match self.scalar_type(ty) {
            ir::Type::Void if self.types.is_vector(ty) && self.types.size(ty) == 8 => ir::Type::F64,
            ir::Type::Void => integer_type(self.types.size(ty)),
            scalar => scalar,
        }
    }

    fn in_register(&mut self, value: Rvalue, ty: Type) -> Value {
        self.as_bits(value, ty, self.register_type(ty))
    }
}
