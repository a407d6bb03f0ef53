//! Runs Lathe's commands and the programs they build, with a time limit.

use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};
use std::time::Duration;

use wait_timeout::ChildExt;

/// Far above what anything needs; it only turns a hang into a failure.
const TIME_LIMIT: Duration = Duration::from_secs(300);

pub struct Finished {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

/// Where cargo has put one of Lathe's commands, unless `LATHE_COMMANDS` names a folder of others to test.
pub fn lathe_path(name: &str) -> PathBuf {
    match std::env::var_os("LATHE_COMMANDS") {
        Some(folder) => std::path::absolute(folder).expect("LATHE_COMMANDS names a folder").join(name),
        None => Path::new(env!("CARGO_BIN_EXE_lathe")).with_file_name(name),
    }
}

/// One of Lathe's commands, with an empty environment: a build needs nothing from the machine.
pub fn lathe(name: &str) -> Command {
    let mut command = Command::new(lathe_path(name));
    command.env_clear();
    command
}

pub fn find_program(name: &str) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|path| path.is_file())
}

/// Whether the peers that `test` needs are installed. If one is not, says that the test is skipped.
pub fn has_peers(test: &str, peers: &[&str]) -> bool {
    let Some(missing) = peers.iter().find(|peer| find_program(peer).is_none()) else { return true };
    announce_missing(test, missing);
    false
}

pub fn announce_missing(test: &str, missing: &str) {
    assert!(std::env::var_os("LATHE_REQUIRE_PEERS").is_none(), "{test} needs {missing}");
    announce_skip(test, &format!("{missing} is not installed"));
}

pub fn announce_skip(test: &str, reason: &str) {
    // The test harness would capture `eprintln!`, and show nothing.
    let _ = writeln!(std::io::stderr(), "skipped {test}: {reason}");
}

/// Runs a command to its end. Its streams are files, so it never waits on a full pipe.
pub fn run(command: &mut Command, input: &str) -> Result<Finished, String> {
    run_within(command, input, TIME_LIMIT)?.ok_or_else(|| format!("{command:?} still runs after {TIME_LIMIT:?}"))
}

/// `None` if the command had to be stopped.
pub fn run_within(command: &mut Command, input: &str, limit: Duration) -> Result<Option<Finished>, String> {
    let program = Path::new(command.get_program()).display().to_string();
    run_with_files(command, input, limit).map_err(|error| format!("{program}: {error}"))
}

/// Runs a command that must succeed.
pub fn run_successfully(command: &mut Command) -> Result<Finished, String> {
    let finished = run(command, "")?;
    if !finished.status.success() {
        return Err(format!("{command:?}\n{}\n{}", finished.status, finished.stderr));
    }
    Ok(finished)
}

/// Runs a command that must succeed with nothing to say on standard error.
pub fn run_quietly(command: &mut Command) -> Result<Finished, String> {
    let finished = run_successfully(command)?;
    if finished.stderr.is_empty() { Ok(finished) } else { Err(format!("{command:?}\n{}", finished.stderr)) }
}

fn run_with_files(command: &mut Command, input: &str, limit: Duration) -> std::io::Result<Option<Finished>> {
    let (mut stdin, stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?, tempfile::tempfile()?);
    stdin.write_all(input.as_bytes())?;
    stdin.rewind()?;
    let mut child = command.stdin(stdin).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?).spawn()?;
    let Some(status) = child.wait_timeout(limit)? else {
        child.kill()?;
        child.wait()?;
        return Ok(None);
    };
    Ok(Some(Finished { status, stdout: contents(stdout)?, stderr: contents(stderr)? }))
}

fn contents(mut file: File) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    file.rewind()?;
    file.read_to_end(&mut bytes)?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

/// Names the first line at which two outputs differ.
pub fn compare_output(expected: &str, actual: &str) -> Result<(), String> {
    if expected == actual {
        return Ok(());
    }
    let same = expected.split('\n').zip(actual.split('\n')).take_while(|(left, right)| left == right).count();
    let line = |text: &str| text.split('\n').nth(same).map_or("nothing".to_owned(), |line| format!("{line:?}"));
    Err(format!("output differs at line {}\nexpected: {}\n  actual: {}", same + 1, line(expected), line(actual)))
}

/// Whether the processor has x86-64-v3, AES and ADX. If not, says that `test` is skipped.
pub fn has_extensions(test: &str) -> bool {
    use std::arch::is_x86_feature_detected as has;
    let has_all = has!("avx2") && has!("fma") && has!("bmi2") && has!("f16c") && has!("aes") && has!("adx");
    if !has_all {
        announce_skip(test, "the processor lacks AVX2, FMA, BMI2, AES or ADX");
    }
    has_all
}
