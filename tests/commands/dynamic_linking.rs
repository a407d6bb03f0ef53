//! `lathe-ld` as the linker of gcc, g++ and rustc: every kind of output, with the machine's C library.

use goblin::elf::Elf;

use crate::scratch::{Scratch, lacks};
use crate::support::process::lathe_path;

/// A folder in which `-B.` finds `lathe-ld` as `ld`.
pub fn folder(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    std::os::unix::fs::symlink(lathe_path("lathe-ld"), scratch.path("ld")).unwrap();
    files.iter().for_each(|(name, text)| scratch.write(name, text));
    assert!(scratch.succeeds("gcc -B. -print-prog-name=ld").starts_with("./"));
    scratch
}

pub const PROGRAM_OUTPUT: &str = "5 two 1 9 1 1 NAME=value\n";
pub const PROGRAM: &str = r#"
    #include <math.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    extern char **environ;
    static __thread int own = 4;
    static const char *words[] = {"one", "two"};
    size_t (*measure)(const char *) = strlen;
    static int real(void) { return 9; }
    static void *choose(void) { return real; }
    int chosen(void) __attribute__((ifunc("choose")));
    extern int absent(void) __attribute__((weak));
    __attribute__((constructor)) static void first(void) { own++; }
    int main(int count, char **arguments) {
        setenv("NAME", "value", 1);
        char **last = environ;
        while (last[1]) last++;
        fprintf(stdout, "%d %s %d %d %g %d %s\n", own, words[count], measure == strlen, chosen(), cos(count - 1), !absent, *last);
    }"#;

#[test]
fn every_kind_of_executable_runs() {
    if lacks(&["gcc"]) {
        return;
    }
    let scratch = folder(&[("p.c", PROGRAM)]);
    for flags in [
        "-static",
        "-static-pie",
        "-pie -fPIE",
        "-no-pie -fno-pie",
        "-fPIC -fno-plt -Wl,-z,now,--gc-sections,--hash-style=both",
    ] {
        scratch.succeeds(&format!("gcc -B. -O2 {flags} p.c -lm"));
        assert_eq!(scratch.succeeds("./a.out"), PROGRAM_OUTPUT, "{flags}");
    }
}

#[test]
fn a_library_shares_its_variables_and_yields_its_functions() {
    if lacks(&["gcc"]) {
        return;
    }
    let library = "__thread int theirs = 10; static __thread int hidden = 20, other; extern __thread int ours; int count = 30;
        int hook(void) { return 1; } int (*address(void))(void); int step(void) { count++; other += 2; return ++theirs + ++hidden + other + ours + hook(); }
        int (*address(void))(void) { return step; } void never(void); void lazy(void) { never(); }";
    let main = r#"int printf(const char *, ...), step(void), (*address(void))(void); extern __thread int theirs; __thread int ours = 100;
        extern int count; int hook(void) { return 1000; }
        int main(void) { int sum = step(); printf("%d %d %d %d", sum, theirs, count, address() == step); }"#;
    let scratch = folder(&[("l.c", library), ("p.c", main)]);
    for model in ["", "-ftls-model=initial-exec", "-mtls-dialect=gnu2", "-fno-plt -Dnever=lazy"] {
        scratch.succeeds(&format!("gcc -B. -O2 -shared -fPIC {model} l.c -Wl,-soname,libl.so -o libl.so"));
        for kind in ["-fPIC", "-fPIC -mtls-dialect=gnu2", "-fPIC -mcmodel=large", "-fPIE", "-no-pie -fno-pie"] {
            scratch.succeeds(&format!("gcc -B. -O2 {kind} p.c -L. -ll -Wl,-rpath,$ORIGIN,--allow-shlib-undefined"));
            assert_eq!(scratch.succeeds("./a.out"), "1134 11 31 1", "{model}, {kind}");
        }
    }
    scratch.fails("gcc -B. -shared -fPIC l.c -Wl,-z,defs -o bad.so", &["undefined symbol 'never'"]);
    scratch.fails("gcc -B. -shared -fno-pic l.c -o bad.so", &["in function 'step'", "-fPIC"]);
}

