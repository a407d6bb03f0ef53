//! Finishes an output that is to be linked again (`-r`): its symbols, relocations and groups.
//!
//! No relocation is carried out. Each moves with its section and names the same symbol in the new table; one that
//! names an input section now names the output section, with the input's offset added. The headers are those of the
//! groups, then of the sections, then of their relocations.

use object::{LittleEndian as LE, U64, bytes_of_slice, elf};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Link;
use super::headers::Trailer;
use super::symbols::SymbolTable;
use crate::collect::{OutputSection, Source};
use crate::error::{LinkError, text};
use crate::layout::Location;
use crate::read::{Relocation, Symbol};
use crate::resolve::{Definition, GlobalId, SectionRef, SymbolRef, Target};

struct KeptGroup<'link> {
    signature: &'link [u8],
    /// Positions among the output sections.
    sections: Vec<u32>,
}

struct Builder<'link> {
    link: Link<'link>,
    groups: Vec<KeptGroup<'link>>,
    symbols: SymbolTable,
    numbers: FxHashMap<Target, u32>,
}

pub(super) fn trailer(link: Link, offset: u64) -> Result<Trailer, LinkError> {
    let mut builder =
        Builder { link, groups: kept_groups(link), symbols: SymbolTable::new(), numbers: FxHashMap::default() };
    let count = link.collection.sections.len();
    if builder.groups.len() + 2 * count + 4 >= usize::from(elf::SHN_LORESERVE) {
        return Err(LinkError::new(format!("too many output sections ({count})")));
    }
    builder.add_locals();
    let signatures = builder.add_signatures();
    builder.add_globals();
    let relocations = (0..count).map(|index| builder.relocations(index)).collect::<Result<Vec<_>, _>>()?;
    // The header of each section's relocations, if it has any.
    let mut free = builder.header_of(count as u32)..;
    let relocation_headers = Vec::from_iter(relocations.iter().map(|it| it.first().and_then(|_| free.next())));
    let symbols_header = free.start;

    let mut trailer = Trailer::empty(offset);
    for (group, signature) in builder.groups.iter().zip(signatures) {
        let header = trailer.add_header(b".group", elf::SHT_GROUP, 4);
        header.sh_link.set(LE, symbols_header);
        header.sh_info.set(LE, signature.unwrap_or_else(|id| builder.numbers[&Target::Global(id)]));
        let members =
            group.sections.iter().flat_map(|&it| [Some(builder.header_of(it)), relocation_headers[it as usize]]);
        let words = [elf::GRP_COMDAT.0].into_iter().chain(members.flatten());
        trailer.add_contents(&Vec::from_iter(words.flat_map(u32::to_le_bytes)));
    }
    let grouped = FxHashSet::from_iter(builder.groups.iter().flat_map(|it| &it.sections));
    let group_flag = |index| if grouped.contains(&index) { elf::SHF_GROUP } else { elf::SectionFlags::default() };
    for ((section, placement), index) in link.collection.sections.iter().zip(&link.layout.sections).zip(0..) {
        let (flags, entry_size) = builder.inherited(section);
        let header = trailer.add_section(section, placement);
        header.sh_flags.set(LE, section.flags | flags | group_flag(index));
        entry_size.inspect(|&size| header.sh_entsize.set(LE, size));
    }
    for ((section, entries), index) in link.collection.sections.iter().zip(&relocations).zip(0..) {
        if !entries.is_empty() {
            let header = trailer.add_header(&[b".rela", section.name].concat(), elf::SHT_RELA, 8);
            header.sh_flags.set(LE, elf::SHF_INFO_LINK | group_flag(index));
            header.sh_link.set(LE, symbols_header);
            header.sh_info.set(LE, builder.header_of(index));
            trailer.add_contents(bytes_of_slice(entries));
        }
    }
    trailer.finish(Some(builder.symbols));
    Ok(trailer)
}

