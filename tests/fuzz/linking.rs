//! Feeds damaged objects, libraries, executables and scripts to the commands that read them.
//!
//! Lathe builds the samples first. An error must name the damaged file, unless the file is still sound and
//! a symbol has merely gone missing.

use tempfile::TempDir;

use crate::mutation::{Random, mutant};
use crate::support::process::{lathe, run};
use crate::{Case, campaign, samples, tests_folder};

const SOURCE: &str = r#"
    extern int outer(const char *); extern _Thread_local int theirs; _Thread_local int ours = 1; int common; static double half = 0.5;
    __attribute__((constructor)) static void first(void) { ours += theirs; }
    int (*pointer)(const char *) = outer;
    int _start(void) { return outer("text") + common * half; }"#;
const PARTS: &str = r#"
    .section .text.outer, "axG", @progbits, outer, comdat; .globl outer
    outer: .cfi_startproc; movq common@GOTPCREL(%rip), %rax; leaq .Lagain(%rip), %rax; ret; .cfi_endproc
    .section .rodata.str1.1, "aMS", @progbits, 1; .asciz "text", "more"; .Lagain: .asciz "text"
    .section .rodata.cst4, "aM", @progbits, 4; .long 1, 2, 1
    .section .tbss, "awT", @nobits; .globl theirs; theirs: .zero 4
    .section .ctors, "aw"; .quad outer
    .text; .globl chosen; .type chosen, @gnu_indirect_function; chosen: call chosen@PLT"#;
/// It is started once it is loaded, so it has no instruction that asks the kernel for anything.
const INERT: &str =
    ".globl _start; _start: ud2; .data; .quad _start; .bss; .zero 5000; .section .tdata, \"awT\"; .long 1";
const VERSIONS: &str =
    "V1 { global: out*; \"theirs\"; local: *; }; # old\nV2 { extern \"C\" { chosen; [a-c]?mmon; }; } V1;";

fn folder() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("main.c", SOURCE), ("parts.s", PARTS), ("inert.s", INERT), ("versions", VERSIONS)] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    for name in ["one.s", "two.s", "kernel.ld"] {
        std::fs::copy(tests_folder().join("commands/scripts").join(name), folder.path().join(name)).unwrap();
    }
    for line in [
        "lathe-cc -c -g -fPIC -fcommon main.c parts.s inert.s one.s two.s",
        "lathe-ld -r --compress-debug-sections=zlib main.o parts.o -o both.o",
        "lathe-ld -shared -s parts.o --version-script versions --defsym common=1 -soname libparts.so -o parts.so",
        "lathe-ld -shared -s main.o parts.so -o main.so",
        "lathe-ar rc all.a inert.s main.o parts.o",
        "lathe-ld main.o parts.o -o full",
        "lathe-ld inert.o -o fixed",
        "lathe-ld inert.o -pie --no-dynamic-linker -o movable",
        "lathe-ld inert.o -pie -dynamic-linker movable -o dynamic",
    ] {
        let mut words = line.split(' ');
        let finished = run(lathe(words.next().unwrap()).args(words).current_dir(&folder), "").unwrap();
        assert!(finished.status.success(), "{line}: {}", finished.stderr);
    }
    folder
}

/// Most of an ELF file's meaning is in aligned fields, and most faults are at the edges of their ranges.
fn damaged(whole: &[u8], random: &mut Random) -> Vec<u8> {
    const EDGES: [u64; 12] = [0, 1, 2, 8, 0x7f, 0xff, 0xfff1, 1 << 30, 0xffff_ffff, 1 << 45, 1 << 63, u64::MAX];
    let mut bytes = whole.to_vec();
    for _ in 0..*random.pick(&[1, 1, 1, 2, 3, 8]) {
        let (size, within) = (1 << random.below(4), *random.pick(&[400, whole.len(), whole.len(), whole.len()]));
        let [at, other] = [within.min(whole.len()), whole.len()].map(|bound| random.below(bound - 8) / size * size);
        let word = |at: usize| u64::from_le_bytes(*whole[at..].first_chunk().unwrap());
        let value = match random.below(6) {
            0 => word(at) ^ 1 << random.below(8 * size),
            1 => word(at).wrapping_add(random.below(17) as u64).wrapping_sub(8),
            2 => word(other),
            3 => random.below(48) as u64,
            _ => *random.pick(&EDGES),
        };
        bytes[at..at + size].copy_from_slice(&value.to_le_bytes()[..size]);
    }
    if random.below(30) == 0 {
        bytes.truncate(random.below(bytes.len()));
    }
    bytes
}

