//! Lathe's commands and their peers.

use std::path::PathBuf;
use std::process::Command;

use crate::support::process::{find_program, lathe_path};
use crate::{Bench, Outcome};

/// A program with the flags that it always gets.
pub struct Tool {
    /// The start of a command line, such as `gcc -O2`.
    pub name: &'static str,
    pub path: PathBuf,
}

impl Tool {
    pub fn find(name: &'static str) -> Outcome<Tool> {
        let path = match name.split(' ').next().unwrap_or(name) {
            program if program.starts_with("lathe") => Some(lathe_path(program)),
            "stage2/lathe-cc" => Some(PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("../stages/stage2/lathe-cc"))
                .filter(|it| it.exists()),
            // Debian gives LLVM's programs the number of their release.
            program => find_program(program).or_else(|| find_program(&format!("{program}-19"))),
        };
        Ok(Tool { name, path: path.ok_or_else(|| format!("{name} is not installed"))? })
    }

    pub fn is_ours(&self) -> bool {
        self.name.starts_with("lathe")
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        // Cargo's library path would slow the start of every dynamic program.
        command.args(self.name.split(' ').skip(1)).env_remove("LD_LIBRARY_PATH");
        command
    }
}

impl Bench {
    /// Those of `names` that are wanted and installed.
    pub fn tools(&self, names: &[&'static str]) -> Vec<Tool> {
        let is_wanted = |name: &str| {
            let is_listed = |peer: &String| !peer.is_empty() && name.starts_with(peer);
            name.starts_with("lathe") || self.peers.as_ref().is_none_or(|peers| peers.iter().any(is_listed))
        };
        let find = |name| Tool::find(name).inspect_err(|error| eprintln!("skipped: {error}")).ok();
        names.iter().copied().filter(|name| is_wanted(name)).filter_map(find).collect()
    }
}
