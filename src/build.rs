//! From sources to objects or an executable, in memory.

use std::fmt;
use std::path::PathBuf;

use lathe_driver::embedded::{self, Input, Output};

use crate::{Diagnostic, Outcome, Run};

/// The inputs and flags of a build. Inputs are linked in the order in which they are added.
///
/// ```
/// use lathe::{Build, Severity};
///
/// let error = Build::new().source("typo.c", "int main(void) { return zero; }").executable().unwrap_err();
/// let first = &error.diagnostics()[0];
/// assert_eq!((first.severity, &*first.text), (Severity::Error, "'zero' is not declared"));
/// assert_eq!(first.place.as_ref().map(|place| (place.line, place.column)), Some((1, 25)));
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Build {
    inputs: Vec<Input>,
    flags: Vec<String>,
}

impl Build {
    /// A build of nothing yet: unoptimised, static and on the built-in C library.
    pub fn new() -> Build {
        Build::default()
    }

    /// Adds a source that is in memory. `name` appears in diagnostics, and its extension says what the text is: C (`.c`),
    /// preprocessed C (`.i`), assembly (`.s`) or assembly with macros (`.S`).
    pub fn source(mut self, name: impl Into<PathBuf>, text: impl Into<Vec<u8>>) -> Build {
        self.inputs.push(Input::Text { name: name.into(), text: text.into() });
        self
    }

    /// Adds a file: a source, an object or a library.
    pub fn file(mut self, path: impl Into<PathBuf>) -> Build {
        self.inputs.push(Input::File(path.into()));
        self
    }

    /// Adds an object from an earlier build.
    pub fn object(mut self, object: &Object) -> Build {
        self.inputs.push(Input::Object { name: object.0.name.clone(), bytes: object.0.bytes.clone() });
        self
    }

    /// Adds one word of `lathe-cc`'s command line, such as `-O2`, `-DNDEBUG` or `-Iinclude`. Those that choose an output
    /// (`-o`, `-c`, `-S`, `-E` and the `-M` family) make the build fail. It uses one thread, unless `--threads=N` is given.
    pub fn flag(mut self, flag: impl Into<String>) -> Build {
        self.flags.push(flag.into());
        self
    }

    /// Adds several words, as [`Build::flag`] does.
    pub fn flags(self, flags: impl IntoIterator<Item: Into<String>>) -> Build {
        flags.into_iter().fold(self, Build::flag)
    }

    /// Compiles or assembles each source, and links nothing.
    pub fn objects(&self) -> Result<Vec<Object>, Error> {
        Ok(embedded::objects(&self.inputs, &self.flags).map_err(Error)?.into_iter().map(Object).collect())
    }

    /// Compiles and links everything.
    pub fn executable(&self) -> Result<Executable, Error> {
        embedded::executable(&self.inputs, &self.flags).map(Executable).map_err(Error)
    }
}

/// A relocatable ELF object.
#[derive(Clone)]
pub struct Object(Output);

impl Object {
    /// The name of its source.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// What `lathe-cc -c` would have written.
    pub fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// The warnings about its source.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }
}

/// An ELF executable.
#[derive(Clone)]
pub struct Executable(Output);

impl Executable {
    /// What `lathe-cc` would have written.
    pub fn bytes(&self) -> &[u8] {
        &self.0.bytes
    }

    /// The warnings about all its sources.
    pub fn warnings(&self) -> &[Diagnostic] {
        &self.0.warnings
    }

    /// Prepares a run, which can then be given arguments, input and limits.
    pub fn command(&self) -> Run<'_> {
        Run::new(self.bytes())
    }

    /// Runs it with no arguments and no input, within the usual limits.
    pub fn run(&self) -> std::io::Result<Outcome> {
        self.command().run()
    }
}

impl fmt::Debug for Object {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Object({}, {} bytes)", self.name(), self.bytes().len())
    }
}

impl fmt::Debug for Executable {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "Executable({} bytes)", self.bytes().len())
    }
}

/// Why a build failed. It is shown as `lathe-cc` would print it, also by `unwrap`.
#[derive(Clone)]
pub struct Error(Vec<Diagnostic>);

impl Error {
    /// The errors and the warnings, in order.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(String::from_iter(self.0.iter().map(|it| &*it.rendered)).trim_end())
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "\n{self}")
    }
}

impl std::error::Error for Error {}
