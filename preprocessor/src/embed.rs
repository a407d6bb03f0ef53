//! `#embed` and `__has_embed` (C23 6.10.4).
//!
//! A resource is written out as a list of numbers and entered like a header, so its tokens are made one at a time.

use std::io::Read;
use std::path::{Path, PathBuf};

use lathe_source::{Diagnostic, describe_io_error};

use crate::include::HeaderName;
use crate::{Preprocessor, Punctuator, Token, TokenKind};

const MAXIMUM_SIZE: u64 = 1 << 26;
const NUMBERS_PER_LINE: usize = 32;

/// The values of `__STDC_EMBED_NOT_FOUND__` and its like.
#[derive(Clone, Copy)]
pub(crate) enum Presence {
    NotFound = 0,
    Found = 1,
    Empty = 2,
}

#[derive(Default)]
struct Parameters {
    limit: Option<u64>,
    offset: u64,
    prefix: Vec<Token>,
    suffix: Vec<Token>,
    if_empty: Vec<Token>,
    /// The error for the first parameter that Lathe does not know.
    unknown: Option<Diagnostic>,
}

impl Preprocessor {
    /// Does the rest of an `#embed` line. It leaves no token in its place.
    pub(crate) fn embed_directive(&mut self) -> Option<Token> {
        let operands = self.embed_operands(Token::is_end);
        self.end_directive();
        if let Err(error) = operands.and_then(|(name, parameters)| self.embed(&name, parameters)) {
            self.abort(error);
        }
        None
    }

    /// What follows `__has_embed` `(`.
    pub(crate) fn has_embed(&mut self) -> Result<Presence, Diagnostic> {
        let (name, parameters) = self.embed_operands(|token| token.is(Punctuator::RightParen))?;
        let Some(path) = self.find_resource(&name).filter(|_| parameters.unknown.is_none()) else {
            return Ok(Presence::NotFound);
        };
        let first = read_resource(&path, &name, parameters.offset, parameters.limit.map_or(1, |limit| limit.min(1)))?;
        Ok(if first.is_empty() { Presence::Empty } else { Presence::Found })
    }

    fn embed(&mut self, name: &HeaderName, parameters: Parameters) -> Result<(), Diagnostic> {
        if let Some(error) = parameters.unknown {
            return Err(error);
        }
        let missing = || Diagnostic::error(name.span, format!("{}: No such file or directory", name.path.display()));
        let path = self.find_resource(name).ok_or_else(missing)?;
        let bytes = read_resource(&path, name, parameters.offset, parameters.limit.unwrap_or(u64::MAX))?;
        let mut text = Vec::new();
        if bytes.is_empty() {
            self.spell(parameters.if_empty.into_iter(), &mut text);
        } else {
            self.spell(parameters.prefix.into_iter(), &mut text);
            write_numbers(&bytes, &mut text);
            self.spell(parameters.suffix.into_iter(), &mut text);
        }
        text.push(b'\n');
        self.enter_resource(path, text, name.span)
    }

    fn find_resource(&self, name: &HeaderName) -> Option<PathBuf> {
        let beside = (name.is_quoted || name.path.is_absolute()).then(|| self.current_directory());
        let folders = beside.iter().chain(&self.options.embed_directories).chain(&self.options.include_directories);
        folders.map(|folder| folder.join(&name.path)).find(|path| path.exists() && !path.is_dir())
    }

