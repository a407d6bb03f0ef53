//! Interned spellings.
//!
//! The lexer hashes each spelling once and gets a [`Name`], a dense index. Every later stage keeps
//! what it knows about names in a [`NameTable`], so it never hashes or compares text again.

/// An interned spelling. The default, [`Name::EMPTY`], is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(u32);

impl Name {
    pub const EMPTY: Name = Name(0);

    /// Names are numbered from 0 in the order they were first interned.
    #[inline]
    pub const fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub const fn from_index(index: usize) -> Name {
        Name(index as u32)
    }
}

/// A place in the open-addressed hash table; free while its name is empty.
#[derive(Clone, Copy, Default)]
struct Slot {
    hash: u32,
    name: Name,
}

/// The spellings of all names, end to end in one buffer.
#[derive(Clone)]
pub struct Names {
    text: Vec<u8>,
    /// Name `n` is `text[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    slots: Vec<Slot>,
}

impl Default for Names {
    fn default() -> Names {
        Names { text: Vec::new(), bounds: vec![0, 0], slots: vec![Slot::default(); 4096] }
    }
}

impl Names {
    pub fn new() -> Names {
        Names::default()
    }

    #[inline(always)]
    pub fn intern(&mut self, spelling: impl AsRef<[u8]>) -> Name {
        let spelling = spelling.as_ref();
        let hash = hash(spelling);
        match self.probe(spelling, hash) {
            Ok(name) => name,
            Err(free) => self.insert(spelling, hash, free),
        }
    }

    /// The name with this spelling, if it has been interned.
    pub fn find(&self, spelling: impl AsRef<[u8]>) -> Option<Name> {
        self.probe(spelling.as_ref(), hash(spelling.as_ref())).ok()
    }

    #[inline]
    pub fn bytes(&self, name: Name) -> &[u8] {
        &self.text[self.bounds[name.index()] as usize..self.bounds[name.index() + 1] as usize]
    }

    /// The spelling, as far as it is UTF-8. An identifier always is; for a literal use [`Names::bytes`].
    pub fn text(&self, name: Name) -> &str {
        self.bytes(name).utf8_chunks().next().map_or("", |chunk| chunk.valid())
    }

    /// One more than the highest index.
    pub fn count(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Finds the spelling's name, or else the free slot where it belongs.
    #[inline(always)]
    fn probe(&self, spelling: &[u8], hash: u32) -> Result<Name, usize> {
        let mask = self.slots.len() - 1;
        let mut position = hash as usize & mask;
        loop {
            let slot = self.slots[position];
            if slot.name == Name::EMPTY {
                return if spelling.is_empty() { Ok(Name::EMPTY) } else { Err(position) };
            }
            if slot.hash == hash && same_bytes(self.bytes(slot.name), spelling) {
                return Ok(slot.name);
            }
            position = (position + 1) & mask;
        }
    }

    #[inline(never)]
    fn insert(&mut self, spelling: &[u8], hash: u32, position: usize) -> Name {
        let name = Name::from_index(self.count());
        self.text.extend_from_slice(spelling);
        self.bounds.push(self.text.len() as u32);
        self.slots[position] = Slot { hash, name };
        if self.count() * 2 > self.slots.len() {
            self.grow();
        }
        name
    }

    fn grow(&mut self) {
        let mut slots = vec![Slot::default(); self.slots.len() * 4];
        let mask = slots.len() - 1;
        for &slot in self.slots.iter().filter(|slot| slot.name != Name::EMPTY) {
            let mut position = slot.hash as usize & mask;
            while slots[position].name != Name::EMPTY {
                position = (position + 1) & mask;
            }
            slots[position] = slot;
        }
        self.slots = slots;
    }
}

/// The first and last few bytes as two words, which hold all of a spelling of up to 16 bytes.
#[inline(always)]
fn ends(bytes: &[u8]) -> [u64; 2] {
    if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [u64::from_le_bytes(*first), u64::from_le_bytes(*last)]
    } else if let (Some(first), Some(last)) = (bytes.first_chunk(), bytes.last_chunk()) {
        [u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into()]
    } else if let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) {
        [first.into(), u64::from(bytes[bytes.len() / 2]) << 8 | u64::from(last)]
    } else {
        [0, 0]
    }
}

/// Equality without a call to `memcmp` for the short spellings that most names have.
#[inline(always)]
fn same_bytes(left: &[u8], right: &[u8]) -> bool {
    left.len() == right.len() && if left.len() <= 16 { ends(left) == ends(right) } else { left == right }
}

#[inline(always)]
fn hash(bytes: &[u8]) -> u32 {
    fn mix(left: u64, right: u64) -> u64 {
        let product = u128::from(left ^ 0x9e37_79b9_7f4a_7c15) * u128::from(right ^ 0xc2b2_ae3d_27d4_eb4f);
        product as u64 ^ (product >> 64) as u64
    }
    let [mut first, last] = ends(bytes);
    if bytes.len() > 16 {
        for &word in bytes[8..].as_chunks::<8>().0 {
            first = mix(first, u64::from_le_bytes(word));
        }
    }
    (mix(first, last) as u32).wrapping_add(bytes.len() as u32)
}

/// A value for every name, found by indexing. Names that were never set have the default value.
#[derive(Clone, Debug, Default)]
pub struct NameTable<T> {
    values: Vec<T>,
}

impl<T: Copy + Default> NameTable<T> {
    #[inline]
    pub fn get(&self, name: Name) -> T {
        self.values.get(name.index()).copied().unwrap_or_default()
    }

    #[inline]
    pub fn get_mut(&mut self, name: Name) -> &mut T {
        if name.index() >= self.values.len() {
            self.values.resize(name.index() + 256, T::default());
        }
        &mut self.values[name.index()]
    }

    #[inline]
    pub fn set(&mut self, name: Name, value: T) {
        *self.get_mut(name) = value;
    }

    /// Every name up to the highest that was set, with its value.
    pub fn iter(&self) -> impl Iterator<Item = (Name, T)> {
        self.values.iter().enumerate().map(|(index, &value)| (Name::from_index(index), value))
    }
}

#[cfg(test)]
mod tests {
    use super::{Name, Names};

    #[test]
    fn names_are_dense_and_survive_growth() {
        let spelling = |number: usize| format!("{}{number}", "x".repeat(number % 40));
        let mut names = Names::new();
        for _ in 0..2 {
            for number in 1..20_000 {
                let name = names.intern(spelling(number));
                assert_eq!(name.index(), number);
                assert_eq!(names.text(name), spelling(number));
            }
        }
        assert_eq!(names.intern(""), Name::EMPTY);
        assert_eq!(names.find("absent"), None);
    }
}
