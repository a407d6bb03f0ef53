//! `-fsanitize=undefined`. The messages are those of gcc's.

use std::os::unix::process::ExitStatusExt;

use crate::scratch::{Scratch, lacks};

/// A statement with `@` for the number that differs, the number that is a fault, the near miss, and the message.
const CASES: &[(&str, &str, &str, &str)] = &[
    (
        "int x = INT_MAX - 1, y = @; keep = x + y;",
        "2",
        "1",
        "signed integer overflow: 2147483646 + 2 cannot be represented in type 'int'",
    ),
    (
        "int x = -2, y = INT_MAX - @; keep = x - y;",
        "0",
        "1",
        "signed integer overflow: -2 - 2147483647 cannot be represented in type 'int'",
    ),
    (
        "int x = 65536, y = @; keep = x * y;",
        "32768",
        "-32768",
        "signed integer overflow: 65536 * 32768 cannot be represented in type 'int'",
    ),
    (
        "long x = 1L << 62, y = @; keep = x * y;",
        "2",
        "-2",
        "signed integer overflow: 4611686018427387904 * 2 cannot be represented in type 'long int'",
    ),
    (
        "long long x = LLONG_MAX - @; x++; keep = x;",
        "0",
        "1",
        "signed integer overflow: 9223372036854775807 + 1 cannot be represented in type 'long long int'",
    ),
    (
        "int x = INT_MIN + @; keep = -x;",
        "0",
        "1",
        "negation of -2147483648 cannot be represented in type 'int'; cast to an unsigned type to negate this value to itself",
    ),
    ("int x = 1, y = @; keep = x / y;", "0", "1", "division by zero"),
    (
        "int x = INT_MIN, y = @; keep = x % y;",
        "-1",
        "-2",
        "division of -2147483648 by -1 cannot be represented in type 'int'",
    ),
    (
        "unsigned long x = 1, y = @; keep = x >> y;",
        "64",
        "63",
        "shift exponent 64 is too large for 64-bit type 'long unsigned int'",
    ),
    ("int x = 1, y = @; keep = x << y;", "-1", "0", "shift exponent -1 is negative"),
    ("int x = @, y = 1; keep = x << y;", "-1", "0", "left shift of negative value -1"),
    (
        "int x = 3, y = @; keep = x << y;",
        "30",
        "29",
        "left shift of 3 by 30 places cannot be represented in type 'int'",
    ),
    ("int x = 0, *p = @; keep = *p;", "0", "&x", "load of null pointer of type 'int'"),
    ("short x, *p = @; *p = 1;", "0", "&x", "store to null pointer of type 'short int'"),
    ("struct s { int a, b; } s, *p = @; p->b = 1;", "0", "&s", "member access within null pointer of type 'struct s'"),
    ("int a[5] = {0}, i = @; keep = a[i];", "5", "4", "index 5 out of bounds for type 'int [5]'"),
    ("char m[2][3], i = @; m[i][0] = 1;", "-1", "0", "index -1 out of bounds for type 'char [2][3]'"),
    ("int a[5], i = @; keep = (long)&a[i];", "6", "5", "index 6 out of bounds for type 'int [5]'"),
    ("int n = 2, a[n], i = @; a[i] = 1;", "2", "1", "index 2 out of bounds for type 'int [*]'"),
    (
        "struct { int a[1], b[1]; } s[2], *p = s; int i = 1; p->@[i] = 0;",
        "a",
        "b",
        "index 1 out of bounds for type 'int [1]'",
    ),
];

fn program(statement: &str) -> String {
    format!("#include <limits.h>\nvolatile long keep;\nint main(void) {{\n{statement}\n}}\n")
}

fn check_cases(compiler: &str) {
    let scratch = Scratch::new();
    for (statement, fault, miss, message) in CASES {
        for number in [miss, fault] {
            scratch.write("p.c", program(&statement.replace('@', number)));
            scratch.succeeds(&format!("{compiler} -w -fsanitize=undefined -fno-sanitize-recover=all p.c"));
            let finished = scratch.run("./a.out");
            let said = finished
                .stderr
                .strip_prefix("p.c:4:")
                .and_then(|it| it.lines().next()?.split_once(": runtime error: "));
            let expected = if number == fault { (Some(*message), Some(1)) } else { (None, Some(0)) };
            assert_eq!((said.map(|it| it.1), finished.status.code()), expected, "{statement}: {}", finished.stderr);
        }
    }
}

#[test]
fn each_check_fires_and_lets_its_near_miss_pass() {
    check_cases("lathe-cc --verify-ir -O0");
    check_cases("lathe-cc --verify-ir -O2");
}

#[test]
fn gcc_says_the_same() {
    if !lacks(&["gcc"]) {
        check_cases("gcc");
    }
}

#[test]
fn products_of_128_bits_are_checked() {
    let statement = "__int128 half = (__int128)1 << 126, least = half * -2, minus_one = -1;\nkeep = half * 2;\nkeep = minus_one * least;\nkeep = minus_one * half * 0;";
    let scratch = Scratch::with("p.c", &program(statement));
    scratch.succeeds("lathe-cc --verify-ir -fsanitize=signed-integer-overflow p.c");
    assert_eq!(
        Vec::from_iter(scratch.run("./a.out").stderr.lines().map(|line| line[..6].to_string())),
        ["p.c:5:", "p.c:6:"]
    );
}

#[test]
fn flags_choose_the_checks_and_what_follows_one() {
    let scratch = Scratch::with("p.c", &program("for (int i = 0, x = INT_MAX; i < 9; i++) keep = x + i; return 7;"));
    let outcome = |flags: &str| {
        scratch.succeeds(&format!("lathe-cc -fsanitize=undefined {flags} p.c"));
        let finished = scratch.run("./a.out");
        (finished.stderr.lines().count(), finished.status.code().or(finished.status.signal()))
    };
    assert_eq!(outcome(""), (1, Some(7)));
    assert_eq!(outcome("-fwrapv"), (0, Some(7)));
    assert_eq!(outcome("-fno-sanitize=signed-integer-overflow"), (0, Some(7)));
    assert_eq!(outcome("-fsanitize-undefined-trap-on-error"), (0, Some(4)));
    scratch.fails("lathe-cc -fsanitize=address p.c", &["-fsanitize=address", "--interpret"]);
}
