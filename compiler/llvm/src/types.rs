//! LLVM's types: their syntax, their layout in memory, and the values of Lathe's IR that hold one of theirs.
//!
//! | Type | Is held in |
//! | --- | --- |
//! | `i1` | an `I32` that is 0 or 1 |
//! | other integers up to `i128`, and `ptr` | the narrowest integer that fits, with its spare bits zero |
//! | wider integers | `I64` limbs, the lowest first, with the spare bits zero |
//! | a vector of `i1` | the integer with a bit for each lane |
//! | a vector that fills SSE registers | `V128`s |
//! | any other vector, or an aggregate | the values of its elements, in order |

use std::sync::Arc;

use lathe_ir as ir;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::scanner::{Parsed, Scanner, shown};

const WIDEST_INTEGER: u32 = 4096;
const LARGEST_OBJECT: u64 = 1 << 46;
/// The most elements in an aggregate that is a value.
const MOST_LEAVES: u64 = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scalar {
    Int(u32),
    Float(ir::Type),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Vector {
    pub lane: Scalar,
    pub count: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Type {
    Void,
    Scalar(Scalar),
    Vector(Vector),
    Aggregate(Arc<Aggregate>),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Aggregate {
    /// An array has one, which is repeated.
    fields: Vec<Field>,
    pub count: u64,
    size: u64,
    align: u64,
    /// How many scalars, vectors and empty aggregates it has in all.
    leaves: u64,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Field {
    pub offset: u64,
    pub ty: Type,
}

/// The narrowest type of Lathe's for an integer of at most 128 bits.
pub(crate) fn container(bits: u32) -> ir::Type {
    match bits {
        1 => ir::Type::I32,
        _ => ir::Type::integer(bits.div_ceil(8).next_power_of_two()).unwrap_or(ir::Type::I128),
    }
}

impl Scalar {
    pub(crate) fn bits(self) -> u32 {
        match self {
            Scalar::Int(bits) => bits,
            Scalar::Float(ty) => ty.bits(),
        }
    }
}

impl Vector {
    pub(crate) fn is_mask(self) -> bool {
        self.lane == Scalar::Int(1)
    }

    pub(crate) fn is_packed(self) -> bool {
        matches!(self.lane.bits(), 8 | 16 | 32 | 64) && (self.lane.bits() * self.count).is_multiple_of(128)
    }
}

impl Aggregate {
    pub(crate) fn field(&self, index: u64) -> Option<Field> {
        match &self.fields[..] {
            _ if index >= self.count => None,
            [only] => Some(Field { offset: index * only.ty.size(), ty: only.ty.clone() }),
            fields => Some(fields[index as usize].clone()),
        }
    }

    /// The type of every element, if they must be alike.
    pub(crate) fn element(&self) -> Option<&Type> {
        if let [only] = &self.fields[..] { Some(&only.ty) } else { None }
    }

    pub(crate) fn fields(&self) -> impl Iterator<Item = Field> {
        (0..self.count).filter_map(|index| self.field(index))
    }
}

impl Type {
    pub(crate) const POINTER: Type = Type::int(64);

    pub(crate) const fn int(bits: u32) -> Type {
        Type::Scalar(Scalar::Int(bits))
    }

    /// `None` if it would be too large.
    pub(crate) fn record(types: Vec<Type>, is_packed: bool) -> Option<Type> {
        let mut record = Aggregate { fields: Vec::new(), count: types.len() as u64, size: 0, align: 1, leaves: 1 };
        for ty in types {
            let align = if is_packed { 1 } else { ty.align() };
            let offset = record.size.next_multiple_of(align);
            record.size = Some(offset + ty.size()).filter(|&size| size < LARGEST_OBJECT)?;
            (record.align, record.leaves) = (record.align.max(align), record.leaves.saturating_add(ty.leaf_count()));
            record.fields.push(Field { offset, ty });
        }
        record.size = record.size.next_multiple_of(record.align);
        Some(Type::Aggregate(Arc::new(record)))
    }

    fn array(ty: Type, count: u64) -> Option<Type> {
        let size = ty.size().checked_mul(count).filter(|&size| size < LARGEST_OBJECT)?;
        let (align, leaves) = (ty.align(), ty.leaf_count().saturating_mul(count).max(1));
        Some(Type::Aggregate(Arc::new(Aggregate { fields: vec![Field { offset: 0, ty }], count, size, align, leaves })))
    }

    fn leaf_count(&self) -> u64 {
        if let Type::Aggregate(aggregate) = self { aggregate.leaves } else { 1 }
    }

    pub(crate) fn can_be_value(&self) -> bool {
        self.leaf_count() <= MOST_LEAVES
    }

    /// The type of a scalar, or of a vector's lanes.
    pub(crate) fn lane(&self) -> Option<Scalar> {
        match *self {
            Type::Scalar(lane) | Type::Vector(Vector { lane, .. }) => Some(lane),
            _ => None,
        }
    }

    pub(crate) fn lane_bits(&self) -> u32 {
        self.lane().map_or(0, Scalar::bits)
    }

    pub(crate) fn is_integral(&self) -> bool {
        matches!(self.lane(), Some(Scalar::Int(_)))
    }

    pub(crate) fn is_floating(&self) -> bool {
        matches!(self.lane(), Some(Scalar::Float(_)))
    }

    /// A scalar, or a vector as long as this one.
    pub(crate) fn with_lane(&self, lane: Scalar) -> Type {
        if let Type::Vector(vector) = self { Type::Vector(Vector { lane, ..*vector }) } else { Type::Scalar(lane) }
    }

    /// The bits of a scalar or a vector.
    pub(crate) fn bits(&self) -> u32 {
        self.lane_bits() * if let Type::Vector(vector) = self { vector.count } else { 1 }
    }

    pub(crate) fn align(&self) -> u64 {
        let natural = u64::from(self.bits().div_ceil(8).next_power_of_two());
        match self {
            Type::Aggregate(aggregate) => aggregate.align,
            Type::Vector(_) => natural,
            _ => natural.min(16),
        }
    }

    /// The distance between two in an array.
    pub(crate) fn size(&self) -> u64 {
        match self {
            Type::Aggregate(aggregate) => aggregate.size,
            _ => u64::from(self.bits().div_ceil(8)).next_multiple_of(self.align()),
        }
    }

    /// The scalars and vectors within, with their offsets.
    pub(crate) fn leaves(&self) -> SmallVec<[Field; 2]> {
        match self {
            Type::Void => SmallVec::new(),
            Type::Aggregate(aggregate) => {
                let within = |Field { offset, ty }| {
                    ty.leaves().into_iter().map(move |leaf| Field { offset: offset + leaf.offset, ..leaf })
                };
                aggregate.fields().flat_map(within).collect()
            }
            _ => [Field { offset: 0, ty: self.clone() }].into_iter().collect(),
        }
    }

    /// The types of the values that hold one of this type.
    pub(crate) fn parts(&self) -> SmallVec<[ir::Type; 4]> {
        let repeated = |ty, count: u32| SmallVec::from_elem(ty, count as usize);
        match *self {
            Type::Scalar(Scalar::Int(bits @ 129..)) => repeated(ir::Type::I64, bits.div_ceil(64)),
            Type::Scalar(Scalar::Int(bits)) => repeated(container(bits), 1),
            Type::Scalar(Scalar::Float(ty)) => repeated(ty, 1),
            Type::Vector(vector) if vector.is_mask() => Type::int(vector.count).parts(),
            Type::Vector(vector) if vector.is_packed() => repeated(ir::Type::V128, self.bits() / 128),
            Type::Vector(Vector { lane, count }) => (0..count).flat_map(|_| Type::Scalar(lane).parts()).collect(),
            _ => self.leaves().iter().flat_map(|leaf| leaf.ty.parts()).collect(),
        }
    }
}

/// The types that have names. Each is read when it is first met, because a definition may follow its use.
#[derive(Default)]
pub(crate) struct NamedTypes<'a> {
    definitions: FxHashMap<&'a [u8], (Scanner<'a>, std::sync::OnceLock<Type>)>,
}

impl<'a> NamedTypes<'a> {
    pub(crate) fn define(&mut self, name: &'a [u8], text: Scanner<'a>) {
        self.definitions.insert(name, (text, Default::default()));
    }

    /// type: scalar | `<` count `x` scalar `>` | `[` count `x` type `]` | `{` types `}` | `<{` types `}>` | name
    pub(crate) fn read(&self, scanner: &mut Scanner<'a>) -> Parsed<Type> {
        let mut start = *scanner;
        let aggregate = match scanner.peek() {
            b'%' => return self.named(scanner),
            b'[' => {
                let (count, element) = self.repeated(scanner, b']')?;
                Type::array(element, count)
            }
            b'{' => Type::record(self.fields(scanner)?, false),
            b'<' if scanner.rest().starts_with(b"<{") => {
                scanner.advance(1);
                let fields = self.fields(scanner)?;
                scanner.expect(b'>')?;
                Type::record(fields, true)
            }
            b'<' => match self.repeated(scanner, b'>')? {
                (count @ 1..=4096, Type::Scalar(lane))
                    if lane.bits() <= 128 && lane != Scalar::Float(ir::Type::F80) =>
                {
                    Some(Type::Vector(Vector { lane, count: count as u32 }))
                }
                _ => None,
            },
            _ => return simple(scanner),
        };
        aggregate.map_or_else(|| start.unsupported("a type of this size"), Ok)
    }

    fn named(&self, scanner: &mut Scanner<'a>) -> Parsed<Type> {
        let mut start = *scanner;
        let name = scanner.name(b'%')?;
        let Some((text, known)) = self.definitions.get(name) else {
            return start.error(format!("there is no type '%{}'", shown(name)));
        };
        if let Some(ty) = known.get() {
            return Ok(ty.clone());
        }
        let ty = scanner.moved_to(*text).nested(|text| self.read(text))?;
        Ok(known.get_or_init(|| ty).clone())
    }

    fn repeated(&self, scanner: &mut Scanner<'a>, close: u8) -> Parsed<(u64, Type)> {
        scanner.advance(1);
        let count = scanner.number()?;
        scanner.expect_word("x")?;
        let element = scanner.nested(|scanner| self.read(scanner))?;
        scanner.expect(close).map(|()| (count, element))
    }

    fn fields(&self, scanner: &mut Scanner<'a>) -> Parsed<Vec<Type>> {
        scanner.expect(b'{')?;
        scanner.nested(|scanner| scanner.list(b'}', |scanner| self.read(scanner)))
    }
}

fn simple(scanner: &mut Scanner) -> Parsed<Type> {
    let mut start = *scanner;
    Ok(match scanner.word() {
        "ptr" if scanner.peek_word() == "addrspace" => return scanner.unsupported("'addrspace'"),
        "ptr" => Type::POINTER,
        "void" | "opaque" => Type::Void,
        "float" => Type::Scalar(Scalar::Float(ir::Type::F32)),
        "double" => Type::Scalar(Scalar::Float(ir::Type::F64)),
        "x86_fp80" => Type::Scalar(Scalar::Float(ir::Type::F80)),
        word if let Some(Ok(bits @ 1..=WIDEST_INTEGER)) = word.strip_prefix('i').map(str::parse) => Type::int(bits),
        "" => return start.error("expected a type"),
        word => return start.unsupported(format!("the type '{word}'")),
    })
}
