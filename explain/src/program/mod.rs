//! The stages `link` and `load`: from objects to an executable, and from that to a process.

mod executable;
mod load;
mod members;
mod placement;
mod relocations;
mod subject;
mod symbols;

use std::path::Path;

use lathe_linker::{Input, Linked};

use self::executable::Executable;
pub use self::executable::is_executable;
pub use self::subject::Focus;
use self::subject::Subject;
use crate::report::{Part, Stage, with_rows};

const ABOUT_LINK: &str = "The linker takes from archives the members that define missing names, binds each name to one \
    definition, gathers input sections into output sections and those into segments, and then fills in every address \
    that the assembler left open.";
const ABOUT_FILE: &str = "This file is linked already, so these tables are read from it. Sections are the linker's \
    view of it, and segments the loader's.";
/// What `lathe-cc` calls a program, as one would type it.
const USUAL_NAME: &str = "./a.out";

/// The stages for a link of `inputs` that succeeded.
pub fn linked(inputs: &[Input], linked: &Linked, focus: &Focus) -> Result<Vec<Stage>, String> {
    let subject = Subject::new(inputs, linked, focus);
    let executable = Executable::parse(USUAL_NAME, &linked.executable)?;
    let lines = subject.line_ranges();
    let mut parts = Vec::new();
    if let Some(name) = focus.function.filter(|_| subject.function.is_none()) {
        if focus.source.is_none() {
            return Err(format!("the program has no function named '{name}'"));
        }
        parts.push(Part::note(
            "Function",
            format!("'{name}' has no code of its own here: it was inlined, or is not used."),
        ));
    }
    parts.extend(members::parts(&subject));
    parts.extend(symbols::parts(&subject));
    parts.extend(placement::parts(&subject));
    parts.extend([executable.sections(), executable.segments(), placement::lines(&lines)]);
    parts.extend(relocations::parts(&subject));
    Ok(vec![stage("link", ABOUT_LINK, parts), load::stage(Path::new(USUAL_NAME), &executable, &lines)?])
}

/// The stages for a file that is an executable.
pub fn from_file(file: &Input, function: Option<&str>) -> Result<Vec<Stage>, String> {
    let executable = Executable::parse(&file.name, file.bytes)?;
    let load = load::stage(Path::new(&file.name), &executable, &[])?;
    let parts = vec![executable.sections(), executable.segments(), executable.symbols(function)?];
    Ok(vec![stage("link", ABOUT_FILE, parts), load])
}

/// The stages for a link that failed with `messages`.
pub fn unlinked(messages: &[String]) -> Vec<Stage> {
    let reason = messages.iter().map(|message| message.replace("\n  ", ", ")).collect::<Vec<_>>().join("; ");
    let parts = |what: &str| vec![Part::note("Not linked", format!("{what}: {reason}."))];
    vec![
        stage("link", ABOUT_LINK, parts("This is not a whole program")),
        stage("load", load::ABOUT, parts("There is no executable to load")),
    ]
}

fn stage(name: &'static str, about: &'static str, parts: Vec<Part>) -> Stage {
    Stage { name, about, parts: with_rows(parts) }
}
