//! Attribute rules: their class and, on a tree, their values and their dependency graph.

use lathe_grammar::context_free::attributes::evaluate::{self, Evaluation, Instance, evaluate};
use lathe_grammar::context_free::attributes::{Class, Definition, Definitions};
use lathe_grammar::context_free::parse::Parse;
use serde_json::{Value, json};

use super::Study;
use crate::report::{Body, Edge, Graph, GraphNode, Part, Row, Shape, cells, line_of};

const ABOUT: &str = "A synthesised attribute is computed from a node's children, and an inherited one from its parent and \
    siblings. An edge of the dependency graph leads from a value to one that needs it.";

fn json_of(value: &evaluate::Value) -> Value {
    match value {
        evaluate::Value::Number(_) => value.to_string().parse().unwrap_or_default(),
        evaluate::Value::Text(text) => json!(text),
    }
}

impl Study<'_> {
    pub(super) fn describe_attributes(&mut self, definitions: &Definitions, parse: Option<&Parse>) {
        let row = |it: &Definition| {
            let kind = if it.is_inherited() { "inherited" } else { "synthesised" };
            Row::new(cells![self.rule(it.rule), &*it.text, kind], line_of(self.sources, it.target.span))
        };
        let mut parts =
            vec![Part::table("Definitions", &["rule", "definition", "kind"], definitions.0.iter().map(row))];
        let class = definitions.class(self.grammar);
        let verdict = match class {
            Class::S => "S-attributed: every attribute is synthesised. So it is L-attributed too.".into(),
            Class::L => "L-attributed: each inherited attribute needs only what is above it or to its left.".into(),
            Class::Neither(it, used) => {
                let name = format!("{}.{}", self.name(it.symbol(self.grammar, used)), used.attribute);
                format!(
                    "Neither S- nor L-attributed: going from left to right, {name} is not known in time for {}.",
                    it.text
                )
            }
        };
        parts.push(Part::note("Class", verdict));
        self.set("s_attributed", matches!(class, Class::S));
        self.set("l_attributed", !matches!(class, Class::Neither(..)));
        if let Some(parse) = parse {
            let evaluation = evaluate(self.grammar, definitions, parse);
            parts.extend(self.evaluation_parts(parse, &evaluation));
            self.faults.extend(evaluation.error);
        }
        self.add("attributes", ABOUT, parts);
    }

    fn evaluation_parts(&mut self, parse: &Parse, evaluation: &Evaluation) -> [Part; 4] {
        let instances = &evaluation.instances;
        let value = |it: &Instance| it.value.as_ref().map_or("?".into(), ToString::to_string);
        let name = |it: &Instance| format!("{}.{}", self.name(parse.tree.nodes[it.node].symbol), it.attribute);
        let equation = |it: &Instance| format!("{} = {}", name(it), value(it));
        let line = |it: &Instance| line_of(self.sources, it.definition?.target.span);

        let mut details = vec![Vec::new(); parse.tree.nodes.len()];
        instances.iter().for_each(|it| details[it.node].push(format!("{} = {}", it.attribute, value(it))));
        let tree = self.picture(&parse.tree, |node| details[node].join(", "));

        let node = |it: &Instance| GraphNode::new(equation(it), Shape::Box, line(it));
        let edges = instances.iter().enumerate().flat_map(|(to, it)| it.uses.iter().map(move |&from| (from, to)));
        let edges = edges.map(|(from, to)| Edge::new(from, to, "")).collect();
        let graph = Graph { is_sideways: false, nodes: instances.iter().map(node).collect(), edges };

        let order = evaluation.order.iter().map(|&at| &instances[at]);
        let steps = order.map(|it| Row::new(cells![name(it), value(it), it.definition.map(|it| &*it.text)], line(it)));
        let at_root = || instances.iter().filter(|it| it.node == parse.tree.roots[0]);
        let parts = [
            Part::new("Annotated tree", Body::Tree(tree)),
            Part::new("Dependency graph", Body::Graph(graph)),
            Part::table("Order of evaluation", &["attribute", "value", "by"], steps),
            Part::new("At the root", Body::Listing(at_root().map(|it| Row::text(equation(it), line(it))).collect())),
        ];
        self.set("attributes", Value::from_iter(at_root().map(|it| (it.attribute, it.value.as_ref().map(json_of)))));
        parts
    }
}
