//! Sorts the parts of the output into a script's output sections, and lists the steps that the layout then takes.
//!
//! A part that no rule takes is an *orphan*. It joins the output section of its own name, or else gets a new
//! one, after the script's last section of the same sort. A section with nothing in it is left out of the file,
//! but it remains a step, since symbols may be defined in it.

use std::cmp::Ordering;

use object::elf;
use rustc_hash::FxHashMap;

use super::rules::{Match, Rules};
use super::sections::may_be_sorted;
use super::{Class, DynamicPart, Frames, OutputSection, Part, Source};
use crate::error::{LinkError, text};
use crate::resolve::{Definition, Resolution};
use crate::script::{Description, Expression, FileName, Rule, SectionKind, Statement, Unary};
use crate::{Options, Output, Paging};

#[derive(Debug)]
pub(crate) enum Step<'data> {
    Statement(&'data Statement),
    Section(Box<Planned<'data>>),
}

#[derive(Debug)]
pub(crate) struct Planned<'data> {
    pub section: OutputSection<'data>,
    /// A position among the collection's sections, unless it is left out.
    pub output: Option<u32>,
    pub description: Option<&'data Description>,
    /// Says which regions it is in: its own description, or for an orphan that of the section before.
    pub model: Option<&'data Description>,
    /// The statements other than rules, each with the number of parts that come before it.
    pub statements: Vec<(usize, &'data Statement)>,
}

/// A part, with what rules ask of it.
#[derive(Clone, Copy)]
struct Candidate<'link, 'data> {
    part: Part,
    file: FileName<'link>,
    name: &'data [u8],
    /// Of its output section, if it is an orphan.
    orphan_name: &'data [u8],
    kind: elf::SectionType,
    flags: elf::SectionFlags,
    found: Option<Match>,
}

/// `gathered` is what a link with no script would hold.
pub(super) fn arrange<'data>(
    resolution: &Resolution<'data>,
    rules: &Rules<'data>,
    frames: &Frames,
    gathered: &[OutputSection<'data>],
    options: &Options,
) -> Result<(Vec<OutputSection<'data>>, Vec<Step<'data>>), LinkError> {
    let (mut taken, mut orphans) = (vec![Vec::new(); rules.rules.len()], Vec::new());
    for candidate in candidates(resolution, rules, frames, gathered) {
        // In an object that is to be linked again, a member of a group stays a section of its own.
        let is_apart = options.output == Output::Relocatable && candidate.flags.contains(elf::SHF_GROUP);
        match candidate.found {
            Some(found) if !is_apart => taken[found.rule as usize].push(candidate),
            _ => orphans.push((candidate, is_apart)),
        }
    }
    let (mut taken, mut steps, mut data) = (taken.into_iter(), Vec::new(), 0);
    for &statement in &rules.statements {
        match statement {
            Statement::Section(it) if it.discards() => check_discarded(it, taken.by_ref().take(it.rules().count()))?,
            Statement::Section(it) => steps.push(Step::Section(Box::new(plan(it, &mut taken, &mut data, options)))),
            _ => steps.push(Step::Statement(statement)),
        }
    }
    if options.forbids_orphans
        && options.script.is_whole
        && let Some((orphan, _)) = orphans.iter().find(|it| it.0.part.size > 0)
    {
        let file =
            if let Source::Section(at) = orphan.part.source { &resolution.object(at.unit).name } else { "the linker" };
        return Err(LinkError::new(format!("the script does not place section {} from {file}", text(orphan.name))));
    }
    adopt(&mut steps, orphans, options.output == Output::Relocatable);
    let mut sections = Vec::new();
    for step in &mut steps {
        let Step::Section(planned) = step else { continue };
        planned.settle_flags(options);
        let is_shared = |part: &Part| match part.source {
            Source::Section(at) => part.size > 0 && !resolution.section(at).flags.contains(elf::SHF_TLS),
            _ => false,
        };
        if planned.section.class() == Class::ThreadZeros && planned.section.parts.iter().any(is_shared) {
            return Err(planned.error("has both thread-local and ordinary zeroed variables"));
        }
        let is_written = planned.section.flags.contains(elf::SHF_ALLOC) || !options.is_binary();
        let is_needed = options.output == Output::Relocatable && !planned.section.parts.is_empty();
        if is_written && (is_needed || planned.takes_room()) {
            planned.output = Some(sections.len() as u32);
            sections.push(planned.section.clone());
        }
    }
    Ok((sections, steps))
}

/// In the order of the files, and of the sections in each. What the linker makes from no input comes first.
fn candidates<'link, 'data>(
    resolution: &'link Resolution<'data>,
    rules: &Rules,
    frames: &Frames,
    gathered: &[OutputSection<'data>],
) -> Vec<Candidate<'link, 'data>> {
    let mut all = Vec::new();
    for (section, &part) in gathered.iter().flat_map(|section| section.parts.iter().map(move |part| (section, part))) {
        let (mut kind, mut flags, mut orphan_name) = (section.kind, section.flags, section.name);
        let (name, position): (&[u8], _) = match part.source {
            Source::Section(at) => {
                let input = resolution.section(at);
                (kind, flags, orphan_name) = (input.kind, input.flags, input.name);
                (input.name, Some((at.unit, at.section)))
            }
            Source::Common(id) if let Definition::Common { first, .. } = resolution.global(id).definition => {
                kind = elf::SHT_NOBITS;
                (if flags.contains(elf::SHF_TLS) { b".tcommon" } else { b"COMMON" }, Some((first.unit, u32::MAX)))
            }
            Source::Frames => (section.name, frames.records.first().map(|it| (it.section.unit, it.section.section))),
            Source::Copy(_) => (b".dynbss", None),
            _ => (section.name, None),
        };
        let file = position.map(|it| FileName::of(&resolution.object(it.0).name)).unwrap_or_default();
        let found = if let Source::Section(at) = part.source { rules.of(at) } else { rules.find(file, name) };
        let order = position.map(|(unit, section)| (resolution.units[unit as usize].input, unit, section));
        all.push((order, Candidate { part, file, name, orphan_name, kind, flags, found }));
    }
    all.sort_by_key(|it| it.0);
    all.into_iter().map(|it| it.1).collect()
}

fn check_discarded<'link, 'data>(
    description: &Description,
    taken: impl Iterator<Item = Vec<Candidate<'link, 'data>>>,
) -> Result<(), LinkError> {
    let is_needed = |source| {
        matches!(source, Source::Slots | Source::Stubs | Source::StubRelocations | Source::Copy(_))
            || matches!(source, Source::Dynamic(DynamicPart::Calls | DynamicPart::CallSlots | DynamicPart::Relocations))
    };
    match taken.flatten().find(|it| is_needed(it.part.source)) {
        Some(it) => {
            Err(description.name.position.error(format_args!("{} is needed, and cannot be discarded", text(it.name))))
        }
        None => Ok(()),
    }
}

fn plan<'link, 'data>(
    description: &'data Description,
    taken: &mut impl Iterator<Item = Vec<Candidate<'link, 'data>>>,
    data: &mut usize,
    options: &Options,
) -> Planned<'data> {
    let mut planned = Planned::new(description.name.text.as_bytes(), Some(description));
    for statement in &description.statements {
        if let Statement::Inputs(rule) = statement {
            let mut candidates = taken.next().unwrap_or_default();
            if rule.sorts_files || rule.sections.iter().any(|it| !it.order.is_empty()) {
                sort(rule, &mut candidates);
            } else if let Some(order) = options.section_order.filter(|_| may_be_sorted(planned.section.name)) {
                candidates.sort_by(|one, other| order.compare((one.name, &one.part), (other.name, &other.part)));
            }
            candidates.into_iter().for_each(|it| planned.section.add(it.kind, it.flags, it.part));
            continue;
        }
        planned.statements.push((planned.section.parts.len(), statement));
        if let Statement::Datum { size, .. } = *statement {
            let part = Part { source: Source::Datum(*data), size: size.into(), alignment: 1 };
            planned.section.add(elf::SHT_PROGBITS, elf::SHF_ALLOC, part);
            *data += 1;
        }
    }
    planned
}

/// Patterns with the same order are sorted as one.
fn sort(rule: &Rule, candidates: &mut [Candidate]) {
    let orders = |it: &Candidate| &rule.sections[it.found.map_or(0, |it| it.pattern as usize)].order;
    let group = |it: &Candidate| rule.sections.iter().position(|pattern| pattern.order == *orders(it));
    candidates.sort_by(|one, other| {
        let by_file = if rule.sorts_files { one.file.cmp(&other.file) } else { Ordering::Equal };
        orders(one).iter().fold(by_file.then(group(one).cmp(&group(other))), |so_far, order| {
            so_far.then_with(|| order.compare((one.name, &one.part), (other.name, &other.part)))
        })
    });
}

fn planned_steps<'a, 'data>(steps: &'a [Step<'data>]) -> impl DoubleEndedIterator<Item = (usize, &'a Planned<'data>)> {
    steps
        .iter()
        .enumerate()
        .filter_map(|(index, it)| if let Step::Section(it) = it { Some((index, &**it)) } else { None })
}

