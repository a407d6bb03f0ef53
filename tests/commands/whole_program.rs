//! `-flto`.

use crate::scratch::{Scratch, lacks};

const MAIN: &str = r#"#include <ctype.h>
    #include <stdio.h>
    int twice(int), from_plain(void), replaceable(void), second_name(void), missing(void) __attribute__((weak));
    extern __thread int own;
    extern const int __start_marks[], __stop_marks[];
    static int count = 1;
    int wanted_by_plain(void) { return 7; }
    int replaceable(void) { return 8; }
    __attribute__((constructor)) static void first(void) { count++; }
    int main(void) {
        static void *places[] = {&&one, &&two};
        goto *places[count - 1];
    one: return 1;
    two: printf("%d %d %d %d %d %d %d %c", twice(count), from_plain(), replaceable(), second_name(), own, !missing,
            (int)(__stop_marks - __start_marks), toupper('a' + count));
    }"#;
const OTHER: &str = r#"static int count = 10;
    __thread int own = 3;
    const int mark __attribute__((section("marks"))) = 1;
    __attribute__((weak)) int replaceable(void) { return 9; }
    int second_name(void) __attribute__((alias("replaceable")));
    int twice(int number) { return 2 * number + count++; }
    int never_called(void) { return count; }"#;
const OUTPUT: &str = "14 7 8 9 3 1 1 C";

fn objects() -> Scratch {
    let scratch = Scratch::with("main.c", MAIN);
    scratch.write("other.c", OTHER);
    scratch.write("plain.c", "int wanted_by_plain(void); int from_plain(void) { return wanted_by_plain(); }");
    scratch.succeeds("lathe-cc -O2 -flto -c main.c other.c");
    scratch.succeeds("lathe-cc -O2 -c plain.c");
    scratch.succeeds("lathe-ar rc libother.a other.o");
    scratch
}

fn has_symbol(scratch: &Scratch, name: &str) -> bool {
    let bytes = scratch.read("a.out");
    let elf = goblin::elf::Elf::parse(&bytes).unwrap();
    assert!(elf.section_headers.iter().all(|section| &elf.shdr_strtab[section.sh_name] != ".lathe.ir"));
    elf.syms.iter().any(|symbol| &elf.strtab[symbol.st_name] == name)
}

#[test]
fn functions_are_inlined_and_dropped_across_files_and_the_library() {
    let scratch = objects();
    for (line, is_whole) in [
        ("-flto main.o other.o plain.o", true),
        ("-flto=auto main.o plain.o -L. -lother", true),
        ("-O2 -flto main.c other.c plain.c", true),
        ("main.o other.o plain.o", false),
        ("-flto -Wl,--wrap=unused main.o other.o plain.o", false),
        ("-flto main.c other.c plain.c", false),
    ] {
        scratch.succeeds(&format!("lathe-cc {line}"));
        assert_eq!(scratch.succeeds("./a.out"), OUTPUT, "{line}");
        assert_eq!(
            ["twice", "never_called", "toupper"].map(|name| has_symbol(&scratch, name)),
            [!is_whole; 3],
            "{line}"
        );
    }
    scratch.succeeds("lathe-cc -flto main.o other.o plain.o -Wl,-u,never_called");
    assert!(has_symbol(&scratch, "never_called"));
}

#[test]
fn the_objects_serve_other_tools_and_shared_libraries() {
    if lacks(&["gcc", "objcopy"]) {
        return;
    }
    let scratch = objects();
    scratch.write("main.c", MAIN.replace("twice", "double_it"));
    scratch.succeeds("lathe-cc --libc=system -O2 -flto -c main.c");
    scratch.succeeds("objcopy --redefine-sym twice=double_it other.o");
    for compiler in ["gcc", "lathe-cc --libc=system -flto"] {
        scratch.succeeds(&format!("{compiler} main.o other.o plain.o"));
        assert_eq!(scratch.succeeds("./a.out"), OUTPUT, "{compiler}");
    }
    scratch.succeeds("lathe-cc --libc=system -O2 -flto -fPIC -shared plain.c -o libplain.so");
    scratch.succeeds("lathe-cc --libc=system -flto main.o other.o ./libplain.so");
    assert_eq!(scratch.succeeds("./a.out"), OUTPUT);
}
