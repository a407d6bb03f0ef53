//! Emits what is not code: data objects, and the declarations of symbols.

use lathe_assembler::items::{self, Binding, Item, Piece, Section, SectionKind, SymbolType, Target};
use lathe_ir::{Data, Definition, Linkage, Storage, SymbolId, Symbols, Visibility};
use smallvec::{SmallVec, smallvec};

use crate::Options;

/// A shorter run of zeros stays among the bytes around it.
const FEWEST_ZEROS: usize = 32;

/// The assembler's list of names is the symbol table, in order.
#[inline]
pub(crate) fn symbol(id: SymbolId) -> items::SymbolId {
    items::SymbolId(id.0)
}

/// The section that the source `named`, or else the `usual` one, or its part for the symbol `own`.
pub(crate) fn section(usual: &'static str, kind: SectionKind, named: Option<&str>, own: Option<&str>) -> Item {
    let name = match (named, own) {
        (Some(named), _) => named.to_owned().into(),
        (None, Some(own)) => format!("{usual}.{own}").into(),
        (None, None) => usual.into(),
    };
    Item::Section(Section { name, kind })
}

pub(crate) fn emit_data(data: &Data, options: &Options) -> Piece {
    let name = symbol(data.symbol);
    if data.storage == Storage::Common {
        return Piece {
            items: vec![Item::Common { symbol: name, size: data.size, align: data.align }],
            label_count: 0,
        };
    }
    let is_zero = data.relocations.is_empty() && data.bytes.iter().all(|&byte| byte == 0);
    let takes_no_space =
        is_zero && data.section.as_deref().is_none_or(|it| it.starts_with(".bss") || it.starts_with(".tbss"));
    let (usual, kind) = match data.storage {
        Storage::ThreadLocal if takes_no_space => (".tbss", SectionKind::ThreadZeroed),
        Storage::ThreadLocal => (".tdata", SectionKind::ThreadData),
        // Addresses are filled in when a position-independent program is loaded.
        Storage::Constant if data.relocations.iter().any(|it| it.minus.is_none()) => {
            (".data.rel.ro", SectionKind::Writable)
        }
        Storage::Constant => (".rodata", SectionKind::ReadOnly),
        _ if takes_no_space => (".bss", SectionKind::Zeroed),
        _ => (".data", SectionKind::Writable),
    };
    let own = options.data_sections.then(|| data.symbol.0.to_string());
    let mut items = vec![section(usual, kind, data.section.as_deref(), own.as_deref())];
    if data.align > 1 {
        items.push(Item::Align { bytes: data.align, max_skip: 0 });
    }
    items.extend([Item::Type(name, SymbolType::Object), Item::Label(Target::Symbol(name))]);
    let bytes = if is_zero { &[] } else { &data.bytes[..] };
    let mut done = 0;
    for relocation in &data.relocations {
        emit_bytes(&mut items, bytes, done, relocation.offset);
        let [target, minus] = [Some(relocation.symbol), relocation.minus].map(|it| it.map(symbol).map(Target::Symbol));
        items.extend(target.map(|target| Item::Address {
            size: relocation.size,
            target,
            minus,
            addend: relocation.addend,
        }));
        done = relocation.offset + u64::from(relocation.size);
    }
    emit_bytes(&mut items, bytes, done, data.size);
    items.push(Item::EndOf(name));
    Piece { items, label_count: 0 }
}

/// Emits the part of an object from `start` to `end`. Whatever `bytes` lacks is zero.
fn emit_bytes(items: &mut Vec<Item>, bytes: &[u8], start: u64, end: u64) {
    let present = &bytes[(start as usize).min(bytes.len())..(end.max(start) as usize).min(bytes.len())];
    let zeros = present.iter().rev().take_while(|&&byte| byte == 0).count();
    let kept = if zeros >= FEWEST_ZEROS { present.len() - zeros } else { present.len() };
    if kept > 0 {
        items.push(Item::Bytes(present[..kept].to_vec()));
    }
    if end > start + kept as u64 {
        items.push(Item::Zeros(end - start - kept as u64));
    }
}

/// Which symbols a definition defines and uses.
#[derive(Default)]
pub struct SymbolUses {
    pub defined: SmallVec<[SymbolId; 1]>,
    used: Vec<SymbolId>,
}

impl SymbolUses {
    pub fn of(definition: &Definition) -> SymbolUses {
        let defined = match definition {
            Definition::Function(function) => smallvec![function.symbol],
            Definition::Data(data) => smallvec![data.symbol],
            Definition::Assembly { .. } => SmallVec::new(),
        };
        SymbolUses { defined, used: definition.references() }
    }

    pub fn append(&mut self, other: SymbolUses) {
        self.defined.extend(other.defined);
        self.used.extend(other.used);
    }
}

/// The piece that ends a translation unit: each symbol's binding, visibility and aliases.
pub fn declare_symbols<'a>(
    symbols: &Symbols,
    definitions: impl Iterator<Item = &'a SymbolUses>,
    options: &Options,
) -> Piece {
    let mut is_defined = lathe_ir::IndexVec::filled(false, symbols.len());
    let mut is_used = is_defined.clone();
    for uses in definitions {
        uses.defined.iter().for_each(|&id| is_defined[id] = true);
        uses.used.iter().for_each(|&id| is_used[id] = true);
    }
    let mut items = options.protection.note();
    items.push(Item::Section(Section { name: ".note.GNU-stack".into(), kind: SectionKind::Unallocated }));
    for (id, entry) in symbols.entries() {
        let is_defined = is_defined[id] || entry.alias_of.is_some();
        match entry.linkage {
            Linkage::External if is_defined => items.push(Item::Binding(symbol(id), Binding::Global)),
            Linkage::Weak if is_defined || is_used[id] => items.push(Item::Binding(symbol(id), Binding::Weak)),
            _ => {}
        }
        match entry.visibility {
            _ if entry.is_local() || !is_defined && !is_used[id] => {}
            Visibility::Default => {}
            Visibility::Hidden => items.push(Item::Visibility(symbol(id), items::Visibility::Hidden)),
            Visibility::Protected => items.push(Item::Visibility(symbol(id), items::Visibility::Protected)),
        }
        items.extend(entry.alias_of.map(|target| Item::Alias { symbol: symbol(id), target: symbol(target) }));
    }
    Piece { items, label_count: 0 }
}
