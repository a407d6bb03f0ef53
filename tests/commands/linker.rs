//! `lathe-ld`. The expected results are those that the ELF and x86-64 ABIs give.

use goblin::elf::Elf;
use goblin::elf::program_header::{PF_R, PF_W, PF_X, PT_GNU_STACK, PT_LOAD};

use crate::elf::symbol_names;
use crate::scratch::{Scratch, lacks, returning};

/// A folder whose `main.o` returns what `value` does.
fn calling_value() -> Scratch {
    let scratch = Scratch::with_start();
    scratch.assemble("main", ".globl main\nmain: jmp value");
    scratch
}

#[test]
fn a_strong_definition_wins_over_a_weak_one_in_any_order() {
    let scratch = calling_value();
    scratch.assemble("weak", &(returning("value", 1) + ".weak value"));
    scratch.assemble("strong", &returning("value", 2));
    assert_eq!(scratch.link_and_run("main.o weak.o"), Some(1));
    assert_eq!(scratch.link_and_run("main.o weak.o strong.o"), Some(2));
    assert_eq!(scratch.link_and_run("main.o strong.o weak.o"), Some(2));
}

#[test]
fn a_weak_reference_is_null_and_takes_no_member() {
    let scratch = Scratch::with_start();
    scratch.assemble("main", ".globl main; .weak value\nmain: xorl %eax, %eax; cmpq $value, %rax; setne %al; ret");
    scratch.assemble("value", &returning("value", 0));
    scratch.succeeds("lathe-ar rc libv.a value.o");
    assert_eq!(scratch.link_and_run("main.o libv.a"), Some(0));
    assert_eq!(scratch.link_and_run("main.o -u value libv.a"), Some(1));
    assert_eq!(scratch.link_and_run("main.o --whole-archive libv.a"), Some(1));
}

#[test]
fn common_symbols_merge_and_yield_to_a_definition() {
    let scratch = Scratch::with_start();
    scratch.assemble("main", ".globl main; .comm shared, 4, 4\nmain: movl shared(%rip), %eax; ret");
    scratch.assemble("larger", ".comm shared, 400, 256");
    scratch.assemble("defined", ".data; .globl shared\nshared: .long 7");
    assert_eq!(scratch.link_and_run("main.o larger.o defined.o"), Some(7));
    assert_eq!(scratch.link_and_run("main.o larger.o"), Some(0));
    let bytes = scratch.read("program");
    let elf = Elf::parse(&bytes).unwrap();
    let shared = elf.syms.iter().find(|symbol| &elf.strtab[symbol.st_name] == "shared").unwrap();
    assert_eq!((shared.st_size, shared.st_value % 256), (400, 0));
}

#[test]
fn a_duplicate_symbol_names_both_files() {
    let scratch = calling_value();
    scratch.assemble("one", &returning("value", 1));
    scratch.assemble("two", &returning("value", 2));
    scratch.fails("lathe-ld start.o main.o one.o two.o", &["duplicate symbol 'value'", "in one.o", "in two.o"]);
    assert_eq!(scratch.link_and_run("main.o -z muldefs one.o two.o"), Some(1));
}

#[test]
fn only_the_needed_members_are_taken_whatever_the_order() {
    let scratch = calling_value();
    scratch.assemble("value", ".globl value\nvalue: jmp helper");
    scratch.assemble("helper", &returning("helper", 5));
    scratch.assemble("unused", ".globl unused\nunused: jmp absent");
    scratch.succeeds("lathe-ar rc libvalue.a unused.o value.o");
    scratch.succeeds("lathe-ar rc libhelper.a helper.o");
    assert_eq!(scratch.link_and_run("-L . -lhelper main.o -l:libvalue.a"), Some(5));
    let line = "lathe-ld start.o main.o libvalue.a";
    scratch.fails(line, &["undefined symbol 'helper'", "libvalue.a(value.o)"]);
}

#[test]
fn one_copy_of_a_group_is_kept() {
    let scratch = calling_value();
    for (stem, value) in [("one", 1), ("two", 2)] {
        let section = ".section .text.value, \"axG\", @progbits, value, comdat\n";
        scratch.assemble(stem, &format!("{section}{}", returning("value", value)));
    }
    assert_eq!(scratch.link_and_run("main.o two.o one.o"), Some(2));
}

#[test]
fn gc_sections_drops_what_nothing_refers_to() {
    let scratch = calling_value();
    let unused = ".section .text.unused\nunused: .cfi_startproc; jmp absent; .cfi_endproc\n";
    let retained = ".section .data.retained, \"awR\"\nretained: .byte 1\n";
    scratch.assemble("parts", &format!("{unused}{retained}.section .text.value\n{}", returning("value", 3)));
    scratch.fails("lathe-ld start.o main.o parts.o", &["undefined symbol 'absent'"]);
    assert_eq!(scratch.link_and_run("--gc-sections main.o parts.o"), Some(3));
    let names = symbol_names(&scratch.read("program"));
    assert!(names.contains("retained") && !names.contains("unused"), "{names:?}");
}

