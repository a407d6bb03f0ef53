//! Lvalues: finding the place that one designates, and reading and writing it.

use lathe_ir::{self as ir, Access, AliasClass, BinaryOp, Inst, Value};

use super::checks::Purpose;
use super::{Lowering, Rvalue};
use crate::Aliasing;
use crate::index::Key;
use crate::real::Format;
use crate::tree::{ExpressionId, ExpressionKind, LocalId, Part};
use crate::types::{BitField, MemberId, Type, TypeKind};

/// An object, or a part of one, at `address + offset`.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub address: Value,
    pub offset: i32,
    pub ty: Type,
    pub bits: Option<BitField>,
    /// Reached through a union or a `may_alias` type, so it may hold a value of any type.
    pub punned: bool,
}

impl Place {
    #[inline]
    pub(super) fn new(address: Value, ty: Type) -> Place {
        Place { address, offset: 0, ty, bits: None, punned: false }
    }

    /// Bytes that are moved without regard to what they hold.
    pub(super) fn raw(address: Value, ty: Type) -> Place {
        Place { punned: true, ..Place::new(address, ty) }
    }
}

impl Lowering<'_, '_> {
    /// The place of an lvalue. Any other expression is evaluated into a temporary.
    #[inline]
    pub(super) fn place(&mut self, id: ExpressionId) -> Place {
        let node = &self.tree[id];
        if let ExpressionKind::Local(local) = node.kind {
            return Place::new(self.local_address(local), node.ty);
        }
        self.descend(|this| this.computed_place(id), |this| Place::new(this.builder.int(ir::Type::POINTER, 0), node.ty))
    }

    fn computed_place(&mut self, id: ExpressionId) -> Place {
        let node = &self.tree[id];
        if !self.options.checks.is_empty()
            && let Some(place) = self.checked_place(id, Purpose::Load)
        {
            return place;
        }
        match node.kind {
            ExpressionKind::Global(global) => Place::new(self.global_address(global), node.ty),
            ExpressionKind::Dereference(pointer) => Place { ty: node.ty, ..self.pointee(pointer) },
            ExpressionKind::Member { record, member } => {
                let record = self.place(record);
                self.member_place(record, member, node.ty)
            }
            ExpressionKind::Part { complex, part } => {
                let complex = self.place(complex);
                self.part_place(complex, node.ty, part)
            }
            ExpressionKind::CompoundLiteral { local, initializer } => {
                self.initialize(local, initializer);
                Place::new(self.local_address(local), node.ty)
            }
            _ => {
                let value = self.value(id);
                Place::new(self.in_memory(value, node.ty), node.ty)
            }
        }
    }

    #[inline]
    pub(super) fn member_place(&mut self, record: Place, member: MemberId, ty: Type) -> Place {
        let member = self.types.member(member);
        let punned = record.punned || member.in_union || self.types.may_alias(record.ty);
        Place { ty, bits: member.bits, punned, ..self.advanced(record, member.offset as i64) }
    }

    /// The address of a value, which is first stored if it is not an aggregate.
    pub(super) fn in_memory(&mut self, value: Rvalue, ty: Type) -> Value {
        if let Rvalue::Aggregate { address, .. } = value { address } else { self.copy_to_temporary(value, ty) }
    }

    pub(super) fn copy_to_temporary(&mut self, value: Rvalue, ty: Type) -> Value {
        let address = self.temporary(ty);
        self.store(Place::raw(address, ty.unqualified()), value);
        address
    }

    /// What a pointer points to. Looking through `&` and constant subscripts keeps offsets in the access,
    /// and remembers that an array lies in a union.
    pub(super) fn pointee(&mut self, pointer: ExpressionId) -> Place {
        let node = &self.tree[pointer];
        match node.kind {
            ExpressionKind::Address(object) => self.place_for(object, Purpose::Address),
            ExpressionKind::Advance { pointer: base, index } => {
                let base = self.descend(|this| this.pointee(base), |this| this.place(index));
                let index = self.scalar(index);
                self.indexed(base, index, pointer)
            }
            // `*(int *)&real` breaks the aliasing rules, but in plain sight, and gcc does what it says.
            ExpressionKind::Convert(operand) if matches!(self.tree[operand].kind, ExpressionKind::Address(_)) => {
                Place { punned: true, ..self.pointee(operand) }
            }
            _ => Place::new(self.scalar(pointer), Type::VOID),
        }
    }

