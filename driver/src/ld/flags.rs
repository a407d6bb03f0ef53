//! GNU ld's command line.

use lathe_linker::Strip;
use lathe_linker::resolve::Wrapped;

use super::{Link, Source};
use crate::Command;
use crate::arguments::{Argument, Arguments};
use crate::session::{Outcome, Stop};

pub const ONLY_STATIC: &str = "Lathe links only static executables";

/// Flags that have no effect on a static executable, or ask for what is done anyway.
const HARMLESS: &str = "static Bstatic dn non_shared Bdynamic dy no-pie ( ) start-group end-group as-needed no-as-needed \
    no-undefined allow-shlib-undefined no-allow-shlib-undefined E export-dynamic no-export-dynamic Bsymbolic \
    Bsymbolic-functions enable-new-dtags disable-new-dtags no-dynamic-linker no-copy-dt-needed-entries fatal-warnings \
    no-fatal-warnings sort-common relax no-relax X discard-locals g demangle no-demangle \
    compress-debug-sections=none";
const HARMLESS_WITH_VALUE: [&str; 6] = ["rpath", "rpath-link", "hash-style", "plugin", "plugin-opt", "exclude-libs"];

type Setter = fn(&mut Link, Argument) -> Outcome;

struct ValueFlag {
    short: Option<&'static str>,
    long: &'static str,
    set: Setter,
}

const fn flag(short: Option<&'static str>, long: &'static str, set: Setter) -> ValueFlag {
    ValueFlag { short, long, set }
}

const VALUE_FLAGS: [ValueFlag; 9] = [
    flag(None, "Map", |link, path| {
        link.map = Some(path.into_path());
        Ok(())
    }),
    flag(Some("-o"), "output", |link, path| {
        link.output = Some(path.into_path());
        Ok(())
    }),
    flag(Some("-L"), "library-path", |link, path| {
        link.folders.push(path.into_path());
        Ok(())
    }),
    flag(Some("-l"), "library", |link, name| name.into_string().map(|name| link.add(Source::Library(name)))),
    flag(Some("-e"), "entry", |link, name| name.into_string().map(|name| link.options.entry = Some(name))),
    flag(Some("-u"), "undefined", |link, name| name.into_string().map(|name| link.options.required.push(name))),
    flag(None, "wrap", |link, name| name.into_string().map(|name| link.options.wrapped.push(Wrapped::new(&name)))),
    flag(Some("-z"), "z", Link::take_keyword),
    flag(Some("-m"), "m", |_, emulation| match emulation.text() {
        "elf_x86_64" => Ok(()),
        _ => Err(Stop::unsupported(format!("-m {emulation}"), "the only target is elf_x86_64")),
    }),
];

impl Link {
    /// Takes one argument, and its value from `arguments` if it has one.
    pub fn take_argument(&mut self, argument: Argument, arguments: &mut Arguments) -> Outcome {
        if !argument.is_flag() {
            self.add_file(argument.into_path());
            return Ok(());
        }
        if self.take_switch(&argument)? {
            return Ok(());
        }
        for name in HARMLESS_WITH_VALUE {
            if arguments.long_value(&argument, name)?.is_some() {
                return Ok(());
            }
        }
        // Long names go first, so that `-entry=x` is not `-e ntry=x`.
        for flag in &VALUE_FLAGS {
            if let Some(value) = arguments.long_value(&argument, flag.long)? {
                return (flag.set)(self, value);
            }
        }
        for flag in &VALUE_FLAGS {
            if let Some(value) = flag.short.and_then(|short| argument.after(short)) {
                let value = if value.is("") { arguments.required(&argument)? } else { value };
                return (flag.set)(self, value);
            }
        }
        Err(Stop::unknown_flag(argument))
    }

    /// Returns whether `argument` is a flag with no value.
    fn take_switch(&mut self, argument: &Argument) -> Outcome<bool> {
        let options = &mut self.options;
        match argument.text().trim_start_matches('-') {
            "runtime" => (self.start_up_code, self.c_library) = (true, true),
            "nostdlib" => self.system_folders = false,
            "M" | "print-map" => self.map = Some("-".into()),
            "s" | "strip-all" => options.strip = Strip::All,
            "S" | "strip-debug" => options.strip = options.strip.max(Strip::Debug),
            "gc-sections" => options.gc_sections = true,
            "no-gc-sections" => options.gc_sections = false,
            "eh-frame-hdr" => options.frame_index = true,
            "no-eh-frame-hdr" => options.frame_index = false,
            "build-id" | "build-id=fast" => options.build_id = true,
            "build-id=none" => options.build_id = false,
            "allow-multiple-definition" => options.allow_multiple_definitions = true,
            "whole-archive" => self.whole_archive = true,
            "no-whole-archive" => self.whole_archive = false,
            "push-state" => self.saved_states.push(self.whole_archive),
            "pop-state" => {
                self.whole_archive =
                    self.saved_states.pop().ok_or_else(|| Stop::error("--pop-state has no --push-state"))?;
            }
            "v" | "V" | "version" => return Err(Stop::Answer(Command::Linker.version())),
            "shared" | "Bshareable" | "pie" | "pic-executable" | "r" | "relocatable" | "dynamic-linker" => {
                return Err(Stop::unsupported(argument, ONLY_STATIC));
            }
            name if name.starts_with("warn-") || name.starts_with("no-warn-") => {}
            name if name.strip_prefix('O').is_some_and(|level| level.parse::<u8>().is_ok()) => {}
            name => return Ok(HARMLESS.split(' ').any(|harmless| harmless == name)),
        }
        Ok(true)
    }

    fn take_keyword(&mut self, keyword: Argument) -> Outcome {
        let options = &mut self.options;
        match keyword.text() {
            "relro" | "norelro" => options.relro = keyword.is("relro"),
            "execstack" | "noexecstack" => options.executable_stack = keyword.is("execstack"),
            "separate-code" | "noseparate-code" => options.separate_code = keyword.is("separate-code"),
            "muldefs" => options.allow_multiple_definitions = true,
            "now" | "lazy" | "defs" | "text" | "notext" | "origin" | "combreloc" | "pack-relative-relocs" => {}
            _ => return Err(Stop::unknown_flag(format!("-z {keyword}"))),
        }
        Ok(())
    }
}
