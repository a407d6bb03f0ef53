//! Holds a location's content in a register while a loop runs.
//!
//! The location is read before the loop, and again after each rare write that may have changed it.
//! If nothing else in the loop can see it, its stores also wait until the loop ends. The register is a
//! new slot, which promotion then removes.

use lathe_ir::analysis::{Frequencies, LoopId};
use lathe_ir::{Access, AliasClass, Block, Function, IndexVec, Inst, Slot, Type, Value};
use rustc_hash::FxHashMap;

use super::Nest;
use super::hoist::Readable;
use crate::analysis::alias::{self, Aliases, Location, Object, Touches};
use crate::emitter::Emitter;
use crate::unit::Unit;

const LARGEST_LOOP: usize = 600;
const MOST_LOCATIONS: usize = 6;
/// A small local array is a set of variables, which the register allocator can weigh for itself.
const MOST_IN_SLOTS: usize = 32;

struct Candidate {
    location: Location,
    ty: Type,
    accesses: Vec<Value>,
    /// Other writes that may change it.
    clobbers: Vec<Value>,
    delays_stores: bool,
    /// The accesses saved, for one entry to the function.
    gain: f32,
}

struct Holder<'a> {
    nest: &'a Nest,
    unit: &'a Unit<'a>,
    aliases: Aliases<'a>,
    frequencies: Frequencies,
    defining: IndexVec<Value, Block>,
    first_new_slot: usize,
}

pub(crate) fn run(function: &mut Function, unit: &Unit) -> bool {
    let Some(nest) = Nest::new(function) else { return false };
    let holder = Holder {
        nest: &nest,
        unit,
        aliases: Aliases::new(function, &nest.graph, unit),
        frequencies: nest.frequencies(function),
        defining: function.defining_blocks(),
        first_new_slot: function.slots.len(),
    };
    for id in nest.ids().rev().filter(|&id| nest.blocks(id).len() <= LARGEST_LOOP) {
        for candidate in holder.candidates(function, id) {
            holder.hold(function, id, &candidate);
        }
    }
    function.slots.len() > holder.first_new_slot && crate::promote::promote(function)
}

