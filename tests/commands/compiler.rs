//! gcc's command line, as `lathe-cc` and `lathe-cpp` take it.

use crate::scratch::{HELLO, Scratch, lacks, returning};
use crate::support::process::run_successfully;

#[test]
fn outputs_are_named_after_their_sources() {
    let scratch = Scratch::with("src/p.c", HELLO);
    for flag in ["-c", "-S", "--emit-ir", "-fsyntax-only", ""] {
        scratch.succeeds(&format!("lathe-cc {flag} src/p.c"));
    }
    assert_eq!(Vec::from_iter(scratch.files().into_keys()), ["a.out", "p.ir", "p.o", "p.s", "src"]);
    scratch.fails("lathe-cc -c src/p.c p.s -o both.o", &["-o names one output"]);
}

#[test]
fn sources_objects_and_libraries_mix() {
    let main = "int a(void), b(void), c(void), d(void);\nint main(void) { return a() + b() + c() + d(); }\n";
    let scratch = Scratch::with("main.txt", main);
    scratch.write("a.s", returning("a", 1));
    scratch.write("b.S", ".globl b\nb: movl $(VALUE), %eax; ret\n");
    scratch.assemble("c", &returning("c", 4));
    scratch.assemble("d", &returning("d", 8));
    scratch.succeeds("lathe-ar rc libd.a d.o");
    scratch.succeeds("lathe-cc -DVALUE=2 -x c main.txt -x none a.s b.S c.o -L. -ld -Wl,--gc-sections");
    assert_eq!(scratch.status("./a.out"), Some(15));
}

#[test]
fn preprocessor_flags_apply_in_order() {
    let scratch = Scratch::with("p.c", "#include <h.h>\nA B FORCED __STDC_VERSION__\n");
    scratch.write("first/h.h", "first\n");
    scratch.write("second/h.h", "second\n");
    scratch.write("forced.h", "#define FORCED A\n");
    let text = scratch.succeeds("lathe-cpp -P -std=c99 -isystem second -I first -DA -DB=2 -UB -include forced.h p.c");
    assert_eq!(Vec::from_iter(text.split_whitespace()), ["first", "1", "B", "1", "199901L"]);
}

#[test]
fn rules_for_make_list_the_headers() {
    let scratch = Scratch::with("p.c", "#include <stdio.h>\n#include \"my header.h\"\n");
    scratch.write("my header.h", "int x;\n");
    assert_eq!(scratch.succeeds("lathe-cc -MM p.c"), "p.o: p.c my\\ header.h\n");
    scratch.succeeds("lathe-cc -MMD -MP -c p.c -o out.o");
    assert_eq!(scratch.text("out.d"), "out.o: p.c my\\ header.h\nmy\\ header.h:\n");
}

#[test]
fn flags_are_honoured_or_refused() {
    let scratch = Scratch::with("p.c", "int main(void) { return (char)-1 > 0; }\n");
    assert_eq!(scratch.status("lathe run -funsigned-char p.c"), Some(1));
    scratch.succeeds("lathe run -O3 -g -pipe -Wall -Wnever-heard-of -march=native -funroll-loops p.c");
    for flag in ["-m32", "-fshort-wchar", "-fsanitize=address", "-shared", "-std=c++17", "--target=arm-none-eabi"] {
        scratch.fails(&format!("lathe-cc {flag} p.c"), &[flag, "not supported"]);
    }
}

#[test]
fn warnings_can_be_silenced_or_made_errors() {
    let scratch = Scratch::with("p.c", "#warning careful\nint x;\n");
    scratch.fails("lathe-cc -Werror -c p.c", &["p.c:1:", "careful"]);
    scratch.succeeds("lathe-cc -w -c p.c");
    let finished = scratch.run("lathe-cc -c p.c");
    assert!(finished.status.success() && finished.stderr.contains("warning: "), "{}", finished.stderr);
}