fn adopt<'data>(steps: &mut Vec<Step<'data>>, orphans: Vec<(Candidate<'_, 'data>, bool)>, keeps_order: bool) {
    let described = FxHashMap::from_iter(planned_steps(steps).rev().map(|(index, it)| (it.section.name, index)));
    let (mut new, mut by_name) = (Vec::new(), FxHashMap::default());
    for (Candidate { part, orphan_name, kind, flags, .. }, is_apart) in orphans {
        let mut create = || {
            new.push(Planned::new(orphan_name, None));
            new.len() - 1
        };
        let planned = match described.get(orphan_name) {
            Some(&index) if !is_apart && let Step::Section(planned) = &mut steps[index] => planned,
            _ => {
                let index = if is_apart { create() } else { *by_name.entry(orphan_name).or_insert_with(create) };
                &mut new[index]
            }
        };
        planned.section.add(kind, flags, part);
    }
    let mut last_of_class = FxHashMap::default();
    for mut planned in new {
        let class = planned.section.orphan_class();
        if keeps_order || class == Class::NotLoaded {
            steps.push(Step::Section(Box::new(planned)));
            continue;
        }
        let named = |name| planned_steps(steps).find(|it| it.1.section.name == name);
        let earlier = last_of_class.insert(class, planned.section.name).and_then(named);
        let anchor = earlier.or_else(|| anchor(steps, class));
        planned.model = anchor.or_else(|| planned_steps(steps).next()).and_then(|it| it.1.model);
        let position = earlier.map_or_else(|| position_after(steps, anchor.map(|it| it.0)), |it| it.0 + 1);
        steps.insert(position, Step::Section(Box::new(planned)));
    }
}

