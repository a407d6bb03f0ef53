//! GNU ld's command line: the flags that take no value, and `-z`.

use lathe_linker::{BuildId, Output, Paging, Strip, Symbolic};

use super::values::{VALUE_FLAGS, page_size, size};
use super::{Link, Report};
use crate::Command;
use crate::arguments::{Argument, Arguments};
use crate::session::{Outcome, Stop};

/// Flags that only tune, or that ask for what is done anyway.
const HARMLESS: &str = "( ) start-group end-group no-copy-dt-needed-entries no-add-needed fatal-warnings no-fatal-warnings \
    relax no-relax X discard-locals g EL Qy demangle no-demangle no-keep-memory reduce-memory-overheads no-threads \
    color-diagnostics no-color-diagnostics error-unresolved-symbols no-print-gc-sections no-ld-generated-unwind-info \
    icf=none";

/// Those that a flag with a joined value would otherwise take for its own, as `-e` would `-emit-relocs`.
const REFUSED: [&str; 9] = [
    "emit-relocs",
    "embedded-relocs",
    "unique",
    "Ur",
    "Trodata-segment",
    "Tldata-segment",
    "enable-non-contiguous-regions",
    "warn-unresolved-symbols",
    "mri-script",
];

/// The keywords of `-z` that set a bit of `DT_FLAGS_1`.
const LOADER_FLAGS: [(&str, u64); 7] = [
    ("global", 0x2),
    ("nodelete", 0x8),
    ("initfirst", 0x20),
    ("nodlopen", 0x40),
    ("origin", 0x80),
    ("interpose", 0x400),
    ("nodefaultlib", 0x800),
];

impl Link {
    /// Takes one argument, and its value from `arguments` if it has one.
    pub fn take_argument(&mut self, argument: Argument, arguments: &mut Arguments) -> Outcome {
        if !argument.is_flag() {
            self.add_file(argument.into_path());
            return Ok(());
        }
        let name = argument.text().trim_start_matches('-');
        if REFUSED.contains(&name.split('=').next().unwrap_or_default()) {
            return Err(Stop::unknown_flag(argument));
        }
        if self.take_input_switch(name)? || self.take_output_switch(name)? || self.take_dynamic_switch(name) {
            return Ok(());
        }
        // Long names go first, so that `-entry=x` is not `-e ntry=x`.
        for flag in VALUE_FLAGS {
            if let Some(value) = arguments.long_value(&argument, flag.long)? {
                return (flag.set)(self, value);
            }
        }
        for flag in VALUE_FLAGS {
            if let Some(value) = flag.short.and_then(|short| argument.after(short)) {
                let value = if value.is("") { arguments.required(&argument)? } else { value };
                return (flag.set)(self, value);
            }
        }
        Err(Stop::unknown_flag(argument))
    }

    /// Each of these three returns whether `name` is one of its flags.
    fn take_input_switch(&mut self, name: &str) -> Outcome<bool> {
        match name {
            "runtime" => (self.start_up_code, self.c_library) = (true, true),
            "nostdlib" => self.system_folders = false,
            "whole-archive" | "no-whole-archive" => self.mode.is_whole_archive = name == "whole-archive",
            "as-needed" | "no-as-needed" => self.mode.is_as_needed = name == "as-needed",
            "static" | "Bstatic" | "dn" | "non_shared" => self.mode.is_static = true,
            "Bdynamic" | "dy" | "call_shared" => self.mode.is_static = false,
            "push-state" => self.saved_modes.push(self.mode),
            "pop-state" => {
                self.mode = self.saved_modes.pop().ok_or_else(|| Stop::error("--pop-state has no --push-state"))?
            }
            "allow-multiple-definition" => self.options.allow_multiple_definitions = true,
            "M" | "print-map" => self.map = Some("-".into()),
            "t" | "trace" | "verbose" => self.reports.push(Report::Inputs),
            "print-gc-sections" => self.reports.push(Report::Unreachable),
            "print-memory-usage" => self.reports.push(Report::Memory),
            "v" | "V" => self.reports.push(Report::Version),
            "version" => return Err(Stop::Answer(Command::Linker.version())),
            _ if name.starts_with("warn-") || name.starts_with("no-warn-") => {}
            _ => return Ok(HARMLESS.split(' ').any(|harmless| harmless == name)),
        }
        Ok(true)
    }

