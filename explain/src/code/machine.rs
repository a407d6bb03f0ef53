//! What the back end did: selection, register allocation, the frame and the assembly.

use lathe_x86::{Content, FunctionStudy};

use super::Subject;
use crate::report::{Body, Mark, Part, Row, cells};

pub(super) const ABOUT_REGISTERS: &str = "Selection writes instructions on unlimited virtual registers (%1, %2), result \
    first. Allocation gives each a real register or a place in the frame; the marked moves are those that it added. Two \
    values can share a register only if their live ranges do not overlap.";
pub(super) const ABOUT_FRAMES: &str = "Each function's activation record, from high addresses to low. Offsets count from \
    the register shown, once the prologue has run. A function that makes no call may use the 128 bytes below rsp.";
pub(super) const ABOUT_ASSEMBLY: &str = "The compiler's output, as -S writes it.";

fn shown<'a>(subject: &'a Subject) -> impl Iterator<Item = &'a FunctionStudy> {
    subject.study.machines.iter().filter(|it| subject.shows(&it.name, it.span))
}

pub(super) fn registers(subject: &Subject) -> Vec<Part> {
    let describe = |function: &FunctionStudy| {
        let instructions = function.instructions.iter().map(|it| {
            let (number, selected) = it.selected.clone().unzip();
            let row = Row::new(cells![number, selected, &*it.allocated], subject.line(it.span));
            row.marked(if number.is_none() { Mark::Added } else { Mark::None })
        });
        let values = function.values.iter().map(|it| {
            let ranges: Vec<_> = it.live.iter().map(|range| format!("{}–{}", range.start(), range.end())).collect();
            let spilled = if it.is_spilled { "yes" } else { "no" };
            Row::new(cells![&*it.name, ranges, it.locations.clone(), spilled], subject.line(it.span))
        });
        [
            Part::table("Instructions", &["number", "selected", "allocated"], instructions),
            Part::table("Live ranges", &["value", "live", "locations", "spilled"], values),
        ]
        .map(|part| part.about(&function.name))
    };
    shown(subject).flat_map(describe).collect()
}

pub(super) fn frames(subject: &Subject) -> Vec<Part> {
    let describe = |function: &FunctionStudy| {
        let rows = function.frame.iter().map(|it| {
            let (content, span) = match it.content {
                Content::Variable(span) => (subject.variable_at(span).unwrap_or_else(|| "temporary".into()), span),
                Content::Other(ref text) => (text.clone(), function.span),
            };
            Row::new(
                cells![function.frame_register, i64::from(it.offset), it.size as usize, content],
                subject.line(span),
            )
        });
        Part::table("Activation record", &["from", "offset", "bytes", "content"], rows).about(&function.name)
    };
    shown(subject).map(describe).collect()
}

pub(super) fn assembly(subject: &Subject) -> Vec<Part> {
    let study = subject.study;
    let own = subject.function.map(|name| study.assembly_of(name).unwrap_or_default());
    let lines = study.assembly.lines().zip(&study.assembly_spans).enumerate();
    let lines = lines.filter(|(number, _)| own.as_ref().is_none_or(|own| own.contains(number)));
    let rows = lines.map(|(_, (text, &span))| Row::text(text.replacen('\t', "        ", 1), subject.line(span)));
    vec![Part::new("Assembly", Body::Listing(rows.collect()))]
}
