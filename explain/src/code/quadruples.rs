//! Reads the front end's IR as the textbook's three-address code.
//!
//! The IR keeps each variable in a slot. Here a load of a whole variable becomes its name in the
//! instruction that uses it, a store becomes the result of the instruction before, and a comparison
//! joins the branch on it. Nothing else changes, so the blocks and the order of work are the IR's.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use lathe_ir::analysis::FlowGraph;
use lathe_ir::{BinaryOp, Block, Condition, Function, IndexVec, Inst, SlotId, Terminator, Type, UnaryOp, Value};

use super::Subject;
use crate::report::Line;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    Copy,
    /// The result depends on the operands alone.
    Operation,
    /// `result = first[second]`
    Load,
    /// `result[first] = second`
    Store,
    /// May read and write whatever has had its address taken.
    Call,
    /// The result is the position of a quadruple, and the operator is a relation or `goto`.
    Jump,
    Other,
}

#[derive(Clone)]
pub(super) struct Quadruple {
    pub form: Form,
    pub operator: String,
    pub operands: Vec<String>,
    pub result: Option<String>,
    pub line: Line,
}

pub(super) struct Code<'a> {
    pub graph: FlowGraph,
    pub quadruples: Vec<Quadruple>,
    /// The quadruples of each block of `graph.order`.
    pub blocks: Vec<Range<usize>>,
    /// The names of the program's own variables.
    pub variables: HashSet<String>,
    /// Those that a pointer may reach.
    pub exposed: HashSet<String>,
    /// Those that outlive the function.
    pub globals: HashSet<String>,
    subject: &'a Subject<'a>,
    function: &'a Function,
    slots: IndexVec<SlotId, String>,
    names: HashMap<Value, String>,
    uses: IndexVec<Value, u32>,
    temporaries: usize,
    jumps: Vec<(usize, Block)>,
    line: Line,
}

impl Quadruple {
    /// The name that it gives a new value.
    pub fn defined(&self) -> Option<&str> {
        self.result.as_deref().filter(|_| !matches!(self.form, Form::Store | Form::Jump))
    }

    pub fn used(&self) -> impl Iterator<Item = &str> {
        self.operands.iter().chain(self.result.iter().filter(|_| self.form == Form::Store)).map(String::as_str)
    }

    /// What stands to the right of `=`.
    pub fn expression(&self) -> String {
        let operator = &self.operator;
        match (self.form, &self.operands[..]) {
            (Form::Copy, [only]) => only.clone(),
            (Form::Load, [address]) => format!("*{address}"),
            (Form::Load, [base, offset]) => format!("{}[{offset}]", base.trim_start_matches('&')),
            (Form::Operation | Form::Jump, [left, right]) => format!("{left} {operator} {right}"),
            (_, operands) => format!("{operator} {}", operands.join(", ")).trim_end().into(),
        }
    }

    pub fn text(&self) -> String {
        match (self.form, &self.result, &self.operands[..]) {
            (Form::Store, Some(address), [value]) => format!("*{address} = {value}"),
            (Form::Store, Some(base), [offset, value]) => {
                format!("{}[{offset}] = {value}", base.trim_start_matches('&'))
            }
            (Form::Jump, Some(target), []) => format!("goto {target}"),
            (Form::Jump, Some(target), _) => format!("if {} goto {target}", self.expression()),
            (_, Some(result), _) => format!("{result} = {}", self.expression()),
            (_, None, _) => self.expression(),
        }
    }
}

