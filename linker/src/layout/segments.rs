//! Once a script has given the addresses, groups the sections into segments and gives them places in the file.
//!
//! `PHDRS` says which segments there are. Without it, neighbours share a segment if they share a page, or if they
//! have the same permissions and no whole page lies between them. In a flat binary, a section's place in the file is
//! its load address, less the lowest.

use object::elf;

use super::scripted::Pass;
use super::{FILE_HEADER_SIZE, PROGRAM_HEADER_SIZE, Segment};
use crate::collect::{Class, DynamicPart, OutputSection, Source, Step};
use crate::error::LinkError;
use crate::resolve::{Definition, Provided};
use crate::script::Header;
use crate::{Output, Paging};

/// A file with more than this beyond its inputs' bytes comes of a mistaken address.
const MOST_PADDING: u64 = 1 << 31;

/// A segment whose place is not yet known.
#[derive(Clone)]
struct Draft {
    kind: elf::ProgramType,
    /// Positions among the output sections.
    sections: Vec<usize>,
    /// From which offset it holds the file's headers.
    headers_from: Option<u64>,
    load_address: Option<u64>,
    permissions: Option<elf::ProgramFlags>,
}

impl Draft {
    fn new(kind: elf::ProgramType, sections: Vec<usize>) -> Draft {
        Draft { kind, sections, headers_from: None, load_address: None, permissions: None }
    }
}

fn permissions(section: &OutputSection) -> elf::ProgramFlags {
    let given = [(elf::SHF_WRITE, elf::PF_W), (elf::SHF_EXECINSTR, elf::PF_X)];
    given.into_iter().filter(|it| section.flags.contains(it.0)).fold(elf::PF_R, |sum, it| sum | it.1)
}

impl Pass<'_, '_> {
    pub(super) fn make_segments(&mut self) {
        let threads = self.loaded().filter(|it| it.1.section.flags.contains(elf::SHF_TLS));
        let threads = Draft::new(elf::PT_TLS, threads.map(|it| it.0).collect());
        let block = self.describe(&threads);
        let size = super::values::align(block.memory_size, block.alignment);
        self.layout.thread_block = block.address..block.address.wrapping_add(size);
        if self.options.is_binary() {
            self.place_flat();
        } else if self.options.output == Output::Relocatable {
            self.place_rest(FILE_HEADER_SIZE, &vec![false; self.collection.sections.len()]);
        } else {
            self.check_threads(&threads);
            let drafts = match &self.options.script.headers {
                Some(headers) => self.listed_drafts(headers),
                None => self.usual_drafts(threads),
            };
            // It never shrinks, or it could go back and forth.
            self.headers_size = self.headers_size.max(FILE_HEADER_SIZE + PROGRAM_HEADER_SIZE * drafts.len() as u64);
            self.place_segments(&drafts);
        }
        let parts = self.collection.sections.iter().filter(|it| it.kind != elf::SHT_NOBITS).flat_map(|it| &it.parts);
        if self.layout.contents_end > parts.map(|it| it.size).fold(MOST_PADDING, u64::saturating_add) {
            let problem = format!("the output would be {:#x} bytes, nearly all padding", self.layout.contents_end);
            self.errors.push(LinkError::new(problem).with_note("check the sections' load addresses"));
        }
    }

    fn check_threads(&mut self, threads: &Draft) {
        let (Some(&first), Some(&last)) = (threads.sections.first(), threads.sections.last()) else { return };
        let is_between = |index: usize| (first..last).contains(&index) && self.layout.sections[index].size > 0;
        let stranger = self.loaded().find(|it| is_between(it.0) && !threads.sections.contains(&it.0));
        self.errors.extend(stranger.map(|it| it.1.error("lies between the sections of thread-local variables")));
    }

    fn place_flat(&mut self) {
        let has_bytes = |index: usize| {
            self.collection.sections[index].kind != elf::SHT_NOBITS && self.layout.sections[index].size > 0
        };
        let written = Vec::from_iter(self.loaded().map(|it| it.0).filter(|&it| has_bytes(it)));
        let lowest = written.iter().map(|&it| self.layout.sections[it].load_address).min().unwrap_or(0);
        self.layout.contents_end = 0;
        for index in written {
            let placement = &mut self.layout.sections[index];
            placement.offset = placement.load_address - lowest;
            self.layout.contents_end = self.layout.contents_end.max(placement.offset.saturating_add(placement.size));
        }
    }

