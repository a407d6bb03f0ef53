//! The parser: recursive descent, a function for each production, with two tokens in view.
//!
//! A function that meets a mistake reports it and returns [`Stop`], which unwinds to the enclosing statement
//! or declaration. There the parser skips to the next one and goes on, so one run finds separate mistakes.

mod asm;
mod attributes;
mod declarations;
mod declarators;
mod enumerations;
mod errors;
mod expressions;
mod functions;
mod initializers;
mod jumps;
mod numbers;
mod parameters;
mod pragmas;
mod primaries;
mod recovery;
mod specifiers;
mod statements;
mod strings;
mod suggestions;
mod tags;
mod type_names;
mod unit;

use lathe_ir::Definition;
use lathe_preprocessor::{Edition, Keyword, Preprocessor, Punctuator, Token, TokenKind};
use lathe_source::{Diagnostic, Name, NameTable, Span};
use rustc_hash::FxHashMap;

pub(crate) use self::declarators::Declarator;
use self::declarators::Derivation;
pub(crate) use self::functions::FunctionState;
use self::parameters::ParameterList;
use self::pragmas::Pragmas;
use self::recovery::{Recovery, starts_line, starts_statement};
pub(crate) use self::specifiers::{Specifiers, Storage};
use crate::Options;
use crate::attributes::Annotations;
use crate::check::inline_definitions::StaticInInline;
use crate::globals::{GlobalId, Globals};
use crate::lower::Scratch;
use crate::outline::Outline;
use crate::scopes::{Outer, Scopes};
use crate::tree::{ExpressionId, Tree};
use crate::types::{IntegerKind, Type, Types};
use crate::warn::Watch;

/// How deeply expressions, statements, declarators and initialisers may nest, all counted together.
const DEEPEST_NESTING: u32 = 50_000;

/// An error has been reported, and the construct being parsed is given up.
pub(crate) struct Stop;

pub(crate) type Parsed<T> = Result<T, Stop>;

/// What the expression being parsed is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evaluation {
    AtRunTime,
    /// It initialises a static object, so everything that can be folded is.
    AtCompileTime,
}

pub(crate) struct Parser<'a> {
    pub source: &'a mut Preprocessor,
    pub options: &'a Options,
    pub edition: Edition,
    pub types: Types,
    pub tree: Tree,
    pub annotations: Annotations,
    pub watch: Watch,
    /// Kept only for study.
    pub outline: Option<Box<Outline>>,
    /// Kept only for `-g`.
    pub debug_notes: Option<Box<crate::debug::Notes>>,
    pub scopes: Scopes,
    pub globals: Globals<'a>,
    pub function: FunctionState,
    pub statics_in_inline: Vec<StaticInInline>,
    pub evaluation: Evaluation,
    /// How many operands that are never evaluated enclose the one being parsed.
    pub unevaluated: u32,
    pub char_type: Type,
    /// What a `va_list` becomes as an operand: a pointer to its one element.
    pub va_list_pointer: Type,

    token: Token,
    next: Token,
    previous: Token,
    nesting: u32,
    open_braces: u32,
    errors: u32,
    /// The rest of the input is not read.
    halted: bool,
    /// After `__extension__`, which silences `-pedantic` to the end of the declaration or statement.
    in_extension: bool,
    /// The parts of the declarators that are being parsed, innermost last.
    derivations: Vec<Derivation>,
    parameter_types: Vec<Type>,
    /// The parameters of the last function declarator that a body may follow.
    parameter_list: ParameterList,
    /// Computes the sizes of the variable-length array types met since it was last taken.
    pending_sizes: Option<ExpressionId>,
    /// The object of each string literal that is a single token, by its spelling.
    string_literals: NameTable<Option<GlobalId>>,
    /// In C23, the structures and unions defined with each tag, in any scope.
    definitions: FxHashMap<Name, Vec<Type>>,
    recovery: Recovery,
    pragmas: Pragmas,
    scratch: Scratch,
}

