//! Gives an account of a finished link: why each member is there, what is not, and what each relocation came to.
//!
//! Nothing is recorded while linking. The answers are read from the phases' results, with the
//! functions that the phases themselves use.

use std::borrow::Cow;
use std::ops::Range;

use object::elf;

use crate::Options;
use crate::collect::{Collection, Source, can_be_output};
use crate::error::text;
use crate::layout::{Layout, Location};
use crate::read::Place;
use crate::relocation::{self, Plan};
use crate::resolve::{Definition, GlobalId, Resolution, SectionRef, SymbolRef, Target};
use crate::write::Link;

/// The result of every phase.
pub struct Linked<'data> {
    pub resolution: Resolution<'data>,
    pub collection: Collection<'data>,
    pub layout: Layout,
    pub executable: Vec<u8>,
    pub(crate) options: &'data Options,
}

/// An archive member, and the reference that brought it in.
pub struct Taken {
    pub unit: u32,
    pub symbol: GlobalId,
    /// `None` if the command line asked for the symbol.
    pub wanted_by: Option<u32>,
}

/// Why an input section is not in the executable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Discard {
    Unreachable,
    /// An earlier copy of its COMDAT group stands in for it.
    Duplicate,
    Stripped,
    /// By `/DISCARD/`.
    Scripted,
    /// It speaks only to the linker.
    NotForOutput,
}

/// A part of an output section.
pub struct Piece<'link> {
    pub source: Source,
    pub name: Cow<'link, str>,
    /// `None` if the linker made it.
    pub unit: Option<u32>,
    pub addresses: Range<u64>,
    pub alignment: u64,
}

/// A relocation as it was carried out.
pub struct Applied<'link> {
    pub section: SectionRef,
    pub offset: u64,
    pub kind: String,
    pub target: Target,
    /// `None` if there is no field to fill.
    pub arithmetic: Option<Arithmetic>,
    pub relaxation: Option<&'static str>,
    /// Where the bytes are that it changes: the field, and any instruction that is rewritten.
    pub address: u64,
    pub before: &'link [u8],
    pub after: &'link [u8],
}

/// `term + addend - origin = value`.
pub struct Arithmetic {
    pub term: Term,
    pub addend: i64,
    pub origin: Option<Term>,
    pub value: i64,
}

pub struct Term {
    pub name: &'static str,
    pub value: u64,
}

