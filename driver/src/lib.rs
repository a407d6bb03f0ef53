//! The commands: their flags, the order of the stages, the files they write and their exit status.
//!
//! The stages themselves neither print nor read flags; all of that is here. Each command has a
//! module with a `run` function, and a help text under `help/`.

mod allocator;
mod ar;
mod arguments;
mod assemble;
mod automaton;
mod cc;
mod grammar;
mod input;
mod jobs;
mod ld;
mod lex;
mod load;
mod metal;
mod output;
mod session;
mod study;
mod threads;
mod yacc;

use std::process::ExitCode;

use arguments::Arguments;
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

    fn help(self) -> &'static str {
        match self {
            Command::Lathe => include_str!("../help/lathe.txt"),
            Command::Preprocessor => {
                concat!(include_str!("../help/cpp.txt"), include_str!("../help/preprocessing.txt"))
            }
            Command::Compiler => concat!(include_str!("../help/cc.txt"), include_str!("../help/preprocessing.txt")),
            Command::Assembler => include_str!("../help/as.txt"),
            Command::Linker => include_str!("../help/ld.txt"),
            Command::Archiver => include_str!("../help/ar.txt"),
            Command::Loader => include_str!("../help/load.txt"),
            Command::ScannerGenerator => include_str!("../help/lex.txt"),
            Command::ParserGenerator => include_str!("../help/yacc.txt"),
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
    let mut session = Session::new(command);
    let outcome = command.run(&mut session, Arguments::from_process());
    session.finish(outcome)
}

fn lathe(session: &mut Session, mut arguments: Arguments) -> Outcome {
    while let Some(argument) = arguments.next()? {
        if argument.is("run") {
            return cc::load_and_go(session, arguments);
        }
        if argument.is("automaton") {
            return automaton::run(session, arguments);
        }
        if argument.is("explain") {
            return cc::explain::run(session, arguments);
        }
        if argument.is("grammar") {
            return grammar::run(session, arguments);
        }
        if !session.take_common_flag(&argument)? {
            return Err(Stop::error(format!("unknown command '{argument}'; try 'lathe run FILE.c' or 'lathe --help'")));
        }
    }
    Err(Stop::error("no command given; try 'lathe run FILE.c' or 'lathe --help'"))
}
