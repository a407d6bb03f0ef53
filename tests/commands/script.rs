//! A C file that starts with `#!` is a script.

use std::os::unix::fs::PermissionsExt;

use crate::scratch::Scratch;
use crate::support::process::{lathe_path, run};

const SCRIPT: &str = "#!/usr/bin/env -S lathe run -O2
#include <stdio.h>
int main(int count, char **words) {
    for (int i = 0; i < count; i++) printf(\"[%s]\", words[i]);
    printf(\"%d %d %c\", __LINE__, __OPTIMIZE__, getchar());
    return 7;
}
";

#[test]
fn the_kernel_starts_it_under_any_name_with_its_arguments_and_input() {
    let scratch = Scratch::new();
    for name in ["tool", "tool.c", "tool.sh"] {
        scratch.write(name, SCRIPT);
        std::fs::set_permissions(scratch.path(name), PermissionsExt::from_mode(0o755)).unwrap();
        // A shell starts it, since another test's child may still have the file open for writing.
        let mut shell = scratch.command("/bin/sh -c");
        let copy = format!("/bin/mkdir -p bin; /bin/cp {name} bin; bin/{name} --help -O0 other.c @x '' -- y");
        let finished = run(shell.arg(copy).env("PATH", lathe_path("lathe").parent().unwrap()), "z").unwrap();
        let expected = format!("[bin/{name}][--help][-O0][other.c][@x][][--][y]5 1 z");
        assert_eq!((finished.stdout, finished.status.code()), (expected, Some(7)), "{}", finished.stderr);
    }
}

#[test]
fn it_is_still_a_c_file_with_true_line_numbers() {
    let scratch = Scratch::with("p.c", SCRIPT);
    assert_eq!(scratch.run_with_input("lathe run -O1 p.c -- one", "z").stdout, "[p.c][one]5 1 z");
    scratch.succeeds("lathe-cc p.c -O2 -Wall -pedantic -o p");
    assert_eq!(scratch.run_with_input("./p", "z").status.code(), Some(7));
    assert!(scratch.succeeds("lathe explain p.c -O2 --stage assembly").contains("main:"));
    scratch.fails("lathe run p.c", &["p.c:5:34: error: '__OPTIMIZE__'"]);
}
