//! `lathe-ld`, and the link that `lathe-cc`, `lathe run` and `lathe-load` make.

mod flags;

use std::path::{Path, PathBuf};

use lathe_linker::{Input, LinkError, Options, Role};
use lathe_runtime::GeneratorLibrary;

pub use self::flags::ONLY_STATIC;
use crate::arguments::{Argument, Arguments};
use crate::input::{self, Binary};
use crate::output::{self, Access};
use crate::session::{Outcome, Session, Stop};

/// The parts of the C library that other systems keep in libraries of their own.
const ALWAYS_BUILT_IN: [&str; 9] = ["c", "m", "pthread", "dl", "rt", "util", "atomic", "gcc", "gcc_eh"];
/// The libraries of lex and yacc, and `crypt`. A library of the user's may have such a name, and then it wins.
const BUILT_IN_UNLESS_FOUND: [&str; 4] = ["l", "fl", "y", "crypt"];
const SYSTEM_FOLDERS: [&str; 4] = ["/usr/local/lib", "/usr/lib/x86_64-linux-gnu", "/usr/lib64", "/usr/lib"];
/// Past this many, more errors only hide the first.
const MOST_ERRORS: usize = 30;

/// What to link, and how.
#[derive(Default)]
pub struct Link {
    pub output: Option<PathBuf>,
    pub start_up_code: bool,
    pub c_library: bool,
    /// Where the link map goes, if one is wanted.
    map: Option<PathBuf>,
    options: Options,
    operands: Vec<Operand>,
    folders: Vec<PathBuf>,
    system_folders: bool,
    whole_archive: bool,
    /// The values of `whole_archive` that `--push-state` has saved.
    saved_states: Vec<bool>,
}

struct Operand {
    source: Source,
    role: Role,
}

enum Source {
    File(PathBuf),
    /// `-lname`.
    Library(String),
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
    if link.operands.is_empty() {
        return Err(Stop::error("no input files"));
    }
    link.write(session, &[])
}

impl Link {
    pub fn with_runtime() -> Link {
        Link { start_up_code: true, c_library: true, ..Link::default() }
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
        self.operands
            .push(Operand { source, role: if self.whole_archive { Role::WholeArchive } else { Role::Ordinary } });
    }

    pub fn output_path(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("a.out"))
    }

    /// Links, and writes the executable. `sources` are the inputs that were compiled for it.
    pub fn write(&mut self, session: &Session, sources: &[PathBuf]) -> Outcome {
        let files = self.files()?;
        output::refuse_if_input(self.output_path(), files.iter().chain(sources).map(PathBuf::as_path))?;
        let executable = self.executable(session, sources)?;
        session.timed("write", || output::write(self.output_path(), &executable, Access::PROGRAM))
    }

    /// Links, and writes the map if one is wanted.
    pub fn executable(&mut self, session: &Session, sources: &[PathBuf]) -> Outcome<Vec<u8>> {
        let map = self.map_path(sources)?;
        let output = self.output_path().display().to_string();
        self.with_inputs(session, |inputs, options| {
            let linked = session.timed("link", || lathe_linker::link(inputs, options)).map_err(failure)?;
            if let Some(path) = &map {
                output::write(path, linked.map(inputs, &output).as_bytes(), Access::DATA)?;
            }
            Ok(linked.executable)
        })
    }

    /// The objects and archives that the link reads.
    pub fn files(&mut self) -> Outcome<Vec<PathBuf>> {
        self.find_libraries()?;
        let path = |operand: &Operand| if let Source::File(path) = &operand.source { Some(path.clone()) } else { None };
        Ok(self.operands.iter().filter_map(path).collect())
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
        for Operand { source, role } in std::mem::take(&mut self.operands) {
            files.push(match source {
                Source::File(path) => OpenFile { name: input::name_of(&path), bytes: input::read_binary(&path)?, role },
                Source::Memory { name, bytes } => OpenFile { name, bytes: Binary::Owned(bytes), role },
                Source::Library(_) => continue,
            });
        }
        let runtime = |name: &str, bytes| Input { name: name.to_owned(), bytes, role: Role::Runtime };
        let mut inputs =
            Vec::from_iter(self.start_up_code.then(|| runtime("<runtime>/start.o", lathe_runtime::START_OBJECT)));
        inputs.extend(files.iter().map(|file| Input { name: file.name.clone(), bytes: &file.bytes, role: file.role }));
        inputs.extend(generator_libraries.iter().map(|library| runtime(library.path, library.archive)));
        inputs.extend(self.c_library.then(|| runtime("<runtime>/libc.a", lathe_runtime::LIBRARY)));
        self.options.threads = session.threads()?;
        work(&inputs, &self.options)
    }

    /// Those of lex and yacc that are asked for, in order. The first gives `main` to a program that has none.
    pub fn generator_libraries(&self) -> impl Iterator<Item = &'static GeneratorLibrary> {
        self.operands.iter().filter_map(|operand| match &operand.source {
            Source::Library(name) => lathe_runtime::generator_library(name),
            _ => None,
        })
    }

    /// Turns each `-l` into a file. Those that stay as they are are built in.
    fn find_libraries(&mut self) -> Outcome {
        for index in 0..self.operands.len() {
            if let Source::Library(name) = &self.operands[index].source
                && let Some(path) = self.find_library(name)?
            {
                self.operands[index].source = Source::File(path);
            }
        }
        Ok(())
    }

    fn find_library(&self, name: &str) -> Outcome<Option<PathBuf>> {
        if self.c_library && ALWAYS_BUILT_IN.contains(&name) {
            return Ok(None);
        }
        // The machine's libraries are built for the machine's C library, not for ours.
        let system = SYSTEM_FOLDERS.iter().map(Path::new).filter(|_| self.system_folders && !self.c_library);
        let folders: Vec<&Path> = self.folders.iter().map(PathBuf::as_path).chain(system).collect();
        let find = |file: &str| folders.iter().map(|folder| folder.join(file)).find(|path| path.is_file());
        let file = name.strip_prefix(':').map_or_else(|| format!("lib{name}.a"), str::to_owned);
        if let Some(path) = find(&file) {
            return Ok(Some(path));
        }
        if self.c_library && BUILT_IN_UNLESS_FOUND.contains(&name) {
            return Ok(None);
        }
        let detail = match find(&format!("lib{name}.so")) {
            Some(shared) => format!("there is {}, but a static executable needs {file}", shared.display()),
            None if folders.is_empty() => format!("it is not built in; name the folder of {file} with -L"),
            None => {
                let names: Vec<String> = folders.iter().map(|folder| folder.display().to_string()).collect();
                format!("there is no {file} in {}", names.join(", "))
            }
        };
        Err(Stop::error(format!("cannot find -l{name}: {detail}")))
    }
}

pub fn failure(errors: Vec<LinkError>) -> Stop {
    Stop::Errors(messages(&errors))
}

pub fn messages(errors: &[LinkError]) -> Vec<String> {
    let rest = (errors.len() > MOST_ERRORS).then(|| format!("and {} more errors", errors.len() - MOST_ERRORS));
    errors.iter().take(MOST_ERRORS).map(ToString::to_string).chain(rest).collect()
}

struct OpenFile {
    name: String,
    bytes: Binary,
    role: Role,
}
