//! Values that stand for others.
//!
//! The IR keeps no lists of uses. A pass notes here what replaces what, and one sweep at its end
//! changes the operands.

use lathe_ir::{Function, Index, Value};

const KEPT: Value = Value(u32::MAX);

#[derive(Default)]
pub(crate) struct Replacements(Vec<Value>);

impl Replacements {
    pub fn replace(&mut self, old: Value, new: Value) {
        if self.0.len() <= old.index() {
            self.0.resize(old.index() + 1, KEPT);
        }
        let new = self.resolve(new);
        debug_assert_ne!(old, new);
        self.0[old.index()] = new;
    }

    #[inline]
    pub fn resolve(&self, mut value: Value) -> Value {
        while let Some(&next) = self.0.get(value.index()).filter(|&&next| next != KEPT) {
            value = next;
        }
        value
    }

    #[inline]
    pub fn is_replaced(&self, value: Value) -> bool {
        self.0.get(value.index()).is_some_and(|&next| next != KEPT)
    }

    /// Changes every use, and takes the replaced instructions out of their blocks.
    pub fn apply(self, function: &mut Function) {
        if !self.0.is_empty() {
            function.blocks.iter_mut().for_each(|block| block.insts.retain(|value| !self.is_replaced(*value)));
            function.map_all_operands(|value| self.resolve(value));
        }
    }

    /// For a pass that has changed every other use on its way.
    pub fn apply_to_phis(self, function: &mut Function) {
        for block in function.blocks.indices().filter(|_| !self.0.is_empty()) {
            function.edit_phis(block, |entries| entries.iter_mut().for_each(|it| it.value = self.resolve(it.value)));
        }
    }
}
