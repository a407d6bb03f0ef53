//! Parses a yacc file by recursive descent. Names get their meaning later, since one can be used before it is declared.

use lathe_source::{Diagnostic, SourceFile, Span};

use super::scanner::{Code, Scanned, Scanner, Token};
use super::settings::{Setting, Switch};
use super::specification::{
    Alternative, Declaration, Element, Expectation, Handler, Mention, Parameter, Part, Place, Role, Specification,
    Spelling,
};
use crate::c_text::{is_word_byte, unquote};
use crate::context_free::{Associativity, Precedence};

/// The release of bison whose language this is, for `%require`.
const BISON_VERSION: [u32; 3] = [3, 8, 2];

struct Reader<'a> {
    scanner: Scanner<'a>,
    token: Token<'a>,
    span: Span,
    precedence_levels: u32,
    result: Specification<'a>,
}

/// file: declaration* `%%` rules (`%%` C)?
pub fn read(file: &SourceFile) -> Scanned<Specification<'_>> {
    let mut scanner = Scanner::new(file);
    let (token, span) = scanner.next()?;
    let mut reader = Reader { scanner, token, span, precedence_levels: 0, result: Specification::default() };
    while reader.token != Token::Divider {
        reader.declaration()?;
    }
    reader.advance()?;
    reader.rules()?;
    if reader.token == Token::Divider {
        reader.result.code.push((Place::Epilogue, reader.scanner.remainder()));
    }
    Ok(reader.result)
}

/// Passes over the current token and gives `Some` of the value, if the token fits the pattern.
macro_rules! take {
    ($reader:ident, $pattern:pat => $value:expr) => {
        match &$reader.token {
            $pattern => {
                let value = $value;
                $reader.advance()?;
                Some(value)
            }
            _ => None,
        }
    };
}

impl<'a> Reader<'a> {
    fn advance(&mut self) -> Scanned<()> {
        (self.token, self.span) = self.scanner.next()?;
        Ok(())
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let place = if self.token == Token::End { " at the end of the file" } else { "" };
        Diagnostic::error(self.span, format!("expected {what}{place}"))
    }

