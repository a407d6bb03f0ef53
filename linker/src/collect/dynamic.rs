//! Builds what the dynamic loader reads: the symbols with their hash tables and versions, and the list of entries that
//! leads to it all. Whatever holds no address is made here whole; the rest is counted here, and written later.

use object::elf;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{OutputSection, Tables};
use crate::resolve::{Definition, GlobalId, Resolution, SharedRef, Target, split_version};
use crate::script::Export;
use crate::{Options, Output, Symbolic};

/// Of `DT_FLAGS_1`.
pub(crate) const IS_EXECUTABLE: u64 = 0x800_0000;
const USES_ORIGIN: u64 = 0x80;
const HIDDEN_VERSION: u16 = 0x8000;
const BLOOM_SHIFT: u32 = 26;

/// The parts of the output that only a dynamic one has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DynamicPart {
    /// A position in [`Dynamic::finished`].
    Finished(usize),
    Symbols,
    Relocations,
    CallRelocations,
    Calls,
    CallSlots,
    Entries,
}

#[derive(Clone, Copy, Debug)]
pub enum Exposed {
    Global(GlobalId),
    /// A library's name for a variable that the executable holds a copy of.
    Copied(SharedRef),
}

#[derive(Clone, Copy, Debug)]
pub enum EntryValue {
    Number(u64),
    Start(&'static [u8]),
    Size(&'static [u8]),
    Symbol(GlobalId),
}

#[derive(Debug, Default)]
pub struct Dynamic {
    /// After the null symbol, each with the offset of its name.
    pub symbols: Vec<(Exposed, u32)>,
    pub numbers: FxHashMap<GlobalId, u32>,
    /// Whole sections: the name, the type and the contents.
    pub finished: Vec<(&'static [u8], elf::SectionType, Vec<u8>)>,
    pub entries: Vec<(elf::DynamicTag, EntryValue)>,
    /// How many libraries versions are needed of, and how many versions are defined.
    pub version_counts: [u32; 2],
}

struct Builder<'a> {
    resolution: &'a Resolution<'a>,
    options: &'a Options,
    dynamic: Dynamic,
    strings: Vec<u8>,
    offsets: FxHashMap<&'a [u8], u32>,
}

pub(super) fn build(
    resolution: &Resolution,
    tables: &Tables,
    sections: &[OutputSection],
    options: &Options,
) -> Dynamic {
    let mut builder =
        Builder { resolution, options, dynamic: Dynamic::default(), strings: vec![0], offsets: FxHashMap::default() };
    if options.output != Output::Shared && !options.has_no_interpreter {
        let path = options.interpreter.as_deref().unwrap_or("/lib64/ld-linux-x86-64.so.2");
        builder.dynamic.finished.push((b".interp", elf::SHT_PROGBITS, [path.as_bytes(), &[0]].concat()));
    }
    builder.add_names();
    builder.add_symbols(tables);
    builder.add_versions();
    builder.add_entries(tables, sections);
    builder.dynamic.finished.push((b".dynstr", elf::SHT_STRTAB, builder.strings));
    builder.dynamic
}

fn put_words(bytes: &mut Vec<u8>, words: impl IntoIterator<Item = u32>) {
    bytes.extend(words.into_iter().flat_map(u32::to_le_bytes));
}

impl<'a> Builder<'a> {
    fn string(&mut self, text: &'a [u8]) -> u32 {
        *self.offsets.entry(text).or_insert_with(|| {
            self.strings.extend(text.iter().chain(&[0]));
            (self.strings.len() - text.len() - 1) as u32
        })
    }

    fn add_section(&mut self, name: &'static [u8], kind: elf::SectionType, tag: elf::DynamicTag, bytes: Vec<u8>) {
        self.dynamic.finished.push((name, kind, bytes));
        self.dynamic.entries.push((tag, EntryValue::Start(name)));
    }

    fn add_names(&mut self) {
        let (options, mut seen) = (self.options, FxHashSet::default());
        let needed = self.resolution.libraries.iter().filter(|it| it.is_needed && seen.insert(&it.soname));
        let path_tag = if options.uses_old_run_path { elf::DT_RPATH } else { elf::DT_RUNPATH };
        let own = [(elf::DT_SONAME, &options.soname), (path_tag, &options.run_path)];
        let own = own.into_iter().filter_map(|(tag, text)| Some((tag, text.as_ref()?.as_bytes())));
        for (tag, text) in needed.map(|it| (elf::DT_NEEDED, &it.soname[..])).chain(own) {
            let offset = self.string(text);
            self.dynamic.entries.push((tag, EntryValue::Number(offset.into())));
        }
    }

    fn name(&self, exposed: Exposed) -> &'a [u8] {
        match exposed {
            Exposed::Copied(at) => self.resolution.shared(at).name,
            Exposed::Global(id) => {
                let name = self.resolution.global(id).name;
                split_version(name).map_or(name, |parts| parts.0)
            }
        }
    }

    /// The symbols that the loader may look up come last, sorted by their bucket in the hash table.
    fn add_symbols(&mut self, tables: &Tables) {
        let (resolution, mut sought, mut offered) = (self.resolution, Vec::new(), Vec::new());
        for (global, id) in resolution.globals.iter().zip((0..).map(GlobalId)) {
            match global.definition {
                Definition::Shared(at) if tables.copy_of(resolution, at).is_some() => offered.push(Exposed::Global(id)),
                _ if global.export != Export::Local || tables.addressed_calls.contains(&id) => {
                    offered.push(Exposed::Global(id))
                }
                _ if tables.bound_at_load.contains(&id) => sought.push(Exposed::Global(id)),
                _ => {}
            }
        }
        for (library, number) in resolution.libraries.iter().zip(0..).filter(|_| !tables.copies.is_empty()) {
            let is_new = |name| {
                resolution.find(name).is_none_or(|id| matches!(resolution.global(id).definition, Definition::Missing))
            };
            let symbols = (0..library.symbols.len() as u32).map(|symbol| SharedRef { library: number, symbol });
            offered.extend(
                symbols
                    .filter(|&at| tables.copy_of(resolution, at).is_some() && is_new(resolution.shared(at).name))
                    .map(Exposed::Copied),
            );
        }
        let buckets = (offered.len() as u32 / 4).max(1);
        let mut hashed = Vec::from_iter(offered.into_iter().map(|it| (elf::gnu_hash(self.name(it)), it)));
        hashed.sort_by_key(|it| it.0 % buckets);
        let first_hashed = 1 + sought.len() as u32;
        for exposed in sought.into_iter().chain(hashed.iter().map(|it| it.1)) {
            let name = self.string(self.name(exposed));
            self.dynamic.symbols.push((exposed, name));
            if let Exposed::Global(id) = exposed {
                self.dynamic.numbers.insert(id, self.dynamic.symbols.len() as u32);
            }
        }
        let table = hash_table(&Vec::from_iter(hashed.iter().map(|it| it.0)), buckets, first_hashed);
        self.add_section(b".gnu.hash", elf::SHT_GNU_HASH, elf::DT_GNU_HASH, table);
        if self.options.has_old_hash_table {
            let table =
                old_hash_table(&Vec::from_iter(self.dynamic.symbols.iter().map(|it| elf::hash(self.name(it.0)))));
            self.add_section(b".hash", elf::SHT_HASH, elf::DT_HASH, table);
        }
    }

    /// Number 1 is no version. The script's versions follow it, and then those that are needed of libraries.
    fn add_versions(&mut self) {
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
        self.dynamic.version_counts[0] = groups.len() as u32;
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
        self.dynamic.version_counts[1] = lists.len() as u32;
        self.add_section(b".gnu.version_d", elf::SHT_GNU_VERDEF, elf::DT_VERDEF, bytes);
        self.dynamic.entries.push((elf::DT_VERDEFNUM, EntryValue::Number(lists.len() as u64)));
    }

    fn add_entries(&mut self, tables: &Tables, sections: &[OutputSection]) {
        use EntryValue::{Number, Size, Start, Symbol};
        let (resolution, options, entries) = (self.resolution, self.options, &mut self.dynamic.entries);
        entries.extend([(elf::DT_SYMTAB, Start(b".dynsym")), (elf::DT_SYMENT, Number(24))]);
        entries.extend([(elf::DT_STRTAB, Start(b".dynstr")), (elf::DT_STRSZ, Size(b".dynstr"))]);
        for (name, tag) in [
            (options.initializer.as_deref().unwrap_or("_init"), elf::DT_INIT),
            (options.finalizer.as_deref().unwrap_or("_fini"), elf::DT_FINI),
        ] {
            entries.extend(
                resolution
                    .find(name.as_bytes())
                    .filter(|&id| resolution.home(Target::Global(id)).is_some())
                    .map(|id| (tag, Symbol(id))),
            );
        }
        let arrays: [(&[u8], _, _); 3] = [
            (b".preinit_array", elf::DT_PREINIT_ARRAY, elf::DT_PREINIT_ARRAYSZ),
            (b".init_array", elf::DT_INIT_ARRAY, elf::DT_INIT_ARRAYSZ),
            (b".fini_array", elf::DT_FINI_ARRAY, elf::DT_FINI_ARRAYSZ),
        ];
        for (name, start, size) in arrays.into_iter().filter(|array| sections.iter().any(|it| it.name == array.0)) {
            entries.extend([(start, Start(name)), (size, Size(name))]);
        }
        if !tables.at_load.is_empty() {
            entries.extend([
                (elf::DT_RELA, Start(b".rela.dyn")),
                (elf::DT_RELASZ, Size(b".rela.dyn")),
                (elf::DT_RELAENT, Number(24)),
            ]);
            entries.push((
                elf::DT_RELACOUNT,
                Number(tables.at_load.iter().filter(|it| it.kind == elf::R_X86_64_RELATIVE).count() as u64),
            ));
        }
        if tables.calls.len() + tables.stubs.len() > 0 {
            entries.extend([(elf::DT_PLTGOT, Start(b".got.plt")), (elf::DT_PLTREL, Number(elf::DT_RELA.0 as u64))]);
            entries.extend([(elf::DT_JMPREL, Start(b".rela.plt")), (elf::DT_PLTRELSZ, Size(b".rela.plt"))]);
        }
        let is_library = options.output == Output::Shared;
        let has_static_threads = is_library && tables.at_load.iter().any(|it| it.kind == elf::R_X86_64_TPOFF64);
        let bits = |flags: &[(bool, u64)]| flags.iter().filter(|flag| flag.0).map(|flag| flag.1).sum::<u64>();
        let flags = [
            (
                elf::DT_FLAGS,
                bits(&[
                    (is_library && options.symbolic == Symbolic::All, 2),
                    (options.binds_now, 8),
                    (options.loader_flags & USES_ORIGIN != 0, 1),
                    (has_static_threads, 0x10),
                ]),
            ),
            (
                elf::DT_FLAGS_1,
                bits(&[
                    (options.binds_now, 1),
                    (true, options.loader_flags),
                    (options.output == Output::Movable, IS_EXECUTABLE),
                ]),
            ),
        ];
        entries.extend(flags.into_iter().filter(|flag| flag.1 != 0).map(|(tag, bits)| (tag, Number(bits))));
        entries.extend((!is_library).then_some((elf::DT_DEBUG, Number(0))));
        entries.push((elf::DT_NULL, Number(0)));
    }
}

/// GNU's table: a Bloom filter, each bucket's first symbol, and each symbol's hash with a bit that ends its bucket.
fn hash_table(hashes: &[u32], buckets: u32, first_symbol: u32) -> Vec<u8> {
    let mut filter = vec![0u64; (hashes.len() / 6).next_power_of_two()];
    let (mut firsts, words) = (vec![0; buckets as usize], filter.len());
    for (position, &hash) in hashes.iter().enumerate().rev() {
        filter[hash as usize / 64 % words] |= 1 << (hash % 64) | 1 << ((hash >> BLOOM_SHIFT) % 64);
        firsts[(hash % buckets) as usize] = first_symbol + position as u32;
    }
    let ends_bucket = |at: usize| hashes.get(at + 1).is_none_or(|next| next % buckets != hashes[at] % buckets);
    let mut bytes = Vec::new();
    put_words(&mut bytes, [buckets, first_symbol, words as u32, BLOOM_SHIFT]);
    bytes.extend(filter.into_iter().flat_map(u64::to_le_bytes));
    put_words(
        &mut bytes,
        firsts.into_iter().chain((0..hashes.len()).map(|at| hashes[at] & !1 | u32::from(ends_bucket(at)))),
    );
    bytes
}

/// System V's table: each bucket's first symbol, and each symbol's next.
fn old_hash_table(hashes: &[u32]) -> Vec<u8> {
    let (mut firsts, mut bytes) = (vec![0; hashes.len() / 2 + 1], Vec::new());
    let count = firsts.len();
    let nexts = Vec::from_iter(
        hashes.iter().zip(1..).map(|(&hash, symbol)| std::mem::replace(&mut firsts[hash as usize % count], symbol)),
    );
    put_words(&mut bytes, [count as u32, hashes.len() as u32 + 1].into_iter().chain(firsts).chain([0]).chain(nexts));
    bytes
}
