//! GNU ld's command line: the flags that take a value.

use std::path::PathBuf;

use lathe_linker::Order;
use lathe_linker::resolve::Wrapped;
use lathe_linker::script::{Export, VersionScript};

use super::{Link, Source};
use crate::arguments::Argument;
use crate::input;
use crate::session::{Outcome, Stop};

const LARGEST_PAGE: u64 = 1 << 30;

type Setter = fn(&mut Link, Argument) -> Outcome;

pub(super) struct ValueFlag {
    pub short: Option<&'static str>,
    pub long: &'static str,
    pub set: Setter,
}

const fn both(short: &'static str, long: &'static str, set: Setter) -> ValueFlag {
    ValueFlag { short: Some(short), long, set }
}

const fn long(long: &'static str, set: Setter) -> ValueFlag {
    ValueFlag { short: None, long, set }
}

pub(super) const VALUE_FLAGS: &[ValueFlag] = &[
    // Files.
    both("-o", "output", |link, path| set(&mut link.output, Some(path.into_path()))),
    both("-L", "library-path", |link, path| push(&mut link.folders, path.into_path())),
    both("-l", "library", |link, name| name.into_string().map(|name| link.add(Source::Library(name)))),
    both("-b", "format", |link, name| set(&mut link.mode.is_raw, is_binary("-b", &name)?)),
    long("oformat", |link, name| set(&mut link.options.is_flat, Some(is_binary("--oformat", &name)?))),
    long("sysroot", |link, path| set(&mut link.root, path.into_path())),
    long("Map", |link, path| set(&mut link.map, Some(path.into_path()))),
    long("dependency-file", |link, path| set(&mut link.dependency_file, Some(path.into_path()))),
    both("-m", "m", |_, name| choose("-m", &name, &[("elf_x86_64", ())])),
    // Symbols.
    both("-e", "entry", |link, name| set(&mut link.options.entry, Some(name.into_string()?))),
    both("-u", "undefined", |link, name| push(&mut link.options.required, name.into_string()?)),
    long("require-defined", |link, name| push(&mut link.options.demanded, name.into_string()?)),
    long("wrap", |link, name| push(&mut link.options.wrapped, Wrapped::new(&name.into_string()?))),
    long("defsym", |link, text| Ok(link.options.define_symbol(&text.into_string()?)?)),
    long("unresolved-symbols", Link::take_undefined_policy),
    long("retain-symbols-file", |link, path| {
        let text = input::read_text(link.scripts.push_mut(path.into_path()))?;
        set(&mut link.options.retained, Some(text.split(u8::is_ascii_whitespace).map(Vec::from).collect()))
    }),
    // Layout.
    both("-T", "script", |link, path| {
        link.add(Source::Script(path.into_path()));
        Ok(())
    }),
    long("Ttext", |link, value| push(&mut link.options.section_starts, start(".text", value.text())?)),
    long("Tdata", |link, value| push(&mut link.options.section_starts, start(".data", value.text())?)),
    long("Tbss", |link, value| push(&mut link.options.section_starts, start(".bss", value.text())?)),
    long("section-start", |link, value| match value.text().rsplit_once('=') {
        Some((name, address)) => push(&mut link.options.section_starts, start(name, address)?),
        None => Err(Stop::error(format!("--section-start needs SECTION=ADDRESS, not '{value}'"))),
    }),
    long("Ttext-segment", |link, value| push(&mut link.options.segment_starts, start("text-segment", value.text())?)),
    long("image-base", |link, value| push(&mut link.options.segment_starts, start("text-segment", value.text())?)),
    long("sort-section", |link, key| {
        let order = choose("--sort-section", &key, &[("name", Order::Name), ("alignment", Order::Alignment)])?;
        set(&mut link.options.section_order, Some(order))
    }),
    long("orphan-handling", |link, way| {
        set(&mut link.options.forbids_orphans, choose("--orphan-handling", &way, &[("place", false), ("error", true)])?)
    }),
    long("compress-debug-sections", |link, way| {
        let ways = [("none", false), ("zlib", true), ("zlib-gabi", true)];
        set(&mut link.options.compresses_debug, choose("--compress-debug-sections", &way, &ways)?)
    }),
    both("-z", "z", Link::take_keyword),
    // Dynamic linking.
    both("-h", "soname", |link, name| set(&mut link.options.soname, Some(name.into_string()?))),
    both("-I", "dynamic-linker", |link, path| set(&mut link.options.interpreter, Some(path.into_string()?))),
    both("-R", "rpath", Link::take_run_path),
    long("rpath-link", |link, paths| {
        link.dependency_folders.extend(std::env::split_paths(&paths.into_path()));
        Ok(())
    }),
    long("init", |link, name| set(&mut link.options.initializer, Some(name.into_string()?))),
    long("fini", |link, name| set(&mut link.options.finalizer, Some(name.into_string()?))),
    long("hash-style", |link, style| {
        let styles = [("gnu", false), ("sysv", true), ("both", true)];
        set(&mut link.options.has_old_hash_table, choose("--hash-style", &style, &styles)?)
    }),
    long("exclude-libs", |link, names| {
        link.options.excluded_archives.extend(names.into_string()?.split([',', ':']).map(String::from));
        Ok(())
    }),
    long("version-script", |link, path| read_versions(&mut link.options.versions, &mut link.scripts, path)),
    long("dynamic-list", |link, path| {
        read_versions(link.options.dynamic_list.get_or_insert_default(), &mut link.scripts, path)
    }),
    long("export-dynamic-symbol-list", |link, path| read_versions(&mut link.options.exported, &mut link.scripts, path)),
    long("export-dynamic-symbol", |link, pattern| {
        link.options.exported.add_pattern(&pattern.into_string()?, Export::Unversioned).map_err(Stop::error)
    }),
    // These only tune, or serve objects of bytecode, which are refused when they come.
    long("plugin", |_, _| Ok(())),
    long("plugin-opt", |_, _| Ok(())),
    long("hash-size", |_, _| Ok(())),
    both("-O", "O", |_, level| size(level.text()).map(drop)),
];

