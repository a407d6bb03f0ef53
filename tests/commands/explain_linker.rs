//! The stages `link` and `load`, and the link map, held to the executable and to the running process.

use std::collections::BTreeMap;

use goblin::elf::Elf;
use goblin::elf::program_header::PT_LOAD;
use serde_json::{Value, json};

use crate::explain::{SUM, column, part};
use crate::scratch::{HELLO, Scratch, lacks, returning};
use crate::support::process;

const MAIN: &str = "#include <stdio.h>
int counter = 0x11223344;
static char zeros[20000];
_Thread_local int own = 3;
int *pointer = &counter;
int helper(char *);
int main(void) {
    puts(\"text\");
    return helper(zeros) + *pointer + own;
}
";

/// Prints its first stack, as the address of `argc` and each word from there, and then its memory map.
const INSPECTOR: &str = r#"#include <stdio.h>
static char zeros[20000];
int main(int argc, char **argv) {
    unsigned long *word = (unsigned long *)argv - 1, *end = word + argc + 3;
    while (*end) end += 2;
    printf("%lx", (unsigned long)word);
    while (word < end + 2) printf(" %lx", *word++);
    puts("");
    FILE *maps = fopen("/proc/self/maps", "r");
    while (fgets(zeros, sizeof zeros, maps)) fputs(zeros, stdout);
}"#;

fn stage(scratch: &Scratch, name: &str, arguments: &str) -> Value {
    let text = scratch.succeeds(&format!("lathe explain {arguments} --stage {name} --format json"));
    serde_json::from_str::<Value>(&text).unwrap()[name].take()
}

#[track_caller]
fn rows<'a>(stage: &'a Value, title: &str) -> &'a [Value] {
    part(stage, title)["rows"].as_array().unwrap()
}

#[track_caller]
fn row<'a>(stage: &'a Value, title: &str, key: &str, value: &str) -> &'a Value {
    rows(stage, title).iter().find(|row| row[key] == value).unwrap_or_else(|| panic!("no {value} in {stage:#}"))
}

#[track_caller]
fn number(value: &Value) -> u64 {
    value.as_u64().unwrap()
}

#[track_caller]
fn hex(text: &str) -> u64 {
    let text = text.trim_matches(['(', ')']);
    let magnitude = u64::from_str_radix(text.trim_start_matches('-').trim_start_matches("0x"), 16).unwrap();
    if text.starts_with('-') { magnitude.wrapping_neg() } else { magnitude }
}

fn bytes_at(file: &[u8], address: u64, length: usize) -> &[u8] {
    let segments = Elf::parse(file).unwrap().program_headers;
    let segment =
        segments.iter().find(|it| it.p_type == PT_LOAD && it.vm_range().contains(&(address as usize))).unwrap();
    &file[(segment.p_offset + address - segment.p_vaddr) as usize..][..length]
}

/// Each name with its address. ELF gives a thread-local symbol an offset instead.
fn addresses(file: &[u8]) -> Vec<(String, u64)> {
    let elf = Elf::parse(file).unwrap();
    let block = elf.program_headers.iter().find(|it| it.p_type == goblin::elf::program_header::PT_TLS);
    let origin = |kind| block.filter(|_| kind == goblin::elf::sym::STT_TLS).map_or(0, |it| it.p_vaddr);
    elf.syms.iter().map(|it| (elf.strtab[it.st_name].to_owned(), origin(it.st_type()) + it.st_value)).collect()
}

/// `main` wants `helper`, which wants `deeper`; nothing wants `unused`.
fn project() -> Scratch {
    let scratch = Scratch::with("p.c", MAIN);
    scratch.assemble("helper", ".globl helper\nhelper: movq deeper@GOTPCREL(%rip), %rax; jmp *%rax");
    scratch.assemble("deeper", &returning("deeper", 1));
    scratch.assemble("unused", &returning("unused", 2));
    scratch.succeeds("lathe-ar rcs libh.a deeper.o unused.o helper.o");
    scratch.write("q.c", "__attribute__((weak)) int counter;\nint spare(void) { return 1; }");
    scratch
}

