//! Who defines each symbol of a link, who uses it and where it went; and the definitions that lost.

use std::collections::HashMap;

use lathe_linker::read::{Place, Symbol};
use lathe_linker::resolve::{Definition, SymbolRef, Target};
use lathe_linker::{Linked, Role};
use object::elf;

use super::subject::Subject;
use crate::report::{Cell, Part, Row, cells};
use crate::wording::{binding_name, counted, kind_name};

const COLUMNS: [&str; 8] = ["address", "size", "symbol", "kind", "binding", "section", "defined in", "used by"];
/// The most files that are named as using one symbol.
const MOST_USERS: usize = 4;

pub(super) fn parts(subject: &Subject) -> [Part; 2] {
    let (linked, resolution) = (subject.linked, &subject.linked.resolution);
    let mut users: HashMap<Target, Vec<String>> = HashMap::new();
    let mut losers = Vec::new();
    for (at, id) in resolution.link_order().into_iter().flat_map(|unit| linked.mentions(unit)) {
        let target = Target::Global(id);
        if resolution.symbol(at).place == Place::Undefined {
            users.entry(target).or_default().push(subject.file(at.unit).into());
        } else if let Some(winner) = linked.definer(target).filter(|&it| it != at && subject.shows_symbol(target)) {
            let cells = cells![
                &*linked.name(target),
                subject.file(at.unit),
                subject.file(winner.unit),
                why_lost(linked, at, winner)
            ];
            losers.push(Row::new(cells, subject.line_of(target)));
        }
    }
    let (mut shown, mut folded): (Vec<_>, Vec<_>) = linked.symbols().partition(|&it| subject.shows_symbol(it));
    shown.sort_by_key(|&target| linked.locate(target).map_or(u64::MAX, |it| it.address));
    let mut rows: Vec<Row> = shown.iter().map(|it| row(subject, *it, users.remove(it))).collect();
    folded.retain(|&target| linked.locate(target).is_some());
    if !folded.is_empty() {
        let mut cells = vec![Cell::Empty; COLUMNS.len()];
        cells[6] = format!("{} {}", counted(folded.len(), "more symbol"), subject.folded()).into();
        rows.push(Row::new(cells, None));
    }
    [
        Part::table("Symbols", &COLUMNS, rows),
        Part::table("Definitions that lost", &["symbol", "defined in", "lost to", "because"], losers),
    ]
}

fn row(subject: &Subject, target: Target, mut users: Option<Vec<String>>) -> Row {
    let linked = subject.linked;
    let (location, definer) = (linked.locate(target), linked.definer(target));
    let file = match linked.resolution.definition(target) {
        Definition::Missing if matches!(target, Target::Global(id) if linked.resolution.global(id).wanted) => {
            "nowhere, but no code that is kept needs it"
        }
        Definition::Shared(at) => &linked.resolution.libraries[at.library as usize].name,
        Definition::Missing => "nowhere; a weak reference gets 0",
        _ => definer.map_or("the linker", |at| subject.file(at.unit)),
    };
    let section = match location {
        Some(location) => Some(location.section.map_or("absolute".into(), |index| subject.output_name(index))),
        None => definer.map(|_| "discarded".into()),
    };
    if let Some(users) = users.as_mut().filter(|users| users.len() > MOST_USERS) {
        let rest = users.drain(MOST_USERS - 1..).count();
        users.push(format!("{rest} more"));
    }
    let symbol = definer.map(|at| linked.resolution.symbol(at));
    let binding = |it: &Symbol| if it.place == Place::Common { "common" } else { binding_name(it.binding) };
    let cells = cells![
        location.map(|it| Cell::Address(it.address)),
        symbol.map(|_| linked.size(target)),
        &*linked.name(target),
        symbol.map(|it| kind_name(it.kind)),
        symbol.map(binding),
        section,
        file,
        users,
    ];
    Row::new(cells, subject.line_of(target))
}

fn why_lost(linked: &Linked, loser: SymbolRef, winner: SymbolRef) -> &'static str {
    let [loser_unit, winner_unit] = [loser, winner].map(|at| &linked.resolution.units[at.unit as usize]);
    let [loser, winner] = [loser, winner].map(|at| linked.resolution.symbol(at));
    match loser.place {
        Place::Section(section) if loser_unit.superseded[section as usize] => {
            "it is in a second copy of a COMDAT group"
        }
        _ if loser_unit.role == Role::Runtime && winner_unit.role != Role::Runtime => {
            "the runtime yields to the program"
        }
        Place::Common if winner.place == Place::Common => "common symbols are merged, at the largest size",
        Place::Common => "a common symbol yields to a definition",
        _ if loser.binding == elf::STB_WEAK && winner.binding != elf::STB_WEAK => "it is weak",
        _ => "the other came first",
    }
}