fn set<T>(setting: &mut T, value: T) -> Outcome {
    *setting = value;
    Ok(())
}

fn push<T>(list: &mut Vec<T>, value: T) -> Outcome {
    list.push(value);
    Ok(())
}

fn choose<T: Copy>(flag: &str, name: &Argument, choices: &[(&str, T)]) -> Outcome<T> {
    let names = || Vec::from_iter(choices.iter().map(|it| it.0)).join(", ");
    let found = choices.iter().find(|it| name.is(it.0)).map(|it| it.1);
    found.ok_or_else(|| Stop::unsupported(format!("{flag} {name}"), &format!("the choices are {}", names())))
}

fn is_binary(flag: &str, format: &Argument) -> Outcome<bool> {
    choose(flag, format, &[("binary", true), ("elf64-x86-64", false), ("default", false)])
}

/// An address is hexadecimal, with or without `0x`.
fn start(name: &str, address: &str) -> Outcome<(String, u64)> {
    let digits = address.strip_prefix("0x").or(address.strip_prefix("0X")).unwrap_or(address);
    let problem = |_| Stop::error(format!("'{address}' is not a hexadecimal address for {name}"));
    Ok((name.into(), u64::from_str_radix(digits, 16).map_err(problem)?))
}

pub(super) fn size(text: &str) -> Outcome<u64> {
    let parsed = text.strip_prefix("0x").map_or_else(|| text.parse(), |digits| u64::from_str_radix(digits, 16));
    parsed.map_err(|_| Stop::error(format!("'{text}' is not a number")))
}

pub(super) fn page_size(text: &str) -> Outcome<u64> {
    let size = Some(size(text)?).filter(|&it| it.is_power_of_two() && it <= LARGEST_PAGE);
    size.ok_or_else(|| Stop::error(format!("a page size is a power of two, at most {LARGEST_PAGE:#x}, not {text}")))
}

fn read_versions(script: &mut VersionScript, read: &mut Vec<PathBuf>, path: Argument) -> Outcome {
    let path = read.push_mut(path.into_path());
    Ok(script.add(&input::name_of(path), &String::from_utf8_lossy(&input::read_text(path)?))?)
}

impl Link {
    fn take_run_path(&mut self, folder: Argument) -> Outcome {
        let folder = folder.into_string()?;
        if std::path::Path::new(&folder).is_file() {
            return Err(Stop::unsupported(
                format!("-R {folder}"),
                "symbols cannot be taken from a file; name a folder",
            ));
        }
        match &mut self.options.run_path {
            Some(known) if known.split(':').any(|it| it == folder) => {}
            Some(known) => *known += &format!(":{folder}"),
            None => self.options.run_path = Some(folder),
        }
        Ok(())
    }

    fn take_undefined_policy(&mut self, policy: Argument) -> Outcome {
        let policies = [
            ("report-all", [true, true]),
            ("ignore-all", [false, false]),
            ("ignore-in-object-files", [false, true]),
            ("ignore-in-shared-libs", [true, false]),
        ];
        [self.options.forbids_undefined, self.checks_libraries] =
            choose("--unresolved-symbols", &policy, &policies)?.map(Some);
        Ok(())
    }
}