    /// header-name (name (`::` name)? (`(` balanced-tokens `)`)?)*, and the token that ends them.
    fn embed_operands(&mut self, is_last: fn(Token) -> bool) -> Result<(HeaderName, Parameters), Diagnostic> {
        let (header, mut parameters, mut seen) = (self.header_operand()?, Parameters::default(), Vec::new());
        loop {
            let first = self.expanded_token();
            if is_last(first) {
                return Ok((header, parameters));
            }
            let name = self.parameter_name(first)?;
            if seen.contains(&name) {
                return Err(Diagnostic::error(first.span, format!("the parameter '{name}' is given twice")));
            }
            match name.as_str() {
                "limit" => parameters.limit = Some(self.parameter_count(first)?),
                "gnu::offset" | "clang::offset" => parameters.offset = self.parameter_count(first)?,
                "prefix" => parameters.prefix = self.balanced_tokens(first)?,
                "suffix" => parameters.suffix = self.balanced_tokens(first)?,
                "if_empty" => parameters.if_empty = self.balanced_tokens(first)?,
                _ => {
                    let error = Diagnostic::error(first.span, format!("'#embed' has no parameter '{name}'"));
                    parameters.unknown.get_or_insert(error);
                    if self.next_is_left_paren() {
                        self.balanced_tokens(first)?;
                    }
                }
            }
            seen.push(name);
        }
    }

    /// The name that starts with `token`, without the underscores that may surround its parts.
    fn parameter_name(&mut self, mut token: Token) -> Result<String, Diagnostic> {
        let mut name = String::new();
        loop {
            if token.kind != TokenKind::Identifier {
                return Err(Diagnostic::error(token.span, "expected the name of a parameter"));
            }
            let word = self.names.text(token.name);
            name += word.strip_prefix("__").and_then(|word| word.strip_suffix("__")).unwrap_or(word);
            token = self.expanded_token();
            if !token.is(Punctuator::ColonColon) && !token.is(Punctuator::Colon) {
                self.expander.push_back(token);
                return Ok(name);
            }
            while token.is(Punctuator::ColonColon) || token.is(Punctuator::Colon) {
                token = self.expanded_token();
            }
            name += "::";
        }
    }

    fn parameter_count(&mut self, parameter: Token) -> Result<u64, Diagnostic> {
        self.expect_parenthesis(parameter, Punctuator::LeftParen)?;
        let count = self.evaluate_count()?;
        self.expect_parenthesis(parameter, Punctuator::RightParen)?;
        count.ok_or_else(|| Diagnostic::error(parameter.span, "this parameter cannot be negative"))
    }

    fn balanced_tokens(&mut self, parameter: Token) -> Result<Vec<Token>, Diagnostic> {
        self.expect_parenthesis(parameter, Punctuator::LeftParen)?;
        let (mut tokens, mut depth) = (Vec::new(), 0usize);
        loop {
            let token = self.raw_token();
            match token.kind {
                TokenKind::Punctuator(Punctuator::LeftParen) => depth += 1,
                TokenKind::Punctuator(Punctuator::RightParen) if depth > 0 => depth -= 1,
                TokenKind::Punctuator(Punctuator::RightParen) | TokenKind::End => {
                    self.expander.push_back(token);
                    return self.expect_parenthesis(parameter, Punctuator::RightParen).map(|()| tokens);
                }
                _ => {}
            }
            tokens.push(token);
        }
    }
}

/// A device has no size and may have no end, so the offset is read past and the rest is read up to a bound.
fn read_resource(path: &Path, name: &HeaderName, offset: u64, limit: u64) -> Result<Vec<u8>, Diagnostic> {
    let mut bytes = Vec::new();
    let wanted = offset.saturating_add(limit).min(MAXIMUM_SIZE + 1);
    let problem = match std::fs::File::open(path).and_then(|file| file.take(wanted).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 <= MAXIMUM_SIZE => return Ok(bytes.split_off(length.min(offset as usize))),
        Ok(_) => format!("a resource is limited to {} MiB", MAXIMUM_SIZE >> 20),
        Err(error) => describe_io_error(&error),
    };
    Err(Diagnostic::error(name.span, format!("cannot embed '{}': {problem}", path.display())))
}

fn write_numbers(bytes: &[u8], text: &mut Vec<u8>) {
    let spellings: Vec<String> = (0..=u8::MAX).map(|byte| format!("{byte},")).collect();
    for line in bytes.chunks(NUMBERS_PER_LINE) {
        text.push(b'\n');
        line.iter().for_each(|&byte| text.extend_from_slice(spellings[usize::from(byte)].as_bytes()));
    }
    text.pop();
    text.push(b' ');
}
