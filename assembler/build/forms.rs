//! Writes the table of forms: each mnemonic's encodings, in the order in which GNU `as` prefers them.

use std::fmt::Write;

use iced_x86::{
    Code, DecoderOptions, EncodingKind, MandatoryPrefix, Mnemonic, OpCodeInfo, OpCodeOperandKind as Kind,
    OpCodeTableKind,
};

use crate::operands::{self, Operand};

/// The encoder takes the first form that fits, so forms are sorted by this.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Preference {
    rare: bool,
    /// EVEX after VEX, unless it is the older of the two.
    later_encoding: bool,
    length: usize,
    immediate_length: usize,
    /// The usual operand sizes first, which also makes them the default.
    size_rank: u8,
}

struct Row {
    preference: Preference,
    text: String,
}

/// A form, as it will be written.
#[derive(Clone)]
struct Draft {
    info: &'static OpCodeInfo,
    operands: Vec<Operand>,
    /// The operand size in bits, if a prefix selects it.
    prefixed_size: u32,
    is_wide: bool,
}

/// The operand lists with which an instruction may be written.
fn operand_lists(info: &OpCodeInfo) -> Vec<Vec<Kind>> {
    let kinds = info.op_kinds();
    let is_symmetric = matches!(info.mnemonic(), Mnemonic::Xchg | Mnemonic::Test);
    match kinds {
        _ if kinds.iter().any(|kind| matches!(kind, Kind::seg_rSI | Kind::es_rDI | Kind::seg_rBX_al)) => vec![vec![]],
        [Kind::seg_rDI, rest @ ..] => vec![rest.to_vec()],
        [Kind::st0, Kind::sti_opcode] => vec![kinds.to_vec(), vec![Kind::sti_opcode]],
        [Kind::sti_opcode, Kind::st0] if info.op_code() >> 8 == 0xde => vec![kinds.to_vec(), vec![Kind::sti_opcode]],
        [first, second] if is_symmetric && !format!("{second:?}").starts_with("imm") => {
            vec![kinds.to_vec(), vec![*second, *first]]
        }
        _ => vec![kinds.to_vec()],
    }
}

impl Draft {
    fn new(info: &'static OpCodeInfo, kinds: &[Kind]) -> Option<Draft> {
        let operands = operands::translate(info, kinds).filter(|operands| operands.len() <= 4)?;
        let is_wide = match info.encoding() {
            EncodingKind::Legacy => info.operand_size() == 64 && !info.default_op_size64(),
            _ => info.w() == 1,
        };
        Some(Draft { info, operands, prefixed_size: info.operand_size(), is_wide })
    }

    /// Leaves out the prefixes that would change nothing, as GNU `as` does.
    fn without_idle_prefixes(mut self) -> Vec<Draft> {
        use Mnemonic::*;
        let (mnemonic, kinds) = (self.info.mnemonic(), self.info.op_kinds());
        let reads_selector = matches!(mnemonic, Lldt | Ltr | Verr | Verw | Lmsw | Lkgs | Arpl);
        let writes_selector = matches!(mnemonic, Sldt | Str) || kinds.get(1) == Some(&Kind::seg_reg);
        let zero_extends = matches!(mnemonic, Pextrb | Pextrw | Vpextrb | Vpextrw | Extractps | Vextractps)
            || matches!(mnemonic, Pmovmskb | Vpmovmskb | Movmskps | Vmovmskps | Movmskpd | Vmovmskpd)
            || matches!(mnemonic, Pinsrb | Pinsrw | Vpinsrb | Vpinsrw | Vmovw | Tpause | Umwait);
        self.is_wide &= !(zero_extends || writes_selector);
        if reads_selector || matches!(kinds, [Kind::seg_reg, _] | [Kind::br32_1]) {
            (self.prefixed_size, self.is_wide) = (0, false);
        } else if self.info.code() == Code::Xchg_r64_RAX && self.operands[0].accepts("RAX") {
            // With itself, it is the plain `nop`.
            let operands = vec![self.operands[0].clone(); 2];
            return vec![Draft { operands, is_wide: false, ..self.clone() }, self];
        } else if (writes_selector || mnemonic == Smsw) && self.operands[0].accepts("MEMORY") {
            // In memory it is 16 bits, whatever the operand size.
            let mut in_memory = Draft { prefixed_size: 0, is_wide: false, ..self.clone() };
            in_memory.operands[0].classes = vec!["MEMORY"];
            self.operands[0].classes.pop();
            return vec![self, in_memory];
        }
        vec![self]
    }

