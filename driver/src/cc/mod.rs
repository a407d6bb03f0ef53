//! `lathe-cc`, `lathe-cpp` and `lathe run`: the commands that take gcc's flags.
//!
//! The sources are translated in parallel, each as far as the flags ask. Their messages and
//! results are then dealt with in command-line order, so nothing depends on which finished first.

mod code_flags;
mod dependencies;
pub mod embedded;
pub mod explain;
mod explain_link;
mod flags;
mod interpret;
mod queries;
mod settings;
mod system;
mod translate;

use std::path::{Path, PathBuf};

use lathe_source::{Diagnostic, SourceMap, Span};

pub use self::code_flags::working_folder;
pub use self::dependencies::escaped as escaped_for_make;
use self::settings::{Goal, Operand, Platform, Settings, Source};
use self::translate::Translation;
use crate::arguments::Arguments;
use crate::input::{self, Binary};
use crate::ld::Link;
use crate::load::Launch;
use crate::output::{self, Access};
use crate::session::{Outcome, Session, Stop};
use crate::threads;

pub fn run(session: &mut Session, mut arguments: Arguments) -> Outcome {
    let settings = flags::parse(session, &mut arguments, Settings::default())?;
    if settings.goal != Goal::Executable {
        return write_each(session, &settings);
    }
    let mut link = settings.link();
    let read = compile_for(&mut link, session, &settings, None)?;
    link.write(session, &read)
}

/// `lathe-cpp [input [output]]`, which takes any file for C.
pub fn preprocess(session: &mut Session, mut arguments: Arguments) -> Outcome {
    let initial = Settings { goal: Goal::Preprocessed, takes_any_file: true, ..Settings::default() };
    let mut settings = flags::parse(session, &mut arguments, initial)?;
    if settings.sources.len() == 2 && settings.output.is_none() {
        settings.output = settings.sources.pop().map(|source| source.path);
    }
    write_each(session, &settings)
}

/// `lathe run`: builds in memory, and starts the program in this process.
pub fn load_and_go(session: &mut Session, mut arguments: Arguments) -> Outcome {
    let settings = flags::parse(session, &mut arguments, Settings { takes_script: true, ..Settings::default() })?;
    if settings.goal != Goal::Executable || settings.output.is_some() {
        return Err(Stop::error("'lathe run' writes no file; use lathe-cc for -c, -S, -E and -o"));
    }
    let named_for_source = || settings.sources.first().map(|source| source.path.with_extension(""));
    let path = settings.script.clone().or_else(named_for_source).unwrap_or_else(|| "a.out".into());
    if settings.interprets {
        return interpret::run(session, &settings, &[vec![path.into()], arguments.take_rest()].concat());
    }
    let mut link = settings.link();
    let read = compile_for(&mut link, session, &settings, None)?;
    let executable = link.executable(session, &read)?;
    if settings.platform != Platform::Linux {
        session.end_work();
        let status = crate::metal::boot(&executable, settings.platform == Platform::Disk, &arguments.take_rest())?;
        std::process::exit(status.into());
    }
    Launch { path, arguments: arguments.take_rest(), ..Launch::default() }.start(session, Binary::Owned(executable))
}

/// Compiles the sources, and gives `link` its operands in order. Returns the files that were read.
/// `first` is the object of the first source, if that has been compiled already.
fn compile_for(
    link: &mut Link,
    session: &Session,
    settings: &Settings,
    first: Option<Vec<u8>>,
) -> Outcome<Vec<PathBuf>> {
    let mut objects: Vec<_> = settings.sources.iter().map(|source| input::name_of(&source.path)).zip(first).collect();
    let read = translate_all(session, settings, &settings.sources[objects.len()..], |source, bytes| {
        objects.push((input::name_of(&source.path), bytes));
        Ok(())
    })?;
    let mut objects = objects.into_iter();
    for operand in &settings.operands {
        match operand {
            Operand::Source => objects.next().into_iter().for_each(|(name, bytes)| link.add_object(name, bytes)),
            Operand::File(path) => link.add_file(path.clone()),
            Operand::Object { name, bytes } => link.add_object(name.clone(), bytes.clone()),
            Operand::LinkerFlags(flags) => link.take_flags(flags)?,
        }
    }
    Ok(read)
}

/// Stops before linking, with an output for each source.
fn write_each(session: &Session, settings: &Settings) -> Outcome {
    if settings.output.is_some() && settings.sources.len() > 1 && settings.goal != Goal::Nothing {
        return Err(Stop::error("-o names one output, but -c, -S and -E give one for each input file"));
    }
    for path in settings.linker_files() {
        std::fs::metadata(path).map_err(|error| Stop::io("read", path.display(), &error))?;
        let message = format!("{} is not used, because nothing is linked", path.display());
        session.show(&[Diagnostic::warning(Span::NONE, message)], &SourceMap::new());
    }
    let write = |source: &Source, bytes: Vec<u8>| match settings.output_for(source) {
        Some(path) => session.timed("write", || output::write(&path, &bytes, Access::DATA)),
        None => Ok(()),
    };
    translate_all(session, settings, &settings.sources, write).map(drop)
}

/// Translates `sources`, and hands on the result of each that succeeds. Returns the files that were read.
fn translate_all(
    session: &Session,
    settings: &Settings,
    sources: &[Source],
    mut deliver: impl FnMut(&Source, Vec<u8>) -> Outcome,
) -> Outcome<Vec<PathBuf>> {
    let threads = session.threads()?;
    let size = |source: &Source| std::fs::metadata(&source.path).map_or(0, |found| found.len()).max(1);
    let sizes: Vec<u64> = sources.iter().map(size).collect();
    let total: u64 = sizes.iter().sum();
    let translations = threads::map(sources.len(), threads, |index| {
        // One large file among small ones should get nearly all the threads.
        let share = (threads as u64).saturating_mul(sizes[index]).div_ceil(total) as usize;
        translate::translate(session, settings, &sources[index], share)
    })?;

    let mut read: Vec<PathBuf> = sources.iter().map(|source| source.path.clone()).collect();
    read.extend(translations.iter().flat_map(|translation| &translation.headers).map(|header| header.path.clone()));
    let refuse_if_input =
        |path: &Path| output::refuse_if_input(path, read.iter().chain(settings.linker_files()).map(PathBuf::as_path));
    let mut failed = false;
    for (source, Translation { messages, headers, result }) in sources.iter().zip(translations) {
        session.deliver(messages);
        let outcome = result.and_then(|bytes| {
            settings.output_for(source).map_or(Ok(()), |path| refuse_if_input(&path))?;
            if settings.dependencies.listing.is_some() && source.language.has_directives() {
                let path = dependencies::file_for(source, settings);
                refuse_if_input(&path)?;
                output::write(&path, &dependencies::rule(source, &headers, settings), Access::DATA)?;
            }
            deliver(source, bytes)
        });
        if let Err(stop) = outcome {
            failed |= !session.report(stop);
        }
    }
    if failed { Err(Stop::Reported) } else { Ok(read) }
}
