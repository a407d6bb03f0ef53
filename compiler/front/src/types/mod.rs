//! C's types.
//!
//! A [`Type`] is 32 bits: an index into [`Types`], and the qualifiers. Derived types are interned, so two
//! types are the same exactly when their bits are. The one exception is a *variant*, which a typedef with an
//! `aligned` or `may_alias` attribute makes: it differs from its main type only in those properties.

mod arithmetic;
mod bit_precise;
mod compatibility;
mod layout;
mod spelling;
mod vectors;

use std::hash::{Hash, Hasher};
use std::ops::BitOr;

use lathe_source::Name;
use rustc_hash::{FxHashMap, FxHasher};

pub(crate) use self::arithmetic::{IntegerKind, RealKind};
pub(crate) use self::bit_precise::WIDEST_BIT_PRECISE;
pub(crate) use self::layout::{BitField, DeclaredMember, Member, MemberId, Record, RecordId, RecordKind, RecordRules};
use crate::index::{List, Lists, Table, define_index};
use crate::tree::LocalId;

/// The size of the largest object, chosen so that a size in bits fits in 64 bits.
pub(crate) const LARGEST_SIZE: u64 = i64::MAX as u64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Qualifiers(u8);

impl Qualifiers {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const CONST: Self = Self(1);
    pub(crate) const VOLATILE: Self = Self(2);
    pub(crate) const RESTRICT: Self = Self(4);
    pub(crate) const ATOMIC: Self = Self(8);

