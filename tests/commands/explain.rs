//! `lathe explain`, from characters to assembly. The expected tables are worked out from the textbook definitions.

use serde_json::{Value, json};

use crate::scratch::{Scratch, lacks};

pub const SUM: &str = include_str!("../../examples/sum.c");

/// What `lathe explain` gives as JSON for one stage of `source`.
fn stage(source: &str, name: &str, flags: &str) -> Value {
    let text =
        Scratch::with("p.c", source).succeeds(&format!("lathe explain p.c --stage {name} --format json {flags}"));
    serde_json::from_str::<Value>(&text).unwrap()[name].take()
}

#[track_caller]
pub fn part<'a>(stage: &'a Value, title: &str) -> &'a Value {
    let found = stage.as_array().unwrap().iter().find(|part| part["title"] == title);
    found.unwrap_or_else(|| panic!("no '{title}' in {stage:#}"))
}

pub fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

#[test]
fn a_call_of_printf_has_seven_tokens() {
    let tokens = stage("#include <stdio.h>\nprintf(\"n = %d\", n);", "tokens", "");
    assert_eq!(column(&tokens, "text"), json!(["printf", "(", "\"n = %d\"", ",", "n", ")", ";"]));
    assert_eq!(tokens[2], json!({ "column": 8, "kind": "string", "text": "\"n = %d\"", "from": null, "line": 2 }));
}

#[test]
fn the_scanner_goes_on_after_an_error() {
    let finished = Scratch::with("p.c", "a @ b+++c").run("lathe explain p.c --stage tokens --format json");
    assert!(finished.stderr.contains("p.c:1:3: error") && finished.status.code() == Some(1), "{}", finished.stderr);
    let report: Value = serde_json::from_str(&finished.stdout).unwrap();
    assert_eq!(column(&report["tokens"], "text"), json!(["a", "b", "++", "+", "c"]));
}

#[test]
fn preprocessing_shows_each_replacement_and_choice() {
    let source = "#define N 3\n#define TWICE(x) x + x\n#ifdef M\nno\n#else\nTWICE(N)\n#endif\n";
    let steps = stage(source, "preprocess", "");
    assert_eq!(column(&part(&steps, "Conditional text")["rows"], "its_lines"), json!(["skipped", "kept"]));
    assert_eq!(column(&part(&steps, "Replacements, in order")["rows"], "becomes"), json!(["3", "3 + 3"]));
    assert_eq!(part(&steps, "Result")["rows"], json!([{ "text": "3 + 3", "line": 6 }]));
}

#[test]
fn the_tree_has_types_and_implied_conversions() {
    let source = "double f(char c, double d) { return d * -c + (int)d; }";
    let nodes = &stage(source, "tree", "")[0]["nodes"];
    let labels = ["function f", "return", "+", "*", "d", "convert", "neg", "convert", "c", "convert", "(int)", "d"];
    assert_eq!(column(nodes, "label"), json!(labels));
    assert_eq!([5, 7, 8].map(|at| nodes[at]["detail"].clone()), ["double", "int", "char"]);
    let notations = &stage(source, "postfix", "")[0]["rows"][0];
    assert_eq!([&notations["postfix"], &notations["prefix"]], ["d c neg * d (int) +", "+ * d neg c (int) d"]);
}

#[test]
fn scopes_nest_and_hide() {
    let source = "int x;\nstruct s { char c; int i; };\nvoid f(int a) {\n{ { long x; } }\n{ static short a; }\n}";
    let tables = stage(source, "symbols", "");
    let rows = &part(&tables, "Block scopes")["rows"];
    assert_eq!(column(rows, "scope"), json!(["1", "1.1", "1.2"]));
    assert_eq!(column(rows, "hides"), json!([null, "line 1", "line 3"]));
    assert_eq!(column(&part(&tables, "struct s: 8 bytes, aligned to 4")["rows"], "offset"), json!([0, 4]));
}

