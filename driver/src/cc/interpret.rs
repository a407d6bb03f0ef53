//! `lathe run --interpret`: the front end's IR goes to the interpreter, and no machine code is made.

use std::borrow::Cow;
use std::ffi::OsString;

use lathe_front::{AfterCheck, Aliasing, Checks};
use lathe_interpreter::{Request, Unit};
use lathe_ir::Module;
use lathe_preprocessor::Preprocessor;

use super::settings::{Language, Settings, Source};
use crate::session::{Outcome, Session, Stop, print_message};
use crate::{input, threads};

/// Returns only if the program does not end by itself.
pub fn run(session: &Session, settings: &Settings, arguments: &[OsString]) -> Outcome {
    let is_c = |source: &&Source| matches!(source.language, Language::C | Language::PreprocessedC);
    let mut others = settings.sources.iter().filter(|it| !is_c(it)).map(|it| &it.path).chain(settings.linker_files());
    if let Some(other) = others.next() {
        return Err(Stop::error(format!("{}: the interpreter runs only C sources", other.display())));
    } else if settings.sources.is_empty() {
        return Err(Stop::error("no input files"));
    }
    let units = threads::map(settings.sources.len(), 1, |index| read(session, settings, &settings.sources[index]))?;
    let units = units.into_iter().collect::<Outcome<Vec<Unit>>>()?;
    let trace = |line: &str| print_message(&format!("{line}\n"));
    let trace = settings.traces_calls.then_some(&trace as &dyn Fn(&str));
    let mut library = Cow::from(lathe_runtime::LIBRARY_IR);
    settings.libraries()?.generator_libraries().for_each(|generator| library += generator.ir);
    match lathe_interpreter::run(&Request { units: &units, library: &library, arguments, trace }) {
        Ok(status) => {
            session.end_work();
            std::process::exit(status.into())
        }
        Err(stopped) => {
            stopped.messages.into_iter().for_each(|(message, sources)| session.show(&[message], sources));
            if !stopped.stack.is_empty() {
                print_message(&format!("call stack, innermost first:\n    {}\n", stopped.stack.join("\n    ")));
            }
            Err(Stop::Reported)
        }
    }
}

fn read(session: &Session, settings: &Settings, source: &Source) -> Outcome<Unit> {
    let options = settings.preprocessor_for(source.language);
    let mut unit = Preprocessor::new(&options, &input::name_of(&source.path), source.read()?);
    // The interpreter finds the other faults in the IR itself, and tells numbers from raw bytes by their alias class.
    let front = lathe_front::Options {
        checks: Checks::BOUNDS | Checks::SHIFT,
        after_check: AfterCheck::Exit,
        aliasing: Aliasing::Strict,
        ..settings.compiler.front
    };
    let mut definitions = Vec::new();
    let symbols = lathe_front::compile(&mut unit, &front, &mut |definition| definitions.push(definition));
    session.conclude(&mut unit)?;
    Ok(Unit { module: Module { symbols: symbols.ok_or(Stop::Reported)?, definitions }, sources: unit.sources })
}