/// A library that is opened late cannot have much in the threads' first block, so its accesses must stay general.
#[test]
fn every_way_to_a_thread_local_variable_works_in_a_program_and_in_a_plug_in() {
    if lacks(&["gcc"]) {
        return;
    }
    let variables = "__thread int seen = 3; static __thread int own = 4, other; __thread char large[100000];
        int main(void) { other += 2; return ++seen + ++own + other + large[99999]++; }";
    let opener = "#include <dlfcn.h>\nint main(void) { return ((int (*)(void))dlsym(dlopen(\"./l.so\", RTLD_LAZY), \"main\"))(); }";
    let scratch = folder(&[("l.c", variables), ("p.c", opener)]);
    scratch.succeeds("gcc -B. p.c -o opener");
    for model in ["", "-mcmodel=large", "-mtls-dialect=gnu2"] {
        scratch.succeeds(&format!("gcc -O2 -fPIC {model} -c l.c"));
        scratch.succeeds("gcc -B. l.o");
        scratch.succeeds("gcc -B. -shared l.o -o l.so");
        assert_eq!([scratch.status("./a.out"), scratch.status("./opener")], [Some(11); 2], "{model}");
    }
}

#[test]
fn versions_choose_among_definitions_and_hide_the_rest() {
    if lacks(&["gcc"]) {
        return;
    }
    let library = r#"int old(void) { return 1; } int new(void) { return 2; } int get_more(void) { return 4; }
        asm(".symver old, value@V1; .symver new, value@@V2");"#;
    let main = r#"int value(void), first(void), get_more(void); asm(".symver first, value@V1");
        int main(void) { return 16 * first() + value() + get_more(); }"#;
    let scratch = folder(&[
        ("l.c", library),
        ("p.c", main),
        ("map", "V1 { global: get_*; local: *; }; # old\nV2 { value; } V1;"),
        ("bad", "V1 {\n a; b"),
    ]);
    scratch.succeeds("gcc -B. -shared -fPIC l.c -Wl,--version-script=map -o libl.so");
    scratch.succeeds("gcc -B. p.c -L. -Wl,--as-needed -ll -lm -Wl,-rpath,.");
    assert_eq!(scratch.status("./a.out"), Some(22));
    let [program, library] = ["a.out", "libl.so"].map(|name| scratch.read(name));
    assert_eq!(Elf::parse(&program).unwrap().libraries, ["libl.so", "libc.so.6"]);
    let library = Elf::parse(&library).unwrap();
    assert!(library.dynsyms.iter().all(|symbol| &library.dynstrtab[symbol.st_name] != "old"));
    scratch.succeeds("lathe-cc --libc=system -O2 p.c -L. -ll -Wl,-rpath,. -o ours");
    assert_eq!(scratch.status("./ours"), Some(22));
    scratch.succeeds("lathe-cc --libc=system -O2 -shared -fPIC l.c -Wl,--version-script=map -o libl.so");
    assert_eq!(scratch.status("./a.out"), Some(22));
    scratch.write("s.s", ".symver a, b\n.symver c, d@@V1");
    scratch.fails("lathe-as s.s", &["s.s:1:1: error: expected NAME@VERSION", "s.s:2:1: error: 'c' is not defined"]);
    scratch.fails("lathe-ld -shared --version-script bad libl.so", &["bad:2:6: error: expected"]);
}

#[test]
fn exceptions_cross_a_library() {
    if lacks(&["gcc", "g++"]) {
        return;
    }
    let library = "#include <stdexcept>\nvoid fail() { throw std::out_of_range(\"far\"); }";
    let main = "#include <iostream>\nvoid fail(); int main() { try { fail(); } catch (std::logic_error &error) { std::cout << error.what(); } }";
    let scratch = folder(&[("l.cc", library), ("p.cc", main)]);
    scratch.succeeds("g++ -fPIC -c l.cc p.cc");
    scratch.succeeds("g++ -B. -shared l.o -o libl.so");
    for operands in ["./libl.so", "-static l.o", "-static-pie l.o"] {
        scratch.succeeds(&format!("g++ -B. p.o {operands}"));
        assert_eq!(scratch.succeeds("./a.out"), "far", "{operands}");
    }
}

