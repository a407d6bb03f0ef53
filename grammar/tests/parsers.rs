//! On seeded random grammars, the transformation and every parser agree with a recogniser that shares nothing with
//! them: it lists each nonterminal's short sentences, and counts their trees.

use std::collections::BTreeMap;

use fastrand::Rng;
use lathe_grammar::context_free::ambiguity::{self, Finding};
use lathe_grammar::context_free::parse::{Ending, Parse, Parser, Recovery, Token};
use lathe_grammar::context_free::sets::Sets;
use lathe_grammar::context_free::transform::{Reason, transform};
use lathe_grammar::context_free::{Grammar, ll, lr, notation, precedence, scanner, table};
use lathe_source::Span;

const LONGEST: usize = 5;

/// Capitals are nonterminals, and `A` is the start.
type Rules = Vec<(char, String)>;
/// Each sentence with its number of trees, where 2 stands for any more.
type Language = BTreeMap<String, u8>;

fn language(rules: &Rules) -> Language {
    let mut known: BTreeMap<char, Language> = ('a'..='c').map(|it| (it, [(it.into(), 1)].into())).collect();
    loop {
        let mut next = known.clone();
        next.retain(|symbol, _| symbol.is_lowercase());
        for (left, right) in rules {
            let mut starts = Language::from([(String::new(), 1)]);
            for symbol in right.chars() {
                for (start, ways) in std::mem::take(&mut starts) {
                    for (more, trees) in
                        known.get(&symbol).into_iter().flatten().filter(|it| start.len() + it.0.len() <= LONGEST)
                    {
                        add(&mut starts, start.clone() + more, ways * trees);
                    }
                }
            }
            starts.into_iter().for_each(|(sentence, trees)| add(next.entry(*left).or_default(), sentence, trees));
        }
        if next == known {
            return known.remove(&'A').unwrap_or_default();
        }
        known = next;
    }
}

fn add(language: &mut Language, sentence: String, trees: u8) {
    let count = language.entry(sentence).or_default();
    *count = (*count + trees).min(2);
}

struct Case {
    text: String,
    grammar: Grammar,
    language: Language,
    /// Sentences, and strings that mostly are not.
    inputs: Vec<String>,
}

/// Those of the first `count` seeds that have a short sentence.
fn cases(count: u64) -> impl Iterator<Item = Case> {
    (0..count).filter_map(|seed| {
        let mut random = Rng::with_seed(seed);
        let last = random.char('A'..='D');
        let symbol =
            |random: &mut Rng| if random.u8(..5) < 3 { random.char('a'..='c') } else { random.char('A'..=last) };
        let lefts = Vec::from_iter(('A'..=last).flat_map(|left| vec![left; random.usize(1..=3)]));
        let rules = Rules::from_iter(
            lefts.into_iter().map(|left| (left, (0..random.u8(..4)).map(|_| symbol(&mut random)).collect())),
        );
        let spaced = |right: &String| String::from_iter(right.chars().flat_map(|it| [' ', it]));
        let text = String::from_iter(rules.iter().map(|(left, right)| format!("{left} ->{}\n", spaced(right))));
        let (grammar, language) = (notation::read(&text, Span::NONE, &mut Vec::new()).unwrap().0, language(&rules));
        let mut inputs = random.choose_multiple(language.keys().cloned(), 12);
        inputs
            .extend((0..12).map(|_| String::from_iter((0..random.usize(..=LONGEST)).map(|_| random.char('a'..='c')))));
        (!language.is_empty()).then_some(Case { text, grammar, language, inputs })
    })
}

fn tokens(grammar: &Grammar, input: &str) -> Vec<Token> {
    scanner::split(grammar, &input.replace("", " "), Span::NONE, false).unwrap()
}

/// Each that applies, with its name and whether it is free of conflicts.
fn parsers(grammar: &Grammar, sets: &Sets) -> Vec<(String, Parser, bool)> {
    let predictive = ll::Table::new(grammar, sets);
    let is_ll = predictive.conflicts().count() == 0;
    let mut all = vec![("general".into(), Parser::General, true), ("ll".into(), Parser::Predictive(predictive), is_ll)];
    for method in [lr::Method::Lr0, lr::Method::Slr, lr::Method::Lalr, lr::Method::Lr1] {
        let automaton = lr::Automaton::new(grammar, sets, method).unwrap();
        let table = table::Table::new(grammar, &automaton);
        let is_exact = table.conflicts().count() == 0;
        all.push((format!("{method:?}"), Parser::ShiftReduce(automaton, table), is_exact));
    }
    if let Ok(table) = precedence::Table::new(grammar) {
        let is_exact = table.cells.values().all(|cell| cell.len() == 1);
        all.push(("operator".into(), Parser::Operator(table), is_exact));
    }
    all.extend(ll::left_recursive(grammar, sets).is_none().then(|| ("backtrack".into(), Parser::Backtracking, true)));
    all
}

