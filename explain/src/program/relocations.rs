//! The arithmetic of each relocation, and the bytes that it changed.

use lathe_linker::account::{Applied, Arithmetic};

use super::subject::Subject;
use crate::report::{Cell, Mark, Part, Row, cells};
use crate::wording::counted;

const COLUMNS: [&str; 9] =
    ["address", "from", "type", "symbol", "formula", "arithmetic", "before", "after", "relaxation"];
const LETTERS: [(&str, &str); 7] = [
    ("S", "the symbol's address"),
    ("A", "the addend"),
    ("P", "the address of the field"),
    ("slot", "the address of the symbol's slot in the global offset table"),
    ("GOT", "the address of the global offset table"),
    ("TP", "the end of the thread-local block, where the thread pointer points"),
    ("Z", "the symbol's size"),
];

/// A table for each file.
pub(super) fn parts(subject: &Subject) -> Vec<Part> {
    let mut relocations: Vec<&Applied> = subject.relocations.iter().collect();
    relocations
        .sort_by_key(|it| (it.section.unit, subject.linked.resolution.section(it.section).holds_frames(), it.address));
    let table = |run: &[&Applied]| {
        let title = format!("Relocations of {}", subject.file(run[0].section.unit));
        Part::table(title, &COLUMNS, run.iter().map(|it| row(subject, it)))
    };
    let tables = relocations.chunk_by(|one, next| one.section.unit == next.section.unit).map(table);
    [legend(subject)].into_iter().chain(tables).collect()
}

/// Explains the letters that are used, and counts the relocations that are not shown.
fn legend(subject: &Subject) -> Part {
    let sums = || subject.relocations.iter().filter_map(|it| it.arithmetic.as_ref());
    let is_used = |name: &str| {
        sums().any(|it| name == "A" || it.term.name == name || it.origin.as_ref().is_some_and(|it| it.name == name))
    };
    let letters =
        LETTERS.iter().filter(|(name, _)| is_used(name)).map(|(name, meaning)| format!("{name} is {meaning}."));
    let mut sentences = vec!["Each one puts a value into a field, lowest byte first.".to_owned()];
    sentences.extend(letters);
    let folded = subject.linked.relocations(|_| true).len() - subject.relocations.len();
    if folded > 0 {
        sentences.push(format!("Not shown: {} {}.", counted(folded, "relocation"), subject.folded()));
    }
    if subject.linked.collection.sections.iter().any(|section| section.name.starts_with(b".debug")) {
        sentences.push("Those of the debug information are left out.".into());
    }
    Part::note("Relocations", sentences.join(" "))
}

fn row(subject: &Subject, it: &Applied) -> Row {
    let (formula, numbers) = it.arithmetic.as_ref().map(spell).unzip();
    let cells = cells![
        Cell::Address(it.address),
        format!("{}+{:#x}", subject.section_name(it.section), it.offset),
        &*it.kind,
        &*subject.linked.name(it.target),
        formula,
        numbers,
        Cell::Bytes(it.before.to_vec()),
        Cell::Bytes(it.after.to_vec()),
        it.relaxation,
    ];
    let mark = if it.relaxation.is_some() { Mark::Changed } else { Mark::None };
    Row::new(cells, subject.line_at(it.section, it.offset)).marked(mark)
}

/// In letters, and in numbers.
fn spell(Arithmetic { term, addend, origin, value }: &Arithmetic) -> (String, String) {
    let signed = |number: i64| format!("{}{:#x}", if number < 0 { "-" } else { "" }, number.unsigned_abs());
    let addend = if *addend < 0 { format!("({})", signed(*addend)) } else { signed(*addend) };
    let (letter, number) =
        origin.as_ref().map(|it| (format!(" - {}", it.name), format!(" - {:#x}", it.value))).unwrap_or_default();
    (format!("{} + A{letter}", term.name), format!("{:#x} + {addend}{number} = {}", term.value, signed(*value)))
}
