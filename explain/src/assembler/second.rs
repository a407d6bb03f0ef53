//! Pass 2: cuts the sections into pieces, by statement or by symbol, and lists the fields and relocations in them.

use std::collections::HashSet;
use std::ops::Range;

use lathe_assembler::program::{SectionIndex, StretchKind};
use lathe_assembler::study::StatementKind;
use object::elf;
use object::read::archive::ArchiveFile;

use super::Assembled;
use super::binary::{Binary, Extent, Section, Symbol};
use super::bytes::{self, Piece};
use crate::report::{Cell, Part, Row, Stage, cells, with_rows};

pub(super) const ABOUT: &str = "Pass 2 writes the bytes. An instruction is prefixes, an opcode, then ModRM and SIB to \
    name its operands, then constants, low byte first. A field that names a symbol is filled in if pass 1 settled its \
    value; otherwise it is left as zeros, with a relocation that tells the linker what belongs there.";

/// Longer padding is shown as data, and not as the no-ops that it is.
const LONGEST_DECODED_PADDING: u64 = 64;
/// The tables take some hundreds of bytes of memory for each byte of code.
const MOST_DISASSEMBLED: usize = 2 << 20;

pub(super) fn parts(assembled: &Assembled) -> Vec<Part> {
    let (binary, mut pieces) = (&assembled.binary, statement_pieces(assembled));
    narrow(&mut pieces, assembled.extent.as_ref());
    let [instructions, bits, data] = bytes::tables(binary, &pieces);
    let (relocations, filled) = (relocations(binary, &pieces), filled_fields(assembled, &pieces));
    with_rows([instructions, bits, data, filled, relocations, sections(binary, assembled.extent.as_ref())])
}

/// `pass2` for a file that has no source. What the objects and archives of `runtime` define is folded away.
pub fn disassemble(binary: &Binary, function: Option<&str>, runtime: &[&[u8]]) -> Result<Stage, String> {
    let extent = function.and_then(|name| binary.function(name));
    let known = if binary.is_linked && function.is_none() { definitions(runtime) } else { HashSet::new() };
    // The linker's own symbols, such as `__init_array_start`, have reserved names and no size.
    let is_linkers = |symbol: &Symbol| symbol.size == 0 && symbol.name.starts_with("__");
    let is_runtime = |symbol: &Symbol| is_linkers(symbol) || known.contains(&(symbol.name.clone(), symbol.size));
    let symbols = || binary.sections.iter().flat_map(|section| &section.symbols);
    let is_folded = symbols().any(|symbol| symbol.name == "_start" && is_runtime(symbol));

    let mut pieces = Vec::new();
    for (index, section) in binary.sections.iter().enumerate().filter(|(_, it)| it.flags.contains(elf::SHF_ALLOC)) {
        let is_shown = |symbol: Option<&Symbol>| !is_folded || symbol.is_some_and(|it| !is_runtime(it));
        pieces.extend(symbol_pieces(index, section, is_shown));
    }
    narrow(&mut pieces, extent.as_ref());
    let size = |piece: &Piece| binary.sections[piece.section].bytes_at(&piece.addresses).len();
    if pieces.iter().map(size).sum::<usize>() > MOST_DISASSEMBLED {
        return Err("it is too large to show whole; choose one function with --function NAME".into());
    }
    let note = match () {
        _ if is_folded => Some(
            "The start-up code, the C library and bytes that have no symbol are folded away; --runtime shows them.",
        ),
        _ if binary.sections.is_empty() => Some("The file has no section headers, so its code cannot be found."),
        _ => (binary.is_linked && function.is_none() && symbols().next().is_some())
            .then_some("This is the whole program; --function NAME shows one function."),
    };
    let note = note.map(|note| Part::note("", note));
    let tables = [relocations(binary, &pieces), sections(binary, extent.as_ref())];
    let parts = with_rows(note.into_iter().chain(bytes::tables(binary, &pieces)).chain(tables));
    Ok(Stage { name: "pass2", about: ABOUT, parts })
}

/// The name and size of each symbol. The size tells the library's function from a program's own of the same name.
fn definitions(files: &[&[u8]]) -> HashSet<(String, u64)> {
    let objects = files.iter().flat_map(|&file| match ArchiveFile::parse(file) {
        Ok(archive) => archive.members().filter_map(|member| member.ok()?.data(file).ok()).collect(),
        Err(_) => vec![file],
    });
    let sections = objects.filter_map(|object| Binary::read(object).ok()).flat_map(|binary| binary.sections);
    sections.flat_map(|section| section.symbols).map(|symbol| (symbol.name, symbol.size)).collect()
}

fn narrow(pieces: &mut Vec<Piece>, extent: Option<&Extent>) {
    pieces.retain(|piece| extent.is_none_or(|extent| extent.contains(piece.section, piece.addresses.start)));
}

