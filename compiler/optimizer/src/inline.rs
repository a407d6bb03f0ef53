//! Replaces calls with the bodies of their callees.
//!
//! Callees are optimised first, so their sizes are true. A call is inlined if the body is little more
//! than the call itself, with more allowed for `inline`, for constant arguments and in loops. A static
//! function with one caller moves into it.

use lathe_ir::analysis::{Dominators, FlowGraph, Frequencies, Loops};
use lathe_ir::{
    Block, Call, Function, Incoming, IndexVec, Inlining, Inst, Passing, Slot, SymbolId, Temperature, Terminator, Type,
    Value,
};
use smallvec::SmallVec;

use crate::Level;
use crate::analysis::cost;
use crate::emitter::Emitter;
use crate::replacements::Replacements;
use crate::transplant::transplant;

const ORDINARY_LIMIT: u32 = 16;
const HINTED_LIMIT: u32 = 50;
const CONSTANT_BONUS: u32 = 6;
/// No callee that is larger before its own inlining is considered, unless it has one caller.
pub(crate) const LARGEST_CANDIDATE: u32 = 4 * HINTED_LIMIT;
const LARGEST_ONLY_CALLEE: u32 = 1500;
/// Past this size a caller takes only what does not make it grow, and past the next nothing optional.
const LARGEST_CALLER: u32 = 30_000;
const LARGEST_FORCED: u32 = 2_000_000;
/// Frames add up, and a recursive caller may have thousands.
const LARGEST_FRAME: u32 = 256;
const RARE: f32 = 0.02;

/// A finished function, and what the decision needs to know of it.
pub(crate) struct Callee {
    pub function: Box<Function>,
    size: u32,
    frame: u32,
    allocates: bool,
    reads_frame: bool,
}

impl Callee {
    pub fn new(function: Box<Function>) -> Callee {
        let has = |wanted: fn(Inst) -> bool| function.nodes.iter().any(|node| wanted(node.inst));
        Callee {
            size: cost::of_function(&function),
            frame: function.slots.iter().fold(0, |sum, slot| slot.size.saturating_add(sum)),
            allocates: has(|inst| matches!(inst, Inst::Allocate { .. })),
            reads_frame: has(|inst| inst == Inst::FrameAddress),
            function,
        }
    }
}

pub(crate) fn can_be_inlined(function: &Function) -> bool {
    let attributes = &function.attributes;
    attributes.inlining != Inlining::Never
        && !attributes.variadic
        && !attributes.calls_setjmp
        && function.labels.is_empty()
}

/// Where the inliner gets callees from.
pub(crate) trait Callees {
    /// The finished function, if this caller may have it.
    fn get(&self, symbol: SymbolId) -> Option<&Callee>;
    /// Whether the function is gone once this call of it is.
    fn is_only_call(&self, symbol: SymbolId) -> bool;
}

pub(crate) fn run(function: &mut Function, level: Level, callees: &dyn Callees) -> bool {
    let chosen = choose(function, level, callees);
    expand_all(function, &chosen)
}

/// Inlines these calls, each given with its block. Returns whether there was one.
pub(crate) fn expand_all(function: &mut Function, chosen: &[(Block, Value, &Callee)]) -> bool {
    if chosen.is_empty() {
        return false;
    }
    let mut callee_of: IndexVec<Value, Option<&Callee>> = IndexVec::filled(None, function.nodes.len());
    chosen.iter().for_each(|&(_, call, callee)| callee_of[call] = Some(callee));
    let mut blocks: Vec<Block> = chosen.iter().map(|it| it.0).collect();
    blocks.sort_unstable();
    blocks.dedup();
    let mut replacements = Replacements::default();
    // The block that now ends as each of the caller's used to.
    let mut tails: IndexVec<Block, Block> = function.blocks.indices().collect();
    for block in blocks {
        let body = std::mem::take(&mut function.blocks[block]);
        let (mut current, mut results) = (block, SmallVec::new());
        for value in body.insts {
            match (callee_of[value], function.inst(value)) {
                (Some(callee), Inst::Call(call)) => {
                    (current, results) = expand(function, current, &function.calls[call].clone(), value, callee);
                    results.first().into_iter().for_each(|&result| replacements.replace(value, result));
                }
                (_, Inst::Result { of, .. }) if callee_of[of].is_some() => replacements.replace(value, results[1]),
                _ => function.blocks[current].insts.push(value),
            }
        }
        (function.blocks[current].terminator, function.blocks[current].span) = (body.terminator, body.span);
        tails[block] = current;
    }
    for block in tails.indices() {
        function.edit_phis(block, |entries| entries.iter_mut().for_each(|entry| entry.block = tails[entry.block]));
    }
    replacements.apply(function);
    function.prune(&FlowGraph::new(function));
    true
}

