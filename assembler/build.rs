//! Derives the assembler's tables of instruction forms, mnemonics and registers from `iced-x86`.
//!
//! Walking its opcode table takes milliseconds, which is as long as a small build should take
//! altogether, so it is done here. `src/encoder/forms.rs` has the types of what is written.

use std::fmt::Write;

use iced_x86::{
    Code, EncodingKind, MandatoryPrefix, MemorySize, Mnemonic, OpCodeInfo, OpCodeOperandKind as Kind, OpCodeTableKind,
    Register,
};

#[derive(Clone, Copy)]
struct Operand {
    /// The classes that it accepts, as a Rust expression.
    classes: &'static str,
    role: &'static str,
    /// The bytes that it adds to the encoding.
    length: usize,
}

const ABSENT: Operand = Operand { classes: "ABSENT", role: "Implied", length: 0 };

/// `None` for the kinds that the assembler does not offer.
fn operand(kind: Kind) -> Option<Operand> {
    let name = format!("{kind:?}");
    let (classes, role, length) = match name.as_str() {
        "al" => ("AL", "Implied", 0),
        "cl" => ("CL", "Implied", 0),
        "ax" => ("AX", "Implied", 0),
        "dx" => ("DX", "Implied", 0),
        "eax" => ("EAX", "Implied", 0),
        "rax" => ("RAX", "Implied", 0),
        "fs" => ("FS", "Implied", 0),
        "gs" => ("GS", "Implied", 0),
        "st0" => ("ST0", "Implied", 0),
        "mem" => ("MEMORY", "RegisterOrMemory", 1),
        "mem_offs" => ("MEMORY", "Address", 8),
        "mem_vsib32x" | "mem_vsib64x" => ("XMM_INDEXED", "RegisterOrMemory", 1),
        "mem_vsib32y" | "mem_vsib64y" => ("YMM_INDEXED", "RegisterOrMemory", 1),
        "imm8_const_1" => ("IMMEDIATE", "One", 0),
        "imm8" => ("IMMEDIATE", "Immediate { size: 1, extended: 1 }", 1),
        "imm8sex16" => ("IMMEDIATE", "Immediate { size: 1, extended: 2 }", 1),
        "imm8sex32" => ("IMMEDIATE", "Immediate { size: 1, extended: 4 }", 1),
        "imm8sex64" => ("IMMEDIATE", "Immediate { size: 1, extended: 8 }", 1),
        "imm16" => ("IMMEDIATE", "Immediate { size: 2, extended: 2 }", 2),
        "imm32" => ("IMMEDIATE", "Immediate { size: 4, extended: 4 }", 4),
        "imm32sex64" => ("IMMEDIATE", "Immediate { size: 4, extended: 8 }", 4),
        "imm64" => ("IMMEDIATE", "Immediate { size: 8, extended: 8 }", 8),
        "br64_1" => ("BRANCH", "Branch { size: 1 }", 1),
        "br64_4" | "xbegin_4" => ("BRANCH", "Branch { size: 4 }", 4),
        _ => return register_operand(&name),
    };
    Some(Operand { classes, role, length })
}

/// Reads a name such as `r32_or_mem`: a register file, then where the register's number goes.
fn register_operand(name: &str) -> Option<Operand> {
    let (file, place) = name.split_once('_')?;
    let (alone, with_memory) = match file {
        "r8" => ("R8", "R8 | MEMORY"),
        "r16" => ("R16", "R16 | MEMORY"),
        "r32" => ("R32", "R32 | MEMORY"),
        "r64" => ("R64", "R64 | MEMORY"),
        "mm" => ("MM", "MM | MEMORY"),
        "xmm" => ("XMM", "XMM | MEMORY"),
        "ymm" => ("YMM", "YMM | MEMORY"),
        "k" => ("MASK", "MASK | MEMORY"),
        "seg" => ("SEGMENT", ""),
        "cr" => ("CONTROL", ""),
        "dr" => ("DEBUG", ""),
        "sti" => ("ST", ""),
        _ => return None,
    };
    let (classes, role, length) = match place {
        "or_mem" => (with_memory, "RegisterOrMemory", 1),
        "rm" => (alone, "RegisterOrMemory", 1),
        "reg" => (alone, "InRegisterField", 0),
        "opcode" => (alone, "InOpcode", 0),
        "vvvv" => (alone, "InVex", 0),
        "is4" => (alone, "InImmediate", 1),
        _ => return None,
    };
    Some(Operand { classes, role, length })
}

/// Whether the two operands may be written in either order.
fn is_symmetric(mnemonic: Mnemonic, second: Kind) -> bool {
    matches!(mnemonic, Mnemonic::Xchg | Mnemonic::Test) && operand(second).is_some_and(|it| it.classes != "IMMEDIATE")
}

