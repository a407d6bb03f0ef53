//! Walks a command line in the style of gcc and GNU ld, whose long flags may have one dash and
//! whose values may be joined to them. `@file` stands for the words in that file.

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use crate::session::{Outcome, Session, Stop};

/// Only files that name one another in a circle come to this many.
const MOST_RESPONSE_FILES: usize = 2000;

#[derive(Clone, Debug)]
pub struct Argument(OsString);

impl Argument {
    /// For matching against flags. Empty if the argument is not UTF-8, as no flag's name fails to be.
    pub fn text(&self) -> &str {
        self.0.to_str().unwrap_or_default()
    }

    pub fn is(&self, text: &str) -> bool {
        self.0 == text
    }

    /// `-` alone is a file: standard input or output.
    pub fn is_flag(&self) -> bool {
        matches!(self.0.as_bytes(), [b'-', _, ..])
    }

    pub fn after(&self, prefix: &str) -> Option<Argument> {
        self.0.as_bytes().strip_prefix(prefix.as_bytes()).map(Argument::from)
    }

    pub fn split_commas(&self) -> impl Iterator<Item = Argument> {
        self.0.as_bytes().split(|&byte| byte == b',').map(Argument::from)
    }

    pub fn into_path(self) -> PathBuf {
        self.0.into()
    }

    pub fn into_string(self) -> Outcome<String> {
        self.0.into_string().map_err(|text| Stop::error(format!("'{}' is not valid UTF-8", text.display())))
    }
}

impl From<&[u8]> for Argument {
    fn from(bytes: &[u8]) -> Argument {
        Argument(OsStr::from_bytes(bytes).to_owned())
    }
}

impl From<&str> for Argument {
    fn from(text: &str) -> Argument {
        Argument(text.into())
    }
}

impl fmt::Display for Argument {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.display().fmt(formatter)
    }
}

#[derive(Default)]
pub struct Arguments {
    /// The name under which the command was started.
    pub program: PathBuf,
    rest: VecDeque<Argument>,
    response_files: usize,
}

impl Arguments {
    pub fn from_process() -> Arguments {
        let mut words = std::env::args_os();
        Arguments {
            program: words.next().unwrap_or_default().into(),
            rest: words.map(Argument).collect(),
            response_files: 0,
        }
    }

    /// Drops the next argument if it is `text`.
    pub fn skip(&mut self, text: &str) {
        self.rest.pop_front_if(|argument| argument.is(text));
    }

    pub fn next(&mut self) -> Outcome<Option<Argument>> {
        while let Some(argument) = self.rest.pop_front() {
            let Some(path) = argument.after("@").map(Argument::into_path) else { return Ok(Some(argument)) };
            self.response_files += 1;
            if self.response_files > MOST_RESPONSE_FILES {
                return Err(Stop::error(format!("response file {} includes itself", path.display())));
            }
            self.insert(read_response_file(&path)?);
        }
        Ok(None)
    }

    /// Puts `arguments` before the rest.
    pub fn insert(&mut self, arguments: impl IntoIterator<Item = Argument>) {
        let arguments: Vec<Argument> = arguments.into_iter().collect();
        arguments.into_iter().rev().for_each(|argument| self.rest.push_front(argument));
    }

    /// The next argument, which is the value of `flag`.
    pub fn required(&mut self, flag: impl fmt::Display) -> Outcome<Argument> {
        self.next()?.ok_or_else(|| Stop::error(format!("'{flag}' needs a value")))
    }

    /// The value, if `argument` is `flag` in the style of `-Idir` or `-I dir`.
    pub fn joined_value(&mut self, argument: &Argument, flag: &str) -> Outcome<Option<Argument>> {
        if argument.is(flag) { self.required(flag).map(Some) } else { Ok(argument.after(flag)) }
    }

    /// The value, if `argument` is `--name=value` or `--name value`, with two dashes or one.
    pub fn long_value(&mut self, argument: &Argument, name: &str) -> Outcome<Option<Argument>> {
        match argument.after("--").or_else(|| argument.after("-")).and_then(|rest| rest.after(name)) {
            Some(rest) if rest.is("") => self.required(argument).map(Some),
            rest => Ok(rest.and_then(|rest| rest.after("="))),
        }
    }

    /// For a command that takes one word and the common flags. `wanted` says what the word is.
    pub fn only_operand(mut self, session: &mut Session, wanted: &str) -> Outcome<Argument> {
        let mut operands = Vec::new();
        while let Some(argument) = self.next()? {
            if !argument.is_flag() {
                operands.push(argument);
            } else if !session.take_common_flag(&argument)? {
                return Err(Stop::unknown_flag(argument));
            }
        }
        operands.pop().filter(|_| operands.is_empty()).ok_or_else(|| Stop::error(format!("expected {wanted}")))
    }

    /// What is left, untouched: the arguments for a program that is to be run.
    pub fn take_rest(&mut self) -> Vec<OsString> {
        self.rest.drain(..).map(|argument| argument.0).collect()
    }
}

/// Words are separated by white space. Quotes group, and a backslash escapes any character.
fn read_response_file(path: &Path) -> Outcome<Vec<Argument>> {
    let text = lathe_source::read_file(path).map_err(|error| Stop::io("read response file", path.display(), &error))?;
    let mut bytes = text.into_iter();
    let mut words = Vec::new();
    let mut word: Option<Vec<u8>> = None;
    let mut quote = None;
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => word.get_or_insert_default().extend(bytes.next()),
            _ if quote == Some(byte) => quote = None,
            b'"' | b'\'' if quote.is_none() => {
                quote = Some(byte);
                word.get_or_insert_default();
            }
            _ if quote.is_none() && byte.is_ascii_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(byte),
        }
    }
    if quote.is_some() {
        return Err(Stop::error(format!("response file {} has a quote that is not closed", path.display())));
    }
    Ok(words.into_iter().chain(word).map(|word| Argument(OsString::from_vec(word))).collect())
}
