//! The three classic data-flow problems, solved round by round over the front end's flow graph.
//!
//! Each is a set of facts, what each statement generates and kills, a direction and a way to meet.

use std::collections::HashSet;

use fixedbitset::FixedBitSet;

use super::quadruples::{Code, Form, Quadruple};
use crate::report::{Body, Mark, Part, Row, cells};

pub(super) const ABOUT: &str = "Each block has what it generates and what it kills. A round visits every block once, and \
    the rounds end when one changes nothing; changed rows are marked. A store through a pointer, or a call, may touch \
    any variable whose address is taken. The optimiser gets the same facts from SSA form.";
/// The most facts times blocks that a problem may have.
const LARGEST: usize = 200_000;

#[derive(Clone, Copy, PartialEq)]
enum Flow {
    /// Forwards, along any path.
    Reaching,
    /// Backwards, along any path.
    Live,
    /// Forwards, along every path.
    Available,
}

struct Problem<'a> {
    title: &'static str,
    code: &'a Code,
    flow: Flow,
    facts: Vec<String>,
    generated: Vec<FixedBitSet>,
    killed: Vec<FixedBitSet>,
}

pub(super) fn parts(code: &Code) -> Vec<Part> {
    [reaching_definitions(code), live_variables(code), available_expressions(code)].into_iter().flatten().collect()
}

fn reaching_definitions(code: &Code) -> Vec<Part> {
    let defines = |it: &Quadruple| it.defined().is_some_and(|name| code.variables.contains(name));
    let definitions: Vec<_> = code.quadruples.iter().enumerate().filter(|it| defines(it.1)).collect();
    let facts = (1..=definitions.len()).map(|number| format!("d{number}")).collect::<Vec<_>>();
    let rows = facts
        .iter()
        .zip(&definitions)
        .map(|(name, (number, it))| Row::new(cells![&**name, *number, it.text()], it.line));
    let legend = Part::table("Definitions", &["definition", "number", "statement"], rows);
    let effect = |position: usize, it: &Quadruple, fact: usize| {
        let (number, definition) = definitions[fact];
        (number == position).then_some(true).or((definition.defined() == it.defined()).then_some(false))
    };
    [legend].into_iter().chain(Problem::solve("Reaching definitions", code, Flow::Reaching, facts, effect)).collect()
}

fn live_variables(code: &Code) -> Vec<Part> {
    let mut facts: Vec<String> = code.variables.iter().cloned().collect();
    facts.sort();
    let names = facts.clone();
    let effect = |_, it: &Quadruple, fact: usize| {
        let name = names[fact].as_str();
        let may_read = matches!(it.form, Form::Load | Form::Call) && code.exposed.contains(name);
        let outlives = it.operator == "return" && code.globals.contains(name);
        (may_read || outlives || it.used().any(|used| used == name))
            .then_some(true)
            .or((it.defined() == Some(name)).then_some(false))
    };
    Problem::solve("Live variables", code, Flow::Live, facts, effect)
}

fn available_expressions(code: &Code) -> Vec<Part> {
    // A temporary is never computed twice, so only expressions of variables and constants can recur.
    let is_temporary = |name: &str| name.starts_with('t') && !code.variables.contains(name);
    let candidates = code.quadruples.iter().filter(|it| it.form == Form::Operation && !it.used().any(is_temporary));
    let mut seen = HashSet::new();
    let expressions: Vec<_> = candidates.filter(|it| seen.insert(it.expression())).collect();
    let effect = |_, it: &Quadruple, fact: usize| {
        let expression = expressions[fact];
        let is_changed = |name| it.defined() == Some(name) || it.may_write_memory() && code.exposed.contains(name);
        let computes =
            it.form == Form::Operation && (&it.operator, &it.operands) == (&expression.operator, &expression.operands);
        expression.used().any(is_changed).then_some(false).or(computes.then_some(true))
    };
    let facts = expressions.iter().map(|it| it.expression()).collect();
    Problem::solve("Available expressions", code, Flow::Available, facts, effect)
}

impl<'a> Problem<'a> {
    /// `effect` says whether a statement generates a fact, kills it or leaves it alone.
    fn solve(
        title: &'static str,
        code: &'a Code,
        flow: Flow,
        facts: Vec<String>,
        effect: impl Fn(usize, &Quadruple, usize) -> Option<bool>,
    ) -> Vec<Part> {
        if facts.len() * code.blocks.len() > LARGEST || facts.len() * code.quadruples.len() > 100 * LARGEST {
            return vec![Part::note(
                title,
                format!("{} facts in {} blocks are too many to show.", facts.len(), code.blocks.len()),
            )];
        }
        let sets = vec![FixedBitSet::with_capacity(facts.len()); code.blocks.len()];
        let mut problem = Problem { title, code, flow, facts, generated: sets.clone(), killed: sets };
        for (block, statements) in code.blocks.iter().enumerate() {
            for fact in 0..problem.facts.len() {
                let mut effects = statements.clone().filter_map(|at| effect(at, &code.quadruples[at], fact));
                match if flow == Flow::Live { effects.next() } else { effects.next_back() } {
                    Some(true) => problem.generated[block].insert(fact),
                    Some(false) => problem.killed[block].insert(fact),
                    None => {}
                }
            }
        }
        let columns = if flow == Flow::Live { ["block", "use", "def"] } else { ["block", "gen", "kill"] };
        let local = (0..code.blocks.len()).map(|it| problem.row(it, [&problem.generated[it], &problem.killed[it]]));
        vec![Part::table(format!("{title}: {} and {}", columns[1], columns[2]), &columns, local), problem.rounds()]
    }

    fn row(&self, block: usize, sets: [&FixedBitSet; 2]) -> Row {
        let [one, other] = sets.map(|set| set.ones().map(|fact| self.facts[fact].clone()).collect::<Vec<_>>());
        Row::new(cells![format!("B{block}"), one, other], self.code.line_of_block(block))
    }

    fn rounds(&self) -> Part {
        let (graph, count, is_backward) = (&self.code.graph, self.code.blocks.len(), self.flow == Flow::Live);
        // Nothing holds at the entry, or for `Live` at an exit.
        let boundary = FixedBitSet::with_capacity(self.facts.len());
        let mut start = boundary.clone();
        start.set_range(.., self.flow == Flow::Available);
        // What flows into each block and what flows out of it, in the problem's direction.
        let mut sets = vec![[start.clone(), start]; count];
        let mut rounds = Vec::new();
        loop {
            let before = sets.clone();
            for block in (0..count).map(|it| if is_backward { count - 1 - it } else { it }) {
                let id = graph.order[block];
                let sources = if is_backward { graph.successors(id) } else { &graph.predecessors[id] };
                let arriving = sources.iter().map(|&source| sets[graph.position(source) as usize][1].clone());
                let met = arriving
                    .reduce(|one, other| if self.flow == Flow::Available { &one & &other } else { &one | &other });
                let met = met.unwrap_or_else(|| boundary.clone());
                let mut leaving = met.clone();
                leaving.difference_with(&self.killed[block]);
                leaving.union_with(&self.generated[block]);
                sets[block] = [met, leaving];
            }
            let rows = sets.iter().enumerate().map(|(block, [met, leaving])| {
                let row = self.row(block, if is_backward { [leaving, met] } else { [met, leaving] });
                row.marked(if sets[block] == before[block] { Mark::None } else { Mark::Changed })
            });
            rounds.push(Part::table(format!("Round {}", rounds.len() + 1), &["block", "in", "out"], rows));
            if sets == before {
                return Part::new(self.title, Body::Steps(rounds));
            }
        }
    }
}
