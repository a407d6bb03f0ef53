//! `-fdiagnostics-format=json`.

use serde_json::{Value, json};

use crate::scratch::{Scratch, lacks};

fn messages(scratch: &Scratch, line: &str, status: i32) -> Vec<Value> {
    let finished = scratch.run(&format!("{line} -fdiagnostics-format=json"));
    assert_eq!(finished.status.code(), Some(status), "{}", finished.stderr);
    serde_json::from_str(&finished.stderr).unwrap()
}

#[test]
fn kinds_options_and_places_are_gccs() {
    if lacks(&["gcc"]) {
        return;
    }
    let scratch =
        Scratch::with("p.c", "int f(void) {\n  int unused;\n  return 0;\n}\nint g(void) { return missing; }\n");
    let essentials = |compiler: &str, flags: &str| {
        let pick = |it: &Value| {
            let at = |end: &str| ["file", "line", "byte-column"].map(|key| it["locations"][0][end][key].clone());
            json!([it["kind"], it["option"], it["column-origin"], at("caret"), at("finish")])
        };
        Vec::from_iter(messages(&scratch, &format!("{compiler} {flags} -c p.c"), 1).iter().take(2).map(pick))
    };
    for flags in ["-Wunused-variable", "-Werror=unused-variable"] {
        assert_eq!(essentials("lathe-cc", flags), essentials("gcc", flags));
    }
}

#[test]
fn every_stage_and_file_goes_into_one_array() {
    let scratch = Scratch::with("a.c", "#define ONE wun\nint win, x = ONE;\n");
    scratch.write("b.s", "  bogus\n");
    scratch.write("c.c", "#warning \"é\\\\\"\nvoid absent(void); int main(void) { absent(); }\n");
    let all = messages(&scratch, "lathe-cc a.c b.s missing.c", 1);
    let files = Vec::from_iter(all.iter().map(|it| it["locations"][0]["caret"]["file"].as_str()));
    assert_eq!(files, [Some("a.c"), Some("b.s"), None]);
    assert_eq!(all[0]["children"][0]["message"], "expanded from macro 'ONE'");
    assert_eq!(all[0]["children"][0]["locations"][0]["caret"]["line"], 1);
    assert_eq!(all[0]["children"][1]["message"], "did you mean 'win'?");

    let all = messages(&scratch, "lathe-cc c.c", 1);
    assert_eq!([&all[0]["kind"], &all[1]["kind"]], ["warning", "error"]);
    assert!(all[0]["message"].as_str().unwrap().contains("\"é\\\\\"") && all[1].to_string().contains("absent"));
}

#[test]
fn a_clean_build_gives_an_empty_array_and_other_formats_are_refused() {
    let scratch = Scratch::with("p.c", "int main(void) { return 5; }");
    for (line, status) in [("lathe-cc p.c", 0), ("lathe run p.c", 5), ("lathe run --interpret p.c", 5)] {
        assert!(messages(&scratch, line, status).is_empty());
    }
    scratch.fails("lathe-cc -fdiagnostics-format=sarif-file p.c", &["sarif-file", "text and json"]);
}
