//! `lathe grammar`. The expected values are the textbook's, or are worked out from the definitions.

use serde_json::{Value, json};

use crate::saved_files::SAVINGS;
use crate::scratch::Scratch;
use crate::support::process::{self, Finished};

macro_rules! example {
    ($name:literal) => {
        include_str!(concat!("../../examples/grammars/", $name, ".txt"))
    };
}

const EXPRESSIONS: &str = example!("expressions");
const AMBIGUOUS: &str = "E -> E + E | id";

/// The lexical rules of the Java-like example are in the file `rules`.
fn run(grammar: &str, flags: &str, input: Option<&str>) -> Finished {
    let scratch = Scratch::with("g", grammar);
    scratch.write("rules", example!("java-tokens"));
    let mut command = scratch.command(&format!("lathe grammar g {flags}"));
    process::run(command.args(input.iter().flat_map(|input| ["--parse", input])), "").unwrap()
}

#[track_caller]
fn study(grammar: &str, flags: &str) -> Value {
    let finished = run(grammar, &format!("{flags} --format json"), None);
    assert!(finished.status.success(), "{}", finished.stderr);
    serde_json::from_str(&finished.stdout).unwrap()
}

#[track_caller]
fn parse(grammar: &str, flags: &str, input: &str) -> Value {
    let finished = run(grammar, &format!("{flags} --format json"), Some(input));
    let result: Value = serde_json::from_str(&finished.stdout).expect(&finished.stderr);
    assert_eq!(finished.status.code(), Some((result["accepted"] != true).into()), "{}", finished.stderr);
    result
}

fn count(array: &Value) -> usize {
    array.as_array().unwrap().len()
}

fn words(array: &Value) -> String {
    Vec::from_iter(array.as_array().unwrap().iter().map(|it| it.as_str().unwrap())).join(" ")
}

/// As in `S: a B; B: `.
fn rules(grammar: &str, flags: &str) -> String {
    let rule = |it: &Value| format!("{}: {}", it["left"].as_str().unwrap(), words(&it["right"]));
    Vec::from_iter(study(grammar, flags)["rules"].as_array().unwrap().iter().map(rule)).join("; ")
}

#[test]
fn first_and_follow() {
    let result = study(EXPRESSIONS, "--transform --method ll1");
    let starts = json!(["(", "id"]);
    assert_eq!(result["first"], json!({ "E": starts, "E'": ["+", "ε"], "T": starts, "T'": ["*", "ε"], "F": starts }));
    let (sum, term) = (json!([")", "$"]), json!(["+", ")", "$"]));
    assert_eq!(result["follow"], json!({ "E": sum, "E'": sum, "T": term, "T'": term, "F": ["+", "*", ")", "$"] }));
    assert_eq!(result["table"]["E'"], json!({ "+": ["E' → + T E'"], ")": ["E' → ε"], "$": ["E' → ε"] }));
    assert_eq!(result["conflicts"], json!([]));
}

#[test]
fn the_known_numbers_of_states() {
    // For LR(0), SLR, LALR and LR(1): the states, and the cells with a conflict.
    for (grammar, expected) in [
        (EXPRESSIONS, [(12, 2), (12, 0), (12, 0), (22, 0)]),
        ("S -> A A\nA -> a A | b", [(7, 0), (7, 0), (7, 0), (10, 0)]),
        ("S -> ( L ) | a\nL -> L , S | S", [(9, 0), (9, 0), (9, 0), (13, 0)]),
        ("E -> T + E | T\nT -> id", [(6, 1), (6, 0), (6, 0), (6, 0)]),
        ("S -> L = R | R\nL -> * R | id\nR -> L", [(10, 1), (10, 1), (10, 0), (14, 0)]),
        ("S -> a A d | b B d | a B e | b A e\nA -> c\nB -> c", [(13, 6), (13, 2), (13, 2), (14, 0)]),
    ] {
        let classes = study(grammar, "")["classes"].clone();
        for (method, expected) in ["lr0", "slr", "lalr", "lr1"].into_iter().zip(expected) {
            let result = study(grammar, &format!("--method {method}"));
            assert_eq!((count(&result["states"]), count(&result["conflicts"])), expected, "{method} of {grammar}");
            assert_eq!(classes[method], expected.1 == 0);
        }
    }
}

