//! The ways in which a basic block can end.

use smallvec::SmallVec;

use crate::{Block, SymbolId, Value};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Terminator {
    Jump(Block),
    /// Goes to `if_true` when the integer `condition` (at most `I64`) is not zero.
    Branch {
        condition: Value,
        if_true: Block,
        if_false: Block,
        likelihood: Likelihood,
    },
    /// `value` is an `I32` or `I64`. The cases are sorted as signed numbers, and do not overlap.
    Switch {
        value: Value,
        cases: Vec<Case>,
        default: Block,
    },
    /// Goes to the label whose symbol has this address. A function has at most one.
    IndirectJump {
        address: Value,
        labels: Vec<Label>,
    },
    /// Follows an `Asm` with no outputs, which falls through to the first target or jumps to another.
    AsmGoto {
        targets: Vec<Block>,
    },
    Return(SmallVec<[Value; 2]>),
    /// Stops the program with an invalid instruction.
    Trap,
    /// Control never gets here.
    #[default]
    Unreachable,
}

/// What the source says of a branch's condition.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Likelihood {
    #[default]
    Unknown,
    Likely,
    Unlikely,
}

impl Likelihood {
    pub fn negated(self) -> Likelihood {
        match self {
            Likelihood::Unknown => Likelihood::Unknown,
            Likelihood::Likely => Likelihood::Unlikely,
            Likelihood::Unlikely => Likelihood::Likely,
        }
    }
}

/// The values from `low` to `high` inclusive, each sign-extended from the switch's type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Case {
    pub low: i64,
    pub high: i64,
    pub target: Block,
}

/// A block whose address is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label {
    pub symbol: SymbolId,
    pub target: Block,
}

/// Runs `$visit` on a reference to each target. `$($mutability)?` is `mut` or nothing.
macro_rules! visit_targets {
    ($terminator:expr, $visit:ident $(, $mutability:tt)?) => {
        match $terminator {
            Terminator::Jump(target) => $visit(target),
            Terminator::Branch { if_true, if_false, .. } => {
                $visit(if_true);
                $visit(if_false);
            }
            Terminator::Switch { cases, default, .. } => {
                for case in cases {
                    $visit(&$($mutability)? case.target);
                }
                $visit(default);
            }
            Terminator::IndirectJump { labels, .. } => {
                for label in labels {
                    $visit(&$($mutability)? label.target);
                }
            }
            Terminator::AsmGoto { targets } => {
                for target in targets {
                    $visit(target);
                }
            }
            Terminator::Return(_) | Terminator::Trap | Terminator::Unreachable => {}
        }
    };
}

impl Terminator {
    /// Visits a target once for each time that it is named.
    #[inline]
    pub fn for_each_target(&self, mut visit: impl FnMut(Block)) {
        let mut visit = |target: &Block| visit(*target);
        visit_targets!(self, visit)
    }

    #[inline]
    pub fn map_targets(&mut self, mut map: impl FnMut(Block) -> Block) {
        let mut visit = |target: &mut Block| *target = map(*target);
        visit_targets!(self, visit, mut)
    }

    pub fn has_target(&self, block: Block) -> bool {
        let mut found = false;
        self.for_each_target(|target| found |= target == block);
        found
    }

    #[inline]
    pub fn operands(&self) -> &[Value] {
        use Terminator::*;
        match self {
            Branch { condition: value, .. } | Switch { value, .. } | IndirectJump { address: value, .. } => {
                std::slice::from_ref(value)
            }
            Return(values) => values,
            _ => &[],
        }
    }

    #[inline]
    pub fn operands_mut(&mut self) -> &mut [Value] {
        use Terminator::*;
        match self {
            Branch { condition: value, .. } | Switch { value, .. } | IndirectJump { address: value, .. } => {
                std::slice::from_mut(value)
            }
            Return(values) => values,
            _ => &mut [],
        }
    }
}

impl Case {
    /// Where a switch with these sorted cases sends `value`, if not to its default.
    pub fn find(cases: &[Case], value: i64) -> Option<Block> {
        let position = cases.partition_point(|case| case.high < value);
        cases.get(position).filter(|case| case.low <= value).map(|case| case.target)
    }
}
