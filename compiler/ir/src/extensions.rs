//! The instructions beyond SSE2 that a function may use, and gcc's names for them and for processors.

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Extensions: u32 {
        const SSE3 = 1;
        const SSSE3 = 1 << 1;
        const SSE4_1 = 1 << 2;
        const SSE4_2 = 1 << 3;
        const POPCNT = 1 << 4;
        const AVX = 1 << 5;
        const AVX2 = 1 << 6;
        const BMI1 = 1 << 7;
        const BMI2 = 1 << 8;
        const LZCNT = 1 << 9;
        const FMA = 1 << 10;
        const F16C = 1 << 11;
        const AES = 1 << 12;
        const PCLMUL = 1 << 13;
        const ADX = 1 << 14;
        const RDRND = 1 << 15;
        const RDSEED = 1 << 16;
    }
}

/// Each extension, its name after `-m`, and the one that it builds on.
const NAMES: [(Extensions, &str, Extensions); 17] = {
    const NONE: Extensions = Extensions::empty();
    [
        (Extensions::SSE3, "sse3", NONE),
        (Extensions::SSSE3, "ssse3", Extensions::SSE3),
        (Extensions::SSE4_1, "sse4.1", Extensions::SSSE3),
        (Extensions::SSE4_2, "sse4.2", Extensions::SSE4_1),
        (Extensions::POPCNT, "popcnt", NONE),
        (Extensions::AVX, "avx", Extensions::SSE4_2),
        (Extensions::AVX2, "avx2", Extensions::AVX),
        (Extensions::BMI1, "bmi", NONE),
        (Extensions::BMI2, "bmi2", NONE),
        (Extensions::LZCNT, "lzcnt", NONE),
        (Extensions::FMA, "fma", Extensions::AVX),
        (Extensions::F16C, "f16c", Extensions::AVX),
        (Extensions::AES, "aes", NONE),
        (Extensions::PCLMUL, "pclmul", NONE),
        (Extensions::ADX, "adx", NONE),
        (Extensions::RDRND, "rdrnd", NONE),
        (Extensions::RDSEED, "rdseed", NONE),
    ]
};

/// The values of `-march=`, and what those processors have.
const PROCESSORS: &[(&str, &str)] = &[
    ("x86-64 k8 opteron athlon64 athlon-fx eden-x2", ""),
    ("nocona k8-sse3 opteron-sse3 athlon64-sse3", "sse3"),
    ("amdfam10 barcelona", "sse3 abm"),
    ("core2 bonnell atom nano nano-1000 nano-2000", "ssse3"),
    ("btver1", "ssse3 abm"),
    ("nano-3000 nano-x2 nano-x4 eden-x4", "sse4.1"),
    ("x86-64-v2 nehalem corei7", "sse4.2"),
    ("westmere", "sse4.2 pclmul"),
    ("silvermont slm", "sse4.2 pclmul rdrnd"),
    ("goldmont goldmont-plus tremont", "sse4.2 pclmul aes rdrnd rdseed"),
    ("sandybridge corei7-avx", "avx pclmul"),
    ("ivybridge core-avx-i", "avx pclmul f16c rdrnd"),
    ("bdver1", "avx abm aes pclmul"),
    ("btver2", "avx abm aes pclmul f16c bmi"),
    ("bdver2 bdver3", "avx abm aes pclmul f16c bmi fma"),
    ("x86-64-v3 x86-64-v4", "avx2 bmi bmi2 lzcnt fma f16c"),
    ("haswell core-avx2", "avx2 bmi bmi2 lzcnt fma f16c pclmul rdrnd"),
    ("bdver4", "avx2 bmi bmi2 lzcnt fma f16c pclmul rdrnd aes"),
    ("broadwell", "avx2 bmi bmi2 lzcnt fma f16c pclmul rdrnd rdseed adx"),
    (
        "skylake skylake-avx512 cannonlake cascadelake cooperlake icelake-client icelake-server tigerlake rocketlake \
        sapphirerapids emeraldrapids graniterapids alderlake raptorlake meteorlake arrowlake lunarlake pantherlake \
        gracemont sierraforest grandridge knl knm znver1 znver2 znver3 znver4 znver5",
        "avx2 bmi bmi2 lzcnt fma f16c pclmul rdrnd rdseed adx aes",
    ),
];

