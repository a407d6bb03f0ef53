//! Gives addresses by following a script from top to bottom.
//!
//! An expression may name what comes after it, so the script is followed again and again, each pass with the
//! values of the one before, until nothing changes. Only the errors of that last pass count.

use object::elf;
use rustc_hash::{FxHashMap, FxHashSet};

use super::values::{Base, Value, align};
use super::{Layout, Location, Placement};
use crate::collect::{Class, Collection, OutputSection, Planned, Source, Step};
use crate::error::{LinkError, text};
use crate::resolve::{Definition, GlobalId, Provided, Resolution};
use crate::script::{Assignment, Description, Expression, Fill, SectionKind, Statement};
use crate::{Options, Output};

const MOST_PASSES: usize = 100;
const LARGEST_ALIGNMENT: u64 = 1 << 32;

/// Where a step's section is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Extent {
    pub address: u64,
    pub load_address: u64,
    pub size: u64,
    pub alignment: u64,
    /// The output section that its symbols belong to: itself, unless it is left out.
    pub nearest: Option<u32>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Region {
    pub origin: u64,
    pub length: u64,
    /// The first free address.
    pub next: u64,
    /// A section that says nothing of its load address keeps the same distance from it as this one.
    last: Option<Extent>,
    /// The first output section that goes past its end.
    overflowed_by: Option<u32>,
}

/// What the `DATA_SEGMENT_` functions have marked.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DataSegment {
    pub start: Option<u64>,
    pub relro_end: Option<u64>,
    pub end: u64,
    pub saves_page: bool,
}

/// Positions among the regions.
#[derive(Clone, Copy, Default)]
struct Regions {
    run: Option<usize>,
    load: Option<usize>,
}

pub(super) struct Pass<'link, 'data> {
    pub resolution: &'link Resolution<'data>,
    pub collection: &'link Collection<'data>,
    pub options: &'link Options,
    pub layout: &'link mut Layout,
    pub by_name: FxHashMap<&'data [u8], usize>,
    /// One for each step.
    pub extents: Vec<Extent>,
    /// The script's, and then one that is all of memory.
    pub regions: Vec<Region>,
    pub headers_size: u64,
    pub data: DataSegment,
    /// `.`
    pub counter: u64,
    /// The output section that is being followed.
    pub inside: Option<Base>,
    /// The last output section so far.
    pub nearest: Option<u32>,
    /// The symbols that this pass has set.
    pub assigned: FxHashSet<GlobalId>,
    pub errors: Vec<LinkError>,
    previous: Regions,
    /// The end of the thread-local variables so far. `.` does not pass those that are zeroed.
    threads_end: u64,
}

pub(super) fn follow(
    layout: &mut Layout,
    resolution: &Resolution,
    collection: &Collection,
    options: &Options,
) -> Result<(), Vec<LinkError>> {
    let named = collection.steps.iter().enumerate().rev().filter_map(|(index, step)| match step {
        Step::Section(planned) => Some((planned.section.name, index)),
        Step::Statement(_) => None,
    });
    let mut pass = Pass {
        resolution,
        collection,
        options,
        layout,
        by_name: named.collect(),
        extents: vec![Extent::default(); collection.steps.len()],
        regions: vec![Region::default(); options.script.regions.len() + 1],
        headers_size: 0,
        data: DataSegment::default(),
        counter: 0,
        inside: None,
        nearest: None,
        assigned: FxHashSet::default(),
        errors: Vec::new(),
        previous: Regions::default(),
        threads_end: 0,
    };
    for _ in 0..MOST_PASSES {
        let before = (pass.extents.clone(), pass.regions.clone(), pass.layout.globals.clone(), pass.headers_size);
        pass.run();
        let is_settled = (&before.0, &before.1, &before.2) == (&pass.extents, &pass.regions, &pass.layout.globals);
        if is_settled && before.3 == pass.headers_size && !pass.starts_saving_page() {
            if pass.errors.is_empty() {
                pass.check_overlaps();
            }
            let regions = pass.regions.iter().take(options.script.regions.len());
            pass.layout.regions = regions.map(|it| (it.origin..it.origin.wrapping_add(it.length), it.next)).collect();
            pass.errors.dedup();
            return if pass.errors.is_empty() { Ok(()) } else { Err(pass.errors) };
        }
    }
    Err(LinkError::new("the linker script's addresses never settle: one of them depends on itself").into())
}

