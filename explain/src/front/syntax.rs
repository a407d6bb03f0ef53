//! The syntax tree, and its expressions in prefix and postfix notation.

use lathe_front::outline::{Role, SyntaxNode};

use super::Parsed;
use crate::report::{Body, Part, Row, Tree, TreeNode, cells};

pub(super) const ABOUT_TREE: &str = "The parser builds this tree and gives each expression its type. 'convert' and 'to \
    pointer' are conversions that C implies. a[i] is *(a + i), p->m is (*p).m, and operations on constants are already \
    folded.";
pub(super) const ABOUT_NOTATIONS: &str = "Each whole expression without parentheses: postfix visits a node after its \
    operands, and prefix before them. call/2 takes a function and two arguments, and post+= gives the old value.";

pub(super) fn trees(parsed: &Parsed) -> Vec<Part> {
    let node = |it: &SyntaxNode| TreeNode {
        depth: it.depth,
        label: it.label.clone(),
        detail: it.ty.clone(),
        line: parsed.line(it.span),
    };
    let tree = |nodes: &[SyntaxNode]| Body::Tree(Tree { nodes: nodes.iter().map(node).collect() });
    parsed.functions().map(|function| Part::new("Syntax tree", tree(&function.nodes)).about(&function.name)).collect()
}

pub(super) fn notations(parsed: &Parsed) -> Vec<Part> {
    let describe = |nodes: &[SyntaxNode]| {
        let rows = whole_expressions(nodes).map(|expression| {
            let line = expression.iter().filter_map(|node| parsed.line(node.span)).min();
            Row::new(cells![spell(postorder(expression)), spell(expression.iter().collect())], line)
        });
        Part::table("Expressions", &["postfix", "prefix"], rows)
    };
    parsed.functions().map(|function| describe(&function.nodes).about(&function.name)).collect()
}

fn whole_expressions(mut nodes: &[SyntaxNode]) -> impl Iterator<Item = &[SyntaxNode]> {
    std::iter::from_fn(move || {
        nodes = &nodes[nodes.iter().position(|node| node.role != Role::Statement)?..];
        let length = 1 + nodes[1..].iter().take_while(|node| node.depth > nodes[0].depth).count();
        nodes.split_off(..length)
    })
}

fn postorder(preorder: &[SyntaxNode]) -> Vec<&SyntaxNode> {
    let (mut open, mut finished) = (Vec::<&SyntaxNode>::new(), Vec::new());
    for node in preorder {
        finished.extend(std::iter::from_fn(|| open.pop_if(|above| above.depth >= node.depth)));
        open.push(node);
    }
    finished.extend(open.into_iter().rev());
    finished
}

fn spell(nodes: Vec<&SyntaxNode>) -> String {
    Vec::from_iter(nodes.iter().filter(|node| node.role == Role::Written).map(|node| &*node.label)).join(" ")
}
