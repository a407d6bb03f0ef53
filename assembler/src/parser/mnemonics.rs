//! How the words of either syntax map to Intel's mnemonics.
//!
//! Most of AT&T's are Intel's with a letter for the operand size. The rest are listed here.

use crate::encoder::forms::{REX, class, find_mnemonic, find_register, forms_of, mnemonic_name};
use crate::encoder::{Direction, Displacement, Encoding, REPEAT, Variant, segment_prefix};
use crate::items::{Mnemonic, Operand, Register};

pub(crate) const SUFFIXES: [(char, u8); 4] = [('b', 1), ('w', 2), ('l', 4), ('q', 8)];

/// Instructions without operands that AT&T names differently. The printer uses the first name.
pub(crate) const RENAMED: [(&str, Mnemonic); 20] = [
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
    ("ret", Mnemonic::Ret),
    ("retn", Mnemonic::Ret),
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

/// The full names of the first sixteen, where they have a shorter one.
#[rustfmt::skip]
const FULL_PREDICATES: [(&str, u8); 14] = [
    ("eq_oq", 0), ("lt_os", 1), ("le_os", 2), ("unord_q", 3), ("neq_uq", 4), ("nlt_us", 5), ("nle_us", 6), ("ord_q", 7),
    ("nge_us", 9), ("ngt_us", 10), ("false_oq", 11), ("ge_os", 13), ("gt_os", 14), ("true_uq", 15),
];
/// Likewise for `vpcmpltud`. Those that are always false or true have no name.
const INTEGER_PREDICATES: &str = "eq lt le - neq nlt nle";
/// Likewise for XOP's `vpcomltud`.
const XOP_PREDICATES: &str = "lt le gt ge eq neq false true";

/// What the first word of an instruction means.
#[derive(Clone, Copy, Debug)]
pub(super) enum Word {
    Lock,
    /// A repeat, or another use of a repeat's byte.
    Repeat(u8),
    /// A prefix that is simply a byte before the instruction.
    Byte(u8),
    /// `data16` or `data32`, with the size in bytes.
    OperandSize(u8),
    /// `addr16` or `addr32`.
    AddressSize(u8),
    Rex(u8),
    Instruction(Spelling),
}

/// A word in braces before an instruction, which chooses among encodings that do the same.
pub(super) enum Hint {
    Encoding(Encoding),
    Direction(Direction),
    Displacement(Displacement),
    Rex,
    /// It asks for what is done anyway.
    Idle,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Spelling {
    pub mnemonic: Mnemonic,
    /// Each of the three sizes is zero if the spelling does not state it.
    pub size: u8,
    pub memory_size: u8,
    pub destination_size: u8,
    pub variant: Variant,
    /// A bare expression is where it goes, rather than an operand in memory.
    pub is_branch: bool,
    /// Its operands may be written, but are always the same.
    pub has_fixed_operands: bool,
    /// A string instruction such as `stos`. The mnemonic is the one for bytes.
    pub lacks_size: bool,
    /// A last operand that the name implies.
    pub immediate: Option<u8>,
}

impl From<Mnemonic> for Spelling {
    fn from(mnemonic: Mnemonic) -> Self {
        use Mnemonic::*;
        let is_branch = forms_of(mnemonic).iter().any(|form| form.mentions(class::BRANCH));
        let has_fixed_operands = is_string_instruction(mnemonic)
            || matches!(mnemonic, Xlatb | Monitor | Monitorx | Mwait | Mwaitx | Clzero | Invlpga | Skinit)
            || matches!(mnemonic, Vmrun | Vmload | Vmsave);
        Spelling {
            mnemonic,
            size: 0,
            memory_size: 0,
            destination_size: 0,
            variant: Variant::Usual,
            is_branch,
            has_fixed_operands,
            lacks_size: false,
            immediate: None,
        }
    }
}

pub(super) fn meaning(word: &str) -> Option<Word> {
    Some(match word {
        "lock" => Word::Lock,
        "rep" | "repe" | "repz" | "xrelease" => Word::Repeat(REPEAT),
        "repne" | "repnz" | "bnd" | "xacquire" => Word::Repeat(0xf2),
        "notrack" => Word::Byte(0x3e),
        "data16" => Word::OperandSize(2),
        "data32" => Word::OperandSize(4),
        "addr16" => Word::AddressSize(2),
        "addr32" => Word::AddressSize(4),
        "rex" => Word::Rex(REX),
        "rex64" => Word::Rex(REX | 8),
        _ if word.starts_with("rex.") => {
            let bit = |letter| Some(1 << "bxrw".find(letter)?);
            Word::Rex(word[4..].chars().try_fold(REX, |rex, letter| Some(rex | bit(letter)?))?)
        }
        "cs" | "ds" | "es" | "ss" | "fs" | "gs" => Word::Byte(segment_prefix(find_register(word)?)?),
        _ => Word::Instruction(
            unsuffixed(word).or_else(|| extension(word)).or_else(|| suffixed(word)).or_else(|| with_immediate(word))?,
        ),
    })
}

pub(super) fn hint(word: &[u8]) -> Option<Hint> {
    Some(match &word.to_ascii_lowercase()[..] {
        b"vex" | b"vex2" => Hint::Encoding(Encoding::Vex),
        b"vex3" => Hint::Encoding(Encoding::LongVex),
        b"evex" => Hint::Encoding(Encoding::Evex),
        b"load" => Hint::Direction(Direction::Load),
        b"store" => Hint::Direction(Direction::Store),
        b"disp8" => Hint::Displacement(Displacement::Byte),
        b"disp16" | b"disp32" => Hint::Displacement(Displacement::Long),
        b"rex" => Hint::Rex,
        b"nooptimize" => Hint::Idle,
        _ => return None,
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
        "movabs" => Some(Spelling { variant: Variant::Wide, ..Mnemonic::Mov.into() }),
        "lcall" => far(Mnemonic::Call),
        "ljmp" => far(Mnemonic::Jmp),
        "ud2b" => Some(Mnemonic::Ud1.into()),
        "sysretd" => Some(Mnemonic::Sysret.into()),
        "sysexitd" => Some(Mnemonic::Sysexit.into()),
        _ if is_string_stem(word) => Some(Spelling { lacks_size: true, ..find_mnemonic(&format!("{word}b"))?.into() }),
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
            (None, "x") if is_narrowing(stem.mnemonic) => 16,
            (None, "y") if is_narrowing(stem.mnemonic) => 32,
            (None, "z") if is_narrowing(stem.mnemonic) => 64,
            // Intel syntax has a suffix only where no operand can give the size.
            (None, "d")
                if uses_stack(stem.mnemonic) || is_table_move(stem.mnemonic) || moves_x87_state(stem.mnemonic) =>
            {
                return Some(Spelling { size: 4, ..stem });
            }
            (None, "s") if moves_x87_state(stem.mnemonic) => return Some(Spelling { size: 2, ..stem }),
            // `fxsaveq` is `fxsave64`.
            (None, "q") if let Some(wide) = find_mnemonic(&format!("{}64", mnemonic_name(stem.mnemonic))) => {
                return Some(wide.into());
            }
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
        let families = [("cmp", PREDICATES), ("pcmp", INTEGER_PREDICATES), ("pcom", XOP_PREDICATES)];
        let (stem, predicates) = families.into_iter().find(|(stem, _)| rest.starts_with(stem))?;
        let predicates = predicates.split(' ').take(if vex.is_empty() { 8 } else { 32 }).zip(0..);
        predicates.chain(FULL_PREDICATES.into_iter().filter(|_| stem == "cmp" && !vex.is_empty())).find_map(
            |(predicate, immediate)| {
                let kind =
                    rest[stem.len()..].strip_prefix(predicate).filter(|kind| stem != "cmp" || kind.len() == 2)?;
                let name = format!("{vex}{stem}{kind}");
                find_mnemonic(&name).filter(|_| (1..=2).contains(&kind.len())).map(|_| (name, immediate))
            },
        )?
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

/// These have one kind of destination for several sizes of source, which `x`, `y` and `z` tell apart.
pub(crate) fn is_narrowing(mnemonic: Mnemonic) -> bool {
    use Mnemonic::*;
    matches!(mnemonic, Vcvtpd2ps | Vcvtpd2dq | Vcvttpd2dq | Vcvtpd2udq | Vcvttpd2udq | Vcvtqq2ps | Vcvtuqq2ps)
        || matches!(mnemonic, Vcvtpd2ph | Vcvtqq2ph | Vcvtuqq2ph | Vcvtdq2ph | Vcvtudq2ph | Vcvtps2phx | Vcvtneps2bf16)
        || matches!(mnemonic, Vfpclassps | Vfpclasspd | Vfpclassph)
}

/// These are the instructions to which `.code16gcc` gives 32 bits.
pub(super) fn uses_stack(mnemonic: Mnemonic) -> bool {
    use Mnemonic::*;
    matches!(mnemonic, Push | Pop | Pusha | Popa | Pushf | Popf | Call | Ret | Retf | Enter | Leave)
}

pub(crate) fn moves_x87_state(mnemonic: Mnemonic) -> bool {
    use Mnemonic::*;
    matches!(mnemonic, Fldenv | Fstenv | Fnstenv | Fsave | Fnsave | Frstor)
}

fn is_table_move(mnemonic: Mnemonic) -> bool {
    matches!(mnemonic, Mnemonic::Lgdt | Mnemonic::Lidt | Mnemonic::Sgdt | Mnemonic::Sidt)
}

/// These take an address for its own sake, so Intel syntax may give it any size.
pub(super) fn ignores_memory_size(mnemonic: Mnemonic) -> bool {
    use Mnemonic::*;
    is_table_move(mnemonic)
        || matches!(mnemonic, Clflush | Clflushopt | Clwb | Cldemote | Invlpg)
        || ["prefetch", "vgatherpf", "vscatterpf"].iter().any(|family| mnemonic_name(mnemonic).starts_with(family))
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
