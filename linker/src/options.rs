//! What a link is asked to do.

use crate::resolve::Wrapped;
use crate::script::{Script, VersionScript};

const PAGE_SIZE: u64 = 0x1000;

/// What to leave out of the executable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strip {
    #[default]
    Nothing,
    Debug,
    All,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Output {
    /// An executable at a fixed address.
    #[default]
    Fixed,
    /// A position-independent executable.
    Movable,
    Shared,
    /// An object, to be linked again.
    Relocatable,
}

/// Which of a shared library's references go to its own definitions, whatever else the process defines.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Symbolic {
    #[default]
    Nothing,
    Functions,
    All,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Paging {
    /// The file can be mapped, page by page.
    #[default]
    Paged,
    /// `-n`: the file has no padding for pages.
    Unpaged,
    /// `-N`: nor has the memory, and the code is writable.
    Writable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum BuildId {
    Fast,
    Sha1,
    Given(Vec<u8>),
}

/// A key by which input sections are sorted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    Name,
    /// The strictest first.
    Alignment,
    /// The number at the end of a name such as `.init_array.00101`.
    Priority,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub output: Output,
    pub output_name: String,
    /// Write the memory's bytes alone, with no ELF around them. By default, the script says.
    pub is_flat: Option<bool>,
    /// See [`Options::use_script`] and [`Options::read_script`].
    pub script: Script,
    /// The addresses of output sections, by name.
    pub section_starts: Vec<(String, u64)>,
    /// What `SEGMENT_START` gives, by name. The output starts at `text-segment`.
    pub segment_starts: Vec<(String, u64)>,
    pub paging: Paging,
    /// Powers of two.
    pub max_page_size: Option<u64>,
    pub common_page_size: Option<u64>,
    pub allows_overlaps: bool,
    /// Every input section must be placed by a rule of the script.
    pub forbids_orphans: bool,
    /// For the input sections whose order nothing else settles.
    pub section_order: Option<Order>,
    /// By alignment, the strictest first.
    pub sorts_commons: bool,
    /// Even a relocatable output gives common symbols their room.
    pub allocates_commons: bool,
    /// The dynamic loader, if not the usual one.
    pub interpreter: Option<String>,
    /// The executable relocates itself.
    pub has_no_interpreter: bool,
    pub soname: Option<String>,
    pub run_path: Option<String>,
    /// `DT_RPATH` in place of `DT_RUNPATH`.
    pub uses_old_run_path: bool,
    /// `.hash` beside `.gnu.hash`.
    pub has_old_hash_table: bool,
    /// An executable exports every symbol, and not only those that its libraries name.
    pub export_all: bool,
    pub dynamic_list: Option<VersionScript>,
    /// Exported and preemptible, as if the dynamic list had them.
    pub exported: VersionScript,
    pub versions: VersionScript,
    /// A name that the version script exports must be defined.
    pub forbids_undefined_versions: bool,
    /// The archives, or `ALL`, whose symbols are not exported.
    pub excluded_archives: Vec<String>,
    pub symbolic: Symbolic,
    /// Functions are bound when the output is loaded, and not at their first call.
    pub binds_now: bool,
    /// More bits for `DT_FLAGS_1`.
    pub loader_flags: u64,
    /// The functions that the loader calls first and last, if not `_init` and `_fini`.
    pub initializer: Option<String>,
    pub finalizer: Option<String>,
    /// Whether an object's undefined symbol is an error. By default it is, except in a shared library.
    pub forbids_undefined: Option<bool>,
    /// The symbol or address at which the program starts, if not the script's or `_start`.
    pub entry: Option<String>,
    /// Symbols to take from archives and keep, though nothing refers to them.
    pub required: Vec<String>,
    /// The same, but each must be defined.
    pub demanded: Vec<String>,
    /// References to these go to `__wrap_NAME`, and those to `__real_NAME` come to these.
    pub wrapped: Vec<Wrapped>,
    pub strip: Strip,
    pub strips_locals: bool,
    /// The only names that the symbol table may have.
    pub retained: Option<std::collections::HashSet<Vec<u8>>>,
    pub compresses_debug: bool,
    pub gc_sections: bool,
    pub allow_multiple_definitions: bool,
    /// Write `.eh_frame_hdr`, the unwinder's search table.
    pub frame_index: bool,
    /// Write a note that identifies the executable.
    pub build_id: Option<BuildId>,
    /// Give the data that only relocation writes to a segment of its own. By default, a dynamic output has one.
    pub relro: Option<bool>,
    /// Pad the file so that no page holds both code and data.
    pub separate_code: bool,
    /// By default, only if an object asks for it.
    pub executable_stack: Option<bool>,
    pub stack_size: u64,
    /// The most threads to use. A small link uses one whatever this says.
    pub threads: usize,
}

impl Output {
    /// Whether it may be loaded at any address.
    pub(crate) fn moves(self) -> bool {
        matches!(self, Output::Movable | Output::Shared)
    }

    pub fn is_executable(self) -> bool {
        matches!(self, Output::Fixed | Output::Movable)
    }
}

impl Options {
    pub fn is_binary(&self) -> bool {
        self.is_flat.unwrap_or(self.script.is_binary)
    }

    pub(crate) fn named_entry(&self) -> Option<&str> {
        self.entry.as_deref().or(self.script.entry.as_deref())
    }

    pub(crate) fn entry(&self) -> &str {
        self.named_entry().unwrap_or("_start")
    }

    pub(crate) fn entry_address(&self) -> Option<u64> {
        crate::script::number(self.entry()).filter(|_| self.entry().starts_with(|it: char| it.is_ascii_digit()))
    }

    /// Firmware often names no entry. It then starts where its code does.
    pub(crate) fn needs_entry_symbol(&self) -> bool {
        let is_placed = self.script.is_whole || !self.section_starts.is_empty();
        self.output.is_executable()
            && !self.is_binary()
            && self.entry_address().is_none()
            && (self.named_entry().is_some() || !is_placed)
    }

    /// The symbols that the program needs though no relocation may name them.
    pub(crate) fn roots(&self) -> impl Iterator<Item = &str> {
        let has_entry = (self.output.is_executable() || self.entry.is_some()) && self.entry_address().is_none();
        let named = self.required.iter().chain(&self.demanded).chain(&self.initializer).chain(&self.finalizer);
        has_entry.then(|| self.entry()).into_iter().chain(named.map(String::as_str))
    }

    pub(crate) fn page_size(&self) -> u64 {
        self.max_page_size.unwrap_or(self.common_page_size.unwrap_or(0).max(PAGE_SIZE))
    }

    pub(crate) fn common_page_size(&self) -> u64 {
        self.common_page_size.unwrap_or(PAGE_SIZE).min(self.page_size())
    }

    pub(crate) fn segment_start(&self, name: &str) -> Option<u64> {
        let given = self.segment_starts.iter().rfind(|it| it.0 == name).map(|it| it.1);
        given.or((name == "text-segment" && self.output.moves() && !self.script.is_whole).then_some(0))
    }
}