fn kept_groups(link: Link<'_>) -> Vec<KeptGroup<'_>> {
    let mut groups = Vec::new();
    for unit in link.resolution.link_order() {
        for group in &link.resolution.object(unit).groups {
            let members = group.sections.iter().map(|&section| SectionRef { unit, section });
            let members = members.filter(|&at| link.collection.live.contains(at));
            let sections = Vec::from_iter(members.filter_map(|at| link.layout.input(at)?.section));
            groups.extend((!sections.is_empty()).then_some(KeptGroup { signature: group.signature, sections }));
        }
    }
    groups
}

impl Builder<'_> {
    fn header_of(&self, section: u32) -> u32 {
        1 + self.groups.len() as u32 + section
    }

    /// The flags that matter only to a linker. A section can still be merged if all its parts could, in the same way.
    fn inherited(&self, section: &OutputSection) -> (elf::SectionFlags, Option<u64>) {
        let inputs = section.parts.iter().map(|part| match part.source {
            Source::Section(at) => Some(self.link.resolution.section(at)),
            _ => None,
        });
        let mut ways = inputs
            .clone()
            .map(|it| it.map(|it| (it.flags & (elf::SHF_MERGE | elf::SHF_STRINGS), it.entry_size, it.alignment)));
        let way =
            ways.next().flatten().filter(|&first| first.0.contains(elf::SHF_MERGE) && ways.all(|it| it == Some(first)));
        let retained =
            inputs.flatten().fold(elf::SectionFlags::default(), |sum, it| sum | it.flags & elf::SHF_GNU_RETAIN);
        (way.map_or(retained, |it| it.0 | retained), way.map(|it| it.1))
    }

    fn offset(&self, location: Location) -> u64 {
        location
            .address
            .wrapping_sub(location.section.map_or(0, |index| self.link.layout.sections[index as usize].address))
    }

    fn add_located(&mut self, symbol: &Symbol, location: Location) -> u32 {
        let section = location.section.map_or(elf::SHN_ABS, |index| elf::SymbolSection::new(self.header_of(index)));
        let offset = self.offset(location);
        self.symbols.add(symbol, section, offset)
    }

    /// The symbol of the output section at `index` is number `index + 1`.
    fn add_locals(&mut self) {
        let Link { resolution, layout, collection, options } = self.link;
        for index in 0..collection.sections.len() as u32 {
            let symbol = Symbol { kind: elf::STT_SECTION, ..Symbol::plain(b"", elf::STB_LOCAL) };
            self.symbols.add(&symbol, elf::SymbolSection::new(self.header_of(index)), 0);
        }
        for unit in resolution.link_order() {
            let object = resolution.object(unit);
            let relocations = object.sections.iter().filter(|_| options.strips_locals).flat_map(|it| it.relocations());
            let used = FxHashSet::from_iter(relocations.map(|it| it.symbol));
            for (symbol, number) in object.symbols[..object.first_global].iter().zip(0..).skip(1) {
                let target = Target::Local(SymbolRef { unit, symbol: number });
                if symbol.kind != elf::STT_SECTION
                    && (!options.strips_locals || used.contains(&number))
                    && let Some(location) = layout.locate(resolution, target)
                {
                    let number = self.add_located(symbol, location);
                    self.numbers.insert(target, number);
                }
            }
        }
    }

    /// For each group, the number of a new local symbol that names it, or else the global one that does.
    fn add_signatures(&mut self) -> Vec<Result<u32, GlobalId>> {
        let count = self.groups.len();
        let signature = |index: usize| match self.link.resolution.find(self.groups[index].signature) {
            Some(id) if self.link.resolution.global(id).is_referenced => Err(id),
            _ => Ok(self.symbols.add(
                &Symbol::plain(self.groups[index].signature, elf::STB_LOCAL),
                elf::SymbolSection::new(1 + index as u32),
                0,
            )),
        };
        (0..count).map(signature).collect()
    }

    fn add_globals(&mut self) {
        let Link { resolution, layout, .. } = self.link;
        self.symbols.first_global = self.symbols.entries.len();
        for (global, id) in resolution.globals.iter().zip((0..).map(GlobalId)) {
            let symbol = Symbol { visibility: global.visibility, ..self.link.global_symbol(id) };
            let number = match (layout.locate(resolution, Target::Global(id)), global.definition) {
                (Some(location), _) => self.add_located(&symbol, location),
                (None, Definition::Common { alignment, .. }) => self.symbols.add(&symbol, elf::SHN_COMMON, alignment),
                (None, _) => {
                    let binding = if global.wanted { elf::STB_GLOBAL } else { elf::STB_WEAK };
                    let kind = if global.is_thread_local { elf::STT_TLS } else { elf::STT_NOTYPE };
                    self.symbols.add(&Symbol { name: global.name, binding, kind, size: 0, ..symbol }, elf::SHN_UNDEF, 0)
                }
            };
            self.numbers.insert(Target::Global(id), number);
        }
    }

    fn relocations(&self, index: usize) -> Result<Vec<elf::Rela64<LE>>, LinkError> {
        let Link { resolution, collection, layout, .. } = self.link;
        let (section, mut entries) = (&collection.sections[index], Vec::new());
        let parts = section.parts.iter().zip(&layout.sections[index].part_offsets);
        for (part, &offset) in parts.filter(|_| section.kind != elf::SHT_NOBITS) {
            if let Source::Section(at) = part.source {
                resolution
                    .section(at)
                    .relocations()
                    .try_for_each(|it| self.moved(at, it, offset).map(|it| entries.extend(it)))?;
            }
            for kept in collection.frames.records.iter().take_while(|_| part.source == Source::Frames) {
                let shift = (offset + kept.offset).wrapping_sub(kept.record.bytes.start as u64);
                for relocation in resolution.section(kept.section).relocations_in(kept.record.relocations.clone()) {
                    entries.extend(self.moved(kept.section, relocation, shift)?);
                }
            }
        }
        Ok(entries)
    }

    /// `None` for one of the debug information about code that is dropped.
    fn moved(&self, at: SectionRef, relocation: Relocation, shift: u64) -> Result<Option<elf::Rela64<LE>>, LinkError> {
        let Link { resolution, layout, .. } = self.link;
        let (target, section) =
            (resolution.target(SymbolRef { unit: at.unit, symbol: relocation.symbol }), resolution.section(at));
        let fail = |problem| {
            let place = resolution.object(at.unit).describe_place(at.section, relocation.offset);
            Err(LinkError::new(format!("{place}: a relocation against '{}' {problem}", text(resolution.name(target)))))
        };
        let (symbol, addend) = match (self.numbers.get(&target), layout.locate(resolution, target)) {
            _ if relocation.offset > section.size => return fail("lies outside its section; the file is damaged"),
            (Some(&number), _) => (number, 0),
            (None, Some(location)) => (location.section.map_or(0, |index| index + 1), self.offset(location)),
            (None, None) if !section.is_loaded() || section.name.starts_with(b".gcc_except_table") => return Ok(None),
            (None, None) => return fail("refers to a section that was discarded"),
        };
        Ok(Some(elf::Rela64 {
            r_offset: U64::new(LE, relocation.offset.wrapping_add(shift)),
            r_info: U64::new(LE, super::dynamic::info(symbol, relocation.kind)),
            r_addend: object::I64::new(LE, relocation.addend.wrapping_add_unsigned(addend)),
        }))
    }
}
