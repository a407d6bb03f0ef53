//! `lathe run --interpret`. Each check has a program where it fires, and a near miss where it must not.

use crate::scratch::Scratch;

const PRELUDE: &str = "#include <limits.h>\n#include <pthread.h>\n#include <setjmp.h>\n#include <stdarg.h>\n\
                       #include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n";

/// Functions before `main`, its body with `@` for the number that differs, the number that is a fault, the near miss,
/// and what the message says.
const CASES: &[(&str, &str, &str, &str, &str)] = &[
    (
        "",
        "int a[4] = {0}, *p = a; return p[@];",
        "4",
        "3",
        "out of bounds: read of 4 bytes at offset 16 of 'a' (16 bytes)",
    ),
    ("", "int a[4], *p = a + 1; p[@] = 1;", "-2", "-1", "out of bounds: write of 4 bytes at offset -4"),
    ("int g[2], h[2];", "int *p = g; return p[@];", "2", "1", "of 'g' (8 bytes)"),
    ("", "char *p = malloc(5); p[@] = 0;", "5", "4", "offset 5 of a heap block of 5 bytes"),
    ("", "int a[2] = {0}, *p = a; long i = @; return p[i];", "1L << 30", "1", "out of bounds"),
    (
        "",
        "struct { int a[2], b; } s = {0}; int i = @; return s.a[i];",
        "2",
        "1",
        "index 2 out of bounds for type 'int [2]'",
    ),
    ("", "int m[3][3] = {0}, i = @; return m[0][i];", "3", "2", "index 3 out of bounds"),
    ("", "int a[3], i = @, *end = &a[i]; return end == a;", "4", "3", "index 4 out of bounds"),
    ("", "int n = 3, a[n], *p = a; p[@] = 0;", "3", "2", "out of bounds: write"),
    ("", "char s[@]; strcpy(s, \"four\");", "4", "5", "of 's' (4 bytes), in a call of 'strcpy'"),
    ("", "char s[@] = \"abc\"; printf(\"%s\", s);", "3", "4", "in a call of 'printf'"),
    ("", "char a[] = \"x\", *p = @; *p = 0;", "\"x\"", "a", "which is constant"),
    ("", "int *p = calloc(1, 4); if (@) free(p); return *p;", "1", "0", "use after free: read of 4 bytes"),
    ("", "int *p = calloc(1, 4), *q = realloc(p, 8); return *@;", "p", "q", "use after free"),
    (
        "int *f(void) { @ int x = 0, *p = &x; return p; }",
        "return *f();",
        "",
        "static",
        "use after return: read of 4 bytes in 'x'",
    ),
    ("", "char *p = malloc(1), *q = malloc(1); free(p); free(@);", "p", "q", "double free"),
    ("", "char *p = malloc(2); free(p + @);", "1", "0", "invalid free, at offset 1"),
    ("", "int x, *p = @; free(p);", "&x", "0", "invalid free of 'x'"),
    ("", "struct { int a, b; } s = {0}, *p = @; return p->b;", "0", "&s", "null pointer dereference"),
    ("int f(void) { return 0; }", "int (*p)(void) = @; return p();", "0", "f", "a call through a null pointer"),
    ("", "int x; if (@) x = 0; return x;", "0", "1", "use of an uninitialised value: 'x'"),
    ("", "int *p = malloc(8); p[0] = 0; return p[@];", "1", "0", "uninitialised value, at offset 4 of a heap block"),
    ("", "struct { char c; int i; } s, t; s.i = 0; t = s; if (t.@) puts(\"\");", "c", "i", "uninitialised"),
    ("", "struct { unsigned a : 3, b : 3; } s; s.a = 0; return s.@;", "b", "a", "uninitialised"),
    ("", "char s[4]; s[0] = 'a'; s[@] = 0; puts(s);", "2", "1", "uninitialised value, at offset 1 of 's'"),
    ("int f(int x) { if (x) return 0; }", "int y = f(@); return y;", "0", "1", "uninitialised"),
    ("", "printf(\"%d %d\", 1 @);", "", ", 2", "uninitialised"),
    ("", "int d = @; return 0 / d;", "0", "1", "division by zero"),
    ("", "unsigned long d = @; return 0 % d;", "0", "1", "division by zero"),
    ("", "int x = INT_MAX - 1; x += @;", "2", "1", "signed integer overflow: 2147483646 + 2"),
    ("", "@ x = INT_MAX; x++;", "int", "unsigned", "signed integer overflow"),
    ("", "long x = 1L << 62; x *= @;", "2", "-2", "cannot be represented in type 'long'"),
    ("", "int x = INT_MIN + @; x = -x;", "0", "1", "signed integer overflow"),
    ("", "int x = INT_MIN, d = @; x /= d;", "-1", "1", "signed integer overflow"),
    ("", "unsigned x = 1, n = @; x <<= n;", "32", "31", "shift exponent 32 is too large for 32-bit type"),
    ("", "int x = 1, n = @; x >>= n;", "-1", "0", "shift exponent -1 is negative"),
    ("", "int x = 1; x <<= @;", "31", "30", "left shift of 1 by 31 places"),
    ("int f(int n) { return n ? f(n - 1) : 0; }", "return f(@);", "-1", "50000", "stack overflow"),
    (
        "jmp_buf b; void f(void) { if (!setjmp(b) && @) longjmp(b, 1); else if (@) exit(0); }",
        "f(); longjmp(b, 1);",
        "0",
        "1",
        "has returned",
    ),
    ("pthread_mutex_t m, n;", "pthread_mutex_lock(&m); pthread_mutex_lock(&@);", "m", "n", "deadlock"),
];

