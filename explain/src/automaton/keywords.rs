//! A set of keywords: goto, failure and output, and a search.

use lathe_grammar::regular::CharacterSet;
use lathe_grammar::regular::keywords::KeywordAutomaton;
use serde_json::json;

use super::machines::Machine;
use crate::cells;
use crate::report::{Body, Part, Report, Row, Stage, Table, Walk};

const ABOUT: &str = "Aho-Corasick: goto is the keywords' trie. Where it has no move, the search falls back to the failure \
    state, the longest suffix of what was read that starts a keyword. The output is the keywords that end in a state.";
const ABOUT_SEARCH: &str = "One pass over the text finds every keyword, also where they overlap. Positions count \
    characters from 0.";

pub fn report(keywords: &[&str], text: Option<&str>) -> Report {
    let automaton = KeywordAutomaton::new(keywords);
    let states = &automaton.states;
    let moves = states
        .iter()
        .map(|state| state.goto.iter().map(|(&on, &to)| (Some(CharacterSet::single(on.into())), to)).collect());
    let names = (0..states.len()).map(|state| state.to_string()).collect();
    let machine = Machine {
        names,
        is_accepting: states.iter().map(|state| !state.output.is_empty()).collect(),
        moves: moves.collect(),
    };
    let output =
        |state: usize| Vec::from_iter(states[state].output.iter().map(|&keyword| keywords[keyword].to_string()));
    let goto = |state: usize| Vec::from_iter(states[state].goto.iter().map(|(on, to)| format!("{on} → {to}")));
    let rows = (0..states.len()).map(|at| {
        Row::new(cells![at, &*states[at].prefix, goto(at), (at > 0).then_some(states[at].failure), output(at)], None)
    });
    let table =
        Part::table(format!("{} states", states.len()), &["state", "prefix", "goto", "failure", "output"], rows);
    let mut report = Report {
        stages: vec![Stage { name: "keywords", about: ABOUT, parts: vec![table, machine.diagram()] }],
        ..Report::default()
    };
    let described = states.iter().enumerate().map(|(at, state)| json!({ "prefix": state.prefix, "goto": state.goto, "failure": state.failure, "output": output(at) }));
    report.results.insert("states".into(), described.collect());
    let Some(text) = text else { return report };

    let (mut state, mut rows, mut active, mut found) = (0, Vec::new(), Vec::new(), Vec::new());
    for (position, character) in text.chars().enumerate() {
        let (tried, next) = automaton.step(state, character);
        let tried = (!tried.is_empty()).then(|| machine.named(&tried));
        rows.push(Row::new(
            cells![position, character.to_string(), state, tried, next, Some(output(next)).filter(|it| !it.is_empty())],
            None,
        ));
        found.extend(output(next).into_iter().map(|keyword| (position + 1 - keyword.chars().count(), keyword)));
        active.push(vec![next]);
        state = next;
    }
    report.results.insert(
        "matches".into(),
        found.iter().map(|(at, keyword)| json!({ "keyword": keyword, "position": at })).collect(),
    );
    let trace =
        Table { columns: ["position", "character", "from", "fails to", "to", "output"].map(String::from).into(), rows };
    let parts = vec![
        Part::table(
            "Found",
            &["keyword", "position"],
            found.into_iter().map(|(at, keyword)| Row::new(cells![keyword, at], None)),
        ),
        Part::new("The search", Body::Walk(Walk { trace, picture: Box::new(machine.diagram().body), active })),
    ];
    report.stages.push(Stage { name: "match", about: ABOUT_SEARCH, parts });
    report
}