    /// A section that names no segment is in those of the section before it.
    fn listed_drafts(&mut self, headers: &[Header]) -> Vec<Draft> {
        let mut drafts = Vec::from_iter(headers.iter().map(|it| {
            Draft {
                headers_from: it
                    .has_file_header
                    .then_some(0)
                    .or((it.has_program_headers || it.kind == elf::PT_PHDR).then_some(FILE_HEADER_SIZE)),
                load_address: it.load_address.as_ref().map(|it| self.number(it)),
                permissions: it.flags.as_ref().map(|it| elf::ProgramFlags(self.number(it) as u32)),
                ..Draft::new(it.kind, Vec::new())
            }
        }));
        let planned =
            self.collection.steps.iter().filter_map(|it| if let Step::Section(it) = it { Some(it) } else { None });
        let mut names =
            planned.clone().filter_map(|it| it.description).map(|it| &it.headers[..]).find(|it| !it.is_empty());
        for planned in planned {
            let own = planned.description.map(|it| &it.headers[..]).filter(|it| !it.is_empty());
            names = own.or(names);
            let Some(output) = planned.output.filter(|_| planned.section.flags.contains(elf::SHF_ALLOC)) else {
                continue;
            };
            for name in names.unwrap_or_default().iter().filter(|it| it.text != "NONE") {
                match headers.iter().position(|it| it.name.text == name.text) {
                    Some(at) if own.is_none() && drafts[at].kind == elf::PT_INTERP => {}
                    Some(at) if drafts[at].sections.last() == Some(&(output as usize)) => {}
                    Some(at) => drafts[at].sections.push(output as usize),
                    None => self
                        .errors
                        .push(name.position.error(format_args!("there is no segment '{}' in PHDRS", name.text))),
                }
            }
        }
        for draft in &mut drafts {
            draft.sections.sort_by_key(|&it| self.layout.sections[it].load_address);
        }
        drafts
    }

    fn usual_drafts(&mut self, threads: Draft) -> Vec<Draft> {
        let sections = &self.collection.sections;
        let holding =
            |source| self.loaded().find(|it| it.1.section.parts.iter().any(|it| it.source == source)).map(|it| it.0);
        let (mut drafts, mut loads) = (Vec::new(), self.loads());
        let interpreter = self.loaded().find(|it| it.1.section.name == b".interp").map(|it| it.0);
        if let Some(first) = loads.first_mut()
            && self.options.paging == Paging::Paged
        {
            let start = &self.layout.sections[first.sections[0]];
            let has_room = start.address % self.options.page_size() >= self.headers_size;
            // The C library finds its thread-local variables through the headers.
            let definition = self.resolution.find(b"__ehdr_start").map(|id| self.resolution.global(id).definition);
            let is_hosted = interpreter.is_some()
                || self.options.output == Output::Shared
                || matches!(definition, Some(Definition::Provided(Provided::ImageStart)));
            let is_meant = self.options.uses_standard_script() || self.options.script.leaves_room_for_headers;
            let is_wanted = is_hosted || is_meant || has_room && !threads.sections.is_empty();
            first.headers_from = (is_wanted && start.address.min(start.load_address) >= self.headers_size).then_some(0);
        }
        if let Some(index) = interpreter {
            let own = Draft { headers_from: Some(FILE_HEADER_SIZE), ..Draft::new(elf::PT_PHDR, Vec::new()) };
            drafts.extend(loads.first().and_then(|it| it.headers_from).map(|_| own));
            drafts.push(Draft::new(elf::PT_INTERP, vec![index]));
        }
        loads.sort_by_key(|it| self.layout.sections[it.sections[0]].address);
        drafts.append(&mut loads);
        drafts.extend(holding(Source::Dynamic(DynamicPart::Entries)).map(|it| Draft::new(elf::PT_DYNAMIC, vec![it])));
        let notes = self.loaded().filter(|it| sections[it.0].kind == elf::SHT_NOTE);
        drafts.extend(notes.map(|it| Draft::new(elf::PT_NOTE, vec![it.0])));
        drafts.extend((!threads.sections.is_empty()).then_some(Draft { permissions: Some(elf::PF_R), ..threads }));
        drafts.extend(holding(Source::FrameIndex).map(|it| Draft::new(elf::PT_GNU_EH_FRAME, vec![it])));
        let stack = if self.resolution.has_executable_stack(self.options) {
            elf::PF_R | elf::PF_W | elf::PF_X
        } else {
            elf::PF_R | elf::PF_W
        };
        drafts.push(Draft { permissions: Some(stack), ..Draft::new(elf::PT_GNU_STACK, Vec::new()) });
        if let (Some(start), Some(end)) = (self.data.start, self.data.relro_end) {
            let inside =
                self.loaded().map(|it| it.0).filter(|&it| (start..end).contains(&self.layout.sections[it].address));
            let inside = Vec::from_iter(inside.filter(|&it| sections[it].class() != Class::ThreadZeros));
            let relro = Draft { permissions: Some(elf::PF_R), ..Draft::new(elf::PT_GNU_RELRO, inside) };
            drafts.extend((!relro.sections.is_empty()).then_some(relro));
        }
        drafts
    }

