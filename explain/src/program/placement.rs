//! Where a link put each input section and each source line, and which sections it left out.

use std::collections::HashSet;

use lathe_linker::account::{Discard, Piece};
use lathe_linker::collect::Source;
use lathe_linker::resolve::Target;
use object::elf;

use super::subject::{LineRange, Subject};
use crate::report::{Cell, Part, Row, cells};
use crate::wording::{counted, text};

pub(super) fn parts(subject: &Subject) -> [Part; 2] {
    [discarded(subject), layout(subject)]
}

fn discarded(subject: &Subject) -> Part {
    let size = |at| subject.linked.resolution.section(at).size;
    let (shown, folded): (Vec<_>, Vec<_>) = subject.linked.discarded().partition(|(at, _)| subject.shows_unit(at.unit));
    let rows = shown.into_iter().map(|(at, reason)| {
        let reason = match reason {
            Discard::Unreachable => "nothing that is kept refers to it",
            Discard::Duplicate => "an earlier copy of its COMDAT group is kept",
            Discard::Scripted => "the linker script discards it",
            Discard::Stripped => "debug information is stripped",
            Discard::NotForOutput => "it is not meant for an executable",
        };
        Row::new(cells![subject.section_name(at), subject.file(at.unit), size(at), reason], subject.line_at(at, 0))
    });
    let summary = (!folded.is_empty()).then(|| {
        let total = folded.iter().map(|&(at, _)| size(at)).fold(0, u64::saturating_add);
        Row::new(cells![counted(folded.len(), "section"), subject.folded(), total, Cell::Empty], None)
    });
    Part::table("Discarded sections", &["section", "file", "size", "because"], rows.chain(summary))
}

/// A piece is shown if it is a shown unit's or holds a shown symbol. Each run of others becomes one row.
fn layout(subject: &Subject) -> Part {
    let linked = subject.linked;
    let targets = linked.symbols().chain(subject.relocations.iter().map(|it| it.target));
    let homes: HashSet<_> =
        targets.filter(|&it| subject.shows_symbol(it)).filter_map(|it| linked.resolution.home(it)).collect();
    let is_shown = |piece: &Piece| match piece.source {
        Source::Section(at) => homes.contains(&at) || subject.focus.function.is_none() && subject.shows_unit(at.unit),
        Source::Common(id) => subject.shows_symbol(Target::Global(id)),
        _ => true,
    };
    let mut rows = Vec::new();
    for (index, section) in linked.collection.sections.iter().enumerate() {
        let pieces: Vec<Piece> = linked.pieces(index).filter(|piece| !piece.addresses.is_empty()).collect();
        for run in pieces.chunk_by(|one, next| !is_shown(one) && !is_shown(next)) {
            let (first, last) = (&run[0], &run[run.len() - 1]);
            let (start, end) = (first.addresses.start, last.addresses.end);
            let address = section.flags.contains(elf::SHF_ALLOC).then_some(Cell::Address(start));
            let mut cells = cells![text(section.name), address, end - start];
            cells.extend(match is_shown(first) {
                true => cells![first.alignment, &*first.name, first.unit.map_or("the linker", |it| subject.file(it))],
                false => cells![Cell::Empty, counted(run.len(), "section"), subject.folded()],
            });
            rows.push(Row::new(cells, None));
        }
    }
    let columns = ["output", "address", "size", "align", "input", "file"];
    Part::table("Input sections in output sections", &columns, rows)
}

pub(super) fn lines(ranges: &[LineRange]) -> Part {
    let rows = ranges.iter().map(|LineRange { line, section, addresses }| {
        let (start, end) = (addresses.start, addresses.end);
        Row::new(cells![&**section, Cell::Address(start), Cell::Address(end), end - start], Some(*line))
    });
    Part::table("Addresses of the source lines", &["section", "start", "end", "size"], rows)
}
