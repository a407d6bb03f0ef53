//! Reads text into a program, a statement at a time.
//!
//! ```text
//! statement: { label ':' } [ directive | name '=' expression | { prefix } mnemonic operands ]
//! ```
//!
//! A statement ends at a newline or a semicolon. After an error the rest of its line is skipped,
//! so one run reports many.

mod alternate;
mod att;
mod conditionals;
mod data;
mod directives;
mod expressions;
mod files;
mod frames;
mod instructions;
mod intel;
mod journal;
mod lines;
mod macros;
mod memo;
pub(crate) mod mnemonics;
mod operands;
mod scanner;
mod sections;
mod shorthands;
mod symbols;
mod versions;

use std::borrow::Cow;
use std::sync::Arc;

use lathe_source::{Diagnostics, FileId, FileKind, LineDirective, Lookalike, NameTable, Names, SourceMap, Span};
use rustc_hash::FxHashMap;

use self::conditionals::Conditional;
use self::macros::{Flow, Macros};
use self::memo::Memo;
use self::mnemonics::Word;
use self::scanner::Scanner;
pub(crate) use self::scanner::is_name_byte;
use crate::expression::Expression;
use crate::items::Register;
use crate::program::{Definition, Position, Program, SectionState, SymbolIndex};
use crate::study::Journal;
use crate::{Options, Syntax};

/// Past this many errors the file is probably not assembly at all.
const MOST_ERRORS: usize = 50;

/// What carries over from one text to the next, as between statements of inline assembly.
#[derive(Default)]
pub(crate) struct ParserState {
    /// Mnemonics and registers, so that each spelling is looked up once.
    words: Names,
    meanings: NameTable<Option<Word>>,
    registers: NameTable<Option<Option<Register>>>,
    /// The names that `.set` has given to registers.
    register_aliases: FxHashMap<Vec<u8>, Register>,
    options: Options,
    /// `None` in inline assembly, whose errors point at the C.
    sources: Option<SourceMap>,
    syntax: Syntax,
    has_bare_registers: bool,
    /// `.code16gcc`.
    has_wide_stack: bool,
    /// Where each instruction is and where it is written, if the text's own lines are to be described.
    instructions: Option<Vec<(Position, Span)>>,
    numbered_labels: FxHashMap<i64, NumberedLabel>,
    section_stack: Vec<SectionState>,
    macros: Macros,
    memo: Memo,
    /// How many times expressions have named a symbol or the location counter.
    reference_count: usize,
    versioned_names: Vec<versions::VersionedName>,
    /// The bytes of the statement in hand.
    bytes: Vec<u8>,
    journal: Option<Journal>,
}

/// The definitions of a label such as `1:` that `1b` and `1f` mean now.
#[derive(Clone, Copy, Default)]
struct NumberedLabel {
    last: Option<SymbolIndex>,
    next: Option<SymbolIndex>,
}

/// How a place in the text is shown to the user.
#[derive(Clone, Copy)]
enum Origin {
    /// The text is a file that starts at this span.
    File(Span),
    /// The text was made from the statement at this span.
    Inline(Span),
}

struct Fault {
    at: usize,
    message: Cow<'static, str>,
}

type Parsed<T> = Result<T, Box<Fault>>;

#[cold]
fn fault<T>(at: usize, message: impl Into<Cow<'static, str>>) -> Parsed<T> {
    Err(Box::new(Fault { at, message: message.into() }))
}

fn quoted(name: &[u8]) -> String {
    const MOST_SHOWN: usize = 200;
    let ellipsis = if name.len() > MOST_SHOWN { "..." } else { "" };
    format!("'{}{ellipsis}'", String::from_utf8_lossy(&name[..name.len().min(MOST_SHOWN)]).escape_debug())
}

struct Parser<'a> {
    program: &'a mut Program,
    state: &'a mut ParserState,
    scanner: Scanner<'a>,
    origin: Origin,
    /// Where the statement in hand starts.
    start: usize,
    nesting: u32,
    conditionals: Vec<Conditional>,
    line_markers: Vec<LineDirective>,
}