fn admits(attributes: &str, section: &OutputSection) -> bool {
    let has = |letter| match letter {
        'r' => !section.flags.contains(elf::SHF_WRITE),
        'w' => section.flags.contains(elf::SHF_WRITE),
        'x' => section.flags.contains(elf::SHF_EXECINSTR),
        'a' => true,
        _ => section.kind != elf::SHT_NOBITS,
    };
    // Each `!` turns the sense of the letters after it.
    let has_any = |first| attributes.split('!').skip(first).step_by(2).flat_map(str::chars).any(has);
    has_any(0) && !has_any(1)
}

impl<'link, 'data> Pass<'link, 'data> {
    fn run(&mut self) {
        (self.counter, self.previous, self.threads_end) = (0, Regions::default(), 0);
        self.nearest = (!self.collection.sections.is_empty()).then_some(0);
        self.errors.clear();
        self.assigned.clear();
        self.layout.data.clear();
        for (index, region) in self.options.script.regions.iter().enumerate() {
            let (origin, length) = (self.number(&region.origin), self.number(&region.length));
            self.regions[index] = Region { origin, length, next: origin, ..Region::default() };
        }
        self.regions[self.options.script.regions.len()] = Region::default();
        for (index, step) in self.collection.steps.iter().enumerate() {
            match step {
                Step::Statement(statement) => self.carry_out(statement),
                Step::Section(planned) => self.extents[index] = self.place(planned),
            }
        }
        self.check_regions();
        self.make_segments();
        self.layout.locate_parts(self.resolution, self.collection);
        self.layout.locate_globals(self.resolution, self.collection);
    }

    /// Whether the data would cover a page less if it started at the start of one. It is tried only once.
    fn starts_saving_page(&mut self) -> bool {
        let DataSegment { start: Some(start), relro_end: None, end, saves_page: false } = self.data else {
            return false;
        };
        let page = self.options.common_page_size();
        let (first, last) = (start.wrapping_neg() % page, end % page);
        self.data.saves_page = first != 0 && last != 0 && start / page != end / page && first + last <= page;
        self.data.saves_page
    }

    fn note<T>(&mut self, result: Result<T, LinkError>) -> Option<T> {
        result.map_err(|error| self.errors.push(error)).ok()
    }

    fn value(&mut self, expression: &Expression) -> Option<Value> {
        let result = self.evaluate(expression);
        self.note(result)
    }

    pub fn number(&mut self, expression: &Expression) -> u64 {
        self.value(expression).map_or(0, |value| value.number)
    }

    fn alignment(&mut self, planned: &Planned, expression: Option<&Expression>) -> Option<u64> {
        let alignment = self.number(expression?);
        if alignment > LARGEST_ALIGNMENT {
            self.errors.push(planned.error(format_args!("has an impossible alignment, {alignment:#x}")));
        }
        Some(alignment.min(LARGEST_ALIGNMENT).next_power_of_two())
    }

    fn pattern(&mut self, fill: &Fill) -> Vec<u8> {
        match fill {
            Fill::Bytes(bytes) => bytes.clone(),
            Fill::Value(value) => (self.number(value) as u32).to_be_bytes().into(),
        }
    }

    fn carry_out(&mut self, statement: &Statement) {
        match statement {
            Statement::Assign(assignment) if assignment.moves_counter() => self.move_counter(assignment),
            Statement::Assign(assignment) => self.assign(assignment),
            Statement::Check(assertion) => _ = self.value(assertion),
            Statement::Datum { value, .. } => {
                let value = self.number(value);
                self.layout.data.push(value);
            }
            Statement::Section(_) | Statement::Inputs(_) | Statement::Fill(_) => {}
        }
    }

