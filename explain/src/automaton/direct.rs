//! The DFA that comes straight from a pattern's positions: the annotated tree, followpos and the table.

use lathe_grammar::regular::dfa::TooLarge;
use lathe_grammar::regular::positions::Positions;

use super::machines::{Machine, letters};
use super::spelling::{self, spell_pattern, spell_set};
use crate::report::{Body, Part, Report, Row, Tree, TreeNode, cells};

const ABOUT: &str = "A DFA with no NFA between. Each character of the pattern is a position, and # marks the end. \
    followpos has the positions that can come next, and a state is the set that may match the next character.";

pub fn add_stage(report: &mut Report, positions: &Positions) -> Result<(), TooLarge> {
    let dfa = positions.dfa()?;
    let machine = Machine::of_dfa(&dfa, letters);
    let table = machine.table(&dfa, "positions", |position| position.to_string());
    let parts = vec![tree(positions), nodes(positions), follow(positions), table, machine.diagram()];
    machine.add_to(report, "direct", ABOUT, parts);
    Ok(())
}

fn numbers<'a>(set: impl IntoIterator<Item = &'a usize>) -> Vec<String> {
    set.into_iter().map(usize::to_string).collect()
}

/// The root joins the pattern to its `#`.
fn tree(positions: &Positions) -> Part {
    let node = |depth, label, first: &[usize], last: &[usize]| {
        let detail = format!("{{{}}} {{{}}}", numbers(first).join(","), numbers(last).join(","));
        TreeNode { depth, label, detail, line: None }
    };
    let end = [positions.end()];
    let mut nodes = vec![node(0, "·".into(), &positions.start(), &end)];
    for it in &positions.nodes {
        nodes.push(node(it.depth + 1, spelling::operator(it.pattern), &it.first, &it.last));
    }
    nodes.push(node(1, "#".into(), &end, &end));
    Part::new("Syntax tree, with firstpos and lastpos", Body::Tree(Tree { nodes }))
}

fn nodes(positions: &Positions) -> Part {
    let rows = positions.nodes.iter().map(|it| {
        let nullable = if it.is_nullable { "yes" } else { "no" };
        Row::new(cells![spell_pattern(it.pattern), nullable, numbers(&it.first), numbers(&it.last)], None)
    });
    Part::table("Nodes", &["part", "nullable", "firstpos", "lastpos"], rows)
}

fn follow(positions: &Positions) -> Part {
    let own = positions.sets.iter().zip(&positions.follow).map(|(set, follow)| (spell_set(set), numbers(follow)));
    let all = (1usize..).zip(own.chain([("#".into(), Vec::new())]));
    let rows = all.map(|(position, (on, follow))| Row::new(cells![position, on, follow], None));
    Part::table("Positions", &["position", "character", "followpos"], rows)
}
