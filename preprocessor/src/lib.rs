//! The C preprocessor: characters to tokens, directives and macros.

mod keyword;
mod options;
mod token;

pub use keyword::Keyword;
pub use options::{BuiltInHeaders, Edition, Features, Language, MacroOption, Options, Standard};
pub use token::{Punctuator, Token, TokenFlags, TokenKind};