    fn move_counter(&mut self, assignment: &Assignment) {
        let Some(value) = self.value(&assignment.value) else { return };
        let (from, to) = (self.counter, self.location(value).address);
        if self.inside.is_none() {
            self.regions[self.options.script.regions.len()].next = to;
        } else if to < from {
            let problem = format_args!("'.' cannot move backwards in a section, from {from:#x} to {to:#x}");
            return self.errors.push(assignment.target.position.error(problem));
        }
        self.counter = to;
    }

    fn assign(&mut self, Assignment { target, value, is_provided, .. }: &Assignment) {
        let Some(id) = self.resolution.find(target.text.as_bytes()) else { return };
        let Definition::Provided(Provided::Assigned { is_absolute }) = self.resolution.global(id).definition else {
            return;
        };
        if *is_provided
            && (self.assigned.contains(&id) || !self.resolution.provided_by_script.contains(target.text.as_bytes()))
        {
            return;
        }
        if let Some(value) = self.value(value) {
            let Location { address, section } = self.location(value);
            self.layout.globals[id.0 as usize] = Some(Location { address, section: section.filter(|_| !is_absolute) });
            self.assigned.insert(id);
        }
    }

    fn choose_regions(&mut self, planned: &Planned, has_address: bool) -> Regions {
        let (script, section) = (&self.options.script, &planned.section);
        let mut find = |name: Option<&_>| self.note(script.region(name?));
        let named_load = find(planned.model.and_then(|it| it.load_region.as_ref()));
        let mut run = find(planned.model.and_then(|it| it.region.as_ref())).or(named_load.filter(|_| !has_address));
        let has_load_address = planned.description.is_some_and(|it| it.load_address.is_some());
        let is_like_previous = !has_address && !has_load_address && run == self.previous.run;
        self.previous = Regions { run, load: named_load.or(self.previous.load.filter(|_| is_like_previous)) };
        let is_chosen_by_attributes = planned.description.is_none() && self.previous.load.is_none() || run.is_none();
        if is_chosen_by_attributes
            && !has_address
            && section.flags.contains(elf::SHF_ALLOC)
            && !script.regions.is_empty()
        {
            run = run.or_else(|| script.regions.iter().position(|it| admits(&it.attributes, section)));
            if run.is_none() && section.parts.iter().any(|it| it.size > 0) {
                self.errors.push(planned.error("is in no memory region; name one with '> REGION'"));
            }
        }
        Regions { run, load: self.previous.load }
    }

    fn place(&mut self, planned: &Planned) -> Extent {
        let (section, description) = (&planned.section, planned.description);
        let is_loaded = section.flags.contains(elf::SHF_ALLOC) && self.options.output != Output::Relocatable;
        let given = match self.options.section_starts.iter().rfind(|it| it.0.as_bytes() == section.name) {
            Some(&(_, address)) => Some(address),
            None => description.and_then(|it| it.address.as_ref()).map(|it| self.number(it)),
        };
        let own_alignment = self.alignment(planned, description.and_then(|it| it.alignment.as_ref())).unwrap_or(1);
        let input_alignment = self.alignment(planned, description.and_then(|it| it.input_alignment.as_ref()));
        let alignment = self.least_alignment(planned).max(own_alignment).max(input_alignment.unwrap_or(1));
        let regions = self.choose_regions(planned, given.is_some());
        let run = regions.run.unwrap_or(self.options.script.regions.len());
        let is_thread_local = section.flags.contains(elf::SHF_TLS);
        let free = self.regions[run].next.max(if is_thread_local { self.threads_end } else { 0 });
        let address = match given {
            Some(address) => align(address, own_alignment),
            None if is_loaded || description.is_some_and(|it| it.kind == SectionKind::NoMemory) => {
                align(free, alignment)
            }
            None => 0,
        };
        let counter = self.counter;
        self.nearest = planned.output.filter(|_| section.flags.contains(elf::SHF_ALLOC)).or(self.nearest);
        let mut placement = self.fill_section(planned, address, input_alignment);
        let nearest = planned.output.or(self.nearest);
        let mut extent = Extent { address, load_address: address, size: placement.size, alignment, nearest };
        if is_loaded {
            // Each thread has its own zeroed variables, so the image leaves no room for them.
            let end = if section.class() == Class::ThreadZeros {
                given.unwrap_or(self.regions[run].next)
            } else {
                self.counter
            };
            self.threads_end = if is_thread_local { self.counter } else { self.threads_end };
            self.counter = address;
            let padding = address.wrapping_sub(free);
            let follows_address = regions.load.is_none() || regions.load == regions.run;
            let load_alignment = if follows_address && given.is_none() { alignment } else { own_alignment };
            extent.load_address = self.load_address(description, regions, extent, padding, load_alignment);
            let sets_symbols =
                planned.statements.iter().any(|it| matches!(it.1, Statement::Assign(it) if !it.is_provided));
            self.counter = if given.is_some() { address } else { counter };
            if planned.output.is_some() || sets_symbols {
                self.counter = end;
            }
            if (planned.output.is_some() || sets_symbols && !section.parts.is_empty())
                && section.class() != Class::ThreadZeros
            {
                self.occupy(planned, regions, extent);
            }
        } else {
            self.counter = counter;
        }
        if let Some(output) = planned.output {
            (placement.load_address, placement.alignment) = (extent.load_address, alignment);
            self.layout.sections[output as usize] = placement;
        }
        extent
    }

