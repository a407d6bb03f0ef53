//! Compares a generator of C with its peer: the time to generate, and the time that the generated program takes.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::measure::least_costs;
use crate::report::{print_table, rounded, time};
use crate::support::process::run_successfully;
use crate::tool::Tool;
use crate::{Bench, Outcome};

const ROUNDS: usize = 9;

pub struct Comparison {
    /// The peer, then ours.
    generators: [Tool; 2],
    input: PathBuf,
    rounds: usize,
    table: Vec<Vec<String>>,
}

impl Comparison {
    pub fn new(bench: &Bench, [theirs, ours]: [&'static str; 2], input: &str) -> Outcome<Comparison> {
        Ok(Comparison {
            generators: [Tool::find(theirs)?, Tool::find(ours)?],
            input: bench.folder.join(input),
            rounds: bench.rounds.unwrap_or(ROUNDS),
            table: vec![["Work", theirs.split(' ').next().unwrap_or(theirs), "Lathe"].map(str::to_owned).to_vec()],
        })
    }

    pub fn generating(&mut self, work: &str, text: &str, flags: &str) -> Outcome {
        std::fs::write(&self.input, text)?;
        self.compare(work, [0, 1].map(|generator| self.generate(generator, flags)), "")
    }

    /// Runs the programs made from the text that was last given to [`Self::generating`].
    pub fn running(&mut self, work: &str, flags: &str, compiler: &'static str, arguments: &[&Path]) -> Outcome {
        let mut programs = [0, 1].map(|generator| Command::new(self.file(generator, "out")));
        for (generator, program) in programs.iter_mut().enumerate() {
            run_successfully(&mut self.generate(generator, flags))?;
            let mut compile = Tool::find(compiler)?.command();
            run_successfully(compile.arg(self.file(generator, "c")).arg("-o").arg(program.get_program()))?;
            program.args(arguments);
        }
        let expected = run_successfully(Command::new(programs[0].get_program()).args(arguments))?.stdout;
        self.compare(work, programs, &expected)
    }

    pub fn print(&self, title: &str) {
        print_table(title, &self.table);
    }

    fn file(&self, generator: usize, extension: &str) -> PathBuf {
        self.input.with_extension(format!("{generator}.{extension}"))
    }

    fn generate(&self, generator: usize, flags: &str) -> Command {
        let mut command = self.generators[generator].command();
        command.args(flags.split_whitespace()).arg("-o").arg(self.file(generator, "c")).arg(&self.input);
        command
    }

    fn compare(&mut self, work: &str, mut commands: [Command; 2], expected: &str) -> Outcome {
        let costs = least_costs(&mut commands, self.rounds, expected)?;
        let [theirs, ours] = [costs[0].processor, costs[1].processor];
        self.table.push(vec![work.to_owned(), time(theirs), rounded(ours.div_duration_f64(theirs))]);
        Ok(())
    }
}
