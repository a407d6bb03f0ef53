//! `lathe-as`, and the flags that `lathe-cc -Wa,` passes to the assembler.

use std::path::{Path, PathBuf};

use lathe_assembler::study::Study;
use lathe_assembler::{Assembled, Options, Syntax};
use lathe_source::{Diagnostics, FileId, Severity, SourceMap};

use crate::arguments::{Argument, Arguments};
use crate::output::{self, Access};
use crate::session::{Outcome, Session, Stop, print_message};
use crate::{cc, input};

/// What `-a` asks for.
#[derive(Default)]
struct Listing {
    has_lines: bool,
    has_symbols: bool,
    /// Without one, standard output.
    path: Option<PathBuf>,
}

/// GNU's flags that ask for what is done anyway, or that leave the object as it is.
const IDLE_FLAGS: &str = "--64 -Qy -Qn -D -f -k -s -J --divide --traditional-format --reduce-memory-overheads \
    --no-pad-sections --elf-stt-common=no \
    --generate-missing-build-notes=no -mamd64 -mintel64 -mmnemonic=att -mx86-used-note=no -O0";
const IDLE_FAMILIES: &str = "-march= -mtune= -msse-check= -moperand-check= --size-check= --hash-size=";

/// The beginnings of GNU's flags that would change the object, and why each is refused.
const REFUSED: [(&str, &str); 4] = [
    ("--32 --x32", "the only output is 64-bit ELF; '.code32' gives 32-bit code in it"),
    ("--compress-debug-sections", "the only compression is zlib"),
    ("--gstabs --gsframe --gdwarf-sections --gcodeview", "the only debug information is DWARF, in its usual sections"),
    (
        "-O -msse2avx -malign-branch -mbranches-within -mlfence -mfence-as -momit-lock -muse-unaligned",
        "instructions are encoded as they are written",
    ),
];

/// What `lathe-as` shares with `lathe-cc -Wa,`.
#[derive(Clone, Default)]
pub struct Flags {
    pub options: Options,
    warnings: Warnings,
}

#[derive(Clone, Copy, Default)]
enum Warnings {
    #[default]
    Shown,
    Hidden,
    Fatal,
}

pub fn run(session: &mut Session, mut arguments: Arguments) -> Outcome {
    let (mut target, mut rule_file) = (PathBuf::from("a.out"), None);
    let (mut paths, mut listing, mut flags) = (Vec::new(), Listing::default(), Flags::default());
    while let Some(argument) = arguments.next()? {
        if let Some(path) = arguments.joined_value(&argument, "-o")? {
            target = path.into_path();
        } else if let Some(path) = arguments.long_value(&argument, "MD")? {
            rule_file = Some(path.into_path());
        } else if let Some(letters) = argument.after("-a") {
            listing.take_letters(&letters)?;
        } else if argument.is("--") {
            paths.push(PathBuf::from("-"));
        } else if !argument.is_flag() {
            paths.push(argument.into_path());
        } else if !session.take_common_flag(&argument)? {
            flags.take(&argument, &mut arguments, session)?;
        }
    }
    paths.extend(paths.is_empty().then(|| PathBuf::from("-")));
    if paths.len() > 1 && listing.is_wanted() {
        return Err(Stop::error("a listing is of one input file"));
    }
    let outputs = Vec::from_iter([Some(&target), listing.path.as_ref(), rule_file.as_ref()].into_iter().flatten());
    if let Some(path) = outputs[1..].iter().find(|path| ***path == target) {
        let what = if listing.path.as_ref() == Some(path) { "the listing" } else { "the rule for make" };
        return Err(Stop::error(format!("{} cannot be both {what} and the object", path.display())));
    }
    let refuse = |inputs: &[PathBuf]| {
        outputs.iter().try_for_each(|path| output::refuse_if_input(path, inputs.iter().map(PathBuf::as_path)))
    };
    refuse(&paths)?;
    let (assembled, listed) = translate(session, &paths, &flags, &listing)?;
    refuse(&assembled.read_files)?;
    session.timed("write", || {
        match &listing.path {
            Some(path) => output::write(path, &listed, Access::DATA)?,
            None => output::print(&listed)?,
        }
        if let Some(path) = &rule_file {
            output::write(path, &rule(&target, paths.iter().chain(&assembled.read_files)), Access::DATA)?;
        }
        output::write(&target, &assembled.object, Access::DATA)
    })
}

