//! Bit-precise integers. A value is kept extended to its container, so it is reduced again after each operation
//! that can leave the range. The ABI says nothing of the spare bits, so the same goes for one that is loaded,
//! or comes from another function.

use lathe_ir::Value;

use super::Lowering;
use crate::types::{BitField, Type};

impl Lowering<'_, '_> {
    /// Leaves a value of any other type alone.
    #[inline]
    pub(super) fn reduced(&mut self, value: Value, ty: Type) -> Value {
        if self.types.is_bit_precise(ty) { self.reduce(value, ty) } else { value }
    }

    fn reduce(&mut self, value: Value, ty: Type) -> Value {
        let bits = BitField { shift: 0, width: self.types.width(ty) as u8, unit_size: self.types.size(ty) as u8 };
        if u32::from(bits.width) == self.builder.ty(value).bits() { value } else { self.extract(value, bits, ty) }
    }

    /// Computes with operands of a type that is not promoted, in at least 32 bits. Only the low bits count.
    pub(super) fn widened<const N: usize>(
        &mut self,
        ty: Type,
        operands: [Value; N],
        compute: impl FnOnce(&mut Self, [Value; N]) -> Value,
    ) -> Value {
        let signed = self.types.is_signed(ty);
        let operands = operands.map(|value| self.resize(value, self.working_type(self.builder.ty(value)), signed));
        let result = compute(self, operands);
        let result = self.resize(result, self.scalar_type(ty), signed);
        self.reduced(result, ty)
    }
}
