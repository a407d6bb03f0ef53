//! Linker scripts, and the flags that choose addresses. GNU ld is the peer.

use std::collections::BTreeSet;

use goblin::elf::Elf;
use goblin::elf::program_header::{PT_LOAD, PT_NOTE, PT_TLS};
use goblin::elf::section_header::{SHF_ALLOC, SHT_NOBITS};

use crate::dynamic_linking::{PROGRAM, PROGRAM_OUTPUT, folder};
use crate::scratch::{HELLO, Scratch, lacks, returning};

/// A folder that holds `one.o` and `two.o`.
fn with_objects() -> Scratch {
    let scratch = Scratch::new();
    scratch.assemble("one", include_str!("scripts/one.s"));
    scratch.assemble("two", include_str!("scripts/two.s"));
    scratch
}

fn value_of(bytes: &[u8], name: &str) -> u64 {
    let elf = Elf::parse(bytes).unwrap();
    elf.syms.iter().find(|symbol| &elf.strtab[symbol.st_name] == name).expect(name).st_value
}

/// Where each section runs and is loaded, its bytes, and the symbols, as lines.
fn describe(bytes: &[u8]) -> BTreeSet<String> {
    let Ok(elf) = Elf::parse(bytes) else {
        return bytes.chunks(16).enumerate().map(|(row, bytes)| format!("{:#06x}: {bytes:02x?}", 16 * row)).collect();
    };
    let mut lines = BTreeSet::from([format!("entry {:#x}", elf.entry)]);
    for section in elf.section_headers.iter().filter(|it| it.sh_flags & u64::from(SHF_ALLOC) != 0 && it.sh_size > 0) {
        let (name, address) = (&elf.shdr_strtab[section.sh_name], section.sh_addr);
        let holds = |kind| {
            let mut segments = elf.program_headers.iter().filter(|it| it.p_type == kind);
            segments.find(|it| (it.p_vaddr..it.p_vaddr + it.p_memsz).contains(&address))
        };
        let segment = holds(PT_LOAD).expect(name);
        let (size, flags, is_note) = (section.sh_size, segment.p_flags, holds(PT_NOTE).is_some());
        lines.insert(format!("{name}: at {address:#x}, size {size:#x}, permissions {flags}, note {is_note}"));
        if section.sh_type != SHT_NOBITS {
            let contents = &bytes[(segment.p_offset + (address - segment.p_vaddr)) as usize..][..size as usize];
            assert_eq!(contents, &bytes[section.file_range().unwrap()]);
            lines.insert(format!(
                "{name}: loaded at {:#x}: {contents:02x?}",
                segment.p_paddr + (address - segment.p_vaddr)
            ));
        }
    }
    // GNU's own script defines three names whether they are used or not.
    let is_compared = |name: &str| {
        !name.is_empty()
            && !name.ends_with(".o")
            && !name.ends_with(".c")
            && !["_end", "_edata", "__bss_start"].contains(&name)
    };
    for symbol in elf.syms.iter().filter(|it| is_compared(&elf.strtab[it.st_name])) {
        lines.insert(format!("{} = {:#x}", &elf.strtab[symbol.st_name], symbol.st_value));
    }
    lines
}

/// The lines that only one of the two linkers gives.
fn differences(scratch: &Scratch, arguments: &str) -> Vec<String> {
    scratch.succeeds(&format!("lathe-ld {arguments} -o ours"));
    let peer = scratch.run(&format!("ld {arguments} -o theirs"));
    assert!(peer.status.success(), "{arguments}: {}", peer.stderr);
    let [ours, theirs] = ["ours", "theirs"].map(|name| describe(&scratch.read(name)));
    let labelled = |line| format!("{arguments}: {line} ({})", if ours.contains(line) { "ours" } else { "GNU's" });
    ours.symmetric_difference(&theirs).map(labelled).collect()
}

