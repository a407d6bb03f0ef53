//! `lathe grammar`.

use std::path::{Path, PathBuf};

use lathe_explain::grammar::{METHODS, Options, RECOVERIES, Subject, study};
use lathe_explain::render::Format;
use lathe_explain::report::Report;
use lathe_grammar::context_free::attributes::Definitions;
use lathe_grammar::context_free::parse::Token;
use lathe_grammar::context_free::scanner::{self, Scanner};
use lathe_grammar::context_free::{Grammar, notation};
use lathe_source::{Diagnostic, Diagnostics, FileId, SourceMap, Span};

use crate::arguments::{Argument, Arguments};
use crate::input;
use crate::session::{Outcome, Session, Stop};
use crate::study::Destination;

#[derive(Default)]
struct Request {
    options: Options,
    destination: Destination,
    grammar: Option<PathBuf>,
    lexical_rules: Option<PathBuf>,
    /// The text itself, or the name of a file.
    input: Option<String>,
}

/// The files that have been read, and the messages about them.
struct Files<'a> {
    session: &'a Session,
    sources: SourceMap,
    paths: Vec<PathBuf>,
}

struct Text {
    file: FileId,
    contents: String,
    start: Span,
}

fn choice<T>(what: &str, name: &Argument, choices: impl Iterator<Item = (T, &'static str)> + Clone) -> Outcome<T> {
    let names = Vec::from_iter(choices.clone().map(|it| it.1)).join(", ");
    let found = choices.into_iter().find(|it| it.1.eq_ignore_ascii_case(name.text()));
    found.map(|it| it.0).ok_or_else(|| Stop::error(format!("unknown {what} '{name}'; there are {names}")))
}

impl Request {
    fn read(session: &mut Session, mut arguments: Arguments) -> Outcome<Request> {
        let mut request = Request::default();
        while let Some(argument) = arguments.next()? {
            if let Some(name) = arguments.long_value(&argument, "method")? {
                request.options.method = Some(choice("method", &name, METHODS.iter().map(|it| (it.0, it.1)))?);
            } else if let Some(name) = arguments.long_value(&argument, "recover")? {
                request.options.recovery = Some(choice("kind of recovery", &name, RECOVERIES.into_iter())?);
            } else if let Some(text) = arguments.long_value(&argument, "parse")? {
                request.input = Some(text.into_string()?);
            } else if let Some(path) = arguments.long_value(&argument, "tokens")? {
                request.lexical_rules = Some(path.into_path());
            } else if argument.is("--transform") {
                request.options.transforms = true;
            } else if argument.is("--help") {
                return Err(Stop::Answer(crate::help::of("lathe grammar")));
            } else if !argument.is_flag() {
                if request.grammar.replace(argument.clone().into_path()).is_some() {
                    return Err(Stop::error(format!(
                        "'{argument}' is a second grammar; put an input in quotes after --parse"
                    )));
                }
            } else if !request.destination.take_flag(&argument, &mut arguments)?
                && !session.take_common_flag(&argument)?
            {
                return Err(Stop::unknown_flag(argument));
            }
        }
        if request.input.is_none() && (request.options.recovery.is_some() || request.lexical_rules.is_some()) {
            let flag = if request.lexical_rules.is_some() { "--tokens" } else { "--recover" };
            return Err(Stop::error(format!("'{flag}' needs an input; give one with --parse")));
        }
        request.options.is_brief = request.destination.format() == Format::Text;
        Ok(request)
    }
}

impl Files<'_> {
    fn print(&self, diagnostics: &[Diagnostic]) {
        self.session.show(diagnostics, &self.sources);
    }

    fn checked<T>(&self, result: Result<T, Diagnostic>) -> Outcome<T> {
        result.map_err(|error| self.print(&[error])).map_err(|()| Stop::Reported)
    }

    /// Bytes that are not UTF-8 are taken as Windows-1252, so that names and typographic quotes keep their meaning.
    fn add(&mut self, name: String, bytes: &[u8]) -> Outcome<Text> {
        let widened = |&byte: &u8| match byte {
            0x91..=0x94 => ['‘', '’', '“', '”'][usize::from(byte - 0x91)],
            0x96 => '–',
            _ => byte.into(),
        };
        let chunks = bytes.utf8_chunks();
        let contents =
            String::from_iter(chunks.flat_map(|it| it.valid().chars().chain(it.invalid().iter().map(widened))));
        let added = self.sources.add_file(name, contents.clone().into());
        let file = self.checked(added)?;
        Ok(Text { file, contents, start: self.sources.file(file).start })
    }

    fn read(&mut self, path: &Path) -> Outcome<Text> {
        if input::is_standard_stream(path) && self.paths.iter().any(|it| it == path) {
            return Err(Stop::error("only one file can come from standard input"));
        }
        self.paths.push(path.into());
        self.add(input::name_of(path), &input::read_text(path)?)
    }

    fn grammar(&self, text: &Text) -> Outcome<(Grammar, Definitions)> {
        let mut warnings = Diagnostics::new();
        let read = if text.contents.lines().any(|line| line.trim_start().starts_with("%%")) {
            let grammar = lathe_grammar::yacc::read_grammar(&self.sources, text.file);
            Ok((grammar.map_err(|errors| self.print(&errors)).map_err(|()| Stop::Reported)?, Definitions::default()))
        } else {
            notation::read(&text.contents, text.start, &mut warnings)
        };
        let read = read.and_then(|read| notation::check(&read.0, &mut warnings).map(|()| read));
        self.print(&warnings);
        self.checked(read)
    }

    fn tokens(
        &mut self,
        grammar: &Grammar,
        given: &str,
        rules: Option<&Path>,
        reads_names: bool,
    ) -> Outcome<Vec<Token>> {
        let split = |text: &Text| scanner::split(grammar, &text.contents, text.start, reads_names);
        let (path, mut text) = (Path::new(given), self.add("<input>".into(), &lathe_source::decode(given.into()))?);
        // The names of terminals mean themselves, whatever files there are.
        let is_sentence = || split(&text).is_ok_and(|tokens| tokens.iter().all(|it| it.terminal != Token::UNKNOWN));
        let is_file = input::is_standard_stream(path) || (path.exists() && !path.is_dir());
        if is_file && (rules.is_some() || input::is_standard_stream(path) || !is_sentence()) {
            text = self.read(path)?;
        }
        let Some(rules) = rules else { return self.checked(split(&text)) };
        let rules = self.read(rules)?;
        self.checked(
            Scanner::new(grammar, &rules.contents, rules.start).and_then(|it| it.scan(&text.contents, text.start)),
        )
    }
}

