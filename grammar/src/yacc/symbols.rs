//! What each name, literal and alias of a yacc file stands for: a token or a nonterminal, its tag and its number.

use lathe_source::{Diagnostic, Diagnostics, Span};
use rustc_hash::FxHashMap;

use super::scanner::Code;
use super::specification::{Declaration, Handler, Mention, Part, Role, Specification, Spelling};
use crate::context_free::Precedence;

/// The parser has a table with an entry for each number up to the largest.
const LARGEST_TOKEN_NUMBER: u32 = 1 << 20;

/// The first entries, which every grammar has.
pub const END: usize = 0;
pub const ERROR: usize = 1;
pub const UNDEFINED: usize = 2;
pub const ACCEPT: usize = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Class {
    Unknown,
    Token,
    Nonterminal,
}

#[derive(Clone)]
pub struct Entry<'a> {
    /// A name that the generator gives starts with `$` or `@`.
    pub name: String,
    /// With its quotes.
    pub alias: Option<&'a [u8]>,
    pub class: Class,
    pub tag: Option<String>,
    pub precedence: Option<Precedence>,
    /// What the scanner returns for a token.
    pub number: Option<u32>,
    /// The definition, or else the first mention. Symbols are numbered in this order.
    pub span: Span,
    is_defined: bool,
}

impl Entry<'_> {
    /// How reports and `yytname` show it.
    pub fn shown(&self) -> String {
        self.alias.map_or_else(|| self.name.clone(), |alias| Spelling::String(alias).text())
    }
}

pub struct Symbols<'a> {
    pub entries: Vec<Entry<'a>>,
    positions: FxHashMap<Spelling<'a>, usize>,
}

/// A name in quotes, for a message. A literal has its own.
pub fn quoted(name: &str) -> String {
    if name.starts_with(['\'', '"']) { name.to_owned() } else { format!("'{name}'") }
}

