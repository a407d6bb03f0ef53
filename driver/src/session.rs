//! What every command shares: its common flags, its messages, its timings and its exit status.

use std::io::{IsTerminal, Write};
use std::num::NonZeroUsize;
use std::process::ExitCode;
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use lathe_linker::LinkError;
use lathe_source::{Colour, Diagnostic, Message, SourceMap};

use crate::arguments::Argument;
use crate::jobs::Share;
use crate::{Command, help, json, output};

/// Why a command ends before its work is done.
#[derive(Debug)]
pub enum Stop {
    /// A question such as `--version` has this answer.
    Answer(String),
    Errors(Vec<String>),
    /// Errors that show their source lines.
    Located(Vec<Diagnostic>, Box<SourceMap>),
    /// The errors have been printed already.
    Reported,
}

pub type Outcome<T = ()> = Result<T, Stop>;

impl Stop {
    pub fn error(message: impl ToString) -> Stop {
        Stop::Errors(vec![message.to_string()])
    }

    pub fn unsupported(flag: impl std::fmt::Display, reason: &str) -> Stop {
        Stop::error(format!("'{flag}' is not supported: {reason}"))
    }

    pub fn unknown_flag(flag: impl std::fmt::Display) -> Stop {
        Stop::error(format!("unknown or unsupported option '{flag}'; see --help"))
    }

    pub fn io(action: &str, name: impl std::fmt::Display, error: &std::io::Error) -> Stop {
        Stop::error(format!("cannot {action} {name}: {}", lathe_source::describe_io_error(error)))
    }
}

impl From<LinkError> for Stop {
    fn from(error: LinkError) -> Stop {
        crate::ld::failure(vec![error])
    }
}

struct StageTime {
    stage: &'static str,
    time: Duration,
}

/// Who reads the errors and warnings.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Audience {
    People,
    /// They are printed together, as JSON, when the work ends.
    Editor,
    /// They are kept for the Rust program that called.
    Caller,
}

pub struct Session {
    pub command: Command,
    /// `None` leaves it to whether standard error is a terminal.
    pub colour: Option<Colour>,
    pub audience: Audience,
    /// The messages that have not been printed.
    kept: Mutex<Vec<Message>>,
    threads: Option<NonZeroUsize>,
    /// Counting them means reading several files, so it is done once.
    cores: OnceLock<NonZeroUsize>,
    /// Of make's job slots. It is taken when threads are first wanted.
    share: Mutex<Option<Share>>,
    /// Kept only with `--time`.
    times: Option<Mutex<Vec<StageTime>>>,
    start: Instant,
}

impl Session {
    pub fn new(command: Command) -> Session {
        let (cores, share, kept) = Default::default();
        let (audience, start) = (Audience::People, Instant::now());
        Session { command, colour: None, audience, kept, threads: None, cores, share, times: None, start }
    }

    /// For a build within another program, whose environment and job slots are its own affair.
    pub fn embedded() -> Session {
        Session {
            colour: Some(Colour::Plain),
            audience: Audience::Caller,
            threads: Some(NonZeroUsize::MIN),
            share: Mutex::new(Some(Share::Unlimited)),
            ..Session::new(Command::Compiler)
        }
    }