#[test]
fn two_claims_of_course_notes_are_false() {
    let classes = &study("S -> ( X | E ] | F )\nX -> E ) | F ]\nE -> A\nF -> A\nA -> ε", "")["classes"];
    assert_eq!([&classes["ll1"], &classes["lalr"], &classes["lr1"]], [true, false, true]);
    let classes = &study("S -> a S a | b", "")["classes"];
    assert_eq!([&classes["lr1"], &classes["precedence"]], [true, false]);
}

#[test]
fn a_conflict_comes_with_an_input_and_the_table() {
    for (grammar, method, input) in [
        (example!("dangling-else"), "ll1", "if condition then other else"),
        (AMBIGUOUS, "lalr", "id + id +"),
        (AMBIGUOUS, "precedence", "id + id +"),
    ] {
        let result = study(grammar, &format!("--method {method}"));
        assert_eq!((count(&result["conflicts"]), words(&result["conflicts"][0]["input"])), (1, input.into()));
        assert!(!result["table"].is_null());
    }
    let nested =
        parse(example!("dangling-else"), "--method ll1", "if condition then if condition then other else other");
    assert_eq!(nested["leftmost"][7], "if condition then if condition then other else other S'");
}

#[test]
fn an_ambiguous_sentence_is_found() {
    assert_eq!(words(&study(AMBIGUOUS, "")["ambiguous_sentence"]), "id + id + id");
    assert_eq!(study(EXPRESSIONS, "")["ambiguous"], false);
    let palindromes = "S -> a S a | b S b | ε";
    assert_eq!(study(palindromes, "")["ambiguous"], Value::Null);
    assert_eq!(parse(palindromes, "", "a b b a")["accepted"], true);
    assert!(run(palindromes, "--method lr1", Some("a b b a")).stdout.contains("Yet it is a sentence"));
    let optional_else =
        example!("java").replace("'{' STATEMENT '}'", "STATEMENT") + "# IF = 'if' '(' EXPRESSION ')' STATEMENT";
    assert_eq!(words(&study(&optional_else, "")["ambiguous_sentence"]).matches("if").count(), 2);
}

#[test]
fn every_method_gives_the_derivation() {
    let rightmost = json!(["E", "T", "T * F", "T * id", "F * id", "id * id"]);
    for method in ["slr", "lalr", "lr1", "precedence"].map(|it| format!("--method {it}")) {
        assert_eq!(parse(EXPRESSIONS, &method, "id*id")["rightmost"], rightmost);
        assert_eq!(parse(EXPRESSIONS, &method, "id + * id")["accepted"], false);
    }
    assert_eq!(
        parse(EXPRESSIONS, "", "id * id $")["leftmost"],
        json!(["E", "T", "T * F", "F * F", "id * F", "id * id"])
    );
    for method in ["ll1", "backtrack"] {
        let result = parse(EXPRESSIONS, &format!("--transform --method {method}"), "id");
        assert_eq!(result["leftmost"], json!(["E", "T E'", "F T' E'", "id T' E'", "id E'", "id"]));
    }
    assert!(run(EXPRESSIONS, "--method slr", Some("id * id")).stdout.contains("⇒ T * ⟨id⟩"));
    let said = |input| run(EXPRESSIONS, "--method slr", Some(input)).stderr;
    assert!(said("id + )").starts_with("<input>:1:6: error: syntax error at ')'; expected one of ( id\n"));
    assert!(said("id + x").starts_with("<input>:1:6: error: 'x' is not a token"));
}

#[test]
fn backtracking_retreats_once() {
    let result = parse("S -> c A d\nA -> a b | a", "--method backtrack", "c a d");
    assert_eq!((&result["accepted"], &result["retreats"]), (&json!(true), &json!(1)));
    assert_eq!(parse("S -> c A d\nA -> a | a b", "--method backtrack", "cabd")["accepted"], true);
}

