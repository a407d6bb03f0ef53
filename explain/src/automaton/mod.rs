//! A regular language, from its pattern or grammar to its least automaton.

mod direct;
mod keywords;
mod machines;
mod spelling;

use lathe_grammar::regular::Pattern;
use lathe_grammar::regular::dfa::{Dfa, TooLarge};
use lathe_grammar::regular::minimize::minimize;
use lathe_grammar::regular::nfa::Nfa;
use lathe_grammar::regular::positions::Positions;
use serde_json::json;

pub use self::keywords::report as keywords;
use self::machines::{Machine, letters};
use self::spelling::{spell_pattern, spell_set};
use crate::report::{Body, Cell, Mark, Part, Report, Row, Stage, Table, Walk, cells};

const ABOUT_NFA: &str = "Thompson's construction gives each part of the pattern a fragment with one way in and one way \
    out, and joins the fragments by ε-moves. A state's ε-closure is all that it reaches on ε alone.";
const ABOUT_GRAMMAR_NFA: &str = "Each nonterminal is a state, and each rule a path that spells its terminals. A state's \
    ε-closure is all that it reaches on ε alone.";
const ABOUT_DFA: &str = "The subset construction: a state of the DFA is the set of states that the NFA could be in. A \
    blank move rejects, and the dead state is not counted.";
const ABOUT_MINIMAL: &str = "States start in two groups, accepting or not. Each round splits a group whose members move \
    to different groups, until none splits. A group then becomes one state, named for its first member.";
const ABOUT_GRAMMAR: &str = "The right-linear grammar of the minimal DFA: a move from A to B on a is the rule A → a B, and \
    an accepting state has the rule A → ε.";
const ABOUT_MATCH: &str =
    "The recognisers at work on the input: the NFA is in a set of states, and the minimal DFA in one.";
/// The tables of ε-closures and of subsets can be quadratic, so they have at most so many members.
const MOST_MEMBERS: usize = 2_000_000;
/// Of the rounds of minimisation, this many are shown, and the last.
const MOST_ROUNDS: usize = 60;

pub enum Language<'a> {
    Pattern(&'a Pattern),
    /// The automaton of a grammar, with its states' names.
    Grammar(Nfa, Vec<String>),
}

/// `input` is a text to match.
pub fn report(language: Language, input: Option<&str>) -> Result<Report, TooLarge> {
    let (nfa, names, pattern, fragments) = match language {
        Language::Grammar(nfa, names) => (nfa, names, None, None),
        Language::Pattern(pattern) => {
            let (nfa, fragments) = thompson(pattern);
            let names = (0..nfa.states.len()).map(|state| state.to_string()).collect();
            (nfa, names, Some(pattern), Some(fragments))
        }
    };
    let dfa = Dfa::of_nfa(&nfa, &[vec![0]])?;
    if dfa.states.iter().map(|state| state.members.len()).sum::<usize>() > MOST_MEMBERS {
        return Err(TooLarge);
    }
    let (machine, subsets) = (Machine::of_nfa(&nfa, names), Machine::of_dfa(&dfa, letters));
    let mut report = Report::default();

    let parts = [machine.diagram()].into_iter().chain(fragments).chain([closures(&nfa, &machine)?]).collect();
    machine.add_to(&mut report, "nfa", if pattern.is_some() { ABOUT_NFA } else { ABOUT_GRAMMAR_NFA }, parts);
    let table = subsets.table(&dfa, "NFA states", |at| machine.names[at].clone());
    subsets.add_to(&mut report, "dfa", ABOUT_DFA, vec![subset_steps(&nfa, &dfa, &machine), table, subsets.diagram()]);
    if let Some(pattern) = pattern {
        direct::add_stage(&mut report, &Positions::new(pattern)?)?;
    }
    let (minimal, rounds) = minimized(&dfa);
    let least = Machine::of_dfa(&minimal, |state| letters(minimal.states[state].members[0]));
    let parts = vec![rounds, least.table(&minimal, "DFA states", letters), least.diagram()];
    least.add_to(&mut report, "minimal", ABOUT_MINIMAL, parts);
    report.stages.push(Stage { name: "grammar", about: ABOUT_GRAMMAR, parts: vec![least.grammar()] });

    if let Some(input) = input {
        let end = input.chars().try_fold(0, |state, it| minimal.next(state, it.into()));
        let is_accepted = end.is_some_and(|end| least.is_accepting[end]);
        let parts = vec![
            Part::note("Result", format!("'{input}' is {}.", if is_accepted { "accepted" } else { "rejected" })),
            Part::new("The minimal DFA", walk(&least, &minimal, input, |state| vec![state])),
            Part::new("The NFA", walk(&machine, &dfa, input, |state| dfa.states[state].members.clone())),
        ];
        report.stages.push(Stage { name: "match", about: ABOUT_MATCH, parts });
        report.results.insert("accepted".into(), json!(is_accepted));
    }
    Ok(report)
}