    fn mention(&mut self) -> Scanned<Option<Mention<'a>>> {
        let spelling = match self.token {
            Token::Name(name) => Spelling::Name(name),
            Token::Character(byte) => Spelling::Character(byte),
            Token::String(literal) => Spelling::String(literal),
            _ => return Ok(None),
        };
        let span = self.span;
        self.advance()?;
        Ok(Some(Mention { spelling, span }))
    }

    fn braces(&mut self) -> Scanned<Code<'a>> {
        take!(self, Token::Braces(code) => code.clone()).ok_or_else(|| self.expected("C code in braces"))
    }

    fn optional_string(&mut self) -> Scanned<Option<String>> {
        take!(self, Token::Mark(b'=') => ());
        let bytes = take!(self, Token::String(literal) => unquote(literal).unwrap_or_default());
        Ok(bytes.map(|bytes| String::from_utf8_lossy(&bytes).into_owned()))
    }

    fn string(&mut self) -> Scanned<String> {
        self.optional_string()?.ok_or_else(|| self.expected("a string in double quotes"))
    }

    /// declaration: `%{` C `%}` | `;` | directive operand*
    fn declaration(&mut self) -> Scanned<()> {
        let span = self.span;
        if let Some(code) = take!(self, Token::Prologue(code) => code.clone()) {
            let place = if self.result.has_union() { Place::AfterUnion } else { Place::BeforeUnion };
            self.result.code.push((place, code));
        } else if let Some(directive) = take!(self, Token::Directive(name) => name.clone()) {
            self.directive(&directive, span)?;
        } else if take!(self, Token::Mark(b';') => ()).is_none() {
            return Err(self.expected(match self.token {
                Token::RuleName(_) => "'%%' before the first rule",
                _ => "a declaration or '%%'",
            }));
        }
        Ok(())
    }

    fn directive(&mut self, directive: &str, span: Span) -> Scanned<()> {
        match directive {
            "token" | "term" => self.symbols(Role::Token)?,
            "nterm" => self.symbols(Role::Nonterminal)?,
            "type" => self.symbols(Role::Typed)?,
            "left" => self.operators(Associativity::Left)?,
            "right" => self.operators(Associativity::Right)?,
            "nonassoc" | "binary" => self.operators(Associativity::Neither)?,
            "precedence" => self.operators(Associativity::Unspecified)?,
            "default-prec" | "no-default-prec" => self.result.needs_explicit_precedence = directive != "default-prec",
            "start" => self.start()?,
            "union" => {
                let name = take!(self, Token::Name(name) => Setting::define("api.value.union.name", name));
                self.result.settings.extend(name.map(|setting| (setting, span)));
                self.place(Place::Union)?;
            }
            "code" => self.qualified_code()?,
            "initial-action" => self.braces().map(|code| self.result.initial_actions.push(code))?,
            "destructor" => self.handler().map(|handler| self.result.destructors.push(handler))?,
            "printer" => self.handler().map(|handler| self.result.printers.push(handler))?,
            "param" | "parse-param" | "lex-param" => self.parameters(directive)?,
            "expect" => self.result.expected_shift_reduce = Some(self.expectation(span)?),
            "expect-rr" => self.result.expected_reduce_reduce = Some(self.expectation(span)?),
            "require" => self.requirement()?,
            "yacc" | "fixed-output-files" => {}
            _ => self.setting(directive, span).map(|setting| self.result.settings.push((setting, span)))?,
        }
        Ok(())
    }

    fn setting(&mut self, directive: &str, span: Span) -> Scanned<Setting> {
        Ok(match directive {
            "define" => {
                let name = take!(self, Token::Name(name) => *name).ok_or_else(|| self.expected("a variable's name"))?;
                let value = match self.token {
                    Token::Braces(_) => Some(format!("{{{}}}", self.braces()?.trimmed())),
                    Token::String(_) => self.optional_string()?,
                    _ => take!(self, Token::Name(word) => word.to_string()),
                };
                Setting::define(name, &value.unwrap_or_default())
            }
            "pure-parser" => Setting::define("api.pure", ""),
            "error-verbose" => Setting::define("parse.error", "verbose"),
            "debug" => Setting::define("parse.trace", ""),
            "locations" => Setting::On(Switch::Locations),
            "token-table" => Setting::On(Switch::TokenTable),
            "verbose" => Setting::On(Switch::Report),
            "no-lines" => Setting::On(Switch::NoLines),
            "defines" | "header" => self.optional_string()?.map_or(Setting::On(Switch::Header), Setting::HeaderFile),
            "name-prefix" => Setting::NamePrefix(self.string()?),
            "file-prefix" => Setting::FilePrefix(self.string()?),
            "output" => Setting::ParserFile(self.string()?),
            "language" => Setting::Language(self.string()?),
            "skeleton" => Setting::Skeleton(self.string()?),
            "glr-parser" | "nondeterministic-parser" | "dprec" | "merge" => return Err(needs_glr(directive, span)),
            "prec" | "empty" => return Err(Diagnostic::error(span, format!("'%{directive}' belongs in a rule"))),
            _ => return Err(Diagnostic::error(span, format!("unknown or unsupported directive '%{directive}'"))),
        })
    }

    fn operators(&mut self, associativity: Associativity) -> Scanned<()> {
        self.precedence_levels += 1;
        self.symbols(Role::Operator(Precedence { level: self.precedence_levels, associativity }))
    }

    /// symbols: (tag | symbol number? alias?)+
    fn symbols(&mut self, role: Role) -> Scanned<()> {
        let (mut tag, before) = (None, self.result.declarations.len());
        loop {
            tag = take!(self, Token::Tag(tag) => tag.clone()).or(tag);
            let Some(symbol) = self.mention()? else { break };
            let is_token = matches!(role, Role::Token | Role::Operator(_));
            let number = if is_token { take!(self, Token::Number(number) => *number) } else { None };
            let can_have_alias = role == Role::Token && !matches!(symbol.spelling, Spelling::String(_));
            let alias = if can_have_alias && matches!(self.token, Token::String(_)) { self.mention()? } else { None };
            self.result.declarations.push(Declaration { role, symbol, tag: tag.clone(), number, alias });
        }
        if self.result.declarations.len() == before { Err(self.expected("a symbol to declare")) } else { Ok(()) }
    }

    fn start(&mut self) -> Scanned<()> {
        let mut symbol = Some(self.mention()?.ok_or_else(|| self.expected("the start symbol"))?);
        while let Some(start) = symbol {
            if self.result.start.replace(start).is_some_and(|earlier| earlier.spelling != start.spelling) {
                return Err(Diagnostic::error(start.span, "more than one start symbol is not supported"));
            }
            symbol = self.mention()?;
        }
        Ok(())
    }

    fn place(&mut self, place: Place) -> Scanned<()> {
        self.braces().map(|code| self.result.code.push((place, code)))
    }

    fn qualified_code(&mut self) -> Scanned<()> {
        let span = self.span;
        let place = match take!(self, Token::Name(name) => *name) {
            None => Place::Body,
            Some("top") => Place::Top,
            Some("requires") => Place::Requires,
            Some("provides") => Place::Provides,
            Some(other) => return Err(Diagnostic::error(span, format!("'%code {other}' is not supported"))),
        };
        self.place(place)
    }

    /// handler: braces (tag | symbol)+
    fn handler(&mut self) -> Scanned<Handler<'a>> {
        let mut handler = Handler { code: self.braces()?, symbols: Vec::new(), tags: Vec::new() };
        loop {
            if let Some(tag) = take!(self, Token::Tag(tag) => tag.clone()) {
                handler.tags.push(tag);
            } else if let Some(symbol) = self.mention()? {
                handler.symbols.push(symbol);
            } else if handler.tags.is_empty() && handler.symbols.is_empty() {
                return Err(self.expected("the symbols or tags that this code is for"));
            } else {
                return Ok(handler);
            }
        }
    }

    /// parameters: braces+
    fn parameters(&mut self, directive: &str) -> Scanned<()> {
        loop {
            let code = self.braces()?;
            let declaration = code.trimmed();
            let name = declared_name(&declaration)
                .ok_or_else(|| Diagnostic::error(code.span, "this parameter has no name"))?;
            let parameter = || Parameter { declaration: declaration.clone(), name: name.to_owned() };
            self.result.parse_parameters.extend((directive != "lex-param").then(parameter));
            self.result.lex_parameters.extend((directive != "parse-param").then(parameter));
            if !matches!(self.token, Token::Braces(_)) {
                return Ok(());
            }
        }
    }

    fn expectation(&mut self, span: Span) -> Scanned<Expectation> {
        let count = take!(self, Token::Number(count) => *count as usize);
        count.map(|count| Expectation { count, span }).ok_or_else(|| self.expected("a number of conflicts"))
    }

    fn requirement(&mut self) -> Scanned<()> {
        let (span, version) = (self.span, self.string()?);
        let message = match version.split('.').map(str::parse).collect::<Result<Vec<u32>, _>>() {
            Ok(numbers) if numbers[..] <= BISON_VERSION[..] => return Ok(()),
            Ok(_) => {
                let known = BISON_VERSION.map(|number| number.to_string()).join(".");
                format!("the grammar requires bison {version}, and this is the language of {known}")
            }
            Err(_) => format!("'{version}' is not a version number"),
        };
        Err(Diagnostic::error(span, message))
    }

    /// rules: (name label? `:` alternative | `|` alternative | `;` | declaration)+
    fn rules(&mut self) -> Scanned<()> {
        let mut head = None;
        loop {
            match (&self.token, head) {
                (&Token::RuleName(name), _) => {
                    let left = Mention { spelling: Spelling::Name(name), span: self.span };
                    self.advance()?;
                    let label = take!(self, Token::Label(label) => *label);
                    head = Some((left, label));
                    self.alternative(left, label)?;
                }
                (Token::Mark(b'|'), Some((left, label))) => self.alternative(left, label)?,
                (Token::Mark(b';') | Token::Directive(_), _) => self.declaration()?,
                (Token::Divider | Token::End, Some(_)) => return Ok(()),
                _ => return Err(self.expected("a rule, such as 'name: symbols ;'")),
            }
        }
    }

    /// alternative: ((symbol | tag? braces) label? | `%prec` symbol | `%empty`)*
    ///
    /// The current token is the `:` or `|` before it.
    fn alternative(&mut self, left: Mention<'a>, label: Option<&'a str>) -> Scanned<()> {
        let opener = self.span;
        self.advance()?;
        let (first, mut elements, mut precedence, mut empty) = (self.span, Vec::new(), None, None);
        loop {
            let span = self.span;
            let part = match &self.token {
                Token::Directive(directive) => {
                    match directive.as_str() {
                        "prec" if precedence.is_none() => {
                            self.advance()?;
                            precedence = Some(self.mention()?.ok_or_else(|| self.expected("a token after %prec"))?);
                        }
                        "prec" => return Err(Diagnostic::error(span, "a rule can have only one %prec")),
                        "empty" => empty = self.advance().map(|()| Some(span))?,
                        "expect" | "expect-rr" => {
                            return Err(Diagnostic::error(span, format!("'%{directive}' in a rule is not supported")));
                        }
                        _ => break,
                    }
                    continue;
                }
                Token::Tag(_) | Token::Braces(_) | Token::Mark(b'=') => {
                    // The first yacc wrote `=` before an action.
                    take!(self, Token::Mark(b'=') => ());
                    let tag = take!(self, Token::Tag(tag) => tag.clone());
                    Part::Action { code: self.braces()?, tag }
                }
                _ => match self.mention()? {
                    Some(symbol) => Part::Symbol(symbol),
                    None => break,
                },
            };
            elements.push(Element { part, label: take!(self, Token::Label(label) => *label) });
        }
        let action = match elements.pop_if(|last| matches!(last.part, Part::Action { .. })) {
            Some(Element { part: Part::Action { code, .. }, .. }) => Some(code),
            _ => None,
        };
        if let Some(span) = empty.filter(|_| !elements.is_empty()) {
            return Err(Diagnostic::error(span, "%empty is in a rule that is not empty"));
        }
        let span = if first == self.span { opener } else { first };
        self.result.alternatives.push(Alternative { left, label, elements, action, precedence, span });
        Ok(())
    }
}

fn needs_glr(directive: &str, span: Span) -> Diagnostic {
    Diagnostic::error(span, format!("'%{directive}' is not supported: GLR parsers are not generated"))
}

/// The last name of a C declaration, before any comment, array size or list of parameters.
fn declared_name(declaration: &str) -> Option<&str> {
    let ends = ["/*", "[", ")(", ") ("].into_iter().filter_map(|end| declaration.find(end)).filter(|&end| end > 0);
    let head = &declaration[..ends.min().unwrap_or(declaration.len())];
    head.rsplit(|it| !u8::try_from(it).is_ok_and(is_word_byte)).find(|word| !word.is_empty())
}
