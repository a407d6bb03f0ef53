//! `lathe-ld`, and the link that `lathe-cc`, `lathe run` and `lathe-load` make.

mod dependencies;
mod flags;
mod libraries;
mod reports;
mod scripts;
mod values;
mod whole_program;

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use lathe_linker::archive::{self, Index, Member};
use lathe_linker::read::SharedLibrary;
use lathe_linker::{Input, Options, Output, Role};
use lathe_runtime::GeneratorLibrary;

use self::reports::Report;
pub use self::reports::{failure, messages};
use self::whole_program::Whole;
use crate::Command;
use crate::arguments::{Argument, Arguments};
use crate::input::{self, Binary};
use crate::output::{self, Access};
use crate::session::{Outcome, Session, Stop};

const HELPERS: &str = "libhelpers.a";
const UNWINDER: &str = "libunwinder.a";

/// Past this many, more errors only hide the first.
const MOST_ERRORS: usize = 30;

/// What to link, and how.
#[derive(Default)]
pub struct Link {
    pub output: Option<PathBuf>,
    /// Whether the runtime is that for a machine with no operating system.
    pub is_for_metal: bool,
    pub makes_disk: bool,
    /// `-flto`.
    pub joins_units: bool,
    start_up_code: bool,
    c_library: bool,
    /// The built-in archives that another C library needs beside it.
    support: Vec<(&'static str, &'static [u8])>,
    /// Where the link map goes, if one is wanted.
    map: Option<PathBuf>,
    dependency_file: Option<PathBuf>,
    reports: Vec<Report>,
    pub options: Options,
    operands: Vec<Operand>,
    folders: Vec<PathBuf>,
    system_folders: bool,
    /// By `--sysroot`.
    root: PathBuf,
    /// Whether the undefined symbols of shared libraries are errors. By default they are, in an executable.
    checks_libraries: Option<bool>,
    /// By `-rpath-link`.
    dependency_folders: Vec<PathBuf>,
    /// The scripts that have been read.
    scripts: Vec<PathBuf>,
    mode: Mode,
    /// By `--push-state`.
    saved_modes: Vec<Mode>,
}

/// What the flags before an operand say of it.
#[derive(Clone, Copy, Default)]
struct Mode {
    is_whole_archive: bool,
    is_as_needed: bool,
    is_static: bool,
    /// By `-b binary`: the file is data, whatever it holds.
    is_raw: bool,
    was_searched_for: bool,
}

struct Operand {
    source: Source,
    mode: Mode,
}

enum Source {
    File(PathBuf),
    /// `-lname`.
    Library(String),
    /// By `-T`.
    Script(PathBuf),
    Memory {
        name: String,
        bytes: Vec<u8>,
    },
}

pub fn run(session: &mut Session, mut arguments: Arguments) -> Outcome {
    let mut link = Link { system_folders: true, ..Link::default() };
    while let Some(argument) = arguments.next()? {
        if !session.take_common_flag(&argument)? {
            link.take_argument(argument, &mut arguments)?;
        }
    }
    link.find_libraries()?;
    if link.operands.is_empty() && link.reports.iter().any(|it| matches!(it, Report::Version | Report::Inputs)) {
        return Err(Stop::Answer(Command::Linker.version()));
    } else if link.operands.is_empty() {
        return Err(Stop::error("no input files"));
    }
    link.write(session, &[])
}

impl Link {
    pub fn with_runtime() -> Link {
        Link::with_parts_of_runtime(true, true)
    }

    pub fn with_parts_of_runtime(start_up_code: bool, c_library: bool) -> Link {
        Link { start_up_code, c_library, ..Link::default() }
    }

    pub fn with_system_library() -> Link {
        Link { system_folders: true, ..Link::default() }
    }

    /// `helpers` are what compiled code calls and a C library lacks.
    pub fn add_support(&mut self, helpers: bool, unwinder: bool) {
        self.support.extend(helpers.then_some((HELPERS, lathe_runtime::HELPERS)));
        self.support.extend(unwinder.then_some((UNWINDER, lathe_runtime::UNWINDER)));
        self.options.excluded_archives.extend(self.support.iter().map(|&(name, _)| name.into()));
    }

    pub fn take_flags(&mut self, flags: &[Argument]) -> Outcome {
        let mut arguments = Arguments::default();
        arguments.insert(flags.iter().cloned());
        while let Some(argument) = arguments.next()? {
            self.take_argument(argument, &mut arguments)?;
        }
        Ok(())
    }

