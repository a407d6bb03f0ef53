//! The link that is being explained: which of its rows are shown, and which source line each comes from.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use lathe_linker::account::Applied;
use lathe_linker::read::{Place, Symbol};
use lathe_linker::resolve::{SectionRef, Target};
use lathe_linker::{Input, Linked, Role};
use object::elf;

use crate::report::{Line, Placed};
use crate::wording::text;

/// What the user wants to see.
pub struct Focus<'a> {
    /// The name of the input that was made from the report's source.
    pub source: Option<String>,
    pub placed: &'a [Placed],
    pub function: Option<&'a str>,
    pub shows_runtime: bool,
}

/// The code of the chosen function.
pub(super) struct Extent {
    target: Target,
    section: SectionRef,
    offsets: Range<u64>,
}

/// Addresses that hold what one source line became.
pub(super) struct LineRange {
    pub line: u32,
    pub section: String,
    pub addresses: Range<u64>,
}

pub(super) struct Subject<'a> {
    pub inputs: &'a [Input<'a>],
    pub linked: &'a Linked<'a>,
    pub focus: &'a Focus<'a>,
    pub function: Option<Extent>,
    /// Those that are shown.
    pub relocations: Vec<Applied<'a>>,
    /// What the shown relocations refer to, with the line of the first reference that has one.
    used: HashMap<Target, Line>,
    /// The global names in the tables of the shown units.
    mentioned: HashSet<Target>,
    /// In ascending order within each section.
    lines: HashMap<SectionRef, Vec<&'a Placed>>,
}

impl<'a> Subject<'a> {
    pub fn new(inputs: &'a [Input<'a>], linked: &'a Linked<'a>, focus: &'a Focus<'a>) -> Self {
        let (relocations, used, mentioned) = Default::default();
        let function = focus.function.and_then(|name| find_function(linked, name));
        let lines = lines_by_section(linked, focus);
        let mut subject = Subject { inputs, linked, focus, function, relocations, used, mentioned, lines };
        let mut relocations = linked.relocations(|unit| subject.shows_unit(unit));
        relocations.retain(|it| subject.shows_bytes(it.section, it.offset));
        for it in &relocations {
            let line = subject.line_at(it.section, it.offset);
            let first = subject.used.entry(it.target).or_default();
            *first = first.or(line);
        }
        let units = (0..linked.resolution.units.len() as u32).filter(|&unit| subject.shows_unit(unit));
        let mentioned = units.flat_map(|unit| linked.mentions(unit)).map(|(_, id)| Target::Global(id)).collect();
        Subject { relocations, mentioned, ..subject }
    }

    pub fn file(&self, unit: u32) -> &str {
        &self.linked.resolution.object(unit).name
    }

    pub fn section_name(&self, at: SectionRef) -> String {
        text(self.linked.resolution.section(at).name)
    }

    pub fn output_name(&self, index: u32) -> String {
        text(self.linked.collection.sections[index as usize].name)
    }

    pub fn shows_unit(&self, unit: u32) -> bool {
        match self.focus.function {
            Some(_) => self.function.as_ref().is_some_and(|it| it.section.unit == unit),
            None => self.focus.shows_runtime || self.linked.resolution.units[unit as usize].role != Role::Runtime,
        }
    }

    fn shows_bytes(&self, section: SectionRef, offset: u64) -> bool {
        self.function.as_ref().is_none_or(|it| it.section == section && it.offsets.contains(&offset))
    }

    pub fn shows_symbol(&self, target: Target) -> bool {
        match (&self.function, target) {
            (Some(function), _) => function.target == target || self.used.contains_key(&target),
            (None, Target::Local(at)) => self.shows_unit(at.unit),
            (None, Target::Global(_)) => self.mentioned.contains(&target),
        }
    }

    /// Whose the things are that are not shown, and how to see them.
    pub fn folded(&self) -> &'static str {
        if self.focus.function.is_some() { "outside the function" } else { "of the runtime (--runtime)" }
    }

    pub fn line_at(&self, section: SectionRef, offset: u64) -> Line {
        let placed = self.lines.get(&section)?;
        let found = placed.get(placed.partition_point(|it| it.range.end <= offset))?;
        found.range.contains(&offset).then_some(found.line)
    }

    /// Where the source defines `target`, or else where it first uses it.
    pub fn line_of(&self, target: Target) -> Line {
        let resolution = &self.linked.resolution;
        let defined = || self.line_at(resolution.home(target)?, resolution.symbol(self.linked.definer(target)?).value);
        defined().or_else(|| *self.used.get(&target)?)
    }

    /// In the order of their addresses, with the neighbours from one line joined.
    pub fn line_ranges(&self) -> Vec<LineRange> {
        let mut ranges = Vec::new();
        for (&at, placed) in &self.lines {
            let section = self.linked.resolution.section(at);
            let is_copied = section.is_loaded() && !section.holds_frames() && self.shows_unit(at.unit);
            let Some(start) = self.linked.layout.input(at).filter(|_| is_copied) else { continue };
            ranges.extend(placed.iter().filter(|it| self.shows_bytes(at, it.range.start)).map(|it| LineRange {
                line: it.line,
                section: start.section.map(|index| self.output_name(index)).unwrap_or_default(),
                addresses: start.address + it.range.start..start.address + it.range.end,
            }));
        }
        ranges.sort_by(|a, b| (a.addresses.start, &a.section).cmp(&(b.addresses.start, &b.section)));
        ranges.dedup_by(|next, last| {
            let joins =
                (next.line, &next.section, next.addresses.start) == (last.line, &last.section, last.addresses.end);
            if joins {
                last.addresses.end = next.addresses.end;
            }
            joins
        });
        ranges
    }
}

