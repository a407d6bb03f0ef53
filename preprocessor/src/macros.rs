//! Macro definitions: how they are stored, read from `#define`, compared and printed.
//!
//! All bodies lie end to end in one vector. Each token's role (parameter, `#`, `##`) is settled
//! here, once, so that an expansion is a single walk over the body.

use std::num::NonZeroU32;
use std::ops::Range;

use lathe_source::{Diagnostic, Name, Span};

use crate::builtin::Builtin;
use crate::{Action, Keyword, Language, Preprocessor, Punctuator, Token, TokenFlags, TokenKind};

const MAXIMUM_PARAMETERS: usize = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct MacroId(NonZeroU32);

/// What a name means to the preprocessor.
#[derive(Clone, Copy, Default)]
pub(crate) struct Binding {
    pub definition: Option<MacroId>,
    pub keyword: Option<Keyword>,
    /// The macro is being rescanned, so its name does not expand.
    pub expanding: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MacroKind {
    Object,
    Function,
    /// A function-like macro whose last parameter takes all remaining arguments.
    Variadic,
    Builtin(Builtin),
}

#[derive(Clone)]
pub(crate) struct Macro {
    pub kind: MacroKind,
    /// The name in the `#define`.
    pub span: Span,
    /// The bytes from the name to the end of the body.
    pub length: u32,
    pub parameters: Range<usize>,
    pub body: Range<usize>,
    /// Every part is [`Role::Plain`].
    pub is_plain: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Plain,
    Parameter(u32),
    Stringify,
    Paste,
    /// `__VA_OPT__`, with the number of parts up to and including its closing parenthesis.
    Optional(u32),
}

/// A token of a macro's body.
#[derive(Clone, Copy)]
pub(crate) struct Part {
    pub token: Token,
    pub role: Role,
}

#[derive(Default)]
pub(crate) struct MacroStore {
    definitions: Vec<Macro>,
    pub parts: Vec<Part>,
    parameters: Vec<Name>,
}

impl MacroStore {
    #[inline]
    pub(crate) fn get(&self, id: MacroId) -> &Macro {
        &self.definitions[id.0.get() as usize - 1]
    }

    pub(crate) fn add(&mut self, definition: Macro) -> MacroId {
        self.definitions.push(definition);
        MacroId(NonZeroU32::MIN.saturating_add(self.definitions.len() as u32 - 1))
    }

    /// C17 6.10.3: a macro may be defined again with the same tokens and the same spacing.
    fn are_identical(&self, old: &Macro, new: &Macro) -> bool {
        let spelled = |definition: &Macro| {
            self.parts[definition.body.clone()].iter().map(|part| (part.token.name, part.token.flags))
        };
        old.kind == new.kind
            && self.parameters[old.parameters.clone()] == self.parameters[new.parameters.clone()]
            && spelled(old).eq(spelled(new))
    }
}

impl Preprocessor {
    pub(crate) fn is_defined(&self, name: Name) -> bool {
        self.bindings.get(name).definition.is_some()
    }

    /// The identifier after `#define`, `#undef` or `#ifdef`.
    pub(crate) fn macro_name(&mut self) -> Result<Token, Diagnostic> {
        let token = self.directive_token();
        match token.kind {
            TokenKind::Identifier => Ok(token),
            TokenKind::End => Err(Diagnostic::error(token.span, "macro name is missing")),
            _ => Err(Diagnostic::error(token.span, "macro names must be identifiers")),
        }
    }

    /// `#` `define` identifier [ `(` parameters `)` ] replacement-list
    pub(crate) fn define(&mut self) -> Result<(), Diagnostic> {
        let name = self.macro_name()?;
        if name.name == self.words.defined {
            return Err(Diagnostic::error(name.span, "'defined' cannot be used as a macro name"));
        }
        let first_parameter = self.macros.parameters.len();
        let mut kind = MacroKind::Object;
        let mut token = self.directive_token();
        if token.is(Punctuator::LeftParen) && !token.flags.has(TokenFlags::AFTER_SPACE) {
            kind = self.parameter_list()?;
            token = self.directive_token();
        }
        token.flags = TokenFlags::NONE;
        let parameters = first_parameter..self.macros.parameters.len();
        let first_part = self.macros.parts.len();
        let mut is_plain = true;
        while !token.is_end() {
            let role = self.role(token, kind, parameters.clone());
            is_plain &= role == Role::Plain;
            self.macros.parts.push(Part { token, role });
            token = self.directive_token();
        }
        let body = first_part..self.macros.parts.len();
        if !is_plain {
            check_operators(&mut self.macros.parts[body.clone()], self.options.language)?;
        }
        let length = token.span.distance_from(name.span) as u32 + 1;
        let definition = Macro { kind, span: name.span, length, parameters, body, is_plain };
        if let Some(old) = self.bindings.get(name.name).definition.map(|id| self.macros.get(id))
            && !self.macros.are_identical(old, &definition)
        {
            let mut warning = Diagnostic::warning(name.span, format!("'{}' redefined", self.names.text(name.name)));
            if !old.span.is_none() {
                warning = warning.with_note(old.span, "the previous definition is here");
            }
            self.report(warning.named("macro-redefined"));
        }
        self.note(name.span, |this| Action::Define {
            name: format!("{}{}", this.names.text(name.name), this.spelled_parameters(&definition)),
            replacement: this.spelled(this.macros.parts[definition.body.clone()].iter().map(|part| part.token)),
        });
        self.bindings.get_mut(name.name).definition = Some(self.macros.add(definition));
        Ok(())
    }

