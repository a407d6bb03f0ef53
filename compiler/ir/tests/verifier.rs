//! The verifier names each kind of fault, and the parser locates what it cannot read.

use lathe_ir::text::parse;
use lathe_ir::{Definition, verify};

/// The verdict on a function of one `i32`, named `v0`, whose lines are separated by `/`.
fn verdict(body: &str) -> Result<(), String> {
    let body = body.replace(" / ", "\n");
    let text = format!("symbol @f external\nfunction @f(i32) -> i32 {{\nb0:\nv0 = i32 parameter 0\n{body}\n}}\n");
    let module = parse(&text).unwrap_or_else(|error| panic!("{error:?}"));
    let Definition::Function(function) = &module.definitions[0] else { panic!("not a function") };
    verify(function)
}

#[test]
fn a_sound_function_passes() {
    assert_eq!(verdict("branch v0, b1, b2 / b1: / jump b2 / b2: / v1 = i32 phi b0 v0, b1 1:i32 / return v1"), Ok(()));
}

#[test]
fn each_fault_is_named() {
    let faults = [
        ("v1 = i32 add v0, 1:i64 / return v1", "the types do not agree"),
        ("v1 = i8 sext v0 / return v0", "the types do not agree"),
        ("v1 = i32 load [v0] / return v1", "the types do not agree"),
        ("return 0:i64", "returns other types"),
        ("v1 = i32 add v2, v0 / v2 = i32 add v0, v0 / return v1", "does not dominate"),
        ("branch v0, b1, b2 / b1: / v1 = i32 add v0, v0 / jump b2 / b2: / return v1", "does not dominate"),
        ("branch v0, b1, b2 / b1: / jump b2 / b2: / v1 = i32 phi b1 v0 / return v1", "not the predecessors"),
        ("jump b1 / b1: / v1 = i32 add v0, v0 / v2 = i32 phi b0 v0 / return v2", "phis must lead"),
        ("jump b1 / b1: / v1 = i32 phi b0 0:i64 / return v1", "another type"),
        ("jump b0", "jumps to the entry block"),
    ];
    for (body, expected) in faults {
        let found = verdict(body).expect_err(body);
        assert!(found.contains(expected), "{body}: {found}");
    }
}

#[test]
fn a_syntax_error_has_its_place() {
    let text = "symbol @f external\nfunction @f() -> void {\nb0:\n    frobnicate\n}\n";
    assert_eq!(text[..parse(text).unwrap_err().offset].matches('\n').count(), 3);
}