impl Extensions {
    /// The extension of exactly this name, without what it implies.
    pub fn from_spelling(name: &str) -> Option<Extensions> {
        NAMES.iter().find(|it| it.1 == name).map(|it| it.0)
    }

    pub fn spellings(self) -> impl Iterator<Item = &'static str> {
        NAMES.iter().filter(move |it| self.contains(it.0)).map(|it| it.1)
    }

    pub fn of_processor(name: &str) -> Option<Extensions> {
        let (_, options) = PROCESSORS.iter().find(|it| it.0.split(' ').any(|known| known == name))?;
        let mut choice = ExtensionChoice::default();
        options.split(' ').for_each(|option| choice.take(option));
        Some(choice.applied_to(Extensions::empty()))
    }

    /// These, and all that they build on.
    fn with_foundations(self) -> Extensions {
        NAMES.iter().rev().fold(self, |all, it| if all.contains(it.0) { all | it.2 } else { all })
    }

    /// These, and all that build on them.
    fn with_dependants(self) -> Extensions {
        NAMES.iter().fold(self, |all, it| if all.intersects(it.2) { all | it.0 } else { all })
    }
}

/// What some `-m` flags, or the options of a `target` attribute, turn on and off.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ExtensionChoice {
    added: Extensions,
    removed: Extensions,
}

impl ExtensionChoice {
    /// Takes an option such as `avx2` or `no-sse4.1`. One that concerns none of the extensions changes nothing.
    pub fn take(&mut self, option: &str) {
        let on_vectors = Extensions::SSE3 | Extensions::AES | Extensions::PCLMUL;
        let named = |name| match name {
            "abm" => Extensions::LZCNT | Extensions::POPCNT,
            _ => Extensions::from_spelling(name).unwrap_or_default(),
        };
        let (added, removed) = match option {
            "no-sse" | "no-sse2" | "general-regs-only" => (Extensions::empty(), on_vectors),
            "no-sse4" => (Extensions::empty(), Extensions::SSE4_1),
            _ if let Some(name) = option.strip_prefix("no-") => (Extensions::empty(), named(name)),
            "sse4" => (Extensions::SSE4_2, Extensions::empty()),
            // Of these, only what they imply is there.
            "sse4a" => (Extensions::SSE3, Extensions::empty()),
            "fma4" | "xop" => (Extensions::AVX, Extensions::empty()),
            _ if option.starts_with("avx512") || option == "avxvnni" => (Extensions::AVX2, Extensions::empty()),
            _ => (named(option), Extensions::empty()),
        };
        *self = self.then(ExtensionChoice { added: added.with_foundations(), removed: removed.with_dependants() });
    }

    /// Starts afresh from what a processor has.
    pub fn take_processor(&mut self, extensions: Extensions) {
        let base = ExtensionChoice { added: extensions, removed: !extensions };
        *self = base.then(*self);
    }

    pub fn then(self, later: ExtensionChoice) -> ExtensionChoice {
        let added = (self.added - later.removed) | later.added;
        ExtensionChoice { added, removed: (self.removed - later.added) | later.removed }
    }

    pub fn added(self) -> Extensions {
        self.added
    }

    /// SSE4.2 brings `popcnt` along, unless that is turned off by name.
    pub fn applied_to(self, extensions: Extensions) -> Extensions {
        let brings_popcnt = (self.added - extensions).contains(Extensions::SSE4_2);
        let implied = if brings_popcnt { Extensions::POPCNT } else { Extensions::empty() };
        ((extensions | implied) - self.removed) | self.added
    }
}
