//! What attributes say of a declaration or a type, and which attributes exist.

use lathe_ir::{ExtensionChoice, Extensions, ThreadModel, Visibility};
use lathe_source::Name;
use rustc_hash::FxHashMap;

use crate::globals::GlobalId;
use crate::tree::{LabelId, LocalId};

/// An attribute that takes no argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flag {
    AlwaysInline,
    Cold,
    Common,
    Const,
    /// The storage class `constexpr`.
    Constexpr,
    Deprecated,
    Fallthrough,
    GnuInline,
    Interrupt,
    MayAlias,
    Naked,
    NoCommon,
    /// `[[nodiscard]]`, which a cast to `void` silences.
    NoDiscard,
    NoInline,
    NoReturn,
    /// `optimize("no-strict-aliasing")`.
    NoStrictAliasing,
    Packed,
    Pure,
    ReturnsTwice,
    TransparentUnion,
    /// `unused` or `[[maybe_unused]]`.
    Unused,
    Used,
    WarnUnusedResult,
    Weak,
    WeakReference,
    /// `optimize("wrapv")`.
    Wrapv,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FormatKind {
    Printf,
    Scanf,
}

/// A `format` attribute. Arguments are counted from one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Format {
    pub kind: FormatKind,
    pub string: u8,
    /// Zero if the values come in a `va_list`.
    pub first_value: u8,
}

/// The attributes of what lives only as long as a function's tree. Few things have any, so they are kept aside.
#[derive(Default)]
pub(crate) struct Annotations {
    pub locals: FxHashMap<LocalId, Attributes>,
    /// The labels marked `unused`.
    pub unused_labels: Vec<LabelId>,
}

impl Annotations {
    #[inline]
    pub(crate) fn note_local(&mut self, local: LocalId, attributes: &Attributes) {
        if attributes.flags != 0 || attributes.cleanup.is_some() {
            self.locals.insert(local, *attributes);
        }
    }

    #[inline]
    pub(crate) fn clear(&mut self) {
        self.locals.clear();
        self.unused_labels.clear();
    }
}

/// The size and class that a `mode` attribute gives an arithmetic type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Integer { size: u8 },
    Real(crate::types::RealKind),
    Complex(crate::types::RealKind),
}

/// The priority of a constructor or destructor that names none. It runs after those that do.
pub(crate) const DEFAULT_PRIORITY: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Attributes {
    flags: u32,
    pub align: Option<std::num::NonZeroU32>,
    pub section: Option<Name>,
    pub alias: Option<Name>,
    pub visibility: Option<Visibility>,
    pub thread_model: Option<ThreadModel>,
    pub cleanup: Option<GlobalId>,
    pub mode: Option<Mode>,
    pub vector_size: Option<std::num::NonZeroU32>,
    pub constructor: Option<u16>,
    pub destructor: Option<u16>,
    pub format: Option<Format>,
    /// The text given to `deprecated` or `nodiscard`.
    pub reason: Option<Name>,
    pub target: ExtensionChoice,
}

impl Attributes {
    #[inline]
    pub(crate) fn has(&self, flag: Flag) -> bool {
        self.flags & 1 << flag as u32 != 0
    }

    pub(crate) fn set(&mut self, flag: Flag) {
        self.flags |= 1 << flag as u32;
    }

    pub(crate) fn unset(&mut self, flag: Flag) {
        self.flags &= !(1 << flag as u32);
    }

    pub(crate) fn alignment(&self) -> Option<u32> {
        self.align.map(u32::from)
    }

    pub(crate) fn raise_alignment(&mut self, align: u32) {
        self.align = self.align.max(std::num::NonZeroU32::new(align));
    }

    /// Takes one option of an `optimize` attribute or pragma. Only two change what a program means.
    pub(crate) fn optimize(&mut self, option: &str) {
        match option.trim().trim_start_matches("-f") {
            "wrapv" | "no-strict-overflow" => self.set(Flag::Wrapv),
            "no-strict-aliasing" => self.set(Flag::NoStrictAliasing),
            _ => {}
        }
    }

    /// Takes the options of a `target` attribute or pragma. Gives the name of a processor that is not known.
    pub(crate) fn take_target<'a>(&mut self, options: &'a str) -> Result<(), &'a str> {
        for option in options.split(',').map(str::trim) {
            match option.strip_prefix("arch=") {
                Some(name) => self.target.take_processor(Extensions::of_processor(name).ok_or(name)?),
                None => self.target.take(option),
            }
        }
        Ok(())
    }

    /// Adds what a later declaration says.
    pub(crate) fn merge(&mut self, later: &Attributes) {
        *self = Attributes {
            flags: self.flags | later.flags,
            align: self.align.max(later.align),
            section: later.section.or(self.section),
            alias: later.alias.or(self.alias),
            visibility: later.visibility.or(self.visibility),
            thread_model: later.thread_model.or(self.thread_model),
            cleanup: later.cleanup.or(self.cleanup),
            mode: later.mode.or(self.mode),
            vector_size: later.vector_size.or(self.vector_size),
            constructor: later.constructor.or(self.constructor),
            destructor: later.destructor.or(self.destructor),
            format: later.format.or(self.format),
            reason: later.reason.or(self.reason),
            target: self.target.then(later.target),
        };
    }
}