#[test]
fn the_addresses_and_bytes_of_link_are_the_executables() {
    let scratch = project();
    for flags in ["-O0", "-O2 -g -ffunction-sections -Wl,--gc-sections,-z,relro"] {
        let arguments = format!("p.c q.c -L. -lh {flags}");
        scratch.succeeds(&format!("lathe-cc {arguments}"));
        let (file, link) = (scratch.read("a.out"), stage(&scratch, "link", &format!("{arguments} --runtime")));
        let symbols = addresses(&file);
        let placed: Vec<_> = rows(&link, "Symbols").iter().filter(|it| !it["address"].is_null()).collect();
        assert!(placed.len() > 20);
        for it in placed {
            assert!(symbols.contains(&(it["symbol"].as_str().unwrap().into(), number(&it["address"]))), "{it}");
        }
        let elf = Elf::parse(&file).unwrap();
        for header in elf.section_headers.iter().filter(|it| it.is_alloc() && it.sh_size > 0) {
            let name = &elf.shdr_strtab[header.sh_name];
            assert_eq!(row(&link, "Output sections", "section", name)["address"], header.sh_addr);
            let last =
                rows(&link, "Input sections in output sections").iter().rfind(|it| it["output"] == name).unwrap();
            assert_eq!(number(&last["address"]) + number(&last["size"]), header.sh_addr + header.sh_size, "{name}");
        }
        let tables =
            link.as_array().unwrap().iter().filter(|it| it["title"].as_str().unwrap().starts_with("Relocations of"));
        let relocations: Vec<_> = tables.flat_map(|it| it["rows"].as_array().unwrap()).collect();
        assert!(relocations.len() > 20);
        relocations.into_iter().for_each(|it| check_relocation(it, &file, &symbols));
    }
}

/// The sum is right, its S is the symbol's address, and its result is in the file.
fn check_relocation(row: &Value, file: &[u8], symbols: &[(String, u64)]) {
    let words = |key: &str| Vec::from_iter(row[key].as_str().unwrap().split(' '));
    let after: Vec<u8> = words("after").iter().map(|byte| hex(byte) as u8).collect();
    assert_eq!(bytes_at(file, number(&row["address"]), after.len()), after, "{row}");
    let numbers: Vec<u64> = words("arithmetic").into_iter().step_by(2).map(hex).collect();
    let (value, origin) = (numbers[numbers.len() - 1], if numbers.len() == 4 { numbers[2] } else { 0 });
    assert_eq!(numbers[0].wrapping_add(numbers[1]).wrapping_sub(origin), value, "{row}");
    assert!(after.ends_with(&value.to_le_bytes()[..4]) || after == value.to_le_bytes(), "{row}");
    let named: Vec<u64> = symbols.iter().filter(|(name, _)| row["symbol"] == **name).map(|it| it.1).collect();
    assert!(words("formula")[0] != "S" || named.is_empty() || named.contains(&numbers[0]), "{row}");
}

#[test]
fn link_says_why_each_member_was_taken_and_what_lost() {
    let link = stage(&project(), "link", "p.c q.c -L. -lh -ffunction-sections -Wl,--gc-sections");
    let title = "Archive members, in the order taken";
    let helper = json!({ "member": "./libh.a(helper.o)", "for_symbol": "helper", "wanted_by": "p.c", "line": 9 });
    assert_eq!(*row(&link, title, "for_symbol", "helper"), helper);
    assert_eq!(row(&link, title, "for_symbol", "deeper")["wanted_by"], "./libh.a(helper.o)");
    assert_eq!(row(&link, title, "for_symbol", "puts")["line"], 8);
    assert!(rows(&link, title).iter().all(|it| !it["wanted_by"].to_string().contains("<runtime>")));
    assert!(!link.to_string().contains("unused.o"));
    assert!(column(&part(&link, "Who took whom")["edges"], "label").as_array().unwrap().contains(&json!("deeper")));
    let lost = row(&link, "Definitions that lost", "symbol", "counter");
    assert_eq!([&lost["defined_in"], &lost["lost_to"], &lost["because"]], ["q.c", "p.c", "it is weak"]);
    assert_eq!(row(&link, "Discarded sections", "section", ".text.spare")["file"], "q.c");
    // ABI B.2: the opcode of mov becomes that of lea.
    let relaxed = &rows(&link, "Relocations of ./libh.a(helper.o)")[0];
    assert_eq!([&relaxed["before"], &relaxed["formula"]], ["8b 05 00 00 00 00", "S + A - P"]);
    assert!(relaxed["after"].as_str().unwrap().starts_with("8d 05") && relaxed["relaxation"].is_string());
}

