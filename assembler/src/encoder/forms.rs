//! The instruction set as data. The build script, in `build/`, derives the tables from `iced-x86`.
//!
//! Every operand belongs to one class, which is one bit. A form lists, for each of its four
//! operands, the classes that it accepts, so testing a form is one `and` of 128-bit words.

use iced_x86::{Code, Mnemonic};

use self::Role::*;
use self::class::*;
use self::flag::*;
use crate::items::Register;

pub(crate) mod class {
    pub const ABSENT: u32 = 1 << 0;
    pub const AL: u32 = 1 << 1;
    pub const CL: u32 = 1 << 2;
    pub const OTHER_R8: u32 = 1 << 3;
    pub const AX: u32 = 1 << 4;
    pub const DX: u32 = 1 << 5;
    pub const OTHER_R16: u32 = 1 << 6;
    pub const EAX: u32 = 1 << 7;
    pub const OTHER_R32: u32 = 1 << 8;
    pub const RAX: u32 = 1 << 9;
    pub const OTHER_R64: u32 = 1 << 10;
    pub const SEGMENT: u32 = 1 << 11;
    pub const BOUNDS: u32 = 1 << 12;
    pub const TILE: u32 = 1 << 13;
    pub const ST0: u32 = 1 << 14;
    pub const OTHER_ST: u32 = 1 << 15;
    pub const MM: u32 = 1 << 16;
    pub const XMM: u32 = 1 << 17;
    pub const YMM: u32 = 1 << 18;
    pub const MASK: u32 = 1 << 19;
    pub const CONTROL: u32 = 1 << 20;
    pub const DEBUG: u32 = 1 << 21;
    pub const MEMORY: u32 = 1 << 22;
    pub const XMM_INDEXED: u32 = 1 << 23;
    pub const YMM_INDEXED: u32 = 1 << 24;
    pub const IMMEDIATE: u32 = 1 << 25;
    pub const BRANCH: u32 = 1 << 26;
    /// A register that no form accepts as an operand.
    pub const UNUSABLE: u32 = 1 << 27;
    /// Registers 16 to 31, which only EVEX can name.
    pub const HIGH_XMM: u32 = 1 << 28;
    pub const HIGH_YMM: u32 = 1 << 29;
    pub const ZMM: u32 = 1 << 30;
    pub const ZMM_INDEXED: u32 = 1 << 31;

    pub const R8: u32 = AL | CL | OTHER_R8;
    pub const R16: u32 = AX | DX | OTHER_R16;
    pub const R32: u32 = EAX | OTHER_R32;
    pub const R64: u32 = RAX | OTHER_R64;
    pub const VECTOR: u32 = XMM | YMM | ZMM | HIGH_XMM | HIGH_YMM;
    pub const ST: u32 = ST0 | OTHER_ST;
}

pub(crate) mod flag {
    /// Also AMD's XOP, which differs in its first byte.
    pub const VEX: u32 = 1 << 0;
    pub const EVEX: u32 = 1 << 1;
    /// The W bit of REX, VEX or EVEX.
    pub const WIDE: u32 = 1 << 2;
    /// The operand size is 16 bits, or 32. Which of them needs a prefix depends on the mode.
    pub const WORD: u32 = 1 << 3;
    pub const DOUBLE_WORD: u32 = 1 << 4;
    /// Likewise for the size of an address that is implied.
    pub const ADDRESS_16: u32 = 1 << 5;
    pub const ADDRESS_32: u32 = 1 << 6;
    /// Starts with `wait`.
    pub const WAIT: u32 = 1 << 7;
    /// A jump or call that also loads the code segment.
    pub const FAR: u32 = 1 << 8;
    pub const LOCKABLE: u32 = 1 << 9;
    /// Exists in 64-bit code.
    pub const LONG_MODE: u32 = 1 << 10;
    /// Exists in 16-bit and 32-bit code.
    pub const OLDER_MODES: u32 = 1 << 11;
    /// Takes `{%k1}`.
    pub const MASKABLE: u32 = 1 << 12;
    pub const NEEDS_MASK: u32 = 1 << 13;
    /// Takes `{z}`.
    pub const ZEROING: u32 = 1 << 14;
    /// Takes `{1to8}` and its like.
    pub const BROADCAST: u32 = 1 << 15;
    /// Takes `{rn-sae}` and its like.
    pub const ROUNDING: u32 = 1 << 16;
    /// Takes `{sae}`.
    pub const QUIET: u32 = 1 << 17;
    /// 3DNow!: the opcode comes after the operands.
    pub const OPCODE_LAST: u32 = 1 << 18;
    /// The address has a SIB byte even with no index.
    pub const NEEDS_SIB: u32 = 1 << 19;
    /// ModRM's `r/m` field names register 0, and no operand.
    pub const EMPTY_RM: u32 = 1 << 20;
    pub const NOT_FROM_RIP: u32 = 1 << 21;
    /// An operand holds a 64-bit address, so the other address has that size too.
    pub const ADDRESS_64: u32 = 1 << 22;
}