fn lines_by_section<'a>(linked: &Linked, focus: &Focus<'a>) -> HashMap<SectionRef, Vec<&'a Placed>> {
    let mut lines: HashMap<_, Vec<_>> = HashMap::new();
    let mut units = linked.resolution.units.iter().zip(0..);
    let Some((source, unit)) = units.find(|(it, _)| Some(&it.object.name) == focus.source.as_ref()) else {
        return lines;
    };
    let sections = source.object.sections.iter().enumerate().rev();
    let by_name: HashMap<&[u8], u32> = sections.map(|(index, section)| (section.name, index as u32)).collect();
    for placed in focus.placed.iter().filter(|it| !it.range.is_empty()) {
        if let Some(&section) = by_name.get(placed.section.as_bytes()) {
            lines.entry(SectionRef { unit, section }).or_default().push(placed);
        }
    }
    lines.values_mut().for_each(|placed| placed.sort_by_key(|it| it.range.start));
    lines
}

/// Of several with one name, the first input's. One whose size is not given runs up to the next function.
fn find_function(linked: &Linked, name: &str) -> Option<Extent> {
    let resolution = &linked.resolution;
    let extent = |target| {
        let section =
            resolution.home(target).filter(|&at| resolution.section(at).flags.contains(elf::SHF_EXECINSTR))?;
        let symbol = resolution.symbol(linked.definer(target)?);
        let is_later_function = |other: &&Symbol| {
            (other.kind == elf::STT_FUNC || other.binding != elf::STB_LOCAL)
                && other.place == Place::Section(section.section)
                && other.value > symbol.value
        };
        let later = resolution.object(section.unit).symbols.iter().filter(is_later_function);
        let end = match symbol.size {
            0 => later.map(|other| other.value).fold(resolution.section(section).size, u64::min),
            size => symbol.value.saturating_add(size),
        };
        Some(Extent { target, section, offsets: symbol.value..end })
    };
    let named = linked.symbols().filter(|&target| resolution.name(target) == name.as_bytes());
    named
        .filter_map(extent)
        .min_by_key(|it| (resolution.units[it.section.unit as usize].role == Role::Runtime, it.section.unit))
}
