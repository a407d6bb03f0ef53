//! The types of the library functions that `__builtin_` and their name call.

use super::real_of_suffix;
use crate::types::RealKind;

/// The type of a library function: a letter for the result and one for each parameter.
///
/// `v` is `void`, `i` `int`, `l` `long`, `q` `long long`, `z` `size_t`, `e` `long double`, `p` `void *`, `s` `char *`
/// and `a` a `va_list`; `P` and `S` point to `const`, and `I` to `int`. `r` is the real type that the name's
/// suffix chooses, `R` a pointer to it and `c` its complex type. `.` ends a variadic function's parameters, and
/// `!` is the result of one that never returns.
pub(crate) struct LibraryFunction {
    pub letters: &'static str,
    pub real: RealKind,
}

const LIBRARY: &[(&str, &str)] = &[
    ("ppPz", "memcpy memmove mempcpy"),
    ("ppiz", "memset"),
    ("iPPz", "memcmp bcmp"),
    ("pPiz", "memchr"),
    ("vpz", "bzero"),
    ("vPpz", "bcopy"),
    ("zS", "strlen"),
    ("zSz", "strnlen"),
    ("zSS", "strspn strcspn"),
    ("iSS", "strcmp strcasecmp"),
    ("iSSz", "strncmp strncasecmp"),
    ("ssS", "strcpy stpcpy strcat"),
    ("ssSz", "strncpy stpncpy strncat"),
    ("sSi", "strchr strrchr index rindex"),
    ("sSS", "strstr strpbrk"),
    ("sS", "strdup"),
    ("sSz", "strndup"),
    ("pz", "malloc alloca"),
    ("pzz", "calloc aligned_alloc"),
    ("ppz", "realloc"),
    ("vp", "free"),
    ("!", "abort"),
    ("!i", "exit _exit _Exit"),
    ("ii", "abs putchar tolower toupper isalnum isalpha isblank iscntrl isdigit isgraph islower isprint ispunct"),
    ("ii", "isspace isupper isxdigit isascii toascii putchar_unlocked"),
    ("ll", "labs imaxabs"),
    ("qq", "llabs"),
    ("iS", "puts"),
    ("iSp", "fputs fputs_unlocked"),
    ("iip", "fputc putc fputc_unlocked putc_unlocked"),
    ("zPzzp", "fwrite fwrite_unlocked"),
    ("iS.", "printf scanf"),
    ("ipS.", "fprintf fscanf"),
    ("isS.", "sprintf"),
    ("iSS.", "sscanf"),
    ("iszS.", "snprintf"),
    ("iSa", "vprintf vscanf"),
    ("ipSa", "vfprintf vfscanf"),
    ("iSSa", "vsscanf"),
    ("isSa", "vsprintf"),
    ("iszSa", "vsnprintf"),
    ("iiS.", "__printf_chk"),
    ("ipiS.", "__fprintf_chk"),
    ("iiSa", "__vprintf_chk"),
    ("ipiSa", "__vfprintf_chk"),
    ("ppPzz", "__memcpy_chk __memmove_chk __mempcpy_chk"),
    ("ppizz", "__memset_chk"),
    ("ssSz", "__strcpy_chk __stpcpy_chk __strcat_chk"),
    ("ssSzz", "__strncpy_chk __stpncpy_chk __strncat_chk"),
    ("isizS.", "__sprintf_chk"),
    ("iszizS.", "__snprintf_chk"),
    ("isizSa", "__vsprintf_chk"),
    ("iszizSa", "__vsnprintf_chk"),
];

/// Each of these also exists with the suffixes `f` and `l`.
const MATHEMATICS: &[(&str, &str)] = &[
    ("rr", "fabs sqrt cbrt floor ceil trunc round rint nearbyint exp exp2 exp10 expm1 log log2 log10 log1p logb"),
    ("rr", "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh erf erfc tgamma lgamma"),
    ("rrr", "copysign pow atan2 hypot fmod remainder fmin fmax fdim nextafter"),
    ("rrrr", "fma"),
    ("rri", "ldexp scalbn"),
    ("rrl", "scalbln"),
    ("rre", "nexttoward"),
    ("rrI", "frexp"),
    ("rrR", "modf"),
    ("rrrI", "remquo"),
    ("vrRR", "sincos"),
    ("ir", "ilogb"),
    ("lr", "lrint lround"),
    ("qr", "llrint llround"),
    ("rc", "creal cimag cabs carg"),
    ("cc", "conj cproj csqrt cexp clog csin ccos ctan csinh ccosh ctanh casin cacos catan casinh cacosh catanh"),
    ("ccc", "cpow"),
];

pub(crate) fn library_function(name: &str) -> Option<LibraryFunction> {
    let find = |table: &[(&'static str, &str)], name: &str| {
        table.iter().find(|(_, names)| names.split(' ').any(|known| known == name)).map(|&(letters, _)| letters)
    };
    if let Some(letters) = find(LIBRARY, name).or_else(|| find(MATHEMATICS, name)) {
        return Some(LibraryFunction { letters, real: RealKind::Double });
    }
    let (stem, suffix) = name.split_at_checked(name.len().checked_sub(1)?)?;
    Some(LibraryFunction { real: real_of_suffix(suffix)?, letters: find(MATHEMATICS, stem)? })
}
