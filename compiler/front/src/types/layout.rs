//! Structures and unions: where each member goes, as gcc places it.
//!
//! Members are placed in order at a running position counted in bits. A bit-field takes the next free bits
//! unless it would cross a boundary of its declared type (ABI 3.1.2); packing lifts that rule. A second sweep
//! picks the bytes that each bit-field is read and written through.

use lathe_source::{Name, Span};

use super::{LARGEST_SIZE, Type, TypeKind, Types};
use crate::index::{Key, define_index};

define_index!(RecordId);
define_index!(MemberId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RecordKind {
    Struct,
    Union,
}

pub(crate) struct Record {
    pub kind: RecordKind,
    pub tag: Option<Name>,
    pub ty: Type,
    /// The declared members are a run of the member table.
    first_member: usize,
    pub member_count: usize,
    pub has_const_member: bool,
    pub has_volatile_member: bool,
    /// As a parameter, the union accepts a value of any of its members.
    pub transparent: bool,
}

impl Record {
    pub(crate) fn member(&self, position: usize) -> MemberId {
        MemberId::from_position(self.first_member + position)
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = MemberId> + use<> {
        (self.first_member..self.first_member + self.member_count).map(MemberId::from_position)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Member {
    pub name: Option<Name>,
    pub ty: Type,
    pub span: Span,
    /// In bytes from the start of the record; for a bit-field, the start of its unit.
    pub offset: u64,
    pub align: u32,
    pub bits: Option<BitField>,
    /// The position of the declared member that is, or (being anonymous) contains, this one.
    pub position: u32,
    /// Whether the member belongs to a union, here or through an anonymous member.
    pub in_union: bool,
}

/// A bit-field is `width` bits, `shift` bits above the bottom of a little-endian unit of `unit_size` bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BitField {
    pub shift: u8,
    pub width: u8,
    pub unit_size: u8,
}

/// A member as its declaration describes it.
pub(crate) struct DeclaredMember {
    pub name: Option<Name>,
    pub ty: Type,
    pub span: Span,
    pub width: Option<u8>,
    pub align: Option<u32>,
    pub packed: bool,
}

/// The attributes and pragmas that bear on a whole record.
#[derive(Clone, Copy, Default)]
pub(crate) struct RecordRules {
    pub packed: bool,
    pub align: Option<u32>,
    /// The greatest alignment of a member, from `#pragma pack`.
    pub pack: Option<u32>,
    pub may_alias: bool,
}

/// The bits that a member occupies.
#[derive(Clone, Copy)]
struct Placement {
    start: u128,
    end: u128,
    align: u32,
}

impl Placement {
    /// The bytes that hold those bits.
    fn bytes(&self) -> std::ops::Range<u64> {
        (self.start / 8) as u64..self.end.div_ceil(8).min(u128::from(u64::MAX)) as u64
    }
}

impl Types {
    pub(crate) fn new_record(&mut self, kind: RecordKind, tag: Option<Name>) -> Type {
        let ty = self.add(TypeKind::Record(self.records.next_key()), None, 1);
        self.records.push(Record {
            kind,
            tag,
            ty,
            first_member: 0,
            member_count: 0,
            has_const_member: false,
            has_volatile_member: false,
            transparent: false,
        });
        ty
    }

    #[inline]
    pub(crate) fn record(&self, id: RecordId) -> &Record {
        &self.records[id]
    }

    #[inline]
    pub(crate) fn member(&self, id: MemberId) -> &Member {
        &self.members[id]
    }

    /// Finds a member, also among those of anonymous members.
    #[inline]
    pub(crate) fn find_member(&self, record: RecordId, name: Name) -> Option<MemberId> {
        self.members_by_name.get(&(record, name)).copied()
    }

    /// Whether this is a structure that ends in an array of unknown length.
    pub(crate) fn has_flexible_member(&self, ty: Type) -> bool {
        let last = self.as_record(ty).and_then(|id| self.record(id).members().last());
        last.is_some_and(|member| !self.is_complete(self.member(member).ty))
    }

    pub(crate) fn is_untagged_record(&self, ty: Type) -> bool {
        self.as_record(ty).is_some_and(|id| self.record(id).tag.is_none())
    }

    pub(crate) fn make_transparent(&mut self, id: RecordId) {
        self.records[id].transparent = true;
    }

    /// The members of `ty` if it is a transparent union, and otherwise none.
    pub(crate) fn transparent_members(&self, ty: Type) -> impl Iterator<Item = MemberId> + use<> {
        let union = self.as_record(ty).map(|id| self.record(id)).filter(|record| record.transparent);
        union.map(Record::members).into_iter().flatten()
    }

    /// Lays a record out and returns the members whose name was already taken. A record larger than
    /// [`LARGEST_SIZE`] gets a size past that, for the caller to refuse.
    pub(crate) fn complete_record(
        &mut self,
        id: RecordId,
        declared: &[DeclaredMember],
        rules: RecordRules,
    ) -> Vec<Member> {
        let kind = self.records[id].kind;
        let mut placements = Vec::with_capacity(declared.len());
        let (mut end, mut align) = (0, rules.align.unwrap_or(1));
        for member in declared {
            let from = if kind == RecordKind::Union { 0 } else { end };
            let placement = self.place(member, from, rules);
            end = end.max(placement.end).min(u128::from(LARGEST_SIZE + 1) * 8);
            // ABI 3.1.2: the type of an unnamed bit-field does not align the record.
            if member.name.is_some() || member.width.is_none() {
                align = align.max(placement.align);
            }
            placements.push(placement);
        }
        let size = (end.div_ceil(8) as u64).next_multiple_of(u64::from(align));
        self.add_members(id, declared, &placements, size);
        let ty = self.records[id].ty;
        self.complete(ty, size, align, None);
        self.entries[ty.index()].may_alias |= rules.may_alias;
        let mut duplicates = Vec::new();
        for member in self.records[id].members() {
            self.index_member(id, member, &mut duplicates);
        }
        duplicates
    }

    fn place(&self, member: &DeclaredMember, from: u128, rules: RecordRules) -> Placement {
        let natural = self.align(member.ty);
        let packed = member.packed || rules.packed;
        let limit = |align: u32| rules.pack.map_or(align, |pack| align.min(pack));
        let round_up = |position: u128, align: u32| position.next_multiple_of(u128::from(align) * 8);
        // A packed bit-field still aligns the record as far as a `#pragma pack` allows.
        let unaligned = packed && !(member.width.is_some() && rules.pack.is_some());
        let align = limit(member.align.unwrap_or(1).max(if unaligned { 1 } else { natural }));
        let bits = u128::from(self.size(member.ty)) * 8;
        let (start, length) = match member.width.map(u128::from) {
            None => (round_up(from, align), bits),
            Some(0) => (round_up(from, natural.max(member.align.unwrap_or(1))), 0),
            Some(width) => {
                let start = member.align.map_or(from, |align| round_up(from, limit(align)));
                let boundary = u128::from(natural) * 8;
                let crosses = (start % boundary + width).div_ceil(boundary) > bits / boundary;
                (if crosses && !packed && rules.pack.is_none() { round_up(start, natural) } else { start }, width)
            }
        };
        Placement { start, end: start + length, align }
    }

    fn add_members(&mut self, id: RecordId, declared: &[DeclaredMember], placements: &[Placement], size: u64) {
        let in_union = self.records[id].kind == RecordKind::Union;
        self.records[id].first_member = self.members.next_key().position();
        self.records[id].member_count = declared.len();
        let is_in_run = |member: &DeclaredMember| member.width.is_some_and(|width| width > 0);
        let mut run = 0..0;
        for (position, (member, placement)) in declared.iter().zip(placements).enumerate() {
            let (mut offset, mut bits) = (placement.bytes().start, None);
            if let Some(width) = member.width {
                if position == 0 || !is_in_run(&declared[position - 1]) {
                    let next = (position..declared.len()).find(|&next| !in_union && !is_in_run(&declared[next]));
                    run = offset..next.map_or(size, |next| placements[next].bytes().start);
                }
                let unit = access_unit(placement, self.size(member.ty), &run);
                offset = unit.start;
                let shift = (placement.start - u128::from(offset) * 8) as u8;
                bits = Some(BitField { shift, width, unit_size: (unit.end - unit.start) as u8 });
            }
            let element = self.innermost_element(member.ty);
            let inner = self.as_record(element).map(|inner| self.record(inner));
            let has_const = element.is_const() || inner.is_some_and(|inner| inner.has_const_member);
            let has_volatile = element.is_volatile() || inner.is_some_and(|inner| inner.has_volatile_member);
            self.records[id].has_const_member |= has_const;
            self.records[id].has_volatile_member |= has_volatile;
            let DeclaredMember { name, ty, span, .. } = *member;
            let (align, position) = (placement.align, position as u32);
            self.members.push(Member { name, ty, span, offset, align, bits, position, in_union });
        }
    }

    /// Enters a member under its name. The members of an anonymous member are copied into the outer record,
    /// so that finding one is a single look-up.
    fn index_member(&mut self, record: RecordId, id: MemberId, duplicates: &mut Vec<Member>) {
        let outer = self.members[id];
        if let Some(name) = outer.name {
            if *self.members_by_name.entry((record, name)).or_insert(id) != id {
                duplicates.push(outer);
            }
        } else if let Some(anonymous) = self.as_record(outer.ty) {
            for inner in self.records[anonymous].members() {
                let inner = self.members[inner];
                let ty = self.qualified(inner.ty, outer.ty.qualifiers());
                let copy = self.members.push(Member {
                    ty,
                    offset: outer.offset.saturating_add(inner.offset),
                    align: inner.align.min(outer.align),
                    position: outer.position,
                    in_union: inner.in_union || outer.in_union,
                    ..inner
                });
                self.index_member(record, copy, duplicates);
            }
        }
    }
}

/// The bytes through which a bit-field is accessed. They stay inside `run`, the bytes of the adjacent
/// bit-fields and their padding, because a neighbouring member may belong to another thread (C17 3.14).
fn access_unit(field: &Placement, type_size: u64, run: &std::ops::Range<u64>) -> std::ops::Range<u64> {
    let std::ops::Range { start: first, end } = field.bytes();
    let smallest = (end - first).next_power_of_two();
    // Fields that share the unit of their declared type can be combined by the optimiser.
    let aligned = [type_size, smallest, smallest * 2].map(|size| (first - first % size, size));
    let shifted = [(first, smallest), (end.saturating_sub(smallest), smallest)];
    let fits = |&(start, size): &(u64, u64)| {
        size <= 16 && run.start <= start && end <= start + size && start + size <= run.end
    };
    aligned.into_iter().chain(shifted).find(fits).map_or(first..end, |(start, size)| start..start + size)
}
