//! What the linker and the archiver report.

use std::borrow::Cow;
use std::fmt;

use crate::collect::{Collection, Source};
use crate::resolve::{Definition, Resolution};
use crate::script::Position;

/// One fault, in words that name the files concerned.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkError {
    pub message: String,
    pub notes: Vec<String>,
    /// If the fault is in a script.
    pub position: Option<Position>,
    /// The files are sound, but a name has no definition or has two.
    pub is_about_definitions: bool,
}

impl LinkError {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        LinkError { message: message.into(), notes: Vec::new(), position: None, is_about_definitions: false }
    }

    pub(crate) fn about_definitions(message: String) -> Self {
        LinkError { is_about_definitions: true, ..LinkError::new(message) }
    }

    pub(crate) fn in_file(file: &str, problem: impl fmt::Display) -> Self {
        LinkError::new(format!("{file}: {problem}"))
    }

    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }
}

impl fmt::Display for LinkError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.position.iter().try_for_each(|position| write!(formatter, "{position}: "))?;
        formatter.write_str(&self.message)?;
        self.notes.iter().try_for_each(|note| write!(formatter, "\n  {note}"))
    }
}

impl std::error::Error for LinkError {}

impl From<LinkError> for Vec<LinkError> {
    fn from(error: LinkError) -> Self {
        vec![error]
    }
}

/// ELF names are bytes; messages are text.
pub(crate) fn text(name: &[u8]) -> Cow<'_, str> {
    String::from_utf8_lossy(name)
}

/// Gives every value, or else every error, so that one run reports all the bad files.
pub(crate) fn all_or_errors<T>(results: Vec<Result<T, LinkError>>) -> Result<Vec<T>, Vec<LinkError>> {
    let mut values = Vec::with_capacity(results.len());
    let mut errors = Vec::new();
    for result in results {
        match result {
            Ok(value) => values.push(value),
            Err(error) => errors.push(error),
        }
    }
    if errors.is_empty() { Ok(values) } else { Err(errors) }
}

/// When addresses do not fit, the cause is often one huge section or variable, far from where it shows.
pub(crate) fn with_largest(
    mut errors: Vec<LinkError>,
    resolution: &Resolution,
    collection: &Collection,
) -> Vec<LinkError> {
    const HUGE: u64 = 1 << 24;
    let parts = collection.sections.iter().flat_map(|section| &section.parts);
    let largest = parts.filter(|it| it.size.max(it.alignment) >= HUGE).max_by_key(|it| it.size.max(it.alignment));
    let note = largest.and_then(|part| {
        let (name, file) = match part.source {
            Source::Section(at) => (resolution.section(at).name, &resolution.object(at.unit).name),
            Source::Common(id) if let Definition::Common { first, .. } = resolution.global(id).definition => {
                (resolution.global(id).name, &resolution.object(first.unit).name)
            }
            Source::Copy(number) => {
                let at = collection.tables.copies[number];
                (resolution.shared(at).name, &resolution.libraries[at.library as usize].name)
            }
            _ => return None,
        };
        Some(format!("{} in {file} has size {:#x} and alignment {:#x}", text(name), part.size, part.alignment))
    });
    errors.iter_mut().take(1).for_each(|error| error.notes.extend(note.clone()));
    errors
}