    pub fn add_file(&mut self, path: PathBuf) {
        self.add(Source::File(path));
    }

    pub fn add_object(&mut self, name: String, bytes: Vec<u8>) {
        self.add(Source::Memory { name, bytes });
    }

    fn add(&mut self, source: Source) {
        self.operands.push(Operand { source, mode: self.mode });
    }

    pub fn output_path(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("a.out"))
    }

    /// Links, and writes the executable. `sources` are the inputs that were compiled for it.
    pub fn write(&mut self, session: &Session, sources: &[PathBuf]) -> Outcome {
        let files = self.files()?;
        output::refuse_if_input(self.output_path(), files.iter().chain(sources).map(PathBuf::as_path))?;
        let executable = self.executable(session, sources)?;
        if let Some(path) = &self.dependency_file {
            output::refuse_if_input(path, files.iter().chain(sources).map(PathBuf::as_path))?;
            output::write(path, reports::make_rule(self.output_path(), &files).as_bytes(), Access::DATA)?;
        }
        let access = if self.options.output == Output::Relocatable { Access::DATA } else { Access::PROGRAM };
        session.timed("write", || output::write(self.output_path(), &executable, access))
    }

    /// Links, and writes the map if one is wanted.
    pub fn executable(&mut self, session: &Session, sources: &[PathBuf]) -> Outcome<Vec<u8>> {
        let map = self.map_path(sources)?;
        let (output, makes_disk, joins_units) =
            (self.output_path().display().to_string(), self.makes_disk, self.joins_units);
        let (reports, checks_libraries) =
            (self.reports.clone(), self.checks_libraries.unwrap_or(self.options.output.is_executable()));
        if reports.contains(&Report::Version) {
            output::print(Command::Linker.version().as_bytes())?;
        }
        let own_run_path =
            dependencies::run_folders(self.options.run_path.as_deref().unwrap_or_default(), self.output_path());
        let first_folders = [&self.dependency_folders[..], &own_run_path].concat();
        let last_folders = Vec::from_iter(self.machine_folders().chain(self.own_folders()));
        self.with_inputs(session, |inputs, options| {
            let linked = session.timed("link", || lathe_linker::link(inputs, options)).map_err(failure)?;
            let whole = if joins_units { Whole::compile(session, &linked.resolution, options)? } else { None };
            let new_inputs = whole.as_ref().map(|whole| whole.inputs(inputs));
            let (inputs, linked) = match whole.as_ref().zip(new_inputs.as_deref()) {
                Some((whole, new_inputs)) => {
                    let again = session.timed("link", || lathe_linker::link(new_inputs, options)).ok();
                    again.filter(|it| whole.is_alone(&it.resolution)).map_or((inputs, linked), |it| (new_inputs, it))
                }
                None => (inputs, linked),
            };
            if checks_libraries {
                dependencies::check(&linked.resolution, &first_folders, &last_folders)?;
            }
            reports::print(&reports, inputs, &linked)?;
            if let Some(path) = &map {
                output::write(path, linked.map(inputs, &output).as_bytes(), Access::DATA)?;
            }
            if makes_disk { crate::metal::disk_image(&linked.executable) } else { Ok(linked.executable) }
        })
    }

    /// The objects and archives that the link reads.
    pub fn files(&mut self) -> Outcome<Vec<PathBuf>> {
        self.find_libraries()?;
        let path = |operand: &Operand| if let Source::File(path) = &operand.source { Some(path.clone()) } else { None };
        Ok(self.operands.iter().filter_map(path).chain(self.scripts.clone()).collect())
    }

    /// In a folder, the map is named after the executable.
    fn map_path(&mut self, sources: &[PathBuf]) -> Outcome<Option<PathBuf>> {
        let Some(mut path) = self.map.clone() else { return Ok(None) };
        if path.is_dir() {
            path.push(self.output_path().file_name().unwrap_or_default());
            path.add_extension("map");
        }
        output::refuse_if_input(&path, self.files()?.iter().chain(sources).map(PathBuf::as_path))?;
        if std::path::absolute(&path).ok() == std::path::absolute(self.output_path()).ok() {
            return Err(Stop::error(format!("the map and the executable would both be {}", path.display())));
        }
        Ok(Some(path))
    }

    /// Opens the operands, adds the runtime, and hands them all to `work`.
    pub fn with_inputs<T>(
        &mut self,
        session: &Session,
        work: impl FnOnce(&[Input], &Options) -> Outcome<T>,
    ) -> Outcome<T> {
        self.find_libraries()?;
        let (mut files, generator_libraries) = (Vec::new(), Vec::from_iter(self.generator_libraries()));
        for Operand { source, mode } in std::mem::take(&mut self.operands) {
            let (name, bytes) = match source {
                Source::File(path) => (input::name_of(&path), open(&path, mode)?),
                Source::Memory { name, bytes } => (name, Binary::Owned(bytes)),
                Source::Library(_) | Source::Script(_) => continue,
            };
            if mode.is_static && self.options.output != Output::Relocatable && SharedLibrary::is_shared(&bytes) {
                return Err(Stop::error(format!("{name}: a shared library cannot be linked after -static")));
            }
            files.push(OpenFile { name, bytes, mode });
        }
        // An object that is to be linked again gets the runtime then.
        if self.options.output == Output::Relocatable {
            (self.start_up_code, self.c_library, self.support) = (false, false, Vec::new());
        }
        let runtime =
            |name: &str, bytes| Input { name: name.to_owned(), bytes, role: Role::Runtime, was_searched_for: false };
        let start = if self.is_for_metal { lathe_runtime::METAL_START_OBJECT } else { lathe_runtime::START_OBJECT };
        let mut inputs = Vec::from_iter(self.start_up_code.then(|| runtime("<runtime>/start.o", start)));
        inputs.extend(files.iter().map(OpenFile::input));
        inputs.extend(generator_libraries.iter().map(|library| runtime(library.path, library.archive)));
        let has_metal = self.is_for_metal && (self.c_library || self.start_up_code);
        inputs.extend(has_metal.then(|| runtime("<runtime>/libmetal.a", lathe_runtime::METAL_LIBRARY)));
        inputs.extend(self.c_library.then(|| runtime("<runtime>/libc.a", lathe_runtime::LIBRARY)));
        inputs.extend(self.support.iter().map(|&(name, bytes)| Input { role: Role::Ordinary, ..runtime(name, bytes) }));
        self.options.threads = session.threads()?;
        self.options.output_name = self.output_path().file_name().unwrap_or_default().to_string_lossy().into();
        if self.c_library && self.options.output != Output::Fixed {
            let reason = "the built-in C library makes only static executables at a fixed address";
            return Err(Stop::unsupported("-shared or -pie", reason));
        }
        work(&inputs, &self.options)
    }

    /// Those of lex and yacc that are asked for, in order. The first gives `main` to a program that has none.
    pub fn generator_libraries(&self) -> impl Iterator<Item = &'static GeneratorLibrary> {
        self.operands.iter().filter_map(|operand| match &operand.source {
            Source::Library(name) => lathe_runtime::generator_library(name),
            _ => None,
        })
    }
}