#[test]
fn scripts_give_the_addresses_symbols_and_bytes_that_gnu_ld_does() {
    if lacks(&["ld"]) {
        return;
    }
    let (scratch, mut all) = (with_objects(), Vec::new());
    let scripts = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/commands/scripts")).unwrap();
    let scripts = Vec::from_iter(scripts.map(|it| it.unwrap().path()).filter(|it| it.extension().unwrap() == "ld"));
    for path in &scripts {
        let (name, text) = (path.file_name().unwrap().to_str().unwrap(), std::fs::read_to_string(path).unwrap());
        scratch.write(name, &text);
        let flags = text.strip_prefix("/* flags:").map_or("", |rest| rest.split_once("*/").unwrap().0);
        all.extend(differences(&scratch, &format!("-T {name} {flags} one.o two.o")));
    }
    assert!(all.is_empty() && !scripts.is_empty(), "{}", all.join("\n"));
}

#[test]
fn flags_give_the_addresses_that_gnu_ld_does() {
    if lacks(&["ld"]) {
        return;
    }
    let scratch = Scratch::new();
    scratch.assemble("p", ".globl _start\n_start: movl $word, %eax\n.section .rodata\n.byte 1\n.data\nword: .quad zeros\n.bss\nzeros: .zero 9");
    let flag_sets = [
        "-Ttext=0x7c00",
        "-Ttext 10000 -Tdata 0x30000 -Tbss=0x50000 -e 0x10002",
        "-N -Ttext=0x1000",
        "-n -Ttext=0x1000 --section-start=.rodata=0x5000",
        "-Ttext=0x7c00 --oformat binary",
        "-N -Ttext=0 --oformat=binary",
        "-Ttext-segment=0x800000 -z max-page-size=0x200000 --defsym next=_start+1 --defsym=size=2*1K",
    ];
    let all = flag_sets.map(|flags| differences(&scratch, &format!("{flags} p.o"))).concat();
    assert!(all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn a_compiled_kernels_strings_and_frames_go_where_gnu_ld_puts_them() {
    if lacks(&["gcc", "ld"]) {
        return;
    }
    let script = "ENTRY(_start) SECTIONS { . = 1M; .text : { *(.text) } .data ALIGN(4K) : { *(.data) } }";
    let scratch = Scratch::with("s.ld", script);
    scratch.write(
        "a.c",
        "void put(const char *); double d = 1; void _start(void) { put(\"same\"); put(\"one\"); d *= 2.5; }",
    );
    scratch
        .write("b.c", "const char *volatile last = \"two\"; void put(const char *it) { last = it; last = \"same\"; }");
    scratch.succeeds("gcc -O2 -fno-pie -fcf-protection=none -c a.c");
    scratch.succeeds("gcc -O2 -fno-pie -fcf-protection=none -fno-asynchronous-unwind-tables -c b.c");
    let all = ["", "-n --build-id=0x12345678"]
        .map(|flags| differences(&scratch, &format!("-T s.ld {flags} a.o b.o")))
        .concat();
    assert!(all.is_empty(), "{}", all.join("\n"));
}

#[test]
fn a_boot_sector_has_its_short_relocations_and_its_signature() {
    let script = "SECTIONS { . = 0x7c00; .text : { *(.head) *(.text) . = 510; SHORT(0xaa55) } = 0 } port = 0x80;";
    let scratch = Scratch::with("s.ld", script);
    scratch.assemble("head", ".section .head, \"\"\n.word next\n.byte port\n.word next - . - 2");
    scratch.assemble("next", ".byte 0\n.globl next\nnext: hlt");
    scratch.succeeds("lathe-ld -T s.ld --oformat binary next.o head.o -o boot");
    let bytes = scratch.read("boot");
    assert_eq!((&bytes[..8], &bytes[509..]), (&[6, 0x7c, 0x80, 1, 0, 0, 0xf4, 0][..], &[0, 0x55, 0xaa][..]));
    scratch.fails("lathe-ld -T s.ld -Ttext=0x10000 next.o head.o", &["head.o (.head+0x0)", "R_X86_64_16", "0x10006"]);
    scratch.fails("lathe-ld -T s.ld head.o", &["undefined symbol 'next'"]);
}

#[test]
fn a_script_names_its_inputs_and_includes_others() {
    let scratch = Scratch::with_start();
    scratch.assemble("main", ".globl main\nmain: call value; addl $extra, %eax; ret");
    scratch.assemble("value", &returning("value", 30));
    scratch.write("parts/body.ld", "*(.text)");
    scratch.succeeds("lathe-ar rc parts/libvalue.a value.o");
    let sections = "SECTIONS { . = 0x10000; .text : { main.o(.text) INCLUDE body.ld } }";
    scratch.write(
        "s.ld",
        format!("SEARCH_DIR(parts) STARTUP(start.o) GROUP(-lvalue) OUTPUT(made) ENTRY(_start) extra = 4; {sections}"),
    );
    scratch.succeeds("lathe-ld -T s.ld");
    assert_eq!((scratch.status("./made"), value_of(&scratch.read("made"), "main")), (Some(34), 0x10000));
    // As an input, a script adds to the standard layout.
    scratch.write("more.ld", "extra = 2 + 3; ASSERT(extra < 6, \"too much\");");
    assert_eq!(scratch.link_and_run("main.o value.o more.ld"), Some(35));
}

#[test]
fn a_script_can_insert_sections_into_the_standard_layout() {
    let scratch = with_objects();
    scratch.write("s.ld", "SECTIONS { .fast : { fast = .; *(.text.zebra) } } INSERT AFTER .rodata;");
    scratch.succeeds("lathe-ld -T s.ld one.o two.o");
    let [start, message, fast, handler, counter] =
        ["_start", "message", "fast", "handler", "counter"].map(|name| value_of(&scratch.read("a.out"), name));
    assert!(0x400000 < start && start < message && message < fast && fast == handler && handler < counter);
}

#[test]
fn a_fault_in_a_script_is_named_and_located() {
    let scratch = with_objects();
    let all = "{ *(*) *(COMMON) }";
    for (script, texts) in [
        ("SECTIONS {\n .text : { *(.text) \n", &["s.ld:2:20: error: expected '}'"][..]),
        ("a = 1 +;", &["s.ld:1:8: error: expected an expression before ';'", "a = 1 +;"]),
        ("a = 1\nb = 2;", &["s.ld:2:1: error: expected ';'"]),
        ("a = 1 / (2 - 2);", &["s.ld:1:7: error: division by zero"]),
        ("a = b;\nb = a;", &["s.ld:1:5: error: undefined symbol 'b'"]),
        ("a = ADDR(.none);", &["s.ld:1:10: error: there is no output section '.none'"]),
        ("a = SQRT(4);", &["s.ld:1:5: error: the function 'SQRT'"]),
        ("/* open", &["s.ld:1:1: error: the comment has no end"]),
        ("\nASSERT(1 > 2, \"one is small\")", &["s.ld:2:1: error: one is small"]),
        ("INCLUDE s.ld", &["without end"]),
        ("INCLUDE other.ld", &["s.ld:1:1: error: cannot find the script 'other.ld'"]),
        ("OUTPUT_FORMAT(elf32-i386)", &["s.ld:1:15: error: the format 'elf32-i386' is not supported"]),
        ("OUTPUT_ARCH(arm)", &["'arm' is not supported"]),
        ("SECTIONS { } INSERT BEFORE .none", &["s.ld:1:28: error: there is no output section '.none'"]),
        ("NOCROSSREFS(.a .b)", &["'NOCROSSREFS'"]),
        ("SECTIONS { OVERLAY : { } }", &["s.ld:1:12: error: 'OVERLAY'"]),
        ("SECTIONS { .text : { *(.text) . = 1; } }", &["s.ld:1:31: error: '.' cannot move backwards"]),
        ("SECTIONS { . = end + 1; .text : { *(.text) } end = .; }", &["never settle"]),
        ("SECTIONS { .text : { *(.text) } > rom }", &["s.ld:1:35: error: there is no memory region 'rom'"]),
        (&format!("PHDRS {{ a PT_LOAD; }} SECTIONS {{ .all : {all} :b }}"), &["there is no segment 'b'"]),
        (
            "MEMORY { rom : o = 0, l = 4 } SECTIONS { .a : { QUAD(1) } > rom /DISCARD/ : { *(*) } }",
            &["section .a", "'rom'", "by 4 bytes"],
        ),
        ("MEMORY { rom : o = 0, l = 1M } SECTIONS { .a : { QUAD(1) } }", &["section .a is in no memory region"]),
        (&format!("SECTIONS {{ .a 16 : {{ QUAD(1) }} .b 16 : {all} }}"), &["section .b", "overlaps section .a"]),
        (
            &format!("SECTIONS {{ .a : {{ QUAD(1) }} .b 1M : AT(4) {all} }}"),
            &["section .b loaded at 0x4..", "overlaps"],
        ),
        (&format!("SECTIONS {{ .a -16 : {all} }}"), &["does not fit in the address space"]),
        ("SECTIONS { /DISCARD/ : { *(.rodata) } }", &["one.o", "discarded"]),
        (
            &format!("OUTPUT_FORMAT(binary) SECTIONS {{ .a : {{ BYTE(1) }} .b 1 << 40 : {all} }}"),
            &["nearly all padding"],
        ),
    ] {
        scratch.write("s.ld", script);
        scratch.fails("lathe-ld -T s.ld one.o two.o", texts);
    }
    scratch.write("s.ld", "SECTIONS { .text : { *(.text) } }");
    scratch.fails("lathe-ld -T s.ld one.o two.o --orphan-handling=error", &["does not place section", "one.o"]);
    scratch.fails("lathe-ld -T s.ld one.o two.o -o s.ld", &["s.ld"]);
}

#[test]
fn a_script_lays_out_the_built_in_library_and_its_thread_local_variables() {
    let script =
        "SECTIONS { . = 0x10000000; .text : { *(.text*) } . = ALIGN(4K); .data : { *(.data*) } .bss : { *(.bss*) } }";
    let scratch = Scratch::with("s.ld", script);
    scratch.write("hello.c", HELLO);
    scratch.write(
        "p.c",
        "_Thread_local int a = 4; _Thread_local _Alignas(64) int b; int main(void) { return a + b + (long)&b % 64; }",
    );
    scratch.succeeds("lathe-cc hello.c -o plain");
    scratch.succeeds("lathe-cc hello.c -Wl,-T,s.ld");
    assert_eq!(scratch.succeeds("./a.out"), scratch.succeeds("./plain"));
    scratch.succeeds("lathe-cc p.c -Wl,-T,s.ld");
    assert_eq!(scratch.status("./a.out"), Some(4));
    assert!(Elf::parse(&scratch.read("a.out")).unwrap().program_headers.iter().any(|it| it.p_type == PT_TLS));
}

#[test]
fn gnu_lds_own_scripts_give_working_programs() {
    if lacks(&["gcc", "g++", "ld"]) {
        return;
    }
    let thrower = "extern \"C\" int puts(const char *); int main() { try { throw \"caught\"; } catch (const char *it) { puts(it); } }";
    let scratch = folder(&[("p.c", PROGRAM), ("t.cc", thrower)]);
    scratch.succeeds("gcc -g -O2 -fPIE -c p.c t.cc");
    for (kind, flags) in [("", "-static"), ("", "-no-pie"), ("-pie", "-pie"), ("-pie", "-static-pie")] {
        let listing = scratch.succeeds(&format!("ld --verbose {kind}"));
        scratch.write("s.ld", listing.split("==================================================").nth(1).unwrap());
        for layout in ["-Wl,-T,s.ld", "-Wl,--defsym=spare=main+1,--gc-sections"] {
            scratch.succeeds(&format!("gcc -B. {flags} {layout} p.o -lm"));
            assert_eq!(scratch.succeeds("./a.out"), PROGRAM_OUTPUT, "{flags} {layout}");
            scratch.succeeds(&format!("g++ -B. {flags} {layout} t.o"));
            assert_eq!(scratch.succeeds("./a.out"), "caught\n", "{flags} {layout}");
        }
    }
}