    /// The place `index` elements after `base`, which is what `pointer` points to.
    #[inline]
    pub(super) fn indexed(&mut self, base: Place, index: Value, pointer: ExpressionId) -> Place {
        let node = &self.tree[pointer];
        let stride = self.stride(self.types.pointee(node.ty).unwrap_or(Type::VOID));
        self.builder.span = node.span;
        let bytes = match (self.builder.function.as_int(index), self.builder.function.as_int(stride)) {
            (Some(index), Some(stride)) => return self.advanced(base, index.wrapping_mul(stride)),
            (_, Some(1)) => index,
            _ => self.builder.arithmetic(BinaryOp::Mul, self.overflow(Type::LONG), index, stride),
        };
        let start = self.address_of(base);
        Place { address: self.builder.binary(BinaryOp::PtrAdd, start, bytes), offset: 0, ..base }
    }

    /// The distance between two elements. GNU C counts `void` and functions as one byte.
    pub(super) fn stride(&mut self, element: Type) -> Value {
        if self.types.size(element) == 0
            && let Some(size) = self.types.size_variable(element)
        {
            let address = self.local_address(size);
            return self.load_scalar(Place::new(address, Type::SIZE));
        }
        let size = if self.types.is_complete(element) { self.types.size(element) } else { 1 };
        self.builder.int(ir::Type::I64, size as i64)
    }

    #[inline]
    pub(super) fn advanced(&mut self, place: Place, bytes: i64) -> Place {
        let total = i64::from(place.offset).wrapping_add(bytes);
        // The margin leaves room to reach each piece of the object from its offset.
        if total.unsigned_abs() < 1 << 30 {
            Place { offset: total as i32, ..place }
        } else {
            Place { address: self.builder.offset(place.address, total), offset: 0, ..place }
        }
    }

    pub(super) fn part_place(&mut self, complex: Place, ty: Type, part: Part) -> Place {
        let offset = if part == Part::Imaginary { self.types.size(ty) } else { 0 };
        Place { ty: ty.with(complex.ty.qualifiers()), ..self.advanced(complex, offset as i64) }
    }

    #[inline]
    pub(super) fn address_of(&mut self, place: Place) -> Value {
        if place.offset == 0 {
            return place.address;
        }
        match self.builder.function.inst(place.address) {
            // A constant address stays a constant, which an `asm` operand may need. The small code model
            // allows offsets below 16 MiB.
            Inst::Symbol { symbol, offset: 0, reach: reach @ ir::Reach::Near }
                if (0..1 << 24).contains(&place.offset) =>
            {
                self.builder.function.constant(Inst::Symbol { symbol, offset: place.offset, reach }, ir::Type::POINTER)
            }
            _ => self.builder.offset(place.address, i64::from(place.offset)),
        }
    }

    #[inline]
    pub(super) fn local_address(&mut self, id: LocalId) -> Value {
        match self.scratch.locals[id.position()] {
            Some(address) => address,
            None => self.uncached_local_address(id),
        }
    }

    fn uncached_local_address(&mut self, id: LocalId) -> Value {
        let local = &self.tree.locals[id];
        let address = self.slot(self.types.size(local.ty), self.local_align(id), local.span);
        self.scratch.locals[id.position()] = Some(address);
        address
    }

    pub(super) fn local_align(&self, id: LocalId) -> u32 {
        let local = &self.tree.locals[id];
        // ABI 3.1.2: an array variable of 16 bytes or more is aligned to 16.
        let large_array = self.types.size(local.ty) >= 16 && self.types.as_array(local.ty).is_some();
        self.types.align(local.ty).max(local.align).max(if large_array { 16 } else { 1 })
    }

    #[inline]
    fn access(&self, place: Place) -> Access {
        let exempt = place.punned || self.options.aliasing == Aliasing::Permissive || self.types.may_alias(place.ty);
        let class = match self.types.kind(place.ty) {
            _ if exempt => AliasClass::Any,
            TypeKind::Pointer(_) => AliasClass::Pointer,
            TypeKind::Real(kind) if kind.format() == Format::Single => AliasClass::Float,
            TypeKind::Real(kind) if kind.format() == Format::Double => AliasClass::Double,
            _ => match self.types.size(place.ty) {
                2 => AliasClass::Short,
                4 => AliasClass::Int,
                8 => AliasClass::Long,
                _ => AliasClass::Any,
            },
        };
        Access { class, volatile: place.ty.is_volatile() }
    }

