//! Prints items as AT&T text, which this assembler and GNU's both read.

use std::fmt::Write;

use lathe_source::Span;

use crate::encoder::Request;
use crate::encoder::forms::{Form, class, flag, mnemonic_name, register_name};
use crate::items::{
    Binding, Cfi, Instruction, Item, Memory, Mnemonic, Modifier, Operand, Piece, Prefix, Register, Section, SymbolId,
    SymbolType, Target, TextPart, Visibility,
};
use crate::parser::{self, mnemonics};
use crate::program::SectionHeader;

const BYTES_PER_LINE: usize = 16;
const CHARACTERS_PER_LINE: usize = 96;

/// Like `write!`, for a string, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let _ = write!($out, $($format)*);
    }};
}

/// Spells the symbols and labels of one piece.
pub(crate) struct Speller<'a> {
    pub names: &'a dyn Fn(SymbolId) -> &'a str,
    pub piece: usize,
}

impl Speller<'_> {
    pub fn write(&self, out: &mut String, target: Target) {
        match target {
            Target::Label(label) => put!(out, ".L{}_{}", self.piece, label.0),
            Target::Symbol(symbol) => write_name(out, (self.names)(symbol)),
        }
    }

    fn spell(&self, symbol: SymbolId) -> String {
        let mut name = String::new();
        self.write(&mut name, Target::Symbol(symbol));
        name
    }
}

/// The text of a translation unit. `names` spells its symbols.
pub fn print(names: &[impl AsRef<str>], pieces: &[Piece]) -> String {
    print_items(names, pieces, |_, _| {})
}

/// Also gives each line the span of the last [`Item::Origin`] in its piece.
pub fn print_with_spans(names: &[impl AsRef<str>], pieces: &[Piece]) -> (String, Vec<Span>) {
    let (mut spans, mut origin) = (Vec::new(), Span::NONE);
    let text = print_items(names, pieces, |item, text| {
        origin = match item {
            Some(Item::Origin(span)) => *span,
            Some(_) => origin,
            None => Span::NONE,
        };
        spans.extend(text.matches('\n').map(|_| origin));
    });
    (text, spans)
}

/// `note` sees each item with its text, and the gap before each piece.
fn print_items(names: &[impl AsRef<str>], pieces: &[Piece], mut note: impl FnMut(Option<&Item>, &str)) -> String {
    let names = |symbol: SymbolId| names[symbol.0 as usize].as_ref();
    let mut out = String::new();
    for (number, piece) in pieces.iter().enumerate() {
        let gap = if number > 0 { "\n" } else { "" };
        out.push_str(gap);
        note(None, gap);
        let speller = Speller { names: &names, piece: number };
        for item in &piece.items {
            let start = out.len();
            write_item(&mut out, item, &speller);
            note(Some(item), &out[start..]);
        }
    }
    out
}

fn write_name(out: &mut String, name: &str) {
    let starts_well = name.bytes().next().is_some_and(|first| !first.is_ascii_digit() && first != b'$') && name != ".";
    if starts_well && name.bytes().all(parser::is_name_byte) {
        out.push_str(name);
    } else {
        put!(out, "\"{}\"", name.replace('\\', "\\\\").replace('"', "\\\""));
    }
}

fn write_item(out: &mut String, item: &Item, speller: &Speller) {
    let name = |symbol: &SymbolId| speller.spell(*symbol);
    match item {
        Item::Instruction(instruction) => write_instruction(out, instruction, speller),
        Item::Label(target) => {
            speller.write(out, *target);
            out.push(':');
        }
        Item::Section(section) => write_section(out, section),
        Item::Align { bytes, max_skip: 0 } => put!(out, "\t.balign {bytes}"),
        Item::Align { bytes, max_skip } => put!(out, "\t.balign {bytes},,{max_skip}"),
        Item::SourceFile { number, folder, name } => {
            let quoted = |text: &String| {
                let plain = |byte: u8| byte == b' ' || (byte.is_ascii_graphic() && !matches!(byte, b'"' | b'\\'));
                format!(
                    " \"{}\"",
                    text.bytes()
                        .map(|byte| if plain(byte) { char::from(byte).into() } else { format!("\\{byte:03o}") })
                        .collect::<String>()
                )
            };
            put!(out, "\t.file {number}{}", folder.iter().chain([name]).map(quoted).collect::<String>())
        }
        Item::Location(it) => {
            put!(out, "\t.loc {} {}{}", it.file, it.line, if it.ends_prologue { " prologue_end" } else { "" })
        }
        Item::Bytes(bytes) => return write_bytes(out, bytes),
        Item::Zeros(0) | Item::Origin(_) => return,
        Item::Zeros(count) => put!(out, "\t.zero {count}"),
        Item::Address { size, target, minus, addend } => {
            put!(out, "\t.{} ", ["byte", "short", "long", "quad"][size.trailing_zeros() as usize]);
            speller.write(out, *target);
            if let Some(minus) = minus {
                out.push('-');
                speller.write(out, *minus);
            }
            if *addend != 0 {
                put!(out, "{addend:+}");
            }
        }
        Item::Cfi(rule) => write_frame_rule(out, *rule),
        Item::Binding(symbol, Binding::Global) => put!(out, "\t.globl {}", name(symbol)),
        Item::Binding(symbol, Binding::Weak) => put!(out, "\t.weak {}", name(symbol)),
        Item::Visibility(symbol, Visibility::Hidden) => put!(out, "\t.hidden {}", name(symbol)),
        Item::Visibility(symbol, Visibility::Protected) => put!(out, "\t.protected {}", name(symbol)),
        Item::Type(symbol, SymbolType::Function) => put!(out, "\t.type {}, @function", name(symbol)),
        Item::Type(symbol, SymbolType::Object) => put!(out, "\t.type {}, @object", name(symbol)),
        Item::EndOf(symbol) => put!(out, "\t.size {0}, .-{0}", name(symbol)),
        Item::Alias { symbol, target } => put!(out, "\t.set {}, {}", name(symbol), name(target)),
        Item::Common { symbol, size, align } => put!(out, "\t.comm {}, {size}, {align}", name(symbol)),
        Item::Text(parts, _) => return write_inline_text(out, parts, speller),
    }
    out.push('\n');
}

