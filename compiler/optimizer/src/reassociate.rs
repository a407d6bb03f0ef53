//! Regroups sums and other associative operations, so that the operands that are ready last are taken in last.
//!
//! Each value gets an estimate of the cycle in which it is ready. A tree of one operation is then built again by
//! always joining the two earliest operands, and is kept if that makes its result ready sooner. This shortens the
//! chains that run through hash functions and around loops.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{BinaryOp, Block, Function, IndexVec, Inst, Overflow, UnaryOp, Value};
use smallvec::SmallVec;

use crate::analysis::{count_uses, fold};
use crate::unit::Unit;

const MOST_OPERANDS: usize = 16;
const LOAD_LATENCY: u32 = 5;
const PRODUCT_LATENCY: u32 = 3;
/// When a value is ready that the previous iteration computed. Counters and the loads that they lead to run ahead.
const CARRIED: u32 = 24;

#[derive(Clone, Copy)]
struct Timing {
    block: Block,
    position: u32,
    ready: u32,
    /// It is only an operand of the same operation, in its own block.
    is_inner: bool,
}

#[derive(Clone, Copy)]
struct Term {
    value: Value,
    ready: u32,
    /// The first position in the block at which it can be used.
    earliest: u32,
}

struct Regrouper<'a> {
    function: &'a mut Function,
    timings: IndexVec<Value, Timing>,
    block: Block,
    /// New instructions, each with the position before which it goes.
    added: Vec<(u32, Value)>,
}

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let Some(timings) = find_trees(function) else { return false };
    let graph = FlowGraph::new(function);
    let mut regrouper = Regrouper { function, timings, block: Block::ENTRY, added: Vec::new() };
    graph.order.iter().filter(|&&block| regrouper.visit(&graph, block)).count() > 0
}

/// The operation and its operands. A sum that takes in a carry is left for the machine to do in one step.
fn associative(function: &Function, value: Value) -> Option<(BinaryOp, [Value; 2])> {
    use BinaryOp::*;
    let is_carry = |operand| {
        matches!(function.inst(operand), Inst::Unary { op: UnaryOp::ZeroExtend, operand }
            if matches!(function.inst(operand), Inst::Compare { .. }))
    };
    match function.inst(value) {
        Inst::Binary { op: op @ (Add | Mul | And | Or | Xor), left, right, .. }
            if !is_carry(left) && !is_carry(right) =>
        {
            Some((op, [left, right]))
        }
        _ => None,
    }
}

/// `None` if no tree has more than two operands.
fn find_trees(function: &Function) -> Option<IndexVec<Value, Timing>> {
    let mut inner = Vec::new();
    for (block, body) in function.blocks.entries() {
        for (op, operands) in body.insts.iter().filter_map(|&value| associative(function, value)) {
            let alike = operands.into_iter().filter(|&it| associative(function, it).is_some_and(|it| it.0 == op));
            inner.extend(alike.map(|operand| (operand, block)));
        }
    }
    inner.first()?;
    let start = |&block: &Block| Timing { block, position: 0, ready: 0, is_inner: false };
    let mut timings: IndexVec<Value, Timing> = function.defining_blocks().iter().map(start).collect();
    let uses = count_uses(function);
    inner
        .into_iter()
        .for_each(|(value, user)| timings[value].is_inner = uses[value] == 1 && timings[value].block == user);
    Some(timings)
}

fn latency(function: &Function, value: Value) -> u32 {
    match function.inst(value) {
        Inst::Load { .. } | Inst::Call(_) => LOAD_LATENCY,
        Inst::Binary { op, .. } if op.is_division() => 4 * PRODUCT_LATENCY,
        Inst::Binary { op: BinaryOp::Mul | BinaryOp::SignedMulHigh | BinaryOp::UnsignedMulHigh, .. } => PRODUCT_LATENCY,
        Inst::Binary { op: BinaryOp::PtrAdd, .. } | Inst::Unary { op: UnaryOp::Truncate | UnaryOp::ZeroExtend, .. } => {
            0
        }
        _ => 1,
    }
}