/// Each of `lines` is a sample's name, and a command that reads its damaged copy.
fn fuzz_binaries(title: &str, file: &str, lines: &[(&str, &str)]) {
    let folder = folder();
    let read = |name| std::fs::read(folder.path().join(name)).unwrap();
    campaign(title, folder.path(), file, true, |random| {
        let (sample, line) = *random.pick(lines);
        Case { input: damaged(&read(sample), random), words: line.split(' ').map(Into::into).collect() }
    });
}

#[test]
fn objects() {
    let lines = [
        ("both.o", "lathe-ld bad.o --eh-frame-hdr --build-id -M -o /dev/null"),
        ("both.o", "lathe-ld bad.o -shared --gc-sections --compress-debug-sections=zlib -o /dev/null"),
        ("main.o", "lathe-ld bad.o parts.so -pie -o /dev/null"),
        ("main.o", "lathe-ld bad.o parts.o -r -o /dev/null"),
        ("parts.o", "lathe-ld main.o bad.o -N -Ttext=0x1000 --oformat binary -o /dev/null"),
        ("parts.o", "lathe-ld bad.o parts.o -r -z muldefs -o /dev/null"),
        ("parts.o", "lathe-ld main.o bad.o -pie -o /dev/null"),
        ("two.o", "lathe-ld one.o bad.o -T kernel.ld -o /dev/null"),
        ("parts.o", "lathe explain bad.o -o /dev/null"),
    ];
    fuzz_binaries("objects", "bad.o", &lines);
}

#[test]
fn shared_libraries() {
    let lines = [
        ("parts.so", "lathe-ld main.o bad.so -o /dev/null"),
        ("parts.so", "lathe-ld main.o --as-needed bad.so -shared -o /dev/null"),
        ("main.so", "lathe-ld inert.o bad.so parts.o -pie -o /dev/null"),
    ];
    fuzz_binaries("shared libraries", "bad.so", &lines);
}

#[test]
fn archives() {
    let lines =
        [("all.a", "lathe-ld bad.a -o /dev/null"), ("all.a", "lathe-ar tv bad.a"), ("all.a", "lathe-ar r bad.a two.o")];
    fuzz_binaries("archives", "bad.a", &lines);
}

#[test]
fn executables() {
    let lines = [
        ("fixed", "lathe-load --map --time ./bad"),
        ("movable", "lathe-load --map --time --base 0x10000000 ./bad"),
        ("dynamic", "lathe-load --map --time ./bad"),
        ("full", "lathe explain bad -o /dev/null"),
        ("dynamic", "lathe explain bad --format json -o /dev/null"),
    ];
    fuzz_binaries("executables", "bad", &lines);
}

fn fuzz_scripts(title: &str, samples: &[Vec<u8>], flag_sets: &[&str]) {
    let folder = folder();
    campaign(title, folder.path(), "bad.ld", false, |random| {
        let line = format!("lathe-ld {} -o /dev/null", random.pick(flag_sets));
        Case { input: mutant(samples, random), words: line.split(' ').map(Into::into).collect() }
    });
}

#[test]
fn linker_scripts() {
    let flag_sets = [
        "-T bad.ld one.o two.o -M",
        "-T bad.ld one.o two.o --gc-sections --oformat binary",
        "-T bad.ld one.o two.o parts.o -r",
        "-T bad.ld main.o parts.so -pie",
        "-T bad.ld both.o -N --build-id --eh-frame-hdr",
        "one.o two.o bad.ld",
    ];
    fuzz_scripts("linker scripts", &samples(&["commands/scripts/*.ld"]), &flag_sets);
}

#[test]
fn version_scripts() {
    let flag_sets = ["-shared both.o --version-script bad.ld", "-pie both.o --dynamic-list bad.ld"];
    fuzz_scripts("version scripts", &[VERSIONS.into(), "{ outer; p*; };".into()], &flag_sets);
}
