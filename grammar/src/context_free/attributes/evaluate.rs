//! Evaluates attributes on a tree, in a topological order of their dependency graph.
//!
//! Numbers are doubles. A function that is not built in gives the text of its own call, so `Node("+", a, b)` builds a
//! syntax tree.

use lathe_source::Diagnostic;
use rustc_hash::FxHashMap;

use super::expression::Operation;
use super::{Definition, Definitions, Reference};
use crate::context_free::Grammar;
use crate::context_free::parse::Parse;

/// In bytes, of all the strings together.
const MOST_TEXT: usize = 16 << 20;

#[derive(Clone, Debug, PartialEq, PartialOrd)]
pub enum Value {
    Number(f64),
    Text(String),
}

impl std::fmt::Display for Value {
    fn fmt(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self {
            Value::Number(number) => write!(out, "{}", number + 0.0),
            Value::Text(text) => out.write_str(text),
        }
    }
}

/// An attribute of one node.
pub struct Instance<'a> {
    pub node: usize,
    pub attribute: &'a str,
    pub definition: Option<&'a Definition>,
    /// The instances that it is computed from.
    pub uses: Vec<usize>,
    pub value: Option<Value>,
}

#[derive(Default)]
pub struct Evaluation<'a> {
    pub instances: Vec<Instance<'a>>,
    /// The instances that got a value, in the order that they did.
    pub order: Vec<usize>,
    /// Why the others got none.
    pub error: Option<Diagnostic>,
    temporaries: usize,
    text_size: usize,
}

pub fn evaluate<'a>(grammar: &Grammar, definitions: &'a Definitions, parse: &Parse) -> Evaluation<'a> {
    let (mut result, mut numbers, nodes) = (Evaluation::default(), FxHashMap::default(), &parse.tree.nodes);
    let (mut goals, mut open) = (Vec::new(), Vec::<(u32, Vec<usize>)>::new());
    for (node, depth) in parse.tree.preorder() {
        // Values are asked for in postorder, so that calls such as `print` happen as in a bottom-up parse.
        while let Some((_, finished)) = open.pop_if(|it| it.0 >= depth) {
            goals.extend(finished);
        }
        let mut targets = Vec::new();
        for definition in nodes[node].rule.map_or(&[][..], |rule| definitions.of_rule(rule)) {
            let mut number = |reference: &'a Reference| {
                let node = reference.position.checked_sub(1).map_or(node, |at| nodes[node].children[at]);
                *numbers.entry((node, &reference.attribute)).or_insert_with(|| {
                    let attribute = &reference.attribute;
                    result.instances.push(Instance {
                        node,
                        attribute,
                        definition: None,
                        uses: Vec::new(),
                        value: None,
                    });
                    result.instances.len() - 1
                })
            };
            let (uses, target) = (definition.uses.iter().map(&mut number).collect(), number(&definition.target));
            (result.instances[target].definition, result.instances[target].uses) = (Some(definition), uses);
            targets.push(target);
        }
        open.push((depth, targets));
    }
    goals.extend(open.into_iter().rev().flat_map(|it| it.1));
    let mut is_open = vec![false; result.instances.len()];
    result.error = goals.into_iter().try_for_each(|goal| result.demand(grammar, parse, goal, &mut is_open)).err();
    result
}

