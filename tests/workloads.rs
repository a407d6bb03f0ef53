//! Builds Lua, SQLite, QuickJS, zlib, bzip2 and the numeric kernels at `-O0` and `-O2`, and runs them.

#[path = "support/process.rs"]
mod process;
#[path = "support/workload.rs"]
mod workload;

use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Failed, Trial};
use process::{compare_output, lathe_cc, run_successfully};
use workload::{Workload, load_workloads};

fn main() -> ExitCode {
    let mut trials = Vec::new();
    for workload in load_workloads().expect("the workloads' sources are available") {
        for level in ["-O0", "-O2"] {
            let workload = workload.clone();
            trials.push(Trial::test(format!("{} {level}", workload.name), move || check(&workload, level)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn check(workload: &Workload, level: &str) -> Result<(), Failed> {
    let scratch = tempfile::tempdir()?;
    let executable = scratch.path().join(&workload.name);
    let mut build = lathe_cc();
    build.args([level, "--verify-ir"]).args(&workload.flags).args(&workload.sources);
    run_successfully(build.args(["-lm", "-o"]).arg(&executable))?;
    let finished = run_successfully(Command::new(&executable).current_dir(scratch.path()))?;
    Ok(compare_output(&workload.expected_output, &finished.stdout)?)
}
