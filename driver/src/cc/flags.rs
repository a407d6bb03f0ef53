//! gcc's command line: the flags about files, stages, the preprocessor and the linker.

use std::path::PathBuf;
use std::time::SystemTime;

use lathe_front::Conformance;
use lathe_preprocessor::{Definitions, MacroOption, Standard};

use super::code_flags::{self, CodeFlags};
use super::dependencies::{self, Listing};
use super::queries::{self, TARGET};
use super::settings::{Goal, Language, Operand, Platform, Settings};
use super::system::LibraryFlags;
use crate::arguments::{Argument, Arguments};
use crate::session::{Audience, Outcome, Session, Stop, print_message};
use crate::{Command, input};

type Setter = fn(&mut Parser, Argument) -> Outcome;

/// The flags whose value is joined to them or follows them.
const VALUE_FLAGS: [(&str, Setter); 16] = [
    ("-o", |parser, path| {
        parser.settings.output = Some(path.into_path());
        Ok(())
    }),
    ("-x", |parser, name| Language::named(&name).map(|language| parser.language = language)),
    ("-D", |parser, text| parser.add_macro(MacroOption::Define, text)),
    ("-U", |parser, name| parser.add_macro(MacroOption::Undefine, name)),
    ("-I", |parser, path| add_path(&mut parser.settings.preprocessor.include_directories, path)),
    ("-iquote", |parser, path| add_path(&mut parser.settings.preprocessor.quote_directories, path)),
    ("-isystem", |parser, path| add_path(&mut parser.settings.preprocessor.system_directories, path)),
    ("-idirafter", |parser, path| add_path(&mut parser.settings.preprocessor.after_directories, path)),
    ("-include", |parser, path| add_path(&mut parser.settings.preprocessor.forced_includes, path)),
    ("--include", |parser, path| add_path(&mut parser.settings.preprocessor.forced_includes, path)),
    ("-isysroot", |parser, path| {
        parser.library.root = path.into_path();
        Ok(())
    }),
    // No other program is run, so the folder can only hold start-up files and libraries.
    ("-B", |parser, path| {
        parser.library.link_flags.extend(["-L".into(), path]);
        Ok(())
    }),
    ("-MF", |parser, path| {
        parser.settings.dependencies.file = Some(path.into_path());
        Ok(())
    }),
    ("-MT", |parser, target| {
        target.into_string().map(|target| parser.settings.dependencies.targets.push(target.into()))
    }),
    ("-MQ", |parser, target| {
        parser.settings.dependencies.targets.push(dependencies::escaped(&target.into_path()));
        Ok(())
    }),
    ("--param", |_, _| Ok(())),
];

fn add_path(paths: &mut Vec<PathBuf>, path: Argument) -> Outcome {
    paths.push(path.into_path());
    Ok(())
}

struct Parser<'a> {
    session: &'a mut Session,
    arguments: &'a mut Arguments,
    settings: Settings,
    code: CodeFlags,
    library: LibraryFlags,
    /// What `-x` says the following files are.
    language: Option<Language>,
    verbose: bool,
    wants_disk: bool,
    /// They are read together, since a value may come in a flag of its own.
    for_assembler: Vec<Argument>,
}

/// Reads flags into `settings`. For `lathe run` it stops after `--`, or after a script.
pub fn parse(session: &mut Session, arguments: &mut Arguments, settings: Settings) -> Outcome<Settings> {
    let (code, library) = Default::default();
    let mut parser = Parser {
        session,
        arguments,
        settings,
        code,
        library,
        language: None,
        verbose: false,
        wants_disk: false,
        for_assembler: Vec::new(),
    };
    if let Some(libc) = std::env::var_os("LATHE_LIBC").filter(|libc| !libc.is_empty())
        && parser.session.audience != Audience::Caller
    {
        parser.library.choose("LATHE_LIBC=", &libc.to_string_lossy())?;
    }
    while let Some(argument) = parser.arguments.next()? {
        if argument.is("--") && parser.session.command == Command::Lathe {
            break;
        }
        if (argument.is("--interpret") || argument.is("--trace-calls")) && parser.session.command == Command::Lathe {
            parser.settings.interprets = true;
            parser.settings.traces_calls |= argument.is("--trace-calls");
            continue;
        }
        if argument.is_flag() {
            parser.flag(&argument)?;
            continue;
        }
        let path = argument.into_path();
        if parser.settings.takes_script && input::is_script(&path) {
            parser.settings.add_file(Some(Language::C), path.clone());
            parser.settings.script = Some(path);
            parser.arguments.skip("--");
            break;
        }
        parser.file(path)?;
    }
    parser.finish()
}

