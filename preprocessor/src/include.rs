//! Finds headers, and keeps the stack of open files.
//!
//! Each path is tried on disk once. A header that was seen to have an include guard or
//! `#pragma once` is not even scanned again.

use std::ffi::OsStr;
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lathe_source::{Diagnostic, FileId, FileKind, Name, Span, describe_io_error, read_file};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::lexer::Lexer;
use crate::text::{FileChange, Movement};
use crate::{Action, Options, Preprocessor, Punctuator, Token, TokenFlags, TokenKind, prepare_text};

const MAXIMUM_DEPTH: usize = 200;
/// Stops a header that includes itself twice at every level.
const MAXIMUM_INCLUSIONS: usize = 1_000_000;
/// The folder in which built-in headers appear to be.
const BUILT_IN_FOLDER: &str = "<built-in>";

/// A header that was read from disk, for `-M`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependency {
    pub path: PathBuf,
    pub kind: FileKind,
}

/// `#include` or `#include_next`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lookup {
    First,
    Next,
}

pub(crate) struct HeaderName {
    pub path: PathBuf,
    pub is_quoted: bool,
    pub span: Span,
}

struct SearchDirectory {
    path: PathBuf,
    kind: FileKind,
}

struct Header {
    path: PathBuf,
    text: Arc<Vec<u8>>,
    guard: Option<Name>,
    was_entered: bool,
}

#[derive(Clone, Copy)]
struct Found {
    header: usize,
    /// The index of the search directory after the one that held it.
    next_directory: Option<usize>,
    kind: FileKind,
}

#[derive(Default)]
pub(crate) struct Headers {
    directories: Vec<SearchDirectory>,
    /// Where the search for `<name>` starts.
    first_angled: usize,
    by_path: FxHashMap<PathBuf, Option<usize>>,
    loaded: Vec<Header>,
    /// The real paths of the files that said `#pragma once`.
    only_once: FxHashSet<PathBuf>,
    inclusions: usize,
    dependencies: Vec<Dependency>,
    /// The `-include` files still to come, last first.
    forced: Vec<PathBuf>,
}

impl Headers {
    pub(crate) fn new(options: &Options) -> Headers {
        let built_in = (!options.built_in_headers.is_empty()).then(|| PathBuf::from(BUILT_IN_FOLDER));
        let system = options.system_directories.iter().chain(&built_in).chain(&options.after_directories);
        // As in gcc, `-I` cannot move a system directory forward, which would break `#include_next`.
        let user = options.include_directories.iter().filter(|&path| !system.clone().any(|other| other == path));
        let entry = |kind| move |path: &PathBuf| SearchDirectory { path: path.clone(), kind };
        let mut directories: Vec<_> = options.quote_directories.iter().map(entry(FileKind::User)).collect();
        let first_angled = directories.len();
        for directory in user.map(entry(FileKind::User)).chain(system.clone().map(entry(FileKind::System))) {
            if !directories[first_angled..].iter().any(|earlier| earlier.path == directory.path) {
                directories.push(directory);
            }
        }
        let forced = options.forced_includes.iter().rev().cloned().collect();
        Headers { directories, first_angled, forced, ..Headers::default() }
    }
}

/// What is known of a file while it is being read.
pub(crate) struct OpenFile {
    pub id: FileId,
    found: Option<Found>,
    pub first_token: Span,
    /// How many conditionals were open when it was entered.
    pub outer_conditionals: usize,
}

impl OpenFile {
    pub(crate) fn main(id: FileId) -> OpenFile {
        OpenFile { id, found: None, first_token: Span::NONE, outer_conditionals: 0 }
    }
}

/// A file that waits for the one it included.
pub(crate) struct Includer {
    file: OpenFile,
    lexer: Lexer,
}

