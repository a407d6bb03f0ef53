//! Matches input sections against a script's rules. The first rule that matches takes the section.
//!
//! This comes before the live sections are found, since `KEEP` and `/DISCARD/` bear on that.

use object::elf;

use crate::resolve::{Resolution, SectionRef};
use crate::script::{Description, FileName, Rule, Statement};
use crate::{LinkError, Options};

#[derive(Clone, Copy, Debug)]
pub(super) struct Match {
    /// A position among all the rules.
    pub rule: u32,
    /// A position among that rule's patterns.
    pub pattern: u32,
}

/// Empty if the link follows no script.
#[derive(Debug, Default)]
pub(crate) struct Rules<'data> {
    /// The script, less the descriptions whose `ONLY_IF` does not hold.
    pub(super) statements: Vec<&'data Statement>,
    pub(super) rules: Vec<(&'data Rule, &'data Description)>,
    /// The positions of the rules that `INSERT` adds. They have the first choice.
    inserted: Vec<u32>,
    /// For each unit, for each of its sections.
    matches: Vec<Vec<Option<Match>>>,
}

fn matching_pattern(rule: &Rule, file: FileName, name: &[u8]) -> Option<u32> {
    let mut patterns = rule.sections.iter();
    let found = patterns.position(|it| it.name.matches(name) && !it.excluded_files.iter().any(|it| it.matches(file)));
    found.filter(|_| rule.files.matches(file)).map(|pattern| pattern as u32)
}

fn takes_writable(resolution: &Resolution, description: &Description) -> bool {
    resolution.units.iter().any(|unit| {
        // The linker makes `.eh_frame` anew, and read-only.
        let mut writable =
            unit.object.sections.iter().filter(|it| it.flags.contains(elf::SHF_WRITE) && !it.holds_frames());
        let file = FileName::of(&unit.object.name);
        writable.any(|it| description.rules().any(|rule| matching_pattern(rule, file, it.name).is_some()))
    })
}

impl<'data> Rules<'data> {
    pub(super) fn new(resolution: &Resolution, options: &'data Options) -> Result<Self, LinkError> {
        let mut rules = Rules::default();
        if !options.follows_script() {
            return Ok(rules);
        }
        for (statement, is_inserted) in options.statements()? {
            if let Statement::Section(description) = statement {
                if description.only_if_writable.is_some_and(|it| it != takes_writable(resolution, description)) {
                    continue;
                }
                let first = rules.rules.len() as u32;
                rules.rules.extend(description.rules().map(|rule| (rule, &**description)));
                rules.inserted.extend((first..rules.rules.len() as u32).filter(|_| is_inserted));
            }
            rules.statements.push(statement);
        }
        for unit in &resolution.units {
            let file = FileName::of(&unit.object.name);
            let matches = Vec::from_iter(unit.object.sections.iter().map(|section| rules.find(file, section.name)));
            rules.matches.push(matches);
        }
        Ok(rules)
    }

    pub(super) fn find(&self, file: FileName, name: &[u8]) -> Option<Match> {
        let mut order = self.inserted.iter().copied().chain(0..self.rules.len() as u32);
        order.find_map(|rule| Some(Match { rule, pattern: matching_pattern(self.rules[rule as usize].0, file, name)? }))
    }

    pub(super) fn of(&self, at: SectionRef) -> Option<Match> {
        self.matches.get(at.unit as usize)?[at.section as usize]
    }

    pub(super) fn keeps(&self, at: SectionRef) -> bool {
        self.of(at).is_some_and(|it| self.rules[it.rule as usize].0.is_kept)
    }

    pub fn discards(&self, at: SectionRef) -> bool {
        self.of(at).is_some_and(|it| self.rules[it.rule as usize].1.discards())
    }

    /// Whether the program may use the section. Boot code often lacks the flag, and a script puts it among the code.
    pub(super) fn may_load(&self, resolution: &Resolution, at: SectionRef) -> bool {
        let section = resolution.section(at);
        let is_for_tools =
            || [&b".debug"[..], b".stab", b".gnu.", b".note"].iter().any(|it| section.name.starts_with(it));
        section.is_loaded() || self.of(at).is_some() && !is_for_tools()
    }
}
