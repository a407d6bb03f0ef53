//! Reads the relocations of everything that is loaded, to find the symbols that nothing defines
//! and the slots and stubs that the linker must make.

use std::ops::Range;

use object::elf;
use rustc_hash::FxHashMap;

use super::{Frames, Liveness};
use crate::Options;
use crate::error::{LinkError, text};
use crate::relocation::{self, Field, Formula, Plan, SlotKind};
use crate::resolve::{Definition, GlobalId, Resolution, SectionRef, SymbolRef, Target};
use crate::workers::Workers;

/// How many files an undefined symbol's error lists.
const REFERENCES_SHOWN: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Slot {
    pub target: Target,
    pub kind: SlotKind,
}

/// The global offset table, and the stubs through which indirect functions are called.
#[derive(Debug, Default)]
pub struct Tables {
    pub slots: Vec<Slot>,
    pub stubs: Vec<Target>,
    slot_numbers: FxHashMap<Slot, u64>,
    stub_numbers: FxHashMap<Target, u64>,
}

impl Tables {
    pub const SLOT_SIZE: u64 = 8;
    pub const STUB_SIZE: u64 = 8;

    pub fn slot_offset(&self, slot: Slot) -> Option<u64> {
        self.slot_numbers.get(&slot).map(|number| number * Self::SLOT_SIZE)
    }

    pub fn stub_offset(&self, target: Target) -> Option<u64> {
        self.stub_numbers.get(&target).map(|number| number * Self::STUB_SIZE)
    }

    fn add(&mut self, slot: Slot) {
        if self.slot_numbers.contains_key(&slot) {
            return;
        }
        self.slot_numbers.insert(slot, self.slots.len() as u64);
        self.slots.push(slot);
        if slot.kind == SlotKind::Chosen {
            self.stub_numbers.insert(slot.target, self.stubs.len() as u64);
            self.stubs.push(slot.target);
        }
    }
}

struct MissingReference {
    symbol: GlobalId,
    from: SectionRef,
    offset: u64,
}

#[derive(Default)]
struct Findings {
    slots: Vec<Slot>,
    missing: Vec<MissingReference>,
    errors: Vec<LinkError>,
}

pub(super) fn scan(
    resolution: &Resolution,
    live: &Liveness,
    frames: &Frames,
    options: &Options,
    workers: &Workers,
) -> Result<Tables, Vec<LinkError>> {
    let mut all = workers.map(resolution.link_order(), |unit| {
        let mut findings = Findings::default();
        for at in live.sections_of(unit).filter(|&at| resolution.section(at).is_loaded()) {
            findings.scan(resolution, at, 0..resolution.section(at).relocation_count());
        }
        findings
    });
    let mut in_frames = Findings::default();
    for kept in &frames.records {
        in_frames.scan(resolution, kept.section, kept.record.relocations.clone());
    }
    all.push(in_frames);

    let mut tables = Tables::default();
    let mut missing = Vec::new();
    let mut errors = Vec::new();
    for mut findings in all {
        findings.slots.into_iter().for_each(|slot| tables.add(slot));
        missing.append(&mut findings.missing);
        errors.append(&mut findings.errors);
    }
    errors.extend(report_missing(resolution, missing));
    let entry = resolution.find(options.entry().as_bytes());
    if entry.is_none_or(|id| matches!(resolution.global(id).definition, Definition::Missing)) {
        errors.push(
            LinkError::about_definitions(format!("undefined entry symbol '{}'", options.entry()))
                .with_note("link start-up code (lathe-ld --runtime adds it), or name the entry with -e"),
        );
    }
    if errors.is_empty() { Ok(tables) } else { Err(errors) }
}

impl Findings {
    fn scan(&mut self, resolution: &Resolution, at: SectionRef, relocations: Range<usize>) {
        for plan in relocation::plans(resolution, at, resolution.section(at).relocations_in(relocations)) {
            if let Err(error) = plan.and_then(|plan| self.note(resolution, at, &plan)) {
                self.errors.push(error);
                return;
            }
        }
    }

    fn note(&mut self, resolution: &Resolution, at: SectionRef, plan: &Plan) -> Result<(), LinkError> {
        let target = plan.target;
        match plan.formula {
            Formula::SlotRelative(kind) => self.slots.push(Slot { target, kind }),
            Formula::SlotOffset => self.slots.push(Slot { target, kind: SlotKind::Address }),
            _ => {}
        }
        match (resolution.definition(target), target) {
            (Definition::Missing, Target::Global(symbol)) => {
                let reference = resolution.symbol(SymbolRef { unit: at.unit, symbol: plan.relocation.symbol });
                if reference.binding != elf::STB_WEAK {
                    self.missing.push(MissingReference { symbol, from: at, offset: plan.relocation.offset });
                }
            }
            (Definition::Symbol(defined) | Definition::Common { first: defined, .. }, _) => {
                if resolution.symbol(defined).kind == elf::STT_GNU_IFUNC {
                    self.slots.push(Slot { target, kind: SlotKind::Chosen });
                }
                check_storage(resolution, at, plan, defined)?;
            }
            _ => {}
        }
        Ok(())
    }
}

/// A variable that is thread-local in one file and not in another would be read from a wrong place.
fn check_storage(resolution: &Resolution, at: SectionRef, plan: &Plan, defined: SymbolRef) -> Result<(), LinkError> {
    if matches!(plan.target, Target::Local(_)) || matches!(plan.field, Field::Nothing) || plan.formula == Formula::Size
    {
        return Ok(());
    }
    let used_as_local = matches!(plan.formula, Formula::ThreadOffset | Formula::SlotRelative(SlotKind::ThreadOffset));
    let problem = match (used_as_local, resolution.symbol(defined).kind == elf::STT_TLS) {
        (true, false) => "is for a thread-local variable, but the definition is not thread-local",
        (false, true) => "is for an ordinary variable, but the definition is thread-local",
        _ => return Ok(()),
    };
    Err(plan.error(resolution, at, problem).with_note(format!("defined in {}", resolution.object(defined.unit).name)))
}

/// One error for each symbol, with the first reference in each file.
fn report_missing(resolution: &Resolution, mut missing: Vec<MissingReference>) -> Vec<LinkError> {
    missing.sort_by_key(|reference| (reference.symbol.0, reference.from.unit));
    missing.dedup_by_key(|reference| (reference.symbol, reference.from.unit));
    let report = |references: &[MissingReference]| {
        let name = text(resolution.global(references[0].symbol).name);
        let mut error = LinkError::about_definitions(format!("undefined symbol '{name}'"));
        for reference in references.iter().take(REFERENCES_SHOWN) {
            let place = resolution.object(reference.from.unit).describe_place(reference.from.section, reference.offset);
            error.notes.push(format!("referenced by {place}"));
        }
        if references.len() > REFERENCES_SHOWN {
            error.notes.push(format!("and by {} more files", references.len() - REFERENCES_SHOWN));
        }
        error
    };
    missing.chunk_by(|one, other| one.symbol == other.symbol).map(report).collect()
}
