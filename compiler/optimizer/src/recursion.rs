//! Makes functions that call themselves cheaper.
//!
//! A call after which the function returns becomes a jump to its start. If the result is first added to something, or
//! multiplied, that is done on the way down, in an accumulator. A small function then takes in copies of itself at the
//! calls that are left.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{
    BinaryOp, Block, Call, Effects, Entry, Function, Incoming, Inst, Linkage, Overflow, Passing, Terminator, Type,
    Value,
};
use smallvec::SmallVec;

use crate::analysis::cost;
use crate::emitter::Emitter;
use crate::inline;
use crate::unit::Unit;

/// How many joins may lie between a call and the return.
const MOST_JOINS: usize = 6;
const LARGEST_TO_COPY: u32 = 32;
const LARGEST_WITH_COPIES: u32 = 120;
const MOST_ROUNDS: usize = 4;

/// A call of the function itself, with nothing after it that must wait for it.
struct TailCall {
    block: Block,
    call: Value,
    /// The instructions that take the call's result to the function's, all by `op`.
    chain: SmallVec<[Value; 2]>,
    op: Option<BinaryOp>,
}

fn call_of_itself(function: &Function, value: Value) -> Option<&Call> {
    let Inst::Call(call) = function.inst(value) else { return None };
    let call = &function.calls[call];
    let is_own =
        matches!(function.inst(call.callee), Inst::Symbol { symbol, offset: 0, .. } if symbol == function.symbol);
    (is_own && inline::matches_call(function, call, function)).then_some(call)
}

/// Whether the function calls itself, and keeps nothing in its frame that two activations could not share.
fn suits(function: &Function, unit: &Unit) -> bool {
    let names_itself =
        |call: &Call| matches!(function.inst(call.callee), Inst::Symbol { symbol, .. } if symbol == function.symbol);
    function.calls.iter().any(names_itself)
        && unit.symbols[function.symbol].linkage != Linkage::Weak
        && function.slots.is_empty()
        && function.nodes.iter().filter(|it| matches!(it.inst, Inst::Parameter(_))).count() == function.parameters.len()
        && function.attributes.entry == Entry::Ordinary
        && !function.attributes.variadic
        && function.parameters.iter().all(|it| !matches!(it.passing, Passing::Memory { .. }))
        && function.nodes.iter().all(|it| !matches!(it.inst, Inst::Allocate { .. } | Inst::FrameAddress | Inst::Asm(_)))
}

/// What the function returns after `block`, if nothing more happens on the way.
fn returned_after(function: &Function, mut block: Block) -> Option<SmallVec<[Value; 2]>> {
    let mut edges = SmallVec::<[(Block, Block); MOST_JOINS]>::new();
    while let Terminator::Jump(next) = function.blocks[block].terminator {
        if edges.len() == MOST_JOINS || function.blocks[next].insts.len() > function.phis_of(next).count() {
            return None;
        }
        edges.push((std::mem::replace(&mut block, next), next));
    }
    let Terminator::Return(values) = &function.blocks[block].terminator else { return None };
    let before = |value: Value, &(from, to): &(Block, Block)| {
        function.phis_of(to).find(|phi| phi.0 == value).map_or(value, |(_, phi)| function.incoming(phi, from))
    };
    Some(values.iter().map(|&value| edges.iter().rev().fold(value, before)).collect())
}

fn tail_call(function: &Function, block: Block) -> Option<TailCall> {
    let insts = &function.blocks[block].insts;
    let position = insts.iter().rposition(|&it| matches!(function.inst(it), Inst::Call(_)))?;
    let writes = call_of_itself(function, insts[position])?.effects == Effects::Anything;
    let mut tail = TailCall { block, call: insts[position], chain: SmallVec::new(), op: None };
    for &value in &insts[position + 1..] {
        let (result, mut waits) = (tail.result(), 0);
        function.for_each_operand(value, |it| waits += u32::from(it == tail.call || tail.chain.contains(&it)));
        match function.inst(value) {
            Inst::Load { access, .. } if waits == 0 && !writes && !access.volatile => {}
            _ if waits == 0 && cost::is_speculable(function, value) => {}
            Inst::Binary { op: op @ (BinaryOp::Add | BinaryOp::Mul), left, right, .. }
                if waits == 1 && [left, right].contains(&result) && *tail.op.get_or_insert(op) == op =>
            {
                tail.chain.push(value)
            }
            _ => return None,
        }
    }
    let returned = returned_after(function, block)?;
    (returned[..] == [tail.result()] || returned.is_empty() && tail.op.is_none()).then_some(tail)
}

impl TailCall {
    fn result(&self) -> Value {
        self.chain.last().copied().unwrap_or(self.call)
    }
}