#[test]
fn left_recursion_and_common_prefixes_go() {
    let indirect = rules("S -> A a | b\nA -> A c | S d | ε", "--transform");
    assert!(indirect.ends_with("A': c A'; A': a d A'; A': "), "{indirect}");
    assert_eq!(rules("S -> i t S | i t S e S | a", "--transform"), "S: i t S S'; S: a; S': e S; S': ");
    assert_eq!(rules("S -> A | B\nA -> x y\nB -> x z", "--transform"), "S: x S'; S': y; S': z");
    // No amount of factoring makes this LL(1).
    let endless = "S -> A | B\nA -> a A b | c\nB -> a B b b | d";
    assert_eq!(rules(endless, "--transform"), rules(endless, ""));
}

#[test]
fn precedence_functions() {
    let result = study("%left +\n%left *\nE -> E + E | E * E | id", "--method precedence");
    let (f, g) = (json!({ "+": 2, "*": 4, "id": 4, "$": 0 }), json!({ "+": 1, "*": 3, "id": 5, "$": 0 }));
    assert_eq!(result["functions"], json!({ "f": f, "g": g }));
    assert_eq!(result["table"]["+"], json!({ "+": "⋗", "*": "⋖", "id": "⋖", "$": "⋗" }));
    assert_eq!(study(AMBIGUOUS, "--method precedence")["functions"], Value::Null);
}

#[test]
fn the_java_like_program_takes_four_repairs() {
    let (flags, program) = ("--transform --method ll1 --tokens rules", example!("java-program"));
    let result = parse(example!("java"), flags, program);
    assert_eq!(result["repairs"], json!(["insert else", "insert {", "give up STATEMENT", "insert }"]));
    assert_eq!(result["conflicts"], json!([]));
    let text = run(example!("java"), flags, Some(program)).stdout;
    assert!(text.find("Leftmost derivation").unwrap() < text.find("-- Repairs").unwrap());
    for flags in [flags, "--method lalr --tokens rules"] {
        let whole = format!("{program} else {{ while (n != 1.5) {{ iffy = -n - 1; }} }}");
        assert_eq!(parse(example!("java"), flags, &whole)["accepted"], true);
    }
}

#[test]
fn four_kinds_of_recovery() {
    for (grammar, flags, input, repairs) in [
        (EXPRESSIONS, "--transform --method ll1", ") id * + id", &["skip )", "give up F"][..]),
        (EXPRESSIONS, "--transform --method ll1 --recover none", "id +", &[]),
        (EXPRESSIONS, "--method slr --recover panic", "id + * id", &["give up F"]),
        (EXPRESSIONS, "--method lalr --recover phrase", "id id + id )", &["insert +", "skip )"]),
        (EXPRESSIONS, "--method lalr --recover phrase", "( ( id", &["insert )", "insert )"]),
        ("S -> a b c d | x y z", "--recover least-cost", "a y z", &["replace a by x"]),
        (example!("statements"), "--method lalr", "id = + ; id = id ;", &["pop =", "pop id", "shift error", "skip +"]),
    ] {
        let result = parse(grammar, flags, input);
        assert_eq!((&result["repairs"], &result["accepted"]), (&json!(repairs), &json!(false)), "{flags}");
    }
}

#[test]
fn lexical_rules_in_each_form() {
    let scratch = Scratch::with("g", "S -> T S | ε\nT -> id | num | if | op | ( | ;");
    scratch.write("text", "if iffy(x1<=2.5E3; // no\n");
    for rules in [
        "letter = a - z | A-Z\ndigit = 0-9\ndigits = digit+\nid: letter (letter|digit)*\n{ if }\n\
         num: digits | digits . digits ( \\L | E digits)\nop: < | <\\=\n[; \\(]\ncomment: // (letter | \\ )*",
        "# Plain.\nD [0-9]\nif if\nID  [a-z][a-z0-9]*\nnum {D}+(\\.{D}+(E{D}+)?)?\nop <=?\nskip //.*",
    ] {
        scratch.write("rules", rules);
        let result: Value =
            serde_json::from_str(&scratch.succeeds("lathe grammar g --tokens rules --parse text --format json"))
                .unwrap();
        let column =
            |key: &str| words(&result["tokens"].as_array().unwrap().iter().map(|it| it[key].clone()).collect());
        assert_eq!([column("token"), column("lexeme")], ["if id ( id op num ;", "if iffy ( x1 <= 2.5E3 ;"]);
    }
    scratch.fails("lathe grammar g --tokens rules --parse x@", &["<input>:1:2:", "'@' is not a token"]);
    scratch.write("rules", "digit = 0-9\nnum: digit (digit");
    scratch.fails("lathe grammar g --tokens rules --parse 1", &["rules:2:12:", "not closed"]);
    scratch.write("rules", "id: é{2} | ß \\}");
    scratch.succeeds("lathe grammar g --tokens rules --parse ééß}");
}