impl<'a> Symbols<'a> {
    pub fn new(specification: &Specification<'a>, diagnostics: &mut Diagnostics) -> Symbols<'a> {
        let mut symbols = Symbols { entries: Vec::new(), positions: FxHashMap::default() };
        for name in ["$end", "error", "$undefined"] {
            symbols.add(name.to_owned(), Class::Token, Span::NONE);
        }
        symbols.add("$accept".to_owned(), Class::Nonterminal, Span::NONE);
        symbols.entries[END].number = Some(0);
        let built_in = [("YYEOF", END), ("error", ERROR), ("YYerror", ERROR), ("YYUNDEF", UNDEFINED)];
        symbols.positions.extend(built_in.map(|(name, position)| (Spelling::Name(name), position)));
        symbols.join_spellings(&specification.declarations, diagnostics);
        for declaration in &specification.declarations {
            diagnostics.extend(symbols.declare(declaration).err());
        }
        for alternative in &specification.alternatives {
            diagnostics.extend(symbols.define(alternative.left, Class::Nonterminal).err());
            for element in &alternative.elements {
                if let Part::Symbol(mention) = element.part {
                    symbols.enter(mention);
                }
            }
            diagnostics.extend(alternative.precedence.and_then(|token| symbols.enter_after_prec(token)));
        }
        let handlers = specification.destructors.iter().chain(&specification.printers);
        for &mention in handlers.flat_map(|handler| &handler.symbols).chain(&specification.start) {
            symbols.enter(mention);
        }
        symbols
    }

    pub fn add(&mut self, name: String, class: Class, span: Span) -> usize {
        let is_defined = span.is_none();
        self.entries.push(Entry {
            name,
            alias: None,
            class,
            tag: None,
            precedence: None,
            number: None,
            span,
            is_defined,
        });
        self.entries.len() - 1
    }

    /// Of a mention in the specification.
    pub fn position(&self, mention: Mention) -> usize {
        self.positions[&mention.spelling]
    }

    fn enter(&mut self, Mention { spelling, span }: Mention<'a>) -> usize {
        if let Some(&position) = self.positions.get(&spelling) {
            let entry = &mut self.entries[position];
            if !entry.is_defined {
                entry.span = entry.span.min(span);
            }
            return position;
        }
        let class = if matches!(spelling, Spelling::Name(_)) { Class::Unknown } else { Class::Token };
        let position = self.add(spelling.text(), class, span);
        if let Spelling::Character(byte) = spelling {
            self.entries[position].number = Some(byte.into());
        }
        self.positions.insert(spelling, position);
        position
    }

    fn enter_after_prec(&mut self, token: Mention<'a>) -> Option<Diagnostic> {
        let position = self.enter(token);
        let entry = &mut self.entries[position];
        let name = quoted(&entry.name);
        match std::mem::replace(&mut entry.class, Class::Token) {
            Class::Token => None,
            Class::Unknown => Some(Diagnostic::warning(token.span, format!("{name} after %prec is not declared"))),
            Class::Nonterminal => Some(Diagnostic::error(token.span, format!("{name} after %prec is not a token"))),
        }
    }

    /// Makes one symbol of a token and its alias, and of the end marker and a token numbered 0, before either is used.
    fn join_spellings(&mut self, declarations: &[Declaration<'a>], diagnostics: &mut Diagnostics) {
        for Declaration { symbol, number, .. } in declarations {
            if *number == Some(0) && self.entries[END].name == "$end" && matches!(symbol.spelling, Spelling::Name(_)) {
                self.positions.insert(symbol.spelling, END);
                self.entries[END].name = symbol.spelling.text();
            }
        }
        for declaration in declarations {
            let Some(Mention { spelling: alias @ Spelling::String(literal), span }) = declaration.alias else {
                continue;
            };
            let position = self.enter(declaration.symbol);
            let owner = *self.positions.entry(alias).or_insert(position);
            if owner == position {
                self.entries[position].alias.get_or_insert(literal);
            } else {
                let message = format!("{} is already the alias of {}", alias.text(), quoted(&self.entries[owner].name));
                diagnostics.push(Diagnostic::warning(span, message));
            }
        }
    }

    fn classify(&mut self, mention: Mention<'a>, class: Class) -> Result<&mut Entry<'a>, Diagnostic> {
        let position = self.enter(mention);
        let entry = &mut self.entries[position];
        let problem = match (entry.class, class) {
            (Class::Token, Class::Nonterminal) => "is a token, so it cannot have rules",
            (Class::Nonterminal, Class::Token) => "is a nonterminal, so it cannot be a token",
            (_, Class::Unknown) => return Ok(entry),
            _ => {
                entry.class = class;
                return Ok(entry);
            }
        };
        Err(Diagnostic::error(mention.span, format!("{} {problem}", quoted(&entry.name))))
    }

    fn define(&mut self, mention: Mention<'a>, class: Class) -> Result<&mut Entry<'a>, Diagnostic> {
        let entry = self.classify(mention, class)?;
        if !std::mem::replace(&mut entry.is_defined, true) {
            entry.span = mention.span;
        }
        Ok(entry)
    }

    fn declare(&mut self, declaration: &Declaration<'a>) -> Result<(), Diagnostic> {
        let Declaration { role, symbol, ref tag, number, .. } = *declaration;
        let entry = match role {
            Role::Token => self.define(symbol, Class::Token)?,
            Role::Operator(_) => self.classify(symbol, Class::Token)?,
            Role::Nonterminal => self.classify(symbol, Class::Nonterminal)?,
            Role::Typed => self.classify(symbol, Class::Unknown)?,
        };
        let name = quoted(&entry.name);
        let fail = |problem: String| Err(Diagnostic::error(symbol.span, format!("{name} {problem}")));
        if let Some(tag) = tag
            && let Some(earlier) = entry.tag.replace(tag.clone()).filter(|earlier| earlier != tag)
        {
            return fail(format!("already has the type <{earlier}>"));
        }
        if let Role::Operator(precedence) = role
            && entry.precedence.replace(precedence).is_some()
        {
            return fail("already has a precedence".to_owned());
        }
        match (number, entry.number) {
            (Some(number), Some(earlier)) if number != earlier => fail(format!("already has the number {earlier}")),
            (Some(number), _) if number > LARGEST_TOKEN_NUMBER => {
                fail(format!("has a number above the limit of {LARGEST_TOKEN_NUMBER}"))
            }
            _ => {
                entry.number = entry.number.or(number);
                Ok(())
            }
        }
    }

    /// The positions of one class of symbol, in the order of their numbers in the grammar.
    pub fn in_order(&self, class: Class) -> Vec<usize> {
        let mut positions = Vec::from_iter((0..self.entries.len()).filter(|&at| self.entries[at].class == class));
        positions.sort_by_key(|&at| self.entries[at].span);
        positions
    }

    /// Gives the tokens without a number those that follow the largest. `error` is 256, if that is free.
    pub fn number_tokens(&mut self, are_raw: bool, diagnostics: &mut Diagnostics) {
        let (tokens, mut owners) = (self.in_order(Class::Token), FxHashMap::default());
        for entry in tokens.iter().map(|&token| &self.entries[token]) {
            let Some(number) = entry.number else { continue };
            let problem = match owners.insert(number, &entry.name) {
                Some(owner) => format!("has the number {number}, and so has {}", quoted(owner)),
                None if are_raw && number != 0 => "has a number of its own, which api.token.raw forbids".to_owned(),
                None => continue,
            };
            diagnostics.push(Diagnostic::error(entry.span, format!("{} {problem}", quoted(&entry.name))));
        }
        let (mut last, is_256_free) = (owners.keys().copied().fold(256, u32::max), !owners.contains_key(&256));
        for (index, token) in tokens.into_iter().enumerate() {
            self.entries[token].number.get_or_insert_with(|| match token {
                _ if are_raw => index as u32,
                ERROR if is_256_free => 256,
                _ => {
                    last += 1;
                    last
                }
            });
        }
    }

    /// For each symbol, the code for it by name, or else for its tag, or else for all symbols with or without a tag.
    pub fn handlers<'h>(&self, handlers: &'h [Handler<'a>]) -> Vec<Option<&'h Code<'a>>> {
        let tagged = handlers.iter().flat_map(|it| it.tags.iter().map(|tag| (tag.as_str(), &it.code)));
        let by_tag: FxHashMap<&str, &Code> = tagged.collect();
        let mut chosen = Vec::from_iter(self.entries.iter().map(|entry| {
            let is_built_in = entry.name.starts_with('$') || entry.name == "error";
            let general = by_tag.get(if entry.tag.is_some() { "*" } else { "" }).filter(|_| !is_built_in);
            entry.tag.as_deref().and_then(|tag| by_tag.get(tag)).or(general).copied()
        }));
        for handler in handlers {
            handler.symbols.iter().for_each(|&symbol| chosen[self.position(symbol)] = Some(&handler.code));
        }
        chosen
    }
}
