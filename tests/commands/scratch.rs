//! A temporary folder in which to run command lines.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use crate::support::process::{self, Finished};

pub const HELLO: &str = include_str!("../../examples/hello.c");

/// Start-up code that exits with what `main` returns, for programs with no C library.
const START: &str = ".globl _start\n_start: call main; movl %eax, %edi; movl $60, %eax; syscall";

/// Whether the running test must be skipped, for want of one of `peers`.
pub fn lacks(peers: &[&str]) -> bool {
    !process::has_peers(std::thread::current().name().unwrap_or_default(), peers)
}

/// The assembly for a global function that returns `value`.
pub fn returning(name: &str, value: i32) -> String {
    format!(".globl {name}\n{name}: movl ${value}, %eax; ret\n")
}

pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, contents: &str) -> Scratch {
        let scratch = Scratch::new();
        scratch.write(name, contents);
        scratch
    }

    /// A folder that holds `start.o`.
    pub fn with_start() -> Scratch {
        let scratch = Scratch::new();
        scratch.assemble("start", START);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    #[track_caller]
    pub fn assert_same(&self, one: &str, other: &str) {
        assert!(self.read(one) == self.read(other), "{one} and {other} differ");
    }

    /// Every file in the folder, with its contents.
    pub fn files(&self) -> BTreeMap<OsString, Vec<u8>> {
        let entries = fs::read_dir(self.0.path()).unwrap().map(Result::unwrap);
        entries.map(|entry| (entry.file_name(), fs::read(entry.path()).unwrap_or_default())).collect()
    }

    /// Makes `STEM.o`.
    #[track_caller]
    pub fn assemble(&self, stem: &str, text: &str) {
        self.write(&format!("{stem}.s"), text);
        self.succeeds(&format!("lathe-as {stem}.s -o {stem}.o"));
    }

    /// Splits `line` at blanks. Only peers see the environment.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split_whitespace();
        let mut command = match words.next().unwrap() {
            name if name.starts_with("lathe") => process::lathe(name),
            name if name.starts_with("./") => Command::new(self.path(name)),
            peer => Command::new(peer),
        };
        command.current_dir(self.0.path()).args(words);
        command
    }

    #[track_caller]
    pub fn run(&self, line: &str) -> Finished {
        self.run_with_input(line, "")
    }

    #[track_caller]
    pub fn run_with_input(&self, line: &str, input: &str) -> Finished {
        process::run(&mut self.command(line), input).unwrap()
    }

    /// Runs a command that must succeed without a message, and returns its output.
    #[track_caller]
    pub fn succeeds(&self, line: &str) -> String {
        let Finished { status, stdout, stderr } = self.run(line);
        assert!(status.success() && stderr.is_empty(), "{line}: {status}\n{stdout}{stderr}");
        stdout
    }

    #[track_caller]
    pub fn status(&self, line: &str) -> Option<i32> {
        self.run(line).status.code()
    }

    /// Links with `start.o`, runs the result and returns its status.
    #[track_caller]
    pub fn link_and_run(&self, arguments: &str) -> Option<i32> {
        self.succeeds(&format!("lathe-ld start.o {arguments} -o program"));
        self.status("./program")
    }

    /// Runs a command that must give status 1, say each of `texts` and change no file.
    #[track_caller]
    pub fn fails(&self, line: &str, texts: &[&str]) {
        self.command_fails(&mut self.command(line), texts);
    }

    #[track_caller]
    pub fn command_fails(&self, command: &mut Command, texts: &[&str]) {
        let before = self.files();
        let Finished { status, stderr, .. } = process::run(command, "").unwrap();
        assert_eq!(status.code(), Some(1), "{command:?}\n{stderr}");
        for text in texts.iter().chain(&["error: "]) {
            assert!(stderr.contains(text), "{command:?} does not say {text:?}:\n{stderr}");
        }
        assert!(self.files() == before, "{command:?} failed, yet changed its folder");
    }
}
