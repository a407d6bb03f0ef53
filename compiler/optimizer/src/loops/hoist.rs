//! Moves computations out of loops.
//!
//! An instruction is invariant when it has no effect, its operands are defined outside the loop, and
//! the loop cannot change what it reads. It moves if it runs often, and either cannot fault or was
//! sure to run. Inner loops go first, so a value can leave a whole nest in one run.

use lathe_ir::analysis::{Frequencies, LoopId};
use lathe_ir::{Block, Effects, Function, IndexVec, Inst, Passing, Type, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Nest;
use crate::analysis::alias::{self, Aliases, Location, Touches};
use crate::analysis::cost;
use crate::unit::Unit;

const MOST_WRITES: usize = 200;
/// A value that fewer iterations need is not worth a register throughout the loop.
const LEAST_SHARE: f32 = 0.1;
const PAGE_SIZE: i64 = 4096;

struct Hoister<'a> {
    nest: &'a Nest,
    unit: &'a Unit<'a>,
    aliases: Aliases<'a>,
    frequencies: Frequencies,
    defining: IndexVec<Value, Block>,
}

/// The bytes that a loop is sure to touch, around each pointer. Memory is mapped in whole pages, so
/// whatever lies between two close accesses can be read.
pub(super) struct Readable(FxHashMap<Value, [i64; 2]>);

impl Readable {
    pub fn new(function: &Function, certain: &[Value]) -> Readable {
        let mut spans = FxHashMap::default();
        for Location { base, offset, size, .. } in certain.iter().filter_map(|&value| Location::of(function, value)) {
            let end = offset.saturating_add(size.into());
            let span = spans.entry(base).or_insert([offset, end]);
            let wider = [offset.min(span[0]), end.max(span[1])];
            if wider[1].saturating_sub(wider[0]) <= PAGE_SIZE {
                *span = wider;
            }
        }
        Readable(spans)
    }

    pub fn contains(&self, location: &Location) -> bool {
        let end = location.offset.saturating_add(location.size.into());
        self.0.get(&location.base).is_some_and(|span| span[0] <= location.offset && end <= span[1])
    }
}

pub(crate) fn run(function: &mut Function, unit: &Unit) -> bool {
    let Some(nest) = Nest::new(function) else { return false };
    let mut hoister = Hoister {
        nest: &nest,
        unit,
        aliases: Aliases::new(function, &nest.graph, unit),
        frequencies: nest.frequencies(function),
        defining: function.defining_blocks(),
    };
    nest.ids().filter(|&id| hoister.hoist(function, id)).count() > 0
}

impl Hoister<'_> {
    fn hoist(&mut self, function: &mut Function, id: LoopId) -> bool {
        let invariants = self.invariants(function, id);
        // What its user would absorb moves only if the user does.
        let mut moving = FxHashSet::default();
        for &value in invariants.iter().rev() {
            if moving.contains(&value) || !cost::is_absorbed(function, value) {
                moving.insert(value);
                function.for_each_operand(value, |operand| _ = moving.insert(operand));
            }
        }
        let preheader = self.nest.preheader(id);
        let moved: Vec<Value> = invariants.into_iter().filter(|value| moving.contains(value)).collect();
        if moved.is_empty() {
            return false;
        }
        moved.iter().for_each(|&value| self.defining[value] = preheader);
        for &block in self.nest.blocks(id) {
            function.blocks[block].insts.retain(|value| self.defining[*value] == block);
        }
        function.blocks[preheader].insts.extend(moved);
        true
    }

    fn invariants(&self, function: &Function, id: LoopId) -> Vec<Value> {
        let nest = self.nest;
        let writers = nest.insts(function, id).filter(|it| alias::may_write(function, it.1));
        let writes: Vec<Touches> = writers.take(MOST_WRITES + 1).map(|it| alias::writes(function, it.1)).collect();
        let certain = nest.certain(function, id);
        let readable = Readable::new(function, &certain);
        let certain: FxHashSet<Value> = certain.into_iter().collect();
        let is_stable = |place: &Location| {
            self.aliases.is_constant(place)
                || writes.len() <= MOST_WRITES && !writes.iter().any(|it| self.aliases.touches(it, place))
        };
        let least = (LEAST_SHARE * self.frequencies.of(nest.header(id))).max(self.frequencies.of(nest.preheader(id)));
        let (mut invariants, mut is_invariant) = (Vec::new(), FxHashSet::default());
        for (_, value) in nest.insts(function, id).filter(|it| self.frequencies.of(it.0) > least) {
            let mut has_invariant_operands = true;
            function.for_each_operand(value, |operand| {
                has_invariant_operands &=
                    !nest.loops.contains(id, self.defining[operand]) || is_invariant.contains(&operand);
            });
            let can_move = || match function.inst(value) {
                Inst::Load { access, .. } => Location::of(function, value).is_some_and(|place| {
                    let is_safe = certain.contains(&value)
                        || readable.contains(&place)
                        || place.is_always_readable(function, self.unit);
                    !access.volatile && is_safe && is_stable(&place)
                }),
                Inst::Call(call) => {
                    let call = &function.calls[call];
                    let reads = call.effects != Effects::Nothing
                        || call.arguments.iter().any(|it| matches!(it.passing, Passing::Memory { .. }));
                    certain.contains(&value) && call.returns[1] == Type::Void && (!reads || writes.is_empty())
                }
                inst => cost::is_speculable(function, value) || inst.is_arithmetic() && certain.contains(&value),
            };
            if has_invariant_operands && can_move() {
                invariants.push(value);
                is_invariant.insert(value);
            }
        }
        invariants
    }
}