/// The operand lists with which an instruction may be written.
fn operand_lists(info: &OpCodeInfo) -> Vec<Vec<Kind>> {
    let kinds = info.op_kinds();
    match kinds {
        _ if kinds.iter().any(|kind| matches!(kind, Kind::seg_rSI | Kind::es_rDI | Kind::seg_rBX_al)) => vec![vec![]],
        [Kind::seg_rDI, rest @ ..] => vec![rest.to_vec()],
        [Kind::st0, Kind::sti_opcode] => vec![kinds.to_vec(), vec![Kind::sti_opcode]],
        [Kind::sti_opcode, Kind::st0] if info.op_code() >> 8 == 0xde => vec![kinds.to_vec(), vec![Kind::sti_opcode]],
        [first, second] if is_symmetric(info.mnemonic(), *second) => vec![kinds.to_vec(), vec![*second, *first]],
        _ => vec![kinds.to_vec()],
    }
}

/// The size that an AT&T suffix states: that of the integer operand, by preference the one that may be memory.
fn suffix_size(info: &OpCodeInfo, operands: &[Operand]) -> u32 {
    let size = |operand: &Operand| match operand.classes.split(' ').next()? {
        "R8" | "AL" => Some(1),
        "R16" | "AX" => Some(2),
        "R32" | "EAX" => Some(4),
        "R64" | "RAX" => Some(8),
        _ => None,
    };
    let in_memory = operands.iter().filter(|operand| operand.classes.ends_with("MEMORY")).find_map(size);
    in_memory.or_else(|| operands.iter().find_map(size)).unwrap_or(info.operand_size() / 8)
}

/// The encoder takes the first form that fits, so forms are sorted by this.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Preference {
    rare: bool,
    length: usize,
    immediate_length: usize,
    /// The usual operand sizes first, which also makes them the default.
    size_rank: u8,
}

struct Row {
    preference: Preference,
    text: String,
}

fn row(info: &OpCodeInfo, kinds: &[Kind]) -> Option<Row> {
    let mut operands: Vec<Operand> = kinds.iter().map(|&kind| operand(kind)).collect::<Option<_>>()?;
    let vex = match info.encoding() {
        EncodingKind::Legacy => false,
        EncodingKind::VEX if operands.len() <= 4 => true,
        _ => return None,
    };
    let map = match info.table() {
        OpCodeTableKind::Normal => 0,
        OpCodeTableKind::T0F => 1,
        OpCodeTableKind::T0F38 => 2,
        OpCodeTableKind::T0F3A => 3,
        _ => return None,
    };
    let prefix = match info.mandatory_prefix() {
        MandatoryPrefix::P66 => 0x66,
        MandatoryPrefix::PF3 => 0xf3,
        MandatoryPrefix::PF2 => 0xf2,
        _ => 0,
    };
    let size = suffix_size(info, &operands);
    let wide = if vex { info.w() == 1 } else { info.operand_size() == 64 && !info.default_op_size64() };
    let word = !vex && info.operand_size() == 16;
    let short_address = info.address_size() == 32;
    let far =
        format!("{:?}", info.code()).contains("_m16") && matches!(info.mnemonic(), Mnemonic::Call | Mnemonic::Jmp);
    let is_special =
        |operand: &Operand| matches!(operand.classes, "SEGMENT" | "CONTROL" | "DEBUG") || operand.role == "Address";
    let preference = Preference {
        rare: operands.iter().any(is_special),
        length: operands.iter().map(|operand| operand.length).sum::<usize>()
            + (info.op_code_len() as usize + map.min(2) + usize::from(short_address) + usize::from(prefix != 0)),
        immediate_length: operands
            .iter()
            .filter(|operand| operand.classes == "IMMEDIATE")
            .map(|operand| operand.length)
            .sum(),
        size_rank: if word {
            3
        } else if size == 1 {
            2
        } else {
            wide.into()
        },
    };

    let flags = [
        (vex, "VEX"),
        (wide, "WIDE"),
        (vex && info.l() == 1, "LONG"),
        (word, "WORD"),
        (short_address, "SHORT_ADDRESS"),
        (info.fwait(), "WAIT"),
        (far, "FAR"),
        (info.can_use_lock_prefix(), "LOCKABLE"),
    ];
    let flags: Vec<&str> = flags.iter().filter(|(set, _)| *set).map(|(_, name)| *name).collect();
    let flags = if flags.is_empty() { "0".to_owned() } else { flags.join(" | ") };
    operands.resize(4, ABSENT);
    let list = |field: fn(&Operand) -> &'static str| operands.iter().map(field).collect::<Vec<_>>().join(", ");
    let text = format!(
        "Form {{ accepts: signature([{}]), roles: [{}], code: Code::{:?}, flags: {flags}, prefix: {prefix}, map: {map}, \
         opcode: {}, extension: {}, size: {size}, memory_size: {} }}",
        list(|operand| operand.classes),
        list(|operand| operand.role),
        info.code(),
        info.op_code(),
        info.group_index().max(0),
        u8::try_from(info.memory_size().size()).unwrap_or(0),
    );
    Some(Row { preference, text })
}

