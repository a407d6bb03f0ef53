//! `--libc=system`: the machine's headers, start-up files and libraries in place of the built-in ones.

use std::path::PathBuf;

use lathe_preprocessor::MacroOption;

use super::settings::{Operand, Settings};
use crate::arguments::Argument;
use crate::session::{Outcome, Stop};

const HEADER_FOLDERS: [&str; 3] = ["/usr/local/include", "/usr/include/x86_64-linux-gnu", "/usr/include"];
const INTERPRETER: &str = "/lib64/ld-linux-x86-64.so.2";

/// The flags whose meaning depends on the C library.
#[derive(Default)]
pub struct LibraryFlags {
    is_system: bool,
    is_shared: bool,
    is_static: bool,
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
        self.is_system = name == "system";
        Ok(())
    }

    /// Returns whether `flag` is one of these.
    pub fn take(&mut self, flag: &str) -> bool {
        match flag {
            "-shared" => self.is_shared = true,
            "-static" => self.is_static = true,
            "-rdynamic" => self.exports_all = true,
            "-pie" | "-no-pie" => self.is_movable = Some(flag == "-pie"),
            _ => return false,
        }
        true
    }

    /// Call it when all the flags have been read.
    pub fn apply(&self, settings: &mut Settings) -> Outcome {
        if !self.is_system {
            let reason = "the built-in C library makes only static executables; use --libc=system";
            return match (self.is_shared, self.is_movable) {
                (true, _) => Err(Stop::unsupported("-shared", reason)),
                (_, Some(true)) => Err(Stop::unsupported("-pie", reason)),
                _ => Ok(()),
            };
        } else if settings.interprets {
            return Err(Stop::unsupported("--libc=system", "the interpreter runs the built-in C library"));
        } else if self.is_static {
            return Err(Stop::unsupported("-static with --libc=system", "static glibc needs gcc's unwinder"));
        }
        let options = &mut settings.preprocessor;
        if !options.built_in_headers.is_empty() {
            options.built_in_headers = lathe_runtime::COMPILER_HEADERS;
            options.after_directories.splice(0..0, HEADER_FOLDERS.map(PathBuf::from));
        }
        options.macros.insert(0, MacroOption::Define("__lathe_system_libc__".into()));
        // glibc reports domain errors through `errno` as well.
        settings.compiler.front.math_errno |= settings.math_errno.is_none();
        self.add_link_flags(settings);
        Ok(())
    }

    fn add_link_flags(&self, settings: &mut Settings) {
        let (mut before, mut after) = (vec!["--eh-frame-hdr", "-zrelro", "--as-needed"], Vec::new());
        let is_movable = self.is_movable != Some(false);
        before.extend(self.exports_all.then_some("--export-dynamic"));
        if self.is_shared {
            before.push("-shared");
        } else {
            before.extend([if is_movable { "-pie" } else { "-no-pie" }, "-dynamic-linker", INTERPRETER]);
            before.extend(settings.start_up_code.then_some(if is_movable { "-l:Scrt1.o" } else { "-l:crt1.o" }));
        }
        before.extend(settings.start_up_code.then_some("-l:crti.o"));
        after.extend(settings.c_library.then_some("-lc"));
        after.extend(settings.start_up_code.then_some("-l:crtn.o"));
        let operand = |flags: Vec<&str>| Operand::LinkerFlags(flags.into_iter().map(Argument::from).collect());
        settings.operands.insert(0, operand(before));
        settings.operands.push(operand(after));
        settings.uses_system_library = true;
    }
}
