//! The macros whose value is computed: `__LINE__`, `__has_include`, `_Pragma` and their like.

use chrono::DateTime;
use lathe_source::{Diagnostic, Span};

use crate::include::Lookup;
use crate::macros::{Macro, MacroKind};
use crate::{Preprocessor, Punctuator, Token, TokenFlags, TokenKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Builtin {
    File,
    FileName,
    BaseFile,
    Line,
    Counter,
    IncludeLevel,
    Date,
    Time,
    Timestamp,
    Pragma,
    HasInclude(Lookup),
    HasEmbed,
    HasBuiltinFunction,
    HasAttribute,
    HasCAttribute,
}

const BUILTINS: &[(&str, Builtin)] = &[
    ("__FILE__", Builtin::File),
    ("__FILE_NAME__", Builtin::FileName),
    ("__BASE_FILE__", Builtin::BaseFile),
    ("__LINE__", Builtin::Line),
    ("__COUNTER__", Builtin::Counter),
    ("__INCLUDE_LEVEL__", Builtin::IncludeLevel),
    ("__DATE__", Builtin::Date),
    ("__TIME__", Builtin::Time),
    ("__TIMESTAMP__", Builtin::Timestamp),
    ("_Pragma", Builtin::Pragma),
    ("__has_include", Builtin::HasInclude(Lookup::First)),
    ("__has_include_next", Builtin::HasInclude(Lookup::Next)),
    ("__has_embed", Builtin::HasEmbed),
    ("__has_builtin", Builtin::HasBuiltinFunction),
    ("__has_attribute", Builtin::HasAttribute),
    ("__has_c_attribute", Builtin::HasCAttribute),
];

impl Preprocessor {
    pub(crate) fn define_builtins(&mut self) {
        for &(spelling, builtin) in BUILTINS {
            let kind = MacroKind::Builtin(builtin);
            let definition = Macro { kind, span: Span::NONE, length: 0, parameters: 0..0, body: 0..0, is_plain: true };
            self.bindings.get_mut(self.names.intern(spelling)).definition = Some(self.macros.add(definition));
        }
    }

    /// Pushes the value of a built-in macro. False if its name is to stay as it is.
    #[cold]
    pub(crate) fn replace_builtin(&mut self, name: Token, builtin: Builtin) -> bool {
        // An argument may be used twice or never, so its pragmas wait for the final rescan.
        if builtin == Builtin::Pragma && (self.expander.argument_depth > 0 || self.lexer.in_directive) {
            return false;
        }
        // Its operand is expanded, and must not call it again without end.
        self.bindings.get_mut(name.name).expanding = true;
        let result = match builtin {
            Builtin::Pragma => self.pragma_operator(name),
            _ => self.builtin_value(name, builtin).map(|value| {
                let kind = if value.starts_with('"') { TokenKind::String } else { TokenKind::Number };
                Some(Token { kind, flags: TokenFlags::NONE, name: self.names.intern(value), span: name.span })
            }),
        };
        self.bindings.get_mut(name.name).expanding = false;
        match result {
            Ok(Some(token)) => self.expander.push_back(token),
            Ok(None) => {}
            Err(error) => {
                self.report(error);
                if builtin != Builtin::Pragma {
                    self.expander.push_back(Token { kind: TokenKind::Number, name: self.names.intern("0"), ..name });
                }
            }
        }
        true
    }

    fn builtin_value(&mut self, name: Token, builtin: Builtin) -> Result<String, Diagnostic> {
        let features = self.options.features;
        let file = || self.sources.file_and_line(name.span).map_or("", |(file, _)| file);
        let now = |form| DateTime::from_timestamp(self.options.timestamp, 0).unwrap_or_default().format(form);
        Ok(match builtin {
            Builtin::File => quoted(&self.options.macro_prefixes.apply(file())),
            Builtin::FileName => quoted(file().rsplit('/').next().unwrap_or_default()),
            Builtin::BaseFile => quoted(&self.options.macro_prefixes.apply(self.name())),
            Builtin::Line => self.sources.file_and_line(name.span).map_or(0, |(_, line)| line).to_string(),
            Builtin::Counter => {
                self.counter += 1;
                (self.counter - 1).to_string()
            }
            Builtin::IncludeLevel => self.includers.len().to_string(),
            Builtin::Date => format!("\"{}\"", now("%b %e %Y")),
            Builtin::Time => format!("\"{}\"", now("%T")),
            Builtin::Timestamp => format!("\"{}\"", now("%a %b %e %T %Y")),
            Builtin::HasInclude(lookup) => {
                self.expect_parenthesis(name, Punctuator::LeftParen)?;
                let header = self.header_operand()?;
                self.expect_parenthesis(name, Punctuator::RightParen)?;
                u8::from(self.has_header(&header, lookup)).to_string()
            }
            Builtin::HasEmbed => {
                self.expect_parenthesis(name, Punctuator::LeftParen)?;
                (self.has_embed()? as u8).to_string()
            }
            Builtin::HasBuiltinFunction => u8::from((features.has_builtin)(&self.feature_name(name)?)).to_string(),
            Builtin::HasAttribute => u8::from((features.has_attribute)(&self.feature_name(name)?)).to_string(),
            Builtin::HasCAttribute | Builtin::Pragma => {
                (features.has_c_attribute)(&self.feature_name(name)?).to_string()
            }
        })
    }

    pub(crate) fn expect_parenthesis(&mut self, operator: Token, parenthesis: Punctuator) -> Result<(), Diagnostic> {
        let token = self.expanded_token();
        if token.is(parenthesis) {
            return Ok(());
        }
        self.expander.push_back(token);
        let message = format!("expected '{}' after '{}'", parenthesis.spelling(), self.names.text(operator.name));
        Err(Diagnostic::error(operator.span, message))
    }

    /// `(` identifier [ `::` identifier ] `)`
    fn feature_name(&mut self, operator: Token) -> Result<String, Diagnostic> {
        self.expect_parenthesis(operator, Punctuator::LeftParen)?;
        let mut name = String::new();
        let mut token = self.expanded_token();
        while token.kind == TokenKind::Identifier || token.is(Punctuator::ColonColon) || token.is(Punctuator::Colon) {
            name += self.names.text(token.name);
            token = self.expanded_token();
        }
        self.expander.push_back(token);
        self.expect_parenthesis(operator, Punctuator::RightParen)?;
        if name.is_empty() {
            return Err(Diagnostic::error(token.span, "expected an identifier"));
        }
        Ok(name)
    }
}

/// `text` as a C string literal.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}
