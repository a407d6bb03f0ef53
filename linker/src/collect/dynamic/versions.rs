//! The sections of symbol versions: a number for each dynamic symbol, the versions that are needed of each library,
//! and those that the output defines. The Linux Standard Base gives their formats.

use object::elf;

use super::{Builder, EntryValue, Exposed, put_words};
use crate::resolve::{Definition, split_version};
use crate::script::Export;

const HIDDEN_VERSION: u16 = 0x8000;

impl<'a> Builder<'a> {
    /// Number 1 is no version. The script's versions follow it, and then those that are needed of libraries.
    pub(super) fn add_versions(&mut self) {
        let (resolution, defined) = (self.resolution, self.options.versions.defined());
        let (mut needed, mut numbers) = (Vec::<(u32, &[u8])>::new(), vec![0, 0]);
        for &(exposed, _) in &self.dynamic.symbols {
            let (global, definition) = match exposed {
                Exposed::Global(id) => (Some(resolution.global(id)), resolution.global(id).definition),
                Exposed::Copied(at) => (None, Definition::Shared(at)),
            };
            let number = match (definition, global.map(|it| it.export)) {
                (Definition::Shared(at), _) if let Some(version) = resolution.shared(at).version => {
                    let position = needed.iter().position(|&it| it == (at.library, version)).unwrap_or(needed.len());
                    needed.extend((position == needed.len()).then_some((at.library, version)));
                    (2 + defined.len() + position) as u16
                }
                (_, Some(Export::Version(position))) => {
                    (2 + position) as u16
                        | if global.is_some_and(|it| split_version(it.name).is_some()) { HIDDEN_VERSION } else { 0 }
                }
                _ => 1,
            };
            numbers.extend(number.to_le_bytes());
        }
        if !needed.is_empty() || !defined.is_empty() {
            self.add_section(b".gnu.version", elf::SHT_GNU_VERSYM, elf::DT_VERSYM, numbers);
            self.add_needed_versions(&needed, 2 + defined.len() as u32);
            self.add_defined_versions();
        }
    }

    fn add_needed_versions(&mut self, needed: &[(u32, &'a [u8])], first_number: u32) {
        let (mut bytes, mut numbered) = (Vec::new(), Vec::from_iter(needed.iter().zip(first_number..)));
        numbered.sort_by_key(|it| it.0.0);
        let groups = Vec::from_iter(numbered.chunk_by(|one, other| one.0.0 == other.0.0));
        for (position, group) in groups.iter().enumerate() {
            let (file, count) =
                (self.string(&self.resolution.libraries[group[0].0.0 as usize].soname), group.len() as u32);
            // Each record ends with the distance to the next, or with zero.
            put_words(
                &mut bytes,
                [1 | count << 16, file, 16, if position + 1 < groups.len() { 16 + 16 * count } else { 0 }],
            );
            for (&(&(_, version), number), place) in group.iter().zip(1..) {
                put_words(
                    &mut bytes,
                    [elf::hash(version), number << 16, self.string(version), if place < count { 16 } else { 0 }],
                );
            }
        }
        self.dynamic.versioned_libraries = groups.len() as u32;
        if !groups.is_empty() {
            self.add_section(b".gnu.version_r", elf::SHT_GNU_VERNEED, elf::DT_VERNEED, bytes);
            self.dynamic.entries.push((elf::DT_VERNEEDNUM, EntryValue::Number(groups.len() as u64)));
        }
    }

    fn add_defined_versions(&mut self) {
        let (options, mut bytes) = (self.options, Vec::new());
        if options.versions.defined().is_empty() {
            return;
        }
        // The first stands for the file itself. The others list their own name, then those that they build on.
        let mut lists = vec![vec![options.soname.as_ref().unwrap_or(&options.output_name)]];
        lists.extend(
            options.versions.defined().iter().map(|it| Vec::from_iter([&it.name].into_iter().chain(&it.parents))),
        );
        for (names, number) in lists.iter().zip(1u32..) {
            let (count, is_last) = (names.len() as u32, number as usize == lists.len());
            let heading = [1 | u32::from(number == 1) << 16, number | count << 16, elf::hash(names[0].as_bytes()), 20];
            put_words(&mut bytes, heading.into_iter().chain([if is_last { 0 } else { 20 + 8 * count }]));
            names.iter().zip(1..).for_each(|(name, place)| {
                put_words(&mut bytes, [self.string(name.as_bytes()), if place < count { 8 } else { 0 }])
            });
        }
        self.dynamic.defined_versions = lists.len() as u32;
        self.add_section(b".gnu.version_d", elf::SHT_GNU_VERDEF, elf::DT_VERDEF, bytes);
        self.dynamic.entries.push((elf::DT_VERDEFNUM, EntryValue::Number(lists.len() as u64)));
    }
}
