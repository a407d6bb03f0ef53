//! `lathe automaton`.

use std::path::{Path, PathBuf};

use lathe_explain::automaton::{self, Language};
use lathe_explain::report::Report;
use lathe_grammar::regular::dfa::{MOST_STATES, TooLarge};
use lathe_grammar::regular::linear;
use lathe_grammar::regular::syntax::{Dialect, Reader};
use lathe_source::{Diagnostic, SourceMap};

use crate::arguments::Arguments;
use crate::input;
use crate::session::{Outcome, Session, Stop};
use crate::study::Destination;

/// Every state has its prefix, so the table is quadratic in this.
const LONGEST_KEYWORD: usize = 1000;

#[derive(Default)]
struct Request {
    words: Vec<String>,
    are_keywords: bool,
    grammar: Option<PathBuf>,
    input: Option<String>,
    destination: Destination,
}

pub fn run(session: &mut Session, arguments: Arguments) -> Outcome {
    let request = Request::parse(session, arguments)?;
    let input = request.input.as_deref();
    let (title, mut report) = match (&request.grammar, &request.words[..]) {
        (Some(path), []) => (input::name_of(path), of_grammar(session, path, input)?),
        (None, words) if request.are_keywords => (words.join(" "), of_keywords(words, input)?),
        (None, [pattern]) => (pattern.clone(), of_pattern(session, pattern, input)?),
        _ => {
            return Err(Stop::error(
                "give one pattern, in quotes, or --grammar or --keywords; see 'lathe automaton --help'",
            ));
        }
    };
    report.title = title;
    request.destination.write(&report, request.grammar.as_slice(), "try --format text")
}

impl Request {
    fn parse(session: &mut Session, mut arguments: Arguments) -> Outcome<Request> {
        let (mut request, mut has_flags) = (Request::default(), true);
        while let Some(argument) = arguments.next()? {
            if !has_flags || !argument.is_flag() {
                request.words.push(argument.into_string()?);
            } else if argument.is("--") {
                has_flags = false;
            } else if argument.is("--help") {
                return Err(Stop::Answer(crate::help::of("lathe automaton")));
            } else if argument.is("--keywords") {
                request.are_keywords = true;
            } else if let Some(path) = arguments.long_value(&argument, "grammar")? {
                request.grammar = Some(path.into_path());
            } else if let Some(text) = arguments.long_value(&argument, "match")? {
                request.input = Some(text.into_string()?);
            } else if !request.destination.take_flag(&argument, &mut arguments)?
                && !session.take_common_flag(&argument)?
            {
                return Err(Stop::unknown_flag(argument));
            }
        }
        Ok(request)
    }
}

fn too_large(_: TooLarge) -> Stop {
    Stop::error(format!(
        "the automaton is too large: the limit is {MOST_STATES} states, and fewer if they stand for large sets"
    ))
}

fn reported(session: &Session, sources: &SourceMap, error: Diagnostic) -> Stop {
    session.show(&[error], sources);
    Stop::Reported
}

fn of_pattern(session: &Session, text: &str, input: Option<&str>) -> Outcome<Report> {
    let mut sources = SourceMap::new();
    let undefined =
        |name: &str, span| Err(Diagnostic::error(span, format!("'{name}' is not defined; write '\\{{' for a brace")));
    let file = sources.add_file("<pattern>", format!("{text}\n").into_bytes());
    let pattern = file.and_then(|file| {
        Reader::new(text.as_bytes(), sources.file(file).start, Dialect::Textbook, &undefined).pattern()
    });
    let pattern = pattern.map_err(|error| reported(session, &sources, error))?;
    automaton::report(Language::Pattern(&pattern), input).map_err(too_large)
}

fn of_grammar(session: &Session, path: &Path, input: Option<&str>) -> Outcome<Report> {
    let (grammar, sources) = crate::grammar::read(session, path)?;
    let (nfa, symbols) = linear::nfa_of(&grammar).map_err(|error| reported(session, &sources, error))?;
    let names = symbols
        .iter()
        .enumerate()
        .map(|(state, symbol)| symbol.map_or_else(|| state.to_string(), |it| grammar.name(it).into()));
    automaton::report(Language::Grammar(nfa, names.collect()), input).map_err(too_large)
}

/// One argument may hold several, with blanks or commas between.
fn of_keywords(words: &[String], input: Option<&str>) -> Outcome<Report> {
    let keywords = Vec::from_iter(words.iter().flat_map(|word| word.split([' ', ','])).filter(|word| !word.is_empty()));
    if keywords.is_empty() || keywords.iter().any(|keyword| keyword.len() > LONGEST_KEYWORD) {
        return Err(Stop::error(format!("--keywords needs words, each of at most {LONGEST_KEYWORD} bytes")));
    }
    Ok(automaton::keywords(&keywords, input))
}
