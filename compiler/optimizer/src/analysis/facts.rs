//! What a branch tells of its operands on each of its edges.

use std::ops::{BitAnd, BitOr};

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Block, Condition, Function, IndexVec, Inst, Terminator, Value};

/// A set of the ways in which two values can relate. "Less" and "greater" read integers as signed,
/// "below" and "above" as unsigned. For floats the two readings agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Outcomes(u8);

impl Outcomes {
    pub const NONE: Outcomes = Outcomes(0);
    pub const EQUAL: Outcomes = Outcomes(1);
    pub const LESS_BELOW: Outcomes = Outcomes(2);
    pub const LESS_ABOVE: Outcomes = Outcomes(4);
    pub const GREATER_ABOVE: Outcomes = Outcomes(8);
    pub const GREATER_BELOW: Outcomes = Outcomes(16);
    pub const UNORDERED: Outcomes = Outcomes(32);
    pub const OF_INTEGERS: Outcomes = Outcomes(31);
    pub const OF_FLOATS: Outcomes = Outcomes(1 | 2 | 8 | 32);

    /// Those for which `condition` holds.
    pub fn of(condition: Condition) -> Outcomes {
        use Condition::*;
        let (equal, less, greater) = (Self::EQUAL, Self::LESS_BELOW, Self::GREATER_ABOVE);
        match condition {
            Equal | FloatEqual => equal,
            SignedLess => less | Self::LESS_ABOVE,
            UnsignedLess => less | Self::GREATER_BELOW,
            FloatLess => less,
            FloatGreater => greater,
            FloatLessEqual => less | equal,
            FloatGreaterEqual => greater | equal,
            Unordered => Self::UNORDERED,
            SignedGreater | UnsignedGreater => Self::of(condition.swapped()).swapped(),
            _ => Self::against(condition.negated().expect("the remaining conditions have opposites")),
        }
    }

    /// Those for which `condition` fails.
    pub fn against(condition: Condition) -> Outcomes {
        Outcomes(Self::all_for(condition).0 & !Self::of(condition).0)
    }

    pub fn all_for(condition: Condition) -> Outcomes {
        if condition.is_float() { Self::OF_FLOATS } else { Self::OF_INTEGERS }
    }

    /// The same, once the operands have changed places.
    pub fn swapped(self) -> Outcomes {
        Outcomes(self.0 & (1 | 32) | (self.0 & 6) << 2 | (self.0 >> 2) & 6)
    }

    pub fn allows(self, any_of: Outcomes) -> bool {
        self.0 & any_of.0 != 0
    }

    pub fn decide(self, condition: Condition) -> Option<bool> {
        let (may_hold, may_fail) = (self.allows(Self::of(condition)), self.allows(Self::against(condition)));
        (may_hold != may_fail).then_some(may_hold)
    }
}

impl BitOr for Outcomes {
    type Output = Outcomes;
    fn bitor(self, other: Outcomes) -> Outcomes {
        Outcomes(self.0 | other.0)
    }
}

impl BitAnd for Outcomes {
    type Output = Outcomes;
    fn bitand(self, other: Outcomes) -> Outcomes {
        Outcomes(self.0 & other.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Fact {
    Relation { left: Value, right: Value, outcomes: Outcomes },
    Range { value: Value, min: i64, max: i64 },
}

/// The fact on the edge from a two-way branch on a comparison.
pub(crate) fn branch_fact(function: &Function, from: Block, to: Block) -> Option<Fact> {
    let Terminator::Branch { condition, if_true, if_false, .. } = function.blocks[from].terminator else { return None };
    let Inst::Compare { condition, left, right } = function.inst(condition) else { return None };
    let outcomes = if to == if_true { Outcomes::of(condition) } else { Outcomes::against(condition) };
    (if_true != if_false).then_some(Fact::Relation { left, right, outcomes })
}

/// Notes what holds at the start of each block whose only predecessor is `block`.
pub(crate) fn note_entry_facts(
    function: &Function,
    graph: &FlowGraph,
    block: Block,
    facts: &mut IndexVec<Block, Option<Fact>>,
) {
    let has_one_entry = |target: Block| graph.predecessors[target].len() == 1;
    match &function.blocks[block].terminator {
        &Terminator::Branch { if_true, if_false, .. } => {
            for target in [if_true, if_false].into_iter().filter(|&target| has_one_entry(target)) {
                facts[target] = branch_fact(function, block, target);
            }
        }
        Terminator::Switch { value, cases, default } => {
            for case in cases.iter().filter(|case| case.target != *default && has_one_entry(case.target)) {
                let min = if let Some(Fact::Range { min, .. }) = facts[case.target] { min } else { case.low };
                facts[case.target] = Some(Fact::Range { value: *value, min, max: case.high });
            }
        }
        _ => {}
    }
}