/// The section that orphans of `class` follow: the one with the usual name, or the last that is most like them.
fn anchor<'a, 'data>(steps: &'a [Step<'data>], class: Class) -> Option<(usize, &'a Planned<'data>)> {
    use Class::*;
    let (usual, likes): (&str, &[&[Class]]) = match class {
        Note => (".interp", &[&[Note], &[ReadOnly]]),
        Code | WritableCode => (".text", &[&[class], &[Code, WritableCode]]),
        ReadOnly => (".rodata", &[&[ReadOnly], &[Note, Code]]),
        ThreadData => (".tdata", &[&[ThreadData], &[Data], &[Note, ReadOnly, Code, WritableCode]]),
        ThreadZeros => (".tbss", &[&[ThreadData, ThreadZeros], &[Data], &[Note, ReadOnly, Code, WritableCode]]),
        Relocated | Data => (".data", &[&[Data], &[Note, ReadOnly, Code, WritableCode]]),
        Zeros | NotLoaded => {
            (".bss", &[&[Zeros], &[Note, ReadOnly, Code, WritableCode, ThreadData, ThreadZeros, Data]])
        }
    };
    // Thread-local sections must stay together.
    if class == ThreadData
        && let Some((zeros, _)) = planned_steps(steps).find(|it| it.1.section.orphan_class() == ThreadZeros)
    {
        return planned_steps(&steps[..zeros]).next_back();
    }
    let last_like =
        |classes: &&[Class]| planned_steps(steps).rfind(|it| classes.contains(&it.1.section.orphan_class()));
    let named = |name: &str| planned_steps(steps).find(|it| it.1.section.name == name.as_bytes());
    let beside_data = || named(".data").filter(|_| matches!(class, ThreadData | ThreadZeros));
    named(usual).or_else(|| last_like(&likes[0])).or_else(beside_data).or_else(|| likes.iter().find_map(last_like))
}