impl<'a> Parser<'a> {
    pub(crate) fn new(
        source: &'a mut Preprocessor,
        options: &'a Options,
        sink: &'a mut dyn FnMut(Definition),
    ) -> Parser<'a> {
        let nothing = Token::end(Span::NONE);
        let char_kind =
            if options.unsigned_char { IntegerKind::PlainUnsignedChar } else { IntegerKind::PlainSignedChar };
        Parser {
            edition: source.standard().edition,
            source,
            options,
            types: Types::default(),
            tree: Tree::default(),
            annotations: Annotations::default(),
            watch: Watch::default(),
            outline: None,
            debug_notes: options.debug.then(Box::default),
            scopes: Scopes::default(),
            globals: Globals::new(sink),
            function: FunctionState::default(),
            statics_in_inline: Vec::new(),
            evaluation: Evaluation::AtRunTime,
            unevaluated: 0,
            char_type: Type::integer(char_kind),
            va_list_pointer: Type::VOID_POINTER,
            token: nothing,
            next: nothing,
            previous: nothing,
            nesting: 0,
            open_braces: 0,
            errors: 0,
            halted: false,
            in_extension: false,
            derivations: Vec::new(),
            parameter_types: Vec::new(),
            parameter_list: ParameterList::default(),
            pending_sizes: None,
            string_literals: NameTable::default(),
            definitions: FxHashMap::default(),
            recovery: Recovery::default(),
            pragmas: Pragmas::default(),
            scratch: Scratch::default(),
        }
    }

    /// Moves to the next token, and returns the position of the one that was current.
    #[inline(never)]
    fn advance(&mut self) -> Span {
        self.previous = self.token;
        self.token = self.next;
        if !self.halted {
            self.source.read_token(&mut self.next);
            if matches!(self.next.kind, TokenKind::Pragma) {
                self.take_pragmas();
            }
        }
        self.previous.span
    }

    #[inline]
    fn at(&self, punctuator: Punctuator) -> bool {
        matches!(self.token.kind, TokenKind::Punctuator(found) if found == punctuator)
    }

    #[inline]
    fn at_keyword(&self, keyword: Keyword) -> bool {
        matches!(self.token.kind, TokenKind::Keyword(found) if found == keyword)
    }

    #[inline]
    fn at_identifier(&self) -> bool {
        matches!(self.token.kind, TokenKind::Identifier)
    }

    #[inline]
    fn accept(&mut self, punctuator: Punctuator) -> bool {
        let found = self.at(punctuator);
        if found {
            self.advance();
        }
        found
    }

    #[inline]
    fn accept_keyword(&mut self, keyword: Keyword) -> bool {
        let found = self.at_keyword(keyword);
        if found {
            self.advance();
        }
        found
    }

    #[inline]
    fn expect(&mut self, punctuator: Punctuator) -> Parsed<()> {
        if self.accept(punctuator) { Ok(()) } else { self.missing(punctuator) }
    }

    /// Reports a missing punctuator, and supplies it if what follows shows that it was only forgotten.
    #[cold]
    fn missing(&mut self, punctuator: Punctuator) -> Parsed<()> {
        let ends_statement = (starts_line(self.token) && !self.at(Punctuator::LeftBrace))
            || self.at(Punctuator::RightBrace)
            || starts_statement(self.token)
            || (self.starts_specifiers(self.token) && !self.previous.is(Punctuator::RightParen));
        if punctuator == Punctuator::Semicolon && ends_statement && self.previous.span != Span::NONE {
            self.missing_semicolon();
            return Ok(());
        }
        let forgotten = match punctuator {
            Punctuator::RightParen => self.at(Punctuator::LeftBrace) && starts_line(self.next),
            Punctuator::RightBrace => self.token.is_end() && self.recovery.braces_in_doubt,
            _ => false,
        };
        if forgotten && punctuator == Punctuator::RightBrace {
            return Err(self.halt());
        }
        self.expected(&format!("'{}'", punctuator.spelling())).or_else(|stop| forgotten.then_some(()).ok_or(stop))
    }

    #[cold]
    fn missing_semicolon(&mut self) {
        self.report(self.missing_semicolon_error());
    }

    /// It points to the end of the token that the semicolon should follow.
    fn missing_semicolon_error(&self) -> Diagnostic {
        let span = match self.previous.span.is_from_macro() {
            true => self.source.sources.use_site(self.previous.span),
            false => self.previous.span.offset(self.source.names.bytes(self.previous.name).len()),
        };
        let error = Diagnostic::error(span, format!("expected ';' before {}", self.describe_token()));
        error.with_help("add a ';' here")
    }

    fn identifier(&mut self) -> Parsed<Name> {
        if !self.at_identifier() {
            return self.expected("a name");
        }
        self.advance();
        Ok(self.previous.name)
    }

    /// Braces are counted so that error recovery knows how many to skip.
    fn open_brace(&mut self) -> Parsed<()> {
        self.expect(Punctuator::LeftBrace)?;
        self.open_braces += 1;
        Ok(())
    }

    fn close_brace(&mut self) -> Parsed<()> {
        self.expect(Punctuator::RightBrace)?;
        self.open_braces -= 1;
        Ok(())
    }

    /// Parses something that may contain itself, within the limit that keeps the stack from overflowing.
    #[inline(always)]
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting >= DEEPEST_NESTING {
            return Err(self.too_deep());
        }
        self.nesting += 1;
        let result = parse(self);
        self.nesting -= 1;
        result
    }

    #[cold]
    fn too_deep(&mut self) -> Stop {
        self.report(Diagnostic::error(self.token.span, format!("nesting is more than {DEEPEST_NESTING} levels deep")));
        self.halt()
    }

    #[inline(always)]
    fn scoped<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let (outer, guard) = (self.scopes.enter(), self.function.guard);
        let result = parse(self);
        self.leave_scope(outer);
        self.function.guard = guard;
        result
    }

    #[inline]
    fn leave_scope(&mut self, outer: Outer) {
        if self.outline.is_some() {
            self.outline_scope();
        }
        if self.debug_notes.is_some() {
            self.note_scope(self.previous.span);
        }
        self.scopes.leave(outer);
    }

    fn evaluated<T>(&mut self, evaluation: Evaluation, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let outer = std::mem::replace(&mut self.evaluation, evaluation);
        let result = parse(self);
        self.evaluation = outer;
        result
    }
}