/// Prints the messages. Gives the listing too, which is empty if none is wanted.
fn translate(session: &Session, paths: &[PathBuf], flags: &Flags, listing: &Listing) -> Outcome<(Assembled, Vec<u8>)> {
    let mut sources = SourceMap::new();
    let mut read = |path: &PathBuf| {
        let text = session.timed("read", || input::read_text(path))?;
        sources.add_file(input::name_of(path), text).map_err(|error| Stop::error(error.message))
    };
    let files = paths.iter().map(&mut read).collect::<Outcome<Vec<_>>>()?;
    let (result, messages) = match session.timed("assemble", || listing.assemble(&mut sources, &files, &flags.options))
    {
        Ok(mut result) => {
            let messages = flags.judge(std::mem::take(&mut result.0.warnings));
            (Some(result), messages)
        }
        Err(errors) => (None, errors),
    };
    session.show(&messages, &sources);
    result.filter(|_| !lathe_source::has_errors(&messages)).ok_or(Stop::Reported)
}

/// What `--MD` writes.
fn rule<'a>(target: &Path, inputs: impl Iterator<Item = &'a PathBuf>) -> Vec<u8> {
    let mut rule = [cc::escaped_for_make(target), b":".into()].concat();
    for path in inputs.filter(|path| !input::is_standard_stream(path)) {
        rule.extend(b" ".iter().chain(&cc::escaped_for_make(path)));
    }
    rule.push(b'\n');
    rule
}

impl Listing {
    /// Reads what follows `-a`: letters, and perhaps `=FILE`.
    fn take_letters(&mut self, rest: &Argument) -> Outcome {
        let letters = rest.text().split('=').next().unwrap_or_default();
        // There are no pages for `n` to leave out, and no lines of C for `h` to add.
        if let Some(letter) = letters.chars().find(|&letter| !"lshn".contains(letter)) {
            return Err(match letter {
                'c' | 'd' | 'g' | 'm' => Stop::unsupported(format!("-a{letter}"), "try 'lathe explain --stage pass1'"),
                _ => Stop::unknown_flag(format!("-a{rest}")),
            });
        }
        let is_everything = letters.is_empty();
        self.has_lines |= is_everything || letters.contains('l');
        self.has_symbols |= is_everything || letters.contains('s');
        match rest.after(&format!("{letters}=")) {
            Some(path) if path.is("") => return Err(Stop::error(format!("-a{rest} needs the name of a file"))),
            Some(path) => self.path = Some(path.into_path()),
            None => {}
        }
        Ok(())
    }

    fn is_wanted(&self) -> bool {
        self.has_lines || self.has_symbols
    }

    fn assemble(
        &self,
        sources: &mut SourceMap,
        files: &[FileId],
        options: &Options,
    ) -> Result<(Assembled, Vec<u8>), Diagnostics> {
        if !self.is_wanted() {
            return Ok((lathe_assembler::assemble_files(sources, files, options)?, Vec::new()));
        }
        let study = Study::of_file(sources, files[0], options)?;
        let mut listed =
            if self.has_lines { study.list_lines(sources, &sources.file(files[0]).text) } else { Vec::new() };
        if self.has_symbols {
            listed.extend(study.list_symbols(sources).bytes());
        }
        let Study { object, program, .. } = study;
        Ok((Assembled { object, warnings: program.warnings, read_files: program.read_files }, listed))
    }
}

