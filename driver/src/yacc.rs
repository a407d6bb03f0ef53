//! `lathe-yacc`. Its flags are in the style of `getopt`: letters can be joined, as in `-dv`.

use std::path::{Path, PathBuf};

use lathe_grammar::yacc::{self, Generated, OutputFile, Setting, Switch};
use lathe_source::{SourceMap, Warnings, has_errors};

use crate::arguments::{Argument, Arguments};
use crate::input;
use crate::output::{self, Access};
use crate::session::{Outcome, Session, Stop};

/// The long flag that each letter stands for.
const LETTERS: [(char, &str); 18] = [
    ('b', "file-prefix"),
    ('d', "header"),
    ('D', "define"),
    ('f', "feature"),
    ('F', "force-define"),
    ('h', "help"),
    ('H', "header"),
    ('k', "token-table"),
    ('l', "no-lines"),
    ('L', "language"),
    ('o', "output"),
    ('p', "name-prefix"),
    ('r', "report"),
    ('S', "skeleton"),
    ('t', "debug"),
    ('v', "verbose"),
    ('V', "version"),
    ('y', "yacc"),
];

/// The letters that take the rest of their argument as a value.
const LETTERS_WITH_VALUES: &str = "bDfFHLoprS";

#[derive(Default)]
struct Request {
    source: Option<PathBuf>,
    settings: Vec<Setting>,
    warnings: Warnings,
}

pub fn run(session: &mut Session, arguments: Arguments) -> Outcome {
    let Request { source, settings, warnings } = Request::read(session, arguments)?;
    let source = source.ok_or_else(|| Stop::error("no grammar file given; see --help"))?;
    let text = session.timed("read", || input::read_text(&source))?;
    let mut sources = SourceMap::new();
    let file = sources.add_file(input::name_of(&source), text).map_err(|error| Stop::error(error.message))?;
    let Generated { mut diagnostics, code, report } =
        session.timed("generate", || yacc::generate(&sources, file, &settings));
    for warning in diagnostics.iter_mut().filter(|diagnostic| !diagnostic.is_error()) {
        warning.warning_name.get_or_insert("other");
    }
    warnings.apply(&mut diagnostics, &sources);
    session.show(&diagnostics, &sources);
    let has_failed = has_errors(&diagnostics);
    let files = Vec::from_iter(code.into_iter().filter(|_| !has_failed).chain(report));
    session.timed("write", || write(&files, &source))?;
    if has_failed { Err(Stop::Reported) } else { Ok(()) }
}

fn write(files: &[OutputFile], source: &Path) -> Outcome {
    for (position, file) in files.iter().enumerate() {
        output::refuse_if_input(Path::new(&file.name), [source])?;
        if files[..position].iter().any(|earlier| earlier.name == file.name) {
            return Err(Stop::error(format!("two outputs are both named {}", file.name)));
        }
    }
    // The parser is last, so that make never finds it new beside an old header.
    files.iter().rev().try_for_each(|file| output::write(Path::new(&file.name), &file.contents, Access::DATA))
}

impl Request {
    fn read(session: &mut Session, mut arguments: Arguments) -> Outcome<Request> {
        let (mut request, mut are_flags_over) = (Request::default(), false);
        while let Some(argument) = arguments.next()? {
            if are_flags_over || !argument.is_flag() {
                if request.source.replace(argument.into_path()).is_some() {
                    return Err(Stop::error("more than one grammar file; a parser is made from one"));
                }
            } else if argument.is("--") {
                are_flags_over = true;
            } else if let Some(names) = argument.after("-W") {
                request.take_warnings(names.text());
            } else if !argument.text().starts_with("--") {
                spell_out(&argument.into_string()?, &mut arguments)?;
            } else if !session.take_common_flag(&argument)? {
                request.take_long_flag(argument.text(), &mut arguments)?;
            }
        }
        Ok(request)
    }

    fn take_long_flag(&mut self, flag: &str, arguments: &mut Arguments) -> Outcome {
        let (name, joined) = flag.split_once('=').map_or((flag, None), |(name, value)| (name, Some(value)));
        let mut value = || joined.map_or_else(|| arguments.required(name)?.into_string(), |it| Ok(it.to_owned()));
        let setting = match (&name[2..], joined) {
            ("header" | "defines", None) => Setting::On(Switch::Header),
            ("header" | "defines", Some(_)) => Setting::HeaderFile(value()?),
            ("verbose", None) => Setting::On(Switch::Report),
            ("locations", None) => Setting::On(Switch::Locations),
            ("token-table", None) => Setting::On(Switch::TokenTable),
            ("no-lines", None) => Setting::On(Switch::NoLines),
            ("debug", None) => Setting::define("parse.trace", ""),
            ("output" | "output-file", _) => Setting::ParserFile(value()?),
            ("file-prefix", _) => Setting::FilePrefix(value()?),
            ("name-prefix", _) => Setting::NamePrefix(value()?),
            ("report-file", _) => Setting::ReportFile(value()?),
            ("language", _) => Setting::Language(value()?),
            ("skeleton", _) => Setting::Skeleton(value()?),
            ("report", _) if value()? == "none" => return Ok(()),
            ("report", _) => Setting::On(Switch::Report),
            ("define" | "force-define", _) => {
                let definition = value()?;
                let (name, value) = definition.split_once('=').unwrap_or((&definition, ""));
                Setting::define(name, value.strip_prefix('"').and_then(|it| it.strip_suffix('"')).unwrap_or(value))
            }
            ("warnings", names) => {
                self.take_warnings(names.unwrap_or_default());
                return Ok(());
            }
            // These ask for what is done anyway, or concern only the look of messages.
            ("yacc" | "fixed-output-files" | "color", _) | ("feature", None | Some("caret" | "no-caret")) => {
                return Ok(());
            }
            _ => return Err(Stop::unknown_flag(flag)),
        };
        self.settings.push(setting);
        Ok(())
    }

    fn take_warnings(&mut self, names: &str) {
        let expand = |name| if name == "none" { "no-other,no-conflicts-sr,no-conflicts-rr" } else { name };
        names.split(',').flat_map(|name| expand(name).split(',')).for_each(|name| self.warnings.take_flag(name));
    }
}

/// Puts the long forms of some letters before the other arguments.
fn spell_out(letters: &str, arguments: &mut Arguments) -> Outcome {
    let mut flags = Vec::new();
    for (at, letter) in letters.char_indices().skip(1) {
        let known = LETTERS.iter().find(|known| known.0 == letter);
        let (_, name) = known.ok_or_else(|| Stop::unknown_flag(format!("-{letter}")))?;
        let rest = &letters[at + 1..];
        if LETTERS_WITH_VALUES.contains(letter) && !rest.is_empty() {
            flags.push(format!("--{name}={rest}"));
            break;
        }
        flags.push(format!("--{name}"));
    }
    arguments.insert(flags.iter().map(|flag| Argument::from(flag.as_str())));
    Ok(())
}