impl Parser<'_> {
    fn finish(mut self) -> Outcome<Settings> {
        let mut for_assembler = Arguments::default();
        for_assembler.insert(std::mem::take(&mut self.for_assembler));
        while let Some(flag) = for_assembler.next()? {
            self.settings.assembler.take(&flag, &mut for_assembler, self.session)?;
        }
        if self.settings.operands.is_empty() && self.settings.takes_any_file {
            self.file(PathBuf::from("-"))?;
        }
        if self.settings.operands.is_empty() && self.verbose {
            return Err(Stop::Answer(String::new()));
        }
        let Parser { mut settings, code, library, wants_disk, .. } = self;
        match settings.platform {
            Platform::Linux if wants_disk => return Err(Stop::error("--disk-image needs --target=x86_64-none")),
            Platform::Metal if wants_disk => settings.platform = Platform::Disk,
            _ => {}
        }
        if settings.operands.is_empty() {
            return Err(Stop::error("no input files"));
        }
        let header = settings.sources.iter().find(|source| source.language == Language::Header);
        if let Some(header) = header.filter(|_| settings.goal > Goal::Nothing) {
            return Err(Stop::error(format!(
                "{}: a header is included, not compiled; leave it out",
                header.path.display()
            )));
        }
        if settings.compiler.front.conformance == Conformance::Lenient
            && settings.preprocessor.warnings.may_be_on("pedantic")
        {
            settings.compiler.front.conformance = Conformance::Warned;
        }
        settings.preprocessor.timestamp = timestamp()?;
        code.define_macros(&mut settings);
        library.apply(&mut settings)?;
        Ok(settings)
    }

    fn file(&mut self, path: PathBuf) -> Outcome {
        let language = match self.language {
            Some(language) => Some(language),
            None if self.settings.takes_any_file => Language::of_file(&path).ok().flatten().or(Some(Language::C)),
            None if input::is_standard_stream(&path) => Some(Language::C),
            None => Language::of_file(&path)?,
        };
        self.settings.add_file(language, path);
        Ok(())
    }

    fn flag(&mut self, argument: &Argument) -> Outcome {
        if self.session.take_common_flag(argument)? || self.switch(argument)? || self.passed_on(argument)? {
            return Ok(());
        }
        for (name, set) in VALUE_FLAGS {
            if let Some(value) = self.arguments.joined_value(argument, name)? {
                return set(self, value);
            }
        }
        for name in ["-l", "-L", "-u", "-e", "-z", "-T"] {
            if let Some(value) = self.arguments.joined_value(argument, name)? {
                self.for_linker([name.into(), value]);
                return Ok(());
            }
        }
        match argument.text().split_once('=') {
            Some(("-std" | "--std", name)) => self.standard(name),
            Some(("--embed-dir", path)) => add_path(&mut self.settings.preprocessor.embed_directories, path.into()),
            Some(("--sysroot", path)) => {
                self.library.root = path.into();
                self.library.link_flags.push(argument.clone());
                Ok(())
            }
            Some(("--libc", value)) => self.library.choose("--libc=", value),
            Some(("--target", target)) => {
                self.settings.platform = match target.strip_prefix("x86_64-").unwrap_or_default() {
                    system if system.contains("linux") => Platform::Linux,
                    "none" | "unknown-none" | "elf" | "none-elf" | "unknown-none-elf" => Platform::Metal,
                    _ => return Err(Stop::unsupported(argument, "the targets are x86_64-linux-gnu and x86_64-none")),
                };
                Ok(())
            }
            _ => match argument.text().strip_prefix("-W") {
                Some(name) => {
                    self.settings.preprocessor.warnings.take_flag(name);
                    Ok(())
                }
                None => code_flags::take(argument, &mut self.code, &mut self.settings, self.session),
            },
        }
    }

    /// Returns whether `argument` is a flag that is spelt in just one way.
    fn switch(&mut self, argument: &Argument) -> Outcome<bool> {
        let settings = &mut self.settings;
        match argument.text() {
            "-c" => settings.goal = settings.goal.min(Goal::Object),
            "-S" => settings.goal = settings.goal.min(Goal::Assembly),
            "--emit-ir" => settings.goal = settings.goal.min(Goal::Ir),
            "-fsyntax-only" => settings.goal = settings.goal.min(Goal::Nothing),
            "-E" => settings.goal = settings.goal.min(Goal::Preprocessed),
            "--disk-image" => self.wants_disk = true,
            "--verify-ir" => settings.compiler.verify_ir = true,
            "-P" => settings.text.line_markers = false,
            "-dM" => settings.text.definitions = Definitions::Only,
            "-M" => (settings.goal, settings.dependencies.listing) = (Goal::Dependencies, Some(Listing::All)),
            "-MM" => (settings.goal, settings.dependencies.listing) = (Goal::Dependencies, Some(Listing::User)),
            "-MD" => settings.dependencies.listing = Some(Listing::All),
            "-MMD" => settings.dependencies.listing = Some(Listing::User),
            "-MP" => settings.dependencies.phony_targets = true,
            "-nostdinc" => settings.preprocessor.built_in_headers = &[],
            "-trigraphs" => settings.preprocessor.trigraphs = true,
            "-undef" => settings.preprocessor.only_standard_macros = true,
            "-ansi" => self.standard("c89")?,
            "-pthread" => self.add_macro(MacroOption::Define, "_REENTRANT".into())?,
            "-w" => settings.preprocessor.warnings.silent = true,
            "-nostdlib" => (settings.start_up_code, settings.c_library) = (false, false),
            "-nostartfiles" => settings.start_up_code = false,
            "-nodefaultlibs" | "-nolibc" => settings.c_library = false,
            "-s" => self.for_linker([argument.clone()]),
            "-lgcc" => settings.helpers = true,
            "-lgcc_eh" => settings.unwinder = true,
            "-lgcc_s" => self.for_linker(["-l:libgcc_s.so.1".into()]),
            flag if flag.starts_with("-T") && flag.contains('=') => self.for_linker([argument.clone()]),
            "-static-libgcc" | "-shared-libgcc" | "-pipe" | "--pipe" | "-no-canonical-prefixes" | "-nostdinc++" => {}
            flag if self.library.take(flag) => {}
            "-pedantic" | "--pedantic" => settings.preprocessor.warnings.take_flag("pedantic"),
            "-pedantic-errors" => {
                settings.preprocessor.warnings.take_flag("error=pedantic");
                settings.compiler.front.conformance = Conformance::Enforced;
            }
            "-v" | "--verbose" => {
                print_message(&format!("{}Target: {TARGET}\n", self.session.command.version()));
                self.verbose = true;
            }
            flag => return queries::answer(flag).map_or(Ok(false), |answer| Err(Stop::Answer(answer))),
        }
        Ok(true)
    }

    /// Returns whether `argument` carries flags for one of the stages.
    fn passed_on(&mut self, argument: &Argument) -> Outcome<bool> {
        let mut carried = |list: &str, single: &str| match argument.after(list) {
            Some(flags) => Ok(Some(flags.split_commas().collect::<Vec<_>>())),
            None if argument.is(single) => self.arguments.required(single).map(|flag| Some(vec![flag])),
            None => Ok(None),
        };
        if let Some(flags) = carried("-Wl,", "-Xlinker")? {
            self.for_linker(flags);
        } else if let Some(flags) = carried("-Wa,", "-Xassembler")? {
            self.for_assembler.extend(flags);
        } else if let Some(mut flags) = carried("-Wp,", "-Xpreprocessor")? {
            // The preprocessor's own -MD takes the file's name.
            if flags.len() == 2 && (flags[0].is("-MD") || flags[0].is("-MMD")) {
                flags.insert(1, "-MF".into());
            }
            self.arguments.insert(flags);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// Flags next to one another are kept together, since a value may come in a `-Wl` of its own.
    fn for_linker(&mut self, flags: impl IntoIterator<Item = Argument>) {
        match self.settings.operands.last_mut() {
            Some(Operand::LinkerFlags(earlier)) => earlier.extend(flags),
            _ => self.settings.operands.push(Operand::LinkerFlags(flags.into_iter().collect())),
        }
    }

    fn add_macro(&mut self, option: fn(String) -> MacroOption, text: Argument) -> Outcome {
        text.into_string().map(|text| self.settings.preprocessor.macros.push(option(text)))
    }

    fn standard(&mut self, name: &str) -> Outcome {
        let unknown = || {
            Stop::unsupported(format!("-std={name}"), "the standards are c89, c99, c11, c17, c23 and their gnu forms")
        };
        self.settings.preprocessor.standard = Standard::from_name(name).ok_or_else(unknown)?;
        Ok(())
    }
}

/// The time for `__DATE__` and `__TIME__`. Reproducible builds fix it with `SOURCE_DATE_EPOCH`.
fn timestamp() -> Outcome<i64> {
    const END_OF_YEAR_9999: i64 = 253_402_300_799;
    match std::env::var("SOURCE_DATE_EPOCH") {
        Ok(text) if !text.is_empty() => {
            let seconds = text.parse().ok().filter(|seconds| (0..=END_OF_YEAR_9999).contains(seconds));
            seconds.ok_or_else(|| Stop::error(format!("SOURCE_DATE_EPOCH must be a number of seconds, not '{text}'")))
        }
        _ => Ok(SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_secs() as i64)),
    }
}
