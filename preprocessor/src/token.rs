//! Tokens: twelve bytes each, with the spelling interned.

use lathe_source::{Name, Span};

use crate::Keyword;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub flags: TokenFlags,
    /// The spelling, whatever the kind. A literal's includes its prefix, quotes and suffix.
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Identifier,
    Keyword(Keyword),
    Punctuator(Punctuator),
    /// A preprocessing number, which may not be a valid constant: `1`, `0x1p-3f`, `1.2.3`.
    Number,
    Character,
    String,
    /// A whole `#pragma` or `_Pragma` that the preprocessor does not act on itself. Its spelling is
    /// the text after `pragma`; see [`Preprocessor::pragma_tokens`](crate::Preprocessor::pragma_tokens).
    Pragma,
    /// A character that starts no token, such as `@`. The parser never sees one: it is reported and dropped.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct TokenFlags(u8);

impl TokenFlags {
    pub(crate) const NONE: TokenFlags = TokenFlags(0);
    pub const AFTER_SPACE: TokenFlags = TokenFlags(1);
    pub const LINE_START: TokenFlags = TokenFlags(2);
    /// The name of a macro, met within that macro's own expansion (C17 6.10.3.4).
    pub(crate) const NEVER_EXPAND: TokenFlags = TokenFlags(4);

    /// Whether any of `flags` is set.
    #[inline]
    pub fn has(self, flags: TokenFlags) -> bool {
        self.0 & flags.0 != 0
    }

    #[inline]
    pub(crate) const fn with(self, flags: TokenFlags) -> TokenFlags {
        TokenFlags(self.0 | flags.0)
    }

    #[inline]
    pub(crate) const fn with_if(self, condition: bool, flags: TokenFlags) -> TokenFlags {
        TokenFlags(self.0 | (flags.0 * condition as u8))
    }

    #[inline]
    pub(crate) const fn without(self, flags: TokenFlags) -> TokenFlags {
        TokenFlags(self.0 & !flags.0)
    }

    #[inline]
    pub(crate) const fn only(self, flags: TokenFlags) -> TokenFlags {
        TokenFlags(self.0 & flags.0)
    }
}

impl Token {
    pub fn end(span: Span) -> Token {
        Token { kind: TokenKind::End, flags: TokenFlags::NONE, name: Name::EMPTY, span }
    }

    #[inline]
    pub fn is(self, punctuator: Punctuator) -> bool {
        self.kind == TokenKind::Punctuator(punctuator)
    }

    #[inline]
    pub fn is_end(self) -> bool {
        matches!(self.kind, TokenKind::End)
    }
}

macro_rules! punctuators {
    ($($variant:ident $spelling:literal)*) => {
        /// A digraph is the punctuator it stands for, with its own spelling in [`Token::name`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Punctuator {
            $($variant,)*
        }

        impl Punctuator {
            pub(crate) const ALL: &[Punctuator] = &[$(Punctuator::$variant,)*];

            pub const fn spelling(self) -> &'static str {
                match self {
                    $(Punctuator::$variant => $spelling,)*
                }
            }
        }
    };
}

punctuators! {
    LeftParen "("  RightParen ")"  LeftBracket "["  RightBracket "]"  LeftBrace "{"  RightBrace "}"
    Dot "."  Arrow "->"  Ellipsis "..."  Comma ","  Semicolon ";"  Question "?"  Colon ":"  ColonColon "::"
    Plus "+"  Minus "-"  Star "*"  Slash "/"  Percent "%"  PlusPlus "++"  MinusMinus "--"
    Ampersand "&"  Pipe "|"  Caret "^"  Tilde "~"  ShiftLeft "<<"  ShiftRight ">>"
    Bang "!"  AndAnd "&&"  OrOr "||"
    Less "<"  Greater ">"  LessEqual "<="  GreaterEqual ">="  EqualEqual "=="  NotEqual "!="
    Assign "="  PlusAssign "+="  MinusAssign "-="  StarAssign "*="  SlashAssign "/="  PercentAssign "%="
    AmpersandAssign "&="  PipeAssign "|="  CaretAssign "^="  ShiftLeftAssign "<<="  ShiftRightAssign ">>="
    Hash "#"  HashHash "##"
}
