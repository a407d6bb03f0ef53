//! `--target=x86_64-none`, and the flags and attributes for kernels.

use std::process::Command;

use crate::scratch::{HELLO, Scratch, lacks};
use crate::support::process::{self, Finished, lathe_path};
use crate::support::qemu::{QEMU, machine};

const BUILD: &str = "lathe-cc --target=x86_64-none -O2";

fn finish(command: &mut Command) -> (String, Option<i32>) {
    let Finished { stdout, status, .. } = process::run(command, "").unwrap();
    (stdout, status.code())
}

/// `lathe run`, which needs `PATH` to find QEMU.
fn run(scratch: &Scratch, arguments: &[&str], input: &str) -> Finished {
    let mut command = scratch.command("lathe run --target=x86_64-none");
    process::run(command.env("PATH", std::env::var_os("PATH").unwrap()).args(arguments), input).unwrap()
}

#[test]
fn run_passes_on_arguments_input_output_and_status() {
    let program = r#"#include <stdio.h>
        #include <stdlib.h>
        int main(int count, char **words) {
            for (int i = 2; i < count; i++) printf("[%s]", words[i]);
            for (int byte; (byte = getchar()) != EOF;) printf("%d ", byte);
            return atoi(words[1]);
        }"#;
    let scratch = Scratch::with("p.c", program);
    let mut without_qemu = scratch.command("lathe run --target=x86_64-none p.c");
    scratch.command_fails(without_qemu.env("PATH", scratch.path("")), &[QEMU, "qemu-system-x86\n"]);
    scratch.fails("lathe-cc --disk-image p.c", &["--target=x86_64-none"]);
    scratch.fails(&format!("{BUILD} --libc=system p.c"), &["--libc=system", "no operating system"]);
    if lacks(&[QEMU]) {
        return;
    }
    for status in ["0", "1", "200"] {
        let finished = run(&scratch, &["p.c", "--", status, "a b", "", "\"\\,"], "a\n\x04\r\x16");
        assert_eq!((finished.stdout.as_str(), finished.stderr.as_str()), ("[a b][][\"\\,]97 10 4 13 22 ", ""));
        assert_eq!(finished.status.code(), status.parse().ok());
    }
}

#[test]
fn the_library_works_and_what_needs_a_system_says_so() {
    if lacks(&[QEMU]) {
        return;
    }
    let scratch = Scratch::with("p.c", include_str!("samples/machine.c"));
    scratch.succeeds(&format!("{BUILD} p.c -lm -o kernel"));
    scratch.succeeds(&format!("{BUILD} --disk-image p.c -lm -o disk"));
    for (medium, file, megabytes) in [("-kernel", "kernel", 64), ("-drive", "disk", 256)] {
        let (output, status) = finish(machine(medium, &scratch.path(file)).args(["-m", &megabytes.to_string()]));
        let (heap, rest) = output.split_once('\n').unwrap();
        assert!((megabytes * 5 / 10..megabytes).contains(&heap.parse().unwrap()), "{output}");
        assert_eq!((rest, status), ("1.41421 0.909297 7 1 1\n1 1 1\n38 38 38\nsignal 10\nlast\n", Some(7)));
    }
    let (output, status) = finish(machine("-drive", &scratch.path("disk")).args(["-m", "8"]));
    assert!(output.contains("too little memory") && status == Some(255), "{output}");
}

#[test]
fn an_exception_is_reported_with_its_place_and_registers() {
    if lacks(&[QEMU]) {
        return;
    }
    for (statement, status, texts) in [
        ("*(volatile int *)16 = 1", 139, ["page fault", "writing address 0x0000000000000010"]),
        ("count = 7 / (count - 1)", 136, ["divide error", "rax 0x0000000000000007"]),
        (r#"asm("movq $0x1234, %r15; ud2")"#, 132, ["invalid opcode", "r15 0x0000000000001234"]),
        ("main(count)", 139, ["page fault", "rsp 0x00001000"]),
        ("*(volatile char *)(1L << 60)", 139, ["general protection", "at rip 0x00000000004"]),
        ("abort()", 134, ["", ""]),
    ] {
        let program = format!(
            "int puts(), abort(); int main(int count) {{ if (count++ < 2) puts(\"before\"); count--; {statement}; }}"
        );
        let finished = run(&Scratch::with("p.c", &program.replace("main(count)", "main(9)")), &["-w", "p.c"], "");
        assert!(
            finished.stdout.starts_with("before\n") && texts.iter().all(|it| finished.stdout.contains(it)),
            "{}",
            finished.stdout
        );
        assert_eq!(finished.status.code(), Some(status), "{statement}");
    }
}

#[test]
fn grub_boots_a_program() {
    if lacks(&[QEMU, "grub-mkrescue", "xorriso"]) {
        return;
    }
    let scratch = Scratch::with("p.c", HELLO);
    scratch.write("disc/boot/grub/grub.cfg", "multiboot2 /boot/program GRUB\nboot\n");
    scratch.succeeds(&format!("{BUILD} p.c -o disc/boot/program"));
    let made = scratch.run("grub-mkrescue -d /usr/lib/grub/i386-pc --locales= --fonts= --themes= -o disc.iso disc");
    assert!(made.status.success(), "{}", made.stderr);
    assert_eq!(finish(&mut machine("-cdrom", &scratch.path("disc.iso"))), ("Hello, GRUB!\n".into(), Some(1)));
}

#[test]
fn the_example_kernel_takes_its_interrupts() {
    if lacks(&[QEMU, "make"]) {
        return;
    }
    let scratch = Scratch::new();
    scratch.succeeds(&format!("cp -r {}/examples/kernel/. .", env!("CARGO_MANIFEST_DIR")));
    let expected = ("a write faulted\ntick 1\ntick 2\ntick 3\ntick 4\ntick 5\n".to_owned(), Some(1));
    scratch.succeeds(&format!("make -B CC={}", lathe_path("lathe-cc").display()));
    assert_eq!(finish(&mut machine("-kernel", &scratch.path("kernel"))), expected);
    // It never turns SSE on, so one such instruction would stop it.
    scratch
        .succeeds(&format!("{BUILD} -O0 -mno-red-zone -mno-sse -nostdlib -T kernel.ld --disk-image boot.s kernel.c"));
    assert_eq!(finish(&mut machine("-drive", &scratch.path("a.out"))), expected);
}

#[test]
fn a_kernels_code_leaves_alone_what_it_is_told_to() {
    let scratch = Scratch::with("leaf.c", "int leaf(int at) { volatile int own[4] = {at}; return own[at]; }");
    for (flag, uses_red_zone) in [("", true), ("-mno-red-zone", false)] {
        assert_eq!(!scratch.succeeds(&format!("lathe-cc -O2 {flag} -S leaf.c -o -")).contains("sub"), uses_red_zone);
    }
    for (text, message) in [
        (
            "int f(int x) { return x * 0.5; }",
            "floating point and vectors need registers that the -m flags have ruled out",
        ),
        ("__attribute__((naked)) void f(int x) { x++; }", "a naked function has no frame, so it can use no variable"),
        (
            "__attribute__((interrupt)) void f(int x) {}",
            "an interrupt handler takes a pointer and perhaps a 64-bit error code, and returns nothing",
        ),
    ] {
        Scratch::with("p.c", text).fails("lathe-cc -mgeneral-regs-only -c p.c", &["p.c:1:", message]);
    }
    Scratch::with("p.s", ".globl _start\n_start: hlt")
        .fails(&format!("{BUILD} -nostdlib --disk-image p.s"), &["PVH note"]);
}
