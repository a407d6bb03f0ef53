//! What a yacc file says, as it is written: its declarations, rules and pieces of C. Names have no meaning yet.

use lathe_source::Span;

use super::scanner::Code;
use super::settings::Setting;
use crate::c_text::quote;
use crate::context_free::Precedence;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Spelling<'a> {
    Name(&'a str),
    Character(u8),
    /// With its quotes.
    String(&'a [u8]),
}

impl Spelling<'_> {
    pub fn text(self) -> String {
        match self {
            Spelling::Name(name) => name.to_owned(),
            Spelling::Character(byte) => quote(&[byte], '\''),
            Spelling::String(literal) => String::from_utf8_lossy(literal).into_owned(),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Mention<'a> {
    pub spelling: Spelling<'a>,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Token,
    Operator(Precedence),
    Nonterminal,
    /// `%type`, which suits both kinds of symbol.
    Typed,
}

pub struct Declaration<'a> {
    pub role: Role,
    pub symbol: Mention<'a>,
    pub tag: Option<String>,
    pub number: Option<u32>,
    pub alias: Option<Mention<'a>>,
}

/// A `%destructor` or a `%printer`.
pub struct Handler<'a> {
    pub code: Code<'a>,
    pub symbols: Vec<Mention<'a>>,
    /// `*` stands for every symbol that has a tag, and the empty tag for every other.
    pub tags: Vec<String>,
}

pub enum Part<'a> {
    Symbol(Mention<'a>),
    Action { code: Code<'a>, tag: Option<String> },
}

pub struct Element<'a> {
    pub part: Part<'a>,
    pub label: Option<&'a str>,
}

pub struct Alternative<'a> {
    pub left: Mention<'a>,
    pub label: Option<&'a str>,
    /// Without the final action.
    pub elements: Vec<Element<'a>>,
    pub action: Option<Code<'a>>,
    pub precedence: Option<Mention<'a>>,
    pub span: Span,
}

/// Where a piece of C goes, in the order of the output.
#[derive(Clone, Copy, PartialEq)]
pub enum Place {
    Top,
    BeforeUnion,
    Requires,
    Union,
    Provides,
    AfterUnion,
    Body,
    Epilogue,
}

pub struct Parameter {
    pub declaration: String,
    pub name: String,
}

#[derive(Clone, Copy)]
pub struct Expectation {
    pub count: usize,
    pub span: Span,
}

#[derive(Default)]
pub struct Specification<'a> {
    pub settings: Vec<(Setting, Span)>,
    pub declarations: Vec<Declaration<'a>>,
    pub start: Option<Mention<'a>>,
    pub alternatives: Vec<Alternative<'a>>,
    pub code: Vec<(Place, Code<'a>)>,
    pub initial_actions: Vec<Code<'a>>,
    pub destructors: Vec<Handler<'a>>,
    pub printers: Vec<Handler<'a>>,
    pub parse_parameters: Vec<Parameter>,
    pub lex_parameters: Vec<Parameter>,
    pub expected_shift_reduce: Option<Expectation>,
    pub expected_reduce_reduce: Option<Expectation>,
    /// `%no-default-prec`: only `%prec` gives a rule a precedence.
    pub needs_explicit_precedence: bool,
}

impl<'a> Specification<'a> {
    pub fn code_at(&self, place: Place) -> impl Iterator<Item = &Code<'a>> {
        self.code.iter().filter(move |piece| piece.0 == place).map(|piece| &piece.1)
    }

    pub fn has_union(&self) -> bool {
        self.code_at(Place::Union).next().is_some()
    }
}
