//! Measures Lathe beside its peers, and prints Markdown tables. `docs/performance.md` gives the method.

#[path = "../../tests/support/mod.rs"]
mod support;

mod build_speed;
mod cache;
mod chart;
mod code_size;
mod generators;
mod large_inputs;
mod library_speed;
mod measure;
mod parser_speed;
mod report;
mod run_speed;
mod scaling;
mod scanner_speed;
mod summary;
mod tool;

use std::error::Error;
use std::path::PathBuf;
use std::process::ExitCode;

use support::workload::{Workload, load_workloads};

type Outcome<T = ()> = Result<T, Box<dyn Error>>;
type Section = fn(&Bench) -> Outcome;

const SECTIONS: [(&str, Section); 14] = [
    ("preprocess", build_speed::preprocess),
    ("compile", build_speed::compile),
    ("optimise", build_speed::optimise),
    ("assemble", build_speed::assemble),
    ("link", build_speed::link),
    ("hello", build_speed::hello),
    ("library", library_speed::run),
    ("lex", scanner_speed::run),
    ("yacc", parser_speed::run),
    ("run", run_speed::run),
    ("v3", run_speed::with_avx2),
    ("lto", run_speed::whole_program),
    ("size", code_size::run),
    ("scale", scaling::run),
];

const USAGE: &str = "usage: cargo bench -- [SECTION]... [WORKLOAD]... [--peers=NAME,...] [--rounds=N] [--chart=FILE]";

/// What to measure, and where.
#[derive(Default)]
struct Bench {
    sections: Vec<String>,
    workloads: Vec<Workload>,
    chosen_workloads: Vec<String>,
    /// The beginnings of the names of the peers to measure, if not all.
    peers: Option<Vec<String>>,
    rounds: Option<usize>,
    /// Holds the cache and every output.
    folder: PathBuf,
    summary: summary::Summary,
    chart: chart::Chart,
    chart_file: Option<PathBuf>,
}

impl Bench {
    fn from_arguments() -> Outcome<Bench> {
        let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("peers");
        std::fs::create_dir_all(&folder)?;
        let mut bench = Bench { workloads: load_workloads()?, folder, ..Bench::default() };
        let sections = SECTIONS.map(|(name, _)| name);
        let workloads: Vec<String> = bench.workloads.iter().map(|workload| workload.name.clone()).collect();
        for argument in std::env::args().skip(1).filter(|argument| argument != "--bench") {
            match argument.split_once('=') {
                Some(("--peers", names)) => bench.peers = Some(names.split(',').map(str::to_owned).collect()),
                Some(("--rounds", count)) => bench.rounds = Some(count.parse::<std::num::NonZeroUsize>()?.get()),
                Some(("--chart", path)) => bench.chart_file = Some(path.into()),
                _ if sections.contains(&argument.as_str()) => bench.sections.push(argument),
                _ if workloads.contains(&argument) => bench.chosen_workloads.push(argument),
                _ => {
                    let (sections, workloads) = (sections.join(" "), workloads.join(" "));
                    return Err(format!("{USAGE}\nsections: {sections}\nworkloads: {workloads}").into());
                }
            }
        }
        if !bench.chosen_workloads.is_empty() && bench.sections.is_empty() {
            bench.sections.push("run".to_owned());
        }
        Ok(bench)
    }

    fn run(&self) -> Outcome {
        let is_chosen = |name: &str| self.sections.is_empty() || self.sections.iter().any(|chosen| chosen == name);
        SECTIONS.iter().filter(|(name, _)| is_chosen(name)).try_for_each(|(_, section)| section(self))?;
        self.summary.print();
        if let Some(path) = &self.chart_file {
            std::fs::write(path, self.chart.svg()?).map_err(|error| format!("{}: {error}", path.display()))?;
        }
        Ok(())
    }

    fn chosen_workloads(&self) -> impl Iterator<Item = &Workload> {
        let is_chosen = |name| self.chosen_workloads.is_empty() || self.chosen_workloads.contains(name);
        self.workloads.iter().filter(move |workload| is_chosen(&workload.name))
    }
}

fn main() -> ExitCode {
    // `cargo test --all-targets` starts this program too, without the flag and without optimisation.
    if !std::env::args().any(|argument| argument == "--bench") {
        return ExitCode::SUCCESS;
    }
    match Bench::from_arguments().and_then(|bench| bench.run()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
