//! How much code Lathe makes of each workload, beside gcc at the same level. No C library is counted.

use std::path::Path;

use goblin::elf::Elf;

use crate::build_speed::check_program;
use crate::report::{geometric_mean, print_table, rounded};
use crate::support::process::run_successfully;
use crate::support::workload::Workload;
use crate::tool::Tool;
use crate::{Bench, Outcome};

const LEVELS: [(&str, &str, &str); 2] = [("-O2", "lathe-cc -O2", "gcc -O2"), ("-Os", "lathe-cc -Os", "gcc -Os")];

pub fn run(bench: &Bench) -> Outcome {
    let mut rows = vec![vec!["Workload".to_owned()]];
    rows.extend(bench.chosen_workloads().map(|workload| vec![workload.name.clone()]));
    let mut means = vec!["geometric mean".to_owned()];
    for (level, ours, theirs) in LEVELS {
        rows[0].extend([theirs, ours].map(|name| format!("`{name}`")));
        let mut ratios = Vec::new();
        for (workload, row) in bench.chosen_workloads().zip(&mut rows[1..]) {
            eprintln!("sizing {} at {level}", workload.name);
            let size = size_of(bench, &Tool::find(theirs)?, workload)?;
            let ratio = size_of(bench, &Tool::find(ours)?, workload)? as f64 / size as f64;
            row.extend([size.to_string(), rounded(ratio)]);
            ratios.push(ratio);
        }
        let mean = geometric_mean(ratios);
        means.extend([String::new(), mean.map(rounded).unwrap_or_default()]);
        bench.summary.at_most(&format!("Code size at `{level}`, over gcc's"), mean, 1.2, 1.0);
    }
    rows.push(means);
    print_table("Bytes of code from gcc, and Lathe's over those", &rows);
    Ok(())
}

/// Joins the workload into one object, which must make a program that prints the right text.
fn size_of(bench: &Bench, compiler: &Tool, workload: &Workload) -> Outcome<u64> {
    let mut command = compiler.command();
    command.args(["-w", "-r"]).args(&workload.flags).args(&workload.sources);
    let (mut object, program) = (bench.folder.join("sized.o"), bench.folder.join("checked"));
    if compiler.is_ours() {
        run_successfully(command.arg("-o").arg(&object))?;
    } else {
        object = bench.cached(&mut command, "o")?;
    }
    run_successfully(compiler.command().arg(&object).args(["-lm", "-o"]).arg(&program))?;
    check_program(&program, &workload.expected_output)?;
    code_bytes(&object)
}

fn code_bytes(object: &Path) -> Outcome<u64> {
    let bytes = std::fs::read(object)?;
    let sections = Elf::parse(&bytes)?.section_headers;
    Ok(sections.iter().filter(|section| section.is_executable()).map(|section| section.sh_size).sum())
}