#[test]
fn objects_link_with_those_of_gcc_either_way() {
    if lacks(&["gcc"]) {
        return;
    }
    let types = "struct mixed { double d; int i; }; struct large { long a[3]; }; extern _Thread_local int calls;
        struct mixed add(struct large, long double, int, ...);\n";
    let callee = "_Thread_local int calls = 1;
        struct mixed add(struct large l, long double x, int n, ...) {
            __builtin_va_list rest;
            __builtin_va_start(rest, n);
            calls++;
            return (struct mixed){x + __builtin_va_arg(rest, double), l.a[2] + n};
        }";
    let caller = "int main(void) {
            struct mixed m = add((struct large){{1, 2, 3}}, 4.5L, 10, 20.5);
            return m.d + m.i + calls;
        }";
    let scratch = Scratch::with("callee.c", &format!("{types}{callee}"));
    scratch.write("caller.c", format!("{types}{caller}"));
    for (ours, theirs) in [("caller", "callee"), ("callee", "caller")] {
        scratch.succeeds(&format!("lathe-cc -O2 -c {ours}.c"));
        scratch.succeeds(&format!("gcc -O2 -fPIC -fno-stack-protector -c {theirs}.c"));
        for linker in ["lathe-cc", "gcc"] {
            scratch.succeeds(&format!("{linker} caller.o callee.o"));
            assert_eq!(scratch.status("./a.out"), Some(40), "our {ours}, linked by {linker}");
        }
    }
}

#[test]
fn the_questions_of_build_scripts_are_answered() {
    let scratch = Scratch::with("v.c", "__GNUC__ __GNUC_MINOR__ __GNUC_PATCHLEVEL__");
    let version = scratch.succeeds("lathe-cc -E -P v.c").trim().replace(' ', ".");
    assert_eq!(scratch.succeeds("lathe-cc -dumpfullversion").trim(), version);
    assert!(version.starts_with(&scratch.succeeds("lathe-cc -dumpversion").replace('\n', ".")));
    assert_eq!(scratch.succeeds("lathe-cc -dumpmachine"), "x86_64-linux-gnu\n");
    assert_eq!(scratch.succeeds("lathe-cc --print-file-name=libnone.a"), "libnone.a\n");
    assert_eq!(scratch.succeeds("lathe-cc -print-prog-name=nm"), "nm\n");
    let linker = scratch.succeeds("lathe-cc -print-prog-name=ld");
    assert!(std::path::Path::new(linker.trim()).is_file() && linker.ends_with("/lathe-ld\n"));
    assert!(scratch.succeeds("lathe-cc -print-search-dirs").contains("\nlibraries: ="));
    scratch.fails("lathe-cc -print-nonsense", &["-print-nonsense"]);
}

#[test]
fn a_visibility_pragma_reaches_just_the_declarations_after_it() {
    let text = "int before;\n#pragma GCC visibility push(hidden)\nint first;\nint last(void) { return 0; }\nint final;\n\
                #pragma GCC visibility pop\nint after;\n";
    let assembly = Scratch::with("p.c", text).succeeds("lathe-cc -S p.c -o -");
    let mut hidden =
        Vec::from_iter(assembly.lines().filter_map(|line| line.trim().strip_prefix(".hidden")).map(str::trim));
    hidden.sort_unstable();
    assert_eq!(hidden, ["final", "first", "last"]);
}

#[test]
fn a_table_of_strings_gives_the_object_that_its_assembly_does() {
    let rows: String = (0..9000).map(|row| format!("\"{row}\",")).collect();
    // The label's number counts the definitions before its function.
    let last = "int last(void) { __asm__(\".globl here%=\\nhere%=:\" ::); return *names[8999]; }";
    let scratch = Scratch::with("p.c", &format!("const char *names[] = {{{rows}}}; int a = 1, b, c = 2;\n{last}\n"));
    for level in ["-O0", "-O2"] {
        scratch.succeeds(&format!("lathe-cc {level} -c p.c -o direct.o"));
        scratch.succeeds(&format!("lathe-cc {level} -S p.c"));
        scratch.succeeds("lathe-as p.s -o assembled.o");
        scratch.assert_same("direct.o", "assembled.o");
    }
}

#[test]
fn the_environment_can_fix_the_date() {
    let scratch = Scratch::with("p.c", "__DATE__ __TIME__ __TIMESTAMP__\n");
    let mut command = scratch.command("lathe-cpp -P p.c");
    let finished = run_successfully(command.env("SOURCE_DATE_EPOCH", "1000000000")).unwrap();
    assert_eq!(finished.stdout.trim(), r#""Sep  9 2001" "01:46:40" "Sun Sep  9 01:46:40 2001""#);
}
