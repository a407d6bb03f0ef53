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
        if path.extension().is_some_and(|extension| extension == "s") {
            assert_agreement(&Scratch::with("p.s", &std::fs::read_to_string(&path).unwrap()), &path.to_string_lossy());
        }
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
fn a_large_section_with_padding_has_the_size_that_gnu_as_gives_it() {
    if lacks(&["as", "readelf"]) {
        return;
    }
    // Padding hides the growth behind it from a jump, so these take far more rounds than a small section does.
    let text = "je 1f\n.balign 4, 0xcc\n.skip 200\n1: jmp 2f\n2:\n".repeat(2000);
    assert_agreement(&Scratch::with("p.s", &text), "jumps across padding");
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
        ("vaddps %ymm0, %zmm1, %zmm2", "these operands do not suit 'vaddps'"),
        ("vaddps (%rax){1to8}, %zmm1, %zmm2", "what is in braces does not suit"),
        ("vaddps {rn-sae}, (%rax), %zmm1, %zmm2", "need all the operands in registers"),
        ("vaddps %zmm0{%k1}, %zmm1, %zmm2", "follows the destination"),
        ("vaddps %zmm0, %zmm1, %zmm2{%k0}", "a mask is one of k1 to k7"),
        ("vmovaps %zmm0, (%rax){%k1}{z}", "'{z}' needs a mask, and a register"),
        ("vgatherdps (%rax,%zmm1), %zmm2", "do not suit"),
        ("vgatherdps %xmm1, (%rax,%xmm20), %xmm2", "an index above 15"),
        ("vcvtpd2ps (%rax), %xmm0", "is unclear"),
        ("{vex} vaddps %xmm20, %xmm1, %xmm2", "what is in braces"),
        ("pusha", "64-bit code does not have this form of 'pusha'"),
        ("movs (%rdi), (%rsi)", "a string instruction's operands"),
        ("stosb %ax, (%rdi)", "a string instruction's operands"),
        (".code32; movl %r8d, %eax", "only in 64-bit code"),
        (".code32; pushq %rax", "only 64-bit code has"),
        (".code32; movl (%rax), %eax", "needs 32-bit registers, or 16-bit ones"),
        (".code16; movw (%ax), %bx", "a 16-bit address has %bx or %bp"),
        (".code16; movw 0x10000, %ax", "does not fit"),
        (".code16; movw 0x10000(%bx), %ax", "does not fit in a 16-bit address"),
        (".code16; data16 ret", "16-bit code has no prefix 'data16'"),
        (".intel_syntax noprefix; inc [rax]", "such as 'DWORD PTR'"),
        (".intel_syntax noprefix; mov eax, dword [rax]", "expected 'PTR' after 'dword'"),
        (".intel_syntax noprefix; mov eax, qword ptr [rax]", "do not suit"),
        (".intel_syntax noprefix; mov eax, [rax - rbx]", "can only be added"),
        (".intel_syntax noprefix; mov eax, [rax*2 + rbx*2]", "only one register"),
        (".intel_syntax noprefix; mov eax, [rax + rbx + rcx]", "at most two registers"),
        (".intel_syntax noprefix; mov eax, rbx + 1", "go in brackets"),
        (".include \"absent.s\"", "there is no file 'absent.s'"),
        (".incbin \"p.s\", 1, 1000", "too short"),
        (".text -1", "out of range"),
        (".section .a, \"ao\", @progbits, nowhere", "linked to 'nowhere'"),
        (".struct 0", "'.struct' is not supported"),
        (".altmacro; .macro m a; .endm; m %unknown", "a number that is known here"),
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

#[test]
fn a_frame_may_interrupt_one_in_another_section() {
    if lacks(&["readelf"]) {
        return;
    }
    let inner = ".pushsection .text.b; .cfi_startproc; nop; .cfi_def_cfa_offset 64; ret; .cfi_endproc; .popsection";
    let step = "push %rax; .cfi_adjust_cfa_offset 8";
    let scratch = Scratch::new();
    scratch.assemble("nested", &format!(".cfi_startproc; {step}; {inner}; {step}; .cfi_endproc"));
    scratch.assemble("apart", &format!("{inner}; .cfi_startproc; {step}; {step}; .cfi_endproc"));
    let [nested, apart] = ["nested", "apart"].map(|name| scratch.succeeds(&format!("readelf -wf {name}.o")));
    assert!(nested == apart && nested.contains("DW_CFA_def_cfa_offset: 24"), "{nested}");
}