#[test]
fn each_check_fires_and_lets_its_near_miss_pass() {
    let scratch = Scratch::new();
    for (before, body, fault, miss, message) in CASES {
        let program = format!("{PRELUDE}{before}\nint main(void) {{\n{body}\n}}\n");
        scratch.write("p.c", program.replace('@', miss));
        scratch.succeeds("lathe run --interpret -w p.c");
        scratch.write("p.c", program.replace('@', fault));
        scratch.fails("lathe run --interpret -w p.c", &[message, "main at p.c:1"]);
    }
}

#[test]
fn a_fault_comes_with_its_line_its_history_and_the_stack() {
    let text = "#include <stdio.h>\n#include <stdlib.h>\nint first(int *p) {\n    return *p;\n}\nint main(void) {\n    \
                int *p = malloc(4);\n    free(p);\n    printf(\"so far\");\n    return first(p);\n}\n";
    let finished = Scratch::with("p.c", text).run("lathe run --interpret p.c");
    assert_eq!((&*finished.stdout, finished.status.code()), ("so far", Some(1)));
    let expected = [
        "p.c:4:12: error: use after free",
        "return *p;",
        "p.c:8:",
        "freed here",
        "p.c:7:",
        "allocated here",
        "first at p.c:4:",
        "main at p.c:10:",
    ];
    let places = expected.map(|text| finished.stderr.find(text));
    assert!(places[0].is_some() && places.is_sorted(), "{}", finished.stderr);
}

#[test]
fn what_cannot_be_run_is_named() {
    let scratch = Scratch::with("p.c", "#include <sys/epoll.h>\nint main(void) { return epoll_create1(0); }");
    scratch.fails("lathe run --interpret p.c", &["p.c:2:", "cannot run 'epoll_create1'"]);
    scratch.write("p.c", "int elsewhere(void);\nint main(void) { return elsewhere(); }");
    scratch.fails("lathe run --interpret p.c", &["p.c:2:", "cannot run 'elsewhere'"]);
    scratch.write("q.s", "");
    scratch.fails("lathe run --interpret p.c q.s", &["q.s", "only C"]);
    scratch.write("p.c", "int main(void) { asm(\"rdtsc\"); }");
    scratch.fails("lathe run --interpret p.c", &["p.c:1:", "inline assembly"]);
}

#[test]
fn the_activation_tree_shows_arguments_and_results() {
    let text = "int puts(const char *);\nint fact(int n) { return n < 2 ? 1 : n * fact(n - 1); }\n\
                int main(void) { puts(\"text\"); return fact(3); }";
    let finished = Scratch::with("p.c", text).run("lathe run --interpret --trace-calls p.c");
    let tree = "main()\n│ puts(\"text\")\n│ fact(3)\n│ │ fact(2)\n│ │ │ fact(1)\n│ │ │ └ returns 1\n│ │ └ returns 2\n│ └ returns 6\n└ returns 6\n";
    assert_eq!((&*finished.stdout, &*finished.stderr, finished.status.code()), ("text\n", tree, Some(6)));
}
