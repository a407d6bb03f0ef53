//! The C preprocessor: characters to tokens, directives and macros.
//!
//! A [`Preprocessor`] takes [`Options`] and the text of the main file. It gives [`Token`]s, or with
//! [`Preprocessor::write_text`] the text of `-E`, and collects diagnostics. Start reading at `token.rs`, and then follow
//! a token through the four layers from which the parser pulls it:
//!
//! | Layer | File | Gives |
//! | --- | --- | --- |
//! | `Lexer::next` | `lexer.rs`, `scanner.rs` | the tokens of one file |
//! | `file_token` | `directives.rs`, `include.rs` | the tokens of all files, with directives done |
//! | `expanded_token` | `expansion.rs`, `macros.rs` | the same, with macros replaced |
//! | [`Preprocessor::next_token`] | here | the same, with keywords told from identifiers |

mod builtin;
mod condition;
mod directives;
mod embed;
mod expansion;
mod include;
mod journal;
mod keyword;
mod lexer;
mod literal;
mod macros;
mod options;
mod pragma;
mod predefined;
mod scanner;
mod shortcuts;
mod stray;
mod text;
mod token;
mod window;

use std::sync::Arc;

use lathe_source::{Diagnostic, Diagnostics, FileId, FileKind, Name, NameTable, Names, SourceMap, Span, Warnings};

use crate::directives::Conditional;
use crate::expansion::Expander;
use crate::include::{Headers, Includer, OpenFile};
use crate::lexer::Lexer;
use crate::macros::{Binding, MacroStore};
use crate::pragma::SavedMacro;
use crate::scanner::Dialect;
use crate::text::FileChange;

pub use include::Dependency;
pub use journal::{Action, Event};
pub use keyword::Keyword;
pub use literal::{Doubt, Encoding};
pub use options::{BuiltInHeaders, Edition, Features, Language, MacroOption, Options, Standard};
pub use text::{Definitions, TextOptions};
pub use token::{Punctuator, Token, TokenFlags, TokenKind};

/// A binary file given as source would otherwise bring an error for every few bytes.
const MAXIMUM_ERRORS: usize = 100;

/// The identifiers that have a meaning within directives.
struct Words {
    defined: Name,
    va_args: Name,
    va_opt: Name,
}

/// The state of one translation unit. Later stages share its names, source map and diagnostics.
pub struct Preprocessor {
    pub names: Names,
    pub sources: SourceMap,
    pub diagnostics: Diagnostics,
    /// The flags and pragmas that settle which of the diagnostics are shown.
    pub warnings: Warnings,
    options: Options,
    dialect: Dialect,
    words: Words,

    lexer: Lexer,
    file: OpenFile,
    main_file: FileId,
    includers: Vec<Includer>,
    headers: Headers,
    conditionals: Vec<Conditional>,
    /// Kept only while text is being written.
    file_changes: Option<Vec<FileChange>>,
    /// Kept only for study.
    journal: Option<Vec<Event>>,

    bindings: NameTable<Binding>,
    macros: MacroStore,
    saved_macros: Vec<SavedMacro>,
    expander: Expander,
    counter: u32,

    error_count: usize,
    aborted: bool,
}

fn prepare_text(mut text: Vec<u8>, options: &Options) -> Arc<Vec<u8>> {
    if text.last() != Some(&b'\n') {
        text.push(b'\n');
    }
    let by_standard = !options.standard.gnu && options.standard.edition < Edition::C23;
    let has_trigraphs = (options.trigraphs || by_standard) && options.language != Language::PreprocessedC;
    Arc::new(if has_trigraphs { scanner::replace_trigraphs(text) } else { text })
}

