//! Checks that a function is well formed: its types agree, its phis match its edges, and every value
//! dominates its uses. Blocks that cannot be reached are not checked.

use crate::analysis::{Dominators, FlowGraph};
use crate::{BinaryOp, Block, Function, Index, IndexVec, Inst, Passing, Shape, Terminator, Type, UnaryOp, Value};

/// Returns the first fault found, naming its instruction or block.
pub fn verify(function: &Function) -> Result<(), String> {
    let graph = FlowGraph::new(function);
    let mut places = IndexVec::filled(None, function.nodes.len());
    for &block in &graph.order {
        for (position, &value) in function.blocks[block].insts.iter().enumerate() {
            if places[value].replace(Place { block, position }).is_some() {
                return Err(format!("{value:?}: stands in two places"));
            }
        }
    }
    let verifier = Verifier { function, dominators: Dominators::new(&graph), graph, places };
    for &block in &verifier.graph.order {
        for (position, &value) in function.blocks[block].insts.iter().enumerate() {
            let fault = |reason| format!("{value:?} in {block:?}: {reason}: {:?}", function.inst(value));
            verifier.placement(value, Place { block, position }).and_then(|()| verifier.types(value)).map_err(fault)?;
        }
        verifier.terminator(block).map_err(|reason| format!("the end of {block:?}: {reason}"))?;
    }
    Ok(())
}

type Checked = Result<(), &'static str>;

fn require(holds: bool, reason: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(reason) }
}

#[derive(Clone, Copy)]
struct Place {
    block: Block,
    position: usize,
}

struct Verifier<'a> {
    function: &'a Function,
    graph: FlowGraph,
    dominators: Dominators,
    places: IndexVec<Value, Option<Place>>,
}

impl Verifier<'_> {
    fn available(&self, value: Value, at: Place) -> Checked {
        let dominates = |place: Place| match place.block == at.block {
            true => place.position < at.position,
            false => self.dominators.dominates(place.block, at.block),
        };
        let available = self.function.is_constant(value) || self.places[value].is_some_and(dominates);
        require(available, "an operand does not dominate this use")
    }

    fn placement(&self, value: Value, at: Place) -> Checked {
        let function = self.function;
        let previous = at.position.checked_sub(1).map(|position| function.blocks[at.block].insts[position]);
        let follows = |kind: fn(Inst) -> bool| previous.is_none_or(|previous| kind(function.inst(previous)));
        match function.inst(value) {
            inst if inst.is_constant() => Err("a constant stands in a block"),
            Inst::Parameter(_) => require(
                at.block == Block::ENTRY && follows(|inst| matches!(inst, Inst::Parameter(_))),
                "parameters must lead the entry block",
            ),
            Inst::Phi(phi) => {
                require(follows(|inst| matches!(inst, Inst::Phi(_))), "phis must lead their block")?;
                let entries = function.phis[phi].iter().filter(|entry| self.graph.is_reachable(entry.block));
                let mut sources: Vec<Block> = entries.clone().map(|entry| entry.block).collect();
                sources.sort_by_key(|&block| self.graph.position(block));
                require(sources == self.graph.predecessors[at.block], "the entries are not the predecessors")?;
                entries.into_iter().try_for_each(|entry| {
                    require(function.ty(entry.value) == function.ty(value), "an entry has another type")?;
                    self.available(entry.value, Place { block: entry.block, position: usize::MAX })
                })
            }
            Inst::Result { of, .. } => {
                let is_sibling =
                    |other| matches!(function.inst(other), Inst::Result { of: source, .. } if source == of);
                require(
                    previous.is_some_and(|other| other == of || is_sibling(other)),
                    "a result must follow its source",
                )
            }
            _ => {
                let mut checked = Ok(());
                function.for_each_operand(value, |operand| {
                    checked = checked.and(self.available(operand, at));
                    checked = checked.and(require(function.ty(operand) != Type::Void, "an operand has no value"));
                });
                checked
            }
        }
    }

    fn types(&self, value: Value) -> Checked {
        let function = self.function;
        let (result, ty) = (function.ty(value), |operand| function.ty(operand));
        let pointer = |operand| ty(operand) == Type::POINTER;
        let void = result == Type::Void;
        let agrees = match function.inst(value) {
            Inst::Parameter(index) => function.parameters.get(index as usize).is_some_and(|it| it.ty == result),
            Inst::Unary { op, operand } => unary_agrees(op, ty(operand), result),
            Inst::Binary { op, left, right, .. } => binary_agrees(op, ty(left), ty(right)) && ty(left) == result,
            Inst::Packed { op, immediate, left, right } => {
                let is_wide = ty(left) == Type::V256 || result == Type::V256;
                op.agrees(ty(left), ty(right), immediate, result)
                    && op.shape() != Shape::Ternary
                    && (left == right || !op.shape().has_one_operand())
                    && (!is_wide || op.is_available(Type::V256, function.attributes.extensions))
            }
            Inst::Ternary { op, first, second, third } => {
                op.shape() == Shape::Ternary && op.agrees(ty(first), ty(second), 0, result) && ty(third) == result
            }
            _ if result == Type::V256 && !function.attributes.extensions.contains(crate::Extensions::AVX) => false,
            Inst::Compare { condition, left, right } => {
                let kind = if condition.is_float() { ty(left).is_float() } else { ty(left).is_integer() };
                kind && ty(left) == ty(right) && result == Type::I32
            }
            Inst::Select { condition, if_true, if_false } => {
                let choice = result.is_integer() || matches!(result, Type::F32 | Type::F64);
                is_register_integer(ty(condition)) && choice && [ty(if_true), ty(if_false)] == [result; 2]
            }
            Inst::Load { address, .. } => pointer(address) && !void,
            Inst::Store { address, .. } | Inst::Fill { to: address, .. } => pointer(address) && void,
            Inst::RestoreStack { saved: address } | Inst::StartArguments { list: address } => pointer(address) && void,
            Inst::Copy { to, from, .. } => pointer(to) && pointer(from) && void,
            Inst::Atomic { address, value, .. } => {
                pointer(address) && is_register_integer(result) && ty(value) == result
            }
            Inst::CompareSwap { address, expected, new } => {
                pointer(address) && is_register_integer(result) && [ty(expected), ty(new)] == [result; 2]
            }
            Inst::Call(call) => {
                let call = &function.calls[call];
                let last = call.arguments.last().is_none_or(|it| !matches!(it.passing, Passing::Pair { .. }));
                let by_address = call.arguments.iter().filter(|it| matches!(it.passing, Passing::Memory { .. }));
                pointer(call.callee)
                    && result == call.returns[0]
                    && last
                    && by_address.into_iter().all(|it| pointer(it.value))
            }
            Inst::Result { of, index } => match function.inst(of) {
                Inst::Call(call) => index == 1 && function.calls[call].returns[1] == result,
                Inst::Asm(asm) => function.asms[asm].operands.get(index as usize).is_some_and(|it| it.output == result),
                _ => false,
            },
            Inst::Allocate { size, align } => pointer(size) && pointer(value) && align.is_power_of_two(),
            Inst::ThreadLocal { .. } | Inst::SaveStack | Inst::FrameAddress => pointer(value),
            Inst::Fence { .. } | Inst::Asm(_) => void,
            _ => !void,
        };
        require(agrees, "the types do not agree")
    }

    fn terminator(&self, block: Block) -> Checked {
        let function = self.function;
        let body = &function.blocks[block];
        for &operand in body.terminator.operands() {
            self.available(operand, Place { block, position: usize::MAX })?;
        }
        require(self.graph.successors(block).iter().all(|target| target.index() != 0), "jumps to the entry block")?;
        match &body.terminator {
            Terminator::Branch { condition, .. } => {
                require(is_register_integer(function.ty(*condition)), "the condition is not an integer")
            }
            Terminator::Switch { value, cases, .. } => {
                let ty = function.ty(*value);
                require(matches!(ty, Type::I32 | Type::I64), "a switch takes an i32 or i64")?;
                let fits = |number| ty.sign_extend(number) == number;
                require(
                    cases.iter().all(|it| it.low <= it.high && fits(it.low) && fits(it.high)),
                    "a case is out of range",
                )?;
                require(cases.windows(2).all(|pair| pair[0].high < pair[1].low), "the cases are not in order")
            }
            Terminator::AsmGoto { targets } => {
                let follows_asm = body.insts.last().is_some_and(|&last| matches!(function.inst(last), Inst::Asm(_)));
                require(follows_asm && !targets.is_empty(), "must follow an asm and have a target")
            }
            Terminator::Return(values) => {
                let declared = function.returns.into_iter().filter(|&ty| ty != Type::Void);
                require(
                    values.iter().map(|&value| function.ty(value)).eq(declared),
                    "returns other types than declared",
                )
            }
            _ => Ok(()),
        }
    }
}