/// The bytes of an object, archive or shared library. A raw file becomes an object, and a thin archive a full one.
fn open(path: &Path, mode: Mode) -> Outcome<Binary> {
    let bytes = input::read_binary(path)?;
    if mode.is_raw {
        return Ok(Binary::Owned(lathe_linker::object_holding(path.as_os_str().as_bytes(), &bytes)));
    }
    let Some(names) = archive::thin_members(&input::name_of(path), &bytes)? else { return Ok(bytes) };
    let read = |name: &&[u8]| {
        let member = path.with_file_name("").join(OsStr::from_bytes(name));
        let missing = || Stop::error(format!("{}: its member {} is not a file", path.display(), member.display()));
        if member.is_file() { input::read_binary(&member) } else { Err(missing()) }
    };
    let contents = names.iter().map(read).collect::<Outcome<Vec<_>>>()?;
    let members = Vec::from_iter(names.iter().zip(&contents).map(|(name, bytes)| Member::undated(name, bytes)));
    let full =
        archive::write(&members, Index::Write).map_err(|error| Stop::error(format!("{}: {error}", path.display())))?;
    Ok(Binary::Owned(full))
}

struct OpenFile {
    name: String,
    bytes: Binary,
    mode: Mode,
}

impl OpenFile {
    fn input(&self) -> Input<'_> {
        let role = match self.mode {
            Mode { is_as_needed: true, .. } if SharedLibrary::is_shared(&self.bytes) => Role::AsNeeded,
            Mode { is_whole_archive: true, .. } => Role::WholeArchive,
            _ => Role::Ordinary,
        };
        Input { name: self.name.clone(), bytes: &self.bytes, role, was_searched_for: self.mode.was_searched_for }
    }
}
