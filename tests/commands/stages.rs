//! The toolchain as a whole: its stages join up, need nothing from the machine, and always give the same bytes.

use goblin::elf::Elf;
use goblin::elf::header::ET_EXEC;

use crate::scratch::{HELLO, Scratch, lacks};
use crate::support::process::{lathe_path, run_quietly};

#[test]
fn the_five_commands_give_the_program_that_one_does() {
    let scratch = Scratch::with("p.c", HELLO);
    scratch.succeeds("lathe-cpp p.c -o p.i");
    scratch.succeeds("lathe-cc -O2 -S p.i -o p.s");
    scratch.succeeds("lathe-as p.s -o p.o");
    scratch.succeeds("lathe-ld --runtime p.o -lm -o p");
    assert_eq!(scratch.succeeds("lathe-load ./p stages"), "Hello, stages!\n");
    assert_eq!(scratch.succeeds("./p"), "Hello, world!\n");
    scratch.succeeds("lathe-cc -O2 p.c -lm -o whole");
    scratch.assert_same("p", "whole");
}

#[test]
fn run_passes_arguments_input_and_status_and_writes_nothing() {
    let source = "#include <stdio.h>\nint main(int n, char **v) { printf(\"%s %c\", v[1], getchar()); return n; }\n";
    let scratch = Scratch::with("p.c", source);
    let finished = scratch.run_with_input("lathe run -O2 p.c -- --help @b", "x");
    assert_eq!((finished.stdout.as_str(), finished.status.code()), ("--help x", Some(3)));
    assert_eq!(scratch.files().len(), 1);
}

#[test]
fn a_copy_of_the_compiler_makes_a_static_program_with_nothing_else() {
    let scratch = Scratch::with("p.c", HELLO);
    // Another process does the copying: a file that this one had open for writing could not yet be run.
    run_quietly(scratch.command("cp").arg(lathe_path("lathe-cc")).arg("cc")).unwrap();
    run_quietly(scratch.command("./cc p.c -o p").env_clear().env("PATH", "").env("HOME", "")).unwrap();
    assert_eq!(scratch.succeeds("./p"), "Hello, world!\n");
    let bytes = scratch.read("p");
    let elf = Elf::parse(&bytes).unwrap();
    assert!(elf.header.e_type == ET_EXEC && elf.interpreter.is_none() && elf.dynamic.is_none());
}

#[test]
fn a_build_starts_no_program_and_reads_no_file_of_the_system() {
    if lacks(&["strace"]) {
        return;
    }
    let scratch = Scratch::with("p.c", &format!("#include <math.h>\n#include <pthread.h>\n{HELLO}"));
    for (command, arguments) in [("lathe-cc", "-O2 p.c -lm -lpthread -o p"), ("lathe", "run p.c")] {
        let mut strace = scratch.command("strace -f -qq -e trace=%file -o trace -E PATH= -E HOME= -E LD_LIBRARY_PATH");
        run_quietly(strace.arg(lathe_path(command)).args(arguments.split(' '))).unwrap();
        let trace = scratch.text("trace");
        assert_eq!(trace.matches("execve(").count(), 1, "{trace}");
        assert!(trace.contains("\"p.c\""), "{trace}");
        for path in trace.lines().skip(1).filter_map(|line| line.split('"').nth(1)) {
            // The command itself is started by the dynamic linker, and asks the kernel how many cores it has.
            let is_for_starting = path.contains(".so") || path.starts_with("/proc/") || path.starts_with("/sys/");
            let is_local = !path.starts_with('/') || std::path::Path::new(path).starts_with(scratch.path(""));
            assert!(is_for_starting || is_local, "{command} looked at {path}");
        }
    }
}

#[test]
fn a_large_build_works_in_a_limited_address_space() {
    let scratch = Scratch::with("p.c", &format!("{HELLO}{}", "int declared(void);\n".repeat(50_000)));
    let script = format!("ulimit -v 500000; exec '{}' run --threads=2 p.c", lathe_path("lathe").display());
    assert_eq!(run_quietly(scratch.command("sh -c").arg(script)).unwrap().stdout, "Hello, world!\n");
}

/// Enough functions, of different sizes, for threads to finish them out of order.
fn many_functions(prefix: &str) -> String {
    let function = |number: usize| {
        let steps = "for (int i = 0; i < n; i++) sum += text[i] * 1.5;".repeat(1 + number * 7 % 13);
        let variables = format!("static double sum; const char *text = \"{number}\";");
        format!("double {prefix}{number}(int n) {{ {variables} {steps} return sum; }}\n")
    };
    (0..150).map(function).collect()
}

#[test]
fn the_bytes_do_not_depend_on_the_run_the_threads_or_the_folder() {
    for level in ["-O0", "-O2"] {
        let build = |threads: usize| {
            let scratch = Scratch::with("p.c", HELLO);
            scratch.write("a.c", many_functions("a"));
            scratch.write("b.c", many_functions("b"));
            for arguments in ["-S a.c", "-c b.c", "p.c a.c b.c"] {
                scratch.succeeds(&format!("lathe-cc {level} --threads={threads} {arguments}"));
            }
            scratch.files()
        };
        let first = build(1);
        for threads in [1, 2, 8] {
            assert!(build(threads) == first, "{level} on {threads} threads gives other bytes");
        }
    }
}