    /// In the order of their load addresses.
    fn loads(&self) -> Vec<Draft> {
        let (sections, placements, page) = (&self.collection.sections, &self.layout.sections, self.options.page_size());
        let takes_memory = |&index: &usize| placements[index].size > 0 && sections[index].class() != Class::ThreadZeros;
        let mut order = Vec::from_iter(self.loaded().map(|it| it.0).filter(takes_memory));
        order.sort_by_key(|&it| (placements[it].load_address, placements[it].address));
        let (mut loads, mut so_far) = (Vec::<Draft>::new(), elf::PF_R);
        for index in order {
            let (next, wanted) = (&placements[index], permissions(&sections[index]));
            let joins = |&last: &usize| {
                let (before, end) = (&placements[last], placements[last].address + placements[last].size);
                let is_shifted_alike =
                    before.load_address.wrapping_sub(before.address) == next.load_address.wrapping_sub(next.address);
                let is_paged = self.options.paging == Paging::Paged;
                match () {
                    () if !is_shifted_alike || next.address < end => false,
                    () if is_paged && (end - 1) / page == next.address / page => true,
                    () if next.address / page > end.div_ceil(page) => false,
                    () if sections[last].kind == elf::SHT_NOBITS && sections[index].kind != elf::SHT_NOBITS => false,
                    () => {
                        !is_paged || so_far.contains(wanted) && so_far.contains(elf::PF_X) == wanted.contains(elf::PF_X)
                    }
                }
            };
            match loads.last_mut() {
                Some(load) if load.sections.last().is_some_and(joins) => load.sections.push(index),
                _ => {
                    loads.push(Draft::new(elf::PT_LOAD, vec![index]));
                    so_far = elf::PF_R;
                }
            }
            so_far |= wanted;
        }
        loads
    }

    /// The segment that covers the draft's sections, where they now are.
    fn describe(&self, draft: &Draft) -> Segment {
        let mut segment =
            Segment::empty(draft.kind, elf::PF_R, 0, 0, if draft.kind == elf::PT_GNU_STACK { 16 } else { 1 });
        if let Some(first) = draft.sections.first().map(|&it| &self.layout.sections[it]) {
            (segment.address, segment.load_address, segment.offset) = (first.address, first.load_address, first.offset);
        }
        for (section, placement) in
            draft.sections.iter().map(|&it| (&self.collection.sections[it], &self.layout.sections[it]))
        {
            if draft.kind == elf::PT_TLS || section.class() != Class::ThreadZeros {
                segment.memory_size =
                    segment.memory_size.max((placement.address + placement.size).saturating_sub(segment.address));
            }
            if section.kind != elf::SHT_NOBITS {
                segment.file_size = segment.memory_size;
            }
            segment.permissions |= permissions(section);
            segment.alignment = segment.alignment.max(placement.alignment);
        }
        match draft.kind {
            elf::PT_LOAD if self.options.paging == Paging::Paged => {
                // The loader keeps an alignment beyond a page only if a segment asks for it.
                let asked = if self.options.output.moves() { segment.alignment } else { 1 };
                segment.alignment = self.options.page_size().max(asked);
            }
            elf::PT_GNU_RELRO if let Some(end) = self.data.relro_end => {
                segment.memory_size = end.saturating_sub(segment.address)
            }
            elf::PT_GNU_STACK => segment.memory_size = self.options.stack_size,
            _ => {}
        }
        segment.permissions = draft.permissions.unwrap_or(segment.permissions);
        segment.load_address = draft.load_address.unwrap_or(segment.load_address);
        segment
    }

