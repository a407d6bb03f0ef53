//! A function, with what is worked out once so that each call is quick.
//!
//! A call has a register for every value. A variable that is only ever read and written whole needs no object:
//! it lives in the register of its address.

use std::borrow::Cow;

use lathe_ir::PackedOp::{Cmppd, Cmpps, Cmpsd, Cmpss};
use lathe_ir::{Function, IndexVec, Inst, Slot, SymbolId, Type, Value};

use crate::memory::Datum;

pub(crate) struct Code<'a> {
    pub function: Cow<'a, Function>,
    pub unit: u32,
    pub is_library: bool,
    /// What the registers of constants and private variables start as.
    pub presets: Vec<(Value, Datum)>,
    /// The variables that need an object.
    pub objects: Vec<(Value, Slot)>,
    pub is_private: IndexVec<Value, bool>,
    /// About as much stack as compiled code would take.
    pub stack_size: u64,
    /// It has operations on vectors that are newer than SSE2.
    pub needs_extensions: bool,
}

/// The bits that a value of this type has.
#[inline]
pub(crate) fn mask(ty: Type) -> u128 {
    const MASKS: [u128; 11] = {
        // In the order of `Type`. A vector of 256 bits is never run.
        let (sizes, mut masks, mut at) = ([0, 1, 2, 4, 8, 16, 4, 8, 10, 16, 16], [0; 11], 1);
        while at < 11 {
            masks[at] = u128::MAX >> (128 - 8 * sizes[at]);
            at += 1;
        }
        masks
    };
    MASKS[ty as usize]
}

impl<'a> Code<'a> {
    pub fn new(
        function: Cow<'a, Function>,
        unit: u32,
        is_library: bool,
        addresses: &IndexVec<SymbolId, u64>,
    ) -> Code<'a> {
        let is_private = private_variables(&function);
        let (mut presets, mut objects) = (Vec::new(), Vec::new());
        for (value, node) in function.nodes.entries() {
            let datum = match node.inst {
                Inst::Int(number) => Datum::known(number as u128),
                Inst::Float { low, high } => Datum::known(u128::from(high) << 64 | u128::from(low)),
                Inst::Symbol { symbol, offset, .. } => {
                    Datum::known(addresses[symbol].wrapping_add_signed(offset.into()))
                }
                Inst::Undefined => Datum::UNDEFINED,
                Inst::Slot(_) if is_private[value] => {
                    presets.push((value, Datum::UNDEFINED));
                    continue;
                }
                Inst::Slot(slot) => {
                    objects.push((value, function.slots[slot]));
                    continue;
                }
                _ => continue,
            };
            presets.push((value, datum.masked(mask(node.ty))));
        }
        let stack_size = 16 + function.slots.iter().map(|slot| u64::from(slot.size)).sum::<u64>();
        let needs_extensions = function.nodes.iter().any(|node| match node.inst {
            _ if node.ty == Type::V256 => true,
            Inst::Packed { op: Cmpps | Cmppd | Cmpss | Cmpsd, immediate: 8.., .. } => true,
            Inst::Packed { op, .. } | Inst::Ternary { op, .. } => !op.is_available(Type::V128, Default::default()),
            _ => false,
        });
        Code { function, unit, is_library, presets, objects, is_private, stack_size, needs_extensions }
    }
}

fn private_variables(function: &Function) -> IndexVec<Value, bool> {
    let mut is_private: IndexVec<Value, bool> =
        function.nodes.iter().map(|node| matches!(node.inst, Inst::Slot(_))).collect();
    let is_whole = |address, ty: Type| match function.inst(address) {
        Inst::Slot(slot) => function.slots[slot].size == ty.bytes(),
        _ => false,
    };
    for block in function.blocks.iter() {
        for &value in &block.insts {
            match function.inst(value) {
                Inst::Load { address, offset: 0, .. } if is_whole(address, function.ty(value)) => {}
                Inst::Store { address, offset: 0, value, .. } if is_whole(address, function.ty(value)) => {
                    is_private[value] = false
                }
                _ => function.for_each_operand(value, |operand| is_private[operand] = false),
            }
        }
        block.terminator.operands().iter().for_each(|&operand| is_private[operand] = false);
    }
    is_private
}
