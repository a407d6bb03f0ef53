//! Typed indices, and the vectors that they index.
//!
//! Every table of the front end is a [`Table`] behind its own 32-bit index type. An index is never zero
//! inside, so an optional index costs no more room than a plain one.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

/// A position in one kind of [`Table`].
pub(crate) trait Key: Copy {
    fn from_position(position: usize) -> Self;
    fn position(self) -> usize;
}

macro_rules! define_index {
    ($(#[$documentation:meta])* $name:ident) => {
        $(#[$documentation])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub(crate) struct $name(std::num::NonZeroU32);

        impl $crate::index::Key for $name {
            #[inline]
            fn from_position(position: usize) -> Self {
                Self(std::num::NonZeroU32::MIN.saturating_add(position as u32))
            }

            #[inline]
            fn position(self) -> usize {
                self.0.get() as usize - 1
            }
        }
    };
}
pub(crate) use define_index;

/// A vector that only its own index type can index.
pub(crate) struct Table<K, V> {
    items: Vec<V>,
    key: PhantomData<K>,
}

impl<K, V> Default for Table<K, V> {
    fn default() -> Self {
        Table { items: Vec::new(), key: PhantomData }
    }
}

impl<K: Key, V> Table<K, V> {
    #[inline]
    pub(crate) fn push(&mut self, item: V) -> K {
        let key = self.next_key();
        self.items.push(item);
        key
    }

    #[inline]
    pub(crate) fn next_key(&self) -> K {
        K::from_position(self.items.len())
    }

    /// Removes `first` and everything that was added after it.
    #[inline]
    pub(crate) fn remove_from(&mut self, first: K) {
        self.items.truncate(first.position());
    }

    pub(crate) fn pop(&mut self) -> Option<V> {
        self.items.pop()
    }

    pub(crate) fn clear(&mut self) {
        self.items.clear();
    }

    pub(crate) fn values(&self) -> &[V] {
        &self.items
    }

    pub(crate) fn values_from_mut(&mut self, first: K) -> &mut [V] {
        &mut self.items[first.position()..]
    }

    pub(crate) fn keys(&self) -> impl Iterator<Item = K> + use<K, V> {
        (0..self.items.len()).map(K::from_position)
    }
}

impl<K: Key, V> Index<K> for Table<K, V> {
    type Output = V;

    #[inline]
    fn index(&self, key: K) -> &V {
        &self.items[key.position()]
    }
}

impl<K: Key, V> IndexMut<K> for Table<K, V> {
    #[inline]
    fn index_mut(&mut self, key: K) -> &mut V {
        &mut self.items[key.position()]
    }
}

/// A run of items in a [`Lists`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct List<V> {
    start: u32,
    length: u32,
    item: PhantomData<V>,
}

impl<V> List<V> {
    pub(crate) const EMPTY: Self = List { start: 0, length: 0, item: PhantomData };

    pub(crate) fn count(self) -> usize {
        self.length as usize
    }
}

/// Where the items of an unfinished list begin.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct ListStart(usize);

/// Many short lists in one vector. Lists nest while they are parsed, so unfinished ones wait on a stack.
pub(crate) struct Lists<V> {
    finished: Vec<V>,
    unfinished: Vec<V>,
}

impl<V> Default for Lists<V> {
    fn default() -> Self {
        Lists { finished: Vec::new(), unfinished: Vec::new() }
    }
}

impl<V: Copy> Lists<V> {
    #[inline]
    pub(crate) fn start(&self) -> ListStart {
        ListStart(self.unfinished.len())
    }

    #[inline]
    pub(crate) fn push(&mut self, item: V) {
        self.unfinished.push(item);
    }

    /// The items pushed since `start`.
    #[inline]
    pub(crate) fn since(&self, start: ListStart) -> &[V] {
        &self.unfinished[start.0..]
    }

    pub(crate) fn since_mut(&mut self, start: ListStart) -> &mut [V] {
        &mut self.unfinished[start.0..]
    }

    pub(crate) fn pop(&mut self) {
        self.unfinished.pop();
    }

    pub(crate) fn abandon(&mut self, start: ListStart) {
        self.unfinished.truncate(start.0);
    }

    #[inline]
    pub(crate) fn finish(&mut self, start: ListStart) -> List<V> {
        let first = self.finished.len();
        self.finished.extend_from_slice(&self.unfinished[start.0..]);
        self.unfinished.truncate(start.0);
        List { start: first as u32, length: (self.finished.len() - first) as u32, item: PhantomData }
    }

    pub(crate) fn add(&mut self, items: &[V]) -> List<V> {
        let start = self.finished.len() as u32;
        self.finished.extend_from_slice(items);
        List { start, length: items.len() as u32, item: PhantomData }
    }

    pub(crate) fn clear(&mut self) {
        self.finished.clear();
        self.unfinished.clear();
    }
}

impl<V> Index<List<V>> for Lists<V> {
    type Output = [V];

    #[inline]
    fn index(&self, list: List<V>) -> &[V] {
        &self.finished[list.start as usize..][..list.length as usize]
    }
}
