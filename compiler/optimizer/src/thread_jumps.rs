//! Lets a predecessor skip a test whose answer it already knows.
//!
//! A small block that ends in a branch or a switch is evaluated for each edge into it, with the values
//! that the edge gives its phis and the tests made on the way. The edges that lead to one answer get
//! their own copy of the block, which jumps straight on. Loop headers are left alone, since a copy of
//! one would give the loop a second entry.

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{Block, Case, Function, IndexVec, Inst, Terminator, Type, Value};
use smallvec::SmallVec;

use crate::Level;
use crate::analysis::bounds::Bounds;
use crate::analysis::cost;
use crate::analysis::facts::{Fact, Outcomes, branch_fact, note_entry_facts};
use crate::duplicate::{Duplicator, can_copy};
use crate::unit::Unit;

const LARGEST_BLOCK: u32 = 7;
const MOST_EDGES: usize = 400;
/// How many tests before an edge are considered, and how many instructions behind an operand.
const LONGEST_PATH: usize = 6;
const DEEPEST: u32 = 4;

/// The view of `block` from one edge into it.
struct Edge<'a> {
    function: &'a Function,
    unit: &'a Unit<'a>,
    from: Block,
    block: Block,
    facts: SmallVec<[Fact; LONGEST_PATH]>,
}

pub(crate) fn run(function: &mut Function, unit: &Unit) -> bool {
    let graph = FlowGraph::new(function);
    let mut entry_facts = IndexVec::filled(None, graph.block_count());
    graph.order.iter().for_each(|&block| note_entry_facts(function, &graph, block, &mut entry_facts));
    let largest = if unit.options.level == Level::O2 { LARGEST_BLOCK } else { 2 };
    let mut duplicator = Duplicator::default();
    for &block in &graph.order {
        let sources = &graph.predecessors[block];
        if !(2..=MOST_EDGES).contains(&sources.len())
            || sources.iter().any(|&from| graph.is_retreating(from, block))
            || !is_small_test(function, block, largest)
        {
            continue;
        }
        let mut groups: Vec<(Option<Block>, SmallVec<[Block; 4]>)> = Vec::new();
        for &from in sources.iter().filter(|&&from| can_redirect(function, from)) {
            let edge =
                Edge { function, unit, from, block, facts: facts_on_edge(function, &graph, &entry_facts, from, block) };
            let target = edge.target();
            match groups.iter_mut().find(|group| target.is_some() && group.0 == target) {
                Some(group) => group.1.push(from),
                None if target.is_some() || edge.brings_the_test() => {
                    groups.push((target, [from].into_iter().collect()))
                }
                None => {}
            }
        }
        for (target, sources) in groups {
            duplicator.copy(function, &[block], &sources, target);
        }
    }
    duplicator.finish(function)
}

fn is_small_test(function: &Function, block: Block, largest: u32) -> bool {
    let body = &function.blocks[block];
    matches!(body.terminator, Terminator::Branch { .. } | Terminator::Switch { .. })
        && body.insts.len() <= 4 * LARGEST_BLOCK as usize
        && body.insts.iter().map(|&value| cost::of_instruction(function, value)).sum::<u32>() <= largest
        && can_copy(function, block)
}

fn can_redirect(function: &Function, from: Block) -> bool {
    match &function.blocks[from].terminator {
        Terminator::Switch { cases, .. } => cases.len() <= MOST_EDGES,
        other => matches!(other, Terminator::Jump(_) | Terminator::Branch { .. }),
    }
}

fn facts_on_edge(
    function: &Function,
    graph: &FlowGraph,
    entry_facts: &IndexVec<Block, Option<Fact>>,
    from: Block,
    block: Block,
) -> SmallVec<[Fact; LONGEST_PATH]> {
    let only_source = |&block: &Block| if let [source] = graph.predecessors[block] { Some(source) } else { None };
    let path = std::iter::successors(Some(from), only_source).take(LONGEST_PATH - 1);
    branch_fact(function, from, block).into_iter().chain(path.filter_map(|block| entry_facts[block])).collect()
}

impl Edge<'_> {
    /// Where the block goes when it is entered by this edge, if that is certain.
    fn target(&self) -> Option<Block> {
        match &self.function.blocks[self.block].terminator {
            &Terminator::Branch { condition, if_true, if_false, .. } => {
                let bounds = self.bounds(self.translate(condition), 0);
                if bounds.lacks(0) { Some(if_true) } else { bounds.constant().map(|_| if_false) }
            }
            Terminator::Switch { value, cases, default } => {
                let number = self.bounds(self.translate(*value), 0).constant()?;
                Some(Case::find(cases, number).unwrap_or(*default))
            }
            _ => None,
        }
    }

    /// Whether the block only tests a phi, to which this edge gives the result of a comparison.
    fn brings_the_test(&self) -> bool {
        let function = self.function;
        let Terminator::Branch { condition, .. } = function.blocks[self.block].terminator else { return false };
        let Inst::Compare { left, right, .. } = function.inst(condition) else { return false };
        function.as_int(right) == Some(0)
            && self.translate(left) != left
            && matches!(function.inst(self.translate(left)), Inst::Compare { .. })
            && cost::of_block(function, self.block) <= 2
    }

    fn translate(&self, value: Value) -> Value {
        match self.function.inst(value) {
            Inst::Phi(phi) if self.function.blocks[self.block].insts.contains(&value) => {
                self.function.incoming(phi, self.from)
            }
            _ => value,
        }
    }

    fn bounds(&self, value: Value, depth: u32) -> Bounds {
        let (function, ty) = (self.function, self.function.ty(value));
        let of = |operand| self.bounds(self.translate(operand), depth + 1);
        let mut bounds = match function.inst(value) {
            Inst::Int(number) => return Bounds::exactly(ty, number),
            Inst::Slot(_) => return Bounds::not_null(),
            Inst::Symbol { symbol, offset: 0, .. } if !self.unit.may_be_null(symbol) => return Bounds::not_null(),
            _ if !ty.is_integer() => return Bounds::any(Type::I64),
            _ if depth == DEEPEST => Bounds::any(ty),
            Inst::Unary { op, operand } => Bounds::of_unary(op, function.ty(operand), ty, of(operand)),
            Inst::Binary { op, overflow, left, right } => Bounds::of_binary(op, overflow, ty, of(left), of(right)),
            Inst::Compare { condition, left, right } => {
                let mut outcomes =
                    self.relation(self.translate(left), self.translate(right)) & Outcomes::all_for(condition);
                if !condition.is_float() {
                    outcomes = outcomes & of(left).outcomes(function.ty(left), of(right));
                }
                outcomes.decide(condition).map_or(Bounds::between(ty, 0, 1), |holds| Bounds::exactly(ty, holds.into()))
            }
            _ => Bounds::any(ty),
        };
        for fact in &self.facts {
            bounds = match *fact {
                Fact::Range { value: subject, min, max } if subject == value => bounds.within(ty, min, max),
                Fact::Relation { left, right, outcomes }
                    if left == value
                        && let Some(number) = function.as_int(right) =>
                {
                    bounds.given(ty, outcomes, Bounds::exactly(ty, number))
                }
                _ => bounds,
            };
        }
        bounds
    }

    fn relation(&self, one: Value, other: Value) -> Outcomes {
        self.facts.iter().fold(Outcomes::OF_INTEGERS | Outcomes::UNORDERED, |known, fact| match *fact {
            Fact::Relation { left, right, outcomes } if (left, right) == (one, other) => known & outcomes,
            Fact::Relation { left, right, outcomes } if (left, right) == (other, one) => known & outcomes.swapped(),
            _ => known,
        })
    }
}
