//! Decides whether a loop has the shape for vectors: its test, its accesses and what it carries between iterations.

use lathe_ir::{BinaryOp, Block, Condition, Function, IndexVec, Inst, Terminator, Type, UnaryOp, Value};
use rustc_hash::FxHashSet;

use super::super::induction::{Counter, Scope};
use super::linear::{self, Forms, Linear};
use crate::analysis::alias::{Aliases, Location};

const LONGEST_BODY: usize = 150;
const MOST_ACCESSES: usize = 24;

pub(super) struct Plan<'a> {
    pub scope: &'a Scope<'a>,
    pub preheader: Block,
    pub body: Block,
    pub exit: Block,
    pub counters: Vec<Counter>,
    pub forms: Forms,
    pub test: Test,
    /// In the order of the loop.
    pub accesses: Vec<Access>,
    /// The positions of the pairs of accesses that may touch the same bytes, one of them a store.
    pub conflicts: Vec<[usize; 2]>,
    pub reductions: Vec<Reduction>,
    /// The loop's values that are used after it.
    pub results: Vec<Value>,
    /// Whether those can be had without running the last iteration as it is.
    pub has_known_results: bool,
    /// The bytes in the narrowest lane.
    pub narrowest: u32,
}

/// The loop goes on while `condition` holds between `moving` and `limit`.
pub(super) struct Test {
    pub condition: Condition,
    pub moving: Value,
    pub limit: Value,
}

pub(super) struct Access {
    pub inst: Value,
    pub address: Value,
    pub offset: i32,
    pub form: Linear,
    pub size: u32,
    pub is_store: bool,
}

/// A phi that gathers something from each iteration, in an order that does not matter.
pub(super) struct Reduction {
    pub phi: Value,
    pub next: Value,
    pub kind: Gathering,
}

#[derive(Clone, Copy)]
pub(super) enum Gathering {
    /// By `Add`, `And`, `Or` or `Xor`.
    Operation(BinaryOp),
    /// Keeps the one that stands so to the others.
    Extreme(Condition),
}

/// A quick look, which rules out most loops.
pub(super) fn is_promising(function: &Function, blocks: &[Block]) -> bool {
    let is_plain = |&value: &Value| match function.inst(value) {
        _ if function.ty(value).bytes() > 8 => false,
        Inst::Load { access, .. } => !access.volatile,
        Inst::Store { value, access, .. } => !access.volatile && function.ty(value).bytes() <= 8,
        inst => matches!(
            inst,
            Inst::Phi(_) | Inst::Unary { .. } | Inst::Binary { .. } | Inst::Compare { .. } | Inst::Select { .. }
        ),
    };
    matches!(*blocks, [body] if function.blocks[body].insts.len() <= LONGEST_BODY && function.blocks[body].insts.iter().all(is_plain))
}

/// If a choice is the smaller or the larger of two integers, how the first stands to the second when it is chosen.
pub(super) fn extreme_of(function: &Function, choice: Value) -> Option<(Condition, [Value; 2])> {
    let Inst::Select { condition, if_true, if_false } = function.inst(choice) else { return None };
    let Inst::Compare { condition, left, right } = function.inst(condition) else { return None };
    match [if_true, if_false] {
        _ if condition.is_equality() || condition.is_float() => None,
        pair if pair == [left, right] => Some((condition, pair)),
        pair if pair == [right, left] => Some((condition.swapped(), pair)),
        _ => None,
    }
}

impl<'a> Plan<'a> {
    pub fn new(
        function: &Function,
        scope: &'a Scope,
        aliases: &Aliases,
        is_used_outside: &IndexVec<Value, bool>,
    ) -> Option<Plan<'a>> {
        let (id, nest) = (scope.id, scope.nest);
        let (body, counters) = (nest.header(id), scope.counters(function));
        let insts = &function.blocks[body].insts;
        let forms = linear::find(function, scope, &counters, insts);
        let form = |value| linear::form_of(function, scope, &forms, value);

        let Terminator::Branch { condition, if_true, if_false, .. } = function.blocks[body].terminator else {
            return None;
        };
        let Inst::Compare { condition, left, right } = function.inst(condition) else { return None };
        let (condition, exit) = if if_true == body { (condition, if_false) } else { (condition.negated()?, if_true) };
        let test = match (form(left)?.stride, form(right)?.stride) {
            _ if exit == body || condition.is_float() => return None,
            (_, 0) => Test { condition, moving: left, limit: right },
            (0, _) => Test { condition: condition.swapped(), moving: right, limit: left },
            _ => return None,
        };

