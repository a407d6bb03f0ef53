//! The tables of bytes: instructions by field, the bits of those fields, and data.

use std::ops::Range;

use iced_x86::{Decoder, DecoderOptions, Formatter, GasFormatter, Instruction, OpKind};

use super::binary::{Binary, Section};
use super::encoding::{Fields, form};
use crate::report::{Cell, Line, Part, Row, cells};

const BYTES_IN_A_ROW: usize = 16;

/// Bytes that belong together: a statement's, or those from one symbol to the next.
pub(super) struct Piece<'a> {
    pub section: usize,
    pub addresses: Range<u64>,
    pub is_code: bool,
    pub statement: Option<&'a str>,
    pub label: Option<&'a str>,
    pub line: Line,
}

struct Tables<'a> {
    binary: &'a Binary<'a>,
    formatter: GasFormatter,
    instructions: Vec<Row>,
    bits: Vec<Row>,
    data: Vec<Row>,
}

pub(super) fn tables(binary: &Binary, pieces: &[Piece]) -> [Part; 3] {
    let mut formatter = GasFormatter::new();
    let options = formatter.options_mut();
    options.set_uppercase_hex(false);
    options.set_branch_leading_zeros(false);
    options.set_rip_relative_addresses(true);
    options.set_space_after_operand_separator(true);
    options.set_gas_show_mnemonic_size_suffix(true);
    let mut tables = Tables { binary, formatter, instructions: Vec::new(), bits: Vec::new(), data: Vec::new() };
    for piece in pieces {
        if piece.is_code { tables.add_code(piece) } else { tables.add_data(piece) }
    }
    let fields = ["prefix", "rex", "vex", "opcode", "modrm", "sib", "displacement", "immediate"];
    let columns = [&["address", "label", "statement"][..], &fields, &["refers to", "section"]].concat();
    let bits = ["address", "statement", "form", "rex or vex", "mod", "reg", "rm", "scale", "index", "base"];
    [
        Part::table("Instructions", &columns, tables.instructions),
        Part::table("Inside REX, VEX, ModRM and SIB", &bits, tables.bits),
        Part::table("Data", &["section", "address", "label", "bytes", "times", "statement"], tables.data),
    ]
}

impl Tables<'_> {
    fn add_code(&mut self, piece: &Piece) {
        let section = &self.binary.sections[piece.section];
        let (mut rest, mut address) = (section.bytes_at(&piece.addresses), piece.addresses.start);
        let (mut statement, mut label) = (piece.statement, piece.label);
        while !rest.is_empty() {
            let mut decoder = Decoder::with_ip(64, rest, address, DecoderOptions::NONE);
            let instruction = decoder.decode();
            let bytes = &rest[..if instruction.is_invalid() { 1 } else { instruction.len() }];
            let fields = match instruction.is_invalid() {
                true => Fields::of_fragment(bytes),
                false => Fields::of(bytes, &instruction, &decoder.get_constant_offsets(&instruction)),
            };
            let mut text = statement.take().unwrap_or_default().to_owned();
            if text.is_empty() {
                self.formatter.format(&instruction, &mut text);
            }
            let end = address + bytes.len() as u64;
            let referent = piece.statement.is_none().then(|| self.referent(section, &instruction, address..end));
            let mut cells = cells![Cell::Address(address), label.take(), &*text];
            cells.extend(fields.in_order().map(|it| if it.is_empty() { Cell::Empty } else { Cell::Bytes(it.into()) }));
            cells.extend(cells![referent, &*section.name]);
            self.instructions.push(Row::new(cells, piece.line));

            let (prefix, modrm) = (fields.describe_prefix(), fields.describe_modrm(&instruction));
            if !instruction.is_invalid() && (prefix.is_some() || modrm.is_some()) {
                let mut cells = cells![Cell::Address(address), text, form(&instruction), prefix];
                for groups in [modrm, fields.describe_sib(&instruction)] {
                    cells.extend(groups.map_or([const { Cell::Empty }; 3], |groups| groups.map(Cell::Text)));
                }
                self.bits.push(Row::new(cells, piece.line));
            }
            (rest, address) = (&rest[bytes.len()..], end);
        }
    }

    /// The symbol that a disassembled instruction names.
    fn referent(&self, section: &Section, instruction: &Instruction, addresses: Range<u64>) -> Option<String> {
        if let [relocation, ..] = section.relocations_in(&addresses) {
            return Some(relocation.symbol.clone());
        }
        instruction.op_kinds().enumerate().find_map(|(operand, kind)| {
            let (address, is_relative) = match kind {
                OpKind::NearBranch64 => (instruction.near_branch_target(), true),
                OpKind::Memory => (instruction.memory_displacement64(), instruction.is_ip_rel_memory_operand()),
                _ => (instruction.try_immediate(operand as u32).ok()?, false),
            };
            // A small number is not taken for an address, though a shared library's start at 0.
            if self.binary.is_linked && (is_relative || address >= 1 << 16) {
                self.binary.sections.iter().find_map(|section| section.describe(address))
            } else {
                section.describe(address).filter(|_| is_relative)
            }
        })
    }

    /// A long run of one byte takes one row.
    fn add_data(&mut self, piece: &Piece) {
        let section = &self.binary.sections[piece.section];
        let (mut rest, mut address) = (section.bytes_at(&piece.addresses), piece.addresses.start);
        let (mut statement, mut label) = (piece.statement, piece.label);
        while let Some(first) = rest.first() {
            let times = Some(rest.iter().take_while(|&byte| byte == first).count()).filter(|&it| it > BYTES_IN_A_ROW);
            let size = times.unwrap_or(rest.len().min(BYTES_IN_A_ROW));
            let bytes = Cell::Bytes(rest[..if times.is_some() { 1 } else { size }].into());
            let cells = cells![&*section.name, Cell::Address(address), label.take(), bytes, times, statement.take()];
            self.data.push(Row::new(cells, piece.line));
            (rest, address) = (&rest[size..], address + size as u64);
        }
    }
}
