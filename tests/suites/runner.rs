//! What the suites share: their size, their folders, and building and running one program.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use rayon::prelude::*;

use crate::support::process::{Finished, lathe, run_successfully, run_within};

pub const LEVELS: [&str; 2] = ["-O0", "-O2"];

pub fn is_full() -> bool {
    std::env::var_os("LATHE_SUITES").is_some_and(|size| size == "full")
}

/// The seeds to try. `LATHE_SEEDS=FIRST..END` chooses others.
pub fn seeds(sample: u64, full: u64) -> Range<u64> {
    let chosen = std::env::var("LATHE_SEEDS").ok().map(|text| {
        let (first, end) = text.split_once("..").expect("LATHE_SEEDS is FIRST..END");
        first.parse().expect("a number")..end.parse().expect("a number")
    });
    chosen.unwrap_or(0..if is_full() { full } else { sample })
}

/// A folder that lasts from run to run, for what the peers make and for the sources of failures.
pub fn kept_folder(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("suites").join(name);
    std::fs::create_dir_all(&folder).expect("the target folder is writable");
    folder
}

/// `lathe-cc` with the IR's verifier and the register allocator's checker on, and the flags in `LATHE_FLAGS`.
pub fn checked_compiler(level: &str) -> Command {
    let mut command = lathe("lathe-cc");
    command.args(level.split(' ')).args(["-w", "--verify-ir"]);
    command.args(std::env::var("LATHE_FLAGS").unwrap_or_default().split_whitespace());
    command
}

pub enum Outcome {
    NotBuilt(String),
    TimedOut,
    Ran(Finished),
}

impl Outcome {
    /// Completes `build` with an output file, and runs that.
    pub fn of(build: &mut Command, limit: Duration) -> Outcome {
        let folder = tempfile::tempdir().expect("there is a temporary folder");
        let program = folder.path().join("program");
        if let Err(error) = run_successfully(build.arg("-o").arg(&program)) {
            return Outcome::NotBuilt(error);
        }
        match run_within(Command::new(program).current_dir(folder.path()), "", limit) {
            Ok(Some(finished)) => Outcome::Ran(finished),
            Ok(None) => Outcome::TimedOut,
            Err(error) => Outcome::NotBuilt(error),
        }
    }

    /// The output of a program that ended with status 0.
    pub fn output(self) -> Result<String, String> {
        match self {
            Outcome::NotBuilt(error) => Err(error),
            Outcome::TimedOut => Err("ran out of time".into()),
            Outcome::Ran(finished) if finished.status.success() => Ok(finished.stdout),
            Outcome::Ran(finished) => Err(format!("{}\n{}{}", finished.status, finished.stdout, finished.stderr)),
        }
    }
}

/// Checks the seeds on every core, and returns each one's result or all the failures.
pub fn for_each_seed<T: Send>(
    seeds: Range<u64>,
    check: impl Fn(u64) -> Result<T, String> + Sync,
) -> Result<Vec<T>, String> {
    let results: Vec<_> = seeds.into_par_iter().map(|seed| (seed, check(seed))).collect();
    let failures = results.iter().filter_map(|(seed, it)| Some(format!("seed {seed}: {}\n", it.as_ref().err()?)));
    match failures.collect::<String>() {
        failures if failures.is_empty() => results.into_iter().map(|it| it.1).collect(),
        failures => Err(failures),
    }
}

/// Builds a generated program at four levels, and for newer processors. A source that fails stays in the suite's folder.
pub fn agrees_at_every_level(suite: &str, seed: u64, text: &str) -> Result<(), String> {
    const LIMIT: Duration = Duration::from_secs(60);
    let source = kept_folder(suite).join(format!("{seed}.c"));
    std::fs::write(&source, text).map_err(|error| error.to_string())?;
    let expected = Outcome::of(Command::new("gcc").arg("-w").arg(&source), LIMIT).output()?;
    static HAS_AVX2: std::sync::LazyLock<bool> =
        std::sync::LazyLock::new(|| crate::support::process::has_extensions("random functions with -march=x86-64-v3"));
    for level in ["-O0", "-O1", "-Os", "-O2"].into_iter().chain(HAS_AVX2.then_some("-O2 -march=x86-64-v3")) {
        let output = Outcome::of(checked_compiler(level).arg(&source), LIMIT).output();
        output
            .and_then(|it| crate::support::process::compare_output(&expected, &it))
            .map_err(|error| format!("{source:?} {level}: {error}"))?;
    }
    std::fs::remove_file(source).map_err(|error| error.to_string())
}
