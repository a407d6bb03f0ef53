//! Builds the real programs of `workloads/workloads.toml` at `-O0` and `-O2`, and runs them.
//!
//! Each is built by one `lathe-cc` command and, unless it is marked as light, by the five stages in turn.

mod support;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use libtest_mimic::{Arguments, Failed, Trial};
use support::process::{compare_output, has_extensions, has_peers, lathe, run, run_quietly, run_successfully};
use support::qemu::{QEMU, machine};
use support::workload::{Workload, load_workloads};

type Check = fn(&Build) -> Result<(), Failed>;

const CHECKS: [(&str, Check); 2] = [("in one command", in_one_command), ("stage by stage", stage_by_stage)];

fn main() -> ExitCode {
    let mut trials = Vec::new();
    for workload in load_workloads().expect("the workloads' sources are available") {
        if !workload.is_light {
            let checked = workload.clone();
            trials.push(Trial::test(format!("{} has no false warning", workload.name), move || warnings(&checked)));
        }
        if ["lua", "numeric", "zlib"].contains(&workload.name.as_str()) {
            let workload = workload.clone();
            trials.push(Trial::test(format!("{} boots", workload.name), move || {
                booted(&Build { workload: &workload, level: "-O2", folder: tempfile::tempdir()?.path() })
            }));
        }
        let (name, extended) = (format!("{} -march=x86-64-v3", workload.name), workload.clone());
        trials.push(Trial::test(name.clone(), move || {
            let (level, folder) = ("-O2 -march=x86-64-v3", tempfile::tempdir()?);
            if has_extensions(&name) {
                in_one_command(&Build { workload: &extended, level, folder: folder.path() })
            } else {
                Ok(())
            }
        }));
        if ["lua", "bzip2", "pcre2", "metis"].contains(&workload.name.as_str()) {
            let workload = Workload { flags: [&workload.flags[..], &["-flto".into()]].concat(), ..workload.clone() };
            trials.push(Trial::test(format!("{} -flto", workload.name), move || {
                in_one_command(&Build { workload: &workload, level: "-O2", folder: tempfile::tempdir()?.path() })
            }));
        }
        for level in ["-O0", "-O2"] {
            for &(way, check) in if workload.is_light { &CHECKS[..1] } else { &CHECKS } {
                let workload = workload.clone();
                trials.push(Trial::test(format!("{} {level} {way}", workload.name), move || {
                    check(&Build { workload: &workload, level, folder: tempfile::tempdir()?.path() })
                }));
            }
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

/// Whatever Lathe warns of, gcc must warn of on the same line and under the same name.
fn warnings(workload: &Workload) -> Result<(), Failed> {
    let warnings_of = |mut compiler: Command| -> Result<Vec<String>, Failed> {
        let folder = tempfile::tempdir()?;
        compiler.current_dir(&folder).args(["-Wall", "-Wextra", "-S"]).args(&workload.flags).args(&workload.sources);
        let place_and_name = |line: &str| {
            let place = line.split_once(": warning: ")?.0.rsplit_once(':')?.0;
            let name = line.rsplit_once("[-W")?.1.trim_end_matches(['=', ']']);
            // gcc blames a part of the statement that falls through, which may be on another line.
            let place = if name == "implicit-fallthrough" { place.rsplit_once(':')?.0 } else { place };
            Some(format!("{place} {name}"))
        };
        Ok(run_successfully(&mut compiler)?.stderr.lines().filter_map(place_and_name).collect())
    };
    let mut ours = warnings_of(lathe("lathe-cc"))?;
    if ours.is_empty() || !has_peers(&format!("{}'s warnings", workload.name), &["gcc"]) {
        return Ok(());
    }
    let theirs = warnings_of(Command::new("gcc"))?;
    ours.retain(|warning| !theirs.contains(warning));
    if ours.is_empty() { Ok(()) } else { Err(format!("gcc does not give these: {ours:#?}").into()) }
}

struct Build<'a> {
    workload: &'a Workload,
    level: &'a str,
    folder: &'a Path,
}

impl Build<'_> {
    fn command(&self, name: &str) -> Command {
        let mut command = lathe(name);
        command.current_dir(self.folder).env("SOURCE_DATE_EPOCH", "0");
        command
    }

    /// A command that reads C, with the workload's flags.
    fn translator(&self, name: &str) -> Command {
        let mut command = self.command(name);
        command.args(self.level.split(' ')).args(&self.workload.flags);
        command
    }

    fn check_output(&self, program: &mut Command) -> Result<(), Failed> {
        let finished = run_successfully(program.current_dir(self.folder))?;
        Ok(compare_output(&self.workload.expected_output, &finished.stdout)?)
    }

    /// Takes a source through `lathe-cpp`, `lathe-cc -S` and `lathe-as`, and returns the object.
    fn object_by_stages(&self, source: &Path, stem: &Path) -> Result<PathBuf, Failed> {
        let [text, assembly, object] = ["i", "s", "o"].map(|extension| stem.with_extension(extension));
        run_successfully(self.translator("lathe-cpp").arg(source).arg("-o").arg(&text))?;
        run_successfully(self.translator("lathe-cc").args(["--threads=1", "-S"]).arg(&text).arg("-o").arg(&assembly))?;
        run_quietly(self.command("lathe-as").arg(&assembly).arg("-o").arg(&object))?;
        Ok(object)
    }
}

fn in_one_command(build: &Build) -> Result<(), Failed> {
    let mut compiler = build.translator("lathe-cc");
    run_successfully(compiler.arg("--verify-ir").args(&build.workload.sources).args(["-lm", "-o", "program"]))?;
    build.check_output(&mut Command::new(build.folder.join("program")))
}

fn booted(build: &Build) -> Result<(), Failed> {
    if !has_peers(&format!("{} boots", build.workload.name), &[QEMU]) {
        return Ok(());
    }
    for (medium, flags) in [("-kernel", &[][..]), ("-drive", &["--disk-image"])] {
        let mut compiler = build.translator("lathe-cc");
        run_successfully(compiler.arg("--target=x86_64-none").args(flags).args(&build.workload.sources).arg("-lm"))?;
        let finished = run(&mut machine(medium, &build.folder.join("a.out")), "")?;
        compare_output(&build.workload.expected_output, &finished.stdout)?;
        assert_eq!(finished.status.code(), Some(1), "QEMU's status for a program's 0");
    }
    Ok(())
}

fn stage_by_stage(build: &Build) -> Result<(), Failed> {
    let mut objects = Vec::new();
    for (number, source) in build.workload.sources.iter().enumerate() {
        let object = build.object_by_stages(source, &build.folder.join(number.to_string()))?;
        run_successfully(build.translator("lathe-cc").args(["--threads=4", "-c", "-o", "direct.o"]).arg(source))?;
        if std::fs::read(&object)? != std::fs::read(build.folder.join("direct.o"))? {
            return Err(format!("{}: -S on one thread and -c on four give different objects", source.display()).into());
        }
        objects.push(object);
    }
    run_quietly(build.command("lathe-ld").arg("--runtime").args(&objects).args(["-lm", "-o", "program"]))?;
    build.check_output(build.command("lathe-load").arg("./program"))?;

    if has_peers(&format!("{}'s check by binutils", build.workload.name), &["as", "readelf"]) {
        for object in &objects {
            run_quietly(Command::new("as").arg(object.with_extension("s")).arg("-o").arg(build.folder.join("gnu.o")))?;
        }
        run_quietly(Command::new("readelf").arg("-a").args(&objects).arg(build.folder.join("program")))?;
    }
    Ok(())
}
