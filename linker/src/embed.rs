//! Makes an object of any file, as `-b binary` asks.

use object::write::{Object, StandardSection, Symbol, SymbolSection};
use object::{Architecture, BinaryFormat, Endianness, SymbolFlags, SymbolKind, SymbolScope};

/// An object with `bytes` in `.data`, and the symbols `_binary_NAME_start`, `_binary_NAME_end` and `_binary_NAME_size`.
pub fn object_holding(name: &[u8], bytes: &[u8]) -> Vec<u8> {
    let mut object = Object::new(BinaryFormat::Elf, Architecture::X86_64, Endianness::Little);
    let data = object.section_id(StandardSection::Data);
    object.set_section_data(data, bytes, 1);
    let stem = Vec::from_iter(name.iter().map(|&byte| if byte.is_ascii_alphanumeric() { byte } else { b'_' }));
    let (inside, size) = (SymbolSection::Section(data), bytes.len() as u64);
    for (suffix, section, value) in
        [("_start", inside, 0), ("_end", inside, size), ("_size", SymbolSection::Absolute, size)]
    {
        object.add_symbol(Symbol {
            name: [b"_binary_", &stem[..], suffix.as_bytes()].concat(),
            value,
            size: 0,
            kind: SymbolKind::Label,
            scope: SymbolScope::Dynamic,
            weak: false,
            section,
            flags: SymbolFlags::None,
        });
    }
    object.write().expect("ELF can hold a section and three symbols")
}