        let mut accesses = Vec::new();
        for &inst in insts {
            let (address, offset, ty, is_store) = match function.inst(inst) {
                Inst::Load { address, offset, .. } => (address, offset, function.ty(inst), false),
                Inst::Store { address, offset, value, .. } => (address, offset, function.ty(value), true),
                _ => continue,
            };
            let form = form(address).filter(|it| it.stride == ty.bytes().into() || forms.contains_key(&inst))?;
            accesses.push(Access { inst, address, offset, form, size: ty.bytes(), is_store });
        }
        let walks = accesses.iter().filter(|access| access.form.stride != 0).map(|access| access.size);
        // The conversions of floats work on four bytes.
        let converts = |&it: &Value| {
            function.ty(it) == Type::F32
                || matches!(function.inst(it), Inst::Unary { op: UnaryOp::SignedToFloat | UnaryOp::FloatToSigned, .. })
        };
        let narrowest = walks.min().filter(|_| accesses.len() <= MOST_ACCESSES)?.min(if insts.iter().any(converts) {
            4
        } else {
            8
        });

        let others = function.phis_of(body).filter(|(phi, _)| !forms.contains_key(phi));
        let reductions = others.map(|(phi, entries)| reduction(function, body, phi, function.incoming(entries, body)));
        let reductions: Vec<Reduction> = reductions.collect::<Option<_>>()?;
        let results = Vec::from_iter(insts.iter().copied().filter(|&value| is_used_outside[value]));
        let is_known = |value: &Value| {
            forms.get(value).is_some_and(|form| form.extensions.is_empty())
                || reductions.iter().any(|it| it.next == *value)
        };
        let (has_known_results, conflicts) = (results.iter().all(is_known), conflicts(function, &accesses, aliases)?);
        let is_steady = counters.iter().all(|counter| forms.contains_key(&counter.next));
        let preheader = nest.preheader(id);
        let plan = Plan {
            scope,
            preheader,
            body,
            exit,
            counters,
            forms,
            test,
            accesses,
            conflicts,
            reductions,
            results,
            has_known_results,
            narrowest,
        };
        Some(plan).filter(|_| is_steady)
    }

    /// About how often the loop runs, if it counts between constants.
    pub fn iterations(&self, function: &Function) -> Option<u64> {
        let moving = match function.inst(self.test.moving) {
            Inst::Unary { operand, .. } => operand,
            _ => self.test.moving,
        };
        let counter = self.counters.iter().find(|counter| [counter.phi, counter.next].contains(&moving))?;
        let distance = function.as_int(self.test.limit)?.abs_diff(function.as_int(counter.start)?);
        distance.checked_div(self.stride(moving).unsigned_abs())
    }

    pub fn stride(&self, value: Value) -> i64 {
        self.forms.get(&value).map_or(0, |form| form.stride)
    }

    /// Whether the value is stepped as a pointer, and so stays within one object.
    pub fn is_pointer(&self, function: &Function, value: Value) -> bool {
        let stepped = self.counters.iter().find(|counter| counter.phi == value).map_or(value, |counter| counter.next);
        matches!(function.inst(stepped), Inst::Binary { op: BinaryOp::PtrAdd, .. })
    }
}

fn conflicts(function: &Function, accesses: &[Access], aliases: &Aliases) -> Option<Vec<[usize; 2]>> {
    let places: Vec<Location> = accesses.iter().map(|it| Location::of(function, it.inst)).collect::<Option<_>>()?;
    let pairs = (0..accesses.len()).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
    // The offsets of one pointer say nothing of other iterations.
    let may_meet = |&[earlier, later]: &[usize; 2]| {
        (accesses[earlier].is_store || accesses[later].is_store)
            && (places[earlier].base == places[later].base
                || aliases.overlap(&places[earlier].untyped(), &places[later].untyped()))
    };
    Some(pairs.filter(may_meet).collect())
}

/// Whatever depends on the phi must be a step on its way to `next`.
fn reduction(function: &Function, body: Block, phi: Value, next: Value) -> Option<Reduction> {
    use BinaryOp::*;
    let mut carriers = FxHashSet::from_iter([phi]);
    let (mut operation, extreme) =
        (None, extreme_of(function, next).filter(|it| it.1.contains(&phi) && it.1[0] != it.1[1]));
    for &value in function.blocks[body].insts.iter().skip(function.phis_of(body).count()) {
        let mut uses = 0;
        function.for_each_operand(value, |operand| uses += usize::from(carriers.contains(&operand)));
        let carries = |operand| carriers.contains(&operand);
        match (function.inst(value), function.inst(next)) {
            _ if uses == 0 => continue,
            (_, Inst::Select { condition, .. }) if extreme.is_some() => {
                (value == condition || value == next).then_some(())?
            }
            (Inst::Binary { op: op @ (Add | Sub | And | Or | Xor), left, .. }, _)
                if uses == 1 && (op != Sub || carries(left)) =>
            {
                let op = if op == Sub { Add } else { op };
                (*operation.get_or_insert(op) == op).then_some(())?;
            }
            (Inst::Select { condition, .. }, _) if uses == 2 && !carries(condition) => {}
            _ => return None,
        }
        carriers.insert(value);
    }
    let feeds_another =
        function.phis_of(body).any(|(other, it)| other != phi && carriers.contains(&function.incoming(it, body)));
    let kind = extreme.map(|it| Gathering::Extreme(it.0)).or(operation.map(Gathering::Operation))?;
    (carriers.contains(&next) && !feeds_another).then_some(Reduction { phi, next, kind })
}