    #[inline]
    pub(crate) fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub(crate) fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Qualifiers {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Type(u32);

const QUALIFIER_BITS: u32 = 4;
const QUALIFIER_MASK: u32 = (1 << QUALIFIER_BITS) - 1;
const FIRST_INTEGER: usize = 1;
const FIRST_REAL: usize = FIRST_INTEGER + IntegerKind::ALL.len();

impl Type {
    pub(crate) const VOID: Type = Type::at(0);
    pub(crate) const BOOL: Type = Type::integer(IntegerKind::Bool);
    pub(crate) const UNSIGNED_CHAR: Type = Type::integer(IntegerKind::UnsignedChar);
    pub(crate) const UNSIGNED_SHORT: Type = Type::integer(IntegerKind::UnsignedShort);
    pub(crate) const INT: Type = Type::integer(IntegerKind::Int);
    pub(crate) const UNSIGNED: Type = Type::integer(IntegerKind::UnsignedInt);
    pub(crate) const LONG: Type = Type::integer(IntegerKind::Long);
    pub(crate) const UNSIGNED_LONG: Type = Type::integer(IntegerKind::UnsignedLong);
    pub(crate) const LONG_LONG: Type = Type::integer(IntegerKind::LongLong);
    pub(crate) const UNSIGNED_LONG_LONG: Type = Type::integer(IntegerKind::UnsignedLongLong);
    pub(crate) const INT128: Type = Type::integer(IntegerKind::Int128);
    pub(crate) const UNSIGNED_INT128: Type = Type::integer(IntegerKind::UnsignedInt128);
    pub(crate) const FLOAT: Type = Type::real(RealKind::Float);
    pub(crate) const DOUBLE: Type = Type::real(RealKind::Double);
    pub(crate) const LONG_DOUBLE: Type = Type::real(RealKind::LongDouble);
    pub(crate) const FLOAT128: Type = Type::real(RealKind::Float128);
    pub(crate) const VOID_POINTER: Type = Type::at(FIRST_REAL + RealKind::ALL.len());
    /// C23's `nullptr_t`. It is a pointer to `void` in all but its identity and the operators that it allows.
    pub(crate) const NULL_POINTER: Type = Type::at(FIRST_REAL + RealKind::ALL.len() + 1);
    pub(crate) const SIZE: Type = Type::UNSIGNED_LONG;

    const fn at(index: usize) -> Type {
        Type((index as u32) << QUALIFIER_BITS)
    }

    pub(crate) const fn integer(kind: IntegerKind) -> Type {
        Type::at(FIRST_INTEGER + kind as usize)
    }

    pub(crate) const fn real(kind: RealKind) -> Type {
        Type::at(FIRST_REAL + kind as usize)
    }

    #[inline]
    fn index(self) -> usize {
        (self.0 >> QUALIFIER_BITS) as usize
    }

    /// The type's own qualifiers. An array has none: its elements carry them.
    #[inline]
    pub(crate) fn qualifiers(self) -> Qualifiers {
        Qualifiers((self.0 & QUALIFIER_MASK) as u8)
    }

    #[inline]
    pub(crate) fn unqualified(self) -> Type {
        Type(self.0 & !QUALIFIER_MASK)
    }

    /// Adds qualifiers to a type that is not an array; [`Types::qualified`] takes any type.
    #[inline]
    pub(crate) fn with(self, qualifiers: Qualifiers) -> Type {
        Type(self.0 | u32::from(qualifiers.0))
    }

    #[inline]
    pub(crate) fn is_const(self) -> bool {
        self.qualifiers().contains(Qualifiers::CONST)
    }

    #[inline]
    pub(crate) fn is_volatile(self) -> bool {
        self.qualifiers().contains(Qualifiers::VOLATILE)
    }

    #[inline]
    pub(crate) fn is_atomic(self) -> bool {
        self.qualifiers().contains(Qualifiers::ATOMIC)
    }
}

define_index!(EnumId);
define_index!(SignatureId);
define_index!(ArrayId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TypeKind {
    Void,
    Integer(IntegerKind),
    Enum(EnumId),
    Real(RealKind),
    /// A pair of the given real or (in GNU C) integer type.
    Complex(Type),
    /// Lanes of the given type, as many as fill the size.
    Vector(Type),
    Pointer(Type),
    Array(ArrayId),
    Function(SignatureId),
    Record(RecordId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Array {
    pub element: Type,
    pub length: Length,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Length {
    Fixed(u64),
    Unknown,
    /// The size is known only at run time. This hidden variable holds it, in bytes.
    Variable(LocalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Prototype {
    /// `f()`: nothing is known of the parameters.
    Missing,
    Fixed,
    Variadic,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Signature {
    pub result: Type,
    pub parameters: List<Type>,
    pub prototype: Prototype,
}

pub(crate) struct Enumeration {
    pub tag: Option<Name>,
}

#[derive(Clone, Copy)]
struct Entry {
    kind: TypeKind,
    /// The representation of an integer type or of a complete enumeration.
    integer: Option<IntegerKind>,
    /// The width of a bit-precise integer, and zero for any other type.
    precision: u8,
    complete: bool,
    /// The `{` of a record's or an enumeration's definition has been seen.
    has_definition: bool,
    variably_modified: bool,
    may_alias: bool,
    align: u32,
    size: u64,
    /// The type that this is a variant of, or else itself.
    main: Type,
    /// The pointers to this type and to its `const` form, or `void` until they are first needed.
    pointers: [Type; 2],
}

/// Every type of a translation unit.
pub(crate) struct Types {
    entries: Vec<Entry>,
    arrays: Table<ArrayId, Array>,
    signatures: Table<SignatureId, Signature>,
    parameters: Lists<Type>,
    enumerations: Table<EnumId, Enumeration>,
    records: Table<RecordId, Record>,
    members: Table<MemberId, Member>,
    members_by_name: FxHashMap<(RecordId, Name), MemberId>,
    pointers_to_qualified: FxHashMap<Type, Type>,
    array_types: FxHashMap<Array, Type>,
    complex_types: FxHashMap<Type, Type>,
    vector_types: FxHashMap<(Type, u64), Type>,
    bit_precise_types: FxHashMap<(u32, bool), Type>,
    /// Function types by the hash of their signature. A collision takes the next free number.
    function_types: FxHashMap<u64, Type>,
    /// Variants of types that were incomplete when the variant was made.
    incomplete_variants: Vec<Type>,
}

impl Default for Types {
    fn default() -> Types {
        let mut types = Types {
            entries: Vec::new(),
            arrays: Table::default(),
            signatures: Table::default(),
            parameters: Lists::default(),
            enumerations: Table::default(),
            records: Table::default(),
            members: Table::default(),
            members_by_name: FxHashMap::default(),
            pointers_to_qualified: FxHashMap::default(),
            array_types: FxHashMap::default(),
            complex_types: FxHashMap::default(),
            vector_types: FxHashMap::default(),
            bit_precise_types: FxHashMap::default(),
            function_types: FxHashMap::default(),
            incomplete_variants: Vec::new(),
        };
        // In the order that the constants of `Type` assume.
        types.add(TypeKind::Void, None, 1);
        for kind in IntegerKind::ALL {
            let ty = types.add(TypeKind::Integer(kind), Some(kind.size()), kind.size() as u32);
            types.entries[ty.index()].integer = Some(kind);
        }
        for kind in RealKind::ALL {
            types.add(TypeKind::Real(kind), Some(kind.format().size()), kind.format().size() as u32);
        }
        types.pointer_to(Type::VOID);
        types.add(TypeKind::Pointer(Type::VOID), Some(8), 8);
        types
    }
}

impl Types {
    /// Adds a type, which is incomplete when it has no `size`.
    fn add(&mut self, kind: TypeKind, size: Option<u64>, align: u32) -> Type {
        let ty = Type::at(self.entries.len());
        self.entries.push(Entry {
            kind,
            integer: None,
            precision: 0,
            complete: size.is_some(),
            has_definition: false,
            variably_modified: false,
            may_alias: false,
            align,
            size: size.unwrap_or(0),
            main: ty,
            pointers: [Type::VOID; 2],
        });
        ty
    }

    fn add_derived(&mut self, kind: TypeKind, size: Option<u64>, align: u32, from: Type) -> Type {
        let ty = self.add(kind, size, align);
        self.entries[ty.index()].variably_modified = self.is_variably_modified(from);
        ty
    }

    #[inline]
    fn entry(&self, ty: Type) -> &Entry {
        &self.entries[ty.index()]
    }

    #[inline]
    pub(crate) fn kind(&self, ty: Type) -> TypeKind {
        self.entry(ty).kind
    }

    /// The type without its qualifiers and attributes: the type of its values.
    #[inline]
    pub(crate) fn plain(&self, ty: Type) -> Type {
        self.entry(ty).main
    }

    /// The size in bytes; zero for an incomplete type or a variable-length array.
    #[inline]
    pub(crate) fn size(&self, ty: Type) -> u64 {
        self.entry(ty).size
    }

    #[inline]
    pub(crate) fn align(&self, ty: Type) -> u32 {
        let entry = self.entry(ty);
        // An atomic object that one instruction can hold is aligned for that instruction.
        if ty.is_atomic() && entry.size.is_power_of_two() && entry.size <= 16 {
            return entry.align.max(entry.size as u32);
        }
        entry.align
    }

    #[inline]
    pub(crate) fn is_complete(&self, ty: Type) -> bool {
        self.entry(ty).complete
    }

    #[inline]
    pub(crate) fn is_variably_modified(&self, ty: Type) -> bool {
        self.entry(ty).variably_modified
    }

    pub(crate) fn may_alias(&self, ty: Type) -> bool {
        self.entry(ty).may_alias
    }

    /// The variable that holds the size of a variable-length array.
    #[inline]
    pub(crate) fn size_variable(&self, ty: Type) -> Option<LocalId> {
        match self.as_array(ty)?.length {
            Length::Variable(size) => Some(size),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn as_integer(&self, ty: Type) -> Option<IntegerKind> {
        self.entry(ty).integer
    }

    #[inline]
    pub(crate) fn as_real(&self, ty: Type) -> Option<RealKind> {
        if let TypeKind::Real(kind) = self.kind(ty) { Some(kind) } else { None }
    }

    #[inline]
    pub(crate) fn complex_part(&self, ty: Type) -> Option<Type> {
        if let TypeKind::Complex(part) = self.kind(ty) { Some(part) } else { None }
    }

    #[inline]
    pub(crate) fn pointee(&self, ty: Type) -> Option<Type> {
        if let TypeKind::Pointer(pointee) = self.kind(ty) { Some(pointee) } else { None }
    }

    #[inline]
    pub(crate) fn as_array(&self, ty: Type) -> Option<Array> {
        if let TypeKind::Array(id) = self.kind(ty) { Some(self.arrays[id]) } else { None }
    }

    #[inline]
    pub(crate) fn as_function(&self, ty: Type) -> Option<Signature> {
        if let TypeKind::Function(id) = self.kind(ty) { Some(self.signatures[id]) } else { None }
    }

    #[inline]
    pub(crate) fn as_record(&self, ty: Type) -> Option<RecordId> {
        if let TypeKind::Record(id) = self.kind(ty) { Some(id) } else { None }
    }

    #[inline]
    pub(crate) fn parameters(&self, signature: Signature) -> &[Type] {
        &self.parameters[signature.parameters]
    }

    #[inline]
    pub(crate) fn is_void(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Void)
    }

    #[inline]
    pub(crate) fn is_integer(&self, ty: Type) -> bool {
        self.entry(ty).integer.is_some()
    }

    #[inline]
    pub(crate) fn is_signed(&self, ty: Type) -> bool {
        self.entry(ty).integer.is_some_and(IntegerKind::is_signed)
    }

    #[inline]
    pub(crate) fn is_pointer(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Pointer(_))
    }

    #[inline]
    pub(crate) fn is_function(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Function(_))
    }

    #[inline]
    pub(crate) fn is_arithmetic(&self, ty: Type) -> bool {
        self.is_integer(ty) || matches!(self.kind(ty), TypeKind::Real(_) | TypeKind::Complex(_))
    }

    #[inline]
    pub(crate) fn is_scalar(&self, ty: Type) -> bool {
        self.is_arithmetic(ty) || self.is_pointer(ty)
    }

    #[inline]
    pub(crate) fn is_aggregate(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Array(_) | TypeKind::Record(_))
    }

    /// The type that remains when all array dimensions are taken away.
    pub(crate) fn innermost_element(&self, mut ty: Type) -> Type {
        while let Some(array) = self.as_array(ty) {
            ty = array.element;
        }
        ty
    }

    /// C17 6.7.3p10: qualifiers on an array type go to its elements.
    #[inline]
    pub(crate) fn qualified(&mut self, ty: Type, qualifiers: Qualifiers) -> Type {
        match self.kind(ty) {
            _ if qualifiers == Qualifiers::NONE => ty,
            TypeKind::Array(id) => self.qualified_array(ty, self.arrays[id], qualifiers),
            TypeKind::Function(_) => ty,
            _ => ty.with(qualifiers),
        }
    }

    fn qualified_array(&mut self, ty: Type, array: Array, qualifiers: Qualifiers) -> Type {
        let element = self.qualified(array.element, qualifiers);
        let qualified = self.array_of(element, array.length);
        if self.plain(ty) == ty { qualified } else { self.variant(qualified, Some(self.align(ty)), self.may_alias(ty)) }
    }

    /// Removes the qualifiers of a type, or of an array's elements.
    pub(crate) fn without_qualifiers(&mut self, ty: Type) -> Type {
        let Some(array) = self.as_array(ty) else { return ty.unqualified() };
        let element = self.without_qualifiers(array.element);
        self.array_of(element, array.length)
    }

    #[inline]
    pub(crate) fn pointer_to(&mut self, pointee: Type) -> Type {
        match self.entry(pointee).pointers.get(usize::from(pointee.qualifiers().0)) {
            Some(&pointer) if pointer != Type::VOID => pointer,
            _ => self.uncached_pointer_to(pointee),
        }
    }

    fn uncached_pointer_to(&mut self, pointee: Type) -> Type {
        if let Some(&pointer) = self.pointers_to_qualified.get(&pointee) {
            return pointer;
        }
        let pointer = self.add_derived(TypeKind::Pointer(pointee), Some(8), 8, pointee);
        match self.entries[pointee.index()].pointers.get_mut(usize::from(pointee.qualifiers().0)) {
            Some(cached) => *cached = pointer,
            None => drop(self.pointers_to_qualified.insert(pointee, pointer)),
        }
        pointer
    }

    /// The caller has checked that the array is no larger than [`LARGEST_SIZE`].
    pub(crate) fn array_of(&mut self, element: Type, length: Length) -> Type {
        let array = Array { element, length };
        if let Some(&ty) = self.array_types.get(&array) {
            return ty;
        }
        let size = match length {
            Length::Fixed(count) => Some(count.saturating_mul(self.size(element))),
            Length::Variable(_) => Some(0),
            Length::Unknown => None,
        };
        let kind = TypeKind::Array(self.arrays.push(array));
        let ty = self.add_derived(kind, size, self.align(element), element);
        self.entries[ty.index()].variably_modified |= matches!(length, Length::Variable(_));
        self.array_types.insert(array, ty);
        ty
    }

    pub(crate) fn complex_of(&mut self, part: Type) -> Type {
        if let Some(&ty) = self.complex_types.get(&part) {
            return ty;
        }
        let ty = self.add(TypeKind::Complex(part), Some(2 * self.size(part)), self.align(part));
        self.complex_types.insert(part, ty);
        ty
    }

    pub(crate) fn function(&mut self, result: Type, parameters: &[Type], prototype: Prototype) -> Type {
        let mut hasher = FxHasher::default();
        (result, parameters, prototype).hash(&mut hasher);
        let mut key = hasher.finish();
        while let Some(&ty) = self.function_types.get(&key) {
            let same = |known: Signature| {
                known.result == result && known.prototype == prototype && self.parameters(known) == parameters
            };
            if self.as_function(ty).is_some_and(same) {
                return ty;
            }
            key = key.wrapping_add(1);
        }
        let signature = Signature { result, parameters: self.parameters.add(parameters), prototype };
        let kind = TypeKind::Function(self.signatures.push(signature));
        let ty = self.add_derived(kind, None, 1, result);
        self.function_types.insert(key, ty);
        ty
    }

    /// A type like `ty`, with another alignment or exempt from the aliasing rules.
    pub(crate) fn variant(&mut self, ty: Type, align: Option<u32>, may_alias: bool) -> Type {
        let variant = Type::at(self.entries.len());
        let entry = *self.entry(ty);
        let align = align.unwrap_or(entry.align);
        self.entries.push(Entry { align, may_alias: entry.may_alias || may_alias, pointers: [Type::VOID; 2], ..entry });
        if !entry.complete {
            self.incomplete_variants.push(variant);
        }
        variant.with(ty.qualifiers())
    }

    /// Gives a record or an enumeration, and its variants, their size.
    fn complete(&mut self, ty: Type, size: u64, align: u32, integer: Option<IntegerKind>) {
        for completed in self.incomplete_variants.iter().chain([&ty]) {
            let entry = &mut self.entries[completed.index()];
            if entry.main == ty {
                *entry = Entry { complete: true, size, align: align.max(entry.align), integer, ..*entry };
            }
        }
    }

    pub(crate) fn has_definition(&self, ty: Type) -> bool {
        self.entry(ty).has_definition
    }

    /// Notes that a record or an enumeration is being defined, and returns whether this is the first time.
    pub(crate) fn begin_definition(&mut self, ty: Type) -> bool {
        !std::mem::replace(&mut self.entries[ty.index()].has_definition, true)
    }

    pub(crate) fn new_enumeration(&mut self, tag: Option<Name>) -> Type {
        let ty = self.add(TypeKind::Enum(self.enumerations.next_key()), None, 1);
        self.enumerations.push(Enumeration { tag });
        ty
    }

    pub(crate) fn enumeration_tag(&self, id: EnumId) -> Option<Name> {
        self.enumerations[id].tag
    }

    pub(crate) fn complete_enumeration(&mut self, ty: Type, representation: IntegerKind) {
        self.complete(ty, representation.size(), representation.size() as u32, Some(representation));
    }
}
