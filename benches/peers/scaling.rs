//! How Lathe's time and memory grow when its input is ten times as large.

use std::path::Path;
use std::process::Command;

use crate::build_speed::check_program;
use crate::large_inputs::{self, Writer};
use crate::measure::least_costs;
use crate::report::{megabytes, print_table, rounded, time};
use crate::support::process::run_successfully;
use crate::tool::Tool;
use crate::{Bench, Outcome};

/// Each shape, with the number of parts in its smaller input.
const SHAPES: [(&str, Writer, u32); 5] = [
    ("many functions", large_inputs::functions, 3_000),
    ("one huge function", large_inputs::function, 2_000),
    ("a huge `switch`", large_inputs::switch, 2_000),
    ("a huge table", large_inputs::table, 30_000),
    ("many objects", large_inputs::objects, 500),
];
const ROUNDS: usize = 5;

/// A command that builds `program` in its folder, and what that must print.
struct Build {
    command: Command,
    expected_output: String,
}

impl Build {
    /// Of a program with many files, only the link is measured.
    fn prepare(compiler: &Tool, folder: &Path, write: Writer, parts: u32) -> Outcome<Build> {
        std::fs::create_dir_all(folder)?;
        let mut program = write(folder, parts)?;
        if program.sources.len() > 1 {
            run_successfully(compiler.command().current_dir(folder).arg("-c").args(&program.sources))?;
            program.sources = program.sources.iter().map(|source| source.with_extension("o")).collect();
        }
        let mut command = compiler.command();
        command.current_dir(folder).args(program.sources.iter().filter_map(|path| path.file_name()));
        command.args(["-o", "program"]);
        Ok(Build { command, expected_output: format!("{}\n", program.result) })
    }
}

pub fn run(bench: &Bench) -> Outcome {
    let heading = ["Input", "Parts", "Wall", "Processor", "Memory", "Wall grows", "Processor grows", "Memory grows"];
    let mut rows = vec![heading.map(str::to_owned).to_vec()];
    let folders = ["small", "large"].map(|name| bench.folder.join("scale").join(name));
    for (shape, write, parts) in SHAPES {
        let mut worst = 0f64;
        for (level, compiler) in [("-O0", "lathe-cc -O0"), ("-O2", "lathe-cc -O2")] {
            let compiler = Tool::find(compiler)?;
            let small = Build::prepare(&compiler, &folders[0], write, parts)?;
            let large = Build::prepare(&compiler, &folders[1], write, 10 * parts)?;
            let costs = least_costs(&mut [small.command, large.command], bench.rounds.unwrap_or(ROUNDS), "")?;
            check_program(&folders[0].join("program"), &small.expected_output)?;
            check_program(&folders[1].join("program"), &large.expected_output)?;
            let (small, large) = (costs[0], costs[1]);
            let growths = [
                large.wall.div_duration_f64(small.wall),
                large.processor.div_duration_f64(small.processor),
                large.memory as f64 / small.memory as f64,
            ];
            worst = growths.into_iter().fold(worst, f64::max);
            let input = [format!("{shape}, `{level}`"), (10 * parts).to_string()];
            let costs = [time(large.wall), time(large.processor), megabytes(large.memory)];
            rows.push(input.into_iter().chain(costs).chain(growths.map(rounded)).collect());
        }
        bench.summary.at_most(&format!("Ten times the input: {shape}"), Some(worst), 15.0, 10.0);
    }
    print_table("Ten times the input: the larger build, and its cost over the smaller's", &rows);
    Ok(())
}