    /// The block of thread-local variables is as aligned as any of them.
    fn least_alignment(&self, planned: &Planned) -> u64 {
        if !planned.section.flags.contains(elf::SHF_TLS) || self.options.output == Output::Relocatable {
            return planned.section.alignment;
        }
        let mut block =
            self.collection.sections.iter().zip(0..).filter(|it| it.0.flags.contains(elf::SHF_TLS)).peekable();
        let is_first = block.peek().map(|it| it.1) == planned.output;
        block.filter(|_| is_first).map(|it| it.0.alignment).fold(planned.section.alignment, u64::max)
    }

    /// Places the parts, and carries out the statements between them.
    fn fill_section(&mut self, planned: &Planned, address: u64, input_alignment: Option<u64>) -> Placement {
        let mut placement = Placement { address, ..Placement::default() };
        placement.fills.extend(planned.description.and_then(|it| it.fill.as_ref()).map(|it| (0, self.pattern(it))));
        let output = planned.output.or(self.nearest);
        (self.counter, self.inside) = (address, Some(Base::Section { start: address, output }));
        let mut statements = planned.statements.iter().peekable();
        for index in 0..=planned.section.parts.len() {
            while let Some(&(_, statement)) = statements.next_if(|it| it.0 == index) {
                self.carry_out(statement);
                let pattern = match statement {
                    Statement::Fill(fill) => self.pattern(fill),
                    // The next gap starts the pattern afresh.
                    _ => placement.fills.last().map(|it| it.1.clone()).unwrap_or_default(),
                };
                placement.fills.push((self.counter - address, pattern));
            }
            let Some(part) = planned.section.parts.get(index) else { break };
            let alignment =
                input_alignment.filter(|_| !matches!(part.source, Source::Datum(_))).unwrap_or(part.alignment);
            let start =
                self.counter.checked_next_multiple_of(alignment).filter(|it| it.checked_add(part.size).is_some());
            let Some(start) = start else {
                self.errors.push(planned.error("does not fit in the address space"));
                placement.part_offsets.push(0);
                continue;
            };
            placement.part_offsets.push(start - address);
            self.counter = start + part.size;
            if let (None, Source::Section(at)) = (planned.output, part.source) {
                self.layout.inputs[at.unit as usize][at.section as usize] =
                    Some(Location { address: start, section: output });
            }
        }
        (placement.size, self.inside) = (self.counter - address, None);
        placement
    }

