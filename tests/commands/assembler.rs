//! `lathe-as`, beside GNU `as`.

use std::path::Path;

use crate::elf::describe_object;
use crate::scratch::{Scratch, lacks};

/// Assembles `p.s` with both assemblers.
#[track_caller]
fn assert_agreement(scratch: &Scratch, subject: &str) {
    scratch.succeeds("lathe-as p.s -o ours.o");
    scratch.succeeds("as -mx86-used-note=no p.s -o theirs.o");
    scratch.succeeds("readelf -a ours.o");
    let [ours, theirs] = ["ours.o", "theirs.o"].map(|name| describe_object(&scratch.read(name)));
    let only_ours = Vec::from_iter(ours.difference(&theirs).take(8));
    let only_theirs = Vec::from_iter(theirs.difference(&ours).take(8));
    assert!(ours == theirs, "{subject}\nonly lathe-as: {only_ours:#?}\nonly GNU as: {only_theirs:#?}");
}

#[test]
fn the_samples_agree_with_gnu_as() {
    if lacks(&["as", "readelf"]) {
        return;
    }
    for entry in Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/commands/samples").read_dir().unwrap() {
        let path = entry.unwrap().path();
        assert_agreement(&Scratch::with("p.s", &std::fs::read_to_string(&path).unwrap()), &path.to_string_lossy());
    }
}

#[test]
fn the_output_of_gcc_agrees_with_gnu_as() {
    if lacks(&["gcc", "as", "readelf"]) {
        return;
    }
    let scratch = Scratch::with("p.c", include_str!("../workloads/numeric.c"));
    // Each release of GNU `as` has its own taste in no-ops, so there is to be no padding.
    let unpadded = "-falign-functions=1 -falign-jumps=1 -falign-loops=1";
    for flags in ["-O0", "-O2 -fPIC", "-Os -fno-pie -mfpmath=387", "-O3 -march=haswell -ffunction-sections"] {
        scratch.succeeds(&format!("gcc {flags} {unpadded} -S p.c"));
        assert_agreement(&scratch, flags);
    }
}

#[test]
fn jumps_are_relaxed_as_gnu_as_relaxes_them() {
    if lacks(&["as", "readelf"]) {
        return;
    }
    const LABELS: usize = 2000;
    let block = |number: usize| {
        let scattered = number.wrapping_mul(2_654_435_761) >> 7;
        let target = (number + scattered % 41).saturating_sub(20).min(LABELS - 1);
        let jump = ["jmp", "je", "jg"][scattered % 3];
        format!(".L{number}: {jump} .L{target}\n.skip {}, 0x90\n", 1 + scattered % 11)
    };
    assert_agreement(&Scratch::with("p.s", &String::from_iter((0..LABELS).map(block))), "scattered jumps");
}

#[test]
fn what_cannot_be_assembled_is_refused_at_its_line() {
    let cases = [
        ("movl %rax, %ebx", "these operands do not suit 'movl'"),
        ("addb $256, %al", "the immediate is too large"),
        ("inc (%rax)", "the operand size of 'inc' is unclear"),
        ("movb %ah, %r8b", "REX"),
        ("movl (%rax,%rsp), %eax", "cannot be an index"),
        ("movl (%rax,%rbx,3), %eax", "the scale must be"),
        ("lock movl %eax, (%rbx)", "'lock' needs"),
        ("vaddps %zmm0, %zmm1, %zmm2", "AVX-512"),
        (".intel_syntax noprefix", "'.intel_syntax' is not supported"),
        (".altmacro", "'.altmacro' is not supported"),
        ("first: nop", "symbol 'first' is already defined"),
        ("jmp 1f", "no label '1:' comes after"),
        (".string \"open", "does not end on its line"),
        (".balign 3", "power of two"),
        (".bss; .byte 1", "can hold only zeros"),
        (".org 0", "cannot move backwards"),
        (".cfi_startproc", "has no '.cfi_endproc'"),
        (".long 1 / 0", "zero"),
        ("loop 1f; .skip 200; 1:", "not fit"),
    ];
    for (statement, message) in cases {
        Scratch::with("p.s", &format!("first: nop\n{statement}\n")).fails("lathe-as p.s", &["p.s:2:", message]);
    }
}

#[test]
fn an_error_after_preprocessing_names_the_original_line() {
    let scratch = Scratch::with("p.S", "#include \"h.h\"\n\nfrob\n");
    scratch.write("h.h", "nop\nnop\nnop\nnop\n");
    scratch.fails("lathe-cc -c p.S", &["p.S:3:1: error: unknown instruction"]);
}