fn is_register_integer(ty: Type) -> bool {
    ty.is_integer() && ty != Type::I128
}

fn unary_agrees(op: UnaryOp, from: Type, to: Type) -> bool {
    use UnaryOp::*;
    let integers = from.is_integer() && to.is_integer();
    match op {
        SignExtend | ZeroExtend => integers && from.bytes() < to.bytes(),
        Truncate => integers && from.bytes() > to.bytes(),
        Bitcast => from != to && from.bytes() == to.bytes(),
        SignedToFloat | UnsignedToFloat => from.is_integer() && to.is_float(),
        FloatToSigned | FloatToUnsigned => from.is_float() && to.is_integer(),
        FloatToFloat => from.is_float() && to.is_float() && from != to,
        FloatNegate | FloatAbs | SquareRoot => from.is_float() && from == to,
        IsConstant => from.bytes() <= 8 && to == Type::I32,
        FirstLane => from == Type::V128 && matches!(to.bytes(), 4 | 8),
        ToVector => to == Type::V128 && matches!(from.bytes(), 4 | 8),
        ByteSwap => integers && from == to && from != Type::I8,
        LeadingZeros | TrailingZeros | CountOnes => from == to && matches!(from, Type::I32 | Type::I64),
    }
}

fn binary_agrees(op: BinaryOp, left: Type, right: Type) -> bool {
    match op {
        BinaryOp::PtrAdd | BinaryOp::SignedMulHigh | BinaryOp::UnsignedMulHigh => [left, right] == [Type::I64; 2],
        BinaryOp::RotateLeft => is_register_integer(left) && right.is_integer(),
        _ if op.is_shift() => left.is_integer() && right.is_integer(),
        _ if op.is_float() => left.is_float() && left == right,
        _ => left.is_integer() && left == right,
    }
}
