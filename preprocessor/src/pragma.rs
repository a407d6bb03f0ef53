//! `#pragma` and `_Pragma`. Those about macros and files are done here; the rest become one token.

use std::sync::Arc;

use lathe_source::{Diagnostic, FileKind, LineDirective, Name, Severity, Span, WarningPragma};

use crate::lexer::Lexer;
use crate::macros::MacroId;
use crate::{Preprocessor, Punctuator, Token, TokenFlags, TokenKind};

/// What `#pragma push_macro` saved.
pub(crate) struct SavedMacro {
    name: Name,
    definition: Option<MacroId>,
}

impl Preprocessor {
    /// The tokens after `pragma` in a [`TokenKind::Pragma`], not expanded, all at the pragma's span.
    pub fn pragma_tokens(&mut self, pragma: Token) -> Vec<Token> {
        let text = self.names.bytes(pragma.name).to_vec();
        self.tokens_of(text, pragma.span)
    }

    fn tokens_of(&mut self, mut text: Vec<u8>, span: Span) -> Vec<Token> {
        text.push(b'\n');
        let mut lexer = Lexer::new(Arc::new(text), Span::NONE, self.dialect);
        let tokens = std::iter::repeat_with(|| lexer.next(&mut self.names)).take_while(|token| !token.is_end());
        tokens.map(|token| Token { span, flags: token.flags.only(TokenFlags::AFTER_SPACE), ..token }).collect()
    }

    /// `_Pragma` `(` string-literal `)`
    pub(crate) fn pragma_operator(&mut self, operator: Token) -> Result<Option<Token>, Diagnostic> {
        self.expect_parenthesis(operator, Punctuator::LeftParen)?;
        let string = self.expanded_token();
        if string.kind != TokenKind::String {
            self.expander.push_back(string);
            return Err(Diagnostic::error(operator.span, "'_Pragma' takes a string literal"));
        }
        self.expect_parenthesis(operator, Punctuator::RightParen)?;
        let tokens = self.tokens_of(self.destringize(string), operator.span);
        self.pragma(&tokens, operator.span)
    }

    /// A string literal without its prefix and quotes, and with `\"` and `\\` undone.
    pub(crate) fn destringize(&self, string: Token) -> Vec<u8> {
        let spelling = self.names.bytes(string.name);
        let unclosed = spelling.strip_suffix(b"\"").unwrap_or(spelling);
        let mut bytes = unclosed.iter().copied().skip_while(|&byte| byte != b'"').skip(1).peekable();
        let mut text = Vec::new();
        while let Some(byte) = bytes.next() {
            text.push(bytes.next_if(|&next| byte == b'\\' && matches!(next, b'"' | b'\\')).unwrap_or(byte));
        }
        text
    }

    /// Acts on a pragma, or else gives the token that stands for it.
    pub(crate) fn pragma(&mut self, tokens: &[Token], span: Span) -> Result<Option<Token>, Diagnostic> {
        let word = |index: usize| tokens.get(index).map_or("", |token| self.names.text(token.name));
        let string = tokens.iter().find(|token| token.kind == TokenKind::String);
        let string = string.map(|&token| self.destringize(token));
        let operand = || string.ok_or_else(|| Diagnostic::error(span, "this pragma needs a string literal"));
        match (word(0), word(1)) {
            ("once", _) => self.include_only_once(),
            ("push_macro", _) => {
                let name = self.names.intern(operand()?);
                self.saved_macros.push(SavedMacro { name, definition: self.bindings.get(name).definition });
            }
            ("pop_macro", _) => {
                let name = self.names.intern(operand()?);
                if let Some(index) = self.saved_macros.iter().rposition(|saved| saved.name == name) {
                    self.bindings.get_mut(name).definition = self.saved_macros.remove(index).definition;
                }
            }
            ("GCC", "system_header") => self.mark_as_system_header(),
            ("GCC", "warning") => self.report(Diagnostic::warning(span, String::from_utf8_lossy(&operand()?))),
            ("GCC", "error") => return Err(Diagnostic::error(span, String::from_utf8_lossy(&operand()?))),
            words => {
                match words {
                    ("GCC" | "clang", "diagnostic") => self.diagnostic_pragma(tokens.get(2), operand().ok(), span),
                    ("message", _) => {
                        let strings = tokens.iter().filter(|token| token.kind == TokenKind::String);
                        let text: Vec<u8> = strings.flat_map(|&token| self.destringize(token)).collect();
                        let message = format!("#pragma message: {}", String::from_utf8_lossy(&text));
                        self.report(Diagnostic::new(Severity::Note, span, message));
                    }
                    _ => {}
                }
                let mut text = Vec::new();
                self.spell(tokens.iter().copied(), &mut text);
                let name = self.names.intern(text);
                return Ok(Some(Token { kind: TokenKind::Pragma, flags: TokenFlags::NONE, name, span }));
            }
        }
        Ok(None)
    }

    fn diagnostic_pragma(&mut self, action: Option<&Token>, flag: Option<Vec<u8>>, mut span: Span) {
        let flag = String::from_utf8_lossy(flag.as_deref().unwrap_or_default());
        let pragma = match (action.map_or("", |token| self.names.text(token.name)), flag.strip_prefix("-W")) {
            ("push", _) => WarningPragma::Push,
            ("pop", _) => {
                // In a macro, what comes before it may be an argument, which lies after the macro's name.
                span = self.lexer.span();
                WarningPragma::Pop
            }
            ("ignored", Some(name)) => WarningPragma::Ignored(name),
            ("warning", Some(name)) => WarningPragma::Warning(name),
            ("error" | "fatal", Some(name)) => WarningPragma::Error(name),
            ("ignored_attributes", _) => return,
            _ => {
                let message = "expected 'push', 'pop', or 'ignored', 'warning' or 'error' and a \"-W\" flag";
                return self.report(Diagnostic::warning(span, message).named("pragmas"));
            }
        };
        self.warnings.take_pragma(pragma, span, &self.sources);
    }

    fn mark_as_system_header(&mut self) {
        let start = self.lexer.span();
        if let Some(location) = self.sources.locate(start).filter(|_| !self.includers.is_empty()) {
            let directive =
                LineDirective { start, line: location.line, file: location.file.into(), kind: FileKind::System };
            self.sources.add_line_directive(self.file.id, directive);
        }
    }
}
