//! What the command line and the other stages tell the preprocessor.

use std::path::PathBuf;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    C89,
    C99,
    C11,
    C17,
    C23,
}

/// The value of `-std=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Standard {
    pub edition: Edition,
    /// `gnu17` rather than `c17`.
    pub gnu: bool,
    /// `iso9899:199409`: C89 with digraphs and a `__STDC_VERSION__`.
    pub amended: bool,
}

impl Default for Standard {
    fn default() -> Standard {
        Standard { edition: Edition::C17, gnu: true, amended: false }
    }
}

impl Standard {
    /// Reads what follows `-std=`, in any of gcc's spellings.
    pub fn from_name(name: &str) -> Option<Standard> {
        let year = ["gnu", "c", "iso9899:"].iter().find_map(|prefix| name.strip_prefix(prefix))?;
        let edition = match year {
            "89" | "90" | "1990" | "199409" => Edition::C89,
            "99" | "9x" | "1999" => Edition::C99,
            "11" | "1x" | "2011" => Edition::C11,
            "17" | "18" | "2017" | "2018" => Edition::C17,
            "23" | "2x" | "2024" => Edition::C23,
            _ => return None,
        };
        Some(Standard { edition, gnu: name.starts_with("gnu"), amended: year == "199409" })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Language {
    #[default]
    C,
    /// A `.i` file: line markers and pragmas are read, and nothing is predefined.
    PreprocessedC,
    /// A `.S` file: a `#` line that is no directive is a comment, and quotes need not pair.
    Assembly,
}

/// `-D` or `-U`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MacroOption {
    /// `NAME`, `NAME=body` or `NAME(a,b)=body`.
    Define(String),
    Undefine(String),
}

/// Headers held in memory, as (name within `<>`, text), sorted by name.
pub type BuiltInHeaders = &'static [(&'static str, &'static [u8])];

/// The front end's answers to `__has_builtin` and its like.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    pub has_builtin: fn(&str) -> bool,
    /// Takes the name as written, with or without surrounding underscores.
    pub has_attribute: fn(&str) -> bool,
    /// Takes `nodiscard` or `gnu::packed`; gives the attribute's date (`202003`), 1 or 0.
    pub has_c_attribute: fn(&str) -> u32,
}

impl Default for Features {
    fn default() -> Features {
        Features { has_builtin: |_| false, has_attribute: |_| false, has_c_attribute: |_| 0 }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub standard: Standard,
    pub language: Language,
    /// `-iquote`: searched for `"name"` only, after the including file's folder.
    pub quote_directories: Vec<PathBuf>,
    /// `-I`.
    pub include_directories: Vec<PathBuf>,
    /// `-isystem`.
    pub system_directories: Vec<PathBuf>,
    /// Searched after `system_directories`. Empty for `-nostdinc`.
    pub built_in_headers: BuiltInHeaders,
    /// `-idirafter`, and the machine's own folders: searched last.
    pub after_directories: Vec<PathBuf>,
    /// `--embed-dir`: searched for resources, before `include_directories`.
    pub embed_directories: Vec<PathBuf>,
    /// In command-line order. Macros that follow from other flags (`__OPTIMIZE__`, `_REENTRANT`) go first.
    pub macros: Vec<MacroOption>,
    /// For `__FILE__`.
    pub macro_prefixes: lathe_source::PrefixMap,
    /// For debug information, which also names the working folder.
    pub debug_prefixes: lathe_source::PrefixMap,
    pub working_folder: String,
    /// `-include`.
    pub forced_includes: Vec<PathBuf>,
    /// `-trigraphs`. The ISO standards before C23 have them anyway.
    pub trigraphs: bool,
    /// `-ffreestanding`: `__STDC_HOSTED__` is 0.
    pub freestanding: bool,
    /// `-undef`: only the standard's own macros are predefined.
    pub only_standard_macros: bool,
    /// The time for `__DATE__` and `__TIME__` in seconds since 1970, UTC; the driver takes it from
    /// `SOURCE_DATE_EPOCH` or the clock.
    pub timestamp: i64,
    pub features: Features,
    pub warnings: lathe_source::Warnings,
}