/// Reads the files as one text. Writes in the journal, if there is one.
pub(crate) fn parse_files(
    sources: &mut SourceMap,
    files: &[FileId],
    options: &Options,
    journal: &mut Option<Journal>,
) -> Result<Program, Diagnostics> {
    let (mut program, mut state) = (Program::new(), ParserState::new(options));
    (program.keeps_local_labels, program.forbids_rewriting) = (options.keeps_local_labels, options.forbids_rewriting);
    program.compresses_debug_sections = options.compresses_debug_sections;
    for (name, value) in &options.definitions {
        let symbol = program.symbol_named(name.as_bytes());
        program.set(symbol, Expression::number(*value));
    }
    state.journal = journal.take();
    state.memo = Memo::for_text(files.iter().map(|&file| sources.file(file).text.len()).sum());
    for &file in files {
        let (text, start) = (Arc::clone(&sources.file(file).text), sources.file(file).start);
        state.sources = Some(std::mem::take(sources));
        let line_markers = Parser::new(&mut program, &mut state, &text, Origin::File(start)).run();
        *sources = state.sources.take().unwrap_or_default();
        line_markers.into_iter().for_each(|marker| sources.add_line_directive(file, marker));
    }
    if let Some((instructions, version)) = state.instructions.take().zip(options.debug_version) {
        program.add_own_lines(&instructions, sources, version);
    }
    state.finish(&mut program);
    program.describe_unit(options);
    options.has_executable_stack.into_iter().for_each(|is_executable| program.note_stack(is_executable));
    *journal = state.journal;
    program.finish()
}

pub(crate) fn parse_inline(program: &mut Program, state: &mut ParserState, text: &[u8], span: Span) {
    Parser::new(program, state, text, Origin::Inline(span)).run();
    program.span = Span::NONE;
}

impl ParserState {
    pub fn new(options: &Options) -> ParserState {
        ParserState {
            options: options.clone(),
            syntax: options.syntax,
            has_bare_registers: options.has_bare_registers,
            instructions: options.debug_version.map(|_| Vec::new()),
            macros: Macros::new(options.has_alternate_macros),
            ..ParserState::default()
        }
    }

    /// Settles what waits for the end of the text, and reports what that leaves open.
    pub fn finish(&mut self, program: &mut Program) {
        if let Some((moves, journal)) = program.join_subsections().zip(self.journal.as_mut()) {
            let ends = journal.statements.iter_mut().flat_map(|it| [&mut it.start, &mut it.end]);
            ends.for_each(|position| moves.apply(position));
        }
        program.define_section_names();
        self.versioned_names.iter().for_each(|name| name.apply(program));
        let awaited = self.numbered_labels.iter().filter_map(|(number, label)| Some((label.next?.0, *number)));
        let mut awaited: Vec<_> = awaited.collect();
        awaited.sort_unstable();
        for (symbol, number) in awaited {
            program.span = program.symbol(SymbolIndex(symbol)).span;
            program.report(format!("no label '{number}:' comes after '{number}f'"));
        }
    }
}

impl<'a> Parser<'a> {
    fn new(program: &'a mut Program, state: &'a mut ParserState, text: &'a [u8], origin: Origin) -> Self {
        Parser {
            program,
            state,
            scanner: Scanner::new(text),
            origin,
            start: 0,
            nesting: 0,
            conditionals: Vec::new(),
            line_markers: Vec::new(),
        }
    }

    fn run(mut self) -> Vec<LineDirective> {
        while self.state.macros.flow == Flow::Reading && self.program.error_count() < MOST_ERRORS {
            if self.scanner.is_finished() {
                for open in &self.conditionals {
                    self.program.span = open.span;
                    self.program.report("this conditional has no '.endif'");
                }
                break;
            }
            let outcome = if self.state.journal.is_some() { self.noted_statement() } else { self.statement() };
            if let Err(fault) = outcome {
                self.report(*fault);
                self.scanner.skip_line();
            }
        }
        self.line_markers
    }

    fn span(&self, at: usize) -> Span {
        match self.origin {
            Origin::File(start) => start.offset(at),
            Origin::Inline(span) => span,
        }
    }