pub fn run(session: &mut Session, arguments: Arguments) -> Outcome {
    let request = Request::read(session, arguments)?;
    let path = request.grammar.as_ref().ok_or_else(|| Stop::error("no grammar given; see 'lathe grammar --help'"))?;
    let mut files = Files { session, sources: SourceMap::new(), paths: Vec::new() };
    let text = files.read(path)?;
    let (grammar, definitions) = session.timed("read", || files.grammar(&text))?;
    let rules = request.lexical_rules.as_deref();
    let scan = |given| session.timed("scan", || files.tokens(&grammar, given, rules, !definitions.0.is_empty()));
    let tokens = request.input.as_deref().map(scan).transpose()?;
    let (input, is_scanned) = (tokens.as_deref(), rules.is_some());
    let subject = Subject { sources: &files.sources, grammar: &grammar, definitions: &definitions, input, is_scanned };
    let (report, faults) = files.checked(session.timed("study", || study(&subject, &request.options)))?;
    let report = Report { title: input::name_of(path), source: Some(text.contents), ..report };
    session.timed("write", || request.destination.write(&report, &files.paths, "try --format text"))?;
    files.print(&faults);
    if faults.is_empty() { Ok(()) } else { Err(Stop::Reported) }
}

/// A grammar file, for another command.
pub fn read(session: &Session, path: &Path) -> Outcome<(Grammar, SourceMap)> {
    let mut files = Files { session, sources: SourceMap::new(), paths: Vec::new() };
    let text = files.read(path)?;
    Ok((files.grammar(&text)?.0, files.sources))
}
