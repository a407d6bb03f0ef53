//! Fills in a skeleton, and keeps the `#line` directives of the result true.
//!
//! In a skeleton, `%if NAME`, `%else` and `%end` choose lines, `%insert NAME` stands for a block of lines, and `@NAME@`
//! for a few words. A line that starts with `%%` is a comment.

use lathe_source::{SourceMap, Span};

use crate::c_text::quote;

pub trait Filling {
    fn holds(&self, condition: &str) -> bool;
    fn words(&self, name: &str) -> String;
    fn insert(&self, name: &str, output: &mut Output);
}

pub struct Output<'a> {
    pub bytes: Vec<u8>,
    name: &'a str,
    lines: usize,
    /// `None` if there are to be no `#line` directives.
    sources: Option<&'a SourceMap>,
}

impl<'a> Output<'a> {
    pub fn new(name: &'a str, sources: Option<&'a SourceMap>) -> Output<'a> {
        Output { bytes: Vec::new(), name, lines: 0, sources }
    }

    pub fn line(&mut self, text: impl AsRef<[u8]>) {
        let text = text.as_ref();
        self.lines += 1 + text.iter().filter(|&&byte| byte == b'\n').count();
        self.bytes.extend(text);
        self.bytes.push(b'\n');
    }

    /// Writes C that starts at `span` of the user's file.
    pub fn code(&mut self, text: &[u8], span: Span) {
        let Some((file, line)) = self.sources.and_then(|sources| sources.file_and_line(span)) else {
            return self.line(text);
        };
        self.line(format!("#line {line} {}", quote(file.as_bytes(), '"')));
        self.line(text);
        self.line(format!("#line {} {}", self.lines + 2, quote(self.name.as_bytes(), '"')));
    }

    /// Writes the items of an initialiser, as many to a line as fit.
    pub fn list(&mut self, items: impl IntoIterator<Item = impl std::fmt::Display>) {
        const WIDTH: usize = 100;
        let mut line = String::new();
        for item in items {
            if line.len() >= WIDTH {
                self.line(std::mem::take(&mut line));
            }
            line += if line.is_empty() { "    " } else { " " };
            line += &item.to_string();
            line.push(',');
        }
        self.line(line.trim_end_matches(','));
    }

    pub fn expand(&mut self, skeleton: &str, filling: &impl Filling) {
        let mut conditions = Vec::new();
        for line in skeleton.lines() {
            match line.split_once(' ').unwrap_or((line, "")) {
                ("%if", condition) => conditions.push(filling.holds(condition)),
                ("%else", _) => conditions.last_mut().into_iter().for_each(|holds| *holds = !*holds),
                ("%end", _) => _ = conditions.pop(),
                (first, _) if first == "%%" || conditions.contains(&false) => {}
                ("%insert", name) => filling.insert(name, self),
                _ => {
                    let fill = |(index, piece): (usize, &str)| match index % 2 {
                        0 => piece.to_owned(),
                        _ => filling.words(piece),
                    };
                    self.line(String::from_iter(line.split('@').enumerate().map(fill)));
                }
            }
        }
    }
}