#[test]
fn each_line_has_the_addresses_of_its_bytes() {
    let scratch = Scratch::with("p.s", ".globl main\nmain: movl $7, %eax\nret\n.data\n.byte 1\n.long 0x11223344\n");
    scratch.succeeds("lathe-cc p.s");
    let (file, link) = (scratch.read("a.out"), stage(&scratch, "link", "p.s"));
    let bytes = |it: &Value| (number(&it["line"]), bytes_at(&file, number(&it["start"]), number(&it["size"]) as usize));
    let expected: [(u64, &[u8]); 4] =
        [(2, &[0xb8, 7, 0, 0, 0]), (3, &[0xc3]), (5, &[1]), (6, &[0x44, 0x33, 0x22, 0x11])];
    assert_eq!(Vec::from_iter(rows(&link, "Addresses of the source lines").iter().map(bytes)), expected);
    let load = stage(&scratch, "load", "p.s");
    let lines = &part(&load, "Source lines in memory")["rows"];
    assert_eq!(column(lines, "access"), json!(["r-x", "r-x", "rw-", "rw-"]));
    assert_eq!(file[number(&lines[1]["offset"]) as usize], 0xc3);
}

#[test]
fn a_function_narrows_link() {
    let source = "int a, b;\nint f(void) { return a; }\nint main(void) { return f() + b; }";
    let scratch = Scratch::with("p.c", source);
    let link = stage(&scratch, "link", "p.c --function f");
    assert_eq!(column(&part(&link, "Symbols")["rows"], "symbol"), json!(["f", "a", null]));
    assert_eq!(column(&part(&link, "Relocations of p.c")["rows"], "symbol"), json!(["a"]));
    assert_eq!(column(&part(&link, "Addresses of the source lines")["rows"], "line"), json!([2]));
    scratch.succeeds("lathe-cc -c p.c");
    scratch.fails("lathe explain p.o --function g", &["no function named 'g'"]);
}

#[test]
fn a_part_of_a_program_is_an_error_only_if_link_is_asked_for() {
    let scratch = Scratch::with("p.c", "int f(void) { return 1; }");
    assert!(scratch.succeeds("lathe explain p.c").contains("not a whole program: undefined symbol 'main'"));
    scratch.fails("lathe explain p.c --stage link", &["undefined symbol 'main'"]);
}

#[test]
fn an_executable_is_read_as_it_is() {
    let scratch = Scratch::with("p.c", SUM);
    scratch.succeeds("lathe-cc p.c");
    let (link, symbols) = (stage(&scratch, "link", "a.out"), addresses(&scratch.read("a.out")));
    assert!(symbols.contains(&("main".into(), number(&row(&link, "Symbols", "symbol", "main")["value"]))));
    assert_eq!(part(&link, "Segments"), part(&stage(&scratch, "link", "p.c"), "Segments"));
    assert_eq!(
        part(&stage(&scratch, "load", "./a.out"), "First stack"),
        part(&stage(&scratch, "load", "p.c"), "First stack")
    );
}

