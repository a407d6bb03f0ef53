//! Counts, names and long texts, as the tables show them.

use object::elf;

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Cuts `text` after `longest` characters.
pub fn shortened(text: &str, longest: usize) -> String {
    text.char_indices().nth(longest).map_or_else(|| text.into(), |(end, _)| format!("{}…", &text[..end]))
}

/// ELF names are bytes.
pub fn text(name: &[u8]) -> String {
    String::from_utf8_lossy(name).into_owned()
}

pub fn kind_name(kind: elf::SymbolType) -> &'static str {
    match kind {
        elf::STT_FUNC => "function",
        elf::STT_OBJECT | elf::STT_COMMON => "object",
        elf::STT_TLS => "thread-local",
        elf::STT_GNU_IFUNC => "indirect function",
        _ => "label",
    }
}

pub fn binding_name(binding: elf::SymbolBind) -> &'static str {
    match binding {
        elf::STB_LOCAL => "local",
        elf::STB_WEAK => "weak",
        _ => "global",
    }
}
