//! gcc's and clang's assembly for the workloads must have the code size that GNU `as` gives it, and must run.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::Command;

use goblin::elf::Elf;
use rayon::prelude::*;

use crate::runner::{is_full, kept_folder};
use crate::support::process::{compare_output, lathe, run_quietly, run_successfully};
use crate::support::workload::{Workload, load_workloads};

/// GNU `as` does not know clang's `.addrsig`.
const COMPILERS: [&str; 2] = ["gcc", "clang-19 -fno-addrsig"];
const FLAG_SETS: [&str; 2] = ["-O2 -g", "-O2 -mavx2"];
/// These are for the small workloads alone. GNU `as` refuses clang's gathers in Intel syntax.
const MORE_COMMANDS: [&str; 4] = [
    "gcc -O0 -g -masm=intel",
    "clang-19 -fno-addrsig -O0 -g -masm=intel",
    "gcc -O3 -march=x86-64-v4 -mprefer-vector-width=512 -masm=intel",
    "clang-19 -fno-addrsig -O3 -march=x86-64-v4 -mprefer-vector-width=512",
];
const LARGE: [&str; 2] = ["sqlite", "quickjs"];

struct Build<'a> {
    workload: &'a Workload,
    /// The compiler and its flags.
    command: String,
}

pub fn run() -> Result<String, String> {
    let workloads = load_workloads().map_err(|error| error.to_string())?;
    let mut builds = Vec::new();
    for workload in workloads.iter().filter(|workload| !workload.is_light) {
        let usual = FLAG_SETS.into_iter().flat_map(|flags| COMPILERS.map(|compiler| format!("{compiler} {flags}")));
        let more = MORE_COMMANDS.into_iter().filter(|_| !LARGE.contains(&&*workload.name)).map(str::to_owned);
        let is_sampled =
            |command: &String| workload.name == "numeric" || workload.name == "zlib" && command.ends_with("-g");
        let commands = usual.chain(more).filter(|command| is_full() || is_sampled(command));
        builds.extend(commands.map(|command| Build { workload, command }));
    }
    let check =
        |build: &Build| build.check().map_err(|error| format!("{}, {}: {error}\n", build.workload.name, build.command));
    let results: Vec<_> = builds.par_iter().map(check).collect();
    let failures: String = results.iter().filter_map(|result| result.clone().err()).collect();
    if !failures.is_empty() {
        return Err(failures);
    }
    let (size, ran) = (results.iter().flatten().sum::<u64>(), builds.iter().filter(|build| build.can_run()).count());
    Ok(format!("{} builds have the code sizes of GNU as, {size} bytes in all; this processor ran {ran}", builds.len()))
}

impl Build<'_> {
    fn can_run(&self) -> bool {
        let has_version_4 = is_x86_feature_detected!("avx512vl") && is_x86_feature_detected!("avx512bw");
        (is_x86_feature_detected!("avx2") || !self.command.contains("avx2"))
            && (has_version_4 || !self.command.contains("v4"))
    }

    /// Compiles `source`, unless an earlier run has.
    fn assembly(&self, number: usize, source: &Path) -> Result<PathBuf, String> {
        let folder = kept_folder(&format!("assembly/{}/{}", self.workload.name, self.command.replace(' ', "")));
        let (partial, path) = (folder.join(format!("{number}.partial")), folder.join(format!("{number}.s")));
        let changed = |path: &Path| path.metadata().and_then(|it| it.modified()).ok();
        if changed(&path) < changed(source) {
            let mut words = self.command.split(' ');
            let mut compiler = Command::new(words.next().unwrap_or_default());
            run_successfully(
                compiler.args(words).args(&self.workload.flags).args(["-w", "-S", "-o"]).args([&partial, source]),
            )?;
            std::fs::rename(partial, &path).map_err(|error| error.to_string())?;
        }
        Ok(path)
    }

    /// Returns the size of the code.
    fn check(&self) -> Result<u64, String> {
        let folder = tempfile::tempdir().map_err(|error| error.to_string())?;
        let (program, theirs) = (folder.path().join("program"), folder.path().join("theirs.o"));
        let (mut linker, mut size) = (Command::new("gcc"), 0);
        for (number, source) in self.workload.sources.iter().enumerate() {
            let (text, ours) = (self.assembly(number, source)?, folder.path().join(format!("{number}.o")));
            run_quietly(lathe("lathe-as").arg(&text).arg("-o").arg(&ours))?;
            run_successfully(Command::new("as").arg(&text).arg("-o").arg(&theirs))?;
            let (our_sizes, their_sizes) = (code_sizes(&ours)?, code_sizes(&theirs)?);
            if our_sizes != their_sizes {
                return Err(format!("{}: the sizes are {our_sizes:?}, not {their_sizes:?}", text.display()));
            }
            size += our_sizes.values().sum::<u64>();
            linker.arg(ours);
        }
        run_successfully(linker.args(["-lm", "-o"]).arg(&program))?;
        if self.can_run() {
            let finished = run_successfully(Command::new(program).current_dir(folder.path()))?;
            compare_output(&self.workload.expected_output, &finished.stdout)?;
        }
        Ok(size)
    }
}

fn code_sizes(object: &Path) -> Result<BTreeMap<String, u64>, String> {
    let bytes = std::fs::read(object).map_err(|error| error.to_string())?;
    let elf = Elf::parse(&bytes).map_err(|error| error.to_string())?;
    let code = elf.section_headers.iter().filter(|section| section.is_executable());
    Ok(code.map(|section| (elf.shdr_strtab[section.sh_name].to_owned(), section.sh_size)).collect())
}
