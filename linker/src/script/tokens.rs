//! Walks the text of a script.
//!
//! What makes a word depends on the place: `*.o` is one in a list of files, and `a*b` is three in an
//! expression. So the parser says which characters it wants, and there is no list of tokens.

use std::fmt;
use std::sync::Arc;

use crate::LinkError;

const SIGNS: &str = "(){};:,";

#[derive(Debug, PartialEq, Eq)]
pub struct ScriptFile {
    pub name: String,
    pub text: String,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Position {
    pub file: Arc<ScriptFile>,
    pub offset: usize,
}

impl Position {
    pub(crate) fn error(&self, problem: impl fmt::Display) -> LinkError {
        LinkError { position: Some(self.clone()), ..LinkError::new(problem.to_string()) }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let lines = self.file.text[..self.offset].split('\n');
        let (line, before) = lines.enumerate().last().unwrap_or_default();
        write!(formatter, "{}:{}:{}", self.file.name, line + 1, before.chars().count() + 1)
    }
}

pub(super) type Parsed<T = ()> = Result<T, LinkError>;

#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    file: &'a Arc<ScriptFile>,
    /// It never starts with a blank or a whole comment.
    rest: &'a str,
}

pub(super) fn is_in_symbol(character: char) -> bool {
    character.is_alphanumeric() || "_.$@".contains(character)
}

pub(super) fn is_in_path(character: char) -> bool {
    !character.is_whitespace() && !"(){};,".contains(character)
}

fn is_in_word(character: char) -> bool {
    is_in_path(character) && character != ':'
}

impl ScriptFile {
    pub(super) fn new(name: &str, text: &str) -> Arc<ScriptFile> {
        Arc::new(ScriptFile { name: name.into(), text: text.trim_end().into() })
    }
}

impl<'a> Tokens<'a> {
    pub fn new(file: &'a Arc<ScriptFile>) -> Tokens<'a> {
        let mut tokens = Tokens { file, rest: &file.text };
        tokens.advance(0);
        tokens
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    pub fn position(&self) -> Position {
        Position { file: self.file.clone(), offset: self.file.text.len() - self.rest.len() }
    }

    pub fn error<T>(&self, problem: impl fmt::Display) -> Parsed<T> {
        Err(self.position().error(problem))
    }

    pub fn advance(&mut self, length: usize) {
        self.rest = self.rest[length..].trim_start();
        loop {
            self.rest = match (self.rest.strip_prefix("/*"), self.rest.starts_with('#')) {
                (Some(inside), _) if let Some((_, after)) = inside.split_once("*/") => after.trim_start(),
                (_, true) => self.rest.split_once('\n').map_or("", |parts| parts.1).trim_start(),
                _ => return,
            };
        }
    }

    /// A string with its quotes, or a run of characters that `belongs` accepts, which may be empty.
    pub fn peek_run(&self, belongs: fn(char) -> bool) -> &'a str {
        let length = match self.rest.strip_prefix('"') {
            Some(inside) => inside.find('"').map_or(0, |end| end + 2),
            None => self.rest.find(|it| !belongs(it)).unwrap_or(self.rest.len()),
        };
        let run = &self.rest[..length];
        // A comment may follow a word directly, but `/*` also stands in `build/*.o`.
        match run.find("/*") {
            Some(at) if at == 0 || self.rest[at + 2..].starts_with(char::is_whitespace) => &run[..at],
            _ => run,
        }
    }

    /// A word, a string or a sign.
    pub fn peek(&self) -> &'a str {
        if self.rest.starts_with(|it| SIGNS.contains(it)) { &self.rest[..1] } else { self.peek_run(is_in_word) }
    }

    /// Takes a keyword, if it is a whole word, or a sign.
    pub fn accept(&mut self, token: &str) -> bool {
        let is_there = match token.starts_with(char::is_alphabetic) {
            true => self.peek_run(is_in_symbol) == token,
            false => self.rest.starts_with(token),
        };
        if is_there {
            self.advance(token.len());
        }
        is_there
    }

    /// Takes `keyword` and `(`, if both are there.
    pub fn accept_call(&mut self, keyword: &str) -> bool {
        self.attempt(|ahead| (ahead.accept(keyword) && ahead.accept("(")).then_some(())).is_some()
    }

    /// Moves on only if `parse` finds something.
    pub fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let mut ahead = *self;
        parse(&mut ahead).inspect(|_| *self = ahead)
    }

    pub fn expected<T>(&self, what: &str) -> Parsed<T> {
        let length = self.peek().chars().count().clamp(1, 40);
        match self.rest.chars().take(length).collect::<String>() {
            _ if self.rest.starts_with("/*") => self.error("the comment has no end"),
            found if found.is_empty() => self.error(format_args!("expected {what} before the end of the file")),
            found => self.error(format_args!("expected {what} before '{}'", found.escape_debug())),
        }
    }

    pub fn expect(&mut self, sign: &str) -> Parsed {
        if self.accept(sign) { Ok(()) } else { self.expected(&format!("'{sign}'")) }
    }

    /// `value`, after the `)` that must follow it.
    pub fn close<T>(&mut self, value: T) -> Parsed<T> {
        self.expect(")").map(|()| value)
    }

    /// A string keeps its quotes.
    pub fn run(&mut self, belongs: fn(char) -> bool) -> Parsed<&'a str> {
        let run = self.peek_run(belongs);
        if run.is_empty() {
            return self.expected("a name");
        }
        self.advance(run.len());
        Ok(run)
    }

    pub fn word(&mut self) -> Parsed<&'a str> {
        self.run(is_in_word)
    }

    pub fn name(&mut self) -> Parsed<String> {
        Ok(self.run(|it| is_in_word(it) && !"=>".contains(it))?.trim_matches('"').into())
    }

    pub fn path(&mut self) -> Parsed<String> {
        Ok(self.run(is_in_path)?.trim_matches('"').into())
    }
}
