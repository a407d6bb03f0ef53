//! The classic listing: each line of the source beside its address and bytes, and then the symbols.
//!
//! The columns are those of GNU `as`, without its page headings.

use std::io::Write;

use lathe_source::{SourceMap, Span};

use crate::second_pass::SymbolPlace;
use crate::study::Study;

const BYTES_IN_A_ROW: usize = 4;
/// The rest of a line's bytes are left out.
const MOST_BYTES: usize = 5 * BYTES_IN_A_ROW;

#[derive(Clone, Default)]
struct LineBytes {
    address: u64,
    bytes: Vec<u8>,
}

impl Study {
    /// `text` is what was assembled. An expansion's bytes stand beside the line that ends its statement.
    pub fn list_lines(&self, sources: &SourceMap, text: &[u8]) -> Vec<u8> {
        let lines: Vec<&[u8]> = text.split_inclusive(|&byte| byte == b'\n').collect();
        let mut placed = vec![LineBytes::default(); lines.len()];
        let mut number = 1;
        for statement in &self.journal.statements {
            if statement.depth == 0 {
                number = sources.physical_line(statement.last).unwrap_or(1) as usize;
            }
            let (range, Some(line)) = (self.range_of(statement), placed.get_mut(number - 1)) else { continue };
            if line.bytes.is_empty() {
                line.address = range.start;
            }
            let contents = &self.contents.sections[statement.start.section.0 as usize].bytes;
            let bytes = range.map(|address| contents.get(address as usize).copied().unwrap_or(0));
            line.bytes.extend(bytes.take(MOST_BYTES - line.bytes.len()));
        }

        let mut listing = Vec::new();
        for ((line, LineBytes { address, bytes }), number) in lines.iter().zip(placed).zip(1..) {
            let mut rows = bytes.chunks(BYTES_IN_A_ROW).map(|row| {
                let digits: String = row.iter().map(|byte| format!("{byte:02X}")).collect();
                if row.len() == BYTES_IN_A_ROW { digits + " " } else { digits }
            });
            let first = rows.next().map_or_else(String::new, |row| format!("{address:04x} {row:9}"));
            let _ = write!(listing, "{number:4} {first:13}\t");
            listing.extend(line.strip_suffix(b"\n").unwrap_or(line).iter().chain(b"\n"));
            rows.for_each(|row| drop(writeln!(listing, "{number:4}      {row}")));
        }
        listing
    }

    /// The object's symbols, in the order of their first mention.
    pub fn list_symbols(&self, sources: &SourceMap) -> String {
        let mut symbols = self.contents.symbols.clone();
        symbols.sort_by_key(|symbol| symbol.index.0);
        let (mut defined, mut undefined) = (String::new(), String::new());
        for symbol in symbols {
            let (name, span) = (self.program.name_of(symbol.index), self.program.symbol(symbol.index).span);
            let (section, value, span) = match symbol.place {
                SymbolPlace::Section(index) => {
                    (&self.contents.sections[index as usize].header.name[..], symbol.value, span)
                }
                SymbolPlace::Absolute => (&b"*ABS*"[..], symbol.value, span),
                SymbolPlace::Common => (&b"*COM*"[..], symbol.size, Span::NONE),
                SymbolPlace::Undefined => {
                    undefined += &format!("{name}\n");
                    continue;
                }
            };
            let section = String::from_utf8_lossy(section);
            defined += &match sources.file_and_line(span).filter(|_| !span.is_none()) {
                Some((file, line)) => format!("{file:>20}:{line:<5}  {section}:{value:016x} {name}\n"),
                None => format!("{section:>33}:{value:016x} {name}\n"),
            };
        }
        let titled =
            |title: &str, rows: &str| format!("{}{title} SYMBOLS\n{rows}", if rows.is_empty() { "NO " } else { "" });
        format!("{}\n{}", titled("DEFINED", &defined), titled("UNDEFINED", &undefined))
    }
}
