//! `lathe-load`, beside the kernel's loader.

use std::os::unix::process::ExitStatusExt;

use crate::scratch::{HELLO, Scratch, lacks, returning};
use crate::support::process::{lathe_path, run_quietly};

#[test]
fn the_first_stack_is_what_the_kernel_would_build() {
    let source = r#"#include <stdio.h>
        #include <sys/auxv.h>
        int main(int count, char **arguments, char **environment) {
            for (int i = 1; i < count; i++) puts(arguments[i]);
            while (*environment) puts(*environment++);
            int keys[] = {AT_PHDR, AT_PHENT, AT_PHNUM, AT_PAGESZ, AT_ENTRY, AT_UID};
            for (int i = 0; i < 6; i++) printf("%lx\n", getauxval(keys[i]));
            printf("%d %d\n", getauxval(AT_RANDOM) != 0, (int)((unsigned long)(arguments - 1) % 16));
        }"#;
    let scratch = Scratch::with("p.c", source);
    scratch.succeeds("lathe-cc p.c -o p");
    for arguments in ["", "one", "--map two"] {
        let [by_kernel, by_lathe] = ["./p", "lathe-load ./p"].map(|start| {
            let mut command = scratch.command(&format!("{start} {arguments}"));
            run_quietly(command.env_clear().env("NAME", "value")).unwrap().stdout
        });
        assert!(by_kernel.contains("NAME=value\n"), "{by_kernel}");
        assert_eq!(by_lathe, by_kernel);
    }
}

#[test]
fn faults_kill_the_program_as_they_would_otherwise() {
    const SIGSEGV: i32 = 11;
    let faults = [
        "movb $0, main(%rip); ret",
        "movb $0, constant(%rip); ret; .section .rodata; constant: .byte 1",
        "jmp data; .data; data: ret",
        "pushq $0xc3; call *%rsp",
        "call main",
    ];
    let scratch = Scratch::with_start();
    for fault in faults {
        scratch.assemble("main", &format!(".globl main\nmain: {fault}"));
        scratch.succeeds("lathe-ld start.o main.o -o p");
        let finished = scratch.run("lathe-load p");
        assert_eq!((finished.status.signal(), finished.stderr.as_str()), (Some(SIGSEGV), ""), "{fault}");
    }
}

#[test]
fn map_shows_the_segments_and_the_status_is_the_programs() {
    let scratch = Scratch::with_start();
    scratch.assemble("main", &returning("main", 42));
    scratch.succeeds("lathe-ld start.o main.o -o p");
    let finished = scratch.run("lathe-load --map p");
    assert_eq!(finished.status.code(), Some(42));
    assert!(finished.stderr.contains("r-x") && finished.stderr.contains("entry 0x"), "{}", finished.stderr);
    scratch.fails("lathe-load main.s", &["main.s: not an ELF executable"]);
    scratch.fails("lathe-load --base 0x10000000 p", &["position-independent"]);
}

#[test]
fn an_object_is_linked_with_the_runtime() {
    let scratch = Scratch::with("p.c", HELLO);
    scratch.succeeds("lathe-cc -c p.c");
    assert_eq!(scratch.succeeds("lathe-load p.o object"), "Hello, object!\n");
    assert_eq!(scratch.succeeds("lathe-load p.o -- p.o"), "Hello, p.o!\n");
    let moved = scratch.run("lathe-load --map --base 0x7000000000 p.o far");
    assert!(moved.stdout == "Hello, far!\n" && moved.stderr.starts_with("007000000000-"), "{}", moved.stderr);
    scratch.write("main.c", "int other(void); int main(int count, char **words) { return other() + count; }");
    scratch.succeeds("lathe-cc -c main.c");
    scratch.assemble("other", &returning("other", 40));
    assert_eq!(scratch.status("lathe-load main.o other.o word"), Some(42));
}

#[test]
fn it_loads_the_executables_of_gcc() {
    if lacks(&["gcc"]) {
        return;
    }
    let scratch = Scratch::with("p.c", HELLO);
    for (kind, flags) in [("-static", ""), ("-no-pie", ""), ("-pie", ""), ("-static-pie", "--base 0x10000000")] {
        scratch.succeeds(&format!("gcc -fPIE {kind} p.c"));
        assert_eq!(scratch.succeeds(&format!("lathe-load {flags} a.out {kind}")), format!("Hello, {kind}!\n"));
    }
}

#[test]
fn a_dynamic_program_finds_libraries_beside_itself_and_keeps_its_signals() {
    if lacks(&["gcc", "strace"]) {
        return;
    }
    let program = r#"#include <signal.h>
        #include <stdio.h>
        int answer(void);
        int main(int count, char **words) { printf("%s %s %d", words[0], words[1], answer()); fflush(0); raise(SIGPIPE); }"#;
    let scratch = Scratch::with("p.c", program);
    scratch.write("far/l.c", "int answer(void) { return 42; }");
    scratch.succeeds("gcc -shared -fPIC far/l.c -o far/libl.so");
    scratch.succeeds("gcc p.c -Lfar -ll -Wl,-rpath,$ORIGIN -o far/p");
    let finished = scratch.run("lathe-load far/p @word");
    assert_eq!((finished.stdout.as_str(), finished.status.signal()), ("far/p @word 42", Some(13)));
    scratch.run(&format!("strace -fo calls -e execve {} far/p word", lathe_path("lathe-load").display()));
    assert_eq!(scratch.text("calls").matches("execve(").count(), 1);
}
