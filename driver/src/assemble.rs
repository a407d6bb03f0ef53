//! `lathe-as`.

use std::path::{Path, PathBuf};

use lathe_source::SourceMap;

use crate::arguments::{Argument, Arguments};
use crate::input;
use crate::output::{self, Access};
use crate::session::{Outcome, Session, Stop, print_message};

pub fn run(session: &mut Session, mut arguments: Arguments) -> Outcome {
    let mut target = PathBuf::from("a.out");
    let mut source = None;
    while let Some(argument) = arguments.next()? {
        if let Some(path) = arguments.joined_value(&argument, "-o")? {
            target = path.into_path();
        } else if argument.is("-v") {
            print_message(&session.command.version());
        } else if argument.is_flag() {
            if !session.take_common_flag(&argument)? {
                check_flag(&argument, &mut arguments)?;
            }
        } else if source.replace(argument.into_path()).is_some() {
            return Err(Stop::error("more than one input file; assemble them one at a time"));
        }
    }
    let source = source.as_deref().unwrap_or(Path::new("-"));
    output::refuse_if_input(&target, [source])?;
    let text = session.timed("read", || input::read_text(source))?;
    let mut sources = SourceMap::new();
    match session.timed("assemble", || lathe_assembler::assemble_text(&mut sources, &input::name_of(source), text)) {
        Ok(object) => session.timed("write", || output::write(&target, &object, Access::DATA)),
        Err(diagnostics) => {
            print_message(&session.render(&diagnostics, &sources));
            Err(Stop::Reported)
        }
    }
}

/// Accepts the flags of GNU `as` that ask for what is done anyway, or that concern only warnings.
pub fn check_flag(argument: &Argument, arguments: &mut Arguments) -> Outcome {
    let is_harmless = matches!(
        argument.text(),
        "--64"
            | "--noexecstack"
            | "-W"
            | "--warn"
            | "--no-warn"
            | "--fatal-warnings"
            | "-Qy"
            | "--nocompress-debug-sections"
    );
    let is_tuning = ["-mtune=", "-march="].iter().any(|prefix| argument.text().starts_with(prefix));
    // gcc passes on its -I, which only `.include` would read.
    if is_harmless || is_tuning || arguments.joined_value(argument, "-I")?.is_some() {
        Ok(())
    } else {
        Err(Stop::unknown_flag(argument))
    }
}