    fn place_segments(&mut self, drafts: &[Draft]) {
        let mut segments = Vec::from_iter(drafts.iter().map(|it| self.describe(it)));
        let mut loads = Vec::from_iter(drafts.iter().zip(&mut segments).filter(|it| it.0.kind == elf::PT_LOAD));
        loads.sort_by_key(|it| (it.0.headers_from.is_none(), it.1.load_address));
        let (mut end, mut is_placed) = (self.headers_size, vec![false; self.collection.sections.len()]);
        let mut headers = None;
        for (draft, segment) in loads {
            // An address and its offset agree within a page.
            segment.offset = end.saturating_add(segment.address.wrapping_sub(end) % segment.alignment);
            for &index in &draft.sections {
                let placement = &mut self.layout.sections[index];
                placement.offset = segment.offset.saturating_add(placement.address.wrapping_sub(segment.address));
                if std::mem::replace(&mut is_placed[index], true) || placement.address < segment.address {
                    let planned = self.loaded().find(|it| it.0 == index);
                    self.errors.extend(
                        planned
                            .map(|it| it.1.error("cannot be in its loadable segments: it is in two, or out of order")),
                    );
                }
            }
            end = if segment.file_size > 0 { segment.offset.saturating_add(segment.file_size) } else { end };
            if let Some(from) = draft.headers_from {
                self.take_in_headers(draft, segment, from);
                headers.get_or_insert((segment.address.wrapping_sub(from), segment.load_address.wrapping_sub(from)));
            }
        }
        self.place_rest(end, &is_placed);
        let (address, load_address) = headers.unwrap_or_default();
        self.layout.image_base =
            headers.map_or(segments.iter().find(|it| it.kind == elf::PT_LOAD).map_or(0, |it| it.address), |it| it.0);
        for (draft, segment) in drafts.iter().zip(&mut segments).filter(|it| it.0.kind != elf::PT_LOAD) {
            *segment = self.describe(draft);
            if let Some(from) = draft.headers_from {
                (segment.address, segment.load_address) = (address.wrapping_add(from), load_address.wrapping_add(from));
                let size = FILE_HEADER_SIZE + PROGRAM_HEADER_SIZE * drafts.len() as u64 - from;
                (segment.offset, segment.file_size, segment.memory_size, segment.alignment) = (from, size, size, 8);
            }
        }
        self.layout.segments = segments;
    }

    /// Stretches a segment back to the offset `from`.
    fn take_in_headers(&mut self, draft: &Draft, segment: &mut Segment, from: u64) {
        let added = segment.offset - from;
        if added > segment.address {
            let error = LinkError::new("there is no room for the file's headers before the first section");
            return self.errors.push(error.with_note("start at an address such as '. = 0x10000 + SIZEOF_HEADERS'"));
        }
        (segment.address, segment.offset) = (segment.address - added, from);
        segment.load_address = draft.load_address.unwrap_or(segment.load_address.wrapping_sub(added));
        segment.file_size = segment.file_size.saturating_add(added);
        segment.memory_size = segment.memory_size.saturating_add(added);
    }

    /// The sections that are in no segment follow the others.
    fn place_rest(&mut self, mut end: u64, is_placed: &[bool]) {
        let mut previous = (0u64, 0u64);
        for (index, (section, placement)) in self.collection.sections.iter().zip(&mut self.layout.sections).enumerate()
        {
            if is_placed[index] {
                previous = (placement.address, placement.offset);
            } else if section.kind == elf::SHT_NOBITS || placement.size == 0 {
                placement.offset = previous.1.wrapping_add(placement.address.wrapping_sub(previous.0)).min(end);
            } else {
                placement.offset = end.checked_next_multiple_of(placement.alignment.min(4096)).unwrap_or(u64::MAX);
                end = placement.offset.saturating_add(placement.size);
            }
        }
        self.layout.contents_end = end;
    }
}
