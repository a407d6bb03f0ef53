//! Memory as a set of separate objects.
//!
//! An address is an object's number in the upper half and an offset in the lower, which starts at [`BIAS`]. So
//! objects lie gigabytes apart, a pointer that strays still names its own, and casts to integers lose nothing. Beside
//! each byte is a shadow byte, whose bits are set where the content is uninitialised.
//!
//! An object that has ended keeps its record for a while. When the record is used again its number changes, so an
//! old pointer never comes back to life.

use std::collections::VecDeque;

use lathe_source::Span;

use crate::fault::{Checked, Fault};
use crate::natives::Native;

const BIAS: u64 = 1 << 30;
const LARGEST_OBJECT: u64 = 1 << 31;
const RECORD_BITS: u32 = 24;
/// How many ended objects of the stack, and of the heap, keep their records.
const KEPT_RECORDS: [usize; 2] = [1 << 12, 1 << 18];

/// A value of any type, zero-extended.
#[derive(Clone, Copy, Default)]
pub(crate) struct Datum {
    pub bits: u128,
    /// The bits that come from uninitialised memory.
    pub undefined: u128,
}

impl Datum {
    pub const UNDEFINED: Datum = Datum { bits: 0, undefined: u128::MAX };

    #[inline]
    pub fn known(bits: impl Into<u128>) -> Datum {
        Datum { bits: bits.into(), undefined: 0 }
    }

    #[inline]
    pub fn masked(self, mask: u128) -> Datum {
        Datum { bits: self.bits & mask, undefined: self.undefined & mask }
    }

    /// The low 64 bits, for a use that needs them initialised.
    #[inline]
    pub fn used(self) -> Checked<u64> {
        if self.undefined != 0 { Err(Fault::uninitialised(None)) } else { Ok(self.bits as u64) }
    }
}

/// A place in one of the program's units.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Site {
    pub unit: u32,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Variable,
    /// From `alloca`, or a variable-length array.
    StackBlock,
    VariadicArguments,
    /// `name` is a position in the program's list of names.
    Static {
        name: u32,
        is_constant: bool,
    },
    Heap,
    Mapping,
    Function {
        code: u32,
    },
    Native(Native),
    /// What nothing defines in a form that can be interpreted.
    Missing {
        name: u32,
    },
}

impl Kind {
    /// Whether the program asks for such an object, and gives it back.
    pub fn is_allocated(self) -> bool {
        matches!(self, Kind::Heap | Kind::Mapping)
    }
}

/// What a new object holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Initially {
    Zero,
    Uninitialised,
}

pub(crate) struct Object {
    /// The content, then its shadow. Empty once the object has ended.
    bytes: Vec<u8>,
    number: u32,
    pub size: u32,
    pub kind: Kind,
    pub origin: Site,
    pub end: Option<Site>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Action {
    Read,
    Write,
}

#[derive(Default)]
pub(crate) struct Memory {
    /// An object's number less one, modulo the table's greatest length, is its position.
    objects: Vec<Object>,
    ended: [VecDeque<u32>; 2],
}

#[inline]
pub(crate) fn offset_of(address: u64) -> i64 {
    i64::from(address as u32) - BIAS as i64
}

#[inline]
pub(crate) fn are_in_one_object(one: u64, other: u64) -> bool {
    (one ^ other) >> 32 == 0
}

#[inline]
fn position_of(address: u64) -> usize {
    (((address >> 32) as u32).wrapping_sub(1) & ((1 << RECORD_BITS) - 1)) as usize
}

impl Memory {
    /// The address of a new object, unless there is no room.
    pub fn create(&mut self, size: u64, kind: Kind, origin: Site, initially: Initially) -> Option<u64> {
        let size = u32::try_from(size).ok().filter(|_| size <= LARGEST_OBJECT)?;
        let class = usize::from(kind.is_allocated());
        let reused = if self.ended[class].len() > KEPT_RECORDS[class] { self.ended[class].pop_front() } else { None };
        let position = reused.map_or(self.objects.len(), |position| position as usize);
        if reused.is_none() {
            let number = Some(position as u32 + 1).filter(|&number| number < 1 << RECORD_BITS)?;
            self.objects.push(Object { bytes: Vec::new(), number, size, kind, origin, end: Some(origin) });
        }
        let object = &mut self.objects[position];
        if initially == Initially::Zero && size > 1 << 16 {
            // Untouched pages of zeros cost nothing.
            Vec::<u8>::new().try_reserve_exact(2 * size as usize).ok()?;
            object.bytes = vec![0; 2 * size as usize];
        } else {
            object.bytes.try_reserve_exact(2 * size as usize).ok()?;
            object.bytes.resize(2 * size as usize, if initially == Initially::Zero { 0 } else { 0xff });
        }
        // Addresses stay positive, as programs expect.
        object.number = (object.number + (u32::from(reused.is_some()) << RECORD_BITS)) & (u32::MAX >> 1);
        (object.size, object.kind, object.origin, object.end) = (size, kind, origin, None);
        Some(u64::from(object.number) << 32 | BIAS)
    }

    pub fn create_with(&mut self, content: &[u8], kind: Kind) -> Option<u64> {
        let address = self.create(content.len() as u64, kind, Site::default(), Initially::Zero)?;
        self.initialise(address, content);
        Some(address)
    }

    /// Writes into an object that the program has not seen yet, even a constant one.
    pub fn initialise(&mut self, address: u64, content: &[u8]) {
        let start = offset_of(address) as usize;
        self.objects[position_of(address)].bytes[start..start + content.len()].copy_from_slice(content);
    }

