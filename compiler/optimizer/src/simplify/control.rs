//! Simplifies phis and terminators, and tracks which edges can still be taken.

use lathe_ir::{Case, Incoming, Terminator};

use super::*;

/// Among more phis than this, twins are not looked for.
const MOST_PHIS_COMPARED: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    Pending,
    Dead,
    Live,
    /// Its terminator has lost targets.
    Narrowed,
}

pub(super) struct Flow {
    visits: IndexVec<Block, Visit>,
    pub has_lost_edges: bool,
}

impl Flow {
    pub fn new(graph: &FlowGraph) -> Flow {
        Flow { visits: IndexVec::filled(Visit::Pending, graph.block_count()), has_lost_edges: false }
    }
}

impl Simplifier<'_> {
    fn may_come_from(&self, from: Block) -> bool {
        match self.flow.visits[from] {
            Visit::Dead => false,
            Visit::Narrowed => self.function.blocks[from].terminator.has_target(self.block),
            Visit::Live | Visit::Pending => true,
        }
    }

    pub(super) fn enter_if_reachable(&mut self) -> bool {
        let block = self.block;
        let enters = |&from: &Block| !self.dominators.dominates(block, from) && self.may_come_from(from);
        let is_live = block == Block::ENTRY
            || self.flow.visits[self.dominators.parent(block)] != Visit::Dead
                && self.graph.predecessors[block].iter().any(enters);
        self.flow.visits[block] = if is_live { Visit::Live } else { Visit::Dead };
        is_live
    }

    pub(super) fn visit_phis(&mut self, phis: &[Value]) {
        // The phis of a block are simultaneous, so none is marked as visited until all have been seen.
        for &value in phis {
            let mut entries = std::mem::take(self.function.entries_mut(value));
            entries.retain(|entry| self.may_come_from(entry.block));
            entries.iter_mut().for_each(|entry| entry.value = self.replacements.resolve(entry.value));
            match self.only_value(value, &entries).or_else(|| self.twin(value, &entries)) {
                Some(same) => self.replace(value, same),
                None => {
                    if self.ty(value).is_integer() {
                        self.info[value].bounds = self.bounds_of_phi(value, entries.iter().map(|entry| entry.value));
                    }
                    *self.function.entries_mut(value) = entries;
                    self.insts.push(value);
                }
            }
        }
        self.insts.iter().for_each(|&phi| self.info[phi].is_visited = true);
    }

    fn only_value(&mut self, phi: Value, entries: &[Incoming]) -> Option<Value> {
        let values = || entries.iter().map(|entry| entry.value).filter(|&value| value != phi);
        let mut defined = values().filter(|&value| self.inst(value) != Inst::Undefined);
        let Some(first) = defined.next() else { return Some(self.constant(Inst::Undefined, self.ty(phi))) };
        // A value that came only on some edges need not dominate the phi.
        let dominates = self.function.is_constant(first) || values().all(|value| value == first);
        (dominates && self.info[first].is_visited && defined.all(|value| value == first)).then_some(first)
    }

    /// An earlier phi of this block with the same entries.
    fn twin(&self, phi: Value, entries: &[Incoming]) -> Option<Value> {
        let is_twin = |&other: &Value| {
            let Inst::Phi(id) = self.inst(other) else { return false };
            self.ty(other) == self.ty(phi) && self.function.phis[id][..] == *entries
        };
        self.insts.iter().take(MOST_PHIS_COMPARED).copied().find(is_twin)
    }

    pub(super) fn visit_terminator(&mut self) {
        let mut terminator = std::mem::take(&mut self.function.blocks[self.block].terminator);
        terminator.operands_mut().iter_mut().for_each(|operand| *operand = self.current(*operand));
        let simpler = match &mut terminator {
            Terminator::Branch { condition, if_true, if_false, likelihood } => {
                let (test, is_negated) = self.as_test(*condition);
                self.changed |= std::mem::replace(condition, test) != test;
                if is_negated {
                    (*if_true, *if_false, *likelihood) = (*if_false, *if_true, likelihood.negated());
                }
                match self.inst(test) {
                    Inst::Int(0) => Some(Terminator::Jump(*if_false)),
                    Inst::Int(_) => Some(Terminator::Jump(*if_true)),
                    _ => None,
                }
            }
            Terminator::Switch { value, cases, default } => self.simplify_switch(*value, cases, *default),
            _ => None,
        };
        if simpler.is_some() {
            self.flow.visits[self.block] = Visit::Narrowed;
            (self.flow.has_lost_edges, self.changed) = (true, true);
        }
        self.function.blocks[self.block].terminator = simpler.unwrap_or(terminator);
    }

    /// A comparison or a constant that is not zero when `condition` is, or with the flag when it is not.
    pub(super) fn as_test(&mut self, condition: Value) -> (Value, bool) {
        let test = match self.inst(condition) {
            Inst::Compare { .. } => condition,
            _ => self.compare_with(Condition::NotEqual, condition, 0),
        };
        let Inst::Compare { condition, left, right } = self.inst(test) else { return (test, false) };
        if let Some(holds) = self.decide(condition, left, right) {
            return (self.int(Type::I32, holds.into()), false);
        }
        // A floating ordering has no opposite, so its negation is still a test of a test.
        let is_negation = condition == Condition::Equal
            && self.function.as_int(right) == Some(0)
            && matches!(self.inst(left), Inst::Compare { .. });
        if is_negation { (left, true) } else { (test, false) }
    }

    fn simplify_switch(&mut self, value: Value, cases: &[Case], default: Block) -> Option<Terminator> {
        let bounds = self.bounds(value);
        if let Some(number) = bounds.constant() {
            return Some(Terminator::Jump(Case::find(cases, number).unwrap_or(default)));
        }
        let mut possible = cases.iter().filter(|case| case.high >= bounds.min && case.low <= bounds.max);
        let Some(&Case { low, high, target }) = possible.next() else { return Some(Terminator::Jump(default)) };
        if possible.next().is_some() {
            return None;
        }
        let distance = self.binary_with(BinaryOp::Add, value, low.wrapping_neg());
        let condition = self.compare_with(Condition::UnsignedLessEqual, distance, high.wrapping_sub(low));
        Some(Terminator::Branch { condition, if_true: target, if_false: default, likelihood: Default::default() })
    }
}
