//! Keeps what the peers build for the measurements, since gcc takes minutes over it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use crate::support::process::run_successfully;
use crate::{Bench, Outcome};

impl Bench {
    /// The file that `command` writes when given `-o`. The command runs again only once it has changed,
    /// or its program has, or a file that it names.
    pub fn cached(&self, command: &mut Command, extension: &str) -> Outcome<PathBuf> {
        let mut hasher = DefaultHasher::new();
        for word in [command.get_program()].into_iter().chain(command.get_args()) {
            (word, Path::new(word).metadata().and_then(|file| file.modified()).ok()).hash(&mut hasher);
        }
        let path = self.folder.join(format!("{:016x}.{extension}", hasher.finish()));
        if !path.exists() {
            let unfinished = path.with_extension("unfinished");
            run_successfully(command.arg("-o").arg(&unfinished))?;
            std::fs::rename(unfinished, &path)?;
        }
        Ok(path)
    }
}