fn choose<'a>(function: &Function, level: Level, callees: &'a dyn Callees) -> Vec<(Block, Value, &'a Callee)> {
    let mut calls = Vec::new();
    for (block, body) in function.blocks.entries() {
        for &value in &body.insts {
            if let Inst::Call(call) = function.inst(value)
                && let Inst::Symbol { symbol, offset: 0, .. } = function.inst(function.calls[call].callee)
                && let Some(callee) =
                    callees.get(symbol).filter(|it| matches_call(function, &function.calls[call], &it.function))
            {
                calls.push((block, value, &function.calls[call], callee));
            }
        }
    }
    if calls.is_empty() {
        return Vec::new();
    }
    let graph = FlowGraph::new(function);
    let frequencies = Frequencies::new(function, &graph, &Loops::new(&graph, &Dominators::new(&graph)));
    calls.sort_by_key(|it| it.3.size);
    let mut size = cost::of_function(function);
    let is_small_itself =
        size <= HINTED_LIMIT / 2 && can_be_inlined(function) && !callees.is_only_call(function.symbol);
    calls.retain(|&(block, value, call, callee)| {
        let (attributes, frequency) = (&callee.function.attributes, frequencies.of(block));
        let is_rare = frequency < RARE || call.temperature == Temperature::Cold;
        let own_cost = cost::of_instruction(function, value);
        let limit = match attributes.inlining {
            _ if !function.attributes.extensions.contains(attributes.extensions) => return false,
            Inlining::Always if size < LARGEST_FORCED => u32::MAX,
            _ if callee.allocates || callee.reads_frame || callee.frame > LARGEST_FRAME => return false,
            _ if function.attributes.calls_setjmp || attributes.section != function.attributes.section => return false,
            _ if size > LARGEST_CALLER => own_cost,
            // Taking in a large callee would stop a small caller from being inlined in its turn.
            _ if callees.is_only_call(callee.function.symbol) && !is_small_itself && !is_rare => LARGEST_ONLY_CALLEE,
            _ if is_rare || level != Level::O2 => own_cost,
            inlining => {
                let constants = call.arguments.iter().filter(|it| function.is_constant(it.value)).count() as u32;
                let base = if inlining == Inlining::Hinted { HINTED_LIMIT } else { ORDINARY_LIMIT };
                own_cost + base * if frequency >= 2.0 { 2 } else { 1 } + CONSTANT_BONUS * constants.min(3)
            }
        };
        size += if callee.size <= limit { callee.size } else { 0 };
        callee.size <= limit
    });
    calls.into_iter().map(|(block, value, _, callee)| (block, value, callee)).collect()
}

/// A call without a prototype, or through a cast, may not match the definition.
pub(crate) fn matches_call(caller: &Function, call: &Call, callee: &Function) -> bool {
    let passed = call.arguments.iter().map(|it| (caller.ty(it.value), it.passing));
    call.returns == callee.returns && passed.eq(callee.parameters.iter().map(|it| (it.ty, it.passing)))
}

/// Ends `block` with the callee's body. Returns the block that follows it, and the results.
fn expand(
    function: &mut Function,
    block: Block,
    call: &Call,
    value: Value,
    callee: &Callee,
) -> (Block, SmallVec<[Value; 2]>) {
    let span = function.nodes[value].span;
    let mut out = Emitter::new(function);
    out.span = span;
    let pass = |argument: &lathe_ir::Argument| {
        let Passing::Memory { size, align } = argument.passing else { return argument.value };
        let to = out.function.add_slot(Slot { size, align: align.into(), span });
        out.emit(Inst::Copy { to, from: argument.value, size, volatile: false }, Type::Void);
        to
    };
    let arguments: SmallVec<[Value; 6]> = call.arguments.iter().map(pass).collect();
    let saved = callee.allocates.then(|| out.emit(Inst::SaveStack, Type::POINTER));
    out.append_to(block);
    let entry = transplant(out.function, &callee.function, Some(&arguments));
    note_call(out.function, entry, span, &callee.function);
    (out.function.blocks[block].terminator, out.function.blocks[block].span) = (Terminator::Jump(entry), span);
    let after = out.function.add_block();
    let types = call.returns.into_iter().filter(|&ty| ty != Type::Void);
    let results: SmallVec<[Value; 2]> = types.map(|ty| out.function.create_phi(ty, SmallVec::new(), span)).collect();
    for block in (entry.0..after.0).map(Block) {
        if let Terminator::Return(values) = &out.function.blocks[block].terminator {
            for (&phi, value) in results.iter().zip(values.clone()) {
                out.function.entries_mut(phi).push(Incoming { block, value });
            }
            out.function.blocks[block].terminator = Terminator::Jump(after);
        }
    }
    out.insts.extend(&results);
    saved.into_iter().for_each(|saved| _ = out.emit(Inst::RestoreStack { saved }, Type::Void));
    out.append_to(after);
    (after, results)
}

/// For a debugger, marks the blocks from `first` on as coming from a call at `site`.
fn note_call(function: &mut Function, first: Block, site: lathe_source::Span, callee: &Function) {
    let (Some(inlined), Some(within)) = (&mut function.inlined, &callee.inlined) else { return };
    let mut moved = inlined.add(site, callee.symbol, within);
    for block in function.blocks.iter_mut().skip(first.0 as usize) {
        block.span = moved(block.span);
        // An `asm` statement may yet have an error to locate.
        for &value in &block.insts {
            let node = &mut function.nodes[value];
            node.span = if let Inst::Asm(_) = node.inst { node.span } else { moved(node.span) };
        }
    }
}
