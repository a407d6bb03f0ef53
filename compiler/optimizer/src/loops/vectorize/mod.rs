//! Runs several iterations of a loop at once, in the lanes of vector registers.
//!
//! The loop must be one block that counts to a limit and walks through memory an element at a time. A vector loop goes in
//! front of it, and the original stays for the iterations that are left, or for all if a test at run time finds that the
//! arrays overlap. No floating sum is reordered.
//!
//! ```text
//! count ─ test overlaps ─ set up ─ vector loop ─ resume ─┬─────────────► exit
//!   └───────────┴────────────────────────────────────────┴─ original ──► exit
//! ```

mod guards;
mod lanes;
mod linear;
mod plan;
mod ranges;
mod registers;
mod sums;

use lathe_ir::BinaryOp::{Add, Mul};
use lathe_ir::{
    BasicBlock, Block, Condition, Extensions, Function, Incoming, IndexVec, Inst, Likelihood, Terminator, Type, Value,
};
use rustc_hash::FxHashMap;

use self::plan::Plan;
use self::registers::Registers;
use super::Nest;
use super::induction::Scope;
use crate::analysis::alias::Aliases;
use crate::analysis::cost;
use crate::emitter::Emitter;
use crate::unit::Unit;

/// Loops that are entered more rarely are not worth the code.
const RARE: f32 = 0.01;
/// The most instructions in a vector loop, for each ten that its iterations took.
const MOST_TENTHS: usize = 7;

/// Builds the code of one loop. None of it is in a block until all of it has proved possible.
struct Vectorizer<'a> {
    out: Emitter<'a>,
    plan: &'a Plan<'a>,
    /// The type of a vector register.
    register: Type,
    /// How many iterations run at once.
    factor: u32,
    /// Counts the original iterations that the vector loop has done.
    index: Value,
    /// What runs before the vector loop. `out` takes what runs in it.
    before: Vec<Value>,
    /// The vector loop's phis, with their first and next values.
    phis: Vec<[Value; 3]>,
    firsts: FxHashMap<Value, Value>,
    /// By the value, and the bytes in a lane.
    vectors: FxHashMap<(Value, u32), Registers>,
    masks: FxHashMap<(Value, u32), Registers>,
    constants: FxHashMap<[i64; 4], Value>,
}

/// A value of a loop that is used after it, and the phi that stands for it there.
struct Outlet {
    body: Block,
    phi: Value,
}

pub(crate) fn run(function: &mut Function, unit: &Unit) -> bool {
    let Some(nest) = unit.options.vectorizes.then(|| Nest::new(function)).flatten() else { return false };
    let mut simple = nest.ids().filter(|&id| plan::is_promising(function, nest.blocks(id))).peekable();
    if simple.peek().is_none() {
        return false;
    }
    let (ids, defining, frequencies) = (Vec::from_iter(simple), function.defining_blocks(), nest.frequencies(function));
    let (aliases, mut is_used_outside) =
        (Aliases::new(function, &nest.graph, unit), IndexVec::filled(false, defining.len()));
    function.for_each_use(&nest.graph.order, |value, block| is_used_outside[value] |= defining[value] != block);
    // Leaving a loop passes its values to the phis of the exit.
    for &block in &nest.graph.order {
        let entries = function.phis_of(block).flat_map(|(_, phi)| &function.phis[phi]);
        entries.filter(|entry| entry.block != block).for_each(|entry| is_used_outside[entry.value] = true);
    }
    let (mut outlets, mut changed) = (FxHashMap::default(), false);
    for id in ids.into_iter().filter(|&id| frequencies.of(nest.preheader(id)) > RARE) {
        let scope = Scope { nest: &nest, id, defining: &defining };
        let Some(plan) = Plan::new(function, &scope, &aliases, &is_used_outside) else { continue };
        let is_long =
            plan.iterations(function).is_none_or(|count| count >= (Type::V256.bytes() / plan.narrowest).into());
        let is_wide = function.attributes.extensions.contains(Extensions::AVX2) && is_long;
        changed |= Vectorizer::new(function, &plan, if is_wide { Type::V256 } else { Type::V128 })
            .rewrite(&mut outlets)
            .is_some();
    }
    if !outlets.is_empty() {
        use_outlets(function, &outlets);
    }
    changed
}