/// What the front end does with an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Treatment {
    Flag(Flag),
    Alias,
    Aligned,
    Cleanup,
    Constructor,
    Destructor,
    /// A flag that may come with a text.
    Explained(Flag),
    Format,
    Mode,
    VectorSize,
    Optimize,
    Section,
    Target,
    ThreadModel,
    Visibility,
    WeakReference,
    /// Only advice: a program means the same without it.
    Ignored,
    /// Changes the meaning of a program in a way that is not implemented.
    Refused,
}

/// Takes the name with or without surrounding underscores.
pub(crate) fn treatment(name: &str) -> Option<Treatment> {
    Some(match bare(name) {
        "alias" => Treatment::Alias,
        "aligned" => Treatment::Aligned,
        "cleanup" => Treatment::Cleanup,
        "constructor" => Treatment::Constructor,
        "destructor" => Treatment::Destructor,
        "deprecated" => Treatment::Explained(Flag::Deprecated),
        "nodiscard" => Treatment::Explained(Flag::NoDiscard),
        "format" => Treatment::Format,
        "optimize" => Treatment::Optimize,
        "target" => Treatment::Target,
        "fallthrough" => Treatment::Flag(Flag::Fallthrough),
        "unused" | "maybe_unused" => Treatment::Flag(Flag::Unused),
        "warn_unused_result" => Treatment::Flag(Flag::WarnUnusedResult),
        "mode" => Treatment::Mode,
        "vector_size" => Treatment::VectorSize,
        "section" => Treatment::Section,
        "tls_model" => Treatment::ThreadModel,
        "visibility" => Treatment::Visibility,
        "weakref" => Treatment::WeakReference,
        "always_inline" => Treatment::Flag(Flag::AlwaysInline),
        "cold" => Treatment::Flag(Flag::Cold),
        "common" => Treatment::Flag(Flag::Common),
        "const" => Treatment::Flag(Flag::Const),
        "gnu_inline" => Treatment::Flag(Flag::GnuInline),
        "interrupt" => Treatment::Flag(Flag::Interrupt),
        "naked" => Treatment::Flag(Flag::Naked),
        "may_alias" => Treatment::Flag(Flag::MayAlias),
        "nocommon" => Treatment::Flag(Flag::NoCommon),
        "noinline" | "noipa" => Treatment::Flag(Flag::NoInline),
        "noreturn" | "_Noreturn" => Treatment::Flag(Flag::NoReturn),
        "packed" => Treatment::Flag(Flag::Packed),
        "pure" => Treatment::Flag(Flag::Pure),
        "returns_twice" => Treatment::Flag(Flag::ReturnsTwice),
        "transparent_union" => Treatment::Flag(Flag::TransparentUnion),
        "used" | "retain" => Treatment::Flag(Flag::Used),
        "weak" => Treatment::Flag(Flag::Weak),
        name if ADVICE.split_ascii_whitespace().any(|known| known == name) => Treatment::Ignored,
        name if UNSUPPORTED.split_ascii_whitespace().any(|known| known == name) => Treatment::Refused,
        _ => return None,
    })
}

const ADVICE: &str = "nothrow leaf nonnull malloc access alloc_size alloc_align artificial assume_aligned cdecl \
    cf_check designated_init error externally_visible fastcall fentry_name fentry_section flatten format_arg \
    function_return gcc_struct hot indirect_branch indirect_return no_address_safety_analysis no_icf \
    no_instrument_function no_profile_instrument_function no_reorder no_sanitize no_sanitize_address \
    no_sanitize_coverage no_sanitize_thread no_sanitize_undefined no_split_stack no_stack_limit no_stack_protector \
    nocf_check noclone nonstring noplt regparm reproducible returns_nonnull sentinel simd stack_protect stdcall \
    sysv_abi tainted_args thiscall unavailable uninitialized unsequenced warn_if_not_aligned \
    warn_unused warning";

const UNSUPPORTED: &str = "copy ext_vector_type force_align_arg_pointer ifunc ms_abi ms_struct \
    no_caller_saved_registers noinit patchable_function_entry persistent zero_call_used_regs scalar_storage_order symver target_clones";

pub(crate) fn bare(name: &str) -> &str {
    name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(name)
}

/// The answer to `__has_attribute`.
pub(crate) fn has_attribute(name: &str) -> bool {
    treatment(name).is_some_and(|treatment| treatment != Treatment::Refused)
}

/// The answer to `__has_c_attribute`: for the standard's attributes, the date in C23 6.7.13.
pub(crate) fn has_c_attribute(name: &str) -> u32 {
    match name.split_once("::") {
        Some((vendor, name)) => u32::from(bare(vendor) == "gnu" && has_attribute(name)),
        None => match bare(name) {
            "deprecated" | "fallthrough" | "maybe_unused" | "nodiscard" | "noreturn" | "_Noreturn" | "reproducible"
            | "unsequenced" => 202311,
            _ => 0,
        },
    }
}