impl Flags {
    pub fn take(&mut self, argument: &Argument, arguments: &mut Arguments, session: &Session) -> Outcome {
        let (options, text) = (&mut self.options, argument.text());
        match text {
            "-v" | "-V" | "-version" => print_message(&session.command.version()),
            "-W" | "--no-warn" => self.warnings = Warnings::Hidden,
            "--warn" => self.warnings = Warnings::Shown,
            "--fatal-warnings" => self.warnings = Warnings::Fatal,
            "--execstack" | "--noexecstack" => options.has_executable_stack = Some(text == "--execstack"),
            "-L" | "--keep-locals" => options.keeps_local_labels = true,
            "-mrelax-relocations=yes" | "-mrelax-relocations=no" => options.forbids_rewriting = text.ends_with("no"),
            "-msyntax=att" => options.syntax = Syntax::Att,
            "-msyntax=intel" => options.syntax = Syntax::Intel,
            "-mmnemonic=intel" if options.syntax == Syntax::Intel => {}
            "--compress-debug-sections" | "--compress-debug-sections=zlib" | "--compress-debug-sections=zlib-gabi" => {
                options.compresses_debug_sections = true
            }
            "--nocompress-debug-sections" | "--compress-debug-sections=none" => {
                options.compresses_debug_sections = false
            }
            "--alternate" => options.has_alternate_macros = true,
            "-mnaked-reg" => options.has_bare_registers = true,
            _ if let Some(version) = debug_version(text) => {
                (options.debug_version, options.working_folder) = (Some(version), cc::working_folder());
            }
            _ if IDLE_FLAGS.split(' ').any(|flag| flag == text) || starts_with_any(text, IDLE_FAMILIES) => {}
            _ => return self.take_with_value(argument, arguments),
        }
        Ok(())
    }

    fn take_with_value(&mut self, argument: &Argument, arguments: &mut Arguments) -> Outcome {
        if let Some(folder) = arguments.joined_value(argument, "-I")? {
            self.options.include_folders.push(folder.into_path());
        } else if let Some(value) = arguments.long_value(argument, "defsym")? {
            let definition = value.text().split_once('=').filter(|(name, _)| !name.is_empty());
            let definition = definition.and_then(|(name, number)| Some((name.to_owned(), integer(number)?)));
            let problem = || Stop::error(format!("'--defsym' needs NAME=NUMBER, not '{value}'"));
            self.options.definitions.push(definition.ok_or_else(problem)?);
        } else if let Some(value) = arguments.long_value(argument, "debug-prefix-map")? {
            let problem = || Stop::error(format!("'--debug-prefix-map' needs OLD=NEW, not '{value}'"));
            let (old, new) = value.text().split_once('=').ok_or_else(problem)?;
            self.options.debug_prefixes.0.push((old.into(), new.into()));
        } else {
            return Err(match REFUSED.iter().find(|(flags, _)| starts_with_any(argument.text(), flags)) {
                Some((_, reason)) => Stop::unsupported(argument, reason),
                None => Stop::unknown_flag(argument),
            });
        }
        Ok(())
    }

    /// Whether compiled code must go through text for the flags to reach it.
    pub fn changes_compiled_code(&self) -> bool {
        let options = &self.options;
        let reaches_text = !options.include_folders.is_empty() || !options.definitions.is_empty();
        let changes_syntax =
            options.syntax != Syntax::Att || options.has_bare_registers || options.has_alternate_macros;
        let changes_object =
            options.keeps_local_labels || options.forbids_rewriting || options.compresses_debug_sections;
        reaches_text || changes_syntax || changes_object || options.has_executable_stack == Some(true)
    }

    /// What is to be printed for these warnings.
    pub fn judge(&self, mut warnings: Diagnostics) -> Diagnostics {
        match self.warnings {
            Warnings::Shown => {}
            Warnings::Hidden => warnings.clear(),
            Warnings::Fatal => warnings.iter_mut().for_each(|warning| warning.severity = Severity::Error),
        }
        warnings
    }
}

fn starts_with_any(text: &str, beginnings: &str) -> bool {
    beginnings.split(' ').any(|beginning| text.starts_with(beginning))
}

/// The version of DWARF that `flag` asks for, if it asks for any.
fn debug_version(flag: &str) -> Option<u8> {
    match flag.trim_start_matches('-') {
        "g" | "gen-debug" => Some(5),
        name => name.strip_prefix("gdwarf")?.trim_start_matches('-').parse().ok().filter(|it| (2..=5).contains(it)),
    }
}

/// Decimal, hexadecimal after `0x`, or octal after a zero.
fn integer(text: &str) -> Option<i64> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    let value = match digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X")) {
        Some(digits) => u64::from_str_radix(digits, 16),
        None => u64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }),
    };
    value.ok().map(|value| if text.starts_with('-') { value.wrapping_neg() } else { value } as i64)
}
