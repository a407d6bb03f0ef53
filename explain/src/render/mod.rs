//! Turns a report into text, JSON, dot or a page. Each format escapes the report's text in its own way.

mod dot;
mod json;
mod layers;
mod layout;
mod page;
mod text;

use crate::report::{Part, Report};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Dot,
    Html,
}

/// Why a report cannot be had in a format.
#[derive(Debug)]
pub enum Refusal {
    /// For dot.
    NoGraph,
    /// For a page that a browser would not open at once.
    TooLarge { megabytes: usize },
}

impl Format {
    /// From its name on the command line, or the extension of a file.
    pub fn named(name: &str) -> Option<Format> {
        Some(match name {
            "text" | "txt" => Format::Text,
            "json" => Format::Json,
            "dot" | "gv" => Format::Dot,
            "html" | "htm" => Format::Html,
            _ => return None,
        })
    }
}

pub fn render(report: &Report, format: Format) -> Result<String, Refusal> {
    match format {
        Format::Text => Ok(text::render(report)),
        Format::Json => Ok(format!("{:#}\n", json::render(report))),
        Format::Dot => Some(dot::render(report)).filter(|graphs| !graphs.is_empty()).ok_or(Refusal::NoGraph),
        Format::Html => page::render(report),
    }
}

fn heading(part: &Part) -> String {
    part.function.as_ref().map_or_else(|| part.title.clone(), |function| format!("{function}: {}", part.title))
}

/// Expands tabs, and replaces the characters that would move a terminal's cursor with pictures of them.
fn printable(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut column = 0;
    for character in text.chars() {
        let (shown, count) = match character {
            '\t' => (' ', 8 - column % 8),
            '\0'..' ' => (char::from_u32(0x2400 + character as u32).unwrap_or_default(), 1),
            _ if character.is_control() => (char::REPLACEMENT_CHARACTER, 1),
            _ => (character, 1),
        };
        result.extend(std::iter::repeat_n(shown, count));
        column += count;
    }
    result
}