#[test]
fn a_dag_shares_a_common_subexpression() {
    let source = "int a, b, c, d;\nvoid f(void) { a = (b - c) * d + (b - c); }";
    let count = |rows: &Value, key, text| column(rows, key).as_array().unwrap().iter().filter(|it| *it == text).count();
    assert_eq!(count(&stage(source, "tac", "")[0]["rows"], "op", "-"), 2);
    assert_eq!(count(&stage(source, "dag", "")[0]["nodes"], "label", "-"), 1);
    let triples = stage(source, "triples", "");
    assert_eq!(count(&part(&triples, "Triples")["rows"], "op", "-"), 2);
    assert_eq!(count(&part(&triples, "Indirect triples: the triples")["rows"], "op", "-"), 1);
}

#[test]
fn three_address_code_keeps_different_things_apart() {
    let statements = |source| column(&stage(source, "tac", "")[0]["rows"], "statement");
    let hidden = "int x, t1;\nint f(void) { x = 1; { int x = 2; t1 = x * 3 + x; } return x; }";
    assert_eq!(statements(hidden), json!(["x = 1", "x.1 = 2", "t2 = x.1 * 3", "t1 = t2 + x.1", "return x"]));
    let parts =
        "int a[2];\nextern struct { int p, q; } s;\nextern int n;\nvoid f(void) { a[0] = n; s.p = 1; s.q = 2; }";
    assert_eq!(statements(parts), json!(["a[0] = n", "s[0] = 1", "s[4] = 2", "return"]));
}

#[test]
fn a_loop_has_its_dominators_and_data_flow() {
    let flow = stage(SUM, "cfg", "--function sum_of_squares");
    assert_eq!(
        column(&part(&flow, "Basic blocks")["rows"], "immediate_dominator"),
        json!([null, "B0", "B1", "B2", "B1"])
    );
    assert_eq!(part(&flow, "Natural loops")["rows"][0]["blocks"], json!(["B1", "B2", "B3"]));
    let sets = stage(SUM, "dataflow", "--function sum_of_squares");
    let last_round = |title| part(&sets, title)["steps"].as_array().unwrap().last().unwrap()["rows"].clone();
    // d3 is `sum = 0`, which the loop's body kills.
    assert_eq!(last_round("Reaching definitions")[2]["out"], json!(["d1", "d2", "d4", "d5", "d6"]));
    assert_eq!(last_round("Live variables")[3]["in"], json!(["count", "i", "sum", "values"]));
    assert_eq!(last_round("Live variables")[4]["in"], json!(["sum"]));
}

#[test]
fn a_vector_instruction_keeps_its_line() {
    let text = Scratch::with("p.c", SUM).succeeds("lathe explain p.c -O2 --stage pass1 --function sum_of_squares");
    let product = text.lines().find(|line| line.contains("pmaddwd")).unwrap();
    assert!(product.starts_with("   9 "), "{product}");
}

#[test]
fn an_expression_is_available_only_if_every_path_has_it() {
    let source = "int f(int a, int b) { int x = a + b, y = a * b; if (x) { y = a - b; a = 0; x = a + b; } return x; }";
    let sets = stage(source, "dataflow", "");
    let rows = &part(&sets, "Available expressions")["steps"].as_array().unwrap().last().unwrap()["rows"];
    assert_eq!(rows.as_array().unwrap().last().unwrap()["in"], json!(["a + b"]));
}

#[test]
fn passes_mark_what_they_change() {
    let passes = stage("int f(int x) { int y = 4; return x * y; }", "passes", "-O2");
    let steps = passes[0]["steps"].as_array().unwrap();
    let simplify = steps.iter().find(|step| step["title"].as_str().unwrap().starts_with("simplify")).unwrap();
    let marked =
        |mark| simplify["rows"].as_array().unwrap().iter().find(|row| row["mark"] == mark).unwrap().to_string();
    assert!(marked("removed").contains("mul") && marked("added").contains("shl"), "{simplify:#}");
}

