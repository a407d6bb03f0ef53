//! Gathers the live input sections, and what the linker makes itself, into output sections.

use std::cmp::{Ordering, Reverse};

use object::elf;
use rustc_hash::FxHashMap;

use super::{Dynamic, DynamicPart, Frames, Liveness, Merges, Tables};
use crate::error::text;
use crate::resolve::{Definition, GlobalId, Resolution, SectionRef};
use crate::{Options, Order, Output};

/// `.text.main` goes into `.text`, and so on. A longer name comes before its own prefix.
const FAMILIES: [&[u8]; 11] = [
    b".text",
    b".rodata",
    b".data.rel.ro",
    b".data",
    b".bss",
    b".tdata",
    b".tbss",
    b".init_array",
    b".fini_array",
    b".preinit_array",
    b".gcc_except_table",
];

/// Constructors with no priority run after all those that have one.
const NO_PRIORITY: u32 = 65536;

#[derive(Clone, Debug)]
pub struct OutputSection<'data> {
    pub name: &'data [u8],
    pub kind: elf::SectionType,
    pub flags: elf::SectionFlags,
    pub alignment: u64,
    pub(crate) parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Part {
    pub source: Source,
    pub size: u64,
    pub alignment: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Source {
    Section(SectionRef),
    Common(GlobalId),
    Frames,
    FrameIndex,
    Slots,
    Stubs,
    /// Tells the start-up code which resolver fills the slot of each stub.
    StubRelocations,
    BuildId,
    /// Room for a shared library's variable: a position in the list of copies.
    Copy(usize),
    Dynamic(DynamicPart),
    /// A script's `BYTE` or its like: a position among them all.
    Datum(usize),
}

/// The kinds of output section, in the order in which they lie in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Class {
    Note,
    ReadOnly,
    Code,
    WritableCode,
    ThreadData,
    ThreadZeros,
    /// Written by relocation and then only read.
    Relocated,
    Data,
    Zeros,
    NotLoaded,
}

impl<'data> OutputSection<'data> {
    pub(super) fn new(name: &'data [u8]) -> Self {
        OutputSection { name, kind: elf::SHT_NOBITS, flags: Default::default(), alignment: 1, parts: Vec::new() }
    }

    pub(super) fn add(&mut self, kind: elf::SectionType, flags: elf::SectionFlags, part: Part) {
        self.flags |= flags & (elf::SHF_ALLOC | elf::SHF_WRITE | elf::SHF_EXECINSTR | elf::SHF_TLS);
        self.kind = match self.name {
            b".init_array" => elf::SHT_INIT_ARRAY,
            b".fini_array" => elf::SHT_FINI_ARRAY,
            _ if kind == elf::SHT_NOBITS && !flags.contains(elf::SHF_EXECINSTR) => self.kind,
            _ if kind != elf::SHT_NOBITS && (self.parts.is_empty() || kind == self.kind) => kind,
            _ => elf::SHT_PROGBITS,
        };
        self.alignment = self.alignment.max(part.alignment);
        self.parts.push(part);
    }

    pub(crate) fn class(&self) -> Class {
        let has = |flag| self.flags.contains(flag);
        let zeros = self.kind == elf::SHT_NOBITS;
        match self.name {
            _ if !has(elf::SHF_ALLOC) => Class::NotLoaded,
            _ if has(elf::SHF_TLS) && zeros => Class::ThreadZeros,
            _ if has(elf::SHF_TLS) => Class::ThreadData,
            _ if has(elf::SHF_EXECINSTR) && has(elf::SHF_WRITE) => Class::WritableCode,
            _ if has(elf::SHF_EXECINSTR) => Class::Code,
            _ if zeros => Class::Zeros,
            _ if !has(elf::SHF_WRITE) && self.kind == elf::SHT_NOTE => Class::Note,
            _ if !has(elf::SHF_WRITE) => Class::ReadOnly,
            b".data.rel.ro" | b".dynamic" | b".got" | b".init_array" | b".fini_array" | b".preinit_array" => {
                Class::Relocated
            }
            _ => Class::Data,
        }
    }
}

#[derive(Default)]
struct Gatherer<'data> {
    sections: Vec<OutputSection<'data>>,
    by_name: FxHashMap<&'data [u8], usize>,
}

impl<'data> Gatherer<'data> {
    fn add(&mut self, name: &'data [u8], kind: elf::SectionType, flags: elf::SectionFlags, part: Part) {
        let index = *self.by_name.entry(name).or_insert_with(|| {
            self.sections.push(OutputSection::new(name));
            self.sections.len() - 1
        });
        self.sections[index].add(kind, flags, part);
    }

