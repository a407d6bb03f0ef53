//! How the System V ABI for x86-64 passes a value (section 3.2.3).
//!
//! A value of at most 16 bytes is cut into eightbytes. Each gets a class by merging the classes of the
//! scalars that lie in it, and travels in one register of that class. Anything else travels in memory, but
//! for a vector of 32 bytes in code that has AVX.

use crate::real::Format;
use crate::types::{Length, Type, TypeKind, Types};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// Only padding lies here, so no register is used.
    Padding,
    Integer,
    Sse,
    /// The upper half of a `_Float128` or a vector.
    SseUp,
    X87,
    X87Up,
    Memory,
}

impl Class {
    fn merge(self, other: Class) -> Class {
        match (self, other) {
            _ if self == other => self,
            (Class::Padding, class) | (class, Class::Padding) => class,
            (Class::Memory, _) | (_, Class::Memory) => Class::Memory,
            (Class::Integer, _) | (_, Class::Integer) => Class::Integer,
            (Class::X87 | Class::X87Up, _) | (_, Class::X87 | Class::X87Up) => Class::Memory,
            _ => Class::Sse,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Passing {
    /// In registers of these classes, each `Padding`, `Integer` or `Sse`.
    Eightbytes([Class; 2]),
    /// In one whole SSE register.
    WideSse,
    /// In memory as an argument, and in `st(0)` as a result.
    X87,
    /// In memory as an argument, and in `st(0)` and `st(1)` as a result.
    ComplexX87,
    Memory,
}

pub(crate) fn classify(types: &Types, ty: Type) -> Passing {
    let part = types.complex_part(ty).and_then(|part| types.as_real(part));
    if part.is_some_and(|part| part.format() == Format::Extended) {
        return Passing::ComplexX87;
    }
    if types.size(ty) > 16 {
        return Passing::Memory;
    }
    match classes_at(types, ty, 0) {
        [Class::X87, Class::X87Up] => Passing::X87,
        [Class::Sse, Class::SseUp] => Passing::WideSse,
        [Class::Memory, _] => Passing::Memory,
        [low, Class::SseUp] => Passing::Eightbytes([low, Class::Sse]),
        classes => Passing::Eightbytes(classes),
    }
}

/// Whether AVX passes the type in one register: it is a vector of 32 bytes, or no more than a wrapping of one.
pub(crate) fn fills_avx_register(types: &Types, ty: Type) -> bool {
    match (types.kind(ty), types.as_array(ty)) {
        _ if types.size(ty) != 32 => false,
        (TypeKind::Vector(lane), _) => types.size(lane) <= 8,
        (TypeKind::Record(record), _) => {
            let members = || types.record(record).members().map(|id| types.member(id).ty);
            // Only in a union is there room for other members.
            let merges = |ty| {
                let alone = classify(types, ty);
                types.size(ty) == 0
                    || matches!(alone, Passing::WideSse | Passing::Eightbytes([Class::Sse, Class::Padding]))
            };
            members().any(|ty| fills_avx_register(types, ty))
                && members().all(|ty| fills_avx_register(types, ty) || merges(ty))
        }
        (_, array) => array.is_some_and(|array| fills_avx_register(types, array.element)),
    }
}

/// Whether the type holds nothing but padding. gcc gives such a value its registers, but never any memory.
pub(crate) fn is_hollow(types: &Types, ty: Type) -> bool {
    match (types.kind(ty), types.as_array(ty)) {
        (TypeKind::Record(record), _) => {
            let mut members = types.record(record).members().map(|id| types.member(id));
            members.all(|it| it.bits.is_some() && it.name.is_none() || is_hollow(types, it.ty))
        }
        (_, Some(array)) => {
            matches!(array.length, Length::Fixed(0) | Length::Unknown) || is_hollow(types, array.element)
        }
        _ => false,
    }
}

const IN_MEMORY: [Class; 2] = [Class::Memory; 2];

/// The classes that an object of type `ty`, at `offset` in the value, gives the value's two eightbytes.
fn classes_at(types: &Types, ty: Type, offset: u64) -> [Class; 2] {
    let size = types.size(ty);
    let mut classes = [Class::Padding; 2];
    let mut add = |more: [Class; 2]| classes = [classes[0].merge(more[0]), classes[1].merge(more[1])];
    match types.kind(ty) {
        _ if size == 0 && offset.is_multiple_of(8) => {}
        TypeKind::Record(record) => {
            for member in types.record(record).members().map(|id| types.member(id)) {
                let offset = offset + member.offset;
                add(match member.bits {
                    // gcc ignores a bit-field of width zero in a structure, but not in a union.
                    Some(bits) if bits.width == 0 && member.in_union => covering(offset * 8, 1, Class::Integer),
                    Some(bits) => covering(offset * 8 + u64::from(bits.shift), u64::from(bits.width), Class::Integer),
                    None => classes_at(types, member.ty, offset),
                });
            }
        }
        TypeKind::Complex(part) => {
            add(classes_at(types, part, offset));
            add(classes_at(types, part, offset + size / 2));
        }
        TypeKind::Array(_) => add(array_classes(types, ty, offset)),
        _ if !offset.is_multiple_of(size) => return IN_MEMORY,
        // gcc has no register for a vector of one floating lane, and takes a tiny one for an integer.
        TypeKind::Vector(lane) if types.size(lane) == size && !types.is_integer(lane) => return IN_MEMORY,
        TypeKind::Vector(_) if size == 16 => add([Class::Sse, Class::SseUp]),
        TypeKind::Vector(_) if size == 8 => add(covering(offset * 8, 64, Class::Sse)),
        TypeKind::Real(kind) => match kind.format() {
            Format::Extended => add([Class::X87, Class::X87Up]),
            Format::Quad => add([Class::Sse, Class::SseUp]),
            _ => add(covering(offset * 8, size * 8, Class::Sse)),
        },
        _ => add(covering(offset * 8, size * 8, Class::Integer)),
    }
    let broken_x87 = (classes[0] == Class::X87) != (classes[1] == Class::X87Up);
    if broken_x87 || classes.contains(&Class::Memory) { IN_MEMORY } else { classes }
}

/// gcc repeats the first element's classes over the eightbytes that the array touches. One of length zero
/// touches the eightbyte that it stands inside, and a flexible one none.
fn array_classes(types: &Types, ty: Type, offset: u64) -> [Class; 2] {
    let mut classes = [Class::Padding; 2];
    let Some(array) = types.as_array(ty).filter(|array| array.length != Length::Unknown) else { return classes };
    let eightbytes = |ty| (offset % 8 + types.size(ty)).div_ceil(8) as usize;
    let period = eightbytes(array.element);
    let first = if period > 2 { IN_MEMORY } else { classes_at(types, array.element, offset % 8) };
    for (position, class) in classes.iter_mut().skip(offset as usize / 8).take(eightbytes(ty)).enumerate() {
        *class = first[position % period.clamp(1, 2)];
    }
    classes
}

/// Gives `class` to each eightbyte that a run of bits touches.
fn covering(first_bit: u64, bits: u64, class: Class) -> [Class; 2] {
    [0, 64].map(
        |start| if bits > 0 && first_bit < start + 64 && first_bit + bits > start { class } else { Class::Padding },
    )
}
