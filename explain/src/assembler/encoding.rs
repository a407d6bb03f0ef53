//! Divides an instruction's bytes into the fields of Intel's manual (volume 2, chapter 2), and reads the bits of each.
//!
//! The prefixes and the opcode are known by their values. The decoder says where the constants are, and what lies
//! between is ModRM and SIB.

use iced_x86::{ConstantOffsets, Instruction, OpKind, Register};

const LEGACY_PREFIXES: [u8; 11] = [0xf0, 0xf2, 0xf3, 0x2e, 0x36, 0x3e, 0x26, 0x64, 0x65, 0x66, 0x67];

#[derive(Default)]
pub(super) struct Fields<'a> {
    pub prefix: &'a [u8],
    pub rex: &'a [u8],
    /// Or EVEX, or XOP.
    pub vex: &'a [u8],
    pub opcode: &'a [u8],
    pub modrm: &'a [u8],
    pub sib: &'a [u8],
    /// Of a memory operand or a branch.
    pub displacement: &'a [u8],
    pub immediate: &'a [u8],
}

fn is_rex(byte: u8) -> bool {
    byte & 0xf0 == 0x40
}

/// The groups of 2, 3 and 3 bits that ModRM and SIB have.
fn groups(byte: u8) -> [u8; 3] {
    [byte >> 6, byte >> 3 & 7, byte & 7]
}

/// Takes up to `count` bytes from the front.
fn take<'a>(bytes: &mut &'a [u8], count: usize) -> &'a [u8] {
    bytes.split_off(..count.min(bytes.len())).unwrap_or_default()
}

fn name(register: Register) -> String {
    if register == Register::None { "none".into() } else { format!("{register:?}").to_lowercase() }
}

/// An instruction's encoding as the manual's opcode column has it, such as `REX.W 83 /5 ib`.
pub(super) fn form(instruction: &Instruction) -> String {
    instruction.op_code().op_code_string().replace("o64", "REX.W").replace("o32 ", "").replace("o16", "66")
}

impl<'a> Fields<'a> {
    /// Bytes that are no whole instruction, as a prefix on a line of its own is not.
    pub fn of_fragment(mut bytes: &'a [u8]) -> Fields<'a> {
        let count = bytes.iter().take_while(|&&byte| LEGACY_PREFIXES.contains(&byte) || is_rex(byte)).count();
        let mut prefix = take(&mut bytes, count);
        // A REX counts only if it comes last.
        let rex_size = usize::from(prefix.last().is_some_and(|&byte| is_rex(byte)));
        Fields { prefix: take(&mut prefix, count - rex_size), rex: prefix, opcode: bytes, ..Fields::default() }
    }

    pub fn of(bytes: &'a [u8], instruction: &Instruction, offsets: &ConstantOffsets) -> Fields<'a> {
        let Fields { prefix, rex, opcode: mut rest, .. } = Fields::of_fragment(bytes);
        let (vex_size, opcode_size) = match rest {
            [0xc5, ..] => (2, 1),
            [0xc4, ..] => (3, 1),
            [0x8f, map, ..] if map & 0x1f >= 8 => (3, 1),
            [0x62, ..] => (4, 1),
            [0x0f, 0x38 | 0x3a, ..] => (0, 3),
            [0x0f, ..] => (0, 2),
            _ => (0, 1),
        };
        let (vex, opcode) = (take(&mut rest, vex_size), take(&mut rest, opcode_size));
        let constants = offsets.displacement_size() + offsets.immediate_size() + offsets.immediate_size2();
        let has_modrm = rest.len() > constants;
        let modrm = take(&mut rest, has_modrm.into());
        let has_sib = matches!(modrm.first().map(|&byte| groups(byte)), Some([0..3, _, 4]));
        let sib = take(&mut rest, has_sib.into());
        let is_branch = instruction.op0_kind() == OpKind::NearBranch64;
        let displacement = take(&mut rest, if is_branch { constants } else { offsets.displacement_size() });
        Fields { prefix, rex, vex, opcode, modrm, sib, displacement, immediate: rest }
    }

    pub fn in_order(&self) -> [&'a [u8]; 8] {
        [self.prefix, self.rex, self.vex, self.opcode, self.modrm, self.sib, self.displacement, self.immediate]
    }

    /// The bits of REX or VEX. VEX stores R, X, B and vvvv inverted; they are shown as they are meant.
    pub fn describe_prefix(&self) -> Option<String> {
        let bit = |byte: u8, position: u8| byte >> position & 1;
        let vex = |first: u8, last: u8, w: u8| {
            let (r, x, b, map) = (bit(!first, 7), bit(!first, 6), bit(!first, 5), first & 0x1f);
            format!("W={w} R={r} X={x} B={b} map={map} vvvv={} L={} pp={}", !last >> 3 & 15, bit(last, 2), last & 3)
        };
        match (self.rex, self.vex) {
            (&[rex], _) => Some(format!("W={} R={} X={} B={}", bit(rex, 3), bit(rex, 2), bit(rex, 1), bit(rex, 0))),
            // The short form implies X = B = W = 0, and the first map.
            (_, &[_, last]) => Some(vex(last & 0x80 | 0x61, last, 0)),
            (_, &[_, first, last]) => Some(vex(first, last, bit(last, 7))),
            _ => None,
        }
    }

    /// ModRM's `mod`, `reg` and `r/m`, each in binary and with its meaning.
    pub fn describe_modrm(&self, instruction: &Instruction) -> Option<[String; 3]> {
        let ([mode, reg, rm], form) = (groups(*self.modrm.first()?), instruction.op_code());
        // The decoder's names for kinds of operand end in the field that holds them.
        let register_in = |endings: &[&str]| {
            let is_there = |kind| endings.iter().any(|ending| format!("{kind:?}").ends_with(ending));
            let operand = form.op_kinds().iter().position(is_there)? as u32;
            (instruction.op_kind(operand) == OpKind::Register).then(|| name(instruction.op_register(operand)))
        };
        let mode_means = ["memory", "memory+disp8", "memory+disp32", "register"][usize::from(mode)];
        let reg_means = register_in(&["_reg"]).unwrap_or_else(|| format!("opcode /{reg}"));
        let rm_means = match (mode, rm) {
            (3, _) => register_in(&["_or_mem", "_or_mem_mpx", "_rm", "sti_opcode"]).unwrap_or_else(|| "opcode".into()),
            (_, 4) => "SIB".into(),
            (0, 5) => "rip+disp32".into(),
            _ => name(instruction.memory_base()),
        };
        Some([format!("{mode:02b} {mode_means}"), format!("{reg:03b} {reg_means}"), format!("{rm:03b} {rm_means}")])
    }

    /// SIB's `scale`, `index` and `base`.
    pub fn describe_sib(&self, instruction: &Instruction) -> Option<[String; 3]> {
        let [scale, index, base] = groups(*self.sib.first()?);
        Some([
            format!("{scale:02b} ×{}", 1 << scale),
            format!("{index:03b} {}", name(instruction.memory_index())),
            format!("{base:03b} {}", name(instruction.memory_base())),
        ])
    }
}