    fn report(&mut self, Fault { at, message }: Fault) {
        self.program.span = self.span(at.min(self.scanner.text.len().saturating_sub(1)));
        let rest = self.scanner.text.get(self.start..).unwrap_or_default();
        let line = rest.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let message = match self.origin {
            Origin::File(_) => message.into_owned(),
            Origin::Inline(_) => format!("{message}, in the assembly {}", quoted(line.trim_ascii())),
        };
        // What follows a quote or a `#` may be any text.
        let code = line.split(|byte| b"\"#".contains(byte)).next().unwrap_or_default();
        let lookalike = Lookalike::first_in(code);
        self.program.report_with_help(message, lookalike.map(Lookalike::help));
    }

    /// Reads one label, or one statement with its end.
    #[inline]
    fn statement(&mut self) -> Parsed<()> {
        let first = self.scanner.peek();
        self.start = self.scanner.at;
        self.program.span = self.span(self.start);
        let line = self.state.memo.line(self.scanner.rest());
        if line.as_ref().is_some_and(|line| self.recall(line)) { Ok(()) } else { self.new_statement(first, line) }
    }

    fn new_statement(&mut self, first: u8, line: Option<memo::Line>) -> Parsed<()> {
        self.nesting = 0;
        match first {
            b'\n' | b';' => {}
            b'#' => self.line_marker(),
            b'/' => {
                self.scanner.skip_line();
                return Ok(());
            }
            b'0'..=b'9' => return self.numbered_label(),
            b'{' => self.instruction(b"")?,
            _ => {
                let Some(name) = self.scanner.name()? else {
                    return self.scanner.expected("a label, directive or instruction");
                };
                if self.scanner.eat(b':') {
                    let symbol = self.program.symbol_named(&name);
                    self.program.define_label(symbol);
                    return Ok(());
                } else if self.scanner.eat(b'=') {
                    self.assignment(&name)?;
                } else if self.state.macros.defines(&name) {
                    self.use_macro(&name)?;
                } else if first != b'.' {
                    return self.memorize(line, |parser| parser.instruction(&name));
                } else if let Some(form) = data::integer_form(&name) {
                    return self.memorize(line, |parser| parser.integer_list(form));
                } else {
                    self.directive(&name)?;
                }
            }
        }
        self.scanner.end_statement()
    }

    #[inline]
    fn note_instruction(&mut self) {
        if let Some(instructions) = &mut self.state.instructions {
            instructions.push((self.program.here(), self.program.span));
        }
    }

    fn numbered_label(&mut self) -> Parsed<()> {
        let number = self.scanner.integer()?;
        self.scanner.expect(b':')?;
        let label = self.state.numbered_labels.entry(number).or_default();
        let symbol = label.next.take().unwrap_or_else(|| self.program.new_symbols(1));
        label.last = Some(symbol);
        self.program.define(symbol, Definition::Label(self.program.here()));
        Ok(())
    }

    /// Notes a comment of the form `# 12 "file.S"`, so that errors name the line before preprocessing.
    fn line_marker(&mut self) {
        let mut rest = Scanner { at: self.start + 1, ..self.scanner };
        let mut name = Vec::new();
        if rest.peek().is_ascii_digit()
            && let Ok(line) = rest.integer()
            && rest.string(&mut name).is_ok()
            && !name.is_empty()
        {
            rest.skip_line();
            let file = String::from_utf8_lossy(&name).into();
            self.line_markers.push(LineDirective {
                start: self.span(rest.at),
                line: line as u32,
                file,
                kind: FileKind::default(),
            });
        }
    }

    /// Reads a list of one or more things with commas between.
    fn list(&mut self, mut element: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        element(self)?;
        while self.scanner.eat(b',') {
            element(self)?;
        }
        Ok(())
    }

    fn symbol(&mut self) -> Parsed<SymbolIndex> {
        match self.scanner.name()? {
            Some(name) => Ok(self.program.symbol_named(&name)),
            None => self.scanner.expected("a symbol"),
        }
    }

    /// Blames the statement for a problem that the program found.
    fn check<T>(&self, result: Result<T, &'static str>) -> Parsed<T> {
        result.or_else(|problem| fault(self.start, problem))
    }
}
