//! GNU ld's command line.

use lathe_linker::resolve::Wrapped;
use lathe_linker::script::VersionScript;
use lathe_linker::{Output, Strip, Symbolic};

use super::{Link, Source};
use crate::arguments::{Argument, Arguments};
use crate::session::{Outcome, Stop};
use crate::{Command, input};

/// Flags that only tune, or that ask for what is done anyway.
const HARMLESS: &str = "( ) start-group end-group allow-shlib-undefined no-allow-shlib-undefined no-copy-dt-needed-entries \
    fatal-warnings no-fatal-warnings sort-common relax no-relax X discard-locals g demangle no-demangle \
    compress-debug-sections=none undefined-version no-undefined-version";

const HARMLESS_WITH_VALUE: [&str; 3] = ["rpath-link", "plugin", "plugin-opt"];

type Setter = fn(&mut Link, Argument) -> Outcome;

struct ValueFlag {
    short: Option<&'static str>,
    long: &'static str,
    set: Setter,
}

const fn flag(short: Option<&'static str>, long: &'static str, set: Setter) -> ValueFlag {
    ValueFlag { short, long, set }
}

const VALUE_FLAGS: [ValueFlag; 17] = [
    flag(Some("-h"), "soname", |link, name| name.into_string().map(|name| link.options.soname = Some(name))),
    flag(Some("-I"), "dynamic-linker", |link, path| {
        path.into_string().map(|path| link.options.interpreter = Some(path))
    }),
    flag(Some("-R"), "rpath", |link, path| {
        let known = link.options.run_path.take().map(|known| known + ":");
        path.into_string().map(|path| link.options.run_path = Some(known.unwrap_or_default() + &path))
    }),
    flag(None, "hash-style", |link, style| {
        link.options.has_old_hash_table = !style.is("gnu");
        Ok(())
    }),
    flag(None, "exclude-libs", |link, names| {
        names
            .into_string()
            .map(|names| link.options.excluded_archives.extend(names.split([',', ':']).map(String::from)))
    }),
    flag(None, "version-script", |link, path| read_versions(&mut link.options.versions, &mut link.scripts, path)),
    flag(None, "dynamic-list", |link, path| {
        read_versions(link.options.dynamic_list.get_or_insert_default(), &mut link.scripts, path)
    }),
    flag(Some("-T"), "script", |_, _| Err(Stop::unsupported("-T", "a linker script can only name inputs"))),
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

fn read_versions(script: &mut VersionScript, read: &mut Vec<std::path::PathBuf>, path: Argument) -> Outcome {
    let path = read.push_mut(path.into_path());
    Ok(script.add(&input::name_of(path), &String::from_utf8_lossy(&input::read_text(path)?))?)
}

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
            name @ ("whole-archive" | "no-whole-archive") => self.mode.is_whole_archive = name == "whole-archive",
            name @ ("as-needed" | "no-as-needed") => self.mode.is_as_needed = name == "as-needed",
            "static" | "Bstatic" | "dn" | "non_shared" => self.mode.is_static = true,
            "Bdynamic" | "dy" | "call_shared" => self.mode.is_static = false,
            "push-state" => self.saved_modes.push(self.mode),
            "pop-state" => {
                self.mode = self.saved_modes.pop().ok_or_else(|| Stop::error("--pop-state has no --push-state"))?
            }
            "shared" | "Bshareable" => options.output = Output::Shared,
            "pie" | "pic-executable" => options.output = Output::Movable,
            "no-pie" => options.output = Output::Fixed,
            "no-dynamic-linker" => options.has_no_interpreter = true,
            "no-undefined" => options.forbids_undefined = true,
            name @ ("E" | "export-dynamic" | "no-export-dynamic") => options.export_all = name != "no-export-dynamic",
            name @ ("enable-new-dtags" | "disable-new-dtags") => {
                options.uses_old_run_path = name == "disable-new-dtags"
            }
            "Bsymbolic" => options.symbolic = Symbolic::All,
            "Bsymbolic-functions" => options.symbolic = Symbolic::Functions,
            "v" | "V" | "version" => return Err(Stop::Answer(Command::Linker.version())),
            "r" | "relocatable" => {
                return Err(Stop::unsupported(argument, "the output is an executable or a shared library"));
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
            "relro" | "norelro" => options.relro = Some(keyword.is("relro")),
            "execstack" | "noexecstack" => options.executable_stack = keyword.is("execstack"),
            "separate-code" | "noseparate-code" => options.separate_code = keyword.is("separate-code"),
            "muldefs" => options.allow_multiple_definitions = true,
            "now" | "lazy" => options.binds_now = keyword.is("now"),
            "defs" | "undefs" => options.forbids_undefined = keyword.is("defs"),
            "nodelete" => options.stays_loaded = true,
            "text"
            | "notext"
            | "origin"
            | "combreloc"
            | "pack-relative-relocs"
            | "max-page-size=4096"
            | "common-page-size=4096" => {}
            _ => return Err(Stop::unknown_flag(format!("-z {keyword}"))),
        }
        Ok(())
    }
}
