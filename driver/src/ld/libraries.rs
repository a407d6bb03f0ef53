//! Turns the operands of a link into files: `-l` by searching, and a script into the inputs that it names.

use std::path::{Path, PathBuf};

use super::scripts::is_script;
use super::{Link, Mode, Operand, Source};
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

impl Link {
    /// The `-l` operands that stay as they are are built in.
    pub(super) fn find_libraries(&mut self) -> Outcome {
        // The scripts of `-T` go first, since their folders are for all the libraries.
        while let Some((index, path)) = self.operands.iter().enumerate().find_map(|(index, it)| match &it.source {
            Source::Script(path) => Some((index, path.clone())),
            _ => None,
        }) {
            self.read_script(index, &path)?;
        }
        let mut index = 0;
        while let Some(&Operand { ref source, mode }) = self.operands.get(index) {
            match source {
                Source::Library(name) if let Some(path) = self.find_library(name, mode)? => {
                    self.operands[index] =
                        Operand { source: Source::File(path), mode: Mode { was_searched_for: true, ..mode } };
                }
                Source::File(path) if !mode.is_raw && is_script(path) => self.read_script(index, &path.clone())?,
                _ => index += 1,
            }
        }

        Ok(())
    }

    /// A path that starts with `=` is under the folder that `--sysroot` names.
    pub(super) fn rooted(&self, path: &Path) -> PathBuf {
        match path.to_str().and_then(|it| it.strip_prefix('=').or(it.strip_prefix("$SYSROOT"))) {
            Some(rest) if self.root.as_os_str().is_empty() => rest.into(),
            Some(rest) => self.root.join(rest.trim_start_matches('/')),
            None => path.into(),
        }
    }

    /// Those of `-L` and `SEARCH_DIR`.
    pub(super) fn own_folders(&self) -> Vec<PathBuf> {
        self.folders.iter().map(|folder| self.rooted(folder)).collect()
    }

    pub(super) fn machine_folders(&self) -> impl Iterator<Item = PathBuf> {
        SYSTEM_FOLDERS.iter().map(|folder| self.rooted(Path::new(&format!("={folder}"))))
    }

    fn find_library(&self, name: &str, mode: Mode) -> Outcome<Option<PathBuf>> {
        if self.c_library && ALWAYS_BUILT_IN.contains(&name) {
            return Ok(None);
        }
        // The machine's libraries are built for the machine's C library, not for ours.
        let system = self.machine_folders().filter(|_| self.system_folders && !self.c_library);
        let folders = Vec::from_iter(self.own_folders().into_iter().chain(system));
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
