//! Three-address code, as textbooks write it: a function's quadruples, its blocks and its variables.

use std::collections::HashSet;
use std::ops::Range;

use lathe_ir::Block;
use lathe_ir::analysis::FlowGraph;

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

pub(super) struct Code {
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
}

impl Quadruple {
    /// The name that it gives a new value.
    pub fn defined(&self) -> Option<&str> {
        self.result.as_deref().filter(|_| !matches!(self.form, Form::Store | Form::Jump))
    }

    pub fn used(&self) -> impl Iterator<Item = &str> {
        self.operands.iter().chain(self.result.iter().filter(|_| self.form == Form::Store)).map(String::as_str)
    }

    /// Whether it may change what a pointer can reach.
    pub fn may_write_memory(&self) -> bool {
        matches!(self.form, Form::Store | Form::Call)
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

impl Code {
    pub fn block_name(&self, block: Block) -> String {
        format!("B{}", self.graph.position(block))
    }

    /// The first line of the block at this position of [`Self::blocks`].
    pub fn line_of_block(&self, position: usize) -> Line {
        self.quadruples[self.blocks[position].clone()].iter().find_map(|it| it.line)
    }
}