#[test]
fn a_damaged_file_is_named() {
    let scratch = Scratch::with("p.c", HELLO);
    scratch.succeeds("lathe-cc p.c -o whole.out");
    scratch.succeeds("lathe-cc -c p.c -o whole.o");
    let mut random = fastrand::Rng::with_seed(1);
    for whole in ["whole.out", "whole.o"].map(|name| scratch.read(name)) {
        for length in [3, 40, 100, whole.len() - 1] {
            scratch.write("bad", &whole[..length]);
            scratch.fails("lathe explain bad", &["bad: "]);
        }
        for _ in 0..40 {
            // The headers are at the two ends.
            let (mut bytes, at) = (whole.clone(), random.usize(..100) * 4);
            let at = if random.bool() { at } else { whole.len() - 4 - at };
            bytes[at..at + 4].fill(0xff);
            scratch.write("bad", bytes);
            let finished = scratch.run("lathe explain bad");
            assert!(
                matches!(finished.status.code(), Some(0 | 1)) && !finished.stderr.contains("panic"),
                "{}",
                finished.stderr
            );
        }
    }
}

/// The permissions of each page of a memory map.
fn pages<'a>(ranges: impl Iterator<Item = (u64, u64, &'a str)>) -> BTreeMap<u64, &'a str> {
    ranges.flat_map(|(start, end, access)| (start..end).step_by(4096).map(move |page| (page, access))).collect()
}

#[test]
fn the_map_and_stack_of_load_are_the_processs() {
    let scratch = Scratch::with("p.c", INSPECTOR);
    scratch.succeeds("lathe-cc p.c");
    let load = stage(&scratch, "load", "p.c");
    let (stack, image) = rows(&load, "Memory map").split_last().unwrap();
    let explained =
        pages(image.iter().map(|it| (number(&it["start"]), number(&it["end"]), it["access"].as_str().unwrap())));
    let image_end = number(&image[image.len() - 1]["end"]);
    for line in ["./a.out", "lathe-load ./a.out"] {
        let output = process::run(scratch.command(line).env_clear(), "").unwrap().stdout;
        let (words, maps) = output.split_once('\n').unwrap();
        let words: Vec<u64> = words.split(' ').map(hex).collect();
        let maps: Vec<Vec<&str>> =
            maps.lines().map(|it| it.splitn(2, '-').flat_map(str::split_whitespace).collect()).collect();
        let ranges = || maps.iter().map(|it| (hex(it[0]), hex(it[1]), &it[2][..3]));
        assert_eq!(pages(ranges().filter(|it| it.0 < image_end)), explained, "{line}");
        assert_eq!(stack["access"], ranges().find(|it| (it.0..it.1).contains(&words[0])).unwrap().2);
        if line == "./a.out" {
            let offsets = maps
                .iter()
                .filter(|it| it[it.len() - 1].ends_with("a.out"))
                .map(|it| json!([hex(it[0]), hex(it[1]), hex(it[3])]));
            let from_file = image.iter().filter(|it| !it["offset"].is_null());
            assert_eq!(
                Vec::from_iter(from_file.map(|it| json!([it["start"], it["end"], it["offset"]]))),
                Vec::from_iter(offsets)
            );
        }
        check_stack(&load, words[0], &words[1..]);
    }
}

fn check_stack(load: &Value, stack_pointer: u64, words: &[u64]) {
    let item = |name| row(load, "First stack", "item", name);
    assert_eq!(number(&item("argc")["address"]) % 16, stack_pointer % 16);
    for name in ["argc", "argv[1]", "envp[0]"] {
        assert_eq!(item(name)["value"], words[number(&item(name)["from_rsp"]) as usize / 8], "{name}");
    }
    assert_eq!(item("argv[0]")["value"], item("string")["address"]);
    let first = rows(load, "First stack").iter().find(|it| it["size"] == 16).unwrap();
    let vector: BTreeMap<u64, u64> =
        words[number(&first["from_rsp"]) as usize / 8..].chunks(2).map(|it| (it[0], it[1])).collect();
    // The numbers are those of ABI 3.4.3.
    for (kind, name) in [
        (0, "AT_NULL"),
        (3, "AT_PHDR"),
        (4, "AT_PHENT"),
        (5, "AT_PHNUM"),
        (6, "AT_PAGESZ"),
        (7, "AT_BASE"),
        (9, "AT_ENTRY"),
    ] {
        assert_eq!(item(name)["value"], vector[&kind], "{name}");
    }
    assert_eq!(row(load, "First registers", "register", "rip")["value"], vector[&9]);
}

