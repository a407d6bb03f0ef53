//! What the back end must make of some shapes, and what it must not. The `idioms` suite checks the results.

use crate::scratch::{Scratch, lacks};

fn assembly(level: &str, text: &str) -> String {
    let prelude = "typedef unsigned long U; typedef unsigned __int128 W; U g(U); void h(U, U);\n";
    Scratch::with("p.c", &format!("{prelude}{text}")).succeeds(&format!("lathe-cc {level} -S p.c -o -"))
}

fn count(level: &str, text: &str, part: &str) -> usize {
    assembly(level, text).matches(part).count()
}

#[test]
fn wide_arithmetic_multiplies_once_and_uses_the_carry() {
    let text = assembly("-O2", "U f(W w, U a, U b) { return (w + (W)a * b) >> 52; }");
    assert_eq!(["mul", "adc", "shrd", "set"].map(|part| text.matches(part).count()), [1, 1, 1, 0], "{text}");
    assert_eq!(count("-O2", "U f(U x, long a, long b) { return x + (a < b); }", "adc"), 0);
    assert_eq!(count("-O2", "U f(U a, U b) { return a << 12 | b >> 51; }", "shrd"), 0);
}

#[test]
fn a_switch_of_constants_is_a_table_of_values() {
    let switch = |last| {
        let cases = "case 0: return 9; case 1: return 4; case 2: return 7; case 3: return 1; case 4: return 8;";
        format!("U f(int k) {{ switch (k) {{ {cases} case 5: return {last}; }} return 0; }}")
    };
    assert_eq!(count("-O2", &switch("3"), "jmp *"), 0);
    assert_eq!(count("-O2", &switch("g(3)"), "jmp *"), 1);
}

const EARLY_RETURN: &str = "U f(U *p, U x) { if (!p) return 0; U y = g(x); h(x, y); h(y, x); return *p + x + y; }";

#[test]
fn an_early_return_makes_no_frame() {
    let pushes_first = |text: &str| {
        let text = assembly("-O2", text);
        text.find("push").unwrap() < text.find("test").unwrap()
    };
    assert!(!pushes_first(EARLY_RETURN));
    assert!(pushes_first(&EARLY_RETURN.replace("if (!p)", "if (!g(0))")));
}

#[test]
fn a_debugger_unwinds_from_every_instruction_of_a_deferred_frame() {
    if lacks(&["gdb"]) {
        return;
    }
    let rest = "U g(U x) { return x; } void h(U x, U y) {} U f(U *, U); int main(void) { U n = 1; f(0, 1); f(&n, 2); }";
    let scratch = Scratch::with("f.c", &format!("typedef unsigned long U; U g(U); void h(U, U); {EARLY_RETURN}"));
    scratch.write("main.c", format!("typedef unsigned long U; {rest}"));
    scratch.succeeds("lathe-cc -O2 f.c main.c");
    let walk = "while $pc >= (char *)f && $pc < (char *)g\nup\ndown\nnexti\nend\ncontinue\n";
    scratch.write("commands", format!("break *f\nrun\n{walk}{walk}"));
    let text = scratch.run("gdb -nx -batch -x commands ./a.out").stdout;
    let callers = Vec::from_iter(text.lines().filter(|line| line.starts_with("#1")));
    assert!(callers.len() > 20 && callers.iter().all(|line| line.contains("main")), "{text}");
}

#[test]
fn small_code_shares_tails_and_epilogues() {
    let tails =
        |last| format!("U f(U x, U y) {{ if (x) {{ g(y); h(y, 5); }} else {{ h(1, 2); h(y, {last}); }} return y; }}");
    assert_eq!(count("-Os", &tails(5), "$5,"), 1);
    assert_eq!(count("-O2", &tails(5), "$5,"), 2);
    assert_eq!((count("-Os", &tails(6), "$5,"), count("-Os", &tails(6), "$6,")), (1, 1));
    assert_eq!(count("-Os", EARLY_RETURN, "\tret"), 1);
}

#[test]
fn only_a_short_loop_without_calls_is_kept_in_one_cache_line() {
    assert_eq!(count("-O2", "U f(U **p) { U n = 0; while (p) p = (U **)*p, n++; return n; }", ".balign 64"), 1);
    assert_eq!(count("-O2", "U f(U n) { while (n) n = g(n); return n; }", ".balign 64"), 0);
}

#[test]
fn a_call_goes_straight_through_a_member() {
    assert_eq!(
        count("-O2", "struct s { U n; U (*m)(struct s *); }; U f(struct s *s) { return s->m(s) + 1; }", "*8(%rdi)"),
        1
    );
    assert_eq!(count("-O2", "U f(U (*volatile *m)(void)) { return m[1]() + 1; }", "*8("), 0);
}
