//! Finds the input sections that the executable needs.
//!
//! This is the marking of a garbage collector: sections are the nodes and relocations the edges.
//! Without `--gc-sections` all the program's sections are roots, and only the runtime's can die.

use object::elf;
use rustc_hash::FxHashMap;

use super::Rules;
use crate::read::{FrameKind, FrameRecord, Relocation, Section};
use crate::resolve::{Definition, GlobalId, Provided, Resolution, SectionRef, SymbolRef, Target, is_c_identifier};
use crate::script::Export;
use crate::{Options, Output, Role, Strip};

/// For each unit, for each of its sections, whether it is kept.
#[derive(Debug)]
pub(crate) struct Liveness(Vec<Vec<bool>>);

impl Liveness {
    pub fn contains(&self, at: SectionRef) -> bool {
        self.0[at.unit as usize][at.section as usize]
    }

    pub fn sections_of(&self, unit: u32) -> impl Iterator<Item = SectionRef> {
        let flags = self.0[unit as usize].iter().zip(0..);
        flags.filter(|(live, _)| **live).map(move |(_, section)| SectionRef { unit, section })
    }

    /// Whether `record` describes a function that is kept.
    pub(super) fn needs(&self, unit: u32, record: &FrameRecord) -> bool {
        let FrameKind::Description { code: Some(section), .. } = record.kind else { return false };
        self.contains(SectionRef { unit, section })
    }
}

struct Marker<'link> {
    resolution: &'link Resolution<'link>,
    rules: &'link Rules<'link>,
    options: &'link Options,
    live: Liveness,
    unvisited: Vec<SectionRef>,
    /// The sections that a reference to `__start_NAME` or `__stop_NAME` brings to life.
    by_name: FxHashMap<&'link [u8], Vec<SectionRef>>,
    /// Frame records that refer to a personality routine or a handler table, by their code.
    handlers: FxHashMap<SectionRef, Vec<&'link FrameRecord>>,
}

pub(super) fn mark(resolution: &Resolution, rules: &Rules, options: &Options) -> Liveness {
    let mut marker = Marker {
        resolution,
        rules,
        options,
        live: Liveness(resolution.units.iter().map(|unit| vec![false; unit.object.sections.len()]).collect()),
        unvisited: Vec::new(),
        by_name: FxHashMap::default(),
        handlers: FxHashMap::default(),
    };
    let mut all_are_roots = true;
    for (unit, index) in resolution.units.iter().zip(0..) {
        let keep_all = !options.gc_sections && unit.role != Role::Runtime;
        all_are_roots &= keep_all;
        for (section, number) in unit.object.sections.iter().zip(0..) {
            let at = SectionRef { unit: index, section: number };
            if keep_all || is_root(section) || rules.keeps(at) {
                marker.keep(at);
            } else if is_c_identifier(section.name) {
                marker.by_name.entry(section.name).or_default().push(at);
            }
        }
    }
    if !all_are_roots {
        marker.note_handlers();
        let roots = options.roots().chain(["_init", "_fini"]).filter_map(|name| resolution.find(name.as_bytes()));
        for id in roots.chain(resolution.used_by_script.iter().copied()) {
            marker.reach(Target::Global(id));
            resolution.overridden.get(&id).inspect(|&&at| marker.reach(Target::Local(at)));
        }
        for (global, id) in resolution.globals.iter().zip(0..) {
            if global.export != Export::Local {
                marker.reach(Target::Global(GlobalId(id)));
            }
        }
        while let Some(at) = marker.unvisited.pop() {
            marker.visit(at);
        }
    }
    marker.live
}

impl Marker<'_> {
    fn keep(&mut self, at: SectionRef) {
        let section = self.resolution.section(at);
        let superseded = self.resolution.units[at.unit as usize].superseded[at.section as usize];
        let is_passed_on = || {
            self.options.output == Output::Relocatable
                && section.kind == elf::SHT_PROGBITS
                && speaks_to_linker(section)
                && !section.name.starts_with(b".gnu.lto_")
        };
        if !self.live.contains(at)
            && !superseded
            && (can_be_output(section, self.options.strip) || is_passed_on())
            && !self.rules.discards(at)
        {
            self.live.0[at.unit as usize][at.section as usize] = true;
            // Debug information refers to everything, and so must keep nothing alive.
            if self.rules.may_load(self.resolution, at) {
                self.unvisited.push(at);
            }
        }
    }

    fn note_handlers(&mut self) {
        for (unit, index) in self.resolution.units.iter().zip(0..) {
            for record in &unit.object.frames {
                let FrameKind::Description { common, code: Some(section) } = record.kind else { continue };
                let common = &unit.object.frames[common];
                if record.relocations.len() > 1 || !common.relocations.is_empty() {
                    self.handlers.entry(SectionRef { unit: index, section }).or_default().extend([record, common]);
                }
            }
        }
    }

    fn visit(&mut self, at: SectionRef) {
        let object = self.resolution.object(at.unit);
        self.follow(at.unit, object.sections[at.section as usize].relocations());
        for record in self.handlers.remove(&at).unwrap_or_default() {
            self.follow(at.unit, object.sections[record.section as usize].relocations_in(record.relocations.clone()));
        }
    }

    fn follow(&mut self, unit: u32, relocations: impl Iterator<Item = Relocation>) {
        for relocation in relocations {
            self.reach(self.resolution.target(SymbolRef { unit, symbol: relocation.symbol }));
        }
    }

    fn reach(&mut self, target: Target) {
        if let Some(home) = self.resolution.home(target) {
            self.keep(home);
        } else if let Definition::Provided(Provided::SectionStart(name) | Provided::SectionEnd(name)) =
            self.resolution.definition(target)
        {
            self.by_name.remove(name).unwrap_or_default().into_iter().for_each(|at| self.keep(at));
        }
    }
}

/// Whether a section is used without any reference to it.
fn is_root(section: &Section) -> bool {
    const RUN_BY_POSITION: [&[u8]; 5] = [b".init", b".fini", b".preinit_array", b".ctors", b".dtors"];
    !section.is_loaded()
        || section.flags.contains(elf::SHF_GNU_RETAIN)
        || matches!(section.kind, elf::SHT_NOTE | elf::SHT_INIT_ARRAY | elf::SHT_FINI_ARRAY | elf::SHT_PREINIT_ARRAY)
        || RUN_BY_POSITION.iter().any(|prefix| section.name.starts_with(prefix))
}

/// False for the sections that speak only to the linker, and for those that it builds anew.
pub(crate) fn can_be_output(section: &Section, strip: Strip) -> bool {
    // The properties of one object (such as shadow-stack support) are not those of the whole.
    if section.flags.contains(elf::SHF_EXCLUDE) || section.holds_frames() || section.name == b".note.gnu.property" {
        return false;
    }
    if section.is_loaded() {
        return section.kind != elf::SHT_NULL;
    }
    matches!(section.kind, elf::SHT_PROGBITS | elf::SHT_NOTE)
        && !speaks_to_linker(section)
        && (strip == Strip::Nothing || !section.name.starts_with(b".debug"))
}

fn speaks_to_linker(section: &Section) -> bool {
    const PREFIXES: [&[u8]; 4] = [b".note.GNU-", b".gnu.warning", b".gnu.lto_", b".comment"];
    PREFIXES.iter().any(|prefix| section.name.starts_with(prefix))
}
