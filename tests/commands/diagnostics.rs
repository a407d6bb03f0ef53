//! The flags about standards, warnings and errors, and the errors that end a run.

use crate::scratch::Scratch;

#[test]
fn flags_choose_the_warnings() {
    let scratch = Scratch::with("p.c", "int f(int a) {\n int b;\n}\n");
    for (flags, expected) in [
        ("", ""),
        ("-Wall", "unused-variable return-type"),
        ("-Wextra", ""),
        ("-Wall -W", "unused-parameter unused-variable return-type"),
        ("-Wno-unused-variable -Wall", "return-type"),
        ("-Wall -Wextra -Wno-unused", "return-type"),
        ("-Wunused-parameter -Wreturn-type", "unused-parameter return-type"),
        ("-Wall -Werror -w", ""),
        ("-Werror=unused", "error=unused-variable"),
        ("-Wno-error=unused-variable", ""),
        ("-Wall -Werror -Wno-error=return-type", "error=unused-variable return-type"),
    ] {
        let finished = scratch.run(&format!("lathe-cc -fsyntax-only {flags} p.c"));
        let names = finished.stderr.lines().filter_map(|line| line.split_once("[-W")?.1.strip_suffix(']'));
        assert_eq!(Vec::from_iter(names).join(" "), expected, "{flags}");
        assert_eq!(finished.status.success(), !expected.contains("error="), "{flags}");
    }
}

#[test]
fn each_standard_has_its_own_tokens_and_version() {
    let scratch =
        Scratch::with("p.c", "#define f 2\n#define S(x) #x\n%:define D 1\nD 0x1p+f S(??!) __STDC_VERSION__\n");
    for (standard, expected) in [
        ("c89", "%:define D 1 D 0x1p+2 \"|\" __STDC_VERSION__"),
        ("iso9899:199409", "1 0x1p+2 \"|\" 199409L"),
        ("gnu89", "1 0x1p+f \"??!\" __STDC_VERSION__"),
        ("c99", "1 0x1p+f \"|\" 199901L"),
        ("c23", "1 0x1p+f \"??!\" 202311L"),
    ] {
        let text = scratch.succeeds(&format!("lathe-cpp -P -std={standard} p.c"));
        assert_eq!(text.split_whitespace().collect::<String>(), expected.replace(' ', ""), "{standard}");
    }
}

#[test]
fn flags_bound_the_errors() {
    let scratch = Scratch::with("p.c", "int a = ;\nint b = ;\nint c = ;\n");
    for (flags, count) in [("", 3), ("-Wfatal-errors", 1), ("-fmax-errors=2", 2), ("-fmax-errors=0", 3)] {
        assert_eq!(scratch.run(&format!("lathe-cc -c {flags} p.c")).stderr.matches(": error: ").count(), count);
    }
}

#[test]
fn an_error_shows_the_includes_and_macros_that_led_to_it() {
    let scratch = Scratch::with("p.c", "#include \"a.h\"\n");
    scratch.write("a.h", "#define INNER absent\n#define OUTER INNER\nint x = OUTER;\n");
    let place = "In file included from p.c:1:\na.h:3:9: error: 'absent'";
    let notes = ["a.h:2:15: note: expanded from macro 'OUTER'", "a.h:1:15: note: expanded from macro 'INNER'"];
    scratch.fails("lathe-cc p.c", &[place, "    3 | int x = OUTER;\n      |         ^~~~~\n", notes[0], notes[1]]);
}

