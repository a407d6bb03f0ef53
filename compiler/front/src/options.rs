//! What the command line tells the front end.

use lathe_ir::{ThreadModel, Visibility};

/// The flags that change what a program means. The language standard is the preprocessor's.
#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub signed_overflow: SignedOverflow,
    pub aliasing: Aliasing,
    /// `-funsigned-char`.
    pub unsigned_char: bool,
    /// `-fcommon`: tentative definitions in several units are one object.
    pub common: bool,
    /// Off with `-fno-builtin` or `-ffreestanding`: `memcpy` and its like are then ordinary functions.
    pub builtins: bool,
    /// The C library's `sqrt` sets `errno`, so it must be called for a negative argument.
    pub math_errno: bool,
    /// The optimiser will run, so `__builtin_constant_p` can wait for it.
    pub optimize: bool,
    /// `-fgnu89-inline`, which C89 implies.
    pub gnu89_inline: bool,
    /// `-fvisibility=`.
    pub visibility: Visibility,
    /// `-fPIC`: another module's definition may take the place of any that is exported.
    pub for_shared_library: bool,
    /// `-ftls-model=`: the most general model that is needed.
    pub thread_model: ThreadModel,
    /// `-fshort-enums`: every enumeration is as narrow as its values allow.
    pub short_enums: bool,
    pub conformance: Conformance,
    /// `-g`.
    pub debug: bool,
    /// `-fsanitize=`.
    pub checks: Checks,
    pub after_check: AfterCheck,
    /// `-march=` and `-mavx2`: what every function has, unless its `target` attribute says otherwise.
    pub extensions: lathe_ir::Extensions,
}

bitflags::bitflags! {
    /// What the compiled code checks as it runs.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Checks: u8 {
        const OVERFLOW = 1;
        const SHIFT = 2;
        const DIVISION = 4;
        const NULL = 8;
        const BOUNDS = 16;
    }
}

/// What a program does when a check fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AfterCheck {
    /// Says so, and goes on.
    Continue,
    /// Says so, and exits with status 1.
    Exit,
    /// Stops at an invalid instruction, with no need of the library.
    Trap,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            signed_overflow: SignedOverflow::Undefined,
            aliasing: Aliasing::Strict,
            unsigned_char: false,
            common: false,
            builtins: true,
            math_errno: false,
            optimize: false,
            gnu89_inline: false,
            visibility: Visibility::Default,
            for_shared_library: false,
            thread_model: ThreadModel::GlobalDynamic,
            short_enums: false,
            conformance: Conformance::Lenient,
            debug: false,
            checks: Checks::empty(),
            after_check: AfterCheck::Continue,
            extensions: lathe_ir::Extensions::empty(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignedOverflow {
    Undefined,
    /// `-fwrapv`.
    Wraps,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aliasing {
    Strict,
    /// `-fno-strict-aliasing`.
    Permissive,
}

/// What becomes of code that the chosen standard does not allow, but that has a meaning in GNU C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conformance {
    Lenient,
    /// `-pedantic`.
    Warned,
    /// `-pedantic-errors`.
    Enforced,
}

/// Takes gcc's spelling, such as `initial-exec`.
pub fn thread_model_named(name: &str) -> Option<ThreadModel> {
    ThreadModel::from_spelling(&name.replace('-', "_")).filter(|_| !name.contains('_'))
}