fn is_offered(info: &OpCodeInfo) -> bool {
    // Those that need a decoder option belong to long-gone processors, or clash with others.
    let is_foreign = info.decoder_option() != 0 || info.is_reserved_nop() || info.is_rm_group();
    let is_16_bit_relic = matches!(info.memory_size(), MemorySize::FpuEnv14 | MemorySize::FpuState94)
        || info.code() == Code::Movsxd_r16_rm16;
    !is_foreign && !is_16_bit_relic
}

fn write_forms(out: &mut String) -> std::fmt::Result {
    let mut rows: Vec<Vec<Row>> = Mnemonic::values().map(|_| Vec::new()).collect();
    for info in Code::values().map(Code::op_code).filter(|info| info.is_instruction() && info.mode64()) {
        if is_offered(info) {
            // iced-x86 keeps `sal` for an undocumented encoding. To an assembler it is `shl`.
            let mnemonics = match info.mnemonic() {
                Mnemonic::Sal => vec![],
                Mnemonic::Shl => vec![Mnemonic::Shl, Mnemonic::Sal],
                other => vec![other],
            };
            for mnemonic in mnemonics {
                rows[mnemonic as usize].extend(operand_lists(info).iter().filter_map(|kinds| row(info, kinds)));
            }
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

/// Writes the names of an enum's values as one string, so that the table needs no relocations.
fn write_names(
    out: &mut String,
    table: &str,
    kind: &str,
    values: &[String],
    spell: fn(&str) -> String,
) -> std::fmt::Result {
    let names: Vec<String> = values.iter().map(|value| spell(&value.to_lowercase())).collect();
    let mut starts = vec![0];
    names.iter().for_each(|name| starts.push(starts[starts.len() - 1] + name.len()));
    let mut order: Vec<usize> = (1..values.len()).collect();
    order.sort_by_key(|&index| &names[index]);
    let sorted: Vec<String> = order.iter().map(|&index| format!("{kind}::{}", values[index])).collect();
    let (text, sorted) = (names.concat(), sorted.join(", "));
    writeln!(
        out,
        "static {table}: Spellings<{kind}> = Spellings {{ text: {text:?}, starts: &{starts:?}, sorted: &[{sorted}] }};"
    )
}

fn register_spelling(name: &str) -> String {
    match name.as_bytes() {
        [b'r', b'0'..=b'9', .., b'l'] => name.replace('l', "b"),
        [b's', b't', number] => format!("st({})", char::from(*number)),
        _ => name.to_owned(),
    }
}

fn register_facts(register: Register) -> String {
    let name = format!("{register:?}");
    let number = register.number();
    let class = match name.as_str() {
        "AL" | "CL" | "AX" | "DX" | "EAX" | "RAX" | "FS" | "GS" | "ST0" => name.as_str(),
        _ if register.is_gpr8() => "OTHER_R8",
        _ if register.is_gpr16() => "OTHER_R16",
        _ if register.is_gpr32() => "OTHER_R32",
        _ if register.is_gpr64() => "OTHER_R64",
        _ if register.is_xmm() && number < 16 => "XMM",
        _ if register.is_ymm() && number < 16 => "YMM",
        _ if register.is_mm() => "MM",
        _ if register.is_k() => "MASK",
        _ if register.is_st() => "OTHER_ST",
        _ if register.is_segment_register() => "OTHER_SEGMENT",
        _ if register.is_cr() => "CONTROL",
        _ if register.is_dr() => "DEBUG",
        _ => "UNUSABLE",
    };
    // iced-x86 counts ah to bh as 4 to 7, and spl onwards from 8. The hardware tells them apart by REX.
    let (number, rex) = match number {
        4..8 if register.is_gpr8() => (number, "REX_FORBIDDEN"),
        8.. if register.is_gpr8() => (number - 4, "REX"),
        _ => (number, "0"),
    };
    format!("RegisterFacts {{ class: {class}, number: {number}, rex: {rex} }}")
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut out = String::new();
    write_forms(&mut out)?;
    let mnemonics: Vec<String> = Mnemonic::values().map(|mnemonic| format!("{mnemonic:?}")).collect();
    write_names(&mut out, "MNEMONICS", "Mnemonic", &mnemonics, str::to_owned)?;
    let registers = Register::values().take_while(|&register| register <= Register::TMM7);
    let registers: Vec<String> = registers.map(|register| format!("{register:?}")).collect();
    write_names(&mut out, "REGISTERS", "Register", &registers, register_spelling)?;
    let facts: Vec<String> = Register::values().map(register_facts).collect();
    writeln!(out, "static REGISTER_FACTS: [RegisterFacts; {}] = [{}];", facts.len(), facts.join(",\n"))?;
    std::fs::write(std::path::Path::new(&std::env::var("OUT_DIR")?).join("tables.rs"), out)?;
    println!("cargo::rerun-if-changed=build.rs");
    Ok(())
}
