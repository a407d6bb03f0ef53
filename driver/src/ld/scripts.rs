//! Finds and reads linker scripts, and does what they ask of the files: more inputs, more folders, the output's name.

use std::io::Read;
use std::path::{Path, PathBuf};

use lathe_linker::script::{NamedInput, ScriptFile};

use super::{Link, Mode, Operand, Source};
use crate::input;
use crate::session::{Outcome, Stop};

/// Scripts that name each other must end somewhere.
const MOST_SCRIPTS: usize = 1000;

/// Only a regular file can be looked into and then read again.
pub(super) fn is_script(path: &Path) -> bool {
    let mut start = Vec::new();
    let is_read =
        path.is_file() && std::fs::File::open(path).and_then(|file| file.take(64).read_to_end(&mut start)).is_ok();
    is_read
        && !start.is_empty()
        && !start.starts_with(b"!<")
        && start.iter().all(|&byte| byte >= b' ' && byte != 0x7f || byte.is_ascii_whitespace())
}

/// In the current folder, and then in `folders`.
fn find<'a>(name: &Path, folders: impl Iterator<Item = &'a Path>) -> Option<PathBuf> {
    [Path::new("")].into_iter().chain(folders).map(|folder| folder.join(name)).find(|path| path.exists())
}

impl Link {
    /// Replaces the operand at `index`, which is the script `name`, by the inputs that it names.
    pub(super) fn read_script(&mut self, index: usize, name: &Path) -> Outcome {
        if self.scripts.len() > MOST_SCRIPTS {
            return Err(Stop::error(format!("{}: linker scripts name each other without end", name.display())));
        }
        let folders = self.own_folders();
        let path = find(name, folders.iter().map(PathBuf::as_path)).unwrap_or(name.into());
        let text = input::read_text(self.scripts.push_mut(path.clone()))?;
        let mut include = |name: &str, more: &[String]| {
            let folders = folders.iter().map(PathBuf::as_path).chain(more.iter().map(Path::new)).chain(path.parent());
            let found = find(Path::new(name), folders).ok_or_else(|| format!("cannot find the script '{name}'"))?;
            let text = lathe_source::read_file(self.scripts.push_mut(found.clone()));
            let text =
                text.map_err(|error| format!("cannot read {name}: {}", lathe_source::describe_io_error(&error)))?;
            Ok(ScriptFile { name: input::name_of(&found), text: String::from_utf8_lossy(&text).into() })
        };
        let requests =
            self.options.read_script(&input::name_of(&path), &String::from_utf8_lossy(&text), &mut include)?;
        self.folders.extend(requests.folders.into_iter().map(PathBuf::from));
        self.output = self.output.take().or(requests.output.map(PathBuf::from));
        let Operand { ref source, mode } = self.operands[index];
        self.options.script.is_whole |= matches!(source, Source::Script(_)) && !requests.inserts;
        let operands = Vec::from_iter(requests.inputs.into_iter().map(|it| self.operand_of(it, &path, mode)));
        self.operands.splice(index..=index, operands);
        self.add_named_objects(index, mode);
        let first =
            requests.start_up.map(|name| self.operand_of(NamedInput { name, is_as_needed: false }, &path, mode));
        self.operands.splice(..0, first);
        Ok(())
    }

    /// A file is looked for beside its script, in the current folder, and then as a library is.
    fn operand_of(&self, NamedInput { name, is_as_needed }: NamedInput, script: &Path, mode: Mode) -> Operand {
        let is_rooted = name.starts_with('/') && script.starts_with(&self.root);
        let path = self.rooted(Path::new(&if is_rooted { format!("={name}") } else { name.clone() }));
        let nearby = [script.with_file_name("").join(&path), path].into_iter().find(|path| path.is_file());
        let source = match name.strip_prefix("-l") {
            Some(library) => Source::Library(library.into()),
            None => nearby.map_or_else(|| Source::Library(format!(":{name}")), Source::File),
        };
        Operand { source, mode: Mode { is_as_needed: mode.is_as_needed || is_as_needed, ..mode } }
    }

    /// The objects that a script's rules name are inputs at its `index`, unless they come earlier.
    fn add_named_objects(&mut self, mut index: usize, mode: Mode) {
        for name in self.options.script.named_files().map(PathBuf::from).filter(|it| it.is_file() && !is_script(it)) {
            let is_same = |path: &Path| path.canonicalize().ok() == name.canonicalize().ok();
            match self.operands.iter().position(|it| matches!(&it.source, Source::File(path) if is_same(path))) {
                // The rule matches only its own spelling.
                Some(earlier) if earlier < index => self.operands[earlier].source = Source::File(name),
                later => {
                    let mode = later.map_or(mode, |later| self.operands.remove(later).mode);
                    self.operands.insert(index, Operand { source: Source::File(name), mode });
                    index += 1;
                }
            }
        }
    }
}
