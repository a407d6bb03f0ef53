//! `lathe automaton`: the textbooks' results, and agreement with the `regex` crate.

use serde_json::{Value, json};

use crate::explain::{column, part};
use crate::scratch::Scratch;

const MACHINES: [&str; 4] = ["nfa", "dfa", "direct", "minimal"];

fn report(scratch: &Scratch, arguments: &str) -> Value {
    serde_json::from_str(&scratch.succeeds(&format!("lathe automaton {arguments} --format json"))).unwrap()
}

fn count(machine: &Value) -> usize {
    machine["states"].as_array().unwrap().len()
}

/// Runs an automaton as its JSON describes it.
fn accepts(machine: &Value, text: &str) -> bool {
    let moves = |state: usize| machine["states"][state]["transitions"].as_array().unwrap();
    let target = |it: &Value| it["to"].as_u64().unwrap() as usize;
    let close = |mut states: Vec<usize>| {
        let mut next = 0;
        while let Some(&state) = states.get(next) {
            let more = Vec::from_iter(
                moves(state).iter().filter(|it| it["ranges"].is_null()).map(target).filter(|to| !states.contains(to)),
            );
            states.extend(more);
            next += 1;
        }
        states.sort_unstable();
        states.dedup();
        states
    };
    let ends = text.chars().fold(close(vec![0]), |states, character| {
        let holds = |range: &Value| (range[0].as_u64()..=range[1].as_u64()).contains(&Some(character.into()));
        let taken = states
            .iter()
            .flat_map(|&state| moves(state))
            .filter(|it| it["ranges"].as_array().is_some_and(|ranges| ranges.iter().any(holds)));
        close(taken.map(target).collect())
    });
    ends.iter().any(|&state| machine["states"][state]["accepting"] == true)
}

/// Every text of a, b and c of at most `length` characters.
fn texts(length: usize) -> Vec<String> {
    let longer = |texts: &Vec<String>| {
        Some(texts.iter().flat_map(|text| ['a', 'b', 'c'].map(|it| format!("{text}{it}"))).collect())
    };
    std::iter::successors(Some(vec![String::new()]), longer).take(length + 1).flatten().collect()
}

#[test]
fn the_textbook_patterns_have_the_known_automata() {
    let scratch = Scratch::new();
    let classic = report(&scratch, "(a|b)*abb --match aabb");
    assert_eq!(MACHINES.map(|name| count(&classic[name])), [11, 5, 4, 4]);
    assert_eq!(
        (&classic["accepted"], &report(&scratch, "(a|b)*abb --match abba")["accepted"]),
        (&json!(true), &json!(false))
    );
    let table = |stage: &str, title| part(&classic["stages"][stage], title)["rows"].clone();
    assert_eq!(table("dfa", "Transition table")[1]["NFA_states"], json!(["1", "2", "3", "4", "6", "7", "8"]));
    assert_eq!(
        column(&table("direct", "Positions"), "followpos"),
        json!([["1", "2", "3"], ["1", "2", "3"], ["4"], ["5"], ["6"], []])
    );
    assert_eq!(table("minimal", "Partitions")[2]["groups"], json!(["{A C}", "{B}", "{D}", "{E}"]));
    assert_eq!(count(&report(&scratch, "a(a|b)*b")["minimal"]), 3);
    let identifier = report(&scratch, "l(l|d)*");
    assert_eq!([count(&identifier["dfa"]), count(&identifier["minimal"])], [4, 2]);
}

fn random_pattern(random: &mut fastrand::Rng, depth: u32) -> String {
    let kind = if depth == 0 { 0 } else { random.usize(..6) };
    let mut part = || random_pattern(random, depth.saturating_sub(1));
    match kind {
        0 => random.choice(["a", "b", "c", "a", "b", "[ab]", "[^a]", ".", "()"]).unwrap().into(),
        1 | 2 => format!("{}{}", part(), part()),
        3 => format!("({}|{})", part(), part()),
        _ => format!("({}){}", part(), random.choice(["*", "*", "+", "?", "{2}", "{0,2}", "{1,}"]).unwrap()),
    }
}

#[test]
fn every_automaton_agrees_with_the_regex_crate() {
    let (scratch, texts) = (Scratch::new(), texts(4));
    for seed in 0..200 {
        let pattern = random_pattern(&mut fastrand::Rng::with_seed(seed), 4);
        let (report, peer) = (report(&scratch, &pattern), regex::Regex::new(&format!("^(?:{pattern})$")).unwrap());
        for (name, text) in MACHINES.iter().flat_map(|name| texts.iter().map(move |text| (name, text))) {
            assert_eq!(accepts(&report[name], text), peer.is_match(text), "{name} of {pattern} on '{text}'");
        }
        assert!(count(&report["minimal"]) <= count(&report["dfa"]).min(count(&report["direct"])), "{pattern}");
    }
}

#[test]
fn a_grammar_becomes_an_automaton_and_comes_back() {
    let scratch = Scratch::with("left.txt", "S -> A a b b\nA -> A a | A b | ε\n");
    let rules = column(&report(&scratch, "(a|b)*abb")["stages"]["grammar"][0]["rows"], "text");
    scratch.write(
        "right.txt",
        Vec::from_iter(rules.as_array().unwrap().iter().map(|rule| rule.as_str().unwrap())).join("\n"),
    );
    for file in ["left.txt", "right.txt"] {
        let minimal = &report(&scratch, &format!("--grammar {file}"))["minimal"];
        assert_eq!(count(minimal), 4);
        assert!(texts(5).iter().all(|text| accepts(minimal, text) == (text.ends_with("abb") && !text.contains('c'))));
    }
    scratch.write("nested.txt", "S -> a S b | ε\n");
    scratch.fails("lathe automaton --grammar nested.txt", &["nested.txt:1:", "not regular"]);
}

#[test]
fn keywords_are_found_where_they_overlap() {
    let found = report(&Scratch::new(), "--keywords bit byte item tem --match bitemk");
    assert_eq!(count(&found), 14);
    assert_eq!(
        [column(&found["matches"], "keyword"), column(&found["matches"], "position")],
        [json!(["bit", "item", "tem"]), json!([0, 1, 2])]
    );
}

#[test]
fn mistakes_are_located_and_explosion_is_refused() {
    let scratch = Scratch::new();
    for (pattern, message) in [
        ("a(b", "1:2: error: this '(' is not closed"),
        ("ab)", "1:3: error: this ')' closes nothing"),
        ("a|*", "1:3: error: '*' has nothing before it"),
        ("[z-a]", "1:2: error: this range runs backwards"),
        ("a{3,2}", "1:2: error: the greatest count"),
        ("a{1000}{1000}", "more than 200000 parts"),
        ("(a|b)*a(a|b){24}", "30000 states"),
        ("(a?){40000}", "too large"),
        (&"(".repeat(10_000), "nested more than"),
    ] {
        scratch.fails(&format!("lathe automaton {pattern} -o out.txt"), &[message]);
    }
}

#[test]
fn the_grammar_of_the_empty_language_has_no_sentence() {
    let scratch = Scratch::new();
    let rules = report(&scratch, "[a]{-}[a]")["stages"]["grammar"][0]["rows"].take();
    scratch.write("g", rules[0]["text"].as_str().unwrap());
    scratch.fails("lathe grammar g", &["derives no sentence"]);
}
