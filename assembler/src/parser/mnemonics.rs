//! How AT&T spellings map to Intel's mnemonics.
//!
//! Most are Intel's with a letter for the operand size. The rest are listed here.

use super::operands::Bare;
use crate::encoder::forms::{class, find_mnemonic, find_register, forms_of, mnemonic_name};
use crate::encoder::{LOCK, REPEAT, Variant, segment_prefix};
use crate::items::{Mnemonic, Operand, Register};

pub(crate) const SUFFIXES: [(char, u8); 4] = [('b', 1), ('w', 2), ('l', 4), ('q', 8)];

/// Instructions without operands that AT&T names differently. The printer uses the first name.
pub(crate) const RENAMED: [(&str, Mnemonic); 27] = [
    ("cbtw", Mnemonic::Cbw),
    ("cwtl", Mnemonic::Cwde),
    ("cltq", Mnemonic::Cdqe),
    ("cwtd", Mnemonic::Cwd),
    ("cltd", Mnemonic::Cdq),
    ("cqto", Mnemonic::Cqo),
    ("movsl", Mnemonic::Movsd),
    ("stosl", Mnemonic::Stosd),
    ("lodsl", Mnemonic::Lodsd),
    ("scasl", Mnemonic::Scasd),
    ("cmpsl", Mnemonic::Cmpsd),
    ("insl", Mnemonic::Insd),
    ("outsl", Mnemonic::Outsd),
    ("pushfq", Mnemonic::Pushfq),
    ("pushf", Mnemonic::Pushfq),
    ("pushfw", Mnemonic::Pushf),
    ("popfq", Mnemonic::Popfq),
    ("popf", Mnemonic::Popfq),
    ("popfw", Mnemonic::Popf),
    ("iretl", Mnemonic::Iretd),
    ("iret", Mnemonic::Iretd),
    ("iretw", Mnemonic::Iret),
    ("lret", Mnemonic::Retf),
    ("fwait", Mnemonic::Wait),
    ("xlat", Mnemonic::Xlatb),
    ("ud2", Mnemonic::Ud2),
    ("ud2a", Mnemonic::Ud2),
];

/// Other names for conditions, and the one that `iced-x86` has.
const CONDITIONS: [(&str, &str); 14] = [
    ("c", "b"),
    ("nae", "b"),
    ("nb", "ae"),
    ("nc", "ae"),
    ("z", "e"),
    ("nz", "ne"),
    ("na", "be"),
    ("nbe", "a"),
    ("pe", "p"),
    ("po", "np"),
    ("nge", "l"),
    ("nl", "ge"),
    ("ng", "le"),
    ("nle", "g"),
];

/// `cmpltsd` is `cmpsd` with the position of `lt` here as an immediate.
const PREDICATES: &str = "eq lt le unord neq nlt nle ord eq_uq nge ngt false neq_oq ge gt true eq_os lt_oq le_oq \
    unord_s neq_us nlt_uq nle_uq ord_s eq_us nge_uq ngt_uq false_os neq_os ge_oq gt_oq true_us";

