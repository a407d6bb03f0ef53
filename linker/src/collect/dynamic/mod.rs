//! Builds what the dynamic loader reads: the symbols with their hash tables and versions, and the list of entries that
//! leads to it all. Whatever holds no address is made here whole; the rest is counted here, and written later.

mod hashes;
mod versions;

use object::elf;
use rustc_hash::{FxHashMap, FxHashSet};

use self::hashes::{hash_table, old_hash_table};
use super::{OutputSection, Tables};
use crate::resolve::{Definition, GlobalId, Resolution, SharedRef, Target, split_version};
use crate::script::Export;
use crate::{Options, Output, Symbolic};

/// The parts of the output that only a dynamic one has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DynamicPart {
    /// A position among the sections that hold no address, and so are finished early.
    Finished(usize),
    Symbols,
    Relocations,
    CallRelocations,
    Calls,
    CallSlots,
    Entries,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Exposed {
    Global(GlobalId),
    /// A library's name for a variable that the executable holds a copy of.
    Copied(SharedRef),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum EntryValue {
    Number(u64),
    Start(&'static [u8]),
    Size(&'static [u8]),
    Symbol(GlobalId),
}

#[derive(Debug, Default)]
pub(crate) struct Dynamic {
    /// After the null symbol, each with the offset of its name.
    pub symbols: Vec<(Exposed, u32)>,
    pub numbers: FxHashMap<GlobalId, u32>,
    pub finished: Vec<Finished>,
    pub entries: Vec<(elf::DynamicTag, EntryValue)>,
    /// How many libraries versions are needed of.
    pub versioned_libraries: u32,
    pub defined_versions: u32,
}

/// A section that holds no address.
#[derive(Debug)]
pub(crate) struct Finished {
    pub name: &'static [u8],
    pub kind: elf::SectionType,
    pub bytes: Vec<u8>,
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
        let bytes = [path.as_bytes(), &[0]].concat();
        builder.dynamic.finished.push(Finished { name: b".interp", kind: elf::SHT_PROGBITS, bytes });
    }
    builder.add_names();
    builder.add_symbols(tables);
    builder.add_versions();
    builder.add_entries(tables, sections);
    builder.dynamic.finished.push(Finished { name: b".dynstr", kind: elf::SHT_STRTAB, bytes: builder.strings });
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
        self.dynamic.finished.push(Finished { name, kind, bytes });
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
                split_version(name).map_or(name, |it| it.name)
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
        let flags = flag_entries(tables, options).into_iter().filter(|&(_, bits)| bits != 0);
        entries.extend(flags.map(|(tag, bits)| (tag, Number(bits))));
        entries.extend((options.output != Output::Shared).then_some((elf::DT_DEBUG, Number(0))));
        entries.push((elf::DT_NULL, Number(0)));
    }
}

fn flag_entries(tables: &Tables, options: &Options) -> [(elf::DynamicTag, u64); 2] {
    let bit = |is_set: bool, bit: u64| if is_set { bit } else { 0 };
    let is_library = options.output == Output::Shared;
    let has_static_threads = is_library && tables.at_load.iter().any(|it| it.kind == elf::R_X86_64_TPOFF64);
    let flags = bit(is_library && options.symbolic == Symbolic::All, elf::DF_SYMBOLIC.0)
        | bit(options.binds_now, elf::DF_BIND_NOW.0)
        | bit(options.loader_flags & elf::DF_1_ORIGIN.0 != 0, elf::DF_ORIGIN.0)
        | bit(has_static_threads, elf::DF_STATIC_TLS.0);
    let more_flags = options.loader_flags
        | bit(options.binds_now, elf::DF_1_NOW.0)
        | bit(options.output == Output::Movable, elf::DF_1_PIE.0);
    [(elf::DT_FLAGS, flags), (elf::DT_FLAGS_1, more_flags)]
}
