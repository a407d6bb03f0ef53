//! Reads tokens from the current file, and acts on the lines that start with `#`.

use lathe_source::{Diagnostic, FileKind, LineDirective, Name, Span};

use crate::include::Lookup;
use crate::{Action, Language, Preprocessor, Punctuator, Token, TokenFlags, TokenKind};

/// An `#if` whose `#endif` has not been reached.
pub(crate) struct Conditional {
    pub span: Span,
    /// One of its groups has been chosen, so the rest are skipped.
    is_decided: bool,
    has_else: bool,
    /// The macro of an `#ifndef` that opens its file. If the `#endif` closes the file, the file need
    /// not be read again while that macro is defined.
    guard: Option<Name>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Test {
    Expression,
    Defined,
    NotDefined,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    If(Test),
    Elif(Test),
    Else,
    Endif,
}

impl Branch {
    fn from_directive(name: &[u8]) -> Option<Branch> {
        Some(match name {
            b"if" => Branch::If(Test::Expression),
            b"ifdef" => Branch::If(Test::Defined),
            b"ifndef" => Branch::If(Test::NotDefined),
            b"elif" => Branch::Elif(Test::Expression),
            b"elifdef" => Branch::Elif(Test::Defined),
            b"elifndef" => Branch::Elif(Test::NotDefined),
            b"else" => Branch::Else,
            b"endif" => Branch::Endif,
            _ => return None,
        })
    }
}

impl Preprocessor {
    /// The next token of the files, after directives have been done and finished files left.
    #[inline(never)]
    pub(crate) fn file_token(&mut self) -> Token {
        let token = self.lexer.next(&mut self.names);
        match token.kind {
            TokenKind::End | TokenKind::Punctuator(Punctuator::Hash) => self.past_directives(token),
            _ => token,
        }
    }

    #[inline(never)]
    fn past_directives(&mut self, mut token: Token) -> Token {
        while !self.lexer.in_directive {
            if token.is(Punctuator::Hash) && token.flags.has(TokenFlags::LINE_START) {
                if let Some(result) = self.directive(token) {
                    return result;
                }
            } else if !token.is_end() || !self.leave_file() {
                break;
            }
            token = self.directive_token();
        }
        token
    }

    /// The lexer's next token: within a directive, the end token at the end of the line.
    #[inline(never)]
    pub(crate) fn directive_token(&mut self) -> Token {
        self.lexer.next(&mut self.names)
    }

    fn rest_of_line(&mut self) -> Vec<Token> {
        std::iter::repeat_with(|| self.directive_token()).take_while(|token| !token.is_end()).collect()
    }

    /// Does the directive after `hash`. Some leave a token in their place.
    fn directive(&mut self, hash: Token) -> Option<Token> {
        self.lexer.in_directive = true;
        let name = self.directive_token();
        let is_assembly = self.options.language == Language::Assembly;
        let mut left_over = None;
        let result = match self.names.bytes(name.name) {
            b"define" => self.define(),
            b"undef" => self.macro_name().map(|name| self.bindings.get_mut(name.name).definition = None),
            b"include" => return self.include_directive(Lookup::First),
            b"include_next" => return self.include_directive(Lookup::Next),
            b"line" => self.line_directive(),
            b"pragma" => {
                let tokens = self.rest_of_line();
                self.pragma(&tokens, hash.span).map(|token| left_over = token)
            }
            b"error" => Err(Diagnostic::error(hash.span, self.message_of(name))),
            b"warning" => {
                let message = self.message_of(name);
                self.report(Diagnostic::warning(hash.span, message).named("cpp"));
                Ok(())
            }
            b"" | b"ident" | b"sccs" => Ok(()),
            b"embed" if !is_assembly => return self.embed_directive(),
            b"import" | b"assert" | b"unassert" if !is_assembly => {
                Err(Diagnostic::error(name.span, format!("'#{}' is not supported", self.names.text(name.name))))
            }
            word => match Branch::from_directive(word) {
                Some(branch) => self.conditional(branch, hash.span),
                None if is_assembly => {
                    self.lexer.in_directive = false;
                    self.expander.push_back(name);
                    return Some(hash);
                }
                None if name.kind == TokenKind::Number => {
                    self.expander.push_back(name);
                    self.line_directive()
                }
                None => {
                    let message = format!("invalid preprocessing directive '#{}'", self.names.text(name.name));
                    Err(Diagnostic::error(name.span, message))
                }
            },
        };
        if let Err(error) = result {
            self.report(error);
        }
        self.end_directive();
        left_over
    }

    /// Drops what is left of a directive's line.
    pub(crate) fn end_directive(&mut self) {
        self.expander.discard_pending();
        self.finish_rescans();
        if self.lexer.skip_blanks().is_some() {
            self.lexer.skip_line();
        }
        self.lexer.in_directive = false;
    }