/// Checks that each node follows its rule, and gives the leaves.
fn leaves(grammar: &Grammar, parse: &Parse) -> String {
    let nodes = &parse.tree.nodes;
    assert_eq!(Vec::from_iter(parse.tree.roots.iter().map(|&it| nodes[it].symbol)), [grammar.start()]);
    for node in parse.tree.preorder().map(|it| &nodes[it.0]).filter(|it| !grammar.is_terminal(it.symbol)) {
        let rule = &grammar.rules[node.rule.unwrap()];
        assert!(rule.left == node.symbol && node.children.iter().map(|&it| nodes[it].symbol).eq(rule.right.clone()));
    }
    parse.tree.sentence().into_iter().map(|it| grammar.name(it)).collect()
}

#[test]
fn every_parser_accepts_the_language() {
    let mut accepted = BTreeMap::<String, usize>::new();
    for Case { text, grammar, language, inputs } in cases(500) {
        let sets = Sets::new(&grammar);
        for (name, parser, is_exact) in parsers(&grammar, &sets) {
            for input in &inputs {
                let parse = parser.parse(&grammar, &sets, &tokens(&grammar, input), Recovery::None);
                if is_exact || parse.is_accepted() {
                    assert_eq!(parse.is_accepted(), language.contains_key(input), "{name} on '{input}' by\n{text}");
                }
                if parse.is_accepted() {
                    assert_eq!(leaves(&grammar, &parse), *input, "{name} by\n{text}");
                    *accepted.entry(name.clone()).or_default() += usize::from(is_exact);
                }
            }
        }
    }
    assert!(accepted.len() == 8 && accepted.values().all(|&count| count > 100), "{accepted:?}");
}

#[test]
fn a_transformed_grammar_has_the_same_sentences() {
    let (mut reasons, mut refusals) = (std::collections::HashSet::new(), 0);
    for case in cases(600) {
        let Ok(result) = transform(&case.grammar) else {
            refusals += 1;
            continue;
        };
        let grammar = &result.grammar;
        let letter = |symbol| match grammar.is_terminal(symbol) {
            true => grammar.name(symbol).chars().next().unwrap(),
            false if symbol == grammar.start() => 'A',
            false => char::from_u32(0x4e00 + symbol.0).unwrap(),
        };
        let rules =
            grammar.rules[1..].iter().map(|it| (letter(it.left), it.right.iter().map(|&it| letter(it)).collect()));
        assert!(language(&rules.collect()).keys().eq(case.language.keys()), "{}", case.text);
        assert_eq!(ll::left_recursive(grammar, &Sets::new(grammar)), None, "{}", case.text);
        let mut starts = std::collections::HashSet::new();
        assert!(grammar.rules.iter().all(|it| starts.insert((it.left, it.right.first()))), "{}", case.text);
        reasons.extend(result.steps.iter().map(|it| std::mem::discriminant::<Reason>(&it.reason)));
    }
    assert!(reasons.len() == 7 && refusals < 5, "{reasons:?}, {refusals} refusals");
}

fn distance(one: &str, other: &str) -> usize {
    let mut row = Vec::from_iter(0..=other.len());
    for (count, letter) in one.chars().enumerate() {
        let above = std::mem::replace(&mut row, vec![count + 1]);
        for (at, rival) in other.chars().enumerate() {
            row.push((above[at] + usize::from(letter != rival)).min(above[at + 1] + 1).min(row[at] + 1));
        }
    }
    row[other.len()]
}

#[test]
fn corrections_give_a_sentence_and_the_cheapest_is_found() {
    for Case { text, grammar, language, inputs } in cases(150) {
        let sets = Sets::new(&grammar);
        let all = parsers(&grammar, &sets);
        for input in &inputs {
            let tokens = tokens(&grammar, input);
            let parse = Parser::General.parse(&grammar, &sets, &tokens, Recovery::LeastCost);
            let (nearest, made) =
                (language.keys().map(|it| distance(input, it)).min().unwrap(), leaves(&grammar, &parse));
            assert!(
                parse.repairs.len() == distance(input, &made) && parse.repairs.len() <= nearest,
                "'{input}' by\n{text}"
            );
            for (name, parser, is_exact) in &all {
                for recovery in [Recovery::Panic, Recovery::Phrase].into_iter().filter(|&it| parser.can_recover(it)) {
                    let parse = parser.parse(&grammar, &sets, &tokens, recovery);
                    assert_ne!(parse.ending, Ending::TooLong, "{name} in {recovery:?} on '{input}' by\n{text}");
                    assert!(!is_exact || parse.is_accepted() == language.contains_key(input), "{name} by\n{text}");
                }
            }
        }
    }
}

#[test]
fn a_short_ambiguous_sentence_is_found_and_no_false_one() {
    let mut found = 0;
    for Case { text, grammar, language, .. } in cases(80) {
        match ambiguity::search(&grammar) {
            Finding::NoneUpTo(length) => assert!(length >= LONGEST && language.values().all(|&it| it == 1), "{text}"),
            Finding::Ambiguous(trees) => {
                let [one, other] =
                    trees.map(|it| String::from_iter(it.sentence().into_iter().map(|it| grammar.name(it))));
                assert!(one == other && (one.len() > LONGEST || language[&one] == 2), "'{one}' by\n{text}");
                found += 1;
            }
        }
    }
    assert!(found > 10);
}
