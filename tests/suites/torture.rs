//! gcc's `gcc.c-torture/execute`, from Debian's `gcc-12-source`. Each test aborts if it is miscompiled.
//!
//! Only the tests that both gcc and clang pass count. Of those none may give a wrong result, and at
//! most one in a hundred may fail to build.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use rayon::prelude::*;

use crate::runner::*;
use crate::support::process::{announce_missing, run_successfully};

const ARCHIVE: &str = "/usr/src/gcc-12/gcc-12*.tar.xz";
const LIMIT: Duration = Duration::from_secs(60);
/// The flags in a test's `dg-options` that change what it means.
const MEANINGFUL: [&str; 7] =
    ["-fwrapv", "-fno-strict-", "-fgnu89-inline", "-std=", "-fno-builtin", "-fcommon", "-fno-common"];

pub fn run() -> Result<String, String> {
    let Some(archive) = glob::glob(ARCHIVE).into_iter().flatten().flatten().next() else {
        announce_missing("torture", "gcc-12-source");
        return Ok(String::new());
    };
    let tests: Vec<PathBuf> = unpack(&archive)?.into_iter().step_by(if is_full() { 1 } else { 4 }).collect();
    let failures: Vec<(&PathBuf, Outcome)> =
        tests.par_iter().filter_map(|test| Some((test, failure(test, &checked_compiler)?))).collect();
    let counted: Vec<_> = failures.par_iter().filter(|(test, _)| peers_pass(test)).collect();
    let describe = |(test, outcome): &&(&PathBuf, Outcome)| match outcome {
        Outcome::NotBuilt(error) => {
            format!(
                "{}: not built: {}\n",
                test.display(),
                error.lines().find(|it| it.contains("error:")).unwrap_or(error)
            )
        }
        _ => format!("{}: WRONG RESULT\n", test.display()),
    };
    let list: String = counted.iter().map(describe).collect();
    let is_refusal = |outcome: &Outcome| matches!(outcome, Outcome::NotBuilt(error) if is_clean_refusal(error));
    // The peers are slow, so they run on only as many of the passed tests as the bound needs.
    let needed = 99 * counted.len();
    let passed = tests.par_iter().filter(|test| failures.iter().all(|failure| failure.0 != *test));
    if !counted.iter().all(|it| is_refusal(&it.1))
        || passed.filter(|it| peers_pass(it)).take_any(needed).count() < needed
    {
        return Err(format!("{} of {} tests fail, which gcc and clang pass:\n{list}", counted.len(), tests.len()));
    }
    let (passed, others) = (tests.len() - failures.len(), failures.len() - counted.len());
    Ok(format!("{passed} tests pass; {others} fail under gcc or clang too; {} do not build\n{list}", counted.len()))
}

fn is_clean_refusal(error: &str) -> bool {
    error.contains("exit status: 1\n") && !error.contains("internal error")
}

fn unpack(archive: &Path) -> Result<Vec<PathBuf>, String> {
    let folder = kept_folder("torture");
    if !folder.join("unpacked").exists() {
        let mut tar = Command::new("tar");
        tar.current_dir(&folder).arg("-xf").arg(archive).args(["--strip-components=3", "--wildcards"]);
        run_successfully(tar.args(["*/gcc/testsuite/gcc.c-torture/execute", "*/gcc/testsuite/gcc.dg"]))?;
        std::fs::write(folder.join("unpacked"), "").map_err(|error| error.to_string())?;
    }
    let find = |pattern| glob::glob(&format!("{}/gcc.c-torture/execute/{pattern}", folder.display()));
    Ok(["*.c", "ieee/*.c"].into_iter().flat_map(find).flatten().flatten().collect())
}

fn flags_of(test: &Path) -> Vec<String> {
    let text = String::from_utf8_lossy(&std::fs::read(test).unwrap_or_default()).into_owned();
    let lines = text.lines().filter(|line| line.contains("dg-options") || line.contains("dg-additional-options"));
    let words = lines.flat_map(|line| line.split([' ', '"', '{', '}']));
    words.filter(|word| MEANINGFUL.iter().any(|flag| word.starts_with(flag))).map(str::to_owned).collect()
}

/// How the test fails at the first level where it does, under the standard that takes it furthest.
fn failure(test: &Path, compiler: &dyn Fn(&str) -> Command) -> Option<Outcome> {
    let flags = flags_of(test);
    let attempt =
        |level, standard| match Outcome::of(compiler(level).arg(standard).args(&flags).arg(test).arg("-lm"), LIMIT) {
            Outcome::Ran(finished) if finished.status.success() => None,
            other => Some(other),
        };
    LEVELS.into_iter().find_map(|level| match attempt(level, "-std=gnu17")? {
        Outcome::NotBuilt(_) => attempt(level, "-std=gnu89"),
        wrong => Some(wrong),
    })
}

fn peers_pass(test: &Path) -> bool {
    let verdict = test.with_extension("peers");
    if let Ok(kept) = std::fs::read_to_string(&verdict) {
        return kept == "true";
    }
    let passes = ["gcc", "clang-19"].into_iter().all(|peer| {
        let compiler = |level: &str| {
            let mut command = Command::new(peer);
            command.args([level, "-w"]);
            command
        };
        failure(test, &compiler).is_none()
    });
    std::fs::write(verdict, passes.to_string()).expect("the target folder is writable");
    passes
}
