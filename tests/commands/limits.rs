//! What generated code brings is compiled, and what is past a limit gets an error that names it.

use crate::scratch::Scratch;

#[track_caller]
fn assert_status(text: &str, status: i32) {
    let scratch = Scratch::with("p.c", text);
    for flags in ["-O0 -Wall -Wextra", "-O2"] {
        scratch.succeeds(&format!("lathe-cc {flags} p.c -o p"));
        assert_eq!(scratch.status("./p"), Some(status), "{flags}");
    }
}

#[track_caller]
fn assert_refused(name: &str, text: &str, message: &str) {
    Scratch::with(name, text).fails(&format!("lathe-cc -c {name}"), &[&format!("{name}:"), message]);
}

fn nested(open: &str, inner: &str, close: &str, depth: usize) -> String {
    open.repeat(depth) + inner + &close.repeat(depth)
}

#[test]
fn a_long_sum_compiles() {
    let sum = " + v".repeat(199_999);
    assert_status(&format!("volatile int v = 1;\nint main(void) {{ return v{sum} == 200000 ? 7 : 1; }}"), 7);
}

#[test]
fn a_long_chain_of_else_if_compiles() {
    let chain = String::from_iter((0..20_000).map(|n| format!("if (x == {n}) y = {}; else\n", n % 100)));
    assert_status(&format!("volatile int v = 19942;\nint main(void) {{ int x = v, y; {chain} y = 1; return y; }}"), 42);
}

#[test]
fn deep_nesting_compiles() {
    let body = nested("{", &format!("return {};", nested("(", "v", ")", 10_000)), "}", 10_000);
    assert_status(&format!("int {} = 7;\nint main(void) {body}", nested("(", "v", ")", 10_000)), 7);
}

#[test]
fn a_large_resource_is_embedded() {
    let scratch = Scratch::with(
        "p.c",
        "const char data[] = {\n#embed \"data\"\n};\nint main(void) { return data[sizeof data - 1]; }",
    );
    scratch.write("data", [vec![1; 4 << 20], vec![7]].concat());
    assert_eq!(scratch.status("lathe run p.c"), Some(7));
}

#[test]
fn nesting_has_a_limit() {
    const DEPTH: usize = 1_000_000;
    for text in [
        format!("int a = {};", nested("(", "1", ")", DEPTH)),
        format!("int a = {};", nested("!", "1", "", DEPTH)),
        format!("int {};", nested("(", "a", ")", DEPTH)),
        format!("int a = {};", nested("{", "1", "}", DEPTH)),
        format!("void f(void) {}", nested("{", "", "}", DEPTH)),
        nested("struct {", "int a;", "} a;", DEPTH),
    ] {
        assert_refused("p.c", &text, "nesting is more than 50000 levels deep");
    }
    assert_refused("p.c", "#include \"p.c\"\n", "includes are nested more than 200 deep");
    assert_refused(
        "p.c",
        &format!("#if {}\n#endif", nested("(", "1", ")", DEPTH)),
        "condition nested more than 1024 deep",
    );
    assert_refused(
        "p.c",
        &format!("#define F(x) x\n{}", nested("F(", "1", ")", 2000)),
        "macro calls are nested more than 1024 deep",
    );
    assert_refused("p.s", &format!(".long {}", nested("(", "1", ")", DEPTH)), "nested too deeply");
}

#[test]
fn a_macro_that_doubles_is_stopped() {
    let chain = String::from_iter((1..60).map(|n| format!("#define M{n} M{0} M{0}\n", n - 1)));
    assert_refused("p.c", &format!("#define M0\n{chain}M59"), "macro expansion exceeds 40000000 tokens");
    let pastes = nested("TWICE(", "a", ")", 60);
    assert_refused(
        "p.c",
        &format!("#define JOIN(x) x##x\n#define TWICE(x) JOIN(x)\n{pastes}"),
        "the tokens made by '#' and '##' exceed 256 MiB",
    );
}

#[test]
fn a_huge_object_is_refused() {
    assert_refused(
        "p.c",
        "char a[1L << 40] = {[(1L << 40) - 1] = 1};",
        "only the first 512 MiB of an object can be initialised",
    );
    assert_refused(
        "p.c",
        "int a[1L << 32] = {[0 ... (1L << 32) - 1] = 1};",
        "a range designator can cover at most 16777216 elements",
    );
    assert_refused(
        "p.c",
        "char a[] = {\n#embed \"/dev/zero\"\n};",
        "cannot embed '/dev/zero': a resource is limited to 64 MiB",
    );
    assert_refused(
        "p.c",
        "void g(char *); void f(void) { char a[1L << 31]; g(a); }",
        "an object of 2 GiB or more cannot be a local variable or be copied",
    );
    assert_refused(
        "p.c",
        "void g(char *); void f(void) { char a[3 << 29]; g(a); }",
        "the local variables of 'f' take more than 1 GB",
    );
}

#[test]
fn counts_have_limits() {
    let parameters = String::from_iter((0..5000).map(|n| format!("p{n}, ")));
    assert_refused("p.c", &format!("#define F({parameters}last)"), "more than 4096 macro parameters");
    assert_refused("p.c", &"#error\n".repeat(200), "stopping after 100 errors");
    let chain = format!("double f(double v) {{ return v{}; }}", " / v".repeat(600_000));
    assert_refused("p.c", &chain, "this expression has too many operators in a row; split it into several statements");
    let scratch = Scratch::with("p.c", &"#include \"many.h\"\n".repeat(1001));
    scratch.write("many.h", "#include \"empty.h\"\n".repeat(1000));
    scratch.write("empty.h", "");
    scratch.fails("lathe-cc -c p.c", &["more than 1000000 files are included"]);
}

#[test]
fn the_assembler_has_limits() {
    assert_refused("p.s", ".rept 1000000000000\nnop\n.endr", "expand to more than 64 MiB");
    assert_refused("p.s", &nested(".rept 1000\n", "", ".endr\n", 5), "expand to more than 64 MiB");
    assert_refused("p.s", ".macro m x\nm \\x\\x\n.endm\nm a", "expand to more than 64 MiB");
    assert_refused("p.s", ".macro m\nm\nm\n.endm\nm", "nested more than 100 deep");
    for text in [".fill 1000000000000, 8, 1", ".skip 1000000000000", ".org 1000000000000"] {
        assert_refused("p.s", text, "the section would be too large");
    }
}
