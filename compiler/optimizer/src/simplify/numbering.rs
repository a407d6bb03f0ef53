//! Finds an earlier instruction that computes the same value.
//!
//! An instruction is listed under the newest of its operands. That was made a moment ago and has few users, so the
//! search touches little memory however large the function is. The further users of a popular value go to a hash table.
//! The walk is in preorder, so an entry that does not dominate the present block never will again.

use super::*;

const LONGEST_LIST: u8 = 4;
const END: Value = Value(u32::MAX);

#[derive(Clone, Copy)]
pub(super) struct Links {
    /// The latest of the instructions that are listed under this value.
    latest_user: Value,
    length: u8,
    /// Some of its users are in the hash table.
    has_more: bool,
    /// The one before this value in the list that it is on.
    earlier: Value,
    block: Block,
}

impl Links {
    pub const NONE: Links = Links { latest_user: END, length: 0, has_more: false, earlier: END, block: Block::ENTRY };
}

/// One spelling for all the instructions that compute the same.
#[inline]
fn key_of(inst: Inst) -> Inst {
    match inst {
        Inst::Binary { op, left, right, .. } => {
            let (left, right) = if op.is_commutative() && left > right { (right, left) } else { (left, right) };
            Inst::Binary { op, overflow: Overflow::Wraps, left, right }
        }
        Inst::Compare { condition, left, right } if left > right => {
            Inst::Compare { condition: condition.swapped(), left: right, right: left }
        }
        _ => inst,
    }
}

impl Simplifier<'_> {
    /// The operand under which `inst` is listed.
    #[inline]
    fn anchor(&self, inst: Inst) -> Option<Value> {
        let variable = |value: Value| (!self.info[value].is_constant).then_some(value);
        match inst {
            Inst::Unary { operand, .. } | Inst::Select { condition: operand, .. } => variable(operand),
            Inst::Binary { left, right, .. } | Inst::Compare { left, right, .. } => variable(left).max(variable(right)),
            _ => None,
        }
    }

    #[inline]
    fn is_available(&self, value: Value) -> bool {
        let block = self.info[value].links.block;
        block == self.block || self.dominators.dominates(block, self.block)
    }

    #[inline]
    pub(super) fn make_available(&mut self, value: Value, inst: Inst, ty: Type) {
        self.info[value].links.block = self.block;
        if let Some(anchor) = self.anchor(inst) {
            let mut list = self.info[anchor].links;
            while list.latest_user != END && !self.is_available(list.latest_user) {
                (list.latest_user, list.length) = (self.info[list.latest_user].links.earlier, list.length - 1);
            }
            if list.length < LONGEST_LIST {
                self.info[value].links.earlier = list.latest_user;
                self.info[anchor].links = Links { latest_user: value, length: list.length + 1, ..list };
                return;
            }
            self.info[anchor].links.has_more = true;
        }
        self.available.insert((key_of(inst), ty), value);
    }

    pub(super) fn find(&self, inst: Inst, ty: Type) -> Option<Value> {
        // One that assumes no overflow cannot stand for one that may wrap.
        let assumes_more = |found| {
            matches!(inst, Inst::Binary { op, overflow: Overflow::Wraps, left, right }
                if self.overflow(found) == Overflow::Undefined
                    && !Bounds::cannot_overflow(op, ty, self.bounds(left), self.bounds(right)))
        };
        let serves = |found: &Value| self.is_available(*found) && !assumes_more(*found);
        let (key, list) = (key_of(inst), self.anchor(inst).map(|anchor| self.info[anchor].links));
        let mut user = list.map_or(END, |list| list.latest_user);
        while user != END {
            if key_of(self.inst(user)) == key && self.ty(user) == ty && serves(&user) {
                return Some(user);
            }
            user = self.info[user].links.earlier;
        }
        list.is_none_or(|list| list.has_more).then(|| self.available.get(&(key, ty)).copied().filter(serves))?
    }
}
