//! What all the commands have in common.

use std::os::unix::fs::{PermissionsExt, symlink};

use crate::scratch::{HELLO, Scratch, returning};

const COMMANDS: [&str; 9] =
    ["lathe", "lathe-cpp", "lathe-cc", "lathe-as", "lathe-ld", "lathe-ar", "lathe-load", "lathe-lex", "lathe-yacc"];

#[test]
fn help_has_an_example_and_version_names_the_command() {
    let scratch = Scratch::new();
    for command in COMMANDS {
        let help = scratch.succeeds(&format!("{command} --help"));
        assert!(help.contains(&format!("Usage: {command} ")) && help.contains("Example:"), "{help}");
        let version = scratch.succeeds(&format!("{command} --version"));
        assert!(version.starts_with(&format!("{command} (Lathe) {}", env!("CARGO_PKG_VERSION"))), "{version}");
    }
    assert!(scratch.succeeds("lathe-ld --version").contains("compatible with GNU linkers"));
}

#[test]
fn an_unknown_flag_is_refused_by_name() {
    let scratch = Scratch::new();
    for command in COMMANDS {
        scratch.fails(&format!("{command} --frobnicate"), &["--frobnicate"]);
    }
}

#[test]
fn a_response_file_holds_arguments() {
    let scratch = Scratch::with("two words.c", "A B\n");
    scratch.write("outer", "-P '-DA=1 + 2'\n@inner");
    scratch.write("inner", r#"-DB=\"b\" "two words.c""#);
    assert_eq!(scratch.succeeds("lathe-cpp @outer").trim(), r#"1 + 2 "b""#);
    scratch.write("circle", "@circle");
    scratch.fails("lathe-cpp @circle", &["circle includes itself"]);
}

#[test]
fn a_dash_is_standard_input_or_output() {
    let scratch = Scratch::new();
    assert_eq!(scratch.run_with_input("lathe-cpp -P -DX=3 - -o -", "X\n").stdout.trim(), "3");
    assert!(scratch.run_with_input("lathe-as - -o -", "nop").stdout.starts_with("\x7fELF"));
    assert!(scratch.files().is_empty());
}

#[test]
fn an_output_that_is_an_input_is_refused() {
    let scratch = Scratch::with_start();
    scratch.write("p.c", "#include \"p.h\"\n");
    scratch.write("p.h", "int x;\n");
    symlink("start.s", scratch.path("alias")).unwrap();
    for line in [
        "lathe-cpp p.c -o p.c",
        "lathe-cc -c p.c -o ./p.h",
        "lathe-cc p.c -o p.c",
        "lathe-as start.s -o alias",
        "lathe-ld start.o -o start.o",
    ] {
        scratch.fails(line, &["is the same file as the input"]);
    }
}

#[test]
fn an_output_goes_through_a_symbolic_link() {
    let scratch = Scratch::with_start();
    symlink("real.o", scratch.path("link.o")).unwrap();
    scratch.succeeds("lathe-as start.s -o link.o");
    assert!(scratch.path("link.o").is_symlink());
    scratch.assert_same("real.o", "start.o");
}

#[test]
fn only_executables_may_be_executed() {
    let scratch = Scratch::with_start();
    scratch.assemble("main", &returning("main", 0));
    scratch.succeeds("lathe-ld start.o main.o");
    let is_executable = |name| scratch.path(name).metadata().unwrap().permissions().mode() & 0o100 != 0;
    assert!(is_executable("a.out") && !is_executable("main.o"));
}

#[test]
fn time_lists_the_stages() {
    let report = Scratch::with("hello.c", HELLO).run("lathe-cc --time hello.c").stderr;
    for stage in ["read", "link", "write", "total"] {
        assert!(report.lines().any(|line| line.starts_with(stage) && line.ends_with(" ms")), "{report}");
    }
}
