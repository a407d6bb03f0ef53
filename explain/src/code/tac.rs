//! Three-address code in its three layouts: quadruples, triples and indirect triples.

use std::collections::HashMap;

use super::quadruples::{Code, Form};
use crate::report::{Line, Part, Row, cells};

pub(super) const ABOUT_QUADRUPLES: &str = "The front end's output, before any optimisation, with each statement's \
    quadruple beside it. Names like t1 are temporaries, and a jump names a statement's number.";
pub(super) const ABOUT_TRIPLES: &str = "The same code with no temporaries: (n) is the value of triple n. Indirect triples \
    add a list of the order in which to run them, so that equal triples are stored once and statements can move.";

pub(super) fn quadruples(code: &Code) -> Vec<Part> {
    let rows = code.quadruples.iter().enumerate().map(|(number, it)| {
        let rest = it.operands.get(1..).filter(|rest| !rest.is_empty()).map(|rest| rest.join(", "));
        let operator = if it.form == Form::Jump && !it.operands.is_empty() {
            format!("if{}", it.operator)
        } else {
            it.operator.clone()
        };
        Row::new(cells![number, it.text(), operator, it.operands.first().cloned(), rest, it.result.clone()], it.line)
    });
    vec![Part::table("Quadruples", &["number", "statement", "op", "arg1", "arg2", "result"], rows)]
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Argument {
    Name(String),
    Triple(usize),
    /// The first triple of this quadruple.
    Target(usize),
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct Triple {
    operator: String,
    arguments: Vec<Argument>,
}

pub(super) fn triples(code: &Code) -> Vec<Part> {
    let (triples, starts) = translate(code);
    let row = |number: usize, (triple, line): &(Triple, Line)| {
        let mut arguments = triple.arguments.iter().map(|argument| match argument {
            Argument::Name(name) => name.clone(),
            Argument::Triple(number) => format!("({number})"),
            Argument::Target(quadruple) => format!("[{}]", starts[*quadruple]),
        });
        let (first, rest) = (arguments.next(), arguments.reduce(|one, other| format!("{one}, {other}")));
        Row::new(cells![number, &*triple.operator, first, rest], *line)
    };
    let (mut stored, mut numbers, mut order) = (Vec::new(), HashMap::new(), Vec::<usize>::new());
    for (position, (triple, line)) in triples.iter().enumerate() {
        let mut triple = triple.clone();
        for argument in &mut triple.arguments {
            if let Argument::Triple(number) = argument {
                *number = order[*number];
            }
        }
        // A triple that runs again gets a new value, so it is shared only once the old one has been used.
        let is_needed = |shared: usize| {
            let later = triples[position..].iter().take(64).flat_map(|it| &it.0.arguments);
            later.into_iter().any(|it| matches!(it, Argument::Triple(used) if order.get(*used) == Some(&shared)))
        };
        let number = numbers.get(&triple).copied().filter(|&shared| !is_needed(shared)).unwrap_or(stored.len());
        if number == stored.len() {
            numbers.insert(triple.clone(), number);
            stored.push((triple, *line));
        }
        order.push(number);
    }
    let columns = ["number", "op", "arg1", "arg2"];
    let statements = order
        .iter()
        .zip(&triples)
        .enumerate()
        .map(|(at, (number, it))| Row::new(cells![at, format!("({number})")], it.1));
    vec![
        Part::table("Triples", &columns, triples.iter().enumerate().map(|(number, it)| row(number, it))),
        Part::table("Indirect triples: the statements", &["statement", "triple"], statements),
        Part::table(
            "Indirect triples: the triples",
            &columns,
            stored.iter().enumerate().map(|(number, it)| row(number, it)),
        ),
    ]
}

/// The triples, and the first of them for each quadruple.
fn translate(code: &Code) -> (Vec<(Triple, Line)>, Vec<usize>) {
    let mut definitions = HashMap::new();
    code.quadruples.iter().filter_map(|it| it.defined()).for_each(|name| *definitions.entry(name).or_insert(0) += 1);
    let (mut triples, mut starts, mut values) = (Vec::new(), Vec::new(), HashMap::new());
    for it in &code.quadruples {
        starts.push(triples.len());
        let argument =
            |name: &String| values.get(name).map_or_else(|| Argument::Name(name.clone()), |&at| Argument::Triple(at));
        let (mut operands, result): (Vec<_>, _) =
            (it.operands.iter().map(argument).collect(), it.result.as_ref().map(argument));
        let mut add = |operator: &str, arguments: Vec<Argument>| {
            triples.push((Triple { operator: operator.into(), arguments }, it.line));
            triples.len() - 1
        };
        match (it.form, &it.result, result) {
            (Form::Jump, Some(target), _) => {
                let target = Argument::Target(target.trim_matches(['(', ')']).parse().unwrap_or_default());
                match operands.is_empty() {
                    true => add("goto", vec![target]),
                    false => {
                        let test = Argument::Triple(add(&it.operator, operands));
                        add("if", vec![test, target])
                    }
                };
            }
            (Form::Store, _, Some(base)) => {
                let value = operands.pop();
                let place = Argument::Triple(add(&it.operator, [base].into_iter().chain(operands).collect()));
                add("=", [place].into_iter().chain(value).collect());
            }
            (_, Some(name), Some(_)) if !code.variables.contains(name) && definitions[name.as_str()] == 1 => {
                values.insert(name.clone(), add(&it.operator, operands));
            }
            (Form::Copy, _, Some(result)) => _ = add("=", [result].into_iter().chain(operands).collect()),
            (_, _, result) => {
                let value = Argument::Triple(add(&it.operator, operands));
                result.map(|result| add("=", vec![result, value]));
            }
        }
    }
    (triples, starts)
}
