//! The commands: their flags, the order of the stages, the files they write and their exit status.
//!
//! A command line goes in, through [`main`]; files, messages and an exit status come out. The stages themselves neither
//! print nor read flags: all of that is here. Each command has a module with a `run` function, and a help text under
//! `help/`. [`embedded`] makes the same builds in memory, for the `lathe` crate. Start reading at `cc/mod.rs`.

mod allocator;
mod ar;
mod arguments;
mod assemble;
mod automaton;
mod cc;
mod crash;
mod grammar;
mod help;
mod input;
mod jobs;
mod json;
mod ld;
mod lex;
mod load;
mod metal;
mod output;
mod session;
mod study;
mod threads;
mod yacc;

use std::path::Path;
use std::process::ExitCode;

pub use allocator::Allocator;
use arguments::Arguments;
pub use cc::embedded;
use session::{Outcome, Session, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Command {
    Lathe,
    Preprocessor,
    Compiler,
    Assembler,
    Linker,
    Archiver,
    Loader,
    ScannerGenerator,
    ParserGenerator,
}

impl Command {
    /// In the order in which `./bootstrap` numbers them.
    pub const ALL: [Command; 9] = {
        use Command::*;
        [Lathe, Preprocessor, Compiler, Assembler, Linker, Archiver, Loader, ScannerGenerator, ParserGenerator]
    };

    /// `lathe` is any of the commands if it is copied or hard-linked to that name, so a package needs only one file.
    fn by_file_name(started_as: &Path) -> Option<Command> {
        let file = std::env::current_exe().unwrap_or_else(|_| started_as.into());
        Command::ALL.into_iter().find(|command| file.ends_with(command.name()))
    }

    fn name(self) -> &'static str {
        match self {
            Command::Lathe => "lathe",
            Command::Preprocessor => "lathe-cpp",
            Command::Compiler => "lathe-cc",
            Command::Assembler => "lathe-as",
            Command::Linker => "lathe-ld",
            Command::Archiver => "lathe-ar",
            Command::Loader => "lathe-load",
            Command::ScannerGenerator => "lathe-lex",
            Command::ParserGenerator => "lathe-yacc",
        }
    }

    fn version(self) -> String {
        // Configure scripts look for these words.
        let note = match self {
            Command::Linker => " (compatible with GNU linkers)",
            Command::Compiler => "\nIt takes the flags of gcc, but is not the Free Software Foundation's compiler.",
            Command::ScannerGenerator => " (compatible with flex)",
            _ => "",
        };
        format!("{} (Lathe) {}{note}\n", self.name(), env!("CARGO_PKG_VERSION"))
    }

    fn run(self, session: &mut Session, arguments: Arguments) -> Outcome {
        match self {
            Command::Lathe => lathe(session, arguments),
            Command::Preprocessor => cc::preprocess(session, arguments),
            Command::Compiler => cc::run(session, arguments),
            Command::Assembler => assemble::run(session, arguments),
            Command::Linker => ld::run(session, arguments),
            Command::Archiver => ar::run(session, arguments),
            Command::Loader => load::run(session, arguments),
            Command::ScannerGenerator => lex::run(session, arguments),
            Command::ParserGenerator => yacc::run(session, arguments),
        }
    }
}

/// Runs `command` on this process's arguments.
pub fn main(command: Command) -> ExitCode {
    allocator::grow_in_large_steps();
    let arguments = Arguments::from_process();
    let command =
        (command == Command::Lathe).then(|| Command::by_file_name(&arguments.program)).flatten().unwrap_or(command);
    let mut session = Session::new(command);
    match crash::guarded(command.name(), session::print_message, || command.run(&mut session, arguments)) {
        Some(outcome) => session.finish(outcome),
        None => crash::STATUS.into(),
    }
}

fn lathe(session: &mut Session, mut arguments: Arguments) -> Outcome {
    while let Some(argument) = arguments.next()? {
        let run = match argument.text() {
            "run" => cc::load_and_go,
            "explain" => cc::explain::run,
            "grammar" => grammar::run,
            "automaton" => automaton::run,
            "manual" => help::manual::run,
            "completions" => help::completions::run,
            _ if session.take_common_flag(&argument)? => continue,
            _ => {
                return Err(Stop::error(format!(
                    "unknown command '{argument}'; try 'lathe run FILE.c' or 'lathe --help'"
                )));
            }
        };
        return run(session, arguments);
    }
    Err(Stop::error("no command given; try 'lathe run FILE.c' or 'lathe --help'"))
}
