//! What attributes say of a declaration or a type, and which attributes exist.

use lathe_ir::Visibility;
use lathe_source::Name;

use crate::globals::GlobalId;

/// An attribute that takes no argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flag {
    AlwaysInline,
    Cold,
    Common,
    Const,
    GnuInline,
    MayAlias,
    NoCommon,
    NoInline,
    NoReturn,
    Packed,
    Pure,
    ReturnsTwice,
    TransparentUnion,
    Used,
    Weak,
    WeakReference,
}

/// The size and class that a `mode` attribute gives an arithmetic type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Integer { size: u8 },
    Real(crate::types::RealKind),
    Complex(crate::types::RealKind),
}

/// The priority of a constructor or destructor that names none. It runs after those that do.
pub const DEFAULT_PRIORITY: u16 = u16::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    flags: u16,
    pub align: Option<std::num::NonZeroU32>,
    pub section: Option<Name>,
    pub alias: Option<Name>,
    pub visibility: Option<Visibility>,
    pub cleanup: Option<GlobalId>,
    pub mode: Option<Mode>,
    pub constructor: Option<u16>,
    pub destructor: Option<u16>,
}

impl Attributes {
    #[inline]
    pub fn has(&self, flag: Flag) -> bool {
        self.flags & 1 << flag as u16 != 0
    }

    pub fn set(&mut self, flag: Flag) {
        self.flags |= 1 << flag as u16;
    }

    pub fn alignment(&self) -> Option<u32> {
        self.align.map(u32::from)
    }

    pub fn raise_alignment(&mut self, align: u32) {
        self.align = self.align.max(std::num::NonZeroU32::new(align));
    }

    /// Adds what a later declaration says.
    pub fn merge(&mut self, later: &Attributes) {
        *self = Attributes {
            flags: self.flags | later.flags,
            align: self.align.max(later.align),
            section: later.section.or(self.section),
            alias: later.alias.or(self.alias),
            visibility: later.visibility.or(self.visibility),
            cleanup: later.cleanup.or(self.cleanup),
            mode: later.mode.or(self.mode),
            constructor: later.constructor.or(self.constructor),
            destructor: later.destructor.or(self.destructor),
        };
    }
}

/// What the front end does with an attribute.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Treatment {
    Flag(Flag),
    Alias,
    Aligned,
    Cleanup,
    Constructor,
    Destructor,
    Mode,
    Section,
    Visibility,
    WeakReference,
    /// Only advice: a program means the same without it.
    Ignored,
    /// Changes the meaning of a program in a way that is not implemented.
    Refused,
}

/// Takes the name with or without surrounding underscores.
pub fn treatment(name: &str) -> Option<Treatment> {
    Some(match bare(name) {
        "alias" => Treatment::Alias,
        "aligned" => Treatment::Aligned,
        "cleanup" => Treatment::Cleanup,
        "constructor" => Treatment::Constructor,
        "destructor" => Treatment::Destructor,
        "mode" => Treatment::Mode,
        "section" => Treatment::Section,
        "visibility" => Treatment::Visibility,
        "weakref" => Treatment::WeakReference,
        "always_inline" => Treatment::Flag(Flag::AlwaysInline),
        "cold" => Treatment::Flag(Flag::Cold),
        "common" => Treatment::Flag(Flag::Common),
        "const" => Treatment::Flag(Flag::Const),
        "gnu_inline" => Treatment::Flag(Flag::GnuInline),
        "may_alias" => Treatment::Flag(Flag::MayAlias),
        "nocommon" => Treatment::Flag(Flag::NoCommon),
        "noinline" | "noipa" => Treatment::Flag(Flag::NoInline),
        "noreturn" | "_Noreturn" => Treatment::Flag(Flag::NoReturn),
        "packed" => Treatment::Flag(Flag::Packed),
        "pure" => Treatment::Flag(Flag::Pure),
        "returns_twice" => Treatment::Flag(Flag::ReturnsTwice),
        "transparent_union" => Treatment::Flag(Flag::TransparentUnion),
        "used" => Treatment::Flag(Flag::Used),
        "weak" => Treatment::Flag(Flag::Weak),
        name if ADVICE.split_ascii_whitespace().any(|known| known == name) => Treatment::Ignored,
        name if UNSUPPORTED.split_ascii_whitespace().any(|known| known == name) => Treatment::Refused,
        _ => return None,
    })
}

const ADVICE: &str = "nothrow leaf nonnull unused format fallthrough malloc warn_unused_result access alloc_size \
    deprecated alloc_align artificial assume_aligned cdecl designated_init error externally_visible fastcall flatten \
    format_arg gcc_struct hot maybe_unused no_address_safety_analysis no_icf no_instrument_function \
    no_profile_instrument_function no_reorder no_sanitize no_sanitize_address no_sanitize_thread \
    no_sanitize_undefined no_split_stack no_stack_protector noclone nodiscard nonstring noplt optimize regparm \
    reproducible returns_nonnull sentinel simd stdcall sysv_abi target tls_model unavailable unsequenced warning";

const UNSUPPORTED: &str = "copy ext_vector_type force_align_arg_pointer ifunc interrupt ms_abi ms_struct naked \
    no_caller_saved_registers scalar_storage_order symver target_clones vector_size";

pub fn bare(name: &str) -> &str {
    name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(name)
}

/// The answer to `__has_attribute`.
pub fn has_attribute(name: &str) -> bool {
    treatment(name).is_some_and(|treatment| treatment != Treatment::Refused)
}

/// The answer to `__has_c_attribute`: for the standard's attributes, the date in C23 6.7.13.
pub fn has_c_attribute(name: &str) -> u32 {
    match name.split_once("::") {
        Some((vendor, name)) => u32::from(bare(vendor) == "gnu" && has_attribute(name)),
        None => match bare(name) {
            "deprecated" | "fallthrough" | "maybe_unused" | "nodiscard" | "noreturn" | "_Noreturn" | "reproducible"
            | "unsequenced" => 202311,
            _ => 0,
        },
    }
}
