//! How fast the built-in C library is, as a ratio to the machine's. `library.c` holds the work.

use std::process::Command;

use crate::measure::least_costs;
use crate::report::{print_table, rounded, time};
use crate::support::process::run_successfully;
use crate::tool::Tool;
use crate::{Bench, Outcome};

const SOURCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/library.c");
const ROUNDS: usize = 5;

pub fn run(bench: &Bench) -> Outcome {
    let programs = ["library-system", "library-built-in"].map(|name| bench.folder.join(name));
    for (compiler, program) in ["gcc -O2", "lathe-cc -O2"].into_iter().zip(&programs) {
        run_successfully(Tool::find(compiler)?.command().args(["-fno-builtin", SOURCE, "-lm", "-o"]).arg(program))?;
    }
    let mut table = vec![["Part", "glibc", "Lathe"].map(str::to_owned).to_vec()];
    for part in run_successfully(&mut Command::new(&programs[0]))?.stdout.lines() {
        let mut commands = programs.each_ref().map(Command::new);
        for command in &mut commands {
            command.arg(part);
        }
        let expected = run_successfully(Command::new(&programs[0]).arg(part))?.stdout;
        let costs = least_costs(&mut commands, bench.rounds.unwrap_or(ROUNDS), &expected)?;
        let [theirs, ours] = [costs[0].processor, costs[1].processor];
        table.push(vec![format!("`{part}`"), time(theirs), rounded(ours.div_duration_f64(theirs))]);
    }
    print_table("Processor time of the C library over that of glibc", &table);
    Ok(())
}