/// Assignments to symbols belong to the section before them, and from one to `.` on, to the section after.
fn position_after(steps: &[Step], anchor: Option<usize>) -> usize {
    let start = anchor.map_or(0, |index| index + 1);
    let Some((length, next)) = planned_steps(&steps[start..]).next() else { return steps.len() };
    let moves_counter =
        |&index: &usize| matches!(steps[index], Step::Statement(Statement::Assign(it)) if it.moves_counter());
    let is_loaded = next.section.parts.is_empty() || next.section.flags.contains(elf::SHF_ALLOC);
    // The script's first assignment to `.` is where everything starts.
    let assignment = (start..start + length).filter(moves_counter).nth(usize::from(anchor.is_none()));
    assignment.filter(|_| is_loaded).unwrap_or(start + length)
}

impl OutputSection<'_> {
    fn orphan_class(&self) -> Class {
        Some(self.class()).filter(|&it| it != Class::Relocated).unwrap_or(Class::Data)
    }
}

impl<'data> Planned<'data> {
    fn new(name: &'data [u8], description: Option<&'data Description>) -> Self {
        let section = OutputSection::new(name);
        Planned { section, output: None, description, model: description, statements: Vec::new() }
    }

    /// At its description, if it has one.
    pub fn error(&self, problem: impl std::fmt::Display) -> LinkError {
        let message = format!("section {} {problem}", text(self.section.name));
        self.description.map_or_else(|| LinkError::new(&message), |it| it.name.position.error(&message))
    }

    fn settle_flags(&mut self, options: &Options) {
        let section = &mut self.section;
        if section.parts.is_empty() {
            section.flags = elf::SHF_ALLOC | elf::SHF_WRITE;
        }
        if options.paging == Paging::Writable && section.name == b".text" {
            section.flags |= elf::SHF_WRITE;
        }
        match self.description.map(|it| it.kind) {
            Some(SectionKind::NoContents) => {
                (section.kind, section.flags) = (elf::SHT_NOBITS, section.flags | elf::SHF_ALLOC)
            }
            Some(SectionKind::NoMemory) => section.flags.0 &= !elf::SHF_ALLOC.0,
            Some(SectionKind::ReadOnly) => section.flags.0 &= !elf::SHF_WRITE.0,
            Some(SectionKind::Ordinary) | None => {}
        }
    }

    fn takes_room(&self) -> bool {
        // `. = .` and `. = ALIGN(. != 0 ? 8 : 1)` are the ways to say that an empty section stays empty.
        let may_advance = |value: &Expression| match value {
            Expression::Counter | Expression::Number(0) => false,
            Expression::Unary(Unary::AlignCounter, to) => !matches!(**to, Expression::Choice(_)),
            _ => true,
        };
        let advances =
            |it: &Statement| matches!(it, Statement::Assign(it) if it.moves_counter() && may_advance(&it.value));
        self.section.parts.iter().any(|part| part.size > 0) || self.statements.iter().any(|it| advances(it.1))
    }
}
