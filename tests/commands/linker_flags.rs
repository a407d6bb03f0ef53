//! The flags of `lathe-ld` that builds pass now and then, merged strings, and the manual's table of flags.

use goblin::elf::Elf;
use goblin::elf::program_header::{PF_X, PT_GNU_STACK};
use goblin::elf::section_header::SHF_COMPRESSED;

use crate::dynamic_linking::folder;
use crate::elf::symbol_names;
use crate::scratch::{Scratch, lacks, returning};

fn count(bytes: &[u8], wanted: &[u8]) -> usize {
    bytes.windows(wanted.len()).filter(|it| *it == wanted).count()
}

#[test]
fn equal_strings_and_constants_are_kept_once() {
    let scratch = Scratch::with_start();
    let strings = ".section .rodata.str1.1, \"aMS\", @progbits, 1\n";
    let constants = ".section .rodata.cst8, \"aM\", @progbits, 8\n.p2align 3\n";
    scratch.assemble("one", &format!("{strings}.asciz \"Alpha\", \"Beta\"\n{constants}.ascii \"EightOne\""));
    // Through a label, through the section and an offset, and into the middle of a string.
    let code = ".text\n.globl main\nmain: movzbl .Lbeta+1(%rip), %eax; movq pointer(%rip), %rcx; subb (%rcx), %al
        addb .Llast(%rip), %al; subb .Lagain+5(%rip), %al; ret\n.data\npointer: .quad .Lalpha";
    let data = format!(
        "{strings}.asciz \"Gamma\"\n.Lbeta: .asciz \"Beta\"\n.Lalpha: .asciz \"Alpha\"\n.Llast: .asciz \"Omega\"\n{constants}"
    );
    scratch.assemble("two", &format!("{data}.ascii \"EightTwo\"\n.Lagain: .ascii \"EightOne\"\n{code}"));
    assert_eq!(scratch.link_and_run("one.o two.o"), Some((b'e' - b'A' + b'O' - b'O').into()));
    for piece in ["Alpha", "Beta", "Gamma", "Omega", "EightOne", "EightTwo"] {
        assert_eq!(count(&scratch.read("program"), piece.as_bytes()), 1, "{piece}");
    }
}

#[test]
fn debug_information_is_expanded_merged_and_compressed() {
    if lacks(&["gcc", "readelf"]) {
        return;
    }
    let common = "#include <stdio.h>\n#include <wchar.h>\nstruct twice_declared { int member; };";
    let scratch = folder(&[
        (
            "a.c",
            &format!(
                "{common} const wchar_t *wide(struct twice_declared *it) {{ return it->member ? L\"no\" : L\"wide\"; }}"
            ),
        ),
        (
            "b.c",
            &format!(
                "{common} wchar_t *wide(); int main() {{ struct twice_declared it = {{0}}; const wchar_t *volatile own = L\"wide\"; printf(\"%ls %d\", own, own == wide(&it)); }}"
            ),
        ),
    ]);
    scratch.succeeds("gcc -O2 -g3 -gz -c a.c b.c");
    let names = |flags: &str| {
        scratch.succeeds(&format!("gcc {flags} a.o b.o"));
        assert_eq!(scratch.succeeds("./a.out"), "wide 1");
        let dump = scratch.succeeds("readelf --debug-dump=info a.out");
        Vec::from_iter(
            dump.lines().filter(|it| it.contains("DW_AT_name")).map(|it| it.rsplit(": ").next().unwrap().to_owned()),
        )
    };
    let expected = names("");
    assert_eq!(names("-B."), expected);
    assert_eq!(count(&scratch.read("a.out"), b"twice_declared"), 1);
    // The second file's macros are those of the first, whose copy of them is kept.
    let macros = scratch.succeeds("readelf --debug-dump=macro a.out");
    assert!(
        macros.contains("DW_MACRO_import")
            && !macros.lines().any(|it| it.contains("import") && (it.ends_with(" 0") || it.ends_with(" 0x0")))
    );
    assert_eq!(names("-B. -gz"), expected);
    assert!(
        Elf::parse(&scratch.read("a.out"))
            .unwrap()
            .section_headers
            .iter()
            .any(|it| it.sh_flags as u32 & SHF_COMPRESSED != 0)
    );
}

#[test]
fn what_a_library_leaves_undefined_must_be_found() {
    let scratch = Scratch::with_start();
    scratch.assemble("main", ".globl main\nmain: jmp upper@PLT");
    scratch.assemble("upper", ".globl upper\nupper: jmp lower@PLT");
    scratch.assemble("lower", &returning("lower", 1));
    scratch.write("far/empty", "");
    scratch.succeeds("lathe-ld -shared upper.o -o alone.so");
    scratch.fails("lathe-ld start.o main.o alone.so", &["undefined symbol 'lower'", "referenced by alone.so"]);
    scratch.fails("lathe-ld -shared main.o alone.so --no-allow-shlib-undefined", &["undefined symbol 'lower'"]);
    for rest in ["lower.o", "-shared", "--allow-shlib-undefined", "--unresolved-symbols=ignore-in-shared-libs"] {
        scratch.succeeds(&format!("lathe-ld start.o main.o alone.so {rest}"));
    }
    scratch.succeeds("lathe-ld -shared lower.o -soname liblower.so -o far/liblower.so");
    scratch.succeeds("lathe-ld -shared upper.o -Lfar -llower -z defs -o upper.so");
    scratch.fails("lathe-ld start.o main.o upper.so", &["undefined symbol 'lower'", "liblower.so", "-rpath-link"]);
    scratch.succeeds("lathe-ld start.o main.o upper.so -rpath-link none:far");
    scratch.succeeds("lathe-ld -shared upper.o -Lfar -llower -rpath $ORIGIN/far -o upper.so");
    scratch.succeeds("lathe-ld start.o main.o upper.so");
}