/// Every byte of every section, in order. Some, such as those of `.eh_frame`, have no statement.
fn statement_pieces<'a>(assembled: &'a Assembled) -> Vec<Piece<'a>> {
    let study = assembled.study;
    let unwritten =
        |section, addresses| Piece { section, addresses, is_code: false, statement: None, label: None, line: None };
    let (mut pieces, mut ends) = (Vec::new(), vec![0; assembled.binary.sections.len()]);
    for statement in &study.journal.statements {
        let (section, addresses) = (statement.start.section.0 as usize, study.range_of(statement));
        let is_padding = study.stretch_of(statement).is_some_and(|it| matches!(it.kind, StretchKind::Align { .. }))
            && assembled.binary.sections[section].is_code()
            && addresses.end - addresses.start <= LONGEST_DECODED_PADDING;
        let is_code = statement.kind == StatementKind::Instruction || is_padding;
        pieces.push(unwritten(section, std::mem::replace(&mut ends[section], addresses.end)..addresses.start));
        let (line, statement) = (assembled.line(statement), Some(&*statement.text));
        pieces.push(Piece { section, addresses, is_code, statement, label: None, line });
    }
    for (index, (section, end)) in assembled.binary.sections.iter().zip(ends).enumerate() {
        pieces.push(unwritten(index, end..section.addresses.end));
    }
    pieces.retain(|piece| !piece.addresses.is_empty());
    pieces.sort_by_key(|piece| piece.section);
    pieces
}

/// Cuts a section where each symbol starts and ends. `is_shown` is given the symbol that a piece is part of.
fn symbol_pieces<'a>(index: usize, section: &'a Section, is_shown: impl Fn(Option<&Symbol>) -> bool) -> Vec<Piece<'a>> {
    let Range { start, end } = section.addresses;
    let bounds = section.symbols.iter().flat_map(|symbol| [symbol.address, symbol.address + symbol.size]);
    let mut cuts: Vec<u64> = bounds.chain([start, end]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let (mut symbols, mut owner) = (section.symbols.iter().peekable(), None);
    let pieces = cuts.windows(2).filter_map(|cut| {
        let starting = std::iter::from_fn(|| symbols.next_if(|symbol| symbol.address == cut[0])).last();
        let enclosing = owner.filter(|it: &&Symbol| cut[0] < it.address + it.size);
        owner = enclosing.or(starting);
        let (label, is_code) = (starting.map(|symbol| &*symbol.name), section.is_code());
        is_shown(owner).then_some(Piece {
            section: index,
            addresses: cut[0]..cut[1],
            is_code,
            statement: None,
            label,
            line: None,
        })
    });
    pieces.collect()
}

fn filled_fields(assembled: &Assembled, pieces: &[Piece]) -> Part {
    let mut rows = Vec::new();
    let is_written = |pieces: &&[Piece]| pieces[0].section < assembled.study.program.sections.len();
    for pieces in pieces.chunk_by(|one, next| one.section == next.section).filter(is_written) {
        let section = SectionIndex(pieces[0].section as u32);
        for field in assembled.study.filled_fields(section) {
            let piece = pieces.get(pieces.partition_point(|piece| piece.addresses.end <= field.address));
            let Some(piece) = piece.filter(|piece| piece.addresses.contains(&field.address)) else { continue };
            let how = field.from.map(|from| {
                format!("target {:#x} - next instruction {from:#x}", from.wrapping_add_signed(field.value))
            });
            let (name, offset) = (assembled.section_name(section), Cell::Address(field.address));
            rows.push(Row::new(
                cells![name, offset, usize::from(field.size), field.value, how, piece.statement],
                piece.line,
            ));
        }
    }
    Part::table("Filled in by the assembler", &["section", "offset", "size", "value", "how", "statement"], rows)
}

fn relocations(binary: &Binary, pieces: &[Piece]) -> Part {
    let rows = pieces.iter().flat_map(|piece| {
        let section = &binary.sections[piece.section];
        section.relocations_in(&piece.addresses).iter().map(|it| {
            let kind = lathe_linker::relocation_name(it.kind);
            let cells =
                cells![&*section.name, Cell::Address(it.address), kind, &*it.symbol, it.addend, piece.statement];
            Row::new(cells, piece.line)
        })
    });
    Part::table("Relocations", &["section", "offset", "type", "symbol", "addend", "statement"], rows)
}

fn sections(binary: &Binary, extent: Option<&Extent>) -> Part {
    const FLAGS: [(elf::SectionFlags, &str); 5] = [
        (elf::SHF_ALLOC, "loaded"),
        (elf::SHF_WRITE, "writable"),
        (elf::SHF_EXECINSTR, "executable"),
        (elf::SHF_TLS, "per thread"),
        (elf::SHF_MERGE, "mergeable"),
    ];
    let shown = binary.sections.iter().enumerate().filter(|(index, _)| extent.is_none_or(|it| it.section == *index));
    let rows = shown.map(|(_, section)| {
        let Range { start, end } = section.addresses;
        let flags = FLAGS.iter().filter(|(flag, _)| section.flags.contains(*flag)).map(|&(_, word)| word);
        let (address, flags) = (binary.is_linked.then_some(Cell::Address(start)), Vec::from_iter(flags).join(", "));
        let (stored, relocations) = (section.bytes.len(), section.relocations.len());
        Row::new(cells![&*section.name, address, end - start, stored, section.alignment, relocations, flags], None)
    });
    Part::table("Sections", &["section", "address", "size", "in file", "alignment", "relocations", "flags"], rows)
}
