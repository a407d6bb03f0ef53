//! The linker and the archiver: objects and libraries in, an executable or a shared library out.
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
//! [`link`] keeps those results, and [`account`] answers questions about them.

pub mod account;
pub mod archive;
mod build_id;
pub mod collect;
mod error;
pub mod layout;
mod map;
pub mod read;
mod relocation;
pub mod resolve;
pub mod script;
mod workers;
mod write;

pub use account::Linked;
pub use error::LinkError;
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

/// What to leave out of the executable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strip {
    #[default]
    Nothing,
    Debug,
    All,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Output {
    /// An executable at a fixed address.
    #[default]
    Fixed,
    /// A position-independent executable.
    Movable,
    Shared,
}

/// Which of a shared library's references go to its own definitions, whatever else the process defines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Symbolic {
    #[default]
    Nothing,
    Functions,
    All,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub output: Output,
    pub output_name: String,
    /// The dynamic loader, if not the usual one.
    pub interpreter: Option<String>,
    /// The executable relocates itself.
    pub has_no_interpreter: bool,
    pub soname: Option<String>,
    pub run_path: Option<String>,
    /// `DT_RPATH` in place of `DT_RUNPATH`.
    pub uses_old_run_path: bool,
    /// `.hash` beside `.gnu.hash`.
    pub has_old_hash_table: bool,
    /// An executable exports every symbol, and not only those that its libraries name.
    pub export_all: bool,
    pub dynamic_list: Option<script::VersionScript>,
    pub versions: script::VersionScript,
    /// The archives, or `ALL`, whose symbols are not exported.
    pub excluded_archives: Vec<String>,
    pub symbolic: Symbolic,
    /// Functions are bound when the output is loaded, and not at their first call.
    pub binds_now: bool,
    pub stays_loaded: bool,
    /// A shared library may leave no symbol undefined.
    pub forbids_undefined: bool,
    /// The symbol at which the program starts, if not `_start`.
    pub entry: Option<String>,
    /// Symbols to take from archives and keep, though nothing refers to them.
    pub required: Vec<String>,
    /// References to these go to `__wrap_NAME`, and those to `__real_NAME` come to these.
    pub wrapped: Vec<resolve::Wrapped>,
    pub strip: Strip,
    pub gc_sections: bool,
    pub allow_multiple_definitions: bool,
    /// Write `.eh_frame_hdr`, the unwinder's search table.
    pub frame_index: bool,
    /// Write a note with a hash of the executable.
    pub build_id: bool,
    /// Give the data that only relocation writes to a segment of its own. By default, a dynamic output has one.
    pub relro: Option<bool>,
    /// Pad the file so that no page holds both code and data.
    pub separate_code: bool,
    pub executable_stack: bool,
    /// The most threads to use. A small link uses one whatever this says.
    pub threads: usize,
}

impl Options {
    fn entry(&self) -> &str {
        self.entry.as_deref().unwrap_or("_start")
    }

    /// The symbols that the program needs though no relocation may name them.
    fn roots(&self) -> impl Iterator<Item = &str> {
        [self.entry()].into_iter().chain(self.required.iter().map(String::as_str))
    }
}

/// Links `inputs`, and keeps the result of every phase.
pub fn link<'data>(inputs: &[Input<'data>], options: &'data Options) -> Result<Linked<'data>, Vec<LinkError>> {
    if inputs.iter().any(|input| input.role == Role::Runtime)
        && let Some(library) = inputs.iter().find(|input| read::SharedLibrary::is_shared(input.bytes))
    {
        let problem = "a shared library cannot be linked with the built-in C library, which is static";
        return Err(vec![LinkError::in_file(&library.name, problem)]);
    }
    let workers = Workers::for_inputs(inputs, options.threads);
    let files = read::read(inputs, &workers)?;
    let resolution = resolve::resolve(files, options)?;
    let collection = collect::collect(&resolution, options, &workers)?;
    let layout = layout::lay_out(&resolution, &collection, options)?;
    let executable = write::write(&resolution, &collection, &layout, options, &workers)?;
    Ok(Linked { resolution, collection, layout, executable, options })
}