#[test]
fn load_runs_nothing_and_shows_nothing_of_this_machine() {
    let scratch = Scratch::with("p.c", "#include <stdio.h>\nint main(void) { fopen(\"ran\", \"w\"); }");
    let line = "lathe explain p.c --stage load --format json";
    let plain = scratch.succeeds(line);
    assert_eq!(process::run(scratch.command(line).env("PRIVATE", "words"), "").unwrap().stdout, plain);
    assert!(!scratch.path("ran").exists());
    let report: Value = serde_json::from_str(&plain).unwrap();
    for name in ["AT_UID", "AT_HWCAP", "AT_RANDOM", "AT_SYSINFO_EHDR"] {
        assert!(row(&report["load"], "First stack", "item", name)["value"].is_null());
    }
}

#[test]
fn a_position_independent_executable_is_moved() {
    if lacks(&["gcc"]) {
        return;
    }
    let scratch = Scratch::with("p.c", HELLO);
    scratch.succeeds("gcc -fPIE -pie p.c");
    let (file, load) = (scratch.read("a.out"), stage(&scratch, "load", "a.out"));
    let (elf, base) = (Elf::parse(&file).unwrap(), number(&rows(&load, "Memory map")[0]["start"]));
    assert!(base > 0 && row(&load, "First stack", "item", "AT_ENTRY")["value"] == base + elf.entry);
    assert!(part(&load, "Relocation")["text"].as_str().unwrap().contains(elf.interpreter.unwrap()));
}

#[test]
fn the_link_map_is_the_executables() {
    let scratch = project();
    let line = "lathe-cc p.c q.c libh.a -ffunction-sections -Wl,--gc-sections";
    scratch.succeeds(&format!("{line} -Wl,-Map=p.map"));
    let (file, map) = (scratch.read("a.out"), scratch.text("p.map"));
    assert!(map.contains("libh.a(deeper.o)              libh.a(helper.o) (deeper)\n"), "{map}");
    let (front, memory) = map.split_once("Linker script and memory map").unwrap();
    assert!(
        front.split_once("Discarded input sections").unwrap().1.contains(" .text.spare ") && !memory.contains("spare")
    );
    let listed = |expected: &[String]| {
        memory.split_whitespace().collect::<Vec<_>>().windows(expected.len()).any(|it| it == expected)
    };
    let elf = Elf::parse(&file).unwrap();
    for it in elf.section_headers.iter().filter(|it| it.is_alloc()) {
        let expected =
            [elf.shdr_strtab[it.sh_name].into(), format!("{:#018x}", it.sh_addr), format!("{:#x}", it.sh_size)];
        assert!(listed(&expected), "{expected:?}");
    }
    let first_global = elf.syms.iter().position(|it| it.st_bind() != goblin::elf::sym::STB_LOCAL).unwrap();
    for (name, address) in addresses(&file).split_off(first_global) {
        assert!(listed(&[format!("{address:#018x}"), name.clone()]), "{name}");
    }
    for flag in ["-M", "--print-map", "-Map,-"] {
        assert_eq!(scratch.succeeds(&format!("{line} -Wl,{flag}")), map);
    }
    scratch.succeeds(&format!("{line} -Wl,-Map,."));
    scratch.assert_same("a.out.map", "p.map");
}

#[test]
fn a_map_or_a_report_replaces_no_input() {
    let scratch = project();
    for line in [
        "lathe-cc p.c -L. -lh -Wl,-Map=libh.a",
        "lathe run p.c libh.a -Wl,-Map=p.c",
        "lathe explain p.c -L. -lh -o libh.a",
    ] {
        scratch.fails(line, &["same file as the input"]);
    }
    scratch.fails("lathe-cc p.c libh.a -Wl,-Map=a.out", &["would both be a.out"]);
    scratch.fails("lathe-ld deeper.o -Map p.map", &["undefined entry symbol"]);
}
