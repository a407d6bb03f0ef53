//! `lathe-lex`. Nearly every flag is another spelling of an `%option`.

use std::path::{Path, PathBuf};

use lathe_grammar::lex::{OptionError, Options, Scanner};
use lathe_source::SourceMap;

use crate::arguments::{Argument, Arguments};
use crate::input;
use crate::output::{self, Access};
use crate::session::{Outcome, Session, Stop, print_message};

const LETTERS: [(char, &str); 23] = [
    ('+', "c++"),
    ('7', "7bit"),
    ('8', "8bit"),
    ('B', "batch"),
    ('F', "fast"),
    ('I', "interactive"),
    ('L', "noline"),
    ('P', "prefix"),
    ('R', "reentrant"),
    ('S', "skel"),
    ('X', "posix-compat"),
    ('b', "backup"),
    ('d', "debug"),
    ('f', "full"),
    ('i', "case-insensitive"),
    ('l', "lex-compat"),
    ('n', "noverbose"),
    ('o', "outfile"),
    ('p', "perf-report"),
    ('s', "nodefault"),
    ('t', "stdout"),
    ('v', "verbose"),
    ('w', "nowarn"),
];

#[derive(Default)]
struct Request {
    options: Options,
    inputs: Vec<PathBuf>,
    prints_tables: bool,
}

pub fn run(session: &mut Session, mut arguments: Arguments) -> Outcome {
    let mut request = Request::default();
    if std::env::var_os("POSIXLY_CORRECT").is_some() {
        request.take_flag("-X", &mut arguments)?;
    }
    while let Some(argument) = arguments.next()? {
        if argument.is("--") {
            request.inputs.extend(arguments.take_rest().into_iter().map(PathBuf::from));
        } else if !argument.is_flag() {
            request.inputs.push(argument.into_path());
        } else if !session.take_common_flag(&argument)? {
            request.take_flag(&argument.into_string()?, &mut arguments)?;
        }
    }
    if request.inputs.is_empty() {
        request.inputs.push("-".into());
    }
    let read = |path: &PathBuf| Ok((input::name_of(path), input::read_text(path)?));
    let files = session.timed("read", || request.inputs.iter().map(read).collect::<Outcome<_>>())?;
    let mut sources = SourceMap::new();
    let scanner = session.timed("automaton", || Scanner::new(&mut sources, files, request.options.clone()));
    let scanner = scanner.map_err(|error| {
        session.show(&[error], &sources);
        Stop::Reported
    })?;
    session.show(&scanner.warnings, &sources);
    session.timed("write", || request.write(&scanner, &sources))
}

impl Request {
    fn take_flag(&mut self, flag: &str, arguments: &mut Arguments) -> Outcome {
        if flag == "--tables" {
            self.prints_tables = true;
            return Ok(());
        } else if let Some(long) = flag.strip_prefix("--") {
            let (name, value) = long.split_once('=').map_or((long, None), |(name, value)| (name, Some(value)));
            return self.set(&format!("--{name}"), name, value, arguments);
        }
        let mut letters = flag[1..].chars();
        while let Some(letter) = letters.next() {
            let (flag, rest) = (format!("-{letter}"), Some(letters.as_str()).filter(|rest| !rest.is_empty()));
            match letter {
                'h' | '?' => arguments.insert([Argument::from("--help")]),
                'V' => arguments.insert([Argument::from("--version")]),
                'T' => self.prints_tables = true,
                'c' => {}
                'C' => return letters.try_for_each(|letter| self.take_compression(letter, arguments)),
                'D' => {
                    let definition =
                        rest.map_or_else(|| arguments.required(&flag)?.into_string(), |rest| Ok(rest.into()));
                    self.options.macros.push(definition?);
                    break;
                }
                _ => {
                    let row = LETTERS.iter().find(|row| row.0 == letter);
                    let (_, name) = row.ok_or_else(|| Stop::unknown_flag(&flag))?;
                    if "oPS".contains(letter) {
                        return self.set(&flag, name, rest, arguments);
                    }
                    self.set(&flag, name, None, arguments)?;
                }
            }
        }
        Ok(())
    }

    /// A letter after `-C`.
    fn take_compression(&mut self, letter: char, arguments: &mut Arguments) -> Outcome {
        match letter {
            'a' | 'e' | 'm' => Ok(()),
            'f' | 'F' => self.set("-C", "full", None, arguments),
            'r' => self.set("-C", "read", None, arguments),
            _ => Err(Stop::unknown_flag(format!("-C{letter}"))),
        }
    }

    /// A value that is needed and not joined to the flag is the next argument.
    fn set(&mut self, flag: &str, name: &str, value: Option<&str>, arguments: &mut Arguments) -> Outcome {
        let mut result = self.options.set(name, value);
        if value.is_none() && result == Err(OptionError::NeedsValue) {
            result = self.options.set(name, Some(&arguments.required(flag)?.into_string()?));
        }
        result.map_err(|error| match error {
            OptionError::Unknown => Stop::unknown_flag(flag),
            _ => Stop::error(format!("'{flag}' {error}")),
        })
    }

    fn write(&self, scanner: &Scanner, sources: &SourceMap) -> Outcome {
        let options = &scanner.options;
        let target = if options.has("stdout") { "-".to_owned() } else { options.outfile() };
        // The scanner is last, so that make does not take it for finished if another file fails.
        let mut files = Vec::from_iter(options.header_file.iter().map(|name| (name, scanner.header(sources, name))));
        files.extend(options.has("backup").then(|| (&options.backup_file, scanner.backing_up().into_bytes())));
        files.push((&target, scanner.source(sources)));
        for (index, (name, _)) in files.iter().enumerate() {
            output::refuse_if_input(Path::new(name), self.inputs.iter().map(PathBuf::as_path))?;
            let is_same = |other: &str| std::path::absolute(other).ok() == std::path::absolute(name).ok();
            if *name != "/dev/null" && files[..index].iter().any(|(other, _)| is_same(other)) {
                return Err(Stop::error(format!("two outputs would both be {name}")));
            }
        }
        files.iter().try_for_each(|(name, bytes)| output::write(Path::new(name), bytes, Access::DATA))?;
        if options.has("verbose") {
            print_message(&scanner.summary(sources));
        }
        match self.prints_tables {
            true if target == "-" => print_message(&scanner.packed_tables()),
            true => output::print(scanner.packed_tables().as_bytes())?,
            false => {}
        }
        Ok(())
    }
}
