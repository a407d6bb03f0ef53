//! Numbers values, propagates constants and copies, and applies algebraic identities, in one walk down
//! the dominator tree.
//!
//! Each instruction is offered to the rules for its kind, which return an equal and simpler value or
//! nothing. What a rule builds goes through the rules in turn. An instruction that survives is looked
//! up among those that dominate it. The walk carries what the branches above have tested (`knowledge`)
//! and what memory is known to hold (`memory`), and does not enter blocks that it has proved dead.

mod arithmetic;
mod bits;
mod calls;
mod casts;
mod compare;
mod control;
mod division;
mod floats;
mod knowledge;
mod memory;
mod numbering;

use lathe_ir::analysis::{Dominators, FlowGraph};
use lathe_ir::{BinaryOp, Block, Condition, Function, IndexVec, Inst, Node, Overflow, Type, UnaryOp, Value};
use lathe_source::Span;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::bounds::Bounds;
use crate::analysis::count_uses;
use crate::analysis::facts::{Fact, note_entry_facts};
use crate::replacements::Replacements;
use crate::unit::Unit;

/// How deeply rules may build on rules.
const DEEPEST: u32 = 10;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// The forms that other passes recognise.
    Canonical,
    /// The forms that are quickest on the machine.
    Machine,
}

#[derive(Clone, Copy)]
struct Info {
    bounds: Bounds,
    /// An estimate, since it is not lowered when a use goes away.
    uses: u32,
    is_visited: bool,
    is_constant: bool,
    links: numbering::Links,
}

struct Simplifier<'a> {
    function: &'a mut Function,
    unit: &'a Unit<'a>,
    graph: &'a FlowGraph,
    dominators: &'a Dominators,
    aim: Aim,
    info: IndexVec<Value, Info>,
    replacements: Replacements,
    /// The instructions that are on no operand's list.
    available: FxHashMap<(Inst, Type), Value>,
    knowledge: knowledge::Knowledge,
    memory: memory::Memory<'a>,
    readers: Vec<calls::Reader>,
    entry_facts: IndexVec<Block, Option<Fact>>,
    flow: control::Flow,
    block: Block,
    insts: Vec<Value>,
    span: Span,
    depth: u32,
    changed: bool,
}

pub(crate) fn run(function: &mut Function, unit: &Unit) -> bool {
    simplify(function, unit, Aim::Canonical)
}

/// Also divides by constants with multiplications, and prefers the extension that costs nothing.
pub(crate) fn run_for_machine(function: &mut Function, unit: &Unit) -> bool {
    simplify(function, unit, Aim::Machine)
}

fn simplify(function: &mut Function, unit: &Unit, aim: Aim) -> bool {
    let graph = FlowGraph::new(function);
    let dominators = Dominators::new(&graph);
    let uses = count_uses(function);
    // Growing would copy the table, which for a huge function is larger than the processor's caches.
    let mut info = Vec::with_capacity(function.nodes.len() + function.nodes.len() / 4 + 16);
    info.extend(function.nodes.iter().zip(uses.iter()).map(|(node, &uses)| Info { uses, ..Info::new(node, unit) }));
    let mut simplifier = Simplifier {
        info: info.into(),
        available: FxHashMap::default(),
        memory: memory::Memory::new(function, &graph, unit),
        readers: Vec::new(),
        function,
        unit,
        graph: &graph,
        dominators: &dominators,
        aim,
        replacements: Replacements::default(),
        knowledge: knowledge::Knowledge::default(),
        entry_facts: IndexVec::filled(None, graph.block_count()),
        flow: control::Flow::new(&graph),
        block: Block::ENTRY,
        insts: Vec::new(),
        span: Span::default(),
        depth: 0,
        changed: false,
    };
    for &block in &dominators.preorder {
        simplifier.visit_block(block);
    }
    let Simplifier { replacements, changed, flow, .. } = simplifier;
    if flow.has_lost_edges {
        function.prune(&FlowGraph::new(function));
    }
    replacements.apply_to_phis(function);
    changed
}

