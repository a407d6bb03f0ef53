//! `-march=`, the other `-m` flags and the `target` attribute: what they turn on, and the code that comes of it.

use crate::scratch::{Scratch, lacks};
use crate::support::process::has_extensions;

const MACROS: &str =
    "SSE3 SSSE3 SSE4_1 SSE4_2 CRC32 POPCNT AVX AVX2 BMI BMI2 LZCNT FMA F16C AES PCLMUL ADX RDRND RDSEED";

#[test]
fn flags_define_the_macros_that_gcc_does() {
    if lacks(&["gcc"]) {
        return;
    }
    let scratch = Scratch::with("p.c", &String::from_iter(MACROS.split(' ').map(|name| format!("__{name}__\n"))));
    let processors = "x86-64 x86-64-v2 x86-64-v3 x86-64-v4 native nocona core2 nehalem westmere sandybridge ivybridge \
        haswell broadwell skylake alderlake silvermont goldmont amdfam10 btver2 bdver2 znver3";
    let others = "-mavx2,-mfma,-mssse3,-msse4,-mabm,-maes -mpclmul,-mbmi2,-mavx512f,-mavx2 -mno-sse4.1,-mno-avx -mavx2,\
        -mno-avx -march=haswell,-march=haswell -march=core2,-mno-popcnt -msse4.2,-march=x86-64-v3 -mno-avx2";
    for flags in processors.split(' ').map(|name| format!("-march={name}")).chain(others.split(',').map(String::from)) {
        let [ours, theirs] = ["lathe-cc", "gcc"].map(|compiler| {
            Vec::from_iter(
                scratch.succeeds(&format!("{compiler} {flags} -E -P p.c")).split_whitespace().map(String::from),
            )
        });
        assert_eq!(ours, theirs, "{flags}");
    }
}

#[test]
fn wide_vectors_agree_with_gcc_as_caller_and_callee() {
    if lacks(&["gcc"]) || !has_extensions("wide_vectors_agree_with_gcc_as_caller_and_callee") {
        return;
    }
    let scratch = Scratch::with("p.c", include_str!("samples/wide_vectors.c"));
    for half in ["CALLERS", "CALLEES"] {
        scratch.succeeds(&format!("gcc -march=x86-64-v3 -fwrapv -w -D{half} -c p.c -o {half}.o"));
    }
    scratch.succeeds("gcc CALLERS.o CALLEES.o -lm -o expected");
    let expected = scratch.succeeds("./expected");
    for flags in ["-O0 -mavx", "-O2 -mavx", "-O0 -march=x86-64-v3", "-O2 -march=x86-64-v3", "-O2 -msse4.2"] {
        let mixes = if flags.contains("sse") { &[""][..] } else { &["", "-DCALLERS CALLEES.o", "-DCALLEES CALLERS.o"] };
        for mix in mixes {
            scratch.succeeds(&format!("lathe-cc {flags} --verify-ir -fwrapv p.c {mix} -o p"));
            let output = scratch.succeeds("./p");
            let wrong = expected.lines().zip(output.lines()).find(|(one, other)| one != other);
            assert!(output == expected, "{flags} {mix}: {wrong:#?}");
        }
    }
    scratch.succeeds("lathe-cc -O2 -march=x86-64-v3 -c p.c -o direct.o");
    scratch.succeeds("lathe-cc -O2 -march=x86-64-v3 -S p.c");
    scratch.succeeds("lathe-as p.s -o printed.o");
    scratch.assert_same("direct.o", "printed.o");
}