pub(crate) fn write_inline_text(out: &mut String, parts: &[TextPart], speller: &Speller) {
    out.push('\t');
    for part in parts {
        match part {
            TextPart::Text(text) => out.push_str(text),
            TextPart::Name(target) => speller.write(out, *target),
            TextPart::PieceNumber => put!(out, "{}", speller.piece),
        }
    }
    out.push('\n');
}

fn write_section(out: &mut String, section: &Section) {
    let header = SectionHeader::of_item(section);
    if matches!(&*section.name, ".text" | ".data" | ".bss") && header == SectionHeader::usual(&header.name) {
        return put!(out, "\t{}", section.name);
    }
    out.push_str("\t.section ");
    write_name(out, &section.name);
    out.push_str(",\"");
    let letters = SectionHeader::FLAG_LETTERS.iter().filter(|(_, flag)| header.flags.contains(*flag));
    out.extend(letters.map(|&(letter, _)| char::from(letter)));
    let kind = SectionHeader::TYPE_NAMES.iter().find(|(_, kind)| *kind == header.kind);
    put!(out, "\",@{}", kind.map_or("progbits", |(name, _)| name));
}

/// Prints text as text, and anything else as numbers.
fn write_bytes(out: &mut String, bytes: &[u8]) {
    let text = bytes.strip_suffix(&[0]).unwrap_or(bytes);
    if text.len() < 2 || !text.iter().all(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t')) {
        for line in bytes.chunks(BYTES_PER_LINE) {
            out.push_str("\t.byte ");
            line.iter().for_each(|byte| put!(out, "{byte},"));
            out.pop();
            out.push('\n');
        }
        return;
    }
    let mut lines = text.chunks(CHARACTERS_PER_LINE).peekable();
    while let Some(line) = lines.next() {
        let is_terminated = lines.peek().is_none() && text.len() < bytes.len();
        out.push_str(if is_terminated { "\t.string \"" } else { "\t.ascii \"" });
        for &byte in line {
            match byte {
                b'\'' => out.push('\''),
                _ => out.extend(byte.escape_ascii().map(char::from)),
            }
        }
        out.push_str("\"\n");
    }
}

fn write_frame_rule(out: &mut String, rule: Cfi) {
    out.push_str("\t.cfi_");
    match rule {
        Cfi::StartProc => out.push_str("startproc"),
        Cfi::EndProc => out.push_str("endproc"),
        Cfi::DefCfa(register, offset) => put!(out, "def_cfa %{}, {offset}", register_name(register)),
        Cfi::DefCfaOffset(offset) => put!(out, "def_cfa_offset {offset}"),
        Cfi::DefCfaRegister(register) => put!(out, "def_cfa_register %{}", register_name(register)),
        Cfi::Offset(register, offset) => put!(out, "offset %{}, {offset}", register_name(register)),
        Cfi::RememberState => out.push_str("remember_state"),
        Cfi::RestoreState => out.push_str("restore_state"),
    }
}