    /// The size that an AT&T suffix states: that of the integer operand, by preference the one that may be memory.
    fn suffix_size(&self) -> u32 {
        if self.operands.first().is_some_and(|operand| operand.role == "Branch { size: 1 }") {
            // That of the counter, for `loop`.
            return self.info.address_size() / 8;
        }
        let in_memory = self.operands.iter().filter(|it| it.accepts("MEMORY")).find_map(Operand::integer_size);
        in_memory
            .or_else(|| self.operands.iter().find_map(Operand::integer_size))
            .unwrap_or(self.info.operand_size() / 8)
    }

    fn flags(&self) -> String {
        let info = self.info;
        let code = format!("{:?}", info.code());
        let is_far = matches!(info.mnemonic(), Mnemonic::Call | Mnemonic::Jmp)
            && (code.contains("_m16") || code.contains("_ptr16"));
        let flags = [
            (matches!(info.encoding(), EncodingKind::VEX | EncodingKind::XOP), "VEX"),
            (info.encoding() == EncodingKind::EVEX, "EVEX"),
            (info.encoding() == EncodingKind::D3NOW, "OPCODE_LAST"),
            (self.is_wide, "WIDE"),
            (self.prefixed_size == 16, "WORD"),
            (self.prefixed_size == 32, "DOUBLE_WORD"),
            (info.address_size() == 16, "ADDRESS_16"),
            (info.address_size() == 32, "ADDRESS_32"),
            (info.address_size() == 64, "ADDRESS_64"),
            (info.fwait(), "WAIT"),
            (is_far, "FAR"),
            (info.can_use_lock_prefix(), "LOCKABLE"),
            (info.mode64() && info.op0_kind() != Kind::br16_2, "LONG_MODE"),
            (info.mode32(), "OLDER_MODES"),
            (info.can_use_op_mask_register(), "MASKABLE"),
            (info.require_op_mask_register(), "NEEDS_MASK"),
            (info.can_use_zeroing_masking(), "ZEROING"),
            (info.can_broadcast(), "BROADCAST"),
            (info.can_use_rounding_control(), "ROUNDING"),
            (info.can_suppress_all_exceptions(), "QUIET"),
            (info.op_kinds().contains(&Kind::sibmem), "NEEDS_SIB"),
            (info.is_rm_group(), "EMPTY_RM"),
            (
                info.op_kinds().iter().any(|kind| matches!(kind, Kind::sibmem | Kind::mem_mib | Kind::mem_mpx)),
                "NOT_FROM_RIP",
            ),
        ];
        let set: Vec<&str> = flags.iter().filter(|(set, _)| *set).map(|(_, name)| *name).collect();
        if set.is_empty() { "0".to_owned() } else { set.join(" | ") }
    }

    fn preference(&self, map: usize, prefix: u8) -> Preference {
        use Mnemonic::*;
        let info = self.info;
        let is_special = |operand: &Operand| {
            matches!(operand.classes[0], "SEGMENT" | "CONTROL" | "DEBUG") || operand.role == "Address"
        };
        let had_evex_first = matches!(
            info.mnemonic(),
            Vpdpbusd | Vpdpbusds | Vpdpwssd | Vpdpwssds | Vpmadd52huq | Vpmadd52luq | Vcvtneps2bf16
        );
        let escapes = map.min(2) + usize::from(prefix != 0);
        let lengths = |operands: &mut dyn Iterator<Item = &Operand>| operands.map(|it| it.length).sum::<usize>();
        Preference {
            rare: self.operands.iter().any(is_special),
            later_encoding: (info.encoding() == EncodingKind::EVEX) != had_evex_first,
            length: lengths(&mut self.operands.iter())
                + (info.op_code_len() as usize + escapes + usize::from(info.address_size() == 32)),
            immediate_length: lengths(&mut self.operands.iter().filter(|operand| operand.accepts("IMMEDIATE"))),
            size_rank: match self.suffix_size() {
                _ if self.prefixed_size == 16 => 3,
                1 => 2,
                // Either of FMA4's forms takes four registers.
                _ if info.encoding() == EncodingKind::VEX && info.op_count() == 4 && info.op_code() >= 0x5c => {
                    (!self.is_wide).into()
                }
                _ => self.is_wide.into(),
            },
        }
    }