impl Regrouper<'_> {
    fn visit(&mut self, graph: &FlowGraph, block: Block) -> bool {
        self.block = block;
        let insts = std::mem::take(&mut self.function.blocks[block].insts);
        for (position, &value) in (0..).zip(&insts) {
            self.timings[value].position = position;
            self.timings[value].ready = self.ready(graph, value);
            if !self.timings[value].is_inner {
                self.regroup(value);
            }
        }
        let changed = !self.added.is_empty();
        self.added.sort_by_key(|it| it.0);
        let mut added = self.added.drain(..).peekable();
        let body = &mut self.function.blocks[block].insts;
        for (position, value) in (0..).zip(insts) {
            body.extend(std::iter::from_fn(|| added.next_if(|it| it.0 == position)).map(|it| it.1));
            body.push(value);
        }
        changed
    }

    /// Times count from the start of the block, so what comes from another is ready at once.
    fn term(&self, value: Value) -> Term {
        match self.timings.lookup(value).filter(|it| it.block == self.block && !self.function.is_constant(value)) {
            Some(timing) => Term { value, ready: timing.ready, earliest: timing.position + 1 },
            None => Term { value, ready: 0, earliest: 0 },
        }
    }

    fn ready(&self, graph: &FlowGraph, value: Value) -> u32 {
        let function = &*self.function;
        if let Inst::Phi(phi) = function.inst(value) {
            let is_step = |next| {
                matches!(function.inst(next), Inst::Binary { op: BinaryOp::Add | BinaryOp::PtrAdd, left, right, .. }
                    if left == value && function.is_constant(right))
            };
            let mut around = function.phis[phi].iter().filter(|entry| graph.is_retreating(entry.block, self.block));
            return if around.all(|entry| is_step(entry.value)) { 0 } else { CARRIED };
        }
        let mut latest = 0;
        function.for_each_operand(value, |operand| latest = latest.max(self.term(operand).ready));
        latest.saturating_add(latency(function, value))
    }

    fn regroup(&mut self, root: Value) -> Option<()> {
        let (op, operands) = associative(self.function, root)?;
        // The positions of the old tree, where the new one can stand without parting a call from its results.
        let mut sites: SmallVec<[u32; MOST_OPERANDS]> = [self.timings[root].position][..].into();
        let (mut pending, mut terms) = (SmallVec::<[Value; MOST_OPERANDS]>::from_slice(&operands), Vec::new());
        let (ty, mut constant) = (self.function.ty(root), None);
        while let Some(value) = pending.pop() {
            match (self.function.as_int(value), associative(self.function, value)) {
                (Some(number), _) => constant = constant.map_or(Some(number), |it| fold::integer(op, ty, it, number)),
                (_, Some((_, operands))) if self.timings[value].is_inner && sites.len() + 1 < MOST_OPERANDS => {
                    sites.push(self.timings[value].position);
                    pending.extend(operands);
                }
                _ if sites.len() == 1 && pending.is_empty() => return None,
                _ => terms.push(self.term(value)),
            }
        }
        terms.reverse();
        let constant = constant.map(|number| self.function.int(ty, number));
        terms.extend(constant.map(|value| self.term(value)));
        let step = latency(self.function, root);
        let ready = join_earliest(terms.clone(), step, |one, _| one)?.ready;
        if terms.len() < 3 || ready >= self.timings[root].ready {
            return None;
        }
        let span = self.function.nodes[root].span;
        join_earliest(terms, step, |one, other| {
            let (left, right) = if self.function.is_constant(one.value) { (other, one) } else { (one, other) };
            let inst = Inst::Binary { op, overflow: Overflow::Wraps, left: left.value, right: right.value };
            let earliest = sites.iter().copied().filter(|&site| site >= one.earliest.max(other.earliest)).min();
            let (value, earliest) = (self.function.create(inst, ty, span), earliest.unwrap_or(sites[0]));
            self.added.push((earliest, value));
            Term { value, earliest, ..one }
        });
        let (_, last) = self.added.pop()?;
        (self.function.nodes[root].inst, self.timings[root].ready) = (self.function.inst(last), ready);
        Some(())
    }
}

/// Joins the two terms that are ready first, each time in `step` cycles, until one is left.
fn join_earliest(mut terms: Vec<Term>, step: u32, mut join: impl FnMut(Term, Term) -> Term) -> Option<Term> {
    terms.sort_by_key(|term| term.ready);
    while let [one, other, ..] = terms[..] {
        let joined = Term { ready: other.ready.saturating_add(step), ..join(one, other) };
        terms.drain(..2);
        terms.insert(terms.partition_point(|term| term.ready < joined.ready), joined);
    }
    terms.pop()
}