    fn take_output_switch(&mut self, name: &str) -> Outcome<bool> {
        let options = &mut self.options;
        match name {
            "shared" | "Bshareable" => options.output = Output::Shared,
            "pie" | "pic-executable" if options.output != Output::Relocatable => options.output = Output::Movable,
            "no-pie" if options.output == Output::Movable => options.output = Output::Fixed,
            "pie" | "pic-executable" | "no-pie" => {}
            "r" | "i" | "relocatable" => (options.output, self.mode.is_static) = (Output::Relocatable, true),
            "n" | "nmagic" => (options.paging, self.mode.is_static) = (Paging::Unpaged, true),
            "N" | "omagic" => (options.paging, self.mode.is_static) = (Paging::Writable, true),
            "no-omagic" => options.paging = Paging::Paged,
            "d" | "dc" | "dp" => options.allocates_commons = true,
            "sort-common" | "sort-common=descending" => options.sorts_commons = true,
            "check-sections" | "no-check-sections" => options.allows_overlaps = name != "check-sections",
            "s" | "strip-all" => options.strip = Strip::All,
            "S" | "strip-debug" => options.strip = options.strip.max(Strip::Debug),
            "x" | "discard-all" => options.strips_locals = true,
            "gc-sections" | "no-gc-sections" => options.gc_sections = name == "gc-sections",
            "eh-frame-hdr" | "no-eh-frame-hdr" => options.frame_index = name == "eh-frame-hdr",
            "build-id" | "build-id=fast" => options.build_id = Some(BuildId::Fast),
            "build-id=sha1" => options.build_id = Some(BuildId::Sha1),
            "build-id=none" => options.build_id = None,
            _ if let Some(digits) = name.strip_prefix("build-id=0x") => {
                let byte = |pair| u8::from_str_radix(str::from_utf8(pair).ok().filter(|it| it.len() == 2)?, 16).ok();
                let bytes = digits.as_bytes().chunks(2).map(byte).collect::<Option<_>>();
                let bytes = bytes.ok_or_else(|| Stop::error("--build-id=0x needs pairs of hexadecimal digits"))?;
                options.build_id = Some(BuildId::Given(bytes));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn take_dynamic_switch(&mut self, name: &str) -> bool {
        let options = &mut self.options;
        match name {
            "no-dynamic-linker" => options.has_no_interpreter = true,
            "no-undefined" => options.forbids_undefined = Some(true),
            "allow-shlib-undefined" | "no-allow-shlib-undefined" => {
                self.checks_libraries = Some(name.starts_with("no-"))
            }
            "undefined-version" | "no-undefined-version" => {
                options.forbids_undefined_versions = name.starts_with("no-")
            }
            "E" | "export-dynamic" | "no-export-dynamic" => options.export_all = name != "no-export-dynamic",
            "enable-new-dtags" | "disable-new-dtags" => options.uses_old_run_path = name == "disable-new-dtags",
            "Bsymbolic" => options.symbolic = Symbolic::All,
            "Bsymbolic-functions" => options.symbolic = Symbolic::Functions,
            "Bno-symbolic" => options.symbolic = Symbolic::Nothing,
            _ => return false,
        }
        true
    }

    pub(super) fn take_keyword(&mut self, keyword: Argument) -> Outcome {
        let options = &mut self.options;
        match keyword.text().split_once('=').unwrap_or((keyword.text(), "")) {
            ("relro" | "norelro", "") => options.relro = Some(keyword.is("relro")),
            ("execstack" | "noexecstack", "") => options.executable_stack = Some(keyword.is("execstack")),
            ("separate-code" | "noseparate-code", "") => options.separate_code = keyword.is("separate-code"),
            ("muldefs", "") => options.allow_multiple_definitions = true,
            ("now" | "lazy", "") => options.binds_now = keyword.is("now"),
            ("defs" | "undefs", "") => options.forbids_undefined = Some(keyword.is("defs")),
            ("max-page-size", value) => options.max_page_size = Some(page_size(value)?),
            ("common-page-size", value) => options.common_page_size = Some(page_size(value)?),
            ("stack-size", value) => options.stack_size = size(value)?,
            (
                "text" | "notext" | "combreloc" | "nocombreloc" | "pack-relative-relocs" | "nopack-relative-relocs",
                "",
            ) => {}
            ("nostart-stop-gc", "") | ("cet-report", "none") => {}
            (name, "") if let Some((_, bit)) = LOADER_FLAGS.iter().find(|it| it.0 == name) => {
                options.loader_flags |= bit
            }
            _ => return Err(Stop::unknown_flag(format!("-z {keyword}"))),
        }
        Ok(())
    }
}
