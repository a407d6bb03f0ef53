//! Remembers the changes that a walk down the dominator tree makes, to undo them as it climbs back.

use lathe_ir::Block;
use lathe_ir::analysis::Dominators;

pub(crate) struct Journal<T> {
    changes: Vec<T>,
    /// The dominators of the current block, and the number of changes before each.
    scopes: Vec<(Block, usize)>,
}

impl<T> Default for Journal<T> {
    fn default() -> Self {
        Journal { changes: Vec::new(), scopes: Vec::new() }
    }
}

impl<T> Journal<T> {
    /// Moves on to the next block in preorder, undoing the changes of those that do not dominate it.
    #[inline]
    pub fn enter(&mut self, dominators: &Dominators, block: Block, mut undo: impl FnMut(T)) {
        while let Some((_, length)) = self.scopes.pop_if(|scope| !dominators.dominates(scope.0, block)) {
            self.changes.drain(length..).rev().for_each(&mut undo);
        }
        self.scopes.push((block, self.changes.len()));
    }

    #[inline]
    pub fn push(&mut self, change: T) {
        self.changes.push(change);
    }
}