#[test]
fn rust_unwinds() {
    if lacks(&["gcc", "rustc"]) {
        return;
    }
    let main = "fn main() { std::panic::set_hook(Box::new(|_| {})); print!(\"{}\", std::thread::spawn(|| panic!()).join().is_err()); }";
    let scratch = folder(&[("p.rs", main)]);
    // No other linker takes `--time`.
    scratch.succeeds("rustc -Clinker-features=-lld -Clink-arg=-B. -Clink-arg=-Wl,--time p.rs");
    assert_eq!(scratch.succeeds("./p"), "true");
}

#[test]
fn a_damaged_library_is_named() {
    if lacks(&["gcc"]) {
        return;
    }
    let scratch = folder(&[
        ("l.c", "int count; int get(void) { return count + getpid(); }"),
        ("s.s", ".globl _start\n_start: call get; movl count, %eax"),
    ]);
    scratch.succeeds("gcc -B. -w -s -shared -fPIC l.c -o whole.so");
    scratch.succeeds("lathe-as s.s -o s.o");
    let (whole, mut random) = (scratch.read("whole.so"), fastrand::Rng::with_seed(1));
    for _ in 0..300 {
        let mut bytes = whole.clone();
        (0..8).for_each(|_| bytes[random.usize(..whole.len())] = random.u8(..));
        scratch.write("l.so", bytes);
        let finished = scratch.run("lathe-ld s.o l.so");
        let is_clear = ["l.so", "'get'", "'count'", "address space"].iter().any(|name| finished.stderr.contains(name));
        assert!(finished.status.success() || (finished.status.code() == Some(1) && is_clear), "{}", finished.stderr);
    }
}

#[test]
fn the_built_in_library_takes_the_archive_and_refuses_the_shared_library() {
    if lacks(&["gcc"]) {
        return;
    }
    let scratch =
        folder(&[("l.c", "int get(void) { return 7; }"), ("p.c", "int get(void); int main() { return get(); }")]);
    scratch.succeeds("gcc -B. -shared -fPIC l.c -o libl.so");
    scratch.succeeds("lathe-cc -c l.c");
    scratch.succeeds("lathe-ar rc libl.a l.o");
    scratch.succeeds("lathe-cc p.c -L. -ll");
    assert_eq!(scratch.status("./a.out"), Some(7));
    scratch.fails("lathe-cc p.c libl.so", &["libl.so: a shared library", "built-in"]);
    scratch.fails("lathe-ld -static l.o libl.so", &["libl.so: a shared library", "-static"]);
}

#[test]
fn an_output_that_moves_asks_the_loader_for_its_strictest_alignment() {
    const ALIGNMENT: u64 = 1 << 16;
    let scratch = Scratch::new();
    scratch.assemble("p", &format!(".globl _start\n_start: ret\n.data\n.balign {ALIGNMENT}\n.byte 1\n"));
    // A symbol on the command line makes the link follow a script.
    for flags in ["-pie", "-shared", "-pie --defsym one=1", "-shared --defsym one=1"] {
        scratch.succeeds(&format!("lathe-ld {flags} p.o -o out"));
        let bytes = scratch.read("out");
        let mut loads = Elf::parse(&bytes).unwrap().program_headers;
        loads.retain(|it| it.p_type == goblin::elf::program_header::PT_LOAD);
        assert_eq!(loads.iter().map(|it| it.p_align).max(), Some(ALIGNMENT), "{flags}");
        assert!(loads.iter().all(|it| it.p_vaddr % it.p_align == it.p_offset % it.p_align), "{flags}");
    }
}

#[test]
fn an_excluded_archive_is_known_by_its_whole_name() {
    let scratch = Scratch::new();
    scratch.assemble("p", ".data\n.quad one, other\n");
    for (symbol, archive) in [("one", "libz.a"), ("other", "zlibz.a")] {
        scratch.assemble(symbol, &format!(".globl {symbol}\n{symbol}: ret\n"));
        scratch.succeeds(&format!("lathe-ar rcs {archive} {symbol}.o"));
    }
    for name in ["libz.a", "libz"] {
        scratch.succeeds(&format!("lathe-ld -shared p.o ./libz.a zlibz.a --exclude-libs={name} -o out"));
        let bytes = scratch.read("out");
        let elf = Elf::parse(&bytes).unwrap();
        let exported = Vec::from_iter(elf.dynsyms.iter().skip(1).map(|it| &elf.dynstrtab[it.st_name]));
        assert_eq!(exported, ["other"], "{name}");
    }
}