    /// parameters: nothing, or identifiers between commas, of which the last may be `...` or `name...`
    fn parameter_list(&mut self) -> Result<MacroKind, Diagnostic> {
        let first = self.macros.parameters.len();
        loop {
            let token = self.directive_token();
            let earlier = &self.macros.parameters[first..];
            let is_ellipsis = token.is(Punctuator::Ellipsis);
            let problem = match token.kind {
                TokenKind::Punctuator(Punctuator::RightParen) if earlier.is_empty() => return Ok(MacroKind::Function),
                _ if earlier.len() == MAXIMUM_PARAMETERS => format!("more than {MAXIMUM_PARAMETERS} macro parameters"),
                TokenKind::Identifier if earlier.contains(&token.name) => {
                    format!("duplicate macro parameter '{}'", self.names.text(token.name))
                }
                _ if is_ellipsis || token.kind == TokenKind::Identifier => String::new(),
                _ => "expected a parameter name".to_owned(),
            };
            if !problem.is_empty() {
                return Err(Diagnostic::error(token.span, problem));
            }
            self.macros.parameters.push(if is_ellipsis { self.words.va_args } else { token.name });
            let mut next = if is_ellipsis { token } else { self.directive_token() };
            let mut kind = MacroKind::Function;
            if next.is(Punctuator::Ellipsis) {
                kind = MacroKind::Variadic;
                next = self.directive_token();
            }
            if next.is(Punctuator::RightParen) {
                return Ok(kind);
            }
            if kind == MacroKind::Variadic || !next.is(Punctuator::Comma) {
                return Err(Diagnostic::error(next.span, "expected ')' to end the macro's parameters"));
            }
        }
    }

    fn role(&self, token: Token, kind: MacroKind, parameters: Range<usize>) -> Role {
        match token.kind {
            TokenKind::Punctuator(Punctuator::HashHash) => Role::Paste,
            TokenKind::Punctuator(Punctuator::Hash) if kind != MacroKind::Object => Role::Stringify,
            TokenKind::Identifier if kind == MacroKind::Variadic && token.name == self.words.va_opt => {
                Role::Optional(0)
            }
            TokenKind::Identifier => {
                let position = self.macros.parameters[parameters].iter().position(|&name| name == token.name);
                position.map_or(Role::Plain, |index| Role::Parameter(index as u32))
            }
            _ => Role::Plain,
        }
    }

    fn spelled_parameters(&self, definition: &Macro) -> String {
        let parameters = &self.macros.parameters[definition.parameters.clone()];
        let list = parameters.iter().map(|&name| self.names.text(name)).collect::<Vec<_>>().join(",");
        match definition.kind {
            MacroKind::Builtin(_) | MacroKind::Object => String::new(),
            MacroKind::Function => format!("({list})"),
            MacroKind::Variadic => format!("({}...)", list.trim_end_matches("__VA_ARGS__")),
        }
    }

    /// Every macro as a `#define` line, for `-dM`.
    pub(crate) fn write_definitions(&self, text: &mut Vec<u8>) {
        for (name, binding) in self.bindings.iter() {
            let Some(definition) = binding.definition.map(|id| self.macros.get(id)) else { continue };
            if matches!(definition.kind, MacroKind::Builtin(_)) {
                continue;
            }
            let list = self.spelled_parameters(definition);
            text.extend_from_slice(format!("#define {}{list} ", self.names.text(name)).as_bytes());
            self.spell(self.macros.parts[definition.body.clone()].iter().map(|part| part.token), text);
            text.push(b'\n');
        }
    }
}

/// Checks that each operator has its operands, and finds the end of each `__VA_OPT__`.
fn check_operators(body: &mut [Part], language: Language) -> Result<(), Diagnostic> {
    check_paste_at_ends(body)?;
    let mut optional_end = 0;
    for index in 0..body.len() {
        let span = body[index].token.span;
        let next = body.get(index + 1).map(|part| part.role);
        match body[index].role {
            Role::Stringify if !matches!(next, Some(Role::Parameter(_) | Role::Optional(_))) => {
                if language != Language::Assembly {
                    return Err(Diagnostic::error(span, "'#' is not followed by a macro parameter"));
                }
                body[index].role = Role::Plain;
            }
            Role::Optional(_) if index < optional_end => {
                return Err(Diagnostic::error(span, "'__VA_OPT__' cannot be nested"));
            }
            Role::Optional(_) => {
                let Some(length) = parenthesized_length(&body[index + 1..]) else {
                    return Err(Diagnostic::error(span, "'__VA_OPT__' must be followed by tokens in parentheses"));
                };
                check_paste_at_ends(&body[index + 2..index + length])?;
                body[index].role = Role::Optional(length as u32 + 1);
                optional_end = index + length;
            }
            _ => {}
        }
    }
    Ok(())
}

fn check_paste_at_ends(parts: &[Part]) -> Result<(), Diagnostic> {
    match parts.first().into_iter().chain(parts.last()).find(|part| part.role == Role::Paste) {
        Some(part) => Err(Diagnostic::error(part.token.span, "'##' cannot appear at either end of a macro's body")),
        None => Ok(()),
    }
}

/// How many parts there are from an opening parenthesis to its partner, both included.
fn parenthesized_length(parts: &[Part]) -> Option<usize> {
    parts.first().filter(|part| part.token.is(Punctuator::LeftParen))?;
    let mut depth = 0;
    let close = parts.iter().position(|part| {
        depth += i32::from(part.token.is(Punctuator::LeftParen)) - i32::from(part.token.is(Punctuator::RightParen));
        depth == 0
    })?;
    Some(close + 1)
}
