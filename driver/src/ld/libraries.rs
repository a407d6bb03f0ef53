//! Turns the operands of a link into files: `-l` by searching, and a script into the inputs that it names.

use std::io::Read;
use std::path::{Path, PathBuf};

use lathe_linker::script::{NamedInput, named_inputs};

use super::{Link, Mode, Operand, Source};
use crate::input;
use crate::session::{Outcome, Stop};

/// The parts of the C library that other systems keep in libraries of their own.
const ALWAYS_BUILT_IN: [&str; 9] = ["c", "m", "pthread", "dl", "rt", "util", "atomic", "gcc", "gcc_eh"];
/// The libraries of lex and yacc, and `crypt`. A library of the user's may have such a name, and then it wins.
const BUILT_IN_UNLESS_FOUND: [&str; 4] = ["l", "fl", "y", "crypt"];
const SYSTEM_FOLDERS: [&str; 6] = [
    "/usr/local/lib/x86_64-linux-gnu",
    "/usr/local/lib",
    "/usr/lib/x86_64-linux-gnu",
    "/lib/x86_64-linux-gnu",
    "/usr/lib64",
    "/usr/lib",
];
/// Scripts that name each other must end somewhere.
const MOST_SCRIPTS: usize = 1000;

/// Only a regular file can be looked into and then read again.
fn is_script(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read =
        path.is_file() && std::fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok();
    is_read
        && !start.is_empty()
        && !start.starts_with(b"!<")
        && start.iter().all(|&byte| byte >= b' ' && byte != 0x7f || byte.is_ascii_whitespace())
}

impl Link {
    /// The `-l` operands that stay as they are are built in.
    pub(super) fn find_libraries(&mut self) -> Outcome {
        let (mut index, mut scripts) = (0, 0);
        while let Some(&Operand { ref source, mode }) = self.operands.get(index) {
            match source {
                Source::Library(name) if let Some(path) = self.find_library(name, mode)? => {
                    self.operands[index] =
                        Operand { source: Source::File(path), mode: Mode { was_searched_for: true, ..mode } };
                }
                Source::File(path) if is_script(path) => {
                    scripts += 1;
                    if scripts > MOST_SCRIPTS {
                        return Err(Stop::error(format!(
                            "{}: linker scripts name each other without end",
                            path.display()
                        )));
                    }
                    let inputs =
                        named_inputs(&input::name_of(path), &String::from_utf8_lossy(&input::read_text(path)?))?;
                    let operands = Vec::from_iter(inputs.into_iter().map(|it| operand_of(it, path, mode)));
                    self.scripts.push(path.clone());
                    self.operands.splice(index..=index, operands);
                }
                _ => index += 1,
            }
        }
        Ok(())
    }

    fn find_library(&self, name: &str, mode: Mode) -> Outcome<Option<PathBuf>> {
        if self.c_library && ALWAYS_BUILT_IN.contains(&name) {
            return Ok(None);
        }
        // The machine's libraries are built for the machine's C library, not for ours.
        let system = SYSTEM_FOLDERS.iter().map(Path::new).filter(|_| self.system_folders && !self.c_library);
        let folders: Vec<&Path> = self.folders.iter().map(PathBuf::as_path).chain(system).collect();
        let find = |files: &[String]| {
            folders.iter().flat_map(|folder| files.iter().map(|file| folder.join(file))).find(|path| path.is_file())
        };
        let kinds = [format!("lib{name}.so"), format!("lib{name}.a")];
        let files = name
            .strip_prefix(':')
            .map_or_else(|| kinds[usize::from(mode.is_static || self.c_library)..].to_vec(), |file| vec![file.into()]);
        if let Some(path) = find(&files) {
            return Ok(Some(path));
        } else if self.c_library && BUILT_IN_UNLESS_FOUND.contains(&name) {
            return Ok(None);
        }
        let file = files.join(" or ");
        let is_on_machine = |folder: &&str| kinds.iter().any(|file| Path::new(folder).join(file).is_file());
        let detail = match find(&kinds[..1]) {
            None if self.c_library && SYSTEM_FOLDERS.iter().any(is_on_machine) => {
                "it is not built in, but the machine has it; use lathe-cc --libc=system".into()
            }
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

/// A file is looked for beside its script, in the current folder, and then as a library is.
fn operand_of(NamedInput { name, is_as_needed }: NamedInput, script: &Path, mode: Mode) -> Operand {
    let nearby = [script.with_file_name("").join(&name), PathBuf::from(&name)].into_iter().find(|path| path.is_file());
    let source = match name.strip_prefix("-l") {
        Some(library) => Source::Library(library.into()),
        None => nearby.map_or_else(|| Source::Library(format!(":{name}")), Source::File),
    };
    Operand { source, mode: Mode { is_as_needed: mode.is_as_needed || is_as_needed, ..mode } }
}
