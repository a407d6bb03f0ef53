//! The keywords, and which spellings each language standard reserves.

use crate::{Edition, Standard};

/// When a spelling is a keyword.
#[derive(Clone, Copy)]
enum Reserved {
    Always,
    Since(Edition),
    InGnu,
    InGnuOrSince(Edition),
}

use Edition::{C23, C99};
use Reserved::{Always, InGnu, InGnuOrSince, Since};

macro_rules! keywords {
    ($($variant:ident: $first:literal $first_rule:expr $(, $other:literal $other_rule:expr)*;)*) => {
        /// All spellings of a keyword (`inline`, `__inline__`) give the same value.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Keyword {
            $($variant,)*
        }

        impl Keyword {
            /// The usual spelling.
            pub const fn spelling(self) -> &'static str {
                match self {
                    $(Keyword::$variant => $first,)*
                }
            }
        }

        const SPELLINGS: &[(&str, Keyword, Reserved)] = &[
            $(($first, Keyword::$variant, $first_rule), $(($other, Keyword::$variant, $other_rule),)*)*
        ];
    };
}

keywords! {
    Void: "void" Always;
    Bool: "_Bool" Always, "bool" Since(C23);
    Char: "char" Always;
    Short: "short" Always;
    Int: "int" Always;
    Long: "long" Always;
    Float: "float" Always;
    Double: "double" Always;
    Signed: "signed" Always, "__signed" Always, "__signed__" Always;
    Unsigned: "unsigned" Always;
    Complex: "_Complex" Always, "__complex" Always, "__complex__" Always;
    Imaginary: "_Imaginary" Always;
    Int128: "__int128" Always, "__int128__" Always;
    BitInt: "_BitInt" Always;
    Float16: "_Float16" Always;
    Float32: "_Float32" Always;
    Float64: "_Float64" Always;
    Float128: "_Float128" Always, "__float128" Always;
    Float32x: "_Float32x" Always;
    Float64x: "_Float64x" Always;
    Decimal32: "_Decimal32" Always;
    Decimal64: "_Decimal64" Always;
    Decimal128: "_Decimal128" Always;
    Struct: "struct" Always;
    Union: "union" Always;
    Enum: "enum" Always;
    Typeof: "typeof" InGnuOrSince(C23), "__typeof" Always, "__typeof__" Always;
    TypeofUnqual: "typeof_unqual" Since(C23), "__typeof_unqual" Always, "__typeof_unqual__" Always;
    AutoType: "__auto_type" Always;

    Const: "const" Always, "__const" Always, "__const__" Always;
    Volatile: "volatile" Always, "__volatile" Always, "__volatile__" Always;
    Restrict: "restrict" Since(C99), "__restrict" Always, "__restrict__" Always;
    Atomic: "_Atomic" Always;

    Typedef: "typedef" Always;
    Extern: "extern" Always;
    Static: "static" Always;
    Auto: "auto" Always;
    Register: "register" Always;
    ThreadLocal: "_Thread_local" Always, "thread_local" Since(C23), "__thread" Always;
    Constexpr: "constexpr" Since(C23);
    Inline: "inline" InGnuOrSince(C99), "__inline" Always, "__inline__" Always;
    Noreturn: "_Noreturn" Always;
    Alignas: "_Alignas" Always, "alignas" Since(C23);
    Attribute: "__attribute__" Always, "__attribute" Always;
    Extension: "__extension__" Always;
    StaticAssert: "_Static_assert" Always, "static_assert" Since(C23);

    If: "if" Always;
    Else: "else" Always;
    Switch: "switch" Always;
    Case: "case" Always;
    Default: "default" Always;
    While: "while" Always;
    Do: "do" Always;
    For: "for" Always;
    Goto: "goto" Always;
    Continue: "continue" Always;
    Break: "break" Always;
    Return: "return" Always;
    Asm: "asm" InGnu, "__asm" Always, "__asm__" Always;
    Label: "__label__" Always;

    Sizeof: "sizeof" Always;
    Alignof: "_Alignof" Always, "alignof" Since(C23), "__alignof" Always, "__alignof__" Always;
    Generic: "_Generic" Always;
    True: "true" Since(C23);
    False: "false" Since(C23);
    Nullptr: "nullptr" Since(C23);
    Real: "__real__" Always, "__real" Always;
    Imag: "__imag__" Always, "__imag" Always;
}

impl Keyword {
    /// Every spelling that is a keyword under `standard`.
    pub(crate) fn reserved_in(standard: Standard) -> impl Iterator<Item = (&'static str, Keyword)> {
        SPELLINGS.iter().filter_map(move |&(spelling, keyword, rule)| {
            let reserved = match rule {
                Always => true,
                Since(edition) => standard.edition >= edition,
                InGnu => standard.gnu,
                InGnuOrSince(edition) => standard.gnu || standard.edition >= edition,
            };
            reserved.then_some((spelling, keyword))
        })
    }
}
