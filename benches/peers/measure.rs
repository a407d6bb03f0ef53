//! Runs commands in turn, round after round, and keeps each one's least cost.

use std::io::Read;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use wait4::Wait4;

use crate::Outcome;
use crate::support::process::compare_output;

/// A command that has taken this long in all gets no more rounds.
const BUDGET: Duration = Duration::from_secs(30);

#[derive(Clone, Copy)]
pub struct Cost {
    pub wall: Duration,
    /// User and system time, of all threads and child processes.
    pub processor: Duration,
    /// The most resident bytes of any one process.
    pub memory: u64,
    pub rounds: usize,
}

impl Cost {
    fn least(self, other: Cost) -> Cost {
        Cost {
            wall: self.wall.min(other.wall),
            processor: self.processor.min(other.processor),
            memory: self.memory.min(other.memory),
            rounds: self.rounds + other.rounds,
        }
    }
}

/// Every run must succeed, and print `expected_output`.
pub fn least_costs(commands: &mut [Command], rounds: usize, expected_output: &str) -> Outcome<Vec<Cost>> {
    let first_round = commands.iter_mut().map(|command| cost_of(command, expected_output));
    let mut costs = first_round.collect::<Outcome<Vec<Cost>>>()?;
    for _ in 1..rounds {
        for (command, cost) in commands.iter_mut().zip(&mut costs) {
            if cost.wall * (cost.rounds as u32) < BUDGET {
                *cost = cost.least(cost_of(command, expected_output)?);
            }
        }
    }
    Ok(costs)
}

fn cost_of(command: &mut Command, expected_output: &str) -> Outcome<Cost> {
    let mut output = String::new();
    let start = Instant::now();
    let mut child = command.stdin(Stdio::null()).stdout(Stdio::piped()).spawn()?;
    child.stdout.take().ok_or("no pipe")?.read_to_string(&mut output)?;
    let ended = child.wait4()?;
    let wall = start.elapsed();
    if !ended.status.success() {
        return Err(format!("{command:?}: {}", ended.status).into());
    }
    compare_output(expected_output, &output).map_err(|difference| format!("{command:?}: {difference}"))?;
    Ok(Cost { wall, processor: ended.rusage.utime + ended.rusage.stime, memory: ended.rusage.maxrss, rounds: 1 })
}