    pub(crate) fn warn_of_extra_tokens(&mut self) {
        if self.lexer.skip_blanks().is_some() && self.options.language != Language::Assembly {
            let warning = Diagnostic::warning(self.lexer.span(), "extra tokens at the end of the directive");
            self.report(warning.named("endif-labels"));
        }
    }

    fn message_of(&mut self, directive: Token) -> String {
        let mut text = b"#".to_vec();
        let tokens = self.rest_of_line();
        self.spell(std::iter::once(directive).chain(tokens), &mut text);
        String::from_utf8_lossy(&text).into_owned()
    }

    /// `#line 12 "name"`, or the line marker `# 12 "name" flags`, in which flag 3 means a system header.
    fn line_directive(&mut self) -> Result<(), Diagnostic> {
        let number = self.expanded_token();
        let Ok(line) = self.names.text(number.name).parse::<u32>() else {
            return Err(Diagnostic::error(number.span, "expected a line number"));
        };
        let name = self.expanded_token();
        let Some(here) = self.sources.locate(number.span) else { return Ok(()) };
        let mut kind = here.kind;
        let file = match name.kind {
            TokenKind::End => here.file.into(),
            TokenKind::String => String::from_utf8_lossy(&self.destringize(name)).into(),
            _ => return Err(Diagnostic::error(name.span, "expected a file name in quotes")),
        };
        let flags = self.rest_of_line();
        if flags.iter().any(|flag| self.names.bytes(flag.name) == b"3") {
            kind = FileKind::System;
        } else if name.kind == TokenKind::String {
            kind = self.sources.file(self.file.id).kind;
        }
        let start = self.lexer.span().offset(1);
        self.sources.add_line_directive(self.file.id, LineDirective { start, line, file, kind });
        self.note_file_change(start, None);
        Ok(())
    }

    /// Does a conditional directive, and skips groups until one is chosen or the conditional ends.
    fn conditional(&mut self, mut branch: Branch, mut span: Span) -> Result<(), Diagnostic> {
        while !self.enters_group(branch, span)? {
            self.note(span, |_| Action::Choose { is_kept: false });
            self.end_directive();
            let Some((next, name)) = self.skip_group() else { return Ok(()) };
            (branch, span) = (next, name.span);
        }
        if branch != Branch::Endif {
            self.note(span, |_| Action::Choose { is_kept: true });
        }
        Ok(())
    }

    /// Whether the lines after this directive are to be read.
    fn enters_group(&mut self, branch: Branch, span: Span) -> Result<bool, Diagnostic> {
        if let Branch::If(_) = branch {
            self.conditionals.push(Conditional { span, is_decided: false, has_else: false, guard: None });
        }
        let Some(open) = self.conditionals[self.file.outer_conditionals..].last_mut() else {
            return Err(Diagnostic::error(span, "this directive has no '#if'"));
        };
        if branch == Branch::Endif {
            let guard = open.guard;
            self.conditionals.pop();
            self.warn_of_extra_tokens();
            if let Some(guard) = guard {
                self.remember_guard(guard);
            }
            return Ok(true);
        }
        open.guard = None;
        if open.has_else {
            let error = Diagnostic::error(span, "only '#endif' may follow '#else'");
            let error = error.with_note(open.span, "the conditional starts here");
            self.report(error);
            return Ok(false);
        }
        open.has_else = branch == Branch::Else;
        if open.is_decided {
            return Ok(false);
        }
        let outcome = match branch {
            Branch::If(test) | Branch::Elif(test) => self.test(test, span),
            _ => Ok(true),
        };
        let is_true = outcome.unwrap_or_else(|error| {
            self.report(error);
            false
        });
        if let Some(open) = self.conditionals.last_mut() {
            open.is_decided = is_true;
        }
        Ok(is_true)
    }

    fn test(&mut self, test: Test, span: Span) -> Result<bool, Diagnostic> {
        if test == Test::Expression {
            return self.evaluate_condition();
        }
        let name = self.macro_name()?.name;
        self.warn_of_extra_tokens();
        if test == Test::NotDefined
            && span == self.file.first_token
            && let Some(open) = self.conditionals.last_mut()
        {
            open.guard = Some(name);
        }
        Ok(self.is_defined(name) == (test == Test::Defined))
    }

    /// Moves past the name of the directive that ends the current group.
    fn skip_group(&mut self) -> Option<(Branch, Token)> {
        let mut depth = 0usize;
        while self.lexer.skip_to_directive(&mut self.names) {
            let name = self.directive_token();
            match Branch::from_directive(self.names.bytes(name.name)) {
                Some(Branch::If(_)) => depth += 1,
                Some(branch) if depth == 0 => return Some((branch, name)),
                Some(Branch::Endif) => depth -= 1,
                _ => {}
            }
            self.lexer.skip_line();
        }
        self.lexer.in_directive = true;
        None
    }
}
