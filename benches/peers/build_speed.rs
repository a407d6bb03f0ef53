//! How long each stage takes. Every output is then made into a program, which must print the right text.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::{Cost, least_costs};
use crate::report::{megabytes, print_table, rounded, time};
use crate::support::process::{compare_output, run_successfully};
use crate::support::workload::Workload;
use crate::tool::Tool;
use crate::{Bench, Outcome};

/// One piece of work for several tools, the first of them Lathe.
struct Contest<'a> {
    title: &'a str,
    tools: &'a [&'static str],
    /// All but `-o`.
    arguments: Vec<PathBuf>,
    extension: &'a str,
    rounds: usize,
}

impl Contest<'_> {
    fn hold(self, bench: &Bench, check: impl Fn(&Tool, &Path) -> Outcome) -> Outcome<Standings> {
        let tools = bench.tools(self.tools);
        let output = |index: usize| bench.folder.join(format!("output{index}.{}", self.extension));
        let mut commands: Vec<Command> = tools.iter().map(Tool::command).collect();
        for (index, command) in commands.iter_mut().enumerate() {
            command.args(&self.arguments).arg("-o").arg(output(index));
        }
        let costs = least_costs(&mut commands, bench.rounds.unwrap_or(self.rounds), "")?;
        let heading = ["Command", "Wall", "Processor", "Memory", "Output bytes", "Rounds", "Lathe's wall / this"];
        let mut rows = vec![heading.map(str::to_owned).to_vec()];
        for (index, (tool, cost)) in tools.iter().zip(&costs).enumerate() {
            check(tool, &output(index))?;
            rows.push(vec![
                format!("`{}`", tool.name),
                time(cost.wall),
                time(cost.processor),
                megabytes(cost.memory),
                output(index).metadata()?.len().to_string(),
                cost.rounds.to_string(),
                rounded(costs[0].wall.div_duration_f64(cost.wall)),
            ]);
        }
        print_table(self.title, &rows);
        Ok(Standings(tools.iter().map(|tool| tool.name).zip(costs).collect()))
    }
}

/// Each tool's cost, Lathe's first.
struct Standings(Vec<(&'static str, Cost)>);

impl Standings {
    /// Lathe's wall time over that of a peer, if it took part.
    fn over(&self, peer: &str) -> Option<f64> {
        let (_, cost) = self.0.iter().find(|(name, _)| *name == peer)?;
        Some(self.0[0].1.wall.div_duration_f64(cost.wall))
    }

    fn megabytes(&self) -> Option<f64> {
        self.0.first().map(|(_, cost)| cost.memory as f64 / 1e6)
    }

    fn add_to_chart(&self, bench: &Bench) {
        bench.chart.compile_times.borrow_mut().extend(self.0.iter().map(|(name, cost)| (*name, cost.wall)));
    }
}

pub fn check_program(program: &Path, expected_output: &str) -> Outcome {
    Ok(compare_output(expected_output, &run_successfully(&mut Command::new(program))?.stdout)?)
}

/// The subject of most contests: the amalgamation `sqlite3.c`, and a file with `main`.
struct Sqlite<'a> {
    bench: &'a Bench,
    workload: &'a Workload,
    library: &'a Path,
    main: &'a Path,
}

impl Sqlite<'_> {
    fn of(bench: &Bench) -> Outcome<Sqlite<'_>> {
        let workload = bench.workloads.iter().find(|workload| workload.name == "sqlite").ok_or("no SQLite")?;
        let [library, main] = &workload.sources[..] else { return Err("SQLite is not two files".into()) };
        Ok(Sqlite { bench, workload, library, main })
    }

    /// Has each tool translate the amalgamation as far as `stage` says.
    fn translate(&self, title: &str, tools: &[&'static str], stage: &str, extension: &str) -> Outcome<Standings> {
        let flags = self.workload.flags.iter().map(PathBuf::from);
        let arguments = flags.chain(["-w".into(), stage.into(), self.library.into()]).collect();
        let contest = Contest { title, tools, arguments, extension, rounds: 9 };
        contest.hold(self.bench, |tool, output| self.check(tool, output))
    }

    /// Makes a program of what stands for the amalgamation, and runs it.
    fn check(&self, compiler: &Tool, library: &Path) -> Outcome {
        let program = self.bench.folder.join("checked");
        let mut build = compiler.command();
        run_successfully(
            build.args(&self.workload.flags).args([library, self.main]).args(["-lm", "-o"]).arg(&program),
        )?;
        check_program(&program, &self.workload.expected_output)
    }

    fn by_gcc(&self, command: &'static str, source: &Path, extension: &str) -> Outcome<PathBuf> {
        self.bench.cached(Tool::find(command)?.command().args(&self.workload.flags).arg(source), extension)
    }
}

