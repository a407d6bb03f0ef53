//! Feeds mutants of the project's own test files to each command that reads text, and damaged binaries to the rest.
//!
//! A command must succeed, or give an error and status 1, within a bound on processor time. By default each
//! gets a small fixed sample. `LATHE_FUZZ_SECONDS` runs each for that long, and `LATHE_FUZZ_SEED` starts elsewhere.

#[path = "../support/mod.rs"]
mod support;

mod linking;
mod mutation;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use mutation::{Random, mutant};
use support::process::{lathe_path, run};

const SAMPLE_SIZE: u64 = 300;
/// Unlike wall time, this does not depend on what else the machine does.
const PROCESSOR_SECONDS: u32 = 20;

fn tests_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests")
}

fn samples(patterns: &[&str]) -> Vec<Vec<u8>> {
    let folder = glob::Pattern::escape(&tests_folder().to_string_lossy());
    let paths = patterns.iter().flat_map(|pattern| glob::glob(&format!("{folder}/{pattern}")).unwrap());
    paths.map(|path| std::fs::read(path.unwrap()).unwrap()).collect()
}

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect("a setting is a number"))
}

/// A file, and the command line that reads it.
struct Case {
    input: Vec<u8>,
    words: Vec<OsString>,
}

fn fuzz(command: &str, file: &str, patterns: &[&str], flag_sets: &[&str]) {
    let (samples, scratch) = (samples(patterns), tempfile::tempdir().unwrap());
    std::os::unix::fs::symlink(tests_folder().join("../examples"), scratch.path().join("examples")).unwrap();
    campaign(command, scratch.path(), file, false, |random| {
        let (input, flags) = (mutant(&samples, random), random.pick(flag_sets));
        let words = [command].into_iter().chain(flags.split_whitespace()).chain([file, "-o", "/dev/null"]);
        let mut words = Vec::from_iter(words.map(OsString::from));
        if file.ends_with(".c") {
            words.extend(["-I".into(), tests_folder().join("programs/preprocessor").into()]);
        }
        Case { input, words }
    });
}

/// Runs cases in `folder`, each with its input in `file`.
fn campaign(title: &str, folder: &Path, file: &str, must_name_file: bool, next: impl Fn(&mut Random) -> Case) {
    let (seconds, first_seed) = (setting("LATHE_FUZZ_SECONDS"), setting("LATHE_FUZZ_SEED").unwrap_or(0));
    let (start, mut count, mut accepted, mut failures) = (Instant::now(), 0, 0, BTreeMap::new());
    while seconds.map_or(count < SAMPLE_SIZE, |seconds| start.elapsed().as_secs() < seconds) {
        let Case { input, words } = next(&mut Random(first_seed + count));
        std::fs::write(folder.join(file), &input).unwrap();
        let mut shell = Command::new("sh");
        shell.current_dir(folder).args([
            "-c",
            &format!("ulimit -c 0; ulimit -t {PROCESSOR_SECONDS}; exec \"$@\""),
            "sh",
        ]);
        shell.arg(lathe_path(words[0].to_str().unwrap())).args(&words[1..]);
        let finished = run(&mut shell, "").unwrap();
        // A quoted source line could hold anything.
        let mut messages = finished.stderr.lines().filter(|line| !line.contains(" | "));
        let crash = messages.find(|line| line.contains("panicked at") || line.contains("internal error"));
        // The loader prints its times last. What the program does after that is its own affair.
        let is_started = finished.stderr.contains("\ntotal ") && !finished.stderr.contains("error: ");
        let is_named = !must_name_file || [file, "error: undefined "].iter().any(|it| finished.stderr.contains(it));
        match (finished.status.code(), crash) {
            (status, None) if status == Some(0) || is_started => accepted += 1,
            (Some(1), None) if finished.stderr.contains("error: ") && is_named => {}
            _ => {
                let first_line = finished.stderr.lines().next().unwrap_or_default().replace(char::is_numeric, "");
                let symptom = crash
                    .map_or(format!("{}: {first_line}", finished.status), |line| line.rsplit(") ").take(1).collect());
                failures.entry(symptom).or_insert_with(|| {
                    let kept = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{}-{file}", first_seed + count));
                    std::fs::write(&kept, &input).unwrap();
                    format!("{}, with {}", words.join(" ".as_ref()).display(), kept.display())
                });
            }
        }
        count += 1;
    }
    // The test harness would capture `eprintln!`, and show nothing.
    let seconds = start.elapsed().as_secs();
    let _ = writeln!(std::io::stderr(), "{title}: {count} inputs in {seconds} s, of which {accepted} were valid");
    assert!(failures.is_empty(), "{failures:#?}");
    assert!(accepted > 0 && accepted < count, "the mutants must reach both the errors and the later stages");
}

#[test]
fn the_preprocessor() {
    let patterns = ["programs/preprocessor/**/*.[chS]", "programs/cases/*macro*.c", "programs/assembly/*.S"];
    fuzz("lathe-cpp", "p.c", &patterns, &["", "-std=c89", "-std=c23 -Wall -Wundef", "-dM", "-x assembler-with-cpp"]);
}

#[test]
fn grammars_for_study() {
    let flag_sets = [
        "grammar --format html",
        "grammar --transform --format json",
        "grammar --method lalr --parse 3*5+4",
        "grammar --transform --method ll1 --parse id*(id",
        "grammar --transform --method backtrack --parse 3*5",
        "grammar --method lr0 --recover panic --parse id=+;id",
        "grammar --method precedence --recover phrase --parse id)+id",
        "grammar --recover least-cost --parse 3*",
    ];
    fuzz("lathe", "g.txt", &["../examples/grammars/[!j]*.txt", "../examples/grammars/java.txt"], &flag_sets);
}

#[test]
fn lexical_rules_for_study() {
    let flags = "grammar examples/grammars/java.txt --method slr --parse n=1; --tokens";
    fuzz("lathe", "rules.txt", &["../examples/grammars/java-tokens.txt"], &[flags]);
}

#[test]
fn the_compiler() {
    let flag_sets = ["-c --verify-ir", "-c -O2 --verify-ir -std=gnu23", "-S -std=gnu23 -Wall -Wextra", "-c -std=gnu89"];
    fuzz("lathe-cc", "p.c", &["programs/**/*.c"], &flag_sets);
}

#[test]
fn the_reader_of_llvm_ir() {
    fuzz("lathe-cc", "p.ll", &["commands/samples/*.ll"], &["-c --verify-ir", "-c -O2 --verify-ir", "-S -fPIC"]);
}

#[test]
fn the_scanner_generator() {
    let flag_sets = ["", "--tables -v", "-Cf -i -d", "-l -R --header-file=/dev/stdout"];
    fuzz("lathe-lex", "p.l", &["commands/scanners/*.l", "../examples/**/*.l"], &flag_sets);
}

#[test]
fn the_parser_generator() {
    let flag_sets = ["", "-v --report-file=/dev/stdout", "-t -p p --locations", "-Dlr.type=canonical-lr"];
    fuzz("lathe-yacc", "p.y", &["commands/parsers/*.y", "../examples/**/*.y"], &flag_sets);
}

#[test]
fn the_assembler() {
    fuzz("lathe-as", "p.s", &["programs/**/*.s", "commands/samples/*.s"], &["", "-g -L", "-als --gdwarf-3"]);
}