    pub(super) fn load(&mut self, place: Place) -> Rvalue {
        match self.types.kind(place.ty) {
            TypeKind::Void | TypeKind::Function(_) => Rvalue::Void,
            _ if place.ty.is_atomic() => self.atomic_load(place),
            TypeKind::Vector(_) if !self.is_compound(place.ty) => Rvalue::Scalar(self.load_scalar(place)),
            TypeKind::Record(_) | TypeKind::Array(_) | TypeKind::Vector(_) => {
                Rvalue::Aggregate { address: self.address_of(place), volatile: self.is_volatile_aggregate(place.ty) }
            }
            TypeKind::Complex(ty) => {
                let [real, imaginary] = [Part::Real, Part::Imaginary].map(|part| {
                    let part = self.part_place(place, ty, part);
                    self.load_scalar(part)
                });
                Rvalue::Complex { real, imaginary }
            }
            _ => Rvalue::Scalar(self.load_scalar(place)),
        }
    }

    pub(super) fn is_volatile_aggregate(&self, ty: Type) -> bool {
        let element = self.types.innermost_element(ty);
        element.is_volatile()
            || self.types.as_record(element).is_some_and(|id| self.types.record(id).has_volatile_member)
    }

    #[inline]
    pub(super) fn load_scalar(&mut self, place: Place) -> Value {
        if place.bits.is_some() || place.ty.is_atomic() || self.types.is_bit_precise(place.ty) {
            return self.load_unusual_scalar(place);
        }
        self.builder.load(self.scalar_type(place.ty), place.address, place.offset, self.access(place))
    }

    fn load_unusual_scalar(&mut self, place: Place) -> Value {
        let Some(bits) = place.bits else {
            if place.ty.is_atomic() {
                let value = self.atomic_load(place);
                return self.scalar_of(value);
            }
            let value = self.builder.load(self.scalar_type(place.ty), place.address, place.offset, self.access(place));
            return self.reduced(value, place.ty);
        };
        let unit = self.load_bytes(place, u64::from(bits.unit_size));
        self.extract(unit, bits, place.ty)
    }

    /// Stores a value and returns what the place then holds, which for a bit-field may be less.
    pub(super) fn store(&mut self, place: Place, value: Rvalue) -> Rvalue {
        match value {
            Rvalue::Void => {}
            _ if place.ty.is_atomic() => drop(self.atomic_exchange(place, value)),
            Rvalue::Scalar(scalar) => match place.bits {
                None => self.builder.store(place.address, place.offset, scalar, self.access(place)),
                Some(bits) => {
                    self.store_bit_field(place, bits, scalar);
                    return Rvalue::Scalar(self.extract(scalar, BitField { shift: 0, ..bits }, place.ty));
                }
            },
            Rvalue::Complex { real, imaginary } => {
                let ty = self.types.complex_part(place.ty).unwrap_or(place.ty);
                for (part, value) in [(Part::Real, real), (Part::Imaginary, imaginary)] {
                    let part = self.part_place(place, ty, part);
                    self.store(part, Rvalue::Scalar(value));
                }
            }
            Rvalue::Aggregate { address: from, volatile } => {
                let to = self.address_of(place);
                self.copy(to, from, self.types.size(place.ty), volatile || self.is_volatile_aggregate(place.ty));
                return Rvalue::Aggregate { address: to, volatile: false };
            }
        }
        value
    }

    pub(super) fn copy(&mut self, to: Value, from: Value, size: u64, volatile: bool) {
        let size = self.small_size(size);
        if size > 0 {
            self.builder.emit(Inst::Copy { to, from, size, volatile }, ir::Type::Void);
        }
    }

    pub(super) fn fill(&mut self, to: Value, byte: u8, size: u64) {
        let size = self.small_size(size);
        if size > 0 {
            self.builder.emit(Inst::Fill { to, byte, size, volatile: false }, ir::Type::Void);
        }
    }

    /// The type in which to compute with an integer: at least 32 bits, as the processor prefers.
    pub(super) fn working_type(&self, ty: ir::Type) -> ir::Type {
        if ty.bytes() < 4 { ir::Type::I32 } else { ty }
    }

    /// A store whose result nobody needs.
    pub(super) fn assign(&mut self, place: Place, value: Rvalue) {
        match (place.bits, value) {
            (Some(bits), Rvalue::Scalar(value)) => self.store_bit_field(place, bits, value),
            _ => drop(self.store(place, value)),
        }
    }
}
