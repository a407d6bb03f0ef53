//! The names that `__builtin_cpu_supports` knows, and where `cpuid` reports each.

#[derive(Clone, Copy)]
pub(crate) struct Feature {
    pub name: &'static str,
    pub leaf: u32,
    pub register: &'static str,
    pub bit: u8,
    /// The bits of `XCR0` that say the kernel saves the feature's registers.
    pub saved_state: u8,
}

const YMM: u8 = 0x06;
const ZMM: u8 = 0xe6;
const EXTENDED: u32 = 0x8000_0001;

macro_rules! features {
    ($($leaf:expr, $register:ident, $state:expr => $($name:literal $bit:literal)*;)*) => {
        &[$($(Feature { name: $name, leaf: $leaf, register: stringify!($register), bit: $bit, saved_state: $state },)*)*]
    };
}

pub(crate) const FEATURES: &[Feature] = features! {
    1, edx, 0 => "cmov" 15 "mmx" 23 "sse" 25 "sse2" 26;
    1, ecx, 0 => "sse3" 0 "pclmul" 1 "ssse3" 9 "cmpxchg16b" 13 "sse4.1" 19 "sse4.2" 20 "movbe" 22 "popcnt" 23;
    1, ecx, 0 => "aes" 25 "xsave" 26 "osxsave" 27 "rdrnd" 30;
    1, ecx, YMM => "fma" 12 "avx" 28 "f16c" 29;
    7, ebx, 0 => "bmi" 3 "bmi2" 8 "rdseed" 18 "adx" 19 "sha" 29;
    7, ebx, YMM => "avx2" 5;
    7, ebx, ZMM => "avx512f" 16 "avx512dq" 17 "avx512ifma" 21 "avx512pf" 26 "avx512er" 27 "avx512cd" 28;
    7, ebx, ZMM => "avx512bw" 30 "avx512vl" 31;
    7, ecx, 0 => "gfni" 8;
    7, ecx, YMM => "vaes" 9 "vpclmulqdq" 10;
    7, ecx, ZMM => "avx512vbmi" 1 "avx512vbmi2" 6 "avx512vnni" 11 "avx512bitalg" 12 "avx512vpopcntdq" 14;
    EXTENDED, ecx, 0 => "lzcnt" 5 "abm" 5 "sse4a" 6;
    EXTENDED, ecx, YMM => "xop" 11 "fma4" 16;
};