    fn add_commons(&mut self, resolution: &Resolution, options: &Options) {
        let writable = elf::SHF_ALLOC | elf::SHF_WRITE;
        let mut commons =
            Vec::from_iter(resolution.globals.iter().zip(0..).filter_map(|(global, id)| match global.definition {
                Definition::Common { first, size, alignment } => Some((id, first, size, alignment)),
                _ => None,
            }));
        if options.sorts_commons {
            commons.sort_by_key(|it| Reverse(it.3));
        }
        for (id, first, size, alignment) in commons {
            let part = Part { source: Source::Common(GlobalId(id)), size, alignment };
            match resolution.symbol(first).kind {
                elf::STT_TLS => self.add(b".tbss", elf::SHT_NOBITS, writable | elf::SHF_TLS, part),
                _ => self.add(b".bss", elf::SHT_NOBITS, writable, part),
            }
        }
    }

    fn add_dynamic(&mut self, resolution: &Resolution, dynamic: &Dynamic, tables: &Tables) {
        for (number, &at) in tables.copies.iter().enumerate() {
            let (size, alignment) = (resolution.shared(at).size, resolution.shared(at).alignment);
            self.add(
                b".bss",
                elf::SHT_NOBITS,
                elf::SHF_ALLOC | elf::SHF_WRITE,
                Part { source: Source::Copy(number), size, alignment },
            );
        }
        let mut add = |name, kind, flags, part, size: usize, alignment| {
            if size != 0 {
                self.add(
                    name,
                    kind,
                    elf::SHF_ALLOC | flags,
                    Part { source: Source::Dynamic(part), size: size as u64, alignment },
                );
            }
        };
        let (read_only, calls, relocated) =
            (elf::SectionFlags::default(), tables.calls.len(), tables.calls.len() + tables.stubs.len());
        for (number, it) in dynamic.finished.iter().enumerate() {
            let alignment = if matches!(it.kind, elf::SHT_PROGBITS | elf::SHT_STRTAB) { 1 } else { 8 };
            add(it.name, it.kind, read_only, DynamicPart::Finished(number), it.bytes.len(), alignment);
        }
        let slots = if relocated > 0 { calls + Tables::RESERVED_CALL_SLOTS as usize } else { 0 };
        add(b".dynsym", elf::SHT_DYNSYM, read_only, DynamicPart::Symbols, 24 * (dynamic.symbols.len() + 1), 8);
        add(b".rela.dyn", elf::SHT_RELA, read_only, DynamicPart::Relocations, 24 * tables.at_load.len(), 8);
        add(b".rela.plt", elf::SHT_RELA, read_only, DynamicPart::CallRelocations, 24 * relocated, 8);
        add(
            b".plt",
            elf::SHT_PROGBITS,
            elf::SHF_EXECINSTR,
            DynamicPart::Calls,
            Tables::CALL_SIZE as usize * (calls + usize::from(calls > 0)),
            16,
        );
        add(b".dynamic", elf::SHT_DYNAMIC, elf::SHF_WRITE, DynamicPart::Entries, 16 * dynamic.entries.len(), 8);
        add(
            b".got.plt",
            elf::SHT_PROGBITS,
            elf::SHF_WRITE,
            DynamicPart::CallSlots,
            Tables::SLOT_SIZE as usize * slots,
            8,
        );
    }

    fn add_tables(&mut self, frames: &Frames, tables: &Tables, options: &Options, is_dynamic: bool) {
        let mut add = |name, kind, flags, source, size, alignment| {
            if size != 0 {
                self.add(name, kind, elf::SHF_ALLOC | flags, Part { source, size, alignment });
            }
        };
        let read_only = elf::SectionFlags::default();
        let (slots, stubs) = (tables.slots.len() as u64, tables.stubs.len() as u64);
        if !frames.records.is_empty() || frames.is_ended_by_input {
            if options.frame_index && options.output != Output::Relocatable {
                let size = 12 + 8 * frames.descriptions().count() as u64;
                add(b".eh_frame_hdr", elf::SHT_PROGBITS, read_only, Source::FrameIndex, size, 4);
            }
            // Firmware has no unwinder to look for the end of the list, and no room to spare.
            let is_ended = frames.is_ended_by_input || is_dynamic || !options.follows_script();
            add(b".eh_frame", elf::SHT_PROGBITS, read_only, Source::Frames, frames.size + 4 * u64::from(is_ended), 8);
        }
        if let Some(id) =
            options.build_id.as_ref().filter(|_| !options.is_binary() && options.output != Output::Relocatable)
        {
            add(b".note.gnu.build-id", elf::SHT_NOTE, read_only, Source::BuildId, id.note_size() as u64, 4);
        }
        let entry_size = size_of::<elf::Rela64<object::LittleEndian>>() as u64;
        add(
            b".rela.iplt",
            elf::SHT_RELA,
            read_only,
            Source::StubRelocations,
            if is_dynamic { 0 } else { stubs * entry_size },
            8,
        );
        add(b".iplt", elf::SHT_PROGBITS, elf::SHF_EXECINSTR, Source::Stubs, stubs * Tables::STUB_SIZE, 8);
        add(b".got", elf::SHT_PROGBITS, elf::SHF_WRITE, Source::Slots, slots * Tables::SLOT_SIZE, 8);
    }
}