#[test]
fn any_file_can_be_linked_as_data() {
    let scratch = Scratch::with_start();
    scratch.write("a/b.txt", "abc");
    let sum =
        "movzbl _binary_a_b_txt_start, %eax; subb _binary_a_b_txt_end-1, %al; addl $_binary_a_b_txt_size+10, %eax";
    scratch.assemble("main", &format!(".globl main\nmain: {sum}; ret"));
    assert_eq!(scratch.link_and_run("-b binary a/b.txt -b default main.o"), Some(11));
    scratch.succeeds("lathe-ld -r --format=binary a/b.txt -o data.o");
    assert_eq!(scratch.link_and_run("main.o data.o"), Some(11));
}

#[test]
fn a_thin_archive_is_read_from_its_members() {
    if lacks(&["ar"]) {
        return;
    }
    let scratch = Scratch::with_start();
    scratch.write("lib/empty", "");
    scratch.assemble("main", &returning("main", 6));
    scratch.succeeds("ar csrDT lib/libmain.a main.o");
    assert_eq!(scratch.link_and_run("-Llib -lmain"), Some(6));
    std::fs::remove_file(scratch.path("main.o")).unwrap();
    scratch.fails("lathe-ld start.o lib/libmain.a", &["lib/libmain.a", "main.o"]);
}

#[test]
fn the_stack_is_executable_only_on_request() {
    let scratch = Scratch::with_start();
    scratch.assemble("main", &(returning("main", 0) + ".section .note.GNU-stack, \"x\""));
    for (flags, expected) in [("", PF_X), ("-z noexecstack", 0)] {
        scratch.succeeds(&format!("lathe-ld start.o main.o -z stack-size=0x100000 {flags}"));
        let headers = Elf::parse(&scratch.read("a.out")).unwrap().program_headers;
        let stack = headers.iter().find(|it| it.p_type == PT_GNU_STACK).unwrap();
        assert_eq!((stack.p_flags & PF_X, stack.p_memsz), (expected, 0x100000));
    }
}

#[test]
fn flags_choose_the_symbols_and_ask_for_reports() {
    let scratch = Scratch::with_start();
    scratch.assemble("main", &(returning("main", 0) + "own: ret\n.section .text.spare\n.globl spare\nspare: ret"));
    let link = |flags: &str| scratch.succeeds(&format!("lathe-ld start.o main.o {flags}"));
    let names = |flags| (link(flags), Vec::from_iter(symbol_names(&scratch.read("a.out"))).join(" ")).1;
    scratch.write("list", "main\nown\n");
    assert_eq!([names("-x"), names("--retain-symbols-file list")], [" _start main spare", " main own"]);
    link("-pie --export-dynamic-symbol=sp* --build-id=0x0123456789");
    let bytes = scratch.read("a.out");
    let elf = Elf::parse(&bytes).unwrap();
    assert_eq!(Vec::from_iter(elf.dynsyms.iter().map(|it| &elf.dynstrtab[it.st_name])), ["", "spare"]);
    assert_eq!(elf.iter_note_headers(&bytes).unwrap().next().unwrap().unwrap().desc, [0x01, 0x23, 0x45, 0x67, 0x89]);
    assert_eq!(link("-t --dependency-file=rule"), "start.o\nmain.o\n");
    assert_eq!(scratch.text("rule"), "a.out: \\\n  start.o \\\n  main.o\n\nstart.o:\n\nmain.o:\n");
    assert!(link("-v -o linked").contains("compatible with GNU") && scratch.status("./linked") == Some(0));
    assert!(
        scratch
            .run("lathe-ld start.o main.o --gc-sections --print-gc-sections")
            .stderr
            .contains("'.text.spare' in file 'main.o'")
    );
    scratch.write("s.ld", "MEMORY { rom : o = 1M, l = 4K } SECTIONS { .text : { *(.text*) . = 1K; } > rom }");
    assert!(link("-T s.ld --print-memory-usage").ends_with("rom:          1 KB         4 KB     25.00%\n"));
    scratch.fails("lathe-ld start.o main.o --require-defined=absent", &["undefined symbol 'absent'"]);
    scratch.write("map", "{ global: main; absent; };");
    scratch
        .fails("lathe-ld -shared main.o --version-script=map --no-undefined-version", &["'absent'", "version script"]);
}

/// Each `code span` in the first column of the manual's table is tried. Its capitals stand for a value.
#[test]
fn the_manuals_table_of_flags_is_true() {
    let manual = include_str!("../../docs/linker.md");
    let scratch = Scratch::with_start();
    scratch.assemble("main", &returning("main", 0));
    let rows = manual
        .split("\n## Flags")
        .nth(1)
        .unwrap()
        .split("\n## ")
        .next()
        .unwrap()
        .lines()
        .filter(|it| it.starts_with("| `"));
    let mut tried = 0;
    for (flags, meaning) in rows.map(|row| row[2..].split_once(" | ").unwrap()) {
        for flag in flags.split('`').skip(1).step_by(2) {
            let flag = flag.replace("ADDRESS", "0x10000").replace("SIZE", "4096");
            let finished = scratch.run(&format!("lathe-ld start.o main.o {flag}"));
            let is_refused = ["unsupported option", "is not supported"].iter().any(|it| finished.stderr.contains(it));
            assert_eq!(is_refused, meaning.starts_with("refused"), "{flag}: {}", finished.stderr);
            tried += 1;
        }
    }
    assert!(tried > 100);
}