#[test]
fn the_assembly_and_frames_are_the_compilers() {
    for level in ["-O0", "-O2"] {
        let real = Scratch::with("p.c", SUM).succeeds(&format!("lathe-cc -S {level} p.c -o -"));
        let shown = column(&stage(SUM, "assembly", level)[0]["rows"], "text");
        let shown = shown.as_array().unwrap().iter().map(|line| line.as_str().unwrap().trim());
        assert!(shown.eq(real.lines().map(str::trim)));
    }
    let source = "void g(int *);\nvoid f(void) { int cells[5]; g(cells); }";
    let frame = stage(source, "frames", "");
    let entry = frame[0]["rows"].as_array().unwrap().iter().find(|row| row["content"] == "cells").unwrap();
    let address = format!("{}(%{})", entry["offset"], entry["from"].as_str().unwrap());
    let address = format!("leaq {}", address.trim_start_matches('0'));
    assert!(entry["bytes"] == 20 && Scratch::with("p.c", source).succeeds("lathe-cc -S p.c -o -").contains(&address));
}

#[test]
fn too_many_live_values_spill() {
    let names = Vec::from_iter((0..20).map(|number| format!("v{number}")));
    let source = format!(
        "int g(void);\nint f(void) {{ int {} = g(); return g() / {}; }}",
        names.join(" = g(), "),
        names.join(" / ")
    );
    let spills = |source: &str| {
        let ranges = stage(source, "registers", "-O2");
        column(&part(&ranges, "Live ranges")["rows"], "spilled").to_string().matches("yes").count()
    };
    // Only six registers outlast a call.
    assert!(spills(&source) >= 14 && spills(SUM) == 0);
}

#[test]
fn source_text_stays_text_in_dot() {
    if lacks(&["dot"]) {
        return;
    }
    let scratch = Scratch::with("p.c", r#"char *f(void) { return "</script><img src=x>&lt;\"]; x [\\N"; }"#);
    scratch.succeeds("lathe explain p.c --stage tree -o p.dot");
    let picture = scratch.succeeds("dot -Tsvg p.dot");
    assert!(picture.contains(r"&lt;/script&gt;&lt;img src=x&gt;&amp;lt;\&quot;]; x [\\N"), "{picture}");
    assert_eq!(picture.matches("class=\"node\"").count(), 4);
}

#[test]
fn mistakes_are_named_and_write_nothing() {
    let scratch = Scratch::with("p.c", SUM);
    scratch.write("bad.c", "int main(void) { return x; }");
    scratch.write("huge.c", format!("int f(int x) {{ {} return x; }}", "x += x / 3;".repeat(40_000)));
    scratch.fails("lathe explain p.c --stage token", &["unknown stage 'token'", "tokens"]);
    scratch.fails("lathe explain p.c --format pdf", &["unknown format 'pdf'"]);
    scratch.fails("lathe explain p.c --function nothing", &["no function named 'nothing'"]);
    scratch.fails("lathe explain p.c --stage tokens -o p.dot", &["no graph"]);
    scratch.fails("lathe explain p.c --stage tokens -o p.c", &["p.c"]);
    scratch.fails("lathe explain bad.c -o p.html", &["bad.c:1:25"]);
    scratch.fails("lathe explain huge.c -o p.html", &["too large", "--function"]);
}

#[test]
fn tangled_functions_have_a_page() {
    for name in ["cases/float_nan_comparisons", "language/variable_length_arrays", "language/control_flow"] {
        let scratch = Scratch::new();
        let source = format!("{}/tests/programs/{name}.c", env!("CARGO_MANIFEST_DIR"));
        assert!(scratch.command("lathe explain -w -O2 -o p.html").arg(source).status().unwrap().success(), "{name}");
        assert!(scratch.text("p.html").contains("\"curve\":\"M") && !scratch.text("p.html").contains("NaN,"));
    }
}