pub(super) fn gather<'data>(
    resolution: &Resolution<'data>,
    live: &Liveness,
    merges: &Merges,
    frames: &Frames,
    tables: &Tables,
    options: &Options,
) -> (Vec<OutputSection<'data>>, Option<Dynamic>) {
    let mut gatherer = Gatherer::default();
    for at in resolution.link_order().into_iter().flat_map(|unit| live.sections_of(unit)) {
        let section = resolution.section(at);
        let size = merges.of(at).map_or(section.size, |shrunk| shrunk.size.into());
        let part = Part { source: Source::Section(at), size, alignment: section.alignment };
        gatherer.add(output_name(section.name), section.kind, section.flags, part);
    }
    if options.output != Output::Relocatable || options.allocates_commons {
        gatherer.add_commons(resolution, options);
    }
    gatherer.add_tables(frames, tables, options, resolution.is_dynamic);
    let dynamic = resolution.is_dynamic.then(|| super::dynamic::build(resolution, tables, &gatherer.sections, options));
    dynamic.iter().for_each(|dynamic| gatherer.add_dynamic(resolution, dynamic, tables));

    let mut sections = gatherer.sections;
    for section in sections.iter_mut().filter(|section| matches!(section.name, b".init_array" | b".fini_array")) {
        section.parts.sort_by_key(|part| match part.source {
            Source::Section(at) => priority(resolution.section(at).name),
            _ => NO_PRIORITY,
        });
    }
    if let Some(order) = options.section_order {
        let name = |part: &Part| if let Source::Section(at) = part.source { resolution.section(at).name } else { &[] };
        for section in sections.iter_mut().filter(|it| may_be_sorted(it.name)) {
            section.parts.sort_by(|one, other| order.compare((name(one), one), (name(other), other)));
        }
    }
    sections.sort_by_key(OutputSection::class);
    (sections, dynamic)
}

/// In other sections, such as `.init`, the order of the parts may have a meaning.
pub(super) fn may_be_sorted(name: &[u8]) -> bool {
    matches!(name, b".text" | b".rodata" | b".data.rel.ro" | b".data" | b".bss" | b".tdata" | b".tbss")
}

impl Order {
    /// Each part comes with its name.
    pub(super) fn compare(self, one: (&[u8], &Part), other: (&[u8], &Part)) -> Ordering {
        match self {
            Order::Name => one.0.cmp(other.0),
            Order::Alignment => other.1.alignment.cmp(&one.1.alignment),
            Order::Priority => (priority(one.0), one.0).cmp(&(priority(other.0), other.0)),
        }
    }
}

fn is_in_family(name: &[u8], family: &[u8]) -> bool {
    matches!(name.strip_prefix(family), Some([] | [b'.', ..]))
}

/// `.ctors` and `.dtors` are the old forms of the arrays. They list their functions in reverse.
pub(crate) fn is_reversed_array(name: &[u8]) -> bool {
    is_in_family(name, b".ctors") || is_in_family(name, b".dtors")
}

pub(super) fn output_name(name: &[u8]) -> &[u8] {
    match FAMILIES.iter().find(|family| is_in_family(name, family)) {
        Some(family) => family,
        None if is_in_family(name, b".ctors") => b".init_array",
        None if is_in_family(name, b".dtors") => b".fini_array",
        None => name,
    }
}

/// The number in a name such as `.init_array.00101`.
fn priority(name: &[u8]) -> u32 {
    let last = name.rsplit(|&byte| byte == b'.').next().unwrap_or_default();
    match text(last).parse::<u16>() {
        Ok(number) if is_reversed_array(name) => (u16::MAX - number).into(),
        Ok(number) => number.into(),
        Err(_) => NO_PRIORITY,
    }
}
