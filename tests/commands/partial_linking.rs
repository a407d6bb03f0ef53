//! `lathe-ld -r`, whose output both it and GNU ld must be able to link.

use goblin::elf::Elf;
use goblin::elf::section_header::{SHN_COMMON, SHT_GROUP};

use crate::dynamic_linking::folder;
use crate::scratch::{Scratch, lacks, returning};

#[test]
fn the_result_keeps_what_a_later_link_must_decide() {
    let scratch = Scratch::with_start();
    let group =
        |value| format!(".section .text.value, \"axG\", @progbits, value, comdat\n{}", returning("value", value));
    let main =
        ".data\nown: .long 3\n.comm shared, 4\n.weak absent\n.text\n.globl main\nmain: call value; addl own(%rip), %eax
        addl $absent, %eax; addl shared(%rip), %eax; jmp add\n";
    scratch.assemble("main", &(main.to_owned() + &group(10)));
    scratch.assemble(
        "add",
        &(".data\nown: .long 40\n.text\n.globl add\nadd: addl own(%rip), %eax; jmp last\n".to_owned() + &group(20)),
    );
    scratch.assemble(
        "last",
        &(".data\n.globl shared\nshared: .long 100\n.text\n.globl last\nlast: ret\n".to_owned() + &group(30)),
    );
    scratch.succeeds("lathe-ar rc libadd.a add.o");
    scratch.succeeds("lathe-ld -r main.o libadd.a -o both.o");
    assert_eq!(scratch.link_and_run("both.o last.o"), Some(153));
    assert_eq!(scratch.link_and_run("last.o both.o"), Some(173));
    let is_common =
        |name| Elf::parse(&scratch.read(name)).unwrap().syms.iter().any(|it| it.st_shndx == SHN_COMMON as usize);
    scratch.succeeds("lathe-ld -r -d both.o -o allocated.o");
    assert!(is_common("both.o") && !is_common("allocated.o"));
    assert_eq!(
        Elf::parse(&scratch.read("both.o"))
            .unwrap()
            .section_headers
            .iter()
            .filter(|it| it.sh_type == SHT_GROUP)
            .count(),
        1
    );
    scratch.fails("lathe-ld -r both.o add.o", &["duplicate symbol 'add'"]);
}

#[test]
fn a_script_orders_the_sections_of_an_object() {
    let scratch = Scratch::with_start();
    scratch.write("s.ld", "SECTIONS { .table 0 : { first = .; *(SORT(.table.*)) } /DISCARD/ : { *(.junk) } }");
    scratch.assemble(
        "parts",
        ".section .table.b, \"a\"\n.byte 2\n.section .table.a, \"a\"\n.byte 1\n.section .junk, \"a\"\n.quad absent",
    );
    scratch.assemble("main", ".globl main\nmain: movzbl first+1(%rip), %eax; ret");
    scratch.succeeds("lathe-ld -r -T s.ld parts.o main.o -o both.o");
    assert_eq!(scratch.link_and_run("both.o"), Some(2));
}

#[test]
fn exceptions_templates_and_debug_information_survive() {
    if lacks(&["gcc", "g++", "ld", "readelf", "addr2line"]) {
        return;
    }
    let header = "extern \"C\" int printf(const char *, ...);
        template <class T> struct Count { T n; Count() : n(1) {} virtual ~Count() { printf(\"gone \"); } };
        inline int &total() { static int value; return value; } extern thread_local int depth; void fail(), count();\n";
    let scratch = folder(&[
        (
            "a.cc",
            &format!(
                "{header}thread_local int depth = 5; void fail() {{ Count<int> c; total() += c.n; throw \"far\"; }}"
            ),
        ),
        (
            "b.cc",
            &format!("{header}static int early = ++total();\nvoid count() {{ Count<int> c; total() += c.n; fail(); }}"),
        ),
        (
            "c.cc",
            &format!(
                "{header}int main() {{ Count<int> c; try {{ count(); }} catch (const char *it) {{ printf(\"%s %d %d \", it, total(), depth); }} }}"
            ),
        ),
    ]);
    for level in ["-O0 -g3", "-O2 -g -fPIC -ffunction-sections -gz"] {
        scratch.succeeds(&format!("g++ {level} -c a.cc b.cc c.cc"));
        scratch.succeeds("g++ -B. -r a.o b.o -o ab.o");
        scratch.succeeds("lathe-ld -r ab.o -o again.o");
        scratch.succeeds("readelf -a again.o");
        for operands in
            ["-B. again.o c.o", "-B. c.o ab.o -Wl,--gc-sections", "again.o c.o", "c.o ab.o -Wl,--gc-sections"]
        {
            scratch.succeeds(&format!("g++ {operands}"));
            assert_eq!(scratch.succeeds("./a.out"), "gone gone far 3 5 gone ", "{level} {operands}");
            let symbols = scratch.succeeds("readelf -sW a.out");
            let address =
                symbols.lines().find(|it| it.ends_with(" _Z5countv")).unwrap().split_whitespace().nth(1).unwrap();
            assert!(scratch.succeeds(&format!("addr2line {address}")).contains("b.cc:5"), "{level} {operands}");
        }
    }
}
