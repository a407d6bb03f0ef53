//! Phase 1: tells objects from archives, and checks and decodes each object.
//!
//! Names, contents and relocations stay where they are in the input. Every index in an object is
//! checked here, so the later phases can follow them without doubt.

mod frames;
mod object;
mod shared;

pub(crate) use self::frames::{FrameKind, FrameRecord};
pub use self::object::{Object, Place, Relocation, Section, Symbol};
pub(crate) use self::shared::SharedReference;
pub use self::shared::{SharedLibrary, SharedSymbol};
use crate::archive::{self, Archive, IndexEntry};
use crate::error::{LinkError, all_or_errors};
use crate::workers::Workers;
use crate::{Input, Role};

/// One input, in command-line order.
pub(crate) struct File<'data> {
    pub role: Role,
    pub contents: Contents<'data>,
}

pub(crate) enum Contents<'data> {
    /// An object, or every member of a whole archive.
    Objects(Vec<Object<'data>>),
    Shared(SharedLibrary<'data>),
    Library {
        archive: Archive<'data>,
        index: Vec<IndexEntry<'data>>,
    },
}

/// Why a file cannot be used.
enum Fault {
    Damaged(String),
    Unsupported(&'static str),
}

impl Fault {
    /// `kind` says what the file claims to be.
    fn in_file(self, name: &str, kind: &str) -> LinkError {
        match self {
            Fault::Unsupported(why) => LinkError::in_file(name, why),
            Fault::Damaged(how) => LinkError::in_file(name, format_args!("truncated or damaged {kind} ({how})")),
        }
    }
}

impl From<::object::Error> for Fault {
    fn from(error: ::object::Error) -> Self {
        Fault::Damaged(error.to_string())
    }
}

fn require(condition: bool, otherwise: &str) -> Result<(), Fault> {
    if condition { Ok(()) } else { Err(Fault::Damaged(otherwise.to_owned())) }
}

pub(crate) fn read<'data>(inputs: &[Input<'data>], workers: &Workers) -> Result<Vec<File<'data>>, Vec<LinkError>> {
    let read_file = |input: &Input<'data>| Ok(File { role: input.role, contents: read_contents(input)? });
    all_or_errors(workers.map(inputs.iter().collect(), read_file))
}

fn read_contents<'data>(input: &Input<'data>) -> Result<Contents<'data>, LinkError> {
    if SharedLibrary::is_shared(input.bytes) {
        return SharedLibrary::parse(input).map(Contents::Shared);
    }
    if !archive::is_archive(input.bytes) {
        return Ok(Contents::Objects(vec![Object::parse(input.name.clone(), input.bytes)?]));
    }
    let archive = Archive::parse(&input.name, input.bytes)?;
    if input.role != Role::WholeArchive {
        return Ok(Contents::Library { index: archive.index()?, archive });
    }
    let objects = archive.members()?.into_iter().map(|member| Object::parse(archive.name_of(member), member.bytes));
    Ok(Contents::Objects(objects.collect::<Result<_, _>>()?))
}