    /// Returns whether `argument` is a flag that all commands have.
    pub fn take_common_flag(&mut self, argument: &Argument) -> Outcome<bool> {
        match argument.text() {
            "--help" => return Err(Stop::Answer(help::of(self.command.name()))),
            "--version" => return Err(Stop::Answer(self.command.version())),
            "--time" => self.times = Some(Mutex::default()),
            text => match text.strip_prefix("--threads=") {
                Some(count) => self.threads = Some(thread_count("--threads", count)?),
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    /// How many threads the command may use from now on.
    pub fn threads(&self) -> Outcome<usize> {
        let asked = match (self.threads, std::env::var("LATHE_THREADS")) {
            (None, Ok(count)) if !count.is_empty() => Some(thread_count("LATHE_THREADS", &count)?),
            (count, _) => count,
        };
        let cores = || *self.cores.get_or_init(|| std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN));
        let most = asked.unwrap_or_else(cores).get();
        let mut share = self.share.lock().unwrap_or_else(PoisonError::into_inner);
        Ok(match share.get_or_insert_with(|| Share::take(most - 1)) {
            Share::Tokens(tokens) => 1 + tokens.len(),
            Share::Withheld if asked.is_none() => 1,
            Share::Withheld | Share::Unlimited => most,
        })
    }

    pub fn is_timing(&self) -> bool {
        self.times.is_some()
    }

    pub fn timed<T>(&self, stage: &'static str, work: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = work();
        self.add_time(stage, start.elapsed());
        result
    }

    /// A stage that runs several times, or on several threads, shows their sum.
    pub fn add_time(&self, stage: &'static str, time: Duration) {
        let Some(Ok(mut times)) = self.times.as_ref().map(Mutex::lock) else { return };
        match times.iter_mut().find(|each| each.stage == stage) {
            Some(each) => each.time += time,
            None => times.push(StageTime { stage, time }),
        }
    }

    /// Gives back make's job slots and prints what has waited, before the process ends or becomes the user's program.
    pub fn end_work(&self) {
        if self.audience == Audience::Editor {
            print_message(&json::of_messages(&self.take_messages()));
        }
        self.share.lock().unwrap_or_else(PoisonError::into_inner).take();
        self.add_time("total", self.start.elapsed());
        let Some(Ok(times)) = self.times.as_ref().map(Mutex::lock) else { return };
        for StageTime { stage, time } in times.iter() {
            print_message(&format!("{stage:<20}{:>10.2} ms\n", time.as_secs_f64() * 1000.0));
        }
    }

    pub fn resolve(&self, diagnostics: &[Diagnostic], sources: &SourceMap) -> Vec<Message> {
        diagnostics.iter().map(|it| lathe_source::resolve(it, sources, self.command.name(), self.colour())).collect()
    }

    pub fn deliver(&self, messages: Vec<Message>) {
        match self.audience {
            Audience::People => print_message(&String::from_iter(messages.into_iter().map(|it| it.rendered))),
            _ => self.kept.lock().unwrap_or_else(PoisonError::into_inner).extend(messages),
        }
    }

    pub fn show(&self, diagnostics: &[Diagnostic], sources: &SourceMap) {
        self.deliver(self.resolve(diagnostics, sources));
    }

    pub fn take_messages(&self) -> Vec<Message> {
        std::mem::take(&mut self.kept.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Prints a unit's messages, and fails if one is an error.
    pub fn conclude(&self, unit: &mut lathe_preprocessor::Preprocessor) -> Outcome {
        unit.warnings.apply(&mut unit.diagnostics, &unit.sources);
        self.show(&unit.diagnostics, &unit.sources);
        if lathe_source::has_errors(&unit.diagnostics) { Err(Stop::Reported) } else { Ok(()) }
    }

    fn colour(&self) -> Colour {
        let is_refused = |name, refuses: fn(&str) -> bool| std::env::var(name).is_ok_and(|value| refuses(&value));
        let is_plain =
            || is_refused("NO_COLOR", |value| !value.is_empty()) || is_refused("TERM", |value| value == "dumb");
        self.colour.unwrap_or_else(|| {
            if std::io::stderr().is_terminal() && !is_plain() { Colour::Ansi } else { Colour::Plain }
        })
    }

    /// Prints what `stop` has to say, and returns whether it is a success.
    pub fn report(&self, stop: Stop) -> bool {
        match stop {
            Stop::Answer(text) => {
                return output::print(text.as_bytes()).map_or_else(|stop| self.report(stop), |()| true);
            }
            Stop::Errors(messages) => {
                let errors: Vec<_> = messages.into_iter().map(Diagnostic::unlocated_error).collect();
                self.show(&errors, &SourceMap::new());
            }
            Stop::Located(errors, sources) => self.show(&errors, &sources),
            Stop::Reported => {}
        }
        false
    }

    pub fn finish(self, outcome: Outcome) -> ExitCode {
        let succeeded = outcome.map_or_else(|stop| self.report(stop), |()| true);
        self.end_work();
        if succeeded { ExitCode::SUCCESS } else { ExitCode::FAILURE }
    }
}

/// Writes to standard error. If that fails there is nowhere left to say so.
pub fn print_message(text: &str) {
    let _ = std::io::stderr().write_all(text.as_bytes());
}

fn thread_count(source: &str, text: &str) -> Outcome<NonZeroUsize> {
    const MOST_THREADS: NonZeroUsize = NonZeroUsize::new(256).unwrap();
    let count = text.parse().map_err(|_| Stop::error(format!("{source} must be a number from 1 up, not '{text}'")))?;
    Ok(MOST_THREADS.min(count))
}
