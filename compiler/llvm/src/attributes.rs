//! The words around functions, parameters and symbols. A few change the code; the others only promise something.

use lathe_ir::{Inlining, Linkage, Passing, Temperature, Visibility};

use crate::scanner::{Parsed, Scanner};
use crate::types::NamedTypes;

/// Whether a word before a value or a result's type can be passed over, with any group after it.
fn is_promise(word: &str) -> bool {
    matches!(word, "noundef" | "nonnull" | "noalias" | "readonly" | "writeonly" | "readnone" | "writable" | "zeroext")
        || matches!(word, "captures" | "nocapture" | "dereferenceable" | "dereferenceable_or_null" | "range" | "nofree")
        || matches!(word, "dead_on_unwind" | "dead_on_return" | "initializes" | "returned" | "immarg" | "nofpclass")
        || matches!(word, "allocalign" | "allocptr" | "elementtype")
        // Both ends of a call with a convention of LLVM's own are in the file, so the usual one serves.
        || matches!(word, "ccc" | "fastcc" | "coldcc" | "x86_64_sysvcc")
}

/// What is said of a parameter, an argument or a result.
#[derive(Clone, Copy)]
pub(crate) struct ValueAttributes {
    pub is_signed: bool,
    pub passing: Passing,
    /// It points to where the result goes, and the ABI wants it returned.
    pub is_result: bool,
}

impl ValueAttributes {
    pub(crate) const NONE: ValueAttributes =
        ValueAttributes { is_signed: false, passing: Passing::Direct, is_result: false };

    pub(crate) fn read<'a>(scanner: &mut Scanner<'a>, types: &NamedTypes<'a>) -> Parsed<ValueAttributes> {
        let (mut attributes, mut copied, mut align) = (ValueAttributes::NONE, None, 8);
        loop {
            let mut after = *scanner;
            match after.word() {
                "signext" => attributes.is_signed = true,
                "sret" => {
                    attributes.is_result = true;
                    after.skip_group()?;
                }
                "align" => align = alignment(&mut after)?,
                "byval" => {
                    after.expect(b'(')?;
                    copied = Some(types.read(&mut after)?);
                    after.expect(b')')?;
                }
                word if is_promise(word) => after.skip_group()?,
                word if word.ends_with("cc") || matches!(word, "inreg" | "nest" | "inalloca" | "swiftself") => {
                    return scanner.unsupported(format!("the convention '{word}'"));
                }
                _ => break,
            }
            *scanner = after;
        }
        if let Some(ty) = copied {
            let (Ok(size @ ..0x1000_0000), Ok(align)) = (u32::try_from(ty.size()), u16::try_from(align)) else {
                return scanner.unsupported("an argument of this size");
            };
            attributes.passing = Passing::Memory { size, align };
        }
        Ok(attributes)
    }
}

pub(crate) fn alignment(scanner: &mut Scanner) -> Parsed<u32> {
    let mut start = *scanner;
    match scanner.number::<u32>()? {
        bytes if bytes.is_power_of_two() && bytes <= 1 << 29 => Ok(bytes),
        _ => start.error("an alignment must be a power of two"),
    }
}

/// What an `attributes` line says.
#[derive(Clone, Copy)]
pub(crate) struct Group {
    pub inlining: Inlining,
    pub temperature: Temperature,
    pub returns_twice: bool,
    pub is_naked: bool,
}

impl Group {
    pub(crate) const NONE: Group =
        Group { inlining: Inlining::ByCost, temperature: Temperature::Normal, returns_twice: false, is_naked: false };

    pub(crate) fn of(line: &[u8]) -> Group {
        let mut group = Group::NONE;
        for word in line.split(|&byte| byte == b' ') {
            match word {
                b"noinline" => group.inlining = Inlining::Never,
                b"alwaysinline" => group.inlining = Inlining::Always,
                b"inlinehint" if group.inlining == Inlining::ByCost => group.inlining = Inlining::Hinted,
                b"cold" => group.temperature = Temperature::Cold,
                b"returns_twice" => group.returns_twice = true,
                b"naked" => group.is_naked = true,
                _ => {}
            }
        }
        group
    }
}

/// The words that start a symbol's definition or declaration.
#[derive(Clone, Copy)]
pub(crate) struct Binding {
    pub linkage: Linkage,
    pub visibility: Visibility,
    /// Another file has the definition.
    pub is_foreign: bool,
    pub is_common: bool,
    pub is_thread_local: bool,
}

impl Binding {
    pub(crate) fn read(scanner: &mut Scanner) -> Parsed<Binding> {
        let (linkage, visibility) = (Linkage::External, Visibility::Default);
        let mut binding = Binding { linkage, visibility, is_foreign: false, is_common: false, is_thread_local: false };
        loop {
            let mut after = *scanner;
            match after.word() {
                "private" => binding.linkage = Linkage::Private,
                "internal" => binding.linkage = Linkage::Internal,
                "weak" | "weak_odr" | "linkonce" | "linkonce_odr" => binding.linkage = Linkage::Weak,
                "extern_weak" => (binding.linkage, binding.is_foreign) = (Linkage::Weak, true),
                "external" | "available_externally" => binding.is_foreign = true,
                "common" => binding.is_common = true,
                "hidden" => binding.visibility = Visibility::Hidden,
                "protected" => binding.visibility = Visibility::Protected,
                "thread_local" => {
                    binding.is_thread_local = true;
                    after.skip_group()?;
                }
                "dso_local" | "dso_preemptable" | "unnamed_addr" | "local_unnamed_addr" | "appending" => {}
                _ => return Ok(binding),
            }
            *scanner = after;
        }
    }
}
