//! A list for each index, all kept in one vector.

use std::marker::PhantomData;

use crate::Index;

pub struct Lists<I, T> {
    /// List `i` is `items[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    items: Vec<T>,
    index: PhantomData<I>,
}

impl<I: Index, T: Copy> Lists<I, T> {
    /// Groups `pairs` into `count` lists by a counting sort. Each list keeps the order of `pairs`.
    pub fn group(count: usize, pairs: &[(I, T)]) -> Self {
        let mut starts = vec![0u32; count + 2];
        for (index, _) in pairs {
            starts[index.index() + 2] += 1;
        }
        for position in 2..starts.len() {
            starts[position] += starts[position - 1];
        }
        let mut items: Vec<T> = pairs.iter().map(|pair| pair.1).collect();
        for &(index, item) in pairs {
            let next = &mut starts[index.index() + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        Lists { starts, items, index: PhantomData }
    }
}

impl<I: Index, T> std::ops::Index<I> for Lists<I, T> {
    type Output = [T];
    #[inline]
    fn index(&self, index: I) -> &[T] {
        &self.items[self.starts[index.index()] as usize..self.starts[index.index() + 1] as usize]
    }
}

impl<I: Index, T> std::ops::IndexMut<I> for Lists<I, T> {
    #[inline]
    fn index_mut(&mut self, index: I) -> &mut [T] {
        &mut self.items[self.starts[index.index()] as usize..self.starts[index.index() + 1] as usize]
    }
}