    /// `address` must be of an object that has not ended.
    pub fn end(&mut self, address: u64, site: Site) {
        let object = &mut self.objects[position_of(address)];
        object.bytes.clear();
        object.bytes.shrink_to(256);
        object.end = Some(site);
        self.ended[usize::from(object.kind.is_allocated())].push_back(position_of(address) as u32);
    }

    /// The object that an address lies in or near, unless its record has gone.
    #[inline]
    pub fn object(&self, address: u64) -> Option<&Object> {
        self.objects.get(position_of(address)).filter(|object| u64::from(object.number) == address >> 32)
    }

    /// The position of the object, and the offset in it.
    #[inline]
    fn locate(&self, address: u64, size: u64, action: Action) -> Checked<(usize, usize)> {
        let offset = offset_of(address) as u64;
        match self.object(address) {
            Some(Object { kind: Kind::Static { is_constant: true, .. }, .. }) if action == Action::Write => {}
            Some(object) if offset.saturating_add(size) <= object.bytes.len() as u64 / 2 => {
                return Ok((position_of(address), offset as usize));
            }
            _ => {}
        }
        Err(Box::new(Fault::Access { address, size, action }))
    }

    /// The content and the shadow of a range.
    #[inline]
    pub fn range(&self, address: u64, size: u64) -> Checked<[&[u8]; 2]> {
        if size == 0 {
            return Ok([&[], &[]]);
        }
        let (position, start) = self.locate(address, size, Action::Read)?;
        let (content, shadow) = self.objects[position].bytes.split_at(self.objects[position].size as usize);
        Ok([content, shadow].map(|half| &half[start..start + size as usize]))
    }

    #[inline]
    pub fn range_mut(&mut self, address: u64, size: u64) -> Checked<[&mut [u8]; 2]> {
        if size == 0 {
            return Ok([&mut [], &mut []]);
        }
        let (position, start) = self.locate(address, size, Action::Write)?;
        let object = &mut self.objects[position];
        let (content, shadow) = object.bytes.split_at_mut(object.size as usize);
        Ok([content, shadow].map(|half| &mut half[start..start + size as usize]))
    }

    #[inline]
    pub fn load(&self, address: u64, size: u32) -> Checked<Datum> {
        let [bits, undefined] = self.range(address, size.into())?;
        Ok(Datum { bits: number(bits), undefined: number(undefined) })
    }

    #[inline]
    pub fn store(&mut self, address: u64, size: u32, datum: Datum) -> Checked<()> {
        let [bits, undefined] = self.range_mut(address, size.into())?;
        put_number(bits, datum.bits);
        put_number(undefined, datum.undefined);
        Ok(())
    }

    pub fn word(&self, address: u64) -> Checked<u64> {
        self.load(address, 8)?.used()
    }

    pub fn write(&mut self, address: u64, bytes: &[u8]) -> Checked<()> {
        let [content, shadow] = self.range_mut(address, bytes.len() as u64)?;
        content.copy_from_slice(bytes);
        shadow.fill(0);
        Ok(())
    }

    pub fn write_words(&mut self, address: u64, words: &[u64]) -> Checked<()> {
        self.write(address, &Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes())))
    }

    pub fn fill(&mut self, address: u64, size: u64, byte: Datum) -> Checked<()> {
        let [content, shadow] = self.range_mut(address, size)?;
        content.fill(byte.bits as u8);
        shadow.fill(byte.undefined as u8);
        Ok(())
    }

    pub fn copy(&mut self, to: u64, from: u64, size: u64) -> Checked<()> {
        if size == 0 {
            return Ok(());
        }
        let ((source, start), (target, place)) =
            (self.locate(from, size, Action::Read)?, self.locate(to, size, Action::Write)?);
        for half in 0..2 {
            let start = start + half * self.objects[source].size as usize;
            let (range, place) = (start..start + size as usize, place + half * self.objects[target].size as usize);
            match self.objects.get_disjoint_mut([source, target]) {
                Ok([source, target]) => target.bytes[place..][..range.len()].copy_from_slice(&source.bytes[range]),
                Err(_) => self.objects[source].bytes.copy_within(range, place),
            }
        }
        Ok(())
    }

    /// The bytes before the next null one.
    pub fn string(&self, address: u64) -> Checked<&[u8]> {
        let (position, start) = self.locate(address, 1, Action::Read)?;
        let room = self.objects[position].size as usize - start;
        let [content, shadow] = self.range(address, room as u64)?;
        let length = memchr::memchr(0, content).unwrap_or(room);
        if let Some(at) = shadow[..room.min(length + 1)].iter().position(|&bits| bits != 0) {
            return Err(Fault::uninitialised(Some(address + at as u64)));
        }
        self.locate(address + length as u64, 1, Action::Read)?;
        Ok(&content[..length])
    }
}

#[inline(always)]
fn number(bytes: &[u8]) -> u128 {
    match *bytes {
        [byte] => byte.into(),
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]).into(),
        [a, b, c, d, e, f, g, h] => u64::from_le_bytes([a, b, c, d, e, f, g, h]).into(),
        _ => bytes.iter().rev().fold(0, |high, &byte| high << 8 | u128::from(byte)),
    }
}

#[inline(always)]
fn put_number(bytes: &mut [u8], number: u128) {
    let all = number.to_le_bytes();
    match bytes.len() {
        1 => bytes[0] = all[0],
        4 => bytes.copy_from_slice(&all[..4]),
        8 => bytes.copy_from_slice(&all[..8]),
        length => bytes.copy_from_slice(&all[..length]),
    }
}
