//! Characters that start no token. Those that a web page puts in place of C's own are named, and then read as
//! what they stand for, so that the parser adds no error of its own.

use lathe_source::{Diagnostic, Lookalike};

use crate::{Preprocessor, Punctuator, Token, TokenKind};

impl Preprocessor {
    /// Reports a stray token, and gives the token that was probably meant.
    #[cold]
    pub(crate) fn replace_stray(&mut self, token: Token) -> Option<Token> {
        let spelling = self.names.bytes(token.name);
        let quote = spelling.iter().find(|byte| matches!(byte, b'"' | b'\''));
        let character = self.names.text(token.name).chars().next();
        let message = match (quote, character) {
            (Some(&quote), _) => format!("missing terminating {} character", char::from(quote)),
            (_, Some(c)) if c.is_ascii_graphic() => format!("stray '{c}' in program"),
            (_, Some(c)) if c.is_control() => format!("stray '{}' in program", c.escape_debug()),
            (_, Some(c)) => format!("stray '{c}' (U+{:04X}) in program", u32::from(c)),
            (_, None) => format!("stray byte {:#04x} in program", spelling.first().unwrap_or(&0)),
        };
        let lookalike = Lookalike::at_start_of(spelling);
        self.report(Diagnostic { help: lookalike.map(Lookalike::help), ..Diagnostic::error(token.span, message) });
        let (kind, spelling) = match lookalike?.plain {
            b'-' => (TokenKind::Punctuator(Punctuator::Minus), "-"),
            b'*' => (TokenKind::Punctuator(Punctuator::Star), "*"),
            b';' => (TokenKind::Punctuator(Punctuator::Semicolon), ";"),
            b'"' if self.skip_quoted(b'"') => (TokenKind::String, "\"\""),
            b'\'' if self.skip_quoted(b'\'') => (TokenKind::Character, "'0'"),
            _ => return None,
        };
        Some(Token { kind, name: self.names.intern(spelling), ..token })
    }

    /// Moves past the next quote on the line that is, or looks like, `plain`.
    fn skip_quoted(&mut self, plain: u8) -> bool {
        let line = self.lexer.rest_of_line();
        let end_of_quote = |at: usize| match Lookalike::at_start_of(&line[at..]) {
            Some(lookalike) if lookalike.plain == plain => Some(at + lookalike.length),
            _ => (line[at] == plain).then_some(at + 1),
        };
        let length = (0..line.len()).find_map(end_of_quote).filter(|_| self.expander.is_finished());
        length.inspect(|&length| self.lexer.skip_bytes(length)).is_some()
    }
}
