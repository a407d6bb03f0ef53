//! `lathe-as`'s command line, the files that it reads, and its use from C.

use crate::elf::{describe_object, symbol_names};
use crate::scratch::{Scratch, lacks};

/// Runs both assemblers with `arguments`, and compares their objects.
#[track_caller]
fn assert_agreement(scratch: &Scratch, arguments: &str) {
    scratch.succeeds(&format!("lathe-as {arguments} -o ours.o"));
    scratch.succeeds(&format!("as -mx86-used-note=no {arguments} -o theirs.o"));
    assert_eq!(describe_object(&scratch.read("ours.o")), describe_object(&scratch.read("theirs.o")), "{arguments}");
}

#[test]
fn the_manual_lists_the_flags_that_are_honoured_and_refused() {
    let scratch = Scratch::with("p.s", "nop\n");
    let rows = include_str!("../../docs/assembler.md").lines().filter(|line| line.starts_with("| `-"));
    let mut counts = [0; 2];
    for row in rows {
        let (flags, meaning) = row[1..].split_once('|').unwrap();
        let is_refused = meaning.trim_start().starts_with("refused");
        for flag in flags.split('`').skip(1).step_by(2) {
            let command = format!("lathe-as {} p.s", flag.replace("NUMBER", "1"));
            counts[usize::from(is_refused)] += 1;
            if is_refused {
                scratch.fails(&command, &[&format!("'{flag}'")]);
            } else {
                assert_eq!(scratch.status(&command), Some(0), "{command}");
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn flags_change_the_object_as_they_change_that_of_gnu_as() {
    if lacks(&["as"]) {
        return;
    }
    let scratch = Scratch::with("p.s", ".ifdef N\n.long N\n.endif\n.Lhere: movq outside@GOTPCREL(%rip), %rax\n");
    scratch.write("more.s", "jmp .Lhere\n");
    scratch.write("intel.s", "mov eax, dword ptr [rbx + 4]\n");
    let commands = [
        "--defsym N=0x10 p.s",
        "--defsym=N=-3 p.s",
        "-L p.s",
        "-mrelax-relocations=no p.s",
        "p.s more.s",
        "-msyntax=intel -mnaked-reg intel.s",
    ];
    commands.into_iter().for_each(|arguments| assert_agreement(&scratch, arguments));
}

#[test]
fn a_gather_may_state_the_size_of_one_element_or_of_all() {
    let scratch = Scratch::new();
    for size in ["dword", "zmmword"] {
        scratch
            .assemble(size, &format!(".intel_syntax noprefix; vpgatherdd zmm1 {{k1}}, {size} ptr [rax + 4*zmm2 + 8]"));
    }
    scratch.assemble("att", "vpgatherdd 8(%rax,%zmm2,4), %zmm1{%k1}");
    scratch.assert_same("dword.o", "att.o");
    scratch.assert_same("zmmword.o", "att.o");
}

#[test]
fn the_stack_is_marked_as_the_flags_say() {
    let scratch = Scratch::with("p.s", "nop\n");
    for (flag, expected) in [("", None), ("--noexecstack", Some(false)), ("--execstack", Some(true))] {
        scratch.succeeds(&format!("lathe-as {flag} p.s -o p.o"));
        let object = scratch.read("p.o");
        let elf = goblin::elf::Elf::parse(&object).unwrap();
        let note = elf.section_headers.iter().find(|section| &elf.shdr_strtab[section.sh_name] == ".note.GNU-stack");
        assert_eq!(note.map(|section| section.sh_flags != 0), expected, "{flag}");
    }
}

#[test]
fn warnings_are_shown_hidden_or_fatal() {
    let scratch = Scratch::with("p.s", "nop\n.warning \"mind this\"\n");
    scratch.fails("lathe-as --fatal-warnings p.s", &["p.s:2:1: error: mind this"]);
    scratch.fails("lathe-cc -c -Wa,--fatal-warnings p.s", &["p.s:2:1: error: mind this"]);
    scratch.succeeds("lathe-as -W p.s");
    let shown = scratch.run("lathe-as p.s");
    assert!(shown.status.success() && shown.stderr.starts_with("p.s:2:1: warning: mind this"), "{}", shown.stderr);
}

#[test]
fn files_are_included_from_the_folders_named() {
    let scratch = Scratch::with_start();
    scratch.write("p.s", ".include \"a.inc\"\n.globl main\nmain: fetch 1\nret\nbytes: .incbin \"data\", 2, 2\n");
    scratch.write("one/a.inc", ".include \"b.inc\"\n");
    scratch.write("two/b.inc", ".macro fetch n\nmovzbl bytes+\\n(%rip), %eax\n.endm\n");
    scratch.write("two/data", [1, 2, 3, 42, 5]);
    scratch.succeeds("lathe-as -I one -Itwo --MD p.d p.s -o p.o");
    assert_eq!(scratch.link_and_run("p.o"), Some(42));
    assert_eq!(scratch.text("p.d"), "p.o: p.s one/a.inc two/b.inc two/data\n");
    scratch.succeeds("lathe-cc -c -I one -Wa,-I,two p.s -o same.o");
    scratch.assert_same("p.o", "same.o");

    scratch.fails("lathe-as -Ione -Itwo p.s -o two/data", &["the same file as the input"]);
    scratch.write("two/b.inc", "nop\nfrob\n");
    scratch.fails("lathe-as -Ione -Itwo p.s", &["two/b.inc:2:1: error: unknown instruction"]);
    scratch.write("two/b.inc", ".include \"b.inc\"\n");
    scratch.fails("lathe-as -Ione -Itwo p.s", &["nested more than 100 deep"]);
}

#[test]
fn inline_assembly_switches_syntax_and_includes_files() {
    let text = r#"
        asm(".pushsection .rodata; bytes: .incbin \"data\"; .popsection");
        int main(void)
        {
            int result;
            asm(".intel_syntax noprefix\n movzx eax, byte ptr [rip + bytes + 1]\n add eax, MORE\n .att_syntax" : "=a"(result));
            return result;
        }"#;
    let scratch = Scratch::with("p.c", &text.replace("MORE", "2"));
    scratch.write("folder/data", [1, 40]);
    scratch.succeeds("lathe-cc -Ifolder p.c -o p");
    assert_eq!(scratch.status("./p"), Some(42));
    scratch.write("p.c", text);
    scratch.succeeds("lathe-cc -Wa,-Ifolder,--defsym,MORE=3 p.c -o p");
    assert_eq!(scratch.status("./p"), Some(43));
}

#[test]
fn compiled_code_cannot_follow_a_change_of_mode() {
    let scratch = Scratch::with("p.c", "asm(\".code16gcc\");\nint main(void) { return 0; }\n");
    scratch.fails("lathe-cc -c p.c", &["p.c:1:", "must end with '.code64'"]);
    scratch.write("p.c", "asm(\".code16; real: int $0x10; .code64\");\nint main(void) { return 0; }\n");
    scratch.succeeds("lathe-cc -c p.c");
    assert!(symbol_names(&scratch.read("p.o")).contains("real"));
}

#[test]
fn a_debugger_steps_through_the_lines_of_assembly() {
    if lacks(&["gdb", "readelf"]) {
        return;
    }
    let scratch = Scratch::with_start();
    scratch.write("p.S", "#define N 7\n.globl main\nmain:\n  call far\n  ret\n#include \"far.h\"\n");
    scratch.write("far.h", ".section .text.far\n\nfar: movl $N, %eax\n  ret\n");
    scratch.write("commands", "break p.S:4\nrun\nstepi\nstep\nprint $eax\n");
    for flags in ["-g", "-Wa,--gdwarf-4", "-Wa,-gdwarf-3"] {
        scratch.succeeds(&format!("lathe-cc -c {flags} p.S"));
        scratch.succeeds("readelf --debug-dump p.o");
        scratch.succeeds("lathe-ld start.o p.o -o p");
        let shown = scratch.run("gdb -nx -batch -x commands p").stdout;
        for expected in ["at p.S:4", "3\tfar: movl $N, %eax", "4\t  ret", "$1 = 7"] {
            assert!(shown.contains(expected), "{flags}: no {expected:?} in:\n{shown}");
        }
    }
    scratch.write("src/q.s", "nop\n");
    scratch.succeeds("lathe-as -g --debug-prefix-map src=elsewhere src/q.s -o q.o");
    assert!(scratch.succeeds("readelf --debug-dump=info q.o").contains(": elsewhere/q.s"));
}

#[test]
fn compressed_debug_sections_hold_the_same_lines() {
    if lacks(&["readelf"]) {
        return;
    }
    let scratch = Scratch::with("p.s", &"nop\n".repeat(1000));
    scratch.succeeds("lathe-as -g p.s -o plain.o");
    scratch.succeeds("lathe-as -g --compress-debug-sections p.s -o packed.o");
    assert!(scratch.read("packed.o").len() + 900 < scratch.read("plain.o").len());
    assert_eq!(scratch.succeeds("readelf -wL packed.o"), scratch.succeeds("readelf -wL plain.o"));
}

#[test]
fn it_serves_gcc_as_the_assembler_for_cpp() {
    if lacks(&["g++"]) {
        return;
    }
    let shared = "template<class T> struct Box { static inline T count; T value; Box(T v) : value(v) { count++; } virtual ~Box() { count++; } };\n";
    let scratch =
        Scratch::with("a.cc", &format!("{shared}void raise(int n) {{ Box<int> box(n); throw box.value; }}\n"));
    let main = "void raise(int); int main() { try { Box<int> box(1); raise(38); } catch (int n) { return n + Box<int>::count; } }";
    scratch.write("b.cc", format!("{shared}{main}\n"));
    std::os::unix::fs::symlink(crate::support::process::lathe_path("lathe-as"), scratch.path("as")).unwrap();
    for flags in ["-O0 -g", "-O2 -fPIC -masm=intel -ffunction-sections"] {
        scratch.succeeds(&format!("g++ -std=c++17 -B. {flags} a.cc b.cc -o p"));
        assert_eq!(scratch.status("./p"), Some(42), "{flags}");
    }
    assert!(scratch.run("g++ -B. -v -c a.cc").stderr.contains("lathe-as (Lathe)"));
}