fn use_outlets(function: &mut Function, outlets: &FxHashMap<Value, Outlet>) {
    let seen_from = |block, value| outlets.get(&value).filter(|outlet| outlet.body != block).map_or(value, |it| it.phi);
    for block in function.blocks.indices() {
        function.edit_phis(block, |entries| entries.iter_mut().for_each(|it| it.value = seen_from(it.block, it.value)));
        for position in function.phis_of(block).count()..function.blocks[block].insts.len() {
            function.map_operands(function.blocks[block].insts[position], |value| seen_from(block, value));
        }
        function.blocks[block].terminator.operands_mut().iter_mut().for_each(|it| *it = seen_from(block, *it));
    }
}

impl<'a> Vectorizer<'a> {
    fn new(function: &'a mut Function, plan: &'a Plan<'a>, register: Type) -> Self {
        let span = function.blocks[plan.body].span;
        let index = function.create_phi(Type::I64, Default::default(), span);
        Vectorizer {
            out: Emitter { span, ..Emitter::new(function) },
            plan,
            register,
            factor: register.bytes() / plan.narrowest,
            index,
            before: Vec::new(),
            phis: Vec::new(),
            firsts: FxHashMap::default(),
            vectors: FxHashMap::default(),
            masks: FxHashMap::default(),
            constants: FxHashMap::default(),
        }
    }