impl Preprocessor {
    /// Starts on the main file, whose `text` comes from [`lathe_source::read_file`] or [`lathe_source::decode`].
    pub fn new(options: &Options, name: &str, mut text: Vec<u8>) -> Preprocessor {
        if options.language == Language::C && text.starts_with(b"#!") {
            // A script's first line is for the kernel.
            text.iter_mut().take_while(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
        }
        let mut sources = SourceMap::new();
        let mut add = |text| sources.add_included_file(name.to_owned(), text, Span::NONE, FileKind::User);
        let (main_file, too_large) = match add(prepare_text(text, options)) {
            Ok(id) => (id, None),
            Err(error) => (add(Arc::new(vec![b'\n'])).expect("an empty file fits in an empty map"), Some(error)),
        };
        let dialect = Dialect::new(options);
        let mut names = lexer::names_with_punctuators();
        let mut bindings = NameTable::<Binding>::default();
        for (spelling, keyword) in Keyword::reserved_in(options.standard) {
            bindings.get_mut(names.intern(spelling)).keyword = Some(keyword);
        }
        let [defined, va_args, va_opt] = ["defined", "__VA_ARGS__", "__VA_OPT__"].map(|word| names.intern(word));
        let source = sources.file(main_file);
        let mut preprocessor = Preprocessor {
            lexer: Lexer::new(Arc::clone(&source.text), source.start, dialect),
            names,
            sources,
            diagnostics: too_large.into_iter().collect(),
            warnings: options.warnings.clone(),
            options: options.clone(),
            dialect,
            words: Words { defined, va_args, va_opt },
            file: OpenFile::main(main_file),
            main_file,
            includers: Vec::new(),
            headers: Headers::new(options),
            conditionals: Vec::new(),
            file_changes: None,
            journal: None,
            bindings,
            macros: MacroStore::default(),
            saved_macros: Vec::new(),
            expander: Expander::default(),
            counter: 0,
            error_count: 0,
            aborted: false,
        };
        if options.language != Language::PreprocessedC {
            preprocessor.define_builtins();
            // The file entered last is read first.
            preprocessor.include_text("<command-line>", predefined::command_line_text(options), FileKind::User);
            preprocessor.include_text("<built-in>", predefined::predefined_text(options), FileKind::System);
        }
        preprocessor
    }

    /// The next token for the parser. After the last, or after a fatal error, always [`TokenKind::End`].
    pub fn next_token(&mut self) -> Token {
        self.next_token_in_general(None)
    }

    /// Like [`Self::next_token`], and made to be inlined. Writing in place spares the processor from reading
    /// back as a whole what it has just stored in pieces.
    #[inline(always)]
    pub fn read_token(&mut self, into: &mut Token) {
        let mut taken = None;
        if self.expander.is_finished() {
            taken = self.lexer.common_token(&mut self.names);
            if let Some(token) = taken {
                if token.kind != TokenKind::Identifier {
                    *into = token;
                    return;
                }
                let binding = self.bindings.get(token.name);
                if binding.definition.is_none() {
                    *into = Token { kind: binding.keyword.map_or(TokenKind::Identifier, TokenKind::Keyword), ..token };
                    return;
                }
            }
        }
        *into = self.next_token_in_general(taken);
    }

    /// `taken` is a token that has been read from the file already.
    #[inline(never)]
    fn next_token_in_general(&mut self, mut taken: Option<Token>) -> Token {
        loop {
            let mut token = taken.take().unwrap_or_else(|| self.raw_token());
            if token.kind == TokenKind::Identifier {
                let mut binding = self.bindings.get(token.name);
                if binding.definition.is_some() {
                    token = self.expand_from(token);
                    binding = self.bindings.get(token.name);
                }
                if let Some(keyword) = binding.keyword.filter(|_| token.kind == TokenKind::Identifier) {
                    token.kind = TokenKind::Keyword(keyword);
                }
            }
            if token.kind != TokenKind::Stray {
                return token;
            }
            taken = self.replace_stray(token);
        }
    }

    /// Whether a fatal error, such as a missing header, cut the input short.
    pub fn is_aborted(&self) -> bool {
        self.aborted
    }

    /// Of the main file.
    pub fn name(&self) -> &str {
        &self.sources.file(self.main_file).name
    }

    pub fn options(&self) -> &Options {
        &self.options
    }

    pub fn standard(&self) -> Standard {
        self.options.standard
    }

    fn report(&mut self, diagnostic: Diagnostic) {
        let is_in_system_header = diagnostic.span.is_some_and(|span| self.sources.is_in_system_header(span));
        let is_asked_for = diagnostic.is_error() || diagnostic.warning_name == Some("cpp");
        if self.aborted || (is_in_system_header && !is_asked_for) {
            return;
        }
        self.error_count += usize::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic);
        if self.error_count == MAXIMUM_ERRORS {
            self.abort(Diagnostic::unlocated_error(format!("stopping after {MAXIMUM_ERRORS} errors")));
        }
    }

    /// Reports an error after which going on would only bring more, and drops the rest of the input.
    #[cold]
    fn abort(&mut self, error: Diagnostic) {
        if !std::mem::replace(&mut self.aborted, true) {
            self.diagnostics.push(error);
        }
        self.includers.clear();
        self.lexer.exhaust();
        self.expander.discard_pending();
    }
}