    fn row(mut self) -> Row {
        let info = self.info;
        let map = match info.table() {
            OpCodeTableKind::Normal => 0,
            OpCodeTableKind::T0F => 1,
            OpCodeTableKind::T0F38 => 2,
            OpCodeTableKind::T0F3A => 3,
            other => format!("{other:?}").trim_start_matches("MAP").parse().expect("the others are named by number"),
        };
        let prefix = match info.mandatory_prefix() {
            MandatoryPrefix::P66 => 0x66,
            MandatoryPrefix::PF3 => 0xf3,
            MandatoryPrefix::PF2 => 0xf2,
            _ => 0,
        };
        let (mut preference, size, flags) = (self.preference(map, prefix), self.suffix_size(), self.flags());
        // A push of 16 bits is shorter than one of 32, but is not what a bare `push` means.
        if self.prefixed_size == 16 && !self.operands.iter().any(|operand| operand.integer_size().is_some()) {
            preference.rare = true;
        }
        // A tuple type's name is its unit, and then the unit when broadcasting: `N64b4`.
        let tuple = format!("{:?}", info.tuple_type());
        let unit = tuple[1..].split('b').next().unwrap_or("1");
        self.operands.resize(4, Operand::new("ABSENT", "Implied", 0));
        let list = |field: fn(&Operand) -> String| self.operands.iter().map(field).collect::<Vec<_>>().join(", ");
        let text = format!(
            "Form {{ accepts: signature([{}]), roles: [{}], code: Code::{:?}, flags: {flags}, prefix: {prefix}, \
             map: {map}, opcode: {}, extension: {}, size: {size}, memory_size: {}, vector_length: {}, \
             element_size: {}, displacement_unit: {unit} }}",
            list(|operand| operand.classes.join(" | ")),
            list(|operand| operand.role.clone()),
            info.code(),
            info.op_code(),
            info.group_index().max(0),
            u8::try_from(info.memory_size().size()).unwrap_or(0),
            info.l(),
            info.broadcast_memory_size().size(),
        );
        Row { preference, text }
    }
}

fn is_offered(info: &OpCodeInfo) -> bool {
    // Those that need a decoder option belong to long-gone processors, or clash with others.
    let is_foreign = !matches!(info.decoder_option(), 0 | DecoderOptions::MPX) || info.is_reserved_nop();
    info.is_instruction()
        && !is_foreign
        && info.encoding() != EncodingKind::MVEX
        && info.code() != Code::Movsxd_r16_rm16
}

/// The names under which a form of `mnemonic` is found.
fn names(mnemonic: Mnemonic) -> Vec<Mnemonic> {
    use Mnemonic::*;
    let also = match mnemonic {
        // iced-x86 keeps `sal` for an undocumented encoding. To an assembler it is `shl`.
        Sal => return vec![],
        Shl => Sal,
        // The plain name has whichever size the mode or a suffix gives it.
        Pushfd | Pushfq => Pushf,
        Popfd | Popfq => Popf,
        Pushad => Pusha,
        Popad => Popa,
        Iretd | Iretq => Iret,
        _ => return vec![mnemonic],
    };
    vec![mnemonic, also]
}

pub(crate) fn write(out: &mut String) -> std::fmt::Result {
    let mut rows: Vec<Vec<Row>> = Mnemonic::values().map(|_| Vec::new()).collect();
    for info in Code::values().map(Code::op_code).filter(|info| is_offered(info)) {
        for mnemonic in names(info.mnemonic()) {
            let drafts = operand_lists(info).into_iter().filter_map(|kinds| Draft::new(info, &kinds));
            rows[mnemonic as usize].extend(drafts.flat_map(Draft::without_idle_prefixes).map(Draft::row));
        }
    }
    let mut starts = vec![0];
    let mut forms = String::new();
    for rows in &mut rows {
        rows.sort_by(|one, other| one.preference.cmp(&other.preference));
        rows.iter().try_for_each(|row| writeln!(forms, "{},", row.text))?;
        starts.push(starts[starts.len() - 1] + rows.len());
    }
    writeln!(out, "static FORMS: [Form; {}] = [{forms}];", starts[starts.len() - 1])?;
    writeln!(out, "static FORM_STARTS: [u16; {}] = {starts:?};", starts.len())
}
