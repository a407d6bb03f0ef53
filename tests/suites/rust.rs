//! The programs of `tests/rust/` must do the same whether rustc or Lathe makes their machine code.

use std::path::Path;
use std::process::Command;

use rayon::prelude::*;

use crate::runner::*;
use crate::support::process::{compare_output, run as run_to_end, run_successfully};

/// The sample takes the first.
const FLAG_SETS: [&str; 4] = ["-Copt-level=3", "-Copt-level=0", "-Copt-level=s", "-Copt-level=3 -Ctarget-cpu=native"];

pub fn run() -> Result<String, String> {
    let folder = glob::Pattern::escape(env!("CARGO_MANIFEST_DIR"));
    let sources = Vec::from_iter(glob::glob(&format!("{folder}/tests/rust/*.rs")).unwrap().flatten());
    for flags in &FLAG_SETS[..if is_full() { FLAG_SETS.len() } else { 1 }] {
        let checked = |source: &Path| check(source, flags).map_err(|error| format!("{source:?} {flags}: {error}"));
        sources.par_iter().try_for_each(|source| checked(source))?;
    }
    Ok(format!("{} programs agree with rustc", sources.len()))
}

fn check(source: &Path, flags: &str) -> Result<(), String> {
    let theirs =
        kept_folder("rust").join(format!("{}{}", source.file_stem().unwrap().display(), flags.replace([' ', '='], "")));
    let (text, age) = (theirs.with_extension("ll"), |path: &Path| path.metadata().and_then(|it| it.modified()).ok());
    if age(&theirs) < age(source) {
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2024", "-Clto=fat", "-Cpanic=abort"]).args(flags.split(' ')).arg(source);
        run_successfully(rustc.arg(format!("--emit=llvm-ir={},link={}", text.display(), theirs.display())))?;
    }
    let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
    let behaviour = |program: &Path| {
        let finished = run_to_end(Command::new(program).current_dir(&folder), "")?;
        Ok::<_, String>(format!("{}{}{:?}", finished.stdout, finished.stderr, finished.status.code()))
    };
    let (expected, ours) = (behaviour(&theirs)?, folder.path().join("program"));
    LEVELS.into_iter().try_for_each(|level| {
        run_successfully(checked_compiler(level).arg("--libc=system").arg(&text).arg("-o").arg(&ours))?;
        compare_output(&expected, &behaviour(&ours)?).map_err(|error| format!("{level}: {error}"))
    })
}
