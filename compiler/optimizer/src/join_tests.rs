//! Joins consecutive tests of one value against constants that lead to the same block.
//!
//! `c >= '0' && c <= '9'` becomes one unsigned comparison. Three or more separate ranges become a
//! switch, which the back end can test as a set of bits.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{BinaryOp, Block, Case, Condition, Function, Inst, Terminator, Type, UnaryOp, Value};

use crate::analysis::bounds::Bounds;
use crate::analysis::count_uses;
use crate::emitter::Emitter;
use crate::unit::Unit;

const LONGEST_CHAIN: usize = 64;

/// Sorted, separate, inclusive ranges of signed numbers.
type Set = Vec<[i64; 2]>;

/// A branch that goes to `target` when `subject` is in `set`, and otherwise to `other`.
struct Test {
    subject: Value,
    set: Set,
    other: Block,
}

pub(crate) fn run(function: &mut Function, _: &Unit) -> bool {
    let graph = FlowGraph::new(function);
    let uses = count_uses(function);
    let mut changed = false;
    for &block in &graph.order {
        let Terminator::Branch { if_true, if_false, .. } = function.blocks[block].terminator else { continue };
        for target in [if_true, if_false] {
            let Some(mut joined) = test(function, block, target) else { continue };
            let mut chain = Vec::new();
            while chain.len() < LONGEST_CHAIN
                && graph.predecessors[joined.other].len() == 1
                && matches!(function.blocks[joined.other].insts[..], [only] if uses.lookup(only) == Some(&1))
                && let Some(next) = test(function, joined.other, target).filter(|next| next.subject == joined.subject)
                && function.blocks[joined.other].terminator.operands() == &function.blocks[joined.other].insts[..]
                && function
                    .phis_of(target)
                    .all(|(_, phi)| function.incoming(phi, block) == function.incoming(phi, joined.other))
            {
                chain.push(std::mem::replace(&mut joined.other, next.other));
                joined.set = union(joined.set, next.set);
            }
            if !chain.is_empty() && rewrite(function, block, target, &joined, &chain) {
                changed = true;
                break;
            }
        }
    }
    changed
}

fn test(function: &Function, block: Block, target: Block) -> Option<Test> {
    use Condition::*;
    let Terminator::Branch { condition, if_true, if_false, .. } = function.blocks[block].terminator else {
        return None;
    };
    let Inst::Compare { condition, left, right } = function.inst(condition) else { return None };
    let (number, Bounds { min, max, .. }) = (function.as_int(right)?, Bounds::any(function.ty(left)));
    let (condition, other) = match (if_true == target, if_false == target) {
        (true, false) => (condition, if_false),
        (false, true) => (condition.negated()?, if_true),
        _ => return None,
    };
    // The first and last number, going up and round from the largest to the smallest.
    let (before, after) = (number.wrapping_sub(1), number.wrapping_add(1));
    let [first, last] = match condition {
        Equal => [number, number],
        NotEqual => [after, before],
        SignedLess if number != min => [min, before],
        SignedLessEqual => [min, number],
        SignedGreater if number != max => [after, max],
        SignedGreaterEqual => [number, max],
        UnsignedLess if number != 0 => [0, before],
        UnsignedLessEqual => [0, number],
        UnsignedGreater if number != -1 => [after, -1],
        UnsignedGreaterEqual => [number, -1],
        _ => return None,
    }
    .map(|end| function.ty(left).sign_extend(end));
    let set = if first <= last { vec![[first, last]] } else { union(vec![[min, last]], vec![[first, max]]) };
    Some(Test { subject: left, set, other })
}

fn union(mut set: Set, more: Set) -> Set {
    set.extend(more);
    set.sort_unstable();
    set.dedup_by(|next, last| {
        let touches = next[0] <= last[1].saturating_add(1);
        last[1] = if touches { last[1].max(next[1]) } else { last[1] };
        touches
    });
    set
}

fn rewrite(function: &mut Function, block: Block, target: Block, test: &Test, chain: &[Block]) -> bool {
    let ty = function.ty(test.subject);
    let any = Bounds::any(ty);
    let mut out = Emitter::new(function);
    out.span = out.function.blocks[block].span;
    let mut in_range = |[first, last]: [i64; 2], if_true, if_false| {
        let distance = out.binary_with(BinaryOp::Add, test.subject, first.wrapping_neg());
        let condition = out.compare_with(Condition::UnsignedLessEqual, distance, last.wrapping_sub(first));
        Terminator::Branch { condition, if_true, if_false, likelihood: Default::default() }
    };
    let terminator = match test.set[..] {
        [range] => in_range(range, target, test.other),
        [[min, below], [above, max]] if (min, max) == (any.min, any.max) => {
            in_range([below + 1, above - 1], test.other, target)
        }
        [[first, _], _, .., [_, last]] if last.checked_sub(first).is_some_and(|width| width < 64) => {
            let value = out.resize(UnaryOp::SignExtend, if ty == Type::I64 { ty } else { Type::I32 }, test.subject);
            let cases = test.set.iter().map(|&[low, high]| Case { low, high, target }).collect();
            Terminator::Switch { value, cases, default: test.other }
        }
        _ => return false,
    };
    out.append_to(block);
    function.blocks[block].terminator = terminator;
    for &link in chain {
        function.blocks[link] = Default::default();
        function.forget_predecessor(target, link);
        function.rename_predecessor(test.other, link, block);
    }
    true
}
