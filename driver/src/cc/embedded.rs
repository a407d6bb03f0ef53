//! Builds in memory for another Rust program: nothing is printed, and no file is written.

use std::path::PathBuf;

use lathe_source::Message;

use super::settings::{Goal, Language, Operand, Settings, Source};
use super::{compile_for, flags, translate_all};
use crate::arguments::Arguments;
use crate::session::{Outcome, Session, Stop};

#[derive(Clone, Debug)]
pub enum Input {
    File(PathBuf),
    /// The name says which language it is.
    Text {
        name: PathBuf,
        text: Vec<u8>,
    },
    Object {
        name: String,
        bytes: Vec<u8>,
    },
}

#[derive(Clone, Debug)]
pub struct Output {
    /// That of its source, for an object.
    pub name: String,
    pub bytes: Vec<u8>,
    pub warnings: Vec<Message>,
}

/// An object for each source, or else all the messages. `flags` are those of `lathe-cc`.
pub fn objects(inputs: &[Input], flags: &[String]) -> Result<Vec<Output>, Vec<Message>> {
    let mut objects = Vec::new();
    let result = build(inputs, flags, Goal::Object, |session, settings| {
        if settings.operands.iter().any(|it| matches!(it, Operand::File(_) | Operand::Object { .. })) {
            return Err(Stop::error("only sources can be compiled; objects and archives are for an executable"));
        }
        translate_all(session, settings, &settings.sources, |source, bytes| {
            objects.push(Output { name: source.path.display().to_string(), bytes, warnings: session.take_messages() });
            Ok(())
        })
    });
    match result {
        Ok(_) => Ok(objects),
        Err(rest) => Err(objects.into_iter().flat_map(|object| object.warnings).chain(rest).collect()),
    }
}

pub fn executable(inputs: &[Input], flags: &[String]) -> Result<Output, Vec<Message>> {
    build(inputs, flags, Goal::Executable, |session, settings| {
        let mut link = settings.link();
        let read = compile_for(&mut link, session, settings, None)?;
        Ok(Output { name: "a.out".into(), bytes: link.executable(session, &read)?, warnings: session.take_messages() })
    })
}

fn build<T>(
    inputs: &[Input],
    flags: &[String],
    goal: Goal,
    work: impl FnOnce(&Session, &Settings) -> Outcome<T>,
) -> Result<T, Vec<Message>> {
    let mut session = Session::embedded();
    settings(&mut session, inputs, flags, goal).and_then(|settings| work(&session, &settings)).map_err(|stop| {
        session.report(if let Stop::Answer(_) = stop {
            Stop::error("a flag that asks a question builds nothing")
        } else {
            stop
        });
        session.take_messages()
    })
}

fn settings(session: &mut Session, inputs: &[Input], flags: &[String], goal: Goal) -> Outcome<Settings> {
    let mut settings = Settings { goal, ..Settings::default() };
    for input in inputs.iter().cloned() {
        match input {
            Input::File(path) => settings.add_file(Language::of_file(&path)?, path),
            Input::Object { name, bytes } => settings.operands.push(Operand::Object { name, bytes }),
            Input::Text { name: path, text } => {
                let unknown =
                    || Stop::error(format!("{}: a source's name must end in .c, .i, .s or .S", path.display()));
                let language = Language::of_file(&path)?.ok_or_else(unknown)?;
                settings.add_source(Source { path, language, text: Some(text) });
            }
        }
    }
    let mut arguments = Arguments::default();
    arguments.insert(flags.iter().map(|flag| flag.as_str().into()));
    let settings = flags::parse(session, &mut arguments, settings)?;
    if settings.goal != goal || settings.output.is_some() || settings.dependencies.listing.is_some() {
        return Err(Stop::error("-o, -c, -S, -E and -M have no place here, since no file is written"));
    }
    // The goal has chosen the flags' meaning. From here on, an object is not to be written beside its source.
    Ok(Settings { goal: Goal::Executable, ..settings })
}