impl Evaluation<'_> {
    /// Finds a value depth first. `is_open` marks the instances on the path, so meeting one again is a cycle.
    fn demand(
        &mut self,
        grammar: &Grammar,
        parse: &Parse,
        goal: usize,
        is_open: &mut [bool],
    ) -> Result<(), Diagnostic> {
        let mut path = Vec::from_iter(self.instances[goal].value.is_none().then_some(goal));
        while let Some(&top) = path.last() {
            is_open[top] = true;
            let name = |&at: &usize| {
                let Instance { node, attribute, .. } = self.instances[at];
                format!("{}.{attribute}", grammar.name(parse.tree.nodes[node].symbol))
            };
            let span = path.iter().rev().find_map(|&at| self.instances[at].definition).map(|it| it.target.span);
            let fault = |message: String| Diagnostic::error(span.unwrap_or_default(), message);
            let instance = &self.instances[top];
            let value =
                match (instance.uses.iter().find(|&&it| self.instances[it].value.is_none()), instance.definition) {
                    (Some(&needed), _) if is_open[needed] => {
                        let cycle =
                            Vec::from_iter(path.iter().skip_while(|&&it| it != needed).chain([&needed]).map(name));
                        return Err(fault(format!("the attributes form a cycle: {}", cycle.join(" needs "))));
                    }
                    (Some(&needed), _) => {
                        path.push(needed);
                        continue;
                    }
                    (None, Some(definition)) => self.compute(definition, top).map_err(fault)?,
                    (None, None) => {
                        let token = parse.tree.nodes[instance.node].token;
                        let missing =
                            || fault(format!("this needs '{}', which no rule defines at that node", name(&top)));
                        let text = &parse.tokens[token.ok_or_else(missing)?].text;
                        let number = text.parse().ok().filter(|_| text.ends_with(|it: char| it.is_ascii_digit()));
                        number.map_or_else(|| Value::Text(text.clone()), Value::Number)
                    }
                };
            (self.instances[top].value, is_open[top]) = (Some(value), false);
            self.order.extend(path.pop());
        }
        Ok(())
    }

    /// A fault is a value until it is used, so that the side of a `?:` that is not chosen may have one.
    fn compute(&mut self, definition: &Definition, instance: usize) -> Result<Value, String> {
        let mut stack: Vec<Result<Value, String>> = Vec::new();
        for operation in &definition.code {
            let mut take = |count: usize| stack.split_off(stack.len() - count);
            let value = match operation {
                Operation::Constant(value) => Ok(value.clone()),
                Operation::Use(at) => {
                    self.instances[self.instances[instance].uses[*at]].value.clone().ok_or_else(String::new)
                }
                Operation::Binary(sign) => {
                    Result::from_iter(take(2)).and_then(|it: Vec<_>| binary(sign, &it[0], &it[1]))
                }
                Operation::Call { function, count } => {
                    Result::from_iter(take(*count)).map(|it| self.call(function, it))
                }
                Operation::Choose => {
                    let mut parts = take(3);
                    let is_false = |it: &Value| ["0", "false", ""].contains(&&*it.to_string());
                    parts[0].clone().and_then(|condition| parts.swap_remove(1 + usize::from(is_false(&condition))))
                }
            };
            self.text_size += if let Ok(Value::Text(text)) = &value { text.len() } else { 0 };
            if self.text_size > MOST_TEXT {
                return Err(format!("the attributes' strings come to more than {} MB", MOST_TEXT >> 20));
            }
            stack.push(value);
        }
        stack.swap_remove(0)
    }

    fn call(&mut self, function: &str, arguments: Vec<Value>) -> Value {
        match (function, &arguments[..]) {
            ("max", [one, other]) => (if one < other { other } else { one }).clone(),
            ("min", [one, other]) => (if other < one { other } else { one }).clone(),
            ("print", [only]) => only.clone(),
            ("newtemp", []) => {
                self.temporaries += 1;
                Value::Text(format!("t{}", self.temporaries))
            }
            _ => Value::Text(format!(
                "{function}({})",
                Vec::from_iter(arguments.iter().map(Value::to_string)).join(", ")
            )),
        }
    }
}

fn binary(sign: &str, left: &Value, right: &Value) -> Result<Value, String> {
    let truth = |holds: bool| f64::from(u8::from(holds));
    let number = match (sign, left, right) {
        ("||", ..) => return Ok(Value::Text(format!("{left}{right}"))),
        ("==", ..) => truth(left == right),
        ("!=", ..) => truth(left != right),
        ("<", ..) => truth(left < right),
        (">", ..) => truth(left > right),
        ("<=", ..) => truth(left <= right),
        (">=", ..) => truth(left >= right),
        (_, Value::Text(text), _) | (_, _, Value::Text(text)) => {
            return Err(format!("'{sign}' needs numbers, but is given '{text}'"));
        }
        ("/" | "%", _, Value::Number(0.0)) => return Err("division by zero".into()),
        (_, Value::Number(left), Value::Number(right)) => match sign {
            "+" => left + right,
            "-" => left - right,
            "/" => left / right,
            "%" => left % right,
            "^" => left.powf(*right),
            _ => left * right,
        },
    };
    if number.is_finite() {
        Ok(Value::Number(number))
    } else {
        Err(format!("'{left} {sign} {right}' has no finite value"))
    }
}
