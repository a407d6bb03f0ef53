//! Reads the relocations of everything that is loaded, to find the symbols that nothing defines
//! and the slots and stubs that the linker must make.

use std::ops::Range;

use object::elf;

use super::tables::Need;
use super::{Frames, Liveness, LoadRelocation, Rules, Slot, Spot, Tables};
use crate::Options;
use crate::error::{LinkError, text};
use crate::relocation::{self, Access, Field, Formula, Plan, SlotKind};
use crate::resolve::{Definition, GlobalId, Resolution, SectionRef, SymbolRef, Target};
use crate::workers::Workers;

/// How many files an undefined symbol's error lists.
const REFERENCES_SHOWN: usize = 5;

struct MissingReference {
    symbol: GlobalId,
    from: SectionRef,
    offset: u64,
}

#[derive(Default)]
struct Findings {
    needs: Vec<Need>,
    missing: Vec<MissingReference>,
    errors: Vec<LinkError>,
}

pub(super) fn scan(
    resolution: &Resolution,
    live: &Liveness,
    rules: &Rules,
    frames: &Frames,
    options: &Options,
    workers: &Workers,
) -> Result<Tables, Vec<LinkError>> {
    let mut all = workers.map(resolution.link_order(), |unit| {
        let mut findings = Findings::default();
        for at in live.sections_of(unit).filter(|&at| rules.may_load(resolution, at)) {
            findings.scan(resolution, at, 0..resolution.section(at).relocation_count());
        }
        findings
    });
    let mut in_frames = Findings::default();
    for kept in &frames.records {
        in_frames.scan(resolution, kept.section, kept.record.relocations.clone());
    }
    all.push(in_frames);

    let (mut needs, mut missing, mut errors) = (Vec::new(), Vec::new(), Vec::new());
    for mut findings in all {
        needs.append(&mut findings.needs);
        missing.append(&mut findings.missing);
        errors.append(&mut findings.errors);
    }
    missing.retain(|it| {
        options.forbids_undefined.unwrap_or(!resolution.global(it.symbol).is_preemptible)
            || resolution.global(it.symbol).visibility != elf::STV_DEFAULT
    });
    errors.extend(report_missing(resolution, missing));
    let entry = resolution.find(options.entry().as_bytes());
    if options.needs_entry_symbol()
        && entry.is_none_or(|id| matches!(resolution.global(id).definition, Definition::Missing))
    {
        errors.push(
            LinkError::about_definitions(format!("undefined entry symbol '{}'", options.entry()))
                .with_note("link start-up code (lathe-ld --runtime adds it), or name the entry with -e"),
        );
    }
    if errors.is_empty() { Ok(Tables::new(resolution, needs.into_iter())) } else { Err(errors) }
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
        let at_load = |kind| {
            Need::AtLoad(LoadRelocation {
                kind,
                spot: Spot::Section(at, plan.offset as u64),
                target,
                addend: plan.addend,
            })
        };
        self.needs.extend(match (plan.formula, plan.access) {
            (Formula::SlotRelative(kind), _) => Some(Need::Slot(Slot { target, kind })),
            (Formula::SlotOffset, _) => Some(Need::Slot(Slot { target, kind: SlotKind::Address })),
            (_, Access::Direct) => None,
            (_, Access::Moved) => Some(at_load(elf::R_X86_64_RELATIVE)),
            (_, Access::Bound) => Some(at_load(elf::R_X86_64_64)),
            (_, Access::Called) => resolution.preemptible(target).map(Need::Call),
            (_, Access::Brought) => resolution.preemptible(target).map(Need::Address),
        });
        match (resolution.definition(target), target) {
            (Definition::Missing, Target::Global(symbol)) => {
                let reference = resolution.symbol(SymbolRef { unit: at.unit, symbol: plan.relocation.symbol });
                if reference.binding != elf::STB_WEAK {
                    self.missing.push(MissingReference { symbol, from: at, offset: plan.relocation.offset });
                }
            }
            (Definition::Symbol(defined) | Definition::Common { first: defined, .. }, _) => {
                if resolution.symbol(defined).kind == elf::STT_GNU_IFUNC && resolution.preemptible(target).is_none() {
                    self.needs.push(Need::Slot(Slot { target, kind: SlotKind::Chosen }));
                }
                check_storage(resolution, at, plan, resolution.symbol(defined).kind)?;
            }
            (Definition::Shared(defined), _) => {
                check_storage(resolution, at, plan, resolution.shared(defined).kind)?;
            }
            _ => {}
        }
        Ok(())
    }
}

/// A variable that is thread-local in one file and not in another would be read from a wrong place.
fn check_storage(resolution: &Resolution, at: SectionRef, plan: &Plan, kind: elf::SymbolType) -> Result<(), LinkError> {
    if matches!(plan.target, Target::Local(_)) || matches!(plan.field, Field::Nothing) || plan.formula == Formula::Size
    {
        return Ok(());
    }
    let used_as_local = matches!(
        plan.formula,
        Formula::ThreadOffset
            | Formula::BlockOffset
            | Formula::SlotRelative(
                SlotKind::ThreadOffset | SlotKind::Module | SlotKind::OwnModule | SlotKind::Descriptor
            )
    );
    let problem = match (used_as_local, kind == elf::STT_TLS) {
        (true, false) => "is for a thread-local variable, but the definition is not thread-local",
        (false, true) => "is for an ordinary variable, but the definition is thread-local",
        _ => return Ok(()),
    };
    Err(plan.error(resolution, at, problem))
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