/// The NFA, and the table of its fragments.
fn thompson(pattern: &Pattern) -> (Nfa, Part) {
    let mut rows = Vec::new();
    let mut note = |part, start: usize, end: usize| rows.push(Row::new(cells![spell_pattern(part), start, end], None));
    let nfa = Nfa::of_pattern(pattern, &mut note);
    (nfa, Part::table("Fragments, in the order that they are made", &["part", "start", "end"], rows))
}

fn closures(nfa: &Nfa, machine: &Machine) -> Result<Part, TooLarge> {
    let (mut seen, mut total) = (vec![false; nfa.states.len()], 0);
    let rows = (0..nfa.states.len()).map(|state| {
        let mut closure = vec![state];
        nfa.close(&mut closure, &mut seen);
        total += closure.len();
        (total <= MOST_MEMBERS)
            .then(|| Row::new(cells![&*machine.names[state], machine.named(&closure)], None))
            .ok_or(TooLarge)
    });
    Ok(Part::table("ε-closures", &["state", "closure"], rows.collect::<Result<Vec<_>, _>>()?))
}

fn subset_steps(nfa: &Nfa, dfa: &Dfa, machine: &Machine) -> Part {
    let set = |state: usize| machine.named(&dfa.states[state].members);
    let mut rows =
        vec![Row::new(cells!["start", Cell::Empty, machine.named(&[0]), set(0), letters(0)], None).marked(Mark::Added)];
    let mut known = 1;
    for (from, state) in dfa.states.iter().enumerate() {
        for (class, to) in dfa.alphabet.classes.iter().zip(&state.moves).filter_map(|(class, to)| Some((class, (*to)?)))
        {
            let moves = state.members.iter().flat_map(|&member| &nfa.states[member].moves);
            let targets = std::collections::BTreeSet::from_iter(
                moves.filter(|it| it.0.contains(class.ranges()[0].0)).map(|it| it.1),
            );
            // A closure is spelled out when its state is new.
            let (is_new, targets) = (to == known, machine.named(&Vec::from_iter(targets)));
            let row =
                Row::new(cells![letters(from), spell_set(class), targets, is_new.then(|| set(to)), letters(to)], None);
            rows.push(row.marked(if is_new { Mark::Added } else { Mark::None }));
            known += usize::from(is_new);
        }
    }
    Part::table("Steps; those that find a new state are marked", &["from", "on", "move", "closure", "to"], rows)
}

fn minimized(dfa: &Dfa) -> (Dfa, Part) {
    let (mut kept, mut round) = (Vec::new(), 0usize);
    let minimal = minimize(dfa, &mut |partition| {
        kept.truncate(MOST_ROUNDS);
        kept.push((round, partition.clone()));
        round += 1;
    });
    let rows = kept.into_iter().map(|(round, partition)| {
        let mut groups = vec![Vec::new(); partition.iter().flatten().max().map_or(0, |last| last + 1)];
        partition
            .iter()
            .enumerate()
            .for_each(|(state, group)| group.iter().for_each(|&group| groups[group].push(letters(state))));
        Row::new(cells![round, Vec::from_iter(groups.iter().map(|group| format!("{{{}}}", group.join(" "))))], None)
    });
    (minimal, Part::table("Partitions", &["round", "groups"], rows))
}

/// `dfa` does the work, and `shown` says which of `machine`'s states each of its states is.
fn walk(machine: &Machine, dfa: &Dfa, input: &str, shown: impl Fn(usize) -> Vec<usize>) -> Body {
    let (mut rows, mut active, mut state, mut rest) = (Vec::new(), Vec::new(), Some(0), input.chars());
    while let Some(current) = state {
        let (left, character) = (spelling::shortened(rest.as_str()), rest.next());
        state = character.and_then(|character| dfa.next(current, character.into()));
        let action = match (character, state) {
            (Some(character), Some(_)) => format!("read {character}"),
            (Some(character), None) => format!("reject: no move on {character}"),
            (None, _) if dfa.states[current].accepts.is_empty() => "reject: not an accepting state".into(),
            (None, _) => "accept".into(),
        };
        rows.push(Row::new(cells![rows.len(), machine.named(&shown(current)), left, action], None));
        active.push(shown(current));
    }
    let trace = Table::new(&["step", "state", "input left", "action"], rows);
    Body::Walk(Walk { trace, picture: Box::new(machine.diagram().body), active })
}
