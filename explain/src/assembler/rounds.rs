//! Branch growth: the statements whose size depends on addresses, after each round of pass 1.

use std::collections::HashMap;

use lathe_assembler::first_pass::Layout;
use lathe_assembler::program::{Stretch, StretchKind};
use lathe_assembler::study::Statement;

use super::Assembled;
use crate::report::{Body, Cell, Mark, Part, Row, cells};

/// With more statements than this, a round shows only those that it changed.
const MOST_REPEATED: usize = 60;

/// `None` if no size depends on an address.
pub(super) fn part(assembled: &Assembled) -> Option<Part> {
    let open: Vec<_> = assembled.statements().filter_map(|it| Some((it, assembled.study.stretch_of(it)?))).collect();
    let steps = (0..assembled.study.history.rounds.len()).map(|number| round(assembled, &open, number));
    (!open.is_empty()).then(|| Part::new("Branch growth", Body::Steps(steps.collect())))
}

/// Round 0 is the first guess.
fn round(assembled: &Assembled, open: &[(&Statement, &Stretch)], number: usize) -> Part {
    let rounds = &assembled.study.history.rounds;
    let (record, before) = (&rounds[number], &rounds[number.saturating_sub(1)].layout);
    let growths: HashMap<_, _> = record.growths.iter().map(|it| ((it.section.0, it.stretch), it.distance)).collect();
    let shows_all = open.len() <= MOST_REPEATED || number == 0 || number + 1 == rounds.len();
    let (mut rows, mut grown) = (Vec::new(), 0);
    for &(statement, stretch) in open {
        let (section, layout) = (statement.start.section, &record.layout);
        let size_in = |layout: &Layout| layout.locate(statement.end).address - layout.locate(statement.start).address;
        let (address, size, old_size) = (layout.locate(statement.start).address, size_in(layout), size_in(before));
        let target = assembled.study.jump_target(layout, section, stretch);
        let growth = growths.get(&(section.0, statement.start.stretches));
        let why = match (growth, stretch.kind) {
            (Some(Some(distance)), _) => Some(format!("a distance of {distance} is outside -128 to 127")),
            (Some(None), _) => Some("after so many rounds, every jump is made long".into()),
            (None, StretchKind::Jump { .. }) if number == 0 && target.is_none() => {
                Some("long from the start: the linker supplies the target".into())
            }
            _ => (size != old_size).then(|| format!("the addresses moved; it was {old_size}")),
        };
        grown += usize::from(growth.is_some());
        if shows_all || size != old_size {
            let distance = target.map(|target| target.wrapping_sub(address + size) as i64);
            let (name, target) = (assembled.section_name(section), target.map(Cell::Address));
            let cells = cells![name, Cell::Address(address), size, &*statement.text, target, distance, why];
            let mark = if size == old_size { Mark::None } else { Mark::Changed };
            rows.push(Row::new(cells, assembled.line(statement)).marked(mark));
        }
    }
    let title = match grown {
        _ if number == 0 => "First guess: jumps are short".into(),
        _ if number + 1 == rounds.len() => format!("Round {number}: nothing moves, so the addresses are final"),
        0 => format!("Round {number}: no jump here grows"),
        1 => format!("Round {number}: 1 jump grows"),
        _ => format!("Round {number}: {grown} jumps grow"),
    };
    Part::table(title, &["section", "address", "size", "statement", "target", "distance", "why"], rows)
}
