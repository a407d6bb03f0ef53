//! Decides whether two accesses can touch the same bytes.
//!
//! Four things keep accesses apart: different offsets from one pointer, different named objects, a slot
//! whose address never leaves the function's own accesses, and the types of C17 6.5p7.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{AliasClass, BinaryOp, Effects, Function, IndexVec, Inst, SlotId, SymbolId, Type, Value};

use crate::unit::Unit;

/// How many additions are followed back from an address.
const DEEPEST: usize = 24;

/// Where an address comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Object {
    Slot(SlotId),
    Symbol(SymbolId),
    /// Was there before the function's frame.
    Parameter,
    /// Anything whose address has been passed or stored.
    Escaped,
    Unknown,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Location {
    pub object: Object,
    pub base: Value,
    pub offset: i64,
    pub size: u32,
    pub class: AliasClass,
}

/// The memory that an instruction reads, or that it writes.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Touches {
    Nothing,
    Only(Location),
    /// All that other code could reach.
    Escaped,
}

/// `address` as a pointer and the constant added to it.
#[inline]
pub(crate) fn split_offset(function: &Function, mut address: Value) -> (Value, i64) {
    let mut offset = 0i64;
    for _ in 0..DEEPEST {
        let Inst::Binary { op: BinaryOp::PtrAdd, left, right, .. } = function.inst(address) else { break };
        let Some(addend) = function.as_int(right) else { break };
        (address, offset) = (left, offset.wrapping_add(addend));
    }
    (address, offset)
}

fn object_of(function: &Function, mut address: Value) -> Object {
    for _ in 0..DEEPEST {
        match function.inst(address) {
            Inst::Binary { op: BinaryOp::PtrAdd, left, .. } => address = left,
            Inst::Slot(slot) => return Object::Slot(slot),
            Inst::Symbol { symbol, .. } | Inst::ThreadLocal { symbol, .. } => return Object::Symbol(symbol),
            Inst::Parameter(_) => return Object::Parameter,
            _ => return Object::Escaped,
        }
    }
    Object::Unknown
}

impl Location {
    pub fn new(function: &Function, address: Value, offset: i32, size: u32, class: AliasClass) -> Location {
        let (base, more) = split_offset(function, address);
        Location { object: object_of(function, base), base, offset: more.wrapping_add(offset.into()), size, class }
    }

    /// The place of a load or a store.
    pub fn of(function: &Function, access: Value) -> Option<Location> {
        let (address, offset, ty, access) = match function.inst(access) {
            Inst::Load { address, offset, access: how } => (address, offset, function.ty(access), how),
            Inst::Store { address, offset, value, access } => (address, offset, function.ty(value), access),
            _ => return None,
        };
        Some(Location::new(function, address, offset, ty.bytes(), access.class))
    }

    /// A store may change the type of allocated memory (C17 6.5p6), so types alone do not let stores
    /// change places. This is the location for questions about their order.
    pub fn untyped(self) -> Location {
        Location { class: AliasClass::Any, ..self }
    }

    pub fn covers(&self, other: &Location) -> bool {
        let start = other.offset.wrapping_sub(self.offset);
        self.base == other.base && (0..=i64::from(self.size) - i64::from(other.size)).contains(&start)
    }

    /// Whether it lies inside a named object, so that a load from it cannot fault.
    pub fn is_always_readable(&self, function: &Function, unit: &Unit) -> bool {
        let (start, size) = match function.inst(self.base) {
            Inst::Slot(slot) => (0, function.slots[slot].size.into()),
            Inst::Symbol { symbol, offset, .. } => (offset.into(), unit.size_of(symbol)),
            _ => return false,
        };
        u64::try_from(self.offset.wrapping_add(start)).is_ok_and(|offset| offset + u64::from(self.size) <= size)
    }
}

fn block_at(function: &Function, address: Value, size: u32) -> Touches {
    Touches::Only(Location::new(function, address, 0, size, AliasClass::Any))
}

pub(crate) fn is_volatile(function: &Function, value: Value) -> bool {
    match function.inst(value) {
        Inst::Load { access, .. } | Inst::Store { access, .. } => access.volatile,
        Inst::Copy { volatile, .. } | Inst::Fill { volatile, .. } => volatile,
        _ => false,
    }
}

