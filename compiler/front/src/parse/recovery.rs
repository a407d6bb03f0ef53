//! Going on after a mistake, so that each is reported once and none hides another.
//!
//! - A [`Stop`] unwinds to the nearest condition, parameter list, statement or declaration, whose rest is skipped.
//! - A name whose declaration is missing, failed or was skipped is *excused*: its uses stop without a message.
//! - An unknown type name stands for the *erroneous type*, and a message that would mention that type is dropped.
//! - A function definition at the left margin, inside braces, means that a `}` is missing. The parser then
//!   pretends that the file ends, which closes all that is open, and takes the definition up at file scope.

use lathe_preprocessor::{Keyword, Punctuator, Token, TokenFlags, TokenKind};
use lathe_source::{Diagnostic, Name, Span};

use super::parameters::ParameterList;
use super::{Declarator, Parsed, Parser, Specifiers, Stop};
use crate::standard_names::header_of;
use crate::types::{RecordKind, RecordRules, Type};

/// The tag of the erroneous type, which no program can spell.
pub(super) const ERRONEOUS_TAG: &str = "<erroneous>";

#[derive(Default)]
pub(super) struct Recovery {
    /// Where the parser has reported errors.
    pub reported: Vec<Span>,
    erroneous_type: Option<Type>,
    /// An error may have come from a missing or surplus brace, which is then not reported as well.
    pub braces_in_doubt: bool,
    /// The construct being given up has a mistake of syntax, so nothing can be told from the rest of it.
    pub malformed: bool,
    stranded: Option<Box<Stranded>>,
}

/// The head of a function definition that was met inside braces, and the tokens after it.
struct Stranded {
    specifiers: Specifiers,
    declarator: Declarator,
    parameters: ParameterList,
    tokens: [Token; 2],
}

pub(super) fn starts_line(token: Token) -> bool {
    token.flags.has(TokenFlags::LINE_START) || token.is_end()
}

/// Whether this is a keyword that only the start of a statement can be.
pub(super) fn starts_statement(token: Token) -> bool {
    use Keyword::*;
    matches!(token.kind, TokenKind::Keyword(If | While | For | Do | Switch | Case | Return | Break | Continue | Goto))
}

