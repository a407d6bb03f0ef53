//! Runs the passes that each file under `passes/` names, and looks for text in each function's result.
//!
//! `docs/testing.md` describes the comments.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use lathe_ir::Definition;
use lathe_ir::text::{parse, print_function};
use lathe_optimizer::{Level, Options, run_passes};
use libtest_mimic::{Arguments, Failed, Trial};

fn main() -> ExitCode {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/passes");
    let mut paths: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    let trial =
        |path: PathBuf| Trial::test(path.file_name().unwrap().to_str().unwrap().to_owned(), move || check(&path));
    libtest_mimic::run(&Arguments::from_args(), paths.into_iter().map(trial).collect()).exit_code()
}

fn comments<'a>(text: &'a str, key: &'a str) -> impl Iterator<Item = &'a str> {
    text.lines().filter_map(move |line| line.strip_prefix("; ")?.strip_prefix(key)?.strip_prefix(": "))
}

fn check(path: &Path) -> Result<(), Failed> {
    let text = std::fs::read_to_string(path)?;
    let mut module = parse(&text).map_err(|error| format!("{error:?}"))?;
    let passes: Vec<&str> = comments(&text, "passes").flat_map(str::split_whitespace).collect();
    let options = Options { level: Level::O2, verify: true, builtins: true, vectorizes: true, watcher: None };
    run_passes(&mut module, &options, &passes).map_err(|error| error.message)?;
    let results = module.definitions.iter().filter_map(|definition| match definition {
        Definition::Function(function) => Some(print_function(function, &module.symbols)),
        _ => None,
    });
    text.split_inclusive("\n}\n").zip(results).try_for_each(|(source, result)| check_function(source, &result))
}

fn check_function(source: &str, result: &str) -> Result<(), Failed> {
    if comments(source, "check").chain(comments(source, "absent")).next().is_none() {
        return Err(format!("nothing is expected of:\n{result}").into());
    }
    let mut rest = result;
    for expected in comments(source, "check") {
        rest = rest.split_once(expected).ok_or_else(|| format!("no {expected:?}, in its turn, in:\n{result}"))?.1;
    }
    match comments(source, "absent").find(|unwanted| result.contains(unwanted)) {
        Some(unwanted) => Err(format!("{unwanted:?} is in:\n{result}").into()),
        None => Ok(()),
    }
}
