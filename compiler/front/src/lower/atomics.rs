//! Atomic objects.
//!
//! An object of 1, 2, 4 or 8 bytes is accessed as an integer of that size, by one instruction. Any other goes
//! through the run-time library's generic functions, which have the names and arguments that gcc's have.
//! Every operation is sequentially consistent, except a releasing store, which on x86-64 is a plain one.

use lathe_ir::{self as ir, Access, AliasClass, AtomicOp, Condition, Inst, Likelihood, Value};

use super::{Lowering, Place, Rvalue};
use crate::tree::{AtomicIntrinsic, ExpressionId, Yields};
use crate::types::Type;

const EXACTLY: Access = Access { class: AliasClass::Any, volatile: true };
const SEQUENTIALLY_CONSISTENT: i64 = 5;

impl Lowering<'_, '_> {
    pub(super) fn atomic_intrinsic(
        &mut self,
        operation: AtomicIntrinsic,
        arguments: &[ExpressionId],
        ty: Type,
    ) -> Rvalue {
        let object = self.types.pointee(self.type_of(arguments[0])).unwrap_or(Type::VOID);
        let place = Place::raw(self.scalar(arguments[0]), object);
        match operation {
            AtomicIntrinsic::Load => self.atomic_load(place),
            AtomicIntrinsic::Release => {
                let value = self.value(arguments[1]);
                self.atomic_release(place, value);
                Rvalue::Void
            }
            AtomicIntrinsic::Exchange => {
                let value = self.value(arguments[1]);
                self.atomic_exchange(place, value)
            }
            AtomicIntrinsic::Add => {
                let add = Inst::Atomic { op: AtomicOp::Add, address: place.address, value: self.scalar(arguments[1]) };
                Rvalue::Scalar(self.builder.emit(add, self.scalar_type(ty)))
            }
            AtomicIntrinsic::CompareExchange => {
                let (expected, desired) = (self.scalar(arguments[1]), self.value(arguments[2]));
                Rvalue::Scalar(self.atomic_compare_exchange(place, expected, desired))
            }
        }
    }

    /// The integer type through which the processor accesses an atomic object, if there is one.
    fn lock_free_type(&self, ty: Type) -> Option<ir::Type> {
        let size = self.types.size(ty);
        if size <= 8 { ir::Type::integer(size as u32) } else { None }
    }

    /// The bytes of a value, as an integer of the same size.
    pub(super) fn as_bits(&mut self, value: Rvalue, ty: Type, bits: ir::Type) -> Value {
        match value {
            Rvalue::Scalar(value) if self.builder.ty(value) == bits => value,
            _ => {
                let address = self.in_memory(value, ty);
                self.builder.load(bits, address, 0, Access::ANY)
            }
        }
    }

    pub(super) fn with_bits(&mut self, bits: Value, ty: Type) -> Rvalue {
        if self.scalar_type(ty) == self.builder.ty(bits) {
            return Rvalue::Scalar(self.reduced(bits, ty));
        }
        let address = self.temporary(ty);
        self.builder.store(address, 0, bits, Access::ANY);
        self.load(Place::raw(address, ty.unqualified()))
    }

    pub(super) fn fence(&mut self, processor: bool) {
        self.builder.emit(Inst::Fence { processor }, ir::Type::Void);
    }

    /// Calls `name(size, object, buffers..., orderings...)`.
    fn call_generic(
        &mut self,
        name: &'static str,
        place: Place,
        buffers: &[Value],
        orderings: usize,
        result: Type,
    ) -> Rvalue {
        let size = self.builder.int(ir::Type::I64, self.types.size(place.ty) as i64);
        let mut arguments = vec![size, self.address_of(place)];
        arguments.extend(buffers);
        arguments.extend(std::iter::repeat_n(self.builder.int(ir::Type::I32, SEQUENTIALLY_CONSISTENT), orderings));
        self.call_support(name, &arguments, result)
    }

    pub(super) fn atomic_load(&mut self, place: Place) -> Rvalue {
        let Some(bits) = self.lock_free_type(place.ty) else {
            let result = self.temporary(place.ty);
            self.call_generic("__atomic_load", place, &[result], 1, Type::VOID);
            return self.load(Place::raw(result, place.ty.unqualified()));
        };
        let value = self.builder.load(bits, place.address, place.offset, EXACTLY);
        self.fence(false);
        self.with_bits(value, place.ty)
    }

    fn atomic_release(&mut self, place: Place, value: Rvalue) {
        let Some(bits) = self.lock_free_type(place.ty) else {
            self.atomic_exchange(place, value);
            return;
        };
        let value = self.as_bits(value, place.ty, bits);
        self.fence(false);
        self.builder.store(place.address, place.offset, value, EXACTLY);
    }

    pub(super) fn atomic_exchange(&mut self, place: Place, value: Rvalue) -> Rvalue {
        let Some(bits) = self.lock_free_type(place.ty) else {
            let buffers = [self.in_memory(value, place.ty), self.temporary(place.ty)];
            self.call_generic("__atomic_exchange", place, &buffers, 1, Type::VOID);
            return self.load(Place::raw(buffers[1], place.ty.unqualified()));
        };
        let (value, address) = (self.as_bits(value, place.ty, bits), self.address_of(place));
        let old = self.builder.emit(Inst::Atomic { op: AtomicOp::Swap, address, value }, bits);
        self.with_bits(old, place.ty)
    }

    /// Stores `desired` if the object equals the one at `expected`, and otherwise copies it there. Returns
    /// whether it stored, as a `_Bool`.
    fn atomic_compare_exchange(&mut self, place: Place, expected: Value, desired: Rvalue) -> Value {
        let Some(bits) = self.lock_free_type(place.ty) else {
            let buffers = [expected, self.in_memory(desired, place.ty)];
            let stored = self.call_generic("__atomic_compare_exchange", place, &buffers, 2, Type::BOOL);
            return self.scalar_of(stored);
        };
        let (new, address) = (self.as_bits(desired, place.ty, bits), self.address_of(place));
        let wanted = self.builder.load(bits, expected, 0, Access::ANY);
        let found = self.builder.emit(Inst::CompareSwap { address, expected: wanted, new }, bits);
        let stored = self.builder.compare(Condition::Equal, found, wanted);
        // After a success another thread may own `expected`, so it must not be written even with its own value.
        let (failed, join) = (self.builder.new_block(), self.builder.new_block());
        self.builder.branch(stored, join, failed, Likelihood::Unknown);
        self.builder.start_block(failed);
        self.builder.store(expected, 0, found, Access::ANY);
        self.builder.start_block(join);
        self.resize(stored, ir::Type::I8, false)
    }

    /// Computes the new value from the old, and tries again until no other thread came between.
    pub(super) fn atomic_update(&mut self, place: Place, value: ExpressionId, yields: Yields) -> Rvalue {
        let expected = Place::raw(self.temporary(place.ty), place.ty.unqualified());
        if self.lock_free_type(place.ty).is_some() {
            let first = self.atomic_load(place);
            self.assign(expected, first);
        } else {
            self.call_generic("__atomic_load", place, &[expected.address], 1, Type::VOID);
        }
        let (attempt, done) = (self.builder.new_block(), self.builder.new_block());
        self.builder.start_block(attempt);
        let old = self.load(expected);
        self.update_target = old;
        let new = self.value(value);
        let stored = self.atomic_compare_exchange(place, expected.address, new);
        self.builder.branch(stored, done, attempt, Likelihood::Likely);
        self.builder.start_block(done);
        if yields == Yields::Old { old } else { new }
    }
}
