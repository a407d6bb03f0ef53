//! `--libc=system`: the machine's headers, start-up files and libraries in place of the built-in ones.

use std::path::{Path, PathBuf};

use lathe_preprocessor::MacroOption;

use super::settings::{Goal, Language, Operand, Platform, Settings};
use crate::arguments::Argument;
use crate::session::{Outcome, Stop};

const HEADER_FOLDERS: [&str; 3] = ["usr/local/include", "usr/include/x86_64-linux-gnu", "usr/include"];
const INTERPRETER: &str = "/lib64/ld-linux-x86-64.so.2";

/// The flags whose meaning depends on the C library.
#[derive(Default)]
pub struct LibraryFlags {
    /// What stands for `/` in the search for headers, if anything does.
    pub root: PathBuf,
    /// Where the linker should look for the machine's files.
    pub link_flags: Vec<Argument>,
    is_system: bool,
    /// By a flag, and not by the environment, which speaks only of programs for Linux.
    is_chosen: bool,
    is_shared: bool,
    is_static: bool,
    is_static_pie: bool,
    is_partial: bool,
    exports_all: bool,
    /// What the last of `-pie` and `-no-pie` says.
    is_movable: Option<bool>,
}

impl LibraryFlags {
    /// `flag` is how `name` was given.
    pub fn choose(&mut self, flag: &str, name: &str) -> Outcome {
        if !matches!(name, "builtin" | "system") {
            return Err(Stop::unsupported(format!("{flag}{name}"), "the choices are builtin and system"));
        }
        (self.is_system, self.is_chosen) = (name == "system", flag.starts_with('-'));
        Ok(())
    }

    /// Returns whether `flag` is one of these.
    pub fn take(&mut self, flag: &str) -> bool {
        match flag {
            "-shared" => self.is_shared = true,
            "-static" => self.is_static = true,
            "-static-pie" => (self.is_static, self.is_static_pie) = (true, true),
            "-r" => self.is_partial = true,
            "-rdynamic" => self.exports_all = true,
            "-pie" | "-no-pie" => self.is_movable = Some(flag == "-pie"),
            _ => return false,
        }
        true
    }

    /// Call it when all the flags have been read.
    pub fn apply(&self, settings: &mut Settings) -> Outcome {
        if self.is_partial {
            (settings.start_up_code, settings.c_library) = (false, false);
        }
        if settings.platform != Platform::Linux && (settings.interprets || self.is_system && self.is_chosen) {
            let flag = if settings.interprets { "--interpret" } else { "--libc=system" };
            return Err(Stop::unsupported(flag, "it needs Linux, and the target has no operating system"));
        } else if self.is_system && settings.platform == Platform::Linux {
            return self.use_system_library(settings);
        }
        let kinds =
            [("-shared", self.is_shared), ("-static-pie", self.is_static_pie), ("-pie", self.is_movable == Some(true))];
        match kinds.into_iter().find(|kind| kind.1) {
            Some((flag, _)) if settings.goal == Goal::Executable && (settings.c_library || settings.start_up_code) => {
                let reason = "the built-in C library makes only static executables; use --libc=system";
                return Err(Stop::unsupported(flag, reason));
            }
            Some(_) => settings.operands.insert(0, operand(self.kind_of_output())),
            None if self.is_partial => settings.operands.insert(0, operand(vec!["-r"])),
            None => {}
        }
        Ok(())
    }

    fn use_system_library(&self, settings: &mut Settings) -> Outcome {
        if settings.interprets {
            return Err(Stop::unsupported("--libc=system", "the interpreter runs the built-in C library"));
        }
        let root = if self.root.as_os_str().is_empty() { Path::new("/") } else { &self.root };
        let options = &mut settings.preprocessor;
        if !options.built_in_headers.is_empty() {
            options.built_in_headers = lathe_runtime::COMPILER_HEADERS;
            options.after_directories.splice(0..0, HEADER_FOLDERS.map(|folder| root.join(folder)));
        }
        options.macros.insert(0, MacroOption::Define("__lathe_system_libc__".into()));
        // glibc reports domain errors through `errno` as well.
        settings.compiler.front.math_errno |= settings.math_errno.is_none();
        self.add_link_flags(settings);
        Ok(())
    }

    fn is_position_independent(&self) -> bool {
        if self.is_static { self.is_static_pie } else { self.is_movable != Some(false) }
    }

    fn kind_of_output(&self) -> Vec<&'static str> {
        if self.is_partial {
            return vec!["-r"];
        }
        let mut flags = vec!["--eh-frame-hdr", "-zrelro", "--as-needed"];
        flags.extend(self.exports_all.then_some("--export-dynamic"));
        flags.extend(self.is_static.then_some("-static"));
        flags.extend(match (self.is_static, self.is_position_independent()) {
            _ if self.is_shared => &["-shared"][..],
            (true, true) => &["-pie", "--no-dynamic-linker"],
            (true, false) => &[],
            (false, true) => &["-pie", "-dynamic-linker", INTERPRETER],
            (false, false) => &["-no-pie", "-dynamic-linker", INTERPRETER],
        });
        flags
    }

    fn add_link_flags(&self, settings: &mut Settings) {
        let (mut before, mut after) = (self.kind_of_output(), Vec::new());
        let start = match (self.is_static, self.is_position_independent()) {
            (_, false) => "-l:crt1.o",
            (false, true) => "-l:Scrt1.o",
            (true, true) => "-l:rcrt1.o",
        };
        before.extend((settings.start_up_code && !self.is_shared).then_some(start));
        before.extend(settings.start_up_code.then_some("-l:crti.o"));
        // Rust's library calls the unwinder for backtraces, and LLVM's intrinsics become mathematical functions.
        if settings.c_library && settings.sources.iter().any(|source| source.language == Language::Llvm) {
            after.push("-lm");
            after.extend((!self.is_static).then_some("-l:libgcc_s.so.1"));
        }
        after.extend(settings.c_library.then_some("-lc"));
        after.extend(settings.start_up_code.then_some("-l:crtn.o"));
        settings.operands.insert(0, operand(before));
        settings.operands.insert(0, Operand::LinkerFlags(self.link_flags.clone()));
        settings.operands.push(operand(after));
        settings.uses_system_library = true;
        settings.helpers |= settings.c_library;
        settings.unwinder |= settings.c_library && self.is_static;
    }
}

fn operand(flags: Vec<&str>) -> Operand {
    Operand::LinkerFlags(flags.into_iter().map(Argument::from).collect())
}