impl Parser<'_> {
    pub(super) fn erroneous_type(&mut self) -> Type {
        *self.recovery.erroneous_type.get_or_insert_with(|| {
            let ty = self.types.new_record(RecordKind::Struct, Some(self.source.names.intern(ERRONEOUS_TAG)));
            if let Some(record) = self.types.as_record(ty) {
                self.types.complete_record(record, &[], RecordRules::default());
            }
            ty
        })
    }

    pub(super) fn is_erroneous(&self, ty: Type) -> bool {
        self.recovery.erroneous_type.is_some() && self.spell(ty).contains(ERRONEOUS_TAG)
    }

    /// Keeps the uses of an undeclared name from being reported, to the end of the function. What a header or
    /// the file scope should have declared is excused for good.
    pub(super) fn excuse(&mut self, name: Name) {
        let lasting = self.scopes.at_file_scope() || header_of(self.text(name)).is_some();
        self.scopes.excuse(name, lasting);
    }

    pub(super) fn is_at_margin(&self, span: Span) -> bool {
        self.source.sources.locate(self.source.sources.use_site(span)).is_some_and(|place| place.column == 1)
    }

    /// Parses a statement or a declaration. After a mistake in it, skips the rest of it.
    #[inline(always)]
    pub(super) fn recovering(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<()>) {
        let (start, braces, in_extension) = (self.token, self.open_braces, self.in_extension);
        if parse(self).is_err() {
            self.skip_construct(start, braces);
            self.recovery.malformed = false;
        }
        self.in_extension = in_extension;
    }

    /// Passes a token that is not parsed. An undeclared name is reported if it is surely an operand, and otherwise
    /// excused, since it may have been declared here.
    fn skip_token(&mut self, in_declaration: bool) {
        use Punctuator::*;
        let in_function = self.function.definition.is_some();
        let is_member = self.previous.is(Dot) || self.previous.is(Arrow);
        let is_call = self.next.is(LeftParen) && !self.scopes.at_file_scope();
        if self.at_identifier() && !is_member && !is_call && self.scopes.meaning(self.token.name).is_none() {
            let is_operand = match self.previous.kind {
                TokenKind::Punctuator(Comma | Star | LeftParen) => !in_declaration,
                TokenKind::Punctuator(before) => !matches!(before, LeftBrace | RightBrace | RightParen | Semicolon),
                _ => false,
            };
            if is_operand && in_function && !self.recovery.malformed {
                return drop(self.identifier_expression());
            }
            self.excuse(self.token.name);
        }
        self.advance();
    }

    /// Skips past the `;` or the block that ends a construct, but never past the `}` of the enclosing one.
    #[cold]
    fn skip_construct(&mut self, start: Token, outer_braces: u32) {
        // Blocks recover by themselves, so the braces still open are those of initialisers and enumerations.
        let mut lists = std::mem::replace(&mut self.open_braces, outer_braces).saturating_sub(outer_braces);
        self.pending_sizes = None;
        let in_declaration = self.starts_specifiers(start) || self.scopes.is_excused(start.name);
        while !self.token.is_end() {
            if self.token.span != start.span && lists == 0 && self.lacks_semicolon() {
                return self.missing_semicolon();
            }
            if self.token.span != start.span && self.at_next_construct(lists) {
                return;
            }
            if self.at(Punctuator::LeftBrace) && lists == 0 && !self.previous.is(Punctuator::Assign) {
                let is_body = self.previous.is(Punctuator::RightParen);
                self.skip_block(!is_body);
                if is_body && starts_line(self.token) && !self.at_keyword(Keyword::Else) {
                    return;
                }
                continue;
            }
            if self.at(Punctuator::LeftBrace) {
                lists += 1;
            } else if self.at(Punctuator::RightBrace) && lists > 0 {
                lists -= 1;
            } else if self.at(Punctuator::RightBrace) {
                if outer_braces == 0 {
                    self.advance();
                }
                return;
            } else if self.at(Punctuator::Semicolon) {
                let value_follows = matches!(self.next.kind, TokenKind::Number | TokenKind::String);
                if lists == 0 || !(value_follows || self.next.is(Punctuator::Dot)) {
                    self.advance();
                    return;
                }
            }
            self.skip_token(in_declaration);
        }
    }

    /// Whether, in a statement that is well formed so far, one line ends with an operand and the next starts anew.
    fn lacks_semicolon(&self) -> bool {
        let ends_operand = matches!(self.previous.kind, TokenKind::Identifier | TokenKind::Number)
            || [Punctuator::RightParen, Punctuator::RightBracket, Punctuator::PlusPlus]
                .iter()
                .any(|&end| self.previous.is(end));
        let starts_anew = self.at_identifier() || starts_statement(self.token) || self.starts_specifiers(self.token);
        let in_sound_statement = self.function.definition.is_some() && !self.recovery.malformed;
        in_sound_statement
            && ends_operand
            && starts_line(self.token)
            && (starts_anew || self.at(Punctuator::RightBrace))
    }

    /// Whether a line starts here that cannot continue the line before it.
    fn at_next_construct(&self, lists: u32) -> bool {
        let continues = [Punctuator::Comma, Punctuator::LeftParen].iter().any(|&open| self.previous.is(open));
        let declares = lists == 0 && !continues && self.starts_specifiers(self.token);
        let follows_block = lists == 0 && self.previous.is(Punctuator::RightBrace) && self.at_identifier();
        starts_line(self.token) && (starts_statement(self.token) || declares || follows_block)
    }

    /// Skips from a `{` past its `}`. The names in the braces are excused if they may be `visible` outside.
    fn skip_block(&mut self, visible: bool) {
        let mut open = 0;
        while !self.token.is_end() {
            open += i64::from(self.at(Punctuator::LeftBrace)) - i64::from(self.at(Punctuator::RightBrace));
            if visible {
                self.skip_token(true);
            } else {
                self.advance();
            }
            if open == 0 {
                return;
            }
        }
    }

    /// After a mistake in the parentheses of an `if`, a loop or a `switch`, skips to the statement that they control.
    #[cold]
    pub(super) fn skip_to_substatement(&mut self, in_for: bool) {
        while !self.token.is_end() && !starts_statement(self.token) {
            let is_last = !in_for || starts_line(self.next) || self.next.is(Punctuator::RightBrace);
            let after_parenthesis = self.previous.is(Punctuator::RightParen) && starts_line(self.token);
            if self.at(Punctuator::LeftBrace)
                || self.at(Punctuator::RightBrace)
                || (self.at(Punctuator::Semicolon) && is_last)
                || (after_parenthesis && self.at_identifier())
            {
                break;
            }
            self.skip_token(in_for);
        }
        self.recovery.malformed = false;
    }

    /// After a mistake in a function's parameters, skips to where its body or the declaration's end should be.
    #[cold]
    pub(super) fn skip_parameters(&mut self) {
        self.recovery.malformed = false;
        while !self.token.is_end() && !self.at(Punctuator::LeftBrace) && !self.at(Punctuator::RightBrace) {
            let is_last = self.previous.is(Punctuator::RightParen) || starts_line(self.next);
            if self.at(Punctuator::Semicolon) && is_last {
                return;
            }
            if self.at_identifier() {
                self.scopes.excuse(self.token.name, false);
            }
            self.advance();
        }
    }

    /// Skips statements that stand outside any function, with the `}` that was meant to end theirs.
    #[cold]
    pub(super) fn skip_stray_statements(&mut self) {
        while !self.token.is_end() && !self.accept(Punctuator::RightBrace) {
            if self.at(Punctuator::LeftBrace) {
                self.skip_block(false);
            } else if self.starts_specifiers(self.token) && self.is_at_margin(self.token.span) {
                return;
            } else {
                self.advance();
            }
        }
    }

    /// Skips to just after the `)` that closes a parenthesis already passed.
    pub(super) fn skip_parenthesized(&mut self) -> Parsed<()> {
        let mut open = 1;
        while open > 0 {
            if self.token.is_end() {
                return self.expected("')'");
            }
            open += i64::from(self.at(Punctuator::LeftParen)) - i64::from(self.at(Punctuator::RightParen));
            self.advance();
        }
        Ok(())
    }

    /// Deals with a function definition inside braces, whose body is next.
    #[cold]
    pub(super) fn misplaced_definition(&mut self, specifiers: &Specifiers, declarator: Declarator) -> Stop {
        if !self.is_at_margin(specifiers.span) {
            if self.scopes.is_excused(declarator.name) {
                return Stop;
            }
            self.excuse(declarator.name);
            return self.report(Diagnostic::error(declarator.span, "a nested function is not supported"));
        }
        if !self.recovery.braces_in_doubt {
            let message = format!("expected '}}' before the definition of '{}'", self.text(declarator.name));
            let error = Diagnostic::error(specifiers.span, message);
            self.report(error.with_help("a '{' above is not closed; a nested function is not supported"));
        }
        if !self.halted {
            let (parameters, tokens) = (std::mem::take(&mut self.parameter_list), [self.token, self.next]);
            self.recovery.stranded =
                Some(Box::new(Stranded { specifiers: *specifiers, declarator, parameters, tokens }));
        }
        self.halt()
    }

    /// Parses the function definitions that a missing `}` had put inside braces.
    pub(super) fn resume_stranded(&mut self) {
        while let Some(stranded) = self.recovery.stranded.take() {
            let Stranded { specifiers, declarator, parameters, tokens } = *stranded;
            [self.token, self.next] = tokens;
            (self.halted, self.recovery.braces_in_doubt, self.parameter_list) = (false, false, parameters);
            self.recovering(|this| this.function_definition(&specifiers, declarator));
        }
    }
}