/// What the first word of an instruction means.
#[derive(Clone, Copy, Debug)]
pub(super) enum Word {
    /// `lock` or a repeat, which the encoder places among the other prefixes.
    Prefix(u8),
    /// A prefix that is simply a byte before the instruction.
    Byte(u8),
    Instruction(Spelling),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Spelling {
    pub mnemonic: Mnemonic,
    /// Each of the three sizes is zero if the spelling does not state it.
    pub size: u8,
    pub memory_size: u8,
    pub destination_size: u8,
    pub variant: Variant,
    pub bare: Bare,
    /// A last operand that the name implies.
    pub immediate: Option<u8>,
}

impl From<Mnemonic> for Spelling {
    fn from(mnemonic: Mnemonic) -> Self {
        let is_branch = forms_of(mnemonic).iter().any(|form| form.mentions(class::BRANCH));
        let bare = if is_branch { Bare::Branch } else { Bare::Memory };
        Spelling {
            mnemonic,
            size: 0,
            memory_size: 0,
            destination_size: 0,
            variant: Variant::Usual,
            bare,
            immediate: None,
        }
    }
}

pub(super) fn meaning(word: &str) -> Option<Word> {
    Some(match word {
        "lock" => Word::Prefix(LOCK),
        "rep" | "repe" | "repz" => Word::Prefix(REPEAT),
        "repne" | "repnz" => Word::Prefix(0xf2),
        "bnd" | "xacquire" => Word::Byte(0xf2),
        "xrelease" => Word::Byte(0xf3),
        "notrack" => Word::Byte(0x3e),
        "data16" => Word::Byte(0x66),
        "addr32" => Word::Byte(0x67),
        "rex64" => Word::Byte(0x48),
        "cs" | "ds" | "es" | "ss" | "fs" | "gs" => Word::Byte(segment_prefix(find_register(word)?)?),
        _ => Word::Instruction(
            unsuffixed(word).or_else(|| extension(word)).or_else(|| suffixed(word)).or_else(|| with_immediate(word))?,
        ),
    })
}

fn unsuffixed(word: &str) -> Option<Spelling> {
    let far = |mnemonic: Mnemonic| Some(Spelling { variant: Variant::Far, ..mnemonic.into() });
    let with_condition = || {
        let stem = ["j", "set", "cmov", "loop"].into_iter().find(|stem| word.starts_with(stem))?;
        let (_, condition) = CONDITIONS.iter().find(|(name, _)| *name == &word[stem.len()..])?;
        find_mnemonic(&format!("{stem}{condition}"))
    };
    match word {
        "movabs" => Some(Spelling { variant: Variant::Wide, bare: Bare::WideMemory, ..Mnemonic::Mov.into() }),
        "lcall" => far(Mnemonic::Call),
        "ljmp" => far(Mnemonic::Jmp),
        "fcompi" => Some(Mnemonic::Fcomip.into()),
        "fucompi" => Some(Mnemonic::Fucomip.into()),
        _ => {
            let renamed = RENAMED.iter().find(|(name, _)| *name == word).map(|&(_, mnemonic)| mnemonic);
            // Some of `iced-x86`'s mnemonics are another processor's, and only look like a suffixed one.
            let exact = find_mnemonic(word).filter(|&mnemonic| !forms_of(mnemonic).is_empty());
            renamed.or(exact).or_else(with_condition).map(Spelling::from)
        }
    }
}

fn suffix_size(letter: char) -> Option<u8> {
    SUFFIXES.iter().find(|(each, _)| *each == letter).map(|&(_, size)| size)
}

/// `movzbl` and its like, which state the size of the source and then of the destination.
fn extension(word: &str) -> Option<Spelling> {
    let mut letters = word.strip_prefix("mov")?.chars();
    let (sign, size) = (letters.next()?, suffix_size(letters.next()?)?);
    let destination_size = letters.next().map_or(Some(0), suffix_size)?;
    let mnemonic = match sign {
        'z' => Mnemonic::Movzx,
        's' if size == 4 => Mnemonic::Movsxd,
        's' => Mnemonic::Movsx,
        _ => return None,
    };
    letters.next().is_none().then_some(Spelling { size, destination_size, ..mnemonic.into() })
}

fn suffixed(word: &str) -> Option<Spelling> {
    let stems = [1, 2].into_iter().filter_map(|length| word.split_at_checked(word.len().checked_sub(length)?));
    stems.filter_map(|(stem, suffix)| Some((unsuffixed(stem)?, suffix))).find_map(|(stem, suffix)| {
        let memory_size = match (x87_suffixes(stem.mnemonic), suffix) {
            (Some(suffixes), _) => suffixes.iter().find(|(each, _)| *each == suffix)?.1,
            (None, "x") if is_narrowing_conversion(stem.mnemonic) => 16,
            (None, "y") if is_narrowing_conversion(stem.mnemonic) => 32,
            _ => return Some(Spelling { size: suffix_size(suffix.parse().ok()?)?, ..stem }),
        };
        Some(Spelling { memory_size, ..stem })
    })
}

/// The comparisons and carry-less multiplications whose name stands for an immediate.
fn with_immediate(word: &str) -> Option<Spelling> {
    let (vex, rest) = word.strip_prefix('v').map_or(("", word), |rest| ("v", rest));
    let (name, immediate) = if let Some(halves) = rest.strip_prefix("pclmul") {
        let position = ["lqlqdq", "hqlqdq", "lqhqdq", "hqhqdq"].iter().position(|each| *each == halves)?;
        (format!("{vex}pclmulqdq"), [0x00, 0x01, 0x10, 0x11][position])
    } else {
        let rest = rest.strip_prefix("cmp")?;
        let (predicate, kind) = rest.split_at_checked(rest.len().checked_sub(2)?)?;
        let known =
            PREDICATES.split(' ').take(if vex.is_empty() { 8 } else { 32 }).position(|each| each == predicate)?;
        (format!("{vex}cmp{kind}"), known as u8)
    };
    Some(Spelling { immediate: Some(immediate), ..find_mnemonic(&name)?.into() })
}

/// The suffixes of an x87 instruction whose memory operand has several sizes.
pub(crate) fn x87_suffixes(mnemonic: Mnemonic) -> Option<&'static [(&'static str, u8)]> {
    use Mnemonic::*;
    match mnemonic {
        Fld | Fst | Fstp | Fadd | Fsub | Fsubr | Fmul | Fdiv | Fdivr | Fcom | Fcomp => {
            Some(&[("s", 4), ("l", 8), ("t", 10)])
        }
        Fild | Fist | Fistp | Fisttp | Fiadd | Fisub | Fisubr | Fimul | Fidiv | Fidivr | Ficom | Ficomp => {
            Some(&[("s", 2), ("l", 4), ("q", 8), ("ll", 8)])
        }
        _ => None,
    }
}

/// These have one kind of destination for two sizes of source, which `x` and `y` tell apart.
pub(crate) fn is_narrowing_conversion(mnemonic: Mnemonic) -> bool {
    matches!(mnemonic, Mnemonic::Vcvtpd2ps | Mnemonic::Vcvtpd2dq | Mnemonic::Vcvttpd2dq | Mnemonic::Vcvtneps2bf16)
}

pub(super) fn is_string_instruction(mnemonic: Mnemonic) -> bool {
    let name = mnemonic_name(mnemonic);
    name.strip_suffix(['b', 'w', 'd', 'q']).is_some_and(is_string_stem)
}

fn is_string_stem(word: &str) -> bool {
    matches!(word, "movs" | "stos" | "lods" | "scas" | "cmps" | "ins" | "outs")
}

/// The first Unix assembler exchanged `fsub` with `fsubr`, and `fdiv` with `fdivr`, when the result
/// goes to `%st(i)`; every AT&T assembler since has kept to it. The exchange is its own inverse.
pub(crate) fn swap_x87_direction(mnemonic: Mnemonic, operands: &[Operand]) -> Mnemonic {
    use Mnemonic::*;
    let to_other = matches!(operands, [Operand::Register(to), _] if *to != Register::ST0);
    match mnemonic {
        Fsubp => Fsubrp,
        Fsubrp => Fsubp,
        Fdivp => Fdivrp,
        Fdivrp => Fdivp,
        Fsub if to_other => Fsubr,
        Fsubr if to_other => Fsub,
        Fdiv if to_other => Fdivr,
        Fdivr if to_other => Fdiv,
        _ => mnemonic,
    }
}