impl Linked<'_> {
    /// In the order in which they were taken.
    pub fn members(&self) -> Vec<Taken> {
        let resolution = &self.resolution;
        let mut first_wanter = vec![None; resolution.globals.len()];
        for unit in 0..resolution.units.len() as u32 {
            for (at, id) in self.mentions(unit) {
                let symbol = resolution.symbol(at);
                if symbol.place == Place::Undefined && symbol.binding != elf::STB_WEAK {
                    first_wanter[id.0 as usize].get_or_insert(unit);
                }
            }
        }
        for id in self.options.roots().filter_map(|name| resolution.find(name.as_bytes())) {
            first_wanter[id.0 as usize] = None;
        }
        let taken = |unit, symbol: GlobalId| Taken { unit, symbol, wanted_by: first_wanter[symbol.0 as usize] };
        resolution.units.iter().zip(0..).filter_map(|(unit, index)| Some(taken(index, unit.taken_for?))).collect()
    }

    /// The global names that a unit defines or refers to, each with its entry in the unit's own table.
    pub fn mentions(&self, unit: u32) -> impl Iterator<Item = (SymbolRef, GlobalId)> {
        let object = self.resolution.object(unit);
        (object.first_global as u32..object.symbols.len() as u32).filter_map(move |symbol| {
            let at = SymbolRef { unit, symbol };
            if let Target::Global(id) = self.resolution.target(at) { Some((at, id)) } else { None }
        })
    }

    /// The local symbols that the programmer would know by name, then all the global ones.
    pub fn symbols(&self) -> impl Iterator<Item = Target> {
        let locals = self.resolution.link_order().into_iter().flat_map(|unit| {
            let object = self.resolution.object(unit);
            let symbols = object.symbols[..object.first_global].iter().zip(0..);
            let named = symbols.filter(|(symbol, _)| !symbol.is_internal() && symbol.kind != elf::STT_FILE);
            named.map(move |(_, symbol)| Target::Local(SymbolRef { unit, symbol }))
        });
        locals.chain((0..self.resolution.globals.len() as u32).map(|id| Target::Global(GlobalId(id))))
    }

    /// The entry that won, if an object defines `target`.
    pub fn definer(&self, target: Target) -> Option<SymbolRef> {
        match self.resolution.definition(target) {
            Definition::Symbol(at) | Definition::Common { first: at, .. } => Some(at),
            Definition::Missing | Definition::Provided(_) | Definition::Shared(_) => None,
        }
    }

    pub fn locate(&self, target: Target) -> Option<Location> {
        self.layout.locate(&self.resolution, target)
    }

    pub fn size(&self, target: Target) -> u64 {
        self.phases().size(target)
    }

    /// A symbol that stands for a section goes by the section's name.
    pub fn name(&self, target: Target) -> Cow<'_, str> {
        match (self.resolution.name(target), self.resolution.home(target)) {
            ([], Some(home)) => text(self.resolution.section(home).name),
            (name, _) => text(name),
        }
    }

    /// The sections with contents that were left out. Frame descriptions are kept or dropped one by one, and
    /// not listed.
    pub fn discarded(&self) -> impl Iterator<Item = (SectionRef, Discard)> {
        let sections = self.resolution.link_order().into_iter().flat_map(|unit| {
            (0..self.resolution.object(unit).sections.len() as u32).map(move |section| SectionRef { unit, section })
        });
        sections.filter(|&at| self.layout.input(at).is_none()).filter_map(|at| {
            let section = self.resolution.section(at);
            let reason = match () {
                () if section.size == 0 || !(section.is_loaded() || section.kind == elf::SHT_PROGBITS) => return None,
                () if self.resolution.units[at.unit as usize].superseded[at.section as usize] => Discard::Duplicate,
                () if self.collection.rules.discards(at) => Discard::Scripted,
                () if can_be_output(section, self.options.strip) => Discard::Unreachable,
                () if can_be_output(section, crate::Strip::Nothing) => Discard::Stripped,
                () => Discard::NotForOutput,
            };
            Some((at, reason))
        })
    }

    /// The parts of the output section at `index`, in order.
    pub fn pieces(&self, index: usize) -> impl Iterator<Item = Piece<'_>> {
        let (section, placement) = (&self.collection.sections[index], &self.layout.sections[index]);
        section.parts.iter().zip(&placement.part_offsets).map(|(part, offset)| {
            let (name, unit) = match part.source {
                Source::Section(at) => (text(self.resolution.section(at).name), Some(at.unit)),
                Source::Common(id) => ("COMMON".into(), self.definer(Target::Global(id)).map(|at| at.unit)),
                _ => (text(section.name), None),
            };
            let start = placement.address + offset;
            Piece { source: part.source, name, unit, addresses: start..start + part.size, alignment: part.alignment }
        })
    }

    /// The relocations of the loaded sections that are kept, for the units that `is_wanted` accepts.
    pub fn relocations(&self, is_wanted: impl Fn(u32) -> bool) -> Vec<Applied<'_>> {
        let resolution = &self.resolution;
        let mut all = Vec::new();
        let mut add = |at, range, start: Option<Location>| {
            let plans = relocation::plans(resolution, at, resolution.section(at).relocations_in(range));
            all.extend(plans.flatten().filter_map(|plan| self.applied(at, &plan, start?)));
        };
        for unit in resolution.link_order().into_iter().filter(|&unit| is_wanted(unit)) {
            for at in self.collection.live.sections_of(unit).filter(|&at| resolution.section(at).is_loaded()) {
                add(at, 0..resolution.section(at).relocation_count(), self.layout.input(at));
            }
        }
        for kept in self.collection.frames.records.iter().filter(|kept| is_wanted(kept.section.unit)) {
            let address = (self.layout.tables.frames + kept.offset).wrapping_sub(kept.record.bytes.start as u64);
            let start = self.layout.input(kept.section).map(|frames| Location { address, ..frames });
            add(kept.section, kept.record.relocations.clone(), start);
        }
        all
    }

    /// `start` is where offset 0 of the section is, or would be if all of it had been kept.
    fn applied(&self, at: SectionRef, plan: &Plan, start: Location) -> Option<Applied<'_>> {
        let section = self.resolution.section(at);
        let field = plan.offset..plan.offset + plan.field.size();
        let changed = match plan.rewrite.bytes().len() {
            0 => field.clone(),
            length => plan.rewrite.offset..field.end.max(plan.rewrite.offset + length),
        };
        let mut offset = changed.start;
        if self.phases().is_reversed(at) {
            offset = section.bytes.len().checked_sub(offset + 8)?;
        }
        let address = start.address.wrapping_add(offset as u64);
        let output = &self.layout.sections[start.section? as usize];
        let position = output.offset.wrapping_add(address.wrapping_sub(output.address)) as usize;
        Some(Applied {
            section: at,
            offset: plan.relocation.offset,
            kind: relocation::kind_name(plan.relocation.kind),
            target: plan.target,
            arithmetic: self
                .arithmetic(plan, start.address.wrapping_add(plan.offset as u64))
                .filter(|_| !field.is_empty()),
            relaxation: plan.relaxation(),
            address,
            after: self.executable.get(position..)?.get(..changed.len())?,
            before: section.bytes.get(changed)?,
        })
    }

    fn arithmetic(&self, plan: &Plan, place: u64) -> Option<Arithmetic> {
        let (term, origin) = self.phases().terms(plan, place)?;
        let (term_name, origin_name) = plan.formula.letters();
        Some(Arithmetic {
            term: Term { name: term_name, value: term },
            addend: plan.addend,
            origin: origin_name.map(|name| Term { name, value: origin }),
            value: self.phases().evaluate(plan, place)? as i64,
        })
    }

    fn phases(&self) -> Link<'_> {
        Link { resolution: &self.resolution, collection: &self.collection, layout: &self.layout, options: self.options }
    }
}
