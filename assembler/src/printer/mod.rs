//! Prints items as AT&T text, which this assembler and GNU's both read.

/// Like `write!`, for a string, which cannot fail.
macro_rules! put {
    ($out:expr, $($format:tt)*) => {{
        let _ = write!($out, $($format)*);
    }};
}

mod instructions;

use std::fmt::Write;

use lathe_source::Span;

pub(crate) use self::instructions::write_instruction;
use crate::encoder::forms::register_name;
use crate::items::{Binding, Cfi, Item, Piece, Section, SymbolId, SymbolType, Target, TextPart, Visibility};
use crate::parser;
use crate::program::SectionHeader;

const BYTES_PER_LINE: usize = 16;
const CHARACTERS_PER_LINE: usize = 96;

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

fn write_path(out: &mut String, path: &str) {
    out.push_str(" \"");
    for byte in path.bytes() {
        match byte {
            b' '..=b'~' if !matches!(byte, b'"' | b'\\') => out.push(byte.into()),
            _ => put!(out, "\\{byte:03o}"),
        }
    }
    out.push('"');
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
            put!(out, "\t.file {number}");
            folder.iter().chain([name]).for_each(|path| write_path(out, path));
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