impl<'a> Code<'a> {
    pub fn new(subject: &'a Subject<'a>, function: &'a Function) -> Code<'a> {
        let graph = FlowGraph::new(function);
        let mut uses = IndexVec::filled(0, function.nodes.len());
        function.for_each_use(&graph.order, |value, _| uses[value] += 1);
        let mut counts = HashMap::new();
        let slots = function.slots.iter().map(|slot| {
            let name = subject.variable_at(slot.span).unwrap_or_else(|| "temporary".into());
            // A name like a temporary's is numbered from the start.
            let first = usize::from(name.strip_prefix('t').is_some_and(|rest| rest.parse::<u32>().is_ok()));
            match *counts.entry(name.clone()).and_modify(|count| *count += 1).or_insert(first) {
                0 => name,
                count => format!("{name}.{count}"),
            }
        });
        let slots: IndexVec<SlotId, String> = slots.collect();
        let (variables, order) = (slots.iter().cloned().collect(), graph.order.clone());
        let (quadruples, blocks, exposed, globals, names, jumps) = Default::default();
        let (temporaries, line) = (0, None);
        let mut code = Code {
            graph,
            quadruples,
            blocks,
            variables,
            exposed,
            globals,
            subject,
            function,
            slots,
            names,
            uses,
            temporaries,
            jumps,
            line,
        };
        for (position, &block) in order.iter().enumerate() {
            let start = code.quadruples.len();
            code.block(block, order.get(position + 1).copied());
            code.blocks.push(start..code.quadruples.len());
        }
        for (jump, target) in std::mem::take(&mut code.jumps) {
            code.quadruples[jump].result =
                Some(format!("({})", code.blocks[code.graph.position(target) as usize].start));
        }
        code
    }

    pub fn block_name(&self, block: Block) -> String {
        format!("B{}", self.graph.position(block))
    }

    fn add(&mut self, form: Form, operator: &str, operands: Vec<String>, result: Option<String>) {
        self.quadruples.push(Quadruple { form, operator: operator.into(), operands, result, line: self.line });
    }

    fn name(&mut self, value: Value) -> String {
        let ty = self.function.ty(value);
        match self.function.inst(value) {
            Inst::Int(number) => number.to_string(),
            Inst::Float { low, .. } if ty == Type::F32 => format!("{:?}", f32::from_bits(low as u32)),
            Inst::Float { low, high } if ty == Type::F80 => {
                let size = low as f64 * 2f64.powi(i32::from(high & 0x7fff) - 16383 - 63);
                format!("{:?}", if high >> 15 == 0 { size } else { -size })
            }
            Inst::Float { low, .. } => format!("{:?}", f64::from_bits(low)),
            Inst::Undefined => "?".into(),
            Inst::Slot(slot) => {
                self.exposed.insert(self.slots[slot].clone());
                format!("&{}", self.slots[slot])
            }
            Inst::Symbol { symbol, offset: 0, .. } => format!("&{}", self.subject.study.lowered.symbols[symbol].name),
            Inst::Symbol { symbol, offset, .. } => {
                format!("&{}{offset:+}", self.subject.study.lowered.symbols[symbol].name)
            }
            _ => {
                let fresh = || {
                    self.temporaries += 1;
                    format!("t{}", self.temporaries)
                };
                self.names.entry(value).or_insert_with(fresh).clone()
            }
        }
    }

    /// The variable that an access of this type at this place is the whole of.
    fn variable(&mut self, address: Value, offset: i32, ty: Type) -> Option<String> {
        let size = if ty == Type::F80 { 16 } else { ty.bytes() };
        match self.function.inst(address) {
            Inst::Slot(slot) if offset == 0 && self.function.slots[slot].size == size => Some(self.slots[slot].clone()),
            Inst::Symbol { symbol, offset: 0, .. } if offset == 0 => {
                let name = self.subject.study.lowered.symbols[symbol].name.to_string();
                self.variables.insert(name.clone());
                self.exposed.insert(name.clone());
                self.globals.insert(name.clone());
                Some(name)
            }
            _ => None,
        }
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
                        && let Some(variable) = self.variable(address, offset, function.ty(value)) =>
                {
                    self.names.insert(value, variable);
                    continue;
                }
                _ => {}
            }
            if let Some(Inst::Store { address, offset, value: stored, .. }) =
                body.insts.get(position).map(|&it| function.inst(it))
                && stored == value
                && is_used_once
                && let Some(variable) = self.variable(address, offset, function.ty(value))
            {
                self.names.insert(value, variable);
                position += 1;
            }
            self.instruction(value);
        }
        self.line = self.subject.line(body.span);
        for target in self.graph.successors(block).to_vec() {
            for (value, phi) in function.phis_of(target) {
                let (from, to) = (self.name(function.incoming(phi, block)), self.name(value));
                self.add(Form::Copy, "=", vec![from], Some(to));
            }
        }
        self.terminator(block, next);
    }

    /// Whether all the uses of a load come before anything that may write to what it read.
    fn is_unchanged_until_used(&self, load: Value, following: &[Value], terminator: &Terminator) -> bool {
        let (function, mut left) = (self.function, self.uses[load]);
        let Inst::Load { address: source, .. } = function.inst(load) else { return false };
        for &value in following.iter().take(256) {
            function.for_each_operand(value, |operand| left -= u32::from(operand == load));
            let is_elsewhere = matches!(function.inst(value), Inst::Store { address, .. } if address != source && function.is_constant(address));
            if left == 0 || function.has_effect(value) && !is_elsewhere {
                return left == 0;
            }
        }
        following.len() <= 256 && terminator.operands().iter().filter(|&&it| it == load).count() == left as usize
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
        let operands = operands.into_iter().map(|operand| self.name(operand)).collect();
        let result = (function.ty(value) != Type::Void).then(|| self.name(value));
        self.add(form, &operator, operands, result);
    }

    fn access(&mut self, address: Value, offset: i32, value: Value, form: Form) {
        if let Some(variable) = self.variable(address, offset, self.function.ty(value)) {
            let value = self.name(value);
            let (from, to) = if form == Form::Load { (variable, value) } else { (value, variable) };
            return self.add(Form::Copy, "=", vec![from], Some(to));
        }
        let base = self.name(address);
        let offset = (offset != 0 || base.starts_with('&')).then(|| offset.to_string());
        let (value, is_indexed) = (self.name(value), offset.is_some());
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
            let argument = self.name(argument);
            self.add(Form::Other, "param", vec![argument], None);
        }
        let callee = self.name(operands[0]).trim_start_matches('&').into();
        let result = (self.uses[value] > 0).then(|| self.name(value));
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
                        (condition, vec![self.name(left), self.name(right)])
                    }
                    _ => (Condition::NotEqual, vec![self.name(condition), "0".into()]),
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
                    let operands = vec![self.name(*value), wanted];
                    self.jump(operator, operands, case.target);
                }
                *default
            }
            other => {
                let operands = other.operands().iter().map(|&operand| self.name(operand)).collect();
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
