//! The last two stages of `lathe explain`: makes in memory the link that `lathe-cc` would make, and has it described.

use std::path::PathBuf;

use lathe_explain::program::{self, Focus};
use lathe_explain::report::{Placed, Stage};
use lathe_linker::{Input, Role};

use super::settings::Settings;
use crate::session::{Outcome, Session, Stop};
use crate::{input, ld};

/// Gives `link` and `load`, and adds to `read` the files that it reads.
///
/// `first_object` is that of the first source. Unless `is_required`, symbols that are missing or
/// defined twice are not an error: the stages then say what is wrong.
pub fn stages(
    session: &Session,
    settings: &Settings,
    first_object: Option<(Vec<u8>, Vec<Placed>)>,
    function: Option<&str>,
    shows_runtime: bool,
    is_required: bool,
    read: &mut Vec<PathBuf>,
) -> Outcome<Vec<Stage>> {
    let (object, placed) = first_object.unzip();
    let source = settings.sources.first().filter(|_| object.is_some()).map(|source| input::name_of(&source.path));
    let focus = Focus { source, placed: &placed.unwrap_or_default(), function, shows_runtime };
    let mut link = settings.link();
    read.extend(super::compile_for(&mut link, session, settings, object)?);
    read.extend(link.files()?);
    link.with_inputs(session, |inputs, options| {
        let given: Vec<&Input> = inputs.iter().filter(|input| input.role != Role::Runtime).collect();
        if let [file] = given[..]
            && program::is_executable(file.bytes)
        {
            return program::from_file(file, function).map_err(Stop::error);
        }
        match lathe_linker::link(inputs, options) {
            Ok(linked) => program::linked(inputs, &linked, &focus).map_err(Stop::error),
            Err(errors) if !is_required && errors.iter().all(|error| error.is_about_definitions) => {
                Ok(program::unlinked(&ld::messages(&errors)))
            }
            Err(errors) => Err(ld::failure(errors)),
        }
    })
}