pub fn preprocess(bench: &Bench) -> Outcome {
    Sqlite::of(bench)?.translate("Preprocess `sqlite3.c`", &["lathe-cc", "tcc", "gcc"], "-E", "i").map(drop)
}

pub fn compile(bench: &Bench) -> Outcome {
    let tools = ["lathe-cc -O0", "lathe-cc -O0 --threads=1", "stage2/lathe-cc -O0", "tcc", "gcc -O0", "clang -O0"];
    let standings = Sqlite::of(bench)?.translate("Compile `sqlite3.c`, unoptimised", &tools, "-c", "o")?;
    bench.summary.at_most("Compile at `-O0`, over tcc's time", standings.over("tcc"), 2.0, 1.0);
    bench.summary.within("Compile at `-O0`, megabytes", standings.megabytes(), 100.0);
    standings.add_to_chart(bench);
    Ok(())
}

pub fn optimise(bench: &Bench) -> Outcome {
    let tools = ["lathe-cc -O2", "lathe-cc -O2 --threads=1", "stage2/lathe-cc -O2", "gcc -O2", "clang -O2"];
    let standings = Sqlite::of(bench)?.translate("Compile `sqlite3.c` at `-O2`", &tools, "-c", "o")?;
    let speed = standings.over("gcc -O2").map(f64::recip);
    bench.summary.at_least("Compile at `-O2`, times as fast as gcc", speed, 20.0, 40.0);
    bench.summary.within("Compile at `-O2`, megabytes", standings.megabytes(), 250.0);
    standings.add_to_chart(bench);
    Ok(())
}

pub fn assemble(bench: &Bench) -> Outcome {
    let sqlite = Sqlite::of(bench)?;
    let text = sqlite.by_gcc("gcc -O0 -S", sqlite.library, "s")?;
    let title = format!("Assemble gcc's {} lines for `sqlite3.c`", BufReader::new(File::open(&text)?).lines().count());
    let tools = &["lathe-as", "as", "clang -c"];
    let contest = Contest { title: &title, tools, arguments: vec![text], extension: "o", rounds: 9 };
    let standings = contest.hold(bench, |_, object| sqlite.check(&Tool::find("gcc")?, object))?;
    bench.summary.at_least("Assemble, times as fast as GNU `as`", standings.over("as").map(f64::recip), 4.0, 10.0);
    Ok(())
}

pub fn link(bench: &Bench) -> Outcome {
    let sqlite = Sqlite::of(bench)?;
    let system_file = |name: &str| -> Outcome<PathBuf> {
        let answer = run_successfully(Tool::find("gcc")?.command().arg(format!("-print-file-name={name}")))?;
        Ok(answer.stdout.trim().into())
    };
    let mut arguments = vec![PathBuf::from("-static")];
    for word in "crt1.o crti.o crtbeginT.o main library -( libgcc.a libgcc_eh.a libc.a -) crtend.o crtn.o".split(' ') {
        arguments.push(match word {
            "main" => sqlite.by_gcc("gcc -O2 -g -c", sqlite.main, "o")?,
            "library" => sqlite.by_gcc("gcc -O2 -g -c", sqlite.library, "o")?,
            "-(" => "--start-group".into(),
            "-)" => "--end-group".into(),
            name => system_file(name)?,
        });
    }
    // Left to themselves, wild and mold finish in a child process that nobody waits for.
    let tools = &["lathe-ld", "wild --no-fork", "mold --no-fork", "ld.lld", "ld.gold", "ld.bfd"];
    let title = "Link SQLite and glibc, static, with debug information";
    let contest = Contest { title, tools, arguments, extension: "out", rounds: 25 };
    let standings = contest.hold(bench, |_, program| check_program(program, &sqlite.workload.expected_output))?;
    bench.summary.within("Link, over mold's time", standings.over("mold --no-fork"), 1.0);
    bench.summary.note("Link, over wild's time", standings.over("wild --no-fork"));
    Ok(())
}

pub fn hello(bench: &Bench) -> Outcome {
    let arguments = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("examples/hello.c")];
    let tools = &["lathe-cc", "tcc", "musl-gcc -static", "gcc -static"];
    let contest = Contest { title: "Build a `printf` program", tools, arguments, extension: "out", rounds: 50 };
    let standings = contest.hold(bench, |_, program| check_program(program, "Hello, world!\n"))?;
    bench.summary.at_most("Build a `printf` program, over tcc's time", standings.over("tcc"), 3.0, 1.0);
    Ok(())
}