    /// Emits what `make` does before the loop, and not in it.
    fn ahead<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let inside = std::mem::take(&mut self.out.insts);
        let result = make(self);
        self.before.append(&mut std::mem::replace(&mut self.out.insts, inside));
        result
    }

    /// Gives what `make` emits the place in the source of `original`.
    fn in_place_of<T>(&mut self, original: Value, make: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.out.span, self.out.function.nodes[original].span);
        let result = make(self);
        self.out.span = outer;
        result
    }

    /// `None`, with the function as it was, if the loop cannot be done or would gain too little.
    fn rewrite(mut self, outlets: &mut FxHashMap<Value, Outlet>) -> Option<()> {
        let (plan, factor) = (self.plan, i64::from(self.factor));
        let (count, long_tests) = self.count();
        let counting = std::mem::take(&mut self.out.insts);
        let safe_tests = self.test_overlaps(count)?;
        let testing = std::mem::take(&mut self.out.insts);

        let totals = self.translate_body()?;
        let next = self.out.binary_with(Add, self.index, factor);
        let goes_on = self.out.compare(Condition::NotEqual, next, count);
        self.phis.push([self.index, self.out.function.int(Type::I64, 0), next]);
        let looping = std::mem::take(&mut self.out.insts);
        if 10 * looping.len() > MOST_TENTHS * factor as usize * cost::of_block(self.out.function, plan.body) as usize {
            return None;
        }

        // What each phi and each result of the original would be after `count` iterations.
        let (mut ends, last) = (FxHashMap::default(), self.out.binary_with(Add, count, -1));
        for (reduction, total) in plan.reductions.iter().zip(totals) {
            ends.insert(reduction.next, self.finish_reduction(reduction, &total)?);
        }
        let nexts = plan.counters.iter().map(|counter| counter.next);
        for value in nexts.chain(plan.results.iter().copied()).filter(|&it| plan.forms.contains_key(&it)) {
            ends.insert(value, self.at_iteration(value, last));
        }
        let has_more = plan.has_known_results.then(|| self.passes_test(last));
        let resuming = std::mem::take(&mut self.out.insts);

        let (function, span) = (self.out.function, self.out.span);
        let [count_block, test, set_up, body, resume, skip, original] = [(); 7].map(|()| function.add_block());
        let exit = function.split_edge(plan.body, plan.exit);
        let branch =
            |condition, if_true, if_false, likelihood| Terminator::Branch { condition, if_true, if_false, likelihood };
        let leaving = has_more.map_or(Terminator::Jump(original), |it| branch(it, original, exit, Likelihood::Unknown));
        let mut if_all = |tests: &[Value], then, likelihood| {
            let chain = |next, &test| {
                let terminator = branch(test, next, skip, likelihood);
                function.blocks.add(BasicBlock { insts: Default::default(), terminator, span })
            };
            Terminator::Jump(tests.iter().rev().fold(then, chain))
        };
        for (block, insts, terminator) in [
            (count_block, counting, if_all(&long_tests, test, Likelihood::Unknown)),
            (test, testing, if_all(&safe_tests, set_up, Likelihood::Likely)),
            (set_up, self.before, Terminator::Jump(body)),
            (
                body,
                self.phis.iter().map(|it| it[0]).chain(looping).collect(),
                branch(goes_on, body, resume, Likelihood::Unknown),
            ),
            (resume, resuming, leaving),
            (skip, Vec::new(), Terminator::Jump(original)),
            (original, Vec::new(), Terminator::Jump(plan.body)),
        ] {
            function.blocks[block] = BasicBlock { insts: insts.into(), terminator, span };
        }
        let entries =
            |pairs: &[(Block, Value)]| pairs.iter().map(|&(block, value)| Incoming { block, value }).collect();
        for [phi, first, next] in self.phis {
            *function.entries_mut(phi) = entries(&[(set_up, first), (body, next)]);
        }
        function.redirect(plan.preheader, plan.body, count_block);
        for (value, phi) in Vec::from_iter(function.phis_of(plan.body)) {
            let (start, next) = (function.incoming(phi, plan.preheader), function.incoming(phi, plan.body));
            let starts = entries(&[(skip, start), (resume, ends[&next])]);
            let start = function.create_phi(function.ty(value), starts, span);
            function.blocks[original].insts.push(start);
            function.phis[phi] = entries(&[(original, start), (plan.body, next)]);
        }
        for &value in plan.results.iter().filter(|_| plan.has_known_results) {
            let phi =
                function.create_phi(function.ty(value), entries(&[(plan.body, value), (resume, ends[&value])]), span);
            function.blocks[exit].insts.push(phi);
            outlets.insert(value, Outlet { body: plan.body, phi });
        }
        Some(())
    }

    /// A value that changes steadily, as it is in the first iteration.
    fn first(&mut self, value: Value) -> Value {
        if self.plan.scope.is_invariant(value) {
            return value;
        } else if let Some(&known) = self.firsts.get(&value) {
            return known;
        } else if let Inst::Phi(phi) = self.out.function.inst(value) {
            return self.out.function.incoming(phi, self.plan.preheader);
        }
        let mut operands = Vec::new();
        self.out.function.for_each_operand(value, |operand| operands.push(operand));
        let mut firsts = Vec::from_iter(operands.into_iter().map(|operand| self.first(operand))).into_iter();
        let copy = self.out.function.duplicate(value);
        self.out.function.map_operands(copy, |operand| firsts.next().unwrap_or(operand));
        // Regrouping the copies could make them overflow.
        if let Inst::Binary { overflow, .. } = &mut self.out.function.nodes[copy].inst {
            *overflow = lathe_ir::Overflow::Wraps;
        }
        self.out.insts.push(copy);
        self.firsts.insert(value, copy);
        copy
    }

    /// The same, after `count` more iterations.
    fn at_iteration(&mut self, value: Value, count: Value) -> Value {
        let (first, ty) = (self.first(value), self.out.function.ty(value));
        // Such a value may be a float that is loaded from a fixed address.
        if self.plan.stride(value) == 0 {
            return first;
        }
        let distance = self.out.binary_with(Mul, count, self.plan.stride(value));
        let distance = self.out.resize(lathe_ir::UnaryOp::ZeroExtend, ty, distance);
        self.out.binary(
            if self.plan.is_pointer(self.out.function, value) { lathe_ir::BinaryOp::PtrAdd } else { Add },
            first,
            distance,
        )
    }
}