impl Info {
    fn new(node: &Node, unit: &Unit) -> Info {
        let bounds = match node.inst {
            Inst::Int(number) => Bounds::exactly(node.ty, number),
            Inst::Slot(_) => Bounds::not_null(),
            Inst::Symbol { symbol, offset: 0, .. } if !unit.may_be_null(symbol) => Bounds::not_null(),
            _ if node.ty.is_integer() => Bounds::any(node.ty),
            _ => Bounds::any(Type::I64),
        };
        let is_constant = node.inst.is_constant();
        Info { bounds, uses: 0, is_visited: is_constant, is_constant, links: numbering::Links::NONE }
    }

    /// Whether the branches above have fixed its value.
    #[inline]
    fn is_known_variable(&self) -> bool {
        !self.is_constant && self.bounds.min == self.bounds.max
    }
}

impl Simplifier<'_> {
    fn visit_block(&mut self, block: Block) {
        self.block = block;
        if !self.enter_if_reachable() {
            return;
        }
        self.open_scope();
        self.memory.enter(self.graph, self.dominators, block);
        let mut insts = std::mem::take(&mut self.function.blocks[block].insts);
        let phi_count = insts.iter().take_while(|&&it| matches!(self.function.inst(it), Inst::Phi(_))).count();
        self.visit_phis(&insts[..phi_count]);
        insts[phi_count..].iter().for_each(|&value| self.visit(value));
        self.span = self.function.blocks[block].span;
        self.visit_terminator();
        insts.clear();
        insts.extend_from_slice(&self.insts);
        self.insts.clear();
        self.function.blocks[block].insts = insts;
        self.memory.leave(block);
        note_entry_facts(self.function, self.graph, block, &mut self.entry_facts);
    }

    fn visit(&mut self, value: Value) {
        let mut known = SmallVec::<[Value; 2]>::new();
        let (replacements, info) = (&self.replacements, &self.info);
        self.function.map_operands(value, |operand| {
            let operand = replacements.resolve(operand);
            if info[operand].is_known_variable() {
                known.push(operand);
            }
            operand
        });
        // A result's operand only says where it comes from.
        if !known.is_empty() && !matches!(self.inst(value), Inst::Result { .. }) {
            for operand in known {
                let constant = self.current(operand);
                self.function.map_operands(value, |it| if it == operand { constant } else { it });
            }
        }
        let Node { inst, ty, span } = self.function.nodes[value];
        self.span = span;
        let replacement = match inst {
            Inst::Load { .. } => self.visit_load(value),
            Inst::Store { .. } => return self.visit_store(value),
            Inst::Call(call) => return self.visit_call(value, call),
            _ if inst.is_arithmetic() => self.simplified(inst, ty).or_else(|| self.find(inst, ty)),
            _ => None,
        };
        match replacement {
            Some(replacement) => self.replace(value, replacement),
            None => self.keep(value),
        }
    }

    /// The best name for `value` at this point.
    fn current(&mut self, value: Value) -> Value {
        let value = self.replacements.resolve(value);
        if self.info[value].is_known_variable() { self.int(self.ty(value), self.bounds(value).min) } else { value }
    }

    fn replace(&mut self, old: Value, new: Value) {
        self.info[new].uses += self.info[old].uses;
        self.replacements.replace(old, new);
        self.changed = true;
    }

    /// Places `value` in the block, and notes what it tells.
    fn keep(&mut self, value: Value) {
        let Node { inst, ty, .. } = self.function.nodes[value];
        self.insts.push(value);
        self.info[value].is_visited = true;
        if inst.is_arithmetic() {
            self.info[value].bounds = self.bounds_of(inst, ty);
            self.make_available(value, inst, ty);
            self.note_absent_overflow(value);
        } else {
            self.memory.pass(self.function, value);
        }
    }

    fn simplified(&mut self, inst: Inst, ty: Type) -> Option<Value> {
        if self.depth >= DEEPEST {
            return None;
        }
        self.depth += 1;
        let result = match inst {
            Inst::Unary { op, operand } => self.simplify_unary(op, ty, operand),
            Inst::Binary { op, left, right, .. } if op.is_float() => self.simplify_float(op, left, right),
            Inst::Binary { op, overflow, left, right } => self.simplify_binary(op, overflow, left, right),
            Inst::Compare { condition, left, right } => self.simplify_compare(condition, left, right),
            Inst::Select { condition, if_true, if_false } => self.simplify_select(condition, if_true, if_false),
            _ => None,
        };
        self.depth -= 1;
        result
    }

    /// A value equal to the arithmetic `inst`, made here if there is none.
    fn build(&mut self, inst: Inst, ty: Type) -> Value {
        self.simplified(inst, ty).or_else(|| self.find(inst, ty)).unwrap_or_else(|| {
            let value = self.create(inst, ty);
            self.keep(value);
            value
        })
    }

    fn create(&mut self, inst: Inst, ty: Type) -> Value {
        let value = self.function.create(inst, ty, self.span);
        self.adopt(value)
    }

    fn constant(&mut self, inst: Inst, ty: Type) -> Value {
        let value = self.function.constant(inst, ty);
        self.adopt(value)
    }

    fn adopt(&mut self, value: Value) -> Value {
        if self.info.lookup(value).is_none() {
            self.info.push(Info::new(&self.function.nodes[value], self.unit));
        }
        value
    }

    fn int(&mut self, ty: Type, number: i64) -> Value {
        self.constant(Inst::Int(ty.sign_extend(number)), ty)
    }

    fn unary(&mut self, op: UnaryOp, ty: Type, operand: Value) -> Value {
        self.build(Inst::Unary { op, operand }, ty)
    }

    fn arithmetic(&mut self, op: BinaryOp, overflow: Overflow, left: Value, right: Value) -> Value {
        self.build(Inst::Binary { op, overflow, left, right }, self.ty(left))
    }

    fn binary(&mut self, op: BinaryOp, left: Value, right: Value) -> Value {
        self.arithmetic(op, Overflow::Wraps, left, right)
    }

    fn binary_with(&mut self, op: BinaryOp, left: Value, number: i64) -> Value {
        let right = self.int(self.ty(left), number);
        self.binary(op, left, right)
    }

    fn compare(&mut self, condition: Condition, left: Value, right: Value) -> Value {
        self.build(Inst::Compare { condition, left, right }, Type::I32)
    }

    fn compare_with(&mut self, condition: Condition, left: Value, number: i64) -> Value {
        let right = self.int(self.ty(left), number);
        self.compare(condition, left, right)
    }

    fn select(&mut self, condition: Value, if_true: Value, if_false: Value) -> Value {
        self.build(Inst::Select { condition, if_true, if_false }, self.ty(if_true))
    }

    #[inline]
    fn inst(&self, value: Value) -> Inst {
        self.function.inst(value)
    }

    #[inline]
    fn ty(&self, value: Value) -> Type {
        self.function.ty(value)
    }

    #[inline]
    fn bounds(&self, value: Value) -> Bounds {
        self.info[value].bounds
    }

    #[inline]
    fn has_one_use(&self, value: Value) -> bool {
        self.info[value].uses <= 1
    }

    /// The operands of `value`, if it is an `op`.
    #[inline]
    fn operands(&self, value: Value, op: BinaryOp) -> Option<(Value, Value)> {
        match self.inst(value) {
            Inst::Binary { op: found, left, right, .. } if found == op => Some((left, right)),
            _ => None,
        }
    }

    /// The operands of `value`, if it is an `op` with a constant.
    #[inline]
    fn with_constant(&self, value: Value, op: BinaryOp) -> Option<(Value, i64)> {
        self.operands(value, op).and_then(|(left, right)| Some((left, self.function.as_int(right)?)))
    }

    #[inline]
    fn operand(&self, value: Value, op: UnaryOp) -> Option<Value> {
        match self.inst(value) {
            Inst::Unary { op: found, operand } if found == op => Some(operand),
            _ => None,
        }
    }

    #[inline]
    fn overflow(&self, value: Value) -> Overflow {
        if let Inst::Binary { overflow, .. } = self.inst(value) { overflow } else { Overflow::Wraps }
    }
}
