//! The DAG of each basic block, by value numbering.
//!
//! An operation on the same nodes as an earlier one is that node. A store or a call ends the sharing
//! of loads, and of the variables that a pointer can reach.

use std::collections::HashMap;

use super::quadruples::{Code, Form, Quadruple};
use crate::report::{Body, Edge, Graph, GraphNode, Line, Part, Row, Shape};

pub(super) const ABOUT: &str = "Each basic block's computations as a graph with no cycles. Leaves are the values at the \
    block's start. A node with two parents, or with two names under it, is a common subexpression.";

pub(super) fn parts(code: &Code) -> Vec<Part> {
    let graphs = code.blocks.iter().enumerate().filter_map(|(number, block)| {
        let mut dag = Dag::default();
        code.quadruples[block.clone()].iter().for_each(|it| dag.add(code, it));
        let graph = dag.finish();
        (!graph.nodes.is_empty()).then(|| Part::new(format!("B{number}"), Body::Graph(graph)))
    });
    graphs.collect()
}

#[derive(Default)]
struct Dag<'a> {
    graph: Graph,
    /// The node that each name has now.
    current: HashMap<&'a str, usize>,
    assigned: Vec<&'a str>,
    operations: HashMap<(&'a str, Vec<usize>), usize>,
}

impl<'a> Dag<'a> {
    fn node(&mut self, label: &str, children: &[usize], line: Line) -> usize {
        let from = self.graph.nodes.len();
        self.graph.nodes.push(GraphNode::new(label, Shape::Round, line));
        let place = |position: usize| if children.len() > 1 { (position + 1).to_string() } else { String::new() };
        self.graph
            .edges
            .extend(children.iter().enumerate().map(|(position, &to)| Edge::new(from, to, place(position))));
        from
    }

    fn add(&mut self, code: &Code, it: &'a Quadruple) {
        if it.form != Form::Call && it.operands.is_empty() && it.defined().is_none() {
            return;
        }
        let mut children = Vec::new();
        for name in it.used() {
            let node = self.current.get(name).copied().unwrap_or_else(|| self.node(name, &[], it.line));
            self.current.insert(name, node);
            children.push(node);
        }
        let key = (it.operator.as_str(), children);
        let node = match (it.form, self.operations.get(&key)) {
            (Form::Copy, _) => key.1[0],
            (Form::Operation | Form::Load, Some(&same)) => same,
            _ => self.node(key.0, &key.1, it.line),
        };
        self.operations.insert(key, node);
        if it.may_write_memory() || it.defined().is_some_and(|name| code.exposed.contains(name)) {
            self.operations.retain(|key, _| !matches!(key.0, "=*" | "=[]"));
        }
        if it.may_write_memory() {
            for name in code.exposed.iter().filter(|name| self.assigned.contains(&name.as_str())) {
                let (node, line) = (self.current[name.as_str()], it.line);
                self.graph.nodes[node].rows.push(Row::text(name, line));
            }
            self.current.retain(|name, _| !code.exposed.contains(*name));
            self.assigned.retain(|name| !code.exposed.contains(*name));
        }
        if let Some(name) = it.defined() {
            self.current.insert(name, node);
            self.assigned.retain(|other| *other != name);
            self.assigned.push(name);
        }
    }

    fn finish(mut self) -> Graph {
        for name in self.assigned {
            let node = &mut self.graph.nodes[self.current[name]];
            node.rows.push(Row::text(name, node.line));
        }
        for node in self.graph.nodes.iter_mut().filter(|node| node.rows.len() > 1) {
            node.rows = vec![Row::text(Vec::from_iter(node.rows.iter().map(Row::joined)).join(", "), node.line)];
        }
        self.graph
    }
}