impl Holder<'_> {
    fn candidates(&self, function: &Function, id: LoopId) -> Vec<Candidate> {
        let nest = self.nest;
        let touching = nest
            .insts(function, id)
            .filter(|it| !matches!(function.inst(it.1), Inst::Phi(_)) && !function.inst(it.1).is_arithmetic());
        let touching: Vec<(Block, Value)> = touching.take(LARGEST_LOOP + 1).collect();
        let (mut candidates, mut positions) = (Vec::<Candidate>::new(), FxHashMap::default());
        for &(_, value) in touching.iter().filter(|_| touching.len() <= LARGEST_LOOP) {
            let (ty, access) = match function.inst(value) {
                Inst::Load { access, .. } => (function.ty(value), access),
                Inst::Store { value, access, .. } => (function.ty(value), access),
                _ => continue,
            };
            let Some(location) = Location::of(function, value).filter(|it| !access.volatile && self.suits(id, it))
            else {
                continue;
            };
            let position = *positions.entry((location.base, location.offset, ty)).or_insert(candidates.len());
            if position == candidates.len() {
                candidates.push(Candidate {
                    location,
                    ty,
                    accesses: Vec::new(),
                    clobbers: Vec::new(),
                    delays_stores: false,
                    gain: 0.0,
                });
            }
            let candidate = &mut candidates[position];
            candidate.accesses.push(value);
            if candidate.location.class != location.class {
                candidate.location.class = AliasClass::Any;
            }
        }
        if candidates.is_empty() {
            return candidates;
        }
        let certain = nest.certain(function, id);
        let readable = Readable::new(function, &certain);
        candidates.retain_mut(|it| {
            let is_named = it.location.is_always_readable(function, self.unit);
            (is_named || readable.contains(&it.location)) && self.weigh(function, id, it, &touching, &certain)
        });
        candidates.sort_by(|one, other| other.gain.total_cmp(&one.gain));
        let mut ranks = 0..;
        candidates.retain(|it| {
            let is_variable = it.delays_stores && matches!(it.location.object, Object::Slot(_));
            ranks.next() < Some(if is_variable { MOST_IN_SLOTS } else { MOST_LOCATIONS })
        });
        candidates
    }

    fn suits(&self, id: LoopId, location: &Location) -> bool {
        let is_new = matches!(location.object, Object::Slot(slot) if slot.0 as usize >= self.first_new_slot);
        !is_new && i32::try_from(location.offset).is_ok() && !self.nest.loops.contains(id, self.defining[location.base])
    }

    /// Finds what interferes with the candidate, and returns whether holding it pays.
    fn weigh(
        &self,
        function: &Function,
        id: LoopId,
        it: &mut Candidate,
        touching: &[(Block, Value)],
        certain: &[Value],
    ) -> bool {
        let is_store = |value: &Value| matches!(function.inst(*value), Inst::Store { .. });
        let entries = self.frequencies.of(self.nest.preheader(id));
        let (mut loads, mut stores, mut reloads, mut is_seen) = (0.0, 0.0, entries, false);
        for &(block, value) in touching {
            let (frequency, written) = (self.frequencies.of(block), alias::writes(function, value));
            if it.accesses.contains(&value) {
                *(if is_store(&value) { &mut stores } else { &mut loads }) += frequency;
            } else if self.aliases.touches(&written, &it.location) {
                // A call may free the memory, and results must follow their call or `asm` directly.
                let is_followable =
                    matches!(function.inst(value), Inst::Call(call) if function.calls[call].returns[1] == Type::Void);
                if matches!(written, Touches::Escaped)
                    && !(is_followable && it.location.is_always_readable(function, self.unit))
                {
                    return false;
                }
                it.clobbers.push(value);
                reloads += frequency;
            } else {
                let may_be_retyped = !matches!(it.location.object, Object::Slot(_) | Object::Symbol(_))
                    && self.aliases.touches(&written, &it.location.untyped());
                is_seen |= may_be_retyped || self.aliases.touches(&alias::reads(function, value), &it.location);
            }
        }
        // A store that the loop might not have made could race with another thread's.
        let is_stored = it.accesses.iter().any(|value| is_store(value) && certain.contains(value));
        it.delays_stores = is_stored && !is_seen && it.clobbers.is_empty();
        it.gain = loads - 2.0 * reloads + if it.delays_stores { stores } else { 0.0 };
        it.gain > 0.15 * self.frequencies.of(self.nest.header(id))
    }

    fn hold(&self, function: &mut Function, id: LoopId, it: &Candidate) {
        let span = function.nodes[it.accesses[0]].span;
        let slot = function.add_slot(Slot { size: it.ty.bytes(), align: 1, span });
        let (base, offset) = (it.location.base, it.location.offset as i32);
        let access = Access { class: it.location.class, volatile: false };
        let mut out = Emitter::new(function);
        out.span = span;
        let reload = |out: &mut Emitter| {
            let content = out.load(it.ty, base, offset, access);
            out.store(slot, 0, content, Access::ANY);
        };
        reload(&mut out);
        out.append_to(self.nest.preheader(id));
        for &block in self.nest.blocks(id) {
            for value in std::mem::take(&mut out.function.blocks[block].insts) {
                match out.function.inst(value) {
                    Inst::Load { .. } if it.accesses.contains(&value) => {
                        out.function.nodes[value].inst = Inst::Load { address: slot, offset: 0, access: Access::ANY };
                    }
                    Inst::Store { value: stored, .. } if it.accesses.contains(&value) => {
                        out.store(slot, 0, stored, Access::ANY);
                        if it.delays_stores {
                            continue;
                        }
                    }
                    _ => {}
                }
                out.insts.push(value);
                if it.clobbers.contains(&value) {
                    reload(&mut out);
                }
            }
            out.append_to(block);
        }
        for (from, to) in self.exits(out.function, id).into_iter().filter(|_| it.delays_stores) {
            let exit = out.function.split_edge(from, to);
            let content = out.load(it.ty, slot, 0, Access::ANY);
            out.store(base, offset, content, access);
            out.append_to(exit);
        }
    }

    /// The edges out of the loop as they are now, since earlier stores may have split them.
    fn exits(&self, function: &Function, id: LoopId) -> Vec<(Block, Block)> {
        let mut exits = Vec::new();
        for &from in self.nest.blocks(id).iter().filter(|&&from| self.nest.exits_from(id, from)) {
            function.blocks[from]
                .terminator
                .for_each_target(|to| exits.extend((!self.nest.loops.contains(id, to)).then_some((from, to))));
        }
        exits.sort_unstable();
        exits.dedup();
        exits
    }
}
