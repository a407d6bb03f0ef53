//! The large suites: other people's tests, and random programs compared with gcc.
//!
//! Each runs a seeded sample, or all of itself with `LATHE_SUITES=full`. `docs/testing.md` describes them.

#[path = "../support/mod.rs"]
mod support;

mod abi;
mod assembly;
mod csmith;
mod functions;
mod idioms;
mod llvm;
mod loops;
mod runner;
mod rust;
mod torture;

use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};

struct Suite {
    name: &'static str,
    peers: &'static [&'static str],
    run: fn() -> Result<String, String>,
}

const SUITES: [Suite; 9] = [
    Suite { name: "torture", peers: &["gcc", "clang-19", "tar", "xz"], run: torture::run },
    Suite { name: "csmith", peers: &["gcc", "csmith"], run: csmith::run },
    Suite { name: "abi", peers: &["gcc"], run: abi::run },
    Suite { name: "functions", peers: &["gcc"], run: functions::run },
    Suite { name: "idioms", peers: &["gcc"], run: idioms::run },
    Suite { name: "loops", peers: &["gcc"], run: loops::run },
    Suite { name: "assembly", peers: &["gcc", "clang-19", "as"], run: assembly::run },
    Suite { name: "llvm", peers: &["clang-19"], run: llvm::run },
    Suite { name: "rust", peers: &["rustc", "gcc"], run: rust::run },
];

fn main() -> ExitCode {
    let trial = |Suite { name, peers, run }| {
        Trial::test(name, move || -> Result<(), Failed> {
            if support::process::has_peers(name, peers) {
                println!("{}", run()?);
            }
            Ok(())
        })
    };
    // Each suite keeps every core busy by itself.
    let arguments = Arguments { test_threads: Some(1), ..Arguments::from_args() };
    libtest_mimic::run(&arguments, SUITES.map(trial).into()).exit_code()
}
