//! Reads the front end's IR as the textbook's three-address code.
//!
//! The IR keeps each variable in a slot. Here a load of a whole variable becomes its name in the
//! instruction that uses it, a store becomes the result of the instruction before, and a comparison
//! joins the branch on it. Nothing else changes, so the blocks and the order of work are the IR's.

use std::ops::Range;

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{BinaryOp, Block, Condition, Function, IndexVec, Inst, Terminator, Type, UnaryOp, Value};

use super::Subject;
use super::names::Names;
use super::quadruples::{Code, Form, Quadruple};
use crate::report::Line;

/// How far the uses of a load are looked for.
const FURTHEST_USE: usize = 256;

struct Translator<'a> {
    subject: &'a Subject<'a>,
    function: &'a Function,
    graph: &'a FlowGraph,
    names: Names<'a>,
    uses: IndexVec<Value, u32>,
    quadruples: Vec<Quadruple>,
    blocks: Vec<Range<usize>>,
    /// The position of each jump, whose target has no position until every block is done.
    jumps: Vec<(usize, Block)>,
    line: Line,
}

pub(super) fn code_of(subject: &Subject, function: &Function) -> Code {
    let graph = FlowGraph::new(function);
    let mut uses = IndexVec::filled(0, function.nodes.len());
    function.for_each_use(&graph.order, |value, _| uses[value] += 1);
    let (names, (quadruples, blocks, jumps)) = (Names::new(subject, function), Default::default());
    let mut translator =
        Translator { subject, function, graph: &graph, names, uses, quadruples, blocks, jumps, line: None };
    for (position, &block) in graph.order.iter().enumerate() {
        let start = translator.quadruples.len();
        translator.block(block, graph.order.get(position + 1).copied());
        translator.blocks.push(start..translator.quadruples.len());
    }
    let Translator { names, mut quadruples, blocks, jumps, .. } = translator;
    for (jump, target) in jumps {
        quadruples[jump].result = Some(format!("({})", blocks[graph.position(target) as usize].start));
    }
    let Names { variables, exposed, globals, .. } = names;
    Code { graph, quadruples, blocks, variables, exposed, globals }
}

