//! `.ll` files. The suites compare their meaning with rustc's and clang's.

use crate::scratch::{Scratch, lacks};

#[test]
fn a_program_runs_and_its_assembly_gives_the_same_object() {
    let scratch = Scratch::with("p.ll", include_str!("samples/program.ll").replace("odd name", "odd$name").as_str());
    for level in ["-O0", "-O2"] {
        assert_eq!(scratch.status(&format!("lathe run {level} --verify-ir p.ll")), Some(42));
        scratch.succeeds(&format!("lathe-cc {level} -c --threads=4 p.ll -o direct.o"));
        scratch.succeeds(&format!("lathe-cc {level} -S --threads=1 p.ll"));
        scratch.succeeds("lathe-as p.s -o p.o");
        scratch.assert_same("direct.o", "p.o");
    }
}

#[test]
fn a_constant_keeps_all_the_bits_of_an_odd_width() {
    for bits in [31, 33, 48, 63] {
        let text = format!(
            "define i32 @main() {{\n  %a = trunc i64 -1 to i{bits}\n  %b = lshr i{bits} %a, {}\n  \
             %c = zext i{bits} %b to i64\n  %d = trunc i64 %c to i32\n  ret i32 %d\n}}\n",
            bits - 6
        );
        assert_eq!(Scratch::with("p.ll", &text).status("lathe run p.ll"), Some(63), "i{bits}");
    }
}

#[test]
fn masked_lanes_are_not_touched() {
    let text = "@row = global [4 x i32] [i32 1, i32 2, i32 4, i32 8]
define i32 @main(i32 %count) {
  %bits = add i32 %count, 4
  %narrow = trunc i32 %bits to i4
  %even = bitcast i4 %narrow to <4 x i1>
  %a = call <4 x i32> @llvm.masked.load.v4i32.p0(ptr @row, i32 4, <4 x i1> %even, <4 x i32> <i32 0, i32 16, i32 0, i32 32>)
  call void @llvm.masked.store.v4i32.p0(<4 x i32> <i32 64, i32 9, i32 0, i32 9>, ptr @row, <4 x i1> %even)
  %p = insertelement <4 x ptr> zeroinitializer, ptr @row, i32 0
  %last = getelementptr i32, ptr @row, i64 3
  %q = insertelement <4 x ptr> %p, ptr %last, i32 2
  %b = call <4 x i32> @llvm.masked.gather.v4i32.v4p0(<4 x ptr> %q, <4 x i1> %even, <4 x i32> %a)
  %c = add <4 x i32> %a, %b
  call void @llvm.masked.scatter.v4i32.v4p0(<4 x i32> %c, <4 x ptr> %q, <4 x i1> %even)
  %all = load <4 x i32>, ptr @row
  %d = add <4 x i32> %all, %b
  %sum = call i32 @llvm.vector.reduce.add.v4i32(<4 x i32> %d)
  ret i32 %sum
}
";
    // The row ends as 65, 2, 0, 12, and the gathered lanes are 64, 16, 8, 32.
    for level in ["-O0", "-O2"] {
        assert_eq!(Scratch::with("p.ll", text).status(&format!("lathe run {level} --verify-ir p.ll")), Some(199));
    }
}

#[test]
fn what_is_not_known_is_refused_by_name() {
    let function = |body: &str| format!("define void @f(ptr %p) {{\n  {body}\n  ret void\n}}\n");
    for (text, place, message) in [
        (function("%x = load half, ptr %p"), "2:13", "the type 'half' is not supported"),
        (function("%x = va_arg ptr %p, i32"), "2:8", "the instruction 'va_arg' is not supported"),
        (function("call void @llvm.never.heard(ptr %p)"), "2:3", "'@llvm.never.heard' is not supported"),
        (function("%x = udiv i256 1, 2"), "2:8", "dividing an 'i256'"),
        (function("call win64cc void %p()"), "2:8", "the convention 'win64cc'"),
        (function("%x = load atomic i128, ptr %p seq_cst, align 16"), "2:", "an atomic access of 128 bits"),
        (function("invoke void %p()"), "2:3", "-C panic=abort"),
        (function("store i8 %x, ptr %p"), "2:12", "'%x' is not defined"),
        (function("store i8 %p, ptr %p"), "2:12", "'%p' has another type"),
        (function("br label %away"), "2:12", "there is no label 'away'"),
        ("target triple = \"aarch64-linux-gnu\"".into(), "1:1", "the target 'aarch64-linux-gnu'"),
        ("@f = ifunc void (), ptr @g".into(), "1:1", "a symbol with 'ifunc'"),
        ("%a = type { %a }\n@x = global %a zeroinitializer".into(), "1:", "nesting more than"),
    ] {
        Scratch::with("p.ll", &text).fails("lathe-cc -c p.ll", &[&format!("p.ll:{place}"), message]);
    }
}

#[test]
fn what_nothing_uses_is_not_refused() {
    let program = |unused: &str, main: &str| {
        let text = format!(
            "define internal void @odd(ptr %p) {{\n  {unused}\n  ret void\n}}\n@table = internal global ptr @odd\n\
             define internal i32 @seven() {{\n  ret i32 7\n}}\n\
             define i32 @main() {{\n  {main}\n  %r = call i32 @seven()\n  ret i32 %r\n}}\n"
        );
        Scratch::with("p.ll", &text)
    };
    let half = "%x = load half, ptr %p";
    assert_eq!(program(half, "").status("lathe run p.ll"), Some(7));
    program(half, "%t = load ptr, ptr @table").fails("lathe-cc p.ll", &["p.ll:2:13", "'half' is not supported"]);
    program("br label %away", "").fails("lathe-cc p.ll", &["p.ll:2:12", "there is no label"]);
}

#[test]
fn clangs_output_follows_the_abi() {
    if lacks(&["clang-19"]) {
        return;
    }
    let types = "struct two { float a, b; }; struct mixed { char c; double d; }; struct large { long at[5]; };";
    let callee = "#include <stdarg.h>
        struct large spread(struct two t, signed char c, struct large l, __int128 w, long double x, ...) {
            va_list list;
            va_start(list, x);
            return (struct large){{t.a + t.b, c, l.at[4], w >> 64, x * va_arg(list, struct mixed).d}};
        }";
    let caller = r#"int printf(const char *, ...);
        struct large spread(struct two, signed char, struct large, __int128, long double, ...);
        int main(void) {
            struct large l = spread((struct two){1.5, 2.5}, -3, (struct large){.at[4] = 7}, (__int128)9 << 64, 4, (struct mixed){0, 2.5});
            for (int i = 0; i < 5; i++) printf("%ld ", l.at[i]);
        }"#;
    let scratch = Scratch::with("callee.c", &format!("{types}\n{callee}"));
    scratch.write("caller.c", format!("{types}\n{caller}"));
    for level in ["-O0", "-O2"] {
        scratch.succeeds(&format!("clang-19 {level} -S -emit-llvm caller.c callee.c"));
        for files in ["caller.ll callee.c", "caller.c callee.ll"] {
            assert_eq!(scratch.succeeds(&format!("lathe run {level} {files}")), "4 -3 7 9 10 ", "{level} {files}");
        }
    }
}