/// An empty REX prefix, which `spl`, `bpl`, `sil` and `dil` need.
pub(crate) const REX: u8 = 0x40;
/// Not a bit of the prefix: marks `ah`, `ch`, `dh` and `bh`, which exist only without one.
pub(crate) const REX_FORBIDDEN: u8 = 0x80;

/// Where in the encoding an operand goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Implied,
    /// The one segment register that the opcode stands for.
    Exactly(Register),
    /// The count of a shift by one, which has an opcode of its own.
    One,
    /// ModRM's `reg` field.
    InRegisterField,
    /// ModRM's `mod` and `r/m` fields.
    RegisterOrMemory,
    InOpcode,
    InVex,
    /// A register in the top of an immediate byte.
    InImmediate,
    /// `size` bytes, which the processor sign-extends to `extended`.
    Immediate {
        size: u8,
        extended: u8,
    },
    /// A whole address, with no ModRM.
    Address,
    Branch {
        size: u8,
    },
}

/// One way to encode a mnemonic.
#[derive(Debug)]
pub(crate) struct Form {
    pub accepts: u128,
    pub roles: [Role; 4],
    /// `iced-x86`'s name for the form.
    pub code: Code,
    pub flags: u32,
    /// The prefix that is part of the opcode, or zero.
    pub prefix: u8,
    /// The opcode's escape: none, `0f`, `0f 38`, `0f 3a`, or the number that EVEX or XOP has for another.
    pub map: u8,
    /// One byte, or two.
    pub opcode: u16,
    /// ModRM's `reg` field, when no operand goes there.
    pub extension: u8,
    /// The size that an AT&T suffix would state, or zero.
    pub size: u8,
    /// Zero when the form has no memory operand, or one of no particular size.
    pub memory_size: u8,
    /// The L bits of VEX or EVEX.
    pub vector_length: u8,
    /// The size of the element that may be broadcast.
    pub element_size: u8,
    /// What a one-byte displacement counts in. Only EVEX has more than 1.
    pub displacement_unit: u8,
}

impl Form {
    pub fn has(&self, flag: u32) -> bool {
        self.flags & flag != 0
    }

    /// Whether any operand may be of one of `classes`.
    pub fn mentions(&self, classes: u32) -> bool {
        self.accepts & signature([classes; 4]) != 0
    }
}

#[derive(Clone, Copy)]
pub(crate) struct RegisterFacts {
    pub class: u32,
    pub number: u8,
    pub rex: u8,
}

/// The names of the values of an enum.
struct Spellings<T: 'static> {
    text: &'static str,
    starts: &'static [u16],
    sorted: &'static [T],
}

impl<T: Copy> Spellings<T> {
    fn name(&self, index: usize) -> &'static str {
        &self.text[self.starts[index].into()..self.starts[index + 1].into()]
    }

    fn find(&self, name: &str, spell: fn(T) -> &'static str) -> Option<T> {
        self.sorted.binary_search_by_key(&name, |&value| spell(value)).ok().map(|index| self.sorted[index])
    }
}

include!(concat!(env!("OUT_DIR"), "/tables.rs"));

pub(crate) const fn signature([first, second, third, fourth]: [u32; 4]) -> u128 {
    first as u128 | (second as u128) << 32 | (third as u128) << 64 | (fourth as u128) << 96
}

/// The shortest first.
#[inline]
pub(crate) fn forms_of(mnemonic: Mnemonic) -> &'static [Form] {
    &FORMS[FORM_STARTS[mnemonic as usize].into()..FORM_STARTS[mnemonic as usize + 1].into()]
}

pub(crate) fn facts_of(register: Register) -> RegisterFacts {
    REGISTER_FACTS[register as usize]
}

pub(crate) fn mnemonic_name(mnemonic: Mnemonic) -> &'static str {
    MNEMONICS.name(mnemonic as usize)
}

pub(crate) fn find_mnemonic(name: &str) -> Option<Mnemonic> {
    MNEMONICS.find(name, mnemonic_name)
}

pub(crate) fn register_name(register: Register) -> &'static str {
    REGISTERS.name(register as usize)
}

pub(crate) fn find_register(name: &str) -> Option<Register> {
    REGISTERS.find(name, register_name)
}
