//! Derives the assembler's tables of instruction forms, mnemonics and registers from `iced-x86`.
//!
//! Walking its opcode table takes milliseconds, which is as long as a small build should take
//! altogether, so it is done here. `src/encoder/forms.rs` has the types of what is written.

mod forms;
mod operands;

use std::fmt::Write;

use iced_x86::{Mnemonic, Register};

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
        "AL" | "CL" | "AX" | "DX" | "EAX" | "RAX" | "ST0" => name.as_str(),
        _ if register.is_gpr8() => "OTHER_R8",
        _ if register.is_gpr16() => "OTHER_R16",
        _ if register.is_gpr32() => "OTHER_R32",
        _ if register.is_gpr64() => "OTHER_R64",
        _ if register.is_xmm() && number < 16 => "XMM",
        _ if register.is_ymm() && number < 16 => "YMM",
        _ if register.is_xmm() => "HIGH_XMM",
        _ if register.is_ymm() => "HIGH_YMM",
        _ if register.is_zmm() => "ZMM",
        _ if register.is_tmm() => "TILE",
        _ if register.is_bnd() => "BOUNDS",
        _ if register.is_mm() => "MM",
        _ if register.is_k() => "MASK",
        _ if register.is_st() => "OTHER_ST",
        _ if register.is_segment_register() => "SEGMENT",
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
    forms::write(&mut out)?;
    let mnemonics: Vec<String> = Mnemonic::values().map(|mnemonic| format!("{mnemonic:?}")).collect();
    write_names(&mut out, "MNEMONICS", "Mnemonic", &mnemonics, str::to_owned)?;
    let registers = Register::values().take_while(|&register| register <= Register::TMM7);
    let registers: Vec<String> = registers.map(|register| format!("{register:?}")).collect();
    write_names(&mut out, "REGISTERS", "Register", &registers, register_spelling)?;
    let facts: Vec<String> = Register::values().map(register_facts).collect();
    writeln!(out, "static REGISTER_FACTS: [RegisterFacts; {}] = [{}];", facts.len(), facts.join(",\n"))?;
    std::fs::write(std::path::Path::new(&std::env::var("OUT_DIR")?).join("tables.rs"), out)?;
    println!("cargo::rerun-if-changed=build");
    Ok(())
}
