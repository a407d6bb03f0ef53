//! A failure gives a clear error and status 1, and leaves every file as it was.

use crate::scratch::{HELLO, Scratch, lacks, returning};
use crate::support::process::{announce_skip, lathe_path, run};

/// Commands that write `out`, which would be more than 64 KiB long.
const LARGE_OUTPUTS: [&str; 6] = [
    "lathe-cpp large.c -o out",
    "lathe-cc -c large.c -o out",
    "lathe-cc large.c -o out",
    "lathe-as large.s -o out",
    "lathe-ld start.o large.o -o out",
    "lathe-ar rc out large.o",
];

fn with_large_inputs() -> Scratch {
    let scratch = Scratch::with_start();
    scratch.write("large.c", format!("char data[] = {{{}}};\nint main(void) {{}}\n", "1,\n".repeat(70_000)));
    scratch.assemble("large", &(returning("main", 0) + ".fill 70000, 1, 1"));
    scratch
}

/// `line` for a shell, which does not know where the commands are.
fn in_shell(line: &str) -> String {
    let (name, arguments) = line.split_once(' ').unwrap();
    format!("'{}' {arguments}", lathe_path(name).display())
}

#[test]
fn a_syntax_error_shows_its_place_and_keeps_the_old_output() {
    let scratch = Scratch::with("bad.c", "int main(void) {\n    return 1 +;\n}\n");
    scratch.write("old", "the old output");
    for line in ["lathe-cc bad.c -o old", "lathe-cc -c bad.c", "lathe-cc -S -MD bad.c -o old", "lathe run bad.c"] {
        scratch.fails(line, &["bad.c:2:15: error: ", "return 1 +;"]);
    }
    scratch.write("directive.c", "before\n#if\n#endif\n");
    scratch.fails("lathe-cpp directive.c -o old", &["directive.c:2:"]);
    scratch.write("bad.s", "nop\n  frob %eax\n");
    scratch.fails("lathe-as bad.s -o old", &["bad.s:2:3: error: unknown instruction 'frob'", "  frob %eax"]);
}

#[test]
fn one_bad_source_stops_the_link_and_all_are_reported() {
    let scratch = Scratch::with("hello.c", HELLO);
    scratch.write("a.c", "int a = ;\n");
    scratch.write("b.c", "int b = ;\n");
    scratch.fails("lathe-cc a.c hello.c b.c", &["a.c:1:9: error: ", "b.c:1:9: error: "]);
}

#[test]
fn a_missing_file_is_named() {
    let scratch = Scratch::with("p.c", "#include \"absent.h\"\n");
    for command in ["lathe run", "lathe-cpp", "lathe-cc", "lathe-as", "lathe-ld", "lathe-ar rc new.a", "lathe-load"] {
        scratch.fails(&format!("{command} absent.c"), &["cannot read absent.c", "such file"]);
    }
    scratch.fails("lathe-cc p.c", &["p.c:1:10: error: ", "absent.h"]);
    scratch.fails("lathe-ld --runtime -labsent", &["cannot find -labsent"]);
    scratch.fails("lathe-as - -o absent/p.o", &["cannot write absent/p.o"]);
}

#[test]
fn an_undefined_symbol_is_named_with_the_file_that_wants_it() {
    let scratch = Scratch::with("p.c", "int absent(void);\nint main(void) { return absent(); }\n");
    scratch.fails("lathe-cc p.c", &["undefined symbol 'absent'", "referenced by p.c"]);
    scratch.succeeds("lathe-cc -c p.c");
    scratch.fails("lathe-ld --runtime p.o", &["undefined symbol 'absent'", "referenced by p.o"]);
}

#[test]
fn a_truncated_file_is_named() {
    let scratch = Scratch::with_start();
    scratch.assemble("main", &returning("main", 0));
    scratch.succeeds("lathe-ar rc main.a main.o");
    scratch.succeeds("lathe-ld -s start.o main.o -o program");
    for whole in ["main.o", "main.a"] {
        let bytes = scratch.read(whole);
        for length in (10..bytes.len()).step_by(23) {
            scratch.write("cut", &bytes[..length]);
            scratch.fails("lathe-ld start.o cut", &["cut", "truncated"]);
        }
    }
    for length in [10, 70, 200] {
        scratch.write("cut", &scratch.read("program")[..length]);
        scratch.fails("lathe-load cut", &["cut: truncated"]);
    }
}

#[test]
fn a_damaged_object_never_crashes_the_linker() {
    let scratch = Scratch::with_start();
    let text = ".globl main\nmain: .cfi_startproc; movl x(%rip), %eax; ret; .cfi_endproc\n.data\nx: .quad main";
    scratch.assemble("main", text);
    let object = scratch.read("main.o");
    for position in 0..object.len() {
        let mut damaged = object.clone();
        damaged[position] ^= 0xff;
        scratch.write("damaged.o", damaged);
        let finished = scratch.run("lathe-ld --gc-sections --eh-frame-hdr start.o damaged.o -o /dev/null");
        assert!(matches!(finished.status.code(), Some(0 | 1)), "byte {position}: {}", finished.stderr);
    }
}

#[test]
fn a_full_device_is_reported() {
    let scratch = with_large_inputs();
    for line in LARGE_OUTPUTS.iter().filter(|line| line.ends_with("-o out")) {
        scratch.fails(&line.replace("-o out", "-o /dev/full"), &["cannot write /dev/full", "space left"]);
    }
}

#[test]
fn a_limit_on_file_size_leaves_no_partial_output() {
    let scratch = with_large_inputs();
    for line in LARGE_OUTPUTS {
        let script = format!("ulimit -f 32; exec {}", in_shell(line));
        scratch.command_fails(scratch.command("sh -c").arg(script), &["cannot write out"]);
    }
}

/// The disk is a small one in memory, which only the test's own processes can see.
#[test]
fn a_full_disk_leaves_the_old_output_whole() {
    if lacks(&["unshare", "mount"]) {
        return;
    }
    let scratch = with_large_inputs();
    std::fs::create_dir(scratch.path("disk")).unwrap();
    let on_small_disk = |script: &str| {
        let script = format!("mount -t tmpfs -o size=32k tmpfs disk && {script}");
        run(scratch.command("unshare --map-root-user --mount sh -c").arg(script), "").unwrap()
    };
    if !on_small_disk("true").status.success() {
        return announce_skip("the test of a full disk", "this user cannot mount one");
    }
    for line in LARGE_OUTPUTS {
        let build = in_shell(&line.replace(" out", " disk/out"));
        let finished = on_small_disk(&format!("echo '!<arch>' >disk/out; {build}; echo $?; ls -A disk; cat disk/out"));
        assert_eq!(finished.stdout, "1\nout\n!<arch>\n", "{line}");
        assert!(finished.stderr.contains("error: cannot write disk/out"), "{}", finished.stderr);
    }
}