#[test]
fn wrap_entry_and_strip_are_honoured() {
    let scratch = calling_value();
    scratch.assemble("value", &returning("value", 1));
    scratch.assemble("wrapper", ".globl __wrap_value\n__wrap_value: call __real_value; addl $10, %eax; ret");
    assert_eq!(scratch.link_and_run("--wrap=value main.o value.o wrapper.o"), Some(11));
    scratch.assemble("other", ".globl other\nother: movl $9, %edi; movl $60, %eax; syscall");
    assert_eq!(scratch.link_and_run("-s -e other main.o value.o other.o"), Some(9));
    assert!(symbol_names(&scratch.read("program")).is_empty());
    scratch.fails("lathe-ld value.o", &["undefined entry symbol '_start'", "--runtime"]);
}

#[test]
fn the_build_id_follows_the_contents() {
    let scratch = Scratch::with_start();
    let [first, again, other] = [1, 1, 2].map(|value| {
        scratch.assemble("main", &returning("main", value));
        assert_eq!(scratch.link_and_run("--build-id main.o"), Some(value));
        let bytes = scratch.read("program");
        let note = Elf::parse(&bytes).unwrap().iter_note_headers(&bytes).unwrap().next().unwrap().unwrap();
        assert_eq!((note.name, note.n_type), ("GNU", goblin::elf::note::NT_GNU_BUILD_ID));
        note.desc.to_vec()
    });
    assert!(first == again && first != other);
}

#[test]
fn segments_have_their_own_permissions_and_the_stack_is_not_executable() {
    let scratch = Scratch::with_start();
    let data = ".section .rodata\nconstant: .byte 1\n.data\nvariable: .byte 2\n.bss\nzeros: .zero 1 << 24\n";
    scratch.assemble("main", &(returning("main", 0) + data));
    assert_eq!(scratch.link_and_run("main.o"), Some(0));
    let bytes = scratch.read("program");
    assert!(bytes.len() < 1 << 16, "the zeros take no room in the file");
    let elf = Elf::parse(&bytes).unwrap();
    let flags = |kind, address: Option<u64>| {
        let mut headers = elf.program_headers.iter().filter(|header| header.p_type == kind);
        headers.find(|header| address.is_none_or(|at| header.vm_range().contains(&(at as usize)))).unwrap().p_flags
    };
    for (name, expected) in [("main", PF_X), ("constant", 0), ("variable", PF_W), ("zeros", PF_W)] {
        let symbol = elf.syms.iter().find(|symbol| &elf.strtab[symbol.st_name] == name).unwrap();
        assert_eq!(flags(PT_LOAD, Some(symbol.st_value)), PF_R | expected, "{name}");
    }
    assert_eq!(flags(PT_GNU_STACK, None), PF_R | PF_W);
}

#[test]
fn a_relocation_that_cannot_be_right_is_refused() {
    let scratch = calling_value();
    scratch.assemble("far", ".globl value; value = 0x7fff00000000");
    scratch.fails("lathe-ld start.o main.o far.o", &["main.o", "against 'value'"]);
    scratch.assemble("local", ".section .tbss; .globl value\nvalue: .zero 4");
    scratch.fails("lathe-ld start.o main.o local.o", &["main.o", "the definition is thread-local", "in local.o"]);
}

#[test]
fn a_large_link_gives_the_same_bytes_on_any_number_of_threads() {
    let scratch = calling_value();
    scratch.assemble("value", &(returning("value", 4) + ".data\n" + &".quad value; .skip 248, 1\n".repeat(20_000)));
    assert_eq!(scratch.link_and_run("--threads=1 main.o value.o"), Some(4));
    scratch.succeeds("lathe-ld --threads=4 start.o main.o value.o -o parallel");
    scratch.assert_same("program", "parallel");
}

/// glibc has thread-local variables, indirect functions, groups and constructors, all as gcc writes them.
#[test]
fn gcc_can_use_it_to_link_glibc() {
    if lacks(&["gcc", "readelf"]) {
        return;
    }
    let source = "#include <errno.h>\n#include <stdio.h>\n#include <string.h>
        static __thread int value = 1;
        __attribute__((constructor)) static void early(void) { value++; }
        int main(int n, char **v) { fopen(\"absent\", \"r\"); printf(\"%d %d %zu\", value, errno, strlen(v[1])); }";
    let scratch = Scratch::with("p.c", source);
    std::os::unix::fs::symlink(crate::support::process::lathe_path("lathe-ld"), scratch.path("ld")).unwrap();
    scratch.succeeds("gcc -B. -g -O2 -fPIC -static -Wl,--gc-sections p.c");
    assert_eq!(scratch.succeeds("./a.out four"), "2 2 4");
    scratch.succeeds("readelf -a --debug-dump=info,line,frames a.out");
    assert!(scratch.run("gcc -B. -static -Wl,--version p.c").stdout.contains("lathe-ld"));
}
