//! How fast each compiler's programs run, as a ratio to those of gcc.

use std::path::PathBuf;
use std::process::Command;

use crate::measure::{Cost, least_costs};
use crate::report::{geometric_mean, megabytes, print_table, rounded, time};
use crate::support::process::run_successfully;
use crate::support::workload::Workload;
use crate::tool::Tool;
use crate::{Bench, Outcome};

const BASELINE: &str = "gcc -O2";
const COMPILERS: [&str; 6] = ["lathe-cc -O2", "clang -O2", "gcc -O1", "lathe-cc -O0", "gcc -O0", "tcc"];
/// Fusing a multiplication with an addition would change what the programs print, and gcc 12's vectoriser fuses some
/// in spite of `-ffp-contract=off`.
const AVX2: [&str; 2] = ["gcc -O2 -march=x86-64-v3 -mno-fma", "lathe-cc -O2 -march=x86-64-v3 -ffp-contract=off"];
const WHOLE_PROGRAM: [&str; 2] = ["lathe-cc -O2 -flto", "gcc -O2 -flto"];
const ROUNDS: usize = 5;

/// One workload's cost under each compiler that can build it.
struct Row<'a> {
    workload: &'a Workload,
    costs: Vec<Option<Cost>>,
}

impl Row<'_> {
    fn ratio(&self, column: usize) -> Option<f64> {
        Some(self.costs[column]?.wall.div_duration_f64(self.costs[0]?.wall))
    }
}

/// The first compiler is the one that the others are measured against.
struct Comparison<'a> {
    compilers: Vec<Tool>,
    rows: Vec<Row<'a>>,
}

pub fn run(bench: &Bench) -> Outcome {
    let (runs, summary) = (Comparison::make(bench, BASELINE, &COMPILERS)?, &bench.summary);
    let ratios = |name| runs.ratios(name, BASELINE);
    summary.at_most("Run time at `-O2`, over gcc's: mean", geometric_mean(ratios("lathe-cc -O2")), 1.1, 0.95);
    summary.within("Run time at `-O2`, over gcc's: highest", ratios("lathe-cc -O2").reduce(f64::max), 1.35);
    summary.at_most(
        "Run time at `-O0`, over tcc's: mean",
        geometric_mean(runs.ratios("lathe-cc -O0", "tcc")),
        1.0,
        0.5,
    );
    let means = runs.compilers.iter().filter_map(|tool| Some((tool.name, geometric_mean(ratios(tool.name))?)));
    bench.chart.run_ratios.borrow_mut().extend(means);
    Ok(())
}

pub fn with_avx2(bench: &Bench) -> Outcome {
    if !(is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") && is_x86_feature_detected!("fma")) {
        eprintln!("skipped: this processor is not x86-64-v3");
        return Ok(());
    }
    let mean = geometric_mean(Comparison::make(bench, AVX2[0], &AVX2[1..])?.ratios(AVX2[1], AVX2[0]));
    bench.summary.note("Run time with `-march=x86-64-v3`, over gcc's with it: mean", mean);
    Ok(())
}

pub fn whole_program(bench: &Bench) -> Outcome {
    let runs = Comparison::make(bench, BASELINE, &WHOLE_PROGRAM)?;
    let mean = |peer| geometric_mean(runs.ratios(WHOLE_PROGRAM[0], peer));
    bench.summary.note("Run time with `-flto`, over gcc's without it: mean", mean(BASELINE));
    bench.summary.note("Run time with `-flto`, over gcc's with it: mean", mean(WHOLE_PROGRAM[1]));
    Ok(())
}

impl<'a> Comparison<'a> {
    /// Measures the chosen workloads, and prints the tables.
    fn make(bench: &'a Bench, baseline: &'static str, others: &[&'static str]) -> Outcome<Comparison<'a>> {
        let mut compilers = vec![Tool::find(baseline)?];
        compilers.extend(bench.tools(others));
        let rows = bench.chosen_workloads().map(|workload| measure(bench, &compilers, workload));
        let comparison = Comparison { rows: rows.collect::<Outcome<_>>()?, compilers };
        comparison.print();
        Ok(comparison)
    }

    /// One compiler's run times over another's, for the workloads that both can build.
    fn ratios(&self, name: &str, peer: &str) -> impl Iterator<Item = f64> + use<'_, 'a> {
        let [column, peer] = [name, peer].map(|name| self.compilers.iter().position(|tool| tool.name == name));
        self.rows.iter().filter_map(move |row| Some(row.ratio(column?)? / row.ratio(peer?)?))
    }

    fn print(&self) {
        let Comparison { compilers, rows } = self;
        let baseline = compilers[0].name;
        let mut times = table(compilers, rows, |row, column| match column {
            0 => Some(time(row.costs[0]?.wall)),
            _ => row.ratio(column).map(rounded),
        });
        let mean = |tool: &Tool| geometric_mean(self.ratios(tool.name, baseline)).map_or("-".to_owned(), rounded);
        times.push(["geometric mean".to_owned()].into_iter().chain(compilers.iter().map(mean)).collect());
        print_table(&format!("Run time over that of `{baseline}`"), &times);
        let resources = table(compilers, rows, |row, column| {
            row.costs[column].map(|cost| format!("{}, {}", time(cost.processor), megabytes(cost.memory)))
        });
        print_table("Processor time and memory of those runs", &resources);
    }
}

fn table(compilers: &[Tool], rows: &[Row], cell: impl Fn(&Row, usize) -> Option<String>) -> Vec<Vec<String>> {
    let heading = ["Workload".to_owned()].into_iter().chain(compilers.iter().map(|tool| format!("`{}`", tool.name)));
    let line = |row: &Row| {
        let cells = (0..compilers.len()).map(|column| cell(row, column).unwrap_or_else(|| "-".to_owned()));
        [row.workload.name.clone()].into_iter().chain(cells).collect()
    };
    [heading.collect()].into_iter().chain(rows.iter().map(line)).collect()
}

fn measure<'a>(bench: &Bench, compilers: &[Tool], workload: &'a Workload) -> Outcome<Row<'a>> {
    eprintln!("building and running {}", workload.name);
    let programs = compilers.iter().map(|compiler| build(bench, compiler, workload)).collect::<Outcome<Vec<_>>>()?;
    let mut commands: Vec<Command> = programs.iter().flatten().map(Command::new).collect();
    let mut costs = least_costs(&mut commands, bench.rounds.unwrap_or(ROUNDS), &workload.expected_output)?.into_iter();
    Ok(Row { workload, costs: programs.iter().map(|program| program.as_ref().and_then(|_| costs.next())).collect() })
}

/// `None` if a peer cannot build the workload, as tcc cannot build QuickJS.
fn build(bench: &Bench, compiler: &Tool, workload: &Workload) -> Outcome<Option<PathBuf>> {
    let mut command = compiler.command();
    command.arg("-w").args(&workload.flags).args(&workload.sources).arg("-lm");
    if compiler.is_ours() {
        let program = bench.folder.join(format!("{}{}", workload.name, compiler.name.replace(' ', "")));
        run_successfully(command.arg("-o").arg(&program))?;
        return Ok(Some(program));
    }
    match bench.cached(&mut command, "out") {
        Err(_) if !compiler.name.starts_with("gcc") => {
            eprintln!("skipped: {} cannot build {}", compiler.name, workload.name);
            Ok(None)
        }
        built => built.map(Some),
    }
}
