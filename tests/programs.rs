//! Builds every `.c`, `.s` and `.S` file under `tests/programs/` at `-O0` and `-O2`, and runs it. Each C
//! program is interpreted too.
//!
//! The comments at the top of a file say what to expect. `docs/testing.md` lists their keys.

mod support;

use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Failed, Trial};
use support::process::{compare_output, lathe, run, run_successfully};

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs");
    let mut trials = Vec::new();
    for path in test_files(&root) {
        for level in ["-O0", "-O2"] {
            let name = format!("{} {level}", path.strip_prefix(&root).unwrap_or(&path).display());
            let path = path.clone();
            trials.push(Trial::test(name, move || check(&path, level)));
        }
        let header = Header::read(&path).expect("the tests are readable");
        let is_wanted = match header.values("interpreter")[..] {
            ["slow"] => std::env::var_os("LATHE_SUITES").is_some_and(|size| size == "full"),
            ref reasons => reasons.is_empty(),
        };
        if is_wanted && path.extension().is_some_and(|it| it == "c") && header.values("error").is_empty() {
            let name = format!("{} --interpret", path.strip_prefix(&root).unwrap_or(&path).display());
            trials.push(Trial::test(name, move || interpret(&path, &header)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn test_files(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).expect("the tests are readable");
    let mut paths: Vec<_> = entries.map(|entry| entry.expect("the tests are readable").path()).collect();
    paths.sort();
    let tests_at = |path: PathBuf| match path.extension().and_then(|extension| extension.to_str()) {
        _ if path.is_dir() && !path.ends_with("support") => test_files(&path),
        Some("c" | "s" | "S") => vec![path],
        _ => Vec::new(),
    };
    paths.into_iter().flat_map(tests_at).collect()
}

/// What a file's comments say to expect.
struct Header {
    /// The line comments before the first line of code.
    comments: Vec<String>,
    /// The `error` and `warning` comments that follow code, as `error: LINE: text`.
    marks: Vec<String>,
}

impl Header {
    fn read(path: &Path) -> std::io::Result<Header> {
        let text = String::from_utf8_lossy(&std::fs::read(path)?).into_owned();
        let is_preamble =
            |line: &&str| line.trim().is_empty() || ["//", "# ", "/*", " *"].iter().any(|mark| line.starts_with(mark));
        let comments = text.lines().take_while(is_preamble);
        let comments = comments.filter_map(|line| line.strip_prefix("// ").or(line.strip_prefix("# ")));
        let mut marks = Vec::new();
        for (line, number) in text.lines().zip(1..).skip_while(|(line, _)| is_preamble(line)) {
            for (key, text) in line.split(" // ").skip(1).filter_map(|comment| comment.split_once(": ")) {
                marks.extend(matches!(key, "error" | "warning").then(|| format!("{key}: {number}: {text}")));
            }
        }
        Ok(Header { comments: comments.map(str::to_owned).collect(), marks })
    }

    fn values(&self, key: &str) -> Vec<&str> {
        let values =
            self.comments.iter().chain(&self.marks).filter_map(|line| line.strip_prefix(key)?.strip_prefix(':'));
        values.map(|value| value.strip_prefix(' ').unwrap_or(value)).collect()
    }

    fn words(&self, key: &str) -> Vec<&str> {
        self.values(key).into_iter().flat_map(str::split_whitespace).collect()
    }

    fn lines(&self, key: &str) -> String {
        self.values(key).iter().flat_map(|line| [line, "\n"]).collect()
    }

    fn number(&self, key: &str) -> Result<Option<i32>, Failed> {
        Ok(self.words(key).first().map(|word| word.parse()).transpose()?)
    }
}

fn check(path: &Path, level: &str) -> Result<(), Failed> {
    let header = Header::read(path)?;
    let scratch = tempfile::tempdir()?;
    let executable = scratch.path().join("program");
    let mut build = lathe("lathe-cc");
    build.current_dir(path.parent().ok_or("no folder")?).args([level, "--verify-ir"]);
    build.arg(path.file_name().ok_or("no file name")?).args(header.words("flags")).arg("-o").arg(&executable);
    if header.values("error").is_empty() {
        check_diagnostics(&header, &run_successfully(&mut build)?.stderr)?;
        let mut program = Command::new(&executable);
        return check_run(&header, program.env_clear().current_dir(scratch.path()), &path.with_extension("out"));
    }
    let built = run(&mut build, "")?;
    if built.status.code() != Some(1) || executable.exists() {
        return Err(format!("expected status 1 and no output file, got {}\n{}", built.status, built.stderr).into());
    }
    check_diagnostics(&header, &built.stderr)
}

/// The program runs in a folder of its own, with links to the files that it is built from.
fn interpret(path: &Path, header: &Header) -> Result<(), Failed> {
    let (scratch, name) = (tempfile::tempdir()?, path.file_name().ok_or("no file name")?);
    for linked in [name, "support".as_ref()] {
        std::os::unix::fs::symlink(path.with_file_name(linked), scratch.path().join(linked))?;
    }
    let mut command = lathe("lathe");
    command.current_dir(scratch.path()).args(["run", "--interpret", "-w"]).arg(name).args(header.words("flags"));
    check_run(header, command.arg("--"), &path.with_extension("out"))
}

fn check_diagnostics(header: &Header, stderr: &str) -> Result<(), Failed> {
    // Quoted source lines start with a blank or a line number, and could hold anything.
    let messages = || stderr.lines().filter(|line| !line.starts_with(|c: char| c == ' ' || c.is_ascii_digit()));
    for severity in ["error", "warning"] {
        let expected = header.values(severity);
        let actual: Vec<_> = messages().filter_map(|line| without_file_and_severity(line, severity)).collect();
        let agree = expected.len() == actual.len() && actual.iter().zip(&expected).all(|(a, e)| matches(a, e));
        // Naming a `-W` flag makes the list of warnings exact even when it is empty.
        if !agree && (!expected.is_empty() || header.words("flags").iter().any(|flag| flag.starts_with("-W"))) {
            return Err(format!("expected these {severity}s:\n{}\ngot:\n{stderr}", expected.join("\n")).into());
        }
    }
    for kind in ["note", "help"] {
        for text in header.values(kind) {
            if !messages().filter_map(|line| without_file_and_severity(line, kind)).any(|line| line.contains(text)) {
                return Err(format!("expected a {kind} with {text:?}, got:\n{stderr}").into());
            }
        }
    }
    Ok(())
}

/// Whether `4:14: text [-Wname]` is the expected one, which may leave out the column and the end of the text.
fn matches(actual: &str, expected: &str) -> bool {
    let without_column =
        actual.split_once(':').and_then(|(line, rest)| Some(format!("{line}:{}", rest.split_once(':')?.1)));
    let (start, flag) = expected.split_at(expected.rfind(" [-W").unwrap_or(expected.len()));
    actual.ends_with(flag)
        && (actual.starts_with(start) || without_column.is_some_and(|actual| actual.starts_with(start)))
}

/// Turns `a.c:4:14: error: text` into `4:14: text`, and `lathe-cc: error: text` into `text`.
fn without_file_and_severity(line: &str, severity: &str) -> Option<String> {
    let (place, message) = line.split_once(&format!("{severity}: "))?;
    let position = place.split_once(':').map_or("", |(_, position)| position);
    Some(format!("{}{message}", position.trim_start()))
}

fn check_run(header: &Header, command: &mut Command, output_file: &Path) -> Result<(), Failed> {
    let finished = run(command.args(header.words("args")), &header.lines("stdin"))?;
    let ended_right = match header.number("signal")? {
        Some(signal) => finished.status.signal() == Some(signal),
        None => finished.status.code() == Some(header.number("exit")?.unwrap_or(0)),
    };
    if !ended_right {
        return Err(format!("ended with {}\n{}{}", finished.status, finished.stdout, finished.stderr).into());
    }
    if output_file.exists() {
        compare_output(&String::from_utf8_lossy(&std::fs::read(output_file)?), &finished.stdout)?;
    } else if !header.values("stdout").is_empty() {
        compare_output(&header.lines("stdout"), &finished.stdout)?;
    }
    Ok(())
}
