//! The `lathe` crate, as a test of C code would use it.

use std::time::Duration;

use lathe::{Build, Ending, Executable, Severity};

fn program(body: &str) -> Executable {
    let headers = String::from_iter(["stdio", "stdlib", "unistd"].map(|name| format!("#include <{name}.h>\n")));
    Build::new().source("p.c", format!("{headers}int main(int n, char **v) {{ {body} }}")).executable().unwrap()
}

#[test]
fn a_program_gets_its_arguments_environment_and_input() {
    let program = program(
        r#"for (int c; (c = getchar()) != EOF;) putchar(c);
        fprintf(stderr, "%s %s %s %d", v[0], v[2], getenv("X"), !getenv("PATH")); return 255;"#,
    );
    // Far more than a pipe holds, and not text.
    let input = Vec::from_iter((0..3_000_000u32).map(|it| it as u8));
    let outcome = program.command().args(["a", "b c"]).env("X", "y").stdin(input.clone()).run().unwrap();
    assert_eq!((outcome.ending, &*outcome.stderr), (Ending::Exit(255), &b"a.out b c y 1"[..]));
    assert!(outcome.stdout == input);
}

#[test]
fn signals_and_limits_are_told_apart() {
    assert_eq!(program("abort();").run().unwrap().ending, Ending::Signal(6));
    assert_eq!(program("*(volatile int *)8 = 1;").run().unwrap().ending, Ending::Signal(11));
    assert_eq!(program("return 137;").command().time_limit(Duration::MAX).run().unwrap().ending, Ending::Exit(137));
    for body in ["for (;;);", "close(1); close(2); pause();", "for (;;) { write(1, \"x\", 1); usleep(100); }"] {
        let outcome = program(body).command().time_limit(Duration::from_millis(100)).run().unwrap();
        assert_eq!(outcome.ending, Ending::TimeLimit);
    }
    let outcome = program("for (;;) putchar('x');").command().output_limit(5).run().unwrap();
    assert_eq!((outcome.ending, &*outcome.stdout), (Ending::OutputLimit, &b"xxxxx"[..]));
}

#[test]
fn no_file_or_process_is_left() {
    let program = program(
        r#"fclose(fopen("made", "w")); int child = fork(); if (!child) pause(); printf("%d %s", child, getcwd(0, 0));"#,
    );
    let text = String::from_utf8(program.run().unwrap().stdout).unwrap();
    let (child, folder) = text.split_once(' ').unwrap();
    assert!(folder.starts_with('/') && !std::path::Path::new(folder).exists());
    let is_gone = || std::fs::read_to_string(format!("/proc/{child}/stat")).map_or(true, |it| it.contains(") Z "));
    assert!((0..3000).any(|_| {
        std::thread::sleep(Duration::from_millis(10));
        is_gone()
    }));

    let folder = tempfile::tempdir().unwrap();
    program.command().current_dir(folder.path()).run().unwrap();
    assert!(folder.path().join("made").exists());
}

#[test]
fn objects_are_those_of_the_command_and_link_again() {
    let folder = tempfile::tempdir().unwrap();
    let (source, object) = (folder.path().join("main.c"), folder.path().join("main.o"));
    std::fs::write(&source, "int answer(void); int main(void) { int unused; return answer(); }").unwrap();
    let assembly = ".globl answer\nanswer: movl $(ANSWER), %eax; ret\n";
    let objects =
        Build::new().file(&source).source("answer.S", assembly).flags(["-DANSWER=42", "-Wall"]).objects().unwrap();
    assert_eq!(Vec::from_iter(objects.iter().map(|it| it.warnings().len())), [1, 0]);
    assert_eq!((objects[0].warnings()[0].warning_name, objects[1].name()), (Some("unused-variable"), "answer.S"));
    assert_eq!(folder.path().read_dir().unwrap().count(), 1);

    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_lathe-cc"));
    assert!(command.env_clear().arg("-c").arg(&source).arg("-o").arg(&object).status().unwrap().success());
    assert!(std::fs::read(&object).unwrap() == objects[0].bytes());
    let program = Build::new().file(object).object(&objects[1]).executable().unwrap();
    assert_eq!(program.run().unwrap().ending, Ending::Exit(42));
}

#[test]
fn every_kind_of_failure_is_a_value() {
    let main = || Build::new().source("p.c", "void absent(void); int main(void) { absent(); }");
    for (build, text) in [
        (main(), "absent"),
        (main().flag("-m32"), "-m32"),
        (main().flag("--help"), "question"),
        (main().flags(["-o", "p"]), "no file is written"),
        (main().file("missing.c"), "missing.c"),
        (main().source("notes.txt", ""), "must end in"),
        (main().source("q.s", "bogus"), "bogus"),
        (Build::new(), "no input"),
    ] {
        let error = build.executable().unwrap_err();
        assert!(
            matches!(error.diagnostics(), [only] if only.severity == Severity::Error && only.text.contains(text)),
            "{error}"
        );
    }
    let error = main().source("q.c", "#warning first\nint a;\nlong a;").objects().unwrap_err();
    let [warning, conflict] = error.diagnostics() else { panic!("{error}") };
    let line = |it: &lathe::Diagnostic| it.place.as_ref().map(|place| (place.file.clone(), place.line));
    assert_eq!((warning.severity, line(conflict)), (Severity::Warning, Some(("q.c".into(), 3))));
    assert_eq!(line(&conflict.notes[0]), Some(("q.c".into(), 2)));
    assert!(error.to_string().contains("q.c:3:6: error: "));
}

#[test]
fn many_threads_build_and_run_at_once_even_on_small_stacks() {
    let nested = |number| format!("{}{number}{}", "(".repeat(5000), ")".repeat(5000));
    let threads = Vec::from_iter((0..16).map(|number| {
        let work = move || {
            (0..5)
                .all(|_| program(&format!("return {};", nested(number))).run().unwrap().ending == Ending::Exit(number))
        };
        std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap()
    }));
    assert!(threads.into_iter().all(|thread| thread.join().unwrap()));
}
