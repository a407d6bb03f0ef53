//! Parse trees, and the derivations that they stand for.

use crate::context_free::{Grammar, Symbol};

/// A sentential form is cut this many symbols from its handle, or a derivation would take quadratic room.
const WIDEST_CONTEXT: usize = 100;

#[derive(Clone)]
pub struct Node {
    pub symbol: Symbol,
    /// `None` for a terminal, and for a nonterminal that was never expanded.
    pub rule: Option<usize>,
    pub children: Vec<usize>,
    /// The position in the input of the token that a leaf has matched.
    pub token: Option<usize>,
}

/// Nodes that no root leads to are left over from the parser's work.
#[derive(Clone, Default)]
pub struct Tree {
    pub nodes: Vec<Node>,
    /// There are several if a bottom-up parse has failed.
    pub roots: Vec<usize>,
}

/// A sentential form: the right side of `rule`, which is its handle in a rightmost derivation, between two strings.
pub struct Form {
    pub rule: usize,
    pub sides: [Vec<Symbol>; 2],
    /// Whether each side goes on.
    pub are_cut: [bool; 2],
}

impl Tree {
    pub(super) fn add_leaf(&mut self, symbol: Symbol, token: Option<usize>) -> usize {
        self.nodes.push(Node { symbol, rule: None, children: Vec::new(), token });
        self.nodes.len() - 1
    }

    pub(super) fn add_parent(&mut self, grammar: &Grammar, rule: usize, children: Vec<usize>) -> usize {
        self.nodes.push(Node { symbol: grammar.rules[rule].left, rule: Some(rule), children, token: None });
        self.nodes.len() - 1
    }

    /// Gives a leaf the children of `rule`.
    pub(super) fn expand(&mut self, grammar: &Grammar, node: usize, rule: usize) -> Vec<usize> {
        let children = Vec::from_iter(grammar.rules[rule].right.iter().map(|&symbol| self.add_leaf(symbol, None)));
        (self.nodes[node].rule, self.nodes[node].children) = (Some(rule), children.clone());
        children
    }

    /// From the rules of a whole leftmost derivation.
    pub(crate) fn of_leftmost(grammar: &Grammar, rules: &[usize]) -> Tree {
        let (mut tree, mut rules, mut tokens) = (Tree::default(), rules.iter(), 0..);
        tree.roots = vec![tree.add_leaf(grammar.start(), None)];
        let mut waiting = tree.roots.clone();
        while let Some(node) = waiting.pop() {
            if grammar.is_terminal(tree.nodes[node].symbol) {
                tree.nodes[node].token = tokens.next();
            } else if let Some(&rule) = rules.next() {
                waiting.extend(tree.expand(grammar, node, rule).into_iter().rev());
            }
        }
        tree
    }

    /// Each node with its depth.
    pub fn preorder(&self) -> impl Iterator<Item = (usize, u32)> {
        let mut waiting = Vec::from_iter(self.roots.iter().rev().map(|&root| (root, 0)));
        std::iter::from_fn(move || {
            let (node, depth) = waiting.pop()?;
            waiting.extend(self.nodes[node].children.iter().rev().map(|&child| (child, depth + 1)));
            Some((node, depth))
        })
    }

    pub fn sentence(&self) -> Vec<Symbol> {
        self.preorder().map(|it| &self.nodes[it.0]).filter(|it| it.token.is_some()).map(|it| it.symbol).collect()
    }

    /// The forms after the start symbol.
    pub fn derivation(&self, is_rightmost: bool) -> Vec<Form> {
        // The nodes on each side of the one being expanded, the nearest last.
        let (mut done, mut waiting, mut forms) = (Vec::new(), self.roots.clone(), Vec::new());
        while let Some(node) = waiting.pop() {
            let Node { rule: Some(rule), ref children, .. } = self.nodes[node] else {
                done.push(node);
                continue;
            };
            let nodes = if is_rightmost { [&waiting, &done] } else { [&done, &waiting] };
            let mut sides =
                nodes.map(|it| Vec::from_iter(it.iter().rev().take(WIDEST_CONTEXT).map(|&it| self.nodes[it].symbol)));
            sides[0].reverse();
            forms.push(Form { rule, sides, are_cut: nodes.map(|it| it.len() > WIDEST_CONTEXT) });
            if is_rightmost {
                waiting.extend(children);
            } else {
                waiting.extend(children.iter().rev());
            }
        }
        forms
    }
}