    /// `padding` is what aligning the section's own address skipped.
    fn load_address(
        &mut self,
        description: Option<&Description>,
        regions: Regions,
        extent: Extent,
        padding: u64,
        alignment: u64,
    ) -> u64 {
        if let Some(address) = description.and_then(|it| it.load_address.as_ref()) {
            return self.number(address);
        }
        let last = self.regions[regions.run.unwrap_or(self.options.script.regions.len())].last;
        match (regions.load.map(|index| self.regions[index].next), last) {
            (Some(free), _) if description.is_some_and(|it| it.aligns_with_input) => free.wrapping_add(padding),
            (Some(free), _) => align(free, alignment),
            (None, Some(last)) if extent.address.saturating_add(extent.size) > last.address || extent.size == 0 => {
                align(extent.address.wrapping_add(last.load_address.wrapping_sub(last.address)), alignment)
            }
            (None, _) => extent.address,
        }
    }

    /// Takes the section's room from its regions. It ends at `.`.
    fn occupy(&mut self, planned: &Planned, regions: Regions, extent: Extent) {
        let region = &mut self.regions[regions.run.unwrap_or(self.options.script.regions.len())];
        region.next = self.counter;
        region.last = if regions.load.is_none() { Some(extent) } else { region.last };
        let load = regions.load.filter(|_| regions.load != regions.run && planned.section.kind != elf::SHT_NOBITS);
        load.inspect(|&index| self.regions[index].next = extent.load_address.wrapping_add(extent.size));
        for (index, start) in [(regions.run, extent.address), (load, extent.load_address)] {
            let Some(index) = index else { continue };
            let (region, name) = (&mut self.regions[index], &self.options.script.regions[index].names[0]);
            if region.overflowed_by.is_some() || extent.size == 0 {
                continue;
            } else if start.wrapping_sub(region.origin) > region.length
                && planned.description.is_some_and(|it| it.address.is_some())
            {
                self.errors.push(planned.error(format_args!("starts at {start:#x}, outside the region '{name}'")));
            } else if region.next.wrapping_sub(region.origin) > region.length {
                region.overflowed_by = planned.output;
            }
        }
    }

    fn check_regions(&mut self) {
        for (region, described) in self.regions.iter().zip(&self.options.script.regions) {
            let Some((_, planned)) = self.loaded().find(|it| Some(it.0 as u32) == region.overflowed_by) else {
                continue;
            };
            let (name, excess) =
                (&described.names[0], region.next.wrapping_sub(region.origin).saturating_sub(region.length));
            self.errors.push(
                planned.error(format_args!("does not fit in the region '{name}', which overflows by {excess} bytes")),
            );
        }
    }

    /// The sections that are in the file and take memory, each with its position among the output sections.
    pub fn loaded(&self) -> impl Iterator<Item = (usize, &'link Planned<'data>)> + use<'link, 'data> {
        self.collection.steps.iter().filter_map(|step| match step {
            Step::Section(it) if it.section.flags.contains(elf::SHF_ALLOC) => Some((it.output? as usize, &**it)),
            _ => None,
        })
    }

    fn check_overlaps(&mut self) {
        if self.options.allows_overlaps || self.options.output == Output::Relocatable {
            return;
        }
        for (is_load, words) in [(false, "at"), (true, "loaded at")] {
            let counts = |it: &OutputSection| {
                if is_load { it.kind != elf::SHT_NOBITS } else { it.class() != Class::ThreadZeros }
            };
            let mut ranges =
                Vec::from_iter(self.loaded().filter(|it| counts(&it.1.section)).map(|(index, planned)| {
                    let placement = &self.layout.sections[index];
                    let start = if is_load { placement.load_address } else { placement.address };
                    (start..start.saturating_add(placement.size), planned)
                }));
            ranges.retain(|it| !it.0.is_empty());
            ranges.sort_by_key(|it| it.0.start);
            for [(first, one), (second, other)] in
                ranges.array_windows().filter(|[one, other]| other.0.start < one.0.end)
            {
                // Sections that are loaded apart may take turns at one address.
                let load_address =
                    |it: &Planned| it.output.map(|index| self.layout.sections[index as usize].load_address);
                if is_load || first.start != second.start || load_address(one) == load_address(other) {
                    let name = text(one.section.name);
                    self.errors.push(
                        other.error(format_args!("{words} {second:#x?} overlaps section {name} {words} {first:#x?}")),
                    );
                }
            }
            if !self.errors.is_empty() {
                return;
            }
        }
    }
}
