//! The conditions that x86 can test in its flags.

use lathe_assembler::items::Mnemonic;
use lathe_ir::Condition;

/// Opposites are neighbours, as in the encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flag {
    Below,
    AboveEqual,
    Equal,
    NotEqual,
    BelowEqual,
    Above,
    Parity,
    NoParity,
    Less,
    GreaterEqual,
    LessEqual,
    Greater,
    /// Equal and not `Parity`. Only a branch can test this and its opposite, with two jumps.
    OrderedEqual,
    UnorderedOrNotEqual,
}

struct Row {
    flag: Flag,
    jump: Mnemonic,
    set: Mnemonic,
    choose: Mnemonic,
}

const ROWS: [Row; 14] = {
    use Mnemonic::*;
    const fn row(flag: Flag, jump: Mnemonic, set: Mnemonic, choose: Mnemonic) -> Row {
        Row { flag, jump, set, choose }
    }
    [
        row(Flag::Below, Jb, Setb, Cmovb),
        row(Flag::AboveEqual, Jae, Setae, Cmovae),
        row(Flag::Equal, Je, Sete, Cmove),
        row(Flag::NotEqual, Jne, Setne, Cmovne),
        row(Flag::BelowEqual, Jbe, Setbe, Cmovbe),
        row(Flag::Above, Ja, Seta, Cmova),
        row(Flag::Parity, Jp, Setp, Cmovp),
        row(Flag::NoParity, Jnp, Setnp, Cmovnp),
        row(Flag::Less, Jl, Setl, Cmovl),
        row(Flag::GreaterEqual, Jge, Setge, Cmovge),
        row(Flag::LessEqual, Jle, Setle, Cmovle),
        row(Flag::Greater, Jg, Setg, Cmovg),
        row(Flag::OrderedEqual, INVALID, INVALID, INVALID),
        row(Flag::UnorderedOrNotEqual, INVALID, INVALID, INVALID),
    ]
};

impl Flag {
    /// The flag to test after `cmp left, right`, or after `ucomis` with the greater side on the left.
    pub fn after_compare(condition: Condition) -> Flag {
        match condition {
            Condition::Equal => Flag::Equal,
            Condition::NotEqual => Flag::NotEqual,
            Condition::SignedLess => Flag::Less,
            Condition::SignedLessEqual => Flag::LessEqual,
            Condition::SignedGreater => Flag::Greater,
            Condition::SignedGreaterEqual => Flag::GreaterEqual,
            Condition::UnsignedLess => Flag::Below,
            Condition::UnsignedLessEqual => Flag::BelowEqual,
            Condition::UnsignedGreater | Condition::FloatGreater | Condition::FloatLess => Flag::Above,
            Condition::UnsignedGreaterEqual | Condition::FloatGreaterEqual | Condition::FloatLessEqual => {
                Flag::AboveEqual
            }
            Condition::FloatEqual => Flag::OrderedEqual,
            Condition::FloatNotEqual => Flag::UnorderedOrNotEqual,
            Condition::Unordered => Flag::Parity,
        }
    }

    pub fn of_jump(mnemonic: Mnemonic) -> Option<Flag> {
        ROWS.iter().find(|row| row.jump == mnemonic).map(|row| row.flag)
    }

    pub fn negated(self) -> Flag {
        ROWS[self as usize ^ 1].flag
    }

    pub fn is_compound(self) -> bool {
        matches!(self, Flag::OrderedEqual | Flag::UnorderedOrNotEqual)
    }

    pub fn jump(self) -> Mnemonic {
        ROWS[self as usize].jump
    }

    pub fn set(self) -> Mnemonic {
        ROWS[self as usize].set
    }

    pub fn choose(self) -> Mnemonic {
        ROWS[self as usize].choose
    }
}
