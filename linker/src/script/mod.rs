//! The small languages of GNU ld: version scripts, and the scripts that stand for a list of libraries.

mod inputs;
mod versions;

pub use self::inputs::{NamedInput, named_inputs};
pub use self::versions::{Export, Version, VersionScript};
use crate::LinkError;

const SIGNS: &str = "(){};:,";

/// Words, quoted strings and signs, with comments left out.
struct Tokens<'a> {
    file: &'a str,
    text: &'a str,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    fn new(file: &'a str, text: &'a str) -> Tokens<'a> {
        let text = text.trim_end();
        Tokens { file, text, rest: text }
    }

    fn error<T>(&self, problem: impl std::fmt::Display) -> Result<T, LinkError> {
        let line = 1 + self.text[..self.text.len() - self.rest.len()].matches('\n').count();
        Err(LinkError::new(format!("{}:{line}: {problem}", self.file)))
    }

    /// Empty at the end. A string keeps its quotes.
    fn peek(&mut self) -> &'a str {
        loop {
            self.rest = self.rest.trim_start();
            let comment = [("/*", "*/"), ("#", "\n")]
                .into_iter()
                .find_map(|(start, end)| Some((self.rest.strip_prefix(start)?, end)));
            let Some((inside, end)) = comment else { break };
            self.rest = inside.split_once(end).map_or("", |parts| parts.1);
        }
        let length = match self.rest.chars().next() {
            Some('"') => self.rest[1..].find('"').map(|end| end + 2),
            Some(sign) if SIGNS.contains(sign) => Some(1),
            _ => self.rest.find(|it: char| it.is_whitespace() || SIGNS.contains(it)),
        };
        &self.rest[..length.unwrap_or(self.rest.len())]
    }

    fn accept(&mut self, token: &str) -> bool {
        let is_there = self.peek() == token;
        self.rest = &self.rest[if is_there { token.len() } else { 0 }..];
        is_there
    }

    fn expected<T>(&mut self, what: &str) -> Result<T, LinkError> {
        match self.peek() {
            "" => self.error(format_args!("expected {what} before the end of the file")),
            found => self.error(format_args!(
                "expected {what} before '{}'",
                found.chars().take(40).collect::<String>().escape_debug()
            )),
        }
    }

    fn expect(&mut self, sign: &str) -> Result<(), LinkError> {
        if self.accept(sign) { Ok(()) } else { self.expected(&format!("'{sign}'")) }
    }

    fn word(&mut self) -> Result<&'a str, LinkError> {
        let word = self.peek();
        if SIGNS.contains(word) {
            return self.expected("a name");
        }
        self.accept(word);
        Ok(word)
    }
}
