//! Typed indices, and vectors that only the right kind of index can subscript.

use std::marker::PhantomData;

/// A 32-bit position in a table.
pub trait Index: Copy {
    fn new(position: usize) -> Self;
    fn index(self) -> usize;
}

/// Declares an index type, which prints as `prefix` and its number.
#[macro_export]
macro_rules! index_type {
    ($(#[$doc:meta])* $visibility:vis $name:ident, $prefix:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        $visibility struct $name($visibility u32);

        impl $crate::Index for $name {
            #[inline]
            fn new(position: usize) -> Self {
                Self(position as u32)
            }
            #[inline]
            fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
                write!(out, concat!($prefix, "{}"), self.0)
            }
        }
    };
}

index_type!(
    /// An instruction or constant, and the value that it has.
    pub Value, "v"
);
index_type!(
    /// A basic block.
    pub Block, "b"
);
index_type!(
    /// An object in a function's frame.
    pub SlotId, "s"
);
index_type!(
    /// An entry of the translation unit's symbol table.
    pub SymbolId, "symbol"
);
index_type!(pub CallId, "call");
index_type!(pub PhiId, "phi");
index_type!(pub AsmId, "asm");

impl Block {
    /// Where a function starts. Nothing jumps to it.
    pub const ENTRY: Block = Block(0);
}

/// A vector subscripted by `I`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct IndexVec<I, T> {
    items: Vec<T>,
    index: PhantomData<I>,
}

impl<I, T> Default for IndexVec<I, T> {
    fn default() -> Self {
        Vec::new().into()
    }
}

impl<I, T> From<Vec<T>> for IndexVec<I, T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, index: PhantomData }
    }
}

impl<I, T> FromIterator<T> for IndexVec<I, T> {
    fn from_iter<Items: IntoIterator<Item = T>>(items: Items) -> Self {
        Vec::from_iter(items).into()
    }
}

impl<I: Index, T> IndexVec<I, T> {
    pub fn filled(item: T, length: usize) -> Self
    where
        T: Clone,
    {
        vec![item; length].into()
    }

    /// Appends `item` and returns its index.
    #[inline]
    pub fn add(&mut self, item: T) -> I {
        self.items.push(item);
        I::new(self.items.len() - 1)
    }

    /// Every index, without borrowing the vector.
    #[inline]
    pub fn indices(&self) -> impl DoubleEndedIterator<Item = I> + use<I, T> {
        (0..self.items.len()).map(I::new)
    }

    #[inline]
    pub fn entries(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        self.items.iter().enumerate().map(|(position, item)| (I::new(position), item))
    }

    /// The item at `index`, unless the index is newer than the vector.
    #[inline]
    pub fn lookup(&self, index: I) -> Option<&T> {
        self.items.get(index.index())
    }
}

impl<I, T> std::ops::Deref for IndexVec<I, T> {
    type Target = Vec<T>;
    #[inline]
    fn deref(&self) -> &Vec<T> {
        &self.items
    }
}

impl<I, T> std::ops::DerefMut for IndexVec<I, T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Vec<T> {
        &mut self.items
    }
}

impl<I: Index, T> std::ops::Index<I> for IndexVec<I, T> {
    type Output = T;
    #[inline]
    fn index(&self, index: I) -> &T {
        &self.items[index.index()]
    }
}

impl<I: Index, T> std::ops::IndexMut<I> for IndexVec<I, T> {
    #[inline]
    fn index_mut(&mut self, index: I) -> &mut T {
        &mut self.items[index.index()]
    }
}