pub(crate) fn make_loop(function: &mut Function, unit: &Unit) -> bool {
    if !suits(function, unit) {
        return false;
    }
    let mut tails: Vec<TailCall> = function.blocks.indices().filter_map(|block| tail_call(function, block)).collect();
    let op = tails.iter().find_map(|tail| tail.op);
    tails.retain(|tail| tail.op.is_none() || tail.op == op);
    if tails.is_empty() {
        return false;
    }
    let identity = op.map(|op| function.int(function.returns[0], (op == BinaryOp::Mul).into()));
    let (header, phis) = open_loop(function, identity);
    let accumulator = op.and(phis.last().copied());
    for tail in tails {
        let block = if tail.block == Block::ENTRY { header } else { tail.block };
        let arguments = call_of_itself(function, tail.call).into_iter().flat_map(|call| &call.arguments);
        let mut next: Vec<Value> = arguments.map(|it| it.value).collect();
        next.extend(tail.chain.last().copied().or(accumulator));
        phis.iter().zip(next).for_each(|(&phi, value)| function.entries_mut(phi).push(Incoming { block, value }));
        for &link in &tail.chain {
            function.map_operands(link, |operand| accumulator.filter(|_| operand == tail.call).unwrap_or(operand));
            if let Inst::Binary { overflow, .. } = &mut function.nodes[link].inst {
                *overflow = Overflow::Wraps;
            }
        }
        function.blocks[block].insts.retain(|value| *value != tail.call);
        function.blocks[block].terminator = Terminator::Jump(header);
    }
    function.prune(&FlowGraph::new(function));
    op.zip(accumulator).into_iter().for_each(|(op, accumulator)| accumulate_results(function, op, accumulator));
    true
}

/// Moves the entry's code to a new block, where phis stand for the parameters, and then one for any accumulator.
fn open_loop(function: &mut Function, accumulator: Option<Value>) -> (Block, Vec<Value>) {
    let count = function.parameters.len();
    let header = function.add_jump_block(Block::ENTRY, function.span);
    let mut body = std::mem::take(&mut function.blocks[Block::ENTRY]);
    body.terminator.for_each_target(|target| function.rename_predecessor(target, Block::ENTRY, header));
    let mut phis: Vec<Value> = body.insts[..count].to_vec();
    phis.sort_by_key(|&value| if let Inst::Parameter(index) = function.inst(value) { index } else { u32::MAX });
    // The old parameters have the uses, so it is they that become the phis.
    let parameters: Vec<Value> = phis.iter().map(|&old| function.duplicate(old)).collect();
    phis.extend(accumulator.map(|start| function.create(Inst::Undefined, function.ty(start), function.span)));
    for (&phi, value) in phis.iter().zip(parameters.iter().copied().chain(accumulator)) {
        let entries = function.phis.add([Incoming { block: Block::ENTRY, value }][..].into());
        function.nodes[phi].inst = Inst::Phi(entries);
    }
    body.insts.insert_from_slice(count, &phis[count..]);
    function.blocks[header] = body;
    function.blocks[Block::ENTRY].insts.extend(parameters);
    function.blocks[Block::ENTRY].terminator = Terminator::Jump(header);
    (header, phis)
}

fn accumulate_results(function: &mut Function, op: BinaryOp, accumulator: Value) {
    let mut out = Emitter::new(function);
    for block in out.function.blocks.indices() {
        if let Terminator::Return(values) = &out.function.blocks[block].terminator {
            let value = values[0];
            out.span = out.function.blocks[block].span;
            out.function.blocks[block].terminator = Terminator::Return([out.binary(op, accumulator, value)][..].into());
            out.append_to(block);
        }
    }
}

pub(crate) fn inline_itself(function: &mut Function, unit: &Unit) -> bool {
    if !suits(function, unit) || !inline::can_be_inlined(function) || function.returns[0] == Type::F80 {
        return false;
    }
    let calls_of_itself = |function: &Function| -> Vec<(Block, Value)> {
        let insts = function.blocks.entries().flat_map(|(block, body)| body.insts.iter().map(move |&it| (block, it)));
        insts.filter(|it| call_of_itself(function, it.1).is_some()).collect()
    };
    let size = cost::of_function(function);
    // Beside the work of other calls, that of its own is not worth saving.
    if size > LARGEST_TO_COPY || calls_of_itself(function).len() < function.calls.len() {
        return false;
    }
    let (original, mut changed) = (inline::Callee::new(Box::new(function.clone())), false);
    for _ in 0..MOST_ROUNDS {
        let chosen: Vec<_> =
            calls_of_itself(function).into_iter().map(|(block, call)| (block, call, &original)).collect();
        if cost::of_function(function) + size * chosen.len() as u32 <= LARGEST_WITH_COPIES {
            changed |= inline::expand_all(function, &chosen);
        }
    }
    changed
}
