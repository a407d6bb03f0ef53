//! Csmith's random programs must print the checksum that they print when gcc builds them, whether they are
//! compiled or interpreted.

use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::Command;
use std::time::Duration;

use crate::runner::*;
use crate::support::process::{compare_output, lathe, run_successfully};

const HEADERS: &str = "-I/usr/include/csmith";
/// About one program in eight runs for much longer than this, or for ever, and is left out.
/// The limit is in processor time, so that it does not depend on what else the machine does.
const PEER_LIMIT: &str = r#"
#include <sys/time.h>
__attribute__((constructor)) static void limit(void) {
    setitimer(ITIMER_VIRTUAL, &(struct itimerval){.it_value.tv_usec = 200000}, 0);
}"#;
/// Each run of 300 seeds takes the next of these. Leaving features out gives the optimiser more to do with the rest.
const FAMILIES: [&str; 4] = [
    "",
    "--max-funcs 3 --no-volatiles --inline-function",
    "--max-funcs 3 --no-volatiles --no-pointers",
    "--max-funcs 3 --no-arrays --no-jumps",
];
const SIGVTALRM: i32 = 26;
const LIMIT: Duration = Duration::from_secs(60);

pub fn run() -> Result<String, String> {
    let compared = for_each_seed(seeds(40, 2400), check)?;
    let count = compared.iter().filter(|&&compared| compared).count();
    if count < compared.len() / 2 {
        return Err(format!("only {count} of {} programs finished under gcc", compared.len()));
    }
    Ok(format!("{count} programs agree with gcc; {} more run too long to compare", compared.len() - count))
}

fn check(seed: u64) -> Result<bool, String> {
    let source = kept_folder("csmith").join(format!("{seed}.c"));
    let expected = match std::fs::read_to_string(source.with_extension("out")) {
        Ok(kept) => kept,
        Err(_) => generate(seed, &source)?,
    };
    for level in LEVELS.into_iter().filter(|_| !expected.is_empty()) {
        let output = Outcome::of(checked_compiler(level).arg(HEADERS).arg(&source), LIMIT).output();
        output.and_then(|it| compare_output(&expected, &it)).map_err(|error| format!("{source:?} {level}: {error}"))?;
    }
    if !expected.is_empty() && (is_full() || seed.is_multiple_of(4)) {
        let interpreted = run_successfully(lathe("lathe").args(["run", "--interpret", "-w", HEADERS]).arg(&source));
        let outcome = interpreted.and_then(|it| compare_output(&expected, &it.stdout));
        outcome.map_err(|error| format!("{source:?} --interpret: {error}"))?;
    }
    Ok(!expected.is_empty())
}

/// Writes the program, and keeps gcc's output beside it. That is empty if the program runs too long.
fn generate(seed: u64, source: &Path) -> Result<String, String> {
    // Csmith writes a file about the platform where it runs.
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let mut csmith = Command::new("csmith");
    csmith.args(FAMILIES[seed as usize / 300 % FAMILIES.len()].split_whitespace());
    run_successfully(csmith.current_dir(folder.path()).args(["--seed", &seed.to_string(), "-o"]).arg(source))?;
    let (mut gcc, limit) = (Command::new("gcc"), folder.path().join("limit.h"));
    std::fs::write(&limit, PEER_LIMIT).map_err(|error| error.to_string())?;
    let expected = match Outcome::of(gcc.args(["-w", HEADERS, "-pipe", "-include"]).arg(limit).arg(source), LIMIT) {
        Outcome::Ran(finished) if finished.status.signal() == Some(SIGVTALRM) => String::new(),
        other => other.output()?,
    };
    std::fs::write(source.with_extension("out"), &expected).map_err(|error| error.to_string())?;
    Ok(expected)
}
