//! The commands' help texts, from which their manual pages and shell completions are also made.
//!
//! A text is paragraphs. One whose first line ends in a colon is a list: each row starts with two blanks, and has its
//! meaning after two or more blanks, or on further lines.

pub mod completions;
pub mod manual;

macro_rules! texts {
    ($($name:literal: $($file:literal)*;)*) => {
        /// Each command and subcommand, and its help.
        const TEXTS: &[(&str, &str)] = &[$(($name, concat!($(include_str!(concat!("../../help/", $file, ".txt"))),*)),)*];
    };
}

texts! {
    "lathe": "lathe" "common";
    "lathe explain": "explain" "common";
    "lathe grammar": "grammar" "common";
    "lathe automaton": "automaton" "common";
    "lathe-cpp": "cpp" "preprocessing" "common";
    "lathe-cc": "cc" "preprocessing" "common";
    "lathe-as": "as" "common";
    "lathe-ld": "ld" "common";
    "lathe-ar": "ar" "common";
    "lathe-load": "load" "common";
    "lathe-lex": "lex" "common";
    "lathe-yacc": "yacc" "common";
}

pub fn of(command: &str) -> String {
    TEXTS.iter().filter(|it| it.0 == command).map(|it| it.1).collect()
}

enum Paragraph {
    Usage(Vec<&'static str>),
    Prose(&'static str),
    List { heading: &'static str, rows: Vec<Row> },
}

struct Row {
    term: &'static str,
    meaning: String,
}

fn paragraphs(text: &'static str) -> impl Iterator<Item = Paragraph> {
    text.trim_end().split("\n\n").map(|text| match (text.strip_prefix("Usage:"), text.split_once(":\n  ")) {
        (Some(usage), _) => Paragraph::Usage(usage.lines().map(str::trim).collect()),
        (_, Some((heading, _))) => Paragraph::List { heading, rows: rows(&text[heading.len() + 2..]) },
        _ => Paragraph::Prose(text),
    })
}

fn rows(text: &'static str) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for line in text.lines() {
        match rows.last_mut().filter(|_| line.starts_with("   ")) {
            Some(row) => row.meaning = format!("{} {}", row.meaning, line.trim()).trim_start().into(),
            None => {
                let (term, meaning) = line.trim().split_once("  ").unwrap_or((line.trim(), ""));
                rows.push(Row { term, meaning: meaning.trim().into() });
            }
        }
    }
    rows
}

/// The flags that a text's lists name, each up to where its value would start.
fn flags(text: &'static str) -> Vec<String> {
    let mut flags = Vec::new();
    for paragraph in paragraphs(text) {
        let Paragraph::List { heading, rows } = paragraph else { continue };
        let words = rows.iter().flat_map(|row| row.term.split(' ').chain(row.meaning.split(' ')));
        flags.extend(words.filter(|_| !heading.starts_with("Example")).filter_map(flag_in));
    }
    flags.sort();
    flags.dedup();
    flags
}

fn flag_in(word: &str) -> Option<String> {
    let word = word.trim_start_matches('(').split(['[', ',', ';', ')', ':', '\'']).next()?;
    let flag = match word.split_once('=') {
        Some((name, value)) if value.starts_with(char::is_uppercase) => &word[..=name.len()],
        _ => word,
    };
    let is_pattern = ["NAME", "FILE", "KIND", "-N"].iter().any(|placeholder| flag.ends_with(placeholder));
    (flag.starts_with('-') && !flag.trim_start_matches('-').is_empty() && !is_pattern && flag != "-Wl")
        .then(|| flag.into())
}
