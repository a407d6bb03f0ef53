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

/// A spelling of up to this many bytes is all in its [`Key`].
const LONGEST_SHORT: usize = 15;

/// What the hash table compares. Of a short spelling, its bytes, with its length in the top byte; of a
/// longer one, a digest with all ones in the top byte.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Key(u128);

impl Key {
    /// Of the first `length` bytes.
    #[inline(always)]
    fn short(bytes: &[u8; 16], length: usize) -> Key {
        static MASKS: [u128; 16] = {
            let (mut masks, mut length) = ([0; 16], 0);
            while length < 16 {
                masks[length] = (1 << (8 * length)) - 1;
                length += 1;
            }
            masks
        };
        Key(u128::from_le_bytes(*bytes) & MASKS[length] | (length as u128) << 120)
    }

    fn of(spelling: &[u8]) -> Key {
        let Some(&last) = spelling.last_chunk() else {
            return Key(packed(spelling) | (spelling.len() as u128) << 120);
        };
        let chunks = spelling.as_chunks().0.iter();
        let digest =
            chunks.fold(spelling.len() as u64, |digest, &chunk| mix(u128::from_le_bytes(chunk) ^ u128::from(digest)));
        Key(u128::from(digest) | u128::from(mix(u128::from_le_bytes(last))) << 64 | 0xff << 120)
    }

    #[inline(always)]
    fn hash(self) -> usize {
        mix(self.0) as usize
    }
}

/// A short spelling as a number, from two loads that may overlap. A copy would be a call, and stall the load after it.
#[inline(always)]
fn packed(spelling: &[u8]) -> u128 {
    let length = spelling.len();
    if let (Some(&first), Some(&last)) = (spelling.first_chunk(), spelling.last_chunk()) {
        u128::from(u64::from_le_bytes(first)) | u128::from(u64::from_le_bytes(last)) << (8 * (length - 8))
    } else if let (Some(&first), Some(&last)) = (spelling.first_chunk(), spelling.last_chunk()) {
        (u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (length - 4))).into()
    } else {
        spelling.iter().rev().fold(0, |bits, &byte| bits << 8 | u32::from(byte)).into()
    }
}

#[inline(always)]
fn mix(bits: u128) -> u64 {
    let product = u128::from(bits as u64 ^ 0x9e37_79b9_7f4a_7c15) * ((bits >> 64) ^ 0xc2b2_ae3d_27d4_eb4f);
    product as u64 ^ (product >> 64) as u64
}

/// The spellings of all names, end to end in one buffer.
#[derive(Clone)]
pub struct Names {
    text: Vec<u8>,
    /// Name `n` is `text[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<u32>,
    keys: Vec<Key>,
    /// An open-addressed hash table, in which the empty name marks a free slot.
    slots: Vec<Name>,
}

impl Default for Names {
    fn default() -> Names {
        Names { text: Vec::new(), bounds: vec![0, 0], keys: vec![Key(0)], slots: vec![Name::EMPTY; 8192] }
    }
}

impl Names {
    pub fn new() -> Names {
        Names::default()
    }

    pub fn intern(&mut self, spelling: impl AsRef<[u8]>) -> Name {
        let spelling = spelling.as_ref();
        self.intern_with(Key::of(spelling), spelling)
    }

    /// Interns the first `length` bytes of `text`. Reading on past them makes this the faster way.
    #[inline(always)]
    pub fn intern_prefix(&mut self, text: &[u8], length: usize) -> Name {
        match text.first_chunk() {
            Some(bytes) if length <= LONGEST_SHORT => self.intern_with(Key::short(bytes, length), &bytes[..length]),
            _ => self.intern(&text[..length]),
        }
    }

    #[inline(always)]
    fn intern_with(&mut self, key: Key, spelling: &[u8]) -> Name {
        self.probe(key, spelling).unwrap_or_else(|free| self.insert(spelling, free))
    }

    /// The name with this spelling, if it has been interned.
    pub fn find(&self, spelling: impl AsRef<[u8]>) -> Option<Name> {
        self.probe(Key::of(spelling.as_ref()), spelling.as_ref()).ok()
    }

    #[inline]
    pub fn bytes(&self, name: Name) -> &[u8] {
        &self.text[self.bounds[name.index()] as usize..self.bounds[name.index() + 1] as usize]
    }

    /// The spelling, as far as it is UTF-8. An identifier always is; for a literal use [`Names::bytes`].
    pub fn text(&self, name: Name) -> &str {
        let bytes = self.bytes(name);
        str::from_utf8(bytes).unwrap_or_else(|_| bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()))
    }

    /// One more than the highest index.
    pub fn count(&self) -> usize {
        self.keys.len()
    }

    /// Finds the spelling's name, or else the free slot where it belongs.
    #[inline(always)]
    fn probe(&self, key: Key, spelling: &[u8]) -> Result<Name, usize> {
        let mask = self.slots.len() - 1;
        let mut position = key.hash() & mask;
        loop {
            let name = self.slots[position];
            if self.keys[name.index()] == key && (spelling.len() <= LONGEST_SHORT || self.bytes(name) == spelling) {
                return Ok(name);
            }
            if name == Name::EMPTY {
                return Err(position);
            }
            position = (position + 1) & mask;
        }
    }

    #[inline(never)]
    fn insert(&mut self, spelling: &[u8], position: usize) -> Name {
        let name = Name::from_index(self.count());
        self.text.extend_from_slice(spelling);
        self.bounds.push(self.text.len() as u32);
        self.keys.push(Key::of(spelling));
        self.slots[position] = name;
        if self.count() * 3 > self.slots.len() {
            self.grow();
        }
        name
    }

    fn grow(&mut self) {
        self.slots = vec![Name::EMPTY; self.slots.len() * 4];
        let mask = self.slots.len() - 1;
        for (index, key) in self.keys.iter().enumerate().skip(1) {
            let mut position = key.hash() & mask;
            while self.slots[position] != Name::EMPTY {
                position = (position + 1) & mask;
            }
            self.slots[position] = Name::from_index(index);
        }
    }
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
                let followed = format!("{} and what follows it", spelling(number));
                assert_eq!(names.intern_prefix(followed.as_bytes(), spelling(number).len()), name);
            }
        }
        assert_eq!(names.intern(""), Name::EMPTY);
        assert_eq!(names.find("absent"), None);
    }
}