impl Translator<'_> {
    fn add(&mut self, form: Form, operator: &str, operands: Vec<String>, result: Option<String>) {
        self.quadruples.push(Quadruple { form, operator: operator.into(), operands, result, line: self.line });
    }

    fn block(&mut self, block: Block, next: Option<Block>) {
        let function = self.function;
        let body = &function.blocks[block];
        let mut position = 0;
        while let Some(&value) = body.insts.get(position) {
            position += 1;
            self.line = self.subject.line(function.nodes[value].span);
            let is_used_once = self.uses[value] == 1;
            match function.inst(value) {
                Inst::Phi(_) => continue,
                Inst::Compare { .. }
                    if is_used_once && position == body.insts.len() && is_branch_on(&body.terminator, value) =>
                {
                    continue;
                }
                Inst::Load { address, offset, .. }
                    if self.is_unchanged_until_used(value, &body.insts[position..], &body.terminator)
                        && let Some(variable) = self.names.variable(address, offset, function.ty(value)) =>
                {
                    self.names.give(value, variable);
                    continue;
                }
                _ => {}
            }
            if let Some(Inst::Store { address, offset, value: stored, .. }) =
                body.insts.get(position).map(|&it| function.inst(it))
                && stored == value
                && is_used_once
                && let Some(variable) = self.names.variable(address, offset, function.ty(value))
            {
                self.names.give(value, variable);
                position += 1;
            }
            self.instruction(value);
        }
        self.line = self.subject.line(body.span);
        for &target in self.graph.successors(block) {
            for (value, phi) in function.phis_of(target) {
                let (from, to) = (self.names.of(function.incoming(phi, block)), self.names.of(value));
                self.add(Form::Copy, "=", vec![from], Some(to));
            }
        }
        self.terminator(block, next);
    }

    /// Whether all the uses of a load come before anything that may write to what it read.
    fn is_unchanged_until_used(&self, load: Value, following: &[Value], terminator: &Terminator) -> bool {
        let (function, mut left) = (self.function, self.uses[load]);
        let Inst::Load { address: source, .. } = function.inst(load) else { return false };
        for &value in following.iter().take(FURTHEST_USE) {
            function.for_each_operand(value, |operand| left -= u32::from(operand == load));
            let is_elsewhere = matches!(function.inst(value), Inst::Store { address, .. } if address != source && function.is_constant(address));
            if left == 0 || function.has_effect(value) && !is_elsewhere {
                return left == 0;
            }
        }
        following.len() <= FURTHEST_USE
            && terminator.operands().iter().filter(|&&it| it == load).count() == left as usize
    }

    fn instruction(&mut self, value: Value) {
        let function = self.function;
        let mut operands = Vec::new();
        function.for_each_operand(value, |operand| operands.push(operand));
        let (form, operator) = match function.inst(value) {
            Inst::Load { address, offset, .. } => return self.access(address, offset, value, Form::Load),
            Inst::Store { address, offset, value, .. } => return self.access(address, offset, value, Form::Store),
            Inst::Call(_) => return self.call(value, &operands),
            Inst::Parameter(index) => (Form::Other, format!("argument {}", index + 1)),
            Inst::Binary { op: BinaryOp::Sub, left, .. } if function.as_int(left) == Some(0) => {
                operands.remove(0);
                (Form::Operation, "minus".into())
            }
            Inst::Binary { op, .. } => (Form::Operation, binary_sign(op).into()),
            Inst::Compare { condition, .. } => (Form::Operation, relation(condition, true)),
            Inst::Unary { op: UnaryOp::FloatNegate, .. } => (Form::Operation, "minus".into()),
            Inst::Unary { op, .. } => (Form::Operation, format!("{}.{}", op.spelling(), function.ty(value).spelling())),
            Inst::Select { .. } => (Form::Operation, "select".into()),
            Inst::Copy { size, .. } => (Form::Call, format!("copy.{size}")),
            Inst::Fill { size, byte, .. } => (Form::Call, format!("fill.{size}.{byte}")),
            other => {
                let word: String = format!("{other:?}").chars().take_while(char::is_ascii_alphabetic).collect();
                (if function.has_effect(value) { Form::Call } else { Form::Other }, word.to_lowercase())
            }
        };
        let operands = operands.into_iter().map(|operand| self.names.of(operand)).collect();
        let result = (function.ty(value) != Type::Void).then(|| self.names.of(value));
        self.add(form, &operator, operands, result);
    }

    fn access(&mut self, address: Value, offset: i32, value: Value, form: Form) {
        if let Some(variable) = self.names.variable(address, offset, self.function.ty(value)) {
            let value = self.names.of(value);
            let (from, to) = if form == Form::Load { (variable, value) } else { (value, variable) };
            return self.add(Form::Copy, "=", vec![from], Some(to));
        }
        let base = self.names.of(address);
        let offset = (offset != 0 || base.starts_with('&')).then(|| offset.to_string());
        let (value, is_indexed) = (self.names.of(value), offset.is_some());
        match form {
            Form::Load => self.add(
                form,
                if is_indexed { "=[]" } else { "=*" },
                [base].into_iter().chain(offset).collect(),
                Some(value),
            ),
            _ => self.add(
                form,
                if is_indexed { "[]=" } else { "*=" },
                offset.into_iter().chain([value]).collect(),
                Some(base),
            ),
        }
    }

    fn call(&mut self, value: Value, operands: &[Value]) {
        for &argument in &operands[1..] {
            let argument = self.names.of(argument);
            self.add(Form::Other, "param", vec![argument], None);
        }
        let callee = self.names.of(operands[0]).trim_start_matches('&').into();
        let result = (self.uses[value] > 0).then(|| self.names.of(value));
        self.add(Form::Call, "call", vec![callee, (operands.len() - 1).to_string()], result);
    }

    fn jump(&mut self, operator: &str, operands: Vec<String>, target: Block) {
        self.jumps.push((self.quadruples.len(), target));
        self.add(Form::Jump, operator, operands, None);
    }

    fn terminator(&mut self, block: Block, next: Option<Block>) {
        let (function, start) = (self.function, self.blocks.last().map_or(0, |before| before.end));
        let body = &function.blocks[block];
        let otherwise = match &body.terminator {
            &Terminator::Jump(target) => target,
            &Terminator::Branch { condition, if_true, if_false, .. } => {
                let is_joined = self.uses[condition] == 1 && body.insts.last() == Some(&condition);
                let (test, operands) = match function.inst(condition) {
                    Inst::Compare { condition, left, right } if is_joined => {
                        (condition, vec![self.names.of(left), self.names.of(right)])
                    }
                    _ => (Condition::NotEqual, vec![self.names.of(condition), "0".into()]),
                };
                let falls_into_true = Some(if_true) == next && test.negated().is_some();
                let (taken, other) = if falls_into_true { (if_false, if_true) } else { (if_true, if_false) };
                self.jump(&relation(test, !falls_into_true), operands, taken);
                other
            }
            Terminator::Switch { value, cases, default } => {
                for case in cases {
                    let (operator, wanted) = match case.low == case.high {
                        true => ("==", case.low.to_string()),
                        false => ("in", format!("{}..{}", case.low, case.high)),
                    };
                    let operands = vec![self.names.of(*value), wanted];
                    self.jump(operator, operands, case.target);
                }
                *default
            }
            other => {
                let operands = other.operands().iter().map(|&operand| self.names.of(operand)).collect();
                let operator = match other {
                    Terminator::Return(_) => "return",
                    Terminator::IndirectJump { .. } | Terminator::AsmGoto { .. } => "goto*",
                    _ => "stop",
                };
                return self.add(Form::Other, operator, operands, None);
            }
        };
        // Every block keeps a statement, to be its leader.
        if Some(otherwise) != next || self.quadruples.len() == start {
            self.jump("goto", Vec::new(), otherwise);
        }
    }
}

fn is_branch_on(terminator: &Terminator, value: Value) -> bool {
    matches!(terminator, Terminator::Branch { condition, .. } if *condition == value)
}

fn binary_sign(op: BinaryOp) -> &'static str {
    use BinaryOp::*;
    match op {
        Add | PtrAdd | FloatAdd => "+",
        Sub | FloatSub => "-",
        Mul | FloatMul => "*",
        SignedDiv | UnsignedDiv | FloatDiv => "/",
        SignedRem | UnsignedRem => "%",
        And => "&",
        Or => "|",
        Xor => "^",
        ShiftLeft => "<<",
        SignedShiftRight | UnsignedShiftRight => ">>",
        SignedMulHigh | UnsignedMulHigh | RotateLeft => op.spelling(),
    }
}

/// The sign for `condition`, or for its opposite.
fn relation(condition: Condition, holds: bool) -> String {
    let spelling = condition.negated().filter(|_| !holds).unwrap_or(condition).spelling();
    let signs = [("eq", "=="), ("ne", "!="), ("lt", "<"), ("le", "<="), ("gt", ">"), ("ge", ">=")];
    signs.iter().find(|sign| spelling.ends_with(sign.0)).map_or("unordered", |sign| sign.1).into()
}
