//! The linker and the archiver: objects and libraries in, an executable, a shared library or an object out.
//!
//! A link runs in five phases. Each borrows the results of the earlier ones and changes none, so
//! any of them can be inspected afterwards.
//!
//! | Phase | Result | Question that it answers |
//! | --- | --- | --- |
//! | [`read`] | [`read::Object`] | What does each file hold? |
//! | [`resolve`] | [`resolve::Resolution`] | Which members are taken, and who defines each symbol? |
//! | [`collect`] | [`collect::Collection`] | What is kept, and in which output section? |
//! | [`layout`] | [`layout::Layout`] | At which address? |
//! | `write` | the file's bytes | What does each relocation come to? |
//!
//! Start at [`link`], which runs the phases and keeps their results. [`account`] answers questions about those,
//! [`script`] reads linker and version scripts, and [`archive`] reads and writes archives.

pub mod account;
pub mod archive;
mod build_id;
pub mod collect;
mod embed;
mod error;
pub mod layout;
mod map;
mod options;
pub mod read;
mod relocation;
pub mod resolve;
pub mod script;
mod workers;
mod write;

pub use account::Linked;
pub use embed::object_holding;
pub use error::LinkError;
pub use options::{BuildId, Options, Order, Output, Paging, Strip, Symbolic};
pub use relocation::kind_name as relocation_name;
use workers::Workers;

/// An object, an archive or a shared library. The bytes are mapped, embedded or fresh from the assembler.
#[derive(Clone, Debug)]
pub struct Input<'data> {
    /// How messages name the file.
    pub name: String,
    pub bytes: &'data [u8],
    pub role: Role,
    /// By `-l`. A shared library with no name of its own is then known by its file's, without the folder.
    pub was_searched_for: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// An object, or an archive whose members are taken as they are needed.
    Ordinary,
    /// An archive whose members are all taken.
    WholeArchive,
    /// Like `Ordinary`, but the output names a shared library only if it uses it.
    AsNeeded,
    /// Part of the built-in runtime. Its definitions yield to the program's own, and its unused
    /// sections are always dropped.
    Runtime,
}

/// Links `inputs`, and keeps the result of every phase.
pub fn link<'data>(inputs: &[Input<'data>], options: &'data Options) -> Result<Linked<'data>, Vec<LinkError>> {
    if inputs.iter().any(|input| input.role == Role::Runtime)
        && let Some(library) = inputs.iter().find(|input| read::SharedLibrary::is_shared(input.bytes))
    {
        let problem = "a shared library cannot be linked with the built-in C library, which is static";
        return Err(vec![LinkError::in_file(&library.name, problem)]);
    }
    if options.output == Output::Relocatable
        && let Some(library) = inputs.iter().find(|input| read::SharedLibrary::is_shared(input.bytes))
    {
        return Err(vec![LinkError::in_file(&library.name, "a shared library cannot be part of an object")]);
    }
    if options.is_binary() && options.output == Output::Relocatable {
        return Err(vec![LinkError::new("a flat binary cannot be linked again, as -r asks")]);
    }
    let workers = Workers::for_inputs(inputs, options.threads);
    let files = read::read(inputs, &workers)?;
    let resolution = resolve::resolve(files, options)?;
    let collection = collect::collect(&resolution, options, &workers)?;
    let explain = |errors| error::with_largest(errors, &resolution, &collection);
    let layout = layout::lay_out(&resolution, &collection, options).map_err(explain)?;
    let executable = write::write(&resolution, &collection, &layout, options, &workers).map_err(explain)?;
    Ok(Linked { resolution, collection, layout, executable, options })
}
