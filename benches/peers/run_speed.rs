//! How fast each compiler's programs run, as a ratio to those of the first, `gcc -O2`.

use std::path::PathBuf;
use std::process::Command;

use crate::measure::{Cost, least_costs};
use crate::report::{megabytes, print_table, rounded, time};
use crate::support::process::run_successfully;
use crate::support::workload::Workload;
use crate::tool::Tool;
use crate::{Bench, Outcome};

const BASELINE: &str = "gcc -O2";
const COMPILERS: [&str; 6] = ["lathe-cc -O2", "clang -O2", "gcc -O1", "lathe-cc -O0", "gcc -O0", "tcc"];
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

pub fn run(bench: &Bench) -> Outcome {
    let mut compilers = vec![Tool::find(BASELINE)?];
    compilers.extend(bench.tools(&COMPILERS));
    let is_chosen =
        |workload: &&Workload| bench.chosen_workloads.is_empty() || bench.chosen_workloads.contains(&workload.name);
    let rows = bench.workloads.iter().filter(is_chosen).map(|workload| measure(bench, &compilers, workload));
    let rows: Vec<Row> = rows.collect::<Outcome<_>>()?;

    let mut times = table(&compilers, &rows, |row, column| match column {
        0 => Some(time(row.costs[0]?.wall)),
        _ => row.ratio(column).map(rounded),
    });
    let mean = |column| {
        let logarithms: Vec<f64> = rows.iter().filter_map(|row| row.ratio(column)).map(f64::ln).collect();
        let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
        if logarithms.is_empty() { "-".to_owned() } else { rounded(mean) }
    };
    times.push(["geometric mean".to_owned()].into_iter().chain((0..compilers.len()).map(mean)).collect());
    print_table(&format!("Run time over that of `{BASELINE}`"), &times);
    let resources = table(&compilers, &rows, |row, column| {
        row.costs[column].map(|cost| format!("{}, {}", time(cost.processor), megabytes(cost.memory)))
    });
    print_table("Processor time and memory of those runs", &resources);
    Ok(())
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
        Err(_) if compiler.name != BASELINE => {
            eprintln!("skipped: {} cannot build {}", compiler.name, workload.name);
            Ok(None)
        }
        built => built.map(Some),
    }
}