#[inline]
pub(crate) fn may_write(function: &Function, value: Value) -> bool {
    match function.inst(value) {
        Inst::Load { .. } => false,
        Inst::Call(call) => function.calls[call].effects == Effects::Anything,
        _ => function.has_effect(value),
    }
}

pub(crate) fn writes(function: &Function, value: Value) -> Touches {
    match function.inst(value) {
        Inst::Store { .. } => Location::of(function, value).map_or(Touches::Escaped, Touches::Only),
        Inst::Copy { to, size, .. } | Inst::Fill { to, size, .. } => block_at(function, to, size),
        _ if may_write(function, value) => Touches::Escaped,
        _ => Touches::Nothing,
    }
}

pub(crate) fn reads(function: &Function, value: Value) -> Touches {
    match function.inst(value) {
        Inst::Load { .. } => Location::of(function, value).map_or(Touches::Escaped, Touches::Only),
        Inst::Copy { from, size, .. } => block_at(function, from, size),
        Inst::Store { .. } | Inst::Fill { .. } => Touches::Nothing,
        // Even a `const` function reads the aggregates that it is passed.
        Inst::Call(_) => Touches::Escaped,
        _ if function.has_effect(value) => Touches::Escaped,
        _ => Touches::Nothing,
    }
}

pub(crate) struct Aliases<'a> {
    unit: &'a Unit<'a>,
    escapes: IndexVec<SlotId, bool>,
}

impl<'a> Aliases<'a> {
    pub fn new(function: &Function, graph: &FlowGraph, unit: &'a Unit) -> Self {
        let mut escapes = IndexVec::filled(false, function.slots.len());
        if escapes.is_empty() {
            return Aliases { unit, escapes };
        }
        let slot_of = |node: &lathe_ir::Node| if let Inst::Slot(slot) = node.inst { Some(slot) } else { None };
        let mut slots: IndexVec<Value, Option<SlotId>> = function.nodes.iter().map(slot_of).collect();
        let insts = || graph.order.iter().flat_map(|&block| &function.blocks[block].insts).copied();
        for value in insts() {
            if let Inst::Binary { op: BinaryOp::PtrAdd, left, .. } = function.inst(value) {
                slots[value] = slots[left];
            }
        }
        let mut escape = |value: Value| slots[value].into_iter().for_each(|slot| escapes[slot] = true);
        for value in insts() {
            match function.inst(value) {
                Inst::Load { .. } | Inst::Copy { .. } | Inst::Fill { .. } | Inst::Compare { .. } => {}
                Inst::Store { value, .. } | Inst::Binary { op: BinaryOp::PtrAdd, right: value, .. } => escape(value),
                _ => function.for_each_operand(value, &mut escape),
            }
        }
        for &block in &graph.order {
            function.blocks[block].terminator.operands().iter().copied().for_each(&mut escape);
        }
        Aliases { unit, escapes }
    }

    /// Whether only this function's own loads and stores can reach the object.
    pub fn is_private(&self, object: Object) -> bool {
        matches!(object, Object::Slot(slot) if self.escapes.lookup(slot) != Some(&true))
    }

    pub fn overlap(&self, one: &Location, other: &Location) -> bool {
        use Object::*;
        if one.base == other.base {
            let distance = other.offset.wrapping_sub(one.offset);
            return -i64::from(other.size) < distance && distance < i64::from(one.size);
        }
        match (one.object, other.object) {
            (Unknown, _) | (_, Unknown) => true,
            (Slot(one), Slot(other)) => one == other,
            (Symbol(one), Symbol(other)) => self.unit.may_be_same(one, other),
            (Slot(_), Symbol(_) | Parameter) | (Symbol(_) | Parameter, Slot(_)) => false,
            _ if self.is_private(one.object) || self.is_private(other.object) => false,
            _ => one.class == other.class || one.class == AliasClass::Any || other.class == AliasClass::Any,
        }
    }

    pub fn touches(&self, touched: &Touches, location: &Location) -> bool {
        match touched {
            Touches::Nothing => false,
            Touches::Only(other) => self.overlap(other, location),
            Touches::Escaped => !self.is_private(location.object),
        }
    }

    pub fn is_constant(&self, location: &Location) -> bool {
        matches!(location.object, Object::Symbol(symbol) if self.unit.constant(symbol).is_some())
    }
}

/// Whether a value of this type can be cut from or put into an integer of at most 64 bits.
pub(crate) fn fits_register(ty: Type) -> bool {
    ty.bytes() <= 8
}