fn real_path(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

impl Preprocessor {
    /// The headers read from disk so far, in the order they were first included.
    pub fn dependencies(&self) -> &[Dependency] {
        &self.headers.dependencies
    }

    /// Does the rest of an `#include` line. It leaves no token in its place.
    pub(crate) fn include_directive(&mut self, lookup: Lookup) -> Option<Token> {
        let name = self.header_operand();
        if name.is_ok() {
            self.warn_of_extra_tokens();
        }
        self.end_directive();
        let directory = self.current_directory();
        if let Err(error) = name.and_then(|name| self.include(&name, lookup, &directory)) {
            self.abort(error);
        }
        None
    }

    /// `<name>`, `"name"`, or macros that expand to either.
    pub(crate) fn header_operand(&mut self) -> Result<HeaderName, Diagnostic> {
        let is_from_file = self.expander.is_idle() && self.lexer.skip_blanks().is_some();
        let mut span = self.lexer.span();
        let spelling = match is_from_file.then(|| self.lexer.header_name()).flatten() {
            Some(spelling) => spelling,
            None => {
                let first = self.expanded_token();
                span = first.span;
                self.header_name_from_tokens(first)
            }
        };
        match &spelling[..] {
            [b'<', name @ .., b'>'] | [b'"', name @ .., b'"'] if !name.is_empty() => {
                Ok(HeaderName { path: OsStr::from_bytes(name).into(), is_quoted: spelling[0] == b'"', span })
            }
            _ => Err(Diagnostic::error(span, "expected a header name, as \"name\" or <name>")),
        }
    }

    fn header_name_from_tokens(&mut self, first: Token) -> Vec<u8> {
        let mut spelling = self.names.bytes(first.name).to_vec();
        let mut token = first;
        while first.is(Punctuator::Less) && !token.is(Punctuator::Greater) && !token.is_end() {
            token = self.expanded_token();
            if token.flags.has(TokenFlags::AFTER_SPACE) && spelling.len() > 1 && !token.is(Punctuator::Greater) {
                spelling.push(b' ');
            }
            spelling.extend_from_slice(self.names.bytes(token.name));
        }
        if token.kind == TokenKind::End {
            self.expander.push_back(token);
        }
        spelling
    }

    fn current_path(&self) -> &Path {
        match self.file.found {
            Some(found) => &self.headers.loaded[found.header].path,
            None => Path::new(&self.sources.file(self.file.id).name),
        }
    }

    pub(crate) fn current_directory(&self) -> PathBuf {
        self.current_path().parent().unwrap_or(Path::new("")).to_owned()
    }

    pub(crate) fn has_header(&mut self, name: &HeaderName, lookup: Lookup) -> bool {
        !matches!(self.search(name, lookup, &self.current_directory()), Ok(None))
    }

    fn search(&mut self, name: &HeaderName, lookup: Lookup, beside: &Path) -> Result<Option<Found>, Diagnostic> {
        let resume = self.file.found.and_then(|found| found.next_directory).filter(|_| lookup == Lookup::Next);
        let includer_kind = self.sources.file(self.file.id).kind;
        if name.path.is_absolute() || (name.is_quoted && resume.is_none()) {
            let next_directory = (!name.path.is_absolute()).then_some(0);
            if let Some(header) = self.load(beside.join(&name.path), name.span)? {
                return Ok(Some(Found { header, next_directory, kind: includer_kind }));
            }
        }
        let first = resume.unwrap_or(if name.is_quoted { 0 } else { self.headers.first_angled });
        for index in first..self.headers.directories.len() {
            let SearchDirectory { path, kind } = &self.headers.directories[index];
            let kind = if includer_kind == FileKind::System { includer_kind } else { *kind };
            if let Some(header) = self.load(path.join(&name.path), name.span)? {
                return Ok(Some(Found { header, next_directory: Some(index + 1), kind }));
            }
        }
        Ok(None)
    }

    fn load(&mut self, path: PathBuf, span: Span) -> Result<Option<usize>, Diagnostic> {
        if let Some(&known) = self.headers.by_path.get(&path) {
            return Ok(known);
        }
        let text = if let Ok(name) = path.strip_prefix(BUILT_IN_FOLDER) {
            let table = self.options.built_in_headers;
            let index = table.binary_search_by_key(&name.as_os_str(), |(name, _)| OsStr::new(name));
            index.ok().map(|index| lathe_source::decode(table[index].1.to_vec()))
        } else {
            match read_file(&path) {
                Ok(text) => Some(text),
                Err(error) => match error.kind() {
                    ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::IsADirectory => None,
                    _ => {
                        let message = format!("cannot read '{}': {}", path.display(), describe_io_error(&error));
                        return Err(Diagnostic::error(span, message));
                    }
                },
            }
        };
        let index = text.map(|text| {
            let text = prepare_text(text, &self.options);
            self.headers.loaded.push(Header { path: path.clone(), text, guard: None, was_entered: false });
            self.headers.loaded.len() - 1
        });
        self.headers.by_path.insert(path, index);
        Ok(index)
    }

    fn include(&mut self, name: &HeaderName, lookup: Lookup, beside: &Path) -> Result<(), Diagnostic> {
        let found = self.search(name, lookup, beside)?.ok_or_else(|| self.missing_header(name, beside))?;
        let header = &self.headers.loaded[found.header];
        let is_needless = header.guard.is_some_and(|guard| self.is_defined(guard))
            || (!self.headers.only_once.is_empty() && self.headers.only_once.contains(&real_path(&header.path)));
        self.note(name.span, |this| Action::Include {
            file: this.headers.loaded[found.header].path.to_string_lossy().into(),
            is_read: !is_needless,
        });
        if is_needless {
            return Ok(());
        }
        self.headers.inclusions += 1;
        if self.includers.len() == MAXIMUM_DEPTH {
            let error = Diagnostic::error(name.span, format!("includes are nested more than {MAXIMUM_DEPTH} deep"));
            return Err(error.with_help("a header that includes itself needs an include guard"));
        }
        if self.headers.inclusions > MAXIMUM_INCLUSIONS {
            return Err(Diagnostic::error(name.span, format!("more than {MAXIMUM_INCLUSIONS} files are included")));
        }
        let header = &mut self.headers.loaded[found.header];
        if !std::mem::replace(&mut header.was_entered, true) && !header.path.starts_with(BUILT_IN_FOLDER) {
            self.headers.dependencies.push(Dependency { path: header.path.clone(), kind: found.kind });
        }
        let (file_name, text) = (header.path.to_string_lossy().into_owned(), Arc::clone(&header.text));
        let id = self.sources.add_included_file(file_name, text, name.span, found.kind)?;
        self.enter_file(id, Some(found));
        self.note_file_change(self.sources.file(id).start, Some(Movement::Enter));
        Ok(())
    }

    fn missing_header(&self, name: &HeaderName, beside: &Path) -> Diagnostic {
        let path = name.path.display();
        let error = Diagnostic::error(name.span, format!("{path}: No such file or directory"));
        let is_on_machine = |folder: &&str| Path::new(folder).join(&name.path).is_file();
        if !name.is_quoted && beside.join(&name.path).is_file() {
            error.with_help(format!("it is beside this file; write #include \"{path}\""))
        } else if !self.options.built_in_headers.is_empty()
            && ["/usr/include", "/usr/include/x86_64-linux-gnu", "/usr/local/include"].iter().any(is_on_machine)
        {
            error.with_help("this header is not built in, but the machine has it; use --libc=system")
        } else {
            error
        }
    }

    /// Enters text that has no file, such as the predefined macros.
    pub(crate) fn include_text(&mut self, name: &str, text: Vec<u8>, kind: FileKind) {
        match self.sources.add_included_file(name.to_owned(), Arc::new(text), Span::NONE, kind) {
            Ok(id) => self.enter_file(id, None),
            Err(error) => self.abort(error),
        }
    }

    /// Enters the text that `#embed` made of a resource.
    pub(crate) fn enter_resource(&mut self, path: PathBuf, text: Vec<u8>, span: Span) -> Result<(), Diagnostic> {
        let (name, kind) = (path.to_string_lossy().into_owned(), FileKind::User);
        let id = self.sources.add_included_file(name, Arc::new(text), span, kind)?;
        if !self.headers.dependencies.iter().any(|known| known.path == path) {
            self.headers.dependencies.push(Dependency { path, kind });
        }
        self.enter_file(id, None);
        Ok(())
    }

    fn enter_file(&mut self, id: FileId, found: Option<Found>) {
        let source = self.sources.file(id);
        let mut lexer = Lexer::new(Arc::clone(&source.text), source.start, self.dialect);
        lexer.skip_blanks();
        let file = OpenFile { id, found, first_token: lexer.span(), outer_conditionals: self.conditionals.len() };
        let (file, lexer) = (std::mem::replace(&mut self.file, file), std::mem::replace(&mut self.lexer, lexer));
        self.includers.push(Includer { file, lexer });
    }

    /// Returns to the includer of a finished file. False at the end of the main file.
    pub(crate) fn leave_file(&mut self) -> bool {
        if let Some(span) = self.lexer.unterminated_comment.take() {
            self.abort(Diagnostic::error(span, "unterminated comment"));
        }
        for conditional in self.conditionals.split_off(self.file.outer_conditionals) {
            self.report(Diagnostic::error(conditional.span, "this conditional has no '#endif'"));
        }
        let Some(includer) = self.includers.pop() else { return false };
        let was_header = self.file.found.is_some();
        Includer { file: self.file, lexer: self.lexer } = includer;
        if was_header {
            self.note_file_change(self.lexer.resume_span(), Some(Movement::Return));
        }
        while self.includers.is_empty()
            && let Some(path) = self.headers.forced.pop()
        {
            let name = HeaderName { path, is_quoted: true, span: Span::NONE };
            if let Err(error) = self.include(&name, Lookup::First, Path::new("")) {
                self.abort(error);
            }
        }
        true
    }

    /// Called at the `#endif` of an `#ifndef` that opened the file.
    pub(crate) fn remember_guard(&mut self, guard: Name) {
        if let Some(found) = self.file.found.filter(|_| self.lexer.is_rest_of_file_blank()) {
            self.headers.loaded[found.header].guard = Some(guard);
        }
    }

    pub(crate) fn include_only_once(&mut self) {
        self.headers.only_once.insert(real_path(self.current_path()));
    }

    pub(crate) fn note_file_change(&mut self, span: Span, movement: Option<Movement>) {
        if let Some(changes) = &mut self.file_changes {
            changes.push(FileChange { span, movement });
        }
    }
}