#[test]
fn a_symbol_may_be_named_as_a_key_of_a_row_is() {
    let row = &study("S -> state | line | mark", "--method lr0")["stages"]["table"][0]["rows"][0];
    assert_eq!(
        *row,
        json!({ "state": 0, "state_": "s2", "line_": "s3", "mark_": "s4", "$": null, "S": "1", "line": null })
    );
}

#[test]
fn attributes_are_evaluated_and_classed() {
    for flags in ["", "--method lalr", "--transform --method ll1", "--tokens rules"] {
        let result = parse(example!("calculator"), flags, "3 * 5 + 4");
        assert_eq!((&result["attributes"]["val"], &result["s_attributed"]), (&json!(19), &json!(true)));
    }
    let result = parse(example!("product"), "--method ll1", "3 * 5 * 2");
    assert_eq!(
        json!([result["attributes"]["val"], result["s_attributed"], result["l_attributed"]]),
        json!([30, false, true])
    );
    let backwards =
        "S -> A B { A.i = B.s; S.v = A.s || \"!\" }\nA -> a { A.s = -A.i ^ 2 }\nB -> b { B.s = 1 < 2 ? 3 : 1 / 0 }";
    let result = parse(backwards, "", "a b");
    assert_eq!(json!([result["attributes"]["v"], result["l_attributed"]]), json!(["-9!", false]));
    let tree = "E -> E - id { E.n = new Node('-', E1.n, id.name) } | id { E.n = id.name }";
    assert_eq!(parse(tree, "", "a - b - c")["attributes"]["n"], "Node(-, Node(-, a, b), c)");
    let circular = run("A -> B { A.s = B.i; B.i = A.s + 1 }\nB -> b", "", Some("b"));
    assert!(circular.stderr.contains("cycle: A.s needs B.i needs A.s") && circular.stdout.contains("Dependency graph"));
}

#[test]
fn a_grammar_is_read_as_people_type_it() {
    for text in [
        "S → a S B | ε\nB → b | c",
        "S ::= 'a' S B\n  | eps\n\nB ::= \"b\"|'c'",
        "// Comment.\nS -> a S B |   # another\n     epsilon\n# B -> d\nB -> b /* or */ | c",
        "```text\n# S = 'a' S B |\n# B = 'b' | 'c'\n```",
        "S->aSB|λ\nB->b|c",
        "S -> a S B\nS ->\nB --> b\nB => c",
        "# S = 'a' S B | \\L\n# B = ‘b’\n| ‘c‘",
        "#S ::= 'a' S\n B | '\\L'\n# The rest\n#B ::= 'b' | 'c'",
        "S : a S B\n  | ;\nB : b | c ;",
        "%token a\n%%\nS : a S B { $$ = 1; } | %empty ;\nB : 'b' | 'c' ;\n%%\nint x;",
    ] {
        assert_eq!(rules(text, ""), "S: a S B; S: ; B: b; B: c", "{text}");
    }
    assert_eq!(rules("E->TE’\nE'->+TE'|ε\nT->(E)|id", ""), "E: T E'; E': + T E'; E': ; T: ( E ); T: id");
    assert_eq!(rules("<a b> ::= <c><c> < '|' || { é }\n<c> ::= '''", ""), "<a b>: <c> <c> < | || { é }; <c>: '");
    assert_eq!(rules("S -> Expr $\nExpr -> (Expr) | 'Expr'", ""), "S: Expr; Expr: ( Expr ); Expr: Expr");
    assert!(run("# S = A B\n# A = 'a'\nB = 'b'", "", None).stderr.starts_with("g:3:1: warning: this rule has no '#'"));
    assert!(run("S->aS|b", "", None).stderr.starts_with("g:1:4: warning: 'aS' is read as 'a S'"));
}