pub(crate) fn write_instruction(out: &mut String, instruction: &Instruction, speller: &Speller) {
    out.push_str(match instruction.prefix {
        Prefix::None => "\t",
        Prefix::Lock => "\tlock ",
        Prefix::Repeat => "\trep ",
    });
    let count = instruction.operands.iter().take_while(|operand| **operand != Operand::None).count();
    let mut operands = instruction.operands;
    let operands = &mut operands[..count];
    match Request::of(instruction).select() {
        Some(form) => write_mnemonic(out, instruction.mnemonic, operands, form),
        None => put!(out, "{}/{}", mnemonic_name(instruction.mnemonic), instruction.memory_size),
    }
    let mut operands = &mut *operands;
    match instruction.mnemonic {
        Mnemonic::Enter => operands.reverse(),
        // These compare with, or exchange with, the top of the x87 stack without naming it.
        Mnemonic::Fxch | Mnemonic::Fcom | Mnemonic::Fcomp | Mnemonic::Fucom | Mnemonic::Fucomp if count == 2 => {
            operands = &mut operands[1..];
        }
        _ => {}
    }
    for (index, operand) in operands.iter().rev().enumerate() {
        out.push_str(if index == 0 { " " } else { ", " });
        if matches!(instruction.mnemonic, Mnemonic::Call | Mnemonic::Jmp) && !matches!(operand, Operand::Branch(_)) {
            out.push('*');
        }
        match operand {
            Operand::None => {}
            Operand::Register(register) => write_register(out, *register),
            Operand::Immediate(value) => put!(out, "${value}"),
            Operand::Memory(memory) => write_memory(out, memory, speller),
            Operand::Branch(target) => speller.write(out, *target),
        }
    }
}

fn write_mnemonic(out: &mut String, mnemonic: Mnemonic, operands: &[Operand], form: &Form) {
    let suffix = |size: usize| {
        mnemonics::SUFFIXES.iter().filter(move |(_, each)| usize::from(*each) == size).map(|(letter, _)| *letter)
    };
    let name = mnemonic_name(mnemonics::swap_x87_direction(mnemonic, operands));
    let has_memory = operands.iter().any(|operand| matches!(operand, Operand::Memory(_)));
    match (mnemonic, operands) {
        (Mnemonic::Movzx | Mnemonic::Movsx | Mnemonic::Movsxd, [Operand::Register(to), _]) => {
            out.push_str(&name[..4]);
            out.extend(suffix(form.size.into()).chain(suffix(to.size())));
        }
        (_, []) => {
            out.push_str(mnemonics::RENAMED.iter().find(|(_, each)| *each == mnemonic).map_or(name, |(name, _)| name))
        }
        _ => {
            out.push_str(name);
            if let Some(suffixes) = mnemonics::x87_suffixes(mnemonic).filter(|_| has_memory) {
                out.extend(suffixes.iter().find(|(_, size)| *size == form.memory_size).map(|(suffix, _)| *suffix));
            } else if mnemonics::is_narrowing(mnemonic) && has_memory {
                out.push(['x', 'y', 'z'][usize::from(form.vector_length)]);
            } else if mnemonics::moves_x87_state(mnemonic) && form.has(flag::WORD) {
                out.push('s');
            } else if takes_suffix(mnemonic, form) {
                out.extend(suffix(form.size.into()));
            }
        }
    }
}

/// Whether to state the operand size, as gcc does for the integer instructions that have several.
fn takes_suffix(mnemonic: Mnemonic, form: &Form) -> bool {
    use Mnemonic::*;
    let general = matches!(mnemonic, Mov | Lea | Push | Pop | Xchg | Xadd | Cmpxchg | Test | Cmp | Nop | In | Out);
    let arithmetic = matches!(mnemonic, Add | Adc | Sub | Sbb | Inc | Dec | Neg | Mul | Imul | Div | Idiv | Crc32);
    let logical = matches!(mnemonic, And | Or | Xor | Not | Bt | Bts | Btr | Btc);
    let shift = matches!(mnemonic, Shl | Sal | Shr | Sar | Rol | Ror | Rcl | Rcr | Shld | Shrd);
    let conversion = matches!(mnemonic, Cvtsi2sd | Cvtsi2ss | Vcvtsi2sd | Vcvtsi2ss | Ptwrite)
        || matches!(mnemonic, Vcvtsi2sh | Vcvtusi2sd | Vcvtusi2ss | Vcvtusi2sh);
    let short_branch = matches!(mnemonic, Call | Jmp) && form.has(flag::WORD);
    (general || arithmetic || logical || shift || conversion || short_branch) && !form.mentions(class::SEGMENT)
}

fn write_register(out: &mut String, register: Register) {
    out.push('%');
    out.push_str(register_name(register));
}

fn write_memory(out: &mut String, memory: &Memory, speller: &Speller) {
    if memory.segment != Register::None {
        write_register(out, memory.segment);
        out.push(':');
    }
    let has_registers = memory.base != Register::None || memory.index != Register::None;
    if let Some(target) = memory.target {
        speller.write(out, target);
        if let Some((_, spelling)) = Modifier::SPELLINGS.iter().find(|(modifier, _)| *modifier == memory.modifier) {
            put!(out, "@{spelling}");
        }
        if memory.displacement != 0 {
            put!(out, "{:+}", memory.displacement);
        }
    } else if memory.displacement != 0 || !has_registers {
        put!(out, "{}", memory.displacement);
    }
    if has_registers {
        out.push('(');
        if memory.base != Register::None {
            write_register(out, memory.base);
        }
        if memory.index != Register::None {
            put!(out, ",%{},{}", register_name(memory.index), memory.scale);
        }
        out.push(')');
    }
}