#[test]
fn a_mistake_that_ends_the_input_is_named() {
    for (name, text, message) in [
        ("p.c", "/* open", "1:1: error: unterminated comment"),
        ("p.c", "char *s = \"open;", "1:11: error: missing terminating \" character"),
        ("p.c", "#define F(x)\nF(", "2:1: error: unterminated call of macro 'F'"),
        ("p.c", "#include stdio.h", "1:10: error: expected a header name, as \"name\" or <name>"),
        ("p.c", "#include <p.c>", "help: it is beside this file"),
        ("p.c", "#embed \"absent\"", "1:8: error: absent: No such file"),
        ("p.c", "#embed \"p.c\" frob", "1:14: error: '#embed' has no parameter 'frob'"),
        ("p.c", "#embed \"p.c\" 1", "1:14: error: expected the name of a parameter"),
        ("p.c", "#embed \"p.c\" limit(-1)", "1:14: error: this parameter cannot be negative"),
        ("p.c", "#embed \"p.c\" limit(1) limit(1)", "1:23: error: the parameter 'limit' is given twice"),
        ("p.c", "#embed \"p.c\" prefix(", "1:14: error: expected ')' after 'prefix'"),
        ("p.s", ".if 0\nnop", "1:1: error: this conditional has no '.endif'"),
        ("p.s", ".cfi_startproc", "1:1: error: '.cfi_startproc' has no '.cfi_endproc'"),
        ("p.s", ".cfi_startproc\n.cfi_startproc", "2:1: error: the last '.cfi_startproc' has no '.cfi_endproc'"),
        ("p.s", "a = b\nb = a\n.long a", "error: a symbol is defined in terms of itself"),
        ("p.s", ".globl a\na = b", "a global symbol cannot be set to something that is not defined here"),
        ("p.s", "a: .size a, b", "its size is not a number"),
        ("p.s", ".skip a", "1:1: error: the value must be a number, or a distance within one section"),
    ] {
        Scratch::with(name, text).fails(&format!("lathe-cc -c {name}"), &[message]);
    }
}

/// These are found after parsing, so that one would hide the next in a single file.
#[test]
fn a_mistake_in_a_finished_function_or_unit_is_named() {
    for (text, message) in [
        ("void f(_Complex _Float128 *x) { *x /= *x; }", "this operation on '_Float128' is not supported"),
        (
            "void f(void) { _mm512_setzero_ps(); }",
            "the intrinsic '_mm512_setzero_ps' is not declared; <immintrin.h> has those up to AVX2, but not MMX, SHA or AVX-512",
        ),
        ("int a __attribute__((alias(\"b\")));", "'a' is an alias of something that this file does not define"),
        ("static int g(void); int f(void) { return g(); }", "the static function 'g' is used but never defined"),
    ] {
        Scratch::with("p.c", text).fails("lathe-cc -c -Werror p.c", &["p.c:1:", message]);
    }
    for (statement, message) in [
        (
            r#"asm("" :: "r"(__builtin_alloca(x)) : "rbp")"#,
            "'asm' cannot use 'rbp' here, because it is the frame pointer",
        ),
        (r#"register int r asm("r99") = x; asm("" :: "r"(r))"#, "invalid register name 'r99'"),
        (r#"asm("" :: "k"(x))"#, "the asm constraint 'k' is not supported"),
        (r#"asm("" : "=a"(x), "=a"(y))"#, "the asm constraint '=a' cannot be met"),
        (r#"asm goto("" :: "t"(1.0L) :: end); end:"#, "x87 operands of 'asm goto' are not supported"),
        (r#"asm("" :: "3"(x))"#, "a matching asm constraint names no output"),
        (r#"asm("" ::: "r99")"#, "unknown register name 'r99' in 'asm'"),
        (r#"asm("%!" :: "r"(x))"#, "an operand number must follow '%' in the asm template"),
        (r#"asm("%4" :: "r"(x))"#, "the asm statement has no operand 4"),
        (r#"asm("%y0" :: "r"(x))"#, "the asm operand modifier 'y' is not supported for this operand"),
    ] {
        Scratch::with("p.c", &format!("void f(int x, int y) {{ {statement}; }}"))
            .fails("lathe-cc -c p.c", &["p.c:1:", message]);
    }
}

#[test]
fn a_byte_that_is_no_character_is_named() {
    let scratch = Scratch::with("p.c", "");
    scratch.write("p.c", b"int a;\n\x80\n");
    scratch.fails("lathe-cc -c p.c", &["2:1: error: stray byte 0x80 in program"]);
}

#[test]
fn an_unreadable_header_is_named() {
    let name = "n".repeat(300);
    let message = format!("1:10: error: cannot read '{name}': File name too long");
    Scratch::with("p.c", &format!("#include \"{name}\"")).fails("lathe-cc -c p.c", &[&message]);
}

#[test]
fn an_edition_lacks_what_came_later_and_what_it_removed() {
    for (standard, text, message) in [
        ("c89", "void f(int a[const]);", "ISO C does not allow 'static' or a qualifier in '[]' before C99"),
        ("c23", "int f(a) int a; { return a; }", "ISO C does not allow an old-style definition since C23"),
    ] {
        Scratch::with("p.c", text).fails(&format!("lathe-cc -c -std={standard} -pedantic-errors p.c"), &[message]);
    }
}
