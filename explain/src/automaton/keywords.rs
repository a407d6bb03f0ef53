//! A set of keywords: goto, failure and output, and a search.

use lathe_grammar::regular::CharacterSet;
use lathe_grammar::regular::keywords::KeywordAutomaton;
use serde_json::json;

use super::machines::Machine;
use crate::report::{Body, Part, Report, Row, Stage, Table, Walk, cells};

const ABOUT: &str = "Aho-Corasick: goto is the keywords' trie. Where it has no move, the search falls back to the failure \
    state, the longest suffix of what was read that starts a keyword. The output is the keywords that end in a state.";
const ABOUT_SEARCH: &str = "One pass over the text finds every keyword, also where they overlap. Positions count \
    characters from 0.";

/// `text` is one to search. No keyword may be empty.
pub fn report(keywords: &[&str], text: Option<&str>) -> Report {
    let subject = Subject::new(keywords);
    let mut report = Report::default();
    subject.describe(&mut report);
    if let Some(text) = text {
        subject.search(text, &mut report);
    }
    report
}

struct Subject<'a> {
    keywords: &'a [&'a str],
    automaton: KeywordAutomaton,
    machine: Machine,
}

impl<'a> Subject<'a> {
    fn new(keywords: &'a [&'a str]) -> Subject<'a> {
        let automaton = KeywordAutomaton::new(keywords);
        let states = &automaton.states;
        let step = |(&on, &to): (&char, &usize)| (Some(CharacterSet::single(on.into())), to);
        let machine = Machine {
            names: (0..states.len()).map(|state| state.to_string()).collect(),
            is_accepting: states.iter().map(|state| !state.output.is_empty()).collect(),
            moves: states.iter().map(|state| state.goto.iter().map(step).collect()).collect(),
        };
        Subject { keywords, automaton, machine }
    }

    fn output(&self, state: usize) -> Vec<String> {
        self.automaton.states[state].output.iter().map(|&keyword| self.keywords[keyword].into()).collect()
    }

    fn describe(&self, report: &mut Report) {
        let (mut rows, mut states) = (Vec::new(), Vec::new());
        for (at, it) in self.automaton.states.iter().enumerate() {
            let (goto, output) =
                (Vec::from_iter(it.goto.iter().map(|(on, to)| format!("{on} → {to}"))), self.output(at));
            states.push(json!({ "prefix": it.prefix, "goto": it.goto, "failure": it.failure, "output": output }));
            rows.push(Row::new(cells![at, &*it.prefix, goto, (at > 0).then_some(it.failure), output], None));
        }
        let columns = ["state", "prefix", "goto", "failure", "output"];
        let parts = vec![Part::table(format!("{} states", states.len()), &columns, rows), self.machine.diagram()];
        report.stages.push(Stage { name: "keywords", about: ABOUT, parts });
        report.results.insert("states".into(), states.into());
    }

    fn search(&self, text: &str, report: &mut Report) {
        let (mut state, mut rows, mut active, mut found) = (0, Vec::new(), Vec::new(), Vec::new());
        for (position, character) in text.chars().enumerate() {
            let (tried, next) = self.automaton.step(state, character);
            let tried = (!tried.is_empty()).then(|| self.machine.named(&tried));
            let output = Some(self.output(next)).filter(|it| !it.is_empty());
            found.extend(output.iter().flatten().map(|it| (position + 1 - it.chars().count(), it.clone())));
            rows.push(Row::new(cells![position, character.to_string(), state, tried, next, output], None));
            active.push(vec![next]);
            state = next;
        }
        let matches = found.iter().map(|(at, keyword)| json!({ "keyword": keyword, "position": at }));
        report.results.insert("matches".into(), matches.collect());
        let trace = Table::new(&["position", "character", "from", "fails to", "to", "output"], rows);
        let walk = Walk { trace, picture: Box::new(self.machine.diagram().body), active };
        let found = found.into_iter().map(|(at, keyword)| Row::new(cells![keyword, at], None));
        let parts =
            vec![Part::table("Found", &["keyword", "position"], found), Part::new("The search", Body::Walk(walk))];
        report.stages.push(Stage { name: "match", about: ABOUT_SEARCH, parts });
    }
}