#[test]
fn instructions_appear_only_where_they_are_allowed() {
    let wide = "typedef int V __attribute__((vector_size(32))); void g(void);";
    let cases = [
        ("int f(long x) { return __builtin_popcountl(x); }", "popcnt"),
        ("int f(int x) { return __builtin_clz(x); }", "lzcnt"),
        ("#include <immintrin.h>\nunsigned f(unsigned x) { return _lzcnt_u32(x); }", "lzcnt %edi, %eax\n\tret"),
        ("void f(V *p, int x) { *p += x; }", "vpbroadcastd"),
        ("int f(int x, int y) { return x & ~y; }", "andn"),
        ("long f(long x) { return x & (x - 1); }", "blsr"),
        ("unsigned f(unsigned x, int n) { return x & ((1u << n) - 1); }", "bzhi"),
        ("long f(long x, int n) { return x >> n; }", "sarx"),
        ("unsigned f(unsigned x) { return x << 5 | x >> 27; }", "rorx"),
        ("double floor(double); double f(double x) { return floor(x); }", "vroundsd"),
        ("double f(double x, double y, double z) { return x * y + z; }", "vmulsd"),
        ("void f(V *p) { *p *= p[1]; }", "vpmulld"),
        ("void f(V *p) { *p += p[1]; g(); }", "vzeroupper"),
    ];
    for (source, instruction) in cases {
        let scratch = Scratch::with("p.c", &format!("{wide}\n{source}"));
        assert!(scratch.succeeds("lathe-cc -O2 -march=x86-64-v3 -S p.c -o -").contains(instruction), "{source}");
        assert!(!scratch.succeeds("lathe-cc -O2 -S p.c -o -").contains(instruction), "{source}");
    }
    let scratch =
        Scratch::with("p.c", &format!("{wide} V f(V a) {{ return a + a; }} double h(double x) {{ return -x; }}"));
    assert!(!scratch.succeeds("lathe-cc -O2 -mavx2 -S p.c -o -").contains("vzeroupper"));
}

#[test]
fn a_function_is_inlined_only_where_its_extensions_are() {
    let count = "static int count(int x) { return __builtin_popcount(x); }";
    let pushed =
        format!("#pragma GCC push_options\n#pragma GCC target(\"bmi,popcnt\")\n{count}\n#pragma GCC pop_options\n");
    for callee in [format!("__attribute__((target(\"popcnt\"))) {count}"), pushed] {
        let scratch = Scratch::with("p.c", &format!("{callee} int f(int x) {{ return count(x) + 1; }}"));
        let text = scratch.succeeds("lathe-cc -O2 -S p.c -o -");
        assert!(text.contains("popcnt") && text.contains("call count"), "{text}");
        assert!(!scratch.succeeds("lathe-cc -O2 -march=haswell -S p.c -o -").contains("call"));
    }
}

#[test]
fn what_is_not_there_is_refused_by_name() {
    let cases = [
        (
            "__m128i f(__m128i a) { return _mm_abs_epi8(a); }",
            "this needs -mssse3, or __attribute__((target(\"ssse3\"))) on the function that uses it",
        ),
        ("void f(__m256i *p) { *p = _mm256_add_epi8(*p, *p); }", "this needs -mavx2"),
        ("void f(__m256 *p) { *p = _mm256_set1_ps(1); }", "this needs -mavx,"),
        ("__attribute__((target(\"avx\"))) void g(__m256); void f(__m256 *p) { g(*p); }", "this needs -mavx,"),
        ("__m128 f(__m128 a) { return _mm_cmp_ps(a, a, _CMP_GT_OQ); }", "this needs -mavx,"),
        ("__m128i f(__m128i a) { return _mm_abs_epi8(a, a); }", "this intrinsic takes 1 arguments, not 2"),
        (
            "int f(int a) { return __builtin_lathe_intrinsic(\"pand\", \"?\", a); }",
            "this is not the prototype of an intrinsic",
        ),
        (
            "int f(int a) { return __builtin_lathe_intrinsic(\"pand\", \"nn\", a); }",
            "'pand' has no form with these operands",
        ),
        ("__attribute__((target(\"arch=z80\"))) void f(void);", "'z80' is no known x86-64 processor"),
        (
            "__attribute__((interrupt, target(\"avx\"))) void f(void *frame) {}",
            "an interrupt handler does not save AVX's registers; use -mno-avx or -mgeneral-regs-only",
        ),
    ];
    for (source, message) in cases {
        Scratch::with("p.c", &format!("#include <immintrin.h>\n{source}\n"))
            .fails("lathe-cc -c p.c", &["p.c:2:", message]);
    }
    let source = "#include <tmmintrin.h>\n__attribute__((target(\"ssse3\"))) int main(void) { return _mm_abs_epi8(_mm_setzero_si128())[0]; }";
    let scratch = Scratch::with("p.c", source);
    scratch.fails("lathe-cc -march=z80 -c p.c", &["'-march=z80' names no known x86-64 processor"]);
    scratch.write("q.c", "#include <immintrin.h>\n__attribute__((target(\"avx\"))) int main(void) { __m128 a = {0}; _mm_cmp_ps(a, a, 14); }");
    for name in ["p.c", "q.c"] {
        let stderr = scratch.run(&format!("lathe run --interpret {name}")).stderr;
        assert!(stderr.contains("'main' uses vector instructions beyond SSE2"), "{stderr}");
    }
}