#[test]
fn every_way_of_saving_gives_the_same_report() {
    let scratch = Scratch::new();
    let report = |save: fn(&str) -> Vec<u8>| {
        scratch.write("g", save("S -> café S\n  | id"));
        scratch.write("rules", save("id: a-z+\n{café}\n"));
        scratch.write("text", save("café\nx\n"));
        scratch.succeeds("lathe grammar g --tokens rules --parse text").replace(char::is_numeric, "")
    };
    let clean = report(|text| text.into());
    SAVINGS.into_iter().for_each(|(way, save)| assert_eq!(report(save), clean, "{way}"));
}

#[test]
fn mistakes_are_located() {
    for (text, flags, expected) in [
        ("", "", "g:1:1: error: there is no rule"),
        ("S -> a\nA b", "", "g:2:3: error: expected '->' after 'A'"),
        ("| a", "", "g:1:1: error: this '|' has no rule"),
        ("S -> 'a", "", "g:1:6: error: this quote is not closed"),
        ("S -> a $ b", "", "g:1:8: error: '$' is the end marker"),
        ("S -> S a", "", "g:1:1: error: the start symbol 'S' derives no sentence"),
        ("# S = 'a' B", "", "g:1:11: error: 'B' is undefined"),
        ("%%\ns : t ;", "", "g:2:5: error:"),
        ("S -> a { S.v = T.v }", "", "g:1:16: error: 'T' is not a symbol of this rule"),
        ("S -> a { S.v = S.w }", "", "g:1:16: error: no rule defines 'S.w'"),
        ("S -> a { S.v = 1 / 0 }", "--parse a", "g:1:10: error: division by zero"),
        (EXPRESSIONS, "--method backtrack", "g:1:1: error: 'E' is left-recursive"),
        (EXPRESSIONS, "--method ll1 --parse id", "<input>:1:1: error: the parser loops"),
        ("S -> S S | a", "--method precedence", "g:1:6: error: this is not an operator grammar"),
        ("S -> a", "--method lr2", "unknown method 'lr2'"),
        ("S -> a", "--tokens g", "'--tokens' needs an input"),
        ("S -> a", "--parse a --recover productions", "needs a rule such as"),
        ("S -> a", "--method slr -o g", "is the same file as the input"),
    ] {
        Scratch::with("g", text).fails(&format!("lathe grammar g {flags}"), &[expected]);
    }
    let finished = run("S -> a B | C\nC -> C c\nD -> d", "", None);
    for expected in
        ["g:1:8: warning: 'B' is undefined", "g:2:1: warning: 'C' is useless", "g:3:1: warning: 'D' is useless"]
    {
        assert!(finished.status.success() && finished.stderr.contains(expected), "{}", finished.stderr);
    }
}

#[test]
fn explosions_meet_their_limits() {
    // Each subset of the letters read so far is a state.
    let letters = || 0..16;
    let rule = |i| {
        format!(
            "S -> A{i}\nA{i} -> b{i}{}\n",
            String::from_iter(letters().filter(|&j| j != i).map(|j| format!(" | a{j} A{i}")))
        )
    };
    Scratch::with("g", &String::from_iter(letters().map(rule)))
        .fails("lathe grammar g --method lr0", &["limit of 30000 states"]);
    let doubling = String::from_iter((0..30).map(|i| format!("A{i} -> A{0} a | A{0} b | c\n", (i + 1) % 30)));
    Scratch::with("g", &doubling).fails("lathe grammar g --transform", &["more than 30000 symbols"]);
    let exponential = run("S -> a S b | a S c | ε", "--method backtrack", Some(&"a".repeat(40)));
    assert!(exponential.stderr.contains("too many steps"));
    assert_eq!(parse("S -> a S | ε", "--method slr", &"a".repeat(2000))["accepted"], true);
}

#[test]
fn item_sets_and_trees_are_given_as_dot() {
    let dot = run(EXPRESSIONS, "--method slr --format dot", Some("id")).stdout;
    assert!(dot.contains("digraph \"12 states of SLR(1)\"") && dot.contains("digraph \"Parse tree\""), "{dot}");
    assert_eq!(run(EXPRESSIONS, "--transform --method ll1 --format dot", None).stdout.matches("digraph").count(), 5);
}
